"""Linear precedence: `a < b < c` and `forbidden/2`, as a goal that waits until two daughters' values decide it.

A statement applies to daughters that are instances of its two sides. Statements with variables can have an
infinite closure, so chains are searched for each pair of daughters instead of being listed in advance.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from csparse.errors import GrammarError, Location
from csparse.grammar.core import key_of
from csparse.grammar.dialect import Dialect
from csparse.prolog.features import is_compound
from csparse.prolog.program import Outcome, Program
from csparse.settings import Settings
from csparse.terms import (
    CONS,
    NIL,
    Struct,
    Term,
    Trail,
    Var,
    copy,
    deref,
    open_parts,
    subterms,
    undo,
    unify,
    variant_key,
)
from encoders.budget import Budget

if TYPE_CHECKING:
    from csparse.prolog.goals import Machine

MAY_PRECEDE = ("$may_precede", 2)
_MAX_STATES = 100_000


class Link(NamedTuple):
    """`earlier` precedes `later` where the condition holds. Both are `'::'(Term, Features)`."""

    earlier: Struct
    later: Struct
    condition: Term
    location: Location | None


def with_features(symbol: Term, missing: Term) -> Struct:
    """A symbol as `'::'(Term, Features)`. A variable symbol's value may bring features of its own."""
    symbol, features = deref(symbol), missing
    while is_compound(symbol, "::", 2):
        features = symbol.args[1]
        symbol = deref(symbol.args[0])
    return Struct("::", (symbol, features))


def make_link(earlier: Term, later: Term, condition: Term, location: Location | None) -> Link:
    sides = [with_features(side, Var()) for side in (earlier, later)]
    for side in sides:
        symbol = side.args[0]
        is_list = symbol == NIL or (is_compound(symbol, CONS, 2) and symbol.args[1] != NIL)
        if is_list or not isinstance(symbol, str | Struct | Var):
            raise GrammarError(
                "precedence relates categories, variables and single words such as [to]", location
            )
    whole = copy(Struct("link", (*sides, condition)), {})
    return Link(*whole.args, location)  # type: ignore[union-attr, call-arg]


def _size(term: Term) -> int:
    return sum(1 for _ in subterms(term))


class Precedence:
    def __init__(self, links: list[Link], program: Program) -> None:
        self.links = links
        self.program = program
        self.by_key: dict[str | None, list[Link]] = {}
        for link in links:
            symbol = link.earlier.args[0]
            self.by_key.setdefault(None if isinstance(symbol, Var) else key_of(symbol), []).append(link)
        self.total_size = sum(_size(link.earlier) + _size(link.later) for link in links)
        self.known: dict[Hashable, Outcome] = {}

    @cached_property
    def reads_features(self) -> bool:
        return any(
            type(side.args[1]) is not Var for link in self.links for side in (link.earlier, link.later)
        )

    def may_precede(self, args: tuple[Term, ...], trail: Trail, final: bool) -> Outcome:
        """Fails if the second daughter must precede the first."""
        pair = Struct("pair", tuple(with_features(arg, "none") for arg in reversed(args)))
        key = (variant_key([pair]), final or not open_parts([pair]))
        if key not in self.known:
            self.known[key] = self.decide(copy(pair, {}), *key)  # type: ignore[arg-type]
        return self.known[key]

    def decide(self, pair: Struct, unchanged: Hashable, final: bool) -> Outcome:
        outcome = Outcome.HOLDS
        trail: Trail = []
        for link, ends, reached in self.chains(pair, pair.args[0], self.links, final, Budget()):
            if unify(reached, ends.args[1], trail):
                if link.condition != "true" and not final:
                    outcome = Outcome.WAITS
                else:
                    for _ in self.solutions(link.condition, trail):
                        if variant_key([ends]) == unchanged:
                            undo(trail)
                            return Outcome.FAILS
                        outcome = outcome if final else Outcome.WAITS
            elif link.condition != "true" and not final:
                outcome = Outcome.WAITS
            undo(trail)
        return outcome

    def chains(
        self, ends: Struct, start: Term, first: list[Link], run_goals: bool, budget: Budget
    ) -> Iterator[tuple[Link, Struct, Term]]:
        """For each chain from `start`: its last link, a copy of `ends` as the chain binds it, and where it leads.

        The last link's condition is left to the caller, who may know more about its later side.
        """
        largest = _size(ends) + self.total_size
        todo = [Struct("state", (ends, start))]
        seen: set[Hashable] = set()
        for state in todo:
            budget.check()
            for link in (
                self.links_from(state.args[1]) if first is self.links or state is not todo[0] else first
            ):
                trail: Trail = []
                fits = unify(link.earlier, state.args[1], trail)
                step = copy(Struct("step", (state.args[0], link.later, link.condition)), {}) if fits else None
                undo(trail)
                if not isinstance(step, Struct):
                    continue
                bound, reached, condition = step.args
                yield link._replace(condition=condition), bound, reached  # type: ignore[misc]
                for _ in self.onward(condition, reached) if condition == "true" or run_goals else ():
                    key = variant_key([bound, reached])
                    if key not in seen and max(_size(bound), _size(reached)) <= largest:
                        seen.add(key)
                        todo.append(copy(Struct("state", (bound, reached)), {}))  # type: ignore[arg-type]
                if len(todo) > _MAX_STATES:
                    raise GrammarError("this precedence statement leads to ever larger terms", link.location)

    def links_from(self, symbol: Term) -> list[Link]:
        term = deref(symbol.args[0])  # type: ignore[union-attr]
        if isinstance(term, Var):
            return self.links
        return [*self.by_key.get(key_of(term), ()), *self.by_key.get(None, ())]

    def onward(self, condition: Term, reached: Term) -> Iterator[None]:
        """Bind `reached` to each symbol that a chain may pass through."""
        if condition == "true":
            yield
            return
        from csparse.prolog.goals import StepLimit

        trail: Trail = []
        candidates: list[Term] = [Var(), *(link.earlier for link in self.links)]
        for candidate in candidates:
            # A condition may only be able to test its symbols, and then says nothing about an unknown one.
            if unify(reached, copy(candidate, {}), trail):
                with suppress(StepLimit):
                    for _ in self.solutions(condition, trail):
                        if not open_parts(reached.args[:1]):  # type: ignore[union-attr]
                            yield
            undo(trail)

    def solutions(self, condition: Term, trail: Trail) -> Iterator[None]:
        for waiting in [()] if condition == "true" else self.machine.solve([condition], trail):
            if not waiting:
                yield

    @cached_property
    def machine(self) -> Machine:
        from csparse.prolog.goals import Machine

        return Machine(self.program, Budget(), Settings().max_goal_steps)

    def check_cycles(self, dialect: Dialect, budget: Budget) -> None:
        """A cycle is reported at the last statement that takes part in it."""
        for link in reversed(self.links):
            try:
                self.check_link(link, dialect, budget)
            except GrammarError as error:
                raise GrammarError(error.cause, error.location or link.location) from None

    def check_link(self, link: Link, dialect: Dialect, budget: Budget) -> None:
        origin = copy(Struct("origin", (link.earlier,)), {})
        assert isinstance(origin, Struct)
        for last, ends, reached in self.chains(origin, origin.args[0], [link], True, budget):
            for _ in self.onward(last.condition, reached):
                if variant_key(ends.args) == variant_key([reached]):
                    shown = dialect.show_category(*reached.args)  # type: ignore[union-attr]
                    raise GrammarError(f"precedence has a cycle: {shown} would have to precede itself")
