"""Rules that values make impossible, and feature names and variables that are written only once."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

from csparse.grammar.core import (
    Category,
    Cut,
    GappingRule,
    Goal,
    Rule,
    Unordered,
    leaf_symbols,
    symbols_of,
    terms_of,
)
from csparse.grammar.vocabulary import near_matches
from csparse.queries.check.survey import Survey
from csparse.terms import (
    Features,
    Renaming,
    Struct,
    Trail,
    Var,
    copy,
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
        _lone_features(survey)
        _lone_variables(survey)
        if not any(type(rule.head.term) is Var for rule in survey.grammar.rules):
            _impossible(survey)


def _lone_features(survey: Survey) -> None:
    """Lowering may copy a feature or add one, so the text and the rules must agree that it is used once."""
    sources = {rule.location.source.name: rule.location.source.text for rule in survey.rules if rule.location}
    written = Counter(word for text in sources.values() for word in re.findall(r"\w+", text))
    users: dict[str, list[Rule | GappingRule]] = {}

    for rule in survey.rules:
        for part in subterms(Struct("", tuple(terms_of(symbols_of(rule))))):
            if isinstance(part, Features):
                for name in part.items:
                    users.setdefault(name, []).append(rule)
    for name, rules in users.items():
        in_one_rule = len({(rule.number, rule.location) for rule in rules}) == 1
        is_once = written[name] == 1 or (written[name] and len(rules) == 1 and name not in survey.mentioned)
        if in_one_rule and is_once:
            near = near_matches(name, (other for other in users if written[other] > 1 and other != name))
            hint = "".join(f"; did you mean {match}?" for match in near[:1])
            survey.add("lone-feature", "warning", f"the feature {name} is used only once{hint}", rules[0])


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
            self._copies[key, edition] = list(map(_copy, self._distinct.get(key, {}).values()))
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
                    _unify(categories[index], other, trail) and fit_from(index + 1)
                ):
                    return True
                undo(trail, mark)
            return False

        try:
            return fit_from(0)
        finally:
            undo(trail)


def _copy(category: Category) -> Category:
    renaming: Renaming = {}
    features = None if category.features is None else copy(category.features, renaming)
    return Category(copy(category.term, renaming), features)


def _unify(one: Category, other: Category, trail: Trail) -> bool:
    return unify(one.term, other.term, trail) and (
        one.features is None or other.features is None or unify(one.features, other.features, trail)
    )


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
