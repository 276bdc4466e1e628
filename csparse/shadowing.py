"""Importing this makes sure that `encoders` is csparse's own package. A script's folder is searched first."""

import importlib.util
import os
import sys


def _check() -> None:
    if "encoders" in sys.modules:
        found = getattr(sys.modules["encoders"], "__file__", None)
    else:
        found = getattr(importlib.util.find_spec("encoders"), "origin", None)
    ours = os.path.join(os.path.dirname(os.path.dirname(__file__)), "encoders")
    if found and os.path.realpath(os.path.dirname(found)) != os.path.realpath(ours) and os.path.isdir(ours):
        raise ImportError(
            f"csparse has a package called encoders, which {found} hides; rename or move that file",
            name="encoders",
            path=found,
        )


_check()
