"""Random tree-adjoining grammars, and every derivation of one by cutting and joining trees.

A label is a category and a value: a set of atoms, or the name of a variable. Nothing here uses csparse.
"""

import itertools
from collections import Counter
from typing import NamedTuple

ATOMS = "xyz"


class Node(NamedTuple):
    mark: str
    category: str
    top: object
    bottom: object
    children: tuple = ()


def random_grammar(rng, disjunctions):
    """Trees by name. Only `i0`, which has no substitution site, may lack a word, so none cycles."""

    def value():
        if rng.random() < 0.75:
            return rng.choice("ABCDE")
        return frozenset(rng.sample(ATOMS, 2) if disjunctions and rng.random() < 0.6 else rng.choice("xxy"))

    def node(mark, category, children=()):
        return Node(mark, category, value(), value(), tuple(children))

    def tree(category, leaves, depth):
        rng.shuffle(leaves)
        while depth and rng.random() < 0.5:
            start = rng.randint(0, len(leaves))
            end = rng.randint(start, len(leaves))
            leaves[start:end] = [tree(rng.choice("sst"), leaves[start:end], depth - 1)]
            depth -= 1
        return node(rng.choice([""] * 8 + ["na"] * 5 + ["oa"]), category, leaves)

    def leaves():
        sites = [node("subst", rng.choice("st")) for _ in range(rng.choice([0, 0, 0, 1]))]
        return [*rng.choices("ab", k=rng.choice([1, 1, 2])), *sites]

    trees = {"i0": tree("s", rng.choices("ab", k=rng.randint(0, 1)), 1)}
    for number in range(1, rng.randint(2, 3)):
        trees[f"i{number}"] = tree(rng.choice("st"), leaves(), 2)
    for number in range(rng.randint(1, 3)):
        category = rng.choice("sst")
        trees[f"b{number}"] = tree(category, [node("foot", category), *leaves()], 2)
    return trees


def as_tag(trees, feature_sets):
    def label(category, value):
        text = value if isinstance(value, str) else min(value)
        return f"{category}::{{f = {text}}}" if feature_sets else f"{category}({text})"

    def write(node):
        if isinstance(node, str):
            return f"[{node}]"
        text = f"{node.mark}({label(node.category, node.top)}/{label(node.category, node.bottom)})"
        return f"{text} - [{', '.join(map(write, node.children))}]" if node.children else text

    kinds = {"i": "initial", "b": "auxiliary"}
    return "\n".join(f"{kinds[name[0]]} {name}: {write(root)}." for name, root in trees.items())


def without_obligations(trees):
    def change(node):
        if isinstance(node, str):
            return node
        return node._replace(mark=node.mark.replace("oa", ""), children=tuple(map(change, node.children)))

    return {name: change(root) for name, root in trees.items()}


def as_xml(trees):
    def side(name, value):
        if isinstance(value, str):
            text = f'<sym varname="@{value}"/>'
        else:
            text = "<vAlt>" + "".join(f'<sym value="{atom}"/>' for atom in sorted(value)) + "</vAlt>"
        return f'<f name="{name}"><fs><f name="f">{text}</f></fs></f>'

    def write(node):
        if isinstance(node, str):
            return f'<node type="lex"><narg><fs><f name="cat"><sym value="{node}"/></f></fs></narg></node>'
        kind = {"": "std", "na": "nadj"}.get(node.mark, node.mark)
        features = f'<f name="cat"><sym value="{node.category}"/></f>{side("top", node.top)}'
        label = f"<narg><fs>{features}{side('bot', node.bottom)}</fs></narg>"
        return f'<node type="{kind}">{label}{"".join(map(write, node.children))}</node>'

    entries = [f'<entry name="{name}"><tree>{write(root)}</tree></entry>' for name, root in trees.items()]
    return "<grammar>\n" + "\n".join(entries) + "\n</grammar>"


class Built(NamedTuple):
    tree: object
    """A word, FOOT, or (category, value, children)."""
    attached: tuple
    equations: tuple
    length: int


FOOT = object()


def derivations(trees, longest):
    """For each sentence, a Counter of its (derivation tree, derived tree) pairs."""
    copies = itertools.count()

    def uses(kind, category, room):
        """A tree's name, its root's top, its foot's value, and what is built from it."""
        for name, root in trees.items():
            own = _length(root)
            if name[0] == kind and root.category == category and own <= room:
                copy = _renamed(root, next(copies))
                foot = next((node.top for node in _nodes(copy) if node.mark == "foot"), None)
                for built in expand(copy, "", room - own):
                    yield name, copy.top, foot, built._replace(length=built.length + own)

    def expand(node, address, room):
        """`room` and the lengths count only the words of attached trees."""
        if isinstance(node, str):
            yield Built(node, (), (), 0)
            return
        here, closed = address[1:] or "0", ((node.top, node.bottom),)
        if node.mark == "foot":
            yield Built(FOOT, (), closed, 0)
        elif node.mark == "subst":
            for name, top, _, used in uses("i", node.category, room):
                equations = (*closed, (node.top, top), *used.equations)
                yield Built(used.tree, ((f"{name}@{here}", used.attached),), equations, used.length)
        else:
            for below in sequence(node.children, address, room):
                below = below._replace(tree=(node.category, node.bottom, below.tree))
                if node.mark != "oa":
                    yield below._replace(equations=below.equations + closed)
                if node.mark != "na":
                    for name, top, foot, used in uses("b", node.category, room - below.length):
                        yield Built(
                            _hang(used.tree, below.tree),
                            ((f"{name}@{here}", used.attached), *below.attached),
                            ((node.top, top), (node.bottom, foot), *used.equations, *below.equations),
                            used.length + below.length,
                        )

    def sequence(children, address, room):
        if not children:
            yield Built((), (), (), 0)
            return
        for rest in sequence(children[:-1], address, room):
            for last in expand(children[-1], f"{address}.{len(children)}", room - rest.length):
                yield Built(
                    (*rest.tree, last.tree), *(a + b for a, b in zip(rest[1:], last[1:], strict=True))
                )

    found = {}
    for name, _, _, built in uses("i", "s", longest):
        values = _solve(built.equations)
        if values is not None:
            sentence = tuple(_words(built.tree))
            found.setdefault(sentence, Counter())[(name, built.attached), _valued(built.tree, values)] += 1
    return found


def _nodes(node):
    if not isinstance(node, str):
        yield node
        for child in node.children:
            yield from _nodes(child)


def _length(root):
    return sum(isinstance(child, str) for node in _nodes(root) for child in node.children)


def _renamed(node, copy, path=()):
    """Each value becomes (identity, atoms it may be). None is any atom."""
    if isinstance(node, str):
        return node
    top, bottom = (
        ((copy, value), None) if isinstance(value, str) else ((copy, path, side), value)
        for side, value in enumerate((node.top, node.bottom))
    )
    children = tuple(_renamed(child, copy, (*path, i)) for i, child in enumerate(node.children))
    return node._replace(top=top, bottom=bottom, children=children)


def _hang(tree, below):
    if tree is FOOT:
        return below
    return tree if isinstance(tree, str) else (*tree[:2], tuple(_hang(child, below) for child in tree[2]))


def _words(tree):
    return [tree] if isinstance(tree, str) else [word for child in tree[2] for word in _words(child)]


def _solve(equations):
    classes = {}
    for left, right in equations:
        joined = classes.get(left, {left}) | classes.get(right, {right})
        classes.update(dict.fromkeys(joined, joined))
    values = {}
    for value, members in classes.items():
        sets = [atoms for _, atoms in members if atoms is not None]
        values[value] = "|".join(sorted(frozenset.intersection(*sets))) if sets else None
    return None if "" in values.values() else values


def _valued(tree, values):
    if isinstance(tree, str):
        return tree
    return tree[0], values[tree[1]], tuple(_valued(child, values) for child in tree[2])
