"""The search over groups: a short walk under each, and longer ones under those that do well."""

from collections.abc import Iterator
from fractions import Fraction
from math import comb, inf

import numpy as np

from certgen.checking import DEFAULT_LIMITS
from certgen.combinatorics.subgroups import Subgroup, random_subgroups
from certgen.model.bounds import lower_bound
from certgen.model.draft import Draft, PointOrbit, Problem
from certgen.model.numbers import Number
from certgen.progress import report
from certgen.solve.subgroup_basis import InvariantBasis, Monomials, form_degrees
from certgen.solve.subgroup_walk import Walk

# All work is in about microseconds, and these are for an effort of 1.
MOST_WORK, WORK_PER_MONOMIAL = 1_000_000, 8000
CHECKING_WORK = 600_000
DRAWS = 100
# No effort goes past these.
MOST_CHECKING_WORK, MOST_DRAWS, MOST_ORDER = 2_800_000, 1500, 1500
# The first walk under a group ends after this many failures in a row.
FIRST_FAILURES = 8
FINALISTS = (6, 3, 2)


def count_monomials(problem: Problem) -> int:
    return sum(comb(problem.dim + degree, degree) for degree in form_degrees(problem))


def expected_nodes(problem: Problem) -> int:
    """Where a rule without symmetry has as many unknowns as equations."""
    pairs = 2 if _is_antipodal(problem) else 1
    return max(pairs * count_monomials(problem) // problem.n, lower_bound(problem))


class SubgroupSearch:
    def __init__(self, problem: Problem, effort: int) -> None:
        self.problem, self.effort = problem, effort
        self.walks: list[Walk] = []
        self._checking_limit = min(CHECKING_WORK * effort, MOST_CHECKING_WORK)

    def run(self) -> None:
        groups = self._groups()
        if not groups:
            return
        monomials = Monomials(self.problem)
        size = len(monomials.exponents)
        work = self.effort * min(MOST_WORK, WORK_PER_MONOMIAL * size)
        left = float(work)
        # A small group is the safer choice, but a large one is soon tried and sometimes lucky.
        for promise, reserve in ((_with_fair_size, 2 / 3), (_with_few_equations, 1 / 3)):
            for group in sorted(groups, key=lambda group: promise(groups[group], group.order)):
                if left < reserve * work or self._is_done():
                    break
                del groups[group]
                walk = Walk(InvariantBasis(monomials, group), len(self.walks))
                self.walks.append(walk)
                self._advance(walk, work / 5, FIRST_FAILURES)
                left -= walk.work + 5000 + walk.basis.size * size / 4
        for count in FINALISTS:
            finalists = sorted(self.walks, key=self._nodes)[:count]
            for walk in finalists:
                self._advance(walk, left / len(FINALISTS) / len(finalists), inf)

    def guesses(self) -> Iterator[tuple[Draft, Subgroup, int]]:
        """Each group's best rule in floats, with its number of nodes; the fewest first."""
        for walk in sorted(self.walks, key=lambda walk: (self._nodes(walk), walk.basis.size)):
            if walk.best and self._nodes(walk) < inf:
                points = walk.best.points ** (1 if self.problem.on_sphere else 2)
                # Values that are equal by chance must not become one unknown.
                points *= 1 + 4 * np.finfo(float).eps * np.abs(walk.best.patterns)
                orbits = tuple(
                    PointOrbit(_exact(root**2), tuple(map(_exact, point)))
                    for root, point in zip(walk.best.roots, points, strict=True)
                )
                draft = Draft(self.problem, orbits, walk.group.generators)
                yield draft, walk.group, walk.best.nodes

    def _advance(self, walk: Walk, work: float, failures: float) -> None:
        end = walk.work + work
        while walk.work < end and walk.failures < failures and not self._is_done():
            report(f"searching the orbits of a group of order {walk.group.order}")
            walk.advance()

    def _is_done(self) -> bool:
        bound = lower_bound(self.problem)
        return any(walk.best and walk.best.nodes == bound for walk in self.walks)

    def _groups(self) -> dict[Subgroup, int]:
        """The groups whose rules the checker can afford, with their numbers of equations."""
        problem, nodes, groups = self.problem, expected_nodes(self.problem), {}
        for group in random_subgroups(
            problem.n,
            min(MOST_ORDER, 10 * nodes),
            min(DRAWS * self.effort, MOST_DRAWS),
            signed=problem.on_sphere,
            antipodal=_is_antipodal(problem),
        ):
            equations = sum(map(group.invariants, form_degrees(problem)))
            # With a large group, most orbits are special and have few distinct values.
            values = problem.n * min(1, max(0.3, nodes / group.order / 6))
            if self._is_affordable(equations, nodes, nodes * values, values):
                groups[group] = equations
        return groups

    def _nodes(self, walk: Walk) -> float:
        if walk.best is None:
            return inf
        values, nodes = walk.best.free.sum(axis=1), walk.best.nodes
        total = int(values @ walk.best.sizes)
        return nodes if self._is_affordable(walk.basis.size, nodes, total, values.max()) else inf

    def _is_affordable(self, equations: int, nodes: int, values: float, most_values: float) -> bool:
        """`values` counts the distinct coordinates of every node, and `most_values` of one."""
        problem = self.problem
        factors = min(problem.n, problem.degree)
        products = equations * values * factors / problem.n / (1 + _is_antipodal(problem))
        # The checker refuses by a bound that counts every monomial, and not one of each class.
        degrees = range(problem.degree - problem.on_sphere, problem.degree + 1)
        listed = sum(comb(problem.dim + degree, degree) for degree in degrees)
        bound = 5.3 * listed * nodes * (factors + 1) * (1 + (most_values + 1) // 4)
        work = 1.2 * equations**3 + 25 * products
        return work <= self._checking_limit and bound <= DEFAULT_LIMITS["work"]


def _with_fair_size(equations: int, order: int) -> float:
    """Reflections leave more equations than the order promises, and with them more nodes."""
    return order * (equations + 8) * (equations + 100)


def _with_few_equations(equations: int, order: int) -> float:
    return order * equations**2


def _is_antipodal(problem: Problem) -> bool:
    return problem.on_sphere and problem.degree % 2 == 1


def _exact(value: np.float64) -> Number:
    return Number.of(Fraction(value))
