"""Levenberg and Marquardt's method on the moment equations, for more unknowns than equations.

Each step is the damped one of least norm. benchmarks/solvers.py sets it beside SciPy's solvers.
"""

from math import inf, sqrt

import numpy as np
from scipy.linalg.blas import dsyrk
from scipy.linalg.lapack import dposv

from certgen.search.space import Floats, Space, TrialRule, freedoms, wavelength

MAX_STEPS = 200
# A fit stops when this many steps leave more than this fraction of the error.
STALL_STEPS, STALL_SHARE = 5, 0.87
# The scale of a node's steps relative to a weight's, in wavelengths.
MOBILITY = 1.5
FIRST_DAMPING, DAMPING_DOWN, DAMPING_UP = 0.1, 2, 5
# A point starts this many wavelengths or more from the boundary, which it could not leave again.
MIN_CLEARANCE = 0.15
COMPLEX_STEP = 1e-100
TINY = 1e-100


class Fit:
    """A least-squares fit that moves the orbits until the error is below `goal` or stalls."""

    def __init__(self, space: Space, orbits: TrialRule, goal: float, *, lift: bool = True) -> None:
        self.space, self.orbits = space, orbits
        length = wavelength(space.problem)
        self._reach = MOBILITY * length
        # The unknowns after the weights: coordinate j moves orbit _owner[j] along _axes[j].
        counts = freedoms(space, orbits.types)
        self._owner = np.repeat(np.arange(len(orbits)), counts)
        self._firsts = np.cumsum(counts) - counts
        self._axes = np.hstack([space.types[k].frame for k in orbits.types.tolist()]).T
        self._lows, self._highs = space.chart.limits(self._axes)
        self._is_curved = self._axes[:, : space.chart.curved].any(axis=1)

        coordinates = self.coordinates()
        if lift:
            gap = MIN_CLEARANCE * length * (1 + min([0.0, *map(float, space.problem.gammas)]))
            coordinates = np.clip(coordinates, self._lows + gap, self._highs - gap)
        self.error, self.steps = inf, 0
        self._try(coordinates, orbits.roots)
        if self.error < inf:
            self._descend(goal)

    def coordinates(self) -> Floats:
        """Return the coordinates of every point along the columns of its frame."""
        return np.asarray((self.orbits.points[self._owner] * self._axes).sum(axis=1))

    def least_clearance(self) -> float:
        """Return the least scaled distance of a weight from 0, or of a node from the boundary."""
        return float(self._clearances()[0].min())

    def _clearances(self) -> tuple[Floats, Floats]:
        """Return each unknown's distance to its nearer bound, and the sign that leads away."""
        roots, coordinates = self.orbits.roots, self.coordinates()
        below, above = coordinates - self._lows, self._highs - coordinates
        distances = np.minimum(below, above) * (roots[self._owner] + TINY) / self._reach
        signs = np.where(below <= above, 1.0, -1.0)
        return np.concatenate([roots, distances]), np.concatenate([np.ones(len(roots)), signs])

    def jacobian(self) -> Floats:
        """Return the Jacobian in the square roots of the weights, and then in the coordinates.

        A coordinate is scaled by the root of its weight, so that light orbits take longer steps.
        """
        orbits, owner, along = self.orbits, self._owner, self.coordinates() * self._is_curved
        # A unit vector stays one, so the slope along its largest coordinate follows from the rest.
        largest = np.lexsort((-np.abs(along), owner))[self._firsts]
        others = np.delete(np.arange(len(owner)), largest)
        slopes = np.zeros((len(self.residual), len(owner)))
        if len(others):
            points = orbits.points[owner[others]]
            curved, tangents = self.space.chart.curved, self._axes[others]
            tangents[:, :curved] -= points[:, :curved] * along[others, None]
            stepped = points + 1j * COMPLEX_STEP * tangents
            slopes[:, others] = self.space.values(orbits.types[owner[others]], stepped).imag
        slopes[:, largest] = np.add.reduceat(slopes * along, self._firsts, axis=1) / -along[largest]
        slopes *= orbits.roots[owner] * (self._reach / COMPLEX_STEP)
        return np.hstack([self.values * (2 * orbits.roots), slopes])

    def _try(self, coordinates: Floats, roots: Floats) -> bool:
        """Accept these coordinates and weights if they reduce the error; return whether they do."""
        self.steps += 1
        # A step past a limit gives the same node as its mirror image in that limit.
        coordinates = np.minimum(coordinates, 2 * self._highs - coordinates)
        coordinates = np.maximum(coordinates, 2 * self._lows - coordinates)
        points = np.add.reduceat(
            self._axes * np.minimum(coordinates, self._highs)[:, None], self._firsts
        )
        points = self.space.chart.normalised(points)
        values = self.space.values(self.orbits.types, points)
        residual = values @ (roots * roots) - self.space.moments
        error = sqrt(residual @ residual)
        if not error < self.error:
            return False
        self.orbits = TrialRule(self.orbits.types, points, np.abs(roots))
        self.values, self.residual, self.error = values, residual, error
        return True

    def _curvature(self, gradient: Floats) -> Floats:
        """Return the diagonal term that the change of variables adds to the Hessian.

        It damps only the unknowns that are moving towards a bound.
        """
        distances, signs = self._clearances()
        return np.asarray(np.maximum(gradient * signs, 0) / (distances + TINY))

    def _descend(self, goal: float) -> None:
        count, damping, history = len(self.orbits), FIRST_DAMPING, [self.error]
        while self.error > goal and self.steps < MAX_STEPS:
            if len(history) > STALL_STEPS and self.error > STALL_SHARE * history[-1 - STALL_STEPS]:
                return
            roots, coordinates, jacobian = self.orbits.roots, self.coordinates(), self.jacobian()
            curvature = self._curvature(self.residual @ jacobian)
            # An orbit that weighs less than the error would take huge steps, so it is damped more.
            penalties = self.error * (1 + self.error / (roots + TINY**0.25)) ** 2
            penalties = np.concatenate([penalties, penalties[self._owner]])
            for _ in range(STALL_STEPS):
                step = _least_step(jacobian, self.residual, damping * penalties + curvature)
                turns = step[count:] * self._reach / (roots[self._owner] + TINY)
                if self._try(coordinates - turns, roots - step[:count]):
                    damping /= DAMPING_DOWN
                    break
                damping *= DAMPING_UP
            else:
                return
            history.append(self.error)


def _least_step(jacobian: Floats, residual: Floats, penalties: Floats) -> Floats:
    """Return the s that minimises |J s - r|^2 + sum penalties s^2. The system has the size of r."""
    scales = penalties**-0.5
    scaled = jacobian * scales
    normal = dsyrk(1.0, scaled.T, trans=1, lower=1)
    normal.flat[:: len(normal) + 1] += 1
    _, multipliers, failed = dposv(normal, residual, lower=1, overwrite_a=1)
    return np.asarray(multipliers @ scaled * scales * (not failed))
