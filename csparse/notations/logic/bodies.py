"""From the body of a rule to sequences of core symbols.

A choice is multiplied out wherever Prolog could not tell, because alternatives that give the same tree then
become the same rule. Whatever is left is *enclosed*: it becomes one symbol, which a subclass makes.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from csparse.errors import GrammarError
from csparse.grammar.core import Absent, Category, Cut, Goal, Meta, Symbol, Unordered, Word, terms_of
from csparse.notations.logic import control
from csparse.notations.logic.arguments import YIELD, Values
from csparse.notations.logic.precedence import MAY_PRECEDE, Precedence
from csparse.notations.logic.syntax import conjoin, equal, is_words, with_arguments
from csparse.prolog import Text, operands, write_term
from csparse.prolog.features import is_compound
from csparse.prolog.program import OBSERVED
from csparse.terms import (
    NIL,
    Features,
    Struct,
    Term,
    Var,
    deref,
    make_list,
    open_parts,
    split_list,
    subterms,
    variables,
)

Body: TypeAlias = tuple[Symbol, ...]

_MOST_MULTIPLIED = 64
_MOST_OVERLAPPING = 4_096
_WAIT_FOR_INPUTS = {
    "is",
    "=",
    "dif",
    "<",
    ">",
    "=<",
    ">=",
    "=:=",
    "=\\=",
    "#=",
    "#\\=",
    "#<",
    "#>",
    "#=<",
    "#>=",
}


class Bodies:
    order_matters = True
    """Whether a cut, here or in a rule above, can see the order of this body's solutions."""

    def __init__(self, values: Values, precedence: Precedence | None) -> None:
        self.values = values
        self.precedence = precedence
        self.around: list[Term] = []
        """The parts of the rule outside the one in hand."""

    def enclose(self, term: Term) -> Category | Meta:
        """One symbol that derives what `whole(term)` does."""
        raise NotImplementedError

    def error(self, cause: str, part: Term) -> GrammarError:
        return GrammarError(cause, self.values.locate(part))

    def whole(self, term: Term) -> list[Body]:
        return self.alternatives(control.without_conditional(deref(term)))

    def alternatives(self, term: Term) -> list[Body]:
        return [body for branch in control.branches(term) for body in self.sequence(branch)]

    def sequence(self, term: Term) -> list[Body]:
        bodies: list[list[Symbol]] = [[]]
        todo = control.conjuncts(term)[::-1]
        depth = len(self.around)
        self.around.append(NIL)
        while todo:
            part = todo.pop()
            is_conditional = control.conditional(part) is not None
            if not is_conditional and not control.is_choice(part) and not _may_enclose(part):
                options = [self.symbols(part)]
            else:
                self.around[depth] = Struct(",", tuple(todo))
                cuts = control.has_cut(part)
                if not is_conditional and not control.is_choice(part):
                    options = [self.symbols(part)]
                elif not cuts and (goal := control.as_goal(part)) is not None:
                    options = [self.goal(goal)]
                elif not is_conditional and self.may_multiply(bodies, part, todo):
                    options = self.alternatives(part)
                elif cuts:
                    todo += control.lift_cuts(part)[::-1]
                    continue
                else:
                    if not is_conditional and not any(map(control.has_cut, todo)):
                        part, todo, self.around[depth] = conjoin([part, *todo[::-1]]), [], NIL
                    options = [(self.enclose(part),)]
            self.around.append(part)
            if len(options) > 1:
                bodies = _distinct([*body, *option] for body in bodies for option in options)
            else:
                for body in bodies:
                    body += options[0]
        del self.around[depth:]
        return list(map(tuple, bodies))

    def may_multiply(self, before: Sequence[Sequence[Symbol]], choice: Term, later: Sequence[Term]) -> bool:
        kinds = {type(symbol) for body in before for symbol in body}
        if not kinds <= {Word, Absent} and (Cut in kinds or self.order_matters):
            return False
        size = len(before) * len(control.branches(choice))
        if len(before) == 1 or size <= _MOST_MULTIPLIED:
            return True
        if not _may_overlap(before, [choice, *later]):
            return False
        if size > _MOST_OVERLAPPING:
            self.warn("this rule has so many choices that two which give the same tree may count twice")
        return size <= _MOST_OVERLAPPING

    def warn(self, message: str) -> None:
        """Only a rule that is being loaded has anywhere to say it."""

    def symbols(self, term: Term) -> Body:
        """What one part of a sequence lowers to, other than a choice."""
        if isinstance(term, Var):
            return (Meta(term),)
        if is_words(term):
            return self.words(term)
        if isinstance(term, str):
            return (Cut(),) if term == "!" else () if term == "{}" else (Category(term),)
        if not isinstance(term, Struct):
            shown = write_term(term, max_length=60)
            raise self.error(f"{shown} is not a symbol; a word stands in square brackets", term)
        args = [deref(arg) for arg in term.args]
        match term.name, len(args):
            case "{}", 1:
                return self.goal(args[0])
            case "==>*", 2:
                return self.goal(term)
            case control.CUT_WHEN, 1:
                return (Cut(when=args[0]),)
            case "\\+", 1:
                goal = control.as_goal(term)
                return (Absent(self.one_category(args[0])),) if goal is None else self.goal(goal)
            case "!", 1 if not is_words(args[0]) and not isinstance(args[0], Var):
                return self.local_cut(args[0])
            case "!", _:
                return self.unordered(term)
            case "call", count if count:
                return self.call(term)
            case "phrase", 1:
                return self.call(term)
            case ":", 2 if isinstance(args[0], str):
                return self.call(Struct("call", (args[1],)))
            case "::", 2:
                features = self.values.feature_set(args[1])
                goals = self.values.take_goals()
                return with_goals(self.with_features(args[0], features), goals)
            case "=:", 2:
                words = self.values.words(self.values.convert(args[1]))
                return self.with_features(args[0], Features({YIELD: words}))
            case "...", 2:
                raise self.error("... stands only on the left side of a rule", term)
            case "-->" | ":-" | "==>", 2:
                raise self.error(f"unexpected {term.name} inside a rule; is a full stop missing?", term)
        category = Category(self.values.convert(term))
        return with_goals((category,), self.values.take_goals())

    def goal(self, term: Term) -> Body:
        if not isinstance(deref(term), str | Struct | Var):
            raise self.error(f"{write_term(term, max_length=60)} is not a goal", term)
        return (Goal(self.values.convert(term)), *map(Goal, self.values.take_goals()))

    def words(self, term: Term) -> Body:
        if isinstance(term, Text):
            return tuple(map(Word, term.text))
        items, tail = split_list(term)
        if tail != NIL and not isinstance(tail, Var):
            raise self.error("this list of words does not end properly", term)
        words = [Word(item.text if isinstance(item, Text) else self.values.convert(item)) for item in items]
        rest = [Meta(tail)] if isinstance(tail, Var) else []
        return (*words, *rest, *map(Goal, self.values.take_goals()))

    def local_cut(self, region: Term) -> Body:
        return (self.enclose(conjoin([region, "!"])),)

    def call(self, term: Struct) -> Body:
        closure, *extra = map(deref, term.args)
        while is_compound(closure, ":", 2):
            closure = deref(closure.args[1])
        if isinstance(closure, Var):
            return (self.unknown(term),) if extra else (Meta(closure),)
        if not extra:
            return (self.one_category(closure),) if not is_words(closure) else self.words(closure)
        if is_compound(closure, "::", 2):
            named = Struct("call", (closure.args[0], *extra))
            return self.symbols(Struct("::", (named, closure.args[1])))
        if not isinstance(closure, str | Struct):
            raise self.error(f"{write_term(closure, max_length=60)} cannot be called", term)
        return (self.one_category(with_arguments(closure, *extra)),)

    def unknown(self, term: Term) -> Meta:
        """A symbol that cannot be lowered until more of it is bound."""
        return Meta(self.values.convert(term))

    def one_symbol(self, term: Term) -> Symbol:
        """A part of a body as a single symbol, enclosed if it would be anything else."""
        term = deref(term)
        is_simple = not is_compound(term, ",", 2) and not control.is_choice(term)
        if is_simple and not control.conditional(term):
            symbols = self.symbols(term)
            if len(symbols) == 1 and not isinstance(symbols[0], Goal | Cut | Absent | Unordered):
                return symbols[0]
        return self.enclose(term)

    def one_category(self, term: Term) -> Category | Meta:
        symbol = self.one_symbol(term)
        return symbol if isinstance(symbol, Category | Meta) else self.enclose(term)

    def with_features(self, term: Term, features: Term) -> Body:
        self.around.append(features)
        symbol = self.one_category(term)
        self.around.pop()
        if symbol.features is None:
            return (type(symbol)(symbol.term, features),)
        return (Goal(equal(symbol.features, features)), symbol)

    def unordered(self, term: Struct) -> Body:
        *history, listed = map(deref, term.args or (term,))
        items, tail = split_list(listed)
        if isinstance(tail, Var) or any(isinstance(earlier, Var) for earlier in history):
            return (self.unknown(term),)
        if tail != NIL or history not in ([], [NIL]):
            raise self.error("unordered daughters are written !([a, b]) or !([], [a, b])", term)
        daughters: list[Symbol] = []
        goals: list[Symbol] = []
        for index, item in enumerate(items):
            self.around.append(Struct(",", (*items[:index], *items[index + 1 :])))
            is_plain = is_compound(item, "::", 2) or is_compound(item, "{}", 1) or item == NIL
            for symbol in self.symbols(item) if is_plain else [self.one_symbol(item)]:
                if self.precedence and self.precedence.reads_features and isinstance(symbol, Category | Meta):
                    symbol.features = symbol.features or Features()
                (goals if isinstance(symbol, Goal) else daughters).append(symbol)
            self.around.pop()
        return (Unordered(tuple(daughters), self.precedence and MAY_PRECEDE[0]), *goals)  # type: ignore[arg-type]


def _distinct(bodies: Iterable[list[Symbol]]) -> list[list[Symbol]]:
    """Without the repeats among those that have only words and plain categories."""
    found: dict[object, list[Symbol]] = {}
    for number, body in enumerate(bodies):
        key = tuple(
            (type(s), s.term) for s in body if type(s) is Word or (type(s) is Category and not s.features)
        )
        found.setdefault(key if len(key) == len(body) else number, body)
    return list(found.values())


def _may_overlap(before: Sequence[Sequence[Symbol]], later: Sequence[Term]) -> bool:
    """Whether a symbol could come from either side of this point, so that a helper here would double a tree."""
    rows = {tuple(map(_name, body)) for body in before}
    optional = {row[end] for row in rows for end in range(len(row)) if row[:end] in rows}
    names = {part.name if type(part) is Struct else part for term in later for part in subterms(term)}
    return None in optional or not optional.isdisjoint(names)


def _name(symbol: Symbol) -> Term | None:
    """None for a symbol that may equal any."""
    term = deref(symbol.term) if isinstance(symbol, Category | Word | Goal) else Var()
    if isinstance(term, Var):
        return None
    return term.name if isinstance(term, Struct) else term


def _may_enclose(term: Term) -> bool:
    return type(term) is Struct and term.name in ("\\+", "!", "call", "phrase", ":", "::", "=:")


def with_mark(symbol: Symbol) -> Body:
    """A goal, and after it the mark which says that it must run where it stands."""
    return symbol, Goal(Struct(OBSERVED, (make_list(open_parts(terms_of([symbol]))),)), only_computes=True)


def with_goals(body: Body, goals: Sequence[Term]) -> Body:
    """A body with the goals of a feature set.

    Arithmetic waits for its inputs, so it comes first and can pass values down. Any other goal comes last,
    when the daughters have bound what they can, unless a variable symbol depends on it.
    """
    if not goals:
        return body
    placed = list(body)
    first: list[Symbol] = []
    for goal in goals:
        if all(type(part) is Struct and part.name in _WAIT_FOR_INPUTS for part in operands(goal, ",")):
            first.append(Goal(goal))
            continue
        own = set(variables([goal]))
        needs = (i for i, symbol in enumerate(placed) if type(symbol) is Meta and symbol.term in own)
        placed.insert(next(needs, len(placed)), Goal(goal))
    return (*first, *placed)
