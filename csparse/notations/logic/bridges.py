"""Where rules and predicates meet. In Prolog the category `np//1` is the predicate `np/3`, and files rely on it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

from csparse.errors import GrammarError
from csparse.grammar.core import Key, Rule, key_of
from csparse.notations.logic.arguments import string_value
from csparse.notations.logic.bundled import Uses, head_of, name_of
from csparse.notations.logic.source_grammar import SourceGrammar, Statement
from csparse.notations.logic.syntax import braces, conjoin, equal, with_arguments, without_lists
from csparse.prolog.features import is_compound
from csparse.prolog.program import Clause, Program
from csparse.settings import Settings
from csparse.terms import (
    CONS,
    NIL,
    Struct,
    Term,
    Trail,
    Var,
    copy,
    count_mentions,
    make_list,
    most_general,
    split_list,
)
from encoders.budget import Budget


class Bridges:
    """Rules for the clauses that work on a difference list, and clauses for the rules that goals call."""

    def __init__(self, written: SourceGrammar, is_prolog: bool) -> None:
        """`is_prolog` says that the file uses nothing that Prolog would translate in another way."""
        self.clauses: dict[Key, list[Statement]] = {}
        for clause in written.clauses:
            if type(clause.left) is Struct and len(clause.left.args) >= 2:
                self.clauses.setdefault(key_of(without_lists(clause.left)[0]), []).append(clause)
        with_rules = {key_of(head_of(rule)) for rule in written.rules}
        self.mixed = {
            key: clauses
            for key, clauses in self.clauses.items()
            if key in with_rules and any(_reads_words(clause, is_prolog) for clause in clauses)
        }
        """The clauses of each category that has rules too."""
        self._is_prolog = is_prolog
        self._ranks: dict[int, float] = {}

    def keys_named(self, name: Term) -> list[Key]:
        return [key for key, clauses in self.clauses.items() if name_of(clauses[0].left) == name]

    def take_rules(self, uses: Uses, defined: set[Key], number: int) -> list[Statement]:
        """The rules for the clauses that have come to be used as categories, numbered after `number`."""
        made: list[Statement] = []
        for key, clauses in list(self.clauses.items()):
            name = name_of(clauses[0].left)
            is_passed = uses.has_variable_symbols and name in uses.value_names and name not in uses.goal_names
            if key in self.mixed:
                rules = [_as_rule(each) for each in clauses if _reads_words(each, self._is_prolog)]
            elif key in defined or not (key in uses.categories or is_passed):
                continue
            elif all(_words_read(clause) is not None for clause in clauses):
                rules = list(map(_as_rule, clauses))
            else:
                rules = [_as_call(clauses[0])]
            del self.clauses[key]
            for rule in rules:
                made.append(replace(rule, number=number + len(made) + 1))
                # A clause has the number of the last rule before it.
                self._ranks[made[-1].number] = rule.number + 0.5
        return made

    def put_in_order(self, rules: list[Rule]) -> None:
        """Give the rules and clauses of one category the order of the file, which a cut can see."""
        places = [place for place, rule in enumerate(rules) if self.mixed and rule.head.key in self.mixed]
        ordered = sorted([rules[at] for at in places], key=lambda r: self._ranks.get(r.number, r.number))
        for place, rule in zip(places, ordered, strict=True):
            rules[place] = rule

    def add_predicates(self, rules: Sequence[Rule], uses: Uses, program: Program) -> bool:
        """A clause for each category that a goal may call with two more arguments. Whether there is any."""
        added: set[Key] = set()
        for rule in rules:
            if rule.head.name in uses.goal_names and not rule.hidden and rule.head.key not in added:
                from csparse.prolog.goals.library import is_standard

                category, words, rest = most_general(rule.head.term), Var("Words"), Var("Rest")
                head = with_arguments(category, words, rest)
                indicator = (head.name, len(head.args))
                if rule.head.key in self.mixed or not (
                    program.clauses.get(indicator) or is_standard(indicator)
                ):
                    added.add(rule.head.key)
                    # A call of the category stands for its clauses too, unless they are for other things than words.
                    others = [each for each in program.clauses.get(indicator, ()) if self._stays(each)]
                    call = Clause(head, Struct("phrase", (category, words, rest)), rule.location)
                    program.clauses[indicator] = [*others, call]
        return bool(added)

    def _stays(self, clause: Clause) -> bool:
        return not self._is_prolog and not _is_list(_arguments(clause.head)[-2])


def _arguments(term: Term) -> tuple[Term, ...]:
    return term.args if type(term) is Struct else ()


def _is_list(term: Term) -> bool:
    return term == NIL or is_compound(term, CONS, 2)


def _reads_words(clause: Statement, is_prolog: bool) -> bool:
    """False for `noun(dog, sg)`, which only shares its name and arity with the category `noun`."""
    _, words, _ = without_lists(clause.left)
    return _is_list(words) or (is_prolog and type(words) is Var)


def _words_read(clause: Statement) -> list[Term] | None:
    """The words that a clause reads, if its head says so and it looks no further, as in `det([the|S], S)`."""
    _, words, rest = without_lists(clause.left)
    read, tail = split_list(words)
    if type(rest) is Var and tail is rest and count_mentions([clause.left, clause.right])[rest] == 2:
        return read
    return None


def _as_rule(clause: Statement) -> Statement:
    category, words, rest = without_lists(clause.left)
    goals = [] if clause.right == "true" else [braces(clause.right)]
    read = _words_read(clause)
    body = _over_input(words, rest, goals) if read is None else conjoin([make_list(read), *goals])
    return replace(clause, left=category, right=body, text=clause.origin.text)


def _as_call(clause: Statement) -> Statement:
    """One rule for all the clauses of a predicate."""
    category, words, rest = most_general(without_lists(clause.left)[0]), Var("Words"), Var("Rest")
    body = _over_input(words, rest, [braces(with_arguments(category, words, rest))])
    name, arity = name_of(category), len(_arguments(category))
    text = f"{name}//{arity}, which the predicate {name}/{arity + 2} defines"
    return Statement(category, body, clause.origin, "string", text=text, number=clause.number)


def _over_input(words: Term, rest: Term, goals: list[Term]) -> Term:
    seen = Var("Words")
    match = braces(equal(seen, words))
    return conjoin([Struct("$peek_all", (seen,)), match, *goals, Struct("$up_to", (seen, rest))])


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
