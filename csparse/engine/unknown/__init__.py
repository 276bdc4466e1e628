"""Models in which the words are unknown, and the solver is asked for sentences."""
