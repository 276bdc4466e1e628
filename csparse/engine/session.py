"""From an input to its parses. Every query goes this way.

1. `presolve` grounds the grammar on the lattice. What propagation leaves undecided stays in the problem as residue.
2. The query adds its conditions and preferences.
3. `Query` encodes the problem as a model, with those as clauses and objectives.
4. The solver lists the solutions, and the encoding's check decodes each into parses or rules it out.

Where no residue is left, the problem has short cuts for steps 2 to 4, which give what the model would.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice, takewhile

from csparse.engine.forests import Forest
from csparse.engine.inside import inside
from csparse.engine.presolve import presolve
from csparse.engine.problem import Encoding, Needs, Problem
from csparse.engine.query import Query, Wishes
from csparse.engine.ranking import check_preferences
from csparse.engine.requiring import encode_with
from csparse.engine.task import Task
from csparse.engine.turns import Turns
from csparse.grammar.core import CoreGrammar, GappingRule, Rule
from csparse.grammar.resolving import Order
from csparse.input.conditions import MOST_PROBABLE, Formula, Preference
from csparse.input.lattice import Lattice
from csparse.interpreter import building
from csparse.settings import Settings
from csparse.trees import Parse
from encoders.budget import Budget
from encoders.cores import minimal_core
from encoders.problem.forest import Node
from encoders.search import Solvers


class Session:
    """One grammar on one input. Adding to the query gives a new session, and leaves this one as it is."""

    def __init__(self, query: Query) -> None:
        self._query = query
        self.task = query.problem.task
        self.bounds, self.notes = self.task.bounds, self.task.notes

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
        task = replace(Task.of(grammar, lattice, settings, budget), trace=trace, best=best)
        return cls(Query(presolve(task), Wishes()))

    @classmethod
    def among(
        cls,
        grammar: CoreGrammar,
        slots: Sequence[Iterable[str]],
        settings: Settings,
        budget: Budget,
        like: Session | None = None,
    ) -> Session:
        """For unknown words. `slots` has those that may stand at each position. `like` had a similar input."""
        lattice = Lattice.of_slots(slots, grammar.dialect)
        task = Task(grammar, lattice, settings, budget, Solvers(settings.solver), words_are_unknown=True)
        return cls(Query(presolve(task, like.problem.restrictor if like else None), Wishes()))

    def require(self, formulas: Sequence[Formula]) -> Session:
        query = self._query
        wishes = replace(query.wishes, formulas=[*query.wishes.formulas, *formulas])
        return Session(Query.of(query.problem, wishes, [*query.open, *formulas]))

    def prefer(self, preferences: Sequence[Preference], wanted: int | None) -> Session:
        """The first `wanted` parses in this order, or else all that tie for the best."""
        check_preferences(self.task, preferences)
        if self.cycle:
            self.notes.append(f"parses that repeat the cycle {self.cycle} are not ranked")
        wishes = replace(self._query.wishes, preferences=preferences, wanted=wanted)
        return Session(Query.of(self.problem, wishes, self._query.open))

    def instead(self, problem: Problem) -> Session:
        """The same query about another problem for this input."""
        return Session(Query.of(problem, self._query.wishes))

    def resolve(self, order: Order) -> Session:
        """Only the parse that comes first in a parser's order. The grammar is context-free."""
        from csparse.engine.resolving import one_tree

        forest = self.forest
        assert forest is not None
        with building():
            return self.instead(forest.with_root(one_tree(forest.root, order, self.task.budget)))

    def among_best(self) -> Session | None:
        """A session of just the parses that tie for the best, if propagation found them."""
        tiers = self._query.tiers
        return Session(Query(tiers[0], Wishes(self._query.wishes.formulas))) if tiers else None

    def parses(self, limit: int | None = None) -> Iterator[Parse]:
        """Every parse, lazily. `limit` is only a hint of how many will be taken."""
        return islice(Turns(self._query, self._take).parses(limit), self._query.wishes.wanted)

    def each_use(self) -> Iterator[set[Rule | GappingRule]]:
        """The rules of each parse, undecoded if that can be. It may end early, once `count` knows the number."""
        if self._query.is_plain and self.problem.is_exact:
            return Turns(self._query, self._take).each_use()
        return map(Parse.rules_used, takewhile(lambda _: self.count() is None, self.parses()))

    def first(self) -> Parse | None:
        return next(self.parses(1), None)

    def count(self) -> int | None:
        """The number of parses, if it can be had without listing them."""
        return self.problem.count() if self._query.is_plain else None

    def probability(self) -> Fraction | float | None:
        """The sum over all parses, if it can be had without listing them."""
        check_preferences(self.task, [MOST_PROBABLE], "--probability")
        if self._query.open or not isinstance(self.problem, Forest) or self.problem.residue:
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
            return encode_with(self.problem.encode, Needs(words, uses), self._query.open, ())

    @property
    def problem(self) -> Problem:
        return self._query.problem

    @property
    def cycle(self) -> str | None:
        """Why there are infinitely many parses."""
        return None if self._query.wishes.preferences else self.problem.cycle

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

    @property
    def nodes(self) -> Collection[Node]:
        """Those that propagation kept, if it made a forest. With residue, some may be in no parse."""
        problem = self.problem.opened()
        return problem.nodes if isinstance(problem, Forest) else ()

    def stats(self) -> dict[str, object]:
        values = {} if self.task.grammar.is_context_free else self.problem.restrictor.account()
        return {**self.problem.sizes(), **values}

    def _take(self, query: Query) -> None:
        self._query = query
