"""The reports of `check`, `ambiguity` and `compare` as text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from csparse.display.bracket import bracket
from csparse.display.escaping import one_line
from csparse.display.tree import TreeStyle
from csparse.errors import Location
from csparse.grammar.quoting import quote_line
from csparse.queries.reports import AmbiguityReport, CheckReport, Comparison, Report, Witness
from csparse.trees import Parse
from csparse.wording import plural

_MOST_OF_A_KIND = 20
_PROPERTIES = {
    "types": "types",
    "features": "features",
    "rules": "rules",
    "lexical_rules": "lexical rules",
    "entries": "entries",
    "categories": "categories",
    "words": "words",
    "language": "language",
    "shortest_sentence": "shortest sentence",
    "ll1": "LL(1)",
    "lalr1": "LALR(1)",
    "lr1": "LR(1)",
    "conflicts_after_precedence": "conflicts after precedence",
    "shift_reduce": "shift/reduce conflicts",
    "reduce_reduce": "reduce/reduce conflicts",
    "terminates": "parsing is sure to end",
    "universal": "universal",
}


def show_report(
    report: Report, *, colour: bool = False, everything: bool = False, streamed: bool = False
) -> Iterator[str]:
    """If `streamed`, each witness was shown as it was found."""
    if isinstance(report, AmbiguityReport):
        return _ambiguity(report, colour, streamed)
    if isinstance(report, Comparison):
        return _comparison(report, TreeStyle(colour))
    assert isinstance(report, CheckReport)
    return _check(report, everything)


def show_sentence(tokens: Sequence[str], separator: str = " ") -> str:
    if not tokens:
        return "(the empty sentence)"
    return one_line(separator.join(tokens)) if separator else quote_line("".join(tokens))


def _as_text(text: str | None, tokens: Sequence[str], separator: str) -> Iterator[str]:
    if text is not None and text != separator.join(tokens):
        yield f"as text: {quote_line(text)}"


def _up_to(claim: str, length: int | None) -> str:
    return "no length was searched in full" if length is None else f"{claim} up to {plural(length, 'word')}"


def _line(location: Location | None) -> str:
    return "" if location is None else f"{one_line(location.source.name)}:{location.line}: "


def _ambiguity(report: AmbiguityReport, colour: bool, streamed: bool) -> Iterator[str]:
    if report.verdict == "unambiguous":
        yield f"unambiguous: proved by {report.proof}"
    elif report.verdict == "none-up-to":
        yield _up_to("no ambiguity", report.length) + (
            "" if report.length is None else "; nothing is proved beyond"
        )
    for number, witness in enumerate(() if streamed else report.witnesses, 1):
        if number > 1:
            yield ""
        cause = f" (cause {number} of {len(report.witnesses)})" if len(report.witnesses) > 1 else ""
        yield from show_witness(witness, report.separator, cause, colour=colour)
    if report.accepted:
        if report.witnesses:
            yield ""
        new = plural(len(report.witnesses), "new cause") if report.witnesses else "no new cause"
        yield f"{new} of ambiguity; the baseline accepts {len(report.accepted):,}"
    if report.settled:
        yield ""
        yield "Precedence settles these ambiguities:"
    for witness, kept in report.settled:
        lines = sorted({rule.location.line for rule in witness.rules if rule.location})
        where = ("line " if len(lines) == 1 else "lines ") + " and ".join(map(str, lines))
        rejected = f"{show_sentence(witness.sentence, report.separator)}  is rejected"
        yield f"  {where}: {rejected if kept is None else _grouped(kept, report.separator)}"


def _grouped(parse: Parse, separator: str) -> str:
    """The words, with brackets round each phrase of several, unless the words alone would hide the choice."""
    length = len(parse.leaves())
    spans = {node.spans[0] for node in parse.nodes() if 1 < node.spans[0][1] - node.spans[0][0] < length}
    opens, closes = Counter(start for start, _ in spans), Counter(end - 1 for _, end in spans)
    words = ["⟨" * opens[leaf.position] + leaf.word + "⟩" * closes[leaf.position] for leaf in parse.leaves()]
    return one_line(separator.join(words)) if spans else bracket(parse)


def show_witness(
    witness: Witness, separator: str, cause: str = "", *, colour: bool = False, trees: bool = True
) -> Iterator[str]:
    yield f"ambiguous{cause}: {show_sentence(witness.sentence, separator)}"
    yield from _as_text(witness.text, witness.sentence, separator)
    where = " and ".join(
        f"word {end}" if end == start + 1 else f"words {start + 1}-{end}"
        for start, end in witness.spans
        if start < end
    )
    phrase = f"{where}: {show_sentence(witness.phrase, separator)}" if where else "no words"
    if len(witness.parses) > 1:
        yield f"The parses part at {one_line(witness.category)}, over {phrase}"
    else:
        yield f"The parse can go round a cycle at {one_line(witness.category)}, over {phrase}"
    for number, rule in enumerate(witness.rules, 1):
        yield f"  parse {number}: {_line(rule.location)}{one_line(rule.text)}"
        if witness.differences:
            yield f"    {one_line(witness.differences[number - 1])}"
    if witness.cycle is not None:
        yield f"There are infinitely many parses, through the cycle {one_line(witness.cycle)}"
    for number, parse in enumerate(witness.parses if trees else (), 1):
        yield ""
        yield f"Parse {number}"
        yield from TreeStyle(colour).lines(parse)


def _comparison(report: Comparison, style: TreeStyle) -> Iterator[str]:
    if report.sentence is not None and report.parse is not None:
        who = (
            "both grammars accept"
            if report.verdict == "overlap"
            else f"only the {report.accepted_by} grammar accepts"
        )
        if report.other_parse is not None:
            who = f"only the {report.accepted_by} grammar has this tree for"
        yield f"{report.verdict}: {who}: {show_sentence(report.sentence, report.separator)}"
        yield from _as_text(report.text, report.sentence, report.separator)
        yield from style.lines(report.parse)
        if report.other_parse is not None:
            yield ""
            yield "The other grammar has"
            yield from style.lines(report.other_parse)
        return
    claim = {
        "equivalent": "the same sentences",
        "subset": "the second grammar has all sentences of the first",
        "intersect": "no sentence in common",
    }[report.question].replace("sentences", "sentences and trees" if report.trees else "sentences")
    yield _up_to(claim, report.length) + (
        ", and no longer sentence can change that" if report.exhaustive else ""
    )
    if report.proof:
        yield f"proved by {report.proof}"


def _check(report: CheckReport, everything: bool) -> Iterator[str]:
    seen: Counter[str] = Counter()
    folded: Counter[str] = Counter()
    for finding in report.findings:
        # The doubt is shown, since "parsing is sure to end: no" would be a riddle without it.
        if finding.severity == "info" and finding.kind != "termination" and not everything:
            folded[finding.kind] += 1
            continue
        seen[finding.kind] += 1
        if everything or seen[finding.kind] <= _MOST_OF_A_KIND:
            yield f"{_line(finding.location)}{finding.severity}: {one_line(finding.message)} [{finding.kind}]"
            if finding.example:
                yield f"    {one_line(finding.example)}"
    for kind, number in seen.items():
        if not everything and number > _MOST_OF_A_KIND:
            yield f"{number - _MOST_OF_A_KIND:,} more [{kind}]; --all lists them"
    if folded:
        kinds = ", ".join(f"{number:,} [{kind}]" for kind, number in folded.items())
        yield f"information: {kinds}; --all lists it"
    if report.findings:
        yield ""
    for name, label in _PROPERTIES.items():
        if name in report.properties:
            yield f"{label}: {_value(report.properties[name], report.separator)}"
    severities = Counter(finding.severity for finding in report.findings)
    yield f"{plural(severities['error'], 'error')}, {plural(severities['warning'], 'warning')}"


def _value(value: Any, separator: str) -> str:
    if value is None:
        return "not decided"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return show_sentence(value, separator) if isinstance(value, list) else str(value)
