"""Names that NLTK prints, or textbooks use, and NLTK cannot read: `,`, `''`, `NP|<JJ-NN>`, `VP+VBD`, `E'`."""

from __future__ import annotations

import re
from collections.abc import Iterable

from csparse.notations.nltk.productions import ARROW, HEADER, LETTER

NAME = rf"-?(?:{LETTER}|/)(?:{LETTER}|[/^<>-])*"
PRIMES = "['’]+"

_PLAIN = re.compile(NAME)
_PRIMED = re.compile(rf"{NAME}{PRIMES}")
_LEFT_SIDE = re.compile(rf"^[ \t]*+(?:(\S++)[ \t]+|({NAME}{PRIMES})){ARROW}", re.MULTILINE)
# Otherwise a line that begins with # is a comment.
_POUND_TAG = re.compile(r"^[ \t]*# -> (?:'[^'\s]+'|\"[^\"\s]+\")(?: \[[\d.e-]+\])?[ \t]*$", re.MULTILINE)
_NO_NAME = re.compile(r"[#%].*|\||['\"‘“].+['\"’”]|.*\[.*")
_QUOTED_WORD = re.compile(r"(?<![\w'’])['\"‘“][^'\"\n]+['\"’”]")
_COMMENT = re.compile(r"(?<!\S)#.*")
_PIECE = re.compile(r"\S+")
_UNDEFINED = re.compile(rf"[^\w\s'\"|#\\]+|{NAME}(?:[+=]\S+)")


class OddNames:
    """An odd name is one piece between spaces, and is known by standing before an arrow."""

    def __init__(self, texts: Iterable[str]) -> None:
        text = "\n".join(texts)
        self.is_printed = HEADER.search(text) is not None
        has_quotes = any(_QUOTED_WORD.search(_COMMENT.sub("", line)) for line in text.split("\n"))
        self.is_unquoted = not (has_quotes or self.is_printed)
        """Whether no word has quotes, as in a textbook."""
        heads = {spaced or primed for spaced, primed in _LEFT_SIDE.findall(text)}
        self.defined = {name for name in heads if not _PLAIN.fullmatch(name) and not _NO_NAME.fullmatch(name)}
        has_marks = any(not _PRIMED.fullmatch(name) for name in self.defined)
        self._takes_undefined = self.is_printed or self.is_unquoted or has_marks
        if (self.is_printed or has_marks) and _POUND_TAG.search(text):
            self.defined.add("#")

    def at(self, text: str, position: int) -> str | None:
        if not (self.defined or self._takes_undefined):
            return None
        found = _PIECE.match(text, position)
        piece = found[0] if found else ""
        if piece in self.defined:
            return piece
        if (primed := _PRIMED.match(text, position)) and (primed[0] in self.defined or self.is_unquoted):
            return primed[0]
        if re.fullmatch(ARROW, piece):
            return None
        if (
            self.is_printed
            and piece in ("''", "#")
            and text[position - 1] == " "
            and _is_printed(text, position)
        ):
            return piece
        stands_alone = text[position - 1].isspace()
        return piece if self._takes_undefined and stands_alone and _UNDEFINED.fullmatch(piece) else None


def _is_printed(text: str, position: int) -> bool:
    """Whether this is the right side of a rule that is indented as NLTK prints it."""
    before = text[text.rfind("\n", 0, position) + 1 : position]
    return before.startswith("    ") and " -> " in before
