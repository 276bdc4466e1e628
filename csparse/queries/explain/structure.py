"""When the structure itself fails: the largest phrases that can be found."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from csparse.grammar.core import Category, CoreGrammar, Rule, Word
from csparse.ground.earley.chart import Chart
from csparse.ground.labels import Instance, value_of
from csparse.queries.explain.inquiry import Inquiry, attempt, listing
from csparse.queries.explain.results import Cause, Phrase
from csparse.terms import deref, most_general
from csparse.trees import Span
from encoders.problem.forest import Node

_MOST_LISTED = 6


def phrases_found(inquiry: Inquiry, chart: Chart | None) -> dict[Span, list[str]]:
    """The categories over each span, lowest first. If a search from every word is too much, those of the chart."""
    nodes = answers(chart)
    if inquiry.is_short:
        with attempt():
            anywhere = replace(inquiry, grammar=any_phrase(inquiry, phrase_starts(inquiry)))
            if anywhere.grammar.has_several_spans:
                forest = anywhere.session(anywhere.grammar).forest
                nodes = nodes if forest is None else forest.nodes
            else:
                nodes = answers(anywhere.chart(inquiry.slots, in_full=True))
    found: dict[Span, dict[str, None]] = {}
    dialect = inquiry.grammar.dialect
    for node in nodes:
        for rule in dict.fromkeys(how.rule for how, _ in node.edges if isinstance(how, Instance)):
            if rule.head.name.startswith("$"):
                continue
            shown = dialect.shown(rule, value_of(node).term, value_of(node).features, node.spans)
            if shown and len(node.spans) == 1 and node.spans[0][0] < node.spans[0][1]:
                found.setdefault(node.spans[0], {})[inquiry.name(Category(shown.term).name)] = None
    return {span: list(names) for span, names in found.items()}


def answers(chart: Chart | None) -> Iterable[Node]:
    return [node for table in chart.tables.values() for node in table.answers.values()] if chart else []


def phrase_starts(inquiry: Inquiry) -> list[Category]:
    """Each category that a phrase in one piece may have."""
    starts = []
    for rules in inquiry.lattice.added_to(inquiry.grammar).rules_by_key.values():
        first = next((rule for rule in rules if not rule.hidden), None)
        if first is not None and len(first.layout or [()]) == 1:
            starts.append(Category(most_general(deref(first.head.term))))
    return starts


def any_phrase(inquiry: Inquiry, starts: Iterable[Category]) -> CoreGrammar:
    """The grammar of one such phrase among other words. Gapping rules are left out, as they build no phrases."""
    grammar, top, skip = inquiry.grammar, Category("$anywhere"), Category("$words")
    words = map(Word, dict.fromkeys(arc.readings[0] for arc in inquiry.lattice if arc.readings))
    rules = [Rule(skip, (), hidden=True), *(Rule(skip, (skip, word), hidden=True) for word in words)]
    # A chart keeps its phrases without a parse, and so the goals that they leave waiting need no answer.
    after = skip if grammar.has_several_spans else Category("$nothing")
    rules += [Rule(top, (skip, start, after), hidden=True) for start in starts]
    return replace(grammar, rules=[*grammar.rules, *rules], start=top, gapping_rules=[])


def fewest_phrases(found: dict[Span, list[str]], tokens: Sequence[str]) -> tuple[Phrase, ...]:
    length = len(tokens)
    ending: dict[int, list[Phrase]] = {}
    for span, names in sorted(found.items()):
        # A category that is named after its word says nothing.
        telling = [name for name in names if (name,) != tuple(tokens[span[0] : span[1]])]
        ending.setdefault(span[1], []).append(Phrase((telling or names)[0], span))
    best: list[tuple[int, Phrase | None]] = [(0, None)]
    for end in range(1, length + 1):
        options = [*ending.get(end, [])[::-1], Phrase(None, (end - 1, end))]
        last = min(options, key=lambda phrase: best[phrase.span[0]][0])
        best.append((best[last.span[0]][0] + 1, last))
    row = []
    while (phrase := best[length][1]) is not None:
        row.append(phrase)
        length = phrase.span[0]
    return tuple(row[::-1])


def wrong_start(inquiry: Inquiry, found: dict[Span, list[str]]) -> Cause | None:
    whole = (0, len(inquiry.tokens))
    start = inquiry.name(inquiry.grammar.start.name)
    names = found.get(whole, [])
    if not names or start in names:
        return None
    covers = f"{listing(names, 'and', _MOST_LISTED)} cover{'s' * (len(names) == 1)} the input"
    return Cause("start", f"{covers}, but the start is {start}; --start chooses another.", (whole,))
