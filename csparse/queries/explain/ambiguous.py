"""The choices between the parses of a sentence, and the conditions that select their options."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from csparse.engine.session import Session
from csparse.errors import UsageError
from csparse.input.condition_syntax import ConditionReader
from csparse.interpreter import building
from csparse.queries.choices import Choice, find_choices
from csparse.queries.explain.inquiry import Inquiry, attempt
from csparse.queries.forest_choices import forest_choices
from csparse.trees import Parse

MOST_LISTED = 500
MOST_CHOICES = 8
_MOST_CONDITIONS = 2
_MOST_OPTIONS = 8
"""Of one choice, if the parses are not listed. Each takes a few passes over the forest."""


def choices_between(
    inquiry: Inquiry, session: Session, count: int, parses: list[Parse]
) -> tuple[list[Choice], list[str]]:
    """With notes on what they leave out. `parses` is filled with those that the options' members stand for."""
    if count > MOST_LISTED and session.forest is not None:
        choices = forest_choices(session.forest, inquiry.tokens, MOST_CHOICES)
        if choices:
            return choices, ["these are the choices that concern the most parses; --where narrows them"]
    if not parses:
        parses += islice(session.parses(MOST_LISTED), MOST_LISTED)
    choices = find_choices(inquiry.tokens, parses)
    notes = [f"the choices are those among the first {len(parses):,} parses"] * (len(parses) < count)
    if len(choices) > MOST_CHOICES:
        notes.append(
            f"{len(choices) - MOST_CHOICES:,} narrower choices are left out; --where narrows the parses"
        )
    return choices[:MOST_CHOICES], notes


def selectors(
    inquiry: Inquiry, session: Session, choices: list[Choice], parses: list[Parse]
) -> Iterator[tuple[tuple[int, int], tuple[str, ...]]]:
    """For each option that has them, a few conditions that hold in just its parses. They are tried out."""
    holders: dict[str, set[int]] = {}
    for index, parse in enumerate(parses):
        for condition in _conditions(parse):
            holders.setdefault(condition, set()).add(index)
    everyone = set(range(len(parses)))
    holders |= {f"not {condition}": everyone - members for condition, members in holders.items()}
    reader = ConditionReader(inquiry.grammar)

    def count_under(conditions: tuple[str, ...]) -> int | None:
        inquiry.effort.check()
        try:
            kept = session.require([reader.formula(each, session.task.lattice) for each in conditions])
        except UsageError:
            return None
        total = kept.count()
        return sum(1 for _ in kept.parses()) if total is None else total

    for number, choice in enumerate(choices):
        for index, option in enumerate(choice.options[: None if parses else _MOST_OPTIONS]):
            if not inquiry.effort.left:
                return
            with attempt(), building():
                conditions = option.marks or _singling_out(set(option.members), everyone, holders)
                # All of its parses meet them, so the same count means the same parses.
                if conditions and count_under(conditions) == option.count:
                    for mark in reversed(option.marks):
                        fewer = tuple(each for each in conditions if each != mark)
                        conditions = fewer if fewer and count_under(fewer) == option.count else conditions
                    yield (number, index), conditions


def _singling_out(wanted: set[int], left: set[int], holders: dict[str, set[int]]) -> tuple[str, ...]:
    """Greedily, and with categories before rules and before what is absent."""
    true = [condition for condition, members in holders.items() if wanted <= members]
    chosen: list[str] = []
    while true and left != wanted and len(chosen) < _MOST_CONDITIONS:
        ranks = [(len(left & holders[each]), "rule " in each, each.startswith("not "), each) for each in true]
        chosen.append(min(ranks)[-1])
        left = left & holders[chosen[-1]]
    return tuple(chosen) if left == wanted else ()


def _conditions(parse: Parse) -> Iterator[str]:
    for node in parse.nodes():
        if len(node.spans) == 1:
            over = "over {}-{}".format(*node.spans[0])
            yield f"{node.name} {over}"
            if node.core_rule is not None:
                yield f"rule {node.core_rule.name or node.core_rule.number} {over}"
