"""Whether some sentence has two parses."""

from csparse.queries.ambiguity.gate import judge_ambiguity

__all__ = ["judge_ambiguity"]
