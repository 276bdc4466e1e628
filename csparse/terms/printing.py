"""Terms as plain text, for notations that have no syntax of their own for them."""

from __future__ import annotations

from collections import Counter
from decimal import Decimal
from fractions import Fraction

from csparse.terms import CONS, NIL, Features, Struct, Term, Var, deref, split_list, subterms


def show_number(value: int | Fraction) -> str:
    """Exact: a decimal where one exists, else `NrD` as in SWI-Prolog."""
    # Through Decimal, because str() refuses very long integers.
    if value.denominator == 1:
        return str(Decimal(value.numerator))
    places = value.denominator.bit_length()
    scaled, rest = divmod(abs(value.numerator) * 10**places, value.denominator)
    if rest:
        return f"{Decimal(value.numerator)}r{Decimal(value.denominator)}"
    digits = str(Decimal(scaled)).zfill(places + 1)
    return f"{'-' if value < 0 else ''}{digits[:-places]}.{digits[-places:].rstrip('0')}"


def shared_feature_sets(term: Term) -> set[Features]:
    """The feature sets that are reached by more than one visible path."""
    uses = Counter([id(deref(term))])
    sets = []
    for part in subterms(term):
        if isinstance(part, Struct):
            uses.update(id(deref(arg)) for arg in part.args)
        elif isinstance(part, Features):
            sets.append(part)
            uses.update(id(deref(value)) for name, value in part.items.items() if not name.startswith("$"))
    return {part for part in sets if uses[id(part)] > 1}


def show_term(term: Term) -> str:
    """One line. A shared feature set is tagged `(1)` where it first stands, and is `->(1)` afterwards."""
    if type(term) is str:
        return term
    shared = shared_feature_sets(term)
    tags: dict[Features, int] = {}

    def show(term: Term) -> str:
        term = deref(term)
        if isinstance(term, Features):
            if term in tags:
                return f"->({tags[term]})"
            tag = f"({tags.setdefault(term, len(tags) + 1)})" if term in shared else ""
            pairs = [f"{n}={show(term.items[n])}" for n in sorted(term.items) if not n.startswith("$")]
            return f"{tag}[{', '.join(pairs)}]"
        if isinstance(term, Struct):
            if term.name != CONS or len(term.args) != 2:
                return f"{term.name}({', '.join([show(arg) for arg in term.args])})"
            items, tail = split_list(term)
            return f"[{', '.join([show(item) for item in items])}{'' if tail == NIL else '|' + show(tail)}]"
        if isinstance(term, Var):
            return term.name
        return show_number(term) if isinstance(term, int | Fraction) else str(term)

    return show(term)
