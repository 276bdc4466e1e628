"""The choices between parses, counted on the forest so that the parses need not be listed.

The parses that use an edge number outside(node) times the product of inside(daughter) over its daughters.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from math import prod

from csparse.engine.forests import Forest
from csparse.grammar.core import Rule
from csparse.grammar.dialect import Dialect
from csparse.ground.labels import Instance
from csparse.queries.choices import (
    BUILT,
    WHICH_RULE,
    Choice,
    Option,
    Shape,
    Spans,
    Subject,
    describe_options,
    make_choice,
    rule_text,
)
from encoders.problem.forest import Edge, Node, Token

# A long rule or a repetition can divide its words in exponentially many ways, and nobody would choose there.
_MOST_OPTIONS = 500


class _TooManyOptions(Exception):
    pass


def forest_choices(forest: Forest, tokens: Sequence[str], limit: int = 10) -> list[Choice]:
    """Up to `limit` choices of structure or rule, those that concern the most parses first.

    There are none where the parses differ only in values or in empty categories, or where the trees shown are
    not those of the forest, as in a TAG or where the solver orders daughters. `choices.find_choices` covers these
    from a list of parses.
    """
    dialect = forest.task.grammar.dialect
    if forest.residue or type(dialect).present is not Dialect.present:
        return []
    counts = forest.counts
    uses = _uses(forest)
    concerned = {
        subject: sum(outside * prod(counts[daughter] for daughter in below) for _, below, outside in edges)
        for subject, edges in uses.items()
    }
    shapes = _Shapes(counts)
    choices: list[Choice] = []
    for subject in sorted(uses, key=lambda each: (-concerned[each], -each.width, each.name, each.spans)):
        if len(choices) >= limit:
            break
        forest.task.budget.check()
        ways: dict[Shape, Counter[str]] = {}
        try:
            for rule, daughters, outside in uses[subject]:
                for shape, inside in shapes.of_sequence(daughters).items():
                    ways.setdefault(shape, Counter())[rule_text(dialect, rule)] += outside * inside
        except _TooManyOptions:
            continue
        rules = {rule for rule, _, _ in uses[subject]}
        names = {rule_text(dialect, rule): f"rule {rule.name or rule.number}" for rule in rules}
        choices += _choices(tokens, subject, ways, names)
    return choices[:limit]


def _choices(
    tokens: Sequence[str], subject: Subject, ways: dict[Shape, Counter[str]], names: dict[str, str]
) -> Iterator[Choice]:
    """`names` holds what a condition calls the rule that has each text."""
    whole = (subject.name, subject.spans)
    if len(ways) > 1:
        texts = describe_options(tokens, list(ways))
        options = []
        for text, (shape, rules) in zip(texts, ways.items(), strict=True):
            only_rule = [(names[rule], subject.spans) for rule in rules if len(rules) == 1]
            options.append(Option(text, rules.total(), marks=_marks([*shape, whole, *only_rule])))
        yield make_choice(tokens, BUILT, subject, options)
    for shape, rules in ways.items():
        if len(rules) > 1:
            options = [
                Option(text, count, marks=_marks([*shape, (names[text], subject.spans)]))
                for text, count in rules.items()
            ]
            yield make_choice(tokens, WHICH_RULE, subject, options)


def _marks(parts: Iterable[tuple[str | None, Spans]]) -> tuple[str, ...]:
    return tuple("{} over {}-{}".format(name, *spans[0]) for name, spans in parts if name and len(spans) == 1)


def _shown_rule(edge: Edge) -> Rule | None:
    how = edge[0]
    return how.rule if isinstance(how, Instance) and not how.rule.hidden else None


def _uses(forest: Forest) -> dict[Subject, list[tuple[Rule, tuple[Node, ...], int]]]:
    """The edges that build each category over some words, each with its outside count.

    A category may stand above another of its name over the same words. Only the highest counts, so that no
    parse counts twice; for this the outside counts are kept apart by the names above over the same words.
    """
    counts = forest.counts
    nothing: frozenset[str] = frozenset()
    outsides: dict[Node, Counter[frozenset[str]]] = {node: Counter() for node in counts}
    for _, (top,) in forest.root.edges:
        outsides[top][nothing] += 1
    uses: dict[Subject, list[tuple[Rule, tuple[Node, ...], int]]] = {}
    for node in reversed(counts):
        forest.task.budget.check()
        above = outsides.pop(node)
        total = above.total()
        for edge in node.edges if total else ():
            rule = _shown_rule(edge)
            own = nothing if rule is None else frozenset([rule.head.name])
            highest = sum(outside for names, outside in above.items() if not own & names)
            if rule is not None and highest and (subject := Subject(rule.head.name, node.spans)).width:
                uses.setdefault(subject, []).append((rule, edge[1], highest))
            for index, daughter in enumerate(edge[1]):
                sisters = prod(counts[other] for rank, other in enumerate(edge[1]) if rank != index)
                if daughter.spans != node.spans:
                    outsides[daughter][nothing] += total * sisters
                    continue
                for names, outside in above.items():
                    outsides[daughter][names | own] += outside * sisters
    return uses


class _Shapes:
    """What nodes add to the daughters of their mother in a tree, each with its number of subtrees."""

    def __init__(self, counts: dict[Node, int]) -> None:
        self._counts = counts
        self._known: dict[Node, Counter[Shape]] = {}

    def of_sequence(self, nodes: Sequence[Node]) -> Counter[Shape]:
        found: Counter[Shape] = Counter({(): 1})
        for node in nodes:
            before, found, added = found, Counter(), self._of_node(node)
            if len(before) * len(added) > _MOST_OPTIONS:
                raise _TooManyOptions
            for left, left_count in before.items():
                for right, right_count in added.items():
                    found[left + right] += left_count * right_count
        return found

    def _of_node(self, node: Node) -> Counter[Shape]:
        if isinstance(node.label, Token):
            return Counter({() if node.label.position is None else ((None, node.spans),): 1})
        found = self._known.get(node)
        if found is None:
            found = Counter()
            for edge in node.edges:
                if rule := _shown_rule(edge):
                    found[((rule.head.name, node.spans),)] += prod(self._counts[each] for each in edge[1])
                else:
                    found.update(self.of_sequence(edge[1]))
            self._known[node] = found
        return found
