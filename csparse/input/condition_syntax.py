"""The syntax of conditions.

condition   [not] subject [over SPAN]
subject     CATEGORY  |  rule NUMBER  |  rule NAME  |  rule TEXT  |  [CATEGORY.]PATH RELATION VALUE
SPAN        2-5  |  "the words"
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from csparse.errors import CsparseError, Source, UsageError
from csparse.files import clean_text
from csparse.grammar.core import Category, CoreGrammar, GappingRule, Key, Rule, key_of, leaf_symbols, terms_of
from csparse.grammar.vocabulary import did_you_mean
from csparse.input.conditions import ORDERINGS, Condition, Test, argument_number
from csparse.terms import Features, Struct, Term, deref, subterms
from csparse.trees import Span

_NEGATION = re.compile(r"\s*(?:(?P<no>not?\s+|!\s*))?")
_NUMBERS = re.compile(r"\s*(\d{1,9})\s*(?:-|:|\.\.|,|\s)\s*(\d{1,9})\s*$")
_SPAN = re.compile(r"(?:\s+over\b\s*|@(?=\d))(?P<span>.*)$|\[(?P<numbers>\d+\s*[:,-]\s*\d+)\]\s*$", re.DOTALL)
_COMPARISON = re.compile(
    r"(?P<path>[^\s<>=!\\]+)\s*(?P<relation>[<>=!\\]=|=<|[<>=])\s*(?P<value>.*)$", re.DOTALL
)
_SPELLINGS = {"==": "=", "\\=": "!=", "=<": "<="}


class ConditionReader:
    def __init__(self, grammar: CoreGrammar) -> None:
        self._grammar = grammar
        self._rules: list[Rule | GappingRule] = [*grammar.rules, *grammar.gapping_rules]

    @cached_property
    def categories(self) -> dict[str, set[Key]]:
        """Each name, with its numbers of arguments."""
        grammar = self._grammar
        shown = [grammar.dialect.shown(r, r.head.term, r.head.features, ((0, 0),)) for r in grammar.rules]
        terms = [deref(view.term) for view in shown if view]
        terms += [
            s.term for r in grammar.gapping_rules for s in leaf_symbols(r.left) if isinstance(s, Category)
        ]
        found: dict[str, set[Key]] = {}
        for term in terms:
            found.setdefault(Category(term).name, set()).add(key_of(term))
        return found

    @cached_property
    def _features(self) -> set[str]:
        """Also every atom that a goal mentions, as goals may make features."""
        symbols = [s for r in self._rules for s in (*((r.head,) if isinstance(r, Rule) else r.left), *r.body)]
        terms = [
            *terms_of(symbols),
            *(
                part
                for own in self._grammar.program.clauses.values()
                for c in own
                for part in (c.head, c.body)
            ),
        ]
        names = _feature_names(terms)
        if self._grammar.program.primitives and not self._grammar.top_down:
            names.update(part for term in terms for part in subterms(term) if isinstance(part, str))
        return {name for name in names if not name.startswith("$")}

    def condition(self, text: str, tokens: Sequence[str]) -> Condition:
        source = Source("--where", clean_text(text).rstrip())
        negation = _NEGATION.match(source.text)
        assert negation is not None
        start, placed = negation.end(), _SPAN.search(source.text, negation.end())
        subject = source.text[start : placed.start() if placed else None].rstrip()
        spans = self._spans(source, placed, tokens) if placed else None
        condition = Condition(wanted=not negation["no"], spans=spans)
        if rule := re.match(r"rule(\s+|\s*[=:]\s*)", subject):
            return replace(
                condition, rules=self._named_rules(subject[rule.end() :], source, start + rule.end())
            )
        if described := self._described(condition, subject, source, start):
            return described
        comparison = (
            None
            if subject in self.categories
            else _COMPARISON.match(source.text, start, start + len(subject))
        )
        if comparison:
            return self._comparison(condition, comparison, source)
        if len(subject.split()) != 1:
            forms = (
                'NP, NP over 2-5, NP over "the man", rule 3, NP.NUM = pl or value > 3, each also after not'
            )
            raise UsageError(
                f"expected a condition such as {forms}", source.at(start + len(subject.partition(" ")[0]))
            )
        return replace(condition, name=self._category(subject, source, start))

    def path(self, text: str, source: Source, offset: int = 0) -> tuple[str, ...]:
        path = tuple(text.split("."))
        for step in path:
            if step not in self._features and not argument_number(step):
                hint = did_you_mean(step, self._features) or "; arguments are called arg1, arg2 and so on"
                raise UsageError(f"the grammar has no feature {step}{hint}", source.at(offset))
            offset += len(step) + 1
        return path

    def doubts_about(self, start: Category) -> list[str]:
        """A feature of the start category that no rule has constrains nothing, and so is likely misspelt."""
        unknown = _feature_names(terms_of([start])) - self._features
        return [
            f"no rule has the feature {name} of the start category{did_you_mean(name, self._features)}"
            for name in sorted(unknown)
        ]

    def label(self, text: str, source: Source, offset: int) -> Condition:
        """A category, with or without values."""
        described = self._described(Condition(), text, source, offset)
        return described or Condition(name=self._category(text, source, offset))

    def _category(self, name: str, source: Source, offset: int) -> str:
        if name not in self.categories:
            raise UsageError(
                f"the grammar has no category {name}{did_you_mean(name, self.categories)}", source.at(offset)
            )
        return name

    def _described(self, condition: Condition, text: str, source: Source, offset: int) -> Condition | None:
        """A category with features as the notation writes it, such as `VP/NP` or `NP[NUM=pl]`."""
        name, *rest = re.split(r"[\[/(]|::", text, maxsplit=1)
        if not rest or text in self.categories or name not in self.categories:
            return None
        try:
            category = self._grammar.dialect.read_category(Source(source.name, text))
        except CsparseError as error:
            place = offset + (error.location.offset if error.location else 0)
            raise UsageError(error.cause, source.at(place)) from None
        term, features = category.term if isinstance(category.term, Struct) else None, category.features
        if term is None and features is None:
            return None
        if term is not None and category.key not in self.categories[name]:
            known = " or ".join(sorted(self.categories[name]))
            raise UsageError(f"the grammar has no category {category.key}, only {known}", source.at(offset))
        for used in sorted(_feature_names([] if features is None else [features])):
            if (place := text.find(used, len(name))) >= 0:
                self.path(used, source, offset + place)
        test = None if features is None else Test((), "=", features)
        return replace(condition, name=name, term=term, test=test)

    def _comparison(self, condition: Condition, match: re.Match[str], source: Source) -> Condition:
        path, offset = match["path"], match.start("path")
        first, dot, rest = path.partition(".")
        name = None
        if dot and (first in self.categories or not (first in self._features or argument_number(first))):
            name, path, offset = self._category(first, source, offset), rest, offset + len(first) + 1
        relation = _SPELLINGS.get(match["relation"], match["relation"])
        steps, value = self.path(path, source, offset), self._value(match, source)
        if relation in ORDERINGS and not isinstance(value, int | Fraction):
            raise UsageError(f"{relation} compares numbers", source.at(match.start("value")))
        at_root = name is None and condition.spans is None
        return replace(condition, name=name, test=Test(steps, relation, value), at_root=at_root)

    def _value(self, match: re.Match[str], source: Source) -> Term:
        text, offset = match["value"], match.start("value")
        if not text:
            raise UsageError("expected a value", source.at(offset))
        if _SPELLINGS.get(match["relation"], match["relation"]) in ORDERINGS and re.fullmatch(
            r"-?\d+(\.\d+)?", text
        ):
            return Fraction(text)
        try:
            return self._grammar.dialect.read_value(Source(source.name, text))
        except CsparseError as error:
            raise UsageError(
                error.cause, source.at(offset + (error.location.offset if error.location else 0))
            ) from None

    def _named_rules(self, text: str, source: Source, offset: int) -> frozenset[Rule | GappingRule]:
        dialect = self._grammar.dialect
        names: dict[Rule | GappingRule, Iterable[str]] = {
            rule: map(_squeezed, (rule.name or "", dialect.show_rule(rule))) for rule in self._rules
        }
        found = [rule for rule, own in names.items() if _squeezed(text) in own]
        found = found or [rule for rule in self._rules if str(rule.number) == text]
        if not text or not found:
            known = {name for rule in self._rules for name in (rule.name, dialect.show_rule(rule)) if name}
            raise UsageError(f"the grammar has no rule {text}{did_you_mean(text, known)}", source.at(offset))
        return frozenset(found)

    def _spans(self, source: Source, match: re.Match[str], tokens: Sequence[str]) -> frozenset[Span]:
        group = "span" if match["span"] is not None else "numbers"
        text, place = match[group].strip(), source.at(match.start(group))
        if numbers := _NUMBERS.match(text):
            start, end = int(numbers[1]), int(numbers[2])
            if not start <= end <= len(tokens):
                raise UsageError(
                    f"a span runs forwards, from 0 before the first word to {len(tokens)} after the last",
                    place,
                )
            return frozenset({(start, end)})
        words = self._grammar.dialect.split(
            text[1:-1] if len(text) > 1 and text[0] + text[-1] in ('""', "''", "“”") else text
        )
        starts = [i for i in range(len(tokens)) if words and list(tokens[i : i + len(words)]) == words]
        if not starts and (joined := re.search(r"\s(and|or)\s", text)):
            advice = "this takes one condition; repeat --where for several that must all hold"
            raise UsageError(advice, source.at(match.start(group) + joined.start(1)))
        if not starts:
            raise UsageError("expected a span such as 2-5, or words of the sentence in quotes", place)
        return frozenset((start, start + len(words)) for start in starts)


def _feature_names(terms: Iterable[Term]) -> set[str]:
    sets = [part for term in terms for part in subterms(term) if isinstance(part, Features)]
    return {name for each in sets for name in each.items if not name.startswith("$")}


def _squeezed(rule: str) -> str:
    return re.sub(r"\s+|\.$", "", rule.replace("→", "->").replace('"', "'"))
