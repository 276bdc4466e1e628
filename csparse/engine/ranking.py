"""Parses in the order of some preferences, by branch and bound on the model's objectives."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from csparse.engine.requiring import number_fitting, view
from csparse.engine.task import Task
from csparse.errors import UsageError
from csparse.input.conditions import MOST_PROBABLE, Preference
from csparse.trees import Parse
from encoders.model import Rational
from encoders.objectives import BestFirst
from encoders.search import Search


def check_preferences(task: Task, preferences: Sequence[Preference], option: str = "--best") -> None:
    if MOST_PROBABLE not in preferences:
        return
    has_weights = any(arc.weight is not None for arc in task.lattice)
    if not has_weights and all(rule.probability is None for rule in task.grammar.rules):
        others = ", or --minimize or --maximize" if option == "--best" else ""
        raise UsageError(f"{option} needs rule probabilities, as in a .pcfg{others}")


def best_first(
    search: Search[Iterable[Parse]], preferences: Sequence[Preference], ranks: int
) -> Iterator[Parse]:
    def cost(parse: Parse) -> tuple[Rational, ...]:
        return tuple(_cost(preference, parse) for preference in preferences)

    return iter(BestFirst(search.model, search.each, cost, ranks))


def _cost(preference: Preference, parse: Parse) -> Rational:
    if preference.counted is not None:
        return preference.sign * number_fitting(preference.counted, parse)
    if preference.counts_breaches:
        return sum(len(node.broken) for node in parse.nodes())
    if preference.path is not None:
        return preference.value_in(view(parse))
    probability = parse.probability
    return -1 if probability is None else -probability
