"""The entries and phrases that the grammar finds in an input, whether or not a parse uses them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from csparse.engine.session import Session
from csparse.engine.task import Task
from csparse.errors import GrammarError, LimitError
from csparse.files import clean_text
from csparse.grammar.core import Category, CoreGrammar, GappingRule, Meta, Rule, Word, leaf_symbols
from csparse.grammar.provenance import Shown
from csparse.grammar.vocabulary import is_known, lexicon
from csparse.ground.labels import Instance, value_of
from csparse.input.condition_syntax import ConditionReader
from csparse.input.conditions import Condition, Count
from csparse.input.lattice import Lattice
from csparse.queries.explain.inquiry import Inquiry
from csparse.queries.explain.structure import answers, any_phrase, phrase_starts
from csparse.queries.reports import CitedRule, Report
from csparse.queries.searching import Ending
from csparse.renderers import renderers
from csparse.settings import Settings
from csparse.terms import Features, Struct, Term, subsumes
from csparse.trees import Span
from encoders.budget import Budget
from encoders.problem.forest import Node


class ChartPhrase(NamedTuple):
    """A category over some words, with the values that it has before any mother adds to them."""

    name: str
    label: str
    spans: tuple[Span, ...]
    rule: CitedRule
    is_entry: bool
    """Whether its rule has only words."""
    is_used: bool | None
    """Whether a parse has it. None if that is not known."""
    is_pending: bool = False
    """Whether a goal in it still waits for values, and so may yet fail."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "category": self.name,
            "label": self.label,
            "spans": [list(span) for span in self.spans],
            **self.rule.to_dict(),
            "entry": self.is_entry,
            "used": self.is_used,
            "pending": self.is_pending,
        }


@dataclass(frozen=True, kw_only=True)
class Chart(Report):
    """What was found in a sentence, shortest first. `str()` gives the text and `to_dict()` the JSON."""

    tokens: tuple[str, ...]
    phrases: tuple[ChartPhrase, ...] = ()
    is_row: bool = True
    """Whether spans count `tokens`, as they do unless the input is a lattice with several paths."""

    def to_dict(self) -> dict[str, Any]:
        phrases = [phrase.to_dict() for phrase in self.phrases]
        return {"tokens": list(self.tokens), "phrases": phrases, **super().to_dict()}

    def __str__(self) -> str:
        return "\n".join(renderers.show_chart(self))


def chart(inquiry: Inquiry, over: str | Span | None = None) -> Chart:
    wanted = None if over is None else ConditionReader(inquiry.grammar).spans(over, inquiry.lattice)
    survey, ending = Survey(inquiry), Ending()
    # Phrases may differ only in what lowering added. One that is used comes first.
    found: dict[object, ChartPhrase] = {}
    with ending.watch(bounded=True):
        for _, phrase in survey.phrases(wanted):
            found.setdefault((phrase.label, phrase.spans, phrase.rule), phrase)
    return Chart(
        tokens=inquiry.tokens,
        is_row=inquiry.lattice.is_row
        and all(len({arc.word for arc in arcs}) < 2 for arcs in inquiry.lattice.arcs),
        phrases=tuple(sorted(found.values(), key=_order)),
        notes=tuple(survey.notes),
        reason=ending.reason or survey.bound,
        interrupted=ending.interrupted,
        separator=inquiry.grammar.dialect.separator,
    )


def entries(inquiry: Inquiry) -> Chart:
    """For an input of one word: what it is by itself, and then the longer rules that mention it."""
    grammar, alone = inquiry.grammar, chart(inquiry)
    found = [phrase._replace(is_used=None) for phrase in alone.phrases if phrase.is_entry]
    cited = {phrase.rule for phrase in found}
    readings = {reading for arc in inquiry.lattice for reading in arc.readings}
    rules: list[Rule | GappingRule] = [*grammar.rules, *grammar.gapping_rules]
    for rule in () if grammar.typed else rules:
        words = [symbol.term for symbol in leaf_symbols(rule.body) if isinstance(symbol, Word)]
        if not readings.isdisjoint(words) and (source := inquiry.cite(rule)) not in cited:
            cited.add(source)
            found.append(ChartPhrase("", "", (), source, is_entry=False, is_used=None))
    return replace(alone, phrases=tuple(found))


def _order(phrase: ChartPhrase) -> tuple[object, ...]:
    return sum(end - start for start, end in phrase.spans), phrase.spans, not phrase.is_entry, phrase.label


class Survey:
    """The phrases of the sentence's own chart, and those of a grammar that seeks every category at every word."""

    def __init__(self, inquiry: Inquiry) -> None:
        self._inquiry = replace(inquiry, settings=replace(inquiry.settings, presolve="full"))
        self.notes: list[str] = []
        self.bound: str | None = None

    def phrases(
        self, spans: Collection[Span] | None = None, *, marks_use: bool = True
    ) -> Iterator[tuple[Rule, ChartPhrase]]:
        def is_wanted(own: tuple[Span, ...]) -> bool:
            return spans is None or (own[0][0], own[-1][1]) in spans

        inquiry = self._inquiry
        if inquiry.given is None and not lexicon(inquiry.grammar).is_open:
            unknown = [word for word in dict.fromkeys(inquiry.tokens) if not is_known(inquiry.grammar, word)]
            self.notes += [f"the grammar has no word “{word}”" for word in unknown]
        if inquiry.grammar.typed:
            return self._typed(is_wanted)
        return self._untyped(is_wanted, marks_use)

    def _untyped(
        self, is_wanted: Callable[[tuple[Span, ...]], bool], marks_use: bool
    ) -> Iterator[tuple[Rule, ChartPhrase]]:
        inquiry, session = self._inquiry, None
        if inquiry.grammar.gapping_rules:
            self.notes.append("gapping rules build no phrases, so these are what the other rules build")
        elif marks_use:
            session = inquiry.session(inquiry.grammar)
            self._reached(session.bounds)
        parsed = session.nodes if session else ()
        is_settled = session is not None and session.forest is not None
        used = set(parsed)
        uses = _Uses(session) if session is not None and not is_settled else None
        seen: dict[tuple[Rule, tuple[Span, ...]], list[Term]] = {}
        # A node that a parse uses comes first, and speaks for those that look the same.
        for node in [*parsed, *self._nodes()]:
            for rule, shown in self._views(node):
                if not is_wanted(shown.spans):
                    continue
                inquiry.effort.check()
                value = Struct("phrase", (shown.term, shown.features or Features()))
                earlier = seen.setdefault((rule, shown.spans), [])
                if any(self._repeats(value, each) for each in earlier):
                    continue
                earlier.append(value)
                is_used = None if session is None else node in used
                if uses is not None and (is_used or not parsed):
                    is_used = uses.has(rule, shown.spans)
                yield rule, self._phrase(rule, shown, is_used, bool(value_of(node).waiting) and not is_used)

    def _repeats(self, value: Term, earlier: Term) -> bool:
        """Top down, a phrase is found again without the values that its mother gave it."""
        return subsumes(value, earlier) and (self._inquiry.grammar.top_down or subsumes(earlier, value))

    def _views(self, node: Node) -> Iterator[tuple[Rule, Shown]]:
        ways = [how for how, _ in node.edges if isinstance(how, Instance)]
        for rule in dict.fromkeys(rule for how in ways for rule in how.rules):
            value = value_of(node)
            if not rule.head.name.startswith("$") or not rule.hidden:
                shown = self._inquiry.grammar.dialect.shown(rule, value.term, value.features, node.spans)
                if shown is not None:
                    yield rule, shown

    def _phrase(self, rule: Rule, shown: Shown, is_used: bool | None, is_pending: bool) -> ChartPhrase:
        inquiry = self._inquiry
        kinds = set(map(type, leaf_symbols(rule.body)))
        return ChartPhrase(
            inquiry.name(Category(shown.term).name),
            inquiry.grammar.dialect.show_category(shown.term, shown.features),
            shown.spans,
            inquiry.cite(rule),
            Word in kinds and kinds.isdisjoint((Category, Meta)),
            is_used,
            is_pending,
        )

    def _nodes(self) -> list[Node]:
        grammar = self._inquiry.grammar
        nodes = self._found_by(grammar) if grammar.top_down and not grammar.gapping_rules else []
        starts = phrase_starts(self._inquiry)
        try:
            return nodes + self._found_by(any_phrase(self._inquiry, starts))
        except GrammarError:
            pass
        # A helper of a logic grammar may need values from its caller. It is no phrase by itself.
        skipped = []
        for start in starts:
            try:
                nodes += self._found_by(any_phrase(self._inquiry, [start]))
            except (GrammarError, LimitError):
                skipped.append(start.key)
        if skipped:
            self.notes.append(
                f"sought only where a rule calls them, as they fail alone: {', '.join(skipped)}"
            )
        return nodes

    def _found_by(self, grammar: CoreGrammar) -> list[Node]:
        inquiry = replace(self._inquiry, grammar=grammar)
        filled = inquiry.chart(inquiry.slots, in_full=True, exact=True)
        if filled is not None:
            self._reached(filled.bounds)
            return list(answers(filled))
        session = inquiry.session(grammar)
        self._reached(session.bounds)
        self.notes[:] = dict.fromkeys(
            [*self.notes, "a phrase in several pieces is listed only if it is part of one in a single piece"]
        )
        return list(session.nodes)

    def _typed(self, is_wanted: Callable[[tuple[Span, ...]], bool]) -> Iterator[tuple[Rule, ChartPhrase]]:
        from csparse.engine.typed import combiner_for, filled_chart, forest_of, typed_of
        from csparse.engine.typed.replay import Labeller

        inquiry = self._inquiry
        task = Task(inquiry.grammar, inquiry.lattice, inquiry.settings, inquiry.effort)
        typed = typed_of(task)
        filled = filled_chart(task, combiner_for(task, typed.restrictor))
        if filled.endless:
            self._reached(["a rule that applies without end over the same words (--max-depth)"])
        used, labeller = set(forest_of(task, filled).nodes), Labeller(typed)
        seen = set()
        items = [item for span in filled.cells if is_wanted((span,)) for item in filled.finished(span)]
        for item in sorted(items, key=lambda item: item.node not in used):
            label, spans = labeller.label(item.sign.copy()), item.node.spans
            for rule in [how.rule for how, _ in item.node.edges if isinstance(how, Instance)]:
                name = label or str(rule.name)
                if (rule, spans, name) not in seen:
                    seen.add((rule, spans, name))
                    source, is_entry = inquiry.cite(rule), item.stage is not None
                    yield rule, ChartPhrase(name, name, spans, source, is_entry, item.node in used)

    def _reached(self, bounds: Collection[str]) -> None:
        self.bound = self.bound or next(iter(bounds), None)


class _Uses:
    """Where propagation leaves it open which phrases are used, the solver is asked. Each parse answers for many."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._seen: set[tuple[Rule | GappingRule | None, tuple[Span, ...]]] = set()
        self._has_parse = self._learn(session)

    def has(self, rule: Rule, spans: tuple[Span, ...]) -> bool:
        if not self._has_parse or (rule, spans) in self._seen:
            return self._has_parse
        condition = Condition(rules=frozenset([rule]), spans=frozenset(spans) if len(spans) == 1 else None)
        return self._learn(self._session.require([Count(condition)]))

    def _learn(self, session: Session) -> bool:
        parse = session.first()
        if parse is not None:
            self._seen.update((node.core_rule, node.spans) for node in parse.nodes())
        return parse is not None


def whole_phrases(inquiry: Inquiry) -> list[str]:
    """The categories other than the start that cover the whole input."""
    found = Survey(inquiry).phrases({(0, inquiry.lattice.length)}, marks_use=False)
    names = dict.fromkeys(
        phrase.name for _, phrase in found if not phrase.is_pending and not phrase.spans[1:]
    )
    return [name for name in names if name != inquiry.name(inquiry.grammar.start.name)]


def inquiry_into(
    grammar: CoreGrammar, sentence: str | Sequence[str] | Lattice, settings: Settings, budget: Budget
) -> Inquiry:
    """Words are taken exactly as they are given."""
    if isinstance(sentence, Lattice):
        inquiry = Inquiry(grammar, tuple(sentence.words()), settings, budget, sentence)
    else:
        words = grammar.dialect.split(clean_text(sentence)) if isinstance(sentence, str) else sentence
        inquiry = Inquiry(grammar, tuple(words), settings, budget)
    if (length := inquiry.lattice.length) > settings.max_words:
        raise LimitError(f"the input has {length:,} words; --max-words allows {settings.max_words:,}")
    return inquiry
