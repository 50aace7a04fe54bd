"""The orbits that a search may add to a rule, and the special points that an orbit may move to."""

from dataclasses import replace

import numpy as np

from certgen.combinatorics.subgroups import Integers, Subgroup
from certgen.solve.linear import Floats
from certgen.solve.subgroup_basis import InvariantBasis
from certgen.solve.subgroup_fitting import Orbits, unit

STABILISERS, POINTS = 60, 300


class Candidates:
    """Random points: general ones, and ones that one, two or three random elements fix."""

    def __init__(self, basis: InvariantBasis, dice: np.random.Generator) -> None:
        self.group, self.dice, problem = basis.group, dice, basis.problem
        kinds = self._kinds()
        sizes = np.array([self.group.orbit_size(pattern) for pattern in kinds])
        freedoms = (kinds == self.group.elements[0]).sum(axis=1)
        chances = np.where(freedoms > 1, freedoms, 0.0)
        chances[0] += chances.sum() / 4
        rigid = np.flatnonzero(freedoms == 1)
        rows = np.concatenate([rigid, dice.choice(len(kinds), POINTS, p=chances / chances.sum())])
        patterns = kinds[rows]

        # The nodes of a rule spread more widely than its measure.
        shapes = 0.3 + float(problem.gamma + 1) * 10 ** dice.uniform(-1.2, 0, (len(rows), 1))
        values = np.sqrt(dice.gamma(shapes, size=patterns.shape))
        if problem.on_sphere:
            values *= dice.choice((1, -1), patterns.shape)
        points = np.take_along_axis(values, np.abs(patterns) - 1, axis=1) * np.sign(patterns)
        self.orbits = Orbits(patterns, sizes[rows], unit(points), np.zeros(len(rows)))
        self._freedoms = freedoms[rows]
        self._rigid_keys = np.array([_key(self.group, point) for point in points[: len(rigid)]])
        columns = basis.values(basis.monomials.values(self.orbits.points))
        self._lengths = np.linalg.norm(columns, axis=0)
        self._directions = columns / self._lengths

    def _kinds(self) -> Integers:
        found: dict[int | bytes, Integers] = {}
        for draw in range(STABILISERS):
            chosen = self.dice.integers(self.group.order, size=draw % 3 + 1) * (draw > 0)
            pattern = self.group.fixed_pattern(chosen)
            if freedom := (pattern == self.group.elements[0]).sum():
                keys = (_key(self.group, sign * pattern.astype(float)) for sign in (1, -1))
                found[max(keys) if freedom == 1 else pattern.tobytes()] = pattern
        return np.array(list(found.values()))

    def filled(self, orbits: Orbits, residual: Floats, nodes: float, unknowns: float) -> Orbits:
        """Add the candidates that cut the error most for their size, up to either limit."""
        sizes = self.orbits.sizes
        appeal = self.dice.lognormal(0, 0.3, len(sizes)) / sizes ** self.dice.uniform(0, 0.8)
        for key in _rigid_keys(self.group, orbits):
            appeal[np.flatnonzero(self._rigid_keys == key)] = 0
        nodes, unknowns = nodes - orbits.nodes, unknowns - orbits.unknowns
        rows, shares = [], []
        while unknowns > 0 and (allowed := (sizes <= nodes) & (appeal > 0)).any():
            gains = -residual @ self._directions
            row = int(np.where(allowed, gains * appeal, -np.inf).argmax())
            step = max(gains[row], 0.01) / 2
            residual = residual + step * self._directions[:, row]
            rows.append(row)
            shares.append(step / self._lengths[row])
            appeal[row] = 0
            nodes, unknowns = nodes - sizes[row], unknowns - self._freedoms[row]
        return orbits + replace(self.orbits[rows], roots=np.sqrt(shares))


def image_gaps(group: Subgroup, orbits: Orbits) -> Floats:
    """How far each element, by column, moves each point, by row."""
    images = np.array([group.images(point) for point in orbits.points])
    return np.asarray(np.linalg.norm(images - orbits.points[:, None], axis=2))


def collapsed(group: Subgroup, orbits: Orbits, reluctance: Floats) -> Orbits | None:
    """Merge the two nodes of one orbit whose distance times its reluctance is least."""
    gaps = image_gaps(group, orbits)
    costs = np.where(gaps > 0, gaps * reluctance[:, None], np.inf)
    row, element = divmod(int(costs.argmin()), group.order)
    pattern = group.fixed_pattern(np.append(np.flatnonzero(gaps[row] == 0), element))
    labels, signs = np.abs(pattern), np.sign(pattern)
    sums = np.bincount(labels, orbits.points[row] * signs)
    point = sums[labels] / np.bincount(labels)[labels] * signs
    size = group.orbit_size(pattern)
    if not pattern.any() or not point[pattern != 0].all() or size >= orbits.sizes[row]:
        return None
    merged = Orbits(pattern[None], np.array([size]), unit(point)[None], orbits.roots[[row]])
    others = orbits.without(row)
    is_there = set(_rigid_keys(group, merged)) & set(_rigid_keys(group, others))
    return others if is_there else others + merged


def _rigid_keys(group: Subgroup, orbits: Orbits) -> list[int]:
    """An orbit that cannot move may stand in a rule only once."""
    return [_key(group, point) for point in orbits.points[orbits.free.sum(axis=1) == 1]]


def _key(group: Subgroup, point: Floats) -> int:
    """A number for the orbit of the point's signs."""
    return int((np.sign(group.images(point)) @ 3 ** np.arange(group.n)).max())
