"""Why a chosen rule does not apply to some words: they are explained as a sentence that only it can build."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from csparse.errors import UsageError
from csparse.grammar.core import Category, Goal, Rule, Word
from csparse.input.condition_syntax import ConditionReader
from csparse.input.plain_words import as_plain_words
from csparse.queries.explain.chart import ChartPhrase, Survey
from csparse.queries.explain.clashes import faults
from csparse.queries.explain.inquiry import Inquiry, attempt, effort_of, listing
from csparse.queries.explain.nearest import NearestSearch
from csparse.queries.explain.relaxing import Relaxations
from csparse.queries.explain.restrictions import restrictions
from csparse.queries.explain.results import Cause, Explanation, Member
from csparse.queries.searching import Ending
from csparse.trees import Span

_CHOSEN = Category("$chosen")
_MOST_RULES = 5


def why_not_applied(inquiry: Inquiry, name: str, over: str | Span | None, effort: float) -> Explanation:
    """Without `over`, the span is the whole input."""
    rules, span = _rules(inquiry, name), _span(inquiry, over)
    survey, ending = Survey(inquiry), Ending()
    explanation = Explanation(tokens=inquiry.tokens, over=span, separator=inquiry.grammar.dialect.separator)
    with ending.watch(bounded=True):
        found = list(survey.phrases())
        built = [phrase for rule, phrase in found if rule in rules and phrase.spans == (span,)]
        if built:
            explanation = replace(
                explanation, verdict="applies", causes=tuple(dict.fromkeys(map(_built, built)))
            )
        elif survey.bound is None:
            explanation = replace(explanation, verdict="does-not-apply")
            hurried = replace(inquiry, effort=effort_of(inquiry.effort, effort))
            causes = _near_miss(hurried, rules, span, survey.notes) or [
                _missing_daughter(inquiry, rule, span, [phrase for _, phrase in found])
                for rule in rules[:_MOST_RULES]
            ]
            explanation = replace(explanation, causes=tuple(causes))
    reason = ending.reason or survey.bound
    return replace(explanation, notes=tuple(survey.notes), reason=reason, interrupted=ending.interrupted)


def _rules(inquiry: Inquiry, name: str) -> list[Rule]:
    grammar = inquiry.grammar
    if grammar.gapping_rules:
        raise UsageError("--rule is not supported under gapping rules, which build no phrases over spans")
    named = ConditionReader(grammar).rules(name)
    rules = [rule for rule in grammar.rules if rule in named]
    if not grammar.typed:
        rules = [r for r in rules if grammar.dialect.shown(r, r.head.term, r.head.features, ((0, 1),))]
    if not rules or any(len(rule.layout or [()]) > 1 for rule in rules):
        raise UsageError("--rule takes a rule that builds a phrase of its own, in one piece")
    return rules


def _span(inquiry: Inquiry, over: str | Span | None) -> Span:
    if over is None:
        return 0, inquiry.lattice.length
    first, *others = sorted(ConditionReader(inquiry.grammar).spans(over, inquiry.lattice))
    if others:
        places = listing([f"{start}-{end}" for start, end in (first, *others)], "or")
        raise UsageError(f"these words stand in several places; give --over {places}")
    return first


def _built(phrase: ChartPhrase) -> Cause:
    fate = {True: ", which a parse uses", False: ", but no parse uses that", None: ""}[phrase.is_used]
    if phrase.is_pending:
        fate += "; a goal in it still waits for values"
    member = Member(phrase.label, phrase.rule, phrase.spans)
    return Cause("built", f"It builds {phrase.label}{fate}.", phrase.spans, (member,))


def _near_miss(inquiry: Inquiry, rules: Sequence[Rule], span: Span, notes: list[str]) -> list[Cause]:
    """The values or conditions at fault, if the daughters would be there without them."""
    grammar, words = inquiry.grammar, inquiry.tokens[span[0] : span[1]]
    if grammar.typed or not inquiry.lattice.is_row:
        notes.append("a clash in one rule is not sought for TDL grammars, or for lattices with long arcs")
        return []
    if inquiry.given is not None:
        path = inquiry.given.first_path()[span[0] : span[1]]
        grammar, plain = as_plain_words(inquiry.given.added_to(grammar), path)
        words = tuple(plain)
    copies = [
        replace(rule, head=Category(_CHOSEN.term, rule.head.features), text=inquiry.cite(rule).text)
        for rule in rules
    ]
    grammar = replace(grammar, rules=[*grammar.rules, *copies], start=_CHOSEN)
    alone = Inquiry(grammar, words, replace(inquiry.settings, presolve="full"), inquiry.effort)
    causes: list[Cause] = []
    search = NearestSearch(alone.share(0.85))
    with attempt() as outcome:
        if alone.session(grammar).has_parse():
            message = (
                "Its daughters fit these words, but a cut, a negation or the words around them rule it out."
            )
            return [Cause("context", message, (span,), _cited(inquiry, rules[0], span))]
        if nearest := search.find():
            causes += restrictions(Relaxations(alone, grammar), nearest)
            causes += faults(alone, nearest.analysis) if nearest.analysis else ()
    if not causes and (search.ran_out or outcome.ran_out):
        notes.append("a value or a condition may be at fault; a larger --effort may find it")
    return [_moved(cause, span[0]) for cause in causes]


def _moved(cause: Cause, offset: int) -> Cause:
    def moved(spans: tuple[Span, ...]) -> tuple[Span, ...]:
        return tuple((start + offset, end + offset) for start, end in spans)

    core = tuple(member._replace(spans=moved(member.spans)) for member in cause.core)
    return replace(cause, spans=moved(cause.spans), core=core)


def _cited(inquiry: Inquiry, rule: Rule, span: Span) -> tuple[Member, ...]:
    return (Member("its daughters", inquiry.cite(rule), (span,)),)


def _missing_daughter(inquiry: Inquiry, rule: Rule, span: Span, phrases: Collection[ChartPhrase]) -> Cause:
    """How far the rule gets among the phrases that were found, by their names alone."""
    cited, (start, end) = _cited(inquiry, rule, span), span
    vague = Cause("structure", "No phrases that were found here fit its daughters.", (span,), cited)
    ends = {start}
    for symbol in rule.body:
        if isinstance(symbol, Goal):
            continue
        if inquiry.grammar.typed or not isinstance(symbol, Category | Word) or not _is_named(inquiry, symbol):
            return vague
        following = {
            last for first, last in _places(inquiry, symbol, phrases) if first in ends and last <= end
        }
        if not following:
            at = max(ends)
            wanted = inquiry.name(symbol.name) if isinstance(symbol, Category) else f"“{symbol.term}”"
            after = f"After {inquiry.quote([(start, at)])} it" if at > start else "It"
            lack = f"none begins at {inquiry.quote([(at, at + 1)])} and ends within the span"
            if at == end:
                lack = "the span ends there"
            return Cause("daughter", f"{after} needs {wanted}, but {lack}.", ((at, min(at + 1, end)),), cited)
        ends = following
    if end in ends:
        return vague
    rest = ((max(ends), end),)
    return Cause("daughter", f"Its daughters leave {inquiry.quote(rest)} over.", rest, cited)


def _is_named(inquiry: Inquiry, symbol: Category | Word) -> bool:
    """Whether the chart shows it under this name, as it does not a helper that lowering made."""
    if isinstance(symbol, Word):
        return isinstance(symbol.term, str | int)
    grammar = inquiry.grammar
    for rule in grammar.rules_by_key.get(symbol.key, ()):
        shown = grammar.dialect.shown(rule, rule.head.term, rule.head.features, ((0, 1),))
        if shown is None or rule.layout or Category(shown.term).name != symbol.name:
            return False
    return True


def _places(inquiry: Inquiry, symbol: Category | Word, phrases: Collection[ChartPhrase]) -> Iterator[Span]:
    if isinstance(symbol, Word):
        return ((arc.start, arc.end) for arc in inquiry.lattice if symbol.term in arc.readings)
    name = inquiry.name(symbol.name)
    return (phrase.spans[0] for phrase in phrases if phrase.name == name)
