"""Orbits of integer points, one for each equation, with weights from a linear system.

Up to the degree `orbit_reach` this always gives a rule, whatever properties are asked for.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import ceil, inf, sqrt

import numpy as np
from flint import fmpq

from certgen.constructions import Proposal, Recipe, Request
from certgen.constructions.products import product_size
from certgen.core.certificate import Certificate, write_and_check
from certgen.core.draft import Draft, Family, FullOrbit, PointOrbit
from certgen.core.equations import symmetric_means
from certgen.core.invariants import count_equations, invariants
from certgen.core.numbers import Number, to_fmpq
from certgen.core.problem import Problem
from certgen.core.progress import report
from certgen.core.shells import count_nodes
from certgen.errors import GaveUpError
from certgen.numerics.recipes import describe, from_recipe, to_recipe
from certgen.numerics.sampling import Multiset, draw, whitened
from certgen.numerics.selection import cheap_supports, exact_weights
from certgen.numerics.shapes import Shape
from certgen.search.chart import unit
from certgen.search.group_names import FULL
from certgen.search.space import Floats, TrialRule
from certgen.search.symmetric_space import SymmetricSpace
from certgen.search.tasks import space_of

ORDER = 9
ATTEMPTS = 5
# Up to here, a numerical search shows where the integer points should lie.
GUIDED_EQUATIONS, GUIDE_STEPS, MAX_GUIDES = 24, 2000, 4
# Random orbits, and roundings of each orbit of a guide. More give fewer nodes, and take longer.
SAMPLES, CLOUD = 6000, 40
SMALL_CHOICES = 3
# Values are rounded on grids of many sizes, up to this power of the one that the degree calls for.
FINEST_POWER = 1.6
MAX_DIM_OF_SMALLER_PRODUCTS = 4
MAX_ORTHONORMAL_DIM = 5


def propose(request: Request) -> Iterator[Proposal]:
    problem = request.problem
    if problem.t < 2 or not (request.rational or _is_last_resort(request)):
        return
    for orbits in _choices(request):
        draft = Draft(problem, tuple(orbits))
        yield Proposal(count_nodes(draft), problem, to_recipe(draft))


def build(problem: Problem, recipe: Recipe) -> Certificate:
    draft = from_recipe(problem, recipe)
    orbits = [orbit for orbit in draft.orbits if not isinstance(orbit, PointOrbit)]
    report(f"solving for {len(orbits)} rational weights")
    columns = [
        symmetric_means(problem, orbit, [to_fmpq(v.approximation()) for v in orbit.values])
        for orbit in orbits
    ]
    moments: list[fmpq] = invariants(problem.n, problem.t, problem.common_gamma).moments
    weights = exact_weights(columns, moments)
    if weights is None:
        raise GaveUpError("these integer points carry no positive rule")
    pairs = zip(orbits, weights, strict=True)
    draft = Draft(problem, tuple(replace(o, weight=Number.of(w)) for o, w in pairs if w))
    return write_and_check(draft.described(construction=f"rational {describe(problem, recipe)}"))


def _is_last_resort(request: Request) -> bool:
    """Return whether to offer a rational rule although the request does not ask for one.

    It is large, so it is offered only if the sole rival is a product in a high dimension, or if
    there is no rival.
    """
    product = product_size(request.asked, request.wanted)
    if product is None:
        return not request.to_beat
    is_unrivalled = not request.to_beat or request.to_beat >= product
    return is_unrivalled and request.asked.dim > MAX_DIM_OF_SMALLER_PRODUCTS


def _choices(request: Request) -> Iterator[list[FullOrbit | Family]]:
    """Yield sets of integer orbits that seem to have positive weights.

    Orbits with few distinct values are tried first, since they are small. Sampled orbits follow,
    since the first search can fail in floating point.
    """
    problem, one = request.problem, Fraction(1)
    equations = count_equations(problem.n, problem.t)
    space = SymmetricSpace(problem, fully_symmetric=request.symmetric)
    if space.is_usable:
        report("choosing among small orbits")
        guides = (
            space.smallest_rules(GUIDE_STEPS * request.effort)
            if equations <= GUIDED_EQUATIONS
            else []
        )
        yield from _small_orbits(space, guides[:MAX_GUIDES])

    for attempt in range(ATTEMPTS):
        report(f"choosing among sampled orbits, attempt {attempt + 1}")
        # In a high dimension the moments of samples vary so little that coarse rounding shows.
        steps = (3 + problem.t + problem.t // problem.n) * (1 + problem.n // 200) << attempt
        pool = draw(problem, (10 + 15 * attempt) * equations + 300, steps, attempt)
        if request.wanted.interior:
            gap = (4 << attempt) * ceil(problem.t / (problem.common_gamma + 1))
            pool = [_off_the_boundary(multiset, gap) for multiset in pool]
        orbits = []
        for multiset in pool:
            values, counts = zip(*multiset, strict=True)
            zero = values.index(0) if 0 in values else None
            orbits.append((Shape(problem, counts, zero, all_signs=request.symmetric), values))
        sizes = [shape.size for shape, _ in orbits]
        is_peaked = attempt and problem.common_gamma > 1 and problem.dim <= MAX_ORTHONORMAL_DIM
        equations_on = _orthonormal_equations if is_peaked else whitened
        for support in cheap_supports(*equations_on(problem, pool), sizes)[:2]:
            yield [orbits[i][0].orbit(one, orbits[i][1]) for i in support]


def _orthonormal_equations(problem: Problem, pool: list[Multiset]) -> tuple[Floats, Floats]:
    """Return equations like those of `whitened`, but in the measure's orthonormal basis.

    That basis stays well conditioned at a large gamma.
    """
    space = space_of(Problem("simplex", problem.dim, problem.t, problem.gamma), FULL)
    nodes = np.array([[v for v, count in orbit for _ in range(count)] for orbit in pool], float)
    return space.values(np.zeros(len(pool), int), unit(np.sqrt(nodes))), space.moments


def _off_the_boundary(multiset: Multiset, gap: int) -> Multiset:
    """Move a point into the interior: multiply its values by `gap`, and replace 0 by 1."""
    if multiset[-1][0]:
        return multiset
    return tuple((value * gap or 1, count) for value, count in multiset)


def _small_orbits(
    space: SymmetricSpace, guides: list[TrialRule]
) -> Iterator[list[FullOrbit | Family]]:
    """Yield sets of integer orbits, chosen among random ones and roundings of the `guides`."""
    random, pool = np.random.default_rng(0), {}
    drawn = [space.spread(random, SAMPLES, inf), space.sample(random, SAMPLES)]
    drawn += [(guide.types, guide.points) for guide in guides] * CLOUD
    types, points = (np.concatenate(part) for part in zip(*drawn, strict=True))
    rounded = _integers(space.problem, space.cell_values(types, points), random)
    placed = np.sqrt(rounded * space.counts[types])
    for orbit_type, row, point in zip(types.tolist(), rounded.tolist(), placed, strict=True):
        shape = space.shapes[orbit_type]
        values = tuple(map(int, row[: len(shape.counts)]))
        # A value that vanishes or meets another would make the orbit one of another shape.
        if len(set(values)) == len(values) and (0 in values) == (shape.zero is not None):
            pool[orbit_type, tuple(unit(point).tolist())] = values
    types, points = (np.array(part) for part in zip(*pool, strict=True))
    for orbits in space.combined(types, points)[:SMALL_CHOICES]:
        keys = zip(orbits.types.tolist(), map(tuple, orbits.points.tolist()), strict=True)
        yield [space.shapes[key[0]].orbit(Fraction(1), pool[key]) for key in keys]


def _integers(problem: Problem, values: Floats, random: np.random.Generator) -> Floats:
    """Round each row to integers in about the same ratios, or to squares on the sphere."""
    power = 2 if problem.on_sphere else 1
    fineness = (2 + problem.t) * sqrt(float(problem.common_gamma) + 2)
    scales = fineness ** random.uniform(0, FINEST_POWER, (len(values), 1))
    roots = (values ** (1 / power) * scales + random.random(values.shape)).astype(np.int64)
    roots //= np.maximum(np.gcd.reduce(roots, axis=1, keepdims=True), 1)
    return roots.astype(np.float64) ** power
