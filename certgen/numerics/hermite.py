"""Rules in one variable for the standard normal distribution."""

from fractions import Fraction
from math import prod

from flint import fmpq, fmpq_poly, fmpz_poly

from certgen.core.draft import Draft, PointOrbit
from certgen.core.numbers import Number, to_fmpq, to_fraction
from certgen.core.problem import Problem
from certgen.core.product.factors import weight_numerator
from certgen.core.product.roots import root_balls, scaled_below_one
from certgen.errors import GaveUpError

MAX_ROUNDING_BITS = 64


def radial_polynomial(dim: int, degree: int) -> tuple[int, ...]:
    """Return the polynomial whose roots are the nodes of the smallest rule for r^2 in R^dim.

    At an odd degree they are Gauss's, the roots of a Laguerre polynomial. At an even degree they
    are Radau's, which include 0. The coefficients run from the constant up.

    >>> radial_polynomial(1, 2), radial_polynomial(1, 3)
    ((0, -3, 1), (3, -6, 1))
    """
    has_origin = degree % 2 == 0
    size, shape = (degree + 1) // 2, dim + 2 * has_origin
    terms = [fmpq(1)]
    for k in range(size):
        terms.append(terms[-1] * (k - size) / ((shape + 2 * k) * (k + 1)))
    return (0,) * has_origin + tuple(int(term / terms[-1]) for term in terms)


def rational_hermite_rule(degree: int) -> Draft:
    """Return a symmetric positive rule of an odd `degree` that has `degree` rational nodes.

    The nodes are Gauss-Hermite's, rounded as coarsely as positive weights allow.
    """
    t = degree // 2
    scale, squares = scaled_below_one(radial_polynomial(1, 2 * t)[1:])
    balls = root_balls(fmpz_poly(list(squares)), MAX_ROUNDING_BITS)
    roots = [float(ball * scale) ** 0.5 for ball in balls]
    moments = [fmpq(prod(range(1, 2 * k, 2))) for k in range(t + 1)]
    for bits in range(MAX_ROUNDING_BITS):
        nodes = sorted({Fraction(0), *(Fraction(round(x * 2**bits), 2**bits) for x in roots)})
        if len(nodes) <= t:
            continue
        values = [to_fmpq(x * x) for x in nodes]
        polynomial = prod((fmpq_poly([-a, 1]) for a in values), start=fmpq_poly(1)).numer()
        top, slope = weight_numerator(polynomial, moments), polynomial.derivative()
        weights = [to_fraction(top(a) / slope(a)) for a in values]
        if min(weights) > 0:
            orbits = tuple(
                PointOrbit(Number.of(w), (Number.of(1), Number.of(x)))
                for x, w in zip(nodes, weights, strict=True)
            )
            draft = Draft(Problem("gaussian", 1, degree), orbits, ((1, -2),))
            return draft.described(construction="rounded Gauss-Hermite nodes")
    raise GaveUpError("no rational nodes of moderate size have positive weights at this degree")
