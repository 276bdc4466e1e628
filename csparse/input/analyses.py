"""From words with their analyses to a lattice whose arcs bring lexical entries."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from csparse.errors import Location
from csparse.grammar.core import (
    Category,
    CoreGrammar,
    GappingRule,
    Rule,
    Word,
    leaf_symbols,
    symbols_of,
    terms_of,
)
from csparse.grammar.entries import Described, entry_terminal
from csparse.grammar.vocabulary import did_you_mean, is_known, lexicon
from csparse.input.lattice import Arc, Lattice
from csparse.terms import Features, Term, open_parts

# Each attribute with the other names that grammars give it, and the tags of Apertium's that are its values.
_ATTRIBUTES = {
    "number": ("num", "sg pl du"),
    "gender": ("gen gend gnd", "m f nt ut ma mi"),
    "person": ("per pers", "p1 p2 p3"),
    "case": ("", "nom acc dat gen abl ins loc voc erg abs"),
    "tense": ("tns", "pres past fut pri pii ifi fti"),
}
_ATTRIBUTE_OF = {tag: name for name, (_, tags) in _ATTRIBUTES.items() for tag in tags.split()}


class Analysis(NamedTuple):
    word: str
    tags: tuple[str, ...]
    """Its part of speech, in each tag set that the input has."""
    lemma: str | None = None
    features: tuple[tuple[str, str], ...] = ()
    flags: tuple[str, ...] | None = None
    """Features without names. If the format has such, one that is not listed is false."""


class Unit(NamedTuple):
    """A stretch of the text. Each reading is one word or several; with none, the analyser did not know it."""

    form: str
    readings: Sequence[Sequence[Analysis]]
    place: Location


class _Spellings:
    """A name as the grammar writes it, if the two differ at most in case."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = set(names)
        self._folded = {name.casefold(): name for name in sorted(self.names)}

    def find(self, name: str) -> str | None:
        return name if name in self.names else self._folded.get(name.casefold())


class Tagset:
    """What one grammar makes of tags."""

    def __init__(self, grammar: CoreGrammar) -> None:
        self._grammar = grammar
        dialect = grammar.dialect
        self._uses: dict[str, dict[str, Category]] = {}
        for name, category in dialect.asked_for(grammar):
            self._uses.setdefault(name, {}).setdefault(category.key, category)
        self._categories = _Spellings(self._uses)
        self._takes_features = dialect.takes_features(grammar)
        self._values: dict[str, set[Term]] = {}
        if self._takes_features:
            terms = terms_of(symbol for rule in grammar.rules for symbol in symbols_of(rule))
            for part in open_parts(terms):
                for name, value in part.items.items() if isinstance(part, Features) else ():
                    self._values.setdefault(name, set()).update(
                        [value] if isinstance(value, str | int) else []
                    )
        self._attributes = _Spellings(self._values)
        self._untagged: set[Term | None] = {dialect.unknown_word}
        """Terminals that no tag matches. A category that stands for its own name gets entries instead."""
        self._in_phrases: set[Term] = set()
        self._preterminals: set[tuple[str, Term]] = set()
        rules: list[Rule | GappingRule] = [*grammar.rules, *grammar.gapping_rules]
        for rule in rules:
            parts = [part for part in leaf_symbols(rule.body) if isinstance(part, Word | Category)]
            words = [part.term for part in parts if isinstance(part, Word)]
            if isinstance(rule, Rule) and rule.hidden and words == [rule.head.term]:
                self._untagged.update(words)
            elif len(parts) == 1 and isinstance(rule, Rule) and not rule.hidden:
                self._preterminals.update((rule.head.name, word) for word in words)
            else:
                self._in_phrases.update(words)

    @classmethod
    def of(cls, grammar: CoreGrammar) -> Tagset:
        return grammar.compiled.shared("tagset", lambda: cls(grammar))

    def knows(self, tag: str) -> bool:
        return bool(self.terminals([tag])) or self._categories.find(tag) is not None

    def hint(self, tag: str) -> str:
        return did_you_mean(tag, self._uses)

    def terminals(self, tags: Iterable[str]) -> tuple[Term, ...]:
        written, dialect = lexicon(self._grammar).written, self._grammar.dialect
        found = (reading for tag in tags for reading in dialect.readings(tag) if reading in written)
        return tuple(dict.fromkeys(reading for reading in found if reading not in self._untagged))

    def as_itself(self, word: str) -> tuple[Term, ...]:
        """A word whose tag names a category still matches where a longer rule, or a variable, asks for it."""
        grammar = self._grammar
        readings = grammar.dialect.readings(word)
        if grammar.dialect.has_open_categories and not is_known(grammar, word, literally=True):
            return ()
        return readings if lexicon(grammar).is_open or self._in_phrases.intersection(readings) else ()

    def described(self, analysis: Analysis) -> Iterator[Described]:
        features = self._features(analysis) if self._takes_features else {}
        flags = (analysis.flags or ()) if self._takes_features else ()
        for tag in analysis.tags:
            name = self._categories.find(tag)
            # With a rule such as `NN -> 'NN'`, the tag as a terminal already gives the category.
            if name is None or any(
                (name, terminal) in self._preterminals for terminal in self.terminals([tag])
            ):
                continue
            for key, category in self._uses[name].items():
                terminal = entry_terminal(f"{analysis.word} {name} {key} {sorted(features.items())} {flags}")
                yield Described(analysis.word, terminal, category, features, flags)

    def _features(self, analysis: Analysis) -> dict[str, Term]:
        no, yes = self._grammar.dialect.truth
        features: dict[str, Term] = {}
        if analysis.flags is not None:
            binary = (name for name, values in self._values.items() if _are_truths(values, (no, yes)))
            features.update(dict.fromkeys(binary, no))
        pairs = list(analysis.features)
        for flag in analysis.flags or ():
            name = self._attributes.find(flag)
            if name in features or flag not in _ATTRIBUTE_OF:
                features[name if name is not None and name in features else flag] = yes
            if flag in _ATTRIBUTE_OF:
                pairs.append((_ATTRIBUTE_OF[flag], flag))
        for attribute, value in pairs:
            name = self._attribute(attribute)
            features[name] = self._value(value, self._values.get(name, ()))
        if analysis.lemma is not None:
            features[self._attribute("lemma")] = analysis.lemma
        return features

    def _attribute(self, name: str) -> str:
        others = _ATTRIBUTES.get(name.casefold(), ("", ""))[0].split()
        return next(filter(None, map(self._attributes.find, [name, *others])), name)

    def _value(self, text: str, known: Collection[Term]) -> Term:
        spelled = _Spellings(value for value in known if isinstance(value, str)).find(text)
        if spelled is not None:
            return spelled
        digits = text[1:] if _ATTRIBUTE_OF.get(text) == "person" and not _has_text(known) else text
        return int(digits) if digits.isdecimal() and len(digits) < 10 else text


def _are_truths(values: set[Term], truth: tuple[Term, Term]) -> bool:
    return bool(values) and all(value in truth and type(value) is type(truth[0]) for value in values)


def _has_text(values: Iterable[Term]) -> bool:
    return any(isinstance(value, str) for value in values)


class _Builder:
    def __init__(self, grammar: CoreGrammar) -> None:
        self.grammar = grammar
        self.tagset = Tagset.of(grammar)
        self.entries: dict[str, list[Rule]] = {}
        self.unknown_tags: dict[str, None] = {}

    def arcs(self, word: str, analyses: Sequence[Analysis]) -> list[Arc]:
        """Without positions: one for each tag that is a terminal, and one with all the entries."""
        tagset, dialect = self.tagset, self.grammar.dialect
        by_tag = dict.fromkeys(filter(None, (tagset.terminals(each.tags) for each in analyses)))
        arcs = [Arc(0, 0, word, terminals) for terminals in by_tag]
        own = {each.terminal: each for analysis in analyses for each in tagset.described(analysis)}
        for terminal, described in own.items():
            if terminal not in self.entries:
                self.entries[terminal] = [self._shown(rule, word) for rule in dialect.entries_for(described)]
        if own:
            readings = (*(() if arcs else tagset.as_itself(word)), *own)
            arcs.append(Arc(0, 0, word, readings, tuple(rule for each in own for rule in self.entries[each])))
        if not arcs and not is_known(self.grammar, word):
            self.unknown_tags.update(dict.fromkeys(each.tags[0] for each in analyses if each.tags))
        return arcs or [Arc(0, 0, word, dialect.readings(word))]

    def _shown(self, rule: Rule, word: str) -> Rule:
        if rule.text is not None:
            return rule
        return replace(rule, text=self.grammar.dialect.show_rule(replace(rule, body=(Word(word),))))

    def rows(self, unit: Unit) -> list[list[list[Arc]]]:
        """Each way through a unit, as the arcs for each of its words. Those of one word come first, as one."""
        single = [reading[0] for reading in unit.readings if len(reading) == 1]
        rows = [[self.arcs(unit.form, single)]] if single or not unit.readings else []
        longer = ([self.arcs(each.word, [each]) for each in row] for row in unit.readings if len(row) > 1)
        distinct = {tuple((arc.word, arc.readings) for arcs in row for arc in arcs): row for row in longer}
        return [*rows, *distinct.values()]


def lattice_of(units: Iterable[Unit], grammar: CoreGrammar) -> Lattice:
    builder = _Builder(grammar)
    arcs: list[Arc] = []
    start = 0
    for unit in units:
        rows = builder.rows(unit)
        inner, end = start, start + 1 + sum(len(row) - 1 for row in rows)
        for row in rows:
            positions = [start, *range(inner + 1, inner + len(row)), end]
            inner += len(row) - 1
            for index, slot in enumerate(row):
                first, last = positions[index : index + 2]
                arcs += [arc._replace(start=first, end=last, place=unit.place) for arc in slot]
        start = end
    lattice = Lattice(start, arcs)
    lattice.doubts = [
        f"the tag {tag} is no category or terminal of the grammar{builder.tagset.hint(tag)}"
        for tag in builder.unknown_tags
    ]
    return lattice
