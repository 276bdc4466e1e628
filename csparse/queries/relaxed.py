"""`--relax`: the parses that break the fewest requirements."""

from __future__ import annotations

from csparse.engine.nearest import NearestAnalyses
from csparse.engine.session import Session
from csparse.queries.explain.breaches import Written
from csparse.queries.explain.inquiry import Inquiry


def relaxed(session: Session, most: int) -> Session:
    """The same query, with up to `most` requirements broken."""
    task = session.task
    inquiry = Inquiry(task.grammar, tuple(task.lattice.words()), task.settings, task.budget, task.lattice)
    problem = NearestAnalyses(task, Written(inquiry), most)
    if problem.cut_cycle:
        task.reached([f"the cycle {problem.cut_cycle}, which --relax follows for only a few steps"])
    return session.instead(problem)
