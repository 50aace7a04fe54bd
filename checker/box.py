"""Numbers that are known by a box, in which the moment equations have exactly one solution."""

from collections.abc import Iterable
from fractions import Fraction

from .errors import Rejection
from .exact import Equation, Rationals, Value, powers
from .forms import Form, constant
from .jets import Jet, between, unknown
from .krawczyk import require_one_zero
from .limits import Limits


def precision(digits: int) -> int:
    """Twice the digits: a box this narrow allows the Jacobian a condition of about 10^digits."""
    return 7 * digits + 64


def require_square(equations: int, unknowns: int) -> None:
    if equations != unknowns:
        found = f"at least {equations}" if equations > unknowns else equations
        message = f"the number of equations is {found}, but that of the unknowns is {unknowns}"
        raise Rejection("box-not-square", message)


class Box(Rationals):
    def __init__(
        self, center: list[Fraction], radius: Fraction, bits: int, exact: Rationals, limits: Limits
    ) -> None:
        self.radius, self.bits, self.constants, self.limits = radius, bits, exact, limits
        self.unknowns = [unknown(k, c, radius, bits) for k, c in enumerate(center)]
        thetas = powers(exact.enclosed_theta(bits), exact.degree - 1)
        self.symbols = [u * theta for u in (1, *self.unknowns) for theta in thetas]

    def exact(self) -> Rationals:
        return self.constants

    def value(self, form: Form) -> Value:
        if constant(form) is not None:
            return constant(form)
        return sum(self.symbols[k] * c for k, c in form)

    def sign(self, value: Value, name: str = "") -> int:
        if not isinstance(value, Jet):
            return super().sign(value)
        if value.may_vanish():
            raise Rejection("sign-unproved", f"{name} may be zero or of either sign in the box")
        return super().sign(value.middle)

    def may_equal(self, left: Value, right: Value) -> bool:
        gap = left + -1 * right
        return gap.may_vanish() if isinstance(gap, Jet) else bool(gap == 0)

    def labels(self, ratios: list[tuple[Value, Value]]) -> list[int]:
        """Quotients whose enclosures overlap, directly or through others, share a label."""
        enclosures = [self._quotient(top, bottom) for top, bottom in ratios]
        # The integer only speeds up the comparisons.
        keys = [((low.numerator << self.bits) // low.denominator, low) for low, _ in enclosures]
        order = sorted(range(len(ratios)), key=keys.__getitem__)
        labels, label, reach = [0] * len(ratios), 1, enclosures[order[0]][1]
        for i in order:
            low, high = enclosures[i]
            label += low > reach
            labels[i], reach = label, max(reach, high)
        return labels

    def _quotient(self, top: Value, bottom: Value) -> tuple[Fraction, Fraction]:
        """The enclosure of the divisor is positive."""
        (low, high), (least, most) = self._ends(top), self._ends(bottom)
        below = Fraction(low, least if low < 0 else most)
        return below, Fraction(high, most if high < 0 else least)

    def _ends(self, value: Value) -> tuple[Value, Value]:
        if isinstance(value, Jet):
            return value.middle - value.radius, value.middle + value.radius
        return value * (1 << self.bits), value * (1 << self.bits)

    def prove(self, equations: Iterable[Equation]) -> None:
        zero = between(0, 0, self.bits)  # makes a jet of a constant too
        residuals = [zero + left + -1 * right for _, left, right in equations]
        require_square(len(residuals), len(self.unknowns))
        require_one_zero(residuals, self.radius, self.limits)
