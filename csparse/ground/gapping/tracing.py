"""An account of grounding under gapping rules: how often each rule may be used, or why not at all."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from csparse.grammar.core import GappingRule, Rule
from csparse.ground.gapping.candidates import Survey
from csparse.ground.gapping.flattening import Shapes
from csparse.ground.gapping.shapes import Shape
from encoders.problem.rewriting import FINAL, Candidate, members


def account(shapes: Shapes, instances: Sequence[Shape], found: Survey) -> Iterator[str]:
    """A line for each rule. `instances` has the shape of each candidate's origin."""
    kept: defaultdict[Rule | GappingRule | None, list[Candidate]] = defaultdict(list)
    for candidate in found.candidates:
        kept[instances[candidate.origin].rule].append(candidate)
    grounded = {shape.rule for shape in instances}
    for rule in dict.fromkeys(shape.rule for shape in shapes.all if not shape.hidden):
        if rule is None:
            continue
        text = shapes.grammar.dialect.show_rule(rule)
        if rule in kept:
            yield f"kept      {text}: {_uses(kept[rule], found)}{_positions(kept[rule])}"
        elif rule in grounded and not found.candidates:
            yield f"discarded {text}: it fits these words, but no set of steps writes them all in order"
        elif rule in grounded:
            yield f"discarded {text}: the numbers and the order of the words leave no place for it"
        else:
            yield f"discarded {text}: it is on no way from the start to these words"


def _uses(candidates: list[Candidate], found: Survey) -> str:
    fewest = most = 0
    for origin in {candidate.origin for candidate in candidates}:
        places = sum(candidate.most for candidate in candidates if candidate.origin == origin)
        fewest += found.uses[origin].fewest
        most += min(places, found.uses[origin].most or places)
    number = str(most) if fewest == most else f"{fewest} to {most}"
    return f"{number} use{'' if number == '1' else 's'}"


def _positions(candidates: list[Candidate]) -> str:
    bits = 0
    for candidate in candidates:
        for index, product in enumerate(candidate.pattern.products):
            if product.sort == FINAL:
                bits |= candidate.points[candidate.pattern.product_point(index)]
    return f", with words at {' '.join(map(str, members(bits)))}" if bits else ""
