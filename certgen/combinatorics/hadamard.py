"""Paley's Hadamard 3-designs: 2p blocks of half of the p + 1 points."""

from itertools import count

from flint import fmpz

from certgen.combinatorics.families import BlockDesign
from certgen.combinatorics.permutations import from_images


def paley_design(least_points: int) -> BlockDesign:
    """The smallest one with that many points or more, for a prime p = 3 (mod 4)."""
    p = next(p for p in count(max(least_points - 1, 7)) if p % 4 == 3 and fmpz(p).is_prime())
    half = {x * x % p + 1 for x in range(p)}
    blocks = (half, set(range(1, p + 2)) - half)
    shift = from_images([*range(1, p), 0, p])
    return BlockDesign(p + 1, (shift,), tuple((tuple(sorted(block)), 1) for block in blocks))
