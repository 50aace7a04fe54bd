"""Cubature rules that nobody has to trust."""

__version__ = "1.0.0"
