"""Measurements for docs/figures.md. `python -m benchmarks` prints its tables."""
