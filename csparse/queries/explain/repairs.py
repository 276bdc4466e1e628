"""The fewest word edits that make a sentence parse.

Candidates with one edit come first, then those with two, and so on. A new word is a hole that may be any word,
and grounding says which words fit. Edits are made from left to right, and the next one must lie within the
words that the parser got through, since no edit after them can help.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from difflib import SequenceMatcher
from functools import cache, cached_property, partial
from typing import NamedTuple

from csparse.engine.unknown.sentences import WordSearch
from csparse.engine.unknown.words import first_parses
from csparse.grammar.analysis.word_classes import word_classes
from csparse.grammar.vocabulary import lexicon, near_matches, vocabulary
from csparse.interpreter import building
from csparse.queries.explain.inquiry import Inquiry, attempt
from csparse.queries.explain.results import Edit, Repair, Repairs
from csparse.queries.explain.words import other_forms

_ENOUGH = 3
_FIRST_SHARE = 0.7
"""Of the effort that is left, what one number of edits gets before more edits are tried."""
_AFTER_A_FIND = 0.5
"""Seconds for further repairs, once there is one."""


class _Candidate(NamedTuple):
    edits: tuple[Edit, ...]
    """A hole is an insertion or a replacement without a word."""
    reach: int = 0
    """The last position at which one more edit can help."""


def find_repairs(
    inquiry: Inquiry, most_edits: int, suspect: Collection[int], unknown: Sequence[int]
) -> Repairs:
    """The words at `unknown` are certain to need an edit, and those at `suspect` are likely to."""
    with building():
        return _Search(inquiry, suspect, unknown).run(most_edits)


class _Search:
    def __init__(self, inquiry: Inquiry, suspect: Collection[int], unknown: Sequence[int]) -> None:
        self.inquiry, self.grammar, self.tokens = inquiry, inquiry.grammar, inquiry.tokens
        self.suspect, self.unknown = suspect, unknown
        self.words = vocabulary(self.grammar)
        self.found: dict[tuple[str, ...], Repair] = {}
        self.is_exhaustive = not lexicon(self.grammar).is_open
        self.near = cache(self._near)
        self.forms = cache(partial(other_forms, self.grammar))

    @cached_property
    def classes(self) -> dict[str, list[str]]:
        return word_classes(self.words, [self.grammar])

    def run(self, most_edits: int) -> Repairs:
        whole = self.inquiry
        ruled_out, searched = max(len(self.unknown) - 1, 0), 0
        parents = [_Candidate((), len(self.tokens))]
        with attempt():
            parents = [_Candidate((), self.reach(())[0])]
        while searched < most_edits and parents and not self.found and whole.effort.left:
            searched += 1
            is_last = searched == most_edits
            self.inquiry = whole if is_last else whole.share(_FIRST_SHARE)
            parents = self.extend(parents, most_edits)
            if self.is_exhaustive and not self.found:
                ruled_out = max(ruled_out, searched)
        ranked = sorted(self.found.values(), key=lambda repair: sum(map(self.distance, repair.edits)))
        return Repairs(tuple(ranked[:_ENOUGH]), ruled_out, searched)

    def extend(self, parents: list[_Candidate], most_edits: int) -> list[_Candidate]:
        """Try one more edit on each. Gives those that failed, the ones that got furthest first."""
        failed: list[_Candidate] = []
        rounds = ((parent, is_near) for is_near in (True, False) for parent in parents)
        for edits in (edits for each in rounds for edits in self.children(*each, most_edits)):
            had_none = not self.found
            with attempt() as outcome:
                got_to, may_parse = self.reach(edits)
                if may_parse:
                    self.fill(edits)
                if edits[-1].word is None:
                    failed.append(_Candidate(edits, got_to))
            self.is_exhaustive &= outcome.finished
            if self.found and had_none:
                self.inquiry = self.inquiry.share(0.5, most=_AFTER_A_FIND)
            if len(self.found) >= _ENOUGH or not self.inquiry.effort.left:
                self.is_exhaustive = False
                break
        return sorted(failed, key=lambda candidate: -candidate.reach)

    def children(self, parent: _Candidate, is_near: bool, most_edits: int) -> Iterator[tuple[Edit, ...]]:
        """The next edits that are near where the parser got stuck, or the others. Every first edit counts as near.

        Likely and cheap edits come before holes, which take far longer to ground.
        """
        tokens, last = self.tokens, parent.edits[-1] if parent.edits else None
        first = 0 if last is None else last.position + {"insert": 0, "swap": 2}.get(last.action, 1)
        unknown = [position for position in self.unknown if position >= first]
        end = min([parent.reach, *unknown])
        positions = sorted(range(first, end + 1), key=lambda at: (at not in self.suspect, -at))
        positions = [
            at for at in positions if is_near == (last is None or at in self.suspect or end - at < 2)
        ]
        if len(parent.edits) + len(unknown) >= most_edits:
            positions = [at for at in positions if at in unknown]
        words = [at for at in positions if at < len(tokens)]
        spellings = [Edit("replace", at, word) for at in words for word in self.near(tokens[at])]
        edits = [Edit("replace", at) for at in words if at in unknown]
        edits += [
            Edit("swap", at)
            for at in words
            if at + 1 < len(tokens) and tokens[at] != tokens[at + 1] and not {at, at + 1} & {*unknown}
        ]
        edits += [Edit("delete", at) for at in words]
        forms = [Edit("replace", at, w) for at in words if at in self.suspect for w in self.forms(tokens[at])]
        edits = list(dict.fromkeys([*spellings, *forms, *edits]))
        edits.sort(key=lambda edit: edit.position not in self.suspect)
        for at in positions:
            edits += [Edit("replace", at)] * (at in words and at not in unknown) + [Edit("insert", at)]
        return ((*parent.edits, edit) for edit in edits)

    def _near(self, token: str) -> list[str]:
        return near_matches(token, (word for word in self.words if word != token))

    def apply(self, edits: Sequence[Edit]) -> list[tuple[str | None, int]]:
        """The edited words, each with the position in the sentence that it stands for. A hole is None."""
        words: list[tuple[str | None, int]] = [(token, at) for at, token in enumerate(self.tokens)]
        for action, at, word in reversed(edits):
            if action == "swap":
                words[at : at + 2] = (words[at + 1][0], at), (words[at][0], at + 1)
            else:
                words[at : at + (action != "insert")] = [] if action == "delete" else [(word, at)]
        return words

    def reach(self, edits: Sequence[Edit]) -> tuple[int, bool]:
        """The position in the sentence that the parser gets to, and whether it may find a parse."""
        words = self.apply(edits)
        chart = self.inquiry.chart([list(self.classes) if word is None else [word] for word, _ in words])
        if chart is not None:
            chart.release()
        if chart is None or chart.bounds or not self.grammar.is_declarative:
            return len(self.tokens), True
        if chart.is_dead_end:
            return words[chart.reach][1], False
        root = next(iter(chart.tables.values()))
        return len(self.tokens), any(end == len(words) for _, end in root.answers)

    def fill(self, edits: tuple[Edit, ...]) -> bool:
        """Give the holes words, and keep the result if it parses."""
        inquiry, words = self.inquiry, [word for word, _ in self.apply(edits)]
        if None not in words:
            tokens = tuple(map(str, words))
            if tokens not in self.found and tokens != self.tokens:
                parsed = first_parses(self.grammar, tokens, 1, inquiry.settings, inquiry.effort)
                self.is_exhaustive &= parsed.bound is None
                if parsed.parses:
                    self.found[tokens] = Repair(tokens, edits)
            return tokens in self.found
        index = next(n for n, e in enumerate(edits) if e.word is None and e.action in ("insert", "replace"))
        options = sorted(
            (edits[index]._replace(word=word) for word in self.fitting(words)), key=self.distance
        )
        return any(self.fill((*edits[:index], option, *edits[index + 1 :])) for option in options)

    def fitting(self, words: list[str | None]) -> list[str]:
        """Words that may stand in the first hole. Under a cut or a negation, some may turn out not to."""
        inquiry, hole, bounds = self.inquiry, words.index(None), list[str]()
        slots = [self.classes if word is None else {word: [word]} for word in words]
        search = WordSearch(self.grammar, slots, inquiry.settings, inquiry.effort, bounds)
        fitting = search.words_at(hole)
        self.is_exhaustive &= not bounds
        return sorted({word for each in fitting for word in self.classes[each]})

    def distance(self, edit: Edit) -> float:
        """How far an edit departs from what was typed. Of new words, plain and short ones are the likeliest."""
        if edit.word is None:
            return 0.45 if edit.action == "swap" else 0.6
        oddness = 0.05 * (not edit.word.isalpha()) + min(len(edit.word), 20) / 1000
        if edit.action == "insert":
            return 0.6 + oddness
        return (
            1 - SequenceMatcher(None, self.tokens[edit.position].lower(), edit.word.lower()).ratio() + oddness
        )
