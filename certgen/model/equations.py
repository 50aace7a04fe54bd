"""The moment equations of a draft whose numbers are affine in unknowns, in ball arithmetic."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import combinations_with_replacement
from math import prod

from flint import arb, arb_mat, arb_series, fmpq

from certgen.combinatorics import permutations
from certgen.combinatorics.permutations import Pattern
from certgen.model.draft import Draft, Family, FullOrbit, Orbit, PointOrbit, Problem
from certgen.model.invariants import Value, invariants, rising
from certgen.model.numbers import Number, to_fmpq
from certgen.model.shells import is_antipodal

Means = Callable[[Sequence[Value]], list[Value]]


class Equations:
    """They have the same solutions as the checker's, and are as many."""

    def __init__(self, draft: Draft) -> None:
        self.draft, problem = draft, draft.problem
        self.unit_vectors: list[Orbit] = []
        if draft.group is None:
            self.moments = invariants(problem.n, problem.t, problem.common_gamma).moments
        else:
            degrees = [2 * problem.t if problem.on_sphere else problem.t]
            if problem.on_sphere and not is_antipodal(draft):
                degrees = [problem.degree, problem.degree - 1][: problem.degree + 1]
                self.unit_vectors = [o for o in draft.orbits if any(v.system for v in o.values)]
            self.monomials = [
                m for d in degrees for m in monomial_classes(problem.n, d, draft.group)
            ]
            self.moments = [monomial_moment(problem, alpha) for alpha in self.monomials]
        self.size = len(self.moments) + len(self.unit_vectors)

    @cached_property
    def _means(self) -> list[tuple[Sequence[Number], Means]]:
        return [self._means_of(orbit) for orbit in self.draft.orbits]

    def residuals(self, point: Sequence[arb]) -> arb_mat:
        symbols = [arb(1), *point]
        totals = [-arb(moment) for moment in self.moments]
        for orbit, (values, means) in zip(self.draft.orbits, self._means, strict=True):
            weight, column = orbit.weight.ball(symbols), means([v.ball(symbols) for v in values])
            totals = [total + weight * mean for total, mean in zip(totals, column, strict=True)]
        for orbit in self.unit_vectors:
            totals.append(sum(v.ball(symbols) * v.ball(symbols) for v in orbit.values) - 1)
        return arb_mat(self.size, 1, totals)

    def jacobian(self, point: Sequence[arb]) -> arb_mat:
        symbols = [arb(1), *point]
        matrix = arb_mat(self.size, len(point))
        for orbit, (values, means) in zip(self.draft.orbits, self._means, strict=True):
            for k in _unknowns(orbit.weight, *values):
                weight = _along(orbit.weight, k, symbols)
                for row, mean in enumerate(means([_along(v, k, symbols) for v in values])):
                    matrix[row, k - 1] += (weight * mean)[1]
        for row, orbit in enumerate(self.unit_vectors, len(self.moments)):
            for k in _unknowns(*orbit.values):
                series = [_along(value, k, symbols) for value in orbit.values]
                matrix[row, k - 1] = sum((s * s)[1] for s in series)
        return matrix

    def _means_of(self, orbit: Orbit) -> tuple[Sequence[Number], Means]:
        """The numbers that the orbit's means depend on, and the means as a function of them."""
        if isinstance(orbit, PointOrbit):
            values, start = orbit.indexed(self.draft.problem.on_sphere)
            return values, self._monomial_means(permutations.orbit(start, self.draft.group or ()))
        return orbit.values, lambda values: symmetric_means(self.draft.problem, orbit, values)

    def _monomial_means(self, patterns: Sequence[Pattern]) -> Means:
        polynomials = []
        for alpha in self.monomials:
            terms: Counter[tuple[tuple[int, int], ...]] = Counter()
            for pattern in patterns:
                factors = [(k, a) for k, a in zip(pattern, alpha, strict=True) if a]
                if all(k for k, _ in factors):
                    sign = prod(-1 for k, a in factors if k < 0 and a % 2)
                    terms[tuple(sorted((abs(k) - 1, a) for k, a in factors))] += sign
            polynomials.append([(fmpq(c, len(patterns)), f) for f, c in terms.items() if c])

        def means(values: Sequence[Value]) -> list[Value]:
            powers = [[1] for _ in values]
            for table, value in zip(powers, values, strict=True):
                for _ in range(self.draft.problem.degree):
                    table.append(table[-1] * value)
            return [
                sum(prod((powers[k][a] for k, a in f), start=arb(c)) for c, f in polynomial)
                for polynomial in polynomials
            ]

        return means


def symmetric_means(
    problem: Problem, orbit: FullOrbit | Family, values: Sequence[Value]
) -> list[Value]:
    """The mean of each invariant over the orbit, with `values` in place of its own."""
    basis = invariants(problem.n, problem.t, problem.common_gamma)
    if isinstance(orbit, FullOrbit):
        return basis.evaluate(values, orbit.counts)
    sizes = orbit.design.sizes
    total = sum(multiplicity for _, multiplicity in sizes.values())
    columns = [
        [mean * multiplicity / total for mean in basis.evaluate(values, (k, problem.n - k))]
        for k, (_, multiplicity) in sizes.items()
    ]
    return [sum(row) for row in zip(*columns, strict=True)]


def monomial_classes(
    n: int, degree: int, group: tuple[permutations.Permutation, ...]
) -> list[Pattern]:
    """One monomial of each orbit of the group, but for those whose orbit sum is zero."""
    classes, seen = [], set()
    for variables in combinations_with_replacement(range(n), degree):
        alpha = tuple(variables.count(i) for i in range(n))
        if alpha not in seen:
            signed = permutations.orbit(alpha, group)
            signs = {(tuple(map(abs, b)), sum(a for a in b if a < 0) % 2) for b in signed}
            seen |= {beta for beta, _ in signs}
            if (alpha, 1) not in signs:
                classes.append(alpha)
    return classes


def monomial_moment(problem: Problem, alpha: Pattern) -> fmpq:
    if problem.on_sphere:
        if any(a % 2 for a in alpha):
            return fmpq(0)
        alpha = tuple(a // 2 for a in alpha)
    shapes = [to_fmpq(gamma + 1) for gamma in problem.gammas]
    top = prod(rising(shape, a)[-1] for shape, a in zip(shapes, alpha, strict=True))
    return top / rising(sum(shapes), sum(alpha))[-1]


def _unknowns(*numbers: Number) -> list[int]:
    return sorted({k for number in numbers for k, _ in number.terms if k})


def _along(number: Number, k: int, symbols: Sequence[arb]) -> arb_series:
    """The number and its derivative by the unknown k."""
    return arb_series([number.ball(symbols), to_fmpq(dict(number.terms).get(k, 0))], prec=2)
