"""Whether goals can make several parses of one use of the rules."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator

from csparse.grammar.core import Category, CoreGrammar, Gap, GappingRule, Goal, Rule, Word
from csparse.prolog.goals.calls import arguments_of, called_goals, indicator_of
from csparse.prolog.program import Program
from csparse.terms import Term, Var, deref

_ONE_SOLUTION = frozenset(
    r", true = \= == \== is < > =< >= =:= =\= dif integer number atom atomic var nonvar".split()  # noqa: SIM905
)


def goals_with_choices(rule: Rule | GappingRule, program: Program) -> Iterator[Term]:
    """Those of a rule's goals that are not known to have one solution at most."""
    for symbol in rule.body if isinstance(rule, Rule) else rule.left + rule.body:
        if type(symbol) is not Goal or symbol.only_computes:
            continue
        for goal in called_goals(symbol.term, program.clauses):
            called = indicator_of(goal)
            if (
                not called
                or called[0] not in _ONE_SOLUTION
                or called in program.clauses
                or called in program.primitives
            ):
                yield goal


def words_with_choices(grammar: CoreGrammar, tokens: Iterable[str]) -> list[str] | None:
    """The tokens that have several entries, if all goals with choices look up a word in a table of facts."""
    repeated: set[Term] = set()
    rules: list[Rule | GappingRule] = [*grammar.rules, *grammar.gapping_rules]
    for rule in rules:
        words = [deref(symbol.term) for symbol in rule.body if type(symbol) is Word]
        for goal in goals_with_choices(rule, grammar.program):
            keys = _keys(goal, words, grammar.program)
            if keys is None or _rewrites_words(grammar):
                return None
            repeated.update(key for key, entries in Counter(keys).items() if entries > 1)
    return [token for token in tokens if repeated.intersection(grammar.dialect.readings(token))]


def _keys(goal: Term, words: list[Term], program: Program) -> list[Term] | None:
    """The word of each fact that a goal may match."""
    called = indicator_of(goal)
    places = [
        n for n, argument in enumerate(arguments_of(goal)) if type(argument) is Var and argument in words
    ]
    if called not in program.clauses or not places:
        return None
    clauses = program.clauses[called]
    keys = [deref(arguments_of(clause.head)[places[0]]) for clause in clauses]
    return keys if all(c.body == "true" for c in clauses) and all(type(key) is str for key in keys) else None


def _rewrites_words(grammar: CoreGrammar) -> bool:
    """Whether a word that a rule writes may be missing from the input."""
    return any(rule.pushback for rule in grammar.rules) or any(
        type(symbol) not in (Category, Goal) and not (type(symbol) is Gap and _is_kept(symbol, rule))
        for rule in grammar.gapping_rules
        for symbol in rule.left
    )


def _is_kept(gap: Gap, rule: GappingRule) -> bool:
    return any(type(other) is Gap and other.contents is gap.contents for other in rule.body)
