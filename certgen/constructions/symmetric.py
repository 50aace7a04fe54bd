"""Orbits with few values and balanced families, chosen and placed by a numerical search."""

from collections.abc import Iterator

from certgen.constructions import Proposal, Recipe, Request
from certgen.model.draft import Problem
from certgen.model.invariants import count_equations
from certgen.model.sealing import Certificate
from certgen.model.shells import count_nodes
from certgen.solve.orbit_search import OrbitSearch, count
from certgen.solve.settle import prove
from certgen.solve.sketch import describe, from_sketch, to_sketch

ORDER = 3
MOST_EQUATIONS = 45
# The search seldom gains more than this factor on its start.
HOPELESS = 50


def propose(request: Request) -> Iterator[Proposal]:
    problem = request.problem
    equations = count_equations(problem.n, problem.t)
    if request.rational or problem.dim == 1 or not 1 < equations <= MOST_EQUATIONS * request.effort:
        return
    search = OrbitSearch(problem)
    if not search.start():
        return
    if (
        request.to_beat
        and min(map(count, search.population), default=0) > HOPELESS * request.to_beat
    ):
        return
    search.run(request.effort)
    for sketch in search.sketches():
        yield Proposal(count_nodes(sketch), problem, to_sketch(sketch))


def build(problem: Problem, recipe: Recipe) -> Certificate:
    draft = from_sketch(problem, recipe)
    return prove(draft.described(construction=describe(problem, recipe)))
