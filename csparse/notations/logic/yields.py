"""The feature `yield`: the words below a category.

It is threaded through just the categories whose yield the grammar reads, since it keeps the chart from sharing
their values. The others get it when a parse is shown.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from csparse.errors import GrammarError
from csparse.grammar.core import (
    Category,
    CoreGrammar,
    Goal,
    Key,
    Meta,
    Rule,
    Symbol,
    Unordered,
    Word,
    leaf_symbols,
    terms_of,
)
from csparse.notations.logic.arguments import YIELD, as_read
from csparse.notations.logic.bodies import Body
from csparse.notations.logic.syntax import equal
from csparse.notations.prolog_dialect import PrologDialect
from csparse.prolog.features import is_compound
from csparse.prolog.program import Outcome
from csparse.terms import (
    NIL,
    Features,
    Struct,
    Term,
    Trail,
    Var,
    deref,
    make_list,
    split_list,
    subterms,
    unify,
)
from csparse.trees import Leaf, Parse

_JOIN = ("$join_yields", 2)
_JOIN_IN_PROLOG = """\
'$join_yields'([], []).
'$join_yields'([Part|Parts], All) :-
    '$join_yields'(Parts, Rest),
    (   nonvar(Part), Part = '::'(_, Features) -> '$feature'(Features, yield, Words) ; Words = Part ),
    lists:append(Words, Rest, All).
"""


def add_features(symbol: Category | Meta, items: dict[str, Term]) -> tuple[Category | Meta, list[Goal]]:
    """A symbol with more features, and the goals that must run before it for that."""
    features = Features() if symbol.features is None else deref(symbol.features)
    if not isinstance(features, Features):
        return symbol, [Goal(equal(features, Features(items)))]
    known = features.items
    goals = [Goal(equal(known[name], value)) for name, value in items.items() if name in known]
    return type(symbol)(symbol.term, Features(items | known)), goals


def _own_yield(symbol: Category | Meta) -> Term | None:
    features = None if symbol.features is None else deref(symbol.features)
    return features.items.get(YIELD) if isinstance(features, Features) else None


def _with_yield(symbol: Category | Meta, before: list[Symbol]) -> tuple[Category | Meta, Term]:
    words = _own_yield(symbol)
    if words is None:
        words = Var("Yield")
        symbol, goals = add_features(symbol, {YIELD: words})
        before += goals
    return symbol, words


def thread_body(body: Body, dialect: PrologDialect) -> tuple[Body, Term]:
    """A body in which each daughter has a yield, and the term that is the yield of them all after it."""
    symbols: list[Symbol] = []
    total: list[Term] = []
    for symbol in body:
        if isinstance(symbol, Word):
            total.append(make_list([as_read(symbol.term, dialect)]))
        elif isinstance(symbol, Category | Meta):
            symbol, words = _with_yield(symbol, symbols)
            total.append(words)
        elif isinstance(symbol, Unordered):
            daughters = [d if isinstance(d, Word) else _with_yield(d, symbols)[0] for d in symbol.daughters]
            found, words = Var(), Var("Yield")
            symbols.append(Unordered(tuple(daughters), symbol.precedence, found))
            symbol = Goal(Struct(_JOIN[0], (found, words)))
            total.append(words)
        symbols.append(symbol)
    if all(split_list(part)[1] == NIL for part in total[:-1]):
        leading = [word for part in total[:-1] for word in split_list(part)[0]]
        return tuple(symbols), make_list(leading, total[-1] if total else NIL)
    words = Var("Yield")
    return (*symbols, Goal(Struct(_JOIN[0], (make_list(total), words)))), words


def _join(args: tuple[Term, ...], trail: Trail, final: bool) -> Outcome:
    """Join lists of words. A part may also be a daughter with its features, as an unordered rule lists it."""
    parts, tail = split_list(args[0])
    lists = [_own_yield(Meta(*part.args)) or NIL if is_compound(part, "::", 2) else part for part in parts]
    joined = lists.pop() if lists else NIL
    for part in reversed(lists):
        words, end = split_list(part)
        tail = tail if end == NIL else end
        joined = make_list(words, joined)
    if isinstance(tail, Var):
        # A yield is unknown to the end only in a rule that `explain` has relaxed, and then it forbids nothing.
        return Outcome.HOLDS if final else Outcome.WAITS
    if tail != NIL:
        return Outcome.FAILS
    return Outcome.HOLDS if unify(args[1], joined, trail) else Outcome.FAILS


def thread_yields(grammar: CoreGrammar, dialect: PrologDialect) -> list[Rule]:
    """The grammar's rules, with yields where it reads them."""
    wanted = _categories_with_yield(grammar)
    if wanted == set():
        return grammar.rules
    if grammar.gapping_rules:
        cause = "yield cannot be read under gapping rules, where a category has no words of its own"
        raise GrammarError(cause, grammar.gapping_rules[0].location)
    grammar.program.primitives[_JOIN] = _join
    grammar.program.prolog[_JOIN] = _JOIN_IN_PROLOG
    rules = []
    for rule in grammar.rules:
        if wanted is None or rule.head.key in wanted:
            body, words = thread_body(rule.body, dialect)
            head, goals = add_features(rule.head, {YIELD: words})
            assert isinstance(head, Category)
            rule = replace(rule, head=head, body=(*body, *goals))
        rules.append(rule)
    return rules


def _categories_with_yield(grammar: CoreGrammar) -> set[Key] | None:
    """None stands for all of them."""
    todo: list[Key] = []
    elsewhere: list[Term] = []
    sides = [(rule.head, *rule.body) for rule in grammar.rules]
    for symbol in leaf_symbols(
        s for side in [*sides, *(r.left + r.body for r in grammar.gapping_rules)] for s in side
    ):
        if isinstance(symbol, Category) and isinstance(symbol.features, Features):
            elsewhere += (symbol.term, *symbol.features.items.values())
            if YIELD in symbol.features.items:
                todo.append(symbol.key)
        else:
            elsewhere += terms_of([symbol])
    for clauses in grammar.program.clauses.values():
        elsewhere += (term for clause in clauses for term in (clause.head, clause.body))
    if _own_yield(grammar.start) is not None:
        todo.append(grammar.start.key)
    if _reads_yield(elsewhere):
        return None
    wanted = set()
    while todo:
        key = todo.pop()
        if key not in wanted:
            wanted.add(key)
            for rule in grammar.rules_by_key.get(key, ()):
                daughters = list(leaf_symbols(rule.body))
                if any(isinstance(daughter, Meta) for daughter in daughters):
                    return None
                todo += (daughter.key for daughter in daughters if isinstance(daughter, Category))
    return wanted


def _reads_yield(terms: Iterable[Term]) -> bool:
    open_terms = (term for term in terms if isinstance(term, Features | Struct))
    return any(
        (isinstance(part, Features) and YIELD in part.items) or is_compound(part, "=:", 2)
        for term in open_terms
        for part in subterms(term)
    )


def show_yields(parse: Parse, dialect: PrologDialect) -> Parse:
    """The parse with a yield on every node."""
    shown: dict[int, tuple[Parse, Term]] = {}
    for node in reversed(list(parse.nodes())):
        words: Term = NIL
        children: list[Parse | Leaf] = []
        for child in reversed(node.children):
            own: Sequence[Term]
            if isinstance(child, Leaf):
                own = dialect.readings(child.word)[:1]
            else:
                child, below = shown[id(child)]
                # The last daughter's list is shared, which keeps right recursion linear.
                own, words = ((), below) if words == NIL else (split_list(below)[0], words)
            words = make_list(own, words)
            children.append(child)
        features = None if node.feature_term is None else deref(node.feature_term)
        items = features.items if isinstance(features, Features) else {}
        full = Features(items | {YIELD: words})
        shown[id(node)] = replace(node, feature_term=full, children=tuple(children[::-1])), words
    return shown[id(parse)][0]
