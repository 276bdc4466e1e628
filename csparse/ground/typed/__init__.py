"""Grounding a grammar of typed feature structures."""
