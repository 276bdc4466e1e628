"""Parsing with gapping rules."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence

from csparse.engine.decoding.graphs import Decoder, Replayed
from csparse.engine.decoding.graphs.guards import Guards
from csparse.engine.encoding import Encoding, Grounding, Use
from csparse.engine.gapping.cuts import Preferences
from csparse.engine.gapping.search import Search
from csparse.grammar.core import Category, CoreGrammar
from csparse.ground.gapping.bounds import most_words
from csparse.ground.gapping.candidates import Survey, survey
from csparse.ground.gapping.conditions import Conditions
from csparse.ground.gapping.flattening import Shapes
from csparse.ground.gapping.instances import ground_instances
from csparse.ground.gapping.repeats import warning
from csparse.ground.gapping.sequences import hand_down
from csparse.ground.gapping.shapes import WORD
from csparse.ground.gapping.tracing import account
from csparse.prolog.goals import Machine
from csparse.settings import Settings
from csparse.trees import Parse
from encoders.backends import open_solver
from encoders.budget import Budget, Stopped
from encoders.families.gaps import encode_gaps
from encoders.families.gaps.layout import Layout
from encoders.model import TRUE, Model
from encoders.problem.rewriting import GapProblem, Pattern

_SPARE_STEPS = 4
"""Where no bound follows, a derivation may take this many steps, and one for each word, beyond the fewest possible."""
_MANY_SWAPS = 16
_PATIENCE_SECONDS = 20
"""How long the search up to that bound may take, unless the user has set a bound or a time limit."""


def ground(
    grammar: CoreGrammar,
    slots: Sequence[Sequence[str]],
    settings: Settings,
    budget: Budget,
    trace: Callable[[str], None] | None = None,
) -> Grounding:
    return GappingGrounding(grammar, slots, settings, budget, trace)


class GappingGrounding(Grounding):
    def __init__(
        self,
        grammar: CoreGrammar,
        slots: Sequence[Sequence[str]],
        settings: Settings,
        budget: Budget,
        trace: Callable[[str], None] | None,
    ) -> None:
        super().__init__(budget)
        self.slots = slots
        self._is_open_ended = False
        conditions = Conditions(grammar.program, budget)
        shapes = Shapes(grammar, conditions, budget)
        if not hand_down(shapes):
            self.bounds.append("the bound on sequences that grow inside a variable")
        instances = ground_instances(shapes, {token for slot in slots for token in slot})
        self.shapes = [shape for shape, _ in instances]
        machine = Machine(grammar.program, budget, settings.max_goal_steps)
        guards = Guards(shapes.all, grammar.dialect, machine)
        self.decoder = Decoder(grammar, self.shapes, conditions, guards, self.bounds, trace)
        self.problem = GapProblem(slots, [])
        found = Survey()
        if instances and self.shapes[0].rule is None:
            found = self._survey([pattern for _, pattern in instances], grammar, settings.max_steps)
        self.problem.candidates, self._fewest_steps = found.candidates, found.fewest_steps
        self._patterns = {origin: instances[origin][1] for origin in found.uses}
        self._has_cuts = any(self.shapes[candidate.origin].cuts for candidate in found.candidates)
        if not found.candidates:
            longest = most_words(shapes.all, budget)
            self.is_dead_end = longest is not None and longest <= len(slots)
        if trace is not None:
            for line in account(shapes, self.shapes, found):
                trace(line)

    def _survey(self, patterns: list[Pattern], grammar: CoreGrammar, max_steps: int | None) -> Survey:
        found = survey(dict(enumerate(patterns)), self.slots, self.budget)
        if not found.unbounded:
            return found
        # The helper that writes the start symbol is a step to the model, but not to the user.
        default = found.fewest_steps - 1 + len(self.slots) + _SPARE_STEPS
        bound = default if max_steps is None else max_steps
        self.problem.max_steps = bound + 1
        self._is_open_ended = max_steps is None and self.budget.seconds is None
        self.bounds.append(f"the bound of {bound:,} steps (--max-steps)")
        self.notes.append(str(warning([self.shapes[origin] for origin in found.unbounded], grammar)))
        return survey({origin: patterns[origin] for origin in found.uses}, self.slots, self.budget, bound + 1)

    def count(self) -> int | None:
        return None if self.problem.candidates else 0

    def sizes(self) -> dict[str, int]:
        candidates = self.problem.candidates
        links = sum(len(ports) for candidate in candidates for ports in candidate.sources)
        return {"candidate_steps": sum(candidate.most for candidate in candidates), "links": links}

    def encode(self, *, words: bool = False, uses: bool = False) -> Encoding:
        """The model knows nothing of cuts, which `parses` and `solve` apply."""
        if not self.problem.candidates:
            model = Model()
            model.require(-TRUE)
            return Encoding(
                model, lambda _: [], [dict.fromkeys(slot, -TRUE) for slot in self.slots] if words else []
            )
        layout = encode_gaps(self.problem, self.budget)
        seen: set[Hashable] = set()
        return Encoding(
            layout.links.model,
            lambda solution: _unseen(self.decoder.replay(layout, solution), seen),
            _words(layout) if words else [],
            self._uses(layout) if uses else [],
        )

    def parses(self, solver: str, limit: int | None = None) -> Iterator[Parse]:
        seen: set[Hashable] = set()
        budget = Budget(_PATIENCE_SECONDS, self.budget.max_size) if self._is_open_ended else self.budget
        try:
            for problem in self._deepening(budget):
                for replayed in self._derivations(problem, solver, budget):
                    yield from _unseen(replayed, seen)
        except Stopped:
            if not self._is_open_ended:
                raise
            self.bounds.append(f"the {_PATIENCE_SECONDS} s allowed without --max-steps or --timeout")

    def solve(self, encoding: Encoding, solver: str) -> Iterator[Parse]:
        """A cut chooses among all parses, so what was added to the model only sifts those that it keeps."""
        if not self._has_cuts:
            yield from super().solve(encoding, solver)
            return
        _, loaded = open_solver(solver, encoding.model, self.budget)
        for replayed in self._derivations(self.problem, solver, self.budget):
            _, layout, kept = replayed.derivation
            # Models of one problem number their decisions alike.
            same = [each if each in kept.true else -each for each in layout.links.model.decisions]
            if (solution := loaded.solve(same)) is not None:
                yield from encoding.decode(solution)

    def _deepening(self, budget: Budget) -> Iterator[GapProblem]:
        """Under a step bound, smaller problems first, so that short derivations do not wait for a large model."""
        spare, most = 0, (self.problem.max_steps or 0) if self.problem.candidates else 0
        # What a cut keeps depends on all the derivations.
        while not self._has_cuts and (bound := self._fewest_steps + spare) < most:
            yield GapProblem(self.slots, survey(self._patterns, self.slots, budget, bound).candidates, bound)
            spare += 1 + spare // 2
        yield self.problem

    def _derivations(self, problem: GapProblem, solver: str, budget: Budget) -> Iterator[Replayed]:
        if not problem.candidates:
            return
        if solver == "auto" and not self._has_cuts and _sorts_symbols(problem):
            solver = "cpsat"
        search = Search(encode_gaps(problem, budget), self.decoder, solver)
        self.solver = search.name
        preferences = Preferences(search, self.shapes)
        while (found := search.find()) is not None:
            best = preferences.best(found) if self._has_cuts else found
            search.exclude(best.derivation.solution)
            yield best

    def _uses(self, layout: Layout) -> list[Use]:
        uses = []
        for step in layout.links.steps:
            shape = self.shapes[step.candidate.origin]
            if shape.rule is not None and shape.rank:
                names = [Category(symbol.args[0]).name for symbol in shape.terms.reads if symbol.name != WORD]
                uses += [Use(step.used, name, None, shape.rule) for name in dict.fromkeys(names or ["[]"])]
        return uses


def _sorts_symbols(problem: GapProblem) -> bool:
    """Whether a rule such as `c, b --> b, c` may be used many times. CP-SAT then proves the end far sooner."""
    copies: Counter[int] = Counter()
    for candidate in problem.candidates:
        if candidate.most > 1 and len(candidate.pattern.reads) > 1 and not candidate.pattern.zones:
            copies[candidate.origin] += candidate.most
    return problem.max_steps is None and any(count >= _MANY_SWAPS for count in copies.values())


def _unseen(replayed: Replayed | None, seen: set[Hashable]) -> list[Parse]:
    parses = {} if replayed is None else replayed.parses
    new = [parse for key, parse in parses.items() if key not in seen]
    seen.update(parses)
    return new


def _words(layout: Layout) -> list[dict[str, int]]:
    links = layout.links
    literals: list[dict[str, list[int]]] = [{word: [] for word in slot} for slot in links.problem.slots]
    for occurrence in links.occurrences:
        for literal, position, word in occurrence.placements:
            literals[position][word].append(literal)
    return [
        {word: links.model.any_of(ways, f"position {position} is {word!r}") for word, ways in slot.items()}
        for position, slot in enumerate(literals)
    ]
