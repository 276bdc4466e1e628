"""Atoms, strings, characters and numbers as text."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import TypeAlias

from csparse.errors import GrammarError, Source
from csparse.prolog import Operators, ReadTerm, Text, read_number, read_term, write_term
from csparse.prolog.goals.calls import arguments_of, indicator_of
from csparse.prolog.goals.registry import Answer, as_integer, as_list, built_in
from csparse.prolog.goals.run import Run, conjunction, equal
from csparse.prolog.goals.signals import Unbound, error, unknown, wrong_type
from csparse.terms import CONS, NIL, Struct, Term, Var, deref, make_list, split_list, variables
from csparse.terms.printing import show_number

Make: TypeAlias = Callable[[str], Term]


def atomic_text(term: Term) -> str:
    if type(term) is str:
        return term
    if type(term) is Text:
        return term.text
    if isinstance(term, int | Fraction):
        return show_number(term)
    raise wrong_type("atomic", term)


def character(term: Term) -> str:
    """A character that is given as a code, an atom or a string."""
    if type(term) is int:
        if not 0 <= term <= 0x10FFFF or 0xD800 <= term <= 0xDFFF:
            raise error("representation_error", "character_code")
        return chr(term)
    if len(text := atomic_text(term)) != 1:
        raise wrong_type("character", term)
    return text


def text_of(run: Run, term: Term) -> str:
    """The text of an atomic term, or of a list of characters or codes."""
    if term == NIL or indicator_of(term) == (CONS, 2):
        return "".join(map(character, as_list(run, term)))
    return sized(run, atomic_text(term))


def sized(run: Run, text: str) -> str:
    run.allow(len(text), "a text")
    return text


def written(run: Run, term: Term, quoted: bool, operators: Operators | None = None) -> str:
    return sized(run, write_term(term, quoted, operators, spaces=False, max_length=run.size_limit + 1))


def characters(text: str) -> Term:
    return make_list(text)


def codes(text: str) -> Term:
    return make_list(map(ord, text))


def _signed(text: str) -> int | Fraction | None:
    return read_number(text[1:] if text[:1] == "+" and text[1:2].isdigit() else text)


def _number(text: str) -> Term:
    value = _signed(text.lstrip())
    if value is None:
        raise error("syntax_error", "illegal_number")
    return value


def _number_or_atom(text: str) -> Term:
    value = _signed(text)
    return text if value is None else value


def _agrees(run: Run, given: Term, made: Term) -> bool:
    """Unify with a result. Where that is a text, the same text in another type will do."""
    if isinstance(made, int | Fraction) or variables([given]):
        return run.unify(given, made)
    return given == made or text_of(run, given) == text_of(run, made)


def _convert(make_left: Make, make_right: Make, run: Run, left: Term, right: Term) -> bool:
    if type(left) is not Var:
        return _agrees(run, right, make_right(text_of(run, left)))
    try:
        return run.unify(left, make_left(text_of(run, right)))
    except Unbound as signal:
        raise Unbound(left, *signal.terms) from None


def _spell_number(make: Make, run: Run, value: Term, spelling: Term) -> bool:
    """The spelling leads, since several spell one number."""
    try:
        return run.unify(value, _number(text_of(run, spelling)))
    except Unbound:
        return _convert(_number, make, run, value, spelling)


_CONVERSIONS: dict[str, tuple[Make, Make]] = {
    "atom_chars": (str, characters),
    "atom_codes": (str, codes),
    "atom_string": (str, Text),
    "name": (_number_or_atom, codes),
    "string_chars": (Text, characters),
    "string_codes": (Text, codes),
    "string_to_list": (Text, codes),
    "string_to_atom": (Text, str),
}
_SPELLINGS: dict[str, Make] = {"number_chars": characters, "number_codes": codes, "number_string": Text}
_FUNCTIONS: dict[str, Make] = {
    "atom_length string_length": len,
    "upcase_atom": str.upper,
    "downcase_atom": str.lower,
    "string_upper": lambda text: Text(text.upper()),
    "string_lower": lambda text: Text(text.lower()),
    "text_to_string": Text,
}

for _names, _makers in _CONVERSIONS.items():
    built_in(_names, 2)(partial(_convert, *_makers))
for _names, _make in _SPELLINGS.items():
    built_in(_names, 2)(partial(_spell_number, _make))
for _names, _make in _FUNCTIONS.items():
    built_in(_names, 2)(
        partial(lambda make, run, text, made: _agrees(run, made, make(text_of(run, text))), _make)
    )


@built_in("atom_number", 2)
def _atom_number(run: Run, atom: Term, value: Term) -> Answer:
    if type(atom) is Var:
        return _convert(str, _number, run, atom, value)
    found = _signed(text_of(run, atom))
    return found is not None and run.unify(value, found)


@built_in("normalize_space", 2)
def _normalize_space(run: Run, sink: Term, text: Term) -> Answer:
    return Struct(
        ":", ("system", Struct("format", (sink, "~a", make_list([" ".join(text_of(run, text).split())]))))
    )


@built_in("char_code", 2)
def _char_code(run: Run, char: Term, code: Term) -> Answer:
    if type(char) is not Var:
        return run.unify(code, ord(character(atomic_text(char))))
    if type(code) is Var:
        raise Unbound(char, code)
    return run.unify(char, character(as_integer(code)))


@built_in("string_code", 3)
def _string_code(run: Run, place: Term, string: Term, code: Term) -> Answer:
    index, text = as_integer(place), text_of(run, string)
    return 0 < index <= len(text) and run.unify(code, ord(text[index - 1]))


def _read(run: Run, text: Term) -> ReadTerm:
    try:
        return read_term(Source("text", text_of(run, text)))
    except GrammarError as refusal:
        raise error("syntax_error", refusal.cause) from None


def _write_or_read(make: Make, run: Run, term: Term, text: Term) -> bool:
    if type(text) is not Var:
        return run.unify(term, _read(run, text).term)
    if type(term) is Var:
        raise Unbound(term, text)
    return run.unify(text, make(written(run, term, quoted=True)))


built_in("term_to_atom", 2)(partial(_write_or_read, str))
built_in("term_string", 2)(partial(_write_or_read, Text))


@built_in("atom_to_term", 3)
def _atom_to_term(run: Run, text: Term, term: Term, bindings: Term) -> Answer:
    read = _read(run, text)
    named = make_list(equal(name, variable) for name, variable in read.variables.items())
    return run.unify(term, read.term) and run.unify(bindings, named)


def _is_text(term: Term, text: str, make: Make) -> Term:
    """A goal that holds if a term is this text, in whatever type it already has."""
    if type(term) is Var:
        return equal(term, make(text))
    return "true" if atomic_text(term) == text else "fail"


def _concatenate(make: Make, run: Run, left: Term, right: Term, whole: Term) -> Answer:
    if type(left) is not Var and type(right) is not Var:
        return _is_text(whole, sized(run, atomic_text(left) + atomic_text(right)), make)
    if type(whole) is Var:
        raise Unbound(left, right, whole)
    text = atomic_text(whole)
    cuts = range(len(text) + 1)
    if type(left) is not Var:
        cuts = cuts[len(atomic_text(left)) :][:1]
    elif type(right) is not Var:
        cuts = cuts[::-1][len(atomic_text(right)) :][:1]
    return (conjunction([_is_text(left, text[:at], make), _is_text(right, text[at:], make)]) for at in cuts)


built_in("atom_concat atomic_concat", 3)(partial(_concatenate, str))
built_in("string_concat text_concat", 3)(partial(_concatenate, Text))


def _slice(make: Make, run: Run, whole: Term, before: Term, length: Term, after: Term, part: Term) -> Answer:
    text = atomic_text(whole)
    start, size, left = (None if type(each) is Var else as_integer(each) for each in (before, length, after))
    wanted = None if type(part) is Var else atomic_text(part)
    size = size if wanted is None else len(wanted)
    if start is None and size is not None and left is not None:
        start = len(text) - size - left

    def slices() -> Iterator[Term]:
        for first in range(len(text) + 1) if start is None else [start]:
            rest = len(text) - first
            for count in [size] if size is not None else range(rest + 1) if left is None else [rest - left]:
                if first >= 0 and 0 <= count <= rest and (wanted is None or text.startswith(wanted, first)):
                    numbers = equal(
                        make_list([before, length, after]), make_list([first, count, rest - count])
                    )
                    yield conjunction([numbers, _is_text(part, text[first : first + count], make)])

    run.allow(len(text), "a text")
    return slices()


built_in("sub_atom", 5)(partial(_slice, str))
built_in("sub_string", 5)(partial(_slice, Text))


@built_in("atomic_list_concat concat_atom", 2, 3)
def _join(run: Run, parts: Term, *others: Term) -> Answer:
    separator, whole = atomic_text(others[0]) if others[1:] else "", others[-1]
    try:
        texts = [atomic_text(part) for part in as_list(run, parts)]
    except Unbound as signal:
        if not separator or type(whole) is Var:
            raise Unbound(whole, *signal.terms) from None
        pieces = sized(run, atomic_text(whole)).split(separator)
        given = [
            _is_text(part, piece, str) for part, piece in zip(split_list(parts)[0], pieces, strict=False)
        ]
        shape = make_list([*split_list(parts)[0][: len(pieces)], *pieces[len(given) :]])
        return conjunction([*given, equal(parts, shape)])
    run.allow(sum(map(len, texts)) + len(separator) * len(texts), "a text")
    return _is_text(whole, separator.join(texts), str)


@built_in("split_string", 4)
def _split_string(run: Run, string: Term, separators: Term, padding: Term, result: Term) -> Answer:
    cuts, pad = text_of(run, separators), text_of(run, padding)
    text = text_of(run, string).strip(pad)
    pieces, start = [], 0
    while start <= len(text):
        # Padding is skipped first, so that a run of separators that are also padding counts as one.
        while start < len(text) and text[start] in pad:
            start += 1
        end = next((at for at in range(start, len(text)) if text[at] in cuts), len(text))
        pieces.append(Text(text[start:end].rstrip(pad)))
        start = end + 1
    return run.unify(result, make_list(pieces))


def _is_graphic(char: str) -> bool:
    return char.isprintable() and not char.isspace()


def _is_symbolic(char: str) -> bool:
    return char.isalnum() or char == "_"


_CLASSES: dict[str, Callable[[str], bool]] = {
    "alnum": str.isalnum,
    "alpha": str.isalpha,
    "csym": _is_symbolic,
    "csymf": lambda char: char.isalpha() or char == "_",
    "prolog_identifier_continue": _is_symbolic,
    "prolog_var_start": lambda char: char.isupper() or char == "_",
    "prolog_atom_start": lambda char: char.isalpha() and not char.isupper(),
    "prolog_symbol": lambda char: char in "#$&*+-./:<=>?@\\^~",
    "ascii": str.isascii,
    "digit": lambda char: "0" <= char <= "9",
    "decimal": str.isdecimal,
    "space": lambda char: char.isspace() and not "\x1c" <= char <= "\x1f",
    "white": lambda char: char in " \t",
    "cntrl": lambda char: char < " " or "\x7f" <= char <= "\x9f",
    "graph": _is_graphic,
    "print": str.isprintable,
    "punct": lambda char: _is_graphic(char) and not char.isalnum(),
    "upper": str.isupper,
    "lower": str.islower,
    "end_of_line": lambda char: char in "\n\r",
    "end_of_file": lambda char: False,
    "newline": lambda char: char == "\n",
    "period": lambda char: char in ".?!",
    "quote": lambda char: char in "'\"`",
    "paren": lambda char: char in "()[]{}",
}
_RELATIVES: dict[str, Callable[[str], str | int | None]] = {
    "digit": lambda char: int(char) if "0" <= char <= "9" else None,
    "xdigit": lambda char: int(char, 16) if char in "0123456789abcdefABCDEF" else None,
    "upper": lambda char: char.lower() if char.isupper() else None,
    "lower": lambda char: char.upper() if char.islower() else None,
    # As in SWI-Prolog, the character is the one that has been converted.
    "to_lower": str.upper,
    "to_upper": str.lower,
    "code": ord,
}


def _char_type(make: Make, run: Run, char: Term, kind: Term) -> Answer:
    name, arity = indicator_of(kind) or ("", -1)
    if arity not in (0, 1) or name not in (_RELATIVES if arity else _CLASSES):
        raise unknown("character type", kind)
    other = deref(arguments_of(kind)[0]) if arity else kind
    if type(char) is Var:
        if not arity or type(other) is Var:
            raise Unbound(char, other)
        if name in ("to_lower", "to_upper"):
            converted = character(other).lower() if name == "to_lower" else character(other).upper()
            return run.unify(char, make(converted if len(converted) == 1 else character(other)))
        if name in ("digit", "xdigit", "code"):
            weight = as_integer(other)
            candidates = [character(weight) if name == "code" else f"{weight:x}"]
        else:
            candidates = sorted({character(other).lower(), character(other).upper()})
        test = Struct("char_type" if make is str else "code_type", (char, kind))
        return (conjunction([equal(char, make(each)), test]) for each in candidates if len(each) == 1)
    # A token such as 7 is read as a number, but here it can only be meant as the character.
    given = str(char) if make is str and type(char) is int and 0 <= char <= 9 else character(char)
    if not arity:
        return _CLASSES[name](given)
    found = _RELATIVES[name](given)
    if type(found) is not str:
        return found is not None and run.unify(other, found)
    found = found if len(found) == 1 else given
    return run.unify(other, make(found)) if type(other) is Var else character(other) == found


built_in("char_type", 2)(partial(_char_type, str))
built_in("code_type", 2)(partial(_char_type, ord))
