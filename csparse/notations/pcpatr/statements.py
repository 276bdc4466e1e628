"""Reading the statements of a .grm file."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager

from csparse.errors import GrammarError, Location, Source
from csparse.grammar.core import Notice
from csparse.notations.options import ReadOptions
from csparse.notations.pcpatr.daughters import Daughters, Group
from csparse.notations.pcpatr.model import Choice, Constraint, Equation, Item, PhraseRule, Statements
from csparse.notations.pcpatr.scanner import RULE_NAME, Scanner, Slip, without_comments
from csparse.notations.pcpatr.structures import StructureReader

_RESERVED = ("rule", "let", "parameter", "define", "constraint", "comment")
# Grammars also use these as names, so they begin a statement only where a name makes no sense.
_SOFT = ("end", "lexicon", "word")
_NEXT_STATEMENT = re.compile(rf"(?<!\S)(?:\\?(?:{'|'.join(_RESERVED + _SOFT)})|\\co)(?!\S)|\Z", re.IGNORECASE)
_FULL_STOP = re.compile(r"\.(?!\S)|\Z")
_BAR_AND_CATEGORIES = re.compile(r"[^\n|;<]*(\|)(?:[ \t|()]*+[A-Z]\S*+)+[ \t\r]*$", re.MULTILINE)
_COMMENT_LINE = re.compile(r"^[ \t]*\|", re.MULTILINE)
_ALTERNATIVES = "alternatives are separated by /"
_PARAMETERS = "Start symbol, Restrictor, Attribute order, or Category, Lexical, Gloss or RootGloss feature"
_NEXT_CONDITION = re.compile(
    rf"(?:\{{\s*)*<[^<>=]*>\s*<?=|(?<!\S)\\?(?:{'|'.join(_RESERVED)})(?!\S)|^\\?end\b",
    re.IGNORECASE | re.MULTILINE,
)


def read_statements(source: Source, comment: str, options: ReadOptions) -> Statements:
    written = Statements()
    scanner = Scanner(source, without_comments(source.text, comment), options.max_nesting, 0, written.notices)
    return _Reader(scanner, options, written).read()


class _Reader:
    def __init__(self, scanner: Scanner, options: ReadOptions, written: Statements) -> None:
        self.scanner = scanner
        self.options = options
        self.written = written

    def read(self) -> Statements:
        scanner = self.scanner
        readers = {
            "rule": self.rule,
            "let": self.template,
            "parameter": self.parameter,
            "define": self.lexical_rule,
            "constraint": self.constraint_template,
        }
        while not scanner.at_end and (keyword := self.keyword()) != "end":
            self.options.budget.check()
            location = scanner.here
            if keyword is None:
                raise scanner.unexpected("Rule, Let, Parameter, Define, Constraint or Comment")
            if keyword == "comment":
                self.skip(_NEXT_STATEMENT, scanner.position + len(scanner.rest_of_line()), past=False)
            elif keyword in _SOFT:
                self.notice(
                    f"{keyword.title()} is skipped, as in PC-PATR; entries go in a .lex file", location
                )
                self.skip(_FULL_STOP, scanner.position, past=True)
            else:
                scanner.name(keyword)
                readers[keyword](location)
                if not scanner.peek():
                    scanner.accept(".")
        return self.written

    def skip(self, pattern: re.Pattern[str], start: int, past: bool) -> None:
        found = pattern.search(self.scanner.text, start)
        assert found is not None
        self.scanner.move_to(found.end() if past else found.start())

    def keyword(self) -> str | None:
        word = self.scanner.peek().lower()
        word = "comment" if word == "\\co" else word.removeprefix("\\")
        return word if word in _RESERVED or word in _SOFT else None

    def statement_ends(self, names_may_follow: bool = False) -> bool:
        scanner = self.scanner
        if scanner.sees("<"):
            return False
        if scanner.at_end or (scanner.sees(".") and not scanner.peek()):
            return True
        keyword = self.keyword()
        if keyword in _SOFT and names_may_follow and not scanner.sees("\\"):
            before = scanner.text[scanner.text.rfind("\n", 0, scanner.position) + 1 : scanner.position]
            return not before.strip() and scanner.rest_of_line().rstrip(" \t.").lower() == "end"
        return keyword is not None

    def notice(self, message: str, location: Location) -> None:
        self.written.notices.append(Notice(message, location))

    @contextmanager
    def reading_past(self, kind: type[GrammarError]) -> Iterator[None]:
        """Turn a mistake into a warning, and go on at the next equation or statement."""
        scanner, start = self.scanner, self.scanner.position
        try:
            yield
        except kind as error:
            scanner.slip(error.cause, "ignored up to the next equation or statement", error.location)
            scanner.move_to(max(scanner.position, start + 1))
            scanner.skip_to(_NEXT_CONDITION)

    def new_name(self, kind: str, link: str) -> str:
        location = self.scanner.here
        name = self.scanner.name(f"the name of the {kind}")
        self.scanner.keyword(link)
        written = self.written
        taken = name in written.templates or name in written.lexical_rules
        if name in written.tests if link == "is" else taken:
            self.notice(f"{name} is defined again; this definition counts from here on", location)
        return name

    def template(self, location: Location) -> None:
        name = self.new_name("template", "be")
        reader = StructureReader(self.scanner, self.written)
        items: list[Item] = []
        while not self.statement_ends(self.scanner.peek() in self.written.templates):
            with self.reading_past(GrammarError):
                items += reader.definition()
        self.written.lexical_rules.pop(name, None)
        self.written.templates[name] = items

    def constraint_template(self, location: Location) -> None:
        name = self.new_name("constraint template", "is")
        with self.reading_past(Slip):
            self.written.tests[name] = StructureReader(self.scanner, self.written).test()

    def lexical_rule(self, location: Location) -> None:
        name = self.new_name("lexical rule", "as")
        reader = StructureReader(self.scanner, self.written)
        mappings = []
        while not self.statement_ends():
            with self.reading_past(GrammarError):
                mappings.append(self.mapping(reader))
        self.written.templates.pop(name, None)
        self.written.lexical_rules[name] = mappings

    def mapping(self, reader: StructureReader) -> Equation:
        location, target = self.scanner.here, self.scanner.path()
        self.scanner.expect("=>", "=")
        mapping = _single(reader.value(target, location), target)
        if not mapping or len(target) < 2 or [p[0] for p in mapping.paths] not in (["out"], ["out", "in"]):
            raise GrammarError("a lexical rule sets <out ...> to <in ...>, to an atom or to []", location)
        return mapping

    def parameter(self, location: Location) -> None:
        scanner, written = self.scanner, self.written
        scanner.accept(":")
        location = scanner.here
        name = scanner.name("the name of a parameter")
        kind = name.lower()
        if kind in ("restrictor", "translation"):
            # One only steers PC-PATR's search, and PC-PATR ignores the other.
            scanner.keyword("is" if kind == "restrictor" else "at")
            while scanner.sees("<"):
                scanner.path()
            return
        qualifiers = {"start": "symbol", "attribute": "order", **dict.fromkeys(written.attributes, "feature")}
        if kind not in qualifiers:
            raise GrammarError(f"the parameter {name} is not supported; use {_PARAMETERS}", location)
        scanner.keyword(qualifiers[kind])
        scanner.keyword("is")
        location = scanner.here
        if kind == "start":
            written.start = (scanner.name("a category"), location)
        elif kind == "attribute":
            written.attribute_order = []
            while not self.statement_ends(names_may_follow=True):
                written.attribute_order.append(scanner.name("an attribute"))
        else:
            written.attributes[kind] = scanner.name("an attribute")

    def rule(self, location: Location) -> None:
        scanner = self.scanner
        name = None
        if scanner.sees("{"):
            name, closed, _ = scanner.rest_of_line()[1:].partition("}")
            if not closed:
                raise GrammarError("a rule's name must be closed by } on the same line", scanner.here)
            scanner.move_to(scanner.position + len(name) + 2)
        mother = scanner.name("the rule's left side", RULE_NAME)
        scanner.expect("->", "=", "→")
        options = self.alternatives()
        daughters = options[0] if len(options) == 1 else (Group(options),)
        rule = PhraseRule(
            mother, daughters, (name or "").strip() or None, len(self.written.rules) + 1, location
        )
        self.check_bar(location)
        scanner.accept(":")
        reader = StructureReader(scanner, self.written, RULE_NAME)
        while not self.statement_ends():
            with self.reading_past(Slip):
                rule.items += self.condition(reader, rule)
        self.written.rules.append(rule)

    def check_bar(self, rule: Location) -> None:
        """In `Rule A -> B | C`, the bar makes itself the comment character."""
        written = rule.source.text
        found = _BAR_AND_CATEGORIES.match(written, rule.offset)
        if found and self.scanner.text[found.start(1)] != "|" and not _COMMENT_LINE.search(written):
            self.notice(f"| begins a comment; {_ALTERNATIVES}", rule.source.at(found.start(1)))

    def alternatives(self) -> tuple[Daughters, ...]:
        found = [self.sequence()]
        while self.scanner.accept("/"):
            found.append(self.sequence())
        return tuple(found)

    def sequence(self) -> Daughters:
        scanner = self.scanner
        parts: list[str | Group] = []
        while not scanner.sees("<", ":", "/", ")", "}") and not self.statement_ends(names_may_follow=True):
            opening = scanner.accept("(", "{")
            if opening is None:
                parts.append(self.daughter())
                continue
            if scanner.sees("<"):
                raise GrammarError(
                    "put a colon after the daughters if a disjunction comes first", scanner.here
                )
            with scanner.nested():
                options = self.alternatives()
            parts.append(Group((*options, ()) if opening == "(" else options))
            scanner.expect(")" if opening == "(" else "}")
        return tuple(parts)

    def daughter(self) -> str:
        location, name = self.scanner.here, self.scanner.name("a category", RULE_NAME)
        if name == "|":
            self.notice(f"| is a category here; {_ALTERNATIVES}", location)
        elif name.endswith("*") or name == "+":
            self.notice(f"{name} is a category; a daughter repeats only through a recursive rule", location)
        return name

    def condition(self, reader: StructureReader, rule: PhraseRule | None) -> list[Item]:
        """One condition. A priority union or a test goes to `rule`, which is None in a disjunction."""
        scanner = self.scanner
        location = scanner.here
        if scanner.accept("{"):
            options: list[list[Item]] = [[]]
            with scanner.nested():
                while not scanner.accept("}"):
                    if self.statement_ends():
                        raise Slip("this disjunction is not closed by }", location)
                    if scanner.accept("/"):
                        options.append([])
                    else:
                        options[-1] += self.within_disjunction(reader)
            return [Choice(options, location)]
        path = scanner.path()
        operator = scanner.accept("==", "<=", "=")
        if operator is None:
            raise Slip("this path is not followed by =, <= or ==", location)
        if operator == "=":
            return reader.value(path, location)
        if rule is None:
            kind = "a priority union" if operator == "<=" else "a logical constraint"
            raise GrammarError(f"{kind} cannot stand inside a disjunction", location)
        if operator == "==":
            rule.constraints.append(Constraint(path, reader.test(), location))
        elif (union := _single(reader.value(path, location), path)) and union.value is not None:
            rule.unions.append(union)
        else:
            raise Slip("the right side of a priority union is a path or an atom", location)
        return []

    def within_disjunction(self, reader: StructureReader) -> list[Item]:
        """Reading on after a slip here could lose a `/`, and so join two alternatives."""
        try:
            return self.condition(reader, None)
        except Slip as slip:
            raise GrammarError(slip.cause, slip.location) from None


def _single(items: list[Item], path: tuple[str, ...]) -> Equation | None:
    """The equation, if the value that was read for a path is one path, one atom or `[]`."""
    only = items[0] if len(items) == 1 else None
    return only if isinstance(only, Equation) and only.path == path and not only.is_default else None
