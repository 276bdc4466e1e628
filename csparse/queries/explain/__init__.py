"""Why a sentence has no parse, or how its parses differ."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from csparse.errors import UsageError
from csparse.grammar.core import CoreGrammar
from csparse.grammar.vocabulary import has_free_gap, lexicon
from csparse.input.lattice import Lattice
from csparse.input.lexer import Text
from csparse.input.plain_words import as_plain_words
from csparse.queries.explain.ambiguous import MOST_LISTED, choices_between, selectors
from csparse.queries.explain.chart import inquiry_into
from csparse.queries.explain.clashes import faults
from csparse.queries.explain.inquiry import Inquiry, attempt, effort_of
from csparse.queries.explain.nearest import Nearest, NearestSearch
from csparse.queries.explain.relaxing import Relaxations
from csparse.queries.explain.repairs import find_repairs
from csparse.queries.explain.restrictions import restrictions
from csparse.queries.explain.results import Cause, Explanation
from csparse.queries.explain.rule_use import why_not_applied
from csparse.queries.explain.structure import fewest_phrases, phrases_found, wrong_start
from csparse.queries.explain.stuck import stuck
from csparse.queries.explain.unmet import unmet
from csparse.queries.explain.words import unknown_positions, unknown_words
from csparse.queries.parsing import Result
from csparse.queries.requests import Request, answer
from csparse.queries.searching import Ending
from csparse.settings import Settings
from csparse.trees import Parse, Span
from encoders.budget import Budget

_BRIEF_EFFORT = 1.0
_MOST_OTHERS = 2
_LONGEST = 1e5


def explain(
    grammar: CoreGrammar,
    sentence: str | Sequence[str] | Lattice,
    request: Request,
    settings: Settings,
    budget: Budget,
    max_edits: int,
    effort: float,
) -> Explanation:
    """`effort` is the processor time for causes and repairs, in seconds, after the sentence is parsed."""
    if max_edits < 0:
        raise UsageError(f"the number of edits must not be negative, but is {max_edits}")
    _check_effort(effort)
    result = answer(grammar, sentence, request, settings, budget)
    draft, ending = _Draft(result, grammar), Ending()
    with ending.watch(bounded=True):
        effort = min(effort, _LONGEST)
        draft.count(effort_of(budget, effort))
        propagating = replace(settings, presolve="auto" if _has_many_values(result, settings) else "full")
        given = sentence if isinstance(sentence, Lattice) else None
        inquiry = Inquiry(grammar, tuple(result.tokens), propagating, effort_of(budget, effort), given)
        if result.cycle is None and draft.explanation.count > 1:
            draft.choose(inquiry)
        elif isinstance(given, Text) and result.syntax_error and not _is_like_words(inquiry):
            draft.reject_text(inquiry, max_edits, given)
        elif draft.explanation.verdict == "rejected" and given is not None and not isinstance(given, Text):
            inquiry = _along_one_path(inquiry, given)
            if not given.has_one_path:
                draft.note("the input has several paths; causes and repairs are for the one that is shown")
            draft.set(tokens=inquiry.tokens)
            draft.reject(inquiry, max_edits, list(inquiry.tokens), request.where)
        elif draft.explanation.verdict == "rejected":
            draft.set(syntax_error=result.syntax_error)
            draft.reject(
                inquiry,
                max_edits,
                result.tokens if isinstance(sentence, Lattice) else sentence,
                request.where,
            )
        elif draft.explanation.verdict == "open" and not result.interrupted:
            draft.add(*unknown_words(inquiry, [] if lexicon(grammar).is_open else unknown_positions(inquiry)))
    stopped = result.reason or ending.reason
    return replace(draft.explanation, reason=stopped, interrupted=result.interrupted or ending.interrupted)


def explain_rule(
    grammar: CoreGrammar,
    sentence: str | Sequence[str] | Lattice,
    settings: Settings,
    budget: Budget,
    rule: str,
    over: str | Span | None,
    effort: float,
) -> Explanation:
    _check_effort(effort)
    return why_not_applied(
        inquiry_into(grammar, sentence, settings, budget), rule, over, min(effort, _LONGEST)
    )


def _check_effort(effort: float) -> None:
    if not 0 < effort < math.inf:
        raise UsageError(f"the effort is a positive number of seconds, not {effort}")


def _has_many_values(result: Result, settings: Settings) -> bool:
    """If not, a relaxed grammar is propagated in full, since starting again with values hidden would waste effort."""
    session = result._session
    if session is None or session.task.grammar.typed or settings.presolve == "spans":
        return True
    return bool(session.problem.restrictor.hidden) or session.problem.restrictor.leaves_all


def why_rejected(
    grammar: CoreGrammar, tokens: Sequence[str], settings: Settings, budget: Budget
) -> list[str]:
    """A line or two, found quickly and without repairs. None at all unless the sentence is rejected."""
    return explain(grammar, list(tokens), Request(), settings, budget, 0, _BRIEF_EFFORT).summary


def _along_one_path(inquiry: Inquiry, lattice: Lattice) -> Inquiry:
    """As typed words, each of which keeps its own entries."""
    grammar, words = as_plain_words(lattice.added_to(inquiry.grammar), lattice.first_path())
    return Inquiry(grammar, tuple(words), inquiry.settings, inquiry.effort)


def _is_like_words(inquiry: Inquiry) -> bool:
    """Whether a text's tokens are just its words, so that causes can be sought as in a typed sentence."""
    lattice, readings = inquiry.lattice, inquiry.grammar.dialect.readings
    if inquiry.grammar.is_context_free and not inquiry.is_short:
        return False
    return lattice.sole_readings() == [readings(token) for token in inquiry.tokens]


def _causes(inquiry: Inquiry, nearest: Nearest) -> Iterator[Cause]:
    yield from restrictions(Relaxations(inquiry, inquiry.grammar), nearest)
    yield from faults(inquiry, nearest.analysis) if nearest.analysis else ()


def _gist(cause: Cause) -> frozenset[str]:
    """Equal for one clash, from whichever side it is told."""
    return frozenset(re.findall(r"\w+", cause.message))


class _Draft:
    """An explanation that grows, so that an interrupt or a time-out keeps what was found before it."""

    def __init__(self, result: Result, grammar: CoreGrammar) -> None:
        self.result = result
        self.parses: list[Parse] = []
        separator = grammar.dialect.separator
        self.explanation = Explanation(tokens=tuple(result.tokens), separator=separator)
        self.note(*result.notes)

    def set(self, **fields: Any) -> None:
        self.explanation = replace(self.explanation, **fields)

    def add(self, *causes: Cause) -> None:
        self.set(causes=(*self.explanation.causes, *causes))

    def note(self, *notes: str) -> None:
        self.set(notes=(*self.explanation.notes, *notes))

    def count(self, effort: Budget) -> None:
        result, session = self.result, self.result._session
        is_exact = True
        if session is not None and not result.cycle and session.count() is None:
            # Only solving can tell the number, and the choices need no more than a sample.
            for parse in result:
                self.parses.append(parse)
                if len(self.parses) > 1 and (len(self.parses) > MOST_LISTED or not effort.left):
                    is_exact = False
                    break
        count = len(self.parses) or result.count
        self.set(count=count, count_is_exact=is_exact and result.reason is None)
        if result.cycle:
            self.set(verdict="infinite", cycle=result.cycle)
        elif count > 1 or result.reason is None:
            self.set(verdict="ambiguous" if count > 1 else "one-parse" if count else "rejected")

    def choose(self, inquiry: Inquiry) -> None:
        session, count = self.result._session, int(self.explanation.count)
        assert session is not None
        choices, notes = choices_between(inquiry, session, count, self.parses)
        self.set(choices=tuple(choices))
        self.note(*notes)
        if self.explanation.count_is_exact and len(self.parses) in (0, count):
            self.set(selectors=dict(selectors(inquiry.share(0.5), session, choices, self.parses)))

    def reject(
        self, inquiry: Inquiry, max_edits: int, sentence: str | Sequence[str], where: Sequence[str]
    ) -> None:
        if where or "[" in sentence:
            plain = Result(inquiry.grammar, inquiry.lattice, inquiry.settings, inquiry.effort.whole)
            if not plain._is_rejected():
                self.add(unmet(inquiry, sentence, where))
                return
        unknown = unknown_positions(inquiry)
        is_open = lexicon(inquiry.grammar).is_open
        self.find_causes(inquiry.share(0.85 if max_edits else 1), unknown, is_open)
        if max_edits:
            suspect = {at for cause in self.explanation.causes for span in cause.spans for at in range(*span)}
            self.set(repairs=find_repairs(inquiry, max_edits, suspect, [] if is_open else unknown))

    def reject_text(self, inquiry: Inquiry, max_edits: int, text: Text) -> None:
        """Repairs are sought among the terminals, and shown among the words."""
        error, readings = self.result.syntax_error, text.sole_readings()
        assert error is not None
        self.set(syntax_error=error)
        self.add(Cause("syntax", f"{error.location}: {error.cause}"))
        if max_edits and inquiry.is_short and None not in readings:
            terminals = tuple(inquiry.grammar.dialect.spell(each[0]) for each in readings if each)
            repairs = find_repairs(replace(inquiry, tokens=terminals, given=None), max_edits, (), [])
            found = tuple(each.applied_to(inquiry.tokens) for each in repairs.found)
            self.set(repairs=replace(repairs, found=found))

    def find_causes(self, inquiry: Inquiry, unknown: list[int], is_open: bool) -> None:
        if unknown and (inquiry.grammar.typed or not is_open):
            self.add(*unknown_words(inquiry, unknown))
            return
        if inquiry.grammar.typed:
            from csparse.queries.explain.typed import typed_causes

            found, phrases = typed_causes(inquiry)
            self.set(causes=tuple(found), phrases=phrases)
            return
        search = NearestSearch(inquiry.share(0.85))
        nearest = search.find()
        if nearest is not None:
            with attempt():
                for cause in _causes(inquiry, nearest):
                    self.add(cause)
                self.add_others(inquiry, search.others(nearest))
        if not self.explanation.causes:
            if search.ran_out or not inquiry.effort.left:
                self.note("a value or a condition may be at fault; a larger --effort may find it")
            self.describe_structure(inquiry)
        # Where a variable takes any word, one that the grammar never mentions is at fault only if it is refused.
        causes = self.explanation.causes
        refused = {span for cause in causes if cause.kind in ("goal", "stuck") for span in cause.spans}
        is_anywhere = any(cause.kind in ("goal", "structure") and not cause.spans for cause in causes)
        is_anywhere &= not any(map(has_free_gap, inquiry.grammar.gapping_rules))
        words = [at for at in unknown if inquiry.tokens[at][:1].isalpha()]
        blamed = [at for at in words if is_anywhere or (at, at + 1) in refused]
        self.set(causes=(*unknown_words(inquiry, blamed), *causes))

    def add_others(self, inquiry: Inquiry, others: Iterable[Nearest]) -> None:
        """Nothing tells which of the analyses that are equally near was meant, so a few are shown."""
        told = {_gist(cause) for cause in self.explanation.causes}
        most = len(told) + _MOST_OTHERS
        for other in others:
            cause = next(_causes(inquiry, other), None)
            if cause is None or any({*cause.spans} < {*each.spans} for each in self.explanation.causes):
                continue
            if cause.core and _gist(cause) not in told:
                told.add(_gist(cause))
                self.add(replace(cause, message=f"In another analysis: {cause.message}"))
            if len(told) == most:
                return

    def describe_structure(self, inquiry: Inquiry) -> None:
        chart = None
        with attempt():
            # The sentence has just been parsed, so this ends, and no explanation should go without it.
            unhurried = replace(inquiry, effort=effort_of(inquiry.effort.whole, _LONGEST))
            chart = unhurried.chart(inquiry.slots, in_full=inquiry.is_short)
        found = phrases_found(inquiry.share(0.6), chart)
        self.set(phrases=fewest_phrases(found, inquiry.tokens) if found else ())
        self.add(*filter(None, [wrong_start(inquiry, found), stuck(inquiry, chart)]))
        if not self.explanation.causes:
            self.add(Cause("structure", "No way to apply the rules gives these words in this order."))
