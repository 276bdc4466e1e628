"""A context-free forest as its trees show it: each phrase with its rows of daughters, and no helper nodes."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import prod
from typing import NamedTuple, TypeAlias

from csparse.engine.decoding.trees import leaf_of
from csparse.engine.forests import Forest
from csparse.grammar.analysis.source_rules import ReshapingDialect
from csparse.grammar.core import Rule
from csparse.grammar.dialect import Dialect
from csparse.ground.labels import Instance, value_of
from csparse.queries.choices import (
    BUILT,
    Choice,
    Option,
    Shape,
    Subject,
    describe_options,
    make_choice,
    rule_text,
)
from csparse.trees import Leaf, Parse
from encoders.problem.forest import Node, Token

# A long rule or a repetition can divide its words in exponentially many ways. This many make a page of about 20 MB.
_MOST_ROWS = 200_000


class Row(NamedTuple):
    daughters: tuple[int, ...]
    """Indexes of earlier phrases."""
    rules: tuple[Rule, ...]
    """The phrase's own, then the helpers whose daughters were spliced in."""


class Phrase(NamedTuple):
    top: Parse | Leaf
    """A word, or a node without its children."""
    rows: list[Row]


Packed: TypeAlias = tuple[list[Phrase], list[int]]
"""The phrases, daughters first, and the indexes of those that are whole parses."""


def packed_phrases(forest: Forest) -> Packed | None:
    """None where only a whole tree settles its labels or its shape, or where the rows are too many."""
    grammar = forest.task.grammar
    if forest.cycle or not grammar.is_context_free or not _only_renames(grammar.dialect):
        return None
    phrases: list[Phrase] = []
    # What each node adds to a row of its mother.
    added: dict[Node, list[Row]] = {}
    size = 0
    for node in forest.counts:
        forest.task.budget.check()
        if isinstance(node.label, Token):
            added[node] = [Row((len(phrases),), ())]
            phrases.append(Phrase(leaf_of(node.label.arc), []))
            continue
        own: list[Row] = []
        added[node] = []
        for how, daughters in node.edges:
            rule = how.rule if isinstance(how, Instance) else None
            rows = [Row((), () if rule is None else (rule,))]
            for daughter in daughters:
                if size + len(rows) * len(added[daughter]) > _MOST_ROWS:
                    return None
                rows = [
                    Row(a.daughters + b.daughters, a.rules + b.rules) for a in rows for b in added[daughter]
                ]
            size += len(rows)
            (added[node] if rule is None or rule.hidden else own).extend(rows)
        if own:
            added[node].append(Row((len(phrases),), ()))
            top = grammar.dialect.present(
                Parse(value_of(node).term, None, None, grammar.dialect, node.spans, ())
            )
            phrases.append(Phrase(top, own))
    wholes = added[forest.root]
    # A helper as the start is shown, unlike any other.
    if any(rule.head.term != "$root" for row in wholes for rule in row.rules):
        return None
    return phrases, [row.daughters[0] for row in wholes]


def _only_renames(dialect: Dialect) -> bool:
    return type(dialect).present in (Dialect.present, ReshapingDialect.present)


def probability_of(row: Row, phrases: Sequence[Phrase]) -> Fraction | None:
    """The product of its rules' probabilities and its own words' weights, if they have any."""
    tops = [phrases[daughter].top for daughter in row.daughters]
    factors = [rule.probability for rule in row.rules]
    factors += [top.arc.weight for top in tops if isinstance(top, Leaf) and top.arc is not None]
    given = [factor for factor in factors if factor is not None]
    return prod(given, start=Fraction(1)) if given else None


def phrase_choices(tokens: Sequence[str], phrases: Sequence[Phrase]) -> list[Choice]:
    """How each category over some words is built, widest first. Members are rows, numbered through all phrases.

    A condition may have split one category into several phrases. Empty ones are left out, as a parse may have two.
    """
    ways: dict[Subject, dict[Shape, dict[str, list[int]]]] = {}
    number = 0
    for top, rows in phrases:
        for row in rows:
            assert isinstance(top, Parse)
            below = [phrases[daughter].top for daughter in row.daughters]
            shape = tuple(
                (None, (each.span,)) if isinstance(each, Leaf) else (each.name, each.spans) for each in below
            )
            rules = "; ".join(rule_text(top.dialect, rule) for rule in row.rules)
            # Variants of a category share its name, and one may stand right above another.
            shapes = ways.setdefault(Subject(top.name, top.spans, row.rules[0].head.key), {})
            shapes.setdefault(shape, {}).setdefault(rules, []).append(number)
            number += 1
    choices = []
    # Mothers come late, and stay before their only daughters.
    narrowest_first = sorted(ways, key=lambda each: each.width)
    for subject in reversed(narrowest_first):
        texts = describe_options(tokens, list(ways[subject]))
        options = [
            Option(text if len(by_rules) == 1 else f"{text} by {rules}", 0, tuple(members))
            for text, by_rules in zip(texts, ways[subject].values(), strict=True)
            for rules, members in by_rules.items()
        ]
        if subject.width and len(options) > 1:
            choices.append(make_choice(tokens, BUILT, subject, options))
    return choices
