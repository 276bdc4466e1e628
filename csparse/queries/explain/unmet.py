"""A sentence that parses, but not under the user's conditions."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from csparse.engine.encoding import Grounding
from csparse.engine.enforcing import enforce, view
from csparse.input.brackets import read_brackets
from csparse.input.condition_syntax import ConditionReader
from csparse.input.conditions import Condition, value_at
from csparse.queries.explain.inquiry import Inquiry, attempt, listing
from csparse.queries.explain.results import Cause
from csparse.queries.explain.wording import show_value
from encoders.cores import minimal_core

_MOST_PARSES = 50


def unmet(inquiry: Inquiry, sentence: str | Sequence[str], where: Sequence[str]) -> Cause:
    """Names conditions that no parse meets together, though one does once any of them is dropped."""
    with attempt():
        grounding, named = inquiry.ground(inquiry.grammar), _named(inquiry, sentence, where)

        def holds(kept: list[str]) -> bool:
            narrowed = enforce(grounding, [named[each] for each in kept])
            return next(narrowed.parses(inquiry.settings.solver, 1), None) is not None

        if not holds(list(named)) and (core := minimal_core(list(named), holds)):
            conditions = listing(core, "and") + (" together" if core[1:] else "")
            instead = "" if core[1:] else _instead(inquiry, grounding, named[core[0]])
            spans = tuple(span for each in core for span in sorted(named[each].spans or ()))
            return Cause("where", f"The sentence parses, but no parse meets {conditions}.{instead}", spans)
    return Cause("where", "The sentence parses, but no parse meets the conditions or brackets.")


def _named(inquiry: Inquiry, sentence: str | Sequence[str], where: Sequence[str]) -> dict[str, Condition]:
    grammar, reader = inquiry.grammar, ConditionReader(inquiry.grammar)
    named = {f"the condition “{text}”": reader.condition(text, inquiry.tokens) for text in where}
    is_text = isinstance(sentence, str) and not grammar.dialect.characters
    words, brackets = (read_brackets(grammar, str(sentence)) if is_text else None) or ([], [])
    # Where forgiving has split or dropped a word, the brackets count other words.
    for each in brackets if len(words) == len(inquiry.tokens) else ():
        text = f"the {each.name or ''} bracket around {inquiry.quote(sorted(each.spans or ())) or 'nothing'}"
        named[text.replace("the  ", "the ", 1)] = each
    return named


def _instead(inquiry: Inquiry, grounding: Grounding, condition: Condition) -> str:
    """The values that the parses do have where a condition looks for one."""
    test = condition.test
    parses = list(islice(grounding.parses(inquiry.settings.solver, _MOST_PARSES), _MOST_PARSES))
    if (
        test is None
        or not test.path
        or not condition.wanted
        or len(parses) == _MOST_PARSES
        or grounding.cycle
    ):
        return ""
    nodes = [view(node) for parse in parses for node in ([parse] if condition.at_root else parse.nodes())]
    values = [value_at(node, test.path) for node in nodes if condition.may_fit(None, node)]
    shown = sorted({show_value(inquiry, value) for value in values if value is not None})
    there = "at the root" if condition.at_root else "there"
    found = f"is {listing(shown, 'or')}" if shown else "has no value"
    return f" {'.'.join(test.path)} {found} {there}." if values else ""
