"""The predicates that every grammar has: those in Python, and those in `library.pl`, which is read late."""

from __future__ import annotations

from collections.abc import Set
from functools import cache
from pathlib import Path

from csparse.errors import Source
from csparse.prolog import read_terms, write_atom
from csparse.prolog.goals import (  # noqa: F401
    arithmetic,
    constraints,
    control,
    formatting,
    global_variables,
    structure,
    text,
)
from csparse.prolog.goals.calls import CONNECTIVES, arguments_of, indicator_of
from csparse.prolog.goals.predicates import Predicate
from csparse.prolog.goals.registry import BUILT_IN
from csparse.prolog.program import Clause, Indicator, Program
from csparse.terms import Struct, Term, split_list

_REFUSED = {
    "would change the database": """assert asserta assertz retract retractall abolish recorda recordz
        erase flag nb_setval setarg nb_setarg gensym op set_prolog_flag""",
    "would reach the system": """shell halt open close see seen tell told read read_term get_char peek_char get
        get0 consult ensure_loaded use_module load_files getenv setenv process_create delete_file exists_file
        directory_files get_time sleep py_call thread_create read_line_to_string""",
    "has no repeatable result": "random random_between random_member random_permutation statistics",
}


@cache
def _read() -> tuple[dict[Indicator, list[Clause]], dict[Indicator, tuple[int, ...]]]:
    source = Source("library.pl", Path(__file__).with_name("library.pl").read_text(encoding="utf-8"))
    clauses: dict[Indicator, list[Clause]] = {}
    list_inputs: dict[Indicator, tuple[int, ...]] = {}
    for read in read_terms(source):
        if indicator_of(read.term) == (":-", 1):
            for mode in split_list(arguments_of(arguments_of(read.term)[0])[0])[0]:
                places = tuple(place for place, arg in enumerate(arguments_of(mode)) if arg == "list")
                list_inputs[indicator_of(mode) or ("", 0)] = places
        else:
            head, body = (
                arguments_of(read.term) if indicator_of(read.term) == (":-", 2) else (read.term, "true")
            )
            clauses.setdefault(indicator_of(head) or ("", 0), []).append(Clause(head, body))
    return clauses, list_inputs


def library_clauses() -> dict[Indicator, list[Clause]]:
    return _read()[0]


def predicates(redefined: Set[Indicator]) -> dict[Indicator, Predicate]:
    """The library for a grammar. Its calls to itself pass over predicates that the grammar defines anew."""
    clauses, list_inputs = _read()
    made: dict[Indicator, Predicate] = {}
    hidden = {indicator for indicator in redefined if is_standard(indicator)}
    for indicator, own in clauses.items():
        if hidden:
            own = [Clause(clause.head, _qualify(clause.body, hidden)) for clause in own]
        predicate = made[indicator] = Predicate(indicator, own, made)
        predicate.in_library = True
        predicate.list_inputs = list_inputs.get(indicator, ())
    return made


def _qualify(goal: Term, hidden: Set[Indicator]) -> Term:
    if type(goal) is Struct and (indicator_of(goal) in CONNECTIVES or goal.name == "\\+"):
        return Struct(goal.name, tuple(_qualify(arg, hidden) for arg in goal.args))
    return Struct(":", ("system", goal)) if indicator_of(goal) in hidden else goal


def is_standard(indicator: Indicator) -> bool:
    return indicator in BUILT_IN or indicator in library_clauses()


def changes_database(indicator: Indicator) -> bool:
    return not is_standard(indicator) and indicator[0] in _REFUSED["would change the database"].split()


def why_unknown(indicator: Indicator, program: Program) -> str:
    name, arity = indicator
    shown = f"{write_atom(name)}/{arity}"
    for reason, names in _REFUSED.items():
        if name in names.split():
            return f"the built-in {shown} is not supported: it {reason}"
    others = sorted({n for known, n in (*program.clauses, *BUILT_IN, *library_clauses()) if known == name})
    hint = f"; there is {', '.join(f'{write_atom(name)}/{n}' for n in others)}" if others else ""
    return f"the predicate {shown} is neither defined nor a supported built-in{hint}"
