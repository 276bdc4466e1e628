"""GPSG metarules, expanded by finite closure: each applies at most once on the way to a rule."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace

from csparse.errors import GrammarError, LimitError, Location
from csparse.grammar.core import Category, Cut, Goal, Key, Meta, Rule, Symbol, Unordered, map_terms, terms_of
from csparse.grammar.dialect import Dialect
from csparse.grammar.metarule_patterns import Match, gaps_of
from csparse.prolog.goals import Machine, StepLimit
from csparse.prolog.program import Program
from csparse.settings import Settings
from csparse.terms import Renaming, Struct, Term, Trail, Var, copy, deref, undo, unify, variant_key
from encoders.budget import Budget

_USUAL_LIMIT = 50_000
_COST_OF_DERIVING = 20
"""A derived rule costs about this many written ones, so a large `max_rules` is scaled down by it."""


@dataclass(slots=True, eq=False)
class Metarule:
    """The two rules share variables. Goals in the pattern are conditions, which run during expansion."""

    pattern: Rule
    template: Rule
    name: str | None = None
    location: Location | None = None


@dataclass(slots=True)
class _Derivation:
    rule: Rule
    base: Rule
    used: tuple[Metarule, ...] = ()


def derive_rules(
    rules: Sequence[Rule],
    metarules: Sequence[Metarule],
    dialect: Dialect,
    program: Program,
    max_rules: int,
    budget: Budget,
) -> tuple[list[Rule], set[Metarule]]:
    """The rules that the metarules add, without any that is there already, and the metarules that matched."""
    for metarule in metarules:
        _check(metarule)
    limit = max(min(max_rules, _USUAL_LIMIT), max_rules // _COST_OF_DERIVING)
    machine = Machine(program, budget, Settings().max_goal_steps)
    todo = list(_bases(rules, metarules, limit))
    routes: dict[Hashable, list[frozenset[Metarule]]] = {rule_key(each.rule): [frozenset()] for each in todo}
    derived: list[Rule] = []
    matched: set[Metarule] = set()
    bases = len(todo)
    for source in todo:
        for metarule in metarules:
            if metarule in source.used or not _may_match(metarule.pattern.head, source.rule.head):
                continue
            used = (*source.used, metarule)
            for tries, rule in enumerate(_apply(metarule, source.rule, machine, dialect)):
                if max(len(todo) - bases, tries) >= limit:
                    raise _too_many(limit, metarule.location)
                matched.add(metarule)
                known = routes.setdefault(rule_key(rule), [])
                if not known:
                    derived.append(_described(rule, source.base, used, dialect))
                # A rule that is reached again matters only if other metarules are then still free.
                if not any(route.issubset(used) for route in known):
                    known.append(frozenset(used))
                    todo.append(_Derivation(rule, source.base, used))
    return derived, matched


def _too_many(limit: int, location: Location | None) -> LimitError:
    return LimitError(f"the metarules make more than {limit:,} rules; --max-rules raises the limit", location)


def _check(metarule: Metarule) -> None:
    known = [gap.contents for gap in gaps_of(metarule.pattern)]
    for gap in gaps_of(metarule.template):
        if gap.contents not in known:
            raise GrammarError(
                f"gap({gap.contents}) is not in the pattern of this metarule", metarule.location
            )


def _may_match(wanted: Category, head: Category) -> bool:
    return type(deref(wanted.term)) is Var or wanted.key == head.key


def _bases(rules: Sequence[Rule], metarules: Sequence[Metarule], limit: int) -> Iterator[_Derivation]:
    helpers: dict[Key, list[Rule]] = {}
    for rule in rules:
        if rule.hidden:
            helpers.setdefault(rule.head.key, []).append(rule)
    choices = {key: own for key, own in helpers.items() if not any(Cut in map(type, r.body) for r in own)}
    heads = [side.head for metarule in metarules for side in (metarule.pattern, metarule.template)]
    for rule in rules:
        if not rule.hidden and not rule.pushback and any(_may_match(head, rule.head) for head in heads):
            for count, written_out in enumerate(_write_out(rule, choices)):
                if count > limit:
                    raise _too_many(limit, rule.location)
                yield _Derivation(written_out, rule)


def _write_out(rule: Rule, choices: dict[Key, list[Rule]], start: int = 0) -> Iterator[Rule]:
    """The rule once for each way through its alternatives, which lowering has put in helper rules."""
    for place, symbol in enumerate(rule.body[start:], start):
        if type(symbol) is Category and symbol.key in choices:
            others = {key: own for key, own in choices.items() if key != symbol.key}
            for helper in choices[symbol.key]:
                for inner in _write_out(copy_rule(helper, {}), others):
                    trail: Trail = []
                    fits = all(map(unify, terms_of([symbol]), terms_of([inner.head]), [trail] * 2))
                    body = (*rule.body[:place], *inner.body, *rule.body[place + 1 :])
                    joined = copy_rule(replace(rule, body=body), {})
                    undo(trail)
                    if fits:
                        yield from _write_out(joined, choices, place + len(inner.body))
            return
    yield rule


def _apply(metarule: Metarule, rule: Rule, machine: Machine, dialect: Dialect) -> Iterator[Rule]:
    renaming: Renaming = {}
    pattern, template = copy_rule(metarule.pattern, renaming), copy_rule(metarule.template, renaming)
    conditions = [symbol.term for symbol in pattern.body if type(symbol) is Goal]
    match = Match(pattern, copy_rule(rule, {}), machine.budget)
    try:
        for _ in match.solutions():
            for waiting in machine.solve(conditions, match.trail) if conditions else [()]:
                if made := match.fill(template):
                    body = (*_resolved(made.body, dialect), *map(Goal, waiting))
                    if not isinstance(deref(made.head.term), str | Struct):
                        raise GrammarError("this metarule makes a rule whose left side is not a category")
                    yield copy_rule(replace(made, body=body), {})
    except StepLimit as limit:
        raise LimitError(str(limit), metarule.location) from None
    except GrammarError as refusal:
        raise GrammarError(refusal.cause, refusal.location or metarule.location) from None


def _resolved(body: Sequence[Symbol], dialect: Dialect) -> Iterator[Symbol]:
    """Variables that a condition has bound become the symbols that they name."""
    for symbol in body:
        if type(symbol) is Meta and type(deref(symbol.term)) is not Var:
            sequences = list(dialect.expand(deref(symbol.term), symbol.features))
            yield from sequences[0] if len(sequences) == 1 else [symbol]
        else:
            yield symbol


def _described(rule: Rule, base: Rule, used: Sequence[Metarule], dialect: Dialect) -> Rule:
    names = [
        each.name or (f"the metarule at line {each.location.line}" if each.location else "a metarule")
        for each in used
    ]
    origin = f"{', then '.join(names)}, from {dialect.show_rule(base)}"
    return replace(rule, location=base.location, name=base.name, number=base.number, origin=origin, text=None)


def copy_rule(rule: Rule, renaming: Renaming) -> Rule:
    def fresh(term: Term) -> Term:
        return copy(term, renaming)

    head = map_terms(rule.head, fresh)
    assert isinstance(head, Category)
    return replace(rule, head=head, body=tuple(map_terms(symbol, fresh) for symbol in rule.body))


def rule_key(rule: Rule) -> Hashable:
    """Equal for rules that differ only in their variables' names and the order of unordered daughters."""

    def shape(symbol: Symbol) -> Term:
        if not isinstance(symbol, Unordered):
            return Struct(type(symbol).__name__, tuple(terms_of([symbol])))
        daughters = sorted(map(shape, symbol.daughters), key=lambda term: repr(variant_key([term])))
        return daughters[0] if len(daughters) == 1 else Struct(f"!{symbol.precedence}", tuple(daughters))

    return variant_key(map(shape, (rule.head, *rule.body)))
