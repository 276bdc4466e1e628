"""A forest of spans, whose values are left to the solver."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from csparse.engine.encoding import Encoding, Grounding, Use
from csparse.engine.equalities.answers import Answers
from csparse.engine.equalities.decoding import Built, Decoder
from csparse.engine.equalities.goals import Goals
from csparse.engine.equalities.rules import RuleEncoder, describe, is_open
from csparse.engine.equalities.terms import Store
from csparse.engine.forests import word_literals
from csparse.grammar.core import CoreGrammar, GappingRule, Rule
from csparse.ground.skeleton import skeleton_of
from csparse.interpreter import building
from csparse.settings import Settings
from csparse.trees import Parse
from encoders.backends import open_solver
from encoders.budget import Budget
from encoders.families.spans import encode_spans
from encoders.model import Model
from encoders.problem.forest import Edge, Node, Token

_ROWS = 2_000
_ROWS_PER_EDGE = 10
_DEPTH = 12
_DEPTH_PER_WORD = 4


class SpanProblem(Grounding):
    """Each edge below `root` is one use of a written rule."""

    def __init__(
        self,
        grammar: CoreGrammar,
        slots: Sequence[Sequence[str]],
        root: Node,
        settings: Settings,
        budget: Budget,
        ground_fully: Callable[[], Grounding],
    ) -> None:
        super().__init__(budget)
        self._grammar, self._slots, self._root, self._settings = grammar, slots, root, settings
        self._sizes: Counter[str] = Counter()
        self._ground_fully = ground_fully

    @cached_property
    def is_dead_end(self) -> bool:  # type: ignore[override]
        """It is about every longer input, which no model of this one can tell."""
        return self._ground_fully().is_dead_end

    def count(self) -> int | None:
        return None if self._root.edges else 0

    def sizes(self) -> dict[str, int]:
        return dict(self._sizes)

    def encode(self, *, words: bool = False, uses: bool = False) -> Encoding:
        built = self._model(self.budget)
        model, places, decoder = built.model, built.places, self._decoder(built)
        encoding = Encoding(model, lambda solution: list(decoder.parses(solution, "auto")))
        if words:
            encoding.words = word_literals(model, places, len(self._slots))
        if uses:
            encoding.uses = [
                Use(literal, rule.head.name, place.node.spans, rule)
                for place in places
                for literal, (rule, _) in zip(place.literals, place.node.edges, strict=True)
                if rule is not None
            ]
        return encoding

    def parses(self, solver: str, limit: int | None = None) -> Iterator[Parse]:
        if self._root.edges:
            built = self._model(self.budget)
            self.solver, loaded = open_solver(solver, built.model, self.budget)
            decoder = self._decoder(built)
            for solution in loaded.solutions():
                yield from decoder.parses(solution, solver)

    def rules_used(self, solver: str = "auto") -> set[Rule | GappingRule]:
        built = self._model(self.budget)
        _, loaded = open_solver(solver, built.model, self.budget)
        decoder = self._decoder(built)
        return {rule for solution in loaded.solutions() for rule in decoder.rules_used(solution, solver)}

    def may_use_open_node(self, budget: Budget) -> bool:
        """If not, the solver has proved that the cycles were unrolled far enough for every parse."""
        model, places, *_ = self._model(budget)
        model.require(*[place.literal for place in places[1:] if is_open(place.node)])
        return open_solver("z3", model, budget)[1].solve() is not None

    @building()
    def _model(self, budget: Budget) -> Built:
        grammar = self._grammar
        model = Model(antichain=True)
        places = encode_spans(model, self._root, self._meaning, budget)
        edges = sum(len(place.literals) for place in places if type(place.node.label) is not Token)
        store = Store(model, budget, grammar.dialect)
        answers = Answers(grammar.program, budget, self._settings.max_goal_steps)
        max_rows, max_depth = _ROWS + _ROWS_PER_EDGE * edges, _DEPTH + _DEPTH_PER_WORD * len(self._slots)
        goals = Goals(store, grammar.program, answers, max_rows, max_depth)
        rules = RuleEncoder(grammar, skeleton_of(grammar), store, goals)
        rules.encode(places)
        goals.finish()
        model.determined = store.values.is_determined and not model.numbers
        self._sizes = Counter(
            nodes=len(places), edges=edges, booleans=model.booleans, numbers=len(model.numbers)
        )
        self._sizes.update(table_rows=goals.tables.rows, solutions=0, merged=0, rejected=0)
        return Built(model.copy(), places, store.values, rules.choices)

    def _decoder(self, built: Built) -> Decoder:
        return Decoder(self._grammar, self._slots, self._settings, built, self.bounds, self._sizes)

    def _meaning(self, node: Node, edge: Edge | None) -> str:
        if edge is None:
            return f"{describe(node)} is in the parse"
        rule, daughters = edge
        below = " then ".join(map(describe, daughters)) or "nothing"
        return f"{describe(node)} is built from {below} by {self._grammar.dialect.show_rule(rule)}"
