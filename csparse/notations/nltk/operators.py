"""What a .fcfg may have and NLTK's may not: `nom|acc`, `(Det)` and `Adj*`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, product

from csparse.errors import LimitError
from csparse.grammar.core import Category, Goal, Rule, Symbol, Word, map_terms, terms_of
from csparse.notations.ebnf.automata import Compiler, Dfa, Label
from csparse.notations.ebnf.expressions import Chain, Choice, Expression, Name, Repeat, Terminal, parts_of
from csparse.notations.nltk.computed_values import COMPUTE
from csparse.notations.nltk.productions import Alternative, Group, Part, categories_in
from csparse.notations.nltk.structures import WrittenCategory
from csparse.notations.options import ReadOptions
from csparse.terms import Features, Renaming, Struct, Term, Trail, copy, undo, unify, variables

# Up to here, plain rules serve `explain` and `export` better, and cost no time that can be measured.
MOST_EXPANSIONS = 256


def goals_of(written: WrittenCategory) -> list[Symbol]:
    return [Goal(Struct(COMPUTE, pair), only_computes=True) for pair in written.computed]


def head_of(helper: str) -> str | None:
    """The category that a helper serves. No written name has a bracket."""
    head, bracket, _ = helper.partition("(")
    return head if bracket else None


class Expansion:
    """One written alternative as the plain rules that it stands for."""

    def __init__(
        self,
        alternative: Alternative[WrittenCategory],
        number: int,
        categories: Mapping[WrittenCategory, Category],
        options: ReadOptions,
    ) -> None:
        self._alternative = alternative
        self._number = number
        self._categories = categories
        self._options = options
        self._meanings: dict[Label, list[Symbol]] = {}
        written = [alternative.head, *categories_in(alternative.body)]
        uses = Counter(variable for each in written for variable in variables(self._terms(each)))
        self._shared = [variable for variable, count in uses.items() if count > 1]

    def _terms(self, written: WrittenCategory) -> list[Term]:
        values = [value for _, values in written.choices for value in values]
        return [*terms_of([self._categories[written], *goals_of(written)]), *values]

    def rules(self) -> Iterator[Rule]:
        expression = self._sequence(self._alternative.body)
        try:
            dfa = Compiler({}, lambda _: [], self._options).compile([expression]).only(0)
        except LimitError as error:
            raise LimitError(error.cause, self._alternative.location) from None
        heads = list(self._variants(self._alternative.head))
        if not any(isinstance(part, Repeat) and part.most is None for part in parts_of(expression)):
            rows = list(islice(_rows(dfa), MOST_EXPANSIONS + 1))
            if len(rows) <= MOST_EXPANSIONS:
                for head, row in product(heads, rows):
                    yield self._rule(head, [symbol for label in row for symbol in self._use(label)])
                return
        yield from self._chain(dfa, heads)

    def _sequence(self, parts: Sequence[Part[WrittenCategory]]) -> Expression:
        return Chain(tuple(map(self._expression, parts)))

    def _expression(self, part: Part[WrittenCategory]) -> Expression:
        if isinstance(part, Group):
            return Repeat(Choice(tuple(map(self._sequence, part.options))), part.least, part.most)
        meanings: dict[Label, list[Symbol]]
        if isinstance(part, Word):
            meanings = {Terminal(str(part.term)): [part]}
        else:
            meanings = {Name(f"{part.text} {n}"): each for n, each in enumerate(self._variants(part))}
        self._meanings.update(meanings)
        return Choice(tuple(meanings))

    def _variants(self, written: WrittenCategory) -> Iterator[list[Symbol]]:
        """The category with each way of choosing its values, and then its goals."""
        trail: Trail = []
        for count, chosen in enumerate(product(*(values for _, values in written.choices))):
            self._options.budget.check()
            if count > self._options.max_rules:
                cause = f"alternative values make over {self._options.max_rules:,} rules; raise --max-rules"
                raise LimitError(cause, self._alternative.location)
            for (variable, _), value in zip(written.choices, chosen, strict=True):
                unify(variable, value, trail)
            variant = self._fresh([self._categories[written], *goals_of(written)])
            undo(trail)
            yield variant

    def _fresh(self, symbols: Sequence[Symbol]) -> list[Symbol]:
        return _copied(symbols, {variable: variable for variable in self._shared})

    def _use(self, label: Label) -> list[Symbol]:
        return self._fresh(self._meanings[label])

    def _rule(self, head: list[Symbol], body: list[Symbol]) -> Rule:
        ordered = sorted([*body, *head[1:]], key=lambda symbol: isinstance(symbol, Goal))
        category, *parts = _copied([head[0], *ordered], {})
        assert isinstance(category, Category)
        written = self._alternative
        return Rule(category, tuple(parts), written.location, None, self._number, written.probability)

    def _chain(self, dfa: Dfa, heads: list[list[Symbol]]) -> Iterator[Rule]:
        """A hidden category for each state, which covers the daughters so far and holds the shared variables."""
        text = self._alternative.text
        name = self._alternative.head.name
        is_entered = any(0 in moves.values() for moves in dfa.moves)

        def helper(state: int) -> list[Symbol]:
            if state == 0 and not is_entered:
                return []
            shared: dict[str, Term] = {variable.name: variable for variable in self._shared}
            return [Category(f"{name}({self._number}.{state})", Features(shared) if shared else None)]

        def hidden(state: int, body: list[Symbol]) -> Rule:
            return replace(self._rule(helper(state), body), probability=None, hidden=True, text=text)

        for head, state in product(heads, dfa.accepts):
            yield replace(self._rule(head, helper(state)), text=text)
        if is_entered:
            yield hidden(0, [])
        for state, moves in enumerate(dfa.moves):
            for label, target in moves.items():
                yield hidden(target, [*helper(state), *self._use(label)])


def _copied(symbols: Sequence[Symbol], renaming: Renaming) -> list[Symbol]:
    return [map_terms(symbol, lambda term: copy(term, renaming)) for symbol in symbols]


def _rows(dfa: Dfa) -> Iterator[tuple[Label, ...]]:
    """What an automaton without cycles accepts."""
    todo: list[tuple[int, tuple[Label, ...]]] = [(0, ())]
    while todo:
        state, row = todo.pop()
        if state in dfa.accepts:
            yield row
        todo += [(target, (*row, label)) for label, target in reversed(dfa.moves[state].items())]
