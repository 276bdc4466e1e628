"""Reports in SARIF 2.1.0, which code hosts show beside the lines of a change."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from csparse.display.reports import show_witness
from csparse.errors import Location
from csparse.queries.reports import AmbiguityReport, CheckReport, Comparison, Report

_LEVELS = {"error": "error", "warning": "warning", "info": "note"}
_LINK = re.compile(r"\[([^\[\]]*)\](?=\()")


def sarif(report: Report, grammar: str, version: str) -> dict[str, Any]:
    """What has no line of its own is put at the top of the file `grammar`."""
    results = list(_results(report, grammar))
    remarks = [("note", note) for note in report.notes]
    if report.reason is not None:
        remarks.append(("error", f"incomplete: stopped by {report.reason}"))
    rules = [{"id": kind} for kind in dict.fromkeys(result["ruleId"] for result in results)]
    invocation = {
        "executionSuccessful": report.complete,
        "toolExecutionNotifications": [
            {"level": level, "message": _message(text)} for level, text in remarks
        ],
    }
    run = {
        "tool": {"driver": {"name": "csparse", "version": version, "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "invocations": [invocation],
        "results": results,
    }
    return {"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]}


def _results(report: Report, grammar: str) -> Iterator[dict[str, Any]]:
    if isinstance(report, CheckReport):
        for each in report.findings:
            text = "\n".join(filter(None, [each.message, each.example]))
            yield _result(each.kind, _LEVELS[each.severity], text, [each.location], grammar)
    elif isinstance(report, AmbiguityReport):
        for witness in report.witnesses:
            text = "\n".join(show_witness(witness, report.separator, trees=False))
            result = _result("ambiguous", "error", text, [rule.location for rule in witness.rules], grammar)
            digest = hashlib.sha256("\n".join(witness.cause).encode(errors="backslashreplace")).hexdigest()
            yield {**result, "partialFingerprints": {"rules/v1": digest}}
    elif isinstance(report, Comparison) and report.verdict in ("different", "disjoint-up-to"):
        text = str(report).partition("\n")[0]
        yield _result(report.verdict, "error", text, [None], grammar)


def _result(
    kind: str, level: str, text: str, locations: Sequence[Location | None], grammar: str
) -> dict[str, Any]:
    first, *others = (_place(location, grammar) for location in dict.fromkeys(locations))
    related = [{"id": number, **place} for number, place in enumerate(others, 1)]
    return {
        "ruleId": kind,
        "level": level,
        "message": _message(text),
        "locations": [first],
        "relatedLocations": related,
    }


def _message(text: str) -> dict[str, str]:
    """In SARIF `[a](b)` is a link, and in a grammar it is not."""
    return {"text": _LINK.sub(r"\\[\1\\]", text)}


def _place(location: Location | None, grammar: str) -> dict[str, Any]:
    region = {"startLine": 1}
    if location is not None and not location.source.name.startswith("library("):
        grammar, end = location.source.name, location.end
        region = {"startLine": location.line, "startColumn": location.column}
        region.update(endLine=end.line, endColumn=end.column)
    return {"physicalLocation": {"artifactLocation": {"uri": _uri(Path(grammar))}, "region": region}}


def _uri(path: Path) -> str:
    if path.is_absolute() and path.is_relative_to(Path.cwd()):
        path = path.relative_to(Path.cwd())
    return path.as_uri() if path.is_absolute() else quote(path.as_posix(), errors="surrogateescape")
