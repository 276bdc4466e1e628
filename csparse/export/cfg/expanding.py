"""Values, goals and unordered daughters multiplied out: the parser's chart, with no positions.

Each value that a category takes under some call is a nonterminal. Each path through a rule's steps, over such
nonterminals and over words, is a production. The steps are the parser's own, so parses merge as they do there.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from csparse.engine.floundering import Floundering
from csparse.errors import LimitError
from csparse.export.cfg.choices import Choices
from csparse.export.cfg.nonterminals import Body, Nonterminal, refusal, too_many
from csparse.grammar.core import Absent, CoreGrammar, Cut, Key, Meta, Rule, Unordered, Word
from csparse.ground.earley.automaton import Call
from csparse.ground.earley.unifying import Unifying
from csparse.ground.labels import DottedRule, Halt, Instance, Value, distinct
from csparse.ground.lookahead import META_KEY
from csparse.settings import Settings
from csparse.terms import Struct, deref
from encoders.budget import Budget

_TRIES_PER_RULE = 3
_FEWEST_TRIES = 100_000
_FEWEST_LEVELS = 50
_RULES_PER_LEVEL = 2_000
"""Values may be built on one another to a depth that grows with the limit on rules."""

_Takers = list[tuple[DottedRule, int]]


class _Lineage(NamedTuple):
    """The longest chain of calls above something, or of values below it."""

    depth: int = 0
    keys: frozenset[Key] = frozenset()


@dataclass(eq=False, slots=True)
class _Table:
    lineage: _Lineage
    answers: dict[tuple[Value, bool], _Answer] = field(default_factory=dict)
    waiting: list[tuple[_Item, _Takers]] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class _Item:
    """The rules of a call after some daughters."""

    table: _Table
    steps: tuple[DottedRule | Instance | Halt, ...]
    is_empty: bool
    lineage: _Lineage
    links: list[tuple[_Item, _Answer | str]] = field(default_factory=list)
    """Each way to get here: the item before the last daughter, and that daughter."""


@dataclass(eq=False, slots=True)
class _Answer:
    value: Value
    is_empty: bool
    lineage: _Lineage
    ways: list[tuple[Rule, _Item]] = field(default_factory=list)


def expand(grammar: CoreGrammar, budget: Budget, max_rules: int) -> list[Nonterminal]:
    """The nonterminals that some sentence uses, with the start first."""
    chart = _Chart(grammar, budget, max_rules)
    tops = chart.fill()
    made: dict[_Answer, Nonterminal] = {}
    todo: list[_Answer] = []

    def symbol(found: _Answer | str) -> Nonterminal | str:
        if isinstance(found, str):
            return found
        if found not in made:
            made[found] = Nonterminal(_label(found, grammar), location=found.ways[0][0].location)
            todo.append(found)
        return made[found]

    def bodies(item: _Item) -> Iterator[Body]:
        if not item.links:
            yield ()
        for earlier, last in item.links:
            yield from ((*body, symbol(last)) for body in bodies(earlier))

    start = Nonterminal(grammar.start.name, [(symbol(top),) for top in tops])
    size = 0
    for answer in todo:
        for rule, item in sorted(answer.ways, key=lambda way: way[0].number):
            for body in bodies(item):
                budget.check()
                size += 1
                if size > max_rules:
                    raise too_many(max_rules, "the grammar", rule.location)
                made[answer].bodies.append(body)
    return [*([] if len(tops) == 1 else [start]), *made.values()]


def _label(answer: _Answer, grammar: CoreGrammar) -> str:
    term = deref(answer.value.term)
    if answer.value.key == META_KEY and isinstance(term, Struct):
        term = Struct("symbol", term.args)
    return grammar.dialect.show_category(term, answer.value.features) + "_empty" * answer.is_empty


class _Chart:
    def __init__(self, grammar: CoreGrammar, budget: Budget, max_rules: int) -> None:
        self._budget, self._max_rules = budget, max_rules
        self._automaton = Unifying(grammar, Settings(), budget)
        self._decide = Floundering(grammar)
        self._choices = Choices(self._automaton, max_rules)
        self._max_depth = len(grammar.rules_by_key) + max(_FEWEST_LEVELS, max_rules // _RULES_PER_LEVEL)
        self._tries_left = max(_FEWEST_TRIES, _TRIES_PER_RULE * max_rules)
        # A daughter with no words has no place in an order, so there it is a nonterminal of its own.
        self._splits_empty = any(isinstance(s, Unordered | Meta) for r in grammar.rules for s in r.body)
        self._tables: dict[Call, _Table] = {}
        self._items: dict[Hashable, _Item] = {}
        self._agenda: list[_Item] = []

    def fill(self) -> list[_Answer]:
        """The start's answers, each once for each way in which it is a whole parse."""
        root = self._open(self._automaton.root(), _Lineage())
        while self._agenda:
            # Depth first, so that values which grow without end are noticed early.
            self._process(self._agenda.pop())
        tops = []
        for answer in root.answers.values():
            instances, bounds = self._automaton.settle(answer.value, self._decide)
            for bound in bounds:
                raise _stopped(bound)
            tops += [answer] * len(instances)
        return tops

    def _open(self, call: Call, lineage: _Lineage) -> _Table:
        if call not in self._tables:
            table = self._tables[call] = _Table(self._extend(lineage, call.key, call.rule))
            steps = [
                s for rule in self._automaton.rules(call).rules for s in self._automaton.begin(call, rule)
            ]
            self._agenda.append(_Item(table, tuple(dict.fromkeys(steps)), self._splits_empty, _Lineage()))
        return self._tables[call]

    def _process(self, item: _Item) -> None:
        automaton = self._automaton
        tokens: dict[str, _Takers] = {}
        calls: dict[Call, _Takers] = {}
        for step in item.steps:
            if isinstance(step, Halt):
                raise _stopped(step.bound)
            for index in self._choices.next_parts(step) if isinstance(step, DottedRule) else ():
                assert isinstance(step, DottedRule)
                part = step.plan.parts[index]
                if isinstance(part, Cut | Absent):
                    what = "a cut or an if-then-else" if isinstance(part, Cut) else "a negation"
                    raise refusal(f"this rule has {what}", step.plan.rule.location)
                if isinstance(part, Word):
                    for token in self._choices.tokens(step, index):
                        tokens.setdefault(token, []).append((step, index))
                else:
                    calls.setdefault(automaton.expected(step, index), []).append((step, index))
        for token, takers in reversed(tokens.items()):
            self._link(item, takers, token)
        for call, takers in calls.items():
            below = self._open(call, item.table.lineage)
            below.waiting.append((item, takers))
            for answer in below.answers.values():
                self._link(item, takers, answer)
        for instance in distinct([step for step in item.steps if isinstance(step, Instance)]):
            self._answer(item, instance)

    def _answer(self, item: _Item, instance: Instance) -> None:
        if instance.pushback:
            raise refusal("this rule pushes words back", instance.rule.location)
        table, key = item.table, (instance.value, item.is_empty)
        if key not in table.answers:
            lineage = self._extend(item.lineage, instance.value.key, instance.rule)
            answer = table.answers[key] = _Answer(*key, lineage)
            for mother, takers in table.waiting:
                self._link(mother, takers, answer)
        table.answers[key].ways.append((instance.rule, item))

    def _link(self, item: _Item, takers: _Takers, daughter: _Answer | str) -> None:
        self._budget.check()
        self._tries_left -= 1
        if self._tries_left < 0:
            raise too_many(self._max_rules, "the search for its values", takers[0][0].plan.rule.location)
        steps = tuple(dict.fromkeys(self._after(takers, daughter)))
        if steps:
            is_empty, lineage = False, item.lineage
            if isinstance(daughter, _Answer):
                is_empty, lineage = daughter.is_empty, max(lineage, daughter.lineage)
            key = (item.table, steps, item.is_empty and is_empty)
            if key not in self._items:
                self._items[key] = _Item(*key, lineage)
                self._agenda.append(self._items[key])
            self._items[key].links.append((item, daughter))

    def _after(self, takers: _Takers, daughter: _Answer | str) -> Iterable[DottedRule | Instance | Halt]:
        unifier = self._automaton.unifier
        for dotted, index in takers:
            if isinstance(daughter, str):
                yield from unifier.take_word(dotted, index, unifier.grammar.dialect.readings(daughter))
            else:
                yield from unifier.take(dotted, index, daughter.value, daughter.is_empty)

    def _extend(self, lineage: _Lineage, key: Key, rule: Rule | None) -> _Lineage:
        if lineage.depth > self._max_depth and key in lineage.keys:
            cause = f"this rule still makes new values after {self._max_depth:,} rounds"
            hint = "if they do end, --max-rules raises the limit"
            raise LimitError(f"cannot export to cfg: {cause}; {hint}", rule.location if rule else None)
        return _Lineage(lineage.depth + 1, lineage.keys if key in lineage.keys else lineage.keys | {key})


def _stopped(bound: str) -> LimitError:
    return LimitError(f"cannot export to cfg: the expansion stopped at {bound}")
