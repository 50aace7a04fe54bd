"""Expanding each row of a table into its orbit under a symmetry group."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certgen.combinatorics.permutations import orbit
from certgen.core.shells import multinomial
from certgen.tables.measure.symmetry import rank_labels
from certgen.tables.table import Floats, Indices

DOMAIN_EXPANSIONS = {
    "simplex": ("permutations", "cycles"),
    "sphere": ("antipodes", "signs", "signed-permutations", "signed-cycles"),
}
# Each with the degree that it gives to any rows.
CYCLIC_EXPANSIONS = {"cycles": 1, "signed-cycles": 3}
_FILLED_IN = {
    "permutations": "all permutations of its barycentric coordinates",
    "antipodes": "its antipode",
    "signs": "all changes of sign",
    "signed-permutations": "all permutations and changes of sign",
    "cycles": "the cyclic permutations of its barycentric coordinates",
    "signed-cycles": "its cyclic permutations and all changes of sign",
}


@dataclass(frozen=True)
class Images:
    """Node i is row `rows[i]`, in the order `columns[i]` and times `signs[i]`."""

    expansion: str
    row_count: int
    rows: Indices
    columns: Indices
    signs: Indices

    @property
    def sizes(self) -> Indices:
        """For each row, its number of nodes."""
        return np.bincount(self.rows, minlength=self.row_count)

    @property
    def description(self) -> str:
        counted = f"{len(self.sizes)} {'row gives' if len(self.sizes) == 1 else 'rows give'}"
        return (
            f"each row filled in with {_FILLED_IN[self.expansion]}: {counted} "
            f"{len(self.rows)} nodes"
        )

    def of(self, nodes: NDArray[Any]) -> NDArray[Any]:
        """The nodes of the orbits, from the node of each row."""
        images: NDArray[Any] = nodes[self.rows[:, None], self.columns] * self.signs
        return images


class Orbits:
    """The orbits of a table's rows. Their sizes are computed without listing their nodes."""

    def __init__(
        self, nodes: Floats, expansion: str, tolerance: float, lines: Sequence[int] | None
    ) -> None:
        self.expansion = expansion
        self._permutes, self._flips = "permutations" in expansion, expansion.startswith("sign")
        self._cycles = "cycles" in expansion
        on_sphere = expansion in DOMAIN_EXPANSIONS["sphere"]
        self._patterns = rank_labels(nodes, tolerance, signed=on_sphere).tolist()
        self.sizes: list[int] = []
        self.are_distinct = True
        owners: dict[tuple[int, ...], int] = {}
        for row, pattern in enumerate(self._patterns):
            owner = owners.setdefault(self._key(pattern), row)
            # The rows that one ± made are one orbit already.
            if owner != row and not (lines and lines[owner] == lines[row]):
                self.are_distinct = False
                break
            self.sizes.append(self._size(pattern) if owner == row else 0)

    def _unsigned(self, pattern: list[int]) -> list[int]:
        return [abs(label) for label in pattern] if self._flips else pattern

    def _key(self, pattern: list[int]) -> tuple[int, ...]:
        if self.expansion == "antipodes":
            return max(tuple(pattern), tuple(-label for label in pattern))
        labels = self._unsigned(pattern)
        if self._cycles:
            return min(tuple(labels[index] for index in order) for order in _shifts(labels))
        return tuple(sorted(labels) if self._permutes else labels)

    def _size(self, pattern: list[int]) -> int:
        if self.expansion == "antipodes":
            return 2
        size: int = 2 ** sum(map(bool, pattern)) if self._flips else 1
        if self._permutes:
            size *= multinomial(list(Counter(self._unsigned(pattern)).values()))
        return size * len(_shifts(self._unsigned(pattern))) if self._cycles else size

    def _orders(self, pattern: list[int]) -> Iterable[list[int]]:
        if self._cycles:
            return _shifts(self._unsigned(pattern))
        return (
            _arrangements(self._unsigned(pattern))
            if self._permutes
            else [list(range(len(pattern)))]
        )

    def images(self) -> Images:
        """All the nodes of all the orbits."""
        rows, columns, signs = [], [], []
        for row, pattern in enumerate(self._patterns):
            if not self.sizes[row]:
                continue
            n = len(pattern)
            for order in self._orders(pattern):
                choices = [(1, -1) if self._flips and pattern[index] else (1,) for index in order]
                for choice in (
                    [(1,) * n, (-1,) * n] if self.expansion == "antipodes" else product(*choices)
                ):
                    rows.append(row)
                    columns.append(order)
                    signs.append(choice)
        return Images(
            self.expansion, len(self.sizes), np.array(rows), np.array(columns), np.array(signs)
        )


def _shifts(labels: list[int]) -> list[list[int]]:
    """One order of the indices for each distinct cyclic shift of their labels."""
    n = len(labels)
    period = next(k for k in range(1, n + 1) if labels[k:] + labels[:k] == labels)
    return [[(index + k) % n for index in range(n)] for k in range(period)]


def _arrangements(labels: list[int]) -> Iterator[list[int]]:
    """One order of the indices for each distinct order of their labels, the given one first."""
    n = len(labels)
    yield list(range(n))
    index_of = {label: index for index, label in enumerate(labels)}
    for arranged in orbit(tuple(labels), ((2, 1, *range(3, n + 1)), (*range(2, n + 1), 1))):
        if list(arranged) != labels:
            yield [index_of[label] for label in arranged]
