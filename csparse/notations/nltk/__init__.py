"""NLTK's grammar files: context-free, probabilistic and feature-based."""

from __future__ import annotations

from csparse.errors import Source
from csparse.grammar.core import CoreGrammar
from csparse.notations.options import ReadOptions


def read(source: Source, options: ReadOptions) -> CoreGrammar:
    if options.notation == "fcfg":
        from csparse.notations.nltk.feature_grammar import read_feature_grammar

        return read_feature_grammar(source, options)
    from csparse.notations.nltk.context_free import read_context_free

    return read_context_free(source, options)
