"""Goals that the solver has no theory for, as tables over the values that may reach them.

A row says: if this argument has this constant or functor, then one of these answers holds. Rows only ever add
conditions, so a value that has no row is left to decoding, and no parse is lost.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from csparse.engine.equalities.answers import Answer, Answers, parts
from csparse.engine.equalities.terms import Functor, Scope, Store
from csparse.terms import Renaming, Struct, Term, Var, copy, open_parts, variables
from encoders.families.features import Slot, Text

_FEW_ANSWERS = 4


class Call(NamedTuple):
    goal: Term
    scope: Scope
    when: int
    depth: int


@dataclass
class _Split:
    slots: Sequence[Slot]
    add_row: Callable[[Hashable], None]
    done: set[Hashable] = field(default_factory=set)


class Tables:
    def __init__(
        self, store: Store, answers: Answers, post: Callable[[Term, Scope, int, int], None], max_rows: int
    ) -> None:
        self._store = store
        self._answers = answers
        self._post = post
        self._max_rows = max_rows
        self._splits: list[_Split] = []
        self._waiting: list[Call] = []
        self.rows = 0

    @property
    def is_full(self) -> bool:
        return self.rows >= self._max_rows

    def add(self, call: Call) -> None:
        answers = self._answers.of(call.goal)
        if answers is not None and len(answers) <= _FEW_ANSWERS:
            self._list(call, answers)
        else:
            self._waiting.append(call)

    def for_each_value(self, slots: Sequence[Slot], add_row: Callable[[Hashable], None]) -> None:
        """`add_row` is called once for each constant or functor that turns out to reach all the slots."""
        self._splits.append(_Split(slots, add_row))

    def fill(self) -> None:
        """Rows give new values, and those new rows, until nothing changes."""
        while self._splits or self._waiting:
            self._store.values.spread()
            self._store.arithmetic.forget_candidates()
            if self.is_full or not (self._add_rows() or self._choose_inputs() or self._list_the_rest()):
                return

    def _add_rows(self) -> bool:
        new = [
            (split, label)
            for split in self._splits
            for label in self._store.candidates(split.slots[0])
            if label not in split.done and all(label in slot.facts for slot in split.slots[1:])
        ]
        for split, label in new[: self._max_rows - self.rows]:
            self._store.values.budget.check()
            self.rows += 1
            split.done.add(label)
            split.add_row(label)
        return bool(new)

    def _choose_inputs(self) -> bool:
        """Split each waiting goal on its first variable that values reach."""
        calls, self._waiting = self._waiting, []
        for call in calls:
            goal = call.goal
            inputs = goal.args[1] if isinstance(goal, Struct) and goal.name == "is" else goal
            known = (v for v in variables([inputs]) if self._store.candidates(call.scope.slot(v)))
            variable = next(known, None)
            if variable is None:
                self._waiting.append(call)
            else:
                self.for_each_value([call.scope.slot(variable)], partial(self._row, call, variable))
        return len(self._waiting) < len(calls)

    def _list_the_rest(self) -> bool:
        calls, self._waiting = self._waiting, []
        listed = False
        for call in calls:
            answers = self._answers.of(call.goal)
            if answers is None:
                self._waiting.append(call)
            else:
                self._list(call, answers)
                listed = True
        return listed

    def _row(self, call: Call, variable: Var, label: Hashable) -> None:
        store, slot = self._store, call.scope.slot(variable)
        value: Term = label  # type: ignore[assignment]
        slots = {}
        if isinstance(label, Functor):
            slots = {Var(): argument for argument in store.arguments(slot, label)}
            value = Struct(label.name, tuple(slots))
        renaming: Renaming = {variable: value}
        goal = copy(call.goal, renaming)
        when = store.values.all_of([call.when, store.has(slot, label)])
        scope = Scope(store, frozenset(open_parts([goal])), when, call.scope.where)
        scope.slots.update(slots.items())
        for part in open_parts([call.goal]):
            if part is not variable:
                scope.slots[renaming[part]] = call.scope.slot(part)  # type: ignore[index]
        self._post(goal, scope, when, call.depth + 1)

    def _list(self, call: Call, answers: list[Answer]) -> None:
        store = self._store
        goal = Text("{} in {}", partial(store.dialect.show_value, call.goal), call.scope.where)
        meanings = [Text("answer {} to {}", number + 1, goal) for number in range(len(answers))]
        slots = [call.scope.slot(part) for part in parts(call.goal)]
        for answer, when in zip(answers, store.values.choose(meanings, call.when), strict=True):
            scope = Scope(store, answer.repeated, when, call.scope.where)
            bound = []
            for slot, value in zip(slots, answer.values, strict=True):
                if isinstance(value, Var) and value not in scope.slots:
                    scope.slots[value] = slot
                else:
                    bound.append((slot, value))
            for slot, value in bound:
                scope.put(slot, object(), value, when)
            self.rows += bool(answer.waiting)
            for waiting in answer.waiting:
                self._post(waiting, scope, when, call.depth + 1)
