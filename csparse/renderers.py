"""How results show themselves. The formats are in a higher layer, which fills this table when csparse is imported."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Iterable, Mapping
from typing import Any


class Renderers:
    """Each is imported when it is first used, and is a plain attribute from then on."""

    bracket: Callable[[Any], str]
    parse_to_dict: Callable[[Any], dict[str, Any]]
    plain_arguments: Callable[[Any, Any], tuple[Any, ...]]
    plain_features: Callable[[Any, Any], dict[str, Any]]
    show_chart: Callable[[Any], Iterable[str]]
    show_explanation: Callable[[Any], Iterable[str]]
    show_report: Callable[[Any], Iterable[str]]
    summarise: Callable[[Any], list[str]]
    svg: Callable[[Any], str]
    to_mrs: Callable[[Any], Any]
    udf: Callable[[Any], str]
    to_nltk: Callable[[Any], Any]

    def __init__(self) -> None:
        self._modules: dict[str, str] = {}

    def provide(self, modules: Mapping[str, str]) -> None:
        """Say which module has the function of each name."""
        self._modules.update(modules)

    def __getattr__(self, name: str) -> Any:
        if name not in self._modules:
            raise AttributeError(f"nothing provides the renderer {name!r}")
        renderer = getattr(importlib.import_module(self._modules[name]), name)
        setattr(self, name, renderer)
        return renderer


renderers = Renderers()
