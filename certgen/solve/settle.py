"""From an approximate rule to a certificate of an exact one beside it."""

from contextlib import suppress
from fractions import Fraction
from math import comb

import numpy as np
from flint import arb, ctx
from scipy.linalg import qr

from certgen.errors import GaveUpError
from certgen.model.draft import Draft
from certgen.model.equations import Equations
from certgen.model.numbers import Number, midpoint, to_fmpq
from certgen.model.sealing import Certificate, RejectedDraftError, seal
from certgen.solve.linear import orthonormal_rows
from certgen.solve.newton import converge, row_scaling, working_bits
from certgen.solve.recognition import plain_rational, recognise, shortest_decimal, simplest_between
from certgen.solve.unknowns import box_of, recentred, substituted

FEW_UNKNOWNS = 24
# The bits and the field degree with which exact numbers are sought, for few unknowns and for many.
RECOGNITION = {True: (2400, 8), False: (400, 2)}
RANK_BITS, RANK_DIGITS = 330, 66
SKETCH_DIGITS = 20
MOST_MONOMIALS, MOST_EQUATIONS, MOST_DERIVATIVES = 200_000, 800, 2_000_000


def pinned(guess: Draft, error: Fraction, *, leeway: Fraction = Fraction(0)) -> Draft:
    """`guess` has unknowns whose center is within `error` of a rule, perhaps one of a family.

    Surplus unknowns are pinned to simple rationals, which changes them by a tenth of `error` or by
    `leeway`, in proportion to their size. What is left is ready for `prove`.
    """
    center = box_of(guess).center
    plain = [plain_rational(value, error) for value in center]
    if None not in plain:
        with suppress(RejectedDraftError):
            known = {k: Number.of(value or 0) for k, value in enumerate(plain, 1)}
            return seal(substituted(guess, known)).draft

    equations = _within_limits(guess)
    point = converge(equations, _balls(center), RANK_BITS)
    pins = {}
    surplus = _surplus(guess, equations, point, [value is not None for value in plain])
    for index in surplus:
        value = midpoint(point[index])
        reach = abs(value) * min(max(error / 10, leeway), Fraction(1, 8))
        if len(surplus) <= FEW_UNKNOWNS:
            pin = plain[index] or simplest_between(value - reach, value + reach)
        else:  # Many unlike denominators would make a huge common one.
            pin = plain[index] or shortest_decimal(value, reach)
        pins[index + 1] = Number.of(pin)
    square = substituted(recentred(guess, [midpoint(x) for x in point], 110), pins)
    if pins and box_of(square).center:
        point = converge(Equations(square), _balls(box_of(square).center), RANK_BITS)
    return recentred(square, [midpoint(x) for x in point], SKETCH_DIGITS)


def prove(draft: Draft) -> Certificate:
    """Certify the isolated solution near the center: exactly if it can be written, else in a box.

    No float takes part, so the bytes are the same on every machine.
    """
    center = box_of(draft).center
    if not center:
        return seal(draft)
    equations = Equations(draft)
    bits, most_degree = RECOGNITION[len(center) <= FEW_UNKNOWNS]
    point = converge(equations, _balls(center), bits + 32)
    if numbers := recognise(point, bits, most_degree):
        with suppress(RejectedDraftError):
            return seal(substituted(draft, dict(enumerate(numbers, 1))))
    if len(center) != equations.size:
        raise GaveUpError(
            f"the {equations.size} moment equations have rank {len(center)} at this rule, so no "
            "box can prove it, and its numbers lie in no small field"
        )

    # The box must be narrower than the checker's equations are ill conditioned.
    # A group has many equations, and their cost grows with the digits, so it starts lower.
    needed = 20 + 3 * draft.problem.t // 2 if draft.group is None else 10 + draft.problem.degree
    digits = 10 * ((needed + 9) // 10)
    for attempts_left in (2, 1, 0):
        if 4 * digits > bits:
            point = converge(equations, point, 4 * digits)
        try:
            return seal(recentred(draft, [midpoint(x) for x in point], digits))
        except RejectedDraftError as rejected:
            if (
                rejected.verdict.reason not in ("box-unproved", "sign-unproved")
                or not attempts_left
            ):
                raise
            digits *= 2
    raise GaveUpError("no box was narrow enough")


def _within_limits(guess: Draft) -> Equations:
    n, degree, unknowns = guess.problem.n, guess.problem.degree, len(box_of(guess).center)
    if guess.group is not None and comb(n + degree - 1, degree) > MOST_MONOMIALS:
        raise GaveUpError(
            f"the numbers are not plainly rational, and without full symmetry the equations of "
            f"more than {MOST_MONOMIALS:,} monomials are past the limit"
        )
    equations = Equations(guess)
    if equations.size > MOST_EQUATIONS or equations.size * unknowns > MOST_DERIVATIVES:
        raise GaveUpError(
            f"{equations.size:,} equations in {unknowns:,} unknowns are past the limit of "
            f"{MOST_EQUATIONS} equations and {MOST_DERIVATIVES:,} derivatives"
        )
    return equations


def _balls(center: tuple[Fraction, ...]) -> list[arb]:
    with ctx.workprec(working_bits(RANK_BITS)):
        return [arb(to_fmpq(value)) for value in center]


def _surplus(guess: Draft, equations: Equations, point: list[arb], plain: list[bool]) -> list[int]:
    """The unknowns to pin, so that the equations fix the others well."""
    with ctx.workprec(working_bits(RANK_BITS)):
        jacobian = equations.jacobian(point)
        rows = orthonormal_rows((row_scaling(equations, jacobian) * jacobian).mid(), RANK_DIGITS)
    # Keep weights free, since they enter linearly, and pin what already looks rational.
    preference = np.sqrt([abs(float(x)) for x in point]) * np.where(plain, 1e-4, 1.0)
    for orbit in guess.orbits:
        for k, _ in orbit.weight.terms:
            preference[k - 1] *= 30
    order = qr(rows * preference, mode="r", pivoting=True)[1]
    return sorted(int(index) for index in order[len(rows) :])
