"""Lemma and morph files, as rules for the words under anchors and co-anchors.

A tree is lowered once, not once for each word. Its anchor is a category of its family, with arguments

    lemma, the anchor's bottom, the tree's interface, and one for each port of the family

where a port is the top, the bottom or the co-anchor word of a node that some lemma of the family names.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import product
from typing import NamedTuple

from csparse.errors import GrammarError, Location
from csparse.grammar.core import Category, Notice, Rule, Word
from csparse.notations.xmg.choices import Choices
from csparse.notations.xmg.document import Element
from csparse.notations.xmg.feature_structures import Scope, merge
from csparse.terms import Features, Struct, Term, Var, copy, unify
from encoders.budget import Budget

UNNAMED = "unnamed"
"""In place of a co-anchor's word, when the lemma gives none."""
_FAMILY = re.compile(r"""family\[\s*@name\s*=\s*['"]?(.*?)['"]?\s*\]""")


class Port(NamedTuple):
    node: str
    side: str
    """`top`, `bot` or `lex`."""


def anchor_category(
    family: str, lemma: Term, bottom: Term, interface: Term, ports: Iterable[Term]
) -> Category:
    return Category(Struct(f"<{family}>", (lemma, bottom, interface, *ports)))


def coanchor_category(word: Term, bottom: Term) -> Category:
    return Category(Struct("<coanchor>", (word, bottom)))


def word_rule(head: Category, words: str, location: Location, text: str) -> Rule:
    body = tuple(Word(word) for word in words.split())
    return Rule(Category(copy(head.term, {})), body, location, text=f"{words}: {text}")


class Lexicon:
    def __init__(self, documents: list[Element], choices: Choices, budget: Budget) -> None:
        self._choices = choices
        self._budget = budget
        self._morphs = [morph for document in documents for morph in document.descendants("morph")]
        self._anchors: dict[tuple[str, str], list[Element]] = {}
        self.ports: dict[str, dict[Port, None]] = {}
        """For each family that a lemma selects."""
        for document in documents:
            for lemma in document.descendants("lemma"):
                key = lemma.required("name"), lemma.required("cat")
                self._anchors.setdefault(key, []).extend(lemma.all("anchor"))
                for anchor in lemma.all("anchor"):
                    named = [*anchor.all("equation"), *anchor.all("coanchor")]
                    self.ports.setdefault(_family(anchor), {}).update(dict.fromkeys(map(_port, named)))

    def missing_files(self) -> list[str]:
        return [kind for kind, found in (("lemma", self._anchors), ("morph", self._morphs)) if not found]

    def notices(self, families: set[str]) -> Iterator[Notice]:
        """The first mention of each family without an anchored tree, and of each lemma that is missing."""
        doubts: dict[str, Location] = {}
        for anchors in self._anchors.values():
            for anchor in anchors:
                if _family(anchor) not in families:
                    doubts.setdefault(f"the family {_family(anchor)} has no anchored tree", anchor.location)
        for _, reference, (name, cat) in self._references():
            if (name, cat) not in self._anchors:
                doubts.setdefault(f"there is no lemma {name} of category {cat}", reference.location)
        return (Notice(message, location) for message, location in doubts.items())

    def anchor_rules(self) -> Iterator[Rule]:
        for words, reference, (name, cat) in self._references():
            for anchor in self._anchors.get((name, cat), ()):
                family, scope = _family(anchor), Scope(self._choices)
                bottom = self._morph_features(reference)
                interface = scope.feature_set(anchor.first("filter", "fs"))
                for ports in product(*self._port_values(anchor, scope)):
                    self._budget.check()
                    head = anchor_category(family, name, bottom, interface, ports)
                    yield word_rule(head, words, reference.location, f"{name} anchors {family}")

    def coanchor_rules(self) -> Iterator[Rule]:
        """A co-anchor is the word that the lemma names, or else any word that fits the node."""
        named = {
            lex.text.strip(): lex.location
            for anchors in self._anchors.values()
            for anchor in anchors
            for lex in anchor.descendants("lex")
        }
        for words, location in named.items():
            yield word_rule(coanchor_category(Struct("word", (words,)), Var()), words, location, "co-anchor")
        for words, reference, _ in self._references():
            head = coanchor_category(UNNAMED, self._morph_features(reference))
            yield word_rule(head, words, reference.location, "co-anchor")

    def _references(self) -> Iterator[tuple[str, Element, tuple[str, str]]]:
        for morph in self._morphs:
            for reference in morph.all("lemmaref"):
                self._budget.check()
                yield (
                    morph.required("lex"),
                    reference,
                    (reference.required("name"), reference.required("cat")),
                )

    def _morph_features(self, reference: Element) -> Features:
        features = Scope(self._choices).feature_set(reference.first("fs"))
        cat = Features({"cat": self._choices.encode([reference.required("cat")])})
        merge(features, cat, "the feature cat", reference.location)
        return features

    def _port_values(self, anchor: Element, scope: Scope) -> list[list[Term]]:
        """For each port of the family, the values that this lemma allows there."""
        values: dict[Port, list[Term]] = {}
        for equation in anchor.all("equation"):
            features = scope.feature_set(equation.first("fs"))
            earlier = values.setdefault(_port(equation), [features])
            if not unify(earlier[0], features, []):
                raise GrammarError("this equation contradicts an earlier one", equation.location)
        for coanchor in anchor.all("coanchor"):
            if not coanchor.all("lex"):
                raise GrammarError("<coanchor> needs at least one <lex>", coanchor.location)
            words = [Struct("word", (lex.text.strip(),)) for lex in coanchor.all("lex")]
            values.setdefault(_port(coanchor), []).extend(words)
        return [values.get(p, [UNNAMED if p.side == "lex" else Var()]) for p in self.ports[_family(anchor)]]


def _family(anchor: Element) -> str:
    selector = anchor.required("tree_id").strip()
    match = _FAMILY.fullmatch(selector)
    return match[1] if match else selector


def _port(element: Element) -> Port:
    if element.tag == "coanchor":
        return Port(element.required("node_id"), "lex")
    side = element.required("type")
    if side not in ("top", "bot"):
        raise GrammarError(f"the type of an equation is top or bot, not {side}", element.location)
    return Port(element.required("node_id"), side)
