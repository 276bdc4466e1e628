"""Priority union and logical constraints, which look at a structure as it is and not as it may become."""

from __future__ import annotations

from collections.abc import Sequence

from csparse.grammar.descriptions.formulas import arguments, name_of
from csparse.grammar.descriptions.paths import follow
from csparse.terms import Features, Renaming, Struct, Term, Var, copy, deref, split_list


def passes(value: Term, test: Term) -> bool:
    name, parts = name_of(test), arguments(test)
    if name == "has":
        found = follow(value, split_list(parts[0])[0])
        return found is not None and (len(parts) == 1 or found == parts[1])
    if name == "not":
        return not passes(value, parts[0])
    if name == "iff":
        return passes(value, parts[0]) == passes(value, parts[1])
    results = [passes(value, part) for part in parts]
    return all(results) if name == "and" else any(results)


def override(before: Term, unions: Sequence[Term]) -> Term:
    """The structure after some priority unions. `before` is unchanged, and shares what they leave alone."""
    draft = _Draft(before)
    for union in unions:
        target, source = arguments(union)
        value = draft.follow(_names(source)) if type(source) is Struct else source
        if value is not None and type(value) is not Var:
            draft.put(_names(target), value)
    return draft.finish()


def _names(attributes: Term) -> list[str]:
    return [str(name) for name in split_list(attributes)[0]]


class _Draft:
    """A structure with new contents for some nodes. Every path to such a node sees them."""

    def __init__(self, root: Term) -> None:
        root = deref(root)
        assert type(root) is Features
        self.root = root
        self.changed: dict[Features, dict[str, Term]] = {}

    def items(self, node: Features) -> dict[str, Term]:
        return self.changed.get(node, node.items)

    def get(self, node: Term | None, name: str) -> Term | None:
        value = self.items(node).get(name) if type(node) is Features else None
        return None if value is None else deref(value)

    def follow(self, names: list[str]) -> Term | None:
        node: Term | None = self.root
        for name in names:
            node = self.get(node, name)
        return node

    def put(self, names: list[str], value: Term) -> None:
        node = self.root
        for name in names[:-1]:
            below = self.get(node, name)
            if type(below) is not Features:
                below = Features()
                self.changed[node] = {**self.items(node), name: below}
            node = below
        old = self.get(node, names[-1])
        if type(old) is Features and type(value) is Features:
            value = _merge(self.copy_of(old), self.copy_of(value), set())
        if old != value:
            self.changed[node] = {**self.items(node), names[-1]: value}

    def copy_of(self, node: Features) -> Term:
        renaming: Renaming = {}
        return copy(self.finish(node), renaming)

    def finish(self, top: Features | None = None) -> Term:
        """Rebuild the changed nodes, and those that lead to one."""
        top = top or self.root
        if not self.changed:
            return top
        mothers: dict[Features, list[Features]] = {top: []}
        todo = [top]
        while todo:
            node = todo.pop()
            for value in self.items(node).values():
                if type(value) is not str and type(value := deref(value)) is Features:
                    if value not in mothers:
                        todo.append(value)
                    mothers.setdefault(value, []).append(node)
        rebuilt: dict[Features, Features] = {}
        todo = [node for node in self.changed if node in mothers]
        while todo:
            node = todo.pop()
            if node not in rebuilt:
                rebuilt[node] = Features()
                todo += mothers[node]
        for old, new in rebuilt.items():
            for name, value in self.items(old).items():
                value = deref(value)
                new.items[name] = rebuilt.get(value, value) if type(value) is Features else value
        return rebuilt.get(top, top)


def _merge(target: Term, source: Term, seen: set[tuple[Features, Features]]) -> Term:
    """Write one fresh copy over another."""
    if type(source) is Var and type(target) is not Var:
        return target
    if type(target) is not Features or type(source) is not Features:
        return source
    if (target, source) not in seen:
        seen.add((target, source))
        for name, value in source.items.items():
            target.items[name] = _merge(target.items[name], value, seen) if name in target.items else value
    return target
