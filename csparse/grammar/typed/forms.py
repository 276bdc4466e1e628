"""The word forms of a typed grammar, found by applying its lexical rules forwards."""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

from csparse.grammar.core import Rule
from csparse.grammar.typed import TypedGrammar, words_of
from csparse.grammar.typed.morphology import folded
from csparse.grammar.typed.signs import Combiner, Sign
from encoders.budget import Budget

_MOST_FORMS = 30_000
_MOST_NODES = 300_000
"""Either limit is reached in about two seconds."""


class Forms(NamedTuple):
    tokens: set[str]
    is_sample: bool
    """Whether there are more, which take more rules."""


def word_forms(grammar: TypedGrammar) -> Forms:
    """Without those that no phrase rule could take, unless they are a root."""
    combiner, morphology = Combiner(grammar, grammar.restrictor | grammar.bookkeeping, ()), grammar.morphology
    tokens = set(grammar.earlier_words)
    stems = [
        (combiner.sign_of(grammar.templates[entry]), words_of(entry)[-1], 0) for entry in grammar.entries
    ]
    seen, todo = set(stems), deque(dict.fromkeys(stems))
    known: dict[Sign, tuple[bool, list[tuple[Rule, Sign]]]] = {}
    is_sample = False
    while todo:
        sign, form, changes = todo.popleft()
        if sign not in known:
            if combiner.size > _MOST_NODES:
                is_sample = True
                continue
            derived = [(rule, combiner.derived(rule, sign)) for rule in grammar.lexical_rules]
            known[sign] = _is_usable(sign, combiner), [(rule, each) for rule, each in derived if each]
        is_usable, steps = known[sign]
        if is_usable:
            tokens.add(form)
        for rule, mother in steps:
            following = [(mother, form, changes)]
            if rule in morphology.rules:
                forms = morphology.inflected(form, rule) if changes < morphology.most_changes else []
                following = [(mother, each, changes + 1) for each in forms]
            for state in following:
                if state not in seen and len(seen) >= len(stems) + _MOST_FORMS:
                    is_sample = True
                elif state not in seen:
                    seen.add(state)
                    todo.append(state)
    return Forms(tokens, is_sample)


def _is_usable(sign: Sign, combiner: Combiner) -> bool:
    slots = (slot for schema in combiner.start.open for slot in schema.signatures)
    if any(not slot.clashes(sign.signature) for slot in slots):
        return True
    return any(combiner.is_root(root, sign) for root in combiner.grammar.instances.values())


def has_stem(grammar: TypedGrammar, token: str) -> bool:
    """Whether it is spelt as a form of some entry's word, even if the rules for that do not apply."""
    if folded(token) in grammar.earlier_words:
        return True
    budget = Budget(max_size=_MOST_NODES)
    return bool(grammar.morphology.stems(folded(token), grammar.by_last_word.__contains__, budget))
