"""What the parts of `check` share: the grammar as it was written, and the findings so far."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from csparse.errors import Location
from csparse.grammar.analysis.backbone import ANY_PHRASE, backbone
from csparse.grammar.analysis.source_rules import as_written, original_name
from csparse.grammar.core import (
    Category,
    CoreGrammar,
    GappingRule,
    Goal,
    Meta,
    Notice,
    Rule,
    is_from_library,
    leaf_symbols,
    symbols_of,
    terms_of,
)
from csparse.grammar.provenance import Shown
from csparse.queries.check.instances import Instances, instances
from csparse.queries.reports import Finding, Severity
from csparse.settings import Settings
from csparse.terms import Struct, subterms
from encoders.budget import Budget

_LONGEST_EXAMPLE = 200


class Survey:
    def __init__(self, grammar: CoreGrammar, settings: Settings, budget: Budget) -> None:
        self.lowered, self.settings, self.budget = grammar, settings, budget
        self.grammar = as_written(grammar)
        self.rules: list[Rule | GappingRule] = [*self.grammar.rules, *grammar.gapping_rules]
        self.cfg = backbone(self.grammar)
        self.separator = grammar.dialect.separator
        self.findings: list[Finding] = []
        self.properties: dict[str, Any] = {}
        self.notes: list[str] = []
        self.bound: str | None = None

    def add(
        self, kind: str, severity: Severity, message: str, rule: Rule | GappingRule | None, example: str = ""
    ) -> None:
        """The example is the rule itself, unless there is a better one."""
        if rule and is_from_library(rule):
            return
        example = example or (self.grammar.dialect.show_rule(rule) if rule else "")
        self.findings.append(
            Finding(kind, severity, message, rule.location if rule else None, _shortened(example))
        )

    def add_about(self, symbols: Iterable[int], kind: str, severity: Severity, predicate: str) -> None:
        """The parts of a written rule share one finding, unless its category has one."""
        places = set()
        for symbol in sorted(symbols, key=self.is_part):
            rule, is_part = self.first_rule(symbol), self.is_part(symbol)
            if not is_part or (rule and rule.location) not in places:
                self.add(kind, severity, f"{'this rule' if is_part else self.name(symbol)} {predicate}", rule)
            places.add(rule and rule.location)

    def note(self, kind: str, severity: Severity, notice: Notice) -> None:
        self.findings.append(
            Finding(kind, severity, notice.message, notice.location, _line_at(notice.location))
        )

    def name(self, symbol: int) -> str:
        """A helper goes by the name of the category that it serves."""
        name = self.cfg.names[symbol]
        if symbol < self.cfg.terminals:
            return name
        rule = self.first_rule(symbol)
        if isinstance(rule, Rule) and rule.head.key == name and (shown := self._shown_head(rule)):
            visible = Category(shown.term)
            name = name if visible.name == rule.head.name else visible.key
        elif isinstance(rule, Rule) and rule.head.key == name:
            name = self.grammar.dialect.served_by(rule.head.name) or name
        return original_name(self.grammar, name)

    def _shown_head(self, rule: Rule) -> Shown | None:
        return self.grammar.dialect.shown(rule, rule.head.term, rule.head.features, ((0, 0),))

    def is_part(self, symbol: int) -> bool:
        """Whether it is one node of a written rule, as in an elementary tree, and so has no rules by name."""
        return self.name(symbol) != original_name(self.grammar, self.cfg.names[symbol])

    def first_rule(self, symbol: int) -> Rule | GappingRule | None:
        return next((self.cfg.productions[number].rule for number in self.cfg.alternatives[symbol]), None)

    def is_written(self, symbol: int) -> bool:
        """Whether the grammar's writer gave this category rules, so that it is no helper."""
        rules = (self.cfg.productions[number].rule for number in self.cfg.alternatives[symbol])
        return self.cfg.names[symbol] != ANY_PHRASE and any(
            isinstance(rule, GappingRule) or (not rule.hidden and self._shown_head(rule)) for rule in rules
        )

    def sentence(self, words: Sequence[str]) -> str:
        return self.separator.join(words) if words else "the empty sentence"

    @cached_property
    def instances(self) -> Instances | None:
        return instances(self.grammar, self.cfg, self.budget)

    @cached_property
    def mentioned(self) -> set[str]:
        """The names in values and goals, if a variable or a goal could call on a category of such a name."""
        symbols = [symbol for rule in self.rules for symbol in leaf_symbols(symbols_of(rule))]
        if not any(isinstance(symbol, Meta | Goal) for symbol in symbols):
            return set()
        terms = []
        for symbol in symbols:
            own = terms_of([symbol])
            if own and not isinstance(symbol, Meta | Goal):
                own[:1] = own[0].args if isinstance(own[0], Struct) else ()
            terms += own
        terms += [
            part
            for clauses in self.grammar.program.clauses.values()
            for c in clauses
            for part in (c.head, c.body)
        ]
        parts = (part for term in terms for part in subterms(term))
        return {
            part if isinstance(part, str) else part.name for part in parts if isinstance(part, str | Struct)
        }


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_EXAMPLE else text[: _LONGEST_EXAMPLE - 3] + "..."


def _line_at(location: Location | None) -> str:
    return "" if location is None else location.excerpt().partition("\n")[0].strip()
