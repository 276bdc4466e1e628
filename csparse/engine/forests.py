"""The ground problem for rules with one category on the left: a forest, with residue on some of its edges."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import groupby

from csparse.engine.decoding.trees import TreeDecoder
from csparse.engine.forest_model import encode_forest, meaning_in
from csparse.engine.narrowing import Viewer, best_roots, meeting
from csparse.engine.problem import Encoding, Needs, Problem
from csparse.engine.refining import EndlessValues, with_final_values
from csparse.engine.task import Task
from csparse.grammar.core import GappingRule, Rule
from csparse.ground.labels import Choice, Equations, Instance, value_of
from csparse.input.conditions import Condition, Formula, Preference, counts_in
from csparse.trees import Parse
from encoders.budget import TooLarge
from encoders.cubes import MAX_CUBE, MAX_LIST, Cubes, Part
from encoders.families.spans import encode_spans
from encoders.model import Model
from encoders.problem.cycles import components, find_cycle, without_repeats
from encoders.problem.forest import Node, Residue, count_trees
from encoders.search import Search

GROWTH = 16
"""How many times larger conditions may make a forest. Past that they are clauses, whose cost only adds up."""
SPARE_EDGES = 50_000


class Forest(Problem):
    """`whole` has one edge for each value of the start category."""

    decoder = TreeDecoder

    def __init__(self, task: Task, whole: Node) -> None:
        super().__init__(task)
        self.whole = whole
        self.dead_end: Callable[[], bool] = bool
        self.encode_equations: Callable[[Forest, Needs], Encoding] | None = None
        """Given by whatever leaves equations as residue. Their check makes forests of its own."""
        self.figures: Counter[str] = Counter()
        """What encoding and solving add to `sizes`."""
        self._unnarrowed_edges: int | None = None
        self._counts = count_trees(whole, task.budget)
        if self._counts is None:
            self._components = components(whole)
            cycle = [name for name, _ in groupby(map(self._as_written, find_cycle(self._components)))]
            self.cycle = " -> ".join(cycle if cycle[1:] and cycle[-1] == cycle[0] else [*cycle, cycle[0]])

        self.residue: set[type[Residue]] = set()
        """The kinds of thing that propagation left undecided."""
        if not task.grammar.is_context_free:
            ways = (how for node in self.nodes for how, _ in node.edges if how is not None)
            self.residue = {type(how.residue) for how in ways if how.residue is not None}
        self.is_exact = self._trees_are_parses and task.grammar.is_declarative

    @property
    def _trees_are_parses(self) -> bool:
        return self.residue <= {Choice}

    @property
    def nodes(self) -> Collection[Node]:
        return self._counts or self._components

    @cached_property
    def root(self) -> Node:
        """The forest of the parses without a repeat."""
        return without_repeats(self.whole, self._components, self.task.budget) if self.cycle else self.whole

    @cached_property
    def counts(self) -> dict[Node, int]:
        """The number of trees under each node, daughters before mothers."""
        return self._counts or count_trees(self.root, self.task.budget) or {}

    def with_root(self, root: Node) -> Forest:
        """Some of this forest's parses."""
        part = type(self)(self.task, root)
        part.restrictor, part.dead_end = self.restrictor, self.dead_end
        part._unnarrowed_edges = self._unnarrowed_edges
        return part

    def encode(self, needs: Needs) -> Encoding:
        if Equations in self.residue:
            assert self.encode_equations is not None
            return self.encode_equations(self, needs)
        forest = self._with_values_for(needs.conditions) or self
        return encode_forest(self.task, forest.root, forest.counts, self.residue, needs)

    def parses(self, limit: int | None = None) -> Iterator[Parse] | None:
        return self._by_cubes(limit) if self._trees_are_parses else None

    def count(self) -> int | None:
        return self.counts[self.root] if self._trees_are_parses else None

    def rules_used(self) -> set[Rule | GappingRule] | None:
        return {*self.applied_rules()}

    def applied_rules(self) -> set[Rule]:
        ways = [how for node in self.nodes for how, _ in node.edges if isinstance(how, Instance)]
        return {rule for instance in ways if instance.residue is None for rule in instance.rules}

    def narrowed(self, formula: Formula) -> Forest | None:
        forest = self._with_values_for([count.condition for count in counts_in(formula)])
        if forest is None:
            return None
        budget = self.task.budget
        if self._unnarrowed_edges is None:
            self._unnarrowed_edges = forest._unnarrowed_edges = self.sizes()["edges"]
        # A model has no cycles, so it could not tell whether the parses that are left are infinitely many.
        room = budget if self.cycle else budget.smaller(GROWTH * self._unnarrowed_edges + SPARE_EDGES)
        with suppress(*[] if self.cycle else [TooLarge]):
            return forest.with_root(meeting(Viewer(forest.whole, self.task.grammar.dialect), formula, room))
        return None

    def tiers(self, preferences: Sequence[Preference], most: int) -> Sequence[Problem] | None:
        if not self._trees_are_parses or (self.residue and any(each.path for each in preferences)):
            return None
        forest = self._with_values_for([each.counted for each in preferences if each.counted])
        if forest is None:
            return None
        viewer = Viewer(forest.root, self.task.grammar.dialect)
        return [self.with_root(root) for root in best_roots(viewer, preferences, most, self.task.budget)]

    def is_dead_end(self) -> bool:
        return self.dead_end()

    def sizes(self) -> dict[str, int]:
        own = {"nodes": len(self.nodes), "edges": sum(len(node.edges) for node in self.nodes)}
        return own | self.figures

    def _with_values_for(self, conditions: Sequence[Condition]) -> Forest | None:
        """A forest whose nodes tell whether they fit. None if only a solution gives them their values."""
        if Equations in self.residue or (Choice in self.residue and any(c.reads_values for c in conditions)):
            return None
        if not any(condition.reads_values and not condition.at_root for condition in conditions):
            return self
        try:
            return self.with_root(with_final_values(self.whole, self.task.budget))
        except EndlessValues:
            self.task.reached([f"the cycle {self.cycle}: only parses without a repeat were tested"])
            return self.with_root(with_final_values(self.root, self.task.budget))

    def _by_cubes(self, limit: int | None) -> Iterator[Parse]:
        task, counts = self.task, self.counts
        if not counts[self.root]:
            return
        decoder, meaning = self.decoder(task), meaning_in(self.root, task.grammar.dialect)
        wanted = counts[self.root] if limit is None else min(limit, counts[self.root])

        def solve(cube: Node) -> Iterator[Part]:
            model = Model(determined=True, antichain=True)
            top = encode_spans(model, cube, meaning, task.budget, counts)[0]
            search = Search(
                model, lambda each: decoder.read(top, each.true), task.solvers, task.budget, expected=wanted
            )
            return search.each()

        cubes = Cubes(counts, solve, decoder, MAX_CUBE, max(MAX_CUBE, min(wanted, MAX_LIST)))
        for part in cubes.trees(self.root):
            yield from decoder.finish(part)

    def _as_written(self, node: Node) -> str:
        """A category under the name that the grammar's writer knows, if lowering gave it another."""
        dialect, value, how = self.task.grammar.dialect, value_of(node), node.edges[0][0]
        plain = dialect.show_category(value.term, value.features)
        if not isinstance(how, Instance):
            return plain
        shown = dialect.shown(how.rule, value.term, value.features, node.spans)
        if shown is not None:
            return dialect.show_category(shown.term, shown.features)
        return dialect.served_by(how.rule.head.name) or plain
