"""Equally weighted values that have the first moments of a Gamma distribution.

A table for the degree t has the power means (a)_k for k < t, and at most (a)_t at k = t. The Gauss
or Radau rule has those means, and the least one at t, but unequal weights. So the search starts
with a cluster of values at each of its nodes. It then rounds all but t - 1 values to decimals, and
those are the roots of the polynomial that the power sums determine.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import ceil, floor, log10, sqrt
from typing import Any, cast

import numpy as np
from flint import fmpq_poly

from certgen.core.numbers import rising_factorial, to_fmpq
from certgen.core.value_tables import RepeatedRoots, ValueList, power_mean
from certgen.core.wide import Array

# The numbers of digits, after the first one of the standard deviation, that are tried in turn.
DIGITS = (1, 2, 3, 5, 8, 12)
# The t-th orthonormal polynomial gets a mean below minus this, which leaves room for rounding.
MARGIN = 1e-4
SOLVED, MAX_EVALUATIONS, ROUNDS = 1e-7, 200, 3


def least_symbols(shape: Fraction, t: int) -> int:
    """A lower bound on the length of a table, for t >= 3.

    By Bernstein's argument, one value cannot weigh more than the last node of the Gauss rule.

    >>> least_symbols(Fraction(1), 4), least_symbols(Fraction(1), 6)
    (7, 97)
    """
    last_weight = _gauss_or_radau(float(shape), t)[1][-1]
    return max(t - 1, ceil((1 - 1e-9) / max(last_weight, 1e-30)))


def value_table(shape: Fraction, t: int, symbols: int, *, positive: bool) -> ValueList | None:
    """A table of `symbols` values >= 0, or with `positive` > 0. None if none is found.

    >>> value_table(Fraction(2), 3, 2, positive=False)
    (RepeatedRoots(polynomial=(2, -4, 1), repeat=1),)
    """
    for fixed in _rounded_values(float(shape), t, symbols, positive):
        if table := _completed(fixed, shape, t, symbols, positive):
            return table
    return None


def _rounded_values(a: float, t: int, symbols: int, positive: bool) -> Iterator[Counter[Fraction]]:
    """Choices of all values but t - 1, each with its number of repeats."""
    if symbols == t - 1:
        yield Counter()
        return
    for start, repeats in _starts(a, t, symbols):
        if (repeats == 1).sum() < t - 1 or (values := _solved(a, t, start, repeats)) is None:
            continue
        free = _spread_out(values, repeats, t - 1)
        for digits in DIGITS:
            unit, fixed = Fraction(10) ** (floor(log10(a) / 2) - digits), Counter[Fraction]()
            for i in sorted(set(range(len(values))) - free):
                fixed[max(round(Fraction(values[i]) / unit), positive) * unit] += int(repeats[i])
            yield fixed


def _completed(
    fixed: Counter[Fraction], shape: Fraction, t: int, symbols: int, positive: bool
) -> ValueList | None:
    """Add the t - 1 values that give the right power sums, if they are admissible. It is exact."""
    sums = [
        symbols * rising_factorial(shape, k) - sum(times * x**k for x, times in fixed.items())
        for k in range(1, t)
    ]
    coefficients = [Fraction(1)]  # from the leading one down, by Newton's identities
    for k in range(1, t):
        terms = zip(reversed(coefficients), sums, strict=False)
        coefficients.append(-sum((c * s for c, s in terms), Fraction(0)) / k)
    polynomial = fmpq_poly([to_fmpq(c) for c in reversed(coefficients)]).numer()
    # Real roots are all >= 0 exactly when the signs of the coefficients alternate.
    if any(c * (-1) ** k < 0 for k, c in enumerate(coefficients)) or (
        positive and not polynomial[0]
    ):
        return None
    if not all(root.imag.is_zero() and times == 1 for root, times in polynomial.complex_roots()):
        return None
    table = (
        RepeatedRoots(tuple(map(int, polynomial.coeffs())), 1),
        *(
            RepeatedRoots((-x.numerator, x.denominator), times)
            for x, times in sorted(fixed.items())
        ),
    )
    return table if power_mean(table, t) <= rising_factorial(shape, t) else None


def _gauss_or_radau(a: float, t: int) -> tuple[Array, Array]:
    """The rule of degree t - 1 with the least t-th moment. For an odd t, one node is 0."""
    k, shape = np.arange(t // 2), a + t % 2
    shifts, vectors = np.linalg.eigh(
        np.diag(2.0 * k) + np.diag(np.sqrt(k * (shape + k - 1))[1:], -1)
    )
    nodes, weights = np.maximum(shape + shifts, 0), vectors[0] ** 2
    if t % 2:
        weights = weights * a / nodes
        return np.append(0, nodes), np.append(1 - weights.sum(), weights)
    return nodes, weights


def _starts(a: float, t: int, symbols: int) -> Iterator[tuple[Array, Array]]:
    """Values and their repeats: at each node a repeated value, and two single ones near it."""
    random = np.random.default_rng(0)
    for _, degree, rounding in product(range(ROUNDS), (t, t + 1), (np.floor, np.rint)):
        nodes, weights = _gauss_or_radau(a, degree)
        tails = rounding(symbols * np.cumsum(weights[:0:-1])[::-1] * (1 + 1e-9))
        values, repeats = [], []
        for node, count in zip(nodes, -np.diff([symbols, *tails, 0]), strict=True):
            own = [times for times in (min(count, 1), min(count - 1, 1), count - 2) if times > 0]
            # The square root of a Gamma variable has a standard deviation of about 1/2.
            shifts = random.uniform((-0.3, 0.1, -0.03), (-0.1, 0.3, 0.03))[: len(own)]
            values += list((sqrt(node) + shifts) ** 2)
            repeats += own
        yield np.array(values), np.array(repeats)


@np.errstate(all="ignore")
def _solved(a: float, t: int, start: Array, repeats: Array) -> Array | None:
    """Levenberg and Marquardt's method on the square roots of the values."""
    from scipy.optimize import leastsq  # SciPy is slow to import, and degree 3 seldom needs it.

    shares, rows = repeats / repeats.sum(), max(t, len(start))

    def system(roots: Array) -> tuple[Array, Array]:
        values, slopes = _laguerre(a, t, roots**2)
        residuals, jacobian = np.zeros(rows), np.zeros((rows, len(roots)))
        residuals[:t], jacobian[:t] = values @ shares, slopes * (2 * roots * shares)
        residuals[t - 1] = max(residuals[t - 1] + MARGIN, 0)
        jacobian[t - 1] *= residuals[t - 1] > 0
        return residuals, jacobian

    roots, *_ = leastsq(
        cast(Any, lambda y: system(y)[0]),
        np.sqrt(start),
        Dfun=cast(Any, lambda y: system(y)[1]),
        full_output=True,
        xtol=1e-14,
        maxfev=MAX_EVALUATIONS,
    )
    return np.asarray(roots**2) if abs(system(roots)[0]).max() < SOLVED else None


def _laguerre(a: float, t: int, x: Array) -> tuple[Array, Array]:
    """The orthonormal polynomials of the degrees 1 to t, in rows, and their derivatives."""
    values, slopes = np.zeros((2, t + 2, len(x)))
    values[1] = 1
    for k in range(t):
        centred, before, after = x - a - 2 * k, sqrt(k * (a + k - 1)), sqrt((k + 1) * (a + k))
        values[k + 2] = (centred * values[k + 1] - before * values[k]) / after
        slopes[k + 2] = (centred * slopes[k + 1] + values[k + 1] - before * slopes[k]) / after
    return values[2:], slopes[2:]


def _spread_out(values: Array, repeats: Array, count: int) -> set[int]:
    """Single values that are far from each other and from 0, in the order of Leja."""
    chosen, distances = set(), np.where(repeats == 1, np.sqrt(values), -1.0)
    for _ in range(count):
        chosen.add(best := int(distances.argmax()))
        distances = np.where(distances < 0, -1.0, distances * abs(values - values[best]))
        distances[best] = -1
    return chosen
