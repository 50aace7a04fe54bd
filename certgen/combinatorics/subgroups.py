"""Small groups of signed permutations with every element listed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import cycle
from random import Random

import numpy as np
from numpy.typing import NDArray

from certgen.combinatorics.permutations import Permutation, action, antipode, compose
from certgen.combinatorics.small_groups import random_groups

Integers = NDArray[np.int64]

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

    def traces(self, most: int) -> Integers:
        """Return a matrix whose row k has the trace of the (k + 1)-th power of each element."""
        places, signs = np.abs(self.elements) - 1, np.sign(self.elements)
        identity, power, rows = self.elements[0], self.elements, []
        for _ in range(most):
            rows.append((power == identity).sum(axis=1) - (power == -identity).sum(axis=1))
            power = np.take_along_axis(power, places, axis=1) * signs
        return np.array(rows)


def generated(generators: Sequence[Permutation], most: int) -> Subgroup | None:
    """List the group that these permutations generate; None if its order exceeds `most`."""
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
    """Yield random groups of order at most `most`, no two with the same cycle types."""
    random = Random(0)
    identity = tuple(range(1, n + 1))
    sources = [random_groups(n, 0)] * (n > 4) + [_random_pairs(n, random)] * (n <= FEW_POINTS)
    seen: set[bytes] = set()
    for _, source in zip(range(draws), cycle(sources)):
        generators = list(next(source))[: random.choice((1, 2, 2, 3, 3))]
        if signed:
            generators = _with_signs(generators, random)
        if antipodal:
            generators.append(antipode(n))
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
    """Give the generators random signs.

    Independent signs usually generate every sign change, which makes the group too large. So half
    the time each generator gets one sign for all its coordinates.
    """
    if random.random() < 0.5:
        signs = [random.choice((1, -1)) for _ in generators]
        return [tuple(sign * i for i in g) for sign, g in zip(signs, generators, strict=True)]
    if random.random() < 0.3:
        generators = [*generators, tuple(sorted(generators[0]))]
    return [tuple(random.choice((1, -1)) * i for i in g) for g in generators]
