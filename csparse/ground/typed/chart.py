"""A bottom-up chart over a lattice, for grammars that have no context-free backbone to predict with.

    look up   the tokens from i to j end in a form of an entry's last word   =>  the entry, at that stem's stage
    derive    a word at some stage, and a lexical rule                       =>  a word at the same or the next stage
    combine   finished signs side by side, and a phrase rule                 =>  a phrase

Equal signs over one span share a node of the forest.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from csparse.grammar.core import Rule
from csparse.grammar.typed import SIGN, words_of
from csparse.grammar.typed.morphology import Stage, folded
from csparse.grammar.typed.signs import Combiner, Row, Sign
from csparse.ground.labels import Instance, Value, leaf_for
from csparse.input.lattice import Lattice
from encoders.budget import Budget
from encoders.problem.forest import Node, Residue, Span, token_of

_ANY_SIGN = Value(SIGN)
_LARGEST_SIGN = 50_000


class Replay(Residue):
    """The hidden features: a tree is a parse only if its rules also unify with those."""


class Item(NamedTuple):
    sign: Sign
    stage: Stage | None
    """None for a phrase."""
    node: Node
    chain: tuple[Rule, ...]
    """The rules with one daughter by which it was first built."""

    @property
    def is_finished(self) -> bool:
        return self.stage is None or self.stage.is_done


class Crowded(Exception):
    """Grounding should start again with more hidden."""


class _Endless(Exception):
    def __init__(self, chain: Sequence[Rule]) -> None:
        self.rule = Counter(chain).most_common(1)[0][0]


class Chart:
    def __init__(
        self, combiner: Combiner, lattice: Lattice, max_depth: int, budget: Budget, crowded: int | None = None
    ) -> None:
        """It is given up once a span has more phrases than `crowded`. Without that it also keeps useless words."""
        self.combiner, self.lattice = combiner, lattice
        self._grammar, self._max_depth, self._budget = combiner.grammar, max_depth, budget
        self._crowded = crowded
        self._instances: dict[Rule, Instance] = {}
        self.endless: list[Rule] = []
        """The rules that fed themselves without end, and so were applied only once in a row."""
        self.cells: dict[Span, dict[tuple[Sign, Stage | None], Item]] = {}
        self.rows: dict[Span, list[tuple[Row, tuple[Node, ...]]]] = {}
        """Those that a rule may continue."""
        self._agenda: list[Item] = []
        self._size = 0

    def fill(self) -> None:
        while True:
            try:
                return self._fill()
            except _Endless as endless:
                self.endless.append(endless.rule)
            finally:
                self.combiner.rest()

    def finished(self, span: Span) -> list[Item]:
        return [self._as_daughter(item) for item in self.cells.get(span, {}).values() if item.is_finished]

    def _as_daughter(self, item: Item) -> Item:
        return item if item.stage is None else item._replace(sign=self.combiner.as_daughter(item.sign))

    def trace(self, kept: Container[Node]) -> Iterator[str]:
        for (start, end), cell in self.cells.items():
            ways = [(how, item.node in kept) for item in cell.values() for how, _ in item.node.edges]
            for rule in dict.fromkeys(how.rule for how, _ in ways if isinstance(how, Instance)):
                if (self._instances[rule], True) in ways:
                    yield f"built     {start}-{end} {rule.name}"
                else:
                    yield f"discarded {start}-{end} {rule.name}: no parse uses it"

    def _fill(self) -> None:
        self.cells, self.rows, self._agenda = {}, {}, []
        self._phrases: Counter[Span] = Counter()
        words = self._looked_up()
        # For each position, the spans that end there and have rows, so that empty cells cost nothing.
        starts: list[list[int]] = [[] for _ in range(self.lattice.length + 1)]
        for end in range(1, self.lattice.length + 1):
            todo = set(words[end])
            middles: dict[int, list[tuple[int, list[Item]]]] = {}
            while todo:
                start = max(todo)
                todo.remove(start)
                span = (start, end)
                for entry, stage, leaves in words[end].get(start, ()):
                    sign = self.combiner.sign_of(self._grammar.templates[entry])
                    self._add(span, sign, stage, entry, leaves, ())
                for middle, items in middles.get(start, ()):
                    for row, found in self.rows[start, middle]:
                        self._continue(span, row, found, items)
                self._close(span)
                if span in self.rows:
                    starts[end].append(start)
                if items := self.finished(span):
                    todo.update(starts[start])
                    for earlier in starts[start]:
                        middles.setdefault(earlier, []).append((start, items))

    def _looked_up(self) -> list[dict[int, list[tuple[Rule, Stage, tuple[Node, ...]]]]]:
        """The entries by their ends and starts."""
        index = self._grammar.by_last_word
        before: list[list[Node]] = [[] for _ in self.lattice.arcs]
        found: list[dict[int, list[tuple[Rule, Stage, tuple[Node, ...]]]]] = [{} for _ in before]

        def spelt(words: Sequence[str], leaves: tuple[Node, ...]) -> Iterator[tuple[Node, ...]]:
            if not words:
                yield leaves
                return
            for leaf in before[leaves[0].spans[0][0]]:
                if folded(token_of(leaf).word) == words[-1]:
                    yield from spelt(words[:-1], (leaf, *leaves))

        for arc in self.lattice:
            before[arc.end].append(last := leaf_for(arc))
            for stem, stage in self.combiner.stems(arc.word, self._budget).items():
                for entry in index[stem]:
                    for leaves in spelt(words_of(entry)[:-1], (last,)):
                        found[arc.end].setdefault(leaves[0].spans[0][0], []).append((entry, stage, leaves))
        return found

    def _close(self, span: Span) -> None:
        """Apply the rules with one daughter, depth first, so that a chain without end soon shows."""
        combiner = self.combiner
        while self._agenda:
            item = self._agenda.pop()
            self._budget.check(self._size)
            if item.is_finished:
                self._continue(span, combiner.start, (), [self._as_daughter(item)])
            if item.stage is not None:
                for rule, sign in combiner.unspelt(item.sign):
                    self._add(span, sign, item.stage, rule, (item.node,), (*item.chain, rule))
                for rule, stage in item.stage.steps.items():
                    if (spelt := combiner.derived(rule, item.sign)) is not None:
                        self._add(span, spelt, stage, rule, (item.node,), (*item.chain, rule))

    def _continue(self, span: Span, row: Row, found: tuple[Node, ...], items: Sequence[Item]) -> None:
        self._budget.check(self._size)
        following = row.following
        if new := [item.sign for item in items if item.sign not in following]:
            self.combiner.extend(row, new)
        for sign, _, node, chain in items:
            longer = following[sign]
            if longer is None:
                continue
            daughters = (*found, node)
            if longer.open:
                self.rows.setdefault(span, []).append((longer, daughters))
            for rule, mother in longer.mothers:
                if rule not in self._grammar.spanning or span == (0, self.lattice.length):
                    self._add(span, mother, None, rule, daughters, () if found else (*chain, rule))

    def _add(
        self,
        span: Span,
        sign: Sign,
        stage: Stage | None,
        rule: Rule,
        daughters: tuple[Node, ...],
        chain: tuple[Rule, ...],
    ) -> None:
        if rule in self.endless and chain.count(rule) > 1:
            return
        if stage is not None and self._crowded is not None and not self.combiner.leads_on(sign, stage):
            return
        cell = self.cells.setdefault(span, {})
        item = cell.get((sign, stage))
        if item is None:
            if stage is None and self._crowded is not None and self._phrases[span] >= self._crowded:
                raise Crowded
            self._phrases[span] += stage is None
            repeats = len(chain) - len(set(chain))
            if repeats > self._max_depth or (repeats and len(sign.frozen) > _LARGEST_SIGN):
                raise _Endless(chain)
            item = cell[sign, stage] = Item(sign, stage, Node(_ANY_SIGN, (span,), []), chain)
            self._agenda.append(item)
            self._size += len(sign.frozen) // 16
        if rule not in self._instances:
            self._instances[rule] = Instance(rule, _ANY_SIGN)
            self._instances[rule].residue = Replay() if self.combiner.hidden else None
        self._size += 1
        item.node.edges.append((self._instances[rule], daughters))
