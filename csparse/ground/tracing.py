"""An account of a finished chart: what it built, and what it discarded and why."""

from __future__ import annotations

from collections.abc import Callable, Collection, Container, Iterable, Iterator
from typing import TypeAlias

from csparse.grammar.core import Category, Goal, Meta, Word
from csparse.grammar.dialect import Dialect
from csparse.ground.earley.automaton import State
from csparse.ground.earley.chart import Chart
from csparse.ground.earley.unifying import DottedRules, Unifying
from csparse.ground.labels import DottedRule, Instance, Value, first_rule, value_of
from csparse.ground.unifier import Decide
from csparse.terms import Features, Struct, Term, deref, undo, unifiable, unify
from encoders.problem.forest import Node, token_of

Event: TypeAlias = tuple[tuple[int, int], str]


def trace_chart(chart: Chart, kept: Container[Node], decide: Decide, write: Callable[[str], None]) -> None:
    nodes = [node for table in chart.tables.values() for node in table.answers.values()]
    _write([*_built(nodes, kept, chart.automaton.grammar.dialect), *_refused(chart, decide)], write)


def trace_nodes(
    nodes: Collection[Node], kept: Container[Node], dialect: Dialect, write: Callable[[str], None]
) -> None:
    """For a forest whose nodes are built only over spans that could be part of a parse."""
    if not nodes:
        write("built     nothing: no tree covers these words, whatever its values")
    _write(_built(nodes, kept, dialect), write)


def _write(events: Iterable[Event], write: Callable[[str], None]) -> None:
    for _, line in sorted(dict.fromkeys(events), key=lambda event: event[0]):
        write(line)


def _built(nodes: Iterable[Node], kept: Container[Node], dialect: Dialect) -> Iterator[Event]:
    # Nodes that lowering tells apart may look the same. One that is used speaks for them all.
    seen = set()
    for node in sorted(nodes, key=lambda node: node not in kept):
        for rule in dict.fromkeys(how.rule for how, _ in node.edges if isinstance(how, Instance)):
            if shown := dialect.shown(rule, value_of(node).term, value_of(node).features, node.spans):
                spans = ",".join(f"{start}-{end}" for start, end in shown.spans)
                what = f"{spans} {dialect.show_category(shown.term, shown.features)} by {dialect.show_rule(rule)}"
                if what in seen:
                    continue
                seen.add(what)
                line = f"built     {what}" if node in kept else f"discarded {what}: no parse uses it"
                yield (node.spans[-1][1], -node.spans[0][0]), line


def _refused(chart: Chart, decide: Decide) -> Iterator[Event]:
    automaton = chart.automaton
    if not isinstance(automaton, Unifying):
        return
    dialect, offsets = automaton.grammar.dialect, chart.positions.offsets
    for (value, end), node in chart.tables[automaton.root(), 0].answers.items():
        if end == chart.positions.length and value.waiting and not any(automaton.settle(value, decide)):
            cause = "a condition that waited for the whole parse fails"
            yield (offsets[end], 1), f"refused   {_phrase(node, dialect)} as the root: {cause}"
    for table in chart.tables.values():
        for mother, state, call, _ in table.waiting:
            assert isinstance(state, DottedRules)
            for (value, end), node in table.answers.items():
                for dotted, index in state.expecting[call]:
                    chart.budget.check()
                    if not automaton.unifier.take(dotted, index, value, end == table.start):
                        line = _refusal(_phrase(node, dialect), dotted, index, value, dialect)
                        yield (offsets[end], -offsets[mother.start]), line
        states: list[tuple[State | None, int]] = [(table.call.state, table.start), *table.items]
        for own, position in states:
            for readings, end, leaf in chart.positions.arcs[position] if isinstance(own, DottedRules) else ():
                for dotted, index in own.word_takers(readings):  # type: ignore[union-attr]
                    if not automaton.unifier.take_word(dotted, index, readings):
                        word = f"{offsets[position]}-{offsets[end]} {token_of(leaf).word!r}"
                        line = _refusal(word, dotted, index, Value(readings[0]), dialect)
                        yield (offsets[end], -offsets[table.start]), line


def _refusal(daughter: str, dotted: DottedRule, index: int, value: Value, dialect: Dialect) -> str:
    cause = _why(dotted, index, value, dialect)
    return f"refused   {daughter} in {dialect.show_rule(dotted.plan.rule)}: {cause}"


def _phrase(node: Node, dialect: Dialect) -> str:
    value = value_of(node)
    shown = dialect.shown(first_rule(node), value.term, value.features, node.spans) or value
    return f"{node.spans[0][0]}-{node.spans[0][1]} {dialect.show_category(shown.term, shown.features)}"


def _why(dotted: DottedRule, index: int, value: Value, dialect: Dialect) -> str:
    part = dotted.plan.parts[index]
    assert isinstance(part, Category | Meta | Word)
    pairs = [] if isinstance(part, Meta) else [(part.term, value.term)]
    if not isinstance(part, Word) and part.features is not None and value.features is not None:
        pairs.append((part.features, value.features))
    with dotted.bound() as trail:
        for wanted, offered in pairs:
            mark = len(trail)
            if not unify(wanted, offered, trail):
                undo(trail, mark)
                path, wanted, offered = _clash(wanted, offered)
                feature = ".".join(path) or "it"
                return f"{feature} is {dialect.show_value(offered)}, but must be {dialect.show_value(wanted)}"
        goals = [*dotted.waiting, *value.waiting]
        for following in dotted.plan.parts[index + 1 :]:
            if not isinstance(following, Goal):
                break
            goals.append(following.term)
        shown = [text for text in map(dialect.show_value, goals) if "$" not in text]
        return (
            f"the goals {', '.join(shown)} fail"
            if shown
            else "a condition of this rule, or one from below, fails"
        )


def _clash(wanted: Term, offered: Term) -> tuple[list[str], Term, Term]:
    """The path to the innermost values that do not unify."""
    path: list[str] = []
    seen = set()
    while (id(wanted := deref(wanted)), id(offered := deref(offered))) not in seen:
        seen.add((id(wanted), id(offered)))
        inner: list[tuple[str, Term, Term]] = []
        if isinstance(wanted, Features) and isinstance(offered, Features):
            inner = [
                (name, item, offered.items[name])
                for name, item in wanted.items.items()
                if name in offered.items
            ]
        elif isinstance(wanted, Struct) and isinstance(offered, Struct) and not path:
            inner = [
                (f"arg{n}", *pair) for n, pair in enumerate(zip(wanted.args, offered.args, strict=False), 1)
            ]
        for name, mine, theirs in inner:
            if not unifiable(mine, theirs):
                path.append(name)
                wanted, offered = mine, theirs
                break
    return path, wanted, offered
