"""Terms as plain text, for notations that have no syntax of their own for them."""

from __future__ import annotations

from collections import Counter
from decimal import Decimal
from fractions import Fraction

from csparse.terms import CONS, NIL, Features, Struct, Term, Var, deref, split_list, subterms

# Printing this many characters takes about a fifth of a second.
_LONGEST_UNFOLDED = 200_000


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


def _visible_parts(term: Struct | Features) -> list[Term]:
    if isinstance(term, Struct):
        return [deref(arg) for arg in term.args]
    return [deref(value) for name, value in term.items.items() if not name.startswith("$")]


def _shared(term: Term) -> list[Struct | Features]:
    composite = [part for part in subterms(term) if isinstance(part, Struct | Features)]
    uses = Counter([id(deref(term)), *(id(below) for part in composite for below in _visible_parts(part))])
    return [part for part in composite if uses[id(part)] > 1]


def shared_feature_sets(term: Term) -> set[Features]:
    """The feature sets that are reached by more than one visible path."""
    return {part for part in _shared(term) if isinstance(part, Features)}


def tagged_parts(term: Term) -> set[Struct | Features]:
    """What to print once and then refer to: shared feature sets, and shared compounds if the text would explode."""
    shared = _shared(term)
    sets: set[Struct | Features] = {part for part in shared if isinstance(part, Features)}
    if len(sets) < len(shared) and explodes(term, repeats_sets=False):
        return set(shared)
    return sets


def explodes(term: Term, *, repeats_sets: bool) -> bool:
    """Whether spelling out each use of a shared part makes a long text, which is mostly repeats."""
    term = deref(term)
    lengths: dict[int, int] = {}
    once = apart = 0
    todo: list[tuple[Term, bool]] = [(term, False)]
    while todo:
        part, is_ready = todo.pop()
        if not isinstance(part, Struct | Features):
            continue
        if is_ready:
            below = _visible_parts(part)
            own = 1 + sum(2 + (len(each) if isinstance(each, str) else 1) for each in below)
            length = own + sum(lengths.get(id(each), 0) for each in below)
            once += own
            if isinstance(part, Features) and not repeats_sets:
                apart += length
            else:
                lengths[id(part)] = min(length, 1 << 60)
        elif id(part) not in lengths:
            # A set that holds itself adds nothing the second time.
            lengths[id(part)] = 0
            todo.append((part, True))
            todo += [(each, False) for each in _visible_parts(part)]
    return apart + lengths.get(id(term), 0) > max(_LONGEST_UNFOLDED, 10 * once)


def show_term(term: Term) -> str:
    """One line. A shared part is tagged `(1)` where it first stands, and is `->(1)` afterwards."""
    if type(term) is str:
        return term
    shared = tagged_parts(term)
    tags: dict[Term, int] = {}

    def show(term: Term) -> str:
        term = deref(term)
        if isinstance(term, Var):
            return term.name
        if not isinstance(term, Struct | Features):
            return show_number(term) if isinstance(term, int | Fraction) else str(term)
        if term in tags:
            return f"->({tags[term]})"
        tag = f"({tags.setdefault(term, len(tags) + 1)})" if term in shared else ""
        if isinstance(term, Features):
            pairs = [f"{n}={show(term.items[n])}" for n in sorted(term.items) if not n.startswith("$")]
            return f"{tag}[{', '.join(pairs)}]"
        if term.name != CONS or len(term.args) != 2:
            return f"{tag}{term.name}({', '.join([show(arg) for arg in term.args])})"
        items, tail = split_list(term)
        inside = ", ".join([show(item) for item in items])
        return f"{tag}[{inside}]" if tail == NIL else f"{tag}[{inside}|{show(tail)}]"

    return show(term)
