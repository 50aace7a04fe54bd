"""Finite sets of directions that a group of signed permutations keeps, and their projections."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from certgen.combinatorics.permutations import Permutation, antipode, orbit_labels
from certgen.combinatorics.stabilisers import restricted, stabiliser

# Shape (point, plane, coordinate). A second plane, if there is one, is the multiple of a root.
Points = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class DirectionSet:
    points: Points
    group: tuple[Permutation, ...]
    radicand: int = 1

    @staticmethod
    def generated(
        starts: Points, group: Sequence[Permutation], radicand: int = 1
    ) -> "DirectionSet":
        layers, frontier = [], distinct(starts)
        seen = _keys(frontier)
        while len(frontier):
            layers.append(frontier)
            images = distinct(np.concatenate([_moved(frontier, g) for g in group]))
            frontier = images[~np.isin(_keys(images), seen, assume_unique=True, kind="sort")]
            seen = np.concatenate([seen, _keys(frontier)])
        return DirectionSet(np.concatenate(layers), tuple(group), radicand)

    @cached_property
    def orbits(self) -> list[Points]:
        """The group's orbits by increasing size, each with its greatest point first."""
        keys = _keys(self.points)
        order = np.argsort(keys)
        images = [_keys(_moved(self.points, g)) for g in self.group]
        labels = orbit_labels([order[np.searchsorted(keys[order], image)] for image in images])
        orbits = [_greatest_first(self.points[labels == label]) for label in np.unique(labels)]
        return sorted(orbits, key=lambda orbit: (len(orbit), orbit[0].tolist()))

    def projected(
        self, kept: Sequence[int], folded: Sequence[int], apart: Sequence[int]
    ) -> "DirectionSet":
        """Project the points onto the `kept` coordinates (from 0), and return their directions.

        The diagonal of the folded coordinates is one more axis, which brings in a square root.
        The group keeps the dropped coordinates of `apart` among themselves, for finer orbits.
        """
        n, fold = self.points.shape[2], len(folded)
        rank = len(kept) + bool(folded)
        shadows = np.zeros((len(self.points), 1 + bool(folded), rank), dtype=np.int64)
        shadows[:, 0, : len(kept)] = self.points[:, 0, kept] * max(fold, 1)
        if folded:
            shadows[:, 1, -1] = self.points[:, 0, folded].sum(axis=1)
        divisors = np.gcd.reduce(shadows.reshape(len(shadows), -1), axis=1)
        directions = distinct(shadows[divisors > 0] // divisors[divisors > 0, None, None])

        diagonal = tuple(int(i in folded) for i in range(n))
        marks = tuple((i in kept) + 2 * (i in apart) for i in range(n))
        elements = stabiliser(self.group, diagonal, marks, count=5)
        moves = [restricted(g, kept) + (rank,) * bool(folded) for g in elements]
        return DirectionSet(directions, (*moves, antipode(rank)), max(fold, 1))

    def inner_products(self, point: Points, others: Points) -> tuple[Points, Points]:
        """Return a and b such that the inner products with `others` are a + b sqrt(radicand)."""
        plain = others[:, 0] @ point[0]
        if self.radicand == 1:
            return plain, np.zeros_like(plain)
        mixed = others[:, 0] @ point[1] + others[:, 1] @ point[0]
        return plain + self.radicand * (others[:, 1] @ point[1]), mixed


def distinct(points: Points) -> Points:
    return points[np.unique(_keys(points), return_index=True)[1]]


def _keys(points: Points) -> NDArray[np.int64]:
    """Return a 64-bit hash of each point. If two collided, the checker would reject the rule."""
    width = points.shape[1] * points.shape[2]
    multipliers = [pow(0x9E3779B97F4A7C15, k + 1, 2**61 - 1) for k in range(width)]
    return np.asarray(points.reshape(-1, width) @ np.array(multipliers))


def _moved(points: Points, generator: Permutation) -> Points:
    return np.asarray(points[:, :, np.abs(generator) - 1] * np.sign(generator))


def _greatest_first(points: Points) -> Points:
    rows = np.arange(len(points))
    for column in points.reshape(len(points), -1).T:
        rows = rows[column[rows] == column[rows].max()]
    points[[0, rows[0]]] = points[[rows[0], 0]]
    return points
