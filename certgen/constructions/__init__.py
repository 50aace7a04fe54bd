"""Ways to build a positive rule, one a module."""
