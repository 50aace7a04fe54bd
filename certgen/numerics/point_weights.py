"""Weights for some of the orbits of a set of directions, from the inner products alone.

With K(a, b) the mean of <x, y>^(2t) over x in a and y in b, the rule is exact if and only if
K(rule - measure, rule - measure) = 0. So no monomial is listed, in any dimension.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, cached_property
from math import factorial
from operator import mul

import numpy as np
from flint import fmpq_mat

from certgen.combinatorics.point_sets import DirectionSet, Points
from certgen.core.draft import Draft, PointOrbit
from certgen.core.invariants import rising
from certgen.core.numbers import Number, square_root, to_fmpq, to_fraction
from certgen.core.problem import Problem, moment_denominator
from certgen.errors import GaveUpError
from certgen.numerics.selection import cheap_supports

# a + b sqrt(radicand)
Quadratic = tuple[Fraction, Fraction]


class PointWeights:
    def __init__(self, problem: Problem, directions: DirectionSet) -> None:
        self.problem, self.directions, self.orbits = problem, directions, directions.orbits
        self.root = square_root(directions.radicand)
        self.points = [self._numbers(orbit[0]) for orbit in self.orbits]
        shape = to_fmpq(problem.common_gamma + 1)
        self.factors = list(map(to_fraction, rising(shape, problem.t)))
        self.divisor = moment_denominator(problem, problem.t)

    def supports(self) -> list[list[int]]:
        """Return sets of orbits that seem, in floats, to have positive weights, smallest first."""
        t, radicand = self.problem.t, self.directions.radicand
        planes = np.array([1, radicand**0.5])[: self.orbits[0].shape[1]]
        starts = np.array([planes @ orbit[0] for orbit in self.orbits])
        size = len(starts)
        gram = np.empty((size + 1, size + 1))
        for j, orbit in enumerate(self.orbits):
            products = (planes @ orbit) @ starts[j:].T
            gram[j, j:size] = gram[j:size, j] = _power(products * products, t).mean(axis=0)
        gram[size, :size] = gram[:size, size] = [float(mean) for mean in self._with_measure]
        gram[size, size] = float(self._top([self.factors] * self.problem.n) / self.divisor)
        scales = np.sqrt(np.diag(gram))
        values, vectors = np.linalg.eigh(gram / scales / scales[:, None])
        rows = vectors[:, values > 1e-13 * values[-1]].T
        return cheap_supports(rows[:, :size], rows[:, size], list(map(len, self.orbits)))

    def count(self, support: Sequence[int]) -> int:
        return sum(len(self.orbits[j]) for j in support)

    def draft(self, support: Sequence[int]) -> Draft:
        """Solve exactly for the weights of the orbits in `support`, and return the rule.

        Each weight is written as p + q sqrt(radicand), which makes the equations rational.
        """
        radicand, size = self.directions.radicand, len(support)
        upper, lower = [], []
        for j in support:
            plain, mixed = zip(*(self._between(*sorted((j, k))) for k in support), strict=True)
            target = dict(self._with_measure[j].terms)
            upper.append([*plain, *(radicand * b for b in mixed), target.get(0, 0)])
            lower.append([*mixed, *plain, target.get(1, 0)])
        echelon, _ = fmpq_mat([list(map(to_fmpq, row)) for row in upper + lower]).rref()
        if echelon[2 * size - 1, 2 * size - 1] == 0:
            raise GaveUpError("the orbits do not determine their weights")
        parts = [to_fraction(echelon[i, 2 * size]) for i in range(2 * size)]
        weights = [parts[i] + parts[size + i] * self.root for i in range(size)]
        pairs = zip(weights, support, strict=True)
        orbits = tuple(PointOrbit(weight, self.points[j]) for weight, j in pairs if weight)
        return Draft(self.problem, orbits, self.directions.group)

    def _numbers(self, point: Points) -> tuple[Number, ...]:
        columns = point.T.tolist()
        return tuple(c[0] + self.root * c[1] if any(c[1:]) else Number.of(c[0]) for c in columns)

    def _between(self, smaller: int, larger: int) -> Quadratic:
        others = self.orbits[smaller]
        plain, mixed = self.directions.inner_products(self.orbits[larger][0], others)
        pairs, times = np.unique(plain + 1j * mixed, return_counts=True)
        a = b = 0
        for pair, count in zip(pairs.tolist(), times.tolist(), strict=True):
            base = (int(pair.real), int(pair.imag))
            p, q = _quadratic_power(base, self.directions.radicand, 2 * self.problem.t)
            a, b = a + count * p, b + count * q
        return Fraction(a, len(others)), Fraction(b, len(others))

    @cached_property
    def _with_measure(self) -> list[Number]:
        @cache
        def mean(squares: frozenset[tuple[Number, int]]) -> Number:
            powers = [[x**k for k in range(self.problem.t + 1)] for x, _ in squares]
            rows = (row for row, (_, m) in zip(powers, squares, strict=True) for _ in range(m))
            return self._top(list(rows))

        return [mean(frozenset(Counter(x * x for x in p if x).items())) for p in self.points]

    def _top(self, coordinates: Sequence[Sequence[Number | Fraction]]) -> Number:
        """Return the mean of <x, y>^(2t) over y, given 1, x_i^2, x_i^4, ... for each i."""
        t = self.problem.t
        product = [Number.of(k == 0) for k in range(t + 1)]
        for powers in coordinates:
            series = [powers[k] * (self.factors[k] / factorial(2 * k)) for k in range(t + 1)]
            product = [sum(map(mul, product, series[k::-1]), Number.of(0)) for k in range(t + 1)]
        return product[t] * (factorial(2 * t) / self.divisor)


def _power(base: np.typing.NDArray[np.float64], exponent: int) -> np.typing.NDArray[np.float64]:
    """Raise to a power by repeated products, which is many times quicker than NumPy's power."""
    result = np.ones_like(base)
    for _ in range(exponent):
        result *= base
    return result


@cache
def _quadratic_power(base: tuple[int, int], radicand: int, exponent: int) -> tuple[int, int]:
    (a, b), p, q = base, 1, 0
    for _ in range(exponent):
        p, q = p * a + radicand * q * b, p * b + q * a
    return p, q
