"""Product rules, for any degree and any gammas: Stroud's conical product, and smaller ones.

A node a = 1 of a factor is a single point, whatever the later factors hold, and on the sphere a
node a = 0 needs no signs. So a factor takes these ends wherever that saves nodes.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from certgen.core.problem import Problem
from certgen.core.product.factors import Factor, Nodes, count_product, factor_exponents
from certgen.core.progress import report
from certgen.core.properties import Properties

if TYPE_CHECKING:
    from certgen.core.product.conical import ConicalProduct

# Up to each dimension, the highest degree.
MAX_DEGREES = {3: 201, 100: 41, 2000: 13}
MAX_RATIONAL_DEGREES = {3: 41, 100: 21, 2000: 5}


def most_degree(dim: int, rational: bool) -> int:
    limits = MAX_RATIONAL_DEGREES if rational else MAX_DEGREES
    return next((degree for most, degree in limits.items() if dim <= most), -1)


def product_size(problem: Problem, wanted: Properties) -> int | None:
    """Count the nodes of `product_for`; None if no such product is within the limits."""
    if problem.degree > most_degree(problem.dim, wanted.rational):
        return None
    if wanted.symmetric and (problem.dim > 1 or wanted.rational or not problem.has_one_gamma):
        return None
    return count_product(problem, _layout(problem, wanted))


def product_for(problem: Problem, wanted: Properties) -> ConicalProduct:
    # Imported here, since every request asks for the size of a product and few for the product.
    from certgen.core.product.conical import ConicalProduct
    from certgen.numerics.factors import gauss_factor, rational_factor

    factors: list[Factor] = []
    for gamma, nodes in zip(factor_exponents(problem), _layout(problem, wanted), strict=True):
        report(f"making factor {len(factors) + 1} of {problem.dim}")
        if wanted.rational:
            factors.append(rational_factor(gamma, nodes, problem.on_sphere))
        else:
            factors.append(gauss_factor(gamma, nodes))
    t = min(factor.degree for factor in factors)
    reached = replace(problem, degree=2 * t + 1 if problem.on_sphere else t)
    ends = max(factor.nodes.zero + factor.nodes.one for factor in factors)
    name = "rational" if wanted.rational else ("Gauss-Jacobi", "Gauss-Radau", "Gauss-Lobatto")[ends]
    metadata = {"construction": f"a conical product of {name} rules"}
    return ConicalProduct(reached, tuple(factors), metadata)


def _layout(problem: Problem, wanted: Properties) -> list[Nodes]:
    t = problem.t | wanted.symmetric
    if problem.on_sphere:
        inner = max(t - 1, 0) if wanted.rational else t // 2
        return [Nodes(inner, zero=t > 0 if wanted.rational else t % 2 == 1, one=True)] * problem.dim
    inside = Nodes(max(t, 1) if wanted.rational else t // 2 + 1)
    if wanted.interior or t < 2 or (t % 2 and not wanted.rational):
        return [inside] * problem.dim
    # In the last factor the end would save nothing.
    return [Nodes(inside.inner - 1, one=True)] * (problem.dim - 1) + [inside]
