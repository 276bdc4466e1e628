"""The entries of a grammar file, as elementary trees."""

from __future__ import annotations

from csparse.errors import GrammarError
from csparse.grammar.core import Category, Rule, Word
from csparse.notations.tag.elementary import ElementaryTree, Kind, TreeNode, Words
from csparse.notations.xmg.choices import Choices
from csparse.notations.xmg.document import Element
from csparse.notations.xmg.feature_structures import Scope, items_of, merge
from csparse.notations.xmg.lexicon import UNNAMED, Port, anchor_category, coanchor_category, word_rule
from csparse.terms import Features, Struct, Term, Var

ANCHORS = ("anchor", "nadjanc")
COANCHORS = ("coanchor", "nadjcoanc")
WORDS = ("lex", "flex")
_KINDS = {
    "std": Kind.OPTIONAL,
    "anchor": Kind.OPTIONAL,
    "coanchor": Kind.OPTIONAL,
    "nadj": Kind.NULL,
    "nadjanc": Kind.NULL,
    "nadjcoanc": Kind.NULL,
    "subst": Kind.SUBSTITUTION,
    "foot": Kind.FOOT,
}
_ABSENT = "absent"
"""At the port of a node that the tree lacks. It unifies with no equation."""


def type_of(node: Element) -> str:
    return node.attributes.get("type") or "std"


class Entry:
    """The labels of its tree are all named `node`; the reader names them once it has seen every entry."""

    def __init__(self, element: Element, root: Element, choices: Choices) -> None:
        self.element = element
        self.name = element.required("name")
        family = element.first("family")
        self.family = self.name if family is None else family.text.strip()
        self.types = [type_of(node) for node in root.descendants("node")]
        self.word_rules: list[Rule] = []
        """For fixed words that are a disjunction."""
        self._root = root
        self._choices = choices
        self._scope = Scope(choices)
        self._labels: dict[Element, Features] = {}
        self._nodes: dict[Element, TreeNode] = {}

    def has(self, types: tuple[str, ...]) -> bool:
        return any(kind in types for kind in self.types)

    def tree(self, ports: list[Port]) -> ElementaryTree:
        # Every value is read before any is looked at, since a later one may bind an earlier name.
        for node in self._root.descendants("node"):
            self._labels[node] = self._scope.feature_set(node.first("narg", "fs"))
        interface = self._scope.feature_set(self.element.first("interface", "fs"))
        root = self._node(self._root)
        if not isinstance(root, TreeNode):
            raise GrammarError(f"the root of {self.name} cannot be a word", self._root.location)
        self._attach_lexicon(interface, ports)
        return ElementaryTree(self.name, root, self.element.location, f"{self.name} of family {self.family}")

    def _node(self, element: Element) -> TreeNode | Words:
        kind, below = type_of(element), element.all("node")
        if kind not in _KINDS and kind not in WORDS:
            known = ", ".join([*_KINDS, *WORDS])
            raise GrammarError(f"{kind} is no type of node; the types are {known}", element.location)
        if below and kind not in ("std", "nadj"):
            raise GrammarError(f"a node of type {kind} cannot have children", element.location)
        if kind in WORDS:
            return self._words(element)
        children = tuple([self._node(child) for child in below])
        if not below and kind in ("std", "nadj") and "phon" in items_of(self._labels[element]):
            children = (self._words(element),)
        top, bottom = self._side(element, "top"), self._side(element, "bot")
        self._nodes[element] = TreeNode(top, bottom, _KINDS[kind], element.location, children)
        return self._nodes[element]

    def _side(self, element: Element, side: str) -> Category:
        """Features outside `top` and `bot` belong to both, unless the side has its own value."""
        whole = items_of(self._labels[element])
        own = whole.get(side, Features())
        outer = {name: value for name, value in whole.items() if name not in ("top", "bot", *items_of(own))}
        merge(own, Features(outer), f"the feature {side}", element.location)
        return Category("node", own)

    def _words(self, element: Element) -> Words:
        items = items_of(self._labels[element])
        feature = next((name for name in ("phon", "lex", "cat") if name in items), None)
        if "value" in element.attributes:
            spellings = [element.attributes["value"]]
        else:
            spellings = self._choices.atoms(items[feature]) if feature else []
            if feature == "phon":
                spellings = ["" if spelling == "e" else spelling for spelling in spellings]
        if not spellings:
            raise GrammarError("this node needs its word, as the value of phon, lex or cat", element.location)
        if len(spellings) == 1:
            return tuple(Word(word) for word in spellings[0].split())
        head = Category(Struct("<word>", tuple(spellings)))
        self.word_rules.extend(word_rule(head, words, element.location, self.name) for words in spellings)
        return (head,)

    def _attach_lexicon(self, interface: Features, ports: list[Port]) -> None:
        anchors = [element for element in self._labels if type_of(element) in ANCHORS]
        if len(anchors) > 1:
            cause = f"{self.name} has {len(anchors)} anchors; all but one must be co-anchors"
            raise GrammarError(cause, anchors[1].location)
        values: dict[Port, Term] = {}
        for element, node in self._nodes.items():
            name = element.attributes.get("name", "")
            top, bottom = node.top.features, node.bottom.features
            assert top is not None and bottom is not None
            for alias in (name, "anchor") if element in anchors else (name,):
                values[Port(alias, "top")], values[Port(alias, "bot")] = top, bottom
            if type_of(element) in COANCHORS:
                port = Port(name, "lex")
                word = values.setdefault(port, Var() if port in ports else UNNAMED)
                node.children = ((coanchor_category(word, bottom),),)
        for element in anchors:
            given = [values.get(port, UNNAMED if port.side == "lex" else _ABSENT) for port in ports]
            category = anchor_category(self.family, Var(), values[Port("anchor", "bot")], interface, given)
            self._nodes[element].children = ((category,),)
