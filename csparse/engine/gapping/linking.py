"""The problem whose solutions are steps and the links between them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator

from csparse.engine.decoding.graphs import Replayed
from csparse.engine.decoding.graphs.derivation import Linked
from csparse.engine.gapping.cuts import Preferences
from csparse.engine.gapping.grounding import Grounding
from csparse.engine.gapping.search import Derivations, checked
from csparse.engine.gapping.steps import describe_steps, unseen
from csparse.engine.problem import Encoding, Needs, Problem
from csparse.ground.gapping.bounds import most_words
from csparse.ground.gapping.candidates import survey
from csparse.ground.gapping.tracing import account
from csparse.trees import Parse
from encoders.backends import Purpose
from encoders.budget import Budget
from encoders.families.gaps import encode_gaps
from encoders.families.gaps.layout import Layout
from encoders.model import TRUE, Model, Solution
from encoders.problem.rewriting import GapProblem
from encoders.search import Nogood

_MANY_SWAPS = 16


class Linking(Problem):
    def __init__(self, grounding: Grounding) -> None:
        task = grounding.task
        super().__init__(task)
        self.grounding = grounding
        self.budget, self.slots = task.budget, grounding.slots
        self.shapes, self.decoder = grounding.origins, grounding.decoder
        found, bound = grounding.survey, None
        if found.unbounded:
            bound = grounding.step_bound(found.fewest_steps)
            grounding.report_bound(bound)
            found = survey(grounding.patterns, self.slots, self.budget, bound)
        self.problem = GapProblem(self.slots, found.candidates, bound)
        self._fewest_steps = found.fewest_steps
        self._patterns = {origin: grounding.patterns[origin] for origin in found.uses}
        self._has_cuts = any(self.shapes[candidate.origin].cuts for candidate in found.candidates)
        self._is_dead_end = False
        if not found.candidates:
            longest = most_words(grounding.shapes.all, self.budget)
            self._is_dead_end = longest is not None and longest <= len(self.slots)
        if task.trace is not None:
            for line in account(grounding.shapes, self.shapes, found):
                task.trace(line)

    def count(self) -> int | None:
        return None if self.problem.candidates else 0

    def sizes(self) -> dict[str, int]:
        candidates = self.problem.candidates
        links = sum(len(ports) for candidate in candidates for ports in candidate.sources)
        return {"candidate_steps": sum(candidate.most for candidate in candidates), "links": links}

    def is_dead_end(self) -> bool:
        return self._is_dead_end

    def encode(self, needs: Needs) -> Encoding:
        """The model knows nothing of cuts."""
        if not self.problem.candidates:
            model = Model()
            model.require(-TRUE)
            words = [dict.fromkeys(slot, -TRUE) for slot in self.slots]
            return Encoding(model, lambda _: Nogood(), is_exact=True, words=words)
        layout = encode_gaps(self.problem, self.budget)
        seen: set[Hashable] = set()

        def check(solution: Solution) -> Iterable[Parse] | Nogood:
            found = checked(layout, self.decoder, solution)
            return found if isinstance(found, Nogood) else unseen(found.parses, seen)

        encoding = Encoding(layout.links.model, check, words=_words(layout) if needs.words else [])
        steps = [(step.used, self.shapes[step.candidate.origin]) for step in layout.links.steps]
        return describe_steps(encoding, steps, needs)

    def encode_to_list(self, needs: Needs) -> Encoding:
        """A cut chooses among all parses, so what a query adds only sifts those that it keeps."""
        encoding = self.encode(needs)
        if self._has_cuts:
            model, kept = encoding.model, []
            for replayed in self._derivations(self.problem, self.budget):
                layout, solution = replayed.derivation.layout, replayed.derivation.solution
                # Models of one problem number their decisions alike.
                decisions = layout.links.model.decisions
                kept.append(model.all_of([each if each in solution.true else -each for each in decisions]))
            model.require(-TRUE, *kept)
        return encoding

    def parses(self, limit: int | None = None) -> Iterator[Parse]:
        def listed(budget: Budget) -> Iterator[Parse]:
            seen: set[Hashable] = set()
            for problem in self._deepening(budget):
                for replayed in self._derivations(problem, budget):
                    yield from unseen(replayed.parses, seen)

        return self.grounding.patiently(listed)

    def _deepening(self, budget: Budget) -> Iterator[GapProblem]:
        """Under a step bound, smaller problems first, so that short derivations do not wait for a large model."""
        spare, most = 0, (self.problem.max_steps or 0) if self.problem.candidates else 0
        # What a cut keeps depends on all the derivations.
        while not self._has_cuts and (bound := self._fewest_steps + spare) < most:
            yield GapProblem(self.slots, survey(self._patterns, self.slots, budget, bound).candidates, bound)
            spare += 1 + spare // 2
        yield self.problem

    def _derivations(self, problem: GapProblem, budget: Budget) -> Iterator[Replayed[Linked]]:
        if not problem.candidates:
            return
        purpose = Purpose.SORTING if not self._has_cuts and _sorts_symbols(problem) else Purpose.LISTING
        search = Derivations(encode_gaps(problem, budget), self.decoder, self.task.solvers, purpose)
        preferences = Preferences(search, self.shapes)
        while (found := search.find()) is not None:
            best = preferences.best(found) if self._has_cuts else found
            search.exclude(best.derivation.solution)
            yield best


def _sorts_symbols(problem: GapProblem) -> bool:
    """Whether a rule such as `c, b --> b, c` may be used many times. CP-SAT then proves the end far sooner."""
    copies: Counter[int] = Counter()
    for candidate in problem.candidates:
        if candidate.most > 1 and len(candidate.pattern.reads) > 1 and not candidate.pattern.zones:
            copies[candidate.origin] += candidate.most
    return problem.max_steps is None and any(count >= _MANY_SWAPS for count in copies.values())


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
