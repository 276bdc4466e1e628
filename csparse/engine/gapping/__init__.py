"""Parsing with gapping rules."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence

from csparse.engine.decoding.graphs import Decoder, Replayed
from csparse.engine.decoding.graphs.guards import Guards
from csparse.engine.gapping.cuts import Preferences
from csparse.engine.gapping.search import Derivations, refuted
from csparse.engine.problem import UNKNOWN, Encoding, Matches, Needs, Problem, Use
from csparse.engine.task import Task
from csparse.errors import UsageError
from csparse.grammar.core import Category, CoreGrammar
from csparse.ground.gapping.bounds import most_words
from csparse.ground.gapping.candidates import Survey, survey
from csparse.ground.gapping.conditions import Conditions
from csparse.ground.gapping.flattening import Shapes
from csparse.ground.gapping.instances import ground_instances
from csparse.ground.gapping.repeats import warning
from csparse.ground.gapping.sequences import hand_down
from csparse.ground.gapping.shapes import WORD, Shape
from csparse.ground.gapping.tracing import account
from csparse.input.conditions import Condition
from csparse.prolog.goals import Machine
from csparse.trees import Parse
from encoders.backends import Purpose
from encoders.budget import Budget, Enough
from encoders.families.gaps import encode_gaps
from encoders.families.gaps.layout import Layout
from encoders.model import TRUE, Model, Solution
from encoders.problem.rewriting import GapProblem, Pattern
from encoders.search import Nogood

_SPARE_STEPS = 4
"""Where no bound follows, a derivation may take this many steps, and one for each word, beyond the fewest possible."""
_MANY_SWAPS = 16
_PATIENCE_SECONDS = 20
"""How long the search up to that bound may take, unless the user has set a bound or a time limit."""


class Rewriting(Problem):
    def __init__(self, task: Task) -> None:
        super().__init__(task)
        grammar, settings, budget, trace = task.grammar, task.settings, task.budget, task.trace
        self.budget, self.bounds, self.notes = budget, task.bounds, task.notes
        if any(arc.readings != grammar.dialect.readings(arc.word) for arc in task.lattice):
            raise UsageError("gapping rules take words alone, without tags or tokens of a lexer")
        self.slots = slots = [[arc.word for arc in arcs] for arcs in task.lattice.arcs[:-1]]
        self._is_dead_end = False
        self._is_open_ended = False
        conditions = Conditions(grammar.program, budget)
        shapes = Shapes(grammar, conditions, budget)
        if not hand_down(shapes):
            self.bounds.append("the bound on sequences that grow inside a variable")
        instances = ground_instances(shapes, {token for slot in slots for token in slot})
        self.shapes = [shape for shape, _ in instances]
        machine = Machine(grammar.program, budget, settings.max_goal_steps)
        guards = Guards(shapes.all, grammar.dialect, machine)
        self.decoder = Decoder(grammar, self.shapes, conditions, guards, self.bounds, task.decide, trace)
        self.problem = GapProblem(slots, [])
        found = Survey()
        if instances and self.shapes[0].rule is None:
            found = self._survey([pattern for _, pattern in instances], grammar, settings.max_steps)
        self.problem.candidates, self._fewest_steps = found.candidates, found.fewest_steps
        self._patterns = {origin: instances[origin][1] for origin in found.uses}
        self._has_cuts = any(self.shapes[candidate.origin].cuts for candidate in found.candidates)
        if not found.candidates:
            longest = most_words(shapes.all, budget)
            self._is_dead_end = longest is not None and longest <= len(slots)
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
            replayed = self.decoder.replay(layout, solution)
            return refuted(layout, self.decoder, solution) if replayed is None else _unseen(replayed, seen)

        encoding = Encoding(layout.links.model, check, words=_words(layout) if needs.words else [])
        steps = [(step.used, self.shapes[step.candidate.origin]) for step in layout.links.steps]
        encoding.uses = [
            Use(used, shape.rule) for used, shape in steps if shape.rule is not None and shape.rank
        ]
        encoding.matches = {condition: _matches(condition, steps) for condition in needs.conditions}
        return encoding

    def encode_to_list(self, needs: Needs) -> Encoding:
        """A cut chooses among all parses, so what a query adds only sifts those that it keeps."""
        encoding = self.encode(needs)
        if self._has_cuts:
            model, kept = encoding.model, []
            for replayed in self._derivations(self.problem, self.budget):
                _, layout, solution = replayed.derivation
                # Models of one problem number their decisions alike.
                decisions = layout.links.model.decisions
                kept.append(model.all_of([each if each in solution.true else -each for each in decisions]))
            model.require(-TRUE, *kept)
        return encoding

    def parses(self, limit: int | None = None) -> Iterator[Parse]:
        seen: set[Hashable] = set()
        patience = f"the {_PATIENCE_SECONDS} s allowed without --max-steps or --timeout"
        budget = self.budget.share(_PATIENCE_SECONDS if self._is_open_ended else None, patience)
        try:
            for problem in self._deepening(budget):
                for replayed in self._derivations(problem, budget):
                    yield from _unseen(replayed, seen)
        except Enough as stop:
            if str(stop) != patience:
                raise
            self.bounds.append(patience)

    def _deepening(self, budget: Budget) -> Iterator[GapProblem]:
        """Under a step bound, smaller problems first, so that short derivations do not wait for a large model."""
        spare, most = 0, (self.problem.max_steps or 0) if self.problem.candidates else 0
        # What a cut keeps depends on all the derivations.
        while not self._has_cuts and (bound := self._fewest_steps + spare) < most:
            yield GapProblem(self.slots, survey(self._patterns, self.slots, budget, bound).candidates, bound)
            spare += 1 + spare // 2
        yield self.problem

    def _derivations(self, problem: GapProblem, budget: Budget) -> Iterator[Replayed]:
        if not problem.candidates:
            return
        purpose = Purpose.SORTING if not self._has_cuts and _sorts_symbols(problem) else Purpose.LISTING
        search = Derivations(encode_gaps(problem, budget), self.decoder, self.task.solvers, purpose)
        preferences = Preferences(search, self.shapes)
        while (found := search.find()) is not None:
            best = preferences.best(found) if self._has_cuts else found
            search.exclude(best.derivation.solution)
            yield best


def _matches(condition: Condition, steps: Sequence[tuple[int, Shape]]) -> Matches:
    """Spans and values are known only once a derivation is replayed."""
    shown = [(used, shape) for used, shape in steps if not shape.hidden]
    if condition.rules is not None:
        if any(shape.hidden and shape.rule in condition.rules for _, shape in steps):
            return UNKNOWN
        used = [(used, shape) for used, shape in shown if shape.rule in condition.rules]
        if condition.spans is None:
            return Matches([literal for literal, _ in used], [literal for literal, _ in used])
        return Matches([], [literal for literal, shape in used for _ in shape.terms.reads or [None]])
    if condition.name is None or any(shape.erased for _, shape in steps):
        return UNKNOWN
    reads = [
        (literal, symbol) for literal, shape in shown for symbol in shape.terms.reads if symbol.name != WORD
    ]
    named = [literal for literal, symbol in reads if Category(symbol.args[0]).name == condition.name]
    return Matches([] if condition.spans or condition.reads_values else named, named)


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
