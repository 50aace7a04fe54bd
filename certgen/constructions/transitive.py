"""Points with three to five values under a highly transitive group, from simplex degree 6 on.

A dimension without a group of its own gets the restriction of the next rule above. Under the
smaller group the equations are singular, so no box would prove it: that rule has integer points.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import comb, factorial, prod

import numpy as np
from flint import fmpq, fmpq_poly

from certgen.combinatorics.permutations import Pattern, orbit
from certgen.combinatorics.transitive_groups import GROUPS, transitive_group
from certgen.constructions import Proposal, Recipe, Request
from certgen.core.certificate import Certificate, write_and_check
from certgen.core.draft import Draft, PointOrbit
from certgen.core.invariants import rising
from certgen.core.monomials import monomial_classes
from certgen.core.numbers import Number, to_fmpq
from certgen.core.problem import Problem
from certgen.core.progress import report
from certgen.core.restriction import restricted_rule
from certgen.core.shells import count_nodes
from certgen.errors import GaveUpError
from certgen.numerics.recipes import from_recipe, to_recipe
from certgen.numerics.refining import MAX_MONOMIALS, prove
from certgen.numerics.selection import exact_weights
from certgen.search.integer_points import integer_orbits
from certgen.search.transitive_space import TransitiveSpace, expected_nodes

ORDER = 4
MIN_DEGREE = 6
# With more equations, too few types of orbit are short, and the proof is slow.
MAX_EQUATIONS = 70
STEPS, ROUNDED_RULES = 10_000, 3
# The best of these rules has this share of the nodes that one without symmetry is expected to need.
BEST_SHARE = 0.4


def propose(request: Request) -> Iterator[Proposal]:
    problem = request.problem
    if problem.on_sphere or request.symmetric or problem.t < MIN_DEGREE:
        return
    if problem.n < min(GROUPS) or (request.to_beat or np.inf) < BEST_SHARE * expected_nodes(
        problem
    ):
        return
    for n in (points for points in GROUPS if points >= problem.n):
        if comb(n + problem.t - 1, problem.t) > MAX_MONOMIALS:
            return
        report(f"listing the short orbits of {GROUPS[n][0]}")
        if len(monomial_classes(n, problem.t, transitive_group(n).generators)) <= MAX_EQUATIONS:
            space = TransitiveSpace(replace(problem, dim=n - 1))
            if space.is_usable and (first := next(found := _found(space, request), None)):
                yield first
                yield from found
                return


def build(problem: Problem, recipe: Recipe) -> Certificate:
    n = len(recipe["points"][0]) if "points" in recipe else problem.n
    text = f"orbits of {GROUPS[n][0]}, found by a numerical search"
    if "points" not in recipe:
        return prove(from_recipe(problem, recipe).described(construction=text))
    draft = _weighted(replace(problem, dim=n - 1), list(map(tuple, recipe["points"])))
    if n > problem.n:
        draft = restricted_rule(draft, problem.dim)
        text += f", restricted to {problem.n} coordinates"
    return write_and_check(draft.described(construction=text))


def _found(space: TransitiveSpace, request: Request) -> Iterator[Proposal]:
    problem, steps = request.problem, STEPS * request.effort
    serves_others = problem.n > min(GROUPS) and space.problem.n - 1 not in GROUPS
    if not (request.rational or serves_others or space.problem != problem):
        for draft in space.drafts(steps, None):
            yield Proposal(count_nodes(draft), problem, to_recipe(draft))
        return
    proposals = []
    for rule in space.smallest_rules(steps)[:ROUNDED_RULES]:
        with suppress(GaveUpError):
            orbits = integer_orbits(space, rule)
            points = [[values[cell] for cell in space.partitions[k]] for k, values in orbits]
            nodes = sum(space.types[k].nodes for k, _ in orbits)
            proposals.append(Proposal(nodes, problem, {"points": points}))
    yield from sorted(proposals, key=lambda proposal: proposal.nodes)


def _weighted(problem: Problem, points: Sequence[Pattern]) -> Draft:
    """Solve exactly for the weights of the orbits of these integer points.

    The equations use the means of <x, y>^t over each orbit's x, which span the invariants.
    """
    group, t = transitive_group(problem.n).generators, problem.t
    columns = []
    for point in points:
        values, start = np.unique(point, return_inverse=True)
        nodes = values[np.array(orbit(tuple(start.tolist()), group))]
        tallies = (np.unique(row, return_counts=True) for row in np.array(points) @ nodes.T)
        sums = (
            sum(k * x**t for x, k in zip(*map(np.ndarray.tolist, pair), strict=True))
            for pair in tallies
        )
        columns.append([fmpq(total, len(nodes)) for total in sums])
    weights = exact_weights(columns, [_mean_power(problem, point) for point in points])
    if weights is None:
        raise GaveUpError("these integer points carry no positive rule")
    pairs = zip(weights, points, strict=True)
    orbits = (PointOrbit(Number.of(w), tuple(map(Number.of, point))) for w, point in pairs)
    return Draft(problem, tuple(orbits), group)


def _mean_power(problem: Problem, point: Pattern) -> fmpq:
    """Return the mean of <point, y>^t under the measure."""
    shape, t = to_fmpq(problem.common_gamma + Fraction(1)), problem.t
    factors = [moment / factorial(k) for k, moment in enumerate(rising(shape, t))]
    each = (fmpq_poly([c * x**k for k, c in enumerate(factors)]) for x in point)
    series = prod(each, start=fmpq_poly([1]))
    return series[t] * factorial(t) / rising(problem.n * shape, t)[t]
