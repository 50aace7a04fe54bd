"""A program's numbers. Each is known twice: as it is written, and as the program stores it."""

import operator
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from certgen.core.numerals import Numeral
from certgen.errors import InputError
from certgen.tables.read.expressions import constants
from certgen.tables.read.expressions.arithmetic import apply, negate
from certgen.tables.read.provenance import LineNote

LOOKS_REAL = re.compile(
    r"(?i)(.*::)?(\w*(real|scalar|float|double|number)\w*|value_type|ctype|ct|[tfrs]|[fw]p|dbl|ft)"
)
COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
COMPARISONS |= {"==": operator.eq, "!=": operator.ne}


class NumberFormat(NamedTuple):
    """A type of number. An operation on two types gives the one of higher `rank`."""

    name: str
    rank: float
    bits: int = 0  # Of the significand.
    max_exponent: int = 0  # 0 if nothing is rounded.
    integers: range | None = None


def integer_format(bits: int, *, is_unsigned: bool = False) -> NumberFormat:
    values = range(2**bits) if is_unsigned else range(-(2 ** (bits - 1)), 2 ** (bits - 1))
    return NumberFormat("an integer", (bits + is_unsigned) / 100, bits, integers=values)


INTEGER = integer_format(4000)._replace(rank=0)  # Python's, and those that we count.
LOGICAL = integer_format(1, is_unsigned=True)._replace(rank=-1)
RATIONAL = NumberFormat("an exact number", 1, 256)
# A constant such as Julia's π takes the type of the other operand; so does a Python float in NumPy.
CONSTANT, WEAK_DOUBLE = RATIONAL._replace(rank=2), NumberFormat("double precision", 3, 53, 1024)
HALF, SINGLE = (
    NumberFormat("half precision", 11, 11, 16),
    NumberFormat("single precision", 24, 24, 128),
)
DOUBLE = WEAK_DOUBLE._replace(rank=53)
ASSUMED = NumberFormat("an unknown type", 54, 53)
EXTENDED = NumberFormat("extended precision", 64, 64, 16384)
QUAD = NumberFormat("quadruple precision", 113, 113, 16384)


def big_format(bits: int) -> NumberFormat:
    return NumberFormat(f"a precision of {bits} bits", 200 + bits, bits, 16384)


@dataclass(eq=False, kw_only=True, slots=True)
class Traced:
    """A value with the values that it was computed from."""

    line: int
    parents: tuple["Traced", ...] = ()
    assumption: LineNote | None = None


@dataclass(eq=False, kw_only=True, slots=True)
class Scalar(Traced):
    exact: Numeral
    stored: Fraction
    format: NumberFormat
    literal: bool = False
    narrowest: tuple[NumberFormat, int] | None = None  # The coarsest rounding so far, and its line.
    fault: str = ""  # Why no table may hold it, although it is known.


@dataclass(eq=False, kw_only=True, slots=True)
class Unknown(Traced):
    reason: str
    reach: tuple[Any, ...] = ()  # The storage that it may share.
    is_blank: bool = False  # Nothing has been stored yet.
    path: str = ""  # The name of something from another file.


def ancestry(values: Iterable[Traced]) -> set[Traced]:
    """The values, and all that they were computed from."""
    found = set(values)
    stack = list(found)
    while stack:
        new = [parent for parent in stack.pop().parents if parent not in found]
        found.update(new)
        stack += new
    return found


def is_fraction(value: Traced) -> bool:
    return isinstance(value, Scalar) and value.stored.denominator > 1


def derived(value: Any, assumption: LineNote | None = None) -> Any:
    """The same number as a new link in the chain of values."""
    if isinstance(value, Unknown):
        return replace(value, parents=(value,), is_blank=False)
    return replace(value, parents=(value,), assumption=assumption, literal=False)


def counted(value: int, line: int, format: NumberFormat = INTEGER) -> Scalar:
    number = Fraction(value)
    return Scalar(line=line, exact=number, stored=number, format=format)


def literal(value: Numeral, format: NumberFormat, line: int) -> Scalar:
    if format.integers and not (int(value) == value and int(value) in format.integers):
        format = INTEGER if int(value) == value else ASSUMED
    exact = Fraction(value) if format.integers else value
    number = _result(exact, Fraction(value), format, line, ())
    number.literal = True
    return number


def rounded(value: Fraction, format: NumberFormat) -> Fraction:
    """To the nearest number of the format, and to the even one of two."""
    if not format.max_exponent or not value:
        return value
    if format.bits == 53 and abs(value.numerator) < value.denominator << 1000:
        return Fraction(float(value))
    exponent = abs(value.numerator).bit_length() - value.denominator.bit_length()
    exponent += abs(value) >= Fraction(2) ** exponent
    if exponent >= format.max_exponent:
        raise InputError(f"a number is too large for {format.name}")
    unit = Fraction(2) ** (max(exponent, 3 - format.max_exponent) - format.bits)
    return round(value / unit) * unit


def _result(
    exact: Numeral, stored: Fraction, format: NumberFormat, line: int, parents: tuple[Scalar, ...]
) -> Scalar:
    fault, kept = "", rounded(stored, format)
    roundings = [parent.narrowest for parent in parents if parent.narrowest]
    if format.integers:
        exact = kept = Fraction(int(stored))
        if int(kept) not in format.integers:
            raise InputError("an integer does not fit its type")
        fault = f"{float(stored):.4g} is cut to the integer {kept}" if kept != stored else ""
    elif kept != stored:
        roundings.append((format, line))
    narrowest = min(roundings, key=lambda rounding: rounding[0].bits, default=None)
    return Scalar(
        line=line,
        parents=parents,
        exact=exact,
        stored=kept,
        format=format,
        narrowest=narrowest,
        fault=fault,
    )


def converted(number: Scalar, format: NumberFormat, line: int) -> Scalar:
    if number.format == format:
        return number
    if format == LOGICAL:
        return counted(bool(number.stored), line, LOGICAL)
    return _result(number.exact, number.stored, format, line, (number,))


def negated(number: Scalar, line: int) -> Scalar:
    format = INTEGER if number.format == LOGICAL else number.format
    return _result(negate(number.exact), -number.stored, format, line, (number,))


def combined(sign: str, left: Scalar, right: Scalar, line: int) -> Scalar:
    """One of + - * / ^, a comparison, or a division with a remainder."""
    format = max(left.format, right.format, key=lambda format: format.rank)
    format = DOUBLE if format is CONSTANT else INTEGER if format is LOGICAL else format
    left = converted(left, format, line)
    if sign != "^" or not right.format.integers:
        right = converted(right, format, line)
    a, b = left.stored, right.stored
    if sign in COMPARISONS:
        return counted(COMPARISONS[sign](a, b), line, LOGICAL)
    if sign in ("div", "floor", "mod", "rem"):
        if not b:
            raise InputError("this divides by zero")
        quotient = int(a / b) if sign in ("div", "rem") else a // b
        whole = Fraction(quotient) if sign in ("div", "floor") else a - quotient * b
        result = _result(whole, whole, format, line, (left, right))
        if sign in ("div", "floor") and quotient != a / b:
            result.fault = f"an integer division gives {quotient} for {float(a / b):.4g}"
        return result
    if sign not in ("+", "-", "*", "/", "^"):
        raise InputError("cannot follow this operator")
    stored = _computed(sign, a, b)
    # The formula of an exact result is not kept, so the same Fraction serves twice.
    is_plain = all(type(x.exact) is Fraction and x.exact == x.stored for x in (left, right))
    exact = stored if is_plain else _computed(sign, left.exact, right.exact)
    return _result(exact, Fraction(stored), format, line, (left, right))


def _computed(sign: str, left: Numeral, right: Numeral) -> Numeral:
    if sign == "-":
        return apply("+", left, negate(right))
    return constants.binary(sign, left, right)


def function_value(name: str, arguments: list[Scalar], format: NumberFormat, line: int) -> Scalar:
    """An elementary function, computed in this format."""
    given = tuple(converted(argument, format, line) for argument in arguments)
    exact = constants.call(name, [argument.exact for argument in given])
    stored = constants.call(name, [argument.stored for argument in given])
    return _result(exact, Fraction(stored), format, line, given)


def shortest_decimal(number: Scalar) -> Decimal:
    """The shortest decimal that the number's format reads as the stored value."""
    format = number.format if number.format.max_exponent else DOUBLE
    top, bottom = Decimal(number.stored.numerator), Decimal(number.stored.denominator)
    for digits in range(1, 41):
        decimal = Context(digits).divide(top, bottom)
        if rounded(Fraction(decimal), format) == number.stored:
            break
    return decimal
