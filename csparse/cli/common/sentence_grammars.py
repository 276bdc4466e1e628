"""The grammar for each sentence of a batch, as a worker finds it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from csparse import Grammar
from csparse.errors import Source


class SentenceGrammars:
    """Analysed input gives every sentence a grammar of its own.

    Sending one would mean reading the grammar again, so each worker reads its own way through the input.
    """

    def __init__(self, grammar: Grammar, analyses: Source | None) -> None:
        self.grammar = grammar
        self._analyses = analyses
        self._ahead: Iterator[tuple[Grammar, object]] | None = None
        self._passed = 0

    def grammar_for(self, index: int) -> Grammar:
        if self._analyses is None:
            return self.grammar
        if self._ahead is None or index < self._passed:
            self._ahead, self._passed = self.grammar.read_input(self._analyses), 0
        grammar, _ = next(islice(self._ahead or (), index - self._passed, None))
        self._passed = index + 1
        return grammar
