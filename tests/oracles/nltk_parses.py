"""NLTK's own parser, and a form in which its results and ours can be compared."""

import re
from collections import Counter

import pytest

nltk = pytest.importorskip("nltk")
from nltk.featstruct import SLASH, FeatDict, FeatList, FeatStructReader  # noqa: E402
from nltk.sem.logic import Expression, Variable  # noqa: E402


def canonical(structure):
    """The same for structures that differ only in the names of variables."""
    numbers = {}

    def number(name):
        return f"?{numbers.setdefault(name, len(numbers))}"

    def visit(value):
        if isinstance(value, FeatDict):
            names = [name for name in sorted(value) if name != SLASH or value[name] is not False]
            return tuple((str(name), visit(value[name])) for name in names)
        if isinstance(value, FeatList | tuple):
            return (type(value).__name__, *map(visit, value))
        if isinstance(value, frozenset):
            return frozenset(map(visit, sorted(value, key=str)))
        if isinstance(value, Expression):
            return (
                "<" + re.sub(r"[?@]\w+|\b[A-Za-z]\d*\b", lambda found: number(found[0]), _apart(value)) + ">"
            )
        return number(value.name) if isinstance(value, Variable) else value

    return visit(structure)


def _apart(expression):
    """As text, with a name of its own for each variable that a lambda or quantifier binds."""
    names = (f"z{n}" for n in range(9000, 9999))

    def rename(part):
        if isinstance(part, nltk.sem.logic.VariableBinderExpression):
            part = part.alpha_convert(Variable(next(names)))
            return type(part)(part.variable, rename(part.term))
        if isinstance(part, nltk.sem.logic.AbstractVariableExpression):
            return part
        return part.visit_structured(rename, type(part))

    return str(expression if isinstance(expression, nltk.sem.drt.DrtExpression) else rename(expression))


def nltk_roots(grammar, tokens):
    trees = nltk.FeatureChartParser(grammar).parse(tokens)
    return Counter(canonical(tree.label()) for tree in trees)


def our_roots(grammar, tokens, logic_parser=None):
    """Each root as we print it and NLTK reads it back."""
    reader = FeatStructReader(logic_parser=logic_parser)
    return Counter(canonical(reader.fromstring(parse.label)) for parse in grammar.parse(tokens))
