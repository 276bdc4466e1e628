"""A suite's outcomes as JUnit XML, which CI servers read."""

from __future__ import annotations

from typing import TYPE_CHECKING
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from csparse.display.escaping import visible

if TYPE_CHECKING:
    from csparse.queries.suites import SuiteReport

_TAGS = {
    "failed": "failure",
    "error": "error",
    "xfailed": "skipped",
    "incomplete": "skipped",
    "interrupted": "skipped",
}


def junit(report: SuiteReport, name: str) -> str:
    """A test that was left open, or is a known failure, counts as skipped."""
    tags = [_TAGS.get(outcome.status) for outcome in report.outcomes]
    totals = {
        "tests": str(len(tags)),
        "failures": str(tags.count("failure")),
        "errors": str(tags.count("error")),
        "skipped": str(tags.count("skipped")),
        "time": f"{sum(outcome.seconds for outcome in report.outcomes):.3f}",
    }
    root = Element("testsuites", totals)
    suite = SubElement(root, "testsuite", {"name": _text(name), **totals})
    for outcome, tag in zip(report.outcomes, tags, strict=True):
        test = outcome.test
        attributes = {"name": _text(f"line {test.line}: {test.title}"), "classname": _text(name)}
        attributes |= {"file": _text(name), "line": str(test.line), "time": f"{outcome.seconds:.3f}"}
        case = SubElement(suite, "testcase", attributes)
        if tag is not None:
            SubElement(case, tag, message=_text(outcome.message)).text = _text(
                "\n".join([*outcome.changes, *outcome.why])
            )
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _text(text: str) -> str:
    """XML has no way to write most control characters, or these two."""
    return visible(text).replace("\ufffe", "\\ufffe").replace("\uffff", "\\uffff")
