"""The automaton for grammars with values: a state is a set of dotted rules."""

from __future__ import annotations

import gc
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from functools import cached_property

from csparse.errors import GrammarError
from csparse.grammar.core import Absent, Category, CoreGrammar, Cut, Key, Meta, Rule, Symbol, Word, terms_of
from csparse.ground.earley.automaton import Automaton, Call, Readings, State
from csparse.ground.earley.backtracking import derive
from csparse.ground.earley.context import Context
from csparse.ground.earley.quickcheck import QuickCheck
from csparse.ground.earley.unordered import TilingPolicy
from csparse.ground.hiding import Hiding
from csparse.ground.labels import DottedRule, Halt, Instance, Steps, Value
from csparse.ground.lookahead import META, META_KEY
from csparse.ground.unifier import Decide, Unifier
from csparse.settings import Settings
from csparse.terms import (
    Features,
    Renaming,
    Struct,
    Term,
    Trail,
    Var,
    copy,
    deref,
    most_general,
    variant_key,
)
from encoders.budget import Budget

_MAX_DOTTED_RULES_KEPT = 120_000


class RuleSet:
    """The rules of one category, indexed so that a lexicon of any size costs nothing to call."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self.rules = rules
        self.by_first_word: dict[Term, list[Rule]] = {}
        self.others: list[Rule] = []
        for rule in rules:
            first = rule.body[0] if rule.body else None
            if type(first) is Word and not isinstance(first.term, Var | Struct | Features):
                self.by_first_word.setdefault(first.term, []).append(rule)
            else:
                self.others.append(rule)

    @cached_property
    def commits(self) -> bool:
        return any(type(symbol) is Cut for rule in self.rules for symbol in rule.body)

    @cached_property
    def _places(self) -> dict[Rule, int]:
        return {rule: place for place, rule in enumerate(self.rules)}

    def before(self, readings: Iterable[Term]) -> list[Rule]:
        """In their order, the rules that may apply before a token with these readings."""
        lexical = [
            rule for reading in dict.fromkeys(readings) for rule in self.by_first_word.get(reading, ())
        ]
        return sorted([*lexical, *self.others], key=self._places.__getitem__) if lexical else self.others


class Unifying(Automaton):
    def __init__(
        self,
        grammar: CoreGrammar,
        settings: Settings,
        budget: Budget,
        nesting: int = 0,
        tiles: bool = False,
        hiding: Hiding | None = None,
    ) -> None:
        super().__init__(grammar)
        self.hiding = hiding
        self.nesting = nesting
        """How many goals that parse are under way around this automaton."""
        self.settings = settings
        self._tiles = TilingPolicy(grammar, self.lookahead.nullable) if tiles else None
        self.context = Context(grammar)
        self.quick = QuickCheck()
        self._rule_sets: dict[Key | Call, RuleSet] = {}
        self._forget(budget)

    def _forget(self, budget: Budget) -> None:
        self.unifier = Unifier(self.grammar, self.settings, budget, self._derive, self._tiles, self.hiding)
        self._calls: dict[Hashable, Call] = {}
        self._states: dict[Steps, State] = {}
        self._expected: dict[tuple[DottedRule, int], Call] = {}
        self._rule_sets = {key: rules for key, rules in self._rule_sets.items() if isinstance(key, str)}
        self._inner: Unifying | None = None

    def prepare(self, budget: Budget) -> None:
        if len(self.unifier) + len(self._states) > _MAX_DOTTED_RULES_KEPT:
            self._forget(budget)
            # Dotted rules refer to each other, and are too old for the collector to come to them soon.
            gc.collect()
        self.unifier.machine.budget = budget
        if self._inner:
            self._inner.prepare(budget)

    def root(self) -> Call:
        return self.call(self.grammar.start, None)

    def call(self, part: Category | Meta, rule: Rule | None, bare: bool = False) -> Call:
        """The call for a symbol as it is bound now."""
        term, features = deref(part.term), part.features
        if type(part) is Meta:
            term = Struct(META, (term,))
        elif bare or not self.grammar.top_down or self.context.has_twins(part.key):  # type: ignore[union-attr]
            features = None
            term = most_general(term)
        key = variant_key([term] if features is None else [term, features])
        found = self._calls.get((key, features is None))
        if found is None:
            renaming: Renaming = {}
            found = Call(copy(term, renaming), None if features is None else copy(features, renaming), rule)
            self._calls[key, features is None] = found
        return found

    def expected(self, dotted: DottedRule, index: int) -> Call:
        """The call that a dotted rule makes for one of its parts."""
        plan = dotted.plan
        part = plan.parts[index]
        if not self.grammar.top_down and type(part) is Category and type(part.term) is str:
            found = self._calls.get(((part.term,), True))
            if found is not None:
                return found
        found = self._expected.get((dotted, index))
        if found is None:
            is_negated = isinstance(part, Absent)
            part = part.category if isinstance(part, Absent) else part
            assert isinstance(part, Category | Meta)
            group = plan.groups.get(dotted.dot)
            bare = self.grammar.top_down and self.context.has_twins(plan.head.key)
            if group and isinstance(part, Category) and not bare:
                bare = self.context.may_swap(part, plan.parts[group.start : group.end])
            with dotted.bound():
                if dotted.hidden and self.hiding and (is_negated or not self._takes_any_value(part)):
                    self.hiding.test(dotted.hidden, terms_of([part]))
                found = self._expected[dotted, index] = self.call(part, plan.rule, bare)
        return found

    def _takes_any_value(self, part: Category | Meta) -> bool:
        """Whether calling it with a variable in place of a value can only give more answers."""
        return (
            isinstance(part, Category)
            and self.context.is_pure(part.key)
            and not self.context.calls_a_variable(part.key)
        )

    def rules(self, call: Call) -> RuleSet:
        key = call if call.key == META_KEY else call.key
        found = self._rule_sets.get(key)
        if found is None:
            rules = self._expand(call) if key is call else self.grammar.rules_by_key.get(call.key, [])
            found = self._rule_sets[key] = RuleSet(rules)
        return found

    def _expand(self, call: Call) -> list[Rule]:
        renaming: Renaming = {}
        term = copy(call.term, renaming)
        assert isinstance(term, Struct)
        head = Category(term, None if call.features is None else copy(call.features, renaming))
        location = call.rule.location if call.rule else None
        text = self.grammar.dialect.show_rule(call.rule) if call.rule else None
        try:
            bodies: list[tuple[Symbol, ...]] = list(self.grammar.dialect.expand(term.args[0], head.features))
        except GrammarError as error:
            raise GrammarError(error.cause, error.location or location) from None
        return [Rule(head, body, location, hidden=True, text=text) for body in bodies]

    def begin(self, call: Call, rule: Rule, may_tile: bool = True) -> Steps:
        if self.grammar.top_down:
            return self.unifier.start(rule, call.term, call.features, may_tile)
        return self.unifier.start(rule, may_tile=may_tile)

    def start(self, call: Call) -> State:
        if call.state is None:
            steps = [step for rule in self.rules(call).others for step in self.begin(call, rule)]
            call.state = DottedRules(self, tuple(steps), call)
        return call.state

    def state(self, steps: Iterable[DottedRule | Instance | Halt]) -> State | None:
        key = tuple(dict.fromkeys(steps))
        if not key:
            return None
        found = self._states.get(key)
        if found is None:
            found = self._states[key] = DottedRules(self, key)
        return found

    def settle(self, value: Value, decide: Decide) -> tuple[Sequence[Instance], Sequence[str]]:
        return self.unifier.settle(value, decide)

    def _derive(self, body: Term, words: Term, rest: Term, trail: Trail) -> Iterator[None]:
        budget = self.unifier.machine.budget
        # The rule that runs this goal has its variables bound, so the inner parse needs its own copies.
        self._inner = self._inner or Unifying(self.grammar, self.settings, budget, self.nesting + 1)
        return derive(self._inner, body, words, rest, trail, budget)


class DottedRules(State):
    __slots__ = (
        "_automaton",
        "_checked",
        "_next",
        "_origin",
        "_words",
        "bounds",
        "controls",
        "expecting",
        "tiled",
    )

    def __init__(self, automaton: Unifying, steps: Steps, origin: Call | None = None) -> None:
        self._automaton = automaton
        self._origin = origin
        """In a first state, the call. Rules that begin with a word are begun only when that word comes."""
        self._next: dict[Hashable, State | None] = {}
        self._checked: dict[Call, list[tuple[int, int, DottedRule, int]]] = {}
        self._words: dict[Term | None, list[tuple[DottedRule, int]]] = {}
        self.expecting: dict[Call, list[tuple[DottedRule, int]]] = {}
        controls, tiled, done, bounds = [], [], [], []
        for step in steps:
            if isinstance(step, Instance):
                done.append(step)
            elif type(step) is DottedRule and step.dot in step.plan.tiled:
                tiled.append(step)
            elif type(step) is DottedRule:
                for index in step.options():
                    part = step.plan.parts[index]
                    if type(part) is Word:
                        self._words.setdefault(_fixed_word(step, part), []).append((step, index))
                    elif type(part) is Cut or type(part) is Absent:
                        controls.append(step)
                    else:
                        self.expecting.setdefault(automaton.expected(step, index), []).append((step, index))
            elif type(step) is Halt:
                bounds.append(step.bound)
        self.controls, self.tiled, self.bounds = controls, tiled, bounds
        self.done = automaton.unifier.distinct(done)
        self.calls = {}
        for call in self.expecting:
            self.calls.setdefault(call.key, []).append(call)

    def after(self, call: Call, value: Value, empty: bool) -> State | None:
        key = (call, value, empty)
        state = self._next.get(key, self)
        if state is self:
            automaton = self._automaton
            if value.signature is None:
                value.signature = automaton.quick.signature(value.features)
            known, codes = value.signature
            take = automaton.unifier.take
            state = self._next[key] = automaton.state(
                [
                    step
                    for mask, wanted, dotted, index in self._checked.get(call) or self._check(call)
                    if not (wanted ^ codes) & mask & known
                    for step in take(dotted, index, value, empty)
                ]
            )
        return state

    def _check(self, call: Call) -> list[tuple[int, int, DottedRule, int]]:
        checked = []
        for dotted, index in self.expecting[call]:
            features = dotted.plan.parts[index].features  # type: ignore[union-attr]
            if features is None:
                checked.append((0, 0, dotted, index))
            else:
                with dotted.bound():
                    checked.append((*self._automaton.quick.signature(features), dotted, index))
        self._checked[call] = checked
        return checked

    def after_word(self, readings: Readings) -> State | None:
        if not self._words and self._origin is None:
            return None
        if readings not in self._next:
            takers = self.word_takers(readings)
            if not takers:
                return None
            take = self._automaton.unifier.take_word
            steps = [step for dotted, index in takers for step in take(dotted, index, readings)]
            self._next[readings] = self._automaton.state(steps)
        return self._next[readings]

    def words(self) -> Collection[Term] | None:
        own = [word for word in self._words if word is not None]
        if len(own) < len(self._words):
            return None
        return own if self._origin is None else [*own, *self._automaton.rules(self._origin).by_first_word]

    def word_takers(self, readings: Readings) -> list[tuple[DottedRule, int]]:
        takers = [entry for reading in (*readings, None) for entry in self._words.get(reading, ())]
        if self._origin is not None:
            lexicon = self._automaton.rules(self._origin).by_first_word
            rules = [rule for reading in readings for rule in lexicon.get(reading, ())]
            begun = [step for rule in rules for step in self._automaton.begin(self._origin, rule)]
            takers += [(step, 0) for step in begun if type(step) is DottedRule]
        return takers


def _fixed_word(dotted: DottedRule, word: Word) -> Term | None:
    term = word.term
    if type(term) is Var:
        with dotted.bound():
            term = deref(term)
    return None if isinstance(term, Var | Struct | Features) else term
