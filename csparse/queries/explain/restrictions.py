"""Faults that no single analysis shows. Their cores are found by parsing the sentence again and again."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import combinations

from csparse.grammar.analysis.source_rules import Settled, as_written, filter_of
from csparse.grammar.core import Category, CoreGrammar, GappingRule, Rule, Word
from csparse.grammar.provenance import Constraint
from csparse.queries.explain.inquiry import Inquiry, attempt, listing
from csparse.queries.explain.nearest import Nearest
from csparse.queries.explain.relaxing import Relaxations
from csparse.queries.explain.replay import REPLAYED
from csparse.queries.explain.requirements import Group, Kind, Requirement, parts_of, value_at
from csparse.queries.explain.results import Cause, Member
from csparse.queries.explain.wording import describe, show_argument, show_path, show_value
from csparse.terms import Term, Var, unifiable
from csparse.trees import Parse, Span
from encoders.cores import minimal_core

_Written = tuple[Rule | GappingRule, Requirement]


def restrictions(relaxations: Relaxations, nearest: Nearest) -> Iterator[Cause]:
    """One cause for each kind among the groups that had to be dropped, with the other kinds left dropped."""
    inquiry, groups = relaxations.inquiry, nearest.groups
    for kind in dict.fromkeys(group.kind for group in groups):
        if kind in REPLAYED and nearest.analysis:
            continue
        others = {group for group in groups if group.kind is not kind}
        cause: Cause | None = Cause(kind.value, f"The sentence parses only without {_names(kind, groups)}.")
        with attempt():
            if kind is Kind.ADJUNCTION:
                cause = _adjunction(inquiry, others)
            elif kind is Kind.DECLARATIONS:
                cause = _declarations(inquiry)
            else:
                cause = _in_rules(relaxations, {*groups} - others, others)
        if cause:
            yield cause


def _names(kind: Kind, groups: Collection[Group]) -> str:
    names = [g.name[0] if isinstance(g.name, tuple) else g.name for g in groups if g.kind is kind]
    if kind in (Kind.VALUE, Kind.GOAL):
        return f"the {'values of' if kind is Kind.VALUE else 'goals'} {listing(list(map(str, names)), 'and')}"
    return f"the grammar's {kind.value} constraints"


def _adjunction(inquiry: Inquiry, others: Collection[Group]) -> Cause | None:
    dialect = inquiry.grammar.dialect
    constraints = dialect.adjunction_constraints(inquiry.grammar)

    def holds(kept: list[Constraint]) -> bool:
        keys = {each.key for each in kept}
        dropped = [each for each in constraints if each.key not in keys]
        grammar = dialect.without_constraints(inquiry.grammar, dropped, inquiry.effort)
        return inquiry.session(
            Relaxations(inquiry, grammar).without(lambda _, each: each.group in others)
        ).has_parse()

    if holds(constraints):
        return None
    core = minimal_core(constraints, holds)
    members = tuple(map(Member.of, core))
    sentences = [f"{each.description}, but {each.breach}" for each in core]
    return Cause("adjunction", "A" + "; in another analysis, ".join(sentences)[1:] + ".", core=members)


def _declarations(inquiry: Inquiry) -> Cause | None:
    """A yacc grammar's precedence is one requirement, since its declarations only mean anything together."""
    parse, declared = inquiry.first_parse(as_written(inquiry.grammar)), filter_of(inquiry.grammar)
    if parse is None or declared is None:
        return None
    overruled = [(each, at) for each in declared.settled for at in _overruled(inquiry, parse, each)]
    if not overruled:
        return Cause("declarations", "The rules allow the sentence, but the precedence declarations do not.")
    settled, position = min(overruled, key=lambda pair: (pair[0].action != "error", pair[1]))
    spans = ((position, position + 1),)
    word = inquiry.quote(spans)
    effect = {
        "error": f"make {word} an error after this rule, as %nonassoc does",
        "shift": f"never let this rule end before {word}",
        "reduce": f"always end this rule before {word}",
    }[settled.action]
    member = Member(f"the precedence declarations {effect}", inquiry.cite(settled.rule))
    return Cause("declarations", f"The rules allow the sentence, but {member.text}.", spans, (member,))


def _overruled(inquiry: Inquiry, parse: Parse, settled: Settled) -> Iterator[int]:
    """The positions of the words at which a tree goes against a choice that the declarations made."""
    for node in parse.nodes():
        if node.core_rule is not None and node.core_rule.number == settled.rule.number:
            end = node.spans[0][1]
            last = node.children[-1] if node.children else None
            inside = range(last.spans[0][0] + 1 if isinstance(last, Parse) else end, end)
            positions = [
                *(inside if settled.action != "shift" else ()),
                *[end] * (settled.action != "reduce"),
            ]
            for position in positions:
                readings = [
                    r
                    for token in inquiry.tokens[position:][:1]
                    for r in inquiry.grammar.dialect.readings(token)
                ]
                if any(reading in settled.words for reading in readings):
                    yield position


def _in_rules(relaxations: Relaxations, groups: Collection[Group], others: Collection[Group]) -> Cause | None:
    inquiry = relaxations.inquiry
    members = [
        (rule, each)
        for rule in relaxations.every_rule
        for each in relaxations.requirements(rule)
        if each.group in groups
    ]

    def keeping(kept: list[_Written]) -> CoreGrammar:
        chosen = {each for _, each in kept}
        return relaxations.without(
            lambda _, each: each.group in others or (each.group in groups and each not in chosen)
        )

    def holds(kept: list[_Written]) -> bool:
        return inquiry.session(keeping(kept)).has_parse()

    if others and holds(members):
        return None
    core = minimal_core(members, holds)
    if not core:
        return None
    # Values meet where a rule shares a variable among its daughters, or else demands a constant of one.
    core.sort(key=lambda member: (not member[1].part, not isinstance(member[1].subject, Var)))
    shown = tuple(Member(describe(inquiry, rule, each), inquiry.cite(rule)) for rule, each in core)
    kind = core[0][1].group.kind
    texts = listing(list(dict.fromkeys(member.text for member in shown)), "and")
    if kind is Kind.VALUE:
        parse = inquiry.first_parse(keeping([each for each in members if each != core[0]]))
        clash = _clash(relaxations, parse or inquiry.first_parse(keeping(core[1:])), core[0])
        broken = "one of these requirements" if shown[1:] else "this requirement"
        cause = clash or Cause("clash", f"Every analysis breaks {broken}: {texts}.")
    elif kind is Kind.GOAL:
        cause = Cause("goal", f"In every analysis, {texts.replace(' and the goal ', ' or ')} fails.")
    elif kind is Kind.CUT:
        cause = Cause("cut", "A cut in this rule commits to another analysis, which leads to no parse.")
    elif kind is Kind.NEGATION:
        cause = Cause("negation", f"In this rule {texts}, but it does.")
    elif kind is Kind.DOMINATOR:
        cause = Cause("dominator", f"In this rule {texts}, but another rule introduces it.")
    elif kind is Kind.GAP:
        needed = _gap_contents(inquiry, inquiry.first_parse(keeping(core[1:])), core[0][0])
        texts = texts.replace(" and the gap may not hold ", " or ").replace(", the gap may not hold ", ", ")
        otherwise = f" Without the restriction it holds {needed}." if needed else ""
        cause = Cause("gap", f"In this rule {texts}, and no derivation keeps to that.{otherwise}")
    elif kind is Kind.PRECEDENCE:
        cause = Cause("precedence", "The daughters of this rule stand in an order that precedence forbids.")
    else:
        cause = Cause(kind.value, f"In every analysis it is false that {texts}.")
    return replace(cause, core=shown)


def _clash(relaxations: Relaxations, parse: Parse | None, blamed: _Written) -> Cause | None:
    """The two values that a rule would have to join, read off a parse in which it does not."""
    inquiry, (rule, dropped) = relaxations.inquiry, blamed
    parts = [n for n, part in enumerate(parts_of(rule)) if isinstance(part, Category | Word)]
    shared = dropped.subject if isinstance(dropped.subject, Var) else None
    shares = [each for each in relaxations.requirements(rule) if each is dropped or each.subject is shared]
    for node in parse.nodes() if parse and isinstance(rule, Rule) else ():
        if relaxations.origins.get(node.core_rule) is not rule or len(node.children) != len(parts) - 1:
            continue
        phrases = dict(zip(parts, (node, *node.children), strict=True))
        found = [
            (value, phrase)
            for each in shares
            if isinstance(phrase := phrases.get(each.part), Parse)
            and (value := value_at(Category(phrase.term, phrase.feature_term), each.path)) is not None
        ]
        name = show_path(tuple(s for s in dropped.path if isinstance(s, str)))
        if not isinstance(dropped.subject, Var):
            value, phrase = found[0] if len(found) == 1 else (dropped.subject, node)
            if not unifiable(value, dropped.subject):
                name = name or show_argument(phrase.name, dropped.path)
                wanted = show_value(inquiry, dropped.subject)
                has, demands = ("is", "requires") if dropped.part else ("would have to be", "makes it")
                message = f"{name} {has} {_side(inquiry, value, phrase)}, but this rule {demands} {wanted}."
                return Cause("clash", message, _words_under(phrase))
            continue
        for later, earlier in combinations(found[::-1], 2):
            if not unifiable(earlier[0], later[0]):
                sides = f"{_side(inquiry, *earlier)} and {_side(inquiry, *later)}"
                message = (
                    f"{name or dropped.subject.name} is {sides}, and this rule requires them to be equal."
                )
                return Cause("clash", message, (*_words_under(earlier[1]), *_words_under(later[1])))
    return None


def _words_under(phrase: Parse) -> tuple[Span, ...]:
    return tuple((word.position, word.position + 1) for word in phrase.leaves())


def _side(inquiry: Inquiry, value: Term, phrase: Parse) -> str:
    return f"{show_value(inquiry, value)} on {inquiry.quote(_words_under(phrase)) or phrase.name}"


def _gap_contents(inquiry: Inquiry, parse: Parse | None, rule: Rule | GappingRule) -> str:
    """What stands between the symbols that a rule rewrites, in a parse that needs its gap to hold more."""
    graph = parse.graph if parse else None
    held: list[str] = []
    for step, form in zip(graph.steps, graph.forms, strict=False) if graph else ():
        assert graph is not None
        places = [index for index, each in enumerate(form) if each in step.consumed]
        if step.rule == inquiry.grammar.dialect.show_rule(rule) and places:
            between = [graph.occurrences[n] for n in form[places[0] : places[-1]] if n not in step.consumed]
            held += [" ".join(f"“{each.label}”" if each.is_word else each.label for each in between)]
    return listing([text for text in dict.fromkeys(held) if text], "and then")
