"""Directives. None is ever run as a goal: each is understood, ignored as harmless, or reported."""

from __future__ import annotations

from dataclasses import replace

from csparse.errors import GrammarError
from csparse.grammar.core import Notice
from csparse.notations.logic.open_categories import as_rule
from csparse.notations.logic.source_grammar import SourceGrammar, Statement
from csparse.prolog import ReadTerm, operands, write_term
from csparse.prolog.features import is_compound
from csparse.prolog.program import Indicator
from csparse.terms import NIL, Struct, Term, split_list

_HARMLESS = {
    *("discontiguous", "meta_predicate", "module_transparent", "public", "volatile"),
    *("set_prolog_flag", "create_prolog_flag", "style_check", "encoding", "license", "expects_dialect"),
    *("det", "non_terminal", "mode", "debug", "nodebug", "set_module", "predicate_options", "true"),
}
_TOKENS = {"words": "words", "characters": "characters", "chars": "characters", "codes": "codes"}
_CLPFD = (
    (760, "yfx", "#<==>"),
    (750, "xfy", "#==>"),
    (750, "yfx", "#<=="),
    (740, "yfx", "#\\/"),
    (720, "yfx", "#/\\"),
    (710, "fy", "#\\"),
    (700, "xfx", "#= #\\= #< #> #=< #>= in ins"),
    (450, "xfx", ".."),
)


def goals_of(directive: Term) -> list[Term]:
    return [goal.args[1] if is_compound(goal, ":", 2) else goal for goal in operands(directive, ",")]


def obey(directive: Statement, written: SourceGrammar) -> None:
    goal = directive.left
    name, args = (goal.name, goal.args) if type(goal) is Struct else (goal, ())
    if name == "start" and len(args) == 1:
        if written.start is not None:
            cause = f"the start was already declared on line {written.start.location.line}"
            raise directive.error(cause, goal)
        directive.left = args[0]
        written.start = directive
    elif name == "open_category" and len(args) in (1, 2):
        written.open_categories.append(as_rule(directive, args))
    elif name == "tokens" and len(args) == 1:
        if not isinstance(args[0], str) or args[0] not in _TOKENS:
            raise directive.error("tokens are words, characters or codes", args[0])
        written.tokens = _TOKENS[args[0]]
    elif name in ("dynamic", "multifile", "thread_local", "table") and args:
        (written.tabled if name == "table" else written.declared).update(_indicators(args[0]))
    elif name == "op" or (name == "module" and len(args) > 1):
        for declaration in [goal] if name == "op" else split_list(args[1])[0]:
            if is_compound(declaration, "op", 3):
                for table in (written.operators, written.shown_operators):
                    table.declare(declaration, directive.origin.locate(declaration))
    elif name == "nb_setval" and len(args) == 2 and isinstance(args[0], str):
        written.globals[args[0]] = args[1]
    elif name == "initialization" and args:
        for part in goals_of(args[0]):
            if is_compound(part, "nb_setval", 2):
                obey(replace(directive, left=part), written)
    elif name == "library" and args:
        library = write_term(args[0], quoted=False)
        written.libraries.setdefault(library, directive.location)
        for priority, kind, names in _CLPFD if library in ("clpfd", "clp/clpfd") else ():
            for operator in names.split():
                written.operators.add(priority, kind, operator)
                written.shown_operators.add(priority, kind, operator)
    elif name not in _HARMLESS:
        message = f"the directive {write_term(goal, max_length=60)} is ignored"
        written.notices.append(Notice(message, directive.location))


def _indicators(term: Term) -> list[Indicator]:
    """The predicates that a declaration lists, as `p/2`, `[p/2, q//1]` or `p/2 as options`."""
    found: list[Indicator] = []
    todo = [term]
    while todo:
        term = todo.pop()
        if is_compound(term, ",", 2) or is_compound(term, "[|]", 2):
            todo += term.args
        elif is_compound(term, "as", 2) or is_compound(term, ":", 2):
            todo.append(term.args[term.name == ":"])
        elif is_compound(term, "/", 2):
            name, arity = term.args
            if isinstance(name, str) and isinstance(arity, int):
                found.append((name, arity))
        elif is_compound(term, "//", 2) and isinstance(term.args[0], str) and isinstance(term.args[1], int):
            found.append((term.args[0], term.args[1] + 2))
    return found


class Conditionals:
    """Which clauses of a file to leave out: unit tests, and the branches of `:- if` that are not taken."""

    def __init__(self, notices: list[Notice]) -> None:
        self.notices = notices
        self.open: list[tuple[ReadTerm, list[bool]]] = []
        """For each block that is open, whether each of its branches so far was taken."""

    def skips(self, clause: ReadTerm) -> bool:
        if not is_compound(clause.term, ":-", 1):
            return bool(self.open) and not self.is_live(len(self.open))
        goal = clause.term.args[0]
        name, args = (goal.name, goal.args) if type(goal) is Struct else (goal, (NIL,))
        if name in ("if", "begin_tests"):
            self.open.append((clause, []))
        elif name not in ("elif", "else", "endif", "end_tests"):
            return not self.is_live(len(self.open))
        elif not self.open:
            raise GrammarError(f"this {name} closes nothing", clause.location)
        if name in ("endif", "end_tests"):
            self.open.pop()
        else:
            taken = self.open[-1][1]
            is_open = name != "begin_tests" and not any(taken) and self.is_live(len(self.open) - 1)
            taken.append(is_open and (name == "else" or self.holds(args[0] if args else NIL, clause)))
        return True

    def is_live(self, depth: int) -> bool:
        return all(taken[-1] for _, taken in self.open[:depth])

    def holds(self, condition: Term, clause: ReadTerm) -> bool:
        if is_compound(condition, "\\+", 1):
            return not self.holds(condition.args[0], clause)
        if is_compound(condition, "current_prolog_flag", 2) and condition.args[0] == "dialect":
            return condition.args[1] == "swi"
        if condition not in ("true", "fail", "false"):
            message = f"the condition {write_term(condition, max_length=60)} is taken to be false"
            self.notices.append(Notice(message, clause.location))
        return condition == "true"

    def finish(self) -> None:
        if self.open:
            raise GrammarError("this block is never closed", self.open[-1][0].location)
