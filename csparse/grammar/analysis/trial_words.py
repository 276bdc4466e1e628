"""The words that a search for a witness tries."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import count, pairwise
from math import ceil, floor

from csparse.grammar.core import CoreGrammar, Goal
from csparse.grammar.vocabulary import lexicon, vocabulary
from csparse.terms import Struct, Term, deref, subterms

_COMPARISONS = frozenset({"<", ">", "=<", ">=", "=\\="})


def trial_words(grammar: CoreGrammar) -> list[str]:
    """Readable words come first, since the first word of a class stands for it in a witness."""
    words = vocabulary(grammar)
    if lexicon(grammar).is_open and not grammar.dialect.characters:
        stranger = next(word for n in count() if (word := f"word{n or ''}") not in words)
        words = [*dict.fromkeys([*words, *map(grammar.dialect.spell, _around_bounds(grammar)), stranger])]
    return sorted(words, key=lambda word: (not word.isalnum(), not word.isprintable() or word.isspace()))


def _around_bounds(grammar: CoreGrammar) -> list[int | Fraction]:
    """A number in each stretch that the numbers in comparisons mark off: a whole one, if it has any."""
    bounds = sorted({side for side in _compared(grammar) if isinstance(side, int | Fraction)})
    if not bounds:
        return []
    between = [
        floor(low) + 1 if floor(low) + 1 < high else Fraction(low + high, 2) for low, high in pairwise(bounds)
    ]
    return [ceil(bounds[0]) - 1, *between, floor(bounds[-1]) + 1]


def _compared(grammar: CoreGrammar) -> Iterator[Term]:
    bodies = [rule.body for rule in grammar.rules] + [rule.left + rule.body for rule in grammar.gapping_rules]
    goals = [symbol.term for body in bodies for symbol in body if type(symbol) is Goal]
    goals += [clause.body for clauses in grammar.program.clauses.values() for clause in clauses]
    for goal in goals:
        for part in subterms(goal):
            if type(part) is Struct and part.name in _COMPARISONS:
                yield from map(deref, part.args)
