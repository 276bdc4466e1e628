"""Near misses: trees that would be parses but for a feature, with the place at which each breaks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Set

from csparse.engine.task import Task
from csparse.engine.typed import filled_chart, forest_of, roots_of, typed_of
from csparse.engine.typed.replay import Tree
from csparse.grammar.typed.quickcheck import Signature
from csparse.grammar.typed.signs import Combiner
from csparse.ground.labels import Instance
from csparse.ground.typed.chart import Chart
from csparse.terms.typed import FIRST, LAST, LIST, REST
from encoders.problem.forest import Node, Token, fold

_MOST_AT_ONCE = 3
_PARTS_OF_LISTS = (FIRST, REST, LIST, LAST)


def suspects(task: Task, chart: Chart) -> list[frozenset[str]]:
    """Small sets of features that alone kept some rule or root from applying. The likeliest come first."""
    grammar, found = typed_of(task), Counter[frozenset[str]]()
    for bits in set(_clashes(task, chart)):
        paths = [
            [step for step in path if step not in _PARTS_OF_LISTS]
            for path in chart.combiner.check.paths(bits)
        ]
        names = frozenset(path[-1] for path in paths if path)
        if paths and all(paths) and len(names) <= _MOST_AT_ONCE:
            found[names] += 1
    return sorted(found, key=lambda names: (len(names & grammar.label_features), len(names), sorted(names)))


def _clashes(task: Task, chart: Chart) -> Iterator[int]:
    combiner, grammar = chart.combiner, typed_of(task)
    roots = [combiner.sign_of(root).signature for root in grammar.roots_for(task.grammar.start)]
    for span, cell in chart.cells.items():
        task.budget.check()
        wanted: list[Signature | None] = [schema.signatures[0] for schema in combiner.start.open]
        wanted += roots if span == (0, task.lattice.length) else []
        for (_, end), rows in chart.rows.items():
            if end == span[0]:
                wanted += [combiner.wanted(row, schema) for row, _ in rows for schema in row.open]
        for item in cell.values():
            steps = (
                []
                if item.stage is None
                else [combiner.schema(r).signatures[0] for r in grammar.lexical_rules]
            )
            for each in filter(None, [*steps, *(wanted if item.is_finished else ())]):
                yield each.clashes(item.sign.signature)


def smallest_trees(task: Task, hidden: Set[str]) -> list[Tree]:
    """With these features hidden, the smallest tree for each sign that is a root."""
    root = forest_of(task, filled_chart(task, Combiner(typed_of(task), hidden, roots_of(task)))).root

    def smallest(node: Node, below: Mapping[Node, tuple[int, Tree | Token]]) -> tuple[int, Tree | Token]:
        if isinstance(node.label, Token):
            return 0, node.label
        how, daughters = min(node.edges, key=lambda edge: sum(below[each][0] for each in edge[1]))
        assert isinstance(how, Instance)
        size = 1 + sum(below[each][0] for each in daughters)
        return size, Tree(how.rule, node.spans[0], tuple(below[each][1] for each in daughters))

    best = fold(root, smallest, task.budget) if root.edges else {}
    tops = sorted((best[top] for _, (top,) in root.edges), key=lambda each: each[0])
    return [tree for _, tree in tops if isinstance(tree, Tree)]
