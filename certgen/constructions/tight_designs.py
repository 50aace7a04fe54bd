"""The tight spherical designs of degree 4 and 5 past the icosahedron and E7, and restrictions.

Delsarte, Goethals and Seidel (1977) list them: Schlaefli's 27 points on S^5, McLaughlin's 275 on
S^21, and the 276 equiangular lines on S^22. Each is a few orbits of points with two values.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import isqrt, prod
from typing import NamedTuple

from flint import fmpz, fmpz_poly

from certgen.combinatorics.mathieu import m24, steiner_5_8_24
from certgen.combinatorics.permutations import (
    Pattern,
    Permutation,
    antipode,
    orbit,
    symmetric_group,
)
from certgen.combinatorics.stabilisers import restricted, stabiliser
from certgen.constructions import Proposal, Recipe, Request
from certgen.core.certificate import Certificate, write_and_check
from certgen.core.draft import Draft, PointOrbit
from certgen.core.numbers import Field, Number, square_root
from certgen.core.problem import Problem
from certgen.core.restriction import restricted_rule
from certgen.core.shells import count_nodes

ORDER = 1
# Below this, the cross-polytope with a sign code has fewer nodes than a restriction.
MIN_RESTRICTED_DIM = 16


class TightDesign(NamedTuple):
    """The parameters of a tight spherical design in n coordinates.

    A point is step * (a block's indicator, less its mean) + height * unit * sqrt(radicand).
    """

    n: int
    degree: int
    norm: Fraction
    unit: Fraction
    radicand: int
    orbits: tuple[tuple[int, int, int], ...]  # the block's size, the step, the height


DESIGNS = {
    "Schlaefli's 27 points": TightDesign(
        6, 4, Fraction(4, 3), Fraction(1, 6), 3, ((1, 1, 1), (1, 1, -1), (2, -1, 0))
    ),
    "McLaughlin's 275 points": TightDesign(
        22, 4, Fraction(96, 5), Fraction(1, 55), 15, ((1, 4, 6), (6, 2, -4), (7, -2, 1))
    ),
    "the 276 equiangular lines": TightDesign(
        23, 5, Fraction(20), Fraction(2, 23), 3, ((1, 4, -3), (7, 2, 1))
    ),
}


def propose(request: Request) -> Iterator[Proposal]:
    asked, proposals = request.asked, []
    applies = asked.has_surface_measure and asked.degree in (4, 5)
    if not applies or request.rational or request.symmetric:
        return
    for name, design in DESIGNS.items():
        if (asked.n, asked.degree) == (design.n, design.degree):
            problem = asked
        elif MIN_RESTRICTED_DIM <= asked.dim < design.n:
            problem = request.problem  # a design of degree 4 and its opposite have degree 5
        else:
            continue
        proposals.append(Proposal(count_nodes(_draft(problem, design)), problem, {"design": name}))
    yield from sorted(proposals, key=lambda proposal: proposal.nodes)


def build(problem: Problem, recipe: Recipe) -> Certificate:
    text = recipe["design"]
    design = DESIGNS[text]
    text += " and their opposites" if problem.degree > design.degree else ""
    text += f", restricted to {problem.n} dimensions" if problem.n < design.n else ""
    return write_and_check(_draft(problem, design).described(construction=text))


def _draft(problem: Problem, design: TightDesign) -> Draft:
    n, group = design.n, _group(design.n)
    if problem.degree % 2:
        group += (antipode(n),)
        root, scale, absorbed = square_root(design.radicand), Number.of(1), design.norm**problem.t
    else:  # Only an antipodal rule may leave its points unnormalised.
        root, scale = _square_roots(design.radicand, 1 / design.norm)
        absorbed = Fraction(1)
    points = []
    for size, step, height in design.orbits:
        lift = root * (height * design.unit) - Fraction(step * size, n)
        points.append(tuple((lift + step * inside) * scale for inside in _block(n, size)))
    sizes = [len(orbit(_block(n, size), _group(n))) for size, _, _ in design.orbits]
    weights = [Number.of(size / (sum(sizes) * absorbed)) for size in sizes]
    draft = Draft(replace(problem, dim=n - 1), tuple(map(PointOrbit, weights, points)), group)
    return draft if problem.n == n else restricted_rule(draft, problem.dim)


def _group(n: int) -> tuple[Permutation, ...]:
    """Return generators of S6, M22 or M23, for n = 6, 22 or 23."""
    if n == 6:
        return symmetric_group(n)
    marks = tuple(max(0, i + 1 - n) for i in range(24))
    return tuple(restricted(g, range(n)) for g in stabiliser(m24(), (0,) * 24, marks))


def _block(n: int, size: int) -> Pattern:
    """Return the indicator of a point, a pair, or an octad cut to `size` of the first n points."""
    if size <= 2:
        return (1,) * size + (0,) * (n - size)
    return next(tuple(octad[:n]) for octad in steiner_5_8_24().blocks if sum(octad[:n]) == size)


def _square_roots(a: int, ratio: Fraction) -> tuple[Number, Number]:
    """Return sqrt(a) and sqrt(ratio) as elements of one number field."""
    b = prod(int(p) for p, power in fmpz(ratio.numerator * ratio.denominator).factor() if power % 2)
    square = ratio / b
    factor = Fraction(isqrt(square.numerator), isqrt(square.denominator))
    if a == b:
        return square_root(a), square_root(a) * factor
    theta = Field.real_roots(fmpz_poly([(a - b) ** 2, 0, -2 * (a + b), 0, 1]))[-1]
    difference = (a - b) / theta
    return (theta + difference) / 2, (theta - difference) * (factor / 2)
