"""Decoding for disjunctions that are too many and too entangled to replay: the solver lists their options."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace

from csparse.engine.equalities.terms import Choices
from csparse.grammar.core import Goal, Rule, terms_of
from csparse.grammar.descriptions.formulas import (
    EITHER,
    EQUAL,
    NOT,
    SAME,
    conjunction,
    conjuncts,
    name_of,
    options_of,
)
from csparse.ground.skeleton import phrases_of, rule_of
from csparse.terms import Term, copy, make_list, unifiable
from encoders.families.features import Slot, Values
from encoders.families.spans import Place
from encoders.model import Model, Solution


class Options:
    """The disjunctions in the tree of rules that one solution chooses."""

    def __init__(
        self, places: Sequence[Place], choices: Mapping[tuple[Place, int], Choices], solution: Solution
    ) -> None:
        self._uses = [
            (place, index, rule, choices.get((place, index), Choices([], {})))
            for place in places
            for index, rule in enumerate(map(rule_of, place.node.edges))
            if rule is not None and solution.holds(place.literals[index])
        ]

    def tell_parses_apart(self, twinless: Container[Place]) -> bool:
        """Whether it cannot matter when an option is taken, and no other rule can give the same parse."""
        return all(
            _is_timeless(rule)
            and (place in twinless or not _has_rival(place, index))
            and len(dict(choices.options)) == len(choices.options)
            for place, index, rule, choices in self._uses
        )

    def model(self, values: Values, solution: Solution) -> Model:
        """A model with one solution for each set of the options' equations that can hold together.

        Options that overlap would give one structure over and over, so they are not what tells solutions apart.
        """
        stated, implied = [], []
        for *_, choices in self._uses:
            options = {literal for _, literals in choices.options for literal in literals}
            for (left, right), whens in choices.equations.items():
                if own := options.intersection(whens):
                    stated.append(values.any_of(own))
                    # An equation with an atom holds whichever rule gives the atom.
                    has_atom = isinstance(left, Slot) and not isinstance(right, Slot)
                    implied.append(values.reaches(left, right) if has_atom else stated[-1])  # type: ignore[arg-type]
        model = values.model.copy()
        model.clauses += [(literal,) for literal in model.decisions if solution.holds(literal)]
        model.decisions = list(dict.fromkeys(map(abs, stated if values.may_be_circular else implied)))
        model.determined = model.antichain = False
        return model

    def rules(self, solution: Solution) -> dict[Place, Rule]:
        """Each place's rule, with the options that the solution takes in place of its disjunctions."""

        def taken(description: Term, choices: Choices) -> Iterator[Term]:
            for goal in conjuncts(description):
                if name_of(goal) == EITHER:
                    options = zip(options_of(goal), dict(choices.options)[goal], strict=True)
                    yield from taken(
                        next(option for option, literal in options if solution.holds(literal)), choices
                    )
                else:
                    yield goal

        return {
            place: replace(
                rule,
                body=tuple(
                    Goal(conjunction(taken(s.term, choices))) if type(s) is Goal else s for s in rule.body
                ),
            )
            for place, _, rule, choices in self._uses
        }


def _is_timeless(rule: Rule) -> bool:
    def holds_whenever_run(description: Term) -> bool:
        return all(
            all(map(holds_whenever_run, options_of(goal)))
            if name_of(goal) == EITHER
            else name_of(goal) in (EQUAL, SAME, NOT)
            for goal in conjuncts(description)
        )

    return all(holds_whenever_run(symbol.term) for symbol in rule.body if type(symbol) is Goal)


def _has_rival(place: Place, index: int) -> bool:
    def values(rule: Rule) -> Term:
        return copy(make_list(terms_of([rule.head, *(s for s in rule.body if type(s) is not Goal)])), {})

    rule, daughters = rule_of(place.node.edges[index]), phrases_of(place.node.edges[index])
    sisters = [rule_of(edge) for edge in place.node.edges if phrases_of(edge) == daughters]
    return any(
        rule and other and other is not rule and unifiable(values(rule), values(other)) for other in sisters
    )
