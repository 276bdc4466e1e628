"""From a ground problem to parses: encoding, solving and decoding. Start with `session`."""
