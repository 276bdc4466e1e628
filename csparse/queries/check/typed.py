"""The faults of a typed grammar. Loading finds those in the hierarchy; here every constraint is worked out."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from csparse.errors import GrammarError
from csparse.grammar.core import Notice, Rule
from csparse.grammar.typed import Fault, TypedGrammar
from csparse.grammar.typed.signs import Combiner, Sign
from csparse.queries.check.survey import Survey

_REPEATS = 8


def examine(survey: Survey, grammar: TypedGrammar) -> None:
    hierarchy = grammar.hierarchy
    survey.properties.update(
        types=len(hierarchy.types) - 1,
        features=len(hierarchy.introducer),
        rules=len(grammar.phrase_rules),
        lexical_rules=len(grammar.lexical_rules),
        entries=len(grammar.entries),
    )
    faults = {fault.location: fault for fault in grammar.faults}
    inherited: dict[object, Fault] = {}
    work: list[Callable[[], object]] = [
        partial(hierarchy.constraint, each) for each in hierarchy.types.values() if each.duties
    ]
    work += [template.fresh for template in (*grammar.templates.values(), *grammar.instances.values())]
    for each in work:
        survey.budget.check()
        try:
            each()
        except GrammarError as error:
            # What inherits a fault fails at the same place, and general types come first.
            inherited.setdefault(error.location, Fault.of(error))
    found = [*grammar.faults, *(fault for fault in inherited.values() if fault.location not in faults)]
    for fault in found:
        survey.note(fault.kind, "error", Notice(fault.message, fault.location))
    if not found:
        for rule, entry in _feeding_themselves(survey, grammar):
            cause = (
                f"the lexical rule {rule.name} applies to its own output again and again, as on {entry.name}"
            )
            survey.note("endless-rule", "warning", Notice(cause, rule.location))


def _feeding_themselves(survey: Survey, grammar: TypedGrammar) -> Iterator[tuple[Rule, Rule]]:
    """Rules that change no spelling, so that no token puts an end to them."""
    combiner = Combiner(grammar, grammar.restrictor | grammar.bookkeeping, ())
    entries = {combiner.sign_of(grammar.templates[entry]): entry for entry in reversed(grammar.entries)}
    for rule in grammar.lexical_rules:
        for first, entry in entries.items() if rule not in grammar.morphology.rules else ():
            survey.budget.check()
            sign: Sign | None = first
            for _ in range(_REPEATS):
                sign = sign and combiner.derived(rule, sign)
            if sign is not None:
                yield rule, entry
                break
