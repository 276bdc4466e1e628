"""The order in which two grammars are compared: by their rules, by sentences aimed at those that differ, by length."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, repeat, zip_longest
from typing import Literal

from csparse.engine.unknown.words import first_parses
from csparse.errors import Source, UsageError
from csparse.grammar.analysis.backbone import backbone
from csparse.grammar.analysis.inclusion import Tree
from csparse.grammar.analysis.source_rules import as_written
from csparse.grammar.analysis.undefined import listed, undefined
from csparse.grammar.core import CoreGrammar
from csparse.input.lexer import Text
from csparse.queries.caveats import omission_notes, sample_note, undefined_note
from csparse.queries.compare import DEFAULT_LENGTH, LengthSearch, difference, shared_tokens
from csparse.queries.reports import Comparison, Question
from csparse.queries.searching import Ending, Progress, allowance
from csparse.queries.texts import text_of
from csparse.queries.versions import Version, alignments, candidates, strays
from csparse.settings import Settings
from csparse.wording import plural
from encoders.budget import Budget, Enough

DEFAULT_SECONDS = 10
_SECONDS_TO_AIM = 3
_SECONDS_TO_SHORTEN = 1
_TEXTS_PER_TOKEN = 4
_NO_WITNESS = {"equivalent": "same-up-to", "subset": "subset-up-to", "intersect": "disjoint-up-to"}
_Side = Literal["first", "second"]


def compare(
    first: CoreGrammar,
    second: CoreGrammar,
    settings: Settings,
    budget: Budget,
    *,
    max_length: int | None = None,
    question: Question = "equivalent",
    trees: bool = False,
    is_same_text: bool = False,
    progress: Progress | None = None,
) -> Comparison:
    if question not in _NO_WITNESS:
        raise UsageError(f"the question is one of {', '.join(_NO_WITNESS)}, not {question}")
    if trees and question == "intersect":
        raise UsageError("give either --trees or --intersect, not both")
    if first.dialect.characters != second.dialect.characters:
        raise UsageError("one grammar reads characters and the other words; give --chars to compare them")
    start = Comparison(question, _NO_WITNESS[question], None, trees=trees, separator=first.dialect.separator)  # type: ignore[arg-type]
    comparing, ending = _Comparing(first, second, start, settings, budget, max_length), Ending()
    if is_same_text and question != "intersect":
        return replace(
            comparing.proved("the grammars having the same text"), notes=tuple(undefined_note([first]))
        )
    with ending.watch(bounded=max_length is not None):
        comparing.run(progress or (lambda message: None))
    return comparing.report(ending)


class _Comparing:
    def __init__(
        self,
        first: CoreGrammar,
        second: CoreGrammar,
        start: Comparison,
        settings: Settings,
        budget: Budget,
        max_length: int | None,
    ) -> None:
        self.grammars: dict[_Side, CoreGrammar] = {"first": first, "second": second}
        self.start, self.settings, self.budget, self.max_length = start, settings, budget, max_length
        self.sides: list[tuple[_Side, _Side]] = [("first", "second"), ("second", "first")]
        if start.question == "subset":
            del self.sides[1]
        self.answer: Comparison | None = None
        """A proof, or a witness that may not be a shortest one."""
        self.search: LengthSearch | None = None
        self.differing: dict[str, None] = {}
        self.notes: list[str] = []
        self.tried: set[tuple[str, ...]] = set()

    def proved(self, method: str) -> Comparison:
        if self.start.question == "subset":
            method = method.replace("the rules being the same", "its rules being among the other's")
        length = DEFAULT_LENGTH if self.max_length is None else self.max_length
        return replace(self.start, length=length, exhaustive=True, proof=method)

    def run(self, progress: Progress) -> None:
        first, second = self.grammars.values()
        tokens = shared_tokens(first, second)
        if self.start.question != "intersect":
            progress("comparing the rules")
            self.answer = self.by_rules(tokens)
        last = self.max_length
        if self.answer is None or self.answer.proof:
            self.answer = self.by_lexers() or self.answer
        if self.answer is not None and last is not None and len(self.answer.sentence or ()) > last:
            self.notes.append(f"a sentence of {plural(self.answer.length or 0, 'word')} tells them apart")
            self.answer = None
        if self.answer is not None and (self.answer.proof or self.answer.text is not None):
            return
        quota = allowance(self.budget, self.max_length, DEFAULT_SECONDS)
        if self.answer is not None:
            last = len(self.answer.sentence or ()) - 1
            quota.end_after_work(_SECONDS_TO_SHORTEN)
        self.search = LengthSearch(first, second, tokens, self.start, self.settings, quota)
        self.search.run(last, progress)

    def by_rules(self, tokens: Sequence[str]) -> Comparison | None:
        one, other = (Version.of(grammar, tokens) for grammar in self.grammars.values())
        if (
            one is None
            or other is None
            or (self.start.trees and not (one.has_plain_trees and other.has_plain_trees))
        ):
            return None
        versions: dict[_Side, Version] = {"first": one, "second": other}
        for alignment in alignments(one, other, trees=self.start.trees):
            found = {a: strays(versions[a], versions[b], alignment, self.budget) for a, b in self.sides}
            if all(each == [] for each in found.values()):
                return self.proved(alignment.proof)
            if not self.differing:
                names = (
                    versions[side].name(tree.symbol) for side, each in found.items() for tree in each or ()
                )
                self.differing = dict.fromkeys(names)
            if witness := self.aimed(versions, found):
                return witness
        return None

    def aimed(
        self, versions: dict[_Side, Version], found: dict[_Side, list[Tree] | None]
    ) -> Comparison | None:
        quota = self.budget.quota(_SECONDS_TO_AIM)
        series = [
            zip(repeat(sides), candidates(versions[sides[0]], found[sides[0]] or ())) for sides in self.sides
        ]
        best: Comparison | None = None
        with suppress(Enough):
            for (side, other), sentence in filter(None, chain.from_iterable(zip_longest(*series))):
                quota.check()
                if (side, *sentence) in self.tried or (best and len(sentence) >= (best.length or 0)):
                    continue
                self.tried.add((side, *sentence))
                best = self.confirmed(sentence, side, other, quota) or best
        return best

    def confirmed(self, sentence: list[str], side: _Side, other: _Side, budget: Budget) -> Comparison | None:
        parses = difference(
            self.grammars[side], self.grammars[other], sentence, self.start.trees, self.settings, budget
        )
        return parses and self.start.with_witness(sentence, side, *parses)

    def by_lexers(self) -> Comparison | None:
        """A few texts for each token, in its shortest sentence, are given to the other grammar's lexer."""
        if any(grammar.dialect.lexer is None for grammar in self.grammars.values()):
            return None
        self.notes.append("the two lexers were compared only on a few texts for each token")
        quota = self.budget.quota(_SECONDS_TO_AIM)
        with suppress(Enough):
            for seed in range(_TEXTS_PER_TOKEN):
                for side, other in self.sides:
                    for sentence in _one_for_each_word(self.grammars[side]):
                        text = text_of(self.grammars[side], sentence, seed)
                        if text is not None and self.refuses(self.grammars[other], text, sentence, quota):
                            for parse in first_parses(
                                self.grammars[side], sentence, 1, self.settings, quota
                            ).parses:
                                self.notes.pop()
                                return replace(self.start.with_witness(sentence, side, parse), text=text)
        return None

    def refuses(self, grammar: CoreGrammar, text: str, sentence: list[str], budget: Budget) -> bool:
        assert grammar.dialect.lexer is not None
        read: Text = grammar.dialect.lexer.lattice(Source("", text), budget)
        if read.fault is not None:
            return True
        if not read.has_one_path or any(len(arc.readings) != 1 for arc in read):
            return False
        tokens = [grammar.dialect.spell(arc.readings[0]) for arc in read]
        return tokens != sentence and not first_parses(grammar, tokens, 1, self.settings, budget).parses

    def report(self, ending: Ending) -> Comparison:
        grammars, search = list(self.grammars.values()), self.search
        result, bound = (search.result, search.bound) if search else (self.start, None)
        if result.sentence is not None:
            notes = [f"a shorter witness may be hidden by {bound}"] if bound else []
            return self.with_text(replace(result, shortest=not bound, notes=tuple(notes)))
        if self.answer is not None and self.answer.sentence is not None:
            is_shortest = (-1 if result.length is None else result.length) >= len(self.answer.sentence) - 1
            return self.with_text(replace(self.answer, shortest=is_shortest, interrupted=ending.interrupted))
        result = self.answer or result
        if result.exhaustive and not result.proof:
            result = replace(result, proof="exhaustive search of a finite language")
        notes = [*sample_note(grammars), *undefined_note(grammars), *self.notes]
        notes += omission_notes(grammars, sentences_only=not result.trees)
        if self.differing and not result.proof:
            notes.append(f"the rules for {listed(list(self.differing))} differ, so a longer sentence may too")
        reason = ending.reason or bound
        for grammar in grammars:
            if undefined(grammar) and not backbone(grammar).reduced.productions:
                reason = reason or f"the lack of rules for {listed(list(undefined(grammar)))}"
                result = replace(result, proof=None, exhaustive=False)
        return replace(result, reason=reason, interrupted=ending.interrupted, notes=tuple(notes))

    def with_text(self, found: Comparison) -> Comparison:
        grammar = self.grammars["second" if found.accepted_by == "second" else "first"]
        return replace(found, text=found.text or text_of(grammar, found.sentence or ()))


def _one_for_each_word(grammar: CoreGrammar) -> Iterator[list[str]]:
    cfg = backbone(as_written(grammar)).reduced
    for terminal in range(1, cfg.terminals):
        if terminal in cfg.contexts:
            before, after = cfg.around(terminal)
            if sentence := cfg.words_of([*before, terminal, *after]):
                yield sentence
