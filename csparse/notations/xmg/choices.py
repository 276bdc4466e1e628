"""Disjunctions of atoms as terms, so that unifying two of them takes their intersection.

This is Colmerauer's encoding. Atoms that disjunctions connect form a domain. A value in a domain of n
atoms is a term with n + 1 arguments, 0 first and 1 last, in which an excluded atom's two neighbouring
arguments are the same. Excluding every atom would make 0 equal to 1. An open choice stays one value, so
it multiplies no parses.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from itertools import pairwise

from csparse.terms import Features, Struct, Term, Var, deref


class Choices:
    def __init__(self, disjunctions: Iterable[Collection[str]]) -> None:
        linked: dict[str, frozenset[str]] = {}
        for atoms in disjunctions:
            if len(atoms) > 1:
                domain = frozenset(atoms).union(*(linked.get(atom, ()) for atom in atoms))
                linked.update(dict.fromkeys(domain, domain))
        self._domains = {"|".join(sorted(domain)): sorted(domain) for domain in set(linked.values())}
        self._domain_of = {atom: name for name, domain in self._domains.items() for atom in domain}

    def encode(self, atoms: Collection[str]) -> Term:
        """One atom, or one of the disjunctions that were given."""
        first = next(iter(atoms))
        name = self._domain_of.get(first)
        if name is None:
            return first
        arguments: list[Term] = [0]
        left = len(atoms)
        for atom in self._domains[name]:
            if atom in atoms:
                left -= 1
                arguments.append(Var() if left else 1)
            else:
                arguments.append(arguments[-1])
        return Struct(name, tuple(arguments))

    def atoms(self, value: Term) -> list[str]:
        """The atoms that a value allows; none for a variable or a feature set."""
        value = deref(value)
        if not isinstance(value, Struct):
            return [value] if isinstance(value, str) else []
        pairs = pairwise(map(deref, value.args))
        return [atom for atom, (a, b) in zip(self._domains[value.name], pairs, strict=True) if a != b]

    def decode(self, value: Term, done: dict[Features, Features]) -> Term:
        """A copy in which each choice is an atom such as `sg|pl`."""
        value = deref(value)
        if not isinstance(value, Features):
            return "|".join(self.atoms(value)) if isinstance(value, Struct) else value
        if value not in done:
            done[value] = Features()
            done[value].items.update({name: self.decode(inner, done) for name, inner in value.items.items()})
        return done[value]
