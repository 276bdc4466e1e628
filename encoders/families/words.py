"""A context-free grammar over unknown words.

Rules are cut into steps of at most two daughters: a node is a symbol, or the first few symbols of some rules.
The variable `derives(A, i, j)` says that the words from i to j derive from node A. For i < j:

    derives(A, i, j)  ->  word A at i and j = i + 1
                          or derives(B, i, j), for a step in which B's sister is absent or can be empty
                          or derives(B, i, k) and derives(C, k, j), for a step A -> B C and i < k < j

Nodes that derive each other over the same words share their variables, so no variable supports itself. With the
implication turned round, a variable that is false proves that the words do not derive from the node.
Variables are made on demand, from the top down, and serve all later questions about the same positions.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence

from encoders.budget import Budget
from encoders.components import strong_components
from encoders.model import TRUE, Model
from encoders.problem.forest import Node, Token, fold

FALSE = -TRUE

Step = tuple[int, ...]


class BinaryGrammar:
    """Nodes below `symbols` are the grammar's symbols; the rest stand for the first few symbols of rules."""

    def __init__(self, symbols: int, rules: Iterable[tuple[int, Sequence[int]]], nullable: set[int]) -> None:
        self.symbols = symbols
        self.nullable = set(nullable)
        self.steps: list[list[Step]] = [[] for _ in range(symbols)]
        """A symbol has a step of at most one daughter for each of its rules. Any other node has one step."""
        self.prefixes: list[list[int]] = []
        """For each rule, the nodes for its first 2, 3, ... symbols."""
        numbers: dict[Step, int] = {}
        for head, body in rules:
            self.prefixes.append([])
            step = tuple(body[:1])
            for symbol in body[1:]:
                pair = (*step, symbol)
                if pair not in numbers:
                    numbers[pair] = len(self.steps)
                    self.steps.append([pair])
                    if self.nullable.issuperset(pair):
                        self.nullable.add(numbers[pair])
                step = (numbers[pair],)
                self.prefixes[-1].append(numbers[pair])
            self.steps[head].append(step)

        alone = [[node for step in steps for node in self._alone(step)] for steps in self.steps]
        self.members = list(strong_components(alone))
        self.group = [0] * len(self.steps)
        """Groups are numbered so that one comes after those that can cover all its words."""
        for number, members in enumerate(self.members):
            for node in members:
                self.group[node] = number
        self.below = [
            sorted({self.group[daughter] for node in members for daughter in alone[node]} - {number})
            for number, members in enumerate(self.members)
        ]
        self.pairs = [
            [
                (self.group[s[0]], self.group[s[1]])
                for node in members
                for s in self.steps[node]
                if len(s) == 2
            ]
            for members in self.members
        ]

    def _alone(self, step: Step) -> Iterator[int]:
        for index, node in enumerate(step):
            if len(step) == 1 or step[1 - index] in self.nullable:
                yield node


class Words:
    """At each position, a literal for each word that is asked about. At most one of them holds."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.literals: dict[int, dict[Hashable, int]] = {}
        self._earlier: dict[int, int] = {}

    def literal(self, position: int, word: Hashable) -> int:
        known = self.literals.setdefault(position, {})
        if word not in known:
            model = self.model
            known[word] = seen = model.boolean(("word", position, word))
            if position in self._earlier:
                earlier, seen = self._earlier[position], model.boolean("one of the first few words")
                model.clauses += [(-earlier, -known[word]), (-earlier, seen), (-known[word], seen)]
            self._earlier[position] = seen
        return known[word]

    def forbid(self, sentence: Sequence[Hashable]) -> None:
        self.model.require(FALSE, *(-self.literal(position, word) for position, word in enumerate(sentence)))

    def chosen(self, true: frozenset[int], start: int, end: int) -> list[Hashable]:
        return [
            next(word for word, literal in self.literals[position].items() if literal in true)
            for position in range(start, end)
        ]


class SymbolicChart:
    def __init__(
        self,
        grammar: BinaryGrammar,
        model: Model,
        budget: Budget,
        leaves: Iterable[int],
        leaf: Callable[[int, int], int],
        *,
        refuting: bool = False,
        flat_before: int | None = None,
    ) -> None:
        """`leaf(position, symbol)` is the literal that puts one of `leaves` there as a word.

        If `refuting`, variables follow from derivations instead of demanding them. No rule ends before position
        `flat_before`: each symbol there is a word.
        """
        self.grammar, self.model, self.budget = grammar, model, budget
        self.leaf = leaf
        self.refuting = refuting
        self.flat_before = flat_before
        self._leaves: list[list[int]] = [[] for _ in grammar.members]
        for symbol in leaves:
            self._leaves[grammar.group[symbol]].append(symbol)
        self._lengths = [int(bool(found)) << 1 for found in self._leaves]
        """For each group, a bit for each number of words that it can have."""
        self._measured = 0
        self._is_prefix = [max(members) >= grammar.symbols for members in grammar.members]
        self._literals: dict[tuple[int, int, int], int] = {}

    def _measure(self, length: int) -> None:
        lengths = self._lengths
        while self._measured < length:
            self._measured = total = self._measured + 1
            for group, (below, pairs) in enumerate(zip(self.grammar.below, self.grammar.pairs, strict=True)):
                if any(lengths[daughter] >> total & 1 for daughter in below) or any(
                    lengths[left] >> k & 1 and lengths[right] >> total - k & 1
                    for left, right in pairs
                    for k in range(1, total)
                ):
                    lengths[group] |= 1 << total

    def derives(self, node: int, start: int, end: int) -> int:
        if start == end:
            return TRUE if node in self.grammar.nullable else FALSE
        self._measure(end - start)
        return self._derives(self.grammar.group[node], start, end)

    def ways(self, node: int, start: int, end: int) -> list[tuple[int, int]]:
        """The top steps by which a node can derive some words: a rule's rank or a split, and its literal."""
        steps = self.grammar.steps[node]
        if node < self.grammar.symbols:
            found = [self.derives(s[0], start, end) if s else TRUE if start == end else FALSE for s in steps]
        else:
            found = []
            for split in range(start, end + 1):
                left = self.derives(steps[0][0], start, split)
                found.append(
                    left if left == FALSE else self._both(left, self.derives(steps[0][1], split, end))
                )
        return [(way, literal) for way, literal in enumerate(found) if literal != FALSE]

    def _derives(self, group: int, start: int, end: int) -> int:
        lengths = self._lengths
        if not lengths[group] >> end - start & 1:
            return FALSE
        known = self._literals.get((group, start, end))
        if known is not None:
            return known
        options = [self.leaf(start, symbol) for symbol in self._leaves[group]] if end - start == 1 else []
        if self._is_prefix[group] or self.flat_before is None or end >= self.flat_before:
            options += [self._derives(daughter, start, end) for daughter in self.grammar.below[group]]
            for left, right in self.grammar.pairs[group]:
                for split in range(start + 1, end):
                    if (
                        lengths[right] >> end - split & 1
                        and (first := self._derives(left, start, split)) != FALSE
                    ):
                        options.append(self._both(first, self._derives(right, split, end)))
        self._literals[group, start, end] = literal = self._either([o for o in options if o != FALSE])
        if not len(self._literals) % 1024:
            self.budget.check(self.model.size)
        return literal

    def _both(self, left: int, right: int) -> int:
        if right == FALSE or left == TRUE:
            return right
        if right == TRUE:
            return left
        both = self.model.boolean("two phrases meet")
        self.model.clauses += [(-left, -right, both)] if self.refuting else [(-both, left), (-both, right)]
        return both

    def _either(self, options: list[int]) -> int:
        if not self.refuting or len(options) <= 1:
            return some_of(self.model, options)
        either = self.model.boolean("a phrase")
        self.model.clauses += [(-option, either) for option in options]
        return either


def two_of(model: Model, literals: Sequence[int]) -> int:
    """A literal that demands two or more of these."""
    earlier, pairs = FALSE, []
    for literal in literals:
        if earlier != FALSE:
            pairs.append(model.boolean("this way and an earlier one"))
            model.clauses += [(-pairs[-1], earlier), (-pairs[-1], literal)]
        earlier = literal if earlier == FALSE else some_of(model, [earlier, literal])
    return some_of(model, pairs)


def some_of(model: Model, literals: Sequence[int]) -> int:
    """A literal that demands one or more of these. Unlike `Model.any_of`, it does not follow from them."""
    if len(literals) <= 1:
        return literals[0] if literals else FALSE
    either = model.boolean("one of several holds")
    model.require(-either, *literals)
    return either


def forest_holds(words: Words, root: Node, budget: Budget) -> int:
    """A literal that holds if the words are those of one of the root's trees."""
    model = words.model

    def visit(node: Node, holds: Mapping[Node, int]) -> int:
        if isinstance(node.label, Token):
            return _leaf(words, node.label)
        literal = model.boolean("a phrase")
        for _, daughters in node.edges:
            model.require(literal, *[-holds[below] for below in daughters])
        return literal

    return fold(root, visit, budget)[root]


def forest_forks(words: Words, root: Node, budget: Budget) -> int:
    """A literal that demands words for which a node in one of the root's trees is built in two ways."""
    model = words.model

    def visit(node: Node, known: Mapping[Node, tuple[int, int]]) -> tuple[int, int]:
        """Literals that demand a tree of the node, and one with a fork."""
        if isinstance(node.label, Token):
            return _leaf(words, node.label), FALSE
        budget.check(model.size)
        edges, below = [], []
        for _, daughters in node.edges:
            edges.append(_each_of(model, [known[daughter][0] for daughter in daughters]))
            inner = [known[daughter][1] for daughter in daughters if known[daughter][1] != FALSE]
            if inner:
                below.append(_each_of(model, [edges[-1], some_of(model, inner)]))
        holds = some_of(model, edges)
        forks = [literal for literal in (two_of(model, edges), *below) if literal != FALSE]
        return holds, some_of(model, forks)

    return fold(root, visit, budget)[root][1]


def _leaf(words: Words, token: Token) -> int:
    return TRUE if token.position is None else words.literal(token.position, token.word)


def _each_of(model: Model, literals: Sequence[int]) -> int:
    if len(literals) <= 1:
        return literals[0] if literals else TRUE
    each = model.boolean("all daughters are there")
    model.clauses += [(-each, literal) for literal in literals]
    return each
