"""The answers of `check`, `ambiguity` and `compare`. `str()` gives the text report and `to_dict()` the JSON."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from csparse.errors import Location
from csparse.renderers import renderers
from csparse.trees import Parse, Span

Severity = Literal["error", "warning", "info"]
Question = Literal["equivalent", "subset", "intersect"]
Cause = tuple[str, ...]

_LAYOUT = re.compile(r"""("[^"]*"|'[^']*')|(?<=\w)(\s)\s*(?=\w)|\s+""")


def cause_of(rules: Iterable[str]) -> Cause:
    """What an ambiguity is known by: the text of its rules, whatever their order and spacing."""
    return tuple(sorted({_LAYOUT.sub(lambda found: found[1] or found[2] or "", rule) for rule in rules}))


def _place(location: Location | None) -> dict[str, Any]:
    if location is None:
        return {"file": None, "line": None, "column": None}
    return {"file": location.source.name, "line": location.line, "column": location.column}


class CitedRule(NamedTuple):
    text: str
    location: Location | None

    def to_dict(self) -> dict[str, Any]:
        return {"rule": self.text, **_place(self.location)}


@dataclass(frozen=True, kw_only=True)
class Report:
    reason: str | None = None
    """The time-out, bound or interrupt that left the question open."""
    interrupted: bool = False
    notes: tuple[str, ...] = ()
    separator: str = " "
    """What stands between the tokens of a sentence."""

    @property
    def complete(self) -> bool:
        return self.reason is None

    def to_dict(self) -> dict[str, Any]:
        return {"complete": self.complete, "reason": self.reason, "notes": list(self.notes)}

    def __str__(self) -> str:
        return "\n".join(renderers.show_report(self))


@dataclass(frozen=True)
class Witness:
    """A sentence with two of its parses, and the smallest phrase where they part."""

    sentence: tuple[str, ...]
    parses: tuple[Parse, ...]
    """Two, unless going round `cycle` does not show in a tree."""
    category: str
    spans: tuple[Span, ...]
    rules: tuple[CitedRule, ...]
    """The rule that builds the phrase in each parse."""
    cycle: str | None = None
    differences: tuple[str, ...] = ()
    """Where both parses use one rule: how each divides the words, what values it has, or what it rewrites."""
    text: str | None = None
    """In a grammar with a lexer or of characters, a text that is read as the sentence, if one was found."""

    @property
    def cause(self) -> Cause:
        return cause_of(rule.text for rule in self.rules)

    @property
    def phrase(self) -> list[str]:
        return [word for start, end in self.spans for word in self.sentence[start:end]]

    def to_dict(self) -> dict[str, Any]:
        return {
            "sentence": list(self.sentence),
            "text": self.text,
            "parses": [parse.to_dict() for parse in self.parses],
            "phrase": {"category": self.category, "spans": list(map(list, self.spans)), "words": self.phrase},
            "rules": [rule.to_dict() for rule in self.rules],
            "differences": list(self.differences),
            "cycle": self.cycle,
        }


class SettledAmbiguity(NamedTuple):
    """A sentence that is ambiguous without the precedence declarations, and the parse that they keep, if any."""

    witness: Witness
    kept: Parse | None

    def to_dict(self) -> dict[str, Any]:
        return {**self.witness.to_dict(), "kept": self.kept and self.kept.to_dict()}


@dataclass(frozen=True)
class AmbiguityReport(Report):
    verdict: Literal["ambiguous", "unambiguous", "none-up-to"]
    searched: int | None = None
    """Every sentence of at most this many words was searched."""
    proof: str | None = None
    witnesses: tuple[Witness, ...] = ()
    shortest: bool = False
    """Whether no shorter sentence than the first witness is ambiguous."""
    settled: tuple[SettledAmbiguity, ...] = ()
    accepted: tuple[Witness, ...] = ()
    """Those that a baseline has. They are not among `witnesses`."""

    @property
    def sentence(self) -> list[str] | None:
        return list(self.witnesses[0].sentence) if self.witnesses else None

    @property
    def parses(self) -> list[Parse]:
        return list(self.witnesses[0].parses) if self.witnesses else []

    @property
    def length(self) -> int | None:
        """The length of the witness, or the length up to which there is none."""
        if self.verdict == "none-up-to":
            return self.searched
        return len(self.witnesses[0].sentence) if self.witnesses else None

    def to_dict(self) -> dict[str, Any]:
        causes = [witness.to_dict() for witness in self.witnesses]
        return {
            "verdict": self.verdict,
            "length": self.length,
            **(causes[0] if causes else {"sentence": None, "parses": []}),
            "proof": self.proof,
            "shortest": self.shortest,
            "searched": self.searched,
            "causes": causes,
            "accepted": [each.to_dict() for each in self.accepted],
            "settled": [each.to_dict() for each in self.settled],
            **super().to_dict(),
        }


@dataclass(frozen=True)
class Comparison(Report):
    question: Question
    verdict: Literal["different", "same-up-to", "subset-up-to", "overlap", "disjoint-up-to"]
    length: int | None
    """The length of the witness, or the length up to which there is none."""
    sentence: list[str] | None = None
    accepted_by: Literal["first", "second", "both"] | None = None
    parse: Parse | None = None
    """A parse of the sentence, by the first grammar that accepts it."""
    exhaustive: bool = False
    """Whether the verdict holds for every length, because no longer sentence can matter."""
    proof: str | None = None
    """How that was shown."""
    trees: bool = False
    """Whether trees were compared, and not just sentences."""
    other_parse: Parse | None = None
    """Where both accept the sentence, but only `accepted_by` has `parse`: one of the other grammar."""
    text: str | None = None
    """As in `Witness`."""
    shortest: bool = False

    def with_witness(
        self,
        sentence: list[str],
        side: Literal["first", "second", "both"],
        parse: Parse,
        other: Parse | None = None,
    ) -> Comparison:
        return replace(
            self,
            verdict="overlap" if side == "both" else "different",
            length=len(sentence),
            sentence=sentence,
            accepted_by=side,
            parse=parse,
            other_parse=other,
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "length": self.length,
            "sentence": self.sentence,
            "accepted_by": self.accepted_by,
            "question": self.question,
            "parse": self.parse and self.parse.to_dict(),
            "other_parse": self.other_parse and self.other_parse.to_dict(),
            "text": self.text,
            "shortest": self.shortest,
            "trees": self.trees,
            "exhaustive": self.exhaustive,
            "proof": self.proof,
            **super().to_dict(),
        }


class Finding(NamedTuple):
    kind: str
    severity: Severity
    message: str
    location: Location | None
    example: str

    @property
    def line(self) -> int | None:
        return self.location and self.location.line

    def to_dict(self) -> dict[str, Any]:
        fields = {"kind": self.kind, "severity": self.severity, "message": self.message}
        return {**fields, **_place(self.location), "example": self.example}


@dataclass(frozen=True)
class CheckReport(Report):
    findings: tuple[Finding, ...]
    properties: Mapping[str, Any] = field(default_factory=dict)
    """A property that is None could not be decided, or does not apply."""

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == "error"]

    def to_dict(self) -> dict[str, Any]:
        findings = [finding.to_dict() for finding in self.findings]
        return {
            "errors": len(self.errors),
            "findings": findings,
            "properties": dict(self.properties),
            **super().to_dict(),
        }
