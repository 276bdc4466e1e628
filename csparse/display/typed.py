"""Typed feature structures as plain feature sets, which every format can show. The type is the feature `*type*`."""

from __future__ import annotations

from collections import Counter

from csparse.grammar.typed import TYPE, TypedGrammar
from csparse.terms import Features, Term
from csparse.terms.definitions import Path
from csparse.terms.typed import FIRST, REST, current, elements, follow, spelt_out, type_of

_LEVELS_WITHOUT_LABELS = 3


def unfolded(root: Features) -> Term:
    """All that is said beyond the types. A value that has only a type is that type's name."""
    made: dict[Features, Features] = {}

    def plain(term: Term) -> Term:
        node = current(term)
        if not node.items and node is not root:
            return type_of(node).name
        if node not in made:
            made[node] = Features({TYPE: type_of(node).name})
            made[node].items.update({name: plain(value) for name, value in node.items.items()})
        return made[node]

    return plain(root)


def folded(root: Features, grammar: TypedGrammar) -> Features:
    """Open along the paths that the grammar's labels look at, as those are what makes a category."""
    made: dict[Features, Features] = {}
    uses: Counter[Features] = Counter()
    closed: list[tuple[Features, str, Features]] = []

    def is_open(path: Path) -> bool:
        return path in grammar.label_paths if grammar.labels else len(path) < _LEVELS_WITHOUT_LABELS

    def opened(node: Features, path: Path) -> Features:
        shown = made[node] = Features({TYPE: type_of(node).name})
        for name, value in spelt_out(node).items.items():
            below = current(value)
            is_silent = not below.items and type_of(below) is grammar.hierarchy.widest[name]
            if name in grammar.deleted or is_silent:
                continue
            if below not in made and below.items and is_open((*path, name)) and not _is_list(below):
                opened(below, (*path, name))
            uses[below] += 1
            closed.append((shown, name, below))
        return shown

    top = opened(root, ())
    for holder, name, node in closed:
        if node not in made and uses[node] > 1:
            made[node] = Features({TYPE: _in_brief(node)})
        holder.items[name] = made.get(node) or _in_brief(node)
    return top


def _is_list(node: Features) -> bool:
    return follow(node, [FIRST]) is not None


def _in_brief(node: Features) -> str:
    if not _is_list(node):
        return type_of(node).name + (" …" if node.items else "")
    members = [type_of(each).name + (" …" if each.items else "") for each in elements(node)]
    tail = follow(node, [REST] * len(members))
    hierarchy = type_of(node).hierarchy
    if tail is not None and type_of(tail).below & hierarchy.introducer[FIRST].below:
        members.append("...")
    return f"< {', '.join(members)} >"
