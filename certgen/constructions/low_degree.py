"""The centroid, a pair of poles, and the cross-polytope: each meets the lower bound."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from certgen.combinatorics.permutations import antipode
from certgen.constructions import Proposal, Recipe, Request
from certgen.core.certificate import Certificate, write_and_check
from certgen.core.draft import Draft, FullOrbit, PointOrbit
from certgen.core.numbers import Number
from certgen.core.problem import Problem
from certgen.core.shells import count_nodes

ORDER = 0
TAKES_GAMMA_LIST = True


def propose(request: Request) -> Iterator[Proposal]:
    problem = request.problem
    if problem.has_one_gamma and problem.t <= 1:
        if problem.on_sphere and request.symmetric:
            problem = replace(problem, degree=3)
        yield Proposal(count_nodes(_draft(problem)), problem, {})
    elif problem.t == 0 and request.symmetric:
        yield Proposal(2 * problem.n if problem.on_sphere else 1, problem, {})


def build(problem: Problem, recipe: Recipe) -> Certificate:
    return write_and_check(_draft(problem) if problem.has_one_gamma else _point_by_point(problem))


def _point_by_point(problem: Problem) -> Draft:
    """Return the centroid or the cross-polytope without using permutations of the coordinates.

    Under unequal gammas a certificate may state no symmetry, though a rule can have it.
    """
    n = problem.n
    if not problem.on_sphere:
        centroid = PointOrbit(Number.of(1), (Number.of(Fraction(1, n)),) * n)
        return Draft(problem, (centroid,), ()).described(construction="the centroid")
    share, axes = Number.of(Fraction(1, n)), range(n)
    poles = (PointOrbit(share, tuple(Number.of(int(i == j)) for j in axes)) for i in axes)
    draft = Draft(problem, tuple(poles), (antipode(n),))
    return draft.described(construction="the cross-polytope")


def _draft(problem: Problem) -> Draft:
    n = problem.n
    if not problem.on_sphere:
        centroid = FullOrbit.of(1, [(Fraction(1, n), n)])
        return Draft(problem, (centroid,)).described(construction="the centroid")
    if problem.t == 1:
        axes = FullOrbit.of(1, [(1, 1), (0, n - 1)])
        return Draft(problem, (axes,)).described(construction="the cross-polytope")
    pole = PointOrbit(Number.of(1), (Number.of(1), *[Number.of(0)] * (n - 1)))
    return Draft(problem, (pole,), ((-1, *range(2, n + 1)),)).described(construction="two poles")
