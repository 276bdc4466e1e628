"""Categories and rules as text."""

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
from csparse.terms import Features, Term, deref
from csparse.terms.printing import show_term

if TYPE_CHECKING:
    from csparse.grammar.typed import TypedGrammar


class Printing:
    """How a notation writes values, categories and rules. The defaults are plain text."""

    typed: TypedGrammar | None = None
    """The types, rules and entries, if the grammar is one of typed feature structures."""
    name_feature: str | None = None
    """The feature that may hold a category's name."""
    slash_feature: str | None = None
    """The hidden feature that says whether a slash is `present` or `absent`."""
    gap_feature = "*slash*"
    """Where there are slashes: the feature that holds the category after one."""
    first_attributes: tuple[str, ...] = ()
    """The attributes that head a matrix, in their order. The others follow in alphabetical order."""

    def show_value(self, term: Term) -> str:
        return show_term(term)

    def show_category(self, term: Term, features: Term | None) -> str:
        """A category as the notation writes it, on one line."""
        shown = None if features is None else deref(features)
        if not isinstance(shown, Features) or all(name.startswith("$") for name in shown.items):
            return self.show_value(term)
        return self.show_value(term) + self.show_value(shown)

    def show_rule(self, rule: Rule | GappingRule) -> str:
        return rule.text or show_rule(rule, self)


def show_symbol(symbol: Symbol, dialect: Printing) -> str:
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


def show_rule(rule: Rule | GappingRule, dialect: Printing) -> str:
    left: tuple[Symbol, ...] = (rule.head, *rule.pushback) if isinstance(rule, Rule) else rule.left
    parts = [*(show_symbol(s, dialect) for s in left), "->", *(show_symbol(s, dialect) for s in rule.body)]
    return " ".join(parts)


def show_placed(rule: Rule | GappingRule, dialect: Printing) -> str:
    place = "" if rule.location is None else f"{rule.location.source.name}:{rule.location.line}: "
    return place + dialect.show_rule(rule)
