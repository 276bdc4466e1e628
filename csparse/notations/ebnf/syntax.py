"""The rules of a BNF or EBNF file, in ISO 14977, W3C or angle-bracket style."""

from __future__ import annotations

import re
from itertools import pairwise

from csparse.errors import GrammarError, Source
from csparse.grammar.core import Notice, Omission
from csparse.notations.cursor import Cursor, Token
from csparse.notations.ebnf.expressions import (
    Alternative,
    Chain,
    Characters,
    Choice,
    Except,
    Expression,
    Name,
    Repeat,
    Terminal,
    literal,
)
from csparse.notations.ebnf.scanner import Style, scan, style_of
from csparse.notations.options import ReadOptions

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_REPEATS = {"?": (0, 1), "*": (0, None), "+": (1, None), "..": (1, None), "[": (0, 1), "{": (0, None)}
_OPERANDS = ("string", "code", "empty", "angled", "name", "number", "class", "special", "bare", "link")
_ESCAPES = {
    "\\n": "\n",
    "\\r": "\r",
    "\\t": "\t",
    "\\\\": "\\",
    '\\"': '"',
    "\\'": "'",
    "\\]": "]",
    "\\-": "-",
}
_IN_CLASS = r"#x[0-9a-fA-F]+|\\[nrt\\\]-]|."
_RANGE = re.compile(rf"({_IN_CLASS})(?:-({_IN_CLASS}))?")
_LOOKS_REPEATED = re.compile(r"[]}](?:\.\.\.|[*+])$")
_MEANS_EMPTY = re.compile(r"\b(?:empty|nothing|epsilon|eps|null|nil|none|void|ε|ϵ|λ)\b", re.IGNORECASE)
_LONGEST_COUNT = 9


class Parser(Cursor):
    def __init__(self, source: Source, options: ReadOptions) -> None:
        self.options = options
        self.style, names = style_of(source.text, options.notation)
        super().__init__(source, scan(source, self.style, names))
        self.prepare()
        self.omissions: list[Omission] = []
        self.defined = {_name(token) for n, token in enumerate(self.tokens) if self.starts_rule(n)}
        self.taken_as_words: dict[str, Token] = {}

    def prepare(self) -> None:
        """Mend the tokens where their meaning depends on the whole file."""
        if self.style is Style.ISO:
            self.join_names()
        self.split_exceptions()

    @property
    def notices(self) -> list[Notice]:
        notices = [Notice(each.message, each.location, each.kind) for each in self.omissions]
        if self.taken_as_words:
            first = self.source.at(next(iter(self.taken_as_words.values())).offset)
            names = " ".join(self.taken_as_words)
            notices.append(Notice(f"names in capitals with no rule are words: {names}", first))
        bare = (token for token in self.tokens if token.kind == "bare")
        if sign := next((token for token in bare if _LOOKS_REPEATED.search(token.text)), None):
            message = f"{sign.text} is a word, since no word is quoted; quote the words to have operators"
            notices.append(Notice(message, self.source.at(sign.offset)))
        return notices

    def join_names(self) -> None:
        """ISO names may hold spaces. Without commas between symbols, only the defined ones can be told."""
        text, runs = self.source.text, [[self.tokens[0]]]
        # Where every rule has its terminator, a line end cannot be what ends one.
        signs = "".join(
            "=" if t.kind == "defines" else t.text for t in self.tokens if t.kind in ("defines", "sign")
        )
        spaces = " \t" if re.search("=[^;]*=", signs) else " \t\n"
        for token in self.tokens[1:]:
            last = runs[-1][-1]
            joins = runs[-1][0].kind == "name" and token.kind in ("name", "number")
            if joins and not text[last.end : token.offset].strip(spaces):
                runs[-1].append(token)
            else:
                runs.append([token])
        joined = list(map(_joined, runs))
        heads = {name.text for name, sign in pairwise(joined) if sign.kind == "defines"}
        has_commas = "," in signs
        longest = max((head.count(" ") + 1 for head in heads), default=1)

        def is_defined(name: str) -> bool:
            return name in heads or set(name.split("-")) <= heads

        self.tokens = []
        for name, run in zip(joined, runs, strict=True):
            if is_defined(name.text) or (has_commas and not all(token.text in heads for token in run)):
                self.tokens.append(name)
                continue
            while run:
                length = next(
                    (n for n in range(min(len(run), longest), 1, -1) if _joined(run[:n]).text in heads), 1
                )
                self.tokens.append(_joined(run[:length]))
                del run[:length]

    def split_exceptions(self) -> None:
        """An ISO name has no hyphen, though many a grammar's does. So `a-b` is an exception if it is no name."""
        heads = {name.text for name, sign in pairwise(self.tokens) if sign.kind == "defines"}
        if any("-" in head for head in heads):
            return
        tokens = []
        for token in self.tokens:
            cuts = [found.start() for found in re.finditer("-", token.text)]
            cuts = [cut for cut in cuts if {token.text[:cut], token.text[cut + 1 :]} <= heads]
            if token.kind != "name" or not cuts:
                tokens.append(token)
                continue
            minus = self.source.text.index("-", token.offset + cuts[0])
            tokens.append(Token("name", token.text[: cuts[0]], token.offset, minus))
            tokens.append(Token("sign", "-", minus, minus + 1))
            tokens.append(Token("name", token.text[cuts[0] + 1 :], minus + 1, token.end))
        self.tokens = tokens

    def starts_rule(self, index: int) -> bool:
        return self.tokens[index].kind in ("name", "angled") and self.tokens[index + 1].kind == "defines"

    def at_operand(self) -> bool:
        is_operand = self.next.kind in _OPERANDS or (self.next.kind == "sign" and self.next.text in _CLOSERS)
        return is_operand and not self.starts_rule(self.index)

    def alternatives(self) -> list[Alternative]:
        found: list[Alternative] = []
        while not self.index or self.next.kind != "end":
            found += self.rule()
        return found

    def rule(self) -> list[Alternative]:
        if not self.starts_rule(self.index):
            if self.next.kind in ("name", "angled"):
                raise self.fail(f"::= or = after {self.take().text}")
            raise self.fail("a rule")
        head, sign = self.take(), self.take()
        found = [self.alternative(head, sign)]
        while self.accept("|"):
            found.append(self.alternative(head, sign))
        if not self.accept(";") and not self.at_rule_end():
            raise self.fail("a symbol, | or the end of the rule")
        return found

    def at_rule_end(self) -> bool:
        return self.next.kind == "end" or self.starts_rule(self.index)

    def alternative(self, head: Token, sign: Token) -> Alternative:
        first = self.index
        body = self.chain()
        written = self.text_since(first) or "ε"
        if self.last is sign and not self.at_sign("|"):
            body = self.prose(head, sign) or body
        return Alternative(_name(head), body, self.since(first), f"{head.text} {sign.text} {written}")

    def prose(self, head: Token, sign: Token) -> Expression | None:
        """A rule that has a comment in place of a right side, as those for Go's letters do."""
        gap = self.source.text[sign.end : self.next.offset if self.next.kind != "end" else None]
        if not self.at_sign(";"):
            gap = gap.partition("\n")[0]
        words = re.findall(r"\w+", gap)
        if not words or _MEANS_EMPTY.search(" ".join([*words, _name(head).replace("_", " ")])):
            return None
        name = _name(head)
        if self.options.chars:
            message = f"{name} is defined only by a comment, so it matches nothing"
            self.omissions.append(Omission(message, self.locate(head)))
            return Name(f"<{name}>")
        message = f"{name} is defined only by a comment, so it is the word {name}"
        self.omissions.append(Omission(message, self.locate(head)))
        return Terminal(name)

    def chain(self) -> Expression:
        parts = []
        while self.at_operand():
            parts.append(self.term())
            if self.accept(",") and not self.at_operand():
                raise self.fail("a symbol after the comma")
        return Chain(tuple(parts))

    def term(self) -> Expression:
        part = self.factor()
        while minus := self.accept("-"):
            if self.at_operand():
                part = Except(part, self.factor(), self.source.at(minus.offset))
            elif isinstance(part, Repeat) and part.most is None:
                part = Repeat(part.part, 1, None)
            elif self.style is Style.ISO:
                part = Except(part, Chain(()), self.locate(minus))
            else:
                raise self.fail("a symbol after -")
        return part

    def factor(self) -> Expression:
        times = None
        if self.next.kind == "number" and self.tokens[self.index + 1].text == "*":
            if len(self.next.text) > _LONGEST_COUNT:
                raise self.fail("a smaller count")
            times = int(self.take().text)
            self.take()
            if not self.at_operand():
                raise self.fail("a symbol after *")
        part = self.primary()
        while sign := self.accept("?", "*", "+", ".."):
            part = Repeat(part, *_REPEATS[sign.text])
        return part if times is None else Repeat(part, times, times)

    def primary(self) -> Expression:
        token = self.take()
        if token.kind == "sign":
            return self.group(token)
        if token.kind in ("name", "angled"):
            return self.named(token)
        if token.kind == "class":
            return self.characters(token)
        if token.kind == "link":
            return Name(f"<{re.split('[#/]', token.text.partition(']')[0])[-1]}>")
        if token.kind == "special":
            return Terminal("_".join(token.text[1:-1].split()) or "?")
        text = self.text_of(token)
        after = [following.kind for following in self.tokens[self.index + 1 : self.index + 2]]
        if len(text) == 1 and after in (["string"], ["code"]) and self.accept(".."):
            return Characters((self.span(text, self.text_of(self.take()), token),))
        return literal(text, self.options.chars)

    def group(self, opener: Token) -> Expression:
        with self.bracket(opener, _CLOSERS[opener.text], self.options.max_nesting):
            parts = [self.chain()]
            while self.accept("|"):
                parts.append(self.chain())
        inside = Choice(tuple(parts)) if len(parts) > 1 else parts[0]
        return inside if opener.text == "(" else Repeat(inside, *_REPEATS[opener.text])

    def named(self, token: Token) -> Expression:
        name = _name(token)
        if name in self.defined:
            return Name(name)
        if token.kind == "angled":
            return Chain(()) if name in ("empty", "epsilon") else Name(name)
        if self.style is Style.ANGLES:
            return literal(name, self.options.chars)
        if name.isupper() and " " not in name and not all(head.isupper() for head in self.defined):
            self.taken_as_words.setdefault(name, token)
            return Terminal(name)
        return Name(name)

    def text_of(self, token: Token) -> str:
        if token.kind == "string":
            return _ESCAPES.get(token.text[1:-1], token.text[1:-1])
        if token.kind == "code":
            return self.character(token.text, token)
        return "" if token.kind == "empty" else token.text

    def character(self, written: str, token: Token) -> str:
        if not written.startswith("#x"):
            return _ESCAPES.get(written, written)
        if int(written[2:], 16) > 0x10FFFF:
            raise GrammarError(f"{written} is not a character", self.source.at(token.offset))
        return chr(int(written[2:], 16))

    def span(self, low: str, high: str, token: Token) -> tuple[int, int]:
        if len(high) != 1 or high < low:
            raise GrammarError(
                f"{low!r} to {high!r} is not a range of characters", self.source.at(token.offset)
            )
        return ord(low), ord(high)

    def characters(self, token: Token) -> Characters:
        inside = token.text[1:-1]
        negated = inside.startswith("^") and len(inside) > 1
        ranges = [
            self.span(self.character(low, token), self.character(high or low, token), token)
            for low, high in _RANGE.findall(inside[negated:])
        ]
        return Characters(tuple(ranges), negated)


def _joined(run: list[Token]) -> Token:
    return run[0]._replace(text=" ".join(token.text for token in run), end=run[-1].end)


def _name(token: Token) -> str:
    """A label in a bracketed tree can hold no spaces."""
    return "_".join((token.text[1:-1] if token.kind == "angled" else token.text).split())
