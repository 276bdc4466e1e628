"""From the edges that a solution chooses to a parse."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import permutations
from typing import NamedTuple

from csparse.engine.decoding.naming import name_variables
from csparse.engine.decoding.steps import Step
from csparse.engine.refining import meet
from csparse.engine.task import Task
from csparse.grammar.core import Category, Meta, Rule, Unordered, Word
from csparse.ground.earley.unordered import can_hold
from csparse.ground.hiding import entries_in, put_off_goals
from csparse.ground.labels import Instance, Member, value_of
from csparse.ground.plans import Plan, as_term
from csparse.input.lattice import Arc
from csparse.prolog.goals import Machine
from csparse.terms import Renaming, Struct, Term, Trail, Var, copy, deref
from csparse.trees import Leaf, Parse, Span
from encoders.cubes import Part
from encoders.families.spans import Place
from encoders.problem.forest import Node, Token, Way, token_of


class Derivation(NamedTuple):
    """A tree of rule instances. Its values are not yet shared between them."""

    node: Node
    instance: Instance
    daughters: tuple[Derivation | Leaf | Token, ...]


class TreeDecoder:
    """In a grammar without values a subtree is the same wherever it stands, so parses share it."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._dialect = task.grammar.dialect
        self._is_as_written = task.grammar.is_as_written
        self._put_off: list[Term] = []
        self._orders: list[Term] = []
        self._names: list[tuple[Term, str]] = []
        self._forced: dict[Node, Part] = {}

    def read(self, place: Place, true: frozenset[int]) -> Part:
        """The part that a solution chooses below a place."""
        literals = place.literals
        if not literals:
            return self._forced.get(place.node) or self.only(place.node)
        index = 0
        if len(literals) > 1:
            while literals[index] not in true:
                index += 1
        part: Part = ()
        for daughter in place.below[index]:
            part += self.read(daughter, true)
        node = place.node
        return part if node.label is None else self.join(node, node.edges[index][0], part)

    def only(self, node: Node) -> Part:
        """The part below a node that leaves no choice."""
        part = self._forced.get(node)
        if part is None:
            ((how, daughters),) = node.edges
            part = ()
            for daughter in daughters:
                part += self.only(daughter)
            part = self._forced[node] = part if node.label is None else self.join(node, how, part)
        return part

    def join(self, node: Node, instance: Way | None, daughters: Part) -> Part:
        if not isinstance(instance, Instance):
            token = token_of(node)
            return (token,) if token.position is None else (leaf_of(token.arc),)
        if instance.dotted is not None:
            return (Derivation(node, instance, daughters),)
        return self._node(node.spans, instance.rule, value_of(node).term, None, daughters)

    def join_each(self, node: Node, instance: Way | None, rows: list[Part]) -> list[Part]:
        """`join` for many rows of daughters, which is where listing a large forest spends its time."""
        if node.label is None:
            return rows
        if not isinstance(instance, Instance) or instance.dotted is not None or not self._is_as_written:
            return [self.join(node, instance, row) for row in rows]
        if instance.rule.hidden:
            return rows
        term, rule, dialect, spans = value_of(node).term, instance.rule, self._dialect, node.spans
        return [(Parse(term, None, rule, dialect, spans, row),) for row in rows]

    def finish(self, root: Part) -> list[Parse]:
        """The parse for the part that the root of the forest gave, unless its final values break a precedence."""
        top = root[0]
        if type(top) is Derivation:
            self._orders, self._names, self._put_off = [], [], []
            shared = self._share(top, None, [])
            for goal in self._put_off:
                # Grounding has shown that it holds once, so its bindings are left standing.
                next(self._machine.solve([goal], [], final=True))
            if self._orders and not can_hold(self._machine, self._orders, final=True):
                return []
            for variable, name in sorted(self._names, key=lambda named: named[1] != "_"):
                # NLTK's ?x or @x inside a computed value may surface only in a rule above the one that wrote it.
                if type(unbound := deref(variable)) is Var and (name != "_" or unbound.name[0] not in "?@"):
                    unbound.name = name
            top = self._resolve(shared, {})[0]
            name_variables(top)
        return [self._dialect.present(top)]

    def of_steps(self, top: Step, head_of: Callable[[Step], Category]) -> Parse:
        """The parse for a tree of rules whose heads have been given their values."""
        renaming: Renaming = {}

        def part(step: Step | Token) -> Part:
            if isinstance(step, Token):
                return (leaf_of(step.arc),)
            daughters = list(step.daughters)
            if Unordered in map(type, step.rule.body):
                daughters.sort(
                    key=lambda each: each.spans[0][0] if isinstance(each, Step) else each.arc.start
                )
            head = head_of(step)
            features = None if head.features is None else copy(head.features, renaming)
            below = tuple(each for daughter in daughters for each in part(daughter))
            return self._node(step.spans, step.rule, copy(head.term, renaming), features, below)

        (parse,) = part(top)
        name_variables(parse)
        return self._dialect.present(parse)

    @cached_property
    def _machine(self) -> Machine:
        return Machine(self._task.grammar.program, self._task.budget, self._task.settings.max_goal_steps)

    def _node(
        self, spans: tuple[Span, ...], rule: Rule, term: Term, features: Term | None, daughters: Part
    ) -> Part:
        if rule.hidden and rule.head.term == "$root":
            return (self._top(spans, daughters),)
        if rule.hidden:
            return (Spliced(rule, term, features), *daughters)
        if self._is_as_written or Spliced not in map(type, daughters):
            return (Parse(term, features, rule, self._dialect, spans, daughters),)
        hidden = tuple(daughter.rule for daughter in daughters if type(daughter) is Spliced)
        children = tuple(daughter for daughter in daughters if type(daughter) is not Spliced)
        return (Parse(term, features, rule, self._dialect, spans, children, hidden_rules=hidden),)

    def _top(self, spans: tuple[Span, ...], daughters: Part) -> Parse:
        """The start category is shown even if it is a helper."""
        first = daughters[0]
        if type(first) is not Spliced:
            return first  # type: ignore[no-any-return]
        shown = Rule(first.rule.head, first.rule.body, first.rule.location, text=first.rule.text)
        return self._node(spans, shown, first.term, first.features, daughters)[0]  # type: ignore[no-any-return]

    def _share(self, derivation: Derivation, demand: Member | None, trail: Trail) -> _Shared:
        """Unify each rule's daughters with the heads below, so that every binding reaches every node."""
        renaming: Renaming = {}
        head, *members = [member.copy(renaming) for member in derivation.instance.members()]
        self._names += [
            (renaming[each], name) for each, name in derivation.instance.names if each in renaming
        ]
        if demand is not None:
            head = meet(head, demand, derivation.instance, trail)
        below: list[_Shared | Leaf | Token] = [
            self._share(daughter, member, trail) if isinstance(daughter, Derivation) else daughter
            for daughter, member in zip(derivation.daughters, members, strict=True)
        ]
        if head.hidden is not None:
            self._put_off += put_off_goals(entries_in(head.hidden))
        plan = derivation.instance.dotted.plan  # type: ignore[union-attr]
        if plan.tiled:
            self._orders += _precedence_goals(plan, members, below)
            _sort_groups(plan, below)
        return _Shared(derivation, head, below)

    def _resolve(self, shared: _Shared, renaming: Renaming) -> Part:
        instance = shared.derivation.instance
        if instance.residue is not None:
            return ()
        term = copy(shared.head.term, renaming)
        features = None if shared.head.features is None else copy(shared.head.features, renaming)
        daughters: Part = ()
        for daughter in shared.below:
            if type(daughter) is _Shared:
                daughters += self._resolve(daughter, renaming)
            elif type(daughter) is Leaf:
                # A word that was pushed back is shown only where the input has it.
                daughters += (daughter,)
        part = self._node(shared.derivation.node.spans, instance.rule, term, features, daughters)
        if len(instance.rules) > 1 and type(part[0]) is Parse:
            part[0].twins += (instance.rules,)
        return part


def leaf_of(arc: Arc) -> Leaf:
    is_plain = arc.weight is None and arc.place is None and not arc.entries and arc.end == arc.start + 1
    return Leaf(arc.word, arc.start, None if is_plain else arc)


def _span(daughter: _Shared | Leaf | Token) -> Span:
    if isinstance(daughter, _Shared):
        return daughter.derivation.node.spans[0]
    assert daughter.position is not None
    return daughter.position, daughter.position + 1


def _sort_groups(plan: Plan, below: list[_Shared | Leaf | Token]) -> None:
    """Put each group in the order of the input. As in a small group, daughters without words come last."""
    for group in plan.tiled.values():
        first = sum(isinstance(part, Category | Meta | Word) for part in plan.parts[: group.start])
        own = slice(first, first + group.end - group.start)
        below[own] = sorted(below[own], key=lambda each: (_span(each)[0] == _span(each)[1], _span(each)))


def _precedence_goals(
    plan: Plan, members: Sequence[Member], below: Sequence[_Shared | Leaf | Token]
) -> list[Term]:
    """What must hold for the order that the solver gave to the daughters of unordered groups."""
    indexes = [index for index, part in enumerate(plan.parts) if isinstance(part, Category | Meta | Word)]
    placed = {
        index: (
            _span(daughter),
            as_term(Category(*member[:2]) if isinstance(daughter, _Shared) else Word(member.term)),
        )
        for index, member, daughter in zip(indexes, members, below, strict=True)
    }
    return [
        Struct(group.precedence, (placed[first][1], placed[second][1]))
        for group in plan.tiled.values()
        if group.precedence
        for first, second in permutations(range(group.start, group.end), 2)
        if placed[first][0][0] < placed[first][0][1] <= placed[second][0][0] < placed[second][0][1]
    ]


class _Shared(NamedTuple):
    derivation: Derivation
    head: Member
    below: list[_Shared | Leaf | Token]


class Spliced(NamedTuple):
    """Marks where a helper rule's daughters took its place."""

    rule: Rule
    term: Term
    features: Term | None
