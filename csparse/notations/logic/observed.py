"""Which rules have solutions whose order a cut can see. The others may be rearranged freely."""

from __future__ import annotations

from csparse.notations.logic import control
from csparse.notations.logic.bundled import head_of, name_of
from csparse.notations.logic.source_grammar import SourceGrammar, Statement
from csparse.notations.logic.syntax import is_words
from csparse.prolog.features import is_compound
from csparse.terms import Struct, Term, Var, subterms

_GROUPING = (",", ";", "|", "->", "*->")


def observed_rules(written: SourceGrammar) -> set[Statement]:
    """Errs towards more: it goes by names, and lets a rule with a cut or a condition commit on all its parts."""
    rules = written.rules
    goals = [
        *(clause.right for clause in written.clauses if clause.right != "true"),
        *(rule.right for rule in rules),
    ]
    # A goal can also call a category as a predicate with two more arguments.
    heads = [head_of(rule) for rule in rules]
    predicates = {(name_of(head), len(head.args) + 2 if type(head) is Struct else 2) for head in heads}
    if "dcg/high_order" in written.libraries or any(
        part.name == "phrase" or (part.name, len(part.args)) in predicates
        for goal in goals
        for part in subterms(goal)
        if type(part) is Struct
    ):
        return set(rules)
    todo = [rule for rule in rules if _commits(rule.right)]
    found = set(todo)
    by_name: dict[Term, list[Statement]] = {}
    for rule in rules if todo else ():
        by_name.setdefault(name_of(head_of(rule)), []).append(rule)
    while todo:
        for symbol in _symbols(todo.pop().right):
            if isinstance(symbol, Var) or name_of(symbol) in ("call", "::", "=:", "!", ":"):
                return set(rules)
            below = by_name.pop(name_of(symbol), [])
            todo += below
            found.update(below)
    return found


def _commits(body: Term) -> bool:
    return control.has_cut(body) or any(
        name_of(part) == "->" or (is_compound(part, "!", 1) and not is_words(part.args[0]))
        for part in _symbols(body, with_groups=True)
    )


def _symbols(body: Term, with_groups: bool = False) -> list[Term]:
    found, todo = [], [body]
    while todo:
        term = todo.pop()
        is_group = type(term) is Struct and term.name in _GROUPING
        if isinstance(term, Struct) and (is_group or term.name == "\\+"):
            todo += term.args
        if term != "!" and (with_groups or not is_group):
            found.append(term)
    return found
