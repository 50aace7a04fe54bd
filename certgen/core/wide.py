"""Arrays of enclosures in double-double arithmetic, with which many numbers are rounded at once.

Where an enclosure does not decide a rounding, that is reported, and the caller uses the exact
number. The same happens outside the range of a double.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import arb, ctx
from numpy.typing import NDArray

from certgen.core.rounding import Real

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.integer]

# A box of 30 digits gives this many bits without being narrowed.
BITS = 96
# Bounds on the relative rounding error of one operation, and of the arithmetic on the radii.
ROUNDOFF, SLACK = 2.0**-100, 1 + 2.0**-40
# Every number but an exact zero has at least this radius, which covers all underflow.
TINY = 2.0**-800
VELTKAMP = 2.0**27 + 1
# Past this many decimal digits, too few roundings are certain.
MAX_WIDE_DIGITS = 24

_quietly = np.errstate(all="ignore")


@dataclass(frozen=True)
class Wide:
    """Numbers within `radius` of high + low, where `high` is that sum rounded to a double."""

    high: Array
    low: Array
    radius: Array

    @staticmethod
    def of(numbers: Sequence[Real]) -> Wide:
        with ctx.workprec(BITS):
            balls = [number.ball() for number in numbers]
            high = [float(ball.mid()) for ball in balls]
            rests = [ball - arb(x) for ball, x in zip(balls, high, strict=True)]
            low = np.array([float(rest.mid()) for rest in rests])
            radius = np.array([float(rest.rad()) for rest in rests])
        return _rounded(np.array(high), low, radius, np.array([ball.is_zero() for ball in balls]))

    @staticmethod
    def exactly(doubles: Array) -> Wide:
        return Wide(doubles, np.zeros_like(doubles), np.zeros_like(doubles))

    @property
    def is_zero(self) -> Mask:
        return np.asarray((self.high == 0) & (self.radius == 0))

    def __getitem__(self, indices: Indices) -> Wide:
        return Wide(self.high[indices], self.low[indices], self.radius[indices])

    def __neg__(self) -> Wide:
        return Wide(-self.high, -self.low, self.radius)

    @_quietly
    def __add__(self, other: Wide) -> Wide:
        high, error = _two_sum(self.high, other.high)
        radius = self.radius + other.radius + ROUNDOFF * (abs(self.high) + abs(other.high))
        return _rounded(high, error + (self.low + other.low), radius, self.is_zero & other.is_zero)

    @_quietly
    def __mul__(self, other: Wide) -> Wide:
        """Multiply by Dekker's algorithm."""
        (a, b), (c, d) = _halves(self.high), _halves(other.high)
        high = self.high * other.high
        error = ((a * c - high) + a * d + b * c) + b * d
        error += self.high * other.low + self.low * other.high
        radius = abs(self.high) * other.radius + self.radius * (abs(other.high) + other.radius)
        return _rounded(high, error, radius, self.is_zero | other.is_zero)

    @_quietly
    def reciprocal(self) -> Wide:
        """Return 1 / x = y (1 + e + e^2 / (1 - e)), for a guess y and e = 1 - x y."""
        guess = Wide.exactly(1 / self.high)
        error = Wide.exactly(np.ones(1)) + -(self * guess)
        return guess + guess * error._with_square_as_radius()

    @_quietly
    def sqrt(self) -> Wide:
        """Return sqrt(x) by one Newton step from y.

        If x = y^2 (1 + 2 e), then sqrt(x) is within y e^2 of y (1 + e).
        """
        guess = Wide.exactly(np.sqrt(self.high))
        square = guess * guess
        error = (self + -square) * (square + square).reciprocal()
        return guess + guess * error._with_square_as_radius()

    def _with_square_as_radius(self) -> Wide:
        size = abs(self.high) + self.radius
        return Wide(self.high, self.low, np.where(size < 0.1, self.radius + 2 * size**2, np.inf))

    @_quietly
    def doubles(self, margin: Array | float = 0.0) -> tuple[Array, Mask]:
        """Return the nearest doubles, and a mask of those that stay nearest within `margin`."""
        high, doubt = self.high, (self.radius + margin) * SLACK
        is_sure = (high + (self.low + doubt) == high) & (high + (self.low - doubt) == high)
        return high + 0.0, is_sure & np.isfinite(high)

    @_quietly
    def digits(self, count: int) -> tuple[NDArray[np.int64], NDArray[np.int64], Mask]:
        """Round the absolute values to decimals u 10^e of `count` digits.

        The result is a row of digits for each u, each e, and where they are certain; 0 never is.
        """
        leading = np.nan_to_num(np.floor(np.log10(abs(self.high))), posinf=0, neginf=0)
        exponents = leading.astype(np.int64) - (count - 1)
        distinct, places = np.unique(exponents, return_inverse=True)
        powers = Wide.of([Real.of(Fraction(10) ** -e) for e in distinct.tolist()])
        scaled = self * powers[places]
        top = np.rint(scaled.high)
        rest = (scaled.high - top) + scaled.low
        bottom = np.rint(rest)
        is_sure = (abs(rest - bottom) + scaled.radius) * SLACK < 0.5
        # Next to a power of ten, the logarithm may have given the wrong exponent.
        is_sure &= (abs(top) > 10.0 ** (count - 1) * SLACK) & (abs(top) * SLACK < 10.0**count)
        top, bottom = (np.where(is_sure, part * np.sign(top), 0) for part in (top, bottom))
        # The units do not fit in 64 bits, so they are split in two. `fmod` is exact.
        half = MAX_WIDE_DIGITS // 2
        rest = np.fmod(top, 10.0**half)
        carry, lower = np.divmod((rest + bottom).astype(np.int64), 10**half)
        upper = np.rint((top - rest) / 10.0**half).astype(np.int64) + carry
        digits = np.empty((len(top), MAX_WIDE_DIGITS), np.int64)
        for place in reversed(range(half)):
            upper, digits[:, place] = np.divmod(upper, 10)
            lower, digits[:, half + place] = np.divmod(lower, 10)
        return digits[:, -count:], exponents, is_sure


@_quietly
def _rounded(high: Array, low: Array, radius: Array, is_zero: Mask) -> Wide:
    """Return the result of an operation, with its own rounding error added to the radius."""
    radius = (radius + ROUNDOFF * abs(high)) * SLACK + TINY
    return Wide(*_two_sum(high, low), np.where(is_zero, 0.0, radius))


def _two_sum(a: Array, b: Array) -> tuple[Array, Array]:
    """Return Knuth's sum of two doubles, and its exact error."""
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


def _halves(x: Array) -> tuple[Array, Array]:
    scaled = VELTKAMP * x
    top = scaled - (scaled - x)
    return top, x - top
