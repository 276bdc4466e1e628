"""A hint for `{nom,acc}`, which newcomers write for a choice and NLTK reads as a set."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from csparse.errors import Location
from csparse.grammar.core import Category, Notice, Rule
from csparse.terms import Features, Struct, Term, open_parts


def sets_taken_for_choices(sets: list[tuple[str, Struct, Location]], rules: list[Rule]) -> Iterator[Notice]:
    """Each set whose feature elsewhere has one of its members, unless one rule offers the set and one asks for it."""
    offered = _values(rule.head for rule in rules)
    asked = _values(symbol for rule in rules for symbol in rule.body if isinstance(symbol, Category))
    for feature, value, location in sets:
        if (feature, value) in offered and (feature, value) in asked:
            continue
        members = [each for each in value.args if (feature, each) in offered or (feature, each) in asked]
        if members:
            names = list(map(str, value.args))
            yield Notice(
                f"{{{','.join(names)}}} is a set, so it never matches {feature}={members[0]};"
                f" for either value write {'|'.join(names)}",
                location,
            )


def _values(categories: Iterable[Category]) -> set[tuple[str, Term]]:
    parts = open_parts(each.features for each in categories if each.features is not None)
    return {pair for part in parts if isinstance(part, Features) for pair in part.items.items()}
