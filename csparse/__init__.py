"""A parser whose engine is a constraint solver."""

import importlib
from typing import TYPE_CHECKING

# This comes first, since the others would import a stranger's `encoders`.
import csparse.shadowing  # noqa: F401
from csparse.api import Grammar, load, loads
from csparse.display import RENDERERS as _RENDERERS
from csparse.errors import CsparseError, GrammarError, IncompleteError, LimitError, UsageError
from csparse.input.lattice import Lattice
from csparse.queries.parsing import Result
from csparse.renderers import renderers as _renderers
from csparse.trees import Leaf, Parse

__version__ = "0.1.0"

_renderers.provide(_RENDERERS)

__all__ = [
    "AmbiguityReport",
    "Chart",
    "CheckReport",
    "Comparison",
    "Cover",
    "CsparseError",
    "Explanation",
    "Grammar",
    "GrammarError",
    "IncompleteError",
    "Lattice",
    "Leaf",
    "LimitError",
    "Parse",
    "Result",
    "Sentences",
    "SuiteReport",
    "UsageError",
    "load",
    "loads",
]

# Parsing needs none of these, so each is imported when it is first named.
_QUERY_MODULES = {
    "AmbiguityReport": "reports",
    "Chart": "explain.chart",
    "CheckReport": "reports",
    "Comparison": "reports",
    "Cover": "covering",
    "Explanation": "explain.results",
    "Sentences": "generation",
    "SuiteReport": "suites",
}

if TYPE_CHECKING:
    from csparse.queries.covering import Cover
    from csparse.queries.explain.chart import Chart
    from csparse.queries.explain.results import Explanation
    from csparse.queries.generation import Sentences
    from csparse.queries.reports import AmbiguityReport, CheckReport, Comparison
    from csparse.queries.suites import SuiteReport
else:

    def __getattr__(name: str) -> object:
        if name not in _QUERY_MODULES:
            raise AttributeError(f"module 'csparse' has no attribute {name!r}")
        return getattr(importlib.import_module(f"csparse.queries.{_QUERY_MODULES[name]}"), name)
