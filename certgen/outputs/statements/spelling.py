"""A rule's numbers for a reader: exact where that is short, and else as marked decimals."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import isqrt, lcm

from certgen.core.numbers import Box, Field, Number, Rational, rational_text
from certgen.core.rounding import Real, rational_root
from certgen.outputs.statements.notation import Notation

SHOWN_DIGITS = 16
SMALL_FACTORS = range(2, 1000)


@dataclass(frozen=True)
class Speller:
    """`longest` is the most digits that an exact number may take; None keeps all exact."""

    notation: Notation
    real: Callable[[Number], Real]
    longest: int | None = 36

    def fits(self, number: Number) -> bool:
        if self.longest is None:
            return True
        if isinstance(number.system, Box):
            return False
        terms, denominator = _integer_terms(number)
        bits = sum(c.bit_length() + (k > 0) * 8 for k, c in terms) + denominator.bit_length()
        if radicand := _radicand(number.system):
            bits += radicand.bit_length()
        return bits * 3 <= self.longest * 10

    def number(self, value: Number | Rational, *, factor: bool = False) -> str:
        """With `factor`, in brackets wherever a product or a power would need them."""
        number = Number.of(value)
        if not self.fits(number):
            text = self.decimal(self.real(number))
            return f"({text})" if factor else text
        terms, denominator = _integer_terms(number)
        text = self.polynomial(terms, lambda k: self._symbol(number, k))
        bare = len(terms) < 2
        if denominator > 1:
            sign = ""
            if all(c < 0 for _, c in terms):
                sign = self.notation.signs["-"]
                flipped = [(k, -c) for k, c in terms]
                text = self.polynomial(flipped, lambda k: self._symbol(number, k))
            text = sign + self.notation.over(text, rational_text(denominator), top_is_sum=not bare)
            bare = self.notation.stacks
        negative = all(c < 0 for _, c in terms) and bool(terms)
        return f"({text})" if factor and (negative or not bare) else text

    def root(self, value: Number | Rational, *, factor: bool = False) -> str:
        square = Number.of(value)
        if (root := rational_root(square.rational)) is not None:
            return self.number(root, factor=factor)
        if self.fits(square):
            return self.notation.root.format(self.number(square))
        text = self.decimal(self.real(square).sqrt())
        return f"({text})" if factor else text

    def count(self, count: int) -> str:
        return rational_text(count) if count < 10**24 else self.decimal(Real.of(count), 6)

    def decimal(self, value: Real, count: int = SHOWN_DIGITS) -> str:
        return self.notation.signs["~"] + self.digits(value, count)

    def digits(self, value: Real, count: int = SHOWN_DIGITS) -> str:
        mantissa, power = value.digits(count).parts()
        text = self.notation.ten_to.format(mantissa, power) if power else mantissa
        return text.replace("-", self.notation.signs["-"])

    def polynomial(self, terms: Sequence[tuple[int, int]], symbol: Callable[[int], str]) -> str:
        """The sum of c symbol(k) over the terms (k, c); k = 0 is the constant."""

        def term(k: int, size: str) -> str:
            if k == 0:
                return size
            return symbol(k) if size == "1" else size + self.notation.signs["*"] + symbol(k)

        return self.notation.signed_sum(
            ("-" if c < 0 else "+", term(k, rational_text(abs(c)))) for k, c in terms if c
        )

    def theta_power(self, k: int) -> str:
        theta = self.notation.var("theta")
        return theta if k == 1 else self.notation.power.format(theta, k)

    def _symbol(self, number: Number, k: int) -> str:
        if isinstance(number.system, Box):
            unknown, power = divmod(k, number.system.width)
            symbols = [self.theta_power(power)] * (power > 0)
            symbols += [self.notation.var("u", unknown)] * (unknown > 0)
            return (self.notation.signs["*"] or " ").join(symbols)
        if radicand := _radicand(number.system):
            return self.notation.root.format(rational_text(radicand))
        return self.theta_power(k)


def needs_theta(system: Field | Box | None) -> bool:
    """A quadratic field is written with its square root instead."""
    return isinstance(system, Field) and system.degree > 2


def _integer_terms(number: Number) -> tuple[list[tuple[int, int]], int]:
    """Integer coefficients and their common denominator; in a quadratic field, of 1 and a root."""
    terms = number.terms
    if isinstance(number.system, Field) and (radicand := _radicand(number.system)):
        c, b, a = number.system.polynomial
        middle, (_, high) = Fraction(-b, 2 * a), number.system.interval
        # Theta is the larger root exactly when the upper end of its interval lies past both.
        larger = high > middle and a * (a * high**2 + b * high + c) > 0
        step = Fraction(isqrt((b * b - 4 * a * c) // radicand), 2 * abs(a))
        constant, slope = dict(terms).get(0, 0), dict(terms)[1]
        terms = ((0, constant + slope * middle), (1, slope * (step if larger else -step)))
    denominator = lcm(*(c.denominator for _, c in terms))
    return [(k, int(c * denominator)) for k, c in terms if c], denominator


@lru_cache(maxsize=16)
def _radicand(system: Field | Box | None) -> int:
    """The discriminant of a quadratic field less its small square factors; otherwise 0."""
    if not isinstance(system, Field) or needs_theta(system):
        return 0
    c, b, a = system.polynomial
    radicand = b * b - 4 * a * c
    for factor in SMALL_FACTORS:
        while radicand % factor**2 == 0:
            radicand //= factor**2
    return radicand
