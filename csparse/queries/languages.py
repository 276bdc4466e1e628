"""A grammar's language as constraints on unknown words, and the search for a sentence in one and not another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache

from csparse.engine.encoding import Grounding
from csparse.engine.forests import Forest
from csparse.engine.pipeline import ground
from csparse.grammar.analysis.backbone import backbone, is_exactly_backbone
from csparse.grammar.core import CoreGrammar
from csparse.queries.searching import binary_form, first_parses, include_over, longest_sentence, solver_for
from csparse.settings import Settings
from csparse.trees import Parse
from encoders.budget import Budget
from encoders.families.words import FALSE, SymbolicChart, Words, forest_holds
from encoders.model import Model


class Language:
    """The constraints may let too many sentences through, but never too few. Parsing has the last word."""

    def __init__(
        self, grammar: CoreGrammar, tokens: Sequence[str], settings: Settings, budget: Budget
    ) -> None:
        self.grammar, self.tokens, self.settings, self.budget = grammar, tokens, settings, budget
        cfg = backbone(grammar)
        self.longest = longest_sentence(grammar, cfg)
        self.bound: str | None = None
        """The first bound that may have hidden a sentence."""
        self._cfg = cfg.reduced
        self._binary = binary_form(self._cfg) if is_exactly_backbone(grammar, cfg) else None
        self._last: tuple[int, Grounding] | None = None

    def require(self, words: Words, length: int) -> None:
        if self._binary is not None:
            words.model.require(self._derives(words, length, refuting=False))
            return
        grounding = self._ground(length)
        self.bound = self.bound or next(iter(grounding.bounds), None)
        if grounding.count() == 0:
            words.model.require(FALSE)
        else:
            include_over(words, grounding.encode(words=True))

    def exclude(self, words: Words, length: int) -> None:
        if self._binary is not None:
            words.model.require(-self._derives(words, length, refuting=True))
            return
        # Where cuts, negations or orders are left to decide, the ground problem has too many sentences.
        if self.grammar.gapping_rules or not self.grammar.is_declarative:
            return
        forest = self._ground(length)
        if isinstance(forest, Forest) and forest.is_exact:
            words.model.require(-forest_holds(words, forest.counts)[forest.root])

    def parse(self, sentence: Sequence[str]) -> tuple[Parse | None, bool]:
        """A parse if there is one, and whether that answer is certain."""
        parsed = first_parses(self.grammar, sentence, 1, self.settings, self.budget)
        if parsed.parses:
            return parsed.parses[0], True
        self.bound = self.bound or parsed.bound
        return None, parsed.bound is None

    def _ground(self, length: int) -> Grounding:
        if self._last is None or self._last[0] != length:
            self._last = length, ground(self.grammar, [self.tokens] * length, self.settings, self.budget)
        return self._last[1]

    def _derives(self, words: Words, length: int, *, refuting: bool) -> int:
        assert self._binary is not None
        cfg, dialect = self._cfg, self.grammar.dialect
        terminals = {name: number for number, name in enumerate(cfg.names[: cfg.terminals]) if number}
        spellings: dict[int, list[str]] = {}
        for token in self.tokens:
            for name in terminals.keys() & map(dialect.spell, dialect.readings(token)):
                spellings.setdefault(terminals[name], []).append(token)

        @cache
        def leaf(position: int, terminal: int) -> int:
            return words.model.any_of([words.literal(position, token) for token in spellings[terminal]])

        chart = SymbolicChart(self._binary, words.model, self.budget, spellings, leaf, refuting=refuting)
        return chart.derives(cfg.start, 0, length)


def sentences(
    length: int, inside: Sequence[Language], outside: Sequence[Language] = ()
) -> Iterator[tuple[list[str], list[Parse]]]:
    """The sentences of a length that are in all of some languages and none of some others, with their parses."""
    some = (*inside, *outside)[0]
    if any(language.longest is not None and language.longest < length for language in inside):
        return
    words = Words(Model())
    for language in inside:
        language.require(words, length)
    if (FALSE,) in words.model.clauses:
        return
    for position in range(0 if inside else length):
        words.model.require(FALSE, *(words.literal(position, token) for token in some.tokens))
    for language in outside:
        language.exclude(words, length)
    solver = solver_for(words.model, some.settings, some.budget)
    while (solution := solver.solve()) is not None:
        sentence = list(map(str, words.chosen(solution.true, 0, length)))
        if all(language.parse(sentence) == (None, True) for language in outside):
            parses = [parse for language in inside if (parse := language.parse(sentence)[0]) is not None]
            if len(parses) == len(inside):
                yield sentence, parses
        words.forbid(sentence)
