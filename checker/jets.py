"""Enclosures of a polynomial and of its gradient over a whole box, in fixed point."""

from fractions import Fraction

from .forms import rounded


class Jet:
    """All is counted in units of 2^-bits. At every point of the box:

    the value is within `radius` of `middle`, and the distances of the partial derivatives from
    `slopes` add up to at most `spread`. An unknown without a slope does not occur.
    """

    __slots__ = ("bits", "middle", "radius", "slopes", "spread")

    def __init__(self, middle: int, radius: int, slopes: dict[int, int], spread: int, bits: int):
        self.middle, self.radius, self.bits = middle, radius, bits
        self.slopes, self.spread = slopes, spread

    def __add__(self, other: "Jet | Fraction | int") -> "Jet":
        if not isinstance(other, Jet):
            other = between(other, other, self.bits)
        slopes = self.slopes.copy()
        for k, slope in other.slopes.items():
            slopes[k] = slopes.get(k, 0) + slope
        middle, radius = self.middle + other.middle, self.radius + other.radius
        return Jet(middle, radius, slopes, self.spread + other.spread, self.bits)

    def __mul__(self, other: "Jet | Fraction | int") -> "Jet":
        """Each rounding down, of a middle, a slope or a bound, adds 1 to the bound."""
        if not isinstance(other, Jet):
            return self._scaled(other.numerator, other.denominator)
        a, b, bits = self.middle, other.middle, self.bits
        most_a, most_b = abs(a) + self.radius, abs(b) + other.radius
        radius = (abs(a) * other.radius + most_b * self.radius >> bits) + 2
        if not self.slopes and not other.slopes:
            return Jet(a * b >> bits, radius, {}, 0, bits)
        slopes = {k: slope * b >> bits for k, slope in self.slopes.items()}
        for k, slope in other.slopes.items():
            slopes[k] = slopes.get(k, 0) + (slope * a >> bits)
        spread = sum(map(abs, self.slopes.values())) * other.radius + self.spread * most_b
        spread += sum(map(abs, other.slopes.values())) * self.radius + other.spread * most_a
        roundings = 1 + len(self.slopes) + len(other.slopes)
        return Jet(a * b >> bits, radius, slopes, (spread >> bits) + roundings, bits)

    __radd__, __rmul__ = __add__, __mul__

    def _scaled(self, top: int, bottom: int) -> "Jet":
        if top == bottom:
            return self
        slopes = {k: slope * top // bottom for k, slope in self.slopes.items()}
        radius, spread = self.radius * abs(top) // bottom, self.spread * abs(top) // bottom
        if bottom > 1:
            radius, spread = radius + 2, spread + 1 + len(slopes)
        return Jet(self.middle * top // bottom, radius, slopes, spread, self.bits)

    def may_vanish(self) -> bool:
        return abs(self.middle) <= self.radius

    def __str__(self) -> str:
        return rounded(Fraction(self.middle, 1 << self.bits))


def between(low: Fraction | int, high: Fraction | int, bits: int) -> Jet:
    """Encloses any constant from low to high."""
    below = (low.numerator << bits) // low.denominator
    above = -((-high.numerator << bits) // high.denominator)
    middle = (below + above) // 2
    return Jet(middle, above - middle, {}, 0, bits)
