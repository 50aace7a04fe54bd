"""Orbits of a small group of permutations, signed on the sphere, found by node elimination."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice

from certgen.constructions import Proposal, Recipe, Request
from certgen.errors import GaveUpError
from certgen.model.draft import Problem
from certgen.model.sealing import Certificate
from certgen.solve.settle import SKETCH_DIGITS, pinned, prove
from certgen.solve.sketch import from_sketch, to_sketch
from certgen.solve.subgroup_search import SubgroupSearch, count_monomials, expected_nodes
from certgen.solve.unknowns import with_unknowns

ORDER = 4
# The reach at an effort of 1, and at any.
QUICK_DIM, MOST_DIM = 12, 19
QUICK_MONOMIALS, MOST_MONOMIALS = 2000, 10_000
# Beyond these values of gamma + 1, floats cannot tell the nodes apart.
LEAST_SHAPE, MOST_SHAPE = Fraction(1, 10**4), 10**6
ATTEMPTS = 2
ERROR, LEEWAY = Fraction(1, 10**13), Fraction(1, 10**7)


def propose(request: Request) -> Iterator[Proposal]:
    if not _may_gain(request):
        return
    search = SubgroupSearch(request.asked, request.effort)
    search.run()
    for guess, group, nodes in islice(search.guesses(), ATTEMPTS):
        if request.to_beat and nodes >= request.to_beat:
            return
        with suppress(GaveUpError):
            draft = pinned(with_unknowns(guess, SKETCH_DIGITS), ERROR, leeway=LEEWAY)
            yield Proposal(nodes, request.asked, to_sketch(draft) | {"order": group.order})


def build(problem: Problem, recipe: Recipe) -> Certificate:
    order = recipe["order"]
    nodes = f"orbits of a group of order {order}" if order > 1 else "nodes without symmetry"
    draft = from_sketch(problem, recipe)
    return prove(draft.described(construction=f"{nodes}, found by a numerical search"))


def _may_gain(request: Request) -> bool:
    problem, effort = request.asked, request.effort
    return (
        not request.rational
        and problem.degree > 2
        and 1 < problem.dim <= (QUICK_DIM if effort == 1 else MOST_DIM)
        and LEAST_SHAPE <= problem.gamma + 1 <= MOST_SHAPE
        and count_monomials(problem) <= min(QUICK_MONOMIALS * effort, MOST_MONOMIALS)
        # Special orbits may do better than the count of unknowns says, but only after long work.
        and (not request.to_beat or expected_nodes(problem) < request.to_beat * min(effort, 1.5))
    )
