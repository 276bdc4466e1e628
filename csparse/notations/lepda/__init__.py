"""Horn clauses over string positions, in Johnson's notation `Head <- Before-Current-After.`

The three lists tell his automaton in which order to try the goals. They do not change what is derived.
"""

from __future__ import annotations

from dataclasses import replace

from csparse.errors import GrammarError, LimitError, Source, UsageError
from csparse.grammar.analysis.graphs import reach
from csparse.grammar.core import Category, CoreGrammar, Goal, Notice, Rule, Symbol, Word
from csparse.grammar.provenance import Shown
from csparse.notations.lepda.clauses import OPERATORS, read_clauses
from csparse.notations.lepda.positions import (
    Chain,
    Ends,
    Flow,
    HornClause,
    Place,
    Spans,
    find_ends,
    find_spans,
    indicator,
    show,
)
from csparse.notations.options import ReadOptions
from csparse.notations.prolog_dialect import PrologDialect
from csparse.prolog import Operators
from csparse.prolog.program import Indicator
from csparse.terms import Struct, Term, Var, deref
from csparse.trees import Parse, Span


class LepdaDialect(PrologDialect):
    """In the rules a position argument is a variable of its own. In a parse it is a number of words."""

    spans: Spans

    def as_start(self, category: Category, grammar: CoreGrammar) -> Category:
        predicate = indicator(category.term)
        if len(self.spans.get(predicate, ())) > 1:
            raise UsageError(f"{show(predicate)} covers several spans, so it cannot be the start")
        return category

    def present(self, parse: Parse) -> Parse:
        shown: dict[int, Parse] = {}
        for node in reversed(list(parse.nodes())):
            children = tuple(shown.get(id(child), child) for child in node.children)
            shown[id(node)] = replace(node, term=self._placed(node.term, node.spans), children=children)
        return shown[id(parse)]

    def shown(self, rule: Rule, term: Term, features: Term | None, spans: tuple[Span, ...]) -> Shown | None:
        return None if rule.hidden else Shown(self._placed(term, spans), features, spans)

    def _placed(self, term: Term, spans: tuple[Span, ...]) -> Struct:
        term = deref(term)
        assert isinstance(term, Struct)
        arguments = list(term.args)
        for (left, right), span in zip(self.spans[indicator(term)], spans, strict=False):
            arguments[left], arguments[right] = span
        return Struct(term.name, tuple(arguments))


def read(source: Source, options: ReadOptions) -> CoreGrammar:
    dialect = LepdaDialect(Operators(*OPERATORS), options.chars, options.codes)
    written, start = read_clauses(source, dialect, options)
    if len(written) > options.max_rules:
        cause = f"the grammar has more than {options.max_rules:,} rules; raise --max-rules"
        raise LimitError(cause, written[options.max_rules].clause.location)
    goal = indicator(start.goal)
    if all(indicator(each.clause.head) != goal for each in written):
        raise GrammarError(f"the start {show(goal)} has no clauses", start.location)
    horn = _reachable(goal, [each.horn for each in written if each.horn is not None])
    ends = find_ends(horn, goal, start.input, start.end, options.budget)
    if len(ends[goal]) > 2:
        raise GrammarError(f"the start {show(goal)} has more than two string positions", start.location)
    flows = [
        Flow(clause, ends) for clause in horn if any(indicator(part) in ends for part in clause.literals)
    ]
    dialect.spans, chains = find_spans(flows, ends)
    grammar = CoreGrammar([], _category(start.goal, ends), dialect)
    for number, (clause, solved, text) in enumerate(written, 1):
        if indicator(clause.head) not in ends:
            grammar.program.clauses.setdefault(indicator(clause.head), []).append(clause)
        elif solved is not None and solved in chains:
            rule = _rule(solved, chains[solved], ends, dialect.spans)
            grammar.rules.append(replace(rule, number=number, text=text))
        else:
            grammar.notices.append(Notice("this clause can never succeed", clause.location))
    return grammar


def _reachable(start: Indicator, clauses: list[HornClause]) -> list[HornClause]:
    """The clauses that the start calls. Others, such as a driver that calls the start, need be no grammar."""
    calls: dict[Indicator, set[Indicator]] = {}
    for clause in clauses:
        calls.setdefault(indicator(clause.literals[0]), set()).update(map(indicator, clause.literals[1:]))
    reached = set(reach([start], lambda caller: calls.get(caller, ())))
    return [clause for clause in clauses if indicator(clause.literals[0]) in reached]


def _category(literal: Term, ends: Ends) -> Category:
    assert isinstance(literal, Struct)
    positions = ends[indicator(literal)]
    arguments = [Var() if index in positions else argument for index, argument in enumerate(literal.args)]
    return Category(Struct(literal.name, tuple(arguments)))


def _rule(clause: HornClause, chains: list[Chain], ends: Ends, spans: Spans) -> Rule:
    """Daughters stand in the order of their first spans, and the goals without positions after them."""
    body: list[Symbol] = []
    indexes: dict[int, int] = {}
    layout = []
    for chain in chains:
        pieces = []
        for piece in chain.pieces:
            if isinstance(piece, Place):
                literal = clause.literals[piece.literal]
                if indexes.setdefault(piece.literal, len(body)) == len(body):
                    body.append(_category(literal, ends))
                lefts = [left for left, _ in spans[indicator(literal)]]
                pieces.append((indexes[piece.literal], lefts.index(piece.argument)))
            else:
                pieces.append((len(body), 0))
                body.append(Word(piece))
        layout.append(tuple(pieces))
    plain = layout == [tuple((index, 0) for index in range(len(body)))]
    body.extend(Goal(literal) for literal in clause.literals[1:] if indicator(literal) not in ends)
    head = _category(clause.literals[0], ends)
    return Rule(head, tuple(body), clause.location, layout=None if plain else tuple(layout))
