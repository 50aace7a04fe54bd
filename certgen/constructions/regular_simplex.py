"""The d + 2 vertices of a regular simplex have degree 2 on the sphere, which is the lower bound."""

from collections.abc import Iterator

from flint import arb, ctx, fmpq

from certgen.combinatorics.permutations import symmetric_group
from certgen.constructions import Proposal, Recipe, Request
from certgen.core.certificate import Certificate
from certgen.core.draft import Draft, PointOrbit
from certgen.core.numbers import Number, midpoint
from certgen.core.problem import Problem
from certgen.numerics.refining import prove
from certgen.numerics.unknowns import with_unknowns

ORDER = 0
# The checker sorts all monomials of degree 2 into classes.
MAX_DIM = 100


def propose(request: Request) -> Iterator[Proposal]:
    asked = request.asked
    applies = asked.on_sphere and asked.degree == 2 and asked.dim <= MAX_DIM
    if applies and not (request.rational or request.symmetric):
        yield Proposal(asked.dim + 2, asked, {})


def build(problem: Problem, recipe: Recipe) -> Certificate:
    n = problem.n
    with ctx.workprec(200):
        apex, gap = 1 / arb(n).sqrt(), arb(fmpq(n + 1, n)).sqrt()
        low = (apex - gap) / n
        far, high, rest = (Number.of(midpoint(x)) for x in (-apex, low + gap, low))
    share = Number.of(1) / (n + 1)
    orbits = (PointOrbit(share, (far,) * n), PointOrbit(share * n, (high, *[rest] * (n - 1))))
    guess = Draft(problem, orbits, symmetric_group(n)).described(construction="the regular simplex")
    return prove(with_unknowns(guess, 40))
