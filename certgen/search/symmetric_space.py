"""The space of full orbits and balanced families, with sign codes on the sphere."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import combinations

import numpy as np

from certgen.core.draft import Draft
from certgen.core.invariants import invariants
from certgen.core.problem import Problem
from certgen.numerics.shapes import Shape, useful_shapes
from certgen.search.space import Floats, Integers, Numbers
from certgen.search.value_space import ValueSpace

# The basis is orthonormal on this many points of the measure, and as many of a wider one.
WHITENING_SAMPLES, WIDER_SHAPE = 750, 0.5
# A shape, and where each cell of a larger one goes in it; None for a cell that becomes 0.
Shrinking = tuple[Shape, list[int | None]]


class SymmetricSpace(ValueSpace):
    """The rules of full orbits and balanced families.

    The invariants are products of power sums of the centred coordinates.
    """

    def __init__(self, problem: Problem, *, fully_symmetric: bool = False) -> None:
        self.shapes = useful_shapes(problem, fully_symmetric=fully_symmetric)
        self._type_of = {_key(shape): orbit_type for orbit_type, shape in enumerate(self.shapes)}
        for shape in self.shapes:
            for smaller, _ in _shrunk(shape, zeros=False):
                if self._type_of.setdefault(_key(smaller), len(self.shapes)) == len(self.shapes):
                    self.shapes.append(smaller)
        counts = [[c * (i != s.zero) for i, c in enumerate(s.counts)] for s in self.shapes]
        super().__init__(problem, [shape.size for shape in self.shapes], counts)
        self._shrinkings, self._share_a_node = cache(self._smaller), cache(self._overlap)

        # A family has the moments of a few full orbits, which are its rows.
        rows = [shape.rows for shape in self.shapes]
        self._row_counts = np.array([len(shares) for shares, _ in rows])
        self._first_rows = np.cumsum(self._row_counts) - self._row_counts
        self._row_shares = np.concatenate([shares for shares, _ in rows])
        width = self.counts.shape[1]
        cells = [np.pad(sizes, ((0, 0), (0, width - sizes.shape[1]))) for _, sizes in rows]
        self._row_cells = np.concatenate(cells) / problem.n

        basis = invariants(problem.n, problem.t, problem.common_gamma)
        self._orders = range(2, min(problem.n, problem.t) + 1)
        # Factor 0 is 1, factor 1 the mean, and factor k the k-th central moment.
        lists = [(*p, *[1] * (problem.t - sum(p))) for p in basis.products]
        self._factors = np.array([[*row, *[0] * (problem.t - len(row))] for row in lists]).T
        pairs = zip(basis.moments, basis.products, strict=True)
        moments = np.array([float(moment / problem.n ** len(p)) for moment, p in pairs])

        shape_of_measure = float(problem.common_gamma + 1)
        tilts = np.repeat([shape_of_measure, max(shape_of_measure, WIDER_SHAPE)], WHITENING_SAMPLES)
        samples = np.random.default_rng(0).gamma(tilts[:, None], size=(len(tilts), problem.n))
        samples += np.finfo(float).tiny
        samples /= samples.mean(axis=1, keepdims=True)
        self.whiten(self._products(samples, np.full_like(samples, 1 / problem.n)), moments)

    def means(self, types: Integers, values: Numbers) -> Numbers:
        lengths, firsts = self._row_counts[types], self._first_rows[types]
        starts = np.cumsum(lengths) - lengths
        owners = np.repeat(np.arange(len(types)), lengths)
        rows = np.arange(len(owners)) + (firsts - starts)[owners]
        products = self._products(values[owners], self._row_cells[rows])
        return np.add.reduceat(products * self._row_shares[rows, None], starts)

    def shrinkings(self, orbit_type: int) -> Sequence[tuple[int, Floats]]:
        return self._shrinkings(orbit_type)

    def clashing(self, types: Integers) -> Sequence[int] | None:
        """Return the orbit types to try leaving out if two of these share a node, else None.

        A full orbit is left out rather than a family, since a nearby one can replace it.
        """
        rigid = sorted(k for k in set(types.tolist()) if self.shapes[k].freedom == 1)
        for pair in combinations(rigid, 2):
            if self._share_a_node(*pair):
                return [k for k in pair if self.shapes[k].design is None] or pair
        return None

    def draft(self, orbits: Sequence[tuple[int, Fraction, list[Fraction]]]) -> Draft:
        shaped = [(self.shapes[k], weight, values) for k, weight, values in orbits]
        return Draft(self.problem, tuple(s.orbit(w, v[: len(s.counts)]) for s, w, v in shaped))

    def _products(self, values: Numbers, shares: Floats) -> Numbers:
        factors = np.ones((self._orders.stop, len(values)), dtype=values.dtype)
        factors[1] = (shares * values).sum(axis=1)
        centred = values - factors[1, :, None]
        terms = shares * centred
        for order in self._orders:
            terms *= centred
            factors[order] = terms.sum(axis=1)
        products: Numbers = factors[self._factors[0]]
        for row in self._factors[1:]:
            products *= factors[row]
        return products.T

    def _smaller(self, orbit_type: int) -> list[tuple[int, Floats]]:
        found, width = [], self.counts.shape[1]
        for shape, places in _shrunk(self.shapes[orbit_type], zeros=self.problem.on_sphere):
            if _key(shape) in self._type_of and shape.size < self.types[orbit_type].nodes:
                matrix = np.zeros((width, width))
                for cell, place in enumerate(places):
                    matrix[place or 0, cell] = place is not None
                found.append((self._type_of[_key(shape)], matrix))
        return found

    def _overlap(self, *types: int) -> bool:
        """Return whether two orbit types, each with one non-zero value, share a support."""
        first, second = (self.shapes[orbit_type] for orbit_type in types)
        if first.design is None or second.design is None:
            return bool(first.supports & second.supports)
        if (first.zero, second.zero) in ((0, 0), (1, 1)):
            return not first.design.blocks.keys().isdisjoint(second.design.blocks)
        flip = bytes([1, 0]).ljust(256)
        opposites = (block.translate(flip) for block in first.design.blocks)
        return not second.design.blocks.keys().isdisjoint(opposites)


def _key(shape: Shape) -> tuple[tuple[int, ...], int | None, int]:
    return shape.counts, shape.zero, id(shape.design)


def _shrunk(shape: Shape, *, zeros: bool) -> Iterator[Shrinking]:
    """Yield the shapes that result from merging two cells, or from setting one cell to 0."""
    cells = range(len(shape.counts))
    if shape.design is not None:
        if shape.zero is None:
            yield replace(shape, counts=(shape.problem.n,), design=None), [0, 0]
            for zero in cells if zeros else ():
                yield replace(shape, zero=zero), [None if i == zero else i for i in cells]
        return
    for kept, joined in combinations(cells, 2):
        parts = [[i, joined] if i == kept else [i] for i in cells if i != joined]
        if len(parts) > 1 or shape.zero is None:
            yield _of_parts(shape, parts, shape.zero)
    for zero in cells if zeros and shape.zero is None and len(cells) > 1 else ():
        yield _of_parts(shape, [[i] for i in cells], zero)


def _of_parts(shape: Shape, parts: list[list[int]], zero: int | None) -> Shrinking:
    """Merge the cells in each of `parts`; return the new shape and the new place of each cell.

    Cells are sorted by decreasing size, with the cell of zeros last among equals.
    """
    parts = sorted(parts, key=lambda part: (-sum(shape.counts[i] for i in part), zero in part))
    place = {cell: k for k, part in enumerate(parts) for cell in part}
    counts = tuple(sum(shape.counts[i] for i in part) for part in parts)
    new_zero = None if zero is None else place[zero]
    places = [None if place[i] == new_zero else place[i] for i in range(len(shape.counts))]
    return replace(shape, counts=counts, zero=new_zero), places
