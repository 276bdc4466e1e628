"""From an input to its parses. Every query goes this way.

1. `presolve` grounds the grammar on the lattice. What propagation leaves undecided stays in the problem as residue.
2. The query adds its conditions and preferences.
3. The problem is encoded as a model, with those as clauses and objectives.
4. The solver lists the solutions, and the encoding's check decodes each into parses or rules it out.

Where no residue is left, the problem has short cuts for steps 2 to 4, which give what the model would.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from fractions import Fraction
from itertools import islice, takewhile

from csparse.engine.forests import Forest
from csparse.engine.inside import inside
from csparse.engine.presolve import presolve, propagate_further
from csparse.engine.problem import Encoding, Needs, Problem
from csparse.engine.ranking import best_first, check_preferences
from csparse.engine.refining import Observed
from csparse.engine.requiring import encode_with
from csparse.engine.task import Task
from csparse.grammar.core import CoreGrammar, GappingRule, Rule
from csparse.grammar.resolving import Order
from csparse.ground.earley.context import Context
from csparse.ground.restrictor import Restrictor, show_path
from csparse.input.conditions import MOST_PROBABLE, Formula, Preference
from csparse.input.lattice import Lattice
from csparse.interpreter import building
from csparse.settings import Settings
from csparse.trees import Parse
from encoders.budget import Budget
from encoders.cores import minimal_core
from encoders.model import Model, Solution
from encoders.search import Check, Found, Nogood, Search, Solvers

TURNS = (200, 1_000, 5_000)
"""A solver that has given this many solutions is listing and not deciding, so propagation gets another turn."""


class _Propagated(Exception):
    """The problem has been replaced by one that propagation settled."""


class Session:
    """One grammar on one input. `require` and `prefer` give new sessions, and leave this one as it is."""

    def __init__(self, task: Task, restrictor: Restrictor | None = None) -> None:
        """`restrictor` is one that suited a similar input."""
        self.task = task
        self.bounds, self.notes = task.bounds, task.notes
        self._required: list[Formula] = []
        self._preferences: Sequence[Preference] = ()
        self._wanted: int | None = None
        self._begin(presolve(task, restrictor))

    @classmethod
    def open(
        cls,
        grammar: CoreGrammar,
        sentence: Lattice | Sequence[str],
        settings: Settings,
        budget: Budget,
        trace: Callable[[str], None] | None = None,
        best: int | None = None,
    ) -> Session:
        lattice = sentence if isinstance(sentence, Lattice) else Lattice.of_words(sentence, grammar.dialect)
        return cls(replace(Task.of(grammar, lattice, settings, budget), trace=trace, best=best))

    @classmethod
    def among(
        cls,
        grammar: CoreGrammar,
        slots: Sequence[Iterable[str]],
        settings: Settings,
        budget: Budget,
        like: Session | None = None,
    ) -> Session:
        """For unknown words. `slots` has those that may stand at each position."""
        lattice = Lattice.of_slots(slots, grammar.dialect)
        task = Task(grammar, lattice, settings, budget, Solvers(settings.solver), words_are_unknown=True)
        return cls(task, like.problem.restrictor if like else None)

    def require(self, formulas: Iterable[Formula]) -> Session:
        session = copy(self)
        session._required = [*self._required, *formulas]
        session._settle(self.problem, [*self._open, *session._required[len(self._required) :]])
        return session

    def instead(self, problem: Problem) -> Session:
        """The same query about another problem for this input."""
        session = copy(self)
        session._begin(problem)
        return session

    def prefer(self, preferences: Sequence[Preference], wanted: int | None) -> Session:
        """The first `wanted` parses in this order, or else all that tie for the best."""
        check_preferences(self.task, preferences)
        session = copy(self)
        session._preferences, session._wanted = preferences, wanted
        session._settle(self.problem, self._open)
        if session.problem.cycle:
            self.notes.append(f"parses that repeat the cycle {session.problem.cycle} are not ranked")
        return session

    def resolve(self, order: Order) -> Session:
        """Only the parse that comes first in a parser's order. The grammar is context-free."""
        from csparse.engine.resolving import one_tree

        session, forest = copy(self), self.forest
        assert forest is not None
        with building():
            session._begin(forest.with_root(one_tree(forest.root, order, self.task.budget)))
        return session

    def among_best(self) -> Session | None:
        """A session of just the parses that tie for the best, if propagation found them."""
        if not self._tiers:
            return None
        session = copy(self)
        session.problem, session._tiers = self._tiers[0], None
        session._preferences, session._wanted = (), None
        return session

    def parses(self, limit: int | None = None) -> Iterator[Parse]:
        """Every parse, lazily. `limit` is only a hint of how many will be taken."""
        parses = self._unrepeated(limit) if self._turns else self._listed(limit)
        return islice(_once_each(parses) if self._may_repeat() else parses, self._wanted)

    def each_use(self) -> Iterator[set[Rule | GappingRule]]:
        """The rules of each parse, undecoded if that can be. It may end early, once `count` knows the number."""
        if self._open or self._preferences or not self.problem.is_exact or self._may_repeat():
            yield from (
                parse.rules_used() for parse in takewhile(lambda _: self.count() is None, self.parses())
            )
            return
        encoding = self.model(uses=True)

        def rules(solution: Solution) -> set[Rule | GappingRule]:
            return {rule for literal, rule in encoding.uses if literal in solution.true}

        with suppress(_Propagated):
            yield from self._search(encoding.model, rules).each()

    def first(self) -> Parse | None:
        return next(self.parses(1), None)

    def count(self) -> int | None:
        """The number of parses, if it can be had without listing them."""
        return None if self._open or self._preferences or self._may_repeat() else self.problem.count()

    def probability(self) -> Fraction | float | None:
        """The sum over all parses, if it can be had without listing them."""
        check_preferences(self.task, [MOST_PROBABLE], "--probability")
        if self._open or not isinstance(self.problem, Forest) or self.problem.residue:
            return None
        with building():
            return inside(self.problem.whole, self.task.budget)

    def has_parse(self) -> bool:
        count = self.count()
        return self.first() is not None if count is None else count > 0

    def core(self, formulas: Sequence[Formula]) -> list[Formula]:
        """Formulas that no parse meets together, though one does once any is dropped. Empty if all can be met."""
        if self.require(formulas).has_parse():
            return []
        return minimal_core(formulas, lambda kept: self.require(kept).has_parse())

    def rules_used(self) -> set[Rule | GappingRule]:
        used = None if self.count() is None else self.problem.rules_used()
        if used is None:
            return {rule for parse in self.parses() for rule in parse.rules_used()}
        return used

    def model(self, *, words: bool = False, uses: bool = False) -> Encoding:
        with building():
            return encode_with(self.problem.encode, Needs(words, uses), self._open, ())

    @property
    def cycle(self) -> str | None:
        """Why there are infinitely many parses."""
        return None if self._preferences else self.problem.cycle

    @property
    def solver(self) -> str | None:
        return self.task.solvers.used

    @property
    def forest(self) -> Forest | None:
        """The parses, packed, if nothing is left to solve."""
        problem = self.problem.opened()
        if isinstance(problem, Forest) and not problem.residue and self.count() is not None:
            return problem
        return None

    def stats(self) -> dict[str, object]:
        if self.task.grammar.is_context_free:
            return dict(self.problem.sizes())
        restrictor = self.problem.restrictor
        put_off = " ".join(sorted(map(show_path, restrictor.hidden))) or "none"
        values = {
            "propagated": "the rest" if restrictor.hidden else "all",
            "put_off": put_off,
            "solved": "none",
        }
        if restrictor.leaves_all:
            values = {"propagated": "none", "put_off": "none", "solved": "all"}
        return {**self.problem.sizes(), **{f"values_{how}": which for how, which in values.items()}}

    def _may_repeat(self) -> bool:
        """Whether equal unordered daughters may have been matched in several ways that only whole parses show."""
        grammar = self.task.grammar
        if grammar.is_context_free or self.task.words_are_unknown:
            return False
        rules = grammar.compiled.shared(Context.unmerged_swaps, lambda: Context(grammar).unmerged_swaps())
        count = self.problem.count() if rules else 0
        used = self.problem.rules_used() if count else None
        return count not in (0, 1) and (used is None or not rules.isdisjoint(used))

    def _begin(self, problem: Problem) -> None:
        is_swamped = problem.restrictor.leaves_all and self.task.settings.presolve == "auto"
        self._turns: Sequence[int] = TURNS if is_swamped else ()
        self._settle(problem, self._required)

    def _settle(self, problem: Problem, formulas: Sequence[Formula]) -> None:
        """Propagate what the query has added. `_open` gets the formulas that are left to the model."""
        self._open: list[Formula] = []
        self._tiers: Sequence[Problem] | None = None
        try:
            with building():
                for formula in formulas:
                    narrowed = problem.narrowed(formula)
                    self._open += [formula] if narrowed is None else []
                    problem = narrowed or problem
                if self._preferences and not self._open:
                    self._tiers = problem.tiers(self._preferences, self._wanted or 1)
            self.problem = problem
        except Observed as observed:
            self._begin(presolve(self.task, problem.restrictor.after_tests(observed.paths)))

    def _unrepeated(self, limit: int | None) -> Iterator[Parse]:
        """If propagation takes over from the solver, it gives only the parses that the solver has not."""
        given: list[Parse] = []
        try:
            for parse in self._listed(limit):
                if self._turns:
                    given.append(parse)
                yield parse
        except _Propagated:
            owed = Counter(map(Parse.identity, given))
            for parse in self._listed(limit):
                if owed[identity := parse.identity()]:
                    owed[identity] -= 1
                else:
                    yield parse

    def _listed(self, limit: int | None) -> Iterator[Parse]:
        if self._tiers is not None:
            return (parse for tier in self._tiers for parse in tier.all_parses(self._wanted or limit))
        if self.problem.count() == 0:
            return iter(())
        parses = None if self._open or self._preferences else self.problem.parses(limit)
        return self._solved() if parses is None else parses

    def _solved(self) -> Iterator[Parse]:
        with building():
            encoding = encode_with(self.problem.encode_to_list, Needs(), self._open, self._preferences)
        search = self._search(encoding.model, encoding.check)
        if self._preferences:
            yield from best_first(search, self._preferences, self._wanted or 1)
        else:
            yield from (parse for found in search.each() for parse in found)

    def _search(self, model: Model, check: Check[Found]) -> Search[Found]:
        checked = 0

        def counting(solution: Solution) -> Found | Nogood:
            nonlocal checked
            checked += 1
            if checked in self._turns:
                self._turns = [later for later in self._turns if later > checked]
                if problem := propagate_further(self.problem, checked):
                    self._begin(problem)
                    self._turns = ()
                    raise _Propagated
            return check(solution)

        return Search(model, counting, self.task.solvers, self.task.budget)


def _once_each(parses: Iterable[Parse]) -> Iterator[Parse]:
    seen = set()
    for parse in parses:
        if (identity := parse.identity()) not in seen:
            seen.add(identity)
            yield parse
