"""Loading the grammar that a command names."""

from __future__ import annotations

import gc
import os
from dataclasses import dataclass, field
from typing import Any

import click

import csparse
from csparse.cli.common.alarm import stopped_in_time
from csparse.cli.common.exits import note
from csparse.errors import IncompleteError
from csparse.files import MAX_FILE_SIZE
from csparse.grammar.analysis.undefined import all_notices
from encoders.budget import Budget, Stopped

_MOST_WARNINGS = 5


@dataclass
class Loader:
    options: dict[str, Any]
    """The arguments of `csparse.load` that the user gave."""
    timeout: float | None
    budget: Budget = field(init=False)
    """The clock of `--timeout`, which has run since the command began."""

    def __post_init__(self) -> None:
        self.budget = Budget(self.timeout)

    @property
    def encoding(self) -> str | None:
        return self.options.get("encoding")

    @property
    def max_file_size(self) -> int:
        return int(self.options.get("max_file_size", MAX_FILE_SIZE))

    def command_line(self, command: str, name: str) -> list[str]:
        """The start of another command that would load the grammar in the same way."""
        words = ["csparse", command, name]
        for option, value in self.options.items():
            flag = "--lexicon" if option == "lexicons" else "--" + option.replace("_", "-")
            for each in value if isinstance(value, tuple) else [value]:
                words += [flag] if each is True else [flag, str(each)]
        return words

    def load(self, name: str, *, warn: bool = True, needs_lexicon: bool = True) -> csparse.Grammar:
        """The grammar, after its warnings are shown. In the shell it is loaded again only if it changed."""
        kept = click.get_current_context().find_object(KeptGrammars)
        key = name, repr(sorted(self.options.items()))
        if kept is not None and (grammar := kept.unchanged(key)) is not None:
            return grammar
        try:
            with stopped_in_time(self.budget):
                grammar = csparse.load(name, timeout=self.budget, **self.options)
        except (Stopped, IncompleteError):
            raise IncompleteError(f"stopped by {self.budget.timed_out()} while loading {name}") from None
        if grammar.recipe.notation != self.options.get("notation"):
            note(f"note: read {name} as {grammar.recipe.notation}; --notation names another")
        if kept is None:
            # A grammar is many small objects that all stay, so looking for garbage among them wastes time.
            gc.freeze()
        else:
            kept.keep(key, grammar)
        if warn:
            kinds = ("warning", "no-lexicon") if needs_lexicon else ("warning",)
            warnings = [notice for notice in all_notices(grammar.core) if notice.kind in kinds]
            for warning in warnings[:_MOST_WARNINGS]:
                note(f"warning: {warning}")
            if len(warnings) > _MOST_WARNINGS:
                note(f"warning: {len(warnings) - _MOST_WARNINGS} more; `csparse check` lists all")
        return grammar


class KeptGrammars:
    """The grammars that a shell has loaded, with the state of their files at the time."""

    def __init__(self) -> None:
        self._kept: dict[tuple[str, str], tuple[csparse.Grammar, list[object]]] = {}

    def keep(self, key: tuple[str, str], grammar: csparse.Grammar) -> None:
        if self._kept.pop(key, None) is not None:
            note(f"reloaded {grammar.path}")
        self._kept[key] = grammar, _file_states(grammar)

    def unchanged(self, key: tuple[str, str]) -> csparse.Grammar | None:
        grammar, states = self._kept.get(key, (None, None))
        if grammar is None or states != _file_states(grammar):
            return None
        self._kept[key] = self._kept.pop(key)
        return grammar

    def latest(self, name: str | None) -> csparse.Grammar | None:
        """The grammar of this name, with the options that were last used."""
        return next((kept[0] for key, kept in reversed(self._kept.items()) if key[0] == name), None)

    def distrust(self) -> None:
        """Have each grammar read again before its next use."""
        self._kept = {key: (grammar, []) for key, (grammar, _) in self._kept.items()}

    def clear(self) -> None:
        self._kept.clear()


def in_shell() -> bool:
    return click.get_current_context().find_object(KeptGrammars) is not None


def _file_states(grammar: csparse.Grammar) -> list[object]:
    states = [os.stat(path) if os.path.exists(path) else None for path in grammar.files]
    return [state and (state.st_ino, state.st_size, state.st_mtime_ns) for state in states]
