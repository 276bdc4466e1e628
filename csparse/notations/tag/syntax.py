"""One elementary tree, from the term that it is written as."""

from __future__ import annotations

from fractions import Fraction

from csparse.errors import GrammarError
from csparse.grammar.core import Category, Notice, Word
from csparse.notations.tag.elementary import ElementaryTree, Kind, TreeNode, Words
from csparse.prolog import ReadTerm, Text, write_term
from csparse.prolog.features import FeatureReader, is_compound
from csparse.terms import CONS, NIL, Features, Struct, Term, Var, deref, split_list, unify

_MARKS = {"subst": Kind.SUBSTITUTION, "foot": Kind.FOOT, "na": Kind.NULL, "oa": Kind.OBLIGATORY}


def _is_list(term: Term) -> bool:
    return term == NIL or is_compound(term, CONS, 2)


def _is_mark(term: Term) -> bool:
    return any(is_compound(term, mark, 1) for mark in _MARKS)


class TreeReader:
    def __init__(self, clause: ReadTerm) -> None:
        self.clause = clause
        self.notices: list[Notice] = []
        self.bare_leaves: list[TreeNode] = []
        """The nodes that are written as a lone atom."""

    def _error(self, cause: str, part: Term) -> GrammarError:
        return GrammarError(f"{cause}, not {write_term(part, max_length=60)}", self.clause.locate(part))

    def tree(self, term: Term) -> ElementaryTree:
        if not is_compound(term, ":", 2):
            raise GrammarError("a tree needs a name, as in initial name: s - [...]", self.clause.locate(term))
        name, root = term.args
        if not isinstance(name, str | int):
            raise self._error("the name of a tree is an atom", name)
        spelt = write_term(name, quoted=False)
        return ElementaryTree(spelt, self._node(root), self.clause.location, self.clause.text)

    def _node(self, term: Term) -> TreeNode:
        label, below = term.args if is_compound(term, "-", 2) else (term, NIL)
        children, tail = split_list(below)
        if tail != NIL:
            raise self._error("the children of a node are a list", below)
        kind = Kind.OPTIONAL
        while isinstance(label, Struct) and _is_mark(label):
            marks = {kind, _MARKS[label.name]} - {Kind.OPTIONAL}
            # Nothing adjoins at a foot or a substitution site in any case.
            if marks & {Kind.FOOT, Kind.SUBSTITUTION}:
                marks.discard(Kind.NULL)
            if len(marks) > 1:
                cause = f"a node cannot be marked for both {' and '.join(sorted(m.value for m in marks))}"
                raise GrammarError(cause, self.clause.locate(label))
            kind, label = marks.pop(), label.args[0]
        if children and kind in (Kind.FOOT, Kind.SUBSTITUTION):
            raise GrammarError(f"a {kind.value} node cannot have children", self.clause.locate(term))
        if is_compound(label, "/", 2):
            top, bottom = map(self.category, label.args)
        else:
            top = self.category(label)
            # The two sides agree on the features that are written, and are free in the others.
            features = Features(top.features.items) if isinstance(top.features, Features) else top.features
            bottom = Category(top.term, features)
        parts = [self._words(c) if _is_list(c) or isinstance(c, Text) else self._node(c) for c in children]
        node = TreeNode(top, bottom, kind, self.clause.locate(term), tuple(parts))
        if isinstance(term, str):
            self.bare_leaves.append(node)
        return node

    def _words(self, term: Term) -> Words:
        words, tail = ([term], NIL) if isinstance(term, Text) else split_list(term)
        if tail != NIL:
            raise self._error("words are a proper list", term)
        found: list[Word] = []
        for word in words:
            if isinstance(word, Text):
                found.extend(map(Word, word.text if word is term else [word.text]))
            elif isinstance(word, str | int | Fraction | Var) and word != NIL:
                found.append(Word(word))
                if isinstance(word, Var) and word in self.clause.singletons():
                    message = f"the variable {word.name} matches any word; a word with a capital needs quotes"
                    self.notices.append(Notice(message, self.clause.locate(word)))
            else:
                raise self._error("a word is an atom, a number or a variable", word)
        return tuple(found)

    def category(self, term: Term) -> Category:
        reader = FeatureReader(self.clause.locate)
        name, features = term.args if is_compound(term, "::", 2) else (term, None)
        if _is_mark(name):
            raise GrammarError(
                "a mark goes around the whole label, as in na(Top/Bottom)", self.clause.locate(name)
            )
        if not isinstance(name, str | Struct) or _is_list(name) or is_compound(name, "{}", 1):
            raise self._error("a category is an atom or a compound term", name)
        if any(is_compound(name, operator, 2) for operator in ("-", "/", ",", "::")):
            raise self._error("a label is Category or Top/Bottom", name)
        category = Category(reader.value(name), None if features is None else reader.feature_set(features))
        if not isinstance(category.term, str | Struct):
            raise self._error("a category is an atom or a compound term", name)
        for goal in map(deref, reader.goals):
            if not is_compound(goal, "=", 2):
                raise GrammarError("the labels of a tree cannot have goals", self.clause.locate(term))
            if not unify(goal.args[0], goal.args[1], []):
                raise GrammarError(
                    "a feature is given two values that do not unify", self.clause.locate(term)
                )
        return category
