"""The balanced families that are worth trying on n points, by name."""

from collections.abc import Callable
from functools import cache, partial
from math import comb

from certgen.combinatorics.design_library import known_designs
from certgen.combinatorics.families import BlockDesign, Design
from certgen.combinatorics.hadamard import paley_design
from certgen.combinatorics.linear_codes import FIELDS, stored_codes
from certgen.combinatorics.restriction import restriction

# The checker counts the cover of every set of t points of every block.
MOST_COVERED_SETS = 1_500_000
MOST_DESIGNS = 8


@cache
def balanced_families(n: int, t: int) -> dict[str, Design]:
    """Families of strength t. A recipe finds its family again by the name."""
    return {name: named_family(n, t, name) for name in _makers(n, t)}


@cache
def named_family(n: int, t: int, name: str) -> Design:
    return _makers(n, t)[name]()


def _makers(n: int, t: int) -> dict[str, Callable[[], Design]]:
    makers: dict[str, Callable[[], Design]] = {}
    if not 3 <= t < n - 2:
        return makers
    for name, design in _block_designs(n, t).items():
        size = max(design.sizes) * n // design.points
        if len(design.blocks) * comb(size, t) < MOST_COVERED_SETS:
            makers[name] = partial(restriction, design, n)
    for q in FIELDS:
        codes = [c for c in stored_codes() if c.q == q and c.strength >= t and c.length >= n]
        if codes:
            code = min(codes, key=lambda code: (code.rank, code.length))
            if q ** (code.rank - 1) < 2**n:
                name = f"the [{code.length},{code.length - code.rank},{code.strength + 1}] code"
                makers[f"{name} over GF({q})"] = partial(code.design, n)
    return makers


def _block_designs(n: int, t: int) -> dict[str, BlockDesign]:
    designs = {}
    if t == 3 and n < 100:
        hadamard = paley_design(n)
        designs[f"a Hadamard 3-design on {hadamard.points} points"] = hadamard
    if t <= 5 and n <= 24:
        known = [design for design in known_designs(t) if n <= design.points < 3 * n]
        for design in sorted(known, key=lambda design: len(design.blocks))[:MOST_DESIGNS]:
            size, blocks = max(design.sizes), len(design.blocks)
            if blocks * comb(size, t) == comb(design.points, t):
                designs[f"S({t},{size},{design.points})"] = design
            else:
                designs[f"a {t}-design of {blocks} {size}-sets on {design.points} points"] = design
    return designs
