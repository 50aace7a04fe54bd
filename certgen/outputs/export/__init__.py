"""Nodes and weights for other programs: one function a format, over one `Library` of rules."""
