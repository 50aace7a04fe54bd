"""Node elimination under one group: a random walk that keeps asking for one node fewer."""

from math import inf

import numpy as np

from certgen.model.draft import SURFACE_GAMMA
from certgen.solve.linear import Floats
from certgen.solve.subgroup_basis import InvariantBasis
from certgen.solve.subgroup_candidates import POINTS, Candidates, collapsed, image_gaps
from certgen.solve.subgroup_fitting import Fit, Orbits

# After this many failures in a row the walk starts again, from nothing or from part of its best.
PATIENCE = 30
# A start has this many unknowns for each equation, and gets more in each round that fails.
START_SURPLUS, GROWTH, GROWTH_ROUNDS = 1.25, 0.15, 8
IDLE_SHARE, SAME_NODE = 1e-14, 1e-7


class Walk:
    def __init__(self, basis: InvariantBasis, seed: int) -> None:
        self.basis, self.group, problem = basis, basis.group, basis.problem
        self.dice = np.random.default_rng(seed)
        self.best: Orbits | None = None  # the smallest rule that a box may prove
        self.failures = 0
        self.work = 0.0  # in about microseconds, by a formula and not by a clock
        self._goal = max(1e-8, 100 * basis.noise)
        # A rotation that keeps both the measure and the group moves a rule and solves nothing.
        turns_freely = problem.on_sphere and problem.gamma == SURFACE_GAMMA
        self._needed = basis.size + turns_freely * self.group.commuting_rotations()
        self._solved: Fit | None = None
        self._nearest: Fit | None = None  # a good failure, with fewer nodes than `_solved`

    def advance(self) -> None:
        self.failures += 1
        self.work += 500
        if self._solved is None or self.failures > PATIENCE:
            self._start()
        else:
            self._eliminate(self._solved)

    def _start(self) -> None:
        """Add orbits where they help most, until the equations hold."""
        self._solved = None
        self._candidates = Candidates(self.basis, self.dice)
        self.work += 8000 + self._evaluation_work(POINTS)
        orbits = self._candidates.orbits[[]]
        if self.best and self.dice.random() < 0.6:
            orbits = self.best[np.flatnonzero(self.dice.random(len(self.best)) < 0.7)]
        residual, unknowns = self._residual(orbits), START_SURPLUS * self._needed
        for _ in range(GROWTH_ROUNDS):
            fit = self._fit(self._candidates.filled(orbits, residual, inf, unknowns), self._goal)
            if self._accepts(fit):
                return
            orbits, residual = _without_idle(fit.orbits), fit.residual
            unknowns = max(unknowns, orbits.unknowns) + GROWTH * self._needed

    def _eliminate(self, solved: Fit) -> None:
        """Shrink the rule; if that fails, spend the nodes saved, but for one, on other orbits."""
        nearest, fit = self._nearest, None
        orbits = self._shrunk(nearest if nearest and self.dice.random() < 0.6 else solved)
        if orbits.unknowns >= self._needed:
            fit = self._fit(orbits, self._goal)
            if self._accepts(fit):
                return
            orbits = _without_idle(fit.orbits)
        residual = fit.residual if fit else self._residual(orbits)
        filled = self._candidates.filled(orbits, residual, solved.orbits.nodes - 1, inf)
        if len(filled) > len(orbits) and filled.unknowns >= self._needed:
            fit = self._fit(filled, self._goal)
            if self._accepts(fit):
                return
        if fit and (not nearest or fit.error < nearest.error * self.dice.uniform(1, 1.3)):
            self._nearest = fit

    def _shrunk(self, fit: Fit) -> Orbits:
        """Drop or collapse a light orbit. The choice gets wilder with each failure."""
        orbits = fit.orbits
        chance = self.dice.lognormal(0, min(0.2 * (self.failures - 1), 1), len(orbits))
        # Far out in the tail of the measure, a light node is still needed.
        influence = orbits.roots * np.linalg.norm(fit.values, axis=0) ** self.dice.uniform(0.6, 1)
        if self.dice.random() < 0.4:
            self.work += len(orbits) * self.group.elements.size / 100
            if smaller := collapsed(self.group, orbits, influence * np.sqrt(chance)):
                return smaller
        return orbits.without(int((influence**2 * chance).argmin()))

    def _accepts(self, fit: Fit) -> bool:
        if fit.error > self._goal:
            return False
        self._solved, self._nearest, self.failures = fit, None, 0
        if self.best is None or fit.orbits.nodes < self.best.nodes:
            fine = self._fit(fit.orbits, self.basis.noise)
            if fine.error <= self._goal and self._is_regular(fine):
                self.best = fine.orbits
        return True

    def _is_regular(self, fit: Fit) -> bool:
        """Whether the Jacobian has full rank, and no node meets another or leaves the domain."""
        self.work += self.basis.size**3 / 500
        singular = np.linalg.svd(fit.jacobian(), compute_uv=False)
        orbits = fit.orbits
        gaps = image_gaps(self.group, orbits)
        if ((gaps < SAME_NODE).sum(axis=1) * orbits.sizes != self.group.order).any():
            return False
        least = (np.abs(orbits.points) * orbits.roots[:, None])[orbits.patterns != 0].min()
        margin = singular[-1] * min(least, singular[-1] / singular[0])
        return len(singular) == self.basis.size and bool(margin > 10 * fit.error + 1e-13)

    def _fit(self, orbits: Orbits, goal: float) -> Fit:
        fit = Fit(self.basis, orbits, goal)
        algebra = self.basis.size**2 * (orbits.unknowns + len(orbits)) / 4000
        self.work += 400 + fit.steps * (180 + algebra + self._evaluation_work(len(orbits)))
        return fit

    def _residual(self, orbits: Orbits) -> Floats:
        if not orbits:
            return -self.basis.moments
        self.work += 100 + self._evaluation_work(len(orbits))
        values = self.basis.values(self.basis.monomials.values(orbits.points))
        return values @ orbits.roots**2 - self.basis.moments

    def _evaluation_work(self, points: int) -> float:
        return len(self.basis.monomials.exponents) * points / 120


def _without_idle(orbits: Orbits) -> Orbits:
    shares = orbits.roots**2
    return orbits[np.flatnonzero(shares > IDLE_SHARE * shares.max())]
