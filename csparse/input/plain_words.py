"""Words with readings of their own, for the parts of csparse that look a word up by its spelling."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from functools import partial
from itertools import count

from csparse.grammar.core import CoreGrammar
from csparse.grammar.entries import is_entry_terminal
from csparse.grammar.matching import Matching
from csparse.input.lattice import Arc
from csparse.terms import Term


def as_plain_words(grammar: CoreGrammar, arcs: Iterable[Arc]) -> tuple[CoreGrammar, list[str]]:
    """A grammar that reads each word as its arc does. One that comes again with other readings is `word#2`."""
    known: dict[str, tuple[Term, ...]] = {}
    words = []
    for arc in arcs:
        names = (f"{arc.word}#{number}" if number > 1 else arc.word for number in count(1))
        words.append(next(name for name in names if known.setdefault(name, arc.readings) == arc.readings))
    spellings = {
        each: word for word, readings in known.items() for each in readings if is_entry_terminal(each)
    }
    dialect = copy(grammar.dialect)
    vars(dialect).update(
        readings=partial(_readings, known, grammar.dialect), spell=partial(_spell, spellings, grammar.dialect)
    )
    return replace(grammar, dialect=dialect), words


def _readings(known: dict[str, tuple[Term, ...]], dialect: Matching, token: str) -> tuple[Term, ...]:
    return known[token] if token in known else dialect.readings(token)


def _spell(spellings: dict[Term, str], dialect: Matching, word: Term) -> str:
    return spellings[word] if word in spellings else dialect.spell(word)
