"""Products on the cube, the prism and the pyramid, and for the Gaussian.

Their factors are the best rules for smaller problems. The caller supplies those, since they may
come from the catalogue.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

from certgen.constructions.plans import (
    MAX_NODES_WITH_STORED_RULES,
    Factors,
    Plan,
    combined_metadata,
    combined_plan,
)
from certgen.constructions.products import most_degree, product_for, product_size
from certgen.core.derived.product import CartesianProduct
from certgen.core.derived.radial import RadialProduct
from certgen.core.draft import Draft, PointOrbit
from certgen.core.exact_rule import ExactRule
from certgen.core.numbers import Number
from certgen.core.orbit_rule import OrbitRule
from certgen.core.problem import Gamma, Problem
from certgen.core.properties import Properties
from certgen.errors import GaveUpError
from certgen.numerics.hermite import radial_polynomial, rational_hermite_rule

PYRAMID_GAMMAS = (Fraction(0), Fraction(2))


def plan_product(problem: Problem, wanted: Properties, factors: Factors) -> Plan | None:
    """Plan the smallest product with the wanted properties; None if it is past the limits."""
    if problem.degree <= 1:
        return Plan(1, partial(_centroid, problem))
    if problem.degree <= most_degree(problem.dim, wanted.rational):
        with suppress(GaveUpError):
            return _PLANNERS[problem.domain](problem, wanted, factors)
    return None


def _interval(degree: int, wanted: Properties, factors: Factors, gammas: Gamma = None) -> Plan:
    """Plan a Gauss rule or a rational one. A symmetric rational rule needs a search."""
    problem = Problem("simplex", 1, degree, gammas)
    if not (nodes := product_size(problem, wanted)):
        return factors.best(problem, wanted)
    name = "Gauss-Jacobi" if gammas else "Gauss-Legendre"
    metadata = {"construction": f"{'rounded ' * wanted.rational}{name} nodes"}
    return Plan(nodes, lambda: replace(product_for(problem, wanted), metadata=metadata))


def _cube(problem: Problem, wanted: Properties, factors: Factors) -> Plan:
    """Plan the product of intervals and stored cubes that has the fewest nodes."""
    stored = {} if wanted.symmetric else factors.stored(problem, wanted)
    blocks = {dim: plan for dim, plan in stored.items() if dim < problem.dim}
    blocks[1] = _interval(problem.degree, wanted, factors)
    best: list[tuple[int, int]] = [(1, 0)]  # for each dimension, the nodes and the last block
    for dim in range(1, problem.dim + 1):
        best.append(min((best[dim - k][0] * blocks[k].nodes, k) for k in blocks if k <= dim))
    if best[-1][0] > MAX_NODES_WITH_STORED_RULES:
        return _product(problem, [blocks[1]] * problem.dim)
    chosen, dim = [], problem.dim
    while dim:
        chosen.append(blocks[best[dim][1]])
        dim -= best[dim][1]
    return _product(problem, chosen)


def _prism(problem: Problem, wanted: Properties, factors: Factors) -> Plan:
    triangle = factors.best(Problem("simplex", 2, problem.degree), wanted)
    return _product(problem, [triangle, _interval(problem.degree, wanted, factors)])


def _pyramid(problem: Problem, wanted: Properties, factors: Factors) -> Plan:
    square = factors.best(Problem("cube", 2, problem.degree), wanted)
    height = _interval(problem.degree, wanted._replace(symmetric=False), factors, PYRAMID_GAMMAS)
    return _product(problem, [square, height])


def _gaussian(problem: Problem, wanted: Properties, factors: Factors) -> Plan:
    """Plan a rule for the Gaussian. Its nodes come in pairs +-x, so its degree is odd."""
    problem = replace(problem, degree=problem.degree | 1)
    if wanted.rational:
        line = Plan(problem.degree, lambda: OrbitRule(rational_hermite_rule(problem.degree)))
        return line if problem.dim == 1 else _product(problem, [line] * problem.dim)
    polynomial = radial_polynomial(problem.dim, problem.degree // 2)
    spheres: tuple[ExactRule, ...] = ()
    metadata = {"construction": "the Gauss-Hermite rule"}
    if problem.dim > 1:
        sphere = Problem("sphere", problem.dim - 1, problem.degree)
        wanted = wanted._replace(interior=False)
        spheres = (factors.best(sphere, wanted).rule(),)
        if not spheres[0].is_antipodal:
            spheres = (factors.best(sphere, wanted._replace(symmetric=True)).rule(),)
        radii = "Gauss-Radau" if polynomial[0] == 0 else "Gauss-Laguerre"
        metadata = combined_metadata(f"{radii} radii times a rule", spheres)
    rule = RadialProduct(problem, spheres, polynomial, metadata=metadata)
    return Plan(rule.node_count, lambda: rule)


_PLANNERS = {"cube": _cube, "prism": _prism, "pyramid": _pyramid, "gaussian": _gaussian}


def _product(problem: Problem, plans: Sequence[Plan]) -> Plan:
    return combined_plan(problem, plans, CartesianProduct, "a product of rules")


def _centroid(problem: Problem) -> ExactRule:
    region = problem.region
    block = [region.moment(region.form(i)) for i in range(1, region.block + 1)]
    point = tuple(map(Number.of, [*block, *[Fraction(0)] * (region.n - region.block)]))
    draft = Draft(replace(problem, degree=1), (PointOrbit(Number.of(1), point),), ())
    return OrbitRule(draft.described(construction="the centroid"))
