"""Rules as plain text, for notations that have no syntax of their own for them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from csparse.grammar.core import (
    Absent,
    Category,
    Dominated,
    Gap,
    GappingRule,
    Goal,
    Meta,
    Rule,
    Symbol,
    Unordered,
    Word,
)

if TYPE_CHECKING:
    from csparse.grammar.dialect import Dialect


def show_symbol(symbol: Symbol, dialect: Dialect) -> str:
    match symbol:
        case Category(term, features) | Meta(term, features):
            return dialect.show_category(term, features)
        case Word(term):
            return repr(term) if isinstance(term, str) else f"[{dialect.show_value(term)}]"
        case Goal(term):
            return f"{{{dialect.show_value(term)}}}"
        case Absent(category):
            return f"\\+ {show_symbol(category, dialect)}"
        case Unordered(daughters):
            return f"!([{', '.join(show_symbol(daughter, dialect) for daughter in daughters)}])"
        case Gap(contents):
            return f"gap({dialect.show_value(contents)})"
        case Dominated(inner, rule_name):
            return f"{show_symbol(inner, dialect)}^{rule_name}"
    return "!"


def show_rule(rule: Rule | GappingRule, dialect: Dialect) -> str:
    left: tuple[Symbol, ...] = (rule.head, *rule.pushback) if isinstance(rule, Rule) else rule.left
    parts = [*(show_symbol(s, dialect) for s in left), "->", *(show_symbol(s, dialect) for s in rule.body)]
    return " ".join(parts)


def show_placed(rule: Rule | GappingRule, dialect: Dialect) -> str:
    place = "" if rule.location is None else f"{rule.location.source.name}:{rule.location.line}: "
    return place + dialect.show_rule(rule)
