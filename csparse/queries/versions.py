"""Two versions of a context-free grammar: a proof from their rules, or sentences that use the rules that differ."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, zip_longest
from typing import NamedTuple

from csparse.grammar.analysis.backbone import backbone, is_exactly_backbone
from csparse.grammar.analysis.cfg import LONGEST_EXAMPLE, Cfg
from csparse.grammar.analysis.graphs import reach
from csparse.grammar.analysis.inclusion import Inclusion, Tree
from csparse.grammar.analysis.lalr import TooMuchWork, Work
from csparse.grammar.analysis.networks import ROOT, Network
from csparse.grammar.core import CoreGrammar, Rule
from encoders.budget import Budget

_STEPS = 200_000
_STEPS_PER_RULE = 60
_MOST_STRAYS = 200
_VARIANTS_OF_A_STRAY = 60


class Version:
    """A grammar over some tokens. Its other words are each just like one of those."""

    def __init__(self, grammar: CoreGrammar, cfg: Cfg, tokens: Sequence[str]) -> None:
        dialect = grammar.dialect
        numbers = {name: number for number, name in enumerate(cfg.names[: cfg.terminals]) if number}
        self.terminals = {
            token: frozenset(numbers[n] for n in map(dialect.spell, dialect.readings(token)) if n in numbers)
            for token in tokens
        }
        self.tokens: dict[int, list[str]] = {}
        for token in tokens:
            for terminal in self.terminals[token]:
                self.tokens.setdefault(terminal, []).append(token)
        names = [self.tokens.get(symbol, [name])[0] for symbol, name in enumerate(cfg.names)]
        kept = [p for p in cfg.productions if all(s >= cfg.terminals or s in self.tokens for s in p.body)]
        self.cfg = cfg = replace(cfg, names=names, productions=kept).reduced
        self.hidden = {head for head, _, rule in cfg.productions if isinstance(rule, Rule) and rule.hidden}
        shown = {head for head, _, rule in cfg.productions if isinstance(rule, Rule) and not rule.hidden}
        self.has_plain_trees = self.hidden.isdisjoint(shown)
        self.show = dialect.show_category
        self.labels = {symbol: self.name(symbol) for symbol in sorted(shown)}
        places = {
            (self.labels[symbol], rule.number, index)
            for _, body, rule in cfg.productions
            for index, symbol in enumerate(body)
            if symbol in shown
        }
        self.uses = Counter(label for label, _, _ in places)
        self.users: dict[int, list[tuple[int, int]]] = {}
        for number, production in enumerate(cfg.productions):
            for index, symbol in enumerate(production.body):
                self.users.setdefault(symbol, []).append((number, index))

    @classmethod
    def of(cls, grammar: CoreGrammar, tokens: Sequence[str]) -> Version | None:
        if not grammar.is_context_free:
            return None
        cfg = backbone(grammar)
        return cls(grammar, cfg, tokens) if is_exactly_backbone(grammar, cfg) else None

    def name(self, box: int) -> str:
        return self.show(self.cfg.names[self.cfg.start if box == ROOT else box], None)

    def network(self, inlined: Collection[str], work: Work) -> Network:
        symbols = [symbol for symbol, label in self.labels.items() if label in inlined]
        return Network(self.cfg, self.hidden, symbols, work)

    def words(self, trees: Sequence[Tree]) -> list[str]:
        words, todo = [], list(reversed(trees))
        while todo:
            tree = todo.pop()
            if tree.word is not None:
                words.append(tree.word)
            elif tree.daughters is None:
                words += self.shortest([tree.symbol])
            elif tree.length:
                todo += reversed(tree.daughters)
        return words

    def shortest(self, symbols: Sequence[int]) -> list[str]:
        return self.cfg.words_of(symbols) or []

    def sentences(self, stray: Tree) -> Iterator[list[str]]:
        """The phrase in its shortest context, then in others, and with other daughters."""
        cfg, daughters = self.cfg, stray.daughters or ()
        before, after = ([], []) if stray.symbol == ROOT else cfg.around(stray.symbol)
        phrase = self.words(daughters)
        yield [*self.shortest(before), *phrase, *self.shortest(after)]
        others = ([*self.shortest(before), *row, *self.shortest(after)] for row in self.varied(daughters))
        both = chain.from_iterable(zip_longest(self.in_contexts(stray.symbol, phrase), others))
        yield from islice((sentence for sentence in both if sentence is not None), _VARIANTS_OF_A_STRAY)

    def varied(self, daughters: Sequence[Tree]) -> Iterator[list[str]]:
        """The words, with one daughter built by each of its other rules in turn."""
        for numbers in zip_longest(*(self.cfg.alternatives[daughter.symbol] for daughter in daughters)):
            for index, number in enumerate(numbers):
                if number is not None:
                    other = self.shortest(self.cfg.productions[number].body)
                    yield [*self.words(daughters[:index]), *other, *self.words(daughters[index + 1 :])]

    def in_contexts(self, symbol: int, phrase: list[str]) -> Iterator[list[str]]:
        """The phrase in each place of a written rule that can hold it, then those in theirs."""
        todo, seen = [(symbol, phrase)], set()
        for symbol, phrase in todo:
            for number, index in self.users.get(symbol, ()):
                head, body, rule = self.cfg.productions[number]
                if (
                    place := (rule.number or rule, index, self.name(head), head in self.hidden and head)
                ) not in seen:
                    seen.add(place)
                    todo.append(
                        (head, [*self.shortest(body[:index]), *phrase, *self.shortest(body[index + 1 :])])
                    )
                    before, after = self.cfg.around(head)
                    yield [*self.shortest(before), *todo[-1][1], *self.shortest(after)]

    def bodies_by_shape(self, symbol: int) -> dict[Hashable, list[tuple[int, ...]]]:
        found: dict[Hashable, list[tuple[int, ...]]] = {}
        for number in self.cfg.alternatives[symbol]:
            body = self.cfg.productions[number].body
            shape = tuple(self.cfg.names[s] if s < self.cfg.terminals else self.labels.get(s) for s in body)
            found.setdefault(shape, []).append(body)
        return found


def _counterparts(one: Version, other: Version) -> dict[int, list[int]]:
    """Precedence splits a category into many variants. Trying all pairs of them took 15 s on PostgreSQL's grammar."""

    def below(pair: tuple[int, int]) -> Iterator[tuple[int, int]]:
        theirs = other.bodies_by_shape(pair[1])
        for shape, bodies in one.bodies_by_shape(pair[0]).items():
            for mine, like in zip(bodies, theirs.get(shape, ()), strict=False):
                yield from zip(mine, like, strict=True)

    found: dict[int, list[int]] = {}
    for mine, theirs in reach([(one.cfg.start, other.cfg.start)], below):
        found.setdefault(mine, []).append(theirs)
    return found


class Alignment(NamedTuple):
    """A way to lay two versions side by side."""

    proof: str
    inlined: Collection[str]
    named: Collection[str]
    """The categories that must have the same name in both. The others are matched by their rules alone."""
    is_paired: bool = False
    """Whether a variant is matched only with those that stand in the same places."""


def alignments(one: Version, other: Version, *, trees: bool) -> list[Alignment]:
    mine, theirs = set(one.labels.values()), set(other.labels.values())
    every, common = mine | theirs, mine & theirs
    same = "the rules building the same trees" if trees else "the rules being the same"
    renaming, inlining = (
        "the rules being the same but for their names",
        "the rules being the same once some are inlined",
    )
    found = [Alignment(same, (), every) if trees or every == common else Alignment(renaming, (), common)]
    if len(mine) < len(one.labels):
        found.insert(0, found[0]._replace(is_paired=True))
    if trees:
        return found
    moved = {name for name in every if name not in common or one.uses[name] != other.uses[name]}
    if every != common:
        found.append(Alignment(inlining, every - common, common))
    if moved != every - common:
        found.append(Alignment(inlining, moved, common))
    return [*found, Alignment(renaming, (), ()), Alignment(inlining, every, ())]


def strays(one: Version, other: Version, alignment: Alignment, budget: Budget) -> list[Tree] | None:
    """Phrases of one that the other's rules do not build. None if that was too much work to tell."""
    size = len(one.cfg.productions) + len(other.cfg.productions)
    work = Work(budget, _STEPS + (_STEPS_PER_RULE * size if alignment.named else 0))
    found: list[Tree] = []
    if not one.cfg.productions:
        return found

    def label(version: Version, box: int) -> str | int | None:
        name = version.labels.get(box)
        return ROOT if box == ROOT else name if name in alignment.named else None

    try:
        first, second = one.network(alignment.inlined, work), other.network(alignment.inlined, work)
        boxes: dict[str | int | None, list[int]] = {}
        for box in second.starts:
            boxes.setdefault(label(other, box), []).append(box)
        peers = {box: boxes.get(label(one, box), []) for box in first.starts}
        if alignment.is_paired:
            for box, paired in _counterparts(one, other).items():
                peers[box] = [peer for peer in peers.get(box, ()) if peer in paired]
        words = {t: {token: other.terminals[token] for token in tokens} for t, tokens in one.tokens.items()}
        for stray in islice(Inclusion(first, second, words, peers).strays(), _MOST_STRAYS):
            found.append(stray)
    except TooMuchWork:
        return found or None
    return found


def candidates(version: Version, found: Iterable[Tree]) -> Iterator[list[str]]:
    """The shortest sentence of each stray, and then one variant of each in turn."""
    distinct = {
        (version.name(stray.symbol), *version.words([stray])): stray
        for stray in reversed(list(found))
        if stray.length <= LONGEST_EXAMPLE
    }
    for sentences in zip_longest(*map(version.sentences, distinct.values())):
        yield from sorted((sentence for sentence in sentences if sentence is not None), key=len)
