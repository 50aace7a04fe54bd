"""Small groups of signed permutations with every element listed, and the points that they fix."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import cycle
from random import Random
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from certgen.combinatorics.permutations import Permutation, action, compose
from certgen.combinatorics.small_groups import random_groups

Integers = NDArray[np.int64]
Scalar = TypeVar("Scalar", np.int64, np.float64)

# On more points, two random permutations seldom generate a small group.
FEW_POINTS = 6


@dataclass(frozen=True, eq=False)
class Subgroup:
    generators: tuple[Permutation, ...]
    elements: Integers  # a row each, the identity first

    @property
    def order(self) -> int:
        return len(self.elements)

    @property
    def n(self) -> int:
        return int(self.elements.shape[1])

    def images(self, point: NDArray[Scalar]) -> NDArray[Scalar]:
        places, signs = self._moves
        return np.asarray(point[places] * signs)

    @cached_property
    def _moves(self) -> tuple[Integers, Integers]:
        return np.abs(self.elements) - 1, np.sign(self.elements)

    def traces(self, most: int) -> Integers:
        """Row k holds the trace of the (k + 1)-th power of each element."""
        places, signs = self._moves
        identity, power, rows = self.elements[0], self.elements, []
        for _ in range(most):
            rows.append((power == identity).sum(axis=1) - (power == -identity).sum(axis=1))
            power = np.take_along_axis(power, places, axis=1) * signs
        return np.array(rows)

    def invariants(self, degree: int) -> int:
        """The dimension of the invariant forms of this degree, by Molien's formula."""
        traces = self.traces(degree).astype(float)
        complete = [np.ones(self.order)]
        for k in range(1, degree + 1):
            complete.append((traces[:k] * complete[::-1]).sum(axis=0) / k)
        return round(float(complete[-1].mean()))

    def commuting_rotations(self) -> int:
        """The dimension of the rotations that commute with the group."""
        once, twice = self.traces(2)
        return int((once**2 - twice).sum()) // (2 * self.order)

    def fixed_pattern(self, chosen: Sequence[int] | Integers) -> Integers:
        """The general point that the chosen elements fix.

        A coordinate is 0, or +-k where it is +- the k-th, which is the first of its size.
        """
        n, moves = self.n, self.elements[chosen]
        # Coordinate i has the place i, and its negative the place n + i.
        places = np.abs(moves) - 1 + n * (moves < 0)
        places = np.hstack([places, (places + n) % (2 * n)])
        labels = np.arange(2 * n)
        while ((lower := labels[places].min(axis=0)) < labels).any():
            labels = np.minimum(labels, lower)
        plus, minus = labels[:n], labels[n:]
        return np.asarray(np.sign(minus - plus) * (np.minimum(plus, minus) + 1))

    def orbit_size(self, pattern: Integers) -> int:
        return self.order // int((self.images(pattern) == pattern).all(axis=1).sum())


def generated(generators: Sequence[Permutation], most: int) -> Subgroup | None:
    """None if the order is above `most`."""
    moves = [action(generator) for generator in generators]
    elements = [tuple(range(1, len(generators[0]) + 1))]
    seen = set(elements)
    for element in elements:
        for move in moves:
            if (image := move(element)) not in seen:
                seen.add(image)
                elements.append(image)
        if len(elements) > most:
            return None
    return Subgroup(tuple(generators), np.array(elements))


def random_subgroups(
    n: int, most: int, draws: int, *, signed: bool = False, antipodal: bool = False
) -> Iterator[Subgroup]:
    """Groups of order at most `most`, no two with the same cycle types."""
    random = Random(0)
    identity = tuple(range(1, n + 1))
    sources = [random_groups(n, 0)] * (n > 4) + [_random_pairs(n, random)] * (n <= FEW_POINTS)
    seen: set[bytes] = set()
    for _, source in zip(range(draws), cycle(sources)):
        generators = list(next(source))[: random.choice((1, 2, 2, 3, 3))]
        if signed:
            generators = _with_signs(generators, random)
        if antipodal:
            generators.append(tuple(-i for i in identity))
        needed = [g for g in dict.fromkeys(generators) if g != identity]
        if group := generated(needed or [identity], most):
            traces = group.traces(n)
            census = traces[:, np.lexsort(traces)].tobytes()
            if census not in seen:
                seen.add(census)
                yield group


def _random_pairs(n: int, random: Random) -> Iterator[tuple[Permutation, ...]]:
    def element() -> Permutation:
        shuffled = tuple(random.sample(range(1, n + 1), n))
        return reduce(compose, [shuffled] * random.choice((1, 1, 2, 3)))

    while True:
        yield element(), element()


def _with_signs(generators: list[Permutation], random: Random) -> list[Permutation]:
    """Free signs mostly bring every change of sign with them, so half the groups get plain ones."""
    if random.random() < 0.5:
        signs = [random.choice((1, -1)) for _ in generators]
        return [tuple(sign * i for i in g) for sign, g in zip(signs, generators, strict=True)]
    if random.random() < 0.3:
        generators = [*generators, tuple(sorted(generators[0]))]
    return [tuple(random.choice((1, -1)) * i for i in g) for g in generators]
