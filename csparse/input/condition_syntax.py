"""The syntax of conditions.

formula     formula or formula  |  formula and formula  |  not formula  |  ( formula )
            |  condition  |  count( condition ) RELATION NUMBER
condition   subject [over SPAN]
subject     CATEGORY  |  rule NUMBER  |  rule NAME  |  rule TEXT  |  rule FILE:LINE  |  [CATEGORY.]PATH RELATION VALUE
SPAN        2-5  |  "the words"
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial

from csparse.errors import CsparseError, Source, UsageError
from csparse.files import clean_text
from csparse.grammar.core import Category, CoreGrammar, GappingRule, Key, Rule, key_of, leaf_symbols, terms_of
from csparse.grammar.vocabulary import did_you_mean
from csparse.input.conditions import (
    ORDERINGS,
    AllOf,
    AnyOf,
    Condition,
    Count,
    Formula,
    Preference,
    Test,
    argument_number,
    negation,
)
from csparse.input.lattice import Lattice
from csparse.terms import Features, Struct, Term, deref, subterms
from csparse.trees import Span

_NEGATION = re.compile(r"not?\s+|not(?=\()|!\s*")
_COUNTED = re.compile(r"count\s*\(\s*(?P<condition>.*?)\s*\)", re.DOTALL)
_COUNT = re.compile(
    _COUNTED.pattern + r"\s*(?P<relation>[<>=!\\]=|=<|[<>=])\s*(?P<number>\d{1,9})", re.DOTALL
)
_PIECE = re.compile(r"""(?<!\w)(?:"[^"]*"|'[^']*'|“[^”]*”)|[(\[{]|[)\]}]|(?<=[\s)])(?:and|or)(?=[\s(])""")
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
        if grammar.typed:
            # A node without a label shows the name of its rule.
            rules = [*grammar.typed.phrase_rules, *grammar.typed.lexical_rules]
            names = [label for label, _ in grammar.typed.labels]
            names += [str(rule.name) for rule in (rules if names else grammar.rules)]
            return {name: {name} for name in names}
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
        if self._grammar.typed:
            return set(self._grammar.typed.hierarchy.introducer)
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

    def formula(self, text: str, lattice: Lattice) -> Formula:
        return self._formula(Source("--where", clean_text(text)), 0, len(clean_text(text)), lattice)

    def rules(self, text: str) -> frozenset[Rule | GappingRule]:
        source = Source("--rule", clean_text(text).strip())
        return self._named_rules(source.text, source, 0)

    def spans(self, over: str | Span, lattice: Lattice) -> frozenset[Span]:
        source = Source("--over", clean_text(over) if isinstance(over, str) else "-".join(map(str, over)))
        whole = re.fullmatch(r"(?s)(?P<span>.*)", source.text)
        assert whole is not None
        return self._spans(source, whole, lattice)

    def preference(self, option: str, text: str, lattice: Lattice) -> Preference:
        """`option` is minimize or maximize."""
        source, sign = Source(f"--{option}", clean_text(text).strip()), 1 if option == "minimize" else -1
        counted = _COUNTED.fullmatch(source.text)
        if counted is None:
            return Preference(sign, path=self.path(source.text, source))
        return Preference(sign, counted=self._condition(source, *counted.span("condition"), lattice))

    def _formula(self, source: Source, start: int, end: int, lattice: Lattice) -> Formula:
        """A connective may also be a word of the sentence or part of a rule, so the text is then tried whole."""
        text = source.text[start:end]
        start, end = end - len(text.lstrip()), start + len(text.rstrip())
        errors = []
        for reading in self._readings(source, start, max(start, end), lattice):
            try:
                return reading()
            except UsageError as error:
                errors.append(error)
        raise errors[0]

    def _readings(
        self, source: Source, start: int, end: int, lattice: Lattice
    ) -> Iterator[Callable[[], Formula]]:
        def part(first: int, last: int) -> Formula:
            return self._formula(source, first, last, lattice)

        def joined(kind: type[AllOf | AnyOf], stretches: list[Span]) -> Formula:
            return kind(tuple(part(*stretch) for stretch in stretches))

        text = source.text
        for kind, word in ((AnyOf, "or"), (AllOf, "and")):
            if len(stretches := _split_at(word, text, start, end)) > 1:
                yield partial(joined, kind, stretches)
                break
        if negated := _NEGATION.match(text, start, end):
            yield lambda: negation(part(negated.end(), end))
        if counted := _COUNT.fullmatch(text, start, end):
            yield lambda: _counting(self._condition(source, *counted.span("condition"), lattice), counted)
        if text.startswith("(", start, end) and text.endswith(")", start, end):
            yield partial(part, start + 1, end - 1)
        yield lambda: Count(self._condition(source, start, end, lattice))

    def _condition(self, whole: Source, start: int, end: int, lattice: Lattice) -> Condition:
        source = Source(whole.name, whole.text[:end])
        try:
            return self._last_condition(source, start, lattice)
        except UsageError as error:
            raise UsageError(
                error.cause, whole.at(error.location.offset if error.location else start)
            ) from None

    def _last_condition(self, source: Source, start: int, lattice: Lattice) -> Condition:
        placed = _SPAN.search(source.text, start)
        subject = source.text[start : placed.start() if placed else None].rstrip()
        spans = self._spans(source, placed, lattice) if placed else None
        condition = Condition(spans=spans)
        if "count" not in self.categories and _COUNTED.match(subject):
            raise UsageError("expected a count with a whole number, as in count(NP) <= 2", source.at(start))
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
            forms = 'NP, NP over 2-5, NP over "the man", rule 3, NP.NUM = pl or value > 3'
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
        found = found or [rule for rule in self._rules if _stands_at(rule, text)]
        if not text or not found:
            known = {name for rule in self._rules for name in (rule.name, dialect.show_rule(rule)) if name}
            raise UsageError(f"the grammar has no rule {text}{did_you_mean(text, known)}", source.at(offset))
        return frozenset(found)

    def _spans(self, source: Source, match: re.Match[str], lattice: Lattice) -> frozenset[Span]:
        group = "span" if match["span"] is not None else "numbers"
        text, place = match[group].strip(), source.at(match.start(group))
        if numbers := _NUMBERS.match(text):
            start, end = int(numbers[1]), int(numbers[2])
            if not start <= end <= lattice.length:
                raise UsageError(
                    f"a span runs forwards, from 0 before the first word to {lattice.length} after the last",
                    place,
                )
            return frozenset({(start, end)})
        words = self._grammar.dialect.split(
            text[1:-1] if len(text) > 1 and text[0] + text[-1] in ('""', "''", "“”") else text
        )
        spans = lattice.spans_of(words) if words else set()
        if not spans:
            raise UsageError("expected a span such as 2-5, or words of the sentence in quotes", place)
        return frozenset(spans)


def _split_at(connective: str, text: str, start: int, end: int) -> list[Span]:
    """The stretches between the places where a word stands outside brackets and quotes."""
    stretches, depth = [], 0
    for piece in _PIECE.finditer(text, start, end):
        depth += (piece[0] in "([{") - (piece[0] in ")]}")
        if piece[0] == connective and not depth:
            stretches.append((start, piece.start()))
            start = piece.end()
    return [*stretches, (start, end)]


def _counting(condition: Condition, match: re.Match[str]) -> Formula:
    number, relation = int(match["number"]), _SPELLINGS.get(match["relation"], match["relation"])
    at_least, at_most = Count(condition, number), Count(condition, 0, number)
    exactly = Count(condition, number, number)
    positive = {">=": at_least, "<=": at_most, "=": exactly}
    return positive.get(relation) or negation(positive[{"<": ">=", ">": "<=", "!=": "="}[relation]])


def _feature_names(terms: Iterable[Term]) -> set[str]:
    sets = [part for term in terms for part in subterms(term) if isinstance(part, Features)]
    return {name for each in sets for name in each.items if not name.startswith("$")}


def _stands_at(rule: Rule | GappingRule, place: str) -> bool:
    """The file may be named without its directories."""
    return rule.location is not None and f"{os.sep}{rule.location.file_and_line}".endswith(
        os.sep + place.lstrip(os.sep)
    )


def _squeezed(rule: str) -> str:
    return re.sub(r"\s+|\.$", "", rule.replace("→", "->").replace('"', "'"))
