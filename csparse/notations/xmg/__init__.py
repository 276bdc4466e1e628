"""Tree-adjoining grammars in the XML that XMG writes and TuLiPA reads, with lemma and morph files."""

from __future__ import annotations

from csparse.errors import GrammarError, Source
from csparse.grammar.core import Category, CoreGrammar, Notice
from csparse.notations.options import ReadOptions
from csparse.notations.tag.adjoining import core_grammar
from csparse.notations.tag.elementary import ElementaryTree, TreeGrammar
from csparse.notations.xmg.choices import Choices
from csparse.notations.xmg.dialect import XmgDialect
from csparse.notations.xmg.document import Element, read_document
from csparse.notations.xmg.entries import ANCHORS, COANCHORS, WORDS, Entry
from csparse.notations.xmg.feature_structures import alternatives
from csparse.notations.xmg.lexicon import Lexicon


def read(source: Source, options: ReadOptions) -> CoreGrammar:
    document = read_document(source, options)
    documents = [document, *(_read_lexicon(lexicon, options) for lexicon in options.lexicons)]
    choices = Choices({alternatives(found) for each in documents for found in each.descendants("vAlt")})
    lexicon = Lexicon(documents, choices, options.budget)
    entries = _entries(document, choices)
    anchored = {entry.family for entry in entries if entry.has(ANCHORS)}
    missing = lexicon.missing_files() if anchored else []
    if anchored and not missing:
        # XMG also writes out the fragments that trees are made of. No word selects those.
        entries = [e for e in entries if (e.family in lexicon.ports if e.has(ANCHORS) else e.has(WORDS))]
    trees = [entry.tree(list(lexicon.ports.get(entry.family, ()))) for entry in entries]
    nodes = [node for tree in trees for node in tree.nodes]
    dialect = XmgDialect(choices, [side for node in nodes for side in (node.top, node.bottom)], options.chars)
    for node in nodes:
        node.top, node.bottom = dialect.named(node.top.features), dialect.named(node.bottom.features)
    for tree in trees:
        if tree.feet or not missing:
            _check(tree, dialect)
    if missing:
        files = f"a {' file and a '.join(missing)} file"
        raise GrammarError(f"the trees have anchors, so give {files} with --lexicon", document.location)
    rules = [*lexicon.anchor_rules(), *(rule for entry in entries for rule in entry.word_rules)]
    if any(entry.has(COANCHORS) for entry in entries):
        rules.extend(lexicon.coanchor_rules())
    notices: list[Notice] = list(lexicon.notices(anchored))
    written = TreeGrammar(trees, _start(trees, dialect, document), rules)
    return core_grammar(written, dialect, options, notices)


def _read_lexicon(source: Source, options: ReadOptions) -> Element:
    document = read_document(source, options)
    if not any(any(document.descendants(tag)) for tag in ("lemmas", "morphs")):
        raise GrammarError("a lexicon of an XMG grammar holds <lemmas> or <morphs>", document.location)
    return document


def _entries(document: Element, choices: Choices) -> list[Entry]:
    for group in document.descendants("mcset"):
        raise GrammarError("multi-component tree sets are not supported", group.location)
    entries = []
    for element in document.descendants("entry"):
        trees = element.all("tree")
        if len(trees) > 1 or (trees and len(trees[0].all("node")) > 1):
            raise GrammarError("an entry holds one tree, with one root", trees[-1].location)
        root = element.first("tree", "node")
        if root is not None:
            entries.append(Entry(element, root, choices))
    if not entries:
        cause = "there is no <entry> with a <tree>; lemma and morph files are given with --lexicon"
        raise GrammarError(cause, document.location)
    return entries


def _check(tree: ElementaryTree, dialect: XmgDialect) -> None:
    """Names are coarser than `cat` where it is open or a disjunction, so a foot is matched on `cat`."""
    if len(tree.feet) == 1:
        foot, root = dialect.cats(tree.feet[0].top), dialect.cats(tree.root.top)
        if foot and root and set(foot).isdisjoint(root + dialect.cats(tree.root.bottom)):
            raise tree.mismatch("|".join(foot), "|".join(root))
    tree.check(auxiliary=bool(tree.feet))


def _start(trees: list[ElementaryTree], dialect: XmgDialect, document: Element) -> Category:
    """The format declares none: it is `s` if an initial tree has that root, else the first such root."""
    initial = [tree for tree in trees if not tree.feet]
    if not initial:
        raise GrammarError("the grammar has no initial tree that a lemma selects", document.location)
    roots = [cat for tree in initial for cat in dialect.cats(tree.root.top)]
    return dialect.root(Category(next((cat for cat in roots if cat in ("s", "S")), next(iter(roots), "s"))))
