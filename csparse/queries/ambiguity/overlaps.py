"""Ambiguity that lies in the terminals: a text that can be cut into two sentences.

It tries examples, so it proves nothing by finding none.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from csparse.engine.session import Session
from csparse.engine.unknown.words import Parsed
from csparse.errors import Source
from csparse.grammar.analysis.backbone import backbone
from csparse.grammar.core import CoreGrammar
from csparse.queries.ambiguity.witnesses import witnesses
from csparse.queries.reports import Witness
from csparse.settings import Settings
from encoders.budget import Budget

_MOST_TEXTS = 3000


def overlaps(
    grammar: CoreGrammar, settings: Settings, budget: Budget, longest: int | None
) -> Iterator[Witness]:
    """One witness for each cause."""
    lexer, causes = grammar.dialect.lexer, set()
    if lexer is None or not lexer.may_overlap:
        return
    sentences = [each for each in _one_for_each_rule(grammar) if longest is None or len(each) <= longest]
    for text in islice((text for each in sentences for text in lexer.overlapping(each)), _MOST_TEXTS):
        budget.check()
        lattice = lexer.lattice(Source("", text), budget)
        if lattice.has_one_path:
            continue
        session = Session.open(grammar, lattice, settings, budget)
        parses = list(islice(session.parses(2), 2))
        if len({tuple(leaf.arc for leaf in parse.leaves()) for parse in parses}) == 2:
            for cause, witness in witnesses(lattice.words(), Parsed(parses, session), grammar.program):
                if cause not in causes:
                    causes.add(cause)
                    yield replace(witness, text=text)


def _one_for_each_rule(grammar: CoreGrammar) -> list[tuple[str, ...]]:
    """Shortest first."""
    cfg, sentences = backbone(grammar).reduced, []
    for head, body, _ in cfg.productions:
        before, after = cfg.around(head)
        sentences.append(tuple(cfg.words_of([*before, *body, *after]) or ()))
    return sorted(dict.fromkeys(sentences), key=len)
