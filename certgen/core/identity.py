"""Hilbert's identity, which writes <x, x>^t as a sum of (2t)-th powers of linear forms.

A rule of degree 2t for the sphere's surface measure gives one, with a form for each node.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import lcm, prod

from certgen.core.draft import Draft, Orbit, PointOrbit
from certgen.core.numbers import Box, Number, integer_scale
from certgen.core.shells import is_antipodal, listed_size


@dataclass(frozen=True)
class Identity:
    """The identity  left <x, x>^t = sum c <r, x>^(2t),  with one c and one scale for each orbit.

    The sum runs over the points v of every orbit, with their multiplicities, and r = sqrt(scale) v.
    An antipodal rule has one term for each pair +-v. A certificate states only that case.
    """

    left: int
    coefficients: tuple[Number, ...]
    scales: tuple[Fraction, ...]


def sphere_constant(n: int, t: int) -> Fraction:
    """Return the mean of x_1^(2t) over the sphere in n variables."""
    return prod((Fraction(2 * j + 1, n + 2 * j) for j in range(t)), start=Fraction(1))


def derive_identity(draft: Draft) -> Identity | None:
    """Return a rule's identity with the denominators cleared; None for any other measure."""
    problem = draft.problem
    if not problem.has_surface_measure:
        return None
    t, constant = problem.t, sphere_constant(problem.n, problem.t)
    scales = [_scale_to_integers(orbit) for orbit in draft.orbits]
    merged = 2 if is_antipodal(draft) else 1
    coefficients = [
        orbit.weight * (merged / (constant * listed_size(draft, index) * scales[index] ** t))
        for index, orbit in enumerate(draft.orbits)
    ]
    left = 1
    if not isinstance(draft.system, Box):
        left = lcm(*(c.denominator for number in coefficients for _, c in number.terms))
    coefficients = [number * left for number in coefficients]
    for index, number in enumerate(coefficients):
        # The classical identities write 6 (2x)^8 rather than 1536 x^8.
        if t and number.rational and number.rational % 4**t == 0:
            coefficients[index], scales[index] = number / 4**t, scales[index] * 4
    return Identity(left, tuple(coefficients), tuple(scales))


def _scale_to_integers(orbit: Orbit) -> Fraction:
    """Return the scale that makes a rational orbit's stored values coprime integers, or else 1."""
    if any(value.rational is None for value in orbit.values):
        return Fraction(1)
    scale = integer_scale(orbit.values)
    return scale**2 if isinstance(orbit, PointOrbit) else scale
