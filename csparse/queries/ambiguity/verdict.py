"""The order in which proofs and searches are tried, and the verdict that they come to."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from dataclasses import replace

from csparse.engine.unknown.forks import SolutionSearch
from csparse.engine.unknown.phrases import Causes, FormSearch, SentenceSearch
from csparse.engine.unknown.words import first_parses, longest_sentence
from csparse.grammar.analysis.backbone import backbone
from csparse.grammar.analysis.cancelling import shared_phrase
from csparse.grammar.analysis.determinism import Determinism
from csparse.grammar.analysis.lalr import TooMuchWork, Work
from csparse.grammar.analysis.rule_sentences import rule_sentences
from csparse.grammar.analysis.source_rules import as_written, filter_of
from csparse.grammar.analysis.trial_words import trial_words
from csparse.grammar.analysis.word_classes import distinct_words
from csparse.grammar.core import CoreGrammar
from csparse.queries.ambiguity import proofs
from csparse.queries.ambiguity.witnesses import witnesses
from csparse.queries.caveats import repeat_note, sample_note, undefined_note
from csparse.queries.reports import AmbiguityReport, SettledAmbiguity, Witness
from csparse.queries.searching import Ending, Progress, allowance
from csparse.settings import Settings
from csparse.wording import plural
from encoders.budget import Budget, Enough, TooLarge

EMPTY_LANGUAGE = "the language being empty"
DEFAULT_SECONDS = 20
DEFAULT_LENGTH = 12
DEFAULT_CONTEXT_FREE_LENGTH = 40
_SECONDS_TO_SHORTEN = 0.5
_SECONDS_FOR_SETTLED = 3
_SECONDS_FOR_RULES = 8
_SECONDS_PER_WORD = 2e-4
_MOST_SETTLED = 40
_SMALL_MODEL = 20_000
_SMALL_GRAMMAR = 1_000
_SHORT = 8
_PARSES_COMPARED = 16
_WORDS_PAST_THE_LAST_CAUSE = 6


def find_ambiguity(
    grammar: CoreGrammar,
    settings: Settings,
    budget: Budget,
    *,
    max_length: int | None = None,
    all_causes: bool = False,
    limit: int | None = None,
    thorough: bool = False,
    progress: Progress | None = None,
    on_witness: Callable[[Witness], None] | None = None,
) -> AmbiguityReport:
    """Without `max_length` the search ends by itself, after a default length or amount of work.

    `limit` is the number of causes that is enough. A `thorough` search goes on where new causes have stopped coming.
    """
    ending = Ending()
    search = _Search(grammar, settings, budget, max_length, limit or (None if all_causes else 1), progress)
    search.is_thorough, search.on_witness = thorough, on_witness
    with ending.watch(bounded=max_length is not None):
        search.run()
    report = search.report(ending)
    if filter_of(grammar) and report.complete and not thorough:
        report = _with_settled(report, search, None if all_causes else _MOST_SETTLED)
    return report


def _with_settled(report: AmbiguityReport, filtered: _Search, most: int | None) -> AmbiguityReport:
    """Look for ambiguities of the grammar without its precedence declarations, and see what they make of each."""
    settings, grammar, ending = filtered.settings, filtered.grammar, Ending()
    search = _Search(as_written(grammar), settings, filtered.budget, None, most, None)
    settled = []
    with ending.watch(bounded=False):
        search.allowance.end_after_work(_SECONDS_FOR_SETTLED if most else DEFAULT_SECONDS)
        with suppress(Enough):
            search.search_forms()
        for witness in search.found.values():
            parsed = first_parses(grammar, witness.sentence, 2, settings, filtered.budget)
            if len(parsed.parses) < 2 and parsed.cycle is None:
                settled.append(SettledAmbiguity(witness, next(iter(parsed.parses), None)))
    settled.sort(key=lambda each: [rule.location.offset for rule in each.witness.rules if rule.location])
    notes = (
        ["the declarations may settle more; --all lists them"] if search.has_enough or ending.reason else []
    )
    return replace(
        report, settled=tuple(settled), notes=(*report.notes, *notes), interrupted=ending.interrupted
    )


class _Search:
    def __init__(
        self,
        grammar: CoreGrammar,
        settings: Settings,
        budget: Budget,
        max_length: int | None,
        wanted: int | None,
        progress: Progress | None,
    ) -> None:
        """`wanted` is the number of causes after which to stop."""
        self.grammar, self.settings, self.budget = grammar, settings, budget
        self.max_length, self.wanted = max_length, wanted
        self.progress = progress or (lambda message: None)
        self.allowance = allowance(budget, max_length, DEFAULT_SECONDS)
        self.backbone = backbone(grammar)
        self.determinism = Determinism(self.backbone.reduced, self.allowance)
        self.longest = longest_sentence(grammar, self.backbone)
        self.searched = -1
        self.bound: str | None = None
        self.proof: str | None = None
        self.found: dict[Hashable, Witness] = {}
        self.too_long: Witness | None = None
        self.is_thorough = False
        self.on_witness: Callable[[Witness], None] | None = None

    @property
    def is_empty(self) -> bool:
        return not self.backbone.reduced.productions and self.longest is not None

    @property
    def has_enough(self) -> bool:
        return self.wanted is not None and len(self.found) >= self.wanted

    @property
    def has_run_dry(self) -> bool:
        """A search for all causes that has no bound ends where longer sentences stop bringing new ones."""
        lengths = [len(witness.sentence) for witness in self.found.values()]
        is_open = self.max_length is None and bool(lengths) and not self.is_thorough
        return is_open and self.searched >= max(lengths) + _WORDS_PAST_THE_LAST_CAUSE

    def report(self, ending: Ending) -> AmbiguityReport:
        found = sorted(self.found.values(), key=lambda witness: len(witness.sentence))[: self.wanted]
        if not found and self.longest is not None and self.searched >= self.longest:
            self.proof = self.proof or "exhaustive search of a finite language"
        reason = None if self.proof or self.has_enough else ending.reason or self.bound
        notes = [] if self.proof or found else sample_note([self.grammar])
        if not found:
            notes += undefined_note([self.grammar]) + repeat_note(self.grammar)
        if self.is_empty:
            notes.append("the grammar has no sentence at all; `csparse check` says why")
        if self.too_long and not found:
            notes.append(f"a sentence of {plural(len(self.too_long.sentence), 'word')} is ambiguous")
        if found and not self.has_enough and self.searched >= 0:
            notes.append(f"causes were sought in all sentences of up to {plural(self.searched, 'word')}")
        return AmbiguityReport(
            "ambiguous" if found else "unambiguous" if self.proof else "none-up-to",
            searched=self.searched if self.searched >= 0 else None,
            proof=self.proof,
            witnesses=tuple(found),
            shortest=bool(found) and self.searched >= len(found[0].sentence) - 1,
            reason=reason,
            interrupted=ending.interrupted,
            notes=tuple(notes),
            separator=self.grammar.dialect.separator,
        )

    def run(self) -> None:
        declarations = filter_of(self.grammar)
        if self.is_empty:
            self.proof = EMPTY_LANGUAGE
        elif declarations and not declarations.conflicts_left:
            self.proof = "LALR(1) with the precedence declarations"
        elif self.grammar.is_context_free and proofs.backbone_decides(self.grammar, self.backbone):
            self.search_context_free()
        else:
            self.search_solutions()

    def last_length(self, default: int) -> int:
        wanted = default if self.max_length is None else self.max_length
        if self.longest is None:
            return wanted
        return self.longest if self.max_length is None else min(wanted, self.longest)

    def tokens(self) -> list[str]:
        """Rules that differ only in a word are different causes, so a search for all needs all the words."""
        tokens = trial_words(self.grammar)
        if self.wanted != 1 and self.grammar.is_context_free:
            return tokens
        return distinct_words(tokens, [self.grammar])

    def confirm(self, candidates: Iterable[list[str]]) -> bool:
        """Parse each candidate and keep what is new. True if that went through all of them."""
        for sentence in candidates:
            parsed = first_parses(self.grammar, sentence, _PARSES_COMPARED, self.settings, self.allowance)
            self.bound = self.bound or parsed.bound
            for cause, witness in witnesses(sentence, parsed, self.grammar.program):
                if self.max_length is not None and len(sentence) > self.max_length:
                    self.too_long = witness
                    return False
                if cause not in self.found and self.on_witness:
                    self.on_witness(witness)
                if cause not in self.found or len(sentence) < len(self.found[cause].sentence):
                    self.found[cause] = witness
                    if self.has_enough:
                        return False
        return True

    def search_length(self, search: SentenceSearch | SolutionSearch, length: int) -> bool:
        self.progress(f"searching sentences of {plural(length, 'word')}")
        finished = self.confirm(search.candidates(length))
        if isinstance(search, SolutionSearch):
            self.bound = self.bound or search.bound
        if finished and self.bound is None:
            self.searched = length
        return finished

    def search_solutions(self) -> None:
        if proofs.backbone_decides(self.grammar, self.backbone):
            method = proofs.by_determinism(self.determinism)
            if method := method or proofs.by_approximation(self.determinism, self.allowance):
                self.proof = f"{method}, on the context-free backbone"
                return
        search = SolutionSearch(self.grammar, self.tokens(), self.settings, self.allowance)
        for length in range(self.last_length(DEFAULT_LENGTH) + 1):
            if not self.search_length(search, length) or self.has_run_dry:
                return

    def causes(self) -> Causes:
        cfg, tokens = self.backbone.reduced, set(self.tokens())
        return Causes(
            cfg, [terminal for terminal in range(1, cfg.terminals) if cfg.names[terminal] in tokens]
        )

    def search_forms(self) -> None:
        """Short phrases only, aimed at conflicts. It promises nothing about what it does not find."""
        if self.determinism.automaton is not None:
            forms = FormSearch(self.causes(), self.determinism.automaton, self.settings, self.allowance)
            for size in range(_SHORT * 3 // 2):
                if not self.confirm(forms.candidates(size)):
                    return

    def search_context_free(self) -> None:
        # Rules lowered from operators suit LR best as the reader wrote them. A filter changes the trees, though.
        written = self.grammar if filter_of(self.grammar) else as_written(self.grammar)
        determinism = self.determinism
        if written is not self.grammar:
            determinism = Determinism(backbone(written).reduced, self.allowance)
        if len(determinism.cfg.productions) <= _SMALL_GRAMMAR and self.proves(
            proofs.by_determinism(determinism)
        ):
            return
        if self.is_thorough:
            self.try_each_rule()
        last, causes = self.last_length(DEFAULT_CONTEXT_FREE_LENGTH), self.causes()
        sentences = SentenceSearch(causes, self.settings, self.allowance)
        while self.searched < min(last, _SHORT) and sentences.model.size < _SMALL_MODEL:
            if not self.search_length(sentences, self.searched + 1):
                return
        if not self.found and self.proves(proofs.by_determinism(determinism)):
            return
        automaton = self.determinism.automaton
        forms = automaton and FormSearch(causes, automaton, self.settings, self.allowance)
        size = lead = 0.0
        approximated = False
        while not self.has_enough:
            if not approximated and not self.found and (size > _SHORT or not forms or self.searched >= last):
                self.progress("looking for a proof")
                approximated = True
                if not self.too_long and self.proves(proofs.by_approximation(determinism, self.allowance)):
                    return
            if self.searched >= last or (self.has_run_dry and (size > _SHORT or not forms)):
                self.guess_longer()
                return
            # The two searches get equal work, once the short forms are done.
            started = self.allowance.work
            if forms and (size <= _SHORT or lead <= 0):
                self.progress(f"searching phrases of {plural(int(size), 'symbol')}")
                try:
                    goes_on = self.confirm(forms.candidates(int(size))) and size < last
                except TooLarge:
                    goes_on = False
                forms, size, lead = forms if goes_on else None, size + 1, lead + self.allowance.work - started
            elif self.search_length(sentences, self.searched + 1):
                lead -= self.allowance.work - started
            else:
                return
        self.shorten(sentences)

    def try_each_rule(self) -> None:
        """Where old causes keep the solver at short lengths, a new rule's own sentence is the likeliest witness."""
        self.progress("trying a sentence for each rule")
        end = self.allowance.work + _SECONDS_FOR_RULES
        for sentence in rule_sentences(self.backbone.reduced):
            if self.allowance.work > end:
                return
            if self.max_length is None or len(sentence) <= self.max_length:
                self.allowance.spend(_SECONDS_PER_WORD * (len(sentence) + 1))
                self.confirm([sentence])

    def guess_longer(self) -> None:
        """A search that has run through its default lengths has time left for a witness beyond them."""
        if self.max_length is None and not self.found:
            self.progress("looking for a longer sentence")
            with suppress(TooMuchWork):
                sentence = shared_phrase(self.backbone.reduced, Work(self.allowance))
                self.confirm([] if sentence is None else [sentence])

    def proves(self, method: str | None) -> bool:
        self.proof = method
        return method is not None

    def shorten(self, sentences: SentenceSearch) -> None:
        """A witness from the aimed search may not be the shortest, so the exact one gets a little more time."""
        self.allowance.end_after_work(_SECONDS_TO_SHORTEN)
        for length in range(self.searched + 1, min(len(witness.sentence) for witness in self.found.values())):
            if not self.search_length(sentences, length):
                return
