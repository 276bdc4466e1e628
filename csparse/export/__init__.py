"""A grammar written out for another tool."""

from __future__ import annotations

from typing import Literal

from csparse.errors import UsageError
from csparse.grammar.core import CoreGrammar
from encoders.budget import Budget

Target = Literal["prolog", "cfg", "lepda"]
MAX_EXPORTED_RULES = 100_000


def export(
    grammar: CoreGrammar,
    to: Target,
    budget: Budget,
    max_rules: int = MAX_EXPORTED_RULES,
    *,
    trees: bool = False,
) -> str:
    """`max_rules` limits the expansion into context-free rules. With `trees`, the program builds parse trees."""
    if grammar.typed:
        raise UsageError("a grammar of typed feature structures cannot be exported")
    if to == "prolog":
        from csparse.export.prolog import to_prolog

        return to_prolog(grammar, budget, trees)
    if to not in ("cfg", "lepda"):
        raise UsageError(f"cannot export to {to!r}; choose prolog, cfg or lepda")
    if trees:
        raise UsageError("--trees goes with --to prolog")
    if to == "lepda":
        from csparse.export.lepda import to_lepda

        return to_lepda(grammar, budget)
    from csparse.export.cfg import to_cfg

    return to_cfg(grammar, budget, max_rules)
