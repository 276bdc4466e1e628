"""A shortest sentence for each written rule, and then for each rule under each other."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence

from csparse.grammar.analysis.cfg import Cfg


def rule_sentences(cfg: Cfg) -> Iterator[list[str]]:
    """None comes twice. Of the variants that lowering made of a rule, the one with the shortest sentence is taken."""
    rules: set[Hashable] = set()
    sentences: set[tuple[str, ...]] = set()
    for key, head, symbols in _forms(cfg):
        if key not in rules:
            rules.add(key)
            before, after = cfg.around(head)
            words = cfg.words_of([*before, *symbols, *after])
            if words is not None and tuple(words) not in sentences:
                sentences.add(tuple(words))
                yield words


def _forms(cfg: Cfg) -> Iterator[tuple[Hashable, int, Sequence[int]]]:
    productions = sorted(cfg.productions, key=lambda p: cfg.contexts[p.head].length + cfg.length_of(p.body))
    for head, body, rule in productions:
        yield rule.number or rule, head, body
    for head, body, rule in productions:
        for index, symbol in enumerate(body):
            for number in cfg.alternatives[symbol]:
                _, inner, below = cfg.productions[number]
                key = (rule.number or rule, index, below.number or below)
                yield key, head, [*body[:index], *inner, *body[index + 1 :]]
