"""The nodes and weights of one factor, as numbers that round correctly."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import chain, pairwise
from math import prod
from typing import NamedTuple

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz_poly

from certgen.core.numbers import to_fmpq, to_fraction
from certgen.core.product.factors import Factor
from certgen.core.rounding import Expr, Real

# The precision that is lost to cancellation in a Jacobi polynomial, for each degree.
BITS_FOR_A_DEGREE = 4
GUARD_BITS = 64
# Up to this degree of a node, its weight is shorter as a polynomial in it than as a quotient.
MAX_DEGREE_TO_DIVIDE = 8


class FactorNode(NamedTuple):
    """A node a of a factor, with the degree of its minimal polynomial."""

    value: Real
    rest: Real  # 1 - a
    weight: Real
    degree: int


@cache
def _irreducible(polynomials: tuple[tuple[int, ...], ...]) -> list[fmpz_poly]:
    return [part for p in polynomials for part, _ in fmpz_poly(list(p)).factor()[1]]


def factor_nodes(factor: Factor) -> list[FactorNode]:
    """Return a checked factor's nodes, in increasing order within each irreducible polynomial."""
    return interpolatory_nodes(factor.polynomials, factor.numerator)


def interpolatory_nodes(
    polynomials: tuple[tuple[int, ...], ...], numerator: fmpq_poly
) -> list[FactorNode]:
    """Return the roots a, which must be simple and in [0, 1], with the weights R(a) / P'(a).

    R is `numerator`, and P the product of the polynomials. No root is sought before it is needed.
    """
    whole = prod((fmpz_poly(list(p)) for p in polynomials), start=fmpz_poly(1))
    nodes, slope = [], whole.derivative()
    for part in _irreducible(polynomials):
        if part.degree() == 1:
            a = Fraction(-int(part[0]), int(part[1]))
            weight = to_fraction(numerator(to_fmpq(a)) / slope(to_fmpq(a)))
            nodes.append(FactorNode(Real.of(a), Real.of(1 - a), Real.of(weight), 1))
            continue
        balls = cache(partial(_enclosures, part, numerator, slope))
        expressions = cache(partial(_expressions, part, numerator, slope))
        for rank in range(part.degree()):
            value, rest, w = (_real(balls, expressions, rank, column) for column in range(3))
            nodes.append(FactorNode(value, rest, w, part.degree()))
    return nodes


def scaled_below_one(polynomial: Sequence[int]) -> tuple[int, tuple[int, ...]]:
    """Return an integer s above the roots, which must be >= 0, and P(s x), with roots in [0, 1)."""
    *_, second, leading = polynomial
    scale = abs(second) // abs(leading) + 1
    return scale, tuple(c * scale**k for k, c in enumerate(polynomial))


def root_balls(polynomial: fmpz_poly, bits: int) -> list[arb]:
    """Enclose the roots, which must be simple and strictly between 0 and 1, in increasing order.

    Each a and each 1 - a is enclosed to `bits` significant bits.
    """
    centre = _centre(polynomial)
    working = bits + GUARD_BITS + BITS_FOR_A_DEGREE * polynomial.degree()
    while True:
        with ctx.workprec(working):
            centred = _about(centre, polynomial)
            guesses = [(y + centre).mid() for y in _guesses(centred)]
            balls = [a + min(a, (1 - a).mid()) * arb(0, 1) / 2**bits for a in guesses]
            # As many separate changes of sign as the degree leave one root in each ball.
            ends = [(ball.lower(), ball.upper()) for ball in balls]
            changes = (centred(low - centre) * centred(high - centre) < 0 for low, high in ends)
            if all(low < high for low, high in pairwise(chain(*ends))) and all(changes):
                return [low.union(high) for low, high in ends]
        working *= 2


def _centre(polynomial: fmpz_poly) -> fmpq:
    """Return the mean of the roots. An expansion about it has the least cancellation."""
    degree = polynomial.degree()
    return fmpq(-polynomial[degree - 1], degree * polynomial[degree])


def _about(centre: fmpq, polynomial: fmpz_poly | fmpq_poly) -> arb_poly:
    return arb_poly(fmpq_poly(polynomial)(fmpq_poly([centre, 1])))


def _guesses(polynomial: arb_poly) -> list[arb]:
    """Approximate the roots by Laguerre's method, dividing out the smallest each time."""
    # The roots sum to 0, so the third coefficient gives the sum of their squares.
    size, roots = polynomial.degree(), []
    x = -abs(2 * polynomial[size - 2] / polynomial[size]).mid().sqrt().mid() if size > 1 else arb(0)
    for degree in range(size, 0, -1):
        first = polynomial.derivative()
        second = first.derivative()
        for _ in range(ctx.prec):
            value, slope = polynomial(x), first(x).mid()
            if value.contains(0):
                break
            spread = (degree - 1) * ((degree - 1) * slope**2 - degree * value * second(x))
            step = degree * value.mid() / (slope + slope.sgn() * abs(spread.mid()).sqrt())
            before, x = x, (x - step).mid()
            if x == before or not step.is_finite():
                break
        roots.append(x)
        quotient = polynomial // arb_poly([-x, 1])
        polynomial = arb_poly([c.mid() for c in quotient.coeffs()])
    return roots


def _enclosures(
    part: fmpz_poly, numerator: fmpq_poly, derivative: fmpz_poly, bits: int
) -> list[tuple[arb, arb, arb]]:
    working = bits + GUARD_BITS + BITS_FOR_A_DEGREE * (derivative.degree() + 1)
    centre = _centre(part)
    while True:
        roots = root_balls(part, working)
        with ctx.workprec(2 * working):
            top, slope = (_about(centre, p) for p in (numerator, derivative))
            nodes = [(a, 1 - a, top(a - centre) / slope(a - centre)) for a in roots]
        if all(ball.rel_accuracy_bits() >= bits for node in nodes for ball in node):
            return nodes
        working *= 2


def _expressions(
    part: fmpz_poly, numerator: fmpq_poly, derivative: fmpz_poly, rank: int
) -> tuple[Expr, Expr, Expr]:
    """Return one root a of an irreducible polynomial, 1 - a and the weight, as SymPy numbers."""
    import sympy  # It takes longer to import than most rules take to make.

    minimal = sympy.Poly([int(c) for c in reversed(part.coeffs())], sympy.Symbol("x"))
    a = sympy.rootof(minimal, rank, radicals=True)

    def at_node(polynomial: fmpq_poly) -> Expr:
        terms = enumerate(map(to_fraction, polynomial.coeffs()))
        return sympy.Add(*(sympy.Rational(c) * a**k for k, c in terms))

    if part.degree() > MAX_DEGREE_TO_DIVIDE:
        return a, 1 - a, at_node(numerator) / at_node(fmpq_poly(derivative))
    _, reciprocal, _ = fmpq_poly(derivative).xgcd(fmpq_poly(part))
    return a, 1 - a, sympy.expand(at_node(numerator * reciprocal % fmpq_poly(part)))


def _real(
    balls: Callable[[int], list[tuple[arb, arb, arb]]],
    expressions: Callable[[int], tuple[Expr, Expr, Expr]],
    rank: int,
    column: int,
) -> Real:
    def ball() -> arb:
        # Powers of two let nearby precisions share one search for the roots.
        return balls(1 << max(ctx.prec - 1, 255).bit_length())[rank][column]

    return Real(ball, lambda: None, True, True, lambda: expressions(rank)[column])
