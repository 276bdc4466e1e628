"""The sections of a flex file: definitions, start conditions, and rules with the text of their actions."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from csparse.errors import GrammarError, Location, Source
from csparse.notations.flex.patterns import Pattern, PatternReader

INITIAL = "INITIAL"

C_TOKEN = re.compile(
    r"""(?P<comment> //[^\n]* | /\*.*?\*/ ) | "(?:\\.|[^"\\\n])*" | '(?:\\.|[^'\\\n])*' | \w+ | /\* | \n | \S""",
    re.VERBOSE | re.DOTALL,
)
_SEPARATOR = re.compile(r"^%%", re.MULTILINE)
_DEFINITION = re.compile(r"([A-Za-z_][\w-]*)[ \t]+(?=\S)")
_CONDITIONS = re.compile(r"<(\*|[\w-]+(?:\s*,\s*[\w-]+)*)>")
_SCOPE = re.compile(r"\s*\{(?=\s|/\*)")
_BLANK = re.compile(r"[ \t]*")
_CASELESS = {"case-insensitive": "i", "caseless": "i", "case-sensitive": "", "caseful": ""}


class Rule(NamedTuple):
    conditions: frozenset[str]
    begins_line: bool
    pattern: Pattern | None
    """None for the end of the file."""
    following: Pattern | None
    """Its trailing context."""
    action: str
    location: Location


@dataclass
class FlexFile:
    conditions: dict[str, bool] = field(default_factory=lambda: {INITIAL: True})
    """For each start condition, whether it includes the rules that name none."""
    rules: list[Rule] = field(default_factory=list)


def has_rules(source: Source) -> bool:
    return _SEPARATOR.search(source.text) is not None


def parse_flex(source: Source) -> FlexFile:
    if not has_rules(source):
        raise GrammarError("a flex file needs a line %% before its rules", source.at(0))
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.text = source, source.text
        self.offset = 0
        self.file = FlexFile()
        self.definitions: dict[str, int] = {}
        self.flags = ""

    def read(self) -> FlexFile:
        while self.in_section():
            if not self.skip_code():
                self.declaration()
        self.rest_of_line()
        patterns = PatternReader(self.source, self.definitions, self.flags)
        scopes: list[tuple[frozenset[str], int]] = []
        while self.in_section():
            if scopes:
                self.skip(_BLANK)
            if scopes and self.at("}"):
                scopes.pop()
                self.rest_of_line()
            elif not self.skip_code():
                start = self.offset
                conditions = self.conditions().union(*(each for each, _ in scopes))
                if self.offset > start and self.skip(_SCOPE):
                    scopes.append((conditions, start))
                else:
                    self.rule(patterns, conditions, start)
        if scopes:
            raise self.error("these start conditions have no closing }", scopes[-1][1])
        return self.finished()

    def error(self, cause: str, offset: int) -> GrammarError:
        return GrammarError(cause, self.source.at(offset))

    def at(self, *texts: str) -> bool:
        return self.text.startswith(texts, self.offset)

    def in_section(self) -> bool:
        return self.offset < len(self.text) and not self.at("%%")

    def skip(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self.text, self.offset):
            self.offset = found.end()
        return found

    def skip_past(self, closing: str) -> str:
        start, end = self.offset, self.text.find(closing, self.offset + 2)
        if end < 0:
            raise self.error(f"this {self.text[start : start + 2]} has no {closing}", start)
        self.offset = end
        self.rest_of_line()
        return self.text[start + 2 : end]

    def rest_of_line(self) -> str:
        start, end = self.offset, self.text.find("\n", self.offset)
        self.offset = len(self.text) if end < 0 else end + 1
        return self.text[start : self.offset]

    def skip_code(self) -> bool:
        """C code, a comment or a blank line."""
        is_indented = self.at(" ", "\t")
        self.skip(_BLANK)
        if self.at("%{"):
            self.skip_past("%}")
        elif self.at("/*"):
            self.skip_past("*/")
        elif self.at("%top"):
            self.code()
        elif is_indented or self.at("\n", "#line") or self.offset == len(self.text):
            self.rest_of_line()
        else:
            return False
        return True

    def code(self) -> str:
        """Up to the end of the line on which all braces are closed."""
        start, depth = self.offset, 0
        for token in C_TOKEN.finditer(self.text, start):
            if token[0] == "/*":
                raise self.error("this comment is never closed", token.start())
            depth += (token[0] == "{") - (token[0] == "}")
            if token[0] == "\n" and depth <= 0:
                self.offset = token.end()
                return self.text[start : self.offset]
        if depth > 0:
            raise self.error("this action has a { that is never closed", start)
        self.offset = len(self.text)
        return self.text[start:]

    def declaration(self) -> None:
        start = self.offset
        if definition := self.skip(_DEFINITION):
            if definition[1] in self.definitions:
                raise self.error(f"{definition[1]} is defined twice", start)
            self.definitions[definition[1]] = self.offset
            self.rest_of_line()
            return
        if not self.at("%"):
            raise self.error("expected a name with its pattern, a directive or %%", start)
        directive, *words = re.split(r"/[*/]", self.rest_of_line())[0].replace(",", " ").split()
        if directive == "%option":
            for word in words:
                self.flags = _CASELESS.get(word, self.flags)
        elif directive[1:2] in ("s", "S", "x", "X"):
            self.file.conditions.update(dict.fromkeys(words, directive[1] in "sS"))

    def conditions(self) -> frozenset[str]:
        found = self.skip(_CONDITIONS)
        if found is None:
            return frozenset()
        names = self.file.conditions if found[1] == "*" else found[1].replace(",", " ").split()
        for name in names:
            if name not in self.file.conditions:
                raise self.error(f"the start condition {name} is not declared with %s or %x", found.start())
        return frozenset(names)

    def rule(self, patterns: PatternReader, conditions: frozenset[str], start: int) -> None:
        begins_line, pattern, following = False, None, None
        if self.at("<<EOF>>"):
            self.offset += len("<<EOF>>")
        else:
            begins_line, pattern, following = patterns.rule(self.offset)
            self.offset = patterns.offset
            conditions = conditions or frozenset(name for name, each in self.file.conditions.items() if each)
        self.skip(_BLANK)
        action = self.skip_past("%}") if self.at("%{") else self.code()
        self.file.rules.append(
            Rule(conditions, begins_line, pattern, following, action, self.source.at(start))
        )

    def finished(self) -> FlexFile:
        """The action `|` is that of the next rule."""
        rules = self.file.rules
        if not rules:
            raise self.error("the flex file has no rules", self.offset)
        for index in reversed(range(len(rules))):
            if rules[index].action.startswith("|"):
                if index + 1 == len(rules):
                    raise GrammarError(
                        "no rule comes after this one to share its action", rules[index].location
                    )
                rules[index] = rules[index]._replace(action=rules[index + 1].action)
        return self.file
