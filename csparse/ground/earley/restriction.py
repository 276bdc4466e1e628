"""Restriction (Shieber 1985), which keeps the chart finite when a category recurs with new values but no new words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from typing import TYPE_CHECKING

from csparse.grammar.core import Category, CoreGrammar, Rule
from csparse.ground.earley.automaton import Call
from csparse.ground.labels import first_rule
from csparse.ground.lookahead import META_KEY
from csparse.ground.unifier import name_rule
from csparse.terms import Features, Struct, Term, Var, copy, deref, subterms, variant_key
from encoders.problem.forest import Node

if TYPE_CHECKING:
    from csparse.ground.earley.unifying import Unifying

_GROWING_CALLS = 24
_AFTER_A_BOUND = 1


def runaway(rule: Rule | None, grammar: CoreGrammar, max_depth: int) -> str:
    culprit = name_rule(rule, grammar) if rule else "a rule"
    return f"the depth limit of {max_depth} (--max-depth): {culprit} makes values that grow without end"


class Growth:
    def __init__(self, automaton: Unifying, bounds: list[str]) -> None:
        self._automaton = automaton
        self._bounds = bounds
        self._max_depth = self._allowed = automaton.settings.max_depth
        self._lineage: dict[Node, tuple[Node, frozenset[Hashable]]] = {}
        self._recurrences: Counter[Hashable] = Counter()

    def admits(self, node: Node, table: Hashable) -> bool:
        """Whether a new node may stay. It counts against the deepest node below it over the same words."""
        below = node.edges[0][1]
        origin, tables = node, frozenset[Hashable]()
        todo = list(below)
        while todo:
            part = todo.pop()
            if part.spans != node.spans:
                continue
            if part.label is None:
                todo += part.edges[0][1]
            elif part in self._lineage:
                origin, more = self._lineage[part]
                tables |= more
        if table in tables:
            self._recurrences[origin, table] += 1
            if self._recurrences[origin, table] > self._allowed:
                self.stop(first_rule(node))
                return False
        self._lineage[node] = (origin, tables | {table})
        return True

    def restrict(self, call: Call, earlier: Call, offset: int) -> Call | None:
        """The call to make in place of one that recurs on `earlier` before any word. None at a bound.

        A call that keeps changing is asked without the values that change. Its answers are then matched.
        """
        self._recurrences[call.key, offset] += 1
        count = self._recurrences[call.key, offset]
        if count <= min(self._allowed, _GROWING_CALLS) or (
            count <= self._allowed and not _grew(call, earlier)
        ):
            return call
        automaton = self._automaton
        if call.key != META_KEY and automaton.context.is_pure(call.key) and count <= 50 * self._max_depth:
            common = Category(_common(call.term, earlier.term), None)
            if call.features is not None and earlier.features is not None:
                common.features = _common(call.features, earlier.features)
            return automaton.call(common, call.rule)
        if count <= self._max_depth:
            return call
        self.stop(call.rule)
        return None

    def stop(self, rule: Rule | None) -> None:
        # The result is incomplete from here on, and values that multiply would only delay saying so.
        self._allowed = _AFTER_A_BOUND
        self._bounds.append(runaway(rule, self._automaton.grammar, self._max_depth))


def _arguments(term: Term | None) -> dict[object, Term]:
    term = None if term is None else deref(term)
    if isinstance(term, Features):
        return dict(term.items.items())
    return dict(enumerate(term.args)) if isinstance(term, Struct) else {}


def _grew(call: Call, earlier: Call) -> bool:
    """Whether some argument is larger than it was, and none is smaller or another constant."""
    now, then = ({**_arguments(c.term), **_arguments(c.features)} for c in (call, earlier))
    changes = [
        sum(1 for _ in subterms(now[name])) - sum(1 for _ in subterms(value))
        for name, value in then.items()
        if name in now and variant_key([now[name]]) != variant_key([value])
    ]
    return bool(changes) and min(changes) > 0


def _common(term: Term, other: Term) -> Term:
    theirs = _arguments(other)
    kept = {
        name: copy(value, {})
        for name, value in _arguments(term).items()
        if name in theirs and variant_key([value]) == variant_key([theirs[name]])
    }
    term = deref(term)
    if isinstance(term, Struct):
        return Struct(term.name, tuple(kept.get(index, Var()) for index in range(len(term.args))))
    return (
        Features({str(name): value for name, value in kept.items()}) if isinstance(term, Features) else term
    )
