"""Priority union and logical constraints, which look at a structure as it is and not as it may become."""

from __future__ import annotations

from collections.abc import Sequence

from csparse.grammar.descriptions.defaults import MARKED, mark, marks_of, seen
from csparse.grammar.descriptions.formulas import arguments, name_of
from csparse.grammar.descriptions.paths import follow
from csparse.terms import Features, Renaming, Struct, Term, Var, copy, deref, split_list


def passes(value: Term, test: Term, indexed: dict[Term, Term]) -> bool:
    """`indexed` holds the atoms that the indexed variables have met so far."""
    name, parts = name_of(test), arguments(test)
    if name in ("has", "like"):
        found = _seen_at(value, _names(parts[0]))
        if name == "like":
            return isinstance(found, str) and indexed.setdefault(parts[1], found) == found
        return found is not None and (len(parts) == 1 or found == parts[1])
    results = (passes(value, part, indexed) for part in parts)
    if name == "not":
        return not next(results)
    if name == "iff":
        return next(results) == next(results)
    return all(results) if name == "and" else any(results)


def _seen_at(value: Term, names: list[str]) -> Term | None:
    if not names:
        return value
    holder = follow(value, names[:-1])
    return seen(holder.items, names[-1]) if type(holder) is Features and names[-1] in holder.items else None


def override(before: Term, unions: Sequence[Term]) -> Term:
    """The structure after some priority unions. `before` is unchanged, and shares what they leave alone."""
    draft = _Draft(before)
    for union in unions:
        target, source = arguments(union)
        value = draft.follow(_names(source)) if type(source) is Struct else source
        if value is not None and type(value) is not Var:
            draft.put(_names(target), value)
        elif value is not None and (default := draft.default_at(_names(source))) is not None:
            draft.put(_names(target), value, default)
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

    def default_at(self, names: list[str]) -> str | None:
        holder = self.follow(names[:-1])
        assert type(holder) is Features
        value = seen(self.items(holder), names[-1])
        return value if isinstance(value, str) else None

    def put(self, names: list[str], value: Term, default: str | None = None) -> None:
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
            self.changed[node] = items = {**self.items(node), names[-1]: value}
            if default is not None:
                _set_default(items, names[-1], default)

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


def _set_default(items: dict[str, Term], attribute: str, atom: str) -> None:
    for name in marks_of(items, attribute):
        del items[name]
    items[mark(attribute, atom)] = MARKED


def _merge(target: Term, source: Term, merged: set[tuple[Features, Features]]) -> Term:
    """Write one fresh copy over another. A default wins as an atom does, and stays a default."""
    if type(source) is Var and type(target) is not Var:
        return target
    if type(target) is not Features or type(source) is not Features:
        return source
    if (target, source) not in merged:
        merged.add((target, source))
        for name, value in source.items.items():
            if type(value) is Var and isinstance(default := seen(source.items, name), str):
                target.items[name] = value
                _set_default(target.items, name, default)
            elif name in target.items:
                target.items[name] = _merge(target.items[name], value, merged)
            else:
                target.items[name] = value
    return target
