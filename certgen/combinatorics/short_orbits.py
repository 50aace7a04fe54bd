"""The partitions of the points that have short orbits under a group too large to list.

A partition is refined by one small or special set at a time, and then by the orbits of its
stabiliser. It is written as the number of each point's cell.
"""

import heapq
from collections.abc import Iterator
from itertools import combinations
from math import comb

import numpy as np
from numpy.typing import NDArray

from certgen.combinatorics.permutations import Pattern, Permutation, orbit, orbit_labels
from certgen.combinatorics.stabilisers import AMPLE_GENERATORS, stabiliser
from certgen.combinatorics.transitive_groups import TransitiveGroup

Integers = NDArray[np.int64]

# All sets of a size refine the partitions while there are at most this many.
MAX_SMALL_SETS = 11_000


class ShortOrbits:
    def __init__(self, group: TransitiveGroup, n: int) -> None:
        self.generators, self.n = group.generators, n
        sizes = [size for size in range(1, n // 2 + 1) if comb(n, size) <= MAX_SMALL_SETS]
        small = (c for size in sizes for c in combinations(range(n), size))
        listed = {tuple(int(i in members) for i in range(n)) for members in small}
        # A set and its complement cut alike, so the one without the last point stands for both.
        sets = np.array([*listed, *group.special_sets], dtype=np.int64)
        self._bits = 1 << np.arange(n)
        self._keys = np.unique(self._key(sets))
        self._sets = (self._keys[:, None] >> np.arange(n) & 1).astype(np.float64)
        self._set_orbits = self._orbits_on_sets(self.generators)
        self._hash_tables = np.random.default_rng(0).uniform(1, 2, (2, n + 1, n + 1))

    def partitions(self, most_cells: int, longest: int) -> Iterator[Pattern]:
        """Yield one partition from each short orbit, roughly by increasing length of the orbit."""
        queue, seen, closed = [(1, (0,) * self.n)], set[float](), set[float]()
        while queue:
            length, cells = heapq.heappop(queue)
            fixing = stabiliser(self.generators, (0,) * self.n, cells, AMPLE_GENERATORS)
            finest = orbit_labels([np.array(g) - 1 for g in fixing])
            if finest.max() >= most_cells:
                continue
            mark, finest = self.canonical(finest)
            if mark in closed:
                continue
            closed.add(mark)
            yield tuple(finest.tolist())
            labels = self._orbits_on_sets(fixing)
            _, firsts, sizes = np.unique(labels, return_index=True, return_counts=True)
            for members, size in zip(self._sets[firsts], sizes.tolist(), strict=True):
                refined = np.unique(2 * finest + members, return_inverse=True)[1]
                if length * size <= longest and finest.max() < refined.max() < most_cells:
                    mark, refined = self.canonical(refined)
                    if mark not in seen:
                        seen.add(mark)
                        swaps = self._is_swapped(fixing, members)
                        heapq.heappush(queue, (length * size << swaps, tuple(refined.tolist())))

    def canonical(self, cells: Integers) -> tuple[float, Integers]:
        """Return a hash of the partition's orbit, and a canonical numbering of its cells.

        The hash records how the cells meet the sets. Orbits with one hash are treated as one.
        """
        members = np.eye(cells.max() + 1)[cells]
        sizes = members.sum(axis=0).astype(np.int64)
        meets = (self._sets @ members).astype(np.int64)
        marks = np.zeros(len(sizes))
        for side in (meets, sizes - meets):
            first, second = self._hash_tables[:, sizes, side]
            marks += np.sin(first.sum(axis=1) + self._set_orbits) @ second
        order = np.argsort(np.argsort(marks.round(6), kind="stable"))
        return round(float(marks.sum()), 5), order[cells]

    def _is_swapped(self, generators: list[Permutation], members: NDArray[np.float64]) -> bool:
        """Whether the group takes a set to its complement, which doubles the orbit."""
        if 2 * members.sum() != self.n:
            return False
        start = tuple(members.astype(int).tolist())
        return tuple(1 - inside for inside in start) in orbit(start, tuple(generators))

    def _orbits_on_sets(self, generators: tuple[Permutation, ...] | list[Permutation]) -> Integers:
        moved = (self._key(self._sets[:, np.array(g) - 1]) for g in generators)
        return orbit_labels([np.searchsorted(self._keys, keys) for keys in moved])

    def _key(self, sets: Integers | NDArray[np.float64]) -> Integers:
        keys = (sets @ self._bits).astype(np.int64)
        return np.asarray(np.minimum(keys, self._bits.sum() - keys))
