"""Goals as constraints. The model may ask less than a goal does but never more, and decoding runs every goal."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from functools import partial

from csparse.engine.equalities.answers import Answers
from csparse.engine.equalities.descriptions import DESCRIPTIONS, Descriptions
from csparse.engine.equalities.tables import Call, Tables
from csparse.engine.equalities.terms import Functor, Scope, Store
from csparse.prolog import operands
from csparse.prolog.goals.calls import arguments_of, indicator_of
from csparse.prolog.linear import LinearGoal, linear_goal
from csparse.prolog.program import Program
from csparse.terms import Struct, Term, Var, variables
from encoders.families.arithmetic import is_number
from encoders.families.features import Slot, Text
from encoders.model import TRUE

_LASTING_TESTS = {(name, 1) for name in ("atom", "atomic", "number", "integer", "rational", "compound")}
"""If one of these holds when Prolog reaches it, it holds for the final value too."""


class Goals:
    def __init__(
        self, store: Store, program: Program, answers: Answers, max_rows: int, max_depth: int
    ) -> None:
        self._store = store
        self._program = program
        self._answers = answers
        self._max_depth = max_depth
        self.tables = Tables(store, answers, self.post, max_rows)
        self._descriptions = Descriptions(store, self.tables)
        self._screens: list[tuple[Slot, int, Callable[[Term], Term]]] = []
        self._identities: dict[tuple[Slot, Slot], tuple[int, list[int]]] = {}

    def always_holds(self, goal: Term) -> bool:
        """For a test, which binds nothing."""
        return any(not answer.waiting for answer in self._answers.of(goal) or ())

    def post(self, goal: Term, scope: Scope, when: int, depth: int = 0) -> None:
        """The goal holds when the literal does."""
        if when == -TRUE or depth > self._max_depth:
            return
        indicator, args = indicator_of(goal), arguments_of(goal)
        if indicator in DESCRIPTIONS and indicator in self._program.primitives:
            self._descriptions.post(goal, scope, when)
        elif indicator in self._program.clauses:
            self._tabulate(Call(goal, scope, when, depth))
        elif indicator in ((",", 2), ("->", 2), ("*->", 2)):
            for part in args:
                self.post(part, scope, when, depth)
        elif indicator == (";", 2):
            options = list(operands(goal, ";"))
            meanings = [Text("branch {} of a goal in {}", n + 1, scope.where) for n in range(len(options))]
            for option, literal in zip(options, self._store.values.choose(meanings, when), strict=True):
                self.post(option, scope, literal, depth)
        elif indicator in (("=", 2), ("==", 2)):
            scope.unify(args[0], args[1], when)
        elif indicator in (("dif", 2), ("\\=", 2)):
            allowance = iter(range(self._max_depth))
            identical = self._identical(scope.slot(args[0]), scope.slot(args[1]), allowance)
            self._store.model.require(-when, -identical)
        elif indicator in _LASTING_TESTS:
            self._screens.append((scope.slot(args[0]), when, lambda value: Struct(indicator[0], (value,))))
        elif linear := linear_goal(goal):
            self._sum(goal, linear, scope, when)
        else:
            self._tabulate(Call(goal, scope, when, depth))

    def finish(self) -> None:
        store = self._store
        values, model = store.values, store.model
        self.tables.fill()
        values.spread()
        self._descriptions.finish()
        for slot, when, test in self._screens:
            for label in slot.labels():
                if not isinstance(label, Functor) and self._answers.of(test(label)) == []:  # type: ignore[arg-type]
                    model.require(-when, -values.has(slot, label))
        for literal, ways in self._identities.values():
            model.require(-literal, *ways)
            model.clauses += [(-way, literal) for way in ways]
        values.finish()
        store.arithmetic.finish()

    def _tabulate(self, call: Call) -> None:
        if not self.tables.is_full and self._answers.is_pure(call.goal):
            self.tables.add(call)

    def _sum(self, goal: Term, linear: LinearGoal, scope: Scope, when: int) -> None:
        assert isinstance(goal, Struct)
        coefficients = {scope.slot(variable): c for variable, c in linear.coefficients.items()}
        inputs = variables(goal.args[1:] if goal.name == "is" else goal.args)
        outputs = inputs if goal.name == "#=" else goal.args[:1] if goal.name == "is" else ()
        results = [scope.slot(variable) for variable in linear.coefficients if variable in outputs]
        self._store.arithmetic.require(
            coefficients, linear.relation, linear.bound, when, results, linear.whole
        )
        self._screens += [(scope.slot(variable), when, _evaluation) for variable in inputs]

    def _identical(self, left: Slot, right: Slot, allowance: Iterator[int]) -> int:
        """A literal for: nothing is left to unify between two slots.

        Parts beyond the allowance count as different, since a term with shared parts can have very many.
        """
        if left is right:
            return TRUE
        if (left, right) not in self._identities:
            store = self._store
            ways = [store.values.joined(left, right), store.arithmetic.equals(left, right)]
            literal = store.model.boolean(Text("{} is identical to {}", left, right))
            self._identities[left, right] = literal, ways
            self.tables.for_each_value([left, right], partial(self._compare, left, right, allowance))
        return self._identities[left, right][0]

    def _compare(self, left: Slot, right: Slot, allowance: Iterator[int], label: Hashable) -> None:
        store = self._store
        if is_number(label) or (isinstance(label, Functor) and next(allowance, None) is None):
            return
        same = [store.has(left, label), store.has(right, label)]
        if isinstance(label, Functor):
            pairs = zip(store.arguments(left, label), store.arguments(right, label), strict=True)
            same += [self._identical(mine, theirs, allowance) for mine, theirs in pairs]
        self._identities[left, right][1].append(store.values.all_of(same))


def _evaluation(value: Term) -> Term:
    return Struct("is", (Var(), value))
