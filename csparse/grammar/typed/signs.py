"""Applying rules to signs. Equal signs are one object, so no unification is done twice, even in another sentence."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from functools import cached_property

from csparse.errors import GrammarError
from csparse.grammar.core import Rule
from csparse.grammar.typed import Template, TypedGrammar
from csparse.grammar.typed.morphology import Stage, folded
from csparse.grammar.typed.quickcheck import QuickCheck, Signature
from csparse.terms import Features, Trail, undo, unify_typed
from csparse.terms.frozen import Frozen, freeze, thaw
from csparse.terms.hierarchy import Type
from csparse.terms.typed import LIST, REST, spelt_out, type_of, walk
from encoders.budget import Budget

_LONGEST_FORESEEN = 30


class Sign:
    """All that a word or a phrase offers its mother, without the hidden features."""

    def __init__(self, frozen: Frozen, check: QuickCheck, copied: list[Sign]) -> None:
        self.frozen = frozen
        self._check = check
        self._copied = copied
        self.copies: list[Features] = []
        self.as_daughter: Sign | None = None
        """For a word: what phrase rules and roots can see of it."""
        self.is_usable: bool | None = None
        self.derived: dict[Rule, Sign | None] = {}
        self.unspelt: list[tuple[Rule, Sign]] | None = None

    def copy(self, number: int = 0) -> Features:
        """One sign may be several daughters of a rule, and each then needs its own nodes. Bind them on a trail."""
        while len(self.copies) <= number:
            self.copies.append(thaw(self.frozen))
            self._copied.append(self)
        return self.copies[number]

    @cached_property
    def signature(self) -> Signature:
        return self._check.of_frozen(self.frozen)


class Schema:
    """A rule, without the hidden features."""

    def __init__(self, rule: Rule, grammar: TypedGrammar, hidden: Set[str], check: QuickCheck) -> None:
        self.rule = rule
        self.root = restricted(grammar.templates[rule], hidden)
        self.daughters = grammar.daughters(self.root)
        self.signatures = [check.signature(daughter) for daughter in self.daughters]

    def take(self, signs: Sequence[Sign], trail: Trail) -> bool:
        """Unify the last of these signs with the daughter in its place."""
        *earlier, sign = signs
        try:
            return unify_typed(self.daughters[len(earlier)], sign.copy(earlier.count(sign)), trail)
        except GrammarError as error:
            raise GrammarError(f"{error.cause}, when {self.rule.name} is applied", error.location) from None


class Row:
    """Signs side by side, with what phrase rules make of them."""

    __slots__ = ("following", "mothers", "open", "signs", "wanted")

    def __init__(
        self, signs: tuple[Sign, ...], open_: list[Schema], mothers: list[tuple[Rule, Sign]]
    ) -> None:
        self.signs = signs
        self.open = open_
        """The rules that may go on, as far as the quick check can tell."""
        self.mothers = mothers
        self.following: dict[Sign, Row | None] = {}
        self.wanted: dict[Schema, Signature | None] = {}
        """What each of those asks of its next daughter, once it has these."""


class View:
    """What phrase rules and roots can see of a sign. Phrases that different rules have built then pack."""

    def __init__(
        self, schemas: Sequence[Schema], roots: list[Features], grammar: TypedGrammar, packs: bool
    ) -> None:
        slots = [*roots, *(daughter for schema in schemas for daughter in schema.daughters)]
        kept = {node for schema in schemas for _, node in walk(grammar.mother(schema.root))}
        self._is_whole = not packs or not kept.isdisjoint(slots)
        """A daughter that stays inside her mother may be looked at later."""
        self._features = {name for slot in slots for name in spelt_out(slot).items}
        self._slot_types = list(dict.fromkeys(map(type_of, slots)))
        self._likes: dict[tuple[bool, ...], Type] = {}
        self._stand_ins: dict[Type, Type | None] = {}

    def of(self, sign: Features) -> Features:
        own = type_of(sign)
        if own not in self._stand_ins:
            self._stand_ins[own] = self._stand_in(own)
        items = {name: value for name, value in sign.items.items() if name in self._features}
        return Features(items, self._stand_ins[own]) if items and self._stand_ins[own] else sign

    def _stand_in(self, own: Type) -> Type | None:
        """The first type that fits the same daughters. None if a daughter would make it more specific."""
        meets = [own.meets[slot] for slot in self._slot_types]
        if self._is_whole or any(meet not in (None, own) for meet in meets):
            return None
        return self._likes.setdefault(tuple(meet is None for meet in meets), own)


def restricted(template: Template, hidden: Set[str]) -> Features:
    frozen = freeze(template.fresh(), hidden)
    assert frozen is not None
    return thaw(frozen)


class Combiner:
    def __init__(
        self, grammar: TypedGrammar, hidden: Set[str], roots: Sequence[Template], is_coarse: bool = False
    ) -> None:
        """If it `is_coarse`, signs also lose the elements of wrapped lists, and all but the first of other lists."""
        self.grammar, self.hidden = grammar, hidden
        self._blind = {LIST, REST} if is_coarse else set()
        self._copied: list[Sign] = []
        self._applied: dict[tuple[Rule, tuple[Sign, ...]], Sign | None] = {}
        self.check = QuickCheck()
        self._signs: dict[Frozen, Sign] = {}
        self._schemas: dict[Rule, Schema] = {}
        self._templates: dict[Template, Sign] = {}
        self._roots: dict[tuple[Template, Sign], bool] = {}
        self._stems: dict[str, Mapping[str, Stage]] = {}
        self.size = 0
        """About how many nodes and rows it keeps."""
        self.start = Row((), [self.schema(rule) for rule in grammar.phrase_rules], [])
        self._slots = [slot for schema in self.start.open for slot in schema.signatures]
        self._slots += [self.sign_of(root).signature for root in roots]
        self._leads_on: dict[tuple[Sign, Stage], bool] = {}
        self._view = View(
            self.start.open, [self.sign_of(root).copy() for root in roots], grammar, bool(hidden)
        )

    def schema(self, rule: Rule) -> Schema:
        if rule not in self._schemas:
            self._schemas[rule] = Schema(rule, self.grammar, self.hidden, self.check)
        return self._schemas[rule]

    def sign_of(self, template: Template) -> Sign:
        if template not in self._templates:
            sign = self._sign(template.fresh())
            assert sign is not None
            self._templates[template] = sign
        return self._templates[template]

    def derived(self, rule: Rule, sign: Sign) -> Sign | None:
        """What a lexical rule makes of a sign."""
        if rule not in sign.derived:
            schema = self.schema(rule)
            is_hopeless = schema.signatures[0].clashes(sign.signature)
            sign.derived[rule] = None if is_hopeless else self._mother(schema, (sign,), is_phrase=False)
        return sign.derived[rule]

    def unspelt(self, word: Sign) -> list[tuple[Rule, Sign]]:
        """What the lexical rules that change no spelling make of a word."""
        if word.unspelt is None:
            rules = [rule for rule in self.grammar.lexical_rules if rule not in self.grammar.morphology.rules]
            word.unspelt = [(rule, sign) for rule in rules if (sign := self.derived(rule, word))]
        return word.unspelt

    def leads_on(self, word: Sign, stage: Stage, depth: int = 0) -> bool:
        """Whether lexical rules may yet bring a word to its token's spelling, in a form that something can take."""
        key = (word, stage)
        if key not in self._leads_on:
            # A chain that comes round again or goes on for long is left for the chart to judge.
            self._leads_on[key] = True
            if depth < _LONGEST_FORESEEN and not (stage.is_done and self.is_usable(self.as_daughter(word))):
                steps = [(sign, stage) for _, sign in self.unspelt(word)]
                steps += [
                    (sign, to) for rule, to in stage.steps.items() if (sign := self.derived(rule, word))
                ]
                self._leads_on[key] = any(self.leads_on(*step, depth + 1) for step in steps)
            self.size += 1
        return self._leads_on[key]

    def is_usable(self, sign: Sign) -> bool:
        """Whether the quick check lets it be a daughter of a phrase, or a root."""
        if sign.is_usable is None:
            sign.is_usable = any(not slot.clashes(sign.signature) for slot in self._slots)
        return sign.is_usable

    def stems(self, token: str, budget: Budget) -> Mapping[str, Stage]:
        if token not in self._stems:
            is_stem = self.grammar.by_last_word.__contains__
            self._stems[token] = self.grammar.morphology.stems(folded(token), is_stem, budget)
            self.size += 10
        return self._stems[token]

    def as_daughter(self, word: Sign) -> Sign:
        if word.as_daughter is None:
            word.as_daughter = self._sign(self._view.of(word.copy())) or word
        return word.as_daughter

    def is_root(self, template: Template, sign: Sign) -> bool:
        if (template, sign) not in self._roots:
            trail: Trail = []
            try:
                self._roots[template, sign] = unify_typed(self.sign_of(template).copy(1), sign.copy(), trail)
            finally:
                undo(trail)
        return self._roots[template, sign]

    def extend(self, row: Row, signs: Sequence[Sign]) -> None:
        """Note in `row.following` where each of these signs leads."""
        index = len(row.signs)
        longer = {sign: Row((*row.signs, sign), [], []) for sign in signs}
        for schema in row.open:
            fitting = _fitting(row.wanted.get(schema, schema.signatures[index]), longer)
            if not fitting:
                continue
            trail: Trail = []
            try:
                # The row is unified once for all the signs, which costs less than keeping a copy of the result.
                if index and not self._begin(row, schema, trail):
                    continue
                for sign in _fitting(row.wanted[schema], fitting) if index else fitting:
                    if index + 1 < len(schema.daughters):
                        longer[sign].open.append(schema)
                    elif (mother := self._mother(schema, longer[sign].signs, is_phrase=True)) is not None:
                        longer[sign].mothers.append((schema.rule, mother))
            finally:
                undo(trail)
        self.size += len(longer)
        row.following.update({sign: own if own.open or own.mothers else None for sign, own in longer.items()})

    def wanted(self, row: Row, schema: Schema) -> Signature | None:
        if schema not in row.wanted:
            trail: Trail = []
            try:
                self._begin(row, schema, trail)
            finally:
                undo(trail)
        return row.wanted[schema]

    def applied(self, rule: Rule, signs: tuple[Sign, ...]) -> Sign | None:
        """What one phrase rule makes of its daughters."""
        if (rule, signs) not in self._applied:
            schema = self.schema(rule)
            trail: Trail = []
            try:
                fits = all(schema.take(signs[:end], trail) for end in range(1, len(signs)))
                self._applied[rule, signs] = self._mother(schema, signs, is_phrase=True) if fits else None
            finally:
                undo(trail)
        return self._applied[rule, signs]

    def rest(self) -> None:
        """Drop the copies of signs. Few are used again, and the garbage collector would go through them all."""
        for sign in self._copied:
            sign.copies.clear()
        self._copied.clear()

    def _begin(self, row: Row, schema: Schema, trail: Trail) -> bool:
        """Unify a rule's first daughters with a row."""
        if not all(schema.take(row.signs[: end + 1], trail) for end in range(len(row.signs))):
            row.wanted[schema] = None
            return False
        if schema not in row.wanted:
            row.wanted[schema] = self.check.signature(schema.daughters[len(row.signs)])
        return True

    def _mother(self, schema: Schema, signs: Sequence[Sign], is_phrase: bool) -> Sign | None:
        """All the signs but the last are unified already."""
        trail: Trail = []
        try:
            if not schema.take(signs, trail):
                return None
            mother = self.grammar.mother(schema.root)
            return self._sign(self._view.of(mother) if is_phrase else mother)
        finally:
            undo(trail)

    def _sign(self, node: Features) -> Sign | None:
        frozen = freeze(node, self.hidden, self._blind)
        if frozen is None:
            return None
        new = Sign(frozen, self.check, self._copied)
        sign = self._signs.setdefault(frozen, new)
        if sign is new:
            self.size += len(frozen)
        return sign


def _fitting(wanted: Signature | None, signs: Iterable[Sign]) -> list[Sign]:
    if wanted is None:
        return []
    has, refuses = wanted
    return [sign for sign in signs if not (has & (own := sign.signature)[1] or refuses & own[0])]
