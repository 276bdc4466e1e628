"""The C macros of a flex file, behind which many actions hide what they return."""

from __future__ import annotations

import re
from collections.abc import Container
from typing import NamedTuple

from csparse.notations.flex.syntax import C_TOKEN

_DEFINE = re.compile(r"^[ \t]*#[ \t]*define[ \t]+(\w+)(?:\(([^()]*)\))?((?:\\\n|.)*)", re.MULTILINE)
_MOST_EXPANSIONS = 100


class _Macro(NamedTuple):
    parameters: list[str] | None
    body: list[str]


def c_tokens(code: str) -> list[str]:
    return [token[0] for token in C_TOKEN.finditer(code) if not token["comment"] and token[0] not in "\\\n"]


def closing(tokens: list[str], opening: int) -> int:
    """The index after the bracket that closes one."""
    depth = 0
    for index in range(opening, len(tokens)):
        depth += (tokens[index] in ("(", "{")) - (tokens[index] in (")", "}"))
        if depth <= 0:
            return index + 1
    return len(tokens)


class Macros:
    def __init__(self, text: str, kept: Container[str]) -> None:
        """The names in `kept` mean something as they are."""
        self._macros = {
            name[1]: _Macro(None if name[2] is None else name[2].replace(",", " ").split(), c_tokens(name[3]))
            for name in _DEFINE.finditer(text)
            if name[1] not in kept
        }

    def expanded(self, tokens: list[str]) -> list[str]:
        """A macro that uses itself is left standing in the end, and so is taken for a call."""
        index = expansions = 0
        while index < len(tokens) and expansions < _MOST_EXPANSIONS:
            macro, end = self._macros.get(tokens[index]), index + 1
            if macro is None or (macro.parameters is not None and tokens[end : end + 1] != ["("]):
                index += 1
                continue
            arguments: dict[str, list[str]] = {}
            if macro.parameters is not None:
                end = closing(tokens, end)
                arguments = dict(zip(macro.parameters, _arguments(tokens[index + 2 : end - 1]), strict=False))
            body = [token for each in macro.body for token in arguments.get(each, [each])]
            tokens = [*tokens[:index], *_pasted(body), *tokens[end:]]
            expansions += 1 + len(body) // _MOST_EXPANSIONS
        return tokens


def _arguments(tokens: list[str]) -> list[list[str]]:
    arguments: list[list[str]] = [[]]
    index = 0
    while index < len(tokens):
        end = closing(tokens, index)
        if tokens[index] == ",":
            arguments.append([])
        else:
            arguments[-1] += tokens[index:end]
        index = end
    return arguments


def _pasted(tokens: list[str]) -> list[str]:
    joined: list[str] = []
    for token in tokens:
        if len(joined) > 2 and joined[-2:] == ["#", "#"]:
            joined[-3:] = [joined[-3] + token]
        else:
            joined.append(token)
    return joined
