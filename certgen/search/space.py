"""What a search needs to know of a symmetry group: its orbit types and its invariant basis."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import log
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from certgen.core.draft import Draft
from certgen.core.problem import Problem
from certgen.search.chart import NodeChart

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Numbers = NDArray[Any]  # real or complex


class OrbitType(NamedTuple):
    """A type of orbit: its number of nodes, and the subspace in which its representative lies."""

    nodes: int
    # Orthonormal columns, as many as the orbit has unknowns, its weight included. A column that
    # moves square roots has no negative entry and moves nothing else.
    frame: Floats


class Space(Protocol):
    """The rules for one problem that are invariant under one group.

    An orbit's type is given as an index into `types`.
    """

    problem: Problem
    types: Sequence[OrbitType]
    moments: Floats  # of an orthonormal basis of the invariant polynomials
    noise: float  # the error that rounding alone leaves in a rule
    chart: NodeChart
    free_rotations: int  # the dimension of the rotations that keep every equation

    @property
    def starts(self) -> Sequence[TrialRule]:
        """Rules that the space finds by itself, if any; the smallest first."""

    def clashing(self, types: Integers) -> Sequence[int] | None:
        """If two of these orbit types always share a node, return those to try leaving out."""

    def values(self, types: Integers, points: Numbers) -> Numbers:
        """Return a matrix whose entry (i, j) is the mean of polynomial i over the orbit of point j.

        A column may have a positive factor of its own, which `to_draft` takes out of the weight.
        Slopes are taken by a complex step, so complex points must go through the same formulas.
        """

    def sample(self, random: np.random.Generator, count: int) -> tuple[Integers, Floats]:
        """Draw about `count` random orbits, and add every orbit that has no free coordinate."""

    def specialised(self, orbit_type: int, point: Floats) -> Sequence[tuple[int, Floats]]:
        """Return each smaller type that the orbit can shrink to, with its nearest point."""

    def to_draft(self, orbits: TrialRule) -> Draft:
        """Return the rule with its surplus unknowns pinned, ready for `prove`."""


@dataclass(frozen=True)
class TrialRule:
    """An approximate rule in floats, with a row for each orbit."""

    types: Integers
    points: Floats
    roots: Floats  # the square root of each orbit's total weight, so that weights stay positive

    def __len__(self) -> int:
        return len(self.types)

    def __getitem__(self, rows: NDArray[Any] | list[int]) -> TrialRule:
        return TrialRule(self.types[rows], self.points[rows], self.roots[rows])

    def __add__(self, other: TrialRule) -> TrialRule:
        return TrialRule(
            np.concatenate([self.types, other.types]),
            np.vstack([self.points, other.points]),
            np.concatenate([self.roots, other.roots]),
        )

    def without(self, rows: int | Integers) -> TrialRule:
        return self[np.delete(np.arange(len(self)), rows)]


def count_nodes(space: Space, orbits: TrialRule) -> int:
    return sum(space.types[k].nodes for k in orbits.types.tolist())


def relative_sizes(space: Space, types: Integers, widest: float) -> Floats:
    """Return each orbit's size relative to the smallest, compressed by a power to <= `widest`.

    The counts themselves may be past the range of a float.
    """
    logs = np.array([log(space.types[orbit_type].nodes) for orbit_type in types.tolist()])
    logs -= logs.min()
    return np.asarray(np.exp(logs * log(widest) / max(logs.max(), log(widest))))


def freedoms(space: Space, types: Integers) -> Integers:
    """Return the number of unknowns of each orbit, its weight included."""
    return np.array([space.types[k].frame.shape[1] for k in types.tolist()], dtype=np.int64)


def count_unknowns(space: Space, orbits: TrialRule) -> int:
    return int(freedoms(space, orbits.types).sum())


def wavelength(problem: Problem) -> float:
    """Estimate the distance over which a polynomial of the top degree changes by its own size."""
    t = max(problem.t, 1)
    # A large gamma concentrates the measure, and with it the zeros of its polynomials.
    return float((t * (t + float(sum(problem.gammas) + problem.n))) ** -0.5)
