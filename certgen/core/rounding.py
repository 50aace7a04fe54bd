"""Real numbers that can be rounded correctly, to any number of bits or digits."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from flint import arb, ctx, fmpq, fmpz

from certgen.core.numbers import Rational, to_fmpq
from certgen.errors import GaveUpError

Rounded = TypeVar("Rounded")
Expr = Any  # a SymPy number; SymPy has no type annotations

MAX_BINARY_EXPONENT = 10**7
GUARD_BITS = 24
TIE_BITS = 1024


class Digits(NamedTuple):
    """The number units * 10^exponent."""

    units: int
    exponent: int

    def parts(self) -> tuple[str, int]:
        """Return the mantissa as text, and the power of ten, which is 0 for a plain decimal."""
        if not self.units:
            return "0.0", 0
        text = str(fmpz(abs(self.units)))
        zeros, point, power = decimal_layout(len(text), self.exponent)
        mantissa = f"{zeros}{text[:point]}.{text[point:]}".removesuffix(".")
        return "-" * (self.units < 0) + mantissa, power

    @property
    def value(self) -> fmpq:
        return self.units * fmpq(10) ** self.exponent

    def __str__(self) -> str:
        mantissa, power = self.parts()
        return f"{mantissa}e{power:+03d}" if power else mantissa


def decimal_layout(count: int, exponent: int) -> tuple[str, int, int]:
    """Choose how to write a number that has `count` digits and is scaled by 10^exponent.

    The result is the text before the digits, the number of digits before the point (all, if that
    text has the point), and the power of ten that follows.
    """
    leading = exponent + count - 1
    if -5 <= leading < 0:
        return "0." + "0" * (-leading - 1), count, 0
    return ("", leading + 1, 0) if exponent < 0 <= leading else ("", 1, leading)


def _no_expression() -> Expr:
    raise GaveUpError("this number has no exact form in SymPy")


@dataclass(frozen=True, eq=False)
class Real:
    """An exact real number, known by enclosures that narrow as FLINT's working precision rises.

    An enclosure cannot show that a number is zero, or is exactly halfway between two roundings.
    Such numbers are rational, and `rational` gives the value if it can be found. An `opaque`
    number may be rational without that being found. If it still looks like a tie or like zero
    TIE_BITS bits past the last digit, it is taken to be one. A number that is known to be
    `nonzero` is never taken for zero, however small it is.

    >>> root = Real.of(2).sqrt()
    >>> str(root.digits(5)), root.affine(3, 1).expression()
    ('1.4142', 1 + 3*sqrt(2))
    """

    ball: Callable[[], arb]
    rational: Callable[[], Fraction | None]
    opaque: bool = False
    nonzero: bool = False
    expression: Callable[[], Expr] = _no_expression
    # (a, b, x) if the number was made as a x + b, so that sums can cancel x exactly.
    origin: tuple[Rational, Rational, Real | None] | None = None

    @staticmethod
    def of(value: Rational) -> Real:
        exact = Fraction(value)
        return Real(
            lambda: arb(to_fmpq(exact)),
            lambda: exact,
            nonzero=exact != 0,
            expression=lambda: _sympy().Rational(exact),
            origin=(0, exact, None),
        )

    @property
    def is_zero(self) -> bool:
        """Whether it was made as the rational number 0."""
        return self.origin == (0, 0, None)

    def affine(self, factor: Rational, shift: Rational) -> Real:
        """Return the number times `factor`, plus `shift`."""
        a, b, base = self.origin or (1, 0, self)
        a, b = factor * a, factor * b + shift
        if base is None or a == 0:
            return Real.of(b)
        if (a, b) == (1, 0):
            return base
        return Real(
            lambda: to_fmpq(a) * base.ball() + to_fmpq(b),
            lambda: None if (value := base.rational()) is None else a * value + b,
            base.opaque,
            base.nonzero and b == 0,
            lambda: _sympy().Rational(a) * base.expression() + _sympy().Rational(b),
            (a, b, base),
        )

    def __neg__(self) -> Real:
        return self.affine(-1, 0)

    def __mul__(self, other: Real) -> Real:
        return real_product([self, other])

    def reciprocal(self) -> Real:
        """Return one over a number that is not zero."""
        return Real(
            lambda: 1 / self.ball(),
            lambda: None if (value := self.rational()) is None else 1 / value,
            self.opaque,
            nonzero=True,
            expression=lambda: 1 / self.expression(),
        )

    def sqrt(self) -> Real:
        """Return the square root of a number that is positive, or was made as 0."""
        if self.is_zero:
            return self
        return Real(
            lambda: self.ball().sqrt(),
            lambda: rational_root(self.rational()),
            self.opaque,
            nonzero=True,
            expression=lambda: _sympy().sqrt(self.expression()),
        )

    def underflows(self) -> bool:
        """Return whether the nearest double is 0 though the number is not."""
        return self.double() == 0 and self.digits(1).units != 0

    def double(self) -> float:
        """Return the nearest double, or infinity if the number is too large."""
        return self._round(53, _to_double, lambda low, high: (low + high) / 2)

    def binary(self, bits: int) -> fmpq:
        """Return the nearest number of `bits` significant bits, with ties to even."""
        return self._round(
            bits,
            lambda value: to_bits(value, bits),
            lambda low, high: to_bits((low + high) / 2, bits),
        )

    def digits(self, count: int) -> Digits:
        """Return the nearest decimal of `count` significant digits, with ties to even."""
        return self._round(
            bits_for(count),
            lambda value: _to_digits(value, count),
            lambda low, high: high if low.units % 2 else low,
        )

    def _round(
        self,
        wanted: int,
        nearest: Callable[[fmpq], Rounded],
        tie: Callable[[Rounded, Rounded], Rounded],
    ) -> Rounded:
        first = bits = first_precision(wanted)
        may_be_zero = self.opaque and not self.nonzero
        while bits < 8 * first + MAX_BINARY_EXPONENT:
            with ctx.workprec(bits):
                ball = self.ball()
                low, high = ball.lower(), ball.upper()
            if ball.rel_accuracy_bits() >= wanted:
                below, above = nearest(_exactly(low)), nearest(_exactly(high))
                if below == above:
                    return below
                if self.opaque and ball.rel_accuracy_bits() > wanted + TIE_BITS:
                    return tie(below, above)
            if bits == first and (value := self.rational()) is not None:
                return nearest(to_fmpq(value))
            if may_be_zero and ball.contains(0) and abs(ball) < arb(2) ** -(wanted + TIE_BITS):
                return nearest(fmpq(0))
            bits *= 2
        raise GaveUpError("a number could not be enclosed narrowly enough to be rounded")


def bits_for(digits: int) -> int:
    return math.ceil(digits * math.log2(10))


def first_precision(wanted: int) -> int:
    """Return the first precision to try: a multiple of 32, so that numbers share enclosures."""
    return -(-(wanted + GUARD_BITS) // 32) * 32


def rational_root(square: Rational | None) -> Fraction | None:
    """Return the square root, if it is rational."""
    if square is None or square < 0:
        return None
    root = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
    return root if root * root == square else None


def real_product(factors: Sequence[Real]) -> Real:
    """Multiply any number of factors at once. Nested products would exceed the recursion limit."""
    if any(factor.is_zero for factor in factors):
        return Real.of(0)
    return Real(
        lambda: math.prod((factor.ball() for factor in factors), start=arb(1)),
        lambda: _if_rational(math.prod, factors),
        opaque=True,
        nonzero=all(factor.nonzero for factor in factors),
        expression=lambda: _sympy().Mul(*(factor.expression() for factor in factors)),
    )


def real_sum(
    terms: Iterable[tuple[Rational, Real]], constant: Rational = 0, *, positive: bool = False
) -> Real:
    """Return the constant plus c x for each term (c, x). `positive` says that each x is >= 0."""
    merged: dict[Real, Rational] = {}
    signs = {constant > 0} if constant else set()
    for factor, value in terms:
        a, b, base = value.origin or (1, 0, value)
        constant += factor * b
        if base is not None:
            merged[base] = merged.get(base, 0) + factor * a
        if factor and not value.is_zero:
            signs.add(factor > 0)
    kept = [(factor, base) for base, factor in merged.items() if factor]
    if len(kept) < 2:
        return kept[0][1].affine(kept[0][0], constant) if kept else Real.of(constant)
    parts = [Real.of(constant), *(base.affine(factor, 0) for factor, base in kept)]
    return Real(
        lambda: sum((part.ball() for part in parts), arb(0)),
        lambda: _if_rational(sum, parts),
        opaque=True,
        nonzero=positive and len(signs) == 1,
        expression=lambda: _sympy().Add(*(part.expression() for part in parts)),
    )


def _if_rational(
    combine: Callable[[list[Fraction]], Rational], numbers: Sequence[Real]
) -> Fraction | None:
    values = []
    for number in numbers:
        if (value := number.rational()) is None:
            return None
        values.append(value)
    return Fraction(combine(values))


def _sympy() -> Any:
    import sympy  # It takes longer to import than most rules take to make.

    return sympy


def to_bits(value: fmpq, bits: int) -> fmpq:
    """Return the nearest number of `bits` significant bits, with ties to even and any exponent."""
    if value == 0:
        return value
    size = abs(value)
    unit = fmpq(2) ** (size.p.bit_length() - size.q.bit_length() - bits)
    if size >= unit * 2**bits:
        unit *= 2
    return _to_integer(value / unit) * unit


def _to_integer(value: fmpq) -> fmpz:
    units, rest = divmod(value.p, value.q)
    return units + int(2 * rest > value.q or (2 * rest == value.q and units % 2 == 1))


def _exactly(point: arb) -> fmpq:
    mantissa, exponent = point.man_exp()
    if abs(exponent) > MAX_BINARY_EXPONENT:
        raise GaveUpError("a number is too near to zero or to infinity to be written")
    return mantissa * fmpq(2) ** int(exponent)


def _to_double(value: fmpq) -> float:
    try:
        return int(value.p) / int(value.q)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def _to_digits(value: fmpq, count: int) -> Digits:
    if value == 0:
        return Digits(0, 0)
    size, top = abs(value), fmpz(10) ** count
    exponent = math.floor((size.p.bit_length() - size.q.bit_length() - 2) * math.log10(2)) - count
    scaled = size / fmpq(10) ** exponent
    while 2 * scaled >= 2 * top - 1:
        scaled, exponent = scaled / 10, exponent + 1
    units = _to_integer(scaled)
    return Digits(int(units if value > 0 else -units), exponent)
