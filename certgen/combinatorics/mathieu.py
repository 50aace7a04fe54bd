"""The Mathieu groups M24 and M12, their Steiner systems, and the binary Golay code."""

from collections.abc import Callable
from functools import cache

from certgen.combinatorics.families import BlockDesign, SignCode
from certgen.combinatorics.permutations import Permutation, from_images


def _squares(p: int) -> set[int]:
    return {x * x % p for x in range(1, p)}


def _on_projective_line(p: int, extra: Callable[[int], int]) -> tuple[Permutation, ...]:
    """Return the maps x + 1, -1/x and `extra` on the projective line, where p is infinity."""
    shift = [*range(1, p), 0, p]
    invert = [p, *(-pow(x, -1, p) % p for x in range(1, p)), 0]
    return tuple(map(from_images, (shift, invert, [*(extra(x) % p for x in range(p)), p])))


def m24() -> tuple[Permutation, ...]:
    return _on_projective_line(23, lambda x: x**3 * (pow(9, -1, 23) if x in _squares(23) else 9))


def m12() -> tuple[Permutation, ...]:
    return _on_projective_line(11, lambda x: 4 * x**2 - 3 * x**7)


@cache
def golay_code() -> SignCode:
    """Return the extended quadratic-residue code of length 24, which M24 preserves."""
    word = [int(x != 0 and x not in _squares(23)) for x in range(23)]
    shifts = tuple("".join(map(str, [*word[k:], *word[:k], 1])) for k in range(23))
    return SignCode(shifts).cut(24)


@cache
def steiner_5_8_24() -> BlockDesign:
    """Return the 759 octads: the words of weight 8 in the Golay code."""
    row = next(row for row in golay_code().span if row.count("1") == 8)
    octad = tuple(point for point, digit in enumerate(row, 1) if digit == "1")
    return BlockDesign(24, m24(), ((octad, 1),))


@cache
def steiner_5_6_12() -> BlockDesign:
    """Return the 132 hexads: the images of the squares modulo 11, zero among them."""
    hexad = tuple(sorted(x + 1 for x in {0, *_squares(11)}))
    return BlockDesign(12, m12(), ((hexad, 1),))
