"""A sentence that parses, but not under the user's conditions."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from csparse.engine.requiring import view
from csparse.engine.session import Session
from csparse.input.brackets import read_brackets
from csparse.input.condition_syntax import ConditionReader
from csparse.input.conditions import Count, Formula, counts_in, value_at
from csparse.queries.explain.inquiry import Inquiry, attempt, listing
from csparse.queries.explain.results import Cause
from csparse.queries.explain.wording import show_value

_MOST_PARSES = 50


def unmet(inquiry: Inquiry, sentence: str | Sequence[str], where: Sequence[str]) -> Cause:
    """Names conditions that no parse meets together, though one does once any of them is dropped."""
    with attempt():
        session, named = inquiry.session(inquiry.grammar), _named(inquiry, sentence, where)
        if core := session.core(list(named)):
            conditions = listing([named[each] for each in core], "and") + (" together" if core[1:] else "")
            instead = "" if core[1:] else _instead(inquiry, session, core[0])
            placed = [count.condition.spans or () for each in core for count in counts_in(each)]
            spans = tuple(span for own in placed for span in sorted(own))
            return Cause("where", f"The sentence parses, but no parse meets {conditions}.{instead}", spans)
    return Cause("where", "The sentence parses, but no parse meets the conditions or brackets.")


def _named(inquiry: Inquiry, sentence: str | Sequence[str], where: Sequence[str]) -> dict[Formula, str]:
    grammar, reader = inquiry.grammar, ConditionReader(inquiry.grammar)
    named = {reader.formula(text, inquiry.lattice): f"the condition “{text}”" for text in where}
    is_text = isinstance(sentence, str) and not grammar.dialect.characters
    words, brackets = (read_brackets(grammar, str(sentence)) if is_text else None) or ([], [])
    # Where forgiving has split or dropped a word, the brackets count other words.
    for each in brackets if len(words) == len(inquiry.tokens) else ():
        text = f"the {each.name or ''} bracket around {inquiry.quote(sorted(each.spans or ())) or 'nothing'}"
        named[Count(each)] = text.replace("the  ", "the ", 1)
    return named


def _instead(inquiry: Inquiry, session: Session, formula: Formula) -> str:
    """The values that the parses do have where a condition looks for one."""
    if not isinstance(formula, Count) or not formula.least:
        return ""
    condition, test = formula.condition, formula.condition.test
    parses = list(islice(session.parses(_MOST_PARSES), _MOST_PARSES))
    if test is None or not test.path or len(parses) == _MOST_PARSES or session.cycle:
        return ""
    nodes = [view(node) for parse in parses for node in ([parse] if condition.at_root else parse.nodes())]
    values = [value_at(node, test.path) for node in nodes if condition.may_fit(None, node)]
    shown = sorted({show_value(inquiry, value) for value in values if value is not None})
    there = "at the root" if condition.at_root else "there"
    found = f"is {listing(shown, 'or')}" if shown else "has no value"
    return f" {'.'.join(test.path)} {found} {there}." if values else ""
