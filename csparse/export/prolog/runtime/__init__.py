"""The support predicates that an exported program needs, picked by paragraph from the files beside this."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from csparse.errors import Source
from csparse.prolog import read_terms
from csparse.prolog.goals.calls import arguments_of, called_goals, indicator_of
from csparse.prolog.program import Indicator
from csparse.terms import Struct, subterms

_NAME = re.compile(r"'\$\w+'")
_DEFINED = re.compile(r"^'\$\w+'", re.MULTILINE)


@cache
def _text() -> str:
    return "\n".join(path.read_text(encoding="utf-8") for path in sorted(Path(__file__).parent.glob("*.pl")))


def defines(name: str) -> bool:
    return f"\n'{name}'(" in _text()


def needed(program: str, more: Iterable[str]) -> list[str]:
    """The paragraphs, of the runtime and of `more`, that define what a program's text calls."""
    paragraphs = [each.strip() + "\n" for text in (_text(), *more) for each in text.split("\n\n")]
    defining = {name: each for each in paragraphs for name in _DEFINED.findall(each)}
    found: set[str] = set()
    todo = [program]
    while todo:
        new = {defining[name] for name in _NAME.findall(todo.pop()) if name in defining} - found
        found |= new
        todo += new
    return [each for each in dict.fromkeys(paragraphs) if each in found]


def built_ins_used(more: Iterable[str]) -> set[Indicator]:
    """What the runtime calls, and a grammar therefore may not define."""
    used: set[Indicator | None] = set()
    for text in (_text(), *more):
        for clause in read_terms(Source("the runtime", text)):
            goals = list(arguments_of(clause.term)[-1:] if indicator_of(clause.term) == (":-", 2) else ())
            for part in subterms(clause.term):
                if type(part) is Struct and (part.name == "{}" or part.name in ("$with", "$wait", "$later")):
                    goals.append(part.args[-1])
            used.update(indicator_of(called) for goal in goals for called in called_goals(goal))
    return {indicator for indicator in used if indicator}
