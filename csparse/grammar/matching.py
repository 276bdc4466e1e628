"""How a notation reads what users type: sentences, categories and values."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from fractions import Fraction

from csparse.errors import Source, UsageError
from csparse.grammar.core import Category, CoreGrammar
from csparse.grammar.quoting import QUOTED, quote, quote_line, unquote
from csparse.terms import Struct, Term, make_list, number
from csparse.terms.printing import show_number

_TOKEN = re.compile(rf"{QUOTED.pattern}(?!\S)|\S+")


class Matching:
    """The defaults suit words that are split at white space, and bare categories."""

    characters = False
    """Whether the input splits into characters."""
    exact = False
    """Whether case and punctuation always count, as they do in a formal language."""
    signals: frozenset[str] = frozenset()
    """Terminals that stand for something other than input, as yacc's `error` does. None is generated."""

    @property
    def separator(self) -> str:
        """What stands between the tokens of a sentence."""
        return "" if self.characters else " "

    def split(self, sentence: str) -> list[str]:
        if self.characters:
            return list(unquote(sentence))
        if "$'" in sentence:
            return list(map(unquote, _TOKEN.findall(sentence)))
        return sentence.split()

    def join(self, tokens: Sequence[str]) -> str:
        """One printable line that `split` reads back as these tokens."""
        if not self.characters:
            return " ".join(quote(token) if _needs_quotes(token) else token for token in tokens)
        return quote_line("".join(tokens))

    def as_text(self, tokens: Sequence[str]) -> str:
        """The tokens as a program other than csparse would be given them, where there is no lexer to ask."""
        return self.separator.join(tokens)

    def readings(self, token: str) -> tuple[Term, ...]:
        """The constants that a token matches. A variable gets the first."""
        return (token,)

    def spell(self, word: Term) -> str:
        """The token that a constant in a rule stands for."""
        return show_number(word) if isinstance(word, int | Fraction) else str(word)

    def token(self, given: object) -> str:
        """The token for a word that a caller lists. A tuple is a compound term with its name first."""
        if isinstance(given, tuple | list | Struct):
            return self.spell(_as_term(given))
        return str(given)

    def read_category(self, source: Source) -> Category:
        """A category as the user writes it after `--start`, or after `=>` in a suite."""
        return Category(source.text.strip())

    def read_value(self, source: Source) -> Term:
        """One feature value as the user writes it."""
        return source.text.strip()

    def as_start(self, category: Category, grammar: CoreGrammar) -> Category:
        """A category that the user named, with whatever lowering adds to a root."""
        return category


def _needs_quotes(word: str) -> bool:
    return " " in word or not word.isprintable() or word.startswith("$'")


def _as_term(given: object) -> Term:
    if isinstance(given, list):
        return make_list(map(_as_term, given))
    if isinstance(given, tuple) and len(given) > 1 and isinstance(given[0], str):
        return Struct(given[0], tuple(map(_as_term, given[1:])))
    if isinstance(given, float) and math.isfinite(given):
        return number(Fraction(repr(given)))
    if isinstance(given, str | int | Fraction | Struct) and not isinstance(given, bool):
        return given
    raise UsageError(
        f"{given!r} is not a term; a compound is a tuple of its name and arguments, as ('num', 3)"
    )
