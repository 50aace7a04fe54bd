"""Product rules, for any degree and any gammas: Stroud's conical product, and smaller ones.

A node a = 1 of a factor is a single point, whatever the later factors hold, and on the sphere a
node a = 0 needs no signs. So a factor takes these ends wherever that saves nodes.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from math import isqrt, prod

from flint import fmpq, fmpq_poly

from certgen.errors import GaveUpError
from certgen.model.draft import Problem
from certgen.model.kinds import Kind
from certgen.model.numbers import midpoint, to_fmpq, to_fraction
from certgen.model.product.factors import (
    Exponents,
    Factor,
    Nodes,
    Product,
    beta_moments,
    count_product,
    factor_exponents,
)
from certgen.model.product.roots import root_balls
from certgen.progress import report
from certgen.solve.recognition import simplest_between

# Up to each dimension, the highest degree. The checker proves all of these within a minute.
MOST_DEGREES = {3: 201, 100: 41, 2000: 13}
MOST_RATIONAL_DEGREES = {3: 41, 100: 15, 2000: 5}
# Rational nodes are those of Gauss's kind, rounded to ever more bits of the gaps between them.
ROUNDING_BITS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 256, 512, 1024)


def most_degree(dim: int, rational: bool) -> int:
    limits = MOST_RATIONAL_DEGREES if rational else MOST_DEGREES
    return next((degree for most, degree in limits.items() if dim <= most), -1)


def product_size(problem: Problem, kind: Kind) -> int | None:
    """The nodes of `product_for`, or None where no product is of this kind and in the limits."""
    if problem.degree > most_degree(problem.dim, kind.rational):
        return None
    if kind.symmetric and (problem.dim > 1 or kind.rational or not problem.has_one_gamma):
        return None
    return count_product(problem, _layout(problem, kind))


def product_for(problem: Problem, kind: Kind) -> Product:
    factors, build = [], _rational_factor if kind.rational else _gauss_factor
    for gamma, nodes in zip(factor_exponents(problem), _layout(problem, kind), strict=True):
        report(f"making factor {len(factors) + 1} of {problem.dim}")
        factors.append(build(problem, gamma, nodes))
    t = min(factor.degree for factor in factors)
    reached = replace(problem, degree=2 * t + 1 if problem.on_sphere else t)
    ends = max(factor.nodes.zero + factor.nodes.one for factor in factors)
    name = "rational" if kind.rational else ("Gauss-Jacobi", "Gauss-Radau", "Gauss-Lobatto")[ends]
    metadata = {"construction": f"a conical product of {name} rules"}
    return Product(reached, (), metadata=metadata, factors=tuple(factors))


def jacobi(gamma: Exponents, degree: int) -> fmpq_poly:
    """The monic polynomial that is orthogonal to all of lower degree, for a^g0 (1 - a)^g1."""
    left, right = (to_fmpq(exponent + 1) for exponent in gamma)
    terms = [fmpq(1)]
    for k in range(degree):
        terms.append(
            terms[-1] * (k - degree) * (degree + left + right - 1 + k) / (left + k) / (k + 1)
        )
    return fmpq_poly(terms) / terms[-1]


def _layout(problem: Problem, kind: Kind) -> list[Nodes]:
    t = problem.t | kind.symmetric
    if problem.on_sphere:
        inner = max(t - 1, 0) if kind.rational else t // 2
        return [Nodes(inner, zero=t > 0 if kind.rational else t % 2 == 1, one=True)] * problem.dim
    inside = Nodes(max(t, 1) if kind.rational else t // 2 + 1)
    if kind.interior or t < 2 or (t % 2 and not kind.rational):
        return [inside] * problem.dim
    # In the last factor the end would save nothing.
    return [Nodes(inside.inner - 1, one=True)] * (problem.dim - 1) + [inside]


def _gauss_factor(problem: Problem, gamma: Exponents, nodes: Nodes) -> Factor:
    inner = [jacobi(_tilted(gamma, nodes), nodes.inner)] if nodes.inner else []
    return _factor(gamma, 2 * nodes.inner + nodes.zero + nodes.one - 1, inner, nodes)


def _rational_factor(problem: Problem, gamma: Exponents, nodes: Nodes) -> Factor:
    """On the simplex one node is solved for, which gains a degree."""
    degree = sum(nodes) - problem.on_sphere
    tilted = _tilted(gamma, nodes)
    if not nodes.inner:
        return _factor(gamma, degree, [], nodes)
    balls = root_balls(jacobi(tilted, nodes.inner).numer(), 2 * ROUNDING_BITS[-1])
    # On the sphere a = (2u / (1 + u^2))^2, so that a and 1 - a are squares.
    places = [_half_angle(midpoint(a)) if problem.on_sphere else midpoint(a) for a in balls]
    gaps = [high - low for low, high in pairwise([Fraction(0), *places, Fraction(1)])]
    for bits in ROUNDING_BITS:
        rounded = (
            simplest_between(x - min(near) / (2 << bits), x + min(near) / (2 << bits))
            for x, near in zip(places, pairwise(gaps), strict=True)
        )
        roots = [to_fmpq((2 * u / (1 + u * u)) ** 2 if problem.on_sphere else u) for u in rounded]
        if not problem.on_sphere:
            mean = to_fraction(beta_moments(tilted, 2)[1])
            solved = min(range(len(roots)), key=lambda i: abs(places[i] - mean))
            roots[solved] = _completing(tilted, roots[:solved] + roots[solved + 1 :])
        factor = _factor(gamma, degree, [fmpq_poly([-root, 1]) for root in roots], nodes)
        if all(0 < low < high < 1 for low, high in pairwise([roots[0] / 2, *roots])):
            slope, ends = factor.polynomial.derivative(), [0] * nodes.zero + [1] * nodes.one
            if all(factor.numerator(a) * slope(a) > 0 for a in [*roots, *ends]):
                return factor
    raise GaveUpError("no rational nodes of moderate size carry positive weights at this --gamma")


def _completing(gamma: Exponents, roots: list[fmpq]) -> fmpq:
    """The one more root that gives the polynomial the mean 0; or 0, which is refused."""
    others = prod((fmpq_poly([-root, 1]) for root in roots), start=fmpq_poly(1)).coeffs()
    moments = beta_moments(gamma, len(others) + 1)
    mean, first = (sum(c * m for c, m in zip(others, moments[k:], strict=False)) for k in (0, 1))
    return fmpq(first / mean if mean else 0)


def _factor(gamma: Exponents, degree: int, inner: list[fmpq_poly], nodes: Nodes) -> Factor:
    integral = [tuple(int(c) for c in polynomial.numer().coeffs()) for polynomial in inner]
    return Factor(gamma, degree, (*[(0, 1)] * nodes.zero, *integral, *[(-1, 1)] * nodes.one))


def _tilted(gamma: Exponents, nodes: Nodes) -> Exponents:
    """The inner nodes are Gauss's for the density times the distance to each end that is a node."""
    return gamma[0] + nodes.zero, gamma[1] + nodes.one


def _half_angle(square: Fraction) -> Fraction:
    """The tangent of half the angle whose sine has this square."""
    unit = 1 << 4 * ROUNDING_BITS[-1]
    sine, cosine = (isqrt(int(x * unit * unit)) for x in (square, 1 - square))
    return Fraction(sine, unit + cosine)
