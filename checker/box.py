"""Krawczyk's test: a box holds exactly one solution of the moment equations."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from operator import mul
from typing import NamedTuple

from .errors import Rejection
from .exact import Equation, Rationals, Value
from .forms import Form, constant, shown


class Ball(NamedTuple):
    """The reals within radius / 2^bits of middle / 2^bits."""

    middle: int
    radius: int


ZERO = Ball(0, 0)


def _ball(value: Fraction | int, bits: int) -> Ball:
    return Ball((value.numerator << bits) // value.denominator, 1)


def _sum(a: Ball, b: Ball) -> Ball:
    return Ball(a.middle + b.middle, a.radius + b.radius)


def _product(a: Ball, b: Ball, bits: int) -> Ball:
    spread = abs(a.middle) * b.radius + abs(b.middle) * a.radius + a.radius * b.radius
    return Ball(a.middle * b.middle >> bits, (spread >> bits) + 2)  # 1 for each rounding down


class Jet:
    """Encloses a polynomial in the unknowns, and its partial derivatives, over a whole box."""

    def __init__(self, ball: Ball, slopes: dict[int, Ball], bits: int) -> None:
        self.ball, self.slopes, self.bits = ball, slopes, bits

    def __add__(self, other: Value) -> "Jet":
        other = _jet(other, self.bits)
        slopes = dict(self.slopes)
        for k, slope in other.slopes.items():
            slopes[k] = _sum(slopes.get(k, ZERO), slope)
        return Jet(_sum(self.ball, other.ball), slopes, self.bits)

    def __mul__(self, other: Value) -> "Jet":
        other, bits = _jet(other, self.bits), self.bits
        slopes = {k: _product(slope, other.ball, bits) for k, slope in self.slopes.items()}
        for k, slope in other.slopes.items():
            slopes[k] = _sum(slopes.get(k, ZERO), _product(slope, self.ball, bits))
        return Jet(_product(self.ball, other.ball, bits), slopes, bits)

    __radd__, __rmul__ = __add__, __mul__

    def ends(self) -> list[Fraction]:
        middle, radius = self.ball
        return [Fraction(end, 1 << self.bits) for end in (middle - radius, middle + radius)]

    def __str__(self) -> str:
        return shown(Fraction(self.ball.middle, 1 << self.bits))


def _jet(value: Value, bits: int) -> Jet:
    return value if isinstance(value, Jet) else Jet(_ball(value, bits), {}, bits)


def precision(digits: int) -> int:
    """Twice the digits: a box this narrow allows the Jacobian a condition of about 10^digits."""
    return 7 * digits + 64


class Box(Rationals):
    def __init__(self, center: list[Fraction], radius: Fraction, bits: int) -> None:
        self.center, self.radius, self.bits = center, radius, bits
        spread = Ball(0, _ball(radius, bits).middle + 1)
        self.unknowns = [
            Jet(_sum(_ball(c, bits), spread), {k: Ball(1 << bits, 0)} if radius else {}, bits)
            for k, c in enumerate(center)
        ]

    def value(self, form: Form) -> Value:
        if constant(form) is not None:
            return constant(form)
        return sum(c * self.unknowns[k - 1] if k else c for k, c in form)

    def sign(self, value: Value, name: str = "") -> int:
        if not isinstance(value, Jet):
            return super().sign(value)
        if abs(value.ball.middle) <= value.ball.radius:
            raise Rejection("sign-unproved", f"{name} may be zero or of either sign in the box")
        return super().sign(value.ball.middle)

    def may_equal(self, left: Value, right: Value) -> bool:
        gap = left + -1 * right
        return abs(gap.ball.middle) <= gap.ball.radius if isinstance(gap, Jet) else bool(gap == 0)

    def labels(self, ratios: list[tuple[Value, Value]]) -> list[int]:
        """Quotients whose enclosures overlap, directly or through others, share a label."""
        corners = [[a / b for a in _ends(top) for b in _ends(bottom)] for top, bottom in ratios]
        enclosures = sorted((min(c), max(c), i) for i, c in enumerate(corners))
        labels, label, reach = [0] * len(ratios), 1, enclosures[0][1]
        for low, high, i in enclosures:
            label += low > reach
            labels[i], reach = label, max(reach, high)
        return labels

    def prove(self, equations: Callable[[Rationals], Iterable[Equation]]) -> None:
        """Show |Y F(c)| + r |I - Y F'(box)| 1 < r in every row, for some matrix Y."""
        size, bits = len(self.center), self.bits
        at_center = self._residuals(equations(Box(self.center, Fraction(0), bits)))
        if len(at_center) != size:
            message = f"there are {len(at_center)} equations, but {size} unknowns"
            raise Rejection("box-not-square", message)
        over_box = self._residuals(equations(self))
        jacobian = [[jet.slopes.get(k, ZERO).middle for k in range(size)] for jet in over_box]
        columns = list(zip(*jacobian, strict=True))
        spreads = [sum(slope.radius for slope in jet.slopes.values()) for jet in over_box]

        one = 1 << 2 * bits
        for i, y in enumerate(_rough_inverse(jacobian, bits)):
            sizes = list(map(abs, y))
            step = abs(sum(map(mul, y, (jet.ball.middle for jet in at_center))))
            step += sum(map(mul, sizes, (jet.ball.radius for jet in at_center)))
            contraction = sum(map(mul, sizes, spreads))
            for k, column in enumerate(columns):
                contraction += abs(sum(map(mul, y, column)) - (one if k == i else 0))
            if step + self.radius * contraction >= self.radius * one:
                raise Rejection(
                    "box-unproved",
                    f"Krawczyk's test fails at u{i + 1}: the Newton step is "
                    f"{shown(Fraction(step, one))} and the contraction "
                    f"{shown(Fraction(contraction, one))}, for a radius of {shown(self.radius)}",
                )

    def _residuals(self, equations: Iterable[Equation]) -> list[Jet]:
        return [_jet(left + -1 * right, self.bits) for _, left, right in equations]


def _ends(value: Value) -> list[Fraction]:
    return value.ends() if isinstance(value, Jet) else [Fraction(value)]


def _rough_inverse(matrix: list[list[int]], bits: int) -> list[list[int]]:
    """Gauss-Jordan in fixed point. Its errors can only make the test fail, never pass."""
    size = len(matrix)
    rows = [row + [(j == i) << bits for j in range(size)] for i, row in enumerate(matrix)]
    for i in range(size):
        # Finished columns are dropped, so the column to clear is always the first.
        rows[i:] = sorted(rows[i:], key=lambda row: -abs(row[0]))
        # An entry above 2^bits turns one rounding into an error above 1, and slows every step.
        if rows[i][0] == 0 or any(max(max(row), -min(row)) >> 2 * bits for row in rows):
            raise Rejection("box-unproved", "the Jacobian is singular in the box, or nearly so")
        pivot = [(entry << bits) // rows[i][0] for entry in rows[i][1:]]
        rows = [
            [a - (row[0] * b >> bits) if b else a for a, b in zip(row[1:], pivot, strict=True)]
            for row in rows
        ]
        rows[i] = pivot
    return rows
