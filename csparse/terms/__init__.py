"""Terms and open feature sets, with unification that can be undone.

An atom is a `str`, a number an `int` or `Fraction`. Any other constant, such as a Prolog string, is a
hashable subclass of `Constant`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from csparse.terms.hierarchy import Type


class Constant:
    """Base of constants that a notation adds. Two unify when they are equal."""

    __slots__ = ()


class Var:
    """A logic variable; `ref` is its value once bound."""

    __slots__ = ("name", "ref")

    def __init__(self, name: str = "_") -> None:
        self.name = name
        self.ref: Term | None = None

    def __repr__(self) -> str:
        return self.name if self.ref is None else repr(self.ref)


class Features:
    """An open feature set. Unification forwards it through `ref`; `items` is never changed once in use.

    A set with a `type` has only such sets as values, and leaves out what its type implies. With no items it stands
    for the type's whole constraint. With some, it meets that constraint, and any other feature has its widest value.
    """

    __slots__ = ("items", "ref", "type")

    def __init__(self, items: dict[str, Term] | None = None, type: Type | None = None) -> None:
        self.items: dict[str, Term] = {} if items is None else items
        self.ref: Term | None = None
        self.type = type

    def __setstate__(self, state: tuple[None, dict[str, object]]) -> None:
        # The pickles of version 1 have no type.
        for name, value in {"type": None, **state[1]}.items():
            setattr(self, name, value)

    def __repr__(self) -> str:
        return repr(self.items if self.ref is None else self.ref)


class Struct:
    """A compound term. One that is `ground` as built is shared instead of copied."""

    __slots__ = ("_hash", "args", "ground", "name")
    ground: bool

    def __init__(self, name: str, args: tuple[Term, ...]) -> None:
        self.name = name
        self.args = args
        for arg in args:
            kind = type(arg)
            if kind is Var or kind is Features or (kind is Struct and not arg.ground):  # type: ignore[union-attr]
                self.ground = False
                self._hash = id(self) >> 4
                return
        self.ground = True
        self._hash = hash((name, args))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        """Ground terms compare by value, others by identity."""
        pairs: list[tuple[object, object]] = [(self, other)]
        seen = set()
        while pairs:
            left, right = pairs.pop()
            if left is right:
                continue
            if type(left) is not Struct or type(right) is not Struct:
                if type(left) is Struct or type(right) is Struct or left != right:
                    return False
            elif not left.ground or left._hash != right._hash:
                return False
            elif (id(left), id(right)) not in seen:
                if left.name != right.name or len(left.args) != len(right.args):
                    return False
                seen.add((id(left), id(right)))
                pairs.extend(zip(left.args, right.args, strict=True))
        return True

    def __repr__(self) -> str:
        return f"{self.name}({', '.join(map(repr, self.args))})"


Term: TypeAlias = str | int | Fraction | Constant | Var | Features | Struct
Trail: TypeAlias = list[Var | Features]
Renaming: TypeAlias = dict[Var | Features | Struct, Term]

NIL = "[]"
CONS = "[|]"
_COMPOSITE = frozenset({Var, Features, Struct})


def deref(term: Term) -> Term:
    """What a term stands for now, at its top level."""
    while (type(term) is Var or type(term) is Features) and term.ref is not None:
        term = term.ref
    return term


def undo(trail: Trail, mark: int = 0) -> None:
    """Take back the bindings made since the trail had length `mark`."""
    for _ in range(len(trail) - mark):
        trail.pop().ref = None


def unify(left: Term, right: Term, trail: Trail) -> bool:
    """Make two terms equal. After a failure the caller must still `undo`.

    A variable never binds to a compound that holds it. Feature sets may be cyclic.
    """
    while (type(left) is Var or type(left) is Features) and left.ref is not None:
        left = left.ref
    while (type(right) is Var or type(right) is Features) and right.ref is not None:
        right = right.ref
    if left is right:
        return True
    if type(left) is not Var and type(right) is Var:
        left, right = right, left
    if type(left) is Var:
        if type(right) is Struct and not right.ground and _occurs(left, right):
            return False
        left.ref = right
        trail.append(left)
        return True
    if type(left) is Features:
        return type(right) is Features and _unify_features(left, right, trail)
    if type(left) is Struct:
        if type(right) is not Struct or left.name != right.name or len(left.args) != len(right.args):
            return False
        if left.ground and right.ground:
            return left == right
        for mine, theirs in zip(left.args, right.args, strict=False):  # noqa: SIM110 (no C stack per level)
            if not unify(mine, theirs, trail):
                return False
        return True
    return left == right


def _unify_features(left: Features, right: Features, trail: Trail) -> bool:
    if left.type is not None:
        return right.type is not None and unify_typed(left, right, trail)
    mine, theirs = left.items, right.items
    if mine.keys() <= theirs.keys():
        left.ref = right
        trail.append(left)
    else:
        left.ref = right.ref = Features(mine | theirs)
        trail += (left, right)
    for name, value in mine.items():
        other = theirs.get(name, value)
        if other is not value and not unify(value, other, trail):
            return False
    return True


def unify_typed(left: Any, right: Any, trail: Trail, depth: int = 0) -> bool:
    """`unify` for two sets that have types. Where those meet in a third, its constraint is unified in.

    After a failure, the last two entries of the trail are the sets whose types do not meet.
    """
    while left.ref is not None:
        left = left.ref
    while right.ref is not None:
        right = right.ref
    if left is right:
        return True
    mine, theirs = left.items, right.items
    if len(mine) > len(theirs):
        left, right, mine, theirs = right, left, theirs, mine
    meet = left.type.meets[right.type]
    if meet is None:
        trail += (left, right)
        return False
    if meet is right.type and (not mine or mine.keys() <= theirs.keys()):
        left.ref = right
        trail.append(left)
    elif meet is left.type and not theirs:
        right.ref = left
        trail.append(right)
        return True
    else:
        left.ref = right.ref = Features(mine | theirs, meet)
        trail += (left, right)
    if not theirs:
        return True
    for name, value in mine.items():
        if name not in theirs:
            continue
        other = theirs[name]
        # Half of all values are bare types that say nothing new, and need no call.
        if value.ref is None and not value.items and other.ref is None and value.type is other.type:
            if value is not other:
                value.ref = other
                trail.append(value)
        elif not unify_typed(value, other, trail, depth):
            return False
    if meet is right.type or not meet.duties & ~(right.type.duties | (left.type.duties if mine else 0)):
        return True
    return unify_typed(meet.expand(depth), right, trail, depth + 1)


def _occurs(variable: Var, term: Struct) -> bool:
    todo, seen = [term], set()
    while todo:
        for arg in todo.pop().args:
            arg = deref(arg)
            if arg is variable:
                return True
            if type(arg) is Struct and not arg.ground and id(arg) not in seen:
                seen.add(id(arg))
                todo.append(arg)
    return False


def unifiable(left: Term, right: Term) -> bool:
    trail: Trail = []
    try:
        return unify(left, right, trail)
    finally:
        undo(trail)


def copy(term: Term, renaming: Renaming) -> Term:
    """The term with its bindings applied and fresh variables. Share `renaming` to copy several together."""
    while (type(term) is Var or type(term) is Features) and term.ref is not None:
        term = term.ref
    if type(term) is Var:
        made = renaming.get(term)
        if made is None:
            made = renaming[term] = Var(term.name)
        return made
    if type(term) is Features:
        made = renaming.get(term)
        if made is None:
            items: dict[str, Term] = {}
            made = renaming[term] = Features(items, term.type)
            for name, value in term.items.items():
                items[name] = copy(value, renaming) if type(value) in _COMPOSITE else value
        return made
    if type(term) is Struct and not term.ground:
        made = renaming.get(term)
        if made is None:
            made = renaming[term] = Struct(term.name, tuple([copy(arg, renaming) for arg in term.args]))
        return made
    return term


def variant_key(terms: Iterable[Term]) -> Hashable:
    """A key that is equal for terms that differ only in the names of their variables."""
    numbers: dict[Var | Features, tuple[int]] = {}
    known: dict[Struct, Term | tuple[int]] = {}
    shapes: dict[Hashable, tuple[int]] = {}

    def visit(term: Term) -> Term | tuple[int]:
        while (type(term) is Var or type(term) is Features) and term.ref is not None:
            term = term.ref
        if type(term) is Var or type(term) is Features:
            number = numbers.get(term)
            if number is None:
                number = numbers[term] = (len(numbers),)
                if type(term) is Features:
                    items = term.items
                    names = sorted(items)
                    values = [visit(v) if type(v := items[name]) in _COMPOSITE else v for name in names]
                    shapes[(number, term.type, *names, *values)] = number
            return number
        if type(term) is not Struct or term.ground:
            return term
        found = known.get(term)
        if found is None:
            args = tuple([visit(arg) for arg in term.args])
            if tuple in map(type, args):
                # Equal subterms get one number, so that a term with much sharing has a small key.
                found = shapes.setdefault((term.name, args), (-1 - len(shapes),))
            else:
                found = Struct(term.name, args)  # type: ignore[arg-type]
            known[term] = found
        return found

    key = (*[visit(term) for term in terms], *shapes)
    # The function refers to itself, which unless undone leaves a cycle for the garbage collector.
    visit = None  # type: ignore[assignment]
    return key


def open_parts(terms: Iterable[Term]) -> list[Var | Features]:
    """The unbound variables and the feature sets in some terms, each once, from left to right."""
    found: list[Var | Features] = []
    seen: set[int] = set()
    todo = list(terms)[::-1]
    while todo:
        term = deref(todo.pop())
        if type(term) not in _COMPOSITE or id(term) in seen:
            continue
        seen.add(id(term))
        if type(term) is Var:
            found.append(term)
        elif type(term) is Features:
            found.append(term)
            todo.extend(reversed(term.items.values()))
        elif type(term) is Struct and not term.ground:
            todo.extend(reversed(term.args))
    return found


def variables(terms: Iterable[Term]) -> list[Var]:
    """The unbound variables in some terms, each once, from left to right."""
    return [part for part in open_parts(terms) if type(part) is Var]


def subsumes(general: Term, specific: Term) -> bool:
    """Whether `specific` holds all the information in `general`. They must share no variable."""
    before = variant_key([specific])
    trail: Trail = []
    try:
        return unify(general, specific, trail) and variant_key([specific]) == before
    finally:
        undo(trail)


def subterms(term: Term) -> Iterator[Term]:
    """A term and everything inside it. A shared part comes once."""
    todo, seen = [term], set()
    while todo:
        term = deref(todo.pop())
        if type(term) is Struct or type(term) is Features:
            if id(term) in seen:
                continue
            seen.add(id(term))
            todo.extend(term.args if type(term) is Struct else term.items.values())  # type: ignore[union-attr]
        yield term


def make_list(items: Iterable[Term], tail: Term = NIL) -> Term:
    for item in reversed(list(items)):
        tail = Struct(CONS, (item, tail))
    return tail


def split_list(term: Term) -> tuple[list[Term], Term]:
    """The leading elements of a list, and its tail: `NIL` for a proper list."""
    items = []
    term = deref(term)
    while type(term) is Struct and term.name == CONS and len(term.args) == 2:
        items.append(deref(term.args[0]))
        term = deref(term.args[1])
    return items, term


def number(value: Fraction | int) -> Fraction | int:
    """A number in the form that terms keep it: an `int` whenever it is whole."""
    return value.numerator if value.denominator == 1 else value


def most_general(term: Term) -> Term:
    """The term with a fresh variable for each argument."""
    return Struct(term.name, tuple(Var() for _ in term.args)) if isinstance(term, Struct) else term


def count_mentions(terms: Iterable[Term]) -> Counter[Var | Features]:
    """How often each variable and feature set is written in some terms. Bindings are not followed."""
    mentions: Counter[Var | Features] = Counter()
    todo = list(terms)
    while todo:
        term = todo.pop()
        if isinstance(term, Struct) and not term.ground:
            todo += term.args
        elif isinstance(term, Var | Features):
            mentions[term] += 1
            if isinstance(term, Features) and mentions[term] == 1:
                todo += [value for value in term.items.values() if type(value) is not str]
    return mentions
