"""What each name in an ABNF file stands for: a rule of the file, a core rule, or prose."""

from __future__ import annotations

from csparse.errors import Source
from csparse.grammar.core import Notice, Omission
from csparse.notations.abnf.syntax import Definition, Parser
from csparse.notations.ebnf.expressions import Alternative, Choice, Expression, Name, substitute
from csparse.notations.options import ReadOptions

_CORE = Source(
    "library(RFC 5234)",
    """\
ALPHA = %x41-5A / %x61-7A
BIT = "0" / "1"
CHAR = %x01-7F
CR = %x0D
CRLF = CR LF
CTL = %x00-1F / %x7F
DIGIT = %x30-39
DQUOTE = %x22
HEXDIG = DIGIT / "A" / "B" / "C" / "D" / "E" / "F"
HTAB = %x09
LF = %x0A
LWSP = *(WSP / CRLF WSP)
OCTET = %x00-FF
SP = %x20
VCHAR = %x21-7E
WSP = SP / HTAB
""",
)


class Definitions:
    """Names are looked up in lower case, and shown as their first definition spells them."""

    def __init__(self, source: Source, options: ReadOptions) -> None:
        self.notices: list[Notice] = []
        self.omissions: list[Omission] = []
        self.core = {each.name.lower(): each for each in Parser(_CORE, options).definitions()}
        self.own: dict[str, list[Definition]] = {}
        for definition in Parser(source, options).definitions():
            self.own.setdefault(definition.name.lower(), []).append(definition)
        self.wanted = list(self.own)
        """The file's rules, and then each core rule that turns out to be used."""
        if options.start is not None:
            self.spelling(options.start.strip())

    def alternatives(self) -> list[Alternative]:
        found: list[Alternative] = []
        for key in self.wanted:
            head = self.spelling(key)
            for definition in self.in_force(key):
                found += [self.resolved(each)._replace(head=head) for each in definition.alternatives]
        return found

    def in_force(self, key: str) -> list[Definition]:
        """Prose that only points elsewhere gives way to the real rule, so excerpts can be put in one file."""
        own = self.own.get(key, [])
        basic = [each for each in own if not each.is_incremental]
        real = [each for each in basic if not _is_pointer(each)]
        if not real and key in self.core:
            real = [self.core[key]]
        for again in real[1:]:
            message = f"{again.name} is already defined on line {real[0].location.line}; this is read as =/"
            self.notices.append(Notice(message, again.location))
        if not real and not basic:
            message = f"{own[0].name} is only extended by =/, so its first alternatives are missing"
            self.notices.append(Notice(message, own[0].location))
            self.omissions.append(Omission(message, own[0].location, category=own[0].name))
        return [*(real or basic), *(each for each in own if each.is_incremental)]

    def spelling(self, name: str) -> str:
        key = name.lower()
        if key in self.own:
            return self.own[key][0].name
        if key not in self.core:
            return name
        if key not in self.wanted:
            self.wanted.append(key)
        return self.core[key].name

    def resolved(self, alternative: Alternative) -> Alternative:
        def meaning(name: str) -> Expression:
            key = name.strip("<>").lower()
            if alternative.location.source is _CORE and key in self.own:
                # A file's own `digit` does not change what HEXDIG is.
                return Choice(tuple(self.resolved(each).body for each in self.core[key].alternatives))
            is_prose = name.startswith("<")
            if is_prose and (key == alternative.head.lower() or not (key in self.own or key in self.core)):
                return Name(name)
            return Name(self.spelling(name.strip("<>")))

        return alternative._replace(body=substitute(alternative.body, meaning))


def _is_pointer(definition: Definition) -> bool:
    body = definition.alternatives[0].body
    return len(definition.alternatives) == 1 and isinstance(body, Name) and body.text.startswith("<")
