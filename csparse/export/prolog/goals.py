"""Goals and clauses, rewritten so that in SWI-Prolog they wait, stay exact and cannot reach the system."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator, Set
from functools import cached_property

from csparse.errors import UsageError
from csparse.export.prolog import runtime
from csparse.export.prolog.syntax import term, write_clause
from csparse.prolog import operands, write_atom
from csparse.prolog.goals import library
from csparse.prolog.goals.analysis import reachable_goals
from csparse.prolog.goals.calls import GOAL_ARGUMENTS, arguments_of, has_cut, indicator_of
from csparse.prolog.goals.constraints import INTEGER_RELATIONS
from csparse.prolog.goals.formatting import PRINTING
from csparse.prolog.goals.predicates import Predicate, predicates_of
from csparse.prolog.goals.registry import BUILT_IN
from csparse.prolog.goals.run import conjunction
from csparse.prolog.goals.structure import TYPE_TESTS
from csparse.prolog.program import GLOBAL_NAMES, WITH_GLOBALS, Clause, Indicator, Program
from csparse.terms import Struct, Term, Var, deref, make_list, subterms

_IMMEDIATE = {*TYPE_TESTS, *"""! true fail false = \\= == \\== @< @=< @> @>= =@= \\=@= ?= compare copy_term
    dif term_variables subsumes_term unify_with_occurs_check""".split()}  # fmt: skip  # noqa: SIM905
"""These never lack an input, and raise no errors."""
_TESTS = {
    "\\+",
    "not",
    "once",
    "ignore",
    "forall",
    "findall",
    "bagof",
    "setof",
    "aggregate_all",
    "aggregate",
    "limit",
}
_INTEGER_CONSTRAINTS = {*INTEGER_RELATIONS, "in", "ins", "label", "labeling", "indomain", "sum"} | {
    "all_different",
    "all_distinct",
}
_CATEGORY = re.compile(r".+//\d+")
"""The predicate that `phrase/2` runs for a category."""
_GIVE_FLOATS = {"sqrt", "float", "float_integer_part", "float_fractional_part"}
_IN_RUNTIME = {
    ("format", 3): "$format",
    ("float", 1): "$float",
    ("phrase", 2): "$phrase",
    ("phrase", 3): "$phrase",
    ("==>*", 2): "$phrase",
    ("C", 3): "$connects",
}


class Goals:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.names: dict[Indicator, str] = {}
        """What each of the grammar's predicates is called in the program."""
        self._used: set[Predicate] = set()
        self._unwritten: deque[Predicate] = deque()
        self._predicates = predicates_of(program)
        self._waits: dict[Indicator, bool] = {}

    @cached_property
    def _library(self) -> dict[Indicator, Predicate]:
        return library.predicates(set())

    def translate(self, goal: Term, caller: Predicate | None = None) -> Term:
        goal = deref(goal)
        indicator = indicator_of(goal)
        if indicator is None:
            return term("$call", goal)
        name, args = indicator[0], arguments_of(goal)
        if indicator in self._predicates:
            return self._own(self._predicates[indicator], args, caller)
        if indicator in self.program.primitives:
            if name == "phrase":
                # Such a grammar may run its rules on a list that is not known yet.
                return term("$wait", term("$derive", *args))
            if indicator not in self.program.prolog and not runtime.defines(name):
                raise UsageError(
                    f"cannot export to Prolog: only csparse can run {write_atom(name)}/{len(args)}"
                )
            return goal
        if name == WITH_GLOBALS:
            raise UsageError("cannot export to Prolog: the grammar uses global variables")
        if not library.is_standard(indicator) or name.startswith("$") or name in GLOBAL_NAMES:
            return term("$unsupported", term("/", name, len(args)))
        if indicator in GOAL_ARGUMENTS and not any(GOAL_ARGUMENTS[indicator].values()) and name != "call":
            return self._control(name, args, caller)
        return self._standard(indicator, args)

    def _own(self, predicate: Predicate, args: tuple[Term, ...], caller: Predicate | None) -> Term:
        if predicate not in self._used:
            self._used.add(predicate)
            self._unwritten.append(predicate)
        call = term(self.names[predicate.indicator], *args)
        if predicate.cycle and predicate.indicator in self.program.tabled:
            return term("$memo", call)
        if predicate.cycle and _CATEGORY.fullmatch(predicate.indicator[0]) and len(args) > 1:
            return term("$over", args[-2], call)
        if predicate.cycle and caller not in predicate.cycle:
            return term("$recursive", make_list(args[place] for place in predicate.shrinking), call)
        return term("$wait", call) if predicate.cuts and self._may_wait(predicate) else call

    def _may_wait(self, predicate: Predicate) -> bool:
        if predicate.indicator not in self._waits:
            self._waits[predicate.indicator] = not self.is_immediate(_most_general(predicate.indicator))
        return self._waits[predicate.indicator]

    def is_immediate(self, goal: Term) -> bool:
        for called, _ in reachable_goals([(goal, None)], self.program):
            indicator = indicator_of(called) or ("", 0)
            if indicator in self._predicates:
                if self._predicates[indicator].cycle:
                    return False
            elif indicator[0] not in _IMMEDIATE and indicator[0] not in (",", ";", "->", "\\+"):
                return False
        return True

    def _test(self, goal: Term, caller: Predicate | None) -> Term:
        """A goal whose answer is acted on at once, so that what holds it must wait in its place."""
        goal = deref(goal)
        if indicator_of(goal) == ("^", 2):
            return term("^", arguments_of(goal)[0], self._test(arguments_of(goal)[1], caller))
        translated = self.translate(goal, caller)
        return translated if self.is_immediate(goal) else term("$test", translated)

    def _control(self, name: str, args: tuple[Term, ...], caller: Predicate | None) -> Term:
        if name in (":", "^"):
            return self.translate(args[1], caller)
        whole = term(name, *args)
        places = GOAL_ARGUMENTS[name, len(args)]
        first = deref(args[0])
        if name in (";", "|") and indicator_of(first) in (("->", 2), ("*->", 2)):
            assert isinstance(first, Struct)
            tests = first.args[:1]
            branch = term(first.name, self._test(tests[0], caller), self.translate(first.args[1], caller))
            made = term(";", branch, self.translate(args[1], caller))
        else:
            tested = [0] if name.endswith("->") else places if name in _TESTS or name == "foreach" else []
            tests = tuple(args[place] for place in tested)
            parts = [
                self._test(arg, caller)
                if place in tested
                else self.translate(arg, caller)
                if place in places
                else arg
                for place, arg in enumerate(args)
            ]
            made = term({"|": ";", "catch": "$catch"}.get(name, name), *parts)
        return made if has_cut(whole) or all(map(self.is_immediate, tests)) else term("$wait", made)

    def _standard(self, indicator: Indicator, args: tuple[Term, ...]) -> Term:
        name = indicator[0]
        if indicator in _IN_RUNTIME:
            return term("$wait", term(_IN_RUNTIME[indicator], *args))
        if indicator in PRINTING or name == "otherwise":
            return "true"
        if name in _IMMEDIATE:
            return term(name, *args)
        if name == "call":
            return term("$call", *args)
        if name in ("apply", "assertion", ">>"):
            return term("$call", term(name, *args))
        if name in _INTEGER_CONSTRAINTS:
            return term("$wait", term("$clpfd", term(name, *args)))
        if name == "is" and any(type(p) is Struct and p.name in _GIVE_FLOATS for p in subterms(args[1])):
            args = args[0], term("rationalize", args[1])
        closures = GOAL_ARGUMENTS.get(indicator, {})
        call = term(
            name, *(term("$call", arg) if place in closures else arg for place, arg in enumerate(args))
        )
        if name in ("length", "between"):
            return term("$recursive", make_list(args[:1] if name == "length" else args[1:2]), call)
        if indicator in BUILT_IN:
            return term("$wait", call)
        predicate = self._library[indicator]
        inputs = make_list(args[place] for place in predicate.list_inputs or predicate.shrinking)
        return term("$recursive", inputs, call)

    def dispatch(self, mentioned: Set[str]) -> Iterator[str]:
        """The table of what a goal that is known only when it runs may call."""
        for indicator in sorted({*self._predicates, *BUILT_IN, *library.library_clauses()}):
            name = indicator[0]
            if name in mentioned and (
                indicator in self._predicates or name not in (">>", "apply", "assertion", WITH_GLOBALS)
            ):
                goal = _most_general(indicator)
                yield write_clause(term("$goal", goal, self.translate(goal)), ":-", [])

    def definitions(self) -> Iterator[str]:
        """The clauses of the predicates that came into use since the last call, and of those they call."""
        while self._unwritten:
            predicate = self._unwritten.popleft()
            nothing = Clause(_most_general(predicate.indicator), "fail")
            yield "".join(self._clause(each, predicate) for each in predicate.index.clauses or [nothing])

    def _clause(self, clause: Clause, predicate: Predicate) -> str:
        body: list[Term] = []
        run: list[Term] = []
        for goal in operands(clause.body, ",") if clause.body != "true" else ():
            if has_cut(goal):
                body += [self._test(conjunction(run), predicate)] if run else []
                body.append(self.translate(goal, predicate))
                run = []
            else:
                run.append(goal)
        body += [self.translate(goal, predicate) for goal in run]
        return write_clause(term(self.names[predicate.indicator], *arguments_of(clause.head)), ":-", body)


def _most_general(indicator: Indicator) -> Term:
    return term(indicator[0], *(Var("A") for _ in range(indicator[1])))
