"""The values in a parse, as plain Python data."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import Any

from csparse.display.escaping import one_line
from csparse.grammar.printing import Printing
from csparse.terms import CONS, NIL, Features, Struct, Term, deref, split_list
from csparse.terms.printing import explodes
from csparse.trees import Leaf, Parse

# Values with no more parts than this are spelt out without a test of their size.
_FEW_PARTS = 10_000


def visible_items(features: Term | None) -> list[tuple[str, Term]]:
    """The features that users see, by name. None for anything but a feature set."""
    found = None if features is None else deref(features)
    if not isinstance(found, Features):
        return []
    return [(name, deref(found.items[name])) for name in sorted(found.items) if not name.startswith("$")]


def as_shown(features: Term | None, dialect: Printing) -> Term | None:
    """A node's features for a matrix: folded, if they are typed."""
    found = None if features is None else deref(features)
    if dialect.typed is None or not isinstance(found, Features) or found.type is None:
        return found
    from csparse.display.typed import folded

    return folded(found, dialect.typed)


def split_heading(features: Features, dialect: Printing) -> tuple[Features, list[tuple[str, Term]]]:
    """What a notation spells around a matrix, like NLTK's `*type*` and `*slash*`, and the rows in it."""
    rows = [(name, value) for name, value in visible_items(features) if not name[:1] == name[-1:] == "*"]
    first = dialect.first_attributes
    rows.sort(key=lambda row: first.index(row[0]) if row[0] in first else len(first))
    inside = {name for name, _ in rows}
    return Features({name: value for name, value in features.items.items() if name not in inside}), rows


def plain_features(features: Term | None, dialect: Printing) -> dict[str, Any]:
    if dialect.typed and isinstance(features, Features) and features.type:
        from csparse.display.typed import unfolded

        features = unfolded(features)
    found = None if features is None else plain_value(features, dialect)
    return found if isinstance(found, dict) else {}


def plain_arguments(category: Term, dialect: Printing) -> tuple[Any, ...]:
    """A compound term is a tuple of its name and its arguments. What the term shares, the data share."""
    made: dict[int, Any] = {}

    def plain(term: Term) -> Any:
        term = deref(term)
        if not isinstance(term, Struct):
            return plain_value(term, dialect)
        if id(term) not in made:
            items = _proper_list(term)
            if items is None:
                made[id(term)] = (term.name, *[plain(argument) for argument in term.args])
            else:
                made[id(term)] = [plain(item) for item in items]
        return made[id(term)]

    category = deref(category)
    if not isinstance(category, Struct) or category.name == CONS:
        return ()
    return tuple(map(plain, category.args))


def plain_value(term: Term, dialect: Printing, *, refers: bool = False) -> Any:
    """Dictionaries, lists, numbers and text. A set that holds itself does so as `->(path)` from the top.

    If it `refers`, so does any shared part. That is chosen where repeating them would make the JSON explode.
    """
    top: dict[str, Any] = {}
    done: dict[Features, dict[str, Any]] = {}
    above: dict[Features, int] = {}
    first_paths: dict[int, str] = {}
    # A bound on the number of parts, if each use of a shared set were spelt out.
    parts, is_measured = 0, refers
    # Each entry fills one place. One without a container says that all below a feature set is filled.
    todo: list[tuple[Any, str | int, Term, int]] = [(top, "", term, 0)]
    path: list[str | int] = []
    while todo:
        container, key, value, depth = todo.pop()
        value = deref(value)
        path[depth:] = [key]
        if not is_measured:
            parts += parts if isinstance(value, Features) and container is not None and value in done else 1
            is_measured = parts > _FEW_PARTS
            if is_measured and explodes(term, repeats_sets=True):
                return plain_value(term, dialect, refers=True)
        if refers and container is not None and isinstance(value, Struct | Features):
            if id(value) in first_paths:
                container[key] = first_paths[id(value)]
                continue
            first_paths[id(value)] = _reference(path)
        if isinstance(value, Features):
            if container is None:
                del above[value]
            elif value in above:
                container[key] = _reference(path[: above[value] + 1])
            elif value in done:
                container[key] = done[value]
            else:
                above[value] = depth
                made = container[key] = done[value] = {}
                todo.append((None, key, value, depth))
                todo += [(made, name, item, depth + 1) for name, item in reversed(visible_items(value))]
        elif (items := _proper_list(value)) is not None:
            row = container[key] = [None] * len(items)
            todo += [(row, index, item, depth + 1) for index, item in enumerate(items)][::-1]
        else:
            container[key] = value if isinstance(value, str | int | Fraction) else dialect.show_value(value)
    return top[""]


def _reference(path: list[str | int]) -> str:
    return f"->({' '.join(map(str, path[1:]))})"


def _proper_list(term: Term) -> list[Term] | None:
    if term == NIL or (isinstance(term, Struct) and term.name == CONS):
        items, tail = split_list(term)
        if tail == NIL:
            return items
    return None


def without_features(parse: Parse) -> Parse:
    """A copy that has only the categories and their arguments."""
    copies: dict[int, Parse] = {}
    for node in reversed(list(parse.nodes())):
        children = tuple(copies.get(id(child), child) for child in node.children)
        copies[id(node)] = copy = replace(node, feature_term=None, children=children)
    return copy


def probability_of(parse: Parse) -> Fraction | None:
    """The parse's probability, without a walk over trees whose top rule and first word have none."""
    if any(getattr(rule, "probability", None) is not None for rule in parse.core_rules()):
        return parse.probability
    todo: list[Parse | Leaf] = [parse]
    while todo:
        node = todo.pop()
        if isinstance(node, Leaf):
            return parse.probability if node.arc is not None and node.arc.weight is not None else None
        todo += node.children[::-1]
    return None


def breaches(parse: Parse) -> list[str]:
    """For a relaxed parse: what is wrong with the sentence, and each requirement that is broken."""
    broken = [f"* {node.name} breaks: {each}" for node in parse.nodes() for each in node.broken]
    return [one_line(line) for line in (*parse.faults, *broken)]
