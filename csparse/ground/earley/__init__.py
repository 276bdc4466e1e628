"""Earley's algorithm (1970), over a deterministic automaton for the rules of each category."""
