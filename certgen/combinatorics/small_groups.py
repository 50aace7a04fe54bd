"""Permutation groups to prescribe in a search: random subgroups of the classical ones."""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import product
from random import Random
from typing import Any

from flint import fmpz, fq_default_ctx

from certgen.combinatorics.finite_fields import prime_power
from certgen.combinatorics.mathieu import m12, m24
from certgen.combinatorics.permutations import Permutation, compose, from_images, orbit

Group = tuple[Permutation, ...]

MAX_FIXED_POINTS = 3
WORD_LENGTH = 40


def random_groups(points: int, seed: int) -> Iterator[Group]:
    """Yield random groups on `points` points without end, each with two or three generators."""
    random = Random(seed)
    parents = [
        parent
        for degree in range(max(points - MAX_FIXED_POINTS, 2), points + 1)
        for parent in (*_classical(degree), *_imprimitive(degree))
    ] + [m24()] * (points <= 24)
    while True:
        parent = random.choice(parents)
        group = tuple(_random_element(parent, random) for _ in range(random.choice((2, 2, 3))))
        if fitted := _on_points(group, points, random):
            yield fitted


def _classical(degree: int) -> Iterator[Group]:
    """Yield the affine and projective semilinear groups on this many points, and M12 on 12."""
    if degree == 12:
        yield m12()
    for q, rank in product(range(2, degree + 1), range(1, degree.bit_length() + 1)):
        if prime_power(q):
            if q**rank == degree:
                yield _semilinear(q, rank + 1, affine=True)
            if (q ** (rank + 1) - 1) // (q - 1) == degree:
                yield _semilinear(q, rank + 1, affine=False)


def _semilinear(q: int, length: int, *, affine: bool) -> Group:
    """Return generators of the semilinear group of a projective or affine space over GF(q).

    A point is a vector whose first non-zero entry is 1. An affine point begins with 1.
    """
    ((prime, exponent),) = fmpz(q).factor()
    field = fq_default_ctx(prime, exponent)
    scalars = [field(list(digits)) for digits in product(range(int(prime)), repeat=exponent)]

    def name(vector: Sequence[Any]) -> str:
        lead = next(x for x in vector if x != 0)
        return str([x / lead for x in vector])

    vectors = product(scalars, repeat=length)
    space = {name(v): v for v in vectors if any(x != 0 for x in (v[:1] if affine else v))}
    place = {key: i for i, key in enumerate(space)}

    def permutation(move: Callable[..., Sequence[Any]], *arguments: Any) -> Permutation:
        return from_images([place[name(move(v, *arguments))] for v in space.values()])

    def add_multiple(v: Sequence[Any], i: int, j: int, factor: Any) -> Sequence[Any]:
        return [*v[:i], v[i] + factor * v[j], *v[i + 1 :]]

    elementary = (
        permutation(add_multiple, i, j, factor)
        for i, j, factor in product(range(affine, length), range(length), scalars)
        if i != j or factor != -1
    )
    return (permutation(lambda v: [x**prime for x in v]), *elementary)


def _imprimitive(degree: int) -> Iterator[Group]:
    """Yield groups that permute the rows of a grid, and act on each row as a classical group."""
    for rows in range(2, 5):
        width = degree // rows
        if degree % rows or width < 3:
            continue
        cycle = from_images([(x + width) % degree for x in range(degree)])
        swap = from_images([*range(width, 2 * width), *range(width), *range(2 * width, degree)])
        for group in _classical(width):
            alike = [tuple(row * width + x for row in range(rows) for x in g) for g in group]
            first_only = [(*g, *range(width + 1, degree + 1)) for g in group]
            yield (cycle, swap, *alike)
            yield (cycle, swap, *first_only)


def _random_element(group: Group, random: Random) -> Permutation:
    """Return a power of a random element. Small orders generate proper subgroups more often."""
    element = reduce(compose, random.choices(group, k=WORD_LENGTH + random.randrange(2)))
    return reduce(compose, [element] * random.choice((1, 1, 2, 3, 4, 6)))


def _on_points(group: Group, points: int, random: Random) -> Group | None:
    """Restrict the group to some of its orbits, adding a few fixed points; None if none fit."""
    labels = range(1, len(group[0]) + 1)
    marks = {frozenset(orbit(tuple(int(x == y) for y in labels), group)) for x in labels}
    orbits = sorted(sorted(mark.index(1) + 1 for mark in part) for part in marks)
    random.shuffle(orbits)
    kept: list[int] = []
    for members in orbits:
        if len(kept) + len(members) <= points:
            kept += members
    if len(kept) < points - MAX_FIXED_POINTS:
        return None
    fixed = range(len(kept) + 1, points + 1)
    return tuple((*(kept.index(g[x - 1]) + 1 for x in kept), *fixed) for g in group)
