"""An orthonormal basis of the polynomials that a group keeps, with gradients, in floats.

A node is a unit vector s; on the simplex its coordinates are the squares of those of s. The
exponent 2 b + e stands for s^e y^b, where y is s^2 stretched about the centre. Unlike a nested
orthogonal basis, such monomials are permuted by the group, so that one node stands for its orbit.
The stretch keeps them independent in floats when a large gamma gathers the measure.
"""

from fractions import Fraction
from itertools import combinations_with_replacement
from math import prod, sqrt

import numpy as np
from flint import fmpq, fmpq_poly
from scipy.sparse import csr_array

from certgen.combinatorics.subgroups import Integers, Subgroup
from certgen.model.draft import Problem
from certgen.model.invariants import rising
from certgen.model.numbers import to_fmpq
from certgen.solve.linear import Floats

# The Gram matrix is known to this share of its norm.
GRAM_NOISE = 1e-15
STRETCH = 1.3  # at this factor the Gram matrices were best conditioned


def form_degrees(problem: Problem) -> list[int]:
    """The degrees of the forms to integrate. A sphere rule of odd degree will be antipodal."""
    if not problem.on_sphere:
        return [problem.degree]
    return [2 * problem.t] if problem.degree % 2 else [problem.degree, problem.degree - 1]


class Monomials:
    """What the bases of all groups share."""

    def __init__(self, problem: Problem) -> None:
        self.problem, n, t = problem, problem.n, problem.t
        rows = [
            np.bincount(variables, minlength=n)
            for degree in form_degrees(problem)
            for variables in combinations_with_replacement(range(n), degree)
        ]
        self.exponents: Integers = np.array(rows) * (1 if problem.on_sphere else 2)
        stretch = STRETCH * sqrt(1 + n * float(problem.gamma + 1) / t)
        exact = Fraction(round(64 * stretch), 64)
        self.stretch = float(exact)
        self._halves = [self._half(columns) for columns in np.array_split(np.arange(n), 2)]

        dice = np.random.default_rng(0)
        self._place_keys = dice.integers(1 << 56, size=n) // (2 * t + 1)
        self._factor_keys = dice.integers(1 << 56, size=4 * t + 4)
        self._moments: dict[int, float] = {}
        self._rising = rising(to_fmpq(problem.gamma + 1), 2 * t + 1)
        self._divisors = rising(to_fmpq(n * (problem.gamma + 1)), 2 * t + 1)
        line = fmpq_poly([to_fmpq((1 - exact) / n), to_fmpq(exact)])
        powers = [(line ** (k // 2)).left_shift(k % 2).coeffs() for k in range(4 * t + 2)]
        self._factors = [
            fmpq_poly([c * r for c, r in zip(power, self._rising, strict=False)])
            for power in powers
        ]

    def _half(self, columns: Integers) -> tuple[Integers, Integers]:
        parts, which = np.unique(self.exponents[:, columns], axis=0, return_inverse=True)
        return (parts * self.problem.n + columns).T.copy(), which.ravel()

    def stretched(self, points: Floats) -> Floats:
        return _off_zero(self.stretch * (points * points) + (1 - self.stretch) / self.problem.n)

    def values(self, points: Floats) -> Floats:
        """A row for each monomial, and a column for each row of `points`."""
        t, s = self.problem.t, _off_zero(points.T)
        powers = np.empty((t + 1, 2, *s.shape))
        powers[0, 0], powers[1:, 0] = 1, self.stretched(s)
        np.multiply.accumulate(powers[:, 0], out=powers[:, 0])
        np.multiply(powers[:, 0], s, out=powers[:, 1])
        table = powers.reshape(-1, len(points))
        left, right = (
            table.take(factors, axis=0).prod(axis=0).take(which, axis=0)
            for factors, which in self._halves
        )
        left *= right
        return np.asarray(left)

    def classes(self, group: Subgroup) -> tuple[Integers, csr_array]:
        """A leader of each class of monomials whose mean is not 0, and the matrix of the means."""
        keys = self.exponents @ self._place_keys
        order = np.argsort(keys)
        seen = np.zeros(len(keys), dtype=bool)
        image_keys = self._place_keys[np.abs(group.elements) - 1]
        leaders, members, signs = [], [], []
        while not seen[leader := int(seen.argmin())]:
            alpha = self.exponents[leader]
            images = order[np.searchsorted(keys, image_keys @ alpha, sorter=order)]
            flips = 1 - 2 * ((group.elements < 0) @ alpha % 2)
            seen[images] = True
            if flips[images == leader].sum():
                leaders.append(leader)
                members.append(images)
                signs.append(flips / group.order)
        places = np.repeat(np.arange(len(leaders)), group.order), np.concatenate(members)
        means = csr_array((np.concatenate(signs), places), shape=(len(leaders), len(keys)))
        return self.exponents[leaders], means

    def products(self, leaders: Integers) -> Floats:
        """The integral of each leader times each monomial."""
        odd = [part % 2 @ (1 << np.arange(self.problem.n)) for part in (leaders, self.exponents)]
        rows, columns = np.nonzero(odd[0][:, None] == odd[1])
        # The code 2 b + e stands for s^2e y^b. The integral depends on the multiset of codes.
        codes = leaders[rows] // 2 * 2 + self.exponents[columns]
        keys = self._factor_keys[codes].sum(axis=1)
        distinct, first, which = np.unique(keys, return_index=True, return_inverse=True)
        for key, index in zip(distinct.tolist(), first, strict=True):
            if key not in self._moments:
                self._moments[key] = self._integral(codes[index])
        matrix = np.zeros((len(leaders), len(self.exponents)))
        matrix[rows, columns] = np.array([self._moments[key] for key in distinct.tolist()])[which]
        return matrix

    def moment(self, alpha: Integers) -> float:
        return 0.0 if (alpha % 2).any() else self._integral(alpha)

    def _integral(self, codes: Integers) -> float:
        terms = prod((self._factors[code] for code in codes), start=fmpq_poly([1])).coeffs()
        return float(sum((c / d for c, d in zip(terms, self._divisors, strict=False)), fmpq(0)))


class InvariantBasis:
    def __init__(self, monomials: Monomials, group: Subgroup) -> None:
        self.monomials, self.group, self.problem = monomials, group, monomials.problem
        leaders, self._means = monomials.classes(group)
        self.size = len(leaders)

        gram = self._means @ monomials.products(leaders).T
        norms = np.sqrt(np.diag(gram))
        squares, axes = np.linalg.eigh(gram / norms / norms[:, None])
        lengths = np.sqrt(np.maximum(squares, GRAM_NOISE * squares[-1]))
        self._whitening = axes.T / lengths[:, None] / norms
        self.moments: Floats = self._whitening @ [monomials.moment(alpha) for alpha in leaders]
        # The error that rounding alone leaves in a rule.
        self.noise = float(np.finfo(float).eps / lengths[0])

        # The means again, times the exponent of each y and then of each s.
        entries = self._means.tocoo()
        exponents = monomials.exponents[entries.col]
        parts = [exponents // 2, exponents % 2] if self.problem.on_sphere else [exponents // 2]
        counts = np.hstack(parts)
        entry, block = np.nonzero(counts)
        self._counted = csr_array(
            (
                entries.data[entry] * counts[entry, block],
                (block * self.size + entries.row[entry], entries.col[entry]),
            ),
            shape=(counts.shape[1] * self.size, self._means.shape[1]),
        )

    def values(self, table: Floats) -> Floats:
        """A row for each polynomial, from the values of the monomials."""
        return np.asarray(self._whitening @ (self._means @ table))

    def slopes(self, table: Floats, points: Floats, node: Integers, axis: Integers) -> Floats:
        """Column j is the derivative by the coordinate axis[j] of points[node[j]]."""
        counted = (self._counted @ table).reshape(-1, self.size, len(points))
        s = _off_zero(points[node, axis][:, None])
        chain = 2 * self.monomials.stretch * s / self.monomials.stretched(s)
        slopes = counted[axis, :, node] * chain
        if self.problem.on_sphere:
            slopes += counted[axis + self.problem.n, :, node] / s
        return np.asarray(self._whitening @ slopes.T)


def _off_zero(factors: Floats) -> Floats:
    """Slopes come from dividing a monomial by one of its factors."""
    return np.where(factors == 0, 1e-40, factors)
