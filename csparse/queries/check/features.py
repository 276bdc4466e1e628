"""Rules that values make impossible, and names, values and variables that look like slips."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import product

from csparse.grammar.core import (
    Category,
    Cut,
    GappingRule,
    Goal,
    Rule,
    Symbol,
    Unordered,
    leaf_symbols,
    symbols_of,
    terms_of,
)
from csparse.grammar.vocabulary import near_matches
from csparse.queries.check.instances import copy_of, unify_categories
from csparse.queries.check.survey import Survey
from csparse.terms import (
    Features,
    Struct,
    Trail,
    Var,
    deref,
    subterms,
    undo,
    unify,
    variables,
    variant_key,
)

_TRIES_PER_RULE = 2_000
_WORD = re.compile(r"[?@]?\w+")


def examine(survey: Survey) -> None:
    if not survey.grammar.is_context_free:
        sources = {r.location.source.name: r.location.source.text for r in survey.rules if r.location}
        written = Counter(word for text in sources.values() for word in re.findall(r"\w+", text))
        _lone_features(survey, written)
        _lone_values(survey, written)
        _dropped_gap_features(survey)
        _lone_variables(survey)
        if not any(type(rule.head.term) is Var for rule in survey.grammar.rules):
            _impossible(survey)


def _lone_features(survey: Survey, written: Counter[str]) -> None:
    """Lowering may copy a feature or add one, so the text and the rules must agree that it is used once."""
    users: dict[str, list[Rule | GappingRule]] = {}

    for rule in survey.rules:
        for part in _feature_sets(symbols_of(rule)):
            for name in part.items:
                users.setdefault(name, []).append(rule)
    for name, rules in users.items():
        in_one_rule = len({(rule.number, rule.location) for rule in rules}) == 1
        is_once = written[name] == 1 or (written[name] and len(rules) == 1 and name not in survey.mentioned)
        if in_one_rule and is_once:
            near = near_matches(name, (other for other in users if written[other] > 1 and other != name))
            hint = "".join(f"; did you mean {match}?" for match in near[:1])
            survey.add("lone-feature", "warning", f"the feature {name} is used only once{hint}", rules[0])


def _feature_sets(symbols: Iterable[Symbol]) -> list[Features]:
    return [part for part in subterms(Struct("", tuple(terms_of(symbols)))) if isinstance(part, Features)]


def _lone_values(survey: Survey, written: Counter[str]) -> None:
    """Only of features that some daughter tests and whose values mostly recur: a lemma is written once by design."""
    tested = {name for rule in survey.rules for part in _feature_sets(rule.body) for name in part.items}
    tested.discard(survey.grammar.dialect.name_feature or "")
    values: dict[str, dict[str, list[Rule | GappingRule]]] = {}
    for rule in survey.rules:
        for part in _feature_sets(symbols_of(rule)):
            for name in sorted(tested.intersection(part.items)):
                if isinstance(value := deref(part.items[name]), str) and written[value] and name[:1] != "$":
                    values.setdefault(name, {}).setdefault(value, []).append(rule)
    for name, users in values.items():
        usual = [value for value in users if written[value] > 1]
        if len(users) > 2 * len(usual):
            continue
        for value, (rule, *others) in users.items():
            # A macro may give a value to several rules.
            if (
                written[value] == 1
                and len({each.location and each.location.line for each in (rule, *others)}) == 1
            ):
                hint = "".join(f"; did you mean {match}?" for match in near_matches(value, usual)[:1])
                survey.add(
                    "lone-value", "warning", f"nothing else mentions the value {value} of {name}{hint}", rule
                )


def _dropped_gap_features(survey: Survey) -> None:
    """In `VP/?x` the variable stands for the gap's name alone, so a rule does not hand on the gap's features."""
    dialect = survey.grammar.dialect
    if dialect.slash_feature is None:
        return

    def gaps(symbols: Iterable[Symbol]) -> list[Features]:
        found = (deref(part.items.get(dialect.gap_feature, "")) for part in _feature_sets(symbols))
        return [gap for gap in found if isinstance(gap, Features)]

    def variable_of(gap: Features) -> Var | None:
        name = deref(gap.items.get(dialect.name_feature or "", ""))
        return name if isinstance(name, Var) else None

    carried = {name for rule in survey.rules for gap in gaps(symbols_of(rule)) for name in gap.items}
    carried -= {dialect.name_feature, dialect.slash_feature, dialect.gap_feature}
    for rule in survey.grammar.rules if carried else ():
        for above, below in product(gaps([rule.head]), gaps(rule.body)):
            variable = variable_of(above)
            if above is below or variable is None or variable is not variable_of(below):
                continue
            if lost := sorted(carried - above.items.keys() - below.items.keys()):
                kept = ", ".join(f"{name}=?{name.lower()}" for name in lost)
                message = (
                    f"/{variable.name} hands on the gap's name but drops its {', '.join(lost)}; "
                    f"write /{variable.name}[{kept}] on both sides"
                )
                survey.add("gap-features", "warning", message, rule)


def _lone_variables(survey: Survey) -> None:
    for rule in survey.rules:
        names = [variable.name for variable in variables(terms_of(symbols_of(rule)))]
        names = [name for name in names if not name.lstrip("?@").startswith("_")]
        if not names or rule.location is None or getattr(rule, "origin", None):
            continue
        if rule.text is None and getattr(rule, "hidden", False):
            continue
        written = Counter(_WORD.findall(survey.grammar.dialect.show_rule(rule)))
        for name in names:
            if written[name] == 1 and (rule.text or name in rule.location.source.text):
                survey.add(
                    "lone-variable", "warning", f"the variable {name} is used only once in its rule", rule
                )


class _Pool:
    """Categories by key, without repeats. Each daughter of a rule needs its own copies."""

    def __init__(self, categories: Iterable[Category]) -> None:
        self._distinct: dict[str, dict[Hashable, Category]] = {}
        for category in categories:
            self._distinct.setdefault(category.key, {}).setdefault(
                variant_key(terms_of([category])), category
            )
        self._copies: dict[tuple[str, int], list[Category]] = {}

    def copies(self, key: str, edition: int = 0) -> list[Category]:
        if (key, edition) not in self._copies:
            self._copies[key, edition] = list(map(copy_of, self._distinct.get(key, {}).values()))
        return self._copies[key, edition]

    def fit(self, categories: Sequence[Category]) -> bool:
        """False only if no choice from the pool unifies with all of these at once."""
        trail: Trail = []
        tries = 0

        def fit_from(index: int) -> bool:
            nonlocal tries
            if index == len(categories):
                return True
            for other in self.copies(categories[index].key, index):
                mark, tries = len(trail), tries + (index > 0)
                if tries > _TRIES_PER_RULE or (
                    unify_categories(categories[index], other, trail) and fit_from(index + 1)
                ):
                    return True
                undo(trail, mark)
            return False

        try:
            return fit_from(0)
        finally:
            undo(trail)


def _categories(symbols: Iterable[object]) -> list[Category]:
    return [symbol for symbol in symbols if type(symbol) is Category]


def _impossible(survey: Survey) -> None:
    grammar, show = survey.grammar, survey.grammar.dialect.show_category
    lefts = [symbol for rule in grammar.gapping_rules for symbol in _categories(leaf_symbols(rule.left))]
    heads = _Pool([*(rule.head for rule in grammar.rules), *lefts])
    uses = _Pool([grammar.start, *(s for rule in survey.rules for s in _categories(leaf_symbols(rule.body)))])
    # Lowering makes several rules of some written ones, and any of them that works is enough.
    faults: dict[Hashable, tuple[str, Rule] | None] = {}
    for rule in grammar.rules:
        survey.budget.check()
        if rule.hidden or rule.origin:
            continue
        fault = None
        rows = [symbol.daughters if type(symbol) is Unordered else (symbol,) for symbol in rule.body]
        daughters = [symbol for row in rows for symbol in _categories(row) if heads.copies(symbol.key)]
        head = rule.head
        if Cut in map(type, rule.body):
            pass
        elif not _equations_hold(rule):
            fault = "its equations contradict each other"
        elif unmatched := next((daughter for daughter in daughters if not heads.fit([daughter])), None):
            fault = f"no left side matches {show(unmatched.term, unmatched.features)}"
        elif len(daughters) > 1 and not heads.fit(daughters):
            fault = "its daughters can never agree"
        elif uses.copies(head.key) and head.name not in survey.mentioned and not uses.fit([head]):
            fault = f"no right side matches {show(head.term, head.features)}"
        identity = (rule.number, rule.location)
        if fault is None or identity not in faults:
            faults[identity] = None if fault is None else (fault, rule)
    for cause, rule in filter(None, faults.values()):
        survey.add("impossible", "warning", f"this rule can never be used: {cause}", rule)


def _equations_hold(rule: Rule) -> bool:
    trail: Trail = []
    goals = [symbol.term for symbol in rule.body if type(symbol) is Goal]
    for goal in goals:
        if type(goal) is Struct and goal.name == ",":
            goals += goal.args
    equations = [
        goal.args for goal in goals if type(goal) is Struct and goal.name == "=" and len(goal.args) == 2
    ]
    try:
        return all(unify(left, right, trail) for left, right in equations)
    finally:
        undo(trail)
