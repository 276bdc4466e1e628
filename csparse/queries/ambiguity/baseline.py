"""A file of accepted ambiguities. Each is known by the text of its rules, so moving lines changes nothing."""

from __future__ import annotations

import json
import os
from dataclasses import replace
from typing import Any

from csparse.errors import UsageError
from csparse.files import atomic_writer, read_verbatim
from csparse.grammar.analysis.graphs import reach
from csparse.grammar.core import Category, CoreGrammar, Key, Rule
from csparse.grammar.printing import show_symbol
from csparse.queries.reports import AmbiguityReport, Cause, Witness, cause_of
from csparse.wording import plural


class Baseline:
    def __init__(self, path: str | os.PathLike[str], *, may_be_new: bool) -> None:
        self.path = os.fspath(path)
        self.entries: dict[Cause, dict[str, Any]] = {}
        if os.path.exists(path):
            self.entries = {cause_of(entry["rules"]): entry for entry in self._read()}
        elif not may_be_new:
            raise UsageError(f"there is no baseline {self.path}; --update writes it")

    def _read(self) -> list[dict[str, Any]]:
        source = read_verbatim(self.path)
        if not source.text.strip():
            return []
        try:
            whole = json.loads(source.text)
        except json.JSONDecodeError as error:
            raise UsageError(f"this is not a baseline: {error.msg}", source.at(error.pos)) from None
        entries = whole.get("accepted") if isinstance(whole, dict) else None
        if not isinstance(entries, list) or not all(map(_is_entry, entries)):
            cause = 'this is not a baseline: expected {"accepted": [{"rules": ["...", "..."]}, ...]}'
            raise UsageError(cause, source.at(0))
        return entries

    def accepts(self, witness: Witness) -> bool:
        return witness.cause in self.entries

    def update(self, report: AmbiguityReport) -> None:
        """An entry that stays is kept as it is, with any keys that were added. A search cut short drops none."""
        entries = {} if report.complete else dict(self.entries)
        for witness in report.witnesses:
            rules = sorted({rule.text for rule in witness.rules})
            example = witness.text or report.separator.join(witness.sentence)
            entries[witness.cause] = self.entries.get(witness.cause, {"rules": rules, "example": example})
        with atomic_writer(self.path) as stream:
            json.dump({"accepted": [entries[key] for key in sorted(entries)]}, stream, indent=2)
            stream.write("\n")
        self.entries = entries

    def applied_to(self, report: AmbiguityReport) -> AmbiguityReport:
        accepted = tuple(filter(self.accepts, report.witnesses))
        new = tuple(witness for witness in report.witnesses if not self.accepts(witness))
        notes = list(report.notes)
        if report.complete and (stale := len(self.entries.keys() - {witness.cause for witness in accepted})):
            notes.append(f"{self.path} has {plural(stale, 'cause')} not found now; --update drops such")
        return replace(report, witnesses=new, accepted=accepted, notes=tuple(notes))


def in_standard_order(grammar: CoreGrammar) -> CoreGrammar:
    """How far a search gets depends on the order of the rules, and what a baseline is held against must not."""
    if not grammar.is_context_free:
        return grammar
    dialect = grammar.dialect
    rules: list[Rule] = []

    def standing(rule: Rule) -> tuple[Cause, list[str]]:
        return cause_of([dialect.show_rule(rule)]), [show_symbol(symbol, dialect) for symbol in rule.body]

    def daughters(key: Key) -> list[Key]:
        own = sorted(grammar.rules_by_key.get(key, ()), key=standing)
        rules.extend(own)
        return [symbol.key for rule in own for symbol in rule.body if isinstance(symbol, Category)]

    reach([grammar.start.key], daughters)
    return replace(grammar, rules=rules)


def _is_entry(entry: object) -> bool:
    rules = entry.get("rules") if isinstance(entry, dict) else None
    return isinstance(rules, list) and all(isinstance(rule, str) for rule in rules)
