"""How the tokens of a yacc grammar are spelled in the input."""

from __future__ import annotations

from csparse.errors import GrammarError, Source
from csparse.grammar.analysis.source_rules import typeable
from csparse.notations.cursor import Token
from csparse.notations.yacc.scanner import unquote
from csparse.notations.yacc.syntax import YaccFile


class Words:
    """A named token is its name, and a literal its text. Where two would be alike, a literal keeps its quotes."""

    def __init__(self, file: YaccFile, source: Source, characters: bool) -> None:
        self.source = source
        self.aliases: dict[str, str] = {}
        """The other spellings: a token's alias, and a literal with its quotes."""
        self.texts: dict[str, str] = {}
        """What each literal stands for. An alias may be only a description, such as "number", so it is not here."""
        declared = [*file.tokens, *(token for level in file.levels for token in level.symbols)]
        used = [token for written in file.alternatives for token in (*written.body, written.prec) if token]
        self._words = {("name", token.text): token.text for token in declared if token.kind == "name"}
        heads = {written.head.text for written in file.alternatives}
        in_prec = [written.prec for written in file.alternatives if written.prec]
        implicit = {token.text: token.text for token in in_prec if token.kind == "name"}
        implicit |= {"error": "error", "YYerror": "error", "YYUNDEF": "YYUNDEF", "YYEOF": "YYEOF"}
        if file.end is not None and file.end.kind == "name":
            implicit["YYEOF"] = file.end.text
        for name, word in implicit.items():
            if name not in heads:
                self._words["name", name] = word
                if name != word:
                    self.aliases[name] = word
        taken = set(self._words.values())
        owners = {self._key(alias): token for token, alias in file.aliases}
        for token, alias in file.aliases:
            if self._key(owners[self._key(alias)]) != self._key(token):
                raise GrammarError(f"{alias.text} is the alias of two tokens", source.at(alias.offset))
        literals = {self._key(t): t for t in (*declared, *used) if t.kind in ("char", "string")}
        spellings = {}
        for kind, value in sorted([*literals, *owners], key=lambda key: key[0]):
            bare, quote = value if characters else typeable(value), "'" if kind == "char" else '"'
            spellings[kind, value] = [bare or quote * 2, quote + bare + quote]
            if (kind, value) not in owners:
                word = spellings[kind, value][0]
                while word in taken:
                    word = quote + word + quote
                taken.add(self._words.setdefault((kind, value), word))
                self.texts[word] = value
        for key, token in owners.items():
            self._words[key] = self._words[self._key(token)]
        for key, others in spellings.items():
            for spelling in others:
                if spelling not in taken:
                    self.aliases.setdefault(spelling, self._words[key])
        self.end = self.of(file.end) if file.end else self._words.get(("name", "YYEOF"))
        """The word for the end of the input."""

    def _key(self, token: Token) -> tuple[str, str]:
        return token.kind, unquote(token, self.source) if token.kind in ("char", "string") else token.text

    def of(self, token: Token) -> str | None:
        """The word for a symbol, or None if it is not a token."""
        return self._words.get(self._key(token))
