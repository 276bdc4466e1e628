"""The fewest phrases that cover an input: a parse by a grammar with a few more rules, and an objective."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace

from csparse.engine.session import Session
from csparse.engine.task import Task
from csparse.errors import CsparseError, GrammarError, UsageError
from csparse.grammar.core import Category, CoreGrammar, Key, Rule, Word, is_from_library, key_of
from csparse.input.conditions import MOST_PROBABLE, Condition, Preference
from csparse.input.lattice import Lattice
from csparse.terms import Term, Var, most_general
from csparse.trees import Leaf, Parse

NAME = "FRAGMENTS"
_ROOT, _ROW, _SKIPPED = Category("$fragments"), Category("$row"), "\n$skipped"

_Pieces = tuple[Parse | Leaf, ...]


def fewest_fragments(task: Task) -> tuple[Parse | None, list[str]]:
    """A node whose children are the phrases, and the words that are in none; and any bounds that were reached."""
    if task.grammar.typed:
        raise UsageError("--fragments is not supported for TDL grammars")
    search = _Search(task)
    cover = search.span_by_span if task.grammar.gapping_rules else search.at_once
    phrases = list(_phrases(task.grammar))

    def runs_alone(phrase: Category) -> bool:
        try:
            cover([phrase])
        except GrammarError:
            return False
        return True

    try:
        pieces = cover(phrases)
    except GrammarError:
        # A helper of a logic grammar may need values from its caller. It is no phrase by itself.
        pieces = cover(list(filter(runs_alone, phrases)))
    spans = ((0, task.lattice.length),)
    found = None if pieces is None else Parse(NAME, None, None, task.grammar.dialect, spans, pieces)
    return found, list(dict.fromkeys(search.bounds))


def _phrases(grammar: CoreGrammar) -> Iterator[Category]:
    """Each category that could be named as the start."""
    dialect = grammar.dialect
    names: dict[Key, Term] = {}
    for rule in grammar.rules:
        shown = dialect.shown(rule, rule.head.term, rule.head.features, ((0, 1),) * len(rule.layout or [()]))
        if shown is not None and not isinstance(shown.term, Var) and not is_from_library(rule):
            name = rule.head.term if Category(shown.term).name == rule.head.name else shown.term
            names.setdefault(key_of(name), name)
    for symbol in (symbol for rule in grammar.gapping_rules for symbol in rule.left[:1]):
        if isinstance(symbol, Category):
            names.setdefault(symbol.key, symbol.term)
    for name in names.values():
        # One that covers several spans is refused.
        with suppress(CsparseError):
            yield dialect.as_start(Category(most_general(name)), grammar)


class _Search:
    def __init__(self, task: Task) -> None:
        self._task = task
        self.bounds: list[str] = []
        # The root is no category of the notation's, so each piece is presented by itself afterwards.
        self._dialect = copy(task.grammar.dialect)
        vars(self._dialect).update(present=lambda parse: parse, shown=lambda *_: None)

    def _with(self, rules: Sequence[Rule]) -> CoreGrammar:
        grammar = self._task.grammar
        return replace(grammar, rules=[*grammar.rules, *rules], start=_ROOT, dialect=self._dialect)

    def at_once(self, phrases: Sequence[Category]) -> _Pieces | None:
        task = self._task
        arcs = [arc._replace(readings=(*arc.readings, _SKIPPED), entries=()) for arc in task.lattice]
        skip = Rule(_ROW, (_ROW, Word(_SKIPPED)), hidden=True)
        takes = [Rule(_ROW, (_ROW, phrase), hidden=True) for phrase in phrases]
        grammar = self._with([Rule(_ROOT, (_ROW,)), Rule(_ROW, (), hidden=True), skip, *takes])
        session = Session.open(grammar, Lattice(task.lattice.length, arcs), task.settings, task.budget)
        counted = [Condition(rules=frozenset([skip, *takes])), Condition(rules=frozenset([skip]))]
        session = session.prefer([Preference(1, counted=each) for each in counted], 1)
        has_weights = any(rule.probability for rule in grammar.rules) or any(arc.weight for arc in arcs)
        if has_weights and (ties := session.among_best()):
            session = ties.prefer([MOST_PROBABLE], 1)
        return self._pieces(session, 0)

    def span_by_span(self, phrases: Sequence[Category]) -> _Pieces | None:
        """A gap would reach from one piece into the next, so under gapping rules each is parsed alone."""
        task, lattice = self._task, self._task.lattice
        grammar = self._with([Rule(_ROOT, (phrase,)) for phrase in phrases])
        best: dict[int, _Pieces] = {0: ()}

        def improves(end: int, pieces: _Pieces, bare: int) -> bool:
            """Whether one more piece would, which is or is not a bare word."""
            count, words = _cost(pieces)
            return end not in best or (count + 1, words + bare) < _cost(best[end])

        for end in range(1, lattice.length + 1):
            for start in sorted(best, key=lambda start: _cost(best[start])):
                if not improves(end, best[start], 0):
                    continue
                inside = (arc for arc in lattice if start <= arc.start and arc.end <= end)
                arcs = [
                    arc._replace(start=arc.start - start, end=arc.end - start, entries=()) for arc in inside
                ]
                session = Session.open(grammar, Lattice(end - start, arcs), task.settings, task.budget)
                word = next((arc for arc in lattice.arcs[start] if arc.end == end), None)
                if piece := self._pieces(session, start):
                    best[end] = (*best[start], *piece)
                elif word is not None and improves(end, best[start], 1):
                    best[end] = (*best[start], Leaf(word.word, start))
        return best.get(lattice.length)

    def _pieces(self, session: Session, offset: int) -> _Pieces | None:
        found, dialect = session.first(), self._task.grammar.dialect
        self.bounds += session.bounds

        def restored(node: Parse | Leaf) -> Parse | Leaf:
            if isinstance(node, Leaf):
                return replace(node, position=node.position + offset)
            spans = tuple((start + offset, end + offset) for start, end in node.spans)
            return replace(node, dialect=dialect, spans=spans, children=tuple(map(restored, node.children)))

        if found is None:
            return None
        pieces = map(restored, found.children)
        if found.graph is not None:
            # What a rule inserted hangs from the root of a spanning tree.
            phrase, *inserted = pieces
            assert isinstance(phrase, Parse)
            return (replace(phrase, children=(*phrase.children, *inserted)),)
        return tuple(piece if isinstance(piece, Leaf) else dialect.present(piece) for piece in pieces)


def _cost(pieces: _Pieces) -> tuple[int, int]:
    return len(pieces), sum(isinstance(piece, Leaf) for piece in pieces)
