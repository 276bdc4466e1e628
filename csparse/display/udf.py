"""A derivation in DELPH-IN's unified format: `(id rule score start end daughters)`."""

from __future__ import annotations

from itertools import count

from csparse.display.escaping import one_line
from csparse.display.mrs import typed_for
from csparse.trees import Parse


def udf(parse: Parse) -> str:
    """No model ranks the readings, so every score is 0."""
    typed_for(parse.dialect, "derivations in UDF")
    numbers = count(1)

    def show(node: Parse) -> str:
        below = [show(child) for child in node.children if isinstance(child, Parse)]
        if not below:
            form = " ".join(leaf.word for leaf in node.leaves()).replace("\\", "\\\\").replace('"', '\\"')
            below = [f'("{one_line(form)}")']
        ((start, end),) = node.spans
        return f"({next(numbers)} {node.rule} 0 {start} {end} {' '.join(below)})"

    return show(parse)
