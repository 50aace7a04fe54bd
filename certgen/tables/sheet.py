"""A table's numbers before anyone knows what its columns mean."""

from dataclasses import dataclass, field
from fractions import Fraction

from certgen.errors import GaveUpError
from certgen.tables.numerals import Numeral

MAX_NUMBERS = 2_000_000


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


def check_size(numbers: int) -> None:
    if numbers > MAX_NUMBERS:
        raise GaveUpError(f"the table holds more than the limit of {MAX_NUMBERS:,} numbers")
