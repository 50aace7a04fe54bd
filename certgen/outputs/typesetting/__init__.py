"""A rule for a paper."""
