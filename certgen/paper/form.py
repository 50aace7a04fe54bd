"""One choice of simple orbits and of p, solved exactly with a as a variable."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from itertools import pairwise
from math import floor, isqrt, prod

from flint import fmpq_mat, fmpq_poly

from certgen.core.draft import FullOrbit
from certgen.core.invariants import Partition
from certgen.core.numbers import Field, Number, to_fmpq, to_fraction
from certgen.core.problem import Problem
from certgen.numerics.recognition import simplest_between
from certgen.paper.equations import at_simple, at_special, moment, partitions

VARIABLE = fmpq_poly([0, 1])
RANGE_BITS = 256


@dataclass(frozen=True)
class Range:
    """An open interval of a on which no weight changes sign. An end of None is infinity."""

    low: Number
    high: Number | None

    def simplest(self, *, square: bool = False) -> Fraction:
        """Return the simplest rational in the interval or, with `square`, a rational square."""
        margin = Fraction(1, 1 << RANGE_BITS // 2)
        low = self.low.approximation(RANGE_BITS) * (1 + margin) + margin**2
        high = self.high.approximation(RANGE_BITS) * (1 - margin) if self.high else 4 * low + 4
        if square:
            return simplest_between(_square_root(low), _square_root(high)) ** 2
        return simplest_between(low, high)


@dataclass(frozen=True)
class Solution:
    """A rule of one form. `weights` has the total weight of each simple orbit, and then of u."""

    form: Form
    a: Number
    weights: tuple[Number, ...]

    def full_orbits(self) -> tuple[FullOrbit, ...]:
        """Return the orbits whose weight is not zero."""
        problem, p, a = self.form.problem, self.form.p, self.a
        *simple, special = self.weights
        orbits = [
            FullOrbit.of(weight, [(Fraction(1, k), k), (0, problem.n - k)])
            for k, weight in zip(self.form.orbits, simple, strict=True)
            if weight
        ]
        last = FullOrbit.of(special / (a + p) ** problem.t, [(a, 1), (1, p), (0, problem.dim - p)])
        # Left as it is, an irrational u gives linear forms with the coefficients sqrt(theta) and 1.
        return (*orbits, last if problem.on_sphere and a.system else last.normalised(problem.t))


class Form:
    """The moment equations for at most min(n, t) simple orbits, and for u with 1 <= p <= d.

    The equations are linear in the coefficients A, and a stands in the column of u alone. So one
    row reduction gives A = numerator(a) / denominator(a), where a is a root of `constraint`.
    """

    def __init__(
        self, problem: Problem, orbits: tuple[int, ...], p: int, equations: int | None = None
    ) -> None:
        self.problem, self.orbits, self.p = problem, orbits, p
        wanted = partitions(problem.n, problem.t)[:equations]
        echelon = fmpq_mat([self._row(partition) for partition in wanted]).rref()[0]
        q = len(orbits)
        rest = [fmpq_poly(row[q + 1 :]) for row in echelon.tolist()]
        self.numerators = [*(-polynomial for polynomial in rest[:q]), fmpq_poly([1])]
        self.denominator = rest[q]
        self.constraint = reduce(fmpq_poly.gcd, rest[q + 1 :], fmpq_poly([]))

    def _row(self, partition: Partition) -> list[object]:
        special = at_special(partition, self.p, VARIABLE)
        return [
            *(at_simple(partition, k) for k in self.orbits),
            moment(partition, self.problem.n, to_fmpq(self.problem.common_gamma + 1)),
            *(special[power] for power in range(self.problem.t + 1)),
        ]

    @property
    def is_free(self) -> bool:
        """Whether the equations put no constraint on a."""
        return bool(self.constraint.is_zero())

    def admits(self, a: Number) -> bool:
        return not value_at(self.constraint, a) and bool(value_at(self.denominator, a))

    @cached_property
    def critical(self) -> list[Number]:
        """The values a > 0 that the equations allow or, if a is free, that make a weight zero."""
        polynomial = prod(filter(None, self.numerators)) if self.is_free else self.constraint
        roots = Field.real_roots(polynomial)
        return [a for a in roots if a.sign() > 0 and a.rational != 1 and self.admits(a)]

    def ranges(self) -> list[Range]:
        """Return the intervals into which a = 1 and the zeros of the weights divide a > 0."""
        if not self.is_free:
            return []
        ends = sorted([Number.of(0), Number.of(1), *self.critical], key=Number.approximation)
        return [*(Range(low, high) for low, high in pairwise(ends)), Range(ends[-1], None)]

    def is_positive(self, a: Number) -> bool:
        """Return whether no weight is negative at an a that the form admits."""
        return all(value_at(top * self.denominator, a).sign() >= 0 for top in self.numerators)

    def solution(self, a: Number) -> Solution:
        norms = [*map(Number.of, self.orbits), a + self.p]
        scale = 1 / value_at(self.denominator, a)
        weights = (
            value_at(top, a) * scale * norm**self.problem.t
            for top, norm in zip(self.numerators, norms, strict=True)
        )
        return Solution(self, a, tuple(weights))

    def failing_equation(self, a: Number | None) -> Partition:
        """Return the first equation that contradicts the earlier ones, at `a` or at all a > 0."""
        wanted = partitions(self.problem.n, self.problem.t)
        for count in range(max(len(self.orbits) + 1, 3), len(wanted)):
            part = Form(self.problem, self.orbits, self.p, count)
            if not (part.admits(a) if a else part.denominator and (part.is_free or part.critical)):
                return wanted[count - 1]
        return wanted[-1]


def value_at(polynomial: fmpq_poly, a: Number) -> Number:
    if isinstance(a.system, Field):
        return a.system.element(polynomial(a.polynomial()))
    return Number.of(to_fraction(polynomial(to_fmpq(a.approximation()))))


def _square_root(value: Fraction) -> Fraction:
    return Fraction(isqrt(floor(value * 4 ** (2 * RANGE_BITS))), 2 ** (2 * RANGE_BITS))
