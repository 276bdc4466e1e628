"""Parses and reports that version 1 pickled name modules and fields as they were then."""

from __future__ import annotations

import importlib
import sys
from dataclasses import MISSING, fields
from types import ModuleType
from typing import Any

_MOVED = {
    "csparse.grammar.terms": "csparse.terms",
    "csparse.grammar.program": "csparse.prolog.program",
    "csparse.grammar.goals.clauses": "csparse.prolog.goals.clauses",
    "csparse.grammar.goals.machine": "csparse.prolog.goals.machine",
    "csparse.grammar.goals.predicates": "csparse.prolog.goals.predicates",
    "csparse.grammar.goals.recursion": "csparse.prolog.goals.recursion",
    "csparse.notations.logic.written": "csparse.notations.logic.source_grammar",
}
_RENAMED = {
    "_term": "term",
    "_features": "feature_term",
    "_rule": "core_rule",
    "_dialect": "dialect",
    "_hidden_rules": "hidden_rules",
    "_bracket": "bracket_text",
}


class _Moved(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(importlib.import_module(_MOVED[self.__name__]), name)


def keep_old_modules() -> None:
    sys.modules.update({name: _Moved(name) for name in _MOVED})


def restore(instance: Any, state: Any) -> None:
    """`__setstate__` for a dataclass with slots that has gained or renamed fields."""
    own = fields(instance)
    if isinstance(state, list):
        values = dict(zip([each.name for each in own], state, strict=False))
    else:
        values = {_RENAMED.get(name, name): value for name, value in state[1].items()}
    defaults = {each.name: each.default for each in own if each.default is not MISSING}
    for name, value in (defaults | values).items():
        object.__setattr__(instance, name, value)
