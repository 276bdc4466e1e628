"""Random QPATR grammars, and their parses by brute force. Nothing here uses csparse.

A formula is ("=", D, D), ("==", D, D), ("and", ...), ("or", ...) or ("not", F). A designator is an atom, or a
tuple of a node and its steps. A step is an attribute or a designator.
"""

from itertools import count, product

CATEGORIES = "spq"
WORDS = "uv"


def random_grammar(rng):
    """Rules as (categories, word, formula). `any` is a dummy macro, and `big` is a kind of p."""

    def path(size):
        steps = [rng.choice("ab") for _ in range(rng.choice((1, 1, 1, 2)))]
        if rng.random() < 0.1:
            steps[0] = (rng.randrange(size), "key")
        return (rng.randrange(size), *steps)

    def formula(size, depth):
        kind = rng.choice(
            ["=", "=", "=", "link", "link", "=="] + ["or", "or", "or", "not", "and"] * (depth > 0)
        )
        if kind == "link":
            return (rng.choice(["=", "=", "=", "=="]), path(size), path(size))
        if kind in ("=", "=="):
            return (kind, path(size), rng.choice("xy"))
        return (kind, *[formula(size, depth - 1) for _ in range(1 if kind == "not" else 2)])

    shapes = [(["s", "p", "q"], None), (["s", rng.choice(["p", "q", "big"])], None)]
    for _ in range(2):
        daughters = [rng.choice(["p", "q", "p", "q", "big", "any"]) for _ in range(2)]
        shapes.append(([rng.choice(CATEGORIES), *daughters], None))
    shapes += [([name], word) for word in WORDS for name in rng.sample(["p", "q", "big"], 2)]
    rules = []
    for number, (names, word) in enumerate(shapes):
        keys = [("=", (0, "key"), key) for key in "ab"]
        parts = [("=", (0, "rule"), f"r{number}"), ("or", *keys) if rng.random() < 0.15 else rng.choice(keys)]
        parts += [formula(len(names), 2) for _ in range(rng.randint(1, 2))]
        rules.append((names, word, ("and", *parts)))
    return rules


def write(rules):
    def designator(term):
        if isinstance(term, str):
            return term
        return "/".join(
            [f"F{term[0]}", *(s if isinstance(s, str) else f"({designator(s)})" for s in term[1:])]
        )

    def formula(term):
        kind, *parts = term
        if kind in ("=", "=="):
            return f"{designator(parts[0])} *{kind} {designator(parts[1])}"
        inner = (" ; " if kind == "or" else ", ").join(map(formula, parts))
        return f"(not ({inner}))" if kind == "not" else f"({inner})"

    lines = [f"{name}(F) :- F/cat *= {name}." for name in CATEGORIES]
    lines += ["any(_).", "big(F) :- p(F), F/size *= big."]
    for number, (names, word, description) in enumerate(rules):
        mother, *daughters = (f"{name}(F{index})" for index, name in enumerate(names))
        skeleton = f"{word} lex {mother}" if word else f"{number} # {mother} ---> {', '.join(daughters)}"
        lines.append(f"{skeleton} :: {formula(description)}.")
    return "\n".join(lines)


def _macro(name, node):
    if name == "big":
        return [("=", (node, "cat"), "p"), ("=", (node, "size"), "big")]
    return [] if name == "any" else [("=", (node, "cat"), name)]


def _trees(rules, wanted, words):
    for rule in rules:
        names, word, _ = rule
        if wanted != "any" and wanted.replace("big", "p") != names[0].replace("big", "p"):
            continue
        if word:
            yield from [(rule, ())] * (words == [word])
        elif len(names) == 2:
            yield from ((rule, (tree,)) for tree in _trees(rules, names[1], words))
        else:
            for cut in range(1, len(words)):
                for pair in product(
                    _trees(rules, names[1], words[:cut]), _trees(rules, names[2], words[cut:])
                ):
                    yield rule, pair


def _conditions(tree, ids):
    """The tree's nodes, mothers first, and all that its rules say of them."""
    (names, _, description), children = tree
    own = next(ids)
    below = [_conditions(child, ids) for child in children]
    members = [own, *(nodes[0] for nodes, _ in below)]

    def rename(term):
        if isinstance(term, str):
            return term
        return (members[term[0]] if isinstance(term[0], int) else term[0], *map(rename, term[1:]))

    said = [rename(description), *(e for pair in zip(names, members, strict=True) for e in _macro(*pair))]
    return [own, *(n for nodes, _ in below for n in nodes)], said + [f for _, more in below for f in more]


def _branches(formula):
    kind, *parts = formula
    if kind == "or":
        return [branch for part in parts for branch in _branches(part)]
    if kind == "and":
        return [[f for branch in chosen for f in branch] for chosen in product(*map(_branches, parts))]
    return [[formula]]


class Clash(Exception):
    pass


class Node:
    def __init__(self):
        self.items, self.merged = {}, None


def _find(node):
    while isinstance(node, Node) and node.merged is not None:
        node = node.merged
    return node


def _get(top, designator):
    if isinstance(designator, str):
        return designator
    node = top
    for step in designator:
        name = _get(top, step) if isinstance(step, tuple) else step
        if isinstance(node, str):
            raise Clash
        node = _find(node.items.setdefault(name, Node()))
    return node


def _merge(left, right):
    left, right = _find(left), _find(right)
    if left == right:
        return
    if isinstance(left, str):
        left, right = right, left
    if isinstance(left, str) or (isinstance(right, str) and left.items):
        raise Clash
    left.merged = right
    for name, value in left.items.items():
        _merge(_find(right).items.setdefault(name, value), value)


def _build(equations):
    top = Node()
    for _, left, right in sorted(equations, key=lambda equation: equation[1][-1] != "key"):
        _merge(_get(top, left), _get(top, right))
    return top


def _solutions(known, formula):
    for branch in _branches(formula):
        equations = known + [part for part in branch if part[0] == "="]
        try:
            top = _build(equations)
        except Clash:
            continue
        if all(_passes(equations, part) for part in branch if part[0] != "="):
            yield top


def _passes(equations, test):
    if test[0] == "not":
        return next(_solutions(equations, test[1]), None) is None
    top = _build(equations)
    try:
        first, second = _get(top, test[1]), _get(top, test[2])
    except Clash:
        return False
    return first == second and _is_near(_build(equations), test[1])


def _is_near(top, designator):
    """A path is identical to itself only if it leads to a place in a structure that exists."""
    try:
        return bool(_get(top, designator[:-1]).items)
    except Clash:
        return False


def canonical(roots, items_of):
    """The atoms and the sharing in some structures. `items_of` gives a node's attributes, or None for an atom."""
    first, found = {}, []
    todo = [((index,), root) for index, root in enumerate(roots)]
    for path, node in todo:
        items = items_of(node)
        if items is None:
            found.append((path, node))
        elif id(node) in first:
            found.append((path, first[id(node)]))
        else:
            first[id(node)] = path
            todo += [((*path, name), items[name]) for name in sorted(items)]
    return repr(found)


def parses(rules, words):
    def items_of(node):
        return None if isinstance(node, str) else {name: _find(value) for name, value in node.items.items()}

    found = set()
    for tree in _trees(rules, "s", words):
        nodes, said = _conditions(tree, count())
        for top in _solutions([], ("and", *said)):
            found.add(canonical([_get(top, (node,)) for node in nodes], items_of))
    return sorted(found)
