"""The rows of a table as they are printed, and how their numbers differ from exact ones."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import takewhile
from typing import NamedTuple

from certgen.core.numerals import TELLING_DIGITS, Computed, Numeral, own_last_place
from certgen.core.rounding import Real, bits_for
from certgen.tables.measure.profile import DOUBLE_DIGITS

GUARD_DIGITS = 24  # Exact numbers are computed to so many more digits than are printed.


class PrintedRow(NamedTuple):
    """One row. `count_cell` gives the size of its orbit. A cell that the table lacks is None."""

    place: str
    node: Sequence[Numeral]
    weight: Numeral
    count_cell: Numeral | None = None
    factor: str = ""
    symmetry: str | None = None


class ExactRow(NamedTuple):
    """What a row should be, in the table's own coordinates and scale."""

    node: Sequence[Fraction]
    weight: Fraction
    size: int = 1
    symmetry: str = "none"

    def __str__(self) -> str:
        entries = [f"{float(x):.6g}" for x in self.node[:8]] + ["..."] * (len(self.node) > 8)
        return f"({', '.join(entries)}) with the weight {Real.of(self.weight).digits(6)}"


@dataclass(frozen=True)
class Places:
    """How finely a table is printed.

    A number is held to its own last place. A much shorter one, such as 0.5 or 0 among numbers of
    16 digits, has only lost its zeros, and is held to the coarsest place of the others.
    """

    digits: int  # of its longest decimal
    coarsest: Fraction

    @staticmethod
    def of(rows: Iterable[PrintedRow]) -> "Places":
        cells = {str(x): x for row in rows for x in (*row.node, row.weight)}.values()
        decimals = [x for x in cells if isinstance(x, Decimal) and x and _own_unit(x) < 1]
        digits = max(map(_length, decimals), default=0)
        telling = (x for x in decimals if _length(x) >= min(digits, TELLING_DIGITS))
        return Places(digits, max(map(_own_unit, telling), default=Fraction(0)))

    @property
    def bits(self) -> int:
        return bits_for(max(self.digits, DOUBLE_DIGITS) + GUARD_DIGITS)

    def unit(self, number: Numeral) -> Fraction:
        """One unit in the last place of a number; 0 if it is exact."""
        if not isinstance(number, Decimal):
            return Fraction(own_last_place(number))
        if number and _length(number) >= min(self.digits, TELLING_DIGITS) > 0:
            return _own_unit(number) if _own_unit(number) < 1 or _length(number) > 1 else Fraction()
        return min(_own_unit(number), self.coarsest)

    def differences(
        self, row: PrintedRow, exact: ExactRow, names: Sequence[str], slack: Fraction
    ) -> Iterator[str]:
        """A phrase for each cell that is wrong. A coordinate may be off by `slack` besides."""
        if len(row.node) != len(exact.node):
            yield f"it has {len(row.node)} coordinates, not {len(exact.node)}"
            return
        for name, number, value in zip(names, row.node, exact.node, strict=False):
            yield from self._difference(name, number, value, slack)
        yield from self._difference("the weight", row.weight, exact.weight, Fraction(0))
        if (count := row.count_cell) is not None:
            unit = _own_unit(count) if isinstance(count, Decimal) else 0
            if 2 * abs(Fraction(count) - exact.size) > (unit if unit > 1 else 0):
                yield f"the number of nodes is {count}, but should be {Decimal(exact.size)}"
        if row.symmetry not in (None, exact.symmetry):
            yield f"the symmetry is '{row.symmetry}', but should be '{exact.symmetry}'"

    def _difference(
        self, name: str, number: Numeral, value: Fraction, slack: Fraction
    ) -> Iterator[str]:
        unit, error = self.unit(number), abs(Fraction(number) - value)
        # Angles and formulas reach 0 only nearly, so their own rounding is not relative.
        size = abs(value) + (isinstance(number, Computed) or not number)
        if error <= unit / 2 + slack + size / Fraction(2) ** (self.bits - 16):
            return
        if not (isinstance(number, Decimal) and unit):
            yield f"{name} is {number}, but should be {Real.of(value).digits(DOUBLE_DIGITS)}"
            return
        right = Decimal(f"{Decimal(round(value / unit))}e{_exponent(unit)}")
        texts = [f"{x:{'f' if abs(number.adjusted()) < 8 else 'e'}}" for x in (number, right)]
        start = takewhile(lambda pair: pair[0] == pair[1], zip(*texts, strict=False))
        same = len("".join(letter for letter, _ in start).replace(".", "").lstrip("-0"))
        yield f"{name} is {texts[0]}, but should be {texts[1]} (from digit {same + 1} on)"


def as_doubles(row: ExactRow) -> ExactRow:
    """The row as a program would print it from the nearest doubles."""
    node = [Fraction(float(x)) for x in row.node]
    return row._replace(node=node, weight=Fraction(float(row.weight)))


def _length(number: Decimal) -> int:
    return len(number.as_tuple().digits)


def _own_unit(number: Decimal) -> Fraction:
    return Fraction(10) ** int(number.as_tuple().exponent)


def _exponent(unit: Fraction) -> int:
    return Decimal(unit.numerator).adjusted() - Decimal(unit.denominator).adjusted()
