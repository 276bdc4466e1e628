"""One .g4 file, by recursive descent. Labels, arguments, actions and exception handlers are read and dropped."""

from __future__ import annotations

from csparse.errors import GrammarError, Source
from csparse.notations.antlr.characters import read_literal, read_range, read_set
from csparse.notations.antlr.elements import (
    EOF,
    Alternative,
    Block,
    Command,
    Complement,
    Definition,
    Element,
    GrammarFile,
    Literal,
    Loop,
    Predicate,
    Reference,
    Row,
)
from csparse.notations.antlr.scanner import is_token_name, scan
from csparse.notations.cursor import Cursor
from csparse.notations.options import ReadOptions

_MODIFIERS = ("fragment", "public", "private", "protected")
_COMMANDS = {"skip": 0, "more": 0, "popMode": 0, "type": 1, "channel": 1, "mode": 1, "pushMode": 1}
"""Each with its number of arguments."""


def parse_file(source: Source, options: ReadOptions) -> GrammarFile:
    return _Parser(source, options).file()


class _Parser(Cursor):
    def __init__(self, source: Source, options: ReadOptions) -> None:
        super().__init__(source, scan(source))
        self.options = options
        self.is_lexical = self.has_actions = False

    def word(self, *words: str) -> str | None:
        return self.take().text if self.next.kind in ("name", "section") and self.next.text in words else None

    def sign(self, sign: str) -> None:
        if not self.accept(sign):
            raise self.fail(sign)

    def name(self, expected: str = "a name") -> Reference:
        token = self.expect(("name",), expected)
        return Reference(token.text, self.locate(token))

    def file(self) -> GrammarFile:
        kind = self.word("lexer", "parser") or "combined"
        if not self.word("grammar"):
            raise self.fail("`grammar NAME;`")
        file = GrammarFile(self.name("the grammar's name"), kind)
        self.sign(";")
        while self.next.kind != "end":
            self.options.budget.check()
            if not self.declaration(file):
                self.add_rule(file)
        return file

    def declaration(self, file: GrammarFile) -> bool:
        if self.accept("@"):
            self.named_action()
        elif self.next.kind == "section" and self.next.text == "options":
            file.options |= self.option_section()
        elif self.next.kind == "section":
            names = file.tokens if self.take().text == "tokens" else file.channels
            self.sign("{")
            while not self.accept("}"):
                names.append(self.name())
                if not self.at_sign("}"):
                    self.sign(",")
        elif self.peek(1).kind == "name" and self.word("import"):
            while not file.imports or self.last.text != ";":
                name = self.name()
                file.imports.append(self.name() if self.accept("=") else name)
                if not self.accept(","):
                    self.sign(";")
        elif self.peek(1).kind == "name" and self.word("mode"):
            mode = self.name()
            if file.kind != "lexer":
                raise GrammarError("only a lexer grammar can have modes", mode.location)
            file.modes.append(mode.name)
            self.sign(";")
        else:
            return False
        return True

    def named_action(self) -> None:
        self.name()
        if self.accept("::"):
            self.name()
        self.expect(("action",), "an action in braces")

    def option_section(self) -> dict[str, Reference]:
        self.take()
        self.sign("{")
        options = {}
        while not self.accept("}"):
            name = self.name("an option")
            self.sign("=")
            options[name.name] = self.value()
            self.sign(";")
        return options

    def element_options(self) -> dict[str, str]:
        options = {}
        if self.accept("<"):
            while not self.accept(">"):
                name = self.value().name
                options[name] = self.value().name if self.accept("=") else ""
                self.accept(",")
        return options

    def value(self) -> Reference:
        start = self.index
        self.expect(("name", "literal", "number", "action"), "a value")
        while self.accept("."):
            self.name()
        return Reference(self.text_since(start).strip("'"), self.since(start))

    def add_rule(self, file: GrammarFile) -> None:
        modifiers = []
        while self.peek(1).kind == "name" and (modifier := self.word(*_MODIFIERS)):
            modifiers.append(modifier)
        name, location = self.name("a rule")
        self.is_lexical, self.has_actions = is_token_name(name), False
        if file.kind == ("parser" if self.is_lexical else "lexer"):
            own = "lexer" if self.is_lexical else "parser"
            raise GrammarError(f"{name} is a {own} rule, but this is a {file.kind} grammar", location)
        if name in file.rules:
            raise GrammarError(
                f"{name} is already defined on line {file.rules[name].location.line}", location
            )
        if name == EOF:
            raise GrammarError("EOF is the end of the input, and cannot be defined", location)
        options = self.rule_head()
        alternatives = [self.alternative(name)]
        while self.accept("|"):
            alternatives.append(self.alternative(name))
        if not self.accept(";"):
            raise self.fail(f"; to end the rule {name}")
        while self.peek(1).kind in ("arguments", "action") and self.word("catch", "finally"):
            self.skip("arguments")
            self.expect(("action",), "an action in braces")
        file.rules[name] = Definition(
            name, location, alternatives, "fragment" in modifiers, file.modes[-1], options, self.has_actions
        )

    def skip(self, kind: str) -> None:
        if self.next.kind == kind:
            self.take()

    def rule_head(self) -> dict[str, Reference]:
        """All up to the colon. Only its options matter."""
        options: dict[str, Reference] = {}
        self.skip("arguments")
        while not self.accept(":"):
            if self.word("returns", "locals"):
                self.expect(("arguments",), "declarations in square brackets")
            elif self.word("throws") or self.accept(","):
                self.value()
            elif self.accept("@"):
                self.named_action()
            elif self.next.kind == "section":
                options |= self.option_section()
            else:
                raise self.fail(":")
        return options

    def alternative(self, rule: str) -> Alternative:
        start = self.index
        associates_right = self.element_options().get("assoc") == "right"
        row = self.row()
        location, text = self.since(start), f"{rule}: {self.text_since(start) or 'ε'}"
        commands = []
        if self.is_lexical and self.accept("->"):
            commands.append(self.command())
            while self.accept(","):
                commands.append(self.command())
        elif not self.is_lexical and self.accept("#"):
            self.name("a label")
        return Alternative(row, location, text, tuple(commands), associates_right)

    def command(self) -> Command:
        name, location = self.name("a lexer command")
        name = name[0].lower() + name[1:]
        if name not in _COMMANDS:
            raise GrammarError(f"there is no command {name}; there are {', '.join(_COMMANDS)}", location)
        argument = ""
        if _COMMANDS[name]:
            self.sign("(")
            token = self.expect(("name", "number"), "a name or a number")
            argument, location = token.text, self.locate(token)
            self.sign(")")
        return Command(name, argument, location)

    def row(self) -> Row:
        elements: list[Element] = []
        while self.next.kind != "end" and not self.at_sign("|", ")", ";", "#", "->"):
            if self.next.kind == "name" and self.peek(1).text == ":":
                break
            if self.next.kind not in ("action", "predicate"):
                elements.append(self.element())
                continue
            if self.take().kind == "predicate":
                elements.append(Predicate(self.locate(self.last)))
            else:
                self.has_actions = True
            self.element_options()
        return tuple(elements)

    def element(self) -> Element:
        if self.next.kind == "name" and self.peek(1).text in ("=", "+="):
            self.index += 2
        start = self.index
        part = self.atom()
        if operator := self.accept("?", "*", "+"):
            return Loop(part, operator.text, not self.accept("?"), self.since(start))
        return part

    def atom(self) -> Element:
        start = self.index
        if self.accept("("):
            return self.block()
        if self.accept("~"):
            if self.at_sign("~"):
                raise self.fail("a set")
            inner = self.atom()
            rows = inner.rows if isinstance(inner, Block) else ((inner,),)
            if any(
                len(row) != 1 or isinstance(row[0], Block | Loop | Complement | Predicate) for row in rows
            ):
                raise GrammarError("~ takes single characters, tokens or sets", self.since(start))
            return Complement(tuple(row[0] for row in rows), self.since(start))
        element = Complement((), self.since(start)) if self.accept(".") else self.symbol()
        self.element_options()
        return element

    def block(self) -> Block:
        with self.bracket(self.last, ")", self.options.max_nesting):
            if self.next.kind == "section" or self.at_sign("@", ":"):
                self.rule_head()
            rows: list[Row] = []
            while not rows or self.accept("|"):
                self.element_options()
                rows.append(self.row())
        return Block(tuple(rows))

    def symbol(self) -> Element:
        start = self.index
        token = self.expect(("name", "literal", "set"), "a name, a literal or (")
        location = self.locate(token)
        if token.kind == "set":
            return read_set(token.text, location)
        if token.kind == "name":
            if self.is_lexical and not is_token_name(token.text):
                raise GrammarError(f"a lexer rule cannot use the parser rule {token.text}", location)
            if not is_token_name(token.text):
                self.skip("arguments")
            return Reference(token.text, location)
        text = read_literal(token.text, location)
        if not self.accept(".."):
            return Literal(text, location)
        high = read_literal(self.expect(("literal",), "a literal").text, self.locate(self.last))
        if not self.is_lexical:
            raise GrammarError("only a lexer rule can have a range of characters", self.since(start))
        return read_range(text, high, self.since(start))
