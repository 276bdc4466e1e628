"""Grounding for grammars with gapping rules: shapes, then instances, then bounds, then candidates."""
