"""The base of the search spaces for high dimensions, whose points have few distinct values.

An orbit type splits the coordinates into cells of equal value. Its point holds the square root of
each cell's sum. Orbits differ in size by orders of magnitude, so a linear program picks the start.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property

import numpy as np

from certgen.core.bounds import lower_bound
from certgen.core.draft import Draft, Orbit
from certgen.core.problem import Problem
from certgen.core.progress import report
from certgen.core.wording import nodes_text
from certgen.errors import GaveUpError
from certgen.numerics.refining import pinned
from certgen.numerics.selection import cheap_supports
from certgen.numerics.unknowns import with_unknowns
from certgen.search.chart import NodeChart, unit
from certgen.search.space import Floats, Integers, Numbers, OrbitType, TrialRule, count_nodes
from certgen.search.walk import Walk

START_SAMPLES, MAX_STARTS, MAX_DRAFTS = 6000, 3, 8
# This share of the samples has about the variance of the measure, by a factor whose logarithm has
# one of these spreads. The others have values whose logarithms have the last spread.
TYPICAL_SHARE, VARIANCE_SPREADS, WIDE_SPREAD = 0.6, (0.2, 0.7), 1.6
# A cell's distance from the mean is scaled by its size to this power.
CELL_SIZE_POWER = -0.35
MIN_VALUE = 1e-3
MIN_NOISE, ROUNDING, MAX_NOISE = 1e-14, 1e-16, 1e-7
GUESS_DIGITS, GUESS_ERROR = 18, Fraction(1, 10**10)
# Surplus unknowns are pinned to the simplest rationals that leave the rule positive.
LEEWAYS = (Fraction(1, 30), Fraction(1, 3000), Fraction(1, 10**7))


class ValueSpace(ABC):
    free_rotations = 0
    types: Sequence[OrbitType]
    moments: Floats
    noise: float

    def __init__(
        self, problem: Problem, sizes: Sequence[int], counts: Sequence[Sequence[int]]
    ) -> None:
        """Set up the orbit types, whose numbers of nodes are `sizes`.

        `counts` has each type's cell sizes, with 0 for a cell whose value is 0.
        """
        self.problem = problem
        width = max(map(len, counts))
        self.chart = NodeChart(roots=width, curved=width)
        self.counts = np.array([[*row, *[0] * (width - len(row))] for row in counts], dtype=float)
        pairs = zip(sizes, self.counts, strict=True)
        self.types = [OrbitType(size, np.eye(width)[:, row > 0]) for size, row in pairs]
        self._scales = problem.n / np.maximum(self.counts, 1)
        self._whitening: Floats = np.empty(0)

    @abstractmethod
    def means(self, types: Integers, values: Numbers) -> Numbers:
        """Return the mean of each invariant, in any basis, over the orbit of each row of values."""

    @abstractmethod
    def shrinkings(self, orbit_type: int) -> Sequence[tuple[int, Floats]]:
        """Return the smaller orbit types, each with the matrix that merges this type's cells."""

    @abstractmethod
    def draft(self, orbits: Sequence[tuple[int, Fraction, list[Fraction]]]) -> Draft:
        """Return the rule with these orbit types, weights and values."""

    def clashing(self, types: Integers) -> Sequence[int] | None:
        return None

    @property
    def is_usable(self) -> bool:
        return self.noise < MAX_NOISE

    def whiten(self, samples: Floats, moments: Floats) -> None:
        """Choose the basis in which these rows of invariants are orthonormal."""
        scales = np.sqrt((samples**2).mean(axis=0))
        _, singular, rotation = np.linalg.svd(samples / scales, full_matrices=False)
        singular = np.maximum(singular, ROUNDING * singular[0])
        self._whitening = (rotation / scales).T / singular * np.sqrt(len(samples))
        self._whitening /= np.linalg.norm(moments @ self._whitening)
        self.moments = moments @ self._whitening
        self.noise = max(MIN_NOISE, ROUNDING * float(singular[0] / singular[-1]))

    def values(self, types: Integers, points: Numbers) -> Numbers:
        """Return each orbit's means as a column of length 1, so that far orbits count alike."""
        return unit(self._whitened(types, points)).T

    def cell_values(self, types: Integers, points: Numbers) -> Numbers:
        """Return the value of each cell, scaled so that the mean over the coordinates is 1."""
        return np.asarray(points * points * self._scales[types])

    def specialised(self, orbit_type: int, point: Floats) -> Sequence[tuple[int, Floats]]:
        gathered = ((smaller, matrix @ point**2) for smaller, matrix in self.shrinkings(orbit_type))
        return [(smaller, unit(np.sqrt(parts))) for smaller, parts in gathered if parts.any()]

    def sample(self, random: np.random.Generator, count: int) -> tuple[Integers, Floats]:
        most = count_nodes(self, self.starts[0]) if self.starts else float("inf")
        return self.spread(random, count, most)

    def spread(
        self, random: np.random.Generator, count: int, most: float
    ) -> tuple[Integers, Floats]:
        """Draw orbits of at most `most` nodes, and add every one that has no free coordinate."""
        allowed = np.flatnonzero([orbit_type.nodes <= most for orbit_type in self.types])
        moves = np.count_nonzero(self.counts[allowed], axis=1) > 1
        drawn = random.choice(allowed[moves], count) if moves.any() else allowed[:0]
        types = np.concatenate([allowed[~moves], drawn])
        counts, n, size = self.counts[types], self.problem.n, (len(types), 1)
        shares = counts / n

        offsets = random.normal(size=counts.shape) * np.maximum(counts, 1) ** CELL_SIZE_POWER
        offsets -= (shares * offsets).sum(axis=1, keepdims=True)
        deviations = np.sqrt((shares * offsets**2).sum(axis=1, keepdims=True)) + ROUNDING
        wanted = np.sqrt((n - 1) / (n * float(self.problem.common_gamma + 1) + 1))
        factors = wanted * random.lognormal(0, random.choice(VARIANCE_SPREADS, size))
        typical = np.maximum(np.abs(1 + factors * offsets / deviations), MIN_VALUE)
        is_typical = (random.random(size) < TYPICAL_SHARE) & (
            counts.sum(axis=1, keepdims=True) == n
        )
        values = np.where(is_typical, typical, random.lognormal(0, WIDE_SPREAD, counts.shape))
        return types, unit(np.sqrt(values * counts))

    @cached_property
    def starts(self) -> list[TrialRule]:
        """The starting rules, found by weighting sampled orbits. The smallest is first."""
        random, starts = np.random.default_rng(0), list[TrialRule]()
        # The second sample is spent on the orbit types that are small enough to matter.
        for _ in range(2):
            most = count_nodes(self, starts[0]) if starts else float("inf")
            starts += self.combined(*self.spread(random, START_SAMPLES, most))
            starts.sort(key=lambda orbits: count_nodes(self, orbits))
        return starts[:MAX_STARTS]

    def combined(self, types: Integers, points: Floats) -> list[TrialRule]:
        """Return subsets of these orbits that carry positive weights, the fewest nodes first."""
        columns = self.values(types, points)
        found: list[TrialRule] = []
        sizes = [self.types[orbit_type].nodes for orbit_type in types.tolist()]
        for support in cheap_supports(columns, self.moments, sizes):
            if not found and (clash := self.clashing(types[support])):
                for orbit_type in clash:
                    found += self.combined(types[types != orbit_type], points[types != orbit_type])
                return sorted(found, key=lambda orbits: count_nodes(self, orbits))
            if self.clashing(types[support]) is None:
                shares = np.linalg.lstsq(columns[:, support], self.moments)[0]
                found.append(TrialRule(types[support], points[support], np.sqrt(np.abs(shares))))
        return found

    def to_draft(self, orbits: TrialRule) -> Draft:
        lengths = np.linalg.norm(self._whitened(orbits.types, orbits.points), axis=1)
        values = self.cell_values(orbits.types, orbits.points) / self.problem.n
        rows = zip(orbits.types.tolist(), orbits.roots**2 / lengths, values.tolist(), strict=True)
        ordered = sorted(rows, key=lambda row: (self.types[row[0]].nodes, row[2]))
        draft = self.draft([(k, Fraction(w), list(map(Fraction, v))) for k, w, v in ordered])
        guess = with_unknowns(draft, GUESS_DIGITS)
        for leeway in LEEWAYS:
            try:
                square = pinned(guess, GUESS_ERROR, leeway=leeway)
            except GaveUpError:
                continue
            if all(map(_is_positive, square.orbits)) and _layout(square) == _layout(guess):
                return square
        raise GaveUpError("no positive rule lies near the one found in floats")

    def smallest_rules(self, steps: int) -> list[TrialRule]:
        """Run `steps` steps of node elimination; return its rules and the starts, smallest first.

        A start may be a classical rule that solves more equations than it has unknowns.
        """
        walk, found, least = Walk(self, 0), [*self.starts], lower_bound(self.problem)
        while walk.steps < steps and walk.nodes > least:
            nodes = walk.nodes
            walk.advance()
            if walk.best and walk.nodes < nodes:
                report(f"searching orbits: {nodes_text(int(walk.nodes))}")
                found.insert(0, walk.best)
        return sorted(found, key=lambda orbits: count_nodes(self, orbits))

    def drafts(self, steps: int, to_beat: int | None) -> Iterator[Draft]:
        """Yield drafts for `prove` of the smallest rules that have fewer nodes than `to_beat`."""
        for orbits in self.smallest_rules(steps)[:MAX_DRAFTS]:
            if to_beat is None or count_nodes(self, orbits) < to_beat:
                with suppress(GaveUpError):
                    yield self.to_draft(orbits)

    def _whitened(self, types: Integers, points: Numbers) -> Numbers:
        return np.asarray(self.means(types, self.cell_values(types, points)) @ self._whitening)


def _layout(draft: Draft) -> list[int]:
    """Count the distinct values of each orbit, to detect whether pinning has merged two."""
    return [len(set(orbit.values)) for orbit in draft.orbits]


def _is_positive(orbit: Orbit) -> bool:
    return all(number.sign() > 0 for number in {orbit.weight, *orbit.values} if number)
