"""Guessing exact numbers from many digits. Every guess is then put to the checker."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import count
from math import floor, prod

from flint import arb, ctx, fmpz, fmpz_mat, fmpz_poly

from certgen.core.numbers import Field, Number, midpoint, square_root


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """Return the rational with the least denominator in a closed interval."""
    if low <= 0 <= high:
        return Fraction(0)
    if high < 0:
        return -simplest_between(-high, -low)
    quotients = []
    while floor(low) != low and floor(low) == floor(high):
        quotients.append(floor(low))
        low, high = 1 / (high - quotients[-1]), 1 / (low - quotients[-1])
    value = Fraction(-floor(-low))
    for quotient in reversed(quotients):
        value = quotient + 1 / value
    return value


def shortest_decimal(value: Fraction, error: Fraction) -> Fraction:
    """Round the value to the fewest decimal places that keep it within `error`."""
    return next(r for places in count() if abs((r := round(value, places)) - value) <= error)


def plain_rational(value: Fraction, error: Fraction) -> Fraction | None:
    """Return a rational within `error` of the value that is too simple to be there by chance."""
    guess = simplest_between(value - error, value + error)
    return guess if guess and guess.denominator**2 * error < Fraction(1, 1000) else None


def recognise(values: Sequence[arb], bits: int, most_degree: int) -> list[Number] | None:
    """Guess the values as elements of one real number field of small degree, or return None."""
    with ctx.workprec(bits + 64):
        generator, field = arb(0), None
        while True:
            numbers = [_express(value, field, bits) for value in values[:1]]
            while numbers[-1] is not None and len(numbers) < len(values):
                numbers.append(_express(values[len(numbers)], field, bits))
            if numbers[-1] is not None:
                return [number for number in numbers if number is not None]
            outsider = values[len(numbers) - 1]
            degree = field.degree if field else 1
            for candidate in (outsider, generator + outsider, generator + 3 * outsider):
                larger = _field_of(candidate, bits, most_degree)
                if larger is None:
                    return None
                if larger.degree > degree:
                    generator, field = candidate, larger
                    break
            else:
                return None


def recognise_in(field: Field, values: Sequence[arb], bits: int) -> list[Number] | None:
    """Guess the values as elements of the given field, or return None."""
    numbers = []
    with ctx.workprec(bits + 64):
        for value in values:
            if (number := _express(value, field, bits)) is None:
                return None
            numbers.append(number)
    return numbers


def _express(value: arb, field: Field | None, bits: int) -> Number | None:
    relation = _relation([value, *(field.symbols() if field else [arb(1)])], bits)
    if relation is None or relation[0] == 0:
        return None
    return Number.combine(enumerate(Fraction(-c, relation[0]) for c in relation[1:]), field)


def _field_of(value: arb, bits: int, most_degree: int) -> Field | None:
    relation = _relation([value**k for k in range(most_degree + 1)], bits)
    if relation is None:
        return None
    roots = Field.real_roots(fmpz_poly(relation))
    target = midpoint(value)
    nearest = min(roots, key=lambda root: abs(root.approximation(bits) - target), default=None)
    if nearest is None or not isinstance(nearest.system, Field):
        return None
    if nearest.system.degree > 2:
        return nearest.system
    # A quadratic field reads best with a square root for theta.
    c, b, a = nearest.system.polynomial
    factors = fmpz(b * b - 4 * a * c).factor_smooth(20)
    radicand = prod(int(p) for p, exponent in factors if exponent % 2)
    field = square_root(radicand).system
    return field if isinstance(field, Field) else None


def _relation(values: Sequence[arb], bits: int) -> list[int] | None:
    """Find an integer relation among the values by LLL; None if it could be there by chance."""
    size = len(values)
    rows = [[int(i == j) for j in range(size)] for i in range(size)]
    for row, value in zip(rows, values, strict=True):
        row.append(round(midpoint(value) * 2**bits))
    shortest = [int(entry) for entry in fmpz_mat(rows).lll().tolist()[0]]
    height = max(entry.bit_length() for entry in shortest)
    return shortest[:-1] if height * size < 0.75 * bits else None
