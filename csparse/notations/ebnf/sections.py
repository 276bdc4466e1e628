"""The parts of a file that puts tokens above characters: `@terminals` and `@pass`, or REx's `<?TOKENS?>`."""

from __future__ import annotations

import re

from csparse.errors import Source
from csparse.grammar.core import Omission
from csparse.notations.cursor import Token
from csparse.notations.ebnf.expressions import ANY_CHARACTER, Alternative, Expression, Name
from csparse.notations.ebnf.lexing import END_OF_TEXT
from csparse.notations.ebnf.scanner import Style
from csparse.notations.ebnf.syntax import Parser
from csparse.notations.options import ReadOptions

PASS = "@pass"
_OPTION = re.compile(r"/\*\s*ws\s*:\s*(definition|explicit)\s*\*/")


class SectionParser(Parser):
    def __init__(self, source: Source, options: ReadOptions) -> None:
        self.tokens_from = len(source.text) + 1
        """The offset at which the rules for tokens begin."""
        self.is_rex = False
        self.shortest: set[str] = set()
        self.preferences: list[tuple[Token, Token]] = []
        """Each token with one that wins over it."""
        self.skipped: list[str] = []
        """The rules for what may stand between tokens."""
        super().__init__(source, options)

    def prepare(self) -> None:
        super().prepare()
        for index, token in enumerate(self.tokens):
            if token.kind == "section" and token.offset < self.tokens_from:
                self.tokens_from, self.is_rex = token.offset, token.text.startswith("<")
            if token.offset > self.tokens_from and self.style is Style.W3C:
                written = self.source.text[token.offset : token.end]
                if token.kind == "sign" and written in (".", "$"):
                    self.tokens[index] = token._replace(kind="name", text=written)
        kept: list[Token] = []
        for token, following in zip(self.tokens, [*self.tokens[1:], self.tokens[-1]], strict=True):
            if self.is_rex and token.text == "?" and following.kind == "defines":
                self.shortest.add(kept[-1].text)
            elif token.kind != "section":
                kept.append(token)
            if token.text == PASS and following.kind != "defines":
                kept.append(Token("defines", "::=", token.end, token.end))
        self.tokens = kept

    def at_statement(self) -> bool:
        return self.is_rex and self.peek(1).kind == "relation"

    def at_operand(self) -> bool:
        return super().at_operand() and not self.at_statement()

    def at_rule_end(self) -> bool:
        return super().at_rule_end() or self.at_statement()

    def rule(self) -> list[Alternative]:
        if self.at_statement():
            self.statement()
            return []
        alternatives = super().rule()
        head, first = alternatives[0].head, alternatives[0].location
        following = self.next.offset if self.next.kind != "end" else len(self.source.text)
        options = _OPTION.findall(self.source.text, first.offset, following)
        if head == PASS or "definition" in options:
            self.skipped.append(head)
        elif "explicit" in options and self.is_rex and first.offset < self.tokens_from:
            message = f"`ws: explicit` is left out, so white space may stand between the tokens of {head}"
            self.omissions.append(Omission(message, first, kind="remark", category=head))
        return alternatives

    def statement(self) -> None:
        left, relation = self.take(), self.take()
        rights = []
        while self.at_operand():
            rights.append(self.take())
        if relation.text == "<<":
            self.preferences += [(left, right) for right in rights]
        elif relation.text == ">>":
            self.preferences += [(right, left) for right in rights]
        else:
            self.omissions.append(
                Omission(f"this {relation.text} statement is left out", self.locate(relation))
            )

    def chain(self) -> Expression:
        chain = super().chain()
        if self.is_rex and (sign := self.accept("&")):
            super().chain()
            self.omissions.append(Omission("the look-ahead after & is left out", self.locate(sign)))
        return chain

    def named(self, token: Token) -> Expression:
        if token.text == "$":
            return END_OF_TEXT
        if token.text == "." and token.text not in self.defined:
            return ANY_CHARACTER
        if "^" in token.text and token.kind == "name":
            return Name(token.text.partition("^")[0] + "^")
        return super().named(token)
