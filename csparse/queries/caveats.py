"""What a search that found no witness has not looked at, as notes for its report."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from csparse.grammar.analysis.source_rules import as_written
from csparse.grammar.analysis.undefined import listed, reachable, undefined
from csparse.grammar.core import Category, CoreGrammar, Rule, Word
from csparse.grammar.vocabulary import lexicon

_MOST_NAMED = 5


def sample_note(grammars: Sequence[CoreGrammar]) -> list[str]:
    if not any(lexicon(grammar).is_open for grammar in grammars):
        return []
    return ["a variable can take any word; only the grammar's own constants and a few others were tried"]


def undefined_note(grammars: Sequence[CoreGrammar]) -> list[str]:
    """A token that was never declared, or a missing lexicon, silently takes rules out of the question."""
    names = list(dict.fromkeys(name for grammar in grammars for name in undefined(grammar)))
    if not names:
        return []
    return [f"no rule defines {listed(names)}, so the answer leaves out every sentence that would need one"]


def omission_notes(grammars: Sequence[CoreGrammar], *, sentences_only: bool) -> list[str]:
    """What the readers left out of the rules that the start leads to."""
    notes: list[str] = []
    for grammar in grammars:
        bearing = [each for each in grammar.omissions if not (sentences_only and each.keeps_sentences)]
        used = reachable(grammar) if any(each.category for each in bearing) else {}
        bearing = [each for each in bearing if each.category is None or each.category in used]
        # Many of one kind must not crowd out another kind.
        notes += [str(each) for each in bearing if each.category is None]
        of_rules = [str(each) for each in bearing if each.category is not None]
        notes += of_rules[:_MOST_NAMED]
        if len(of_rules) > _MOST_NAMED:
            notes.append(f"and likewise in {len(of_rules) - _MOST_NAMED:,} more rules")
    return list(dict.fromkeys(notes))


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
