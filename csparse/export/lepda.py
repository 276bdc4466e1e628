"""A grammar as Horn clauses over string positions, in the three lists of Johnson's embedded push-down automaton.

Each span of a category is two more arguments. So a node that takes adjunction calls a predicate with four
positions, and wraps it around its own words.
"""

from __future__ import annotations

from collections import Counter

from csparse.errors import UsageError
from csparse.export.words import character_range, looked_up
from csparse.grammar.core import Category, CoreGrammar, Key, Layout, Rule, Word
from csparse.prolog import write_term
from csparse.terms import CONS, Struct, Term, Var, deref, variables
from encoders.budget import Budget

_RESERVED = {(name, 2) for name in ("=", ":-", "<-", "←", "-->", ",", CONS)}


def to_lepda(grammar: CoreGrammar, budget: Budget) -> str:
    _check(grammar)
    rules = _usable(grammar.rules, budget)
    spans = {rule.head.key: len(_layout(rule)) for rule in rules}
    if grammar.start.key not in spans:
        raise UsageError(f"cannot export to lepda: the start, {grammar.start.name}, has no phrase")
    names = _names(rules, spans)
    words, end = Var(), Var()
    start = _literal(grammar.start, [words, end], names)
    lines = [f":- {_text([Struct('start', (start, words, end))], [words, end])[0]}."]
    if grammar.dialect.characters:
        lines.append(":- tokens(characters).")
    for rule in rules:
        budget.check()
        lines.append(_clause(rule, spans, names))
    return "\n".join(lines) + "\n"


def _check(grammar: CoreGrammar) -> None:
    if grammar.dialect.lexer is not None or looked_up(grammar):
        raise UsageError("cannot export to lepda: the grammar's words come from a lexer or a lexicon")
    if grammar.gapping_rules:
        raise UsageError("cannot export a gapping rule to lepda", grammar.gapping_rules[0].location)
    for rule in grammar.rules:
        if cause := _obstacle(rule, grammar):
            raise UsageError(f"this rule cannot be exported to lepda: it has {cause}", rule.location)


def _obstacle(rule: Rule, grammar: CoreGrammar) -> str | None:
    if rule.pushback:
        return "pushback"
    for symbol in (rule.head, *rule.body):
        if isinstance(symbol, Word):
            if character_range(symbol.term, grammar.dialect):
                return "a range of characters"
        elif not isinstance(symbol, Category) or type(deref(symbol.term)) is Var:
            return "a goal, a cut, a negation, a variable symbol or unordered daughters"
        elif symbol.features is not None:
            return "feature sets; write them as arguments"
    return None


def _usable(rules: list[Rule], budget: Budget) -> list[Rule]:
    """Without those that need an undefined category, which would be read as a goal."""
    while True:
        budget.check()
        defined = {rule.head.key for rule in rules}
        kept = [r for r in rules if all(s.key in defined for s in r.body if isinstance(s, Category))]
        if len(kept) == len(rules):
            return rules
        rules = kept


def _layout(rule: Rule) -> Layout:
    return rule.layout or (tuple((index, 0) for index in range(len(rule.body))),)


def _arguments(category: Category) -> tuple[Term, ...]:
    term = deref(category.term)
    return term.args if isinstance(term, Struct) else ()


def _names(rules: list[Rule], spans: dict[Key, int]) -> dict[Key, str]:
    """With its positions, a category may get the name and arity of another."""
    names: dict[Key, str] = {}
    taken = set(_RESERVED)
    for head in {rule.head.key: rule.head for rule in rules}.values():
        name, arity = head.name, 2 * spans[head.key] + len(_arguments(head))
        while (name, arity) in taken:
            name += "_"
        taken.add((name, arity))
        names[head.key] = name
    return names


def _literal(category: Category, positions: list[Term], names: dict[Key, str]) -> Struct:
    return Struct(names[category.key], (*positions, *_arguments(category)))


def _clause(rule: Rule, spans: dict[Key, int], names: dict[Key, str]) -> str:
    layout = _layout(rule)
    daughters = {index: symbol for index, symbol in enumerate(rule.body) if isinstance(symbol, Category)}
    wanted = [
        (i, span)
        for i in range(len(rule.body))
        for span in range(spans[daughters[i].key] if i in daughters else 1)
    ]
    if Counter(piece for pieces in layout for piece in pieces) != Counter(wanted):
        raise UsageError("this rule cannot be exported to lepda: it copies or drops a span", rule.location)
    outer: list[Term] = []
    inner: dict[tuple[int, int], list[Term]] = {}
    for pieces in layout:
        end = Var()
        at: Term = end
        for piece in reversed(pieces):
            symbol = rule.body[piece[0]]
            if isinstance(symbol, Word):
                at = Struct(CONS, (symbol.term, at))
            else:
                inner[piece] = [Var(), at]
                at = inner[piece][0]
        outer += [at, end]
    literals = [_literal(rule.head, outer, names)]
    for index, daughter in daughters.items():
        positions = [each for span in range(spans[daughter.key]) for each in inner[index, span]]
        literals.append(_literal(daughter, positions, names))
    values = variables(
        [symbol.term for symbol in (rule.head, *rule.body) if isinstance(symbol, Category | Word)]
    )
    head, *body = _text(literals, [each for each in variables(literals) if each not in values])
    texts = dict(zip(daughters, body, strict=True))
    lists = [", ".join(texts[index] for index in own) for own in _three_lists(layout, list(daughters))]
    return f"{head} <- [{']-['.join(lists)}]."


def _three_lists(layout: Layout, daughters: list[int]) -> list[list[int]]:
    """Those before the daughters that wrap, those with all that they wrap, and those after them."""
    order = [index for pieces in layout for index, _ in pieces if index in daughters]
    wrapping = [place for place, index in enumerate(order) if order.count(index) > 1]
    if wrapping:
        first, last = wrapping[0], wrapping[-1] + 1
    elif len(layout) > 1:
        # The foot lies between the two spans.
        first = last = sum(index in daughters for index, _ in layout[0])
    else:
        first, last = max(len(order) - 1, 0), len(order)
    return [order[:first], list(dict.fromkeys(order[first:last])), order[last:]]


def _text(literals: list[Struct], positions: list[Var]) -> list[str]:
    names = {variable: f"P{number}" for number, variable in enumerate(positions)}
    values = [variable for variable in variables(literals) if variable not in names]
    names.update((variable, f"X{number}") for number, variable in enumerate(values))
    return [write_term(literal, priority=699, name_of=names.__getitem__) for literal in literals]
