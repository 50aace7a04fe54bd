"""Designs with a prescribed group, by Kramer and Mesner's method.

A union of orbits of blocks is balanced when it covers each orbit of t-sets equally. That is a
small linear system, and any non-negative solution is a weighted design. HiGHS proposes the
orbits; their multiplicities come from exact arithmetic.
"""

from collections.abc import Iterator
from functools import cache, cached_property
from itertools import combinations
from math import comb, gcd

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from certgen.combinatorics.families import BlockDesign
from certgen.combinatorics.permutations import Permutation, orbit_labels

Integers = NDArray[np.int64]

RESTARTS = 6
REWEIGHTINGS = 4
BRANCH_NODES = 300  # a count and not a time, so that a run can be repeated


class SubsetOrbits:
    """The orbits of a group on the subsets of one size. A subset is a bit mask."""

    def __init__(self, points: int, size: int, generators: tuple[Permutation, ...]) -> None:
        self._masks = masks = _masks(points, size)
        images = [
            sum(((masks >> (source - 1)) & 1) << place for place, source in enumerate(generator))
            for generator in generators
        ]
        self._labels = orbit_labels([np.searchsorted(masks, image) for image in images])
        _, firsts, self.sizes = np.unique(self._labels, return_index=True, return_counts=True)
        self.members = (masks[firsts, None] >> np.arange(points) & 1).nonzero()[1].reshape(-1, size)

    def labels(self, masks: Integers) -> Integers:
        return self._labels[np.searchsorted(self._masks, masks)]


class KramerMesner:
    def __init__(
        self, points: int, size: int, strength: int, generators: tuple[Permutation, ...]
    ) -> None:
        self.points, self.size, self.strength = points, size, strength
        self.generators = generators
        self.subsets = SubsetOrbits(points, strength, generators)
        self.blocks = SubsetOrbits(points, size, generators)

    @cached_property
    def matrix(self) -> Integers:
        """The matrix of how many blocks of orbit j contain a given t-set of orbit i."""
        bits = 1 << self.blocks.members
        inside = np.zeros((len(self.subsets.sizes), len(bits)), dtype=np.int64)
        for places in combinations(range(self.size), self.strength):
            inside[self.subsets.labels(bits[:, places].sum(axis=1)), np.arange(len(bits))] += 1
        return inside * self.blocks.sizes // self.subsets.sizes[:, None]

    def designs(self, most_blocks: int) -> Iterator[BlockDesign]:
        """Yield ever smaller designs, each with at most `most_blocks` distinct blocks."""
        usable = np.flatnonzero(self.blocks.sizes <= most_blocks)
        if not len(usable):
            return
        for weights in self._solutions(usable, most_blocks):
            chosen = usable[weights > 1e-9]
            count = int(self.blocks.sizes[chosen].sum())
            if count <= most_blocks and (design := self._exact_design(chosen)):
                most_blocks = count - 1
                yield design

    def _solutions(self, usable: Integers, most_blocks: int) -> Iterator[NDArray[np.float64]]:
        matrix, sizes = self.matrix[:, usable], self.blocks.sizes[usable]
        random = np.random.default_rng(0)
        for _ in range(RESTARTS):
            costs = sizes * random.uniform(1, 2, len(sizes))
            for _ in range(REWEIGHTINGS):
                result = linprog(costs, A_eq=matrix, b_eq=np.ones(len(matrix)))
                if result.x is None:
                    return
                yield result.x
                # Light orbits become dear, which drives their weights to zero.
                costs = sizes / (result.x + 0.1 * result.x.max())
        # An ordinary design covers each t-set a whole number of times: its index.
        for index in self._indices(2 * most_blocks):  # blocks may repeat
            solution = milp(
                np.zeros(len(sizes)),
                constraints=LinearConstraint(matrix, index, index),
                integrality=np.ones(len(sizes), dtype=np.int64),
                bounds=Bounds(0, index // matrix.max(axis=0)),
                options={"node_limit": BRANCH_NODES},
            )
            if solution.x is not None:
                yield solution.x.round()
                return

    def _indices(self, most_blocks: int) -> list[int]:
        """Return the two least indices (lambda) that satisfy the divisibility conditions."""
        v, k, t = self.points, self.size, self.strength
        return [
            index
            for index in range(1, most_blocks * comb(k, t) // comb(v, t) + 1)
            if all(index * comb(v - s, t - s) % comb(k - s, t - s) == 0 for s in range(t))
        ][:2]

    def _exact_design(self, chosen: Integers) -> BlockDesign | None:
        """Return the design on these orbits, if they determine positive multiplicities."""
        rows = [[*row, -1] for row in self.matrix[:, chosen].tolist()]
        kernel, dimension = fmpz_mat(rows).nullspace()
        if dimension != 1:
            return None
        *weights, cover = (int(kernel[i, 0]) for i in range(len(chosen) + 1))
        if any(weight * cover <= 0 for weight in weights):
            return None
        blocks = map(tuple, (self.blocks.members[chosen] + 1).tolist())
        multiplicities = [abs(weight) // gcd(*weights) for weight in weights]
        base = tuple(zip(blocks, multiplicities, strict=True))
        return BlockDesign(self.points, self.generators, base)


@cache
def _masks(points: int, size: int) -> Integers:
    bits = [1 << point for point in range(points)]
    return np.sort(np.fromiter(map(sum, combinations(bits, size)), dtype=np.int64))
