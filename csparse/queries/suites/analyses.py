"""The trees and values that a suite stores, and how those that are found differ from them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from csparse.files import clean_text
from csparse.queries.suites.reading import Analysis
from csparse.trees import Parse

MOST_PARSES = 1000
"""Of one sentence. Nobody would read more stored lines than this."""
MOST_SEARCHED = 100_000
"""How many parses are searched for an included tree: some seconds' worth."""
_MOST_SHOWN = 5
_LONGEST = 300
_TOKEN = re.compile(r"[()]|[^\s()]+")


def analyses_of(parses: Sequence[Parse], kinds: Iterable[str]) -> tuple[Analysis, ...]:
    """Each once and sorted, so that the solver's order does not show."""
    found = {
        Analysis(kind, clean_text(str(parse) if kind == "tree" else parse.label).strip())
        for kind in kinds
        for parse in parses
    }
    return tuple(sorted(found))


def changes(stored: Iterable[Analysis], found: Iterable[Analysis]) -> list[str]:
    """No lines if they are the same. Each analysis that is gone is set beside the new one that is most like it."""
    before, after = ({_key(each): each for each in side if each.text} for side in (stored, found))
    gone = [each for key, each in before.items() if key not in after]
    new = [each for key, each in after.items() if key not in before]
    blocks: list[list[str]] = []
    while (gone or new) and len(blocks) < _MOST_SHOWN:
        if not gone:
            added = new.pop(0)
            blocks.append([f"new {added.kind}: {_short(added.text)}"])
            continue
        old = gone.pop(0)
        rivals = [each for each in new if each.kind == old.kind]
        nearest = max(rivals, key=lambda each: _likeness(old, each), default=None)
        if nearest is None or any(_likeness(each, nearest) > _likeness(old, nearest) for each in gone):
            blocks.append([f"lost {old.kind}: {_short(old.text)}"])
        else:
            new.remove(nearest)
            blocks.append([f"changed {old.kind}:", *_difference(old, nearest)])
    if gone or new:
        blocks.append([f"and others: {len(gone):,} lost, {len(new):,} new"])
    return [line for block in blocks for line in block]


def missing(trees: Iterable[str], parses: Iterable[Parse]) -> list[str]:
    """The trees that are not among the parses, which are read only as far as need be."""
    wanted = {_key(Analysis("tree", tree)): tree for tree in trees}
    for parse in parses:
        wanted.pop(_key(Analysis("tree", clean_text(str(parse)))), None)
        if not wanted:
            break
    return [_short(tree) for tree in wanted.values()]


def _key(analysis: Analysis) -> tuple[str, ...]:
    """The spacing of a tree means nothing."""
    if analysis.kind == "tree":
        return (analysis.kind, *_TOKEN.findall(analysis.text))
    return analysis


def _likeness(one: Analysis, other: Analysis) -> float:
    def pairs(analysis: Analysis) -> Counter[tuple[str, str]]:
        pieces = [analysis.kind, *re.findall(r"\w+|\S", analysis.text)]
        return Counter(pairwise(pieces))

    if one.kind != other.kind:
        return 0
    mine, theirs = pairs(one), pairs(other)
    return (mine & theirs).total() / (mine | theirs).total()


@dataclass
class _Node:
    label: str
    start: int
    end: int = 0
    children: list[_Node] = field(default_factory=list)


def _read_tree(text: str) -> _Node | None:
    """None unless the text is one tree. A word is a node without children."""
    top = _Node("top", 0)
    stack = [top]
    for token in _TOKEN.finditer(text):
        node = stack[-1]
        if token[0] == "(":
            stack.append(_Node("", token.start()))
            node.children.append(stack[-1])
        elif token[0] == ")":
            if node is top:
                return None
            stack.pop().end = token.end()
        elif node.label:
            node.children.append(_Node(token[0], *token.span()))
        else:
            node.label = token[0]
    return top.children[0] if stack == [top] and len(top.children) == 1 else None


def _difference(old: Analysis, new: Analysis) -> Iterator[str]:
    places = [(old.text, new.text)]
    if old.kind == "tree":
        places = list(_smallest_differences(old.text, new.text)) or places
    for was, now in places[:_MOST_SHOWN]:
        same = next((at for at, pair in enumerate(zip(was, now, strict=False)) if pair[0] != pair[1]), 0)
        skipped = same - _LONGEST // 4 if same > _LONGEST // 2 else 0
        yield f"  was {_short(was, skipped)}"
        yield f"  now {_short(now, skipped)}"
    if places[_MOST_SHOWN:]:
        yield f"  and {len(places) - _MOST_SHOWN:,} more"


def _smallest_differences(old: str, new: str) -> Iterator[tuple[str, str]]:
    """The labels that differ, and the phrases whose words are divided in another way."""
    first, second = _read_tree(old), _read_tree(new)
    todo = [(first, second)] if first and second else []
    while todo:
        was, now = todo.pop()
        if _key(Analysis("tree", old[was.start : was.end])) == _key(
            Analysis("tree", new[now.start : now.end])
        ):
            continue
        if not was.children or list(map(_words, was.children)) != list(map(_words, now.children)):
            yield old[was.start : was.end], new[now.start : now.end]
            continue
        if was.label != now.label:
            yield f"{was.label} over “{_words(was)}”", now.label
        todo += reversed(list(zip(was.children, now.children, strict=True)))


def _words(top: _Node) -> str:
    words, todo = [], [top]
    while todo:
        node = todo.pop()
        todo += reversed(node.children)
        # The label of an empty phrase is shorter than its text, which has the brackets.
        if node.end - node.start == len(node.label):
            words.append(node.label)
    return " ".join(words)


def _short(text: str, skipped: int = 0) -> str:
    if skipped:
        text = "…" + text[skipped:]
    return text if len(text) <= _LONGEST else text[:_LONGEST] + "…"
