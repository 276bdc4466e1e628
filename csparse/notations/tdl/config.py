"""ACE's configuration file: lines of `key := values.`"""

from __future__ import annotations

import re
from typing import NamedTuple

from csparse.errors import GrammarError, Location, Source
from csparse.notations.options import ReadOptions
from csparse.terms.definitions import Path

_SKIPPED = re.compile(r"(?:\s+|;[^\n]*|#\|.*?\|#)*+", re.DOTALL)
_KEY = re.compile(r"([^\s:;]+)\s*:=")
# A file name needs no quotes, so only a full stop that nothing follows ends the values.
_VALUE = re.compile(r'"([^"]*)"|((?:[^\s.;"]|\.(?![\s;]|\Z))+)')
_INCLUDE = re.compile(r':?include\s+"([^"]*)"\s*\.')
_NAMES_TOP = re.compile(r"^\s*grammar-top\s*:=", re.MULTILINE)


class Setting(NamedTuple):
    values: list[str]
    location: Location


def is_config(source: Source) -> bool:
    return _NAMES_TOP.search(source.text) is not None


class Config:
    def __init__(self, source: Source | None = None) -> None:
        self.settings: dict[str, Setting] = {}
        if source is not None:
            self._read(source)

    def _read(self, source: Source) -> None:
        text = source.text

        def skipped(offset: int) -> int:
            return _SKIPPED.match(text, offset).end()  # type: ignore[union-attr]

        at = skipped(0)
        while at < len(text):
            if _INCLUDE.match(text, at):
                raise GrammarError("a configuration that includes another is not supported", source.at(at))
            key = _KEY.match(text, at)
            if key is None:
                raise GrammarError("expected a setting, as in parsing-roots := root.", source.at(at))
            values, at = [], skipped(key.end())
            location = source.at(at)
            while not _KEY.match(text, at) and (value := _VALUE.match(text, at)):
                values.append(value[2] or value[1])
                at = skipped(value.end())
            if not text.startswith(".", at):
                raise GrammarError(f"expected the full stop that ends {key[1]}", source.at(at))
            self.settings[key[1].lower()] = Setting(values, location)
            at = skipped(at + 1)

    def words(self, key: str, default: str = "") -> list[str]:
        return self.settings[key].values if key in self.settings else default.split()

    def word(self, key: str, default: str = "") -> str:
        return next(iter(self.words(key)), default)

    def path(self, key: str, default: str = "") -> Path:
        return tuple(step.upper() for word in self.words(key, default) for step in re.split(r"[.\s]+", word))

    def file(self, key: str, options: ReadOptions) -> Source | None:
        return options.include(self.word(key), self.settings[key].location) if self.word(key) else None

    def is_on(self, key: str) -> bool:
        return self.word(key).lower() in ("yes", "true", "enabled", "on", "1")

    def number(self, key: str, default: int) -> int:
        word = self.word(key, str(default))
        if not re.fullmatch("[0-9]{1,9}", word):
            raise GrammarError(f"{key} must be a whole number, but is {word}", self.settings[key].location)
        return int(word)
