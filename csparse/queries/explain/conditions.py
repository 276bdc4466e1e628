"""Messages for the conditions that can fail in an analysis: goals, precedence, and the stack of held phrases."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import combinations

from csparse.engine.decoding.steps import Step
from csparse.grammar.core import Category, Goal, Meta, Unordered, Word
from csparse.grammar.descriptions.formulas import arguments
from csparse.grammar.dialect import Dialect
from csparse.grammar.provenance import Constraint
from csparse.ground.plans import as_term
from csparse.queries.explain.inquiry import Inquiry, listing
from csparse.queries.explain.replay import Demand, Replay, daughters_by_part, spans_of
from csparse.queries.explain.requirements import Kind, parts_of, value_at
from csparse.queries.explain.results import Cause, Member
from csparse.queries.explain.wording import (
    Description,
    describe,
    is_description,
    shorten,
    show_part,
    show_value,
    words_of,
)
from csparse.terms import Struct, Term, Var, copy, deref, subterms
from csparse.trees import Span
from encoders.cores import minimal_core


def failed_goal(replay: Replay, blamed: Demand, rest: Sequence[Demand]) -> Cause:
    inquiry, (step, requirement) = replay.inquiry, blamed
    goal = parts_of(step.rule)[requirement.part]
    assert isinstance(goal, Goal)
    where = words_of(inquiry, step)
    with replay.solved(rest if is_description(goal.term) else replay.fullest(blamed, rest)) as rules:
        assert rules is not None
        if not is_description(goal.term):
            written = show_value(inquiry, requirement.subject.term)
            called = rules[step].requirements[requirement.number].subject.term
            values = (
                ""
                if show_value(inquiry, called) == written
                else f", where it is {show_value(inquiry, called)}"
            )
            spans = _words_in(inquiry, step, called) or spans_of(step)
            return Cause(
                "goal", f"The goal {written} fails on {inquiry.quote(spans) or where}{values}.", spans
            )
        description, parts = Description(inquiry, step.rule, goal.term), parts_of(rules[step].rule)
        found = [(text, value_at(parts[index], path)) for text, (index, path) in description.paths.items()]
        facts = [
            f"{text} has no value"
            if isinstance(value, Var | None)
            else f"{text} is {show_value(inquiry, value)}"
            for text, value in found
        ]
    values = f", where {listing(facts, 'and')}" if facts else ""
    return Cause(
        "goal", f"The condition {shorten(description.text)} fails on {where}{values}.", spans_of(step)
    )


def _words_in(inquiry: Inquiry, step: Step, goal: Term) -> tuple[Span, ...]:
    """The rule's own words that a goal was given."""
    constants = [part for argument in arguments(deref(goal)) for part in subterms(argument)]
    words = [each for each in step.daughters if not isinstance(each, Step)]
    readings = inquiry.grammar.dialect.readings
    return tuple(
        s for word in words if any(r in constants for r in readings(word.word)) for s in spans_of(word)
    )


def failed_order(replay: Replay, blamed: Demand, rest: Sequence[Demand]) -> Cause:
    """The core is the chain of precedence statements that puts two daughters the other way round."""
    inquiry, (step, requirement) = replay.inquiry, blamed

    own = Member(describe(inquiry, step.rule, requirement), inquiry.cite(step.rule), spans_of(step))
    below = daughters_by_part(step)
    with replay.solved(rest) as rules:
        assert rules is not None
        group: Unordered = rules[step].requirements[requirement.number].subject
        placed = [(spans_of(below[n]), part) for n, part in enumerate(group.daughters, requirement.part)]
        spoken = sorted((pair for pair in placed if pair[0]), key=lambda pair: pair[0])
        for (early_spans, early), (late_spans, late) in combinations(spoken, 2):
            chain = _chain(inquiry.grammar.dialect, (as_term(early), as_term(late)))
            if chain:
                first, second = (
                    " ".join(dict.fromkeys([_daughter(inquiry, part), inquiry.quote(spans)]))
                    for part, spans in ((early, early_spans), (late, late_spans))
                )
                message = f"{first} stands before {second}, but must follow it."
                core = (*map(Member.of, chain), own)
                return Cause("precedence", message, (*early_spans, *late_spans), core)
    message = f"The daughters of {words_of(inquiry, step)} are in an order that precedence forbids."
    return Cause("precedence", message, spans_of(step), (own,))


def _daughter(inquiry: Inquiry, part: Category | Word | Meta) -> str:
    term = copy(part.term, {})
    has_arguments = isinstance(part, Category) and isinstance(term, Struct) and term.ground
    return show_value(inquiry, term) if has_arguments else show_part(inquiry, part)


def _chain(dialect: Dialect, pair: tuple[Term, Term]) -> list[Constraint]:
    statements, holds = dialect.precedence_statements(), partial(dialect.may_precede, pair)
    return [] if holds(statements) else minimal_core(statements, holds)


def failed_stack(replay: Replay, blamed: Demand, rest: Sequence[Demand]) -> Cause:
    inquiry, (step, requirement) = replay.inquiry, blamed
    stack = inquiry.grammar.dialect.threaded_stack()
    with replay.solved(rest) as rules:
        assert rules is not None and stack is not None
        made = rules[step].requirements[requirement.number].subject
        if isinstance(made, Goal):
            top, wanted = map(stack.top, arguments(made.term))
        else:
            top, wanted = stack.top(value_at(rules[step].rule.body[0], requirement.path) or Var()), None
    verb = stack.verb
    if requirement.group.kind is Kind.UNUSED:
        within = f"in {words_of(inquiry, step)}" if isinstance(made, Goal) else "from the sentence"
        message = f"The {verb} {top or 'phrase'} is never used: none is missing {within}."
        return Cause("unused", message, spans_of(step))
    place = inquiry.place(step.spans[0][0])
    if wanted is None:
        message = f"The {verb} {top or 'symbol'} must be used before the words of {words_of(inquiry, step)}."
    elif top is None:
        message = f"{wanted} is missing {place}, and nothing is {verb} that could fill it."
    else:
        message = f"{wanted} is missing {place}, but what was {verb} last is {top}, which must be used first."
    return Cause("missing", message, step.spans)
