"""The evaluator for a grammar's goals: pure Prolog, bounded in steps, where a goal waits for its inputs."""

from csparse.prolog.goals.analysis import is_order_dependent
from csparse.prolog.goals.machine import Machine
from csparse.prolog.goals.signals import StepLimit

__all__ = ["Machine", "StepLimit", "is_order_dependent"]
