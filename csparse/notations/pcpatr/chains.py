"""Rules with too many optional parts to multiply out.

A deterministic automaton over categories, made of hidden rules, collects the daughters. Only then is the one
expansion that fits them lowered and applied, so the parses are those of the multiplied rule.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from csparse.grammar.core import Category, Goal, Rule, Symbol, map_terms, terms_of
from csparse.grammar.descriptions.formulas import EITHER, alternatives, conjunction, equal
from csparse.grammar.descriptions.reasoning import propagate
from csparse.notations.pcpatr.daughters import Daughters, may_be_empty, show, steps
from csparse.notations.pcpatr.model import ANY_CATEGORY, Choice, PhraseRule, category_of, describe, present
from csparse.notations.pcpatr.variants import Variants
from csparse.prolog.goals import StepLimit
from csparse.prolog.program import Indicator, Outcome, Primitive
from csparse.terms import (
    NIL,
    Features,
    Renaming,
    Struct,
    Term,
    Trail,
    Var,
    copy,
    deref,
    make_list,
    split_list,
    undo,
)

APPLY, BEGINS = "$equations", "$equations_so_far"
_DAUGHTERS = "$daughters"
_MAX_WAYS = 20_000

_State: TypeAlias = frozenset[Daughters]


def mother_of(helper: str) -> str | None:
    """The category whose daughters a helper collects. No written name has a bracket."""
    mother, bracket, _ = helper.partition("(")
    return mother if bracket else None


class Chain:
    """The automaton for the long rules of one mother. `names` are what an `X` can be."""

    def __init__(self, mother: str, rules: Sequence[PhraseRule], names: Sequence[str]) -> None:
        self.mother = mother
        self.members = list(rules)
        self._names = names
        self._start: _State = frozenset(rule.daughters for rule in rules)
        self._moves: dict[_State, dict[str, _State]] = {}
        self._ends: dict[_State, dict[PhraseRule, None]] = {}
        self._long = rules

    def _moves_from(self, state: _State) -> dict[str, _State]:
        if state not in self._moves:
            found: dict[str, set[Daughters]] = {}
            for symbol, rest in (step for daughters in state for step in steps(daughters)):
                category = category_of(symbol)
                for name in self._names if category == ANY_CATEGORY else [category]:
                    found.setdefault(name, set()).add(rest)
            self._moves[state] = {name: frozenset(found[name]) for name in sorted(found)}
        return self._moves[state]

    def absorbs(self, rule: PhraseRule, categories: Sequence[str]) -> bool:
        """Take over an expansion of a short rule that a long one has too, so that equal parses count once."""
        state = self._start
        for name in categories:
            state = self._moves_from(state).get(name, frozenset())
        if not any(map(may_be_empty, state)):
            return False
        self._ends.setdefault(state if categories else frozenset(), {})[rule] = None
        if rule not in self.members:
            self.members.append(rule)
        return True

    def lower(self, attribute: str) -> Iterator[Rule]:
        """`attribute` holds the category. The empty state stands for no daughters yet."""
        helpers: dict[_State, str] = {frozenset(): f"{self.mother}(0)"}
        todo = list(helpers)
        for state in todo:
            for name, target in self._moves_from(state or self._start).items():
                if target not in helpers:
                    helpers[target] = f"{self.mother}({len(helpers)})"
                    todo.append(target)
                yield self._link(helpers[state] if state else None, name, helpers[target], attribute)
            if not any(map(may_be_empty, state or self._start)):
                continue
            if not state:
                yield self._hidden(helpers[state], NIL, [])
            for rule in sorted([*self._long, *self._ends.get(state, ())], key=lambda rule: rule.number):
                yield self._end(rule, helpers[state], attribute)

    def _link(self, source: str | None, name: str, target: str, attribute: str) -> Rule:
        """Adds one daughter to the list of those found, which has the last first."""
        body: list[Symbol] = []
        before: Term = NIL
        if source is not None:
            before = Var()
            body.append(Category(source, Features({_DAUGHTERS: before})))
        daughter = Features({attribute: name})
        after = make_list([Struct(name, (daughter,))], before)
        body.append(Category(name, daughter))
        if all(rule.items for rule in self.members):
            body.append(Goal(Struct(BEGINS, (make_list(rule.number for rule in self.members), after))))
        return self._hidden(target, after, body)

    def _hidden(self, helper: str, daughters: Term, body: list[Symbol]) -> Rule:
        rule, head = self._long[0], Category(helper, Features({_DAUGHTERS: daughters}))
        return Rule(head, tuple(body), rule.location, None, rule.number, hidden=True, text=_text(rule))

    def _end(self, rule: PhraseRule, helper: str, attribute: str) -> Rule:
        """The helper keeps the instance of the expansion. The rule's number does not tell two parses apart."""
        mother, daughters, instance = Features({attribute: self.mother}), Var(), Var()
        found = Category(helper, Features({_DAUGHTERS: daughters, "$instance": instance}))
        goal = Struct(APPLY, (rule.number, daughters, Struct(self.mother, (mother,)), instance))
        body = (found, Goal(goal, only_computes=True))
        return Rule(
            Category(self.mother, mother), body, rule.location, rule.name, rule.number, text=_text(rule)
        )


def _text(rule: PhraseRule) -> str:
    return f"{rule.mother} -> {show(rule.daughters)}"


def members_of(goal: Struct) -> list[tuple[str, Term]]:
    """The daughters that one of the two goals is about, as far as they are known."""
    return list(zip(*_unpacked(split_list(goal.args[1])[0][::-1]), strict=True))


class ChainGoals:
    """The primitives that apply a rule's equations to the daughters that a chain has collected."""

    def __init__(self, rules: Sequence[PhraseRule], variants: Variants) -> None:
        self._rules: dict[Term, PhraseRule] = {rule.number: rule for rule in rules}
        self._variants = variants
        self._lowered: dict[tuple[PhraseRule, tuple[str, ...]], list[Rule]] = {}

    @property
    def primitives(self) -> dict[Indicator, Primitive]:
        return {(APPLY, 4): self._apply, (BEGINS, 2): self._begins}

    def _apply(self, args: tuple[Term, ...], trail: Trail, final: bool) -> Outcome | Term:
        rule = self._rules[deref(args[0])]
        if isinstance(split_list(args[1])[1], Var):
            return Outcome.WAITS
        names, structures = _unpacked([args[2], *reversed(split_list(args[1])[0])])
        if (rule, names) not in self._lowered:
            whole = dict.fromkeys(symbols for symbols, rest in _ways(rule, names[1:]) if may_be_empty(rest))
            self._lowered[rule, names] = [
                lowered for symbols in whole for lowered in self._variants.fitting(rule, symbols, names)
            ]
        return alternatives(_as_goal(lowered, structures, args[3]) for lowered in self._lowered[rule, names])

    def _begins(self, args: tuple[Term, ...], trail: Trail, final: bool) -> Outcome:
        """Drops early what `_apply` would drop, since the choices of many daughters multiply."""
        daughters, tail = split_list(args[1])
        if isinstance(tail, Var):
            return Outcome.HOLDS
        names, structures = _unpacked(daughters[::-1])
        for rule in map(self._rules.__getitem__, split_list(args[0])[0]):
            for symbols in dict.fromkeys(symbols for symbols, _ in _ways(rule, names)):
                pairs = [(rule.mother, Features()), *zip(symbols, structures, strict=True)]
                local = Features(dict(reversed(pairs)))
                said = conjunction(describe(item, local, EITHER) for item in present(rule.items, local))
                mark = len(trail)
                holds = propagate(said, trail) is not None
                undo(trail, mark)
                if holds:
                    return Outcome.HOLDS
        return Outcome.FAILS


def _unpacked(members: Sequence[Term]) -> tuple[tuple[str, ...], list[Term]]:
    wrappers = [member for member in map(deref, members) if isinstance(member, Struct)]
    return tuple(each.name for each in wrappers), [each.args[0] for each in wrappers]


def _ways(rule: PhraseRule, categories: Sequence[str]) -> list[tuple[tuple[str, ...], Daughters]]:
    """The symbols that some first daughters can be, and what may follow."""
    # A goal sees the symbols' names. Plain equations do not tell apart those that they leave unmentioned.
    has_goals = bool(rule.unions or rule.constraints) or any(
        isinstance(item, Choice) or item.is_default for item in rule.items
    )
    ways: dict[tuple[tuple[str, ...], Daughters], None] = {((), rule.daughters): None}
    for name in categories:
        before, ways = ways, {}
        for symbols, left in before:
            for symbol, rest in steps(left):
                if category_of(symbol) in (name, ANY_CATEGORY):
                    kept = symbol if has_goals or symbol in rule.mentions else f"{category_of(symbol)}_ "
                    ways[(*symbols, kept), rest] = None
            if len(ways) > _MAX_WAYS:
                raise StepLimit(f"the daughters fit the optional parts in more than {_MAX_WAYS:,} ways")
    return list(ways)


def _as_goal(rule: Rule, structures: Sequence[Term], instance: Term) -> Term:
    """`instance` becomes the rule as written with its variables filled in, which tells two parses apart."""
    renaming: Renaming = {}
    symbols = [map_terms(symbol, lambda term: copy(term, renaming)) for symbol in (rule.head, *rule.body)]
    patterns = [symbol.features or Var() for symbol in symbols if isinstance(symbol, Category)]
    goals = [symbol.term for symbol in symbols if isinstance(symbol, Goal)]
    shared: Renaming = {old: new for old, new in renaming.items() if isinstance(old, Var)}
    written = copy(make_list(terms_of([rule.head, *rule.body])), shared)
    return conjunction([*map(equal, patterns, structures), Struct("=", (instance, written)), *goals])
