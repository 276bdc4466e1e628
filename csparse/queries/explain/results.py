"""The answer of `explain`. `str()` gives the text and `to_dict()` the JSON."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

from csparse.grammar.provenance import Constraint
from csparse.input.syntax_errors import TextError
from csparse.queries.choices import Choice
from csparse.queries.reports import CitedRule, Report
from csparse.renderers import renderers
from csparse.trees import Span

Verdict: TypeAlias = Literal[
    "rejected", "one-parse", "ambiguous", "infinite", "open", "applies", "does-not-apply"
]


class Member(NamedTuple):
    """One thing that the grammar requires, and the rule or statement that requires it."""

    text: str
    source: CitedRule
    spans: tuple[Span, ...] = ()
    """Where the rule is used, if the core is about one analysis of the sentence."""

    @classmethod
    def of(cls, constraint: Constraint) -> Member:
        return cls(constraint.description, CitedRule(" ".join(constraint.text.split()), constraint.location))

    def to_dict(self) -> dict[str, Any]:
        return {"text": self.text, **self.source.to_dict(), "spans": [list(span) for span in self.spans]}


@dataclass(frozen=True)
class Cause:
    """One reason why a sentence has no parse."""

    kind: str
    message: str
    spans: tuple[Span, ...] = ()
    """The words that it is about."""
    core: tuple[Member, ...] = ()
    """Requirements that cannot all hold, but do once any one is dropped. The one most to blame is first."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "message": self.message,
            "spans": [list(span) for span in self.spans],
            "core": [member.to_dict() for member in self.core],
        }


class Phrase(NamedTuple):
    category: str | None
    """None for a word that is in no phrase."""
    span: Span


class Edit(NamedTuple):
    action: Literal["insert", "delete", "replace", "swap"]
    position: int
    """Of the word in the sentence as it was given, from 0. An insertion comes before it; a swap is with the next."""
    word: str | None = None
    """The new word."""


class Repair(NamedTuple):
    tokens: tuple[str, ...]
    edits: tuple[Edit, ...]

    def applied_to(self, tokens: Sequence[str]) -> Repair:
        """The same edits to other words."""
        slots = [[token] for token in tokens] + [[]]
        for action, position, word in self.edits:
            if action == "swap":
                slots[position][-1], slots[position + 1][-1] = tokens[position + 1], tokens[position]
            elif action == "insert":
                slots[position].insert(len(slots[position]) - (position < len(tokens)), word or "")
            else:
                slots[position][-1:] = [word] if word else []
        return Repair(tuple(word for slot in slots for word in slot), self.edits)


@dataclass(frozen=True)
class Repairs:
    """Sentences near the given one. Each has been parsed, and all have the same number of edits."""

    found: tuple[Repair, ...] = ()
    ruled_out: int = 0
    """It is certain that no repair has this many edits or fewer."""
    searched: int = 0
    """The most edits that any candidate had."""

    @property
    def are_fewest(self) -> bool:
        return bool(self.found) and len(self.found[0].edits) == self.ruled_out + 1

    def to_dict(self) -> dict[str, Any]:
        found = [{"tokens": list(r.tokens), "edits": [e._asdict() for e in r.edits]} for r in self.found]
        return {
            "found": found,
            "fewest": self.are_fewest,
            "ruled_out": self.ruled_out,
            "searched": self.searched,
        }


@dataclass(frozen=True, kw_only=True)
class Explanation(Report):
    """Why a sentence has no parse, or how its parses differ."""

    tokens: tuple[str, ...]
    verdict: Verdict = "open"
    count: int | float = 0
    count_is_exact: bool = False
    """If not, there are at least `count` parses."""
    causes: tuple[Cause, ...] = ()
    phrases: tuple[Phrase, ...] = ()
    """If the structure fails: the fewest phrases that make up the sentence."""
    repairs: Repairs | None = None
    """None if none were sought."""
    choices: tuple[Choice, ...] = ()
    selectors: dict[tuple[int, int], tuple[str, ...]] = field(default_factory=dict)
    """By the indexes of a choice and its option: `--where` conditions that together keep just its parses."""
    cycle: str | None = None
    syntax_error: TextError | None = None
    """If the input is a text or a file: the first place at which no sentence can go on."""
    over: Span | None = None
    """If the question was whether a rule applies: where. Parses are then not counted."""

    @property
    def parses(self) -> bool:
        return self.count > 0

    @property
    def summary(self) -> list[str]:
        """A line or two on why the sentence is rejected, with the place in the grammar."""
        return renderers.summarise(self)

    def to_dict(self) -> dict[str, Any]:
        choices = [choice.to_dict() for choice in self.choices]
        for number, choice in enumerate(choices):
            for index, option in enumerate(choice["options"]):
                option["where"] = list(self.selectors.get((number, index), ()))
        return {
            "tokens": list(self.tokens),
            "verdict": self.verdict,
            "count": "infinite" if self.count == math.inf else self.count,
            "count_is_exact": self.count_is_exact,
            "causes": [cause.to_dict() for cause in self.causes],
            "phrases": [{"category": each.category, "span": list(each.span)} for each in self.phrases],
            "repairs": self.repairs and self.repairs.to_dict(),
            "choices": choices,
            "cycle": self.cycle,
            **({"syntax_error": self.syntax_error.to_dict()} if self.syntax_error else {}),
            **({"over": list(self.over)} if self.over else {}),
            **super().to_dict(),
        }

    def __str__(self) -> str:
        return "\n".join(renderers.show_explanation(self))
