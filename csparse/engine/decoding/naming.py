"""Names for the variables that are left in a parse."""

from __future__ import annotations

from collections import Counter

from csparse.terms import Features, Struct, Term, Var, deref
from csparse.trees import Parse


def name_variables(parse: Parse) -> None:
    """Give distinct variables distinct names, as close as possible to those in the grammar."""
    terms = [term for node in parse.nodes() for term in (node.term, node.feature_term) if term is not None]
    unbound = _in_printed_order(terms)
    taken = {variable.name for variable in unbound}
    uses: Counter[str] = Counter()
    for variable in unbound:
        stem = variable.name
        uses[stem] += 1
        if uses[stem] > 1 or stem == "_":
            while f"{stem}{uses[stem]}" in taken:
                uses[stem] += 1
            variable.name = f"{stem}{uses[stem]}"
            taken.add(variable.name)


def _in_printed_order(terms: list[Term]) -> list[Var]:
    """The order of a feature set's items depends on how it was unified, so they are taken by name."""
    seen: dict[Term, None] = {}
    todo = terms[::-1]
    while todo:
        term = deref(todo.pop())
        if (type(term) in (Var, Features) or (type(term) is Struct and not term.ground)) and term not in seen:
            seen[term] = None
            if type(term) is Features:
                todo += [term.items[name] for name in sorted(term.items, reverse=True)]
            elif type(term) is Struct:
                todo += term.args[::-1]
    return [term for term in seen if type(term) is Var]
