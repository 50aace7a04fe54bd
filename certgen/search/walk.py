"""Randomised node elimination under one symmetry group.

As in Xiao and Gimbutas's method, the least significant orbit is removed and the rule is fitted
again. If that fails, other orbits are added, with at least one node fewer in all.
"""

from collections.abc import Sequence
from functools import cached_property
from math import inf

import numpy as np

from certgen.search.candidates import Candidates, has_duplicate_orbits
from certgen.search.fitting import Fit
from certgen.search.space import (
    Floats,
    Space,
    TrialRule,
    count_nodes,
    count_unknowns,
    relative_sizes,
    wavelength,
)

# After this many failures in a row the walk starts again, from nothing or from part of its best.
MAX_FAILURES = 30
REUSE_CHANCE, REUSE_SHARE = 0.6, 0.7
# A start has this many unknowns for each equation, and gets more in each round that fails.
START_SURPLUS, GROWTH, GROWTH_ROUNDS = 1.25, 0.15, 8
# Removing a large orbit leaves room for many small ones. Add at most this many unknowns for each
# equation.
MAX_SURPLUS = 1.6
# After a success, one step removes this fraction of the surplus unknowns.
STRIDE = 0.3
# The probabilities of continuing from the failed fit with the least error (the near miss), and of
# moving an orbit onto a mirror or an axis instead of removing it.
NEAR_MISS_CHANCE, SHRINK_CHANCE = 0.6, 0.4
# A failed fit becomes the near miss if its error is higher by at most a random factor up to this.
NEAR_MISS_SLACK = 1.3
# How much each failure in a row widens the random factor on an orbit's significance.
NOISE_PER_FAILURE = 0.2
SHRINK_CHOICES = 40
# Ratios of orbit sizes are capped at this, or only the largest orbit would ever be removed.
MAX_SIZE_RATIO = 1e4
GOAL, NOISE_MARGIN = 1e-8, 100
NEGLIGIBLE_WEIGHT = 1e-14
# In wavelengths. A point this near to a smaller orbit counts as lying on it.
SAME_NODE = 1e-5


class Walk:
    """A run of node elimination. Each call of `advance` tries once to find a smaller rule."""

    def __init__(self, space: Space, seed: int | Sequence[int]) -> None:
        self.space, self.random = space, np.random.default_rng(seed)
        self.best: TrialRule | None = None  # the smallest rule that a box may prove
        self.nodes: float = inf  # of the best
        self.failures = 0
        self.steps = 0  # of all fits: a measure of work that needs no clock
        self._goal = max(GOAL, NOISE_MARGIN * space.noise)
        self._needed = len(space.moments) + space.free_rotations
        self._solved: Fit | None = None
        self._near_miss: Fit | None = None  # the best failed fit with fewer nodes than `_solved`

    @property
    def current(self) -> TrialRule | None:
        """The rule that the walk is shrinking."""
        return None if self._solved is None else self._solved.orbits

    def advance(self) -> None:
        self.failures += 1
        if self._solved is not None and self.failures <= MAX_FAILURES:
            self._eliminate(self._solved)
            return
        if self.failures <= len(self.space.starts) and not self.best:
            self.start_from(self.space.starts[self.failures - 1])
            return
        orbits = self._candidates.orbits[np.arange(0)]
        if self.best and self.random.random() < REUSE_CHANCE:
            orbits = self.best[self.random.random(len(self.best)) < REUSE_SHARE]
        if self._solved is not None:
            del self._candidates
        self._grow(orbits, START_SURPLUS * self._needed)

    def start_from(self, orbits: TrialRule) -> None:
        """Continue from a rule for this problem or a similar one."""
        self._grow(orbits, self._needed)

    @cached_property
    def _candidates(self) -> Candidates:
        self.steps += 5
        return Candidates(self.space, self.random)

    def _grow(self, orbits: TrialRule, unknowns: float) -> None:
        """Add orbits where they help most, until the equations hold."""
        self._solved = None
        residual = self._residual(orbits)
        for _ in range(GROWTH_ROUNDS):
            if self._unknowns(orbits) < unknowns and np.linalg.norm(residual) > self._goal:
                orbits = self._candidates.filled(orbits, residual, inf, unknowns)
            fit = self._fit(orbits)
            if fit.error == inf or self._accepts(fit):
                return
            orbits, residual = _without_negligible(fit.orbits), fit.residual
            unknowns = max(unknowns, self._unknowns(orbits)) + GROWTH * self._needed

    def _eliminate(self, solved: Fit) -> None:
        nearest, fit = self._near_miss, None
        orbits = self._shrunk(
            nearest if nearest and self.random.random() < NEAR_MISS_CHANCE else solved
        )
        if self._unknowns(orbits) >= self._needed:
            fit = self._fit(orbits)
            if fit.error == inf or self._accepts(fit):
                return
            orbits = _without_negligible(fit.orbits)
        residual = fit.residual if fit else self._residual(orbits)
        room = count_nodes(self.space, solved.orbits) - 1
        most_unknowns = self._needed * self.random.uniform(1, MAX_SURPLUS) + 1
        filled = self._candidates.filled(orbits, residual, room, most_unknowns)
        if len(filled) > len(orbits) and self._unknowns(filled) >= self._needed:
            fit = self._fit(filled)
            if self._accepts(fit):
                return
        if fit and fit.error < (nearest.error if nearest else inf) * self._slack():
            self._near_miss = fit

    def _slack(self) -> float:
        return self.random.uniform(1, NEAR_MISS_SLACK)

    def _shrunk(self, fit: Fit) -> TrialRule:
        """Remove or shrink the least significant orbit. Each failure makes the choice noisier."""
        orbits = fit.orbits
        noise = self.random.lognormal(
            0, min(NOISE_PER_FAILURE * (self.failures - 1), 1), len(orbits)
        )
        # Far out in the tail of the measure, a light node is still needed.
        lengths = np.linalg.norm(fit.values, axis=0)
        significance = (orbits.roots * lengths ** self.random.uniform(0.6, 1)) ** 2 * noise
        sizes = relative_sizes(self.space, orbits.types, MAX_SIZE_RATIO)
        order = np.argsort(significance / sizes ** self.random.uniform(0, 0.5))
        surplus = 1 - self._needed / self._unknowns(orbits)
        if self.failures == 1 and (stride := int(STRIDE * surplus * len(orbits))) > 1:
            return orbits.without(order[:stride])
        if self.random.random() < SHRINK_CHANCE:
            choices = [
                (
                    significance[row] * float(((point - orbits.points[row]) ** 2).sum()),
                    row,
                    smaller,
                    point,
                )
                for row in order[:SHRINK_CHOICES].tolist()
                for smaller, point in self.space.specialised(orbits.types[row], orbits.points[row])
            ]
            if choices:
                _, row, smaller, point = min(choices, key=lambda choice: choice[0])
                rest = orbits.without(row)
                moved = rest + TrialRule(np.array([smaller]), point[None], orbits.roots[[row]])
                return (
                    rest
                    if has_duplicate_orbits(self.space.values(moved.types, moved.points))
                    else moved
                )
        return orbits.without(order[0])

    def _accepts(self, fit: Fit) -> bool:
        if fit.error > self._goal or self.space.clashing(fit.orbits.types) is not None:
            return False
        self._solved, self._near_miss, self.failures = fit, None, 0
        nodes = count_nodes(self.space, fit.orbits)
        if nodes < self.nodes:
            fine = Fit(self.space, fit.orbits, self.space.noise, lift=False)
            self.steps += fine.steps
            if self._is_regular(fine):
                self.best, self.nodes = fine.orbits, nodes
        return True

    def _is_regular(self, fit: Fit) -> bool:
        """Return whether the Jacobian has full rank, and the nodes are distinct and interior."""
        jacobian, orbits = fit.jacobian(), fit.orbits
        if jacobian.shape[1] < jacobian.shape[0] or has_duplicate_orbits(fit.values):
            return False
        singular = np.linalg.svd(jacobian, compute_uv=False)
        # A rough form of Kantorovich's condition: Newton's step must be far shorter than the
        # distance to the boundary or to a singular Jacobian.
        margin = singular[-1] * min(fit.least_clearance() ** 2, singular[-1] / singular[0])
        if not margin > 10 * max(fit.error, self.space.noise):
            return False
        return all(
            np.linalg.norm(point - nearby) > SAME_NODE * wavelength(self.space.problem)
            for orbit_type, point in zip(orbits.types.tolist(), orbits.points, strict=True)
            for _, nearby in self.space.specialised(orbit_type, point)
        )

    def _fit(self, orbits: TrialRule) -> Fit:
        fit = Fit(self.space, orbits, self._goal)
        self.steps += fit.steps
        return fit

    def _unknowns(self, orbits: TrialRule) -> int:
        return count_unknowns(self.space, orbits)

    def _residual(self, orbits: TrialRule) -> Floats:
        self.steps += 1
        if not len(orbits):
            return -self.space.moments
        values = self.space.values(orbits.types, orbits.points)
        return np.asarray(values @ orbits.roots**2 - self.space.moments)


def _without_negligible(orbits: TrialRule) -> TrialRule:
    shares = orbits.roots**2
    return orbits[shares > NEGLIGIBLE_WEIGHT * shares.max()]
