"""Clauses as text that SWI-Prolog reads with its own operators and flags."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from csparse.prolog import Operators, Text, write_term
from csparse.terms import Constant, Features, Struct, Term, Var, deref, make_list
from csparse.terms.printing import show_number

_WIDTH = 100
_OPERATORS = Operators((0, "xfx", "==>"))
"""Those that every release of SWI-Prolog 9 has."""


@dataclass(frozen=True, slots=True)
class _Rational(Constant):
    """A decimal would be read as a float."""

    value: Fraction

    def __str__(self) -> str:
        return f"{show_number(self.value.numerator)}r{show_number(self.value.denominator)}"


def term(name: str, *args: Term) -> Term:
    return Struct(name, args) if args else name


def braces(goal: Term) -> Term:
    return Struct("{}", (goal,))


class _Plain:
    """Terms in which each feature set is a variable, and the goals that give those their features."""

    def __init__(self) -> None:
        self.goals: list[Term] = []
        self.uses: Counter[Var] = Counter()
        self._sets: dict[Features, Var] = {}
        self._names: dict[Var, str] = {}
        self._taken: set[str] = set()

    def convert(self, value: Term) -> Term:
        value = deref(value)
        if type(value) is Struct:
            return Struct(value.name, tuple([self.convert(arg) for arg in value.args]))
        if type(value) is Features:
            if value not in self._sets:
                variable = self._sets[value] = Var("F")
                pairs = make_list(Struct("=", pair) for pair in sorted(value.items.items()))
                self.goals.append(self.convert(Struct("$has", (variable, pairs))))
            value = self._sets[value]
        if type(value) is Var:
            self.uses[value] += 1
        elif isinstance(value, Constant) and not isinstance(value, Text):
            return Text(str(value))
        return _Rational(value) if type(value) is Fraction else int(value) if type(value) is bool else value

    def name_of(self, variable: Var) -> str:
        if self.uses[variable] < 2:
            return "_"
        if variable not in self._names:
            letters = re.sub(r"^[^A-Za-z]+|[^A-Za-z0-9]", "", variable.name) or "V"
            name = stem = letters[0].upper() + letters[1:]
            number = len(self._taken) if len(self._taken) > 20 else 0
            while name in self._taken:
                number += 1
                name = f"{stem}{number}"
            self._taken.add(name)
            self._names[variable] = name
        return self._names[variable]


def write_clause(head: Term, neck: str, body: Sequence[Term], leading: int = 0) -> str:
    """`neck` is `:-` or `-->`. Feature sets are built after the `leading` parts of the body, which hold none."""
    plain = _Plain()
    head, *parts = [plain.convert(part) for part in (head, *body)]
    parts[leading:leading] = map(braces, plain.goals) if neck == "-->" else plain.goals
    left = write_term(head, operators=_OPERATORS, priority=1100, name_of=plain.name_of)
    texts = [write_term(part, operators=_OPERATORS, priority=998, name_of=plain.name_of) for part in parts]
    if not texts and neck == ":-":
        return f"{left}.\n"
    line = f"{left} {neck} {', '.join(texts) or '[]'}"
    if len(line) > _WIDTH:
        line = f"{left} {neck}\n    " + (",\n    ".join(texts) or "[]")
    return line + (".\n" if line[-1].isalnum() or line[-1] in ")]}'\"!_" else " .\n")
