"""Chunks of a rule's nodes and weights: combined, normalised, mapped and rounded."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import product

import numpy as np
from flint import arb, ctx

from certgen.core.columns import Entries, ExactColumn, Rounding, column_product, column_sum
from certgen.core.domains.elements import Element
from certgen.core.numbers import to_fmpq
from certgen.core.problem import Problem
from certgen.core.rounding import Real, real_sum
from certgen.core.wide import Array, Indices, Wide

MAX_ROWS_IN_A_CHUNK = 1 << 13
MAX_NUMBERS_IN_A_CHUNK = 1 << 20


@dataclass(frozen=True)
class Chunk:
    """Some nodes of a rule, with a column for each coordinate, and their weights."""

    coordinates: Sequence[ExactColumn]
    weights: ExactColumn

    def __len__(self) -> int:
        return len(self.weights)

    def __getitem__(self, rows: Indices) -> Chunk:
        return Chunk([column[rows] for column in self.coordinates], self.weights[rows])

    def on(self, element: Element, *, inside: bool = False) -> Chunk:
        """Map the nodes to an element's coordinates. `inside` says that no node is outside."""
        positive = inside and element.region.is_simplex
        columns = [
            column_sum(
                [(c, self.coordinates[i]) for i, c in form.items()], constant, positive=positive
            )
            for constant, form in element.forms
        ]
        return Chunk(columns, self.weights)

    def rounded_nodes(self, rounding: Rounding) -> Entries:
        """Return the rounded coordinates, with a row for each node."""
        return np.column_stack([column.rounded(rounding) for column in self.coordinates])


def chunk_length(problem: Problem) -> int:
    """Return the most nodes that one chunk of a rule should have."""
    return min(MAX_ROWS_IN_A_CHUNK, MAX_NUMBERS_IN_A_CHUNK // problem.n + 1)


def row_ranges(count: int, problem: Problem) -> Iterator[Indices]:
    """Yield the numbers from 0 to count - 1, in arrays of the length of a chunk."""
    step = chunk_length(problem)
    return (np.arange(start, min(start + step, count)) for start in range(0, count, step))


def combinations_of(factors: Iterable[Iterable[Chunk]], problem: Problem) -> Iterator[list[Chunk]]:
    """Yield the Cartesian product of the factors' nodes, as lists of one chunk for each factor."""
    for chunks in product(*factors):
        for rows in row_ranges(math.prod(map(len, chunks)), problem):
            picked, rest = [], rows
            for chunk in reversed(chunks):
                rest, own = np.divmod(rest, len(chunk))
                picked.append(chunk[own])
            yield picked[::-1]


def normalised(vectors: Chunk, problem: Problem) -> Iterator[Chunk]:
    """Yield each vector v as the node v / |v|, with its weight times |v|^t. Zeros are left out.

    The norm is the sum of the coordinates, which must be >= 0; on the sphere, of their squares.
    There is no chunk if all vectors are zero.
    """
    is_zero = np.logical_and.reduce([x.wide.is_zero for x in vectors.coordinates])
    if is_zero.all():
        return
    if is_zero.any():
        vectors = vectors[np.flatnonzero(~is_zero)]
    terms = [(1, x * x if problem.on_sphere else x) for x in vectors.coordinates]
    norm = column_sum(terms, positive=True)
    scale = (norm.sqrt() if problem.on_sphere else norm).reciprocal()
    weights = column_product([vectors.weights, *[norm] * problem.t])
    yield Chunk([x * scale for x in vectors.coordinates], weights)


def node_on(element: Element, node: Sequence[Real], *, inside: bool = False) -> list[Real]:
    """Map a single node to an element's coordinates, as `Chunk.on` does."""
    positive = inside and element.region.is_simplex
    return [
        real_sum(((c, node[i]) for i, c in form.items()), constant, positive=positive)
        for constant, form in element.forms
    ]


def nearest_doubles(chunks: Iterable[Chunk], count: int, width: int) -> tuple[Array, Array]:
    """Round `count` nodes and weights to doubles. A number that underflows becomes NaN."""
    rounding = Rounding(_double_or_nan, Wide.doubles, float)
    nodes, weights, start = np.empty((count, width)), np.empty(count), 0
    for chunk in chunks:
        rows = slice(start, start := start + len(chunk))
        nodes[rows], weights[rows] = chunk.rounded_nodes(rounding), chunk.weights.rounded(rounding)
    return nodes, weights


def volume(problem: Problem) -> Real:
    """Return the integral of the weight function over the unit element, or over the unit sphere."""
    if problem.gamma is None or (problem.gamma == 0 and not problem.on_sphere):
        return Real.of(Fraction(problem.region.unit_volume))
    shapes = Counter(to_fmpq(gamma + 1) for gamma in problem.gammas)

    @cache  # Every weight asks for it, and the gamma function is slow.
    def ball(bits: int) -> arb:
        mass = math.prod((arb(shape).gamma() ** k for shape, k in shapes.items()), start=arb(1))
        mass /= arb(sum(k * shape for shape, k in shapes.items())).gamma()
        return 2 * mass if problem.on_sphere else mass

    return Real(lambda: ball(ctx.prec), lambda: None, opaque=True, nonzero=True)


def _double_or_nan(value: Real) -> float:
    return value.double() or (math.nan if value.underflows() else 0.0)
