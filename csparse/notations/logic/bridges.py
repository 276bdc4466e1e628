"""Where rules and predicates meet. In Prolog the category `np//1` is the predicate `np/3`, and files rely on it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from csparse.errors import GrammarError
from csparse.grammar.core import Key, Rule, key_of
from csparse.notations.logic.arguments import string_value
from csparse.notations.logic.bundled import Uses
from csparse.notations.logic.source_grammar import SourceGrammar, Statement
from csparse.notations.logic.syntax import braces, conjoin, with_arguments
from csparse.prolog.program import Clause, Program
from csparse.settings import Settings
from csparse.terms import Struct, Term, Trail, Var, copy, most_general
from encoders.budget import Budget


def bridge_rules(written: SourceGrammar, uses: Uses, defined: set[Key]) -> list[Statement]:
    """A rule for each category that has none, but has clauses over a difference list."""
    firsts: dict[tuple[str, int], Statement] = {}
    for clause in written.clauses:
        head = clause.left
        if type(head) is Struct and len(head.args) >= 2:
            firsts.setdefault((head.name, len(head.args) - 2), clause)
    rules = []
    for (name, arity), clause in firsts.items():
        category: Term = Struct(name, tuple(Var() for _ in range(arity))) if arity else name
        key = key_of(category)
        is_passed = uses.has_variable_symbols and name in uses.value_names and name not in uses.goal_names
        if key not in defined and (key in uses.categories or is_passed):
            words, rest = Var("Words"), Var("Rest")
            call = braces(with_arguments(category, words, rest))
            body = conjoin([Struct("$peek_all", (words,)), call, Struct("$up_to", (words, rest))])
            text = f"{name}//{arity}, which the predicate {name}/{arity + 2} defines"
            rules.append(Statement(category, body, clause.origin, "string", text=text))
    return rules


def bridge_predicates(rules: Sequence[Rule], uses: Uses, program: Program) -> bool:
    """A clause for each category that a goal may call with two more arguments. Whether there is any."""
    before = len(program.clauses)
    for rule in rules:
        if rule.head.name in uses.goal_names and not rule.hidden:
            from csparse.prolog.goals.library import is_standard

            category, words, rest = most_general(rule.head.term), Var("Words"), Var("Rest")
            head = with_arguments(category, words, rest)
            indicator = (head.name, len(head.args))
            if not program.clauses.get(indicator) and not is_standard(indicator):
                program.clauses[indicator] = [
                    Clause(head, Struct("phrase", (category, words, rest)), rule.location)
                ]
    return len(program.clauses) > before


def lexicon_look_up(program: Program, double_quotes: str) -> Callable[[str], tuple[Term, ...]]:
    """FIGG's lexicon: a token stands for each `Word` of `lookup(String, Word)`."""
    from csparse.prolog.goals import Machine, StepLimit

    machine = Machine(program, Budget(), Settings().max_goal_steps)

    @cache
    def look_up(token: str) -> tuple[Term, ...]:
        word = Var("Word")
        trail: Trail = []
        goal = Struct("lookup", (string_value(token, double_quotes), word))
        try:
            found = [copy(word, {}) for waiting in machine.solve([goal], trail, final=True) if not waiting]
        except StepLimit as limit:
            raise GrammarError(str(limit), program.clauses["lookup", 2][0].location) from None
        return tuple(dict.fromkeys(found))

    return look_up
