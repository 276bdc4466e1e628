"""The choices of a derivation, in the order in which a cut compares them.

A symbol has its turn as soon as all to its left have had theirs, even if its step must wait for a partner that
is not yet written. It chooses a rule, and then the ends of that rule's gaps. Rules that have a cut after like
gaps are a family: they are chosen together, then come the gaps, and the one rule only when the partners are written.

Each option has a literal that holds in exactly the solutions that take it. Otherwise what is kept would depend
on which parse the solver finds first.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from itertools import takewhile
from typing import NamedTuple

from csparse.engine.decoding.graphs import Replayed
from csparse.engine.decoding.graphs.derivation import Form, Linked, Node, Token
from csparse.engine.gapping.prefixes import Prefix
from csparse.ground.gapping.shapes import Shape


class Name(NamedTuple):
    family: Hashable
    """Options of one family do not win over each other; later choices decide between them."""
    member: Hashable = None


class Option(NamedTuple):
    name: Name
    literal: int
    cuts: bool = True
    """Whether it wins over the options that follow."""


class Choice(NamedTuple):
    subject: Hashable
    taken: Name
    options: Callable[[], list[Option]]
    """Best first."""


class _End(NamedTuple):
    """What a gap is measured by: the symbol that is read, or the word that is inserted, at its far end."""

    item: int
    is_read: bool
    rightwards: bool
    longest: bool


_STAYS = Name("it stays as a word")
_APART = Name("no cut compares it")


class Choices:
    """Those of one derivation. Each step is to be recorded once it is taken."""

    def __init__(self, prefix: Prefix, root: Node, cuts_rules: Callable[[Shape], bool]) -> None:
        self.prefix = prefix
        self._cuts_rules = cuts_rules
        self._numbers = {root: 0}
        self._committed: set[Node] = set()
        self._made: set[Hashable] = set()

    def record(self, node: Node, number: int) -> None:
        self._numbers[node] = number
        if node.reads and self._is_committed(node.reads[0]):
            self._committed.add(node)

    def name(self, token: Token) -> Hashable:
        """The same in every derivation that starts alike."""
        return self._numbers[token.writer], token.index

    def before(self, node: Node | None, form: Form) -> Iterator[Choice]:
        """The new choices of the symbols up to a step's first, or of all that are left at the end."""
        if node is not None and not node.reads:
            return
        heads = node.reads[:1] if node else []
        for token in (*takewhile(lambda each: each not in heads, form), *heads):
            for choice in self._of_symbol(token, form):
                if (made := (choice.subject, choice.taken)) not in self._made:
                    self._made.add(made)
                    yield choice
            if token.expansion is not None and token.expansion is not node:
                yield self._wait(token.expansion, form)

    def _of_symbol(self, token: Token, form: Form) -> Iterator[Choice]:
        step, name = token.expansion, self.name(token)
        if step is None:
            yield Choice(name, _APART if token.position is None else _STAYS, partial(self._rules, token))
            return
        shape = step.shape
        yield Choice(name, Name(_family(shape), shape), partial(self._rules, token))
        shared = len(_ends(shape, shape.commitments.gaps)) if shape.commitments.rule else 0
        for index in range(shared):
            yield self._gap(step, form, index, _family)
        if shared:
            if not all(each in form for each in step.reads):
                return
            yield _certain((name, "is ready"), partial(self._is_ready, step, form))
            yield Choice((name, "rule"), Name(shape), partial(self._members, token, _family(shape)))
        for index in range(shared, len(self._compared_ends(token, shape))):
            yield self._gap(step, form, index, lambda each: each)

    def _is_committed(self, token: Token) -> bool:
        """Whether it stands, or comes from a symbol that stands, before a cut."""
        return token.writer in self._committed or token.index in token.writer.shape.commitments.writes

    def _compared_ends(self, head: Token, shape: Shape) -> list[_End]:
        others = range(len(shape.terms.gaps)) if self._is_committed(head) else ()
        return _ends(shape, list(dict.fromkeys([*shape.commitments.gaps, *others])))

    def _rules(self, token: Token) -> list[Option]:
        """Being a partner in another symbol's step, each rule that may rewrite a symbol, and last of all none."""
        committed = self._is_committed(token)
        options = [
            Option(
                Name(_family(shape), shape),
                self.prefix.any_of(steps.values()),
                committed or self._cuts_rules(shape),
            )
            for shape, steps in self.prefix.expansions(token).items()
        ]
        return self._or_apart([*options, Option(_STAYS, self.prefix.stays(token), cuts=False)])

    def _members(self, token: Token, family: Hashable) -> list[Option]:
        return [
            Option(Name(shape), self.prefix.any_of(steps.values()))
            for shape, steps in self.prefix.expansions(token).items()
            if _family(shape) == family
        ]

    def _or_apart(self, options: list[Option]) -> list[Option]:
        return [Option(_APART, -self.prefix.any_of(each.literal for each in options), cuts=False), *options]

    def _gap(self, node: Node, form: Form, index: int, group: Callable[[Shape], Hashable]) -> Choice:
        """The end of one gap. The rivals are the rules in the same group as the step's own."""
        prefix, head = self.prefix, node.reads[0]
        end = self._compared_ends(head, node.shape)[index]
        places: Sequence[Token | int] = form if end.is_read else range(prefix.layout.length)
        taken = (
            self._ancestor_in(form, node.reads[end.item]) if end.is_read else node.writes[end.item].position
        )

        def name(place: Token | int | None) -> Name:
            return _APART if place is None else Name(self.name(place) if isinstance(place, Token) else place)

        def options() -> list[Option]:
            rivals = [
                (step, literal, self._compared_ends(head, shape)[index].item)
                for shape, steps in prefix.expansions(head).items()
                if group(shape) == group(node.shape)
                for step, literal in steps.items()
            ]

            def ends_at(place: Token | int) -> Iterator[int]:
                for step, literal, item in rivals:
                    if isinstance(place, int):
                        yield prefix.all_of([literal, prefix.stands(step, item, place)])
                    elif place is not head:
                        yield prefix.all_of([literal, prefix.reads_within(step, item, place)])

            ordered = places[::-1] if end.rightwards == end.longest else places
            return self._or_apart([Option(name(place), prefix.any_of(ends_at(place))) for place in ordered])

        return Choice((self.name(head), index), name(taken), options)

    def _wait(self, node: Node, form: Form) -> Choice:
        """A step that is passed over. Only derivations that must pass it over too start alike."""
        if all(token in form for token in node.reads):
            subject = "is blocked", *map(self.name, node.reads)
            return _certain(subject, lambda: self.prefix.any_of(self.prefix.recognise(node).values()))
        return _certain((self.name(node.reads[0]), "waits"), lambda: -self._is_ready(node, form))

    def _is_ready(self, node: Node, form: Form) -> int:
        """A step of this one's family has the same first symbol, and finds its partners in the form."""
        prefix, ways = self.prefix, []
        for shape, steps in prefix.expansions(node.reads[0]).items():
            for step, literal in steps.items() if _family(shape) == _family(node.shape) else ():
                partners = range(1, len(shape.terms.reads))
                found = (
                    prefix.any_of(prefix.reads(step, read, token) for token in form) for read in partners
                )
                ways.append(prefix.all_of([literal, *found]))
        return prefix.any_of(ways)

    def _ancestor_in(self, form: Form, token: Token) -> Token | None:
        """The symbol of a form in whose place this one comes to stand."""
        while token not in form:
            writer = token.writer
            reads = [read for read, own in writer.shape.arrangement[0] if token.index in own]
            if self.prefix.moves or not reads or reads[0] is None:
                return None
            token = writer.reads[reads[0]]
        return token


def greedy_links(found: Replayed[Linked]) -> list[int]:
    """A guess at a better derivation: the same steps, which deal out their partners as their cuts would like.

    Empty if that changes nothing or cannot be done.
    """
    linked = found.derivation
    nodes = [move.node for move in found.moves if move.node.reads]
    wants = [(n, end) for n in nodes for end in _ends(n.shape, n.shape.commitments.gaps) if end.is_read]
    free = list(dict.fromkeys(node.reads[end.item] for node, end in wants))
    links = []
    for node, end in wants:
        step = linked.steps[node]
        sources = step.sources[step.candidate.pattern.reads[end.item]]
        head = linked.rank(node.reads[0], node)
        offsets = {
            each: linked.rank(each, node) - head for each in free if linked.occurrences[each] in sources
        }
        distances = {each: abs(offset) for each, offset in offsets.items() if (offset > 0) == end.rightwards}
        if not distances:
            return []
        partner = (max if end.longest else min)(distances, key=distances.__getitem__)
        free.remove(partner)
        links.append(sources[linked.occurrences[partner]])
    return [] if all(map(linked.solution.holds, links)) else links


def _certain(subject: Hashable, literal: Callable[[], int]) -> Choice:
    """No contest, but something that derivations must share in order to start alike."""
    return Choice(subject, _APART, lambda: [Option(_APART, literal(), cuts=False)])


def _family(shape: Shape) -> Hashable:
    ends = _ends(shape, shape.commitments.gaps) if shape.commitments.rule else []
    return tuple((end.is_read, end.rightwards, end.longest) for end in ends) or shape


def _ends(shape: Shape, gaps: Sequence[int]) -> list[_End]:
    """Those of the gaps that have something at their far end."""
    parts, joints = shape.arrangement
    head = next(index for index, part in enumerate(parts) if part.sort is not None)
    ends = []
    for gap in gaps:
        rightwards = joints[gap] > head
        far = joints[gap] - (not rightwards)
        if 0 <= far < len(parts):
            read, products = parts[far]
            ends.append(
                _End(
                    products[0] if read is None else read, read is not None, rightwards, gap in shape.longest
                )
            )
    return ends
