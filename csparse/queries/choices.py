"""The few choices that tell the parses of a sentence apart, each option with its number of parses.

A choice asks how one category over some words is built. Wider categories are asked about first, and a choice
whose answer follows from the earlier ones is left out. Those that concern the most parses are listed first.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple, TypeAlias

from csparse.grammar.core import GappingRule, Rule
from csparse.grammar.printing import Printing
from csparse.graph_order import canonical
from csparse.queries.contrasts import Values, contrast, feature_values
from csparse.trees import Leaf, Parse, Span

Spans: TypeAlias = tuple[Span, ...]
Shape: TypeAlias = tuple[tuple[str | None, Spans], ...]
"""The daughters of a node, by name and spans. A word has no name."""

BUILT = "How is {} built?"
WHICH_RULE = "Which rule builds {}?"
_LONGEST_QUOTE = 8


@dataclass(frozen=True, slots=True)
class Option:
    text: str
    count: int
    members: tuple[int, ...] = ()
    """The indexes of its parses, where the parses were listed."""
    marks: tuple[str, ...] = ()
    """Where they were not: conditions that all of its parses meet."""


@dataclass(frozen=True, slots=True)
class Choice:
    """No parse takes two of the options, and one without this category over these words takes none."""

    question: str
    name: str
    spans: Spans
    options: tuple[Option, ...]

    def to_dict(self) -> dict[str, Any]:
        options = [{"text": option.text, "count": option.count} for option in self.options]
        spans = [list(span) for span in self.spans]
        return {"question": self.question, "category": self.name, "spans": spans, "options": options}


class Subject(NamedTuple):
    """What a choice is about."""

    name: str
    spans: Spans
    detail: Hashable = None

    @property
    def width(self) -> int:
        return sum(end - start for start, end in self.spans)


class _Aspect(NamedTuple):
    """One way in which parses can differ."""

    question: str
    answers: Callable[[Parse], Iterator[tuple[Subject, Hashable]]]
    widest_first: bool = True


def find_choices(tokens: Sequence[str], parses: Sequence[Parse]) -> list[Choice]:
    """Choices whose answers together single out each parse, wherever two parses look different at all."""
    choices: list[Choice] = []
    partition = _Partition(len(parses))
    for aspect in _ASPECTS:
        if partition.is_complete():
            break
        needed = []
        for subject, answers in _tabulate(aspect, parses):
            if partition.split(answers.values()):
                found = zip(describe_options(tokens, list(answers)), answers.values(), strict=True)
                options = [Option(text, len(members), tuple(members)) for text, members in found]
                needed.append(make_choice(tokens, aspect.question, subject, options))
        choices += sorted(needed, key=lambda choice: -sum(option.count for option in choice.options))
    return choices


def make_choice(tokens: Sequence[str], question: str, subject: Subject, options: list[Option]) -> Choice:
    about = f"{subject.name} “{_quote(tokens, subject.spans)}”" if subject.width else subject.name
    ranked = tuple(sorted(options, key=lambda option: (-option.count, option.text)))
    return Choice(question.format(about, subject.detail), subject.name, subject.spans, ranked)


def describe_options(tokens: Sequence[str], answers: Sequence[Any]) -> list[str]:
    """An answer is text already, `Values`, or a `Shape`, which gets its positions if words would not do."""
    if isinstance(answers[0], Values):
        return contrast(answers)

    def describe(shape: Shape, positions: bool) -> str:
        parts = []
        for name, spans in shape:
            words = _quote(tokens, spans)
            where = "@" + ",".join(f"{start}-{end}" for start, end in spans) if positions else ""
            parts.append(words + where if name is None else f"[{name}{where} {words or 'ε'}]")
        return " ".join(parts) or "ε"

    for positions in (False, True):
        texts = [answer if isinstance(answer, str) else describe(answer, positions) for answer in answers]
        if len(set(texts)) == len(texts):
            break
    return texts


def _quote(tokens: Sequence[str], spans: Spans) -> str:
    pieces = []
    for start, end in spans:
        if end - start > _LONGEST_QUOTE:
            pieces.append(" ".join([*tokens[start : start + 3], "…", *tokens[end - 3 : end]]))
        elif end > start:
            pieces.append(" ".join(tokens[start:end]))
    return " / ".join(pieces)


def _tabulate(aspect: _Aspect, parses: Sequence[Parse]) -> list[tuple[Subject, dict[Hashable, list[int]]]]:
    """Each subject that has several answers, with the parses that give each one."""
    table: dict[tuple[Subject, int], dict[Hashable, list[int]]] = {}
    for index, parse in enumerate(parses):
        times: dict[Subject, int] = {}
        for subject, answer in aspect.answers(parse):
            # One parse may have the same category over the same words more than once.
            rank = times[subject] = times.get(subject, 0) + 1
            table.setdefault((subject, rank), {}).setdefault(answer, []).append(index)
    sign = -1 if aspect.widest_first else 1
    found = [(subject, answers) for (subject, _), answers in table.items() if len(answers) > 1]
    return sorted(
        found, key=lambda pair: (sign * pair[0].width, -sum(map(len, pair[1].values())), pair[0][:2])
    )


class _Partition:
    """The parses, in groups that the choices so far do not tell apart."""

    def __init__(self, size: int) -> None:
        self._groups = [0] * size
        self._names = count(1)

    def is_complete(self) -> bool:
        return len(set(self._groups)) == len(self._groups)

    def split(self, answers: Collection[list[int]]) -> bool:
        """Separates the parses of each group by their answers, if some group has two."""
        groups = self._groups
        seen = [{groups[member] for member in members} for members in answers]
        if sum(map(len, seen)) == len(set().union(*seen)):
            return False
        for members, old in zip(answers, seen, strict=True):
            renamed = dict(zip(old, self._names, strict=False))
            for member in members:
                groups[member] = renamed[groups[member]]
        return True


@lru_cache(maxsize=1024)
def rule_text(dialect: Printing, rule: Rule | GappingRule) -> str:
    return f"rule {rule.name or rule.number}: {dialect.show_rule(rule)}"


def _shape(node: Parse, name: Callable[[Parse], str]) -> Shape:
    return tuple(
        (None, (child.span,)) if isinstance(child, Leaf) else (name(child), child.spans)
        for child in node.children
    )


def _name(node: Parse) -> str:
    return node.name


def _roots(parse: Parse) -> Iterator[tuple[Subject, Hashable]]:
    yield Subject("the sentence", ()), parse.name


def _structure(parse: Parse) -> Iterator[tuple[Subject, Hashable]]:
    for node in parse.nodes():
        yield Subject(node.name, node.spans), _shape(node, _name)


def _attachments(parse: Parse) -> Iterator[tuple[Subject, Hashable]]:
    if parse.derivation is not None:
        yield Subject("the derivation", ()), f"the tree {parse.derivation.name}"
        for node in parse.derivation.nodes():
            yield Subject(f"the tree {node.name}", node.spans), _shape(node, lambda child: child.label)


def _rules(parse: Parse) -> Iterator[tuple[Subject, Hashable]]:
    for node in parse.nodes():
        used = [rule for rule in (node.core_rule, *node.hidden_rules) if rule is not None]
        text = "; ".join(rule_text(node.dialect, rule) for rule in used)
        yield Subject(node.name, node.spans, _shape(node, _name)), text


def _features(parse: Parse) -> Iterator[tuple[Subject, Hashable]]:
    for node in parse.nodes():
        for path, value in feature_values(node):
            yield Subject(node.name, node.spans, path), value


def _values(parse: Parse) -> Iterator[tuple[Subject, Hashable]]:
    for node in parse.nodes():
        yield Subject(node.name, node.spans), Values(node.label, node)


def _steps(parse: Parse) -> Iterator[tuple[Subject, Hashable]]:
    if parse.graph is None:
        return
    steps, numbers = canonical(parse.graph)
    names = [
        f"{each.label}.{numbers.get(index)}" + ("" if each.position is None else f"@{each.position}")
        for index, each in enumerate(parse.graph.occurrences)
    ]
    for number, step in enumerate(steps, 1):
        sides = [" ".join(names[index] for index in side) or "ε" for side in (step.consumed, step.produced)]
        yield Subject(f"step {number}", ()), f"{sides[0]} → {sides[1]} by {step.rule}"


_ASPECTS = (
    _Aspect("Which category is {}?", _roots),
    _Aspect(BUILT, _structure),
    _Aspect("What makes up {}?", _attachments),
    _Aspect(WHICH_RULE, _rules, widest_first=False),
    _Aspect("What is {1} in {0}?", _features, widest_first=False),
    _Aspect("Which values does {} have?", _values, widest_first=False),
    _Aspect("What does {} rewrite?", _steps),
)
