"""Writing what was found back into a suite."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from csparse.errors import UsageError
from csparse.files import LINE_END, atomic_writer, clean_text, decode, read_bytes
from csparse.grammar.core import CoreGrammar
from csparse.queries.suites.reading import ARROW, EXPECTATION, KNOWN_FAILURE, Suite, show_count
from csparse.queries.suites.running import Outcome
from csparse.wording import plural


def update_suite(
    grammar: CoreGrammar, suite: Suite, outcomes: Iterable[Outcome], encoding: str | None = None
) -> list[Outcome]:
    """Rewrite the failed tests whose answer is known, and give the outcomes as they are afterwards.

    Everything else stays byte for byte: comments, spacing, line ends and the encoding.
    """
    path = suite.source.name
    text, codec = decode(read_bytes(path), path, encoding)
    if clean_text(text).removesuffix("\x1a") != suite.source.text:
        raise UsageError(f"{path} changed while the tests ran, so it was not updated")
    pieces = re.split(f"({LINE_END})", text)
    line_end = pieces[1] if pieces[1:] else "\n"
    after = []
    for outcome in outcomes:
        index = 2 * (outcome.test.line - 1)
        line = None
        if outcome.status == "failed" and outcome.is_recordable:
            line = _rewritten(pieces[index], outcome, suite, grammar)
        stored = [f"  {kind}: {analysis}" for kind, analysis in outcome.analyses or ()]
        if line is not None and _can_encode("".join([line, *stored]), codec):
            pieces[index] = line_end.join([line, *stored])
            for number, _ in outcome.test.stored if outcome.analyses is not None else ():
                # The line goes with the line end before it, since the last may have none after it.
                pieces[2 * number - 3 : 2 * number - 1] = "", ""
            outcome = _as_updated(outcome, line)
        after.append(outcome)
    if "".join(pieces) != text:
        with atomic_writer(path, codec) as stream:
            stream.write("".join(pieces))
    return after


def _as_updated(outcome: Outcome, line: str) -> Outcome:
    message = f"updated to {clean_text(line).strip()}"
    for kind, number in Counter(each.kind for each in outcome.analyses or ()).items():
        message += f", with {plural(number, kind)}"
    if outcome.test.is_starred and not outcome.test.is_known_failure:
        return replace(outcome, status="xfailed", message=message, why=())
    return replace(outcome, status="passed", message=message, why=())


def _rewritten(line: str, outcome: Outcome, suite: Suite, grammar: CoreGrammar) -> str | None:
    mark = len(line) - len(line.lstrip("\ufeff"))
    if known := KNOWN_FAILURE.match(line, mark):
        # The empty sentence cannot stand bare.
        return line[: known.start(1)] + (line[known.end(1) :] or "+ :")
    if outcome.test.is_starred:
        # A star is a judgement of the sentence, which the grammar cannot overrule.
        return f"{line[:mark]}xfail: {line[mark:].lstrip()}"
    test = outcome.test
    stays_plus = test.expected == "+" and outcome.count != 0
    if (outcome.count is None and not stays_plus) or outcome.root == "":
        return None
    sentence, category = suite.split(test, grammar)
    if category is not None and (outcome.root or outcome.count == 0):
        arrow = list(ARROW.finditer(line))[len(ARROW.findall(sentence))]
        line = f"{line[: arrow.end()]} {outcome.root}" if outcome.root else line[: arrow.start()].rstrip()
    if outcome.count is None or stays_plus:
        return line
    found = EXPECTATION.match(line, mark)
    if found is None:
        return f"{line[:mark]}{show_count(outcome.count)} : {line[mark:].lstrip()}"
    return line[: found.start(1)] + show_count(outcome.count) + line[found.end(1) :]


def _can_encode(text: str, codec: str) -> bool:
    return text.encode(codec, "replace").decode(codec) == text
