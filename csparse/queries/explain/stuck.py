"""The first word that no rule can take, and what was expected in its place."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from csparse.grammar.analysis.word_classes import word_classes
from csparse.grammar.vocabulary import lexicon, vocabulary
from csparse.ground.earley.chart import Chart
from csparse.input.lattice import Lattice
from csparse.queries.explain.inquiry import Inquiry, attempt, listing
from csparse.queries.explain.results import Cause
from encoders.problem.forest import Token

_MOST_LISTED = 6


def stuck(inquiry: Inquiry, chart: Chart | None) -> Cause | None:
    """None under gapping rules, where words need not be taken from left to right."""
    if chart is not None:
        position, words, may_end = obstacle(inquiry, chart)
        return _cause(inquiry, position, _expected_symbols(inquiry, chart, position), words, may_end)
    if inquiry.grammar.has_several_spans and not inquiry.grammar.gapping_rules:
        with attempt():
            return _among_several_spans(inquiry)
    return None


def obstacle(inquiry: Inquiry, chart: Chart) -> tuple[int, list[str], bool]:
    """How far the parser got, the words that could come next, and whether the sentence could end there."""
    position = chart.reach
    root = next(iter(chart.tables.values()))
    may_end = any(end == position for _, end in root.answers)
    return position, _expected_words(inquiry, partial(_taken, inquiry.share(0.5), position)), may_end


def _cause(inquiry: Inquiry, position: int, expected: list[str], words: list[str], may_end: bool) -> Cause:
    before, word = inquiry.quote([(0, position)]), inquiry.quote([(position, position + 1)])
    quoted = [f"“{each}”" for each in words]
    if lexicon(inquiry.grammar).is_open and len(quoted) > _MOST_LISTED:
        # The words that were tried are only a sample.
        quoted[_MOST_LISTED - 1 :] = ["others"]
    names = listing([name for name in expected if name not in words], "or", _MOST_LISTED)
    sample = listing(quoted, "or", _MOST_LISTED)
    if word:
        message = f"{word} cannot come after {before}." if position else f"No sentence begins with {word}."
    elif before and not (names or sample):
        start = inquiry.name(inquiry.grammar.start.name)
        return Cause("structure", f"Each word fits some rule, but together they make no {start}.")
    else:
        message = f"The sentence is unfinished after {before}." if before else "The sentence is empty."
    if names or sample:
        message += f" Expected there: {names or sample}."
    if names and sample:
        message += f" The next word could be {sample}."
    if word and position and may_end:
        message += " The sentence could end there."
    return Cause("stuck", message, ((position, position + bool(word)),))


def _expected_symbols(inquiry: Inquiry, chart: Chart, position: int) -> list[str]:
    """What the rules under way wait for: categories, the most wanted first, and then words. None if only words."""
    grammar, offsets = inquiry.grammar, chart.positions.offsets
    waiting: Counter[str] = Counter()
    words: set[str] = set()
    for table in chart.tables.values():
        for state, end in table.items if offsets[table.start] < position else ():
            if offsets[end] == position:
                waiting.update(state.calls.keys())
                words.update(f"“{grammar.dialect.spell(word)}”" for word in state.words() or ())
    keys = sorted(waiting, key=lambda key: (-waiting[key], key))
    rules = [grammar.rules_by_key[key][0] for key in keys if key in grammar.rules_by_key]
    names = [inquiry.name(rule.head.name) for rule in rules if not rule.hidden and rule.head.name[:1] != "$"]
    return [*dict.fromkeys(names), *sorted(words)] if names else []


def _expected_words(inquiry: Inquiry, fitting: Callable[[list[str]], Iterable[str]]) -> list[str]:
    """Words of different classes come first, as they are a more telling sample than the first in the alphabet."""
    with attempt():
        classes = word_classes(vocabulary(inquiry.grammar), [inquiry.grammar])
        members = [classes[each] for each in fitting(list(classes))]
        ranked = [(rank, not word.isalpha(), word) for words in members for rank, word in enumerate(words)]
        return [word for *_, word in sorted(ranked)]
    return []


def _taken(inquiry: Inquiry, position: int, words: list[str]) -> set[str]:
    """Those of the words that a rule takes at a position."""
    chart = inquiry.chart([*inquiry.slots[:position], words], in_full=inquiry.is_short)
    assert chart is not None
    nodes = [node for table in chart.tables.values() for node in table.items.values()]
    last = [d for node in nodes if node.spans[0][1] > position for _, below in node.edges for d in below]
    return {d.label.word for d in last if isinstance(d.label, Token) and d.label.position == position}


def _among_several_spans(inquiry: Inquiry) -> Cause:
    from csparse.ground.mcfg import is_dead_end

    grammar, tokens = inquiry.grammar, inquiry.tokens

    def parses(words: tuple[str, ...]) -> bool:
        return replace(inquiry, tokens=words, given=None).session(grammar).has_parse()

    def may_begin(words: tuple[str, ...]) -> bool:
        return not is_dead_end(grammar, Lattice.of_words(words, grammar.dialect), inquiry.effort) or parses(
            words
        )

    position = bisect_left(range(len(tokens)), True, key=lambda at: not may_begin(tokens[: at + 1]))
    before = tokens[:position]
    may_end = parses(before)
    words = _expected_words(inquiry, lambda every: [word for word in every if may_begin((*before, word))])
    return _cause(inquiry, position, [], words, may_end)
