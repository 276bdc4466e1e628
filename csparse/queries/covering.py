"""A small suite whose sentences use every rule."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from csparse.engine.unknown.sentences import WordSearch
from csparse.grammar.analysis.backbone import backbone, keeps_lengths
from csparse.grammar.core import CoreGrammar, GappingRule, Rule, is_from_library
from csparse.grammar.printing import show_placed
from csparse.grammar.vocabulary import vocabulary
from csparse.queries.parsing import count
from csparse.queries.searching import Ending
from csparse.settings import Settings
from encoders.budget import Budget

_LONGEST = 16
_MAX_SIZE = 100_000
_EXTRA_TRIES = 30


@dataclass
class Cover:
    suite: str = ""
    """The suite, as the text of a file."""
    unused: list[str] = field(default_factory=list)
    """The rules that none of its sentences uses, each with its place."""
    length: int = 0
    """The longest sentences that were tried."""
    reason: str | None = None
    """The bound, time limit or interrupt that ended the search early, if any did."""
    interrupted: bool = False


def cover(grammar: CoreGrammar, settings: Settings, budget: Budget, max_length: int | None = None) -> Cover:
    """Shortest sentences first; each is made to use as many new rules as it can."""
    every: list[Rule | GappingRule] = [*grammar.rules, *grammar.gapping_rules]
    every = [r for r in every if not is_from_library(r)]
    missing = dict.fromkeys(every)
    cfg = backbone(grammar)
    usable = (
        {production[2] for production in cfg.reduced.productions}
        if keeps_lengths(grammar, cfg)
        else set(every)
    )
    slot = {word: [word] for word in vocabulary(grammar)}
    result, ending, bounds = Cover(), Ending(), list[str]()
    with ending.watch(bounded=max_length is not None):
        for length in range((_LONGEST if max_length is None else max_length) + 1):
            if usable.isdisjoint(missing):
                break
            search = WordSearch(grammar, [slot] * length, settings, budget, bounds, uses=True)
            if search.is_possible:
                for tokens, number in _sentences(search, missing, grammar, settings, budget):
                    result.suite += f"{number} : {_written(grammar, tokens)}".rstrip() + "\n"
            result.length = length
            if max_length is None and search.session.problem.sizes().get("edges", 0) > _MAX_SIZE:
                break
    # One written rule may be lowered to several, of which some can never apply.
    used = {show_placed(rule, grammar.dialect) for rule in every if rule not in missing} if missing else set()
    unused = [show_placed(rule, grammar.dialect) for rule in missing if not getattr(rule, "hidden", False)]
    result.unused = [text for text in dict.fromkeys(unused) if text not in used]
    result.reason = ending.reason or (bounds[0] if bounds and result.unused else None)
    result.interrupted = ending.interrupted
    return result


def _sentences(
    search: WordSearch,
    missing: dict[Rule | GappingRule, None],
    grammar: CoreGrammar,
    settings: Settings,
    budget: Budget,
) -> Iterator[tuple[tuple[str, ...], str]]:
    """Sentences of one length with their expected counts. Takes the rules that they use out of `missing`."""
    places: dict[Rule | GappingRule, list[int]] = {}
    for use in search.encoding.uses:
        if use.rule in missing:
            places.setdefault(use.rule, []).append(use.literal)
    used = {rule: search.encoding.model.any_of(places[rule]) for rule in missing if rule in places}
    for rule in used:
        while rule in missing and (found := search.solve([used[rule]])):
            assumed = [used[rule]]
            for other in islice(
                (other for other in used if other in missing and other is not rule), _EXTRA_TRIES
            ):
                if better := (
                    found if found[1].holds(used[other]) else search.solve([*assumed, used[other]])
                ):
                    found = better
                    assumed.append(used[other])
            search.block(found[0])
            result = count(grammar, found[0], settings, budget)
            new = result._rules_used() & missing.keys()
            for covered in new:
                del missing[covered]
            if new:
                yield (
                    found[0],
                    "inf" if result.count == math.inf else str(result.count) if result.complete else "+",
                )


def _written(grammar: CoreGrammar, tokens: Sequence[str]) -> str:
    """Quoted only if a line of a suite would not be read back as these tokens."""
    plain = grammar.dialect.separator.join(tokens)
    reads_back = len(plain.splitlines()) < 2 and grammar.dialect.split(plain.strip()) == list(tokens)
    return plain if reads_back else grammar.dialect.join(tokens)
