"""Where two parses of one sentence part."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import combinations, groupby
from typing import NamedTuple

from csparse.engine.loops import once_round
from csparse.engine.unknown.words import Parsed
from csparse.grammar.analysis.graphs import reach
from csparse.grammar.analysis.splitting import goals_with_choices
from csparse.grammar.core import GappingRule, Rule
from csparse.prolog.program import Program
from csparse.queries.reports import CitedRule, Witness
from csparse.trees import Graph, Leaf, Parse, Span, Step


class _Side(NamedTuple):
    """What one parse does where the two part."""

    category: str
    spans: tuple[Span, ...]
    rule: Rule | GappingRule | None
    text: str
    difference: str

    @property
    def cited(self) -> CitedRule:
        return CitedRule(self.text, self.rule.location if self.rule else None)


def witnesses(
    sentence: Sequence[str], parsed: Parsed, program: Program
) -> Iterator[tuple[Hashable, Witness]]:
    """A cause and a witness for each two parses, smallest phrase first. A cause is a pair of written rules."""
    looping = [] if parsed.cycle is None else once_round(parsed.session)
    pairs = [*combinations(parsed.parses, 2), *combinations(looping, 2)]
    found = [(_parting(*pair, sentence, program), pair) for pair in pairs]
    for sides, pair in sorted(found, key=lambda each: _width(each[0][0].spans)):
        if _number(sides[0].rule) > _number(sides[1].rule):
            sides, pair = sides[::-1], pair[::-1]
        rules, differences = tuple(side.cited for side in sides), tuple(side.difference for side in sides)
        if rules[0] != rules[1] or differences[0] == differences[1]:
            differences = ()
        category, spans = sides[0][:2]
        witness = Witness(tuple(sentence), pair, category, spans, rules, parsed.cycle, differences)
        yield frozenset(rules), witness
    if parsed.cycle is not None and parsed.parses and len(looping) < 2:
        yield parsed.cycle, _repeated(sentence, parsed.parses[0], parsed.cycle)


def _repeated(sentence: Sequence[str], parse: Parse, cycle: str) -> Witness:
    """The cycle shows categories with their features, which in a parse may have gained more."""
    nodes = sorted(parse.nodes(), key=lambda node: _width(node.spans))
    labels = cycle.split(" -> ")
    exact = (node for node in nodes if node.label in labels)
    alike = (node for node in nodes if any(label.startswith(node.name) for label in labels))
    side = _side(next(exact, None) or next(alike, parse), "")
    return Witness(tuple(sentence), (parse,), side.category, side.spans, (side.cited,), cycle)


def _side(node: Parse, difference: str) -> _Side:
    return _Side(node.name, node.spans, node.core_rule, node.rule or node.name, difference)


def _width(spans: Iterable[Span]) -> int:
    return sum(end - start for start, end in spans)


def _number(rule: Rule | GappingRule | None) -> int:
    return rule.number if rule else 0


def _step(node: Parse) -> Hashable:
    daughters = [child if isinstance(child, Leaf) else (child.name, child.spans) for child in node.children]
    return _number(node.core_rule), node.rule, *daughters


def _parting(first: Parse, second: Parse, sentence: Sequence[str], program: Program) -> list[_Side]:
    """The smallest phrase of both with different top steps, or else the smallest with different values."""
    steps, values = [], []
    pairs = [(first, second)]
    for one, other in pairs:
        if _step(one) != _step(other):
            steps.append((one, other))
            continue
        if one.label != other.label:
            values.append((one, other))
        for mine, theirs in zip(one.children, other.children, strict=True):
            if isinstance(mine, Parse) and isinstance(theirs, Parse) and mine is not theirs:
                pairs.append((mine, theirs))
    if steps:
        nodes = min(reversed(steps), key=lambda pair: _width(pair[0].spans))
        return [_side(node, _division(node, sentence)) for node in nodes]
    if in_graphs := _graph_parting(first, second):
        return in_graphs
    # Values spread through a tree, so look first where they can have been chosen.
    chosen = [
        pair for pair in values if pair[0].core_rules() != pair[1].core_rules() or _chooses(pair[0], program)
    ]
    nodes = min(reversed(chosen or values or pairs[:1]), key=lambda pair: _width(pair[0].spans))
    return [_side(node, node.label) for node in nodes]


def _chooses(node: Parse, program: Program) -> bool:
    return any(True for rule in node.core_rules() for _ in goals_with_choices(rule, program))


def _division(node: Parse, sentence: Sequence[str]) -> str:
    separator = node.dialect.separator

    def shown(daughter: Parse | Leaf) -> str:
        if isinstance(daughter, Leaf):
            return daughter.word
        words = " ... ".join(separator.join(sentence[start:end]) for start, end in daughter.spans)
        return f"{daughter.name}⟨{words}⟩"

    return " ".join(map(shown, node.children))


def _graph_parting(first: Parse, second: Parse) -> list[_Side]:
    """Two gapping derivations may have one tree. They part at the first step of each that the other lacks."""
    if first.graph is None or second.graph is None:
        return []
    numbers: dict[Hashable, int] = {}
    mine, theirs = _named_steps(first.graph, numbers), _named_steps(second.graph, numbers)
    sides = []
    for parse, graph, own, others in (
        (first, first.graph, mine, theirs),
        (second, second.graph, theirs, mine),
    ):
        step = next((step for name, step in own.items() if name not in others), None)
        if step is None:
            return []
        sides.append(_step_side(parse, graph, step))
    return sides


def _named_steps(graph: Graph, numbers: dict[Hashable, int]) -> dict[int, Step]:
    """Steps of two graphs get one number if they rewrite the same symbols by one rule, with words in one place."""
    names: dict[int, tuple[int, int]] = {}
    named = {}
    for step in graph.steps:
        places = [graph.occurrences[index].position for index in step.produced]
        name = numbers.setdefault((step.rule, *map(names.get, step.consumed), *places), len(numbers))
        names.update({index: (name, place) for place, index in enumerate(step.produced)})
        named[name] = step
    return named


def _step_side(parse: Parse, graph: Graph, step: Step) -> _Side:
    rewritten = {index: later.produced for later in graph.steps for index in later.consumed}
    below = (graph.occurrences[n].position for n in reach(step.produced, lambda n: rewritten.get(n, ())))
    positions = sorted(position for position in below if position is not None)
    runs = [[p for _, p in run] for _, run in groupby(enumerate(positions), lambda each: each[1] - each[0])]
    rule = next((node.core_rule for node in parse.nodes() if node.rule == step.rule), None)
    labels = [graph.occurrences[index].label for index in step.consumed]
    symbols = " ".join(f"{label}.{index}" for label, index in zip(labels, step.consumed, strict=True))
    spans = tuple((run[0], run[-1] + 1) for run in runs)
    return _Side(
        labels[0] if labels else parse.name, spans, rule, step.rule, f"rewrites {symbols or 'nothing'}"
    )
