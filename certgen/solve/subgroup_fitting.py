"""Levenberg and Marquardt's method on the orbits of a group, in floats.

Weights, and coordinates on the simplex, are squares of the unknowns, so none turns negative.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import inf, sqrt

import numpy as np
from scipy.linalg.lapack import dposv

from certgen.combinatorics.subgroups import Integers
from certgen.solve.linear import Floats
from certgen.solve.subgroup_basis import InvariantBasis

MOST_STEPS = 150
# A fit ends when this many steps leave more than this share of the error.
STALL_STEPS, STALL_SHARE = 5, 0.87
# How much more readily a node moves than a weight changes.
MOBILITY = 2.0
FIRST_DAMPING = 0.1
# The root of a coordinate starts at least this large, or it could not grow again.
SMALL_ROOT = 0.02


@dataclass(frozen=True)
class Orbits:
    """A row for each orbit."""

    patterns: Integers  # as `Subgroup.fixed_pattern` gives them
    sizes: Integers
    points: Floats  # unit vectors
    roots: Floats  # of each orbit's share of the weight

    @property
    def nodes(self) -> int:
        return int(self.sizes.sum())

    @property
    def free(self) -> Integers:
        """1 at the first coordinate of each size, else 0."""
        return np.asarray(self.patterns == np.arange(1, self.patterns.shape[1] + 1), dtype=np.int64)

    @property
    def unknowns(self) -> int:
        """The weight of an orbit makes up for the norm of its point."""
        return int(self.free.sum())

    def __len__(self) -> int:
        return len(self.sizes)

    def __getitem__(self, rows: Integers | list[int]) -> Orbits:
        return Orbits(self.patterns[rows], self.sizes[rows], self.points[rows], self.roots[rows])

    def without(self, row: int) -> Orbits:
        return self[np.flatnonzero(np.arange(len(self)) != row)]

    def __add__(self, other: Orbits) -> Orbits:
        return Orbits(
            np.vstack([self.patterns, other.patterns]),
            np.concatenate([self.sizes, other.sizes]),
            np.vstack([self.points, other.points]),
            np.concatenate([self.roots, other.roots]),
        )


def unit(points: Floats) -> Floats:
    return np.asarray(points / np.sqrt((points * points).sum(axis=-1, keepdims=True)))


class Fit:
    """The orbits, moved until the error is below `goal` or falls no further."""

    def __init__(self, basis: InvariantBasis, orbits: Orbits, goal: float) -> None:
        self.basis, problem = basis, basis.problem
        # The distance over which the polynomials change about as much as their values.
        self._reach = MOBILITY / (problem.t * basis.monomials.stretch)
        self._node, self._axis = np.nonzero(orbits.free)
        self._firsts = np.flatnonzero(np.diff(self._node, prepend=-1))
        members = np.abs(orbits.patterns[self._node]) == self._axis[:, None] + 1
        self._spans = np.sqrt(members.sum(axis=1))
        column = (np.cumsum(orbits.free) - 1).reshape(orbits.patterns.shape)
        self._column = np.take_along_axis(column, np.abs(orbits.patterns) - 1, axis=1)
        self._signs = np.sign(orbits.patterns) / self._spans[self._column]

        points = orbits.points
        if not problem.on_sphere:
            points = unit(np.maximum(points, SMALL_ROOT * min(1, float(problem.gamma + 1))))
        self.error, self.steps = inf, 0
        self._try(points, orbits.roots)
        self._descend(goal)
        self.orbits = replace(orbits, points=self._points, roots=self._roots)

    def _try(self, points: Floats, roots: Floats) -> bool:
        """Move there if the error is smaller."""
        self.steps += 1
        table = self.basis.monomials.values(points)
        values = self.basis.values(table)
        residual = values @ (roots * roots) - self.basis.moments
        error = sqrt(residual @ residual)
        if not error < self.error:
            return False
        self._points, self._roots = points, roots
        self._table, self.values = table, values
        self.residual, self.error = residual, error
        return True

    def jacobian(self) -> Floats:
        """By each root, then by each free coordinate, in units in which light nodes move freely."""
        node, roots = self._node, self._roots
        slopes = self.basis.slopes(self._table, self._points, node, self._axis) * self._spans
        along = self._points[node, self._axis] * self._spans
        slopes -= np.add.reduceat(slopes * along, self._firsts, axis=1)[:, node] * along
        return np.concatenate([self.values * (2 * roots), slopes * (self._reach * roots[node])], 1)

    def _curvature(self, gradient: Floats) -> Floats:
        """What squaring adds to the Hessian. It brakes only the unknowns that head for 0."""
        sizes = np.full(len(gradient), inf)
        count, node = len(self._roots), self._node
        sizes[:count] = self._roots
        if not self.basis.problem.on_sphere:
            along = self._points[node, self._axis] * self._spans
            sizes[count:] = along * self._roots[node] / self._reach
        return np.asarray(np.maximum(gradient, 0) / (sizes + 1e-100))

    def _descend(self, goal: float) -> None:
        count, damping, history = len(self._roots), FIRST_DAMPING, [self.error]
        while self.error > goal and self.steps < MOST_STEPS:
            if len(history) > STALL_STEPS and self.error > STALL_SHARE * history[-1 - STALL_STEPS]:
                return
            jacobian = self.jacobian()
            curvature = self._curvature(self.residual @ jacobian)
            # An orbit that weighs less than the error would leap about, so it is damped more.
            caution = self.error * (1 + self.error / (self._roots + 1e-30)) ** 2
            caution = np.concatenate([caution, caution[self._node]])
            for _ in range(STALL_STEPS):
                scales = (damping * caution + curvature) ** -0.5
                scaled = jacobian * scales
                normal = scaled @ scaled.T
                normal.flat[:: len(normal) + 1] += 1
                _, multipliers, failed = dposv(normal.T, self.residual, lower=1, overwrite_a=1)
                step = multipliers @ scaled * scales
                turns = step[count:] * self._reach / (self._roots[self._node] + 1e-100)
                points = unit(self._points - turns[self._column] * self._signs)
                if not self.basis.problem.on_sphere:
                    points = np.abs(points)
                if not failed and self._try(points, np.abs(self._roots - step[:count])):
                    damping /= 2
                    break
                damping *= 5
            else:
                return
            history.append(self.error)
