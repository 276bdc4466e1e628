"""A grammar's REPP tokeniser, run by PyDelphin."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from typing import Any

from csparse.errors import GrammarError, Location, Source, UsageError
from csparse.notations.tdl.config import Config

_REFERENCE = re.compile(r"^([<>])(.*)", re.MULTILINE)
_Include = Callable[[str, Location], Source]


class Tokeniser:
    """Its files are read as the grammar's others are, so that it can be made again without them."""

    def __init__(self, config: Config, include: _Include) -> None:
        try:
            from delphin import repp
        except ImportError:
            cause = (
                "this grammar's tokeniser needs PyDelphin; install it with: pip install 'csparse[delphin]'"
            )
            raise UsageError(cause) from None
        self._repp, self._include = repp, include
        self._modules: dict[str, Any] = {}
        self._reading: list[str] = []
        self._files = {_stem(name): name for name in config.words("preprocessor-modules")}
        self._config = config
        self._main = self._module(
            include(config.word("preprocessor"), config.settings["preprocessor"].location)
        )

    def split(self, sentence: str) -> list[str]:
        return [token.form for token in self._main.tokenize(sentence, active=self._files).tokens]

    def __getstate__(self) -> dict[str, Any]:
        return {"_main": self._main, "_files": self._files}

    def _module(self, source: Source) -> Any:
        text = self._whole(source)
        try:
            module = self._repp.REPP.from_string(text, modules=self._modules)
            module.tokenize("", active=self._files)
        except Exception as error:
            # PyDelphin passes on whatever its library of regular expressions raises.
            raise GrammarError(f"this tokeniser cannot be read: {error}", _place_of(error, source)) from None
        return module

    def _whole(self, source: Source) -> str:
        """With included files in place. The modules that it calls are read too."""

        def resolved(reference: re.Match[str]) -> str:
            name, place = reference[2].strip(), source.at(reference.start())
            if reference[1] == "<":
                return self._whole(self._include(name, place))
            if name in self._files and name not in self._modules:
                place = self._config.settings["preprocessor-modules"].location
                self._modules[name] = self._module(self._include(self._files[name], place))
            # A module that the configuration does not list is switched off.
            return reference[0] if name.isdigit() or name in self._files else ""

        if source.name in self._reading:
            raise GrammarError(f"{source.name} includes itself", source.at(0))
        self._reading.append(source.name)
        text = _REFERENCE.sub(resolved, source.text)
        self._reading.pop()
        return text


def _stem(name: str) -> str:
    return os.path.splitext(os.path.basename(name))[0]


def _place_of(error: Exception, source: Source) -> Location:
    """PyDelphin gives no line, but it quotes the text."""
    quoted = getattr(error, "pattern", None) or str(error).partition(": ")[2]
    return source.at(max(0, source.text.find(str(quoted))))
