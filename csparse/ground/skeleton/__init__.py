"""Grounding that settles spans only: a chart for the grammar without its values."""

from csparse.ground.skeleton.erasing import Skeleton, daughters_of, skeleton_of
from csparse.ground.skeleton.flattening import flatten, rule_of

__all__ = ["Skeleton", "daughters_of", "flatten", "rule_of", "skeleton_of"]
