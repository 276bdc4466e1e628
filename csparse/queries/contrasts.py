"""The few features that tell several values of one category apart."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from csparse.grammar.descriptions.paths import Attributes, facts, follow
from csparse.terms import Features, Var
from csparse.trees import Parse


@dataclass(frozen=True, slots=True)
class Values:
    label: str
    node: Parse = field(compare=False)
    """One node that has this label."""


def feature_values(node: Parse) -> Iterator[tuple[str, str]]:
    """Each value that is known and is no feature set, under the shortest path to it."""
    for path, value in facts(node.feature_term or Features()):
        if _is_shown(path) and not isinstance(value, tuple):
            yield ".".join(path), node.dialect.show_value(value)


def contrast(rivals: Sequence[Values]) -> list[str]:
    """A text for each: `agr.num = sg`, or its whole label where the features' values alone do not differ."""
    texts: list[tuple[str, ...]] = [() for _ in rivals]
    paths = {path for rival in rivals for path, _ in facts(rival.node.feature_term or Features())}
    for path in sorted(paths, key=lambda path: (len(path), path)):
        if _is_shown(path):
            longer = [(*text, _fact(rival.node, path)) for text, rival in zip(texts, rivals, strict=True)]
            if len(set(longer)) > len(set(texts)):
                texts = longer
    if len(set(texts)) < len(rivals):
        return [rival.label for rival in rivals]
    return [", ".join(text) for text in texts]


def _is_shown(path: Attributes) -> bool:
    return bool(path) and not any(name.startswith("$") for name in path)


def _fact(node: Parse, path: Attributes) -> str:
    name, value = ".".join(path), follow(node.feature_term or Features(), path)
    if value is None or isinstance(value, Var):
        return f"{name} is not set"
    return (
        f"{name} has features"
        if isinstance(value, Features)
        else f"{name} = {node.dialect.show_value(value)}"
    )
