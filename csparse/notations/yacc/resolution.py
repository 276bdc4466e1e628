"""Which actions of the LALR(1) parser the precedence declarations take away, as Bison decides it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from csparse.grammar.analysis.cfg import END
from csparse.grammar.analysis.graphs import bits
from csparse.grammar.analysis.lalr import Automaton, conflicts_in, count_conflicts

Action = Literal["reduce", "shift", "error"]
_AT_ONE_LEVEL: dict[str, Action] = {"left": "reduce", "right": "shift", "nonassoc": "error"}


class Precedence(NamedTuple):
    level: int
    associativity: str


class Resolution:
    def __init__(
        self,
        automaton: Automaton,
        of_terminal: Mapping[int, Precedence],
        of_production: Sequence[Precedence | None],
    ) -> None:
        self.no_shift: list[int] = []
        """For each state, the terminals that may not be shifted."""
        self.no_reduce: dict[tuple[int, int], int] = {}
        """For a state and a production, the terminals before which it may not end."""
        self.choices: dict[tuple[int, Action], int] = {}
        """For a production and an action, the terminals on which that action won somewhere."""
        self.conflicts_left = 0
        shifts_left, reductions_left = [], []
        for state, reductions in enumerate(automaton.reductions):
            shifts, errors, kept = automaton.shifts[state], 0, dict(reductions)
            for production, lookaheads in reductions.items():
                for terminal in bits(lookaheads & shifts):
                    action = _choose(of_production[production], of_terminal.get(terminal))
                    if action is None:
                        continue
                    word = 1 << terminal
                    self.choices[production, action] = self.choices.get((production, action), 0) | word
                    if action != "reduce":
                        kept[production] &= ~word
                    if action != "shift":
                        shifts &= ~word
                    if action == "error":
                        errors |= word
            shifts_left.append(shifts)
            reductions_left.append(dict(kept))
            for production, lookaheads in reductions.items():
                kept[production] &= ~errors
                if kept[production] != lookaheads:
                    self.no_reduce[state, production] = lookaheads & ~kept[production]
            self.no_shift.append(automaton.shifts[state] & ~shifts)
            self.conflicts_left += len(list(conflicts_in(state, shifts, kept)))
        self.counts = count_conflicts(automaton, shifts_left, reductions_left)

    def settle_by_default(self, automaton: Automaton) -> None:
        """Leave one action for each word: accepting, else the shift, else the rule that is written first."""
        cfg = automaton.cfg
        accepting = automaton.goto[automaton.goto[0][cfg.start]][END]
        self.no_shift[accepting] = automaton.shifts[accepting]

        def place(production: int) -> tuple[int, bool, int]:
            # An action inside a rule is an empty rule just before it.
            rule = cfg.productions[production].rule
            return rule.number, not getattr(rule, "hidden", False), production

        for state, reductions in enumerate(automaton.reductions):
            taken = -1 if state == accepting else automaton.shifts[state] & ~self.no_shift[state]
            for production in sorted(reductions, key=place):
                lost = self.no_reduce.get((state, production), 0) | reductions[production] & taken
                taken |= reductions[production] & ~lost
                if lost:
                    self.no_reduce[state, production] = lost


def _choose(rule: Precedence | None, token: Precedence | None) -> Action | None:
    if rule is None or token is None:
        return None
    if rule.level != token.level:
        return "reduce" if rule.level > token.level else "shift"
    return _AT_ONE_LEVEL.get(token.associativity)
