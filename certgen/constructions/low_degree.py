"""The centroid, a pair of poles, and the cross-polytope: each meets the lower bound."""

from collections.abc import Iterator
from fractions import Fraction

from certgen.constructions import Proposal, Recipe, Request
from certgen.model.draft import Draft, FullOrbit, PointOrbit, Problem
from certgen.model.numbers import Number
from certgen.model.sealing import Certificate, seal
from certgen.model.shells import count_nodes

ORDER = 0


def propose(request: Request) -> Iterator[Proposal]:
    if request.problem.t <= 1:
        yield Proposal(count_nodes(_draft(request.problem)), request.problem, {})


def build(problem: Problem, recipe: Recipe) -> Certificate:
    return seal(_draft(problem))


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
