"""Unification with values left out, and the proof that leaving them out changes nothing.

Where the restrictor hides a value, the chart has an *eigenvariable*: one that stands for a term which it does not know.
If a step fails with the variable, it fails for every term. If it succeeds and leaves each eigenvariable unbound and
apart from the others, it succeeds for every term. Otherwise the value has been *tested*, which is recorded.

Each eigenvariable has an entry `'$hidden'(Variable, Origin, Inside, Goal)`. `Inside` has the chart's variables that
occur in the hidden term, for the occurs check. `Goal` computes the term, if that was put off until decoding.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import combinations

from csparse.ground.labels import Instance
from csparse.ground.restrictor import Path, Position, Restrictor, steps_into
from csparse.ground.suspension import split_by_reach
from csparse.prolog import operands
from csparse.prolog.functions import STANDARD, Function, Sort, sort_of
from csparse.prolog.goals.analysis import is_order_dependent, reachable_goals
from csparse.prolog.goals.calls import arguments_of, indicator_of
from csparse.prolog.program import Indicator, Program
from csparse.terms import NIL, Constant, Features, Struct, Term, Var, deref, most_general, open_parts

HIDDEN = "$hidden"


@dataclass(frozen=True, slots=True)
class _Origin(Constant):
    paths: frozenset[Path]
    sort: Sort


def _variable(entry: Struct) -> Term:
    return deref(entry.args[0])


def _origin(entry: Struct) -> _Origin:
    origin = entry.args[1]
    assert isinstance(origin, _Origin)
    return origin


def _inside(entries: Iterable[Struct]) -> list[Term]:
    return [entry.args[2] for entry in entries]


def _entry(variable: Term, origin: _Origin, inside: Iterable[Term], goal: Term = NIL) -> Struct:
    return Struct(HIDDEN, (variable, origin, Struct(HIDDEN, tuple(inside)), goal))


def _reached(entries: Sequence[Struct], terms: Iterable[Term]) -> list[Struct]:
    """The entries of the eigenvariables in some terms."""
    parts = set(open_parts(terms))
    return [entry for entry in entries if _variable(entry) in parts]


def _sorts(entries: Sequence[Struct]) -> dict[Var, Sort]:
    return {each: _origin(entry).sort for entry in entries if isinstance(each := _variable(entry), Var)}


def entries_in(holder: Term | None) -> list[Struct]:
    """The entries of a `Member`."""
    return [] if holder is None else [each for each in arguments_of(holder) if isinstance(each, Struct)]


def put_off_goals(entries: Iterable[Struct]) -> list[Term]:
    return [entry.args[3] for entry in entries if entry.args[3] != NIL]


def still_hidden(entries: Iterable[Struct], terms: Iterable[Term]) -> tuple[Struct, ...]:
    """Entries for the eigenvariables in some terms, with nothing but where they come from."""
    bare = (entry for entry in _reached(list(entries), terms) if isinstance(_variable(entry), Var))
    return tuple(_entry(_variable(entry), _origin(entry), ()) for entry in bare)


def paths_in(entries: Sequence[Struct], terms: Iterable[Term]) -> set[Path]:
    """Where the eigenvariables in some terms come from."""
    return {path for entry in _reached(entries, terms) for path in _origin(entry).paths}


class Hiding:
    """For one grounding. If `tested` is empty at its end, the forest has exactly the parses."""

    def __init__(self, restrictor: Restrictor, program: Program) -> None:
        self.restrictor = restrictor
        self.tested: set[Path] = set()
        self._program = program
        self._ways_down = {path[:length] for path in restrictor.hidden for length in range(len(path))}
        self._monotonic: dict[Indicator | None, bool] = {}

    def test(self, entries: Sequence[Struct], terms: Iterable[Term]) -> None:
        """Record that something looks at these terms."""
        self.tested |= paths_in(entries, terms)

    def _blame(self, entries: Iterable[Struct]) -> None:
        for entry in entries:
            self.tested |= _origin(entry).paths

    def untouched(self, entries: Sequence[Struct]) -> list[Struct]:
        """The entries whose variables still stand for any term. The others have been tested."""
        kept: dict[Term, Struct] = {}
        for entry in entries:
            variable = _variable(entry)
            if not isinstance(variable, Var):
                self._blame([entry])
            elif kept.setdefault(variable, entry) is not entry:
                self._blame([entry, kept[variable]])
        holders = {
            each: open_parts(_inside([entry])) for each, entry in kept.items() if arguments_of(entry.args[2])
        }
        if holders:
            try:
                TopologicalSorter[Term](holders).prepare()
            except CycleError:
                self._blame(kept.values())
        return list(kept.values())

    def runnable(self, goals: list[Term], entries: list[Struct]) -> list[Term]:
        """Without the goals that are put off, and those that could tell an eigenvariable from its term."""
        parts = self._without_computed(
            [part for goal in goals for part in operands(deref(goal), ",")], entries
        )
        reached, apart = split_by_reach(parts, [_variable(entry) for entry in entries])
        if all(map(self._is_monotonic, reached)):
            return parts
        self.test(entries, reached)
        return apart

    def _is_monotonic(self, goal: Term) -> bool:
        """Whether it can only lose solutions as its variables are bound."""
        goal = deref(goal)
        indicator = indicator_of(goal)
        if indicator not in self._monotonic:
            program, general = self._program, most_general(goal)
            called = {indicator_of(each) for each, _ in reachable_goals([(general, None)], program)}
            is_opaque = not called.isdisjoint(program.primitives.keys() - program.functions.keys())
            self._monotonic[indicator] = not is_opaque and not is_order_dependent(general, program)
        return self._monotonic[indicator]

    def put_off(self, waiting: Sequence[Term], entries: list[Struct]) -> list[Term]:
        """The goals that go on waiting."""
        left = self._without_computed(list(waiting), entries)
        reached, apart = split_by_reach(left, [_variable(entry) for entry in entries])
        self.test(entries, reached)
        return apart

    def _without_computed(self, goals: list[Term], entries: list[Struct]) -> list[Term]:
        """A goal that computes a value from hidden ones becomes a new entry."""
        while computed := next(filter(None, (self._computed(goal, entries) for goal in goals)), None):
            entries.append(computed)
            goals = [goal for goal in goals if goal is not computed.args[3]]
        return goals

    def _computed(self, goal: Term, entries: Sequence[Struct]) -> Struct | None:
        function = self._function(indicator_of(deref(goal)))
        inputs = _reached(entries, [goal]) if function else []
        if function is None or not inputs:
            return None
        sorts = _sorts(entries)
        arguments = arguments_of(deref(goal))
        found = function(arguments, sorts)
        if found is None:
            return None
        result = deref(found[0])
        inside = open_parts([*(each for each in arguments if each is not found[0]), *_inside(inputs)])
        if not isinstance(result, Var) or result in sorts or result in inside:
            return None
        origin = _Origin(frozenset().union(*(_origin(entry).paths for entry in inputs)), found[1])
        return _entry(result, origin, [part for part in inside if part not in sorts], goal)

    def _function(self, indicator: Indicator | None) -> Function | None:
        if indicator is None or indicator in self._program.clauses:
            return None
        return self._program.functions.get(indicator) or STANDARD.get(indicator)

    def needed(self, entries: Sequence[Struct], terms: Sequence[Term]) -> list[Struct]:
        """The entries that still matter to a rule which keeps these terms."""
        return _reached(entries, [*terms, *put_off_goals(entries)])

    def restrict(self, head: list[Term], waiting: Sequence[Term], entries: Sequence[Struct]) -> list[Struct]:
        """Hide parts of a private copy of a rule's head, in place. Gives the entries for what is left."""
        busy = set(open_parts(waiting))
        sorts = _sorts(entries)
        made: list[tuple[Var, Path, Term]] = []

        def hide(term: Term, path: Path) -> Term:
            # Inherited values and those that a goal still waits for must stay within reach.
            if isinstance(term, Var) and term not in sorts:
                return term
            if busy and not busy.isdisjoint(open_parts([term])):
                return term
            made.append((Var(), path, term))
            return made[-1][0]

        head[:] = [self._rebuilt(term, (), hide) for term in head]
        shown = open_parts([*head, *waiting])
        visible = [part for part in shown if part not in sorts]

        def visible_in(terms: list[Term]) -> list[Term]:
            parts = set(open_parts([*terms, *_inside(_reached(entries, terms))]))
            return [part for part in visible if part in parts and isinstance(part, Var)]

        found = {
            _variable(entry): _entry(_variable(entry), _origin(entry), visible_in(_inside([entry])))
            for entry in _reached(entries, head)
        }
        for variable, path, term in made:
            found[variable] = _entry(
                variable, _Origin(frozenset([path]), sort_of(term, sorts)), visible_in([term])
            )
        # The order of a feature set's items depends on how it was unified, and must not keep equal values apart.
        return sorted((found[part] for part in shown if part in found), key=_rank)

    def _rebuilt(self, term: Term, path: Path, hide: Callable[[Term, Path], Term]) -> Term:
        term = deref(term)
        if path in self.restrictor.hidden:
            return hide(term, path)
        if path not in self._ways_down:
            return term
        parts: dict[Position, Term] = {
            step: self._rebuilt(part, (*path, step), hide) for step, part in steps_into(term).items()
        }
        if isinstance(term, Features):
            term.items.update((str(name), part) for name, part in parts.items())
        elif isinstance(term, Struct):
            return Struct(term.name, tuple(parts.values()))
        return term

    def compare(self, instances: Sequence[Instance]) -> None:
        """Rules that become identical are one parse. If only hidden values could tell, those are tested."""
        for first, second in combinations(instances, 2):
            if first.identity() == second.identity():
                continue
            (shape, mine, own), (other_shape, theirs, others) = first.filled_in(), second.filled_in()
            entries = [entry for entry in (*own, *others) if isinstance(entry, Struct)]
            if entries and shape == other_shape and _may_coincide(mine, theirs, {*map(_variable, entries)}):
                self._blame(entries)


def _rank(entry: Struct) -> list[str]:
    return sorted(map(repr, _origin(entry).paths))


def _may_coincide(mine: Sequence[Term], theirs: Sequence[Term], unknown: set[Term]) -> bool:
    """Whether some terms for the unknown variables could make two rows the same."""
    todo = list(zip(mine, theirs, strict=True))
    seen = set()
    while todo:
        left, right = map(deref, todo.pop())
        if left in unknown or right in unknown or (id(left), id(right)) in seen:
            continue
        seen.add((id(left), id(right)))
        if not isinstance(left, Var | Struct | Features):
            if left != right:
                return False
            continue
        parts, others = steps_into(left), steps_into(right)
        if type(left) is not type(right) or parts.keys() != others.keys():
            return False
        todo += [(part, others[step]) for step, part in parts.items()]
    return True
