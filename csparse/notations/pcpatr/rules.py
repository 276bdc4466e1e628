"""Phrase structure rules as core rules: one for each sequence of daughters, or a chain where those are many."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from csparse.errors import GrammarError, LimitError
from csparse.grammar.core import Category, Notice, Rule
from csparse.notations.options import ReadOptions
from csparse.notations.pcpatr.chains import Chain, ChainGoals
from csparse.notations.pcpatr.daughters import expansions, fullest, occurrences, size
from csparse.notations.pcpatr.model import ANY_CATEGORY, PhraseRule, Statements, category_of
from csparse.notations.pcpatr.variants import Variants

# An expansion takes about 0.3 ms to lower, and gives `explain` the equations one by one, which a chain does not.
MOST_EXPANSIONS = 256


class PhraseRules:
    def __init__(self, written: Statements, options: ReadOptions) -> None:
        self.written = written
        self.budget = options.budget
        self.max_rules = options.max_rules
        self.variants = Variants(written)
        symbols = (symbol for rule in written.rules for symbol in (rule.mother, *occurrences(rule.daughters)))
        names = dict.fromkeys(map(category_of, symbols))
        self._has_wildcard = ANY_CATEGORY in names
        self._names = [name for name in names if name != ANY_CATEGORY]
        self._long = [rule for rule in written.rules if size(rule.daughters) > MOST_EXPANSIONS]
        self.primitives = ChainGoals(written.rules, self.variants).primitives if self._long else {}
        self._lowered: dict[tuple[str, ...], list[Rule]] = {}
        for rule in written.rules:
            self._check_symbols(rule)

    def disjunction(self, category: str) -> str:
        """The goal for a disjunction in a constituent of this category."""
        return self.variants.disjunction(category)

    def lower(self, lexical_categories: Iterable[str]) -> list[Rule]:
        """The categories of the words matter because `X` stands for those too."""
        more = tuple(sorted(set(lexical_categories) - set(self._names))) if self._has_wildcard else ()
        if more not in self._lowered:
            rules: list[Rule] = []
            for lowered in self._all([*self._names, *more]):
                if not self._lowered:
                    self.budget.check()
                rules.append(lowered)
                if len(rules) > self.max_rules:
                    cause = f"X and optional parts make more than {self.max_rules:,} rules; raise --max-rules"
                    raise LimitError(cause, lowered.location)
            self._lowered[more] = sorted(rules, key=lambda rule: rule.number)
        return self._lowered[more]

    def _all(self, names: list[str]) -> Iterator[Rule]:
        by_mother: dict[str, list[PhraseRule]] = {}
        for rule in self._long:
            # Contradictory equations are an error here too.
            next(self.variants.lower(rule, tuple(fullest(rule.daughters)), names), None)
            mother = category_of(rule.mother)
            is_open = mother == ANY_CATEGORY or self.variants.may_relabel(rule)
            for name in names if is_open else [mother]:
                by_mother.setdefault(name, []).append(rule)
        chains = {name: Chain(name, rules, names) for name, rules in by_mother.items()}
        for rule in self.written.rules:
            if rule in self._long:
                continue
            for lowered in self._multiplied(rule, names):
                chain = chains.get(lowered.head.name)
                daughters = [symbol.name for symbol in lowered.body if isinstance(symbol, Category)]
                if chain is None or not chain.absorbs(rule, daughters):
                    yield lowered
        for chain in chains.values():
            yield from chain.lower(self.variants.category)

    def _multiplied(self, rule: PhraseRule, names: list[str]) -> Iterator[Rule]:
        is_used = False
        for daughters in dict.fromkeys(expansions(rule.daughters)):
            for lowered in self.variants.lower(rule, daughters, names):
                is_used = True
                yield lowered
        if self._names and not is_used:
            cause = f"the equations of this rule contradict the {self.variants.category} of its symbols"
            raise GrammarError(cause, rule.location)

    def _check_symbols(self, rule: PhraseRule) -> None:
        counts = occurrences((rule.mother, *rule.daughters))
        for symbol, location in rule.mentions.items():
            if symbol not in counts:
                message = f"{symbol} is not a symbol of this rule, so what mentions it is ignored"
            elif counts[symbol] > 1:
                message = (
                    f"{symbol} stands twice in this rule, so its equations hold for both;"
                    f" tell them apart as {symbol}_1 and {symbol}_2"
                )
            else:
                continue
            self.written.notices.append(Notice(message, location))
