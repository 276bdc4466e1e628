"""The ground problem for typed feature structures: a forest that is packed under a restrictor.

The lists of a sign's semantics are unified whenever they are appended, so nothing proves that hiding them is
harmless. They are the forest's residue: each solution is replayed with every feature, and a subtree that fails
becomes a nogood.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from csparse.engine.forest_model import edges_of, meaning_in, word_literals
from csparse.engine.forests import Forest
from csparse.engine.narrowing import Viewer
from csparse.engine.problem import Encoding, Matches, Needs, Problem, Use
from csparse.engine.task import Task
from csparse.engine.typed.replay import Failure, Replayer, Tree
from csparse.grammar.core import Category, Rule
from csparse.grammar.typed import Template, TypedGrammar
from csparse.grammar.typed.signs import Combiner, Sign
from csparse.ground.labels import Instance, Value, first_rule
from csparse.ground.restrictor import Restrictor
from csparse.ground.typed.chart import Chart, Crowded
from csparse.ground.typed.refining import refined
from csparse.ground.unifier import name_rule
from csparse.input.conditions import Condition, Formula, Preference, counts_in
from csparse.interpreter import building
from csparse.trees import Parse
from encoders.families.spans import Place, encode_spans
from encoders.model import TRUE, Model, Solution
from encoders.problem.forest import Edge, Node, Token
from encoders.search import Nogood

CROWDED = 16
"""With more phrases over one span, a coarser chart finds first which are worth building."""
_COARSE_DEPTH = 6
"""Hiding may let a rule feed itself. A coarse chart is then of no use, so it is given up early."""
_MOST_KEPT = 1_000_000
"""The size from which the signs of earlier sentences are forgotten."""
_WHOLE = Instance(Rule(Category("$root"), (), hidden=True), Value("$root"))


def typed_forest(task: Task) -> TypedForest:
    """Only `full` hides nothing. A cycle or a bound must be told as it is with the values themselves."""
    grammar = typed_of(task)
    if grammar.faults:
        raise grammar.faults[0].error()
    if task.settings.presolve == "spans":
        task.notes.append(
            "values were propagated as with --presolve auto, because spans alone decide nothing"
        )
    for chart, forest in _tries(task):
        if not (chart.endless or forest.cycle):
            break
    limit = f"{task.settings.max_depth:,} times over the same words (--max-depth)"
    task.reached(f"{name_rule(rule, task.grammar)}, which applied {limit}" for rule in chart.endless)
    if task.trace:
        for line in chart.trace(forest.nodes):
            task.trace(line)
    return forest


def typed_of(task: Task) -> TypedGrammar:
    assert task.grammar.typed is not None
    return task.grammar.typed


def _tries(task: Task) -> Iterator[tuple[Chart, TypedForest]]:
    """With less and less hidden."""
    grammar = typed_of(task)
    levels = [grammar.restrictor | grammar.bookkeeping, grammar.restrictor, frozenset[str]()]
    if task.settings.presolve == "full":
        levels = levels[-1:]
    for hidden in dict.fromkeys(levels):
        combiner = combiner_for(task, hidden)
        try:
            chart = filled_chart(task, combiner, CROWDED if hidden and not task.trace else None)
        except Crowded:
            coarse = filled_chart(task, combiner_for(task, hidden, is_coarse=True), depth=_COARSE_DEPTH)
            rough = forest_of(task, coarse)
            if not (coarse.endless or rough.cycle):
                yield coarse, _forest(task, combiner, refined(rough.whole, combiner, task.budget))
            chart = filled_chart(task, combiner)
        yield chart, forest_of(task, chart)


def combiner_for(task: Task, hidden: frozenset[str], is_coarse: bool = False) -> Combiner:
    """It lasts as long as the grammar, so later sentences reuse its signs."""
    kept = task.grammar.compiled.recent(Combiner, dict[tuple[frozenset[str], bool], Combiner], 2)
    if sum(each.size for each in kept.values()) > _MOST_KEPT:
        kept.clear()
    if (hidden, is_coarse) not in kept:
        kept[hidden, is_coarse] = Combiner(typed_of(task), hidden, roots_of(task), is_coarse)
    return kept[hidden, is_coarse]


def roots_of(task: Task) -> list[Template]:
    return typed_of(task).roots_for(task.grammar.start)


def filled_chart(
    task: Task, combiner: Combiner, crowded: int | None = None, depth: int | None = None
) -> Chart:
    chart = Chart(combiner, task.lattice, depth or task.settings.max_depth, task.budget, crowded)
    chart.fill()
    return chart


def forest_of(task: Task, chart: Chart) -> TypedForest:
    tops = [(item.sign, item.node) for item in chart.finished((0, task.lattice.length))]
    return _forest(task, chart.combiner, tops)


def _forest(task: Task, combiner: Combiner, tops: Iterable[tuple[Sign, Node]]) -> TypedForest:
    roots = roots_of(task)
    edges: list[Edge] = [
        (_WHOLE, (node,)) for sign, node in tops if any(combiner.is_root(root, sign) for root in roots)
    ]
    forest = TypedForest(task, Node(_WHOLE.value, ((0, task.lattice.length),), edges))
    forest.restrictor = Restrictor(frozenset((name,) for name in combiner.hidden))
    return forest


class TypedForest(Forest):
    def encode(self, needs: Needs) -> Encoding:
        model, dialect = Model(determined=True, antichain=True), self.task.grammar.dialect
        forced = None if any(needs) else self.counts
        places = encode_spans(model, self.root, meaning_in(self.root, dialect), self.task.budget, forced)
        replayer = Replayer(self.task)

        def check(solution: Solution) -> Iterable[Parse] | Nogood:
            with building():
                (tree,) = _chosen(places[0].node, places[0], solution).daughters
                assert isinstance(tree, Tree)
                found = replayer.parse(tree)
            if isinstance(found, Failure):
                return Nogood(found.tree.literals() if found.is_local else None)
            return [found]

        encoding = Encoding(model, check, is_exact=not self.residue)
        if needs.words:
            encoding.words = word_literals(model, places, self.task.lattice.length)
        if needs.uses:
            ways = [(literal, how) for literal, _, (how, _) in edges_of(places[1:])]
            encoding.uses = [Use(literal, how.rule) for literal, how in ways if isinstance(how, Instance)]
        viewer = Viewer(self.root, dialect)
        for condition in filter(_is_about_rules, needs.conditions):
            fits = [own for own, place, edge in edges_of(places) if viewer.fits(condition, place.node, edge)]
            encoding.matches[condition] = Matches(fits, fits)
        return encoding

    def parses(self, limit: int | None = None) -> None:
        """Even a forest without residue has no short cut, as its trees get their values only from the check."""

    def narrowed(self, formula: Formula) -> Forest | None:
        is_settled = all(_is_about_rules(count.condition) for count in counts_in(formula))
        return super().narrowed(formula) if is_settled else None

    def tiers(self, preferences: Sequence[Preference], most: int) -> Sequence[Problem] | None:
        is_settled = all(each.counted and _is_about_rules(each.counted) for each in preferences)
        return super().tiers(preferences, most) if is_settled else None

    def _as_written(self, node: Node) -> str:
        return str(first_rule(node).name)


def _is_about_rules(condition: Condition) -> bool:
    """A node's label and values depend on the whole tree, so other conditions are tested on each parse."""
    return condition.name is None and not condition.reads_values


def _chosen(node: Node, place: Place | None, solution: Solution, above: int = TRUE) -> Tree:
    """The tree that a solution has below a node. One that leaves no choice has no places."""
    index, literal = 0, None
    if place is not None and place.literals:
        index, literal = next(each for each in enumerate(place.literals) if solution.holds(each[1]))
    how, daughters = node.edges[index]
    below: Sequence[Place | None] = place.below[index] if place and literal else [None] * len(daughters)
    assert isinstance(how, Instance)
    trees = [
        daughter.label
        if isinstance(daughter.label, Token)
        else _chosen(daughter, own, solution, literal or above)
        for daughter, own in zip(daughters, below, strict=True)
    ]
    return Tree(how.rule, node.spans[0], tuple(trees), literal or above)
