"""The space of rules that a listed group keeps, from the trivial group to the full one."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.linalg import block_diag

from certgen.core.draft import Draft
from certgen.core.problem import Problem
from certgen.numerics.basis import SelectedPolynomials, basis_indices
from certgen.search.chart import MAX_ANGLE, NodeChart
from certgen.search.groups import ListedGroup
from certgen.search.space import Floats, Integers, Numbers, OrbitType, TrialRule, freedoms
from certgen.search.stabilisers import orbit_types

# The invariants of a degree are spanned by averages at this many points for each, and a few more.
OVERSAMPLING, SPARE_POINTS = 2, 6
VALUES_AT_ONCE = 1 << 20
UNUSED = 1e-11
NOISE_PER_DEGREE = 2e-16
# Degrees are joined until their matrix has this many entries, which saves calls.
BLOCK_ENTRIES = 6000


class GroupSpace:
    """The rules that are invariant under a listed group.

    An invariant has one value on a whole orbit, so only one point of each is evaluated.
    """

    def __init__(self, problem: Problem, group: ListedGroup) -> None:
        self.problem, self.group, self.chart = problem, group, NodeChart.of(problem)
        self.types: Sequence[OrbitType] = orbit_types(group.elements)
        region = problem.region
        self.is_antipodal = group.is_antipodal(region)
        self.free_rotations = group.commuting_rotations(region.block) if region.is_isotropic else 0
        dimensions = group.invariants(problem)
        self.moments: Floats = np.eye(1, sum(dimensions))[0]
        self.noise = NOISE_PER_DEGREE * (problem.degree + 1) * len(self.moments) ** 0.5

        wanted, self._blocks = [], list[Floats]()
        for degree, dimension in enumerate(dimensions):
            if dimension:
                members = basis_indices(problem.region, degree)
                block = self._invariants(SelectedPolynomials(problem.region, members), dimension)
                used = np.abs(block).max(axis=0) > UNUSED
                wanted += [member for member, is_used in zip(members, used, strict=True) if is_used]
                self._append(block[:, used])
        self._polynomials, self.polynomials = (
            SelectedPolynomials(problem.region, wanted),
            len(wanted),
        )
        scales = np.split(self._polynomials.scales, np.cumsum([b.shape[1] for b in self._blocks]))
        self._blocks = [block * scale for block, scale in zip(self._blocks, scales, strict=False)]

    @property
    def starts(self) -> Sequence[TrialRule]:
        return ()

    def clashing(self, types: Integers) -> None:
        return None

    def values(self, types: Integers, points: Numbers) -> Numbers:
        result = np.empty((len(self.moments), len(points)), dtype=points.dtype)
        width = max(VALUES_AT_ONCE // 16 // self.polynomials, 32)
        for start in range(0, len(points), width):
            table = self._polynomials.unscaled(self.chart.nodes_at(points[start : start + width]))
            # The matrices are real, so a complex table is taken as a real one of twice the width.
            reals, row, column = table.view(np.float64), 0, 0
            for block in self._blocks:
                height, depth = block.shape
                product = block @ reals[column : column + depth]
                result[row : row + height, start : start + width] = product.view(points.dtype)
                row, column = row + height, column + depth
        return result

    def sample(self, random: np.random.Generator, count: int) -> tuple[Integers, Floats]:
        freedom = freedoms(self, np.arange(len(self.types)))
        chances = np.where(freedom > 1, freedom, 0.0)
        chances[0] += chances.sum() / 2
        rigid = np.flatnonzero(freedom == 1)
        movable = random.choice(len(chances), count, p=chances / chances.sum())
        types = np.concatenate([rigid, rigid, movable])
        points = self._spread(random, len(types))
        for k, (_, frame) in enumerate(self.types):
            # Take one coordinate for each axis. A projection would average several, and vary less.
            leaders = np.abs(frame).argmax(axis=0)
            along = points[types == k][:, leaders] / frame[leaders, np.arange(len(leaders))]
            points[types == k] = along @ frame.T
        points[: len(rigid)] = points[len(rigid) : 2 * len(rigid)] * (1 if self.chart.roots else -1)
        return types, self.chart.normalised(points)

    def specialised(self, orbit_type: int, point: Floats) -> Sequence[tuple[int, Floats]]:
        images, found = self.group.elements @ point, []
        for smaller in self._smaller[orbit_type]:
            frame = self.types[smaller].frame
            projections = images @ frame
            nearest = projections[(projections * projections).sum(axis=1).argmax()]
            if nearest.any():
                found.append((smaller, self.chart.normalised(frame @ nearest)))
        return found

    def orbits_near(self, nodes: Floats, weights: Floats) -> TrialRule | None:
        """Split a rule's nodes into orbits; None if the group does not preserve the rule."""
        points = self.chart.points_at(nodes)
        _, firsts, which, sizes = np.unique(
            self._orbit_keys(points), return_index=True, return_inverse=True, return_counts=True
        )
        placed = []
        for point, size in zip(points[firsts], sizes, strict=True):
            fitting = [
                (orbit_type, moved)
                for orbit_type, moved in [(0, point), *self.specialised(0, point)]
                if self.types[orbit_type].nodes == size
                and self._orbit_keys(moved) == self._orbit_keys(point)
            ]
            if not fitting:
                return None
            placed.append(fitting[0])
        types, representatives = map(np.array, zip(*placed, strict=True))
        return TrialRule(types, representatives, np.sqrt(np.bincount(which, weights)))

    def _orbit_keys(self, points: Floats) -> Floats:
        """Return a key for each point's orbit: its largest inner product with a fixed vector."""
        probe = np.random.default_rng(0).normal(size=self.problem.n)
        return np.asarray((points @ (self.group.elements @ probe).T).max(axis=-1).round(9))

    def to_draft(self, orbits: TrialRule) -> Draft:
        from certgen.numerics.near import draft_near

        nodes = self.chart.nodes_at(orbits.points)
        return draft_near(self.problem, self.group.exact, nodes, orbits.roots**2)

    @cached_property
    def _smaller(self) -> list[list[int]]:
        return [
            [
                k
                for k, other in enumerate(self.types)
                if other.nodes < own.nodes and other.frame.shape[1] < own.frame.shape[1]
            ]
            for own in self.types
        ]

    def _spread(self, random: np.random.Generator, count: int) -> Floats:
        """Draw random points, spread more widely than the measure, as the nodes of a rule are."""
        chart, gammas = self.chart, self.problem.gammas or (0,) * self.chart.curved
        shapes = np.array([float(gamma + 1) for gamma in gammas])
        widths = (self.problem.t + 1.0) ** -random.uniform(0, 1, (count, 1))
        points = np.sqrt(random.gamma(0.5 + np.maximum(shapes - 0.5, 0) * widths))
        if not chart.roots:
            points *= random.choice((1, -1), points.shape)
        angles = random.uniform(-MAX_ANGLE, MAX_ANGLE, (count, self.problem.n - chart.curved))
        return chart.normalised(np.hstack([points, angles]))

    def _invariants(self, polynomials: SelectedPolynomials, dimension: int) -> Floats:
        """Return orthonormal rows that combine one degree's polynomials into its invariants."""
        size, elements = len(polynomials.scales), self.group.elements
        if dimension == size:
            return np.eye(size)
        points = self._spread(np.random.default_rng(0), OVERSAMPLING * dimension + SPARE_POINTS)
        sums = np.zeros((size, len(points)))
        stride = max(VALUES_AT_ONCE // sums.size, 1)
        for start in range(0, len(elements), stride):
            images = (points @ elements[start : start + stride]).reshape(-1, self.problem.n)
            table = polynomials.unscaled(self.chart.nodes_at(images))
            sums += table.reshape(size, -1, len(points)).sum(axis=1)
        scales = polynomials.scales[:, None]
        lengths = np.linalg.norm(polynomials.unscaled(self.chart.nodes_at(points)) * scales, axis=0)
        axes = np.linalg.svd(sums * scales / lengths, full_matrices=False)[0]
        return np.asarray(axes[:, :dimension].T)

    def _append(self, block: Floats) -> None:
        if self._blocks and np.prod(np.add(self._blocks[-1].shape, block.shape)) < BLOCK_ENTRIES:
            block = block_diag(self._blocks.pop(), block)
        self._blocks.append(block)
