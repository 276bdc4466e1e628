"""Exact arithmetic. A result that is not rational is an error, never a rounded value."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import count
from typing import Any, TypeAlias

from csparse.errors import GrammarError
from csparse.prolog import Text, write_atom, write_term
from csparse.prolog.goals.calls import indicator_of
from csparse.prolog.goals.registry import Answer, as_integer, built_in
from csparse.prolog.goals.run import Run, equal
from csparse.prolog.goals.signals import Unbound, error, mistake, wrong_type
from csparse.prolog.program import Indicator
from csparse.terms import CONS, NIL, Struct, Term, Var, deref, number, variables

Number: TypeAlias = int | Fraction

COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "=:=": operator.eq,
    "=\\=": operator.ne,
    "<": operator.lt,
    "=<": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}

_INEXACT = frozenset(
    """pi e nan epsilon random random_float cputime realtime sin cos tan asin acos atan atan2 cot acot
    sinh cosh tanh asinh acosh atanh exp log log2 log10 lgamma erf erfc nexttoward""".split()  # noqa: SIM905
)


_CONSTANTS = {"inf": math.inf, "infinite": math.inf, "max_integer": 2**63 - 1, "min_integer": -(2**63)}


class _Irrational(Exception):
    pass


def _size(value: Number) -> int:
    return value.numerator.bit_length() + value.denominator.bit_length()


def _whole_root(value: int, degree: int) -> int:
    if value < 2:
        return value
    if degree > value.bit_length():
        raise _Irrational
    root: int = 1 << -(-value.bit_length() // degree)
    while (better := ((degree - 1) * root + value // root ** (degree - 1)) // degree) < root:
        root = better
    if root**degree != value:
        raise _Irrational
    return root


def _power(base: Number, exponent: Number) -> Number:
    if (degree := exponent.denominator) != 1:
        if base < 0:
            raise ValueError
        base = Fraction(_whole_root(base.numerator, degree), _whole_root(base.denominator, degree))
    times = exponent.numerator
    return Fraction(base) ** times if times < 0 else base**times


def _round(value: Number) -> int:
    whole = math.floor(abs(Fraction(value)) + Fraction(1, 2))
    return whole if value >= 0 else -whole


def _quotient(left: int, right: int) -> int:
    return math.trunc(Fraction(left, right))


def _shift(value: int, places: int) -> int:
    return value << places if places >= 0 else value >> -places


def _natural(value: int, least: int = 0) -> int:
    if value < least:
        raise ValueError
    return value


_ON_INTEGERS: dict[Indicator, Callable[..., int]] = {
    ("//", 2): _quotient,
    ("rem", 2): lambda left, right: left - right * _quotient(left, right),
    ("div", 2): operator.floordiv,
    ("mod", 2): operator.mod,
    ("gcd", 2): math.gcd,
    ("lcm", 2): math.lcm,
    ("<<", 2): _shift,
    (">>", 2): lambda value, places: _shift(value, -places),
    ("/\\", 2): operator.and_,
    ("\\/", 2): operator.or_,
    ("xor", 2): operator.xor,
    ("\\", 1): operator.invert,
    ("msb", 1): lambda value: _natural(value, 1).bit_length() - 1,
    ("lsb", 1): lambda value: (_natural(value, 1) & -value).bit_length() - 1,
    ("popcount", 1): lambda value: _natural(value).bit_count(),
    ("getbit", 2): lambda value, place: _natural(value) >> _natural(place) & 1,
    ("powm", 3): lambda base, exponent, modulus: pow(
        _natural(base), _natural(exponent), _natural(modulus, 1)
    ),
    ("succ", 1): lambda value: value + 1,
}

_FUNCTIONS: dict[Indicator, Callable[..., Any]] = {
    **_ON_INTEGERS,
    **{(name, 1): operator.pos for name in ("+", "float", "rational", "rationalize", "eval")},
    **{(name, 1): math.trunc for name in ("truncate", "trunc", "float_integer_part")},
    ("+", 2): operator.add,
    ("plus", 2): operator.add,
    ("-", 2): operator.sub,
    ("*", 2): operator.mul,
    ("/", 2): Fraction,
    ("rdiv", 2): Fraction,
    ("**", 2): _power,
    ("^", 2): _power,
    ("min", 2): min,
    ("max", 2): max,
    ("copysign", 2): lambda value, sign: -abs(value) if sign < 0 else abs(value),
    ("-", 1): operator.neg,
    ("abs", 1): abs,
    ("sign", 1): lambda value: (value > 0) - (value < 0),
    ("sqrt", 1): lambda value: _power(value, Fraction(1, 2)),
    ("floor", 1): math.floor,
    ("ceiling", 1): math.ceil,
    ("round", 1): _round,
    ("integer", 1): _round,
    ("float_fractional_part", 1): lambda value: value - math.trunc(value),
    ("numerator", 1): lambda value: value.numerator,
    ("denominator", 1): lambda value: value.denominator,
}


def evaluate(run: Run, expression: Term) -> Number:
    """The value of an expression. `inf` may be compared, negated, and passed to min and max."""
    values: list[Any] = []
    todo: list[Term | tuple[Struct]] = [expression]
    visited = 0
    while todo:
        entry = todo.pop()
        if type(entry) is tuple:
            arity = len(entry[0].args)
            values[-arity:] = [_apply(run, entry[0], values[-arity:])]
            continue
        term = deref(entry)  # type: ignore[arg-type]
        if type(term) is int or type(term) is Fraction:
            values.append(term)
        elif type(term) is Struct and (term.name, len(term.args)) in _FUNCTIONS:
            todo += ((term,), *reversed(term.args))
            visited += 1
            if not visited & 7:
                run.spend(1)
        elif type(term) is Struct and term.name == CONS and deref(term.args[-1]) == NIL:
            element = deref(term.args[0])
            todo.append(Text(element) if type(element) is str else element)
        else:
            values.append(_constant(run, term))
    return values[0]  # type: ignore[no-any-return]


def _constant(run: Run, term: Term) -> int | float:
    if type(term) is Text and len(term.text) == 1:
        return ord(term.text)
    if type(term) is str and term in _CONSTANTS:
        return _CONSTANTS[term]
    indicator = indicator_of(term)
    if indicator is None:
        raise wrong_type("evaluable", term)
    name, arity = indicator
    if name in _INEXACT:
        raise GrammarError(f"{name}/{arity} is not supported: arithmetic here is exact")
    culprit = Struct("/", indicator)
    # A word or a list may have come from the input, and then only that parse is wrong.
    if name == CONS or (not arity and name not in run.machine.program.misspelt):
        raise wrong_type("evaluable", culprit)
    cause = f"the arithmetic function {write_atom(name)}/{arity} is unknown or not supported"
    raise mistake(cause, "type_error", "evaluable", culprit)


def valueless_atoms(goal: Term) -> Iterator[str]:
    """The atoms that a goal is written to evaluate, though they have no value."""
    if type(goal) is not Struct or len(goal.args) != 2 or goal.name not in ("is", *COMPARISONS):
        return
    todo = list(goal.args[1:] if goal.name == "is" else goal.args)
    while todo:
        term = deref(todo.pop())
        if type(term) is Struct and (term.name, len(term.args)) in _FUNCTIONS:
            todo += term.args
        elif type(term) is str and term not in _CONSTANTS:
            yield term


def _apply(run: Run, term: Struct, args: list[Any]) -> Any:
    indicator = term.name, len(args)
    if float in map(type, args):
        if indicator not in (("min", 2), ("max", 2), ("-", 1)):
            raise GrammarError(f"{term.name}/{len(args)} cannot be applied to inf")
        return _FUNCTIONS[indicator](*args)
    if indicator in _ON_INTEGERS:
        args = [as_integer(arg) for arg in args]
    if term.name in ("**", "^") and args[0] not in (0, 1, -1):
        run.allow(int(max(1, _size(args[0]) - 2) * abs(args[1])), "a number")
    elif term.name in ("<<", ">>") and args[0]:
        run.allow(args[1] if term.name == "<<" else -args[1], "a number")
    elif term.name == "powm":
        run.spend(_size(args[1]) * (_size(args[2]) >> 8) ** 2 >> 6)
    try:
        value = number(_FUNCTIONS[indicator](*args))
    except ZeroDivisionError:
        raise error("evaluation_error", "zero_divisor") from None
    except (ValueError, OverflowError):
        raise error("evaluation_error", "undefined") from None
    except _Irrational:
        shown = write_term(Struct(term.name, tuple(args)), max_length=80)
        raise GrammarError(f"{shown} is irrational, and arithmetic here is exact") from None
    size = _size(value)
    run.allow(size, "a number")
    # Products and common divisors take time that is nearly quadratic in the size.
    run.spend((size >> 11) ** 2 >> (0 if type(value) is Fraction else 4))
    return value


def solve_linear(run: Run, left: Term, right: Term) -> tuple[Var, Number] | None:
    """The only unknown in an equation and its value, if the equation is linear in it and fixes it."""
    difference = Struct("-", (left, right))
    unknowns = variables([difference])
    line = _line(run, difference) if len(unknowns) == 1 else None
    if line is None or not line[0]:
        return None
    return unknowns[0], number(Fraction(-line[1], line[0]))


def _line(run: Run, term: Term) -> tuple[Number, Number] | None:
    """The slope and intercept of an expression with one unknown."""
    term = deref(term)
    run.spend(1)
    if type(term) is Var:
        return 1, 0
    if type(term) is not Struct or not variables([term]):
        value = evaluate(run, term)
        return None if isinstance(value, float) else (0, value)
    match term.name, [_line(run, arg) for arg in term.args]:
        case "-", [(a, b)]:
            return -a, -b
        case "+", [(a, b), (c, d)]:
            return a + c, b + d
        case "-", [(a, b), (c, d)]:
            return a - c, b - d
        case "*", [(a, b), (c, d)] if not (a and c):
            return a * d + b * c, b * d
        case "/", [(a, b), (0, d)] if d:
            return Fraction(a, d), Fraction(b, d)
    return None


@built_in("is", 2)
def _is(run: Run, result: Term, expression: Term) -> Answer:
    try:
        value = evaluate(run, expression)
    except Unbound:
        # Solving backwards is left to the end: done early, it could feed a count downwards without end.
        if not run.scope.forced or not isinstance(result, int | Fraction):
            raise Unbound(result, expression) from None
        solution = solve_linear(run, result, expression)
        if solution is None:
            raise Unbound(expression) from None
        return run.unify(*solution)
    if isinstance(value, float):
        return run.unify(result, "inf" if value > 0 else Struct("-", ("inf",)))
    return run.unify(result, value)


def _compare(test: Callable[[Number, Number], bool], run: Run, left: Term, right: Term) -> bool:
    return test(evaluate(run, left), evaluate(run, right))


for _name, _test in COMPARISONS.items():
    built_in(_name, 2)(partial(_compare, _test))


@built_in("succ", 2)
def _succ(run: Run, before: Term, after: Term) -> Answer:
    if type(before) is not Var:
        return as_integer(before) >= 0 and run.unify(after, as_integer(before) + 1)
    if type(after) is Var:
        raise Unbound(before, after)
    return as_integer(after) > 0 and run.unify(before, as_integer(after) - 1)


@built_in("plus", 3)
def _plus(run: Run, left: Term, right: Term, total: Term) -> Answer:
    if not variables([left, right]):
        return run.unify(total, evaluate(run, Struct("+", (left, right))))
    solution = solve_linear(run, total, Struct("+", (left, right)))
    if solution is None:
        raise Unbound(left, right, total)
    return run.unify(*solution)


@built_in("between", 3)
def _between(run: Run, low: Term, high: Term, value: Term) -> Answer:
    first, last = as_integer(low), None if high in ("inf", "infinite") else as_integer(high)
    if type(value) is not Var:
        return first <= as_integer(value) and (last is None or as_integer(value) <= last)
    if last is None and not run.may_search(Struct("between", (value,)), run.scope):
        raise Unbound(value, endless=True)
    return (equal(value, each) for each in (count(first) if last is None else range(first, last + 1)))
