"""`format/3` into text, and the predicates that would only print, which hold and print nothing."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction
from string import ascii_lowercase, ascii_uppercase

from csparse.prolog import Operators, Text
from csparse.prolog.goals.arithmetic import evaluate
from csparse.prolog.goals.calls import indicator_of
from csparse.prolog.goals.registry import Answer, as_integer, built_in
from csparse.prolog.goals.run import Run
from csparse.prolog.goals.signals import Thrown, Unbound, mistake, unknown
from csparse.prolog.goals.text import (
    Make,
    atomic_text,
    character,
    characters,
    codes,
    sized,
    text_of,
    written,
)
from csparse.terms import NIL, Constant, Struct, Term, Var, deref, make_list, split_list, variables
from csparse.terms.printing import show_number

_PIECE = re.compile(r"~(\d{1,9}|\*|`.)?(.?)|[^~]+", re.DOTALL)
_SINKS: dict[tuple[str, int], Make] = {
    ("atom", 1): str,
    ("string", 1): Text,
    **{(name, arity): make for name, make in (("chars", characters), ("codes", codes)) for arity in (1, 2)},
}
_NO_OPERATORS = Operators()
_NO_OPERATORS.infix.clear()
_NO_OPERATORS.prefix.clear()

_PRINTERS = {
    "nl flush_output": (0, 1),
    "ttyflush": (0,),
    "write writeln writeq print write_canonical portray_clause put_char tab format": (1, 2),
    "write_term": (2, 3),
    "print_message": (2,),
    "debug": (3,),
}
PRINTING = {
    (name, arity) for names, arities in _PRINTERS.items() for name in names.split() for arity in arities
}

for _name, _arity in PRINTING:
    built_in(_name, _arity)(lambda *_: True)


@built_in("format", 3)
def _format(run: Run, sink: Term, template: Term, arguments: Term) -> Answer:
    if type(sink) is not Struct:
        return True
    if (sink.name, len(sink.args)) not in _SINKS:
        raise unknown("output sink", sink)
    if not run.scope.forced and (unbound := variables([template, arguments])):
        raise Unbound(unbound[0])
    items, tail = split_list(arguments)
    values = iter(items if tail == NIL else [arguments])
    text = _render(run, text_of(run, template), values)
    if next(values, None) is not None:
        raise _misused("too many arguments")
    result, *rest = sink.args
    made = _SINKS[sink.name, len(sink.args)](text)
    return run.unify(result, make_list(split_list(made)[0], *rest) if rest else made)


def _misused(how: str) -> Thrown:
    return mistake(f"format/3 has {how} for its directives", "format", how)


def _take(values: Iterator[Term]) -> Term:
    value = next(values, None)
    if value is None:
        raise _misused("not enough arguments")
    return value


def _render(run: Run, template: str, values: Iterator[Term]) -> str:
    text, last_stop = "", 0
    fills: list[tuple[int, str]] = []
    for piece in _PIECE.finditer(template):
        given, letter = piece.groups()
        count = _count(run, given, values)
        if letter is None:
            text += piece[0]
        elif letter == "t":
            fills.append((len(text), " " if count is None else character(count)))
        elif letter in ("|", "+"):
            column = len(text) - text.rfind("\n") - 1
            if letter == "+":
                last_stop += 8 if count is None else count
            else:
                last_stop = column if count is None else count
            text = _padded(text, fills or [(len(text), " ")], max(0, last_stop - column))
            last_stop, fills = max(last_stop, column), []
        elif letter == "N":
            text += "\n" if text[-1:] not in ("", "\n") else ""
        else:
            text += _directive(run, letter, count, values)
        if text.endswith("\n"):
            last_stop, fills = 0, []
        sized(run, text)
    return text


def _count(run: Run, given: str | None, values: Iterator[Term]) -> int | None:
    if not given:
        return None
    if given[0] == "`":
        return ord(given[1])
    count = as_integer(_take(values)) if given == "*" else int(given)
    run.allow(count, "a text")
    return count


def _padded(text: str, fills: list[tuple[int, str]], width: int) -> str:
    """The fills share the width. What is left over goes to those in the middle."""
    share, left_over = divmod(width, len(fills))
    wider = sorted(range(len(fills)), key=lambda place: (abs(place - len(fills) // 2), -place))[:left_over]
    for place, (at, padding) in reversed(list(enumerate(fills))):
        text = text[:at] + padding * (share + (place in wider)) + text[at:]
    return text


def _directive(run: Run, letter: str, count: int | None, values: Iterator[Term]) -> str:
    if letter in ("~", "n"):
        return "~" if letter == "~" else "\n" * (1 if count is None else count)
    if not letter or letter not in "wpqkascdDIferRi" or (letter in "rR" and not 2 <= (count or 0) <= 36):
        cause = f"the directive ~{count or ''}{letter} of format/3 is not supported"
        raise mistake(cause, "format", "unknown directive")
    value = _take(values)
    places = 6 if count is None else max(count, 0)
    match letter:
        case "w" | "p" | "q":
            return "_" if type(value) is Var else written(run, _named(run, value), quoted=letter != "w")
        case "k":
            return written(run, value, quoted=True, operators=_NO_OPERATORS)
        case "a":
            return atomic_text(value)
        case "s":
            return text_of(run, value)
        case "c":
            return character(value) * (1 if count is None else count)
        case "d" | "D":
            return _fixed(as_integer(evaluate(run, value)), count or 0, grouped=letter == "D")
        case "I":
            return _fixed(as_integer(value), 0, grouped=True).replace(",", "_")
        case "f":
            return _fixed(_scaled(run, value, places), places, grouped=False)
        case "e":
            return _scientific(run, Fraction(evaluate(run, value)), places)
        case "r" | "R":
            digits = _in_base(run, as_integer(value), count or 0)
            return digits.upper() if letter == "R" else digits
    return ""


class _Name(Constant):
    """A variable's name, which is written without quotes."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __str__(self) -> str:
        return self.text


def _named(run: Run, term: Term) -> Term:
    """A term with what `numbervars/3` made turned into names."""
    term = deref(term)
    if type(term) is not Struct:
        return term
    run.spend(1)
    number = deref(term.args[0]) if indicator_of(term) == ("$VAR", 1) else None
    if type(number) is int and number >= 0:
        return _Name(f"{ascii_uppercase[number % 26]}{number // 26 or ''}")
    return Struct(term.name, tuple([_named(run, arg) for arg in term.args]))


def _scaled(run: Run, value: Term, places: int) -> int:
    return int(evaluate(run, Struct("round", (Struct("*", (value, Fraction(10) ** places)),))))


def _scientific(run: Run, value: Fraction, places: int) -> str:
    exponent = len(show_number(abs(value.numerator))) - len(show_number(value.denominator))
    if value and abs(value) < Fraction(10) ** exponent:
        exponent -= 1
    if abs(_scaled(run, value, places - exponent)) >= 10 ** (places + 1):
        exponent += 1
    return f"{_fixed(_scaled(run, value, places - exponent), places, grouped=False)}e{exponent:+03d}"


def _in_base(run: Run, value: int, base: int) -> str:
    left, found = abs(value), ""
    while left or not found:
        run.spend(1)
        left, digit = divmod(left, base)
        found = f"0123456789{ascii_lowercase}"[digit] + found
    return "-" + found if value < 0 else found


def _fixed(scaled: int, places: int, grouped: bool) -> str:
    digits = show_number(abs(scaled)).zfill(places + 1)
    whole, fraction = digits[: len(digits) - places], digits[len(digits) - places :]
    if grouped:
        whole = ",".join([whole[max(0, end - 3) : end] for end in range(len(whole), 0, -3)][::-1])
    return f"{'-' if scaled < 0 else ''}{whole}{'.' if fraction else ''}{fraction}"
