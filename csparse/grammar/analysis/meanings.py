"""A grammar without the values that it builds up, such as meanings and trees.

Those differ for nearly every sentence, so among unknown words they make the ground problem as large as the
language. Leaving them out can only add trees: each parse keeps a tree of its own, with the same words.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import replace

from csparse.grammar.analysis.splitting import goals_with_choices
from csparse.grammar.analysis.word_classes import shape_of
from csparse.grammar.core import Category, CoreGrammar, Goal, Rule, Symbol, Word
from csparse.grammar.vocabulary import lexicon
from csparse.prolog.goals.calls import arguments_of
from csparse.terms import Constant, Features, Struct, Term, Var, deref, subterms, variables

Slot = str | tuple[str, int]
"""A feature's name, or a category's key and the index of an argument."""


def without_meanings(grammar: CoreGrammar) -> CoreGrammar | None:
    """None if there is nothing to leave out, or if two parses could then become one."""
    if grammar.gapping_rules or not grammar.is_declarative or lexicon(grammar).is_open:
        return None
    if not all(_is_simple(rule, grammar) for rule in grammar.rules):
        return None
    built = {slot for rule in grammar.rules for slot in _built_slots(rule)}
    if not built:
        return None
    written_twice: set[Hashable] = set()
    namesakes: Counter[Hashable] = Counter()
    rules = []
    for rule in grammar.rules:
        identity = (rule.name, rule.hidden, rule.layout, shape_of((rule.head, *rule.body)))
        if identity in written_twice and not grammar.has_several_spans:
            continue
        written_twice.add(identity)
        head, body = _without(rule.head, built), tuple(_symbol_without(symbol, built) for symbol in rule.body)
        # Rules that become identical count as one, so those that might are given a mark.
        outline = (head.key, *(s.key if type(s) is Category else s.term for s in body if type(s) is not Goal))
        if mark := namesakes[outline]:
            head = Category(head.term, Features({**_items(head), "$rule": mark}))
        namesakes[outline] += 1
        rules.append(replace(rule, head=head, body=body))
    return replace(grammar, rules=rules, start=_without(grammar.start, built))


def _is_simple(rule: Rule, grammar: CoreGrammar) -> bool:
    return (
        all(isinstance(symbol, Category | Word | Goal) for symbol in rule.body)
        and not any(type(deref(category.term)) is Var for category in _categories(rule))
        and not any(True for _ in goals_with_choices(rule, grammar.program))
    )


def _categories(rule: Rule) -> list[Category]:
    return [symbol for symbol in (rule.head, *rule.body) if type(symbol) is Category]


def _items(category: Category) -> dict[str, Term]:
    features = None if category.features is None else deref(category.features)
    return features.items if isinstance(features, Features) else {}


def _built_slots(rule: Rule) -> Iterator[Slot]:
    computed = set(variables(symbol.term for symbol in rule.body if type(symbol) is Goal))

    def is_built(part: Term) -> bool:
        if isinstance(part, Var):
            return part in computed
        return isinstance(part, Constant) or (isinstance(part, Struct) and not part.ground)

    for category in _categories(rule):
        slots: list[tuple[Slot, Term]] = [*_items(category).items()]
        slots += [((category.key, n), value) for n, value in enumerate(arguments_of(deref(category.term)))]
        yield from (slot for slot, value in slots if any(map(is_built, subterms(value))))


def _without(category: Category, built: set[Slot]) -> Category:
    term = deref(category.term)
    if isinstance(term, Struct):
        kept = (Var() if (category.key, n) in built else value for n, value in enumerate(term.args))
        term = Struct(term.name, tuple(kept))
    items = {name: value for name, value in _items(category).items() if name not in built}
    return Category(term, Features(items) if items else None)


def _symbol_without(symbol: Symbol, built: set[Slot]) -> Category | Word | Goal:
    """A goal keeps its place, since a layout counts on it."""
    if isinstance(symbol, Category):
        return _without(symbol, built)
    return symbol if isinstance(symbol, Word) else Goal("true")
