"""The word forms of a typed grammar, found by applying its lexical rules forwards."""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

from csparse.grammar.core import Rule, Word
from csparse.grammar.typed import TypedGrammar
from csparse.grammar.typed.morphology import folded
from csparse.grammar.typed.signs import Combiner, Sign
from encoders.budget import Budget

_MOST_FORMS = 30_000
_MOST_NODES = 300_000
"""Either limit is reached within a few seconds."""
_NODES_FOR_HINTS = 15_000
_ENTRIES_FOR_HINTS = 150


class Forms(NamedTuple):
    tokens: set[str]
    is_sample: bool
    """Whether there are more, which take more rules."""


def common_forms(grammar: TypedGrammar) -> set[str]:
    """For hints on spelling, which are worth no more than a fraction of a second."""
    stems = {word for entry in grammar.entries for word in _as_written(entry)}
    if len(grammar.entries) > _ENTRIES_FOR_HINTS:
        return stems
    tokens, is_sample = word_forms(grammar, _NODES_FOR_HINTS)
    return tokens | stems if is_sample else tokens


def _as_written(entry: Rule) -> list[str]:
    return [str(word.term) for word in entry.body if isinstance(word, Word)]


def word_forms(grammar: TypedGrammar, most_nodes: int = _MOST_NODES) -> Forms:
    """Without those that no phrase rule could take, unless they are a root."""
    combiner, morphology = (
        Combiner(grammar, grammar.restrictor | grammar.bookkeeping, grammar.roots),
        grammar.morphology,
    )
    written = list(map(_as_written, grammar.entries))
    tokens = {folded(word): word for words in written for word in words[:-1]}
    stems = [
        (combiner.sign_of(grammar.templates[entry]), words[-1], folded(words[-1]), 0)
        for entry, words in zip(grammar.entries, written, strict=True)
    ]
    seen, todo = set(stems), deque(dict.fromkeys(stems))
    known: dict[Sign, tuple[bool, list[tuple[Rule, Sign]]]] = {}
    is_sample = False
    while todo:
        sign, stem, form, changes = todo.popleft()
        if sign not in known:
            if combiner.size > most_nodes:
                is_sample = True
                continue
            derived = [(rule, combiner.derived(rule, sign)) for rule in grammar.lexical_rules]
            known[sign] = combiner.is_usable(sign), [(rule, each) for rule, each in derived if each]
        is_usable, steps = known[sign]
        if is_usable:
            tokens.setdefault(form, form.replace(folded(stem), stem, 1))
        for rule, mother in steps:
            following = [(mother, stem, form, changes)]
            if rule in morphology.rules:
                forms = morphology.inflected(form, rule) if changes < morphology.most_changes else []
                following = [(mother, stem, each, changes + 1) for each in forms]
            for state in following:
                if state not in seen and len(seen) >= len(stems) + min(_MOST_FORMS, most_nodes // 10):
                    is_sample = True
                elif state not in seen:
                    seen.add(state)
                    todo.append(state)
    return Forms(set(tokens.values()), is_sample)


def has_stem(grammar: TypedGrammar, token: str) -> bool:
    """Whether it is spelt as a form of some entry's word, even if the rules for that do not apply."""
    if folded(token) in grammar.earlier_words:
        return True
    budget = Budget(max_size=_MOST_NODES)
    return bool(grammar.morphology.stems(folded(token), grammar.by_last_word.__contains__, budget))
