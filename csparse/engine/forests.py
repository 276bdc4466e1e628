"""Grounding and solving for rules with one category on the left, whose ground problem is a forest."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from itertools import groupby

from csparse.engine.cubes import MAX_CUBE, MAX_LIST, Cubes
from csparse.engine.decoding.trees import Part, TreeDecoder
from csparse.engine.encoding import Encoding, Grounding, Use
from csparse.grammar.core import CoreGrammar, GappingRule, Rule
from csparse.ground.earley.unordered import can_hold
from csparse.ground.labels import Instance, Value
from csparse.prolog.goals import Machine
from csparse.settings import Settings
from csparse.terms import Term
from csparse.trees import Parse
from encoders.backends import open_solver
from encoders.budget import Budget
from encoders.families.order import encode_order, has_tiles
from encoders.families.spans import Place, encode_spans
from encoders.model import Model
from encoders.problem.cycles import components, find_cycle, without_repeats
from encoders.problem.forest import Edge, Node, Token, count_trees


class Forest(Grounding):
    """`root` has one edge for each value of the start category. Labels are `Value`s; edges carry `Instance`s."""

    def __init__(
        self,
        grammar: CoreGrammar,
        slots: Sequence[Sequence[str]],
        root: Node,
        settings: Settings,
        budget: Budget,
    ) -> None:
        super().__init__(budget)
        self.grammar = grammar
        self.slots = slots
        self.settings = settings
        self.whole = root
        self._counts = count_trees(root, budget)
        if self._counts is None:
            self._components = components(root)
            cycle = [name for name, _ in groupby(map(self._as_written, find_cycle(self._components)))]
            self.cycle = " -> ".join(cycle if cycle[1:] and cycle[-1] == cycle[0] else [*cycle, cycle[0]])

        self.has_tiles = not grammar.is_context_free and has_tiles(self.nodes)
        """Whether the order of some daughters is open, so that not every tree of the forest is a parse."""
        self.is_exact = not self.has_tiles and grammar.is_declarative

    @property
    def nodes(self) -> Collection[Node]:
        return self._counts or self._components

    def with_root(self, root: Node) -> Forest:
        """Some of this forest's parses."""
        part = Forest(self.grammar, self.slots, root, self.settings, self.budget)
        part.bounds, part.notes = self.bounds, self.notes
        return part

    @cached_property
    def root(self) -> Node:
        """The forest of the parses without a repeat."""
        return without_repeats(self.whole, self._components, self.budget) if self.cycle else self.whole

    @cached_property
    def counts(self) -> dict[Node, int]:
        """The number of trees under each node, daughters before mothers."""
        return self._counts or count_trees(self.root, self.budget) or {}

    def count(self) -> int | None:
        return None if self.has_tiles else self.counts[self.root]

    def sizes(self) -> dict[str, int]:
        return {"nodes": len(self.nodes), "edges": sum(len(node.edges) for node in self.nodes)}

    def rules_used(self, solver: str = "auto") -> set[Rule | GappingRule]:
        if self.has_tiles:
            return super().rules_used(solver)
        edges = [how for node in self.nodes for how, _ in node.edges if isinstance(how, Instance)]
        return {rule for instance in edges for rule in instance.rules}

    def encode(self, *, words: bool = False, uses: bool = False) -> Encoding:
        model = Model(determined=True, antichain=True)
        forced = None if words or uses or self.has_tiles else self.counts
        places = encode_spans(model, self.root, self._meaning, self.budget, forced)
        encode_order(model, places)
        decoder = TreeDecoder(self.grammar, self._can_hold)
        encoding = Encoding(model, lambda solution: decoder.finish(decoder.read(places[0], solution.true)))
        if words:
            encoding.words = word_literals(model, places, len(self.slots))
        if uses:
            encoding.uses = [
                Use(literal, rule.head.name, place.node.spans, rule)
                for place in places[1:]
                for literal, (how, _) in zip(place.literals, place.node.edges, strict=True)
                if isinstance(how, Instance)
                for rule in how.rules
            ]
        return encoding

    def parses(self, solver: str, limit: int | None = None) -> Iterator[Parse]:
        if self.has_tiles:
            yield from super().parses(solver)
        if not self.count():
            return
        decoder = TreeDecoder(self.grammar, self._can_hold)
        wanted = self.counts[self.root] if limit is None else min(limit, self.counts[self.root])

        def solve(cube: Node) -> Iterator[Part]:
            model = Model(determined=True, antichain=True)
            top = encode_spans(model, cube, self._meaning, self.budget, self.counts)[0]
            self.solver, loaded = open_solver(solver, model, self.budget, wanted)
            return (decoder.read(top, solution.true) for solution in loaded.solutions())

        cubes = Cubes(self.counts, solve, decoder, MAX_CUBE, max(MAX_CUBE, min(wanted, MAX_LIST)))
        for part in cubes.trees(self.root):
            yield from decoder.finish(part)

    @cached_property
    def _machine(self) -> Machine:
        return Machine(self.grammar.program, self.budget, self.settings.max_goal_steps)

    def _can_hold(self, goals: list[Term]) -> bool:
        return can_hold(self._machine, goals, final=True)

    def describe(self, node: Node) -> str:
        label = node.label
        if isinstance(label, Value):
            return self.grammar.dialect.show_category(label.term, label.features)
        return repr(label.word) if isinstance(label, Token) else "the first daughters of a rule"

    def _as_written(self, node: Node) -> str:
        """A category under the name that the grammar's writer knows, if lowering gave it another."""
        dialect, label, how = self.grammar.dialect, node.label, node.edges[0][0]
        if not isinstance(how, Instance):
            return self.describe(node)
        shown = dialect.shown(how.rule, label.term, label.features, node.spans)
        if shown is not None:
            return dialect.show_category(shown.term, shown.features)
        return dialect.served_by(how.rule.head.name) or self.describe(node)

    def _meaning(self, node: Node, edge: Edge | None) -> str:
        def placed(node: Node) -> str:
            return f"{self.describe(node)} over {', '.join(f'{start}-{end}' for start, end in node.spans)}"

        subject = "the whole input" if node is self.root else placed(node)
        if edge is None:
            return f"{subject} is in the parse"
        how, daughters = edge
        if isinstance(how, Instance) and node is not self.root:
            return f"{subject} is built by {self.grammar.dialect.show_rule(how.rule)}"
        return f"{subject}: {' then '.join(map(placed, daughters)) or 'nothing'}"


def word_literals(model: Model, places: Sequence[Place], length: int) -> list[dict[str, int]]:
    """At each position, the literal that puts each word there."""
    found: list[dict[str, list[int]]] = [{} for _ in range(length)]
    for place in places:
        token = place.node.label
        if isinstance(token, Token) and token.position is not None:
            found[token.position].setdefault(token.word, []).append(place.literal)
    return [
        {word: model.any_of(literals, f"word {position} is {word!r}") for word, literals in slot.items()}
        for position, slot in enumerate(found)
    ]
