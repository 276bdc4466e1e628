"""Feature structures in XML: `fs`, `f`, `sym` and `vAlt`."""

from __future__ import annotations

from csparse.errors import GrammarError, Location
from csparse.notations.xmg.choices import Choices
from csparse.notations.xmg.document import Element
from csparse.terms import Features, Term, Var, deref, unify


def alternatives(element: Element) -> frozenset[str]:
    """The atoms of a `vAlt`."""
    atoms = frozenset(sym.required("value") for sym in element.all("sym"))
    if not atoms:
        raise GrammarError("<vAlt> needs at least one <sym>", element.location)
    return atoms


def merge(left: Term, right: Term, what: str, location: Location) -> None:
    """Unify for good."""
    if not unify(left, right, []):
        raise GrammarError(f"{what} is given two values that do not unify", location)


def items_of(features: Term) -> dict[str, Term]:
    features = deref(features)
    return features.items if isinstance(features, Features) else {}


class Scope:
    """Reads the values of one tree or one lexical entry, in which a name means one value."""

    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        self._named: dict[str, Var] = {}

    def feature_set(self, fs: Element | None) -> Features:
        features = Features()
        if fs is not None:
            for feature in fs.all("f"):
                name = feature.required("name")
                if len(feature.children) != 1:
                    raise GrammarError(f"the feature {name} needs exactly one value", feature.location)
                value = self._value(feature.children[0])
                merge(features.items.setdefault(name, value), value, f"the feature {name}", feature.location)
            self._name(fs, features)
        return features

    def _value(self, element: Element) -> Term:
        if element.tag == "vAlt":
            return self._name(element, self.choices.encode(alternatives(element)))
        if element.tag == "fs":
            # XMG writes a reference to anything, a frame for instance, as an empty structure.
            return self.feature_set(element) if element.all("f") else self._name(element, Var())
        if element.tag != "sym":
            raise GrammarError(f"a value is <sym>, <vAlt> or <fs>, not <{element.tag}>", element.location)
        if "value" in element.attributes:
            return self._name(element, self.choices.encode([element.attributes["value"]]))
        if "varname" not in element.attributes:
            raise GrammarError("<sym> needs the attribute value or varname", element.location)
        return self._name(element, Var())

    def _name(self, element: Element, value: Term) -> Term:
        name = element.attributes.get("coref") or element.attributes.get("varname")
        if name:
            merge(value, self._named.setdefault(name, Var(name.lstrip("@") or "_")), name, element.location)
        return value
