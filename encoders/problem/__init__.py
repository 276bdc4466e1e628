"""Ground problems: a forest for rules with one category on the left, and a rewriting problem for the others."""
