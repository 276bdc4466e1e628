"""Unification of a rule with its daughters, one step at a time. No step knows about positions.

Dotted rules and values are interned and every step is remembered, so the work done for one span serves every
other span and sentence. In effect the grammar is compiled, as far as it is used, to a context-free one.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

from csparse.errors import GrammarError
from csparse.grammar.core import Category, CoreGrammar, Cut, Goal, Meta, Rule, Word
from csparse.ground.hiding import Hiding
from csparse.ground.labels import DottedRule, Halt, Instance, Steps, Value, distinct
from csparse.ground.plans import Group, Plan, as_term, is_acting_cut
from csparse.ground.suspension import DORMANT, Bundle, split_by_reach, wake
from csparse.prolog.goals import Machine, StepLimit
from csparse.settings import Settings
from csparse.terms import (
    NIL,
    Features,
    Renaming,
    Struct,
    Term,
    Trail,
    Var,
    copy,
    deref,
    make_list,
    open_parts,
    undo,
    unify,
    variant_key,
)
from encoders.budget import Budget

Derive: TypeAlias = Callable[[Term, Term, Term, Trail], Iterator[None]]
Decide: TypeAlias = Callable[[Sequence[Term], Trail, Machine], Iterator[None]]
"""Succeeds once for each way to meet the goals that still wait when a parse is whole."""


def name_rule(rule: Rule, grammar: CoreGrammar) -> str:
    """A rule as messages name it."""
    place = f" ({rule.location.source.name}, line {rule.location.line})" if rule.location else ""
    return f"the rule {grammar.dialect.show_rule(rule)}{place}"


class Unifier:
    def __init__(
        self,
        grammar: CoreGrammar,
        settings: Settings,
        budget: Budget,
        derive: Derive | None = None,
        tiles: Callable[[Plan, Group], bool] | None = None,
        hiding: Hiding | None = None,
    ) -> None:
        self.grammar = grammar
        self.hiding = hiding
        self._decide: Decide | None = None
        self._tiles = tiles
        program = replace(grammar.program, primitives={**grammar.program.primitives, DORMANT: wake})
        self.machine = Machine(program, budget, settings.max_goal_steps, derive)
        self._plans: dict[Rule, Plan] = {}
        self._untiled_plans: dict[Rule, Plan] = {}
        self._dotted_rules: dict[Hashable, DottedRule] = {}
        self._instances: dict[DottedRule, Instance] = {}
        self._values: dict[Hashable, Value] = {}
        self._bundles: dict[Hashable, Bundle] = {}
        self._root = Rule(Category("$root"), (grammar.start,), hidden=True)

    def __len__(self) -> int:
        return len(self._dotted_rules)

    def start(
        self, rule: Rule, term: Term | None = None, features: Term | None = None, may_tile: bool = True
    ) -> Steps:
        """Begin a rule, with what its mother demands of it if that is given."""
        plan = self._plans.get(rule)
        if plan is None:
            plan = self._plans[rule] = Plan(rule, self._tiles)
        if plan.tiled and not may_tile:
            plan = self._untiled_plans.get(rule) or self._untiled_plans.setdefault(rule, Plan(rule))
        trail: Trail = []
        try:
            if term is not None and not _match(plan.head, term, features, trail):
                return ()
            if not trail and plan.parts and type(plan.parts[0]) is not Goal:
                return (self._dotted_rules.setdefault(plan, DottedRule(plan, 0)),)
            return self._go_on(DottedRule(plan, 0), trail)
        finally:
            undo(trail)

    def take(self, dotted: DottedRule, index: int, value: Value, empty: bool = False) -> Steps:
        """Let a value be the part at `index`, which is one of `dotted.options()`."""
        in_group = dotted.dot in dotted.plan.groups
        key = (index, value, empty) if in_group else value
        steps = dotted.memo.get(key)
        if steps is None:
            if in_group and (index != dotted.options()[0] if empty else dotted.silent):
                return ()
            part = dotted.plan.parts[index]
            assert isinstance(part, Category | Meta)
            trail: Trail = []
            try:
                dotted.bind(trail)
                steps = ()
                if _match(part, value.term, value.features, trail):
                    inners = ((index, value.inner),) if value.waiting else ()
                    live = _past(dotted, index, value.waiting, inners, empty)
                    live.hidden += value.hidden
                    steps = self._go_on(live, trail)
            finally:
                undo(trail)
            dotted.memo[key] = steps
        return steps

    def take_word(self, dotted: DottedRule, index: int, readings: tuple[Term, ...]) -> Steps:
        """Let a token, given as `Dialect.readings` of it, be the word at `index`."""
        steps = dotted.memo.get((index, readings))
        if steps is None:
            part = dotted.plan.parts[index]
            assert isinstance(part, Word)
            steps = ()
            with dotted.bound() as trail:
                mark = len(trail)
                for reading in () if dotted.silent else readings:
                    if unify(part.term, reading, trail):
                        steps = self._go_on(_past(dotted, index), trail)
                        break
                    undo(trail, mark)
            dotted.memo[index, readings] = steps
        return steps

    def skip(self, dotted: DottedRule) -> Steps:
        """Pass a cut or a negation, once the caller has dealt with it."""
        if None not in dotted.memo:
            with dotted.bound() as trail:
                dotted.memo[None] = self._go_on(_past(dotted, dotted.dot), trail)
        return dotted.memo[None]

    def settle(self, value: Value, decide: Decide) -> tuple[list[Instance], list[str]]:
        """The ways in which a value is a whole parse, with every goal decided, and any bounds reached."""
        (dotted,) = self.start(self._root)
        assert isinstance(dotted, DottedRule)
        self._decide = decide
        steps = self.take(dotted, 0, value)
        if value.waiting:
            # The next query may name another solver.
            del dotted.memo[value]
        instances = self.distinct([step for step in steps if isinstance(step, Instance)])
        return instances, [step.bound for step in steps if isinstance(step, Halt)]

    def distinct(self, instances: list[Instance]) -> list[Instance]:
        """Instances over the same daughters, with those that make the same parse counted once."""
        if self.hiding is not None:
            self.hiding.compare(instances)
        return distinct(instances)

    def _go_on(self, live: DottedRule, trail: Trail) -> Steps:
        """Run the goals that come next, and freeze each outcome. `live` is bound on the trail."""
        plan = live.plan
        goals = list(live.waiting)
        while live.dot < len(plan.parts) and type(part := plan.parts[live.dot]) is Goal:
            goals.append(part.term)
            live.dot += 1
        finished = live.dot == len(plan.parts)
        found: list[DottedRule | Halt] = []
        solutions: Iterable[Sequence[Term]]
        mark = len(trail)
        commits = not finished and is_acting_cut(plan.parts[live.dot])
        try:
            if live.hidden:
                solutions = self._solve_around_hidden(live, goals, trail, commits)
            else:
                solutions = self.machine.solve(goals, trail, commits=commits) if goals else [()]
            for waiting in solutions:
                for rest in self._close(plan, waiting, trail) if finished and waiting else [waiting]:
                    found.append(self._freeze(live, rest))
        except StepLimit as error:
            limit = f"the limit of {self.machine.max_steps:,} steps for a goal (--max-goal-steps)"
            found.append(Halt(f"{limit}: {error}, in {self._blame(plan)}"))
        except GrammarError as error:
            raise GrammarError(error.cause, error.location or plan.rule.location) from None
        finally:
            undo(trail, mark)
        if not finished:
            return tuple(dict.fromkeys(found))
        # An instance is the rule as written, so its patterns must first let go of the daughters.
        undo(trail)
        return tuple(s if isinstance(s, Halt) else self._instance(s) for s in dict.fromkeys(found))

    def _solve_around_hidden(
        self, live: DottedRule, goals: list[Term], trail: Trail, commits: bool
    ) -> Iterator[Sequence[Term]]:
        """The same where values are left out. `live` has the entries that go with each solution."""
        hiding, plan = self.hiding, live.plan
        assert hiding is not None
        before = hiding.untouched(live.hidden)
        goals = hiding.runnable(goals, before) if goals else goals
        for waiting in self.machine.solve(goals, trail, commits=commits) if goals else [()]:
            entries = hiding.untouched(before) if goals else before
            left = hiding.put_off(waiting, entries) if waiting else waiting
            if (
                live.dot < len(plan.parts)
                and type(cut := plan.parts[live.dot]) is Cut
                and cut.when is not None
            ):
                hiding.test(entries, [cut.when])
            kept = [*plan.kept[live.dot], *[inner for _, inner in live.inners]]
            live.hidden = tuple(hiding.needed(entries, kept))
            yield left

    def _blame(self, plan: Plan) -> str:
        return (
            "the goals that waited to the end"
            if plan.rule is self._root
            else name_rule(plan.rule, self.grammar)
        )

    def _close(self, plan: Plan, waiting: Sequence[Term], trail: Trail) -> Iterator[Sequence[Term]]:
        """Decide the waiting goals that nothing above this rule can reach."""
        reached, closed = split_by_reach(waiting, _terms(plan.head))
        if not closed:
            yield reached
            return
        for left in self.machine.solve(closed, trail, final=True):
            if plan.rule is not self._root or not left:
                yield [*reached, *left]
                continue
            mark = len(trail)
            assert self._decide is not None
            for _ in self._decide(left, trail, self.machine):
                yield ()
            undo(trail, mark)

    def _freeze(self, live: DottedRule, waiting: Sequence[Term]) -> DottedRule:
        plan = live.plan
        slots = plan.kept[live.dot]
        inners = live.inners
        terms: Sequence[Term] = slots
        if waiting or inners or live.hidden:
            terms = [*slots, *waiting, *[inner for _, inner in inners], *live.hidden]
        key = (plan, live.dot, live.taken, live.silent, len(waiting), variant_key(terms), *dict(inners))
        dotted = self._dotted_rules.get(key)
        if dotted is None:
            renaming: Renaming = {}
            dotted = self._dotted_rules[key] = DottedRule(
                plan,
                live.dot,
                tuple([copy(slot, renaming) for slot in slots]),
                tuple([copy(goal, renaming) for goal in waiting]),
                tuple([(index, copy(inner, renaming)) for index, inner in inners]),
                live.taken,
                live.silent,
                _copies(live.hidden, renaming),
            )
        return dotted

    def _instance(self, dotted: DottedRule) -> Instance:
        instance = self._instances.get(dotted)
        if instance is None:
            with dotted.bound():
                instance = self._instances[dotted] = self._make_instance(dotted)
        return instance

    def _make_instance(self, dotted: DottedRule) -> Instance:
        plan, waiting = dotted.plan, dotted.waiting
        head = _terms(plan.head)
        inner: Term = NIL
        offered = inner
        if waiting:
            parts = open_parts(waiting)
            shown = set(open_parts([*dotted.bindings, *[inner for _, inner in dotted.inners]]))
            offered = inner = Struct("inner", tuple(part for part in parts if part in shown))
            if len(waiting) > 1 and not any(isinstance(part, Features) for part in parts):
                above = set(open_parts(head))
                inputs = Struct("inputs", tuple(part for part in parts if part in above))
                shape = variant_key([inputs, inner, *waiting])
                if shape not in self._bundles:
                    self._bundles[shape] = Bundle(inputs, inner, waiting)
                offered = Var()
                waiting = (Struct(DORMANT[0], (self._bundles[shape], inputs, offered)),)
        hidden: Sequence[Struct] = ()
        if self.hiding is not None:
            private: Renaming = {}
            head = [copy(term, private) for term in head]
            waiting = tuple([copy(goal, private) for goal in waiting])
            offered = copy(offered, private)
            hidden = self.hiding.restrict(head, waiting, _copies(dotted.hidden, private))
        key = (len(head), len(hidden), variant_key([*head, *waiting, offered, *hidden]))
        value = self._values.get(key)
        if value is None:
            renaming: Renaming = {}
            value = self._values[key] = Value(
                copy(head[0], renaming),
                copy(head[1], renaming) if len(head) > 1 else None,
                tuple([copy(goal, renaming) for goal in waiting]),
                copy(offered, renaming),
                _copies(hidden, renaming),
            )
        instance = Instance(plan.rule, value, dotted, inner)
        if plan.pushback:
            if open_parts(plan.pushback):
                raise GrammarError("a word that is pushed back must be known by then", plan.rule.location)
            instance.pushback = tuple(copy(word, {}) for word in plan.pushback)
        return instance


def _copies(entries: Sequence[Struct], renaming: Renaming) -> tuple[Struct, ...]:
    return tuple([copy(entry, renaming) for entry in entries]) if entries else ()  # type: ignore[misc]


def _terms(category: Category) -> list[Term]:
    return [category.term] if category.features is None else [category.term, category.features]


def _match(part: Category | Meta, term: Term, features: Term | None, trail: Trail) -> bool:
    if type(part) is Meta:
        wrapper = deref(term)
        assert isinstance(wrapper, Struct)
        term = wrapper.args[0]
    if not unify(part.term, term, trail):
        return False
    return part.features is None or features is None or unify(part.features, features, trail)


def _past(
    dotted: DottedRule,
    index: int,
    waiting: tuple[Term, ...] = (),
    inners: tuple[tuple[int, Term], ...] = (),
    empty: bool = False,
) -> DottedRule:
    """The dotted rule with one more part found, not yet frozen."""
    plan = dotted.plan
    after = DottedRule(
        plan, dotted.dot + 1, (), dotted.waiting + waiting, dotted.inners + inners, dotted.taken
    )
    after.hidden = dotted.hidden
    group = plan.groups.get(dotted.dot)
    if group is not None:
        earlier = [other for other in dotted.taken if other >= group.start]
        after.taken += (index,)
        if group.precedence and not empty:
            later = as_term(plan.parts[index])
            after.waiting += tuple(Struct(group.precedence, (as_term(plan.parts[i]), later)) for i in earlier)
        last = len(earlier) + 1 == group.end - group.start
        if group.found is not None and not dotted.silent and (empty or last):
            spoken = make_list(as_term(plan.parts[i]) for i in (earlier if empty else [*earlier, index]))
            after.waiting += (Struct("=", (group.found, spoken)),)
        if not last:
            after.dot, after.silent = group.start, empty
        else:
            after.dot = group.end
    return after
