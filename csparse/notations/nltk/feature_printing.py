"""Feature structures in the syntax of .fcfg files."""

from __future__ import annotations

from fractions import Fraction

from csparse.notations.nltk import computed_values
from csparse.notations.nltk.computed_values import HAS_SLASH, SLASH, TYPE
from csparse.notations.nltk.formulas import Formula
from csparse.notations.nltk.structures import is_bare_atom
from csparse.terms import CONS, Features, Struct, Term, Var, deref, split_list
from csparse.terms.printing import show_number, tagged_parts


class Printer:
    """Prints one term. A shared structure is tagged `(1)` at first, and is `->(1)` afterwards."""

    def __init__(self, whole: Term) -> None:
        self._shared = tagged_parts(whole)
        self._tags: dict[Struct | Features, int] = {}

    def value(self, term: Term) -> str:
        term = deref(term)
        if isinstance(term, Struct) and term in self._shared:
            if term in self._tags:
                return f"->({self._tags[term]})"
            return f"({self._tags.setdefault(term, len(self._tags) + 1)}){self._untagged(term)}"
        return self._untagged(term)

    def _untagged(self, term: Term) -> str:
        term = computed_values.evaluate(term)
        if isinstance(term, str):
            return term if is_bare_atom(term) else repr(term)
        if isinstance(term, Features):
            return f"->({self._tags[term]})" if term in self._tags else self.structure(term, None, bare=False)
        if isinstance(term, Struct):
            return self._sequence(term)
        if isinstance(term, Var):
            return term.name
        if isinstance(term, Formula):
            return f"<{term}>"
        if isinstance(term, int | Fraction) and not isinstance(term, bool):
            return show_number(term)
        return str(term)

    def structure(self, structure: Features, name: Term | None, bare: bool) -> str:
        """`name` stands in for a missing type. A `bare` name needs no empty brackets after it."""
        items = {key: deref(value) for key, value in structure.items.items() if key != HAS_SLASH}
        tag = ""
        if structure in self._shared:
            tag = f"({self._tags.setdefault(structure, len(self._tags) + 1)})"
        if isinstance(items.get(TYPE), str | Var):
            name = items.pop(TYPE)
        prefix = name.name if isinstance(name, Var) else str(name or "")
        slash = items.pop(SLASH, None)
        pairs = [self._feature(key, items[key]) for key in sorted(items)]
        suffix = ""
        if isinstance(slash, Features) and slash not in self._tags:
            suffix = "/" + self.structure(slash, None, bare=True)
        elif slash is not None:
            pairs.append(self._feature(SLASH, slash))
        brackets = "" if bare and prefix and not pairs else f"[{', '.join(pairs)}]"
        return f"{tag}{prefix}{brackets}{suffix}"

    def _feature(self, name: str, value: Term) -> str:
        if isinstance(value, bool):
            return f"{'+' if value else '-'}{name}"
        shown = self.value(value)
        return name + shown if shown.startswith("->") else f"{name}={shown}"

    def _sequence(self, term: Struct) -> str:
        if term.name == CONS:
            return f"[{', '.join([self.value(element) for element in split_list(term)[0]])}]"
        parts = [self.value(part) for part in term.args]
        separator = "+" if term.name in (computed_values.CONCATENATION, computed_values.UNION) else ", "
        if term.name in (computed_values.SET, computed_values.UNION):
            return f"{{{separator.join(sorted(parts)) or '/'}}}"
        return f"({separator.join(parts)})"
