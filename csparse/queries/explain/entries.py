"""A word is not to blame for a clash if it has another entry with the value that is wanted."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from csparse.grammar.core import Category, Rule, Word
from csparse.queries.explain.inquiry import Inquiry, attempt
from csparse.queries.explain.nearest import Nearest, NearestSearch
from csparse.queries.explain.replay import Replay
from csparse.queries.explain.suspects import facts
from csparse.terms import Term

_MOST_NOTES = 3


def with_fitting_entries(inquiry: Inquiry, nearest: Nearest) -> Nearest:
    """An analysis with no more faults that does without such entries, if there is one. Else the same."""
    with attempt():
        if unfit := _unfit_entries(inquiry, nearest):
            grammar = replace(
                inquiry.grammar, rules=[rule for rule in inquiry.grammar.rules if rule not in unfit]
            )
            other = NearestSearch(replace(inquiry.share(0.5), grammar=grammar)).find()
            if other and other.analysis and other.faults <= nearest.faults:
                return other
    return nearest


def other_entries(inquiry: Inquiry, nearest: Nearest) -> list[str]:
    """A note on each other value that a word in the clash has, since that may be the one that was meant."""
    notes = []
    for word, entry, rival, values, wanted in _rivals(inquiry, nearest):
        if (
            values
            and wanted
            and wanted.isdisjoint(values)
            and wanted.isdisjoint(value for _, value in facts(entry.head))
        ):
            cited = inquiry.cite(rival)
            place = f"{cited.location.source.name}:{cited.location.line}: " if cited.location else ""
            notes.append(f"another entry for {word} does not fit either: {place}{cited.text}")
    return notes[:_MOST_NOTES]


def _unfit_entries(inquiry: Inquiry, nearest: Nearest) -> set[Rule]:
    return {each.entry for each in _rivals(inquiry, nearest) if not each.wanted.isdisjoint(each.values)}


class _Rival(NamedTuple):
    word: str
    entry: Rule
    rule: Rule
    values: set[Term]
    """What it has where the entry's value is part of the clash."""
    wanted: set[Term]
    """The values that rules above the words ask for."""


def _rivals(inquiry: Inquiry, nearest: Nearest) -> Iterator[_Rival]:
    if nearest.analysis is None:
        return
    replay = Replay(inquiry, nearest.analysis)
    core = replay.core(replay.demands)
    members = [each for each in core.members if isinstance(each.requirement.subject, str)] if core else []
    above = [step.rule for step in nearest.analysis.steps() if not _words(step.rule)]
    asked = [
        fact for rule in above for part in rule.body if isinstance(part, Category) for fact in facts(part)
    ]
    for step, need in members:
        if _words(step.rule):
            paths = {path for path, value in facts(step.rule.head) if value == need.subject}
            wanted = {value for path, value in asked if path in paths}
            for rule in inquiry.grammar.rules_by_key.get(step.rule.head.key, ()):
                if _words(rule) == _words(step.rule):
                    values = {value for path, value in facts(rule.head) if path in paths} - {need.subject}
                    yield _Rival(inquiry.quote(step.spans), step.rule, rule, values, wanted)


def _words(rule: Rule) -> list[object]:
    """Empty unless the rule is a lexical entry."""
    words: list[object] = [symbol.term for symbol in rule.body if isinstance(symbol, Word)]
    return words if len(words) == len(rule.body) else []
