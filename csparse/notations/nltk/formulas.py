"""Logic expressions in `<...>`. NLTK's logic package parses and reduces them, and is imported late."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache, partial
from itertools import count
from typing import Any

from csparse.errors import GrammarError, Location
from csparse.grammar.core import Notice
from csparse.terms import Constant

FORMULA = re.compile(r"<((?:\\[^\S\n]*\n|.)*?)(?<!-)>")
_VARIABLE = re.compile(r"\b[A-Za-z]\d*\b")
_INVENTED = re.compile(r"(?<![\w?@])(z|F|e0)\d+\b")
"""The names that NLTK invents to avoid capturing a variable."""
_BOX = re.compile(r"\(\s*\[")
_MOST_STEPS, _MOST_VISITS = 1000, 500_000
_ENDLESS = f"this logic expression is too large, or is not reduced after {_MOST_STEPS:,} steps"


class Formula(Constant):
    """A reduced expression. Two are equal when they differ only in the names of bound variables."""

    def __init__(self, expression: Any, logic: Logic) -> None:
        self.expression = expression
        self.logic = logic
        self.text = str(expression)

    @cached_property
    def _hash(self) -> int:
        return hash(_VARIABLE.sub("", self.text))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Formula) or self._hash != other._hash:
            return False
        return self.text == other.text or bool(self.expression == other.expression)

    def __str__(self) -> str:
        """Invented names are numbered afresh, so that the text does not depend on what was parsed before."""
        written = self.logic.written_names
        renamed: dict[str, str] = {}
        numbers = count(1)

        def rename(match: re.Match[str]) -> str:
            name = match.group()
            if name not in written and name not in renamed:
                renamed[name] = next(new for n in numbers if (new := f"{match[1]}{n}") not in written)
            return renamed.get(name, name)

        return _INVENTED.sub(rename, self.text)

    def __repr__(self) -> str:
        return f"<{self}>"

    def filled(self, values: tuple[Formula | str, ...]) -> Formula:
        """The reduced formula with each hole filled by a formula, or by the name of a variable."""
        return _fill(self, values, (self.logic, self.text, *(getattr(v, "text", v) for v in values)))


class Logic:
    """The logic of one grammar: discourse representation structures if it has any, else first-order."""

    def __init__(self, texts: Sequence[str], notices: list[Notice]) -> None:
        self._texts = texts
        self._notices = notices

    @cached_property
    def written_names(self) -> frozenset[str]:
        return frozenset(match.group() for text in self._texts for match in _INVENTED.finditer(text))

    @cached_property
    def _parse(self) -> Callable[[str], tuple[Any, list[str]]]:
        from nltk.sem.logic import unique_variable

        from csparse.notations.nltk.formula_syntax import parse_expression

        # NLTK numbers its invented names from one counter, and would collide with a z1 that the writer chose.
        highest = max((int(name[1:]) for name in self.written_names if len(name) <= 5), default=0)
        while int(unique_variable().name[1:]) < highest:
            pass
        lines = (line for text in self._texts for line in text.split("\n") if line.lstrip()[:1] != "#")
        discourse = any(_BOX.search(match[1]) for line in lines for match in FORMULA.finditer(line))
        return partial(parse_expression, discourse=discourse)

    def read(self, text: str, location: Location) -> tuple[Formula, list[str]]:
        """A formula with a hole for each `?x` and `@x`, and the names of those variables."""
        try:
            parse = self._parse
        except ImportError:
            cause = "logic expressions need NLTK; install it with: pip install 'csparse[nltk]'"
            raise GrammarError(cause, location) from None
        try:
            expression, liberties = parse(text)
            self._notices.extend(Notice(message, location) for message in liberties)
            names = sorted(variable.name for variable in expression.variables() if variable.name[0] in "?@")
            for index, name in enumerate(names):
                expression = _replace(expression, name, _hole(index))
            return Formula(_reduced(expression), self), names
        except RecursionError:
            raise GrammarError(_ENDLESS, location) from None
        except Exception as error:  # NLTK reports bad expressions through several unrelated classes.
            reason = str(error).partition("\n")[0].split("  ")[0].rstrip(".")
            raise GrammarError(f"bad logic expression: {reason}", location) from None


def _reduced(expression: Any) -> Any:
    """NLTK's `simplify` never stops on a term with no normal form, so a bounded reduction is tried first."""
    from nltk.sem.logic import AbstractVariableExpression, ApplicationExpression, LambdaExpression

    steps, visits = count(), count()

    def reduce(part: Any) -> Any:
        if next(visits) > _MOST_VISITS:
            raise RecursionError
        if isinstance(part, AbstractVariableExpression):
            return part
        if not isinstance(part, ApplicationExpression):
            return part.visit_structured(reduce, type(part))
        function, argument = reduce(part.function), reduce(part.argument)
        if not isinstance(function, LambdaExpression):
            return type(part)(function, argument)
        if next(steps) > _MOST_STEPS:
            raise RecursionError
        return reduce(function.term.replace(function.variable, argument))

    reduce(expression)
    return expression.simplify()


def _hole(index: int) -> str:
    """A name that no grammar can spell."""
    return f"?({index})"


def _replace(expression: Any, name: str, value: Any) -> Any:
    from nltk.sem.logic import Variable

    if isinstance(value, str):
        value = expression.make_VariableExpression(Variable(value))
    return expression.replace(Variable(name), value, alpha_convert=True)


@lru_cache(maxsize=4096)
def _fill(template: Formula, values: tuple[Formula | str, ...], _spelling: object) -> Formula:
    """`_spelling` keeps apart, in the cache, formulas that are equal but print differently."""
    expression = template.expression
    try:
        for index, value in enumerate(values):
            expression = _replace(expression, _hole(index), getattr(value, "expression", value))
        return Formula(_reduced(expression), template.logic)
    except RecursionError:
        raise GrammarError(_ENDLESS) from None
    except Exception as error:  # As in `Logic.read`.
        raise GrammarError(f"a logic expression cannot be reduced: {error}") from None
