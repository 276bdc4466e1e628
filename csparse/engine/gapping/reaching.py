"""The problem whose solutions are paths through the sentential forms."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from functools import cache

from csparse.engine.decoding.graphs.guards import has_guard
from csparse.engine.decoding.graphs.walking import walk
from csparse.engine.gapping.grounding import Grounding
from csparse.engine.gapping.steps import describe_steps, unseen
from csparse.engine.problem import Encoding, Needs, Problem
from csparse.ground.gapping.bounds import longest_form
from csparse.ground.gapping.forms.alphabet import Alphabet
from csparse.ground.gapping.forms.cuts import explore_with_cuts
from csparse.ground.gapping.forms.reachability import explore
from csparse.ground.gapping.forms.rewriter import Rewriter
from csparse.ground.gapping.forms.sleep_sets import Paths, canonical_paths
from csparse.ground.gapping.shapes import WORD, Shape
from csparse.ground.gapping.tracing import account
from csparse.trees import Parse
from encoders.budget import Budget, TooLarge
from encoders.families.gaps.paths import PathModel, encode_paths
from encoders.model import TRUE, Solution
from encoders.search import Nogood, Search

WORK = 1_000_000
"""How many symbols a search of the forms may handle, which takes about a quarter of a second."""
_MORE_WORK = 20
"""So many times more where only this search can give a complete answer, and is sure to end."""
_MOST_DOUBTFUL_PATHS = 500
"""Paths may fail in the replay, or be one graph twice. Links say more, if they need no bound on steps."""


def by_reachability(grounding: Grounding) -> Reachable | None:
    """None if the model of links suits the grammar better, or the forms are too many."""
    task = grounding.task
    if task.words_are_unknown or not grounding.instances or any(map(has_guard, grounding.shapes.all)):
        return None
    alphabet = Alphabet(grounding.shapes)
    if _reads_words(grounding):
        with suppress(TooLarge):
            if found := _search_unsurveyed(grounding, Rewriter(alphabet, grounding.origins, task.budget)):
                return found
    if _rewrites_again(grounding):
        shapes = [grounding.origins[origin] for origin in grounding.patterns]
        with suppress(TooLarge):
            return _search(grounding, Rewriter(alphabet, shapes, task.budget))
    return None


def _reads_words(grounding: Grounding) -> bool:
    """Then a symbol may have many fates, and the survey of them takes longer than most searches of the forms."""
    return any(symbol.name == WORD for shape in grounding.origins for symbol in shape.terms.reads)


def _rewrites_again(grounding: Grounding) -> bool:
    """Whether some steps that read several symbols are not told apart by the words that they leave in the input."""
    for candidate in grounding.survey.candidates:
        shape = grounding.origins[candidate.origin]
        reads = shape.terms.reads
        if shape.dominators or any(symbol.name == WORD for symbol in reads):
            return True
        if candidate.most > 1 and len(reads) > 1 and not shape.terms.gaps:
            return True
    return bool(grounding.survey.unbounded)


def _search_unsurveyed(grounding: Grounding, rewriter: Rewriter) -> Reachable | None:
    """None unless the forms are few and settle everything."""
    longest = longest_form(grounding.instances, grounding.slots, grounding.task.budget)
    if longest is None:
        return None
    rewriter.allow(WORK)
    if any(shape.cuts for shape in rewriter.shapes):
        graph = explore_with_cuts(rewriter, grounding.readings, longest)
    else:
        graph = explore(rewriter, grounding.readings, longest, None)
    if graph is None or graph.has_cycle():
        return None
    paths = canonical_paths(graph, rewriter, None)
    return None if _are_doubtful(paths, rewriter) else Reachable(grounding, rewriter, paths)


def _search(grounding: Grounding, rewriter: Rewriter) -> Reachable | None:
    task, is_bounded = grounding.task, not grounding.survey.unbounded
    words = grounding.readings
    longest = longest_form(list(grounding.patterns.values()), grounding.slots, task.budget)
    work = WORK
    if not is_bounded and longest is not None and task.settings.max_steps is None:
        work *= _MORE_WORK
    rewriter.allow(work)
    if any(shape.cuts for shape in rewriter.shapes):
        kept = explore_with_cuts(rewriter, words, longest)
        return None if kept is None else Reachable(grounding, rewriter, canonical_paths(kept, rewriter, None))
    bound = None
    try:
        graph = explore(rewriter, words, longest, None)
        if graph.has_cycle():
            bound = grounding.step_bound(graph.fewest_steps)
    except TooLarge:
        if is_bounded:
            raise
        bound = grounding.step_bound(grounding.survey.fewest_steps)
        rewriter.allow(WORK)
        graph = explore(rewriter, words, longest, bound)
    if is_bounded and bound is not None:
        return None
    rewriter.allow(work)
    paths = canonical_paths(graph, rewriter, bound)
    if is_bounded and _are_doubtful(paths, rewriter):
        return None
    if bound is not None:
        grounding.report_bound(bound)
    return Reachable(grounding, rewriter, paths)


def _are_doubtful(paths: Paths, rewriter: Rewriter) -> bool:
    are_many = paths.problem.count_paths() > _MOST_DOUBTFUL_PATHS
    return are_many and any(_is_doubtful(shape, rewriter) for shape in rewriter.shapes)


def _is_doubtful(shape: Shape, rewriter: Rewriter) -> bool:
    return shape not in rewriter.in_place or shape.has_variables or bool(shape.terms.goals or shape.groups)


class Reachable(Problem):
    def __init__(self, grounding: Grounding, rewriter: Rewriter, paths: Paths) -> None:
        super().__init__(grounding.task)
        self._grounding = grounding
        self._root = rewriter.root
        self._paths = paths
        self._label = cache(grounding.shapes.label)
        if (trace := self.task.trace) is not None:
            for line in account(grounding.shapes, grounding.origins, grounding.survey):
                trace(line)
            trace(f"reached   {self.sizes()['forms']:,} sentential forms that lead to the input")

    def count(self) -> int | None:
        return None if self._paths.actions else 0

    def sizes(self) -> dict[str, int]:
        actions = self._paths.actions
        steps = sum(not isinstance(action, int) for own in actions for action in own)
        return {"candidate_steps": steps, "forms": len(actions)}

    def encode(self, needs: Needs) -> Encoding:
        encoded = encode_paths(self._paths.problem, self.task.budget)
        steps = [
            (literal, action.shape)
            for literals, actions in zip(encoded.edges, self._paths.actions, strict=True)
            for literal, action in zip(literals, actions, strict=True)
            if not isinstance(action, int)
        ]
        encoding = self._decodable(encoded)
        encoding.words = [dict.fromkeys(slot, TRUE) for slot in self._grounding.slots]
        return describe_steps(encoding, steps, needs)

    def parses(self, limit: int | None = None) -> Iterator[Parse]:
        """Under a bound on steps, short derivations first."""

        def listed(budget: Budget) -> Iterator[Parse]:
            encoded = encode_paths(self._paths.problem, budget)
            search = Search(encoded.model, self._decodable(encoded).check, self.task.solvers, budget)
            for end in encoded.ends.values():
                for parses in search.each([end] if len(encoded.ends) > 1 else []):
                    yield from parses

        return self._grounding.patiently(listed)

    def _decodable(self, encoded: PathModel) -> Encoding:
        words = [word for (word,) in self._grounding.slots]
        seen: set[Hashable] = set()

        def check(solution: Solution) -> Iterable[Parse] | Nogood:
            actions = [self._paths.actions[vertex][edge] for vertex, edge in encoded.path(solution)]
            derivation = walk(self._root, actions, words, self._label)
            replayed = self._grounding.decoder.replay(derivation, self.task.budget)
            return Nogood() if replayed is None else unseen(replayed.parses, seen)

        return Encoding(encoded.model, check)
