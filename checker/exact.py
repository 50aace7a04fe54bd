"""Exact arithmetic in Q, and in Q(theta) for a real root theta of an integer polynomial."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cmp_to_key
from itertools import pairwise, zip_longest
from math import gcd, lcm
from typing import Any, NamedTuple

from .errors import Rejection
from .forms import Form, constant, shown
from .jets import between
from .limits import Limits
from .polynomials import Polynomial, height, product, remainder, sign_at, sign_changes, sturm_chain

# An int, a Fraction, an Algebraic or a Jet: anything with + and *.
Value = Any

SIGN_BITS = 128  # an enclosure this fine decides most signs, far sooner than a Sturm chain


class Equation(NamedTuple):
    name: str
    left: Value
    right: Value


class Rationals:
    """The numbers of a certificate. A field or a box overrides what it does differently."""

    degree = 1

    def exact(self) -> "Rationals":
        """The arithmetic for numbers without unknowns."""
        return self

    def enclosed_theta(self, bits: int) -> Value:
        return 1

    def value(self, form: Form) -> Value:
        return constant(form)

    def sign(self, value: Value, name: str = "") -> int:
        return int(value > 0) - int(value < 0)

    def may_equal(self, left: Value, right: Value) -> bool:
        return self.sign(left + -1 * right) == 0

    def labels(self, ratios: list[tuple[Value, Value]]) -> list[int]:
        """Labels for quotients with positive divisors; unequal labels prove unequal quotients."""

        def compare(i: int, j: int) -> int:
            return self.sign(ratios[i][0] * ratios[j][1] + -1 * ratios[j][0] * ratios[i][1])

        labels = [1] * len(ratios)
        for lower, higher in pairwise(sorted(range(len(ratios)), key=cmp_to_key(compare))):
            labels[higher] = labels[lower] + compare(higher, lower)
        return labels

    def prove(self, equations: Iterable[Equation]) -> None:
        for equation in equations:
            self.require(equation, "moment-mismatch")

    def require(self, equation: Equation, reason: str) -> None:
        name, left, right = equation
        if not self.may_equal(left, right):
            message = f"{name} is {shown(left)}, but should be {shown(right)}"
            if "~" in message:  # rounded, so the two may look alike
                message += f"; the difference is {shown(left + -1 * right)}"
            raise Rejection(reason, message)


class Field(Rationals):
    """The polynomial need not be irreducible: every sign is decided at theta itself."""

    def __init__(self, polynomial: Polynomial, interval: list[Fraction], limits: Limits) -> None:
        self.limits = limits
        self.modulus, self.degree = polynomial, len(polynomial) - 1
        self.derivative = [k * c for k, c in enumerate(polynomial)][1:]
        self.low, self.high = interval
        if self.low >= self.high or any(sign_at(polynomial, end) == 0 for end in interval):
            raise Rejection("root-not-isolated", "the interval is empty or has a root at an end")
        roots = self._sum_of_signs([1])
        if roots != 1:
            raise Rejection("root-not-isolated", f"the interval holds {roots} roots, not 1")
        *_, self.repeated_part = sturm_chain(polynomial, self.derivative)
        self.theta = between(*self._bisected(SIGN_BITS), SIGN_BITS)

    def enclosed_theta(self, bits: int) -> Value:
        return between(*self._bisected(bits + int(self.high - self.low).bit_length()), bits)

    def _bisected(self, steps: int) -> tuple[Fraction, Fraction]:
        """Divided by its repeated part, the polynomial changes sign at theta and only there."""

        def side(x: Fraction) -> int:
            return sign_at(self.modulus, x) * sign_at(self.repeated_part, x)

        bits = steps + self._ends_bits()
        one_step = 20 + self.degree**2 * bits * (bits + height(self.modulus)) // 10**6
        self.limits.charge(steps * (one_step + 2 * self.degree))
        low, high, below = self.low, self.high, side(self.low)
        for _ in range(steps):
            middle = (low + high) / 2
            low, high = (middle, high) if side(middle) == below else (low, middle)
        return low, high

    def value(self, form: Form) -> Value:
        if constant(form) is not None:
            return constant(form)
        terms, denominator = dict(form), lcm(*(c.denominator for _, c in form))
        dense = [int(terms.get(k, 0) * denominator) for k in range(form[-1][0] + 1)]
        return Algebraic(dense, denominator, self.modulus)

    def sign(self, value: Value, name: str = "") -> int:
        if not isinstance(value, Algebraic):
            return super().sign(value)
        enclosure = between(0, 0, SIGN_BITS)
        for c in reversed(value.top):
            enclosure = enclosure * self.theta + c
        if enclosure.may_vanish():
            return self._sum_of_signs(value.top)
        return super().sign(enclosure.middle)

    def _sum_of_signs(self, q: Polynomial) -> int:
        """The sum of sign q(x) over the distinct roots x in the interval (Sturm and Tarski)."""
        self.limits.charge(self._chain_work(height(q)))
        chain = list(sturm_chain(self.modulus, product(self.derivative, q)))
        return sign_changes(chain, self.low) - sign_changes(chain, self.high)

    def _chain_work(self, bits: int) -> int:
        """The numbers of a chain grow with the degree."""
        e = self.degree
        longest = e * (bits + (e if bits > 1 else 2) * height(self.modulus) + self._ends_bits())
        return e * e * (5 + longest**2 // 10**6)

    def _ends_bits(self) -> int:
        return height([*self.low.as_integer_ratio(), *self.high.as_integer_ratio()])


class Algebraic:
    """top(theta) / bottom, with top reduced by the modulus, and bottom positive."""

    def __init__(self, top: Polynomial, bottom: int, modulus: Polynomial) -> None:
        top, scale = remainder(top, modulus)
        content = gcd(bottom * scale, *top)
        self.top, self.bottom = [c // content for c in top], bottom * scale // content
        self.modulus = modulus

    def __add__(self, other: Value) -> "Algebraic":
        top, bottom = _parts(other)
        pairs = zip_longest(self.top, top, fillvalue=0)
        total = [a * bottom + b * self.bottom for a, b in pairs]
        return Algebraic(total, self.bottom * bottom, self.modulus)

    def __mul__(self, other: Value) -> "Algebraic":
        top, bottom = _parts(other)
        return Algebraic(product(self.top, top), self.bottom * bottom, self.modulus)

    def __pow__(self, exponent: int) -> Value:
        if exponent == 0:
            return 1
        root = self ** (exponent // 2)
        return root * root * self if exponent % 2 else root * root

    __radd__, __rmul__ = __add__, __mul__

    def __str__(self) -> str:
        terms = [(k, shown(Fraction(c, self.bottom))) for k, c in enumerate(self.top) if c]
        return " + ".join(f"({c}) theta^{k}" if k else c for k, c in terms) or "0"


def powers(value: Value, highest: int) -> list[Value]:
    result = [1]
    for _ in range(highest):
        result.append(result[-1] * value)
    return result


def coefficients(value: Value, degree: int) -> list[Fraction]:
    """Of 1, theta, ..., theta^(degree - 1), in an exact number."""
    top, bottom = _parts(value)
    return [Fraction(c, bottom) for c in top] + [Fraction(0)] * (degree - len(top))


def _parts(value: Value) -> tuple[list[int], int]:
    if isinstance(value, Algebraic):
        return value.top, value.bottom
    return [value.numerator], value.denominator
