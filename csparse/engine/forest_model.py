"""The model of a forest whose values are propagated: its spans, and any orders that are left."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress

from csparse.engine.decoding.trees import TreeDecoder
from csparse.engine.narrowing import Viewer
from csparse.engine.problem import Encoding, Matches, Needs, Use
from csparse.engine.task import Task
from csparse.errors import UsageError
from csparse.grammar.dialect import Dialect
from csparse.ground.labels import Choice, Instance, Value
from csparse.trees import Parse
from encoders.families.order import Tile, encode_order
from encoders.families.spans import Describe, Place, encode_spans
from encoders.model import Model, Solution
from encoders.objectives import Levels
from encoders.problem.forest import Edge, Node, Residue, Token
from encoders.search import Nogood


def encode_forest(
    task: Task, root: Node, counts: Mapping[Node, int], residue: Collection[type[Residue]], needs: Needs
) -> Encoding:
    model, dialect = Model(determined=True, antichain=True), task.grammar.dialect
    forced = None if any(needs) or Tile in residue else counts
    places = encode_spans(model, root, meaning_in(root, dialect), task.budget, forced)
    encode_order(model, places)
    decoder = TreeDecoder(task)

    def check(solution: Solution) -> Iterable[Parse] | Nogood:
        return decoder.finish(decoder.read(places[0], solution.true)) or Nogood()

    encoding = Encoding(model, check, is_exact=Tile not in residue)
    if needs.words:
        encoding.words = word_literals(model, places, task.lattice.length)
    if needs.uses:
        ways = [(literal, how) for literal, _, (how, _) in edges_of(places[1:])]
        plain = [(literal, how) for literal, how in ways if isinstance(how, Instance) and how.residue is None]
        encoding.uses = [Use(literal, rule) for literal, how in plain for rule in how.rules]
    viewer = Viewer(root, dialect)
    for condition in needs.conditions:
        if Choice not in residue or not condition.reads_values:
            fitting = [
                own for own, place, edge in edges_of(places) if viewer.fits(condition, place.node, edge)
            ]
            encoding.matches[condition] = Matches(fitting, fitting)
    for preference in needs.values if Choice not in residue else ():
        # A value that is no number is an error only if some parse has it, which decoding finds out.
        with suppress(UsageError):
            levels = [(literal, viewer.value(preference, edge)) for literal, _, edge in edges_of(places[:1])]
            encoding.values[preference] = Levels(model, levels)
    return encoding


def edges_of(places: Sequence[Place]) -> Iterator[tuple[int, Place, Edge]]:
    """Each edge with its literal."""
    for place in places:
        for literal, edge in zip(place.literals, place.node.edges, strict=True):
            yield literal, place, edge


def word_literals(model: Model, places: Sequence[Place], length: int) -> list[dict[str, int]]:
    """At each position, the literal that puts each word there."""
    found: list[dict[str, list[int]]] = [{} for _ in range(length)]
    for place in places:
        token = place.node.label
        if isinstance(token, Token) and token.position is not None:
            found[token.position].setdefault(token.word, []).append(place.literal)
    return [
        {word: model.any_of(literals, f"word {position} is {word!r}") for word, literals in slot.items()}
        for position, slot in enumerate(found)
    ]


def meaning_in(root: Node, dialect: Dialect) -> Describe:
    """What the variables of a forest's model stand for."""

    def placed(node: Node) -> str:
        label, name = node.label, "the first daughters of a rule"
        if isinstance(label, Value):
            name = dialect.show_category(label.term, label.features)
        elif isinstance(label, Token):
            name = repr(label.word)
        return f"{name} over {', '.join(f'{start}-{end}' for start, end in node.spans)}"

    def meaning(node: Node, edge: Edge | None) -> str:
        subject = "the whole input" if node is root else placed(node)
        if edge is None:
            return f"{subject} is in the parse"
        how, daughters = edge
        if isinstance(how, Instance) and node is not root:
            return f"{subject} is built by {dialect.show_rule(how.rule)}"
        return f"{subject}: {' then '.join(map(placed, daughters)) or 'nothing'}"

    return meaning
