"""Filling in the nodes that a table leaves to symmetry."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certgen.combinatorics.permutations import orbit
from certgen.tables.table import Floats

Indices = NDArray[np.intp]

DOMAIN_EXPANSIONS = {
    "simplex": ("permutations",),
    "sphere": ("antipodes", "signs", "signed-permutations"),
}
_FILLED_IN = {
    "permutations": "all permutations of its barycentric coordinates",
    "antipodes": "its antipode",
    "signs": "all changes of sign",
    "signed-permutations": "all permutations and changes of sign",
}


@dataclass(frozen=True)
class Images:
    """Node i is row `rows[i]`, in the order `columns[i]` and times `signs[i]`."""

    expansion: str
    rows: Indices
    columns: Indices
    signs: Indices

    @property
    def sizes(self) -> Indices:
        """For each row, its number of nodes."""
        return np.bincount(self.rows)

    @property
    def description(self) -> str:
        counted = f"{len(self.sizes)} {'row gives' if len(self.sizes) == 1 else 'rows give'}"
        return (
            f"each row filled in with {_FILLED_IN[self.expansion]}: {counted} "
            f"{len(self.rows)} nodes"
        )

    def of(self, nodes: NDArray[Any]) -> NDArray[Any]:
        images: NDArray[Any] = nodes[self.rows[:, None], self.columns] * self.signs
        return images


def images(
    nodes: Floats, expansion: str, tolerance: float, lines: Sequence[int] | None, most: int
) -> Images | None:
    """None if two rows lie in one orbit, or there would be more nodes than `most`."""
    permutes, flips = "permutations" in expansion, expansion.startswith("sign")
    labels = _labels(nodes, tolerance, signed=expansion != "permutations")
    owners: dict[tuple[int, ...], int] = {}
    rows, columns, signs = [], [], []
    for row, pattern in enumerate(labels.tolist()):
        sizes = [abs(label) for label in pattern] if flips else pattern
        key = tuple(sorted(sizes) if permutes else sizes)
        if expansion == "antipodes":
            key = max(key, tuple(-label for label in key))
        if key in owners:
            # The rows that one ± made are one orbit already.
            if lines and lines[owners[key]] == lines[row]:
                continue
            return None
        owners[key] = row
        count = 2 ** sum(map(bool, pattern)) if flips else 1
        if permutes:
            count *= math.factorial(len(sizes)) // math.prod(
                map(math.factorial, Counter(sizes).values())
            )
        if len(rows) + count > most:
            return None
        for order in _arrangements(sizes) if permutes else [list(range(len(sizes)))]:
            choices = [(1, -1) if flips and pattern[index] else (1,) for index in order]
            antipodal = [(1,) * len(order), (-1,) * len(order)]
            for choice in antipodal if expansion == "antipodes" else product(*choices):
                rows.append(row)
                columns.append(order)
                signs.append(choice)
    return Images(expansion, np.array(rows), np.array(columns), np.array(signs))


def _labels(nodes: Floats, tolerance: float, *, signed: bool) -> Indices:
    """Integers that agree where the coordinates do. If signed, they have the coordinates' signs."""
    sizes = abs(nodes) if signed else nodes
    ordered = np.unique(np.append(sizes, 0))
    ranks = np.append(0, np.cumsum(np.diff(ordered) > tolerance))
    labels: Indices = ranks[np.searchsorted(ordered, sizes)]
    return np.where(nodes < 0, -labels, labels) if signed else labels


def _arrangements(labels: list[int]) -> Iterator[list[int]]:
    """One order of the indices for each distinct order of their labels, the given one first."""
    n = len(labels)
    yield list(range(n))
    index_of = {label: index for index, label in enumerate(labels)}
    for arranged in orbit(tuple(labels), ((2, 1, *range(3, n + 1)), (*range(2, n + 1), 1))):
        if list(arranged) != labels:
            yield [index_of[label] for label in arranged]
