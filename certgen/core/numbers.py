"""Exact numbers: rational, in a real field Q(theta), or affine in the unknowns of a box."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import ceil, floor, gcd, lcm, prod

from flint import arb, ctx, fmpq, fmpq_poly, fmpz, fmpz_poly

Rational = Fraction | int


def to_fmpq(value: Rational) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def to_fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def midpoint(ball: arb) -> Fraction:
    mantissa, exponent = ball.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def rational_text(value: Rational) -> str:
    """Write a rational as text, through FLINT, since `str` refuses more than 4,300 digits."""
    return str(to_fmpq(value))


def read_rational(text: str) -> Fraction:
    return to_fraction(fmpq(text))


def rising_factorial(base: Fraction, k: int) -> Fraction:
    """Return (base)_k, which is the k-th moment of the Gamma distribution with the shape `base`."""
    return prod((base + j for j in range(k)), start=Fraction(1))


@dataclass(frozen=True)
class Field:
    """The field Q(theta), where theta is the only root of `polynomial` in `interval`.

    The polynomial is irreducible, and its constant term comes first.
    """

    polynomial: tuple[int, ...]
    interval: tuple[Fraction, Fraction]

    @staticmethod
    def real_roots(polynomial: fmpq_poly | fmpz_poly) -> list[Number]:
        """Return the distinct real roots in increasing order, each rational or in its own field."""
        roots: list[Number] = []
        for factor, _ in fmpq_poly(polynomial).numer().factor()[1]:
            coefficients = tuple(int(c) for c in factor.coeffs())
            if factor.degree() == 1:
                roots.append(Number.of(Fraction(-coefficients[0], coefficients[1])))
            else:
                roots += [Field(coefficients, ends).theta for ends in _isolate(factor)]
        return sorted(roots, key=Number.approximation)

    @property
    def degree(self) -> int:
        return len(self.polynomial) - 1

    @property
    def theta(self) -> Number:
        return Number(((1, Fraction(1)),), self)

    def element(self, polynomial: fmpq_poly) -> Number:
        reduced = polynomial % fmpq_poly(list(self.polynomial))
        return Number.combine(enumerate(map(to_fraction, reduced.coeffs())), self)

    def root(self) -> arb:
        """Return an enclosure of theta at the working precision."""
        return _root(self, ctx.prec)

    def root_index(self) -> int:
        """Return how many real roots of the polynomial lie below theta."""
        low, bits = to_fmpq(self.interval[0]), 64
        while True:
            with ctx.workprec(bits):
                roots = _real_balls(fmpz_poly(list(self.polynomial)))
                if all(root < low or root > low for root in roots):
                    return sum(root < low for root in roots)
            bits *= 2

    def symbols(self) -> list[arb]:
        """Return enclosures of 1, theta, theta^2, ..., to the working precision."""
        theta = self.root()
        return [theta**k for k in range(self.degree)]


@dataclass(frozen=True)
class Box:
    """A box of unknowns u1, u2, ..., each of which lies within 10^-digits of its center.

    Their coefficients lie in `field`, if there is one. Only a group of matrices needs that.
    """

    digits: int
    center: tuple[Fraction, ...]
    field: Field | None = None

    @property
    def width(self) -> int:
        """The number of symbols for each unknown.

        Symbol j * width + p is theta^p u_j, and u_0 is 1.
        """
        return self.field.degree if self.field else 1

    def unknown(self, j: int) -> Number:
        return Number(((j * self.width, Fraction(1)),), self)

    def symbols(self, unknowns: Sequence[arb]) -> list[arb]:
        """Return enclosures of every symbol, given those of the unknowns."""
        if self.field is None:
            return [arb(1), *unknowns]
        powers = self.field.symbols()
        return [*powers, *(unknown * power for unknown in unknowns for power in powers)]

    def __hash__(self) -> int:
        return hash((self.digits, len(self.center)))


System = Field | Box | None


@dataclass(frozen=True)
class Number:
    """A sum of terms (k, c): c itself for k = 0, else c theta^k or c times a box's symbol k.

    >>> theta = Field.real_roots(fmpz_poly([-2, 0, 1]))[1]
    >>> str(1 / (1 + theta))
    '-1 + theta'
    """

    terms: tuple[tuple[int, Fraction], ...]
    system: System = None

    @staticmethod
    def of(value: Number | Rational) -> Number:
        return value if isinstance(value, Number) else Number.combine([(0, Fraction(value))], None)

    @staticmethod
    def combine(terms: Iterable[tuple[int, Fraction]], system: System) -> Number:
        sums: dict[int, Fraction] = {}
        for k, coefficient in terms:
            sums[k] = sums[k] + coefficient if k in sums else coefficient
        kept = tuple(sorted((k, c) for k, c in sums.items() if c))
        last = kept[-1][0] if kept else 0
        if isinstance(system, Box) and last < system.width:
            system = system.field
        return Number(kept, system if last else None)

    @staticmethod
    def parse(text: str, system: System) -> Number:
        """Read a number from a certificate that the checker accepted."""
        box = system if isinstance(system, Box) else None
        field = system.field if isinstance(system, Box) else system
        terms = []
        for term in text.replace(" - ", " + -").split(" + "):
            match = re.fullmatch(r"(-?)([0-9/]*)\*?(theta\^?([0-9]*))?\*?(?:u([0-9]+))?", term)
            if match is None:
                raise ValueError(f"{term!r} is no term of a number")
            minus, factor, theta, exponent, unknown = match.groups()
            coefficient = read_rational(minus + (factor or "1"))
            power = int(exponent or 1) if theta else 0
            start = int(unknown) * box.width if unknown and box else 0
            if field and power >= field.degree:  # The certificate's polynomial was reducible.
                reduced = field.element(fmpq_poly([0, 1]) ** power)
                terms += [(start + p, coefficient * c) for p, c in reduced.terms]
            else:
                terms.append((start + power, coefficient))
        return Number.combine(terms, system)

    def __str__(self) -> str:
        text = ""
        for k, coefficient in self.terms:
            j, power = divmod(k, self.system.width) if isinstance(self.system, Box) else (0, k)
            symbols = [f"theta^{power}".removesuffix("^1")] * (power > 0) + [f"u{j}"] * (j > 0)
            size = rational_text(abs(coefficient))
            term = "*".join(symbols if symbols and size == "1" else [size, *symbols])
            text += f" - {term}" if coefficient < 0 else f" + {term}"
        return ("-" if text.startswith(" - ") else "") + text[3:] or "0"

    def by_unknown(self) -> dict[int, Number]:
        """Map each j to the coefficient of the unknown u_j, and 0 to the constant term."""
        if not isinstance(self.system, Box):
            return {0: self} if self else {}
        parts: dict[int, list[tuple[int, Fraction]]] = {}
        for k, coefficient in self.terms:
            j, power = divmod(k, self.system.width)
            parts.setdefault(j, []).append((power, coefficient))
        return {j: Number.combine(terms, self.system.field) for j, terms in parts.items()}

    @property
    def rational(self) -> Fraction | None:
        if self.system is not None:
            return None
        return self.terms[0][1] if self.terms else Fraction(0)

    def polynomial(self) -> fmpq_poly:
        """Return the number as a polynomial in theta."""
        if isinstance(self.system, Box):
            raise TypeError("the unknowns of a box can be added and scaled only")
        coefficients = dict(self.terms)
        top = max(coefficients, default=0)
        return fmpq_poly([to_fmpq(coefficients.get(k, 0)) for k in range(top + 1)])

    def ball(self, symbols: Sequence[arb]) -> arb:
        """Return an enclosure of the number, given enclosures of 1 and of the symbols."""
        return sum((symbols[k] * to_fmpq(c) for k, c in self.terms), arb(0))

    def approximation(self, bits: int = 100) -> Fraction:
        """Return the number to `bits` significant bits; in a box, its value at the center."""
        if self.system is None:
            return self.rational or Fraction(0)
        if isinstance(self.system, Box):
            center, parts = self.system.center, self.by_unknown().items()
            values = (
                c.approximation(max(bits, 100)) * (center[j - 1] if j else 1) for j, c in parts
            )
            return sum(values, Fraction(0))
        precision = 2 * bits
        while True:
            with ctx.workprec(precision):
                ball = self.ball(self.system.symbols())
            if ball.rel_accuracy_bits() >= bits:
                return midpoint(ball)
            precision *= 2

    def sign(self) -> int:
        value = self.approximation(8)
        return (value > 0) - (value < 0)

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __float__(self) -> float:
        return float(self.approximation())

    def __add__(self, other: Number | Rational) -> Number:
        other = Number.of(other)
        return Number.combine(self.terms + other.terms, _shared_system(self, other))

    def __mul__(self, other: Number | Rational) -> Number:
        other = Number.of(other)
        for factor, number in ((other.rational, self), (self.rational, other)):
            if factor is not None:
                return Number.combine(((k, c * factor) for k, c in number.terms), number.system)
        box = _shared_system(self, other)
        if isinstance(box, Box) and isinstance(self.system, Box) != isinstance(other.system, Box):
            affine, scale = (self, other) if isinstance(self.system, Box) else (other, self)
            products = ((j, part * scale) for j, part in affine.by_unknown().items())
            terms = ((j * box.width + p, c) for j, product in products for p, c in product.terms)
            return Number.combine(terms, box)
        return _field(self, other).element(self.polynomial() * other.polynomial())

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Number:
        return self * -1

    def __sub__(self, other: Number | Rational) -> Number:
        return self + -other

    def __rsub__(self, other: Rational) -> Number:
        return -self + other

    def __truediv__(self, other: Number | Rational) -> Number:
        other = Number.of(other)
        if other.rational is not None:
            return self * (1 / other.rational)
        field = _field(other, other)
        _, reciprocal, _ = other.polynomial().xgcd(fmpq_poly(list(field.polynomial)))
        return self * field.element(reciprocal)

    def __rtruediv__(self, other: Rational) -> Number:
        return Number.of(other) / self

    def __pow__(self, exponent: int) -> Number:
        if exponent < 0:
            return 1 / self**-exponent
        if self.rational is not None:
            return Number.of(self.rational**exponent)
        return _field(self, self).element(self.polynomial() ** exponent)


def square_root(radicand: int) -> Number:
    """Return the positive square root, as the theta of its own field unless it is rational."""
    return Field.real_roots(fmpz_poly([-radicand, 0, 1]))[-1]


def integer_scale(numbers: Iterable[Number]) -> Fraction:
    """Return the factor that turns all coefficients of these numbers into coprime integers."""
    parts = [c for number in numbers for _, c in number.terms]
    return Fraction(lcm(*(c.denominator for c in parts)), gcd(*(c.numerator for c in parts)))


def _shared_system(a: Number, b: Number) -> System:
    for box, field in ((a.system, b.system), (b.system, a.system)):
        if isinstance(box, Box) and isinstance(field, Field) and box.field == field:
            return box
    if a.system and b.system and a.system is not b.system and a.system != b.system:
        raise TypeError("the numbers lie in different fields or boxes")
    return a.system or b.system


def _field(a: Number, b: Number) -> Field:
    system = _shared_system(a, b)
    if not isinstance(system, Field):
        raise TypeError("the unknowns of a box can be added and scaled only")
    return system


@lru_cache(maxsize=64)
def _root(field: Field, bits: int) -> arb:
    low, high = map(to_fmpq, field.interval)
    while True:
        with ctx.workprec(bits):
            for root in _real_balls(fmpz_poly(list(field.polynomial))):
                if root > low and root < high:
                    return root
        bits *= 2


def _real_balls(polynomial: fmpz_poly) -> list[arb]:
    return [root.real for root, _ in polynomial.complex_roots() if root.imag.is_zero()]


def _isolate(polynomial: fmpz_poly) -> list[tuple[Fraction, Fraction]]:
    """Return a decimal interval that isolates each real root of an irreducible polynomial."""
    bits = 64 + 4 * polynomial.degree() * max(fmpz(c).bit_length() for c in polynomial.coeffs())
    with ctx.workprec(bits):
        roots = [midpoint(ball) for ball in _real_balls(polynomial)]
    intervals = []
    for root in roots:
        step = Fraction(1)
        while sum(floor(other / step) == floor(root / step) for other in roots) > 1:
            step /= 10
        intervals.append((floor(root / step) * step, ceil(root / step) * step))
    return intervals
