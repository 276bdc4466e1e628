"""Parsing with gapping rules.

Two models say the same of a parse. That of steps and links wins by far where each step is tied to a word. Where
the same symbols are rewritten again and again, its interchangeable copies of steps drown the solver, while the
sentential forms are often few. Then the forms are searched first, and the solver gets the paths through them.
"""

from __future__ import annotations

from csparse.engine.gapping.grounding import Grounding
from csparse.engine.gapping.linking import Linking
from csparse.engine.gapping.reaching import by_reachability
from csparse.engine.problem import Problem
from csparse.engine.task import Task


def ground_rewriting(task: Task) -> Problem:
    grounding = Grounding(task)
    return by_reachability(grounding) or Linking(grounding)
