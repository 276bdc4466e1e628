"""The declarations and rules of a yacc or Bison file."""

from __future__ import annotations

from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple

from csparse.errors import GrammarError, Location, Source
from csparse.grammar.core import Notice, Omission
from csparse.notations.cursor import Cursor, Token
from csparse.notations.yacc.scanner import scan

_SYMBOLS = ("name", "char", "string")
_LEVELS = {
    "%left": "left",
    "%right": "right",
    "%nonassoc": "nonassoc",
    "%binary": "nonassoc",
    "%precedence": "",
}
_IN_RULES = {"%dprec": "number", "%expect": "number", "%expect-rr": "number", "%merge": "tag"}
_LONGEST_NUMBER = 20
_ABOUT_THE_PARSER = """
    code debug define defines destructor error-verbose file-prefix fixed-output-files
    header ident initial-action language lex-param locations name-prefix no-lines nondeterministic-parser nterm
    output param parse-param printer pure-parser require skeleton token-table type union verbose yacc
"""
_IGNORED = frozenset(f"%{name}" for name in _ABOUT_THE_PARSER.split())
_DECLARATIONS = {"%token", "%term", "%start", "%default-prec", "%no-default-prec", *_LEVELS, *_IGNORED}


class Level(NamedTuple):
    associativity: str
    """Empty for `%precedence`."""
    symbols: list[Token]


@dataclass
class Alternative:
    head: Token
    location: Location
    body: list[Token] = field(default_factory=list)
    """Symbols, and the actions that are not last."""
    prec: Token | None = None


@dataclass
class YaccFile:
    tokens: list[Token] = field(default_factory=list)
    aliases: list[tuple[Token, Token]] = field(default_factory=list)
    levels: list[Level] = field(default_factory=list)
    """Lowest precedence first."""
    start: Token | None = None
    default_prec: bool = True
    alternatives: list[Alternative] = field(default_factory=list)
    end: Token | None = None
    """The token that has the number 0, which is the end of the input."""
    expected: dict[str, tuple[int, Location]] = field(default_factory=dict)
    """The numbers after `%expect` and `%expect-rr`."""
    glr: Location | None = None
    """Where `%glr-parser` stands."""
    notices: list[Notice] = field(default_factory=list)
    omissions: list[Omission] = field(default_factory=list)


def parse_yacc(source: Source) -> YaccFile:
    return _Parser(source).read()


class _Parser(Cursor):
    def __init__(self, source: Source) -> None:
        super().__init__(source, scan(source))
        self.file = YaccFile()

    def ignore(self, message: str, location: Location) -> None:
        """Warn of something that would take parses away."""
        self.file.notices.append(Notice(message, location))
        self.file.omissions.append(Omission(message, location))

    def at_rule(self) -> bool:
        kinds = [token.kind for token in self.tokens[self.index : self.index + 3]]
        return kinds[:2] == ["name", "colon"] or kinds == ["name", "reference", "colon"]

    def read(self) -> YaccFile:
        while self.next.kind != "separator":
            if self.next.kind == "directive":
                self.declaration()
            elif self.next.kind == "prologue" or self.next.text == ";":
                self.take()
            else:
                raise self.fail("%% before the rules" if self.at_rule() else "a declaration or %%")
        self.take()
        while self.next.kind != "end":
            if self.at_rule():
                self.rule()
            elif self.next.kind == "directive":
                self.declaration()
            elif self.next.kind == "prologue" or self.next.text == ";":
                self.take()
            elif self.next.kind == "name":
                name = self.take().text
                raise self.fail(f"a colon after {name}")
            else:
                raise self.fail("a rule")
        if not self.file.alternatives:
            raise self.fail("a rule")
        return self.file

    def declaration(self) -> None:
        directive = self.take()
        name, location = directive.text.replace("_", "-"), self.source.at(directive.offset)
        if name in ("%token", "%term"):
            self.file.tokens += self.symbols(name, with_aliases=True)
        elif name in _LEVELS:
            self.file.levels.append(Level(_LEVELS[name], self.symbols(name, with_aliases=False)))
        elif name == "%start":
            start = self.expect(("name",), "a name after %start")
            self.file.start = self.file.start or start
            if self.skip_arguments() or start is not self.file.start:
                self.ignore("only the first start symbol is used", location)
        elif name in ("%default-prec", "%no-default-prec"):
            self.file.default_prec = name == "%default-prec"
        elif name in ("%expect", "%expect-rr"):
            number = self.expect(("number",), f"a number after {name}")
            self.file.expected[name] = self.number(number), self.locate(number)
        elif name == "%glr-parser":
            self.file.glr = location
        elif name in _IGNORED:
            arguments = [token.text for token in self.skip_arguments()]
            if arguments[:1] == ["lr.type"] and "lalr" not in arguments:
                self.ignore("precedence is applied as for lr.type lalr", location)
        elif name in ("%prec", "%empty"):
            raise GrammarError(f"{name} belongs inside a rule", location)
        elif near := get_close_matches(name, ["%token", "%start", *_LEVELS], 1, 0.75):
            raise GrammarError(f"unknown directive {name}; did you mean {near[0]}?", location)
        else:
            self.file.notices.append(Notice(f"unknown directive {name} is ignored", location))
            self.skip_arguments()

    def skip_arguments(self) -> list[Token]:
        skipped = []
        while self.next.kind not in ("directive", "separator", "prologue", "end") and not self.at_rule():
            skipped.append(self.take())
            if skipped[-1].text == ";":
                return skipped[:-1]
        return skipped

    def symbols(self, directive: str, with_aliases: bool) -> list[Token]:
        found: list[Token] = []
        while (
            self.next.kind in (*_SYMBOLS, "tag", "number") or self.next.text == ","
        ) and not self.at_rule():
            token = self.take()
            if with_aliases and token.kind == "string" and found and found[-1].kind != "string":
                self.file.aliases.append((found[-1], token))
            elif token.kind in _SYMBOLS:
                found.append(token)
            elif token.kind == "number" and found and self.number(token) == 0:
                self.file.end = found[-1]
        if not found:
            raise self.fail(f"a token after {directive}")
        return found

    def number(self, token: Token) -> int:
        if len(token.text) > _LONGEST_NUMBER:
            raise GrammarError("this number is too large", self.locate(token))
        return int(token.text, 16 if "x" in token.text.lower() else 10)

    def rule(self) -> None:
        head = self.take()
        if self.take().kind == "reference":
            self.take()
        self.alternative(Alternative(head, self.locate(head)))
        while self.next.text in ("|", ";"):
            mark = self.take()
            if mark.text == "|":
                self.alternative(Alternative(head, self.locate(mark)))

    def alternative(self, alternative: Alternative) -> None:
        body, empty = alternative.body, None
        while not self.at_rule():
            kind, text = self.next.kind, self.next.text
            if kind in (*_SYMBOLS, "code"):
                body.append(self.take())
                if text.startswith("%?"):
                    self.file.omissions.append(
                        Omission("this predicate counts as true", self.locate(self.last))
                    )
            elif kind in ("reference", "tag"):
                self.take()
            elif text == "%empty":
                empty = self.take()
            elif text == "%prec":
                self.take()
                alternative.prec = self.expect(_SYMBOLS, "a token after %prec")
            elif text in _IN_RULES:
                location = self.source.at(self.take().offset)
                self.expect((_IN_RULES[text],), f"a {_IN_RULES[text]} after {text}")
                if text == "%dprec":
                    self.ignore("%dprec is ignored: every parse is kept", location)
            elif kind in ("end", "prologue") or text in ("|", ";") or text.replace("_", "-") in _DECLARATIONS:
                break
            else:
                raise self.fail("a symbol, an action, | or ;")
        if body and body[-1].kind == "code":
            body.pop()
        symbols = [token for token in body if token.kind != "code"]
        if empty and symbols:
            raise GrammarError("%empty stands in a rule that is not empty", self.source.at(empty.offset))
        if symbols:
            alternative.location = self.source.at(symbols[0].offset, symbols[-1].end)
        self.file.alternatives.append(alternative)
