"""An explanation as text."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Sequence

from csparse.display.escaping import one_line, width
from csparse.queries.explain.results import Cause, Edit, Explanation, Repair, Repairs
from csparse.queries.reports import CitedRule
from csparse.terms.printing import show_number
from csparse.trees import Span
from csparse.wording import plural

_WIDEST_SENTENCE = 100
_LONGEST_RULE = 200
_MOST_RULES = 10
_MOST_OPTIONS = 8
_MOST_WORDS = 30
_CONTEXT = 6


def show_explanation(explanation: Explanation) -> list[str]:
    blocks = [[_heading(explanation)]]
    if explanation.syntax_error:
        blocks.append(str(explanation.syntax_error).split("\n"))
    blocks += [list(_cause(explanation, cause)) for cause in explanation.causes if cause.kind != "syntax"]
    if explanation.phrases:
        blocks.append(["The largest phrases found:", f"  {_phrases(explanation)}"])
    if explanation.repairs is not None:
        blocks.append(list(_repairs(explanation, explanation.repairs)))
    blocks += [list(_choice(explanation, number)) for number in range(len(explanation.choices))]
    return [one_line(line) for block in blocks for line in ("", *block)][1:]


def summarise(explanation: Explanation) -> list[str]:
    lines = []
    for cause in explanation.causes[:2] if explanation.verdict == "rejected" else ():
        place = _place(cause.core[0].source) if cause.core else ""
        lines.append(one_line(cause.message + (f" ({place})" if place else "")))
    return lines


def _heading(explanation: Explanation) -> str:
    if explanation.over is not None:
        answer = {"applies": "applies", "does-not-apply": "does not apply"}.get(
            explanation.verdict, "may apply"
        )
        return f"The rule {answer} over {explanation.over[0]}-{explanation.over[1]}."
    if explanation.verdict == "infinite":
        return f"Infinitely many parses, through the cycle {explanation.cycle}."
    if explanation.verdict == "ambiguous":
        count = int(explanation.count)
        many = f"{count:,}" if count < 10**30 else show_number(count)
        least = "" if explanation.count_is_exact else "At least "
        if not explanation.choices:
            return f"{least}{many} parses."
        differ = "one choice" if len(explanation.choices) == 1 else "these choices"
        return f"{least}{many} parses, which differ in {differ}:"
    if explanation.verdict == "open":
        return (
            f"{'One parse' if explanation.count else 'No parse'} was found before the search was cut short."
        )
    return "One parse." if explanation.count else "No parse."


def _place(rule: CitedRule) -> str:
    return rule.location.file_and_line if rule.location else ""


def _cause(explanation: Explanation, cause: Cause) -> Iterator[str]:
    yield from _marked(explanation, cause.spans)
    yield cause.message
    rules = list(dict.fromkeys((_place(member.source), member.source.text) for member in cause.core))
    # The rules of a library only carry values, unless one is to blame.
    rules = [
        (place, text)
        for n, (place, text) in enumerate(rules)
        if place and not (n and place.startswith("library("))
    ]
    for place, text in rules[:_MOST_RULES]:
        yield f"  {place}: {text if len(text) <= _LONGEST_RULE else text[: _LONGEST_RULE - 1] + '…'}"
    if rules[_MOST_RULES:]:
        yield f"  and {plural(len(rules) - _MOST_RULES, 'more rule')}, which --format json lists"


def _marked(explanation: Explanation, spans: Sequence[Span]) -> Iterator[str]:
    """The sentence, or the part of it around the spans, with marks under them."""
    words, gap = list(map(one_line, explanation.tokens)), explanation.separator
    if not words or not spans or spans[0] in ((0, 0), (0, len(words))):
        return
    first, used = min(spans)[0], 0
    while first and used + width(words[first - 1]) < _WIDEST_SENTENCE // 2:
        first -= 1
        used += width(words[first] + gap)
    line, marks = ("… ", "  ") if first else ("", "")
    for position in range(first, len(words)):
        if width(line) > _WIDEST_SENTENCE:
            line += "…"
            break
        word = words[position]
        is_marked = any(start <= position < end for start, end in spans)
        goes_on = any(start <= position < end - 1 for start, end in spans)
        line += word + gap
        marks += " ^"[is_marked] * width(word) + " ^"[goes_on] * len(gap)
        if (position + 1, position + 1) in spans:
            marks = marks[: len(marks) - len(gap)] + "^"
    yield f"  {line.rstrip()}"
    yield f"  {marks.rstrip()}"


def _phrases(explanation: Explanation) -> str:
    pieces = []
    for category, (start, end) in explanation.phrases:
        words = explanation.separator.join(explanation.tokens[start:end])
        pieces.append(words if category is None else f"[{category} {words}]")
    return " ".join(pieces)


def _repairs(explanation: Explanation, repairs: Repairs) -> Iterator[str]:
    edits = plural(repairs.ruled_out, "edit")
    if not repairs.found:
        if repairs.ruled_out >= max(repairs.searched, 1):
            yield f"No repair has {edits}{' or fewer' * (repairs.ruled_out > 1)}."
        else:
            certain = f" None has {edits}{' or fewer' * (repairs.ruled_out > 1)}." * bool(repairs.ruled_out)
            tried = f" among some with up to {plural(repairs.searched, 'edit')}" * bool(repairs.searched)
            yield f"No repair was found{tried}.{certain}"
        return
    size = len(repairs.found[0].edits)
    claim = "" if size == 1 else ", and no fewer," if repairs.are_fewest else " (fewer may do)"
    yield f"With {plural(size, 'edit')}{claim} it parses:"
    sentences = [_repaired(explanation, repair) for repair in repairs.found]
    widest = max(map(width, sentences))
    for sentence, repair in zip(sentences, repairs.found, strict=True):
        changes = ", ".join(_edit(explanation.tokens, edit) for edit in repair.edits)
        yield f"  {sentence}{' ' * (widest - width(sentence))}   ({changes})"


def _repaired(explanation: Explanation, repair: Repair) -> str:
    """A long sentence is cut down to the words around the edits."""
    words = list(repair.tokens)
    if len(words) > _MOST_WORDS:
        start = max(repair.edits[0].position - _CONTEXT, 0)
        end = repair.edits[-1].position + len(repair.edits) + _CONTEXT
        words = [*["…"] * bool(start), *words[start:end], *["…"] * (end < len(words))]
    return one_line(explanation.separator.join(words)) or "(no words)"


def _edit(tokens: Sequence[str], edit: Edit) -> str:
    if edit.action == "insert":
        return f"insert “{edit.word}”"
    old = f"“{tokens[edit.position]}”"
    if edit.action == "swap":
        return f"swap {old} and “{tokens[edit.position + 1]}”"
    return f"delete {old}" if edit.action == "delete" else f"replace {old} by “{edit.word}”"


def _choice(explanation: Explanation, number: int) -> Iterator[str]:
    choice = explanation.choices[number]
    yield choice.question
    options = choice.options[:_MOST_OPTIONS]
    counts = [f"{o.count:,}" if o.count < 10**30 else show_number(o.count) for o in options]
    for index, (count, option) in enumerate(zip(counts, options, strict=True)):
        conditions = explanation.selectors.get((number, index), ())
        where = "  " * bool(conditions) + "".join(f" --where {shlex.quote(each)}" for each in conditions)
        yield f"  {count:>{max(map(len, counts))}}  {option.text}{where}"
    if choice.options[_MOST_OPTIONS:]:
        yield f"  and {plural(len(choice.options) - _MOST_OPTIONS, 'more option')}, which --format json lists"
