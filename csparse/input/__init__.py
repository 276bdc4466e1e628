"""From text to a lattice, and the conditions and patterns that come with an input."""
