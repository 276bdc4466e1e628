"""Reading feature structures, in brackets or as path equations, and the tests of logical constraints."""

from __future__ import annotations

import re
from difflib import get_close_matches

from csparse.errors import GrammarError, LimitError, Location
from csparse.grammar.descriptions.formulas import arguments
from csparse.notations.pcpatr.model import Choice, Equation, Item, Path, Statements, equations
from csparse.notations.pcpatr.scanner import NAME, TEST_NAME, Scanner, Slip
from csparse.terms import Struct, Term, make_list

_TAG = re.compile(r"\$\d+(?![^\s\[\]{}])")
_OPERATORS = {"&": "and", "/": "or", "->": "if", "→": "if", "<->": "iff", "↔": "iff"}
_MAX_EQUATIONS = 100_000
_LABEL = re.compile(rf"(?:{NAME.pattern})\s*:")


class StructureReader:
    """Reads within one statement. `names` says what an atom may hold there."""

    def __init__(self, scanner: Scanner, written: Statements, names: re.Pattern[str] = NAME) -> None:
        self.scanner = scanner
        self.written = written
        self.names = names
        self._tags: dict[str, Path] = {}
        self._size = 0

    def definition(self) -> list[Item]:
        """One part of a template or of an entry's features."""
        scanner = self.scanner
        if scanner.sees("<"):
            location, path = scanner.here, scanner.path()
            if scanner.sees("<=", "=="):
                kind = "a priority union" if scanner.sees("<=") else "a logical constraint"
                raise GrammarError(f"{kind} can stand only in a rule", scanner.here)
            scanner.expect("=")
            return self.value(path, location)
        if scanner.sees("[", "{"):
            return self.value((), scanner.here)
        location = scanner.here
        return self.template(scanner.name("a path, a structure or a template"), (), location)

    def value(self, path: Path, location: Location) -> list[Item]:
        scanner = self.scanner
        if path and (tag := scanner.peek(_TAG)):
            scanner.accept(tag)
            if tag in self._tags:
                return [
                    Equation(path, self._tags[tag], location),
                    *(self._set(path) if scanner.sees("[") else ()),
                ]
            self._tags[tag] = path
            return self._set(path) if scanner.sees("[") else [Equation(path, None, location)]
        if scanner.sees("["):
            return self._set(path)
        if scanner.sees("{"):
            return [self._choice(path)]
        if not path:
            raise scanner.unexpected("a structure in [ ], or a template's name in [ ]")
        if scanner.sees("<"):
            return [Equation(path, scanner.path(), location)]
        is_default = scanner.peek(self.names) != "!" and scanner.accept("!") is not None
        return [Equation(path, scanner.name("a value", self.names), location, is_default)]

    def _choice(self, path: Path) -> Choice:
        scanner = self.scanner
        location = scanner.here
        options = []
        with scanner.nested():
            scanner.expect("{")
            while not scanner.accept("}"):
                scanner.require_closed(location)
                if scanner.peek() == "/":
                    scanner.slip(
                        "alternative values are separated by spaces, not by /", "it is ignored", scanner.here
                    )
                    scanner.accept("/")
                else:
                    options.append(self.value(path, scanner.here))
        if not options:
            raise Slip("this disjunction is empty", location)
        return Choice(options, location)

    def _set(self, path: Path) -> list[Item]:
        scanner = self.scanner
        items: list[Item] = []
        opening = scanner.here
        with scanner.nested():
            scanner.expect("[")
            while not scanner.accept("]"):
                scanner.require_closed(opening)
                location = scanner.here
                if scanner.sees("[", "{"):
                    items += self.value(path, location)
                    continue
                name = scanner.name("an attribute or ]")
                if not scanner.accept(":"):
                    items += self.template(name, path, location)
                elif name.startswith("$"):
                    raise GrammarError("attributes that start with $ are reserved", location)
                elif scanner.sees("]") or (scanner.peek(_LABEL) and not scanner.peek(_TAG)):
                    scanner.slip(f"the attribute {name} has no value", "it is read as []", location)
                    items.append(Equation((*path, name), None, location))
                else:
                    items += self.value((*path, name), location)
        return [Equation(path, None, opening)] if path and not items else items

    def template(self, name: str, path: Path, location: Location) -> list[Item]:
        items = self.written.templates.get(name)
        if items is None:
            near = get_close_matches(name, self.written.templates, 1, 0.8)
            hint = f"; did you mean {near[0]}?" if near else ""
            cause = f"the template {name} is not defined by an earlier Let{hint}"
            self.scanner.slip(cause, "it is ignored", location)
            return []
        self._size += sum(1 for _ in equations(items))
        if self._size > _MAX_EQUATIONS:
            raise LimitError(f"templates expand to more than {_MAX_EQUATIONS:,} equations here", location)
        return _under(path, items) if path else items

    def test(self) -> Term:
        """A logical expression. Different operators need brackets, since PC-PATR gives them no precedence."""
        scanner = self.scanner
        parts, operator = [self._factor()], None
        while scanner.sees(*_OPERATORS):
            location, found = scanner.here, _OPERATORS[scanner.expect(*_OPERATORS)]
            if operator is not None and (found != operator or found in ("if", "iff")):
                raise GrammarError("add brackets to show which operator applies first", location)
            operator = found
            parts.append(self._factor())
        if operator == "if":
            return Struct("or", (Struct("not", (parts[0],)), parts[1]))
        return parts[0] if operator is None else Struct(operator, tuple(parts))

    def _factor(self) -> Term:
        scanner = self.scanner
        location = scanner.here
        with scanner.nested():
            if scanner.accept("~"):
                return Struct("not", (self._factor(),))
            if scanner.accept("("):
                test = self.test()
                if not scanner.accept(")"):
                    raise Slip("this bracket is not closed by )", location)
                return test
        if scanner.sees("["):
            return Struct("and", tuple([_has(item) for item in self._set(())]))
        if scanner.sees("<", "{"):
            raise Slip("a logical constraint has structures in [ ], and no path or { }", location)
        name = scanner.name("a structure in [ ], or a constraint template", TEST_NAME)
        if name not in self.written.tests:
            raise Slip(f"the constraint template {name} is not defined by an earlier Constraint", location)
        todo = [self.written.tests[name]]
        while todo:
            self._size += 1
            todo += arguments(todo.pop())
            if self._size > _MAX_EQUATIONS:
                raise LimitError(
                    f"constraint templates expand to more than {_MAX_EQUATIONS:,} parts", location
                )
        return self.written.tests[name]


def _has(item: Item) -> Term:
    if isinstance(item, Choice):
        return Struct("or", tuple([Struct("and", tuple(map(_has, option))) for option in item.options]))
    if isinstance(item.value, tuple):
        raise GrammarError("a shared value in a logical constraint is not supported; use ^1", item.location)
    if item.value is not None and re.fullmatch(r"\^[1-9]", item.value):
        return Struct("like", (make_list(item.path), item.value))
    return Struct("has", (make_list(item.path), *([] if item.value is None else [item.value])))


def _under(prefix: Path, items: list[Item]) -> list[Item]:
    return [
        Choice([_under(prefix, option) for option in item.options], item.location)
        if isinstance(item, Choice)
        else item._replace(
            path=prefix + item.path,
            value=prefix + item.value if isinstance(item.value, tuple) else item.value,
        )
        for item in items
    ]
