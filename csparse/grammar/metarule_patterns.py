"""Matching the pattern of a metarule against a rule, and filling in its template."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from csparse.grammar.core import Category, Gap, Goal, Meta, Rule, Symbol, Unordered, Word
from csparse.terms import Features, Struct, Term, Trail, Var, deref, make_list, undo, unifiable, unify
from encoders.budget import Budget


class Match:
    """The ways in which a pattern fits a rule. Both must be private copies, which it binds."""

    def __init__(self, pattern: Rule, rule: Rule, budget: Budget) -> None:
        self.pattern = pattern
        self.rule = rule
        self.budget = budget
        self.trail: Trail = []
        self._runs: dict[Term, tuple[Sequence[Symbol], Unordered | None]] = {}
        """For each gap's variable, its symbols and the unordered group that they came from."""
        self._named: dict[Term, Symbol] = {}
        """For each variable that stands as a symbol, the symbol that it matched."""

    def solutions(self) -> Iterator[None]:
        for _ in self._symbol(self.pattern.head, self.rule.head):
            wanted, given = (
                [symbol for symbol in rule.body if type(symbol) is not Goal]
                for rule in (self.pattern, self.rule)
            )
            yield from self._sequence(wanted, given)

    def _sequence(self, wanted: Sequence[Symbol], given: Sequence[Symbol]) -> Iterator[None]:
        self.budget.check()
        if not wanted:
            yield from () if given else (None,)
            return
        first, others = wanted[0], wanted[1:]
        if isinstance(first, Gap):
            for size in range(len(given) + 1) if others else [len(given)]:
                for _ in self._gap(first, given[:size], None):
                    yield from self._sequence(others, given[size:])
        elif isinstance(first, Unordered):
            # A right side with at most one symbol has no order, however it is written.
            whole = len(given) <= 1 and all(type(each) is not Unordered for each in given) and not others
            group = replace(first, daughters=tuple(given)) if whole else given[0] if given else None  # type: ignore[arg-type]
            if isinstance(group, Unordered):
                daughters = sorted(first.daughters, key=lambda symbol: isinstance(symbol, Gap))
                for _ in self._group(daughters, group.daughters, group):
                    yield from self._sequence(others, given[1:])
        elif given:
            for _ in self._symbol(first, given[0]):
                yield from self._sequence(others, given[1:])

    def _group(self, wanted: Sequence[Symbol], given: Sequence[Symbol], group: Unordered) -> Iterator[None]:
        self.budget.check()
        if not wanted:
            yield from () if given else (None,)
        elif isinstance(wanted[0], Gap):
            fitting = [symbol for symbol in given if _admits(wanted[0], symbol)]
            for taken in _subsets(fitting) if wanted[1:] else [given]:
                for _ in self._gap(wanted[0], taken, group):
                    yield from self._group(wanted[1:], [each for each in given if each not in taken], group)
        else:
            for place, symbol in enumerate(given):
                for _ in self._symbol(wanted[0], symbol):
                    yield from self._group(wanted[1:], [*given[:place], *given[place + 1 :]], group)

    def _gap(self, gap: Gap, run: Sequence[Symbol], group: Unordered | None) -> Iterator[None]:
        if all(_admits(gap, symbol) for symbol in run):
            self._runs[gap.contents] = run, group
            yield from self._unify([(gap.contents, make_list(map(_as_term, run)))])

    def _symbol(self, wanted: Symbol, given: Symbol) -> Iterator[None]:
        if isinstance(wanted, Category | Meta) and type(wanted.term) is Var:
            self._named[wanted.term] = given
        return self._unify(_equations(wanted, given))

    def _unify(self, pairs: list[tuple[Term, Term]] | None) -> Iterator[None]:
        mark = len(self.trail)
        if pairs is not None and all(unify(left, right, self.trail) for left, right in pairs):
            yield
        undo(self.trail, mark)

    def fill(self, template: Rule) -> Rule | None:
        """The template with the present match put in. None if a gap of the template refuses its run."""
        gaps = [each for each in _daughters(template.body) if isinstance(each, Gap)]
        if not all(_admits(gap, symbol) for gap in gaps for symbol in self._runs[gap.contents][0]):
            return None
        body = [made for symbol in template.body for made in self._instances(symbol)]
        head = self._instance(template.head)
        assert isinstance(head, Category)
        return replace(template, head=head, body=self._with_goals(body))

    def _instances(self, symbol: Symbol) -> Sequence[Symbol]:
        if isinstance(symbol, Gap):
            run, group = self._runs[symbol.contents]
            return run if group is None or len(run) < 2 else [Unordered(tuple(run), group.precedence)]  # type: ignore[arg-type]
        if isinstance(symbol, Unordered):
            inner: list[Any] = [
                *_daughters([made for each in symbol.daughters for made in self._instances(each)])
            ]
            daughters = tuple(each for each in inner if isinstance(each, Category | Word | Meta))
            return [replace(symbol, daughters=daughters), *(each for each in inner if each not in daughters)]
        return [self._instance(symbol)]

    def _instance(self, symbol: Symbol) -> Symbol:
        """A variable stands for the symbol that it matched, with any features that the template sets anew."""
        if not isinstance(symbol, Category | Meta) or type(symbol.term) is not Var:
            return symbol
        matched = self._named.get(symbol.term)
        if not isinstance(matched, Category | Meta):
            return symbol
        if symbol.features is None:
            return matched
        old, new = (None if each is None else deref(each) for each in (matched.features, symbol.features))
        if isinstance(old, Features) and isinstance(new, Features):
            new = Features(old.items | new.items)
        return replace(matched, features=new)

    def _with_goals(self, body: list[Symbol]) -> tuple[Symbol, ...]:
        """Each goal of the matched rule stays before the symbol that followed it, or else goes last."""
        goals: list[Symbol] = []
        left: list[Symbol] = []
        for symbol in self.rule.body:
            if type(symbol) is Goal:
                goals.append(symbol)
                continue
            if symbol in body:
                place = body.index(symbol)
                body[place:place] = goals
            else:
                left += goals
            goals = []
        # The template's closing goals may test what these goals compute.
        end = len(body)
        while end and type(body[end - 1]) is Goal:
            end -= 1
        return (*body[:end], *left, *goals, *body[end:])


def _daughters(symbols: Sequence[Symbol]) -> Iterator[Symbol]:
    for symbol in symbols:
        yield from symbol.daughters if isinstance(symbol, Unordered) else [symbol]


def gaps_of(rule: Rule) -> list[Gap]:
    return [symbol for symbol in _daughters(rule.body) if isinstance(symbol, Gap)]


def _subsets(symbols: Sequence[Symbol]) -> Iterator[list[Symbol]]:
    for bits in range(1 << len(symbols)):
        yield [symbol for place, symbol in enumerate(symbols) if bits >> place & 1]


def _equations(wanted: Symbol, given: Symbol) -> list[tuple[Term, Term]] | None:
    """What must unify for two symbols to match. None if they are of different kinds."""
    if isinstance(wanted, Word) and isinstance(given, Word):
        return [(wanted.term, given.term)]
    if not isinstance(wanted, Category | Meta) or not isinstance(given, Category | Meta):
        return None
    if isinstance(given, Meta) and isinstance(wanted, Category):
        return None
    if wanted.features is None or given.features is None:
        return [(wanted.term, given.term)]
    return [(wanted.term, given.term), (wanted.features, given.features)]


def _admits(gap: Gap, symbol: Symbol) -> bool:
    def is_among(inner: Symbol, listed: Sequence[Symbol]) -> bool:
        return any(
            unifiable(*(Struct("", side) for side in zip(*pairs, strict=True)))
            for each in listed
            if (pairs := _equations(each, inner))
        )

    return all(
        (gap.only is None or is_among(inner, gap.only)) and not is_among(inner, gap.never)
        for inner in _daughters([symbol])
    )


def _as_term(symbol: Symbol) -> Term:
    """A symbol as the goals of a metarule see it in a gap."""
    if isinstance(symbol, Unordered):
        return Struct("!", (make_list(map(_as_term, symbol.daughters)),))
    if isinstance(symbol, Word):
        return make_list([symbol.term])
    return symbol.term if isinstance(symbol, Category | Meta) else "!"
