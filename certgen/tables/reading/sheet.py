"""A table's numbers before anyone knows what its columns mean."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from certgen.errors import GaveUpError
from certgen.numerals import Numeral, exact_value
from certgen.tables.reading.options import ELEMENTS

MAX_NUMBERS = 2_000_000
_DOMAINS = {
    "simplex": "simplex",
    "triangle": "simplex",
    "tetrahedron": "simplex",
    "sphere": "sphere",
}


@dataclass(frozen=True)
class Stated:
    """What a file says about its own rule."""

    domain: str | None = None
    element: str | None = None
    gamma: Fraction | None = None
    degree: int | None = None


@dataclass(frozen=True)
class Sheet:
    """Rows of equal length. `weights` is set when they are known to stand apart from the rows."""

    rows: list[list[Numeral]]
    lines: list[int] | None = None
    weights: list[Numeral] | None = None
    name: str | None = None
    stated: Stated = field(default_factory=Stated)
    notes: tuple[str, ...] = ()

    @property
    def width(self) -> int:
        return len(self.rows[0])


def read_stated(members: Mapping[str, Any]) -> Stated:
    element = str(members.get("element")).strip().lower()
    domain = _DOMAINS.get(str(members.get("domain")).strip().lower())
    gamma = members.get("gamma")
    degree = str(members.get("degree"))
    return Stated(
        domain=domain,
        element=element if element in ELEMENTS and domain != "sphere" else None,
        gamma=None if gamma is None else exact_value(gamma, '"gamma"'),
        degree=int(degree) if re.fullmatch("[0-9]{1,6}", degree) else None,
    )


def check_size(numbers: int) -> None:
    if numbers > MAX_NUMBERS:
        raise GaveUpError(f"the table holds more than the limit of {MAX_NUMBERS:,} numbers")
