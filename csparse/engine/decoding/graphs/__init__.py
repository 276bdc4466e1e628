"""From a solution of the gapping model to parses. Every derivation is replayed with real unification and goals."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from csparse.engine.decoding.graphs.bindings import Grounds, Values
from csparse.engine.decoding.graphs.building import build
from csparse.engine.decoding.graphs.derivation import Derivation, Move, Token
from csparse.engine.decoding.graphs.dominators import Dominators
from csparse.engine.decoding.graphs.guards import Guards, has_guard
from csparse.engine.decoding.graphs.identity import Identities
from csparse.engine.decoding.graphs.orders import Replay
from csparse.errors import GrammarError
from csparse.grammar.core import CoreGrammar
from csparse.ground.gapping.conditions import Conditions, admits, surely_bars
from csparse.ground.gapping.shapes import Shape, as_term
from csparse.ground.unifier import Decide
from csparse.prolog.goals import StepLimit
from csparse.terms import Term, Trail, copy, make_list, undo, unify, variables
from csparse.trees import Parse
from encoders.budget import Budget

Kind = TypeVar("Kind", bound=Derivation)


class Replayed(NamedTuple, Generic[Kind]):
    """A derivation that works, in the leftmost order found, and its parses by what identifies them."""

    moves: list[Move]
    derivation: Kind
    parses: dict[Hashable, Parse]


class Decoder:
    def __init__(
        self,
        grammar: CoreGrammar,
        shapes: Sequence[Shape],
        conditions: Conditions,
        guards: Guards,
        bounds: list[str],
        decide: Decide,
        trace: Callable[[str], None] | None = None,
    ) -> None:
        self.grammar = grammar
        self.shapes = shapes
        self.conditions = conditions
        self.guards = guards
        self.bounds = bounds
        self.decide = decide
        self.trace = trace
        self._identities = Identities()

    def replay(self, derivation: Kind, budget: Budget, with_parses: bool = True) -> Replayed[Kind] | None:
        """None if the solution breaks something that the model leaves open."""
        known = self._values(derivation)
        if not known.bind_all():
            self.report("refused", derivation, "its arguments or features do not unify")
            return None
        dominators = Dominators(derivation.nodes, self.grammar.input_writers)
        replay = Replay(derivation, lambda move: self._may_allow(move, known), dominators, budget)
        graph, tokens = (
            self._identities.graph(derivation, self._values(derivation)) if with_parses else (0, [])
        )
        has_goals = any(
            shape.terms.goals or shape.groups or has_guard(shape) or self.guards.before(shape)
            for shape in {node.shape for node in derivation.nodes}
        )
        parses: dict[Hashable, Parse] = {}
        order: list[Move] = []
        try:
            for values, moves in self._solutions(replay, None if has_goals else known):
                if not with_parses:
                    return Replayed(moves, derivation, {})
                order = order or moves
                key = graph, self._identities.values(tokens, values)
                if key not in parses:
                    parses[key] = build(values, replay.start, moves)
        except StepLimit as limit:
            if (bound := f"--max-goal-steps, as {limit}") not in self.bounds:
                self.bounds.append(bound)
        if not parses:
            self.report("refused", derivation, "no order of its steps suits its goals, cuts and gaps")
        return Replayed(order, derivation, parses) if parses else None

    def refutation(self, derivation: Derivation) -> Grounds | None:
        """The start of a derivation on which its goals or cuts fail, whatever follows; None if there is none."""
        if any(node.shape.inspected or node.shape.groups or not node.reads for node in derivation.nodes[1:]):
            return None
        values = self._values(derivation)
        try:
            return None if any(True for _ in values.solutions()) else values.grounds
        except (StepLimit, GrammarError):
            # The replay did not get this far, or has reported it.
            return None

    def report(self, verdict: str, derivation: Derivation, cause: str) -> None:
        """Tell the trace what became of a derivation."""
        if self.trace is not None:
            rules = [node.shape.rule for node in derivation.nodes if not node.shape.hidden]
            numbers = " ".join(str(rule.number) for rule in rules if rule is not None)
            self.trace(f"{verdict:<9} a derivation by the rules {numbers}: {cause}")

    def _values(self, derivation: Derivation) -> Values:
        return Values(derivation, self.grammar, self.guards, self.decide)

    def _solutions(self, replay: Replay, settled: Values | None) -> Iterator[tuple[Values, list[Move]]]:
        """Each solution of the goals with an order that works for it. `settled` has all values if there is no goal."""
        if not any(node.shape.inspected for node in replay.steps):
            values = settled or self._values(replay.derivation)
            for _ in [None] if settled else values.solutions():
                exact = Replay(
                    replay.derivation, lambda move: _allows(move, values), replay.dominators, replay.budget
                )
                if (moves := next(exact.orders(), None)) is not None:
                    yield values, moves
            return
        # What a gap holds depends on the order, and the first order that suits the goals stands for the graph.
        for moves in replay.orders():
            values, found = self._values(replay.derivation), False
            if all(_fill_gaps(move, values, values.trail) for move in moves):
                for _ in values.solutions():
                    if all(_allows(move, values) for move in moves):
                        found = True
                        yield values, moves
            if found:
                return

    def _may_allow(self, move: Move, known: Values) -> bool:
        """False only if the move fails whatever the goals of other steps do."""
        terms = known.terms[move.node]
        if not move.gaps:
            return True
        shared = variables([*terms.reads, *terms.writes, *terms.goals])
        for gap, contents in zip(terms.gaps, move.gaps, strict=True):
            if (gap.only or gap.never) and any(
                surely_bars(gap, known.symbol(token), shared) for token in contents
            ):
                return False
        trail: Trail = []
        try:
            if not _fill_gaps(move, known, trail):
                return False
            for goal in terms.goals if move.node.shape.inspected else ():
                solutions = self.conditions.solutions(goal)
                if solutions == []:
                    return False
                if solutions is not None and len(solutions) == 1:
                    unify(goal, copy(solutions[0], {}), trail)
            return True
        finally:
            undo(trail)


def _allows(move: Move, values: Values) -> bool:
    gaps = zip(values.terms[move.node].gaps, move.gaps, strict=True)
    return all(
        admits(gap, values.symbol(token))
        for gap, contents in gaps
        if gap.only or gap.never
        for token in contents
    )


def _fill_gaps(move: Move, values: Values, trail: Trail) -> bool:
    def listed(tokens: Sequence[Token]) -> Term:
        return make_list(as_term(values.symbol(token)) for token in tokens)

    gaps = values.terms[move.node].gaps
    seen = [token for index in move.node.shape.inspected for token in move.gaps[index]]
    if move.node.shape.inspected:
        seen += move.node.reads
    return values.bind_origins(seen, trail) and all(
        unify(gaps[index].contents, listed(move.gaps[index]), trail) for index in move.node.shape.inspected
    )
