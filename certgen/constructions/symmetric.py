"""Orbits with few values and balanced families, chosen and placed by a numerical search."""

from collections.abc import Iterator

from certgen.constructions import Proposal, Recipe, Request
from certgen.model.draft import Problem
from certgen.model.invariants import count_equations
from certgen.model.sealing import Certificate
from certgen.model.shells import count_nodes
from certgen.search.space import count_nodes as count_trial_nodes
from certgen.search.symmetric_space import SymmetricSpace
from certgen.solve.settle import prove
from certgen.solve.sketch import describe, from_sketch, to_sketch

ORDER = 3
MOST_EQUATIONS = 45
STEPS = 3000
# The search seldom gains more than this factor on its start.
HOPELESS = 50


def propose(request: Request) -> Iterator[Proposal]:
    problem, to_beat = request.problem, request.to_beat
    equations = count_equations(problem.n, problem.t)
    if request.rational or problem.dim == 1 or not 1 < equations <= MOST_EQUATIONS * request.effort:
        return
    space = SymmetricSpace(problem, fully_symmetric=request.symmetric)
    if not space.is_usable:
        return
    if to_beat and space.starts and count_trial_nodes(space, space.starts[0]) > HOPELESS * to_beat:
        return
    for sketch in space.sketches(STEPS * request.effort, to_beat):
        yield Proposal(count_nodes(sketch), problem, to_sketch(sketch))


def build(problem: Problem, recipe: Recipe) -> Certificate:
    draft = from_sketch(problem, recipe)
    return prove(draft.described(construction=describe(problem, recipe)))
