"""Grounding that settles spans only: a chart for the grammar without its values."""

from csparse.ground.skeleton.erasing import Skeleton, daughters_of, skeleton_of
from csparse.ground.skeleton.flattening import flatten, phrases_of, rule_of

__all__ = ["Skeleton", "daughters_of", "flatten", "phrases_of", "rule_of", "skeleton_of"]
