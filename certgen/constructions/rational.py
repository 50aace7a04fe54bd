"""Orbits of integer points, one for each equation, with weights from a linear system.

Within `orbit_reach` this always answers, for every kind of rule.
"""

import random
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import ceil, gcd, sqrt

from flint import fmpq

from certgen.constructions import Proposal, Recipe, Request
from certgen.errors import GaveUpError
from certgen.model.draft import Draft, Family, FullOrbit, PointOrbit, Problem
from certgen.model.equations import symmetric_means
from certgen.model.invariants import count_equations, invariants
from certgen.model.numbers import Number, to_fmpq
from certgen.model.sealing import Certificate, seal
from certgen.model.shells import count_nodes
from certgen.products import product_size
from certgen.progress import report
from certgen.solve.orbit_search import OrbitSearch, Pool
from certgen.solve.sampling import Multiset, draw, whitened
from certgen.solve.selection import cheap_supports, exact_weights
from certgen.solve.shapes import Shape
from certgen.solve.sketch import describe, from_sketch, to_sketch

ORDER = 9
ATTEMPTS = 5
# Up to here, a numerical search shows where the integer points should lie.
GUIDED_EQUATIONS = 24
MOST_DIM_OF_SMALLER_PRODUCTS = 4


def propose(request: Request) -> Iterator[Proposal]:
    problem = request.problem
    if problem.t < 2 or not (request.rational or _is_last_resort(request)):
        return
    for orbits in _choices(request):
        draft = Draft(problem, tuple(orbits))
        yield Proposal(count_nodes(draft), problem, to_sketch(draft))


def build(problem: Problem, recipe: Recipe) -> Certificate:
    draft = from_sketch(problem, recipe)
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
    return seal(draft.described(construction=f"rational {describe(problem, recipe)}"))


def _is_last_resort(request: Request) -> bool:
    """Any other rule has fewer nodes, but for a product in a high dimension."""
    product = product_size(request.asked, request.kind)
    if product is None:
        return not request.to_beat
    is_unrivalled = not request.to_beat or request.to_beat >= product
    return is_unrivalled and request.asked.dim > MOST_DIM_OF_SMALLER_PRODUCTS


def _choices(request: Request) -> Iterator[list[FullOrbit | Family]]:
    """Orbits with few values first; they are small, but floats cannot always place them."""
    problem, one = request.problem, Fraction(1)
    equations = count_equations(problem.n, problem.t)
    search = OrbitSearch(problem, fully_symmetric=request.symmetric)
    if search.features.is_usable:
        report("choosing among small orbits")
        if equations <= GUIDED_EQUATIONS and search.start():
            search.run(request.effort)
        for trial in search.combine(_integer_pool(search))[:3]:
            yield [shape.orbit(one, list(map(int, values))) for shape, values, _ in trial]

    for attempt in range(ATTEMPTS):
        report(f"choosing among sampled orbits, attempt {attempt + 1}")
        # In a high dimension the moments of samples vary so little that coarse rounding shows.
        steps = (3 + problem.t + problem.t // problem.n) * (1 + problem.n // 200) << attempt
        pool = draw(problem, (10 + 15 * attempt) * equations + 300, steps, attempt)
        if request.kind.interior:
            gap = (4 << attempt) * ceil(problem.t / (problem.common_gamma + 1))
            pool = [_off_the_boundary(multiset, gap) for multiset in pool]
        orbits = []
        for multiset in pool:
            values, counts = zip(*multiset, strict=True)
            zero = values.index(0) if 0 in values else None
            orbits.append((Shape(problem, counts, zero, all_signs=request.symmetric), values))
        sizes = [shape.size for shape, _ in orbits]
        for support in cheap_supports(*whitened(problem, pool), sizes)[:2]:
            yield [orbits[i][0].orbit(one, orbits[i][1]) for i in support]


def _off_the_boundary(multiset: Multiset, gap: int) -> Multiset:
    """A zero becomes a value that is `gap` times smaller than the unit of the others."""
    if multiset[-1][0]:
        return multiset
    return tuple((value * gap or 1, count) for value, count in multiset)


def _integer_pool(search: OrbitSearch) -> Pool:
    """Random orbits, and a cloud around each orbit of the best numerical rules."""
    rough = search.sample()
    for shape, values, _ in (placed for trial in search.population[:4] for placed in trial):
        rough.setdefault(shape, []).extend([values] * 40)
    problem, pool = search.problem, {}
    fineness = (2 + problem.t) * sqrt(float(problem.common_gamma) + 2)
    for shape, rows in rough.items():
        rounded = (_integers(problem, row, fineness, search.random) for row in rows)
        # A value that vanishes or meets another would make the orbit one of another shape.
        kept = [
            row
            for row in dict.fromkeys(rounded)
            if len(set(row)) == len(row) and (0 in row) == (shape.zero is not None)
        ]
        if kept:
            pool[shape] = kept
    return pool


def _integers(
    problem: Problem, values: tuple[float, ...], fineness: float, dice: random.Random
) -> tuple[float, ...]:
    """Integers in about the ratios of the values; on the sphere, squares of integers."""
    power = 2 if problem.on_sphere else 1
    scale = fineness ** (1.6 * dice.random())
    roots = [int(value ** (1 / power) * scale + dice.random()) for value in values]
    return tuple((root // (gcd(*roots) or 1)) ** power for root in roots)
