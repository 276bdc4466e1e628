"""SMT-LIB 2."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from encoders.formats import legend
from encoders.model import Linear, Model, Rational, Selection

_RELATIONS = {"==": "=", "!=": "distinct", "<=": "<=", "<": "<"}


class Extent(NamedTuple):
    """How much of a model has been written."""

    booleans: int = 0
    numbers: int = 0
    clauses: int = 0
    selections: int = 0
    linears: int = 0

    @classmethod
    def of(cls, model: Model) -> Extent:
        return cls(
            model.booleans, len(model.numbers), len(model.clauses), len(model.selections), len(model.linears)
        )


def write(model: Model) -> str:
    lines = [*legend(model, ";"), *commands(model, Extent(), portable=True), "(check-sat)", "(get-model)"]
    return "\n".join(["(set-option :produce-models true)", f"(set-logic {_logic(model)})", *lines, ""])


def _logic(model: Model) -> str:
    """A choice among three or more is written as a sum, so even a Boolean model may need integers."""
    if all(number.whole for number in model.numbers) and all(
        _is_whole(each, model) for each in model.linears
    ):
        return "QF_LIA"
    return "QF_LIRA"


def commands(model: Model, done: Extent, portable: bool = False) -> Iterator[str]:
    """Declarations and assertions for what lies beyond `done`. Unless `portable`, they are for Z3 alone."""
    for index in range(done.booleans + 1, model.booleans + 1):
        yield f"(declare-const b{index} Bool)"
    for index in range(done.numbers, len(model.numbers)):
        low, high, whole, _ = model.numbers[index]
        yield f"(declare-const n{index} {'Int' if whole else 'Real'})"
        if low is not None:
            yield f"(assert (>= n{index} {_constant(low, whole)}))"
        if high is not None:
            yield f"(assert (<= n{index} {_constant(high, whole)}))"
    for clause in model.clauses[done.clauses :]:
        yield f"(assert {_any(map(_literal, clause))})"
    for selection in model.selections[done.selections :]:
        yield from _selection(selection, portable)
    for linear in model.linears[done.linears :]:
        yield f"(assert {_any([*(_literal(-literal) for literal in linear.when), _linear(linear, model)])})"


def _literal(literal: int) -> str:
    return f"b{literal}" if literal > 0 else f"(not b{-literal})"


def _apply(operator: str, operands: Iterable[str], empty: str) -> str:
    operands = list(operands)
    return f"({operator} {' '.join(operands)})" if len(operands) > 1 else "".join(operands) or empty


def _any(operands: Iterable[str]) -> str:
    return _apply("or", operands, "false")


def _selection(selection: Selection, portable: bool) -> Iterator[str]:
    options = [_literal(option) for option in selection.options]
    yield f"(assert (= {_literal(selection.guard)} {_any(options)}))"
    if len(options) == 2:
        yield f"(assert (not (and {options[0]} {options[1]})))"
    elif len(options) > 2 and portable:
        yield f"(assert (<= (+ {' '.join(f'(ite {option} 1 0)' for option in options)}) 1))"
    elif len(options) > 2:
        yield f"(assert ((_ at-most 1) {' '.join(options)}))"


def _constant(value: Rational, whole: bool) -> str:
    top = Decimal(abs(value.numerator))
    text = str(top) if whole else f"(/ {top}.0 {Decimal(value.denominator)}.0)"
    return f"(- {text})" if value < 0 else text


def _is_whole(linear: Linear, model: Model) -> bool:
    constants = [linear.bound, *linear.coefficients.values()]
    return all(c.denominator == 1 for c in constants) and all(
        model.numbers[index].whole for index in linear.coefficients
    )


def _linear(linear: Linear, model: Model) -> str:
    whole = _is_whole(linear, model)
    terms = []
    for index, coefficient in linear.coefficients.items():
        name = f"(to_real n{index})" if model.numbers[index].whole and not whole else f"n{index}"
        terms.append(name if coefficient == 1 else f"(* {_constant(coefficient, whole)} {name})")
    return f"({_RELATIONS[linear.relation]} {_apply('+', terms, '0')} {_constant(linear.bound, whole)})"
