"""Backtracking for the signed permutations of columns that keep a set of labelled rows."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from certgen.combinatorics.permutations import Permutation
from certgen.core import progress

Labels = NDArray[np.int64]

# Work is counted in rows hashed, with a flat charge for each step.
MAX_WORK = 1e9
STEP_WORK = 2000
_MULTIPLIER = np.int64(0x5851F42D4C957F2D)


class SubgroupSearch:
    """Builds a stabiliser chain from its smallest group up, so the order is a product of orbits.

    A partial map survives while the rows, cut down to the columns mapped so far, look the same
    as a multiset. Hashes only prune; `accepts` has the last word on each complete map.
    """

    def __init__(
        self,
        labels: Labels,
        weight_labels: Labels,
        signed: bool,
        accepts: Callable[[Permutation], bool],
    ) -> None:
        self._n = labels.shape[1]
        self._columns = dict(enumerate(labels.T.copy(), start=1))
        if signed:
            self._columns |= {-index: -column for index, column in self._columns.items()}
        self._accepts = accepts
        self._work = 0
        self._prefixes = [_mixed(np.ones_like(weight_labels), weight_labels)]
        for index in range(1, self._n + 1):
            self._prefixes.append(_mixed(self._prefixes[-1], self._columns[index]))
        self._sums = [hashes.sum() for hashes in self._prefixes]

    def run(self) -> tuple[list[Permutation], int, bool]:
        """Generators, the order of their group, and whether the search was exhaustive."""
        generators: list[Permutation] = []
        order = 1
        for point in range(self._n, 0, -1):
            progress.report(f"looking for symmetries: {point} coordinates to go")
            fixed = tuple(range(1, point))
            orbit = {point}
            for mapped, hashes in self._extensions(fixed, self._prefixes[point - 1]):
                if mapped[-1] not in orbit and (found := self._completed(mapped, hashes)):
                    generators.append(found)
                    orbit = _orbit(point, generators)
            order *= len(orbit)
        return generators, order, self._work <= MAX_WORK

    def _extensions(
        self, mapped: Permutation, hashes: Labels
    ) -> Iterator[tuple[Permutation, Labels]]:
        used = set(map(abs, mapped))
        for target, column in self._columns.items():
            if abs(target) not in used and self._work <= MAX_WORK:
                self._work += len(column) + STEP_WORK
                extended = _mixed(hashes, column)
                if extended.sum() == self._sums[len(mapped) + 1]:
                    yield (*mapped, target), extended

    def _completed(self, start: Permutation, hashes: Labels) -> Permutation | None:
        # A stack, because a thousand columns would exhaust recursion.
        stack: list[Iterator[tuple[Permutation, Labels]]] = [iter([(start, hashes)])]
        while stack:
            step = next(stack[-1], None)
            if step is None:
                stack.pop()
            elif len(step[0]) < self._n:
                stack.append(self._extensions(*step))
            elif self._accepts(step[0]):
                return step[0]
            else:
                self._work += 100 * (len(hashes) + STEP_WORK)
        return None


def _mixed(hashes: Labels, column: Labels) -> Labels:
    """Each row's hash with one more label; not linear, so that sums tell multisets apart."""
    mixed: Labels = (hashes + column) * _MULTIPLIER
    mixed = (mixed ^ (mixed >> 29)) * _MULTIPLIER
    return mixed ^ (mixed >> 32)


def _orbit(point: int, generators: list[Permutation]) -> set[int]:
    orbit = {point}
    waiting = [point]
    while waiting:
        current = waiting.pop()
        images = {g[current - 1] if current > 0 else -g[-current - 1] for g in generators}
        waiting.extend(images - orbit)
        orbit |= images
    return orbit
