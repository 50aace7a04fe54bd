"""Every way to read a sheet that the options allow."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from certgen.errors import GaveUpError, InputError
from certgen.model.draft import default_gamma
from certgen.numerals import Numeral, exact_sum, last_places, most_digits, own_last_place
from certgen.tables.reading import geometry
from certgen.tables.reading.geometry import Geometry
from certgen.tables.reading.options import (
    ANGLE_ORDERS,
    ANGLE_UNITS,
    ELEMENTS,
    WEIGHT_PLACES,
    ReadOptions,
)
from certgen.tables.reading.sheet import Sheet
from certgen.tables.table import Floats, Table

MAX_COLUMNS = 1002
MAX_GUESSED_COLUMNS = 26
SPARE_BITS = 200


@dataclass(frozen=True)
class Columns:
    """A sheet whose rows hold one node each and nothing else."""

    sheet: Sheet
    flags: str
    coordinates: Floats
    weights: Floats


@dataclass(frozen=True)
class Reading:
    columns: Columns
    geometry: Geometry
    gamma: Fraction

    @property
    def description(self) -> str:
        return "; ".join([self.geometry.description, *self.columns.sheet.notes])

    @property
    def flags(self) -> str:
        return f"{self.geometry.flags} {self.columns.flags}".strip()

    def table(self) -> Table:
        sheet = self.columns.sheet
        weights = sheet.weights or [Fraction(1, len(sheet.rows))] * len(sheet.rows)
        total = exact_sum(weights)
        if abs(total) * 10**14 <= max(abs(Fraction(weight)) for weight in weights):
            raise InputError("the weights sum to zero, so they cannot be divided by their sum")
        if abs(total) * 10**200 < 1:
            raise InputError("the weights are too small to compute with")
        coordinates = [value for row in sheet.rows for value in row]
        digits = max(most_digits(coordinates), most_digits(weights))
        rows = np.array([[Fraction(value) for value in row] for row in sheet.rows])
        return Table(
            domain=self.geometry.domain,
            dim=self.geometry.dim,
            gamma=self.gamma,
            nodes=tuple(map(tuple, self.geometry.convert(rows))),
            weights=tuple(Fraction(weight) / total for weight in weights),
            weight_sum=total,
            volume=self.geometry.volume,
            reading=self.description,
            printed_digits=digits or None,
            node_rounding=max(last_places(coordinates, digits)) * self.geometry.scale,
            weight_rounding=tuple(
                unit / abs(float(total)) for unit in last_places(weights, digits)
            ),
            row_rounding=tuple(
                max(
                    max(map(own_last_place, row)) * self.geometry.scale,
                    own_last_place(weight) / abs(float(total)),
                )
                for row, weight in zip(sheet.rows, weights, strict=True)
            ),
            lines=None if sheet.lines is None else tuple(sheet.lines),
            name=sheet.name,
            stated_degree=sheet.stated.degree,
        )


def possible_readings(
    sheet: Sheet, options: ReadOptions, given_element: Geometry | None
) -> Iterator[Reading]:
    bits = 4 * most_digits([value for row in sheet.rows for value in row]) + SPARE_BITS
    for arranged, flags in _arrangements(sheet, options.columns):
        for columns in _weight_choices(arranged, flags, options):
            if given_element is None:
                geometries = list(_geometries(columns.coordinates, options, bits))
            else:
                geometries = [given_element] if given_element.dim == columns.sheet.width else []
            for choice in geometries:
                gamma = default_gamma(choice.domain) if options.gamma is None else options.gamma
                yield Reading(columns, choice, gamma)


def _arrangements(sheet: Sheet, wanted: int | None) -> list[tuple[Sheet, str]]:
    """The ways to cut the numbers into a row for each node, each with the flag that picks it."""
    count = len(sheet.rows)
    numbers = [value for row in sheet.rows for value in row]
    apart = int(sheet.weights is not None)
    choices = [sheet]
    if sheet.width == 1 or count == 1:
        if sheet.weights:
            widths = [len(numbers) // len(sheet.weights)]
        else:
            widths = [wanted] if wanted else list(range(2, MAX_GUESSED_COLUMNS + 1))
        choices = [
            _regrouped(sheet, numbers, width)
            for width in widths
            if width and len(numbers) % width == 0 and width != sheet.width
        ]
        if count == 1 or sheet.weights or wanted == 1:
            choices.append(sheet)
    elif count < sheet.width or (sheet.weights and count != len(sheet.weights)):
        rows = [list(column) for column in zip(*sheet.rows, strict=True)]
        choices.append(
            replace(sheet, rows=rows, lines=None, notes=(*sheet.notes, "a node a column"))
        )
    if sheet.weights:
        choices = [choice for choice in choices if len(choice.rows) == len(sheet.weights)]
        if not choices:
            raise InputError(f"there are {len(sheet.weights)} weights for {count} rows of nodes")
    if choices and min(choice.width for choice in choices) > MAX_COLUMNS:
        raise GaveUpError(f"the table has more than the limit of {MAX_COLUMNS} columns")
    return [
        (choice, f" --columns {choice.width + apart}" if len(choices) > 1 else "")
        for choice in choices
        if wanted in (None, choice.width + apart) and choice.width <= MAX_COLUMNS
    ]


def _regrouped(sheet: Sheet, numbers: list[Numeral], width: int) -> Sheet:
    return replace(
        sheet,
        rows=[numbers[start : start + width] for start in range(0, len(numbers), width)],
        lines=sheet.lines[::width] if sheet.lines and sheet.width == 1 else None,
        notes=(*sheet.notes, f"{width} numbers for each node"),
    )


def _weight_choices(sheet: Sheet, flags: str, options: ReadOptions) -> Iterator[Columns]:
    numbers = np.array(sheet.rows, dtype=float)
    if sheet.weights is not None:
        yield Columns(sheet, flags.strip(), numbers, np.array(sheet.weights, dtype=float))
        return
    for place in [options.weights] if isinstance(options.weights, str) else WEIGHT_PLACES:
        chosen = f"--weights {place}{flags}"
        if place == "none":
            plain = replace(sheet, notes=(*sheet.notes, "no weights, so equal ones"))
            yield Columns(plain, chosen, numbers, np.full(len(numbers), 1 / len(numbers)))
        elif sheet.width > 1:
            column, rest = (0, slice(1, None)) if place == "first" else (-1, slice(-1))
            split = replace(
                sheet,
                rows=[row[rest] for row in sheet.rows],
                weights=[row[column] for row in sheet.rows],
                notes=(*sheet.notes, f"weights in the {place} column"),
            )
            yield Columns(split, chosen, numbers[:, rest], numbers[:, column])


def _geometries(coordinates: Floats, options: ReadOptions, bits: int) -> Iterator[Geometry]:
    width = coordinates.shape[1]
    if options.domain != "sphere" and not options.wants_angles:
        for name in [options.element] if isinstance(options.element, str) else ELEMENTS:
            # On a line the equilateral element is the biunit one.
            redundant = name == "equilateral" and options.element is None
            if width > 1 or not (name == "barycentric" or redundant):
                yield geometry.named_element(name, width, bits)
    if options.domain == "simplex" or options.element is not None:
        return
    if width > 1 and not options.wants_angles:
        yield geometry.cartesian_sphere(width)
    if width == 2 and options.angles != "none":
        for order in [options.angles] if options.angles else ANGLE_ORDERS:
            for unit in [options.angle_unit] if options.angle_unit else ANGLE_UNITS:
                is_dictated = options.angles and options.angle_unit
                if is_dictated or geometry.angles_in_range(coordinates, order, unit):
                    yield geometry.sphere_angles(order, unit, bits)
