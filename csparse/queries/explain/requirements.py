"""The things in a rule that can make it fail, and the rule without some of them.

A requirement is one thing that the grammar writer wrote: a constant, one occurrence of a shared variable or
feature set, a goal, and so on. A rule's *parts* are its left side and then its body, with groups opened up.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Hashable
from dataclasses import dataclass, replace
from enum import Enum
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from csparse.engine.equalities.guards import GUARDED, Guarded
from csparse.grammar.core import (
    Absent,
    Category,
    CoreGrammar,
    Cut,
    Dominated,
    Gap,
    GappingRule,
    Goal,
    Meta,
    Rule,
    Symbol,
    Unordered,
    Word,
    map_terms,
    terms_of,
)
from csparse.grammar.descriptions.formulas import OVERRIDE, TRUE, conjunction, conjuncts, name_of
from csparse.terms import Features, Renaming, Struct, Term, Var, copy, deref

Path: TypeAlias = tuple[str | int, ...]
"""Feature names and argument indexes, from a category down."""


STACK_BEFORE, STACK_AFTER = "$in", "$out"


class Kind(Enum):
    """In the order in which they are relaxed. Those that forbid little come first."""

    ADJUNCTION = "adjunction"
    DECLARATIONS = "declarations"
    PRECEDENCE = "precedence"
    GAP = "gap"
    DOMINATOR = "dominator"
    CUT = "cut"
    NEGATION = "negation"
    UNUSED = "unused"
    VALUE = "value"
    GOAL = "goal"
    MISSING = "missing"


class Group(NamedTuple):
    """Requirements that are relaxed together, such as all those on one feature."""

    kind: Kind
    name: Hashable = None


@dataclass(slots=True, eq=False)
class Requirement:
    group: Group
    number: int
    """Its place among the requirements of its rule."""
    part: int
    path: Path
    subject: Any
    """The term or symbol."""


class Relaxed(NamedTuple):
    rule: Any
    """With fresh variables."""
    requirements: list[Requirement]
    """All of them, dropped or not, in those variables."""


def parts_of(rule: Rule | GappingRule) -> list[Symbol]:
    left = (rule.head,) if isinstance(rule, Rule) else rule.left
    return [part for s in (*left, *rule.body) for part in (s.daughters if type(s) is Unordered else (s,))]


def value_at(category: Symbol, path: Path) -> Term | None:
    """What stands there now, if anything."""
    assert isinstance(category, Category | Meta)
    term = category.term if path and isinstance(path[0], int) else category.features
    for step in path:
        term = None if term is None else deref(term)
        if isinstance(step, int):
            term = term.args[step] if isinstance(term, Struct) and step < len(term.args) else None
        else:
            term = term.items.get(step) if isinstance(term, Features) else None
    return None if term is None else deref(term)


def relax(rule: Rule | GappingRule, dropped: Container[int], grammar: CoreGrammar) -> Relaxed:
    """The rule without the requirements of these numbers."""
    return _Relaxing(rule, dropped, grammar).run()


class _Relaxing:
    def __init__(self, rule: Rule | GappingRule, dropped: Container[int], grammar: CoreGrammar) -> None:
        self.rule, self.dropped = rule, dropped
        self.dialect, self.stack = grammar.dialect, grammar.dialect.threaded_stack()
        self.is_root = isinstance(rule, Rule) and rule.head.term == "$root"
        self.parts = parts_of(rule)
        self.mentions = count_mentions(terms_of([*self.parts, *getattr(rule, "pushback", ())]))
        self.renaming: Renaming = {}
        self.found: list[Requirement] = []
        self.index = 0

    def run(self) -> Relaxed:
        rule = self.rule
        # Categories come first, so that a goal gets the relaxed copy of a feature set that it shares with one.
        made: list[Symbol | None] = list(self.parts)
        for categories in (True, False):
            for index, part in enumerate(self.parts):
                if isinstance(part, Category | Meta) == categories:
                    self.index = index
                    made[index] = self.symbol(part)
        left = (rule.head,) if isinstance(rule, Rule) else rule.left
        self.index = 0
        new_left, body = self.regroup(left, made), self.regroup(rule.body, made)
        if isinstance(rule, GappingRule):
            return Relaxed(replace(rule, left=new_left, body=body), self.found)
        pushback = tuple(Word(self.copy(word.term)) for word in rule.pushback)
        assert isinstance(new_left[0], Category)
        return Relaxed(replace(rule, head=new_left[0], body=body, pushback=pushback), self.found)

    def regroup(self, symbols: tuple[Symbol, ...], made: list[Any]) -> tuple[Symbol, ...]:
        side: list[Symbol] = []
        for symbol in symbols:
            if type(symbol) is Unordered:
                daughters = tuple(made[self.index : self.index + len(symbol.daughters)])
                group = Unordered(daughters, symbol.precedence, symbol.found and self.copy(symbol.found))
                if symbol.precedence and not self.keeps(Group(Kind.PRECEDENCE), group):
                    group = replace(group, precedence=None)
                side.append(group)
                self.index += len(daughters)
            else:
                side.append(made[self.index])
                self.index += 1
        return tuple(side)

    def copy(self, term: Term) -> Term:
        return copy(term, self.renaming)

    def keeps(self, group: Group, subject: object, path: Path = ()) -> bool:
        self.found.append(Requirement(group, len(self.found), self.index, path, subject))
        return len(self.found) - 1 not in self.dropped

    def symbol(self, part: Symbol) -> Symbol:
        """A condition that is dropped becomes `true`, so that the parts keep their places."""
        if isinstance(part, Category | Meta):
            return self.category(part)
        made = map_terms(part, self.copy)
        if isinstance(made, Gap):
            never = tuple(
                each for n, each in enumerate(made.never) if self.keeps(Group(Kind.GAP), each, (n,))
            )
            only = made.only if made.only is not None and self.keeps(Group(Kind.GAP), made) else None
            return replace(made, only=only, never=never)
        if isinstance(made, Dominated):
            return made if self.keeps(Group(Kind.DOMINATOR), made) else made.symbol
        if isinstance(made, Cut | Absent):
            is_kept = self.keeps(Group(Kind.CUT if isinstance(made, Cut) else Kind.NEGATION), made)
            return made if is_kept else Goal(TRUE, only_computes=True)
        return self.goal(part) if isinstance(part, Goal) else made

    def goal(self, part: Goal) -> Goal:
        kept = []
        for goal in conjuncts(part.term):
            group, made = self.group_of(goal), self.copy(goal)
            kept += [made] if group is None else self.required_goal(group, made)
        return Goal(conjunction(kept), only_computes=part.only_computes or not kept)

    def required_goal(self, group: Group, goal: Term) -> list[Term]:
        return [goal] if self.keeps(group, Goal(goal)) else []

    def group_of(self, goal: Term) -> Group | None:
        """None for a goal that lowering added to hand values on."""
        if name_of(goal) in (OVERRIDE, "!", *self.dialect.plumbing):
            return None
        if self.stack and isinstance(goal, Struct) and goal.name == "=" and self.is_stack(goal.args[0]):
            if isinstance(goal.args[1], Var):
                return None
            return Group(Kind.UNUSED if goal.args[1] == self.stack.empty else Kind.MISSING)
        return Group(Kind.GOAL, name_of(goal))

    def is_stack(self, term: Term) -> bool:
        categories = [part for part in self.parts if isinstance(part, Category | Meta)]
        stacks = [value_at(each, (name,)) for each in categories for name in (STACK_BEFORE, STACK_AFTER)]
        return any(stack is deref(term) for stack in stacks)

    def category(self, part: Category | Meta) -> Symbol:
        term, features = deref(part.term), part.features
        key = part.key if isinstance(part, Category) else None
        if key is not None and isinstance(term, Struct) and not key.startswith("$meta"):
            arguments = [
                self.value(arg, (n,), Group(Kind.VALUE, (key, n))) for n, arg in enumerate(term.args)
            ]
            term = Struct(term.name, tuple(Var() if each is None else each for each in arguments))
        else:
            term = self.copy(term)
        if features is not None:
            features = self.value(features, (), Group(Kind.VALUE, (key, None))) or Features()
        return type(part)(term, features)

    def value(self, term: Term, path: Path, group: Group) -> Term | None:
        """None if it is dropped."""
        term = made = deref(term)
        if type(term) is Var or type(term) is Features:
            made = self.features(term, path) if type(term) is Features else self.copy(term)
            if self.mentions[term] < 2:
                return made
        elif type(term) is Struct and not term.ground:
            arguments = [self.value(arg, (*path, n), group) for n, arg in enumerate(term.args)]
            made = Struct(term.name, tuple(Var() if each is None else each for each in arguments))
        return self.required(group, made, path)

    def required(self, group: Group, term: Term, path: Path) -> Term | None:
        return term if self.keeps(group, term, path) else None

    def features(self, term: Features, path: Path) -> Term:
        if term not in self.renaming:
            items: dict[str, Term] = {}
            self.renaming[term] = Features(items)
            for name, value in term.items.items():
                if name == STACK_AFTER and self.is_root:
                    made = self.required(Group(Kind.UNUSED), self.copy(value), (name,))
                elif (name.startswith("$") and name != self.dialect.slash_feature) or (
                    name == self.dialect.name_feature and not path
                ):
                    made = self.copy(value)
                else:
                    made = self.value(value, (*path, name), _feature_group(name))
                if made is not None:
                    items[name] = made
        return self.renaming[term]


def guarded(rule: Rule, grammar: CoreGrammar) -> Guarded:
    """The rule with each requirement in a goal of its own, for the solver to keep or drop."""
    guarding = _Guarding(rule, grammar)
    made, requirements = guarding.run()
    precedences = [each.number for each in requirements if each.group.kind is Kind.PRECEDENCE]
    return Guarded(replace(made, body=(*made.body, *map(Goal, guarding.equations))), precedences)


class _Guarding(_Relaxing):
    def __init__(self, rule: Rule, grammar: CoreGrammar) -> None:
        super().__init__(rule, (), grammar)
        self.equations: list[Term] = []

    def required(self, group: Group, term: Term, path: Path) -> Term:
        hole = Var()
        self.keeps(group, term, path)
        self.equations.append(Struct(GUARDED, (len(self.found) - 1, Struct("=", (hole, term)))))
        return hole

    def required_goal(self, group: Group, goal: Term) -> list[Term]:
        self.keeps(group, Goal(goal))
        return [Struct(GUARDED, (len(self.found) - 1, goal))]


@lru_cache(maxsize=1024)
def _feature_group(name: str) -> Group:
    return Group(Kind.VALUE, name)


def count_mentions(terms: list[Term]) -> Counter[Term]:
    mentions: Counter[Term] = Counter()
    while terms:
        term = deref(terms.pop())
        if type(term) is Struct and not term.ground:
            terms += term.args
        elif type(term) is Var or type(term) is Features:
            mentions[term] += 1
            if type(term) is Features and mentions[term] == 1:
                terms += [value for value in term.items.values() if not isinstance(value, str | int)]
    return mentions
