"""Grounding by reachability: the sentential forms and steps that lead from the start to the input."""
