"""NLTK's syntax for feature structures and their values."""

from __future__ import annotations

import re
import warnings
from collections.abc import Container
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from sys import intern

from csparse.errors import GrammarError, LimitError, Location, Source
from csparse.notations.nltk import computed_values
from csparse.notations.nltk.computed_values import SLASH, TYPE
from csparse.notations.nltk.formulas import FORMULA, Logic
from csparse.notations.nltk.names import PRIMES
from csparse.notations.nltk.productions import CURLY_QUOTED, LETTER, SPACE, expected, skip_space
from csparse.terms import Features, Struct, Term, Var, make_list, number, variables

NAME = rf"(?:{LETTER}|-(?!-?>))++"
_NUMBER = r"-?\d+(?:\.\d+)?"
_ATOM_PATTERN = rf"\?{LETTER}+|{_NUMBER}(?!{LETTER}|-)|{NAME}"
_FEATURE_PATTERN = r"(?:[^\s()<>\"'=\[\],\\-]|\\(?![^\S\n]*\n))++"

_OPENING = re.compile(rf"{SPACE}(?:\((\d+)\){SPACE})?(\??{NAME})?(\[)?")
_PRIMED_OPENING = re.compile(rf"{SPACE}(?:\((\d+)\){SPACE})?({NAME}{PRIMES})(\[)?")
_BAR = re.compile(rf"{SPACE}\|")
_FIRST_FEATURE = re.compile(rf"{SPACE}(?:{_FEATURE_PATTERN}{SPACE}(?:=|->)|[+-]{_FEATURE_PATTERN}|\])")
_FEATURE = re.compile(rf"([+-]?)({_FEATURE_PATTERN}){SPACE}")
_REFERENCE = re.compile(rf"->{SPACE}\((\d+)\)")
_ATOM = re.compile(_ATOM_PATTERN)
_IS_NUMBER = re.compile(_NUMBER)
_STRING = re.compile(r"[uU]?[rR]?('''|\"\"\"|'|\")((?:\\.|[^\\\n])*?)\1")
_CURLY_STRING = re.compile(CURLY_QUOTED)
_APPLICATION = re.compile(r"<app\((\?[a-z]+)\s*,\s*(\?[a-z]+)\)>")
_CONTINUATION = re.compile(r"\\[^\S\n]*\n")
_EMPTY_MARK = re.compile(rf"{SPACE}(?:/{SPACE})?")
_PLAIN_RUN = re.compile(r"[^\[\]\n({<'\"]+,")
_PLAIN_FEATURE = re.compile(rf" *(?:([+-])(\w+)|(\w+)=({_ATOM_PATTERN})) *")

CONSTANTS: dict[str, Term] = {"True": True, "False": False, "None": computed_values.NoneValue()}


@dataclass(slots=True, eq=False)
class WrittenCategory:
    """A category as written: its structure, and each variable that stands for a value still to compute."""

    structure: Features
    computed: list[tuple[Term, Var]]
    is_tagged: bool
    choices: list[tuple[Var, list[Term]]]
    """Each variable that stands for `a|b`, with those values."""
    text: str
    name: str
    """Empty if it has none, or a variable."""


def read_atom(text: str) -> Term:
    """The value of an unquoted word."""
    if _IS_NUMBER.fullmatch(text):
        return number(Fraction(Decimal(text)))
    return Var(text) if text[0] == "?" else CONSTANTS.get(text, intern(text))


def is_bare_atom(text: str) -> bool:
    """Whether a string may be written without quotes."""
    return bool(_ATOM.fullmatch(text)) and type(read_atom(text)) is str


class StructureReader:
    """Each `read_` method takes a position, and gives what is there with the position after it."""

    def __init__(self, source: Source, logic: Logic, max_nesting: int) -> None:
        self.open(source)
        self.logic = logic
        self.max_nesting = max_nesting
        self.scope: dict[str, Var] = {}
        """The variables of the current rule."""
        self.structures: list[Features] = []
        """Every structure read, for the defaults that depend on the whole grammar."""
        self._tags: dict[str, Term | None] = {}
        self._computed: list[tuple[Term, Var]] = []
        self._choices: list[tuple[Var, list[Term]]] = []
        self.sets: list[tuple[str, Struct, Location]] = []
        """Each set of constants that is the value of a feature."""
        self.primed: Container[str] | None = None
        """The names such as `N'` that have rules. None allows any."""
        self._depth = 0
        self._plain_features: dict[str, tuple[str, Term]] = {}

    def open(self, source: Source) -> None:
        self.source = source
        self.text = source.text

    def read_category(self, position: int) -> tuple[WrittenCategory, int]:
        self._tags, self._computed, self._choices, self._depth = {}, [], [], 0
        try:
            structure, end = self._read_structure(position)
        except RecursionError:
            raise LimitError("this category is nested too deeply", self.source.at(position)) from None
        if not isinstance(structure, Features):
            raise GrammarError("a list cannot be a category", self.source.at(position))
        is_tagged, text, name = (
            structure in self._tags.values(),
            self.text[position:end],
            structure.items.get(TYPE),
        )
        plain = name if isinstance(name, str) else ""
        return WrittenCategory(structure, self._computed, is_tagged, self._choices, text.strip(), plain), end

    @property
    def has_choices(self) -> bool:
        """Whether what was read last has a value such as `a|b`."""
        return bool(self._choices)

    def read_value(self, position: int) -> tuple[Term, int]:
        """Any value. One with variables inside `<...>`, `(...)` or `{...}` comes as a recipe."""
        text = self.text
        position = skip_space(text, position)
        opening = _OPENING.match(text, position)
        if opening and opening[3]:
            return self._read_structure(position)
        if string := _STRING.match(text, position):
            return intern(self._decode(string)), string.end()
        if string := _CURLY_STRING.match(text, position):
            return intern(string[string.lastindex or 0]), string.end()
        if atom := _ATOM.match(text, position):
            value = read_atom(atom.group())
            return self._variable(value.name) if type(value) is Var else value, atom.end()
        if text.startswith("<", position):
            return self._read_formula(position)
        if text.startswith(("(", "{"), position):
            return self._read_sequence(position)
        if text.startswith(("'", '"'), position):
            raise GrammarError("this quote is never closed", self.source.at(position))
        raise expected("a value", self.source, position)

    def _variable(self, name: str) -> Var:
        variable = self.scope.get(name)
        if variable is None:
            variable = self.scope[name] = Var(name)
        return variable

    def _descend(self, position: int) -> None:
        self._depth += 1
        if self._depth > self.max_nesting:
            cause = f"values are nested more than {self.max_nesting:,} deep; --max-nesting raises the limit"
            raise LimitError(cause, self.source.at(position))

    def _read_structure(self, position: int) -> tuple[Term, int]:
        opening = _OPENING.match(self.text, position)
        primed = _PRIMED_OPENING.match(self.text, position)
        if primed and (self.primed is None or primed[2] in self.primed):
            opening = primed
        if not opening or not (opening[2] or opening[3]):
            raise expected("a category", self.source, position)
        tag, name, bracket = opening.groups()
        if tag in self._tags:
            raise GrammarError(f"the tag ({tag}) is used twice", self.source.at(opening.start(1)))
        self._descend(position)
        position = opening.end()
        is_list = not name and not _FIRST_FEATURE.match(self.text, position)
        structure = Features()
        if tag:
            self._tags[tag] = None if is_list else structure
        result: Term = structure
        if is_list:
            result, position = self._read_list(position)
            if tag:
                self._tags[tag] = result
        else:
            self.structures.append(structure)
            if name:
                structure.items[TYPE] = self._variable(name) if name[0] == "?" else intern(name)
            if bracket:
                position = self._read_features(position, structure.items)
            position = skip_space(self.text, position)
            if self.text.startswith("/", position):
                structure.items[SLASH], position = self._read_structure(position + 1)
        self._depth -= 1
        return result, position

    def _read_features(self, position: int, items: dict[str, Term]) -> int:
        text, bracket = self.text, position - 1
        plain = True
        while True:
            if plain and (run := _PLAIN_RUN.match(text, position)):
                plain = self._add_plain_features(run.group(), items)
                if plain:
                    position = run.end()
            position = skip_space(text, position)
            if text.startswith("]", position):
                return position + 1
            self._require_more(position, bracket)
            position = self._after_element(self._read_feature(position, items), bracket)

    def _add_plain_features(self, run: str, items: dict[str, Term]) -> bool:
        """The short cut for a run such as `+a, b=c, d=?x,`: large grammars repeat a few such pieces."""
        known = self._plain_features
        found: dict[str, Term] = {}
        pieces = run[:-1].split(",")
        for piece in pieces:
            pair = known.get(piece)
            if pair is None:
                match = _PLAIN_FEATURE.fullmatch(piece)
                if not match:
                    return False
                value = match[1] == "+" if match[1] else read_atom(match[4])
                pair = known[piece] = (intern(match[2] or match[3]), value)
            name, value = pair
            found[name] = self._variable(value.name) if type(value) is Var else value
        if len(found) < len(pieces) or not found.keys().isdisjoint(items):
            return False
        items.update(found)
        return True

    def _read_feature(self, position: int, items: dict[str, Term]) -> int:
        feature = _FEATURE.match(self.text, position)
        if not feature:
            raise expected("a feature name", self.source, position)
        name, location = intern(feature[2]), self.source.at(feature.start(2))
        if name[0] == name[-1] == "*" and name not in (TYPE, SLASH):
            raise GrammarError(f"the only special features are {TYPE} and {SLASH}", location)
        if name in items:
            raise GrammarError(f"the feature {name} is given twice", location)
        position = feature.end()
        if feature[1]:
            items[name] = feature[1] == "+"
        elif self.text.startswith("->", position):
            items[name], position = self._read_reference(position)
        elif not self.text.startswith("=", position):
            raise expected(f"'=' after the feature {name}", self.source, position)
        elif name == SLASH:
            items[name], position = self._read_structure(position + 1)
        else:
            start = skip_space(self.text, position + 1)
            value, position = self._read_choice(start)
            items[name] = value
            if type(value) is Struct and value.name == computed_values.SET and len(value.args) > 1:
                self.sets.append((name, value, self.source.at(start)))
        return position

    def _read_choice(self, position: int) -> tuple[Term, int]:
        value, position = self._read_stored_value(position)
        values = [value]
        while bar := _BAR.match(self.text, position):
            value, position = self._read_stored_value(bar.end())
            values.append(value)
        if len(values) == 1:
            return value, position
        variable = Var("?choice")
        self._choices.append((variable, values))
        return variable, position

    def _read_stored_value(self, position: int) -> tuple[Term, int]:
        value, position = self.read_value(position)
        if computed_values.is_recipe(value):
            result = Var("?value")
            self._computed.append((value, result))
            return result, position
        return value, position

    def _read_reference(self, position: int) -> tuple[Term, int]:
        reference = _REFERENCE.match(self.text, position)
        if not reference:
            raise expected("a tag such as (1)", self.source, position + 2)
        target = self._tags.get(reference[1])
        if target is None:
            cause = f"nothing earlier in this category is tagged ({reference[1]})"
            if reference[1] in self._tags:
                cause = "a list cannot hold itself"
            raise GrammarError(cause, self.source.at(position))
        return target, reference.end()

    def _read_list(self, position: int) -> tuple[Term, int]:
        bracket = position - 1
        elements = []
        while not self.text.startswith("]", position := skip_space(self.text, position)):
            self._require_more(position, bracket)
            is_reference = self.text.startswith("->", position)
            element, position = (self._read_reference if is_reference else self._read_stored_value)(position)
            elements.append(element)
            position = self._after_element(position, bracket)
        return make_list(elements), position + 1

    def _require_more(self, position: int, bracket: int) -> None:
        if self.text[position : position + 1] in ("", "\n"):
            raise GrammarError("this bracket is not closed on its line", self.source.at(bracket))

    def _after_element(self, position: int, bracket: int) -> int:
        position = skip_space(self.text, position)
        self._require_more(position, bracket)
        if self.text[position] not in ",]":
            raise expected("',' or ']'", self.source, position)
        return position + (self.text[position] == ",")

    def _read_sequence(self, bracket: int) -> tuple[Term, int]:
        text = self.text
        ordered = text[bracket] == "("
        closer = ")" if ordered else "}"
        self._descend(bracket)
        mark = _EMPTY_MARK.match(text, bracket + 1)
        position = mark.end() if mark and text.startswith(closer, mark.end()) else bracket + 1
        elements, joined = [], False
        while not text.startswith(closer, position := skip_space(text, position)):
            self._require_more(position, bracket)
            element, position = self.read_value(position)
            elements.append(element)
            position = skip_space(text, position)
            self._require_more(position, bracket)
            if text[position] in ",+":
                joined = joined or text[position] == "+"
                position += 1
            elif text[position] != closer:
                raise expected(f"',', '+' or '{closer}'", self.source, position)
        self._depth -= 1
        if joined and len(elements) == 1 and type(elements[0]) is Var:
            return elements[0], position + 1
        if joined:
            recipe = Struct(
                computed_values.CONCATENATION if ordered else computed_values.UNION, tuple(elements)
            )
        else:
            recipe = Struct(computed_values.TUPLE_OF if ordered else computed_values.SET_OF, tuple(elements))
        return recipe if variables(elements) else computed_values.evaluate(recipe), position + 1

    def _read_formula(self, position: int) -> tuple[Term, int]:
        location = self.source.at(position)
        if match := _APPLICATION.match(self.text, position):
            text = f"{match[1]}({match[2]})"
        elif match := FORMULA.match(self.text, position):
            text = _CONTINUATION.sub(" ", match[1])
        else:
            raise GrammarError("this logic expression is never closed with '>'", location)
        formula, names = self.logic.read(text, location)
        if names:
            return Struct(computed_values.FORMULA_OF, (formula, *map(self._variable, names))), match.end()
        return formula, match.end()

    def _decode(self, string: re.Match[str]) -> str:
        """The text of a string, which has Python's escapes."""
        if "\\" not in string[2]:
            return string[2]
        from ast import literal_eval

        try:
            with warnings.catch_warnings(action="ignore"):
                return str(literal_eval(string.group()))
        except (SyntaxError, ValueError):
            raise GrammarError("this string has a bad escape", self.source.at(string.start())) from None
