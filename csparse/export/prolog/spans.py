"""Rules whose categories cover several spans, as clauses over string positions in Johnson's manner.

Each category has the input as one more argument, and then the two ends of each of its spans.
"""

from __future__ import annotations

from collections.abc import Sequence

from csparse.errors import UsageError
from csparse.export.prolog.bodies import Bodies
from csparse.export.prolog.categories import Nonterminal
from csparse.export.prolog.syntax import term
from csparse.grammar.core import Category, Goal, Layout, Rule, Word
from csparse.prolog.goals.calls import extended
from csparse.terms import Features, Term, Var, make_list


def translate(rule: Rule, bodies: Bodies) -> tuple[tuple[Term, ...], list[Term]]:
    """The further arguments of the head, and the body."""
    words = Var("Input")
    head: list[Term] = [words]
    ends: dict[tuple[int, int], tuple[Var, Var]] = {}
    for pieces in _layout(rule):
        position = Var("P")
        head.append(position)
        for piece in pieces:
            ends[piece] = position, Var("P")
            position = ends[piece][1]
        head.append(position)
    tests: list[Term] = []
    body: list[Term] = []
    for place, symbol in enumerate(rule.body):
        spans = bodies.nonterminals[symbol.key].spans if isinstance(symbol, Category) else 1
        if isinstance(symbol, Goal):
            body.append(bodies.goals.translate(symbol.term))
        elif isinstance(symbol, Word) and (place, 0) in ends:
            # Words narrow the search, so they come first, unless a tree needs them in their places.
            (body if bodies.trees else tests).append(
                term("$at", bodies.word(symbol.term), words, *ends[place, 0])
            )
        elif isinstance(symbol, Category) and (own := [ends[p] for p in sorted(ends) if p[0] == place]):
            if bodies.nonterminals[symbol.key].rules and len(own) != spans:
                raise UsageError("this rule cannot be exported to Prolog: it leaves out a daughter's span")
            positions = [end for span in own for end in span]
            call = extended(bodies.symbol(symbol), (words, *positions))
            body.append(call if bodies.nonterminals[symbol.key].rules else "fail")
        else:
            raise UsageError("this rule cannot be exported to Prolog: a daughter has no place in its spans")
    if len(_layout(rule)) > 1:
        body.append(term("$apart", _spans(head)))
    return tuple(head), tests + body


def _spans(positions: Sequence[Term]) -> Term:
    return make_list(term("-", *span) for span in zip(positions[1::2], positions[2::2], strict=True))


def label(rule: Rule, own: Nonterminal, positions: Sequence[Term], features: Term) -> tuple[Term, Term]:
    """A node's `Category-[Start-End, ...]`, and its features.

    Where two rules differ only in how they lay out their daughters, that is a feature.
    """
    category = term("-", rule.head.term, _spans(positions))
    rivals = [each for each in own.rules if isinstance(each, Rule) and each.layout != rule.layout]
    if not own.has_features and _outline(rule) in map(_outline, rivals):
        pieces = (make_list(term("-", *piece) for piece in span) for span in _layout(rule))
        features = Features({"layout": make_list(pieces)})
    return category, features


def _outline(rule: Rule) -> list[str]:
    return [
        each.key if isinstance(each, Category) else "" for each in rule.body if not isinstance(each, Goal)
    ]


def _layout(rule: Rule) -> Layout:
    return rule.layout or (tuple((place, 0) for place, s in enumerate(rule.body) if not isinstance(s, Goal)),)
