"""Disjunctions that nothing resolves, kept as independent choices and not multiplied out.

When a rule ends, it decides the goals that nothing above can reach. If those branch many ways, each independent
group of them is solved alone, and becomes one more daughter of the rule: an empty node with a tree for each of
its solutions, among which the solver chooses.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from math import prod

from csparse.grammar.core import Category, Rule
from csparse.grammar.descriptions.formulas import arguments, conjuncts, name_of
from csparse.grammar.descriptions.independence import branches, independent_groups
from csparse.ground.earley.unifying import Unifying
from csparse.ground.labels import Choice, DottedRule, Instance, Member
from csparse.ground.layers import Solutions, solve
from csparse.ground.plans import Plan
from csparse.ground.suspension import DORMANT, split_by_reach, wake
from csparse.ground.unifier import Unifier
from csparse.prolog.program import Outcome
from csparse.terms import NIL, Struct, Term, Trail, Var, deref, open_parts, undo
from encoders.budget import Budget

CHOICE = "$choice"
# Up to here multiplying out is cheap, and leaves a forest in which every node has its values.
MOST_MULTIPLIED = 256


class Option(Instance):
    """The values for one layer of a group's unknowns. Its one daughter, if it has one, gives the later layers."""

    __slots__ = ("rest",)

    def __init__(self, made: Instance, rest: list[Option] | None) -> None:
        super().__init__(made.rule, made.value, made.dotted)
        self.residue = Choice()
        self.rest = rest
        """The options of the daughter. Options that lead to the same state have the same list."""

    def members(self) -> list[Member]:
        (head,) = super().members()
        return [head] if self.rest is None else [head, Member(arguments(head.term)[-1], None, None)]


class OpenInstance(Instance):
    """It stands for one parse for each way to take one option of each of its choices."""

    __slots__ = ("choices",)

    def __init__(self, made: Instance, unknowns: list[Term], choices: list[list[Option]]) -> None:
        # With the head's `inner`, the unknowns are renamed together with all the members.
        super().__init__(made.rule, made.value, made.dotted, Struct(CHOICE, (made.inner, *unknowns)))
        self.choices = choices

    def members(self) -> list[Member]:
        """After the daughters come the unknowns of each choice."""
        head, *daughters = super().members()
        inner, *unknowns = arguments(head.inner or "")
        return [head._replace(inner=inner), *daughters, *(Member(each, None, None) for each in unknowns)]


class FactoringUnifier(Unifier):
    """A choice leaves `_close` among the waiting goals, and is frozen among the dotted rule's `inners`."""

    def _close(self, plan: Plan, waiting: Sequence[Term], trail: Trail) -> Iterator[Sequence[Term]]:
        reached, closed = split_by_reach(waiting, [plan.head.term, plan.head.features or ""])
        mark = len(trail)
        goals = _unfolded(closed, trail)
        if prod(map(branches, goals)) <= MOST_MULTIPLIED:
            undo(trail, mark)
            yield from super()._close(plan, waiting, trail)
            return
        for group in independent_groups(goals):
            solutions = solve(group, self.machine)
            if solutions is None:
                break
            nodes = [group.nodes[place] for place in solutions.places]
            reached.append(Struct(CHOICE, (Struct(CHOICE, tuple(nodes)), solutions)))
        else:
            yield reached
        undo(trail, mark)

    def _freeze(self, live: DottedRule, waiting: Sequence[Term]) -> DottedRule:
        choices = [goal for goal in waiting if name_of(goal) == CHOICE]
        if not choices:
            return super()._freeze(live, waiting)
        plan = live.plan
        shown = set(open_parts([*plan.kept[live.dot], *(inner for _, inner in live.inners)]))
        added = enumerate((_projected(choice, shown) for choice in choices), len(plan.parts))
        holder = DottedRule(plan, live.dot, inners=(*live.inners, *added), hidden=live.hidden)
        return super()._freeze(holder, [goal for goal in waiting if name_of(goal) != CHOICE])

    def _make_instance(self, dotted: DottedRule) -> Instance:
        made = super()._make_instance(dotted)
        choices = [arguments(choice) for index, choice in dotted.inners if index >= len(dotted.plan.parts)]
        if not choices:
            return made
        options = [self._options(solutions) for _, solutions in choices]
        return OpenInstance(made, [unknowns for unknowns, _ in choices], options)

    def _options(self, solutions: Term) -> list[Option]:
        """Each move as an empty rule whose head holds its values."""
        assert isinstance(solutions, Solutions)
        following: list[list[Option]] = []
        for layer in reversed(solutions.layers):
            following = [
                [
                    self._option(move.values, number, following[move.target] if following else None)
                    for number, move in enumerate(moves, 1)
                ]
                for moves in layer.moves
            ]
        return following[0]

    def _option(self, values: list[Term], number: int, rest: list[Option] | None) -> Option:
        head = Category(Struct(CHOICE, (*values, Var())))
        (made,) = self.start(Rule(head, (), hidden=True, text=f"its option {number}"))
        assert isinstance(made, Instance)
        return Option(made, rest)


class Factoring(Unifying):
    def _forget(self, budget: Budget) -> None:
        super()._forget(budget)
        self.unifier = FactoringUnifier(self.grammar, self.settings, budget, hiding=self.hiding)


def _unfolded(goals: Sequence[Term], trail: Trail) -> list[Term]:
    found, todo = [], list(reversed(goals))
    while todo:
        goal = deref(todo.pop())
        if name_of(goal) == DORMANT[0]:
            inside = wake(arguments(goal), trail, True)
            assert not isinstance(inside, Outcome)
            todo += reversed(conjuncts(inside))
        else:
            found.append(goal)
    return found


def _projected(choice: Term, shown: Container[Term]) -> Term:
    """Solutions that differ only in what the parse does not show are one. The unknowns are nested by layer."""
    unknowns, solutions = arguments(choice)
    assert isinstance(solutions, Solutions)
    nodes = dict(zip(solutions.places, arguments(unknowns), strict=True))
    solutions = solutions.restricted_to({place for place, node in nodes.items() if deref(node) in shown})
    nested: Term = NIL
    for layer in reversed(solutions.layers):
        nested = Struct(CHOICE, (*(nodes[place] for place in layer.places), nested))
    return Struct(CHOICE, (nested, solutions))
