"""A small suite whose sentences use every rule."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from random import Random

from csparse.engine.unknown.sentences import WordSearch
from csparse.errors import Source
from csparse.grammar.analysis.backbone import backbone, keeps_lengths
from csparse.grammar.analysis.cfg import LONGEST_EXAMPLE, Production
from csparse.grammar.analysis.purdom import Purdom
from csparse.grammar.analysis.source_rules import filter_of, original_name, written_of
from csparse.grammar.core import CoreGrammar, GappingRule, Rule, is_from_library
from csparse.grammar.printing import show_placed
from csparse.grammar.quoting import QUOTED, quote
from csparse.grammar.vocabulary import vocabulary
from csparse.input.lattice import Lattice
from csparse.queries.parsing import Result, count
from csparse.queries.searching import Ending
from csparse.queries.suites.reading import show_count
from csparse.queries.writing import spelled, writable
from csparse.settings import Settings
from encoders.budget import Budget

_LONGEST = 16
_MAX_SIZE = 100_000
_EXTRA_TRIES = 30
_COMFORTABLE = 12
"""Up to this many words, a sentence grows to take in further rules."""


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
    is_unbounded: bool = False
    """Whether no longer sentence could use an unused rule."""
    unspelled: list[str] = field(default_factory=list)
    """In a suite of text: the rules whose sentence is left out, because no text was found for its tokens."""

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(vars(Cover()) | state)


def cover(
    grammar: CoreGrammar,
    settings: Settings,
    budget: Budget,
    max_length: int | None = None,
    as_text: bool = False,
) -> Cover:
    """A grammar whose input is always text gets a suite of text."""
    lexer = grammar.dialect.lexer
    writer = _Writer(grammar, settings, budget, lexer is not None and (as_text or lexer.names is None))
    ending, bounds = Ending(), list[str]()
    with ending.watch(bounded=max_length is not None):
        if grammar.is_context_free:
            _through_contexts(writer, max_length)
        else:
            _by_solving(writer, max_length, bounds)
    result = writer.finished()
    result.reason = ending.reason or (bounds[0] if bounds and result.unused else None)
    result.interrupted = ending.interrupted
    return result


class _Writer:
    """The suite so far, and the rules that it lacks."""

    def __init__(self, grammar: CoreGrammar, settings: Settings, budget: Budget, as_text: bool) -> None:
        self.grammar, self.settings, self.budget, self.as_text = grammar, settings, budget, as_text
        every: list[Rule | GappingRule] = [*grammar.rules, *grammar.gapping_rules]
        self.rules = [rule for rule in every if not is_from_library(rule)]
        self.missing = dict.fromkeys(self.rules)
        self.unspelled: set[Rule | GappingRule] = set()
        self.result = Cover()
        self.lines: list[tuple[int, str]] = []
        self._random = Random(0)

    def add(self, tokens: Sequence[str], number: str | None = None) -> bool:
        """False if no text was found for the sentence. `number` is that of its parses, if it is known."""
        grammar = self.grammar
        read: Sequence[str] | Lattice = tokens
        if not self.as_text:
            written = _written(grammar, tokens)
        elif (text := spelled(grammar, tokens, self._random)) is not None and grammar.dialect.lexer:
            is_plain = text.isprintable() and text == text.strip() and not QUOTED.fullmatch(text)
            written = text if is_plain and "=>" not in text else quote(text).replace("=>", "\\x3d>")
            read = grammar.dialect.lexer.in_context(Source("", text), grammar, self.budget)
            number = number if read.has_one_path else None
        else:
            return False
        number = number or _expected(Result(grammar, read, self.settings, self.budget)._counted())
        self.lines.append((len(tokens), f"{number} : {written}".rstrip() + "\n"))
        return True

    def finished(self) -> Cover:
        result, dialect = self.result, self.grammar.dialect
        result.suite = "".join(line for _, line in sorted(self.lines, key=lambda each: each[0]))
        # One written rule may be lowered to several, of which some can never apply.
        used = [rule for rule in self.rules if rule not in self.missing] if self.missing else []
        listed = {show_placed(rule, dialect) for rule in used}
        for rule in sorted(self.missing, key=lambda rule: rule not in self.unspelled):
            if not getattr(rule, "hidden", False) and (text := show_placed(rule, dialect)) not in listed:
                listed.add(text)
                (result.unspelled if rule in self.unspelled else result.unused).append(text)
        return result


def _through_contexts(writer: _Writer, max_length: int | None) -> None:
    grammar = writer.grammar
    cfg = backbone(writable(grammar, writer.as_text)).reduced

    def kind(production: Production) -> Hashable:
        """The variants of a rule that precedence has split are one rule to the grammar's writer."""
        head, body, rule = production
        names = [original_name(grammar, cfg.names[symbol]) for symbol in (head, *body)]
        return (rule.number, *names) if written_of(grammar) else production

    kinds = list(map(kind, cfg.productions))
    rules: dict[Hashable, list[Rule | GappingRule]] = {}
    for own, production in zip(kinds, cfg.productions, strict=True):
        rules.setdefault(own, []).append(production.rule)
    declarations = filter_of(grammar)
    number = "1" if declarations and not declarations.conflicts_left else None
    purdom, longest = Purdom(cfg, kinds), LONGEST_EXAMPLE if max_length is None else max_length
    targets = purdom.targets()
    writer.result.length = longest
    writer.result.is_unbounded = all(purdom.needs(target) <= longest for target in targets)
    for target in targets:
        writer.budget.check()
        if kinds[target] not in purdom.missing or purdom.needs(target) > longest:
            continue
        for spare in (max(0, min(longest, _COMFORTABLE) - purdom.needs(target)), 0):
            words, used = purdom.sentence(target, spare)
            if writer.add(words, number):
                for rule in (rule for each in used & purdom.missing for rule in rules[each]):
                    writer.missing.pop(rule, None)
                purdom.missing -= used
                break
        else:
            writer.unspelled.update(rules[kinds[target]])


def _by_solving(writer: _Writer, max_length: int | None, bounds: list[str]) -> None:
    """Shortest sentences first; each is made to use as many new rules as it can."""
    grammar, settings, budget = writer.grammar, writer.settings, writer.budget
    cfg = backbone(grammar)
    usable = set(writer.rules)
    if keeps_lengths(grammar, cfg):
        usable = {production.rule for production in cfg.reduced.productions}
    slot = {word: [word] for word in vocabulary(grammar)}
    for length in range((_LONGEST if max_length is None else max_length) + 1):
        if usable.isdisjoint(writer.missing):
            break
        search = WordSearch(grammar, [slot] * length, settings, budget, bounds, uses=True)
        if search.is_possible:
            for tokens, number in _sentences(search, writer.missing, grammar, settings, budget):
                writer.add(tokens, number)
        writer.result.length = length
        if max_length is None and search.session.problem.sizes().get("edges", 0) > _MAX_SIZE:
            break


def _expected(result: Result) -> str:
    if result.count == math.inf:
        return "inf"
    return show_count(result.count) if result.complete else "+"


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
                yield found[0], _expected(result)


def _written(grammar: CoreGrammar, tokens: Sequence[str]) -> str:
    """Quoted only if a line of a suite would not be read back as these tokens."""
    plain = grammar.dialect.separator.join(tokens)
    reads_back = len(plain.splitlines()) < 2 and grammar.dialect.split(plain.strip()) == list(tokens)
    return plain if reads_back else grammar.dialect.join(tokens)
