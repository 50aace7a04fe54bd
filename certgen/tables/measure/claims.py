"""What a table is said to be."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import SupportsIndex

from certgen.core.numerals import own_last_place, parse_numeral
from certgen.errors import InputError

_MULTIPLE_OF_PI = re.compile(r"(.*?)\s*\*?\s*(?:pi|π)", re.I)


@dataclass(frozen=True)
class WeightSum:
    value: Fraction
    rounding: float  # How far the value may be from the number that was meant.


@dataclass(frozen=True)
class Claims:
    degree: int | None = None
    weight_sum: WeightSum | None = None
    min_digits: int | None = None
    positive: bool = False
    inside: bool = False
    interior: bool = False
    symmetric: bool = False
    sums_to_volume: bool = False


def parse_claims(
    degree: int | None,
    weight_sum: str | float | Fraction | None,
    min_digits: int | None,
    **properties: bool,
) -> Claims:
    for name, count in (("the degree", degree), ("--min-digits", min_digits)):
        if count is not None and not (isinstance(count, SupportsIndex) and count >= 0):
            raise InputError(f"{name} must be a whole number, at least 0, not {count!r}")
    total = None if weight_sum is None else _weight_sum(str(weight_sum).strip())
    return Claims(degree, total, min_digits, **properties)


def _weight_sum(text: str) -> WeightSum:
    of_pi = _MULTIPLE_OF_PI.fullmatch(text)
    number = parse_numeral((of_pi[1] or "1") if of_pi else text)
    if number is None:
        raise InputError(f"the weight sum must be like 1, 0.5, 1/6 or 4pi, not {text[:40]!r}")
    if of_pi:
        value = Fraction(number) * Fraction(math.pi)
        return WeightSum(value, math.ulp(value))
    return WeightSum(Fraction(number), own_last_place(number))
