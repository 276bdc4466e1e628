"""A parse on one line, as `nltk.Tree.fromstring` reads it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from csparse.display.escaping import CONTROLS
from csparse.grammar.printing import Printing
from csparse.graph_order import canonical
from csparse.trees import Graph, Leaf, Parse

# Keeping the text of every node of a deep tree would take quadratic memory.
_LONGEST_KEPT = 4000
_MOST_RECURSION = 30
_NAMES = {"(": "-LRB-", ")": "-RRB-", " ": "-SP-", "\t": "-TAB-"}
_QUOTED = re.compile(r"""(?<![\w'])'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\"""")


def bracket(parse: Parse) -> str:
    """A gapping graph or a derivation tree comes as a last daughter of the root, which adds no leaves."""
    text = parse.bracket_text or _top(parse, _MOST_RECURSION)
    if parse.graph is not None:
        text = f"{text[:-1].rstrip()} (@graph {' '.join(_steps(parse.graph))}))"
    if parse.derivation is not None:
        text = f"{text[:-1].rstrip()} (@derivation {_derivation(parse.derivation)}))"
    return text


def distinct_lines(parses: Iterable[Parse]) -> Iterator[str]:
    """Where different rules build the same tree, the later roots are marked `#2`, `#3` and so on."""
    seen: dict[int, int] = {}
    for parse in parses:
        line = bracket(parse)
        times = seen[hash(line)] = seen.get(hash(line), 0) + 1
        yield line if times == 1 else line.replace(" ", f"#{times} ", 1)


def _top(node: Parse, levels: int) -> str:
    """The quick way for the few nodes that a parse does not share with the one before."""
    if not levels:
        return _tree(node)
    parts = []
    for child in node.children:
        if isinstance(child, Leaf):
            parts.append(word_text(child.word))
        elif (text := child.bracket_text) is not None:
            parts.append(text)
        else:
            parts.append(text := _top(child, levels - 1))
            if len(text) <= _LONGEST_KEPT:
                child.bracket_text = text
    return f"{opening(node)} {' '.join(parts)})"


def _tree(root: Parse) -> str:
    """Parses share most of their nodes, so each short node's text is kept on the node."""
    parts = [opening(root)]
    stack = []
    node, children, start = root, iter(root.children), 0
    while True:
        for child in children:
            if isinstance(child, Leaf):
                parts.append(word_text(child.word))
            elif child.bracket_text is not None:
                parts.append(child.bracket_text)
            else:
                stack.append((node, children, start))
                node, children, start = child, iter(child.children), len(parts)
                parts.append(opening(child))
                break
        else:
            if not node.children:
                parts[-1] += " "
            parts[-1] += ")"
            if not stack:
                return " ".join(parts)
            if len(parts) - start == len(node.children) + 1:
                text = " ".join(parts[start:])
                if len(text) <= _LONGEST_KEPT:
                    node.bracket_text = text
                    parts[start:] = (text,)
            node, children, start = stack.pop()


def opening(node: Parse) -> str:
    if node.feature_term is None and type(node.term) is str and len(node.spans) == 1 and not node.broken:
        return _bare_opening(node.term, node.dialect)
    label = node.label
    if len(node.spans) > 1:
        label += "@" + ",".join(f"{start}-{end}" for start, end in node.spans)
    return _short_opening(label) if len(label) < 100 else "(" + _label(label)


@lru_cache(maxsize=1 << 12)
def _bare_opening(name: str, dialect: Printing) -> str:
    return "(" + _label(dialect.show_category(name, None))


@lru_cache(maxsize=1 << 14)
def _short_opening(label: str) -> str:
    return "(" + _label(label)


def _label(text: str) -> str:
    """No spaces or round brackets. A space between two names leaves a `_`, so that they stay two."""
    if "'" in text or '"' in text:
        # Inside quotes a bracket is a character of a name, and must not turn into another.
        text = _QUOTED.sub(lambda found: found[0].replace("(", _NAMES["("]).replace(")", _NAMES[")"]), text)
    text = "".join(re.sub(r"(?:(?<=[\w'\"])|(?<=:[+-])) (?=[\w'\"])", "_", text).split(" "))
    return _escape(text.replace("(", "[").replace(")", "]")) or "_"


@lru_cache(maxsize=1 << 14)
def word_text(word: str) -> str:
    # NLTK would read a backslash before the closing bracket as an escape.
    return (_escape(word) or "-EMPTY-") + (" " if word.endswith("\\") else "")


def _escape(text: str) -> str:
    if text.isalnum():
        return text
    return re.sub(rf"[\s(){CONTROLS}]", lambda found: _NAMES.get(found[0], f"-U+{ord(found[0]):04X}-"), text)


def _steps(graph: Graph) -> Iterator[str]:
    steps, numbers = canonical(graph)

    def name(index: int) -> str:
        occurrence = graph.occurrences[index]
        place = "" if occurrence.position is None else f"@{occurrence.position}"
        return f"{_label(occurrence.label)}.{numbers[index]}{place}"

    for step in steps:
        yield f"({','.join(map(name, step.consumed))}>{','.join(map(name, step.produced))} )"


def _derivation(root: Parse) -> str:
    parts = []
    todo: list[Parse | None] = [root]
    while todo:
        node = todo.pop()
        if node is None:
            parts.append(")")
        else:
            below = [child for child in reversed(node.children) if isinstance(child, Parse)]
            parts.append(f" ({_label(node.label)}{'' if below else ' '}")
            todo += [None, *below]
    return "".join(parts)[1:]
