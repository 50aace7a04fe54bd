"""Exact arithmetic in Q, and in Q(theta) for a real root theta of an integer polynomial."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cmp_to_key
from itertools import pairwise, zip_longest
from typing import Any, NamedTuple

from .errors import Rejection
from .forms import Form, constant, shown

# An int, a Fraction, an Algebraic or a Jet: anything with + and *.
Value = Any
# Coefficients from the constant upwards, without trailing zeros.
Polynomial = tuple[Fraction, ...]


class Equation(NamedTuple):
    name: str
    left: Value
    right: Value


class Rationals:
    """The numbers of a certificate. A field or a box overrides what it does differently."""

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

    def prove(self, equations: Callable[["Rationals"], Iterable[Equation]]) -> None:
        for equation in equations(self):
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

    def __init__(self, polynomial: list[Fraction], interval: list[Fraction]) -> None:
        self.modulus = tuple(polynomial)
        self.low, self.high = interval
        if self.low >= self.high or any(_at(self.modulus, end) == 0 for end in interval):
            raise Rejection("root-not-isolated", "the interval is empty or has a root at an end")
        roots = self._sum_of_signs((Fraction(1),))
        if roots != 1:
            raise Rejection("root-not-isolated", f"the interval holds {roots} roots, not 1")

    def value(self, form: Form) -> Value:
        if constant(form) is not None:
            return constant(form)
        coefficients = dict(form)
        dense = (coefficients.get(k, Fraction(0)) for k in range(form[-1][0] + 1))
        return Algebraic(tuple(dense), self.modulus)

    def sign(self, value: Value, name: str = "") -> int:
        if isinstance(value, Algebraic):
            return self._sum_of_signs(value.coefficients)
        return super().sign(value)

    def _sum_of_signs(self, q: Polynomial) -> int:
        """The sum of sign q(x) over the distinct roots x in the interval (Sturm and Tarski)."""
        derivative = tuple(k * c for k, c in enumerate(self.modulus))[1:]
        chain = [self.modulus]
        following = _remainder(_product(derivative, q), self.modulus)
        while following:
            chain.append(tuple(c / abs(following[-1]) for c in following))
            following = tuple(-c for c in _remainder(chain[-2], chain[-1]))
        return _sign_changes(chain, self.low) - _sign_changes(chain, self.high)


class Algebraic:
    """A polynomial in theta, reduced by the modulus."""

    def __init__(self, coefficients: Polynomial, modulus: Polynomial) -> None:
        self.coefficients, self.modulus = _remainder(coefficients, modulus), modulus

    def __add__(self, other: Value) -> "Algebraic":
        pairs = zip_longest(self.coefficients, _coefficients(other), fillvalue=Fraction(0))
        return Algebraic(tuple(a + b for a, b in pairs), self.modulus)

    def __mul__(self, other: Value) -> "Algebraic":
        return Algebraic(_product(self.coefficients, _coefficients(other)), self.modulus)

    def __pow__(self, exponent: int) -> Value:
        return powers(self, exponent)[-1]

    __radd__, __rmul__ = __add__, __mul__

    def __str__(self) -> str:
        terms = [f"({shown(c)}) theta^{k}" for k, c in enumerate(self.coefficients) if c]
        return " + ".join(terms) or "0"


def powers(value: Value, highest: int) -> list[Value]:
    result = [1]
    for _ in range(highest):
        result.append(result[-1] * value)
    return result


def _coefficients(value: Value) -> Polynomial:
    return value.coefficients if isinstance(value, Algebraic) else (Fraction(value),)


def _product(p: Polynomial, q: Polynomial) -> Polynomial:
    result = [Fraction(0)] * (len(p) + len(q))
    for i, a in enumerate(p):
        for j, b in enumerate(q):
            result[i + j] += a * b
    return tuple(result)


def _remainder(p: Polynomial, divisor: Polynomial) -> Polynomial:
    rest = list(p)
    while rest and (rest[-1] == 0 or len(rest) >= len(divisor)):
        factor = rest.pop() / divisor[-1]
        if factor:
            for k, c in enumerate(divisor[:-1], len(rest) + 1 - len(divisor)):
                rest[k] -= factor * c
    return tuple(rest)


def _at(p: Polynomial, x: Fraction) -> Fraction:
    value = Fraction(0)
    for c in reversed(p):
        value = value * x + c
    return value


def _sign_changes(chain: list[Polynomial], x: Fraction) -> int:
    signs = [value > 0 for p in chain if (value := _at(p, x)) != 0]
    return sum(a != b for a, b in pairwise(signs))
