"""The shortest vectors of the E8 and Leech lattices, with integer coordinates."""

from functools import cache

import numpy as np

from certgen.combinatorics.mathieu import golay_code, m24
from certgen.combinatorics.permutations import symmetric_group
from certgen.combinatorics.point_sets import DirectionSet


@cache
def e8_shells() -> DirectionSet:
    """Return the 240 + 2160 vectors of E8 of norm 2 and 4, doubled to make them integers."""
    group = [*symmetric_group(8), (-1, -2, *range(3, 9))]
    starts = [[2, 2], [1] * 8, [4], [2] * 4, [-3] + [1] * 7]
    return DirectionSet.generated(_padded(starts, 8), group)


@cache
def leech_minimal() -> DirectionSet:
    """Return the 196,560 vectors of norm 32, under M24 and the sign changes of the Golay code."""
    octad = [int(digit) for digit in next(r for r in golay_code().span if r.count("1") == 8)]
    flip = tuple(-i if inside else i for i, inside in enumerate(octad, 1))
    starts = [[4, 4], [2 * inside for inside in octad], [-3] + [1] * 23]
    return DirectionSet.generated(_padded(starts, 24), [*m24(), flip])


def _padded(starts: list[list[int]], n: int) -> np.typing.NDArray[np.int64]:
    return np.array([[start + [0] * (n - len(start))] for start in starts])
