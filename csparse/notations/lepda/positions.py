"""Which arguments of Horn clauses are string positions, and how they chain into spans.

In a clause, the input flows out of the head's left ends and the body's right ends, possibly past some
words (`[word|Rest]`), and into the body's left ends and the head's right ends. Each position variable is
one such link, so knowing one of its two arguments tells what the other is.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from csparse.errors import GrammarError, Location
from csparse.prolog.program import Indicator
from csparse.terms import Struct, Term, Var, split_list, variables
from encoders.budget import Budget


class End(Enum):
    LEFT = "left"
    RIGHT = "right"


Ends = dict[Indicator, dict[int, End]]
Spans = dict[Indicator, tuple[tuple[int, int], ...]]
"""For each predicate, the arguments at the two ends of each of its spans."""


@dataclass(eq=False)
class HornClause:
    literals: list[Term]
    """The head, then the body."""
    location: Location

    def refuse(self, why: str) -> GrammarError:
        return GrammarError(f"this clause is no grammar rule over string positions: {why}", self.location)


class Place(NamedTuple):
    literal: int
    argument: int


class Chain(NamedTuple):
    """One span of a head, from argument `left` to argument `right`."""

    left: int
    right: int
    pieces: list[Term | Place]
    """Words, and the left ends of the body's spans."""


def indicator(literal: Term) -> Indicator:
    return (literal.name, len(literal.args)) if isinstance(literal, Struct) else (str(literal), 0)


def show(predicate: Indicator) -> str:
    return f"{predicate[0]}/{predicate[1]}"


def _arguments(clause: HornClause) -> Iterator[tuple[Place, Indicator, Term]]:
    for index, literal in enumerate(clause.literals):
        for number, argument in enumerate(literal.args if isinstance(literal, Struct) else ()):
            yield Place(index, number), indicator(literal), argument


def _is_source(place: Place, end: End) -> bool:
    return (end is End.LEFT) == (place.literal == 0)


def find_ends(clauses: list[HornClause], start: Indicator, left: int, right: int, budget: Budget) -> Ends:
    """The position arguments that the input reaches from those of the start."""
    ends: Ends = {start: {left: End.LEFT, right: End.RIGHT}}
    mentions: dict[Indicator, list[HornClause]] = defaultdict(list)
    for clause in clauses:
        for literal in clause.literals:
            mentions[indicator(literal)].append(clause)
    defined = {indicator(clause.literals[0]) for clause in clauses}
    todo = dict.fromkeys(reversed(mentions[start]))
    while todo:
        budget.check()
        clause, _ = todo.popitem()
        for links in _links(clause):
            for (place, predicate), (other, neighbour) in (links, links[::-1]):
                end = ends.get(predicate, {}).get(place.argument)
                if end is None or other.argument in ends.get(neighbour, {}):
                    continue
                if neighbour not in defined:
                    raise clause.refuse(f"it passes a position to {show(neighbour)}, which has no clauses")
                opposite = End.RIGHT if _is_source(other, End.LEFT) == _is_source(place, end) else End.LEFT
                ends.setdefault(neighbour, {})[other.argument] = opposite
                todo.update(dict.fromkeys(mentions[neighbour]))
    return ends


def _links(clause: HornClause) -> list[list[tuple[Place, Indicator]]]:
    """The pairs of arguments that end in one variable. `chains` refuses a position with more or fewer."""
    places: dict[Var, list[tuple[Place, Indicator]]] = defaultdict(list)
    for place, predicate, argument in _arguments(clause):
        tail = split_list(argument)[1]
        if isinstance(tail, Var):
            places[tail].append((place, predicate))
    return [pair for pair in places.values() if len(pair) == 2]


class Flow:
    """Where the input goes from each source in one clause. Raises unless every position is one link."""

    def __init__(self, clause: HornClause, ends: Ends) -> None:
        self.clause = clause
        self._ends = ends
        sources: dict[Var, tuple[Place, list[Term]]] = {}
        sinks: dict[Var, Place] = {}
        values: list[Term] = []
        for place, predicate, argument in _arguments(clause):
            end = ends.get(predicate, {}).get(place.argument)
            if end is None:
                values.append(argument)
                continue
            words, tail = split_list(argument)
            values.extend(words)
            where = f"argument {place.argument + 1} of {show(predicate)}"
            if not isinstance(tail, Var):
                raise clause.refuse(f"{where} must be a variable, or words before a variable")
            if tail in (sources if _is_source(place, end) else sinks):
                raise clause.refuse(f"two spans start, or two end, at the position {tail.name}")
            if _is_source(place, end):
                sources[tail] = (place, words)
            elif words:
                raise clause.refuse(f"{where} puts words back into the input")
            else:
                sinks[tail] = place
        for variable in variables(values):
            if variable in sources or variable in sinks:
                raise clause.refuse(
                    f"the position {variable.name} is used in more than two arguments, or as a value"
                )
        for variable in (*sources, *sinks):
            if variable not in sources or variable not in sinks:
                raise clause.refuse(f"nothing connects the position {variable.name} to the others")
        self._next = {place: (words, sinks[variable]) for variable, (place, words) in sources.items()}

    def chains(self, spans: Spans) -> list[Chain]:
        """The spans of the head. Those of the body must be known."""
        head = self._ends.get(indicator(self.clause.literals[0]), {})
        unused = dict(self._next)
        found = []
        for left in sorted(argument for argument, end in head.items() if end is End.LEFT):
            pieces: list[Term | Place] = []
            words, sink = unused.pop(Place(0, left))
            while sink.literal:
                pieces += [*words, sink]
                right = dict(spans[indicator(self.clause.literals[sink.literal])])[sink.argument]
                words, sink = unused.pop(Place(sink.literal, right))
            found.append(Chain(left, sink.argument, [*pieces, *words]))
        for place in unused:
            predicate = show(indicator(self.clause.literals[place.literal]))
            raise self.clause.refuse(f"a span of {predicate} is in no span of the head")
        return found


def find_spans(flows: list[Flow], ends: Ends) -> tuple[Spans, dict[HornClause, list[Chain]]]:
    """Pair the ends, from the words upwards. A clause that can never finish gets no chains."""
    spans: Spans = {}
    chains: dict[HornClause, list[Chain]] = {}
    needs = {flow: {indicator(part) for part in flow.clause.literals[1:]} & ends.keys() for flow in flows}
    users: dict[Indicator, list[Flow]] = defaultdict(list)
    for flow, needed in needs.items():
        for predicate in needed:
            users[predicate].append(flow)
    ready = [flow for flow in flows if not needs[flow]]
    for flow in ready:
        chains[flow.clause] = flow.chains(spans)
        head = indicator(flow.clause.literals[0])
        pairs = tuple((chain.left, chain.right) for chain in chains[flow.clause])
        if head not in spans:
            spans[head] = pairs
            for user in users[head]:
                needs[user].remove(head)
                if not needs[user]:
                    ready.append(user)
        elif spans[head] != pairs:
            raise flow.clause.refuse(f"it pairs the positions of {show(head)} unlike its other clauses")
    return spans, chains
