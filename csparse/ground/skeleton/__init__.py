"""Grounding that settles spans only: a chart for the grammar without its values."""

from csparse.ground.skeleton.erasing import Skeleton, daughters_of, skeleton_of
from csparse.ground.skeleton.flattening import flatten
from csparse.ground.skeleton.unrolling import unrolled

__all__ = ["Skeleton", "daughters_of", "flatten", "skeleton_of", "unrolled"]
