"""Tree-adjoining grammars in Prolog syntax: `initial Name: Tree.` and `auxiliary Name: Tree.`"""

from __future__ import annotations

from csparse.errors import GrammarError, Location, Source
from csparse.grammar.core import Category, CoreGrammar, Notice
from csparse.notations.options import ReadOptions
from csparse.notations.prolog_dialect import FEATURE_OPERATOR, PrologDialect
from csparse.notations.prolog_directives import obey
from csparse.notations.tag.adjoining import AdjoiningDialect, core_grammar
from csparse.notations.tag.elementary import ElementaryTree, Kind, TreeGrammar, TreeNode
from csparse.notations.tag.syntax import TreeReader
from csparse.prolog import Operators, read_terms
from csparse.prolog.features import is_compound
from csparse.terms import Features, most_general


class TagDialect(AdjoiningDialect, PrologDialect):
    pass


def read(source: Source, options: ReadOptions) -> CoreGrammar:
    operators = _operators()
    dialect = TagDialect(operators, options.chars, options.codes)
    trees: dict[str, ElementaryTree] = {}
    start: tuple[Category, Location] | None = None
    notices: list[Notice] = []
    bare: list[tuple[ElementaryTree, TreeNode]] = []
    for clause in read_terms(source, operators, options.max_nesting):
        options.budget.check()
        term = clause.term
        if is_compound(term, ":-", 1) and not obey(term.args[0], dialect, clause.location):
            term = term.args[0]
        if is_compound(term, "initial", 1) or is_compound(term, "auxiliary", 1):
            reader = TreeReader(clause)
            tree = reader.tree(term.args[0])
            notices += reader.notices
            bare += [(tree, leaf) for leaf in reader.bare_leaves]
            tree.check(auxiliary=term.name == "auxiliary")
            _add(tree, trees, notices)
        elif is_compound(term, "start_symbol", 1):
            if start is not None:
                raise GrammarError(f"the start is already declared on line {start[1].line}", clause.location)
            start = TreeReader(clause).category(term.args[0]), clause.location
        elif not is_compound(term, ":-", 1):
            cause = "expected initial Name: Tree, auxiliary Name: Tree or start_symbol Category"
            raise GrammarError(cause, clause.location)
    roots = [tree.root.top for tree in trees.values() if tree.site is None]
    if not roots:
        raise GrammarError("the grammar has no initial tree", source.at(0))
    if start is not None and all(root.key != start[0].key for root in roots):
        raise GrammarError(f"no initial tree has the root {start[0].key}", start[1])
    written = TreeGrammar(list(trees.values()), start[0] if start else Category(most_general(roots[0].term)))
    _complete_features(written.trees)
    return core_grammar(
        written,
        dialect,
        options,
        notices + _unmarked_leaves(written.trees, roots) + _bare_words(written.trees, bare),
    )


def _operators() -> Operators:
    operators = Operators(FEATURE_OPERATOR)
    operators.drop_words()
    for name in ("initial", "auxiliary", "start_symbol"):
        operators.add(1150, "fx", name)
    return operators


def _add(tree: ElementaryTree, trees: dict[str, ElementaryTree], notices: list[Notice]) -> None:
    earlier = trees.setdefault(tree.name, tree)
    if earlier is tree:
        return
    cause = f"there is already a tree {tree.name}, on line {earlier.location.line}"
    if earlier.text.replace(" ", "") != tree.text.replace(" ", ""):
        raise GrammarError(cause, tree.location)
    notices.append(Notice(cause, tree.location))


def _complete_features(trees: list[ElementaryTree]) -> None:
    """Once one label has a feature set, every label has one, so that features pass through it."""
    labels = [label for tree in trees for node in tree.nodes for label in (node.top, node.bottom)]
    if any(label.features is not None for label in labels):
        for label in labels:
            if label.features is None:
                label.features = Features()


def _unmarked_leaves(trees: list[ElementaryTree], roots: list[Category]) -> list[Notice]:
    keys = {root.key for root in roots}
    return [
        Notice(
            f"the leaf {node.top.name} of {tree.name} is empty; a substitution site is subst(...)",
            node.location,
        )
        for tree in trees
        for node in tree.nodes
        if node.kind is Kind.OPTIONAL and not node.children and node.top.key in keys and node is not tree.root
    ]


def _bare_words(trees: list[ElementaryTree], bare: list[tuple[ElementaryTree, TreeNode]]) -> list[Notice]:
    """In `v - [sleeps]` the word is taken for a category."""
    categories = {node.top.key for tree in trees for node in tree.nodes if node.children or node is tree.root}
    return [
        Notice(
            f"the leaf {leaf.top.name} of {tree.name} is empty; a word is [{leaf.top.name}]", leaf.location
        )
        for tree, leaf in bare
        if leaf.top.key not in categories
    ]
