"""A grammar as context-free rules in NLTK's notation, which give each sentence as many parses."""

from __future__ import annotations

from csparse.export.cfg.expanding import expand
from csparse.export.cfg.nonterminals import Body, Nonterminal, merge_equals, refusal, too_many
from csparse.export.cfg.writing import write
from csparse.export.words import character_range, looked_up
from csparse.grammar.core import Category, CoreGrammar, Word
from csparse.terms import Term
from encoders.budget import Budget


def to_cfg(grammar: CoreGrammar, budget: Budget, max_rules: int) -> str:
    for rewriting in grammar.gapping_rules:
        raise refusal("this rule has more than one category on its left side", rewriting.location)
    for rule in grammar.rules:
        if rule.layout is not None:
            raise refusal("a category here covers several spans", rule.location)
    start = grammar.start
    if grammar.is_context_free and type(start.term) is str and not looked_up(grammar):
        return write(_as_written(grammar, max_rules), budget)
    return write(merge_equals(expand(grammar, budget, max_rules), budget), budget)


def _as_written(grammar: CoreGrammar, max_rules: int) -> list[Nonterminal]:
    """The start comes first. A range of characters becomes a category with a rule for each."""
    found: dict[Term | range, Nonterminal] = {}
    words: dict[Term, Nonterminal | str] = {}
    added = 0

    def category(name: Term) -> Nonterminal:
        return found.get(name) or found.setdefault(name, Nonterminal(str(name)))

    category(grammar.start.term)
    seen = set()
    for rule in grammar.rules:
        symbols = [symbol for symbol in rule.body if isinstance(symbol, Category | Word)]
        identity = (rule.head.term, *[(type(symbol), symbol.term) for symbol in symbols])
        if identity in seen:
            continue
        seen.add(identity)
        head = category(rule.head.term)
        head.location = head.location or rule.location
        for word in (s.term for s in symbols if type(s) is Word and s.term not in words):
            words[word] = grammar.dialect.spell(word)
            if codes := character_range(word, grammar.dialect):
                added += len(codes)
                if added > max_rules:
                    raise too_many(max_rules, "this rule's class of characters", rule.location)
                bodies: list[Body] = [(chr(code),) for code in codes if not 0xD800 <= code < 0xE000]
                words[word] = found[codes] = Nonterminal(f"U{codes[0]:04X}-{codes[-1]:04X}", bodies)
        head.bodies.append(tuple(words[s.term] if type(s) is Word else category(s.term) for s in symbols))
    return list(found.values())
