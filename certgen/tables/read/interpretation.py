"""One way to read a sheet, and the table that it gives."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import arb
from scipy.spatial import KDTree

from certgen.core.decimal_array import DecimalArray
from certgen.core.gammas import read_gammas
from certgen.core.numbers import to_fmpq
from certgen.core.numerals import (
    TELLING_DIGITS,
    Numeral,
    exact_sum,
    last_places,
    most_digits,
    own_last_places,
    rounded_parts,
)
from certgen.core.problem import Gamma
from certgen.errors import InputError
from certgen.tables.rational_array import RationalArray
from certgen.tables.read.columns import flattened
from certgen.tables.read.expansions import Images
from certgen.tables.read.expressions.arithmetic import Exact, apply, is_irrational, substituted
from certgen.tables.read.geometry import Geometry, Rows
from certgen.tables.read.sheet import Sheet
from certgen.tables.table import ExactRows, Floats, Indices, OwnRows, Table

# In a longer table no single mistyped value is looked for.
MAX_TYPO_ROWS = 20_000


@dataclass(frozen=True)
class Columns:
    """A sheet whose rows hold one node each and nothing else."""

    sheet: Sheet
    flags: str
    coordinates: Floats
    weights: Floats

    @cached_property
    def digits(self) -> int:
        """Those that the table was rounded to; 0 if it is exact."""
        coordinates = flattened(self.sheet)
        digits = max(most_digits(coordinates), most_digits(self.sheet.weights or []))
        # Whoever writes a root exactly means 0.1125 exactly.
        is_exact = digits <= TELLING_DIGITS and any(
            is_irrational(value) and not rounded_parts(value) for value in coordinates
        )
        return 0 if is_exact else digits

    @cached_property
    def rounding(self) -> float:
        """One unit in the last place of a coordinate."""
        return max(self.last_places(flattened(self.sheet)))

    def last_places(self, values: Sequence[Numeral]) -> list[float]:
        return last_places(values, self.digits) if self.digits else [0.0] * len(values)


@dataclass(frozen=True)
class Reading:
    columns: Columns
    geometry: Geometry
    gamma: Gamma  # A list may have the wrong length; `table` says so.
    images: Images | None = None
    shares_weights: bool = False  # A row's weight is that of its whole orbit.
    other_gamma: str | None = None
    other_reading: str | None = None
    is_guess: bool = False

    @property
    def description(self) -> str:
        filled = [self.images.description] if self.images else []
        if self.images and self.columns.sheet.weights is not None:
            filled.append(
                f"each weight is that of {'a whole orbit' if self.shares_weights else 'one node'}"
            )
        return "; ".join([self.geometry.description, *self.columns.sheet.notes, *filled])

    @property
    def flags(self) -> str:
        expand = f" --expand {self.images.expansion}" if self.images else ""
        return f"{self.geometry.flags} {self.columns.flags}".strip() + expand

    def floats(self) -> tuple[Floats, Floats]:
        """The nodes and the undivided weights."""
        return self._floats(self.columns.coordinates, self.columns.weights)

    def _floats(self, coordinates: Floats, weights: Floats) -> tuple[Floats, Floats]:
        nodes = self.geometry.convert(coordinates)
        if self.images is None:
            return nodes, weights
        if self.columns.sheet.weights is None:
            return self.images.of(nodes), np.full(len(self.images.rows), 1 / len(self.images.rows))
        return self.images.of(nodes), (weights / self._divisors)[self.images.rows]

    @cached_property
    def _divisors(self) -> list[int]:
        if self.images and self.shares_weights:
            return [int(size) for size in self.images.sizes]
        return [1] * len(self.columns.sheet.rows)

    @cached_property
    def _rows(self) -> list[int]:
        """The row that each node comes from."""
        return list(map(int, self.images.rows) if self.images else range(len(self._divisors)))

    @cached_property
    def _weights(self) -> Sequence[Numeral]:
        """For each row, the weight of one of its nodes."""
        weights = self.columns.sheet.weights
        if weights is None:
            return [Fraction(1, len(self._rows))] * len(self._divisors)
        if not self.shares_weights:
            return weights
        pairs = zip(weights, self._divisors, strict=True)
        return [w if size == 1 else apply("/", w, Fraction(size)) for w, size in pairs]

    def table(self) -> Table:
        sheet, scale = self.columns.sheet, self.geometry.scale
        weights = [self._weights[row] for row in self._rows] if self.images else self._weights
        total = Fraction(1) if sheet.weights is None else exact_sum(weights)
        largest = self._weights[int(abs(self.columns.weights / self._divisors).argmax())]
        if abs(total) * 10**14 <= abs(Fraction(largest)):
            raise InputError("the weights sum to zero, so they cannot be divided by their sum")
        if abs(total) * 10**200 < 1:
            raise InputError("the weights are too small to compute with")
        own_places = np.maximum(
            own_last_places(flattened(sheet)).reshape(-1, sheet.width).max(axis=1) * scale,
            own_last_places(self._weights) / abs(float(total)),
        )
        return Table(
            domain=self.geometry.domain,
            dim=self.geometry.dim,
            gamma=read_gammas(self.gamma, self.geometry.dim + 1, "gamma")
            if isinstance(self.gamma, tuple)
            else self.gamma,
            nodes=self._exact_nodes(),
            weights=_divided(weights, total),
            weight_sum=total,
            has_weights=sheet.weights is not None,
            reading=self.description,
            printed_digits=self.columns.digits or None,
            node_rounding=self.columns.rounding * scale,
            weight_rounding=tuple(
                (np.array(self.columns.last_places(weights)) / abs(float(total))).tolist()
            ),
            row_rounding=tuple((own_places[self._rows] * bool(self.columns.digits)).tolist()),
            lines=None if sheet.lines is None else tuple(sheet.lines[row] for row in self._rows),
            name=sheet.name,
            stated_degree=sheet.stated.degree,
            other_gamma=self.other_gamma,
            other_reading=self.other_reading,
            is_guess=self.is_guess,
            origin=self,
        )

    def printed_node_indices(self) -> Indices:
        """For each row, the node that it prints. The others of its orbit were filled in."""
        listed = self.geometry.convert(self.columns.coordinates)
        if self.images is None:
            return np.arange(len(listed))
        return np.asarray(KDTree(self.images.of(listed)).query(listed)[1], dtype=np.intp)

    def _exact_nodes(self) -> Sequence[tuple[Fraction, ...]]:
        rows = self.columns.sheet.rows
        if isinstance(rows, DecimalArray) and self.geometry.is_affine and not self.images:
            return RationalArray(rows, self.geometry.convert)
        nodes = self.geometry.convert(np.array([[Fraction(x) for x in row] for row in rows]))
        return tuple(map(tuple, self.images.of(nodes) if self.images else nodes))

    # The rest is a table's `Origin`.

    def volumes(self) -> list[arb]:
        geometry = self.geometry
        volumes = [geometry.volume_ball()]
        if self.gamma is not None and self.gamma != geometry.region.default_gamma:
            gammas = (
                self.gamma if isinstance(self.gamma, tuple) else (self.gamma,) * geometry.region.n
            )
            volumes = [
                volumes[0] * _dirichlet_mass(gammas) / _dirichlet_mass(geometry.region.gammas)
            ]
            if geometry.flags == "--element biunit":
                # Jacobi's weight function is in terms of 1 - x and 1 + x, not of their halves.
                volumes.append(volumes[0] * arb(2) ** to_fmpq(sum(gammas)))
        return volumes + [arb(1)] * geometry.is_normalised

    def own_rows(self, nodes: Rows, weights: Rows, bits: int) -> OwnRows:
        printed = np.array([[Fraction(x) for x in row] for row in self.columns.sheet.rows])
        if self.images:
            own = self.printed_node_indices()
            nodes, weights = nodes[own], weights[own] * self._divisors
        coordinates = self.geometry.restore(nodes, printed, bits)
        return OwnRows(self.geometry.column_names, coordinates, weights)

    def exact_rows(self) -> ExactRows | None:
        if not self.geometry.is_affine:
            return None
        sheet = self.columns.sheet
        rows = [list(map(Exact, row)) for row in sheet.directions or sheet.rows]
        nodes = self.geometry.convert(np.array(rows))
        return ExactRows(
            [[x.value for x in node] for node in (self.images.of(nodes) if self.images else nodes)],
            [self._weights[row] for row in self._rows],
            are_directions=sheet.directions is not None,
        )

    @cached_property
    def _cells(self) -> dict[Decimal, list[tuple[int, int | None]]]:
        """The row and the column of each cell that depends on a decimal. A weight has no column."""
        sheet = self.columns.sheet
        cells: dict[Decimal, list[tuple[int, int | None]]] = {}
        for row, values in enumerate(sheet.rows):
            weight = [(None, sheet.weights[row])] if sheet.weights else []
            for column, value in (*enumerate(values), *weight):
                for part in rounded_parts(value):
                    cells.setdefault(part, []).append((row, column))
        return cells

    def printed(self) -> Counter[Decimal]:
        if len(self._divisors) > MAX_TYPO_ROWS:
            return Counter()
        sizes = np.bincount(self._rows, minlength=len(self._divisors))
        return Counter(
            {
                value: sum(int(sizes[row]) for row, _ in cells)
                for value, cells in self._cells.items()
            }
        )

    def floats_with(self, old: Decimal, new: Decimal) -> tuple[Floats, Floats]:
        sheet = self.columns.sheet
        coordinates, weights = self.columns.coordinates.copy(), self.columns.weights.copy()
        for row, column in self._cells[old]:
            if column is not None:
                coordinates[row, column] = substituted(sheet.rows[row][column], old, new)
            elif sheet.weights:
                weights[row] = substituted(sheet.weights[row], old, new)
        return self._floats(coordinates, weights)

    def table_with(self, old: Decimal, new: Decimal) -> Table:
        sheet = self.columns.sheet
        changed = replace(
            sheet,
            rows=[[substituted(value, old, new) for value in row] for row in sheet.rows],
            weights=sheet.weights and [substituted(value, old, new) for value in sheet.weights],
        )
        weights = np.array(changed.weights or self.columns.weights, dtype=float)
        columns = Columns(changed, self.columns.flags, np.array(changed.rows, dtype=float), weights)
        return replace(self, columns=columns).table()


def _dirichlet_mass(gammas: tuple[Fraction, ...]) -> arb:
    shapes = [arb(to_fmpq(gamma + 1)) for gamma in gammas]
    return math.prod(shape.gamma() for shape in shapes) / sum(shapes, arb(0)).gamma()


def _divided(weights: Sequence[Numeral], total: Fraction) -> Sequence[Fraction]:
    if isinstance(weights, DecimalArray):
        return RationalArray(weights, lambda values: values / total)
    return tuple(Fraction(weight) / total for weight in weights)
