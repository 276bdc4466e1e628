"""What may come next in a rule when there is no input to say: which daughter, and which word."""

from __future__ import annotations

from collections.abc import Iterable
from math import factorial

from csparse.errors import GrammarError
from csparse.export.cfg.nonterminals import refusal, too_many
from csparse.export.words import looked_up
from csparse.grammar.core import Category, Goal, Word
from csparse.ground.earley.unifying import Unifying
from csparse.ground.labels import DottedRule
from csparse.ground.plans import Group, Plan, as_term
from csparse.prolog.goals import StepLimit, is_order_dependent
from csparse.terms import Struct, Term, copy, open_parts, undo


class Choices:
    def __init__(self, automaton: Unifying, max_rules: int) -> None:
        self._automaton, self._max_rules = automaton, max_rules
        self._grammar = automaton.grammar
        self._lexicon = list(looked_up(self._grammar))
        self._leaders: dict[tuple[Plan, int], dict[int, set[int]]] = {}

    def next_parts(self, dotted: DottedRule) -> list[int]:
        """Leaves out a daughter that a sister must precede: the parser would find that out only later."""
        group = dotted.plan.groups.get(dotted.dot)
        if group is None:
            return dotted.options()
        key = (dotted.plan, group.start)
        if key not in self._leaders:
            self._leaders[key] = self._find_leaders(dotted.plan, group)
            if _fewest_orders(self._leaders[key], group) > self._max_rules:
                raise too_many(self._max_rules, "this unordered rule", dotted.plan.rule.location)
        leaders = self._leaders[key]
        return [index for index in dotted.options() if leaders.get(index, set()).issubset(dotted.taken)]

    def _find_leaders(self, plan: Plan, group: Group) -> dict[int, set[int]]:
        """For each daughter that always has words, those of that kind that must precede it."""
        nullable = self._automaton.lookahead.nullable
        spoken = {
            index: as_term(part)
            for index, part in enumerate(plan.parts[group.start : group.end], group.start)
            if isinstance(part, Word) or (isinstance(part, Category) and part.key not in nullable)
        }

        def may_precede(first: Term, second: Term) -> bool:
            if group.precedence is None:
                return True
            goal = copy(Struct(group.precedence, (first, second)), {})
            return any(True for _ in self._automaton.unifier.machine.solve([goal], []))

        return {
            index: {other for other in spoken if other != index and not may_precede(term, spoken[other])}
            for index, term in spoken.items()
        }

    def tokens(self, dotted: DottedRule, index: int) -> Iterable[str]:
        """Those that a word may be. A variable must get its values from the goals that can run without it."""
        if self._lexicon:
            return self._lexicon
        plan, spell = dotted.plan, self._grammar.dialect.spell
        word = plan.parts[index]
        assert isinstance(word, Word)
        found: dict[str, None] = {}
        with dotted.bound() as trail:
            if not open_parts([word.term]):
                return [spell(copy(word.term, {}))]
            later = [part.term for part in plan.parts[dotted.dot :] if isinstance(part, Goal)]
            goals = [g for g in (*dotted.waiting, *later) if not is_order_dependent(g, self._grammar.program)]
            mark = len(trail)
            try:
                for _ in self._automaton.unifier.machine.solve(goals, trail):
                    if open_parts([word.term]):
                        break
                    found[spell(copy(word.term, {}))] = None
                else:
                    return found
            except StepLimit:
                pass
            except GrammarError as error:
                raise GrammarError(error.cause, error.location or plan.rule.location) from None
            finally:
                undo(trail, mark)
        shown = self._grammar.dialect.show_value(word.term)
        raise refusal(f"the goals of this rule do not list the words that {shown} may be", plan.rule.location)


def _fewest_orders(leaders: dict[int, set[int]], group: Group) -> int:
    """Daughters that become free at the same time may come in any order."""
    orders, placed = 1, set[int]()
    while free := {index for index, before in leaders.items() if index not in placed and before <= placed}:
        orders *= factorial(len(free - group.equal_to.keys()))
        placed |= free
    return orders
