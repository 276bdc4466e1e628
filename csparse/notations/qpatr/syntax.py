"""QPATR's operators, and its clauses sorted by kind."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from csparse.errors import GrammarError, Source
from csparse.prolog import Operators, ReadTerm, Text, operands, read_terms, write_term
from csparse.prolog.features import is_compound
from csparse.prolog.tokens import Tokens
from csparse.terms import NIL, Struct, Term
from csparse.terms.printing import show_number

# The tokenizer reads → as -->.
_ARROWS = ("--->", "-->", "⟶")
# Prolog would read `F/aux*=+.` as one long symbol.
_APART = r"\*==?|::|:-|[+-](?=\.(?!\S))"
_KINDS = "a macro (name(F) :- ...), a rule (1 # s(S) ---> ...) or an entry (word lex n(F))"


def operators() -> Operators:
    table = Operators(
        (1200, "xfx", "#"),
        (1180, "xfx", " ".join(_ARROWS)),
        (1160, "xfx", "::"),
        (900, "fy", "@"),
        (700, "xfx", "*= *=="),
    )
    table.drop_words()
    table.add(1180, "xfx", "lex")
    table.add(900, "fy", "not")
    table.keywords.add("not")
    return table


class Macro(NamedTuple):
    head: Term
    body: Term
    clause: ReadTerm


class Production(NamedTuple):
    """A rule, or an entry if it has a `word`."""

    mother: Term
    daughters: list[Term]
    word: Term | None
    description: Term
    name: str | None
    clause: ReadTerm


def read_clauses(source: Source, max_nesting: int) -> Iterator[Macro | Production]:
    for clause in read_terms(Tokens(source, _APART), operators(), max_nesting):
        term = clause.term
        if is_compound(term, "#", 2):
            number, rule = term.args
            if not isinstance(number, int):
                raise GrammarError(
                    "a rule's number is a whole number, as in 1 # s(S) ---> ...", clause.location
                )
            yield _rule(rule, show_number(number), clause)
        elif isinstance(term, Struct) and term.name in _ARROWS:
            yield _rule(term, None, clause)
        elif is_compound(term, "lex", 2):
            word = atom(term.args[0])
            if word is None or word == "":
                cause = f"the word of an entry is an atom, not {shown(term.args[0])}; put it in single quotes"
                raise GrammarError(cause, clause.location)
            category, description = described(term.args[1])
            yield Production(category, [], word, description, None, clause)
        elif is_compound(term, ":-", 1) or is_compound(term, "?-", 1):
            raise GrammarError("directives are not supported in QPATR", clause.location)
        else:
            head, body = term.args if is_compound(term, ":-", 2) else (term, "true")
            if not isinstance(head, Struct) or (len(head.args) == 2 and not head.name[:1].isalpha()):
                raise GrammarError(f"expected {_KINDS}", clause.location)
            yield Macro(head, body, clause)


def _rule(term: Term, name: str | None, clause: ReadTerm) -> Production:
    if not isinstance(term, Struct) or term.name not in _ARROWS or len(term.args) != 2:
        raise GrammarError("expected a rule such as 1 # s(S) ---> np(NP), vp(VP)", clause.location)
    daughters, description = described(term.args[1])
    listed = [] if daughters == NIL else operands(daughters, ",")
    return Production(term.args[0], listed, None, description, name, clause)


def described(term: Term) -> tuple[Term, Term]:
    """What stands before `::`, and the description after it."""
    return (term.args[0], term.args[1]) if is_compound(term, "::", 2) else (term, "true")


def atom(term: Term) -> Term | None:
    if isinstance(term, Text):
        return term.text
    return term if isinstance(term, str | int | Fraction) else None


def shown(term: Term) -> str:
    return write_term(term, operators=operators(), spaces=False, max_length=60)
