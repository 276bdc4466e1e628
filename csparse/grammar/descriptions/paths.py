"""Following designators through feature structures."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from fractions import Fraction

from csparse.errors import GrammarError
from csparse.grammar.descriptions.formulas import EMBEDDED, Site, path
from csparse.terms import Features, Struct, Term, Trail, Var, deref, unify
from csparse.terms.printing import show_number

Attributes = tuple[str, ...]


def attribute_name(value: Term) -> str | None:
    if isinstance(value, int | Fraction):
        return show_number(value)
    return value if isinstance(value, str) else None


def narrow(designator: Term) -> Term:
    """The designator from as deep as the structure already reaches. The same object if that is no deeper.

    A goal that waits should mention little, since it travels up the tree while any of that can change.
    """
    if type(designator) is not Struct:
        return designator
    steps = [step if type(step) is str else _narrow_step(step) for step in designator.args[1:]]
    node, taken = deref(designator.args[0]), 0
    for step in steps:
        if type(node) is not Features or type(step) is not str or step not in node.items:
            break
        node = deref(node.items[step])
        taken += 1
    if not taken and all(new is old for new, old in zip(steps, designator.args[1:], strict=True)):
        return designator
    return path(node, steps[taken:])


def _narrow_step(step: Term) -> Term:
    assert type(step) is Struct
    inner = narrow(step.args[0])
    name = attribute_name(deref(inner))
    if name is not None:
        return name
    return step if inner is step.args[0] else Struct(EMBEDDED, (inner, step.args[1]))


def open_step(*narrowed: Term) -> Struct | None:
    """The first embedded path that has no atom yet."""
    for designator in narrowed:
        if type(designator) is Struct:
            for step in designator.args[1:]:
                if type(step) is Struct:
                    return open_step(step.args[0]) or step
    return None


def no_atom(step: Struct) -> GrammarError:
    value, site = map(deref, step.args)
    assert isinstance(site, Site)
    found = "a feature structure" if type(value) is Features else "no value"
    return GrammarError(f"the embedded path {site} must give an atom, but it has {found}", site.location)


def follow(node: Term, attributes: Sequence[Term]) -> Term | None:
    """The value at the end of a path, or None if the path is not there."""
    node = deref(node)
    for name in attributes:
        if type(node) is not Features or name not in node.items:
            return None
        node = deref(node.items[name])  # type: ignore[index]
    return node


def build(designator: Term, trail: Trail) -> Term | None:
    """The value of a designator without open steps, made if it is missing. None if an atom is in the way."""
    designator = narrow(designator)
    if type(designator) is not Struct:
        return designator
    end = Var()
    value: Term = end
    for name in designator.args[:0:-1]:
        value = Features({str(name): value})
    return end if unify(designator.args[0], value, trail) else None


def equate(left: Term, right: Term, trail: Trail) -> bool:
    """Unify two designators without open steps. After a failure the caller must still undo."""
    first = build(left, trail)
    second = None if first is None else build(right, trail)
    return first is not None and second is not None and unify(first, second, trail)


def identical(left: Term, right: Term) -> bool:
    """Whether two narrowed designators are one atom or node, and so will stay."""
    left, right = deref(left), deref(right)
    if type(left) is not Struct or type(right) is not Struct:
        return left == right
    node = deref(left.args[0])
    is_one_slot = len(left.args) == 2 and left.args[1:] == right.args[1:]
    return is_one_slot and type(node) is Features and node is deref(right.args[0])


def facts(root: Term) -> Iterator[tuple[Attributes, Term | Attributes]]:
    """Equations that describe a structure: a path with its atom, or with an earlier path to the same node."""
    first: dict[Var | Features, Attributes] = {}
    todo: deque[tuple[Attributes, Term]] = deque([((), root)])
    while todo:
        attributes, value = todo.popleft()
        value = deref(value)
        if not isinstance(value, Var | Features):
            yield attributes, value
        elif value in first:
            yield attributes, first[value]
        else:
            first[value] = attributes
            if isinstance(value, Features):
                todo.extend(((*attributes, name), value.items[name]) for name in sorted(value.items))
