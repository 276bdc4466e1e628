"""Solutions back to parses."""
