"""The ground problem for typed feature structures: a forest that is packed under a restrictor.

The lists of a sign's semantics are unified whenever they are appended, so nothing proves that hiding them is
harmless. They are the forest's residue: each solution is replayed with every feature, and a subtree that fails
becomes a nogood.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence, Set

from csparse.engine.forest_model import edges_of, meaning_in, word_literals
from csparse.engine.forests import Forest
from csparse.engine.narrowing import Viewer
from csparse.engine.problem import Encoding, Matches, Needs, Problem, Use
from csparse.engine.task import Task
from csparse.engine.typed.replay import Failure, Replayer, Tree
from csparse.grammar.core import Category, GappingRule, Rule
from csparse.grammar.typed import TypedGrammar
from csparse.grammar.typed.signs import Combiner
from csparse.ground.labels import Instance, Value
from csparse.ground.restrictor import Restrictor
from csparse.ground.typed.chart import Chart, first_rule
from csparse.ground.unifier import name_rule
from csparse.input.conditions import Condition, Formula, Preference, counts_in
from csparse.interpreter import building
from csparse.trees import Parse
from encoders.families.spans import Place, encode_spans
from encoders.model import TRUE, Model, Solution
from encoders.problem.forest import Edge, Node, Token
from encoders.search import Nogood, Search

CROWDED = 16
_MOST_KEPT = 1_000_000
"""The size from which the signs of earlier sentences are forgotten. It is about 200 MB."""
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
    tries = [grammar.restrictor | grammar.bookkeeping, grammar.restrictor, frozenset[str]()]
    for hidden in dict.fromkeys(tries[-1:] if task.settings.presolve == "full" else tries):
        chart = filled_chart(task, hidden)
        forest = forest_of(task, chart)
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


def filled_chart(task: Task, hidden: Set[str], keeps: bool = True) -> Chart:
    """If it `keeps` the signs, later sentences reuse them."""
    grammar = typed_of(task)
    kept = task.grammar.compiled.recent(Combiner, dict[frozenset[str], Combiner], 2) if keeps else {}
    if sum(each.size for each in kept.values()) > _MOST_KEPT:
        kept.clear()
    key, roots = frozenset(hidden), grammar.roots_for(task.grammar.start)
    combiner = kept.get(key) or kept.setdefault(key, Combiner(grammar, key, roots))
    crowded = CROWDED if hidden >= grammar.bookkeeping and key > grammar.restrictor else None
    chart = Chart(combiner, task.lattice, task.settings.max_depth, task.budget, crowded)
    chart.fill()
    return chart


def forest_of(task: Task, chart: Chart) -> TypedForest:
    roots, whole = typed_of(task).roots_for(task.grammar.start), (0, task.lattice.length)
    edges: list[Edge] = [
        (_WHOLE, (item.node,))
        for item in chart.finished(whole)
        if any(chart.combiner.is_root(root, item.sign) for root in roots)
    ]
    forest = TypedForest(task, Node(_WHOLE.value, (whole,), edges))
    forest.restrictor = Restrictor(frozenset((name,) for name in chart.combiner.hidden))
    return forest


class TypedForest(Forest):
    _listed: tuple[int, set[Rule | GappingRule]] | None = None
    """Once every parse has been listed: their number, and the rules that they use."""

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

    def parses(self, limit: int | None = None) -> Iterator[Parse]:
        with building():
            encoding = self.encode(Needs())
        count, used = 0, set[Rule | GappingRule]()
        for found in Search(encoding.model, encoding.check, self.task.solvers, self.task.budget).each():
            for parse in found:
                count += 1
                used.update(parse.rules_used())
                yield parse
        self._listed = count, used

    def count(self) -> int | None:
        return super().count() if self._listed is None else self._listed[0]

    def rules_used(self) -> set[Rule | GappingRule] | None:
        return super().rules_used() if self._listed is None else self._listed[1]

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
