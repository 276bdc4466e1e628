"""`format/3` into text, and the predicates that would only print, which hold and print nothing."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction

from csparse.errors import GrammarError
from csparse.prolog import Text
from csparse.prolog.goals.arithmetic import evaluate
from csparse.prolog.goals.calls import arguments_of, indicator_of
from csparse.prolog.goals.registry import Answer, as_integer, built_in
from csparse.prolog.goals.run import Run
from csparse.prolog.goals.signals import Unbound, error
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
from csparse.terms import NIL, Struct, Term, Var, split_list, variables
from csparse.terms.printing import show_number

_PIECE = re.compile(r"~(\d{1,9}|\*|`.)?(.?)|[^~]+", re.DOTALL)
_SINKS: dict[str, Make] = {"atom": str, "string": Text, "chars": characters, "codes": codes}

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
    name, arity = indicator_of(sink) or ("", 0)
    if name not in _SINKS or arity != 1:
        return True
    if not run.scope.forced and (unknown := variables([template, arguments])):
        raise Unbound(unknown[0])
    items, tail = split_list(arguments)
    values = iter(items if tail == NIL else [arguments])
    text = _render(run, text_of(run, template), values)
    if next(values, None) is not None:
        raise error("format", "too many arguments")
    return run.unify(arguments_of(sink)[0], _SINKS[name](text))


def _take(values: Iterator[Term]) -> Term:
    value = next(values, None)
    if value is None:
        raise error("format", "too few arguments")
    return value


def _render(run: Run, template: str, values: Iterator[Term]) -> str:
    text, column_start = "", 0
    fill: tuple[int, str] | None = None
    for piece in _PIECE.finditer(template):
        given, letter = piece.groups()
        count = None
        if given:
            count = (
                as_integer(_take(values))
                if given == "*"
                else ord(given[1])
                if given[0] == "`"
                else int(given)
            )
            run.allow(count, "a text")
        if letter is None:
            text += piece[0]
        elif letter == "t":
            fill = len(text), " " if count is None else character(count)
        elif letter in ("|", "+"):
            start = column_start if letter == "+" else text.rfind("\n") + 1
            end = start + count if count is not None else len(text) if letter == "|" else start + 8
            at, padding = fill or (len(text), " ")
            text = text[:at] + padding * (end - len(text)) + text[at:]
            column_start, fill = len(text), None
        else:
            text += _directive(run, letter, count, values)
        sized(run, text)
    return text


def _directive(run: Run, letter: str, count: int | None, values: Iterator[Term]) -> str:
    if letter in ("~", "n"):
        return "~" if letter == "~" else "\n" * (count or 1)
    value = _take(values)
    match letter:
        case "w" | "p" | "q" | "k":
            return "_" if type(value) is Var else written(run, value, quoted=letter != "w")
        case "a":
            return atomic_text(value)
        case "s":
            return text_of(run, value)
        case "c":
            return character(value) * (1 if count is None else count)
        case "d" | "D":
            return _fixed(as_integer(value), count or 0, grouped=letter == "D")
        case "f":
            places = 6 if count is None else max(count, 0)
            scaled = Struct("round", (Struct("*", (value, Fraction(10) ** places)),))
            return _fixed(int(evaluate(run, scaled)), places, grouped=False)
        case "r" | "R" if count in (2, 8, 16):
            return format(as_integer(value), {2: "b", 8: "o", 16: "x" if letter == "r" else "X"}[count or 2])
        case "i":
            return ""
    raise GrammarError(f"the directive ~{count or ''}{letter} of format/3 is not supported")


def _fixed(scaled: int, places: int, grouped: bool) -> str:
    digits = show_number(abs(scaled)).zfill(places + 1)
    whole, fraction = digits[: len(digits) - places], digits[len(digits) - places :]
    if grouped:
        whole = ",".join([whole[max(0, end - 3) : end] for end in range(len(whole), 0, -3)][::-1])
    return f"{'-' if scaled < 0 else ''}{whole}{'.' if fraction else ''}{fraction}"
