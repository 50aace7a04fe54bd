"""The finite groups of the sphere S^2 by their Schoenflies names, and the 600-cell's on S^3.

The main axis is z, a half turn across it is about x, and a mirror through it is y = 0. The cube's
axes are the coordinate axes, and the icosahedron has the vertices (0, +-1, +-phi), cyclically.
"""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from math import lcm

from flint import fmpz, fmpz_poly

from certgen.core.matrix_group import Matrix, MatrixGroup, matrix_of, product
from certgen.core.numbers import Field, Number, square_root
from certgen.errors import InputError

HALF = Fraction(1, 2)
_CYCLE, _HALF_TURN, _INVERSION = (2, 3, 1), (1, -2, -3), (-1, -2, -3)
_CUBIC = {
    "T": (_CYCLE, _HALF_TURN),
    "Th": (_CYCLE, (-1, 2, 3)),
    "Td": (_CYCLE, (2, -1, -3)),
    "O": (_CYCLE, (-2, 1, 3)),
    "Oh": (_CYCLE, (-2, 1, 3), _INVERSION),
}
_POLYHEDRAL_ORDERS = {"T": 12, "Th": 24, "Td": 24, "O": 24, "Oh": 48, "I": 60, "Ih": 120}


@cache
def golden_ratio() -> Number:
    """Return the golden ratio, in the field whose theta is the square root of 5."""
    return (1 + square_root(5)) / 2


def cos_sin(k: int, parts: int) -> tuple[Number, Number]:
    """Return the exact cosine and sine of 2 pi k / parts, in a field that depends only on `parts`.

    >>> [str(x) for x in cos_sin(1, 6)]  # theta is the square root of 3
    ['1/2', '1/2*theta']
    """
    doubled = _doubled_cosines(lcm(parts, 4))
    step = k * len(doubled) // parts
    return doubled[step % len(doubled)] / 2, doubled[(step - len(doubled) // 4) % len(doubled)] / 2


@cache
def point_group(name: str) -> MatrixGroup:
    """Return the group named Cn, Cnv, Cnh, S2n, Dn, Dnh, Dnd, T, Th, Td, O, Oh, I or Ih.

    >>> [point_group(name).order for name in ("C5", "S10", "D5d", "Td", "Ih")]
    [5, 10, 20, 24, 120]
    """
    if name in _CUBIC:
        return MatrixGroup.of_permutations(_CUBIC[name], 3)
    if name in ("I", "Ih"):
        phi = golden_ratio()
        a, b = phi / 2, (phi - 1) / 2
        fifth = matrix_of([[b, -a, HALF], [a, HALF, b], [-HALF, b, a]])
        others = MatrixGroup.of_permutations(_CUBIC["T" if name == "I" else "Th"], 3)
        return MatrixGroup((*others.generators, fifth))
    match = re.fullmatch(r"([CDS])([1-9][0-9]{0,2})([vhd]?)", name)
    kind, n = (match[1] + match[3], int(match[2])) if match else ("", 0)
    if kind not in ("C", "Cv", "Ch", "S", "D", "Dh", "Dd") or (kind == "S" and n % 2):
        raise InputError(f"{name!r} is no group of the sphere, such as C5, D3h, S4, Td or Ih")
    main = _turn(2 * n, -1) if kind == "Dd" else _turn(n, -1 if kind == "S" else 1)
    flips = [_HALF_TURN] * kind.startswith("D")
    flips += {"v": [(1, -2, 3)], "h": [(1, 2, -3)]}.get(kind[1:], [])
    return MatrixGroup((main, *(MatrixGroup.of_permutations(flips, 3).generators if flips else ())))


def point_group_names(order: int) -> list[str]:
    """Return the names of all groups of S^2 of this order. A small group may have several."""
    names = [name for name, size in _POLYHEDRAL_ORDERS.items() if size == order] + [f"C{order}"]
    if order % 2 == 0:
        names += [f"S{order}", f"C{order // 2}h", f"C{order // 2}v", f"D{order // 2}"]
    if order % 4 == 0:
        names += [f"D{order // 4}h", f"D{order // 4}d"]
    return names


@cache
def group_of_600_cell(*, reflections: bool = True) -> MatrixGroup:
    """Return the symmetry group of the 600-cell or, without `reflections`, its rotations.

    The vertices include (1, 0, 0, 0) and the even permutations of (phi, 1, 1 / phi, 0) / 2.
    """
    phi, zero, one = golden_ratio(), Number.of(0), Number.of(1)
    a, b, half = phi / 2, (phi - 1) / 2, one / 2
    roots = [(one, zero, zero, zero), (a, half, b, zero), (zero, one, zero, zero)]
    mirrors = [_reflection(root) for root in (*roots, (zero, half, a, b))]
    if reflections:
        return MatrixGroup(tuple(mirrors))
    return MatrixGroup(tuple(product(mirrors[0], mirror) for mirror in mirrors[1:]))


def groups_within(n: int, order: int, least: int, field_degree: int) -> Iterator[MatrixGroup]:
    """Yield the known groups whose orders divide `order` and exceed `least`, largest first."""
    for size in (size for size in range(order, least, -1) if order % size == 0):
        if n == 3:
            names = (
                name for name in point_group_names(size) if _field_degree(name) <= field_degree
            )
            yield from map(point_group, names)
        elif n == 4 and size in (14400, 7200):
            yield group_of_600_cell(reflections=size == 14400)
        elif n == 4 and size == 384:
            yield MatrixGroup.of_permutations([(2, 1, 3, 4), (2, 3, 4, 1), (-1, 2, 3, 4)], 4)
        elif n == 4 and size == 120:
            half, phi = Number.of(HALF), golden_ratio()
            units = (half, half, half, half), (phi / 2, half, (phi - 1) / 2, Number.of(0))
            yield MatrixGroup(tuple(_left_multiplication(*unit) for unit in units))


def _field_degree(name: str) -> int:
    if name in _POLYHEDRAL_ORDERS:
        return 2
    parts = int(name[1:].rstrip("vhd")) * (2 if name.endswith("d") else 1)
    return int(fmpz(lcm(parts, 4)).euler_phi()) // 2


def _left_multiplication(a: Number, b: Number, c: Number, d: Number) -> Matrix:
    """Return the matrix of multiplication on the left by the quaternion a + b i + c j + d k."""
    return matrix_of([[a, -b, -c, -d], [b, a, -d, c], [c, d, a, -b], [d, -c, b, a]])


def _reflection(root: tuple[Number, ...]) -> Matrix:
    return matrix_of(
        [int(i == j) - 2 * x * y for j, y in enumerate(root)] for i, x in enumerate(root)
    )


def _turn(parts: int, along_axis: int) -> Matrix:
    cos, sin = cos_sin(1, parts)
    return matrix_of([[cos, -sin, 0], [sin, cos, 0], [0, 0, along_axis]])


@cache
def _doubled_cosines(parts: int) -> list[Number]:
    """Return 2 cos(2 pi k / parts) for each k, by Chebyshev's recurrence."""
    doubled = [Number.of(2), Field.real_roots(fmpz_poly.cos_minpoly(parts))[-1]]
    while len(doubled) < parts:
        doubled.append(doubled[1] * doubled[-1] - doubled[-2])
    return doubled
