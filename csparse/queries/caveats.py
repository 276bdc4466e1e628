"""What a search that found no witness has not looked at, as notes for its report."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from csparse.grammar.analysis.source_rules import as_written
from csparse.grammar.core import Category, CoreGrammar, Rule, Word, leaf_symbols
from csparse.grammar.vocabulary import lexicon
from csparse.terms import Var

_MOST_NAMED = 5


def sample_note(grammars: Sequence[CoreGrammar]) -> list[str]:
    if not any(lexicon(grammar).is_open for grammar in grammars):
        return []
    return ["a variable can take any word; only the grammar's own constants and a few others were tried"]


def undefined_note(grammars: Sequence[CoreGrammar]) -> list[str]:
    """A token that was never declared, or a missing lexicon, silently takes rules out of the question."""
    names = list(dict.fromkeys(name for grammar in grammars for name in _undefined(as_written(grammar))))
    if not names:
        return []
    listed = ", ".join(names[:_MOST_NAMED]) + (" and others" if len(names) > _MOST_NAMED else "")
    return [f"no rule defines {listed}, so the answer leaves out every sentence that would need one"]


def _undefined(grammar: CoreGrammar) -> list[str]:
    if grammar.gapping_rules or any(type(rule.head.term) is Var for rule in grammar.rules):
        return []
    return [
        symbol.key
        for rule in grammar.rules
        for symbol in leaf_symbols(rule.body)
        if type(symbol) is Category and type(symbol.term) is not Var
        if symbol.key not in grammar.rules_by_key
    ]


def repeat_note(grammar: CoreGrammar) -> list[str]:
    """Bison reports a conflict between two rules that differ only in their actions. Here they are one rule."""
    firsts: dict[Hashable, Rule] = {}
    for rule in as_written(grammar).rules if grammar.is_context_free else ():
        body = [(type(s) is Word, s.term) for s in rule.body if isinstance(s, Category | Word)]
        first = firsts.setdefault((rule.head.term, *body), rule)
        if first.number != rule.number and first.location and rule.location:
            lines = f"on line {rule.location.line} repeats one on line {first.location.line}"
            return [f"a rule {lines}; a rule that is written twice gives one parse"]
    return []
