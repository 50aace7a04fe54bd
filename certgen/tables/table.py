"""A table once its columns are understood."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np
from flint import arb
from numpy.typing import NDArray

from certgen.core.domains import Domain, region_of
from certgen.core.numerals import Numeral
from certgen.core.problem import Gamma
from certgen.tables.rational_array import RationalArray
from certgen.tables.read.provenance import Provenance

Floats = NDArray[np.float64]
Fractions = NDArray[Any]
Indices = NDArray[np.intp]

# What the coordinates of a node must do.
EQUATIONS = {"simplex": "sum to 1", "sphere": "have length 1"}


class ExactRows(NamedTuple):
    """A table's nodes and weights with their formulas. The weights may have any sum."""

    nodes: list[list[Numeral]]
    weights: list[Numeral]
    are_directions: bool  # Each node is known only up to a positive factor.


class OwnRows(NamedTuple):
    """Numbers laid out as in the user's table: its rows, in its order and its coordinates."""

    column_names: tuple[str, ...]
    nodes: Fractions
    weights: Fractions


class Origin(Protocol):
    """What a table was made from. Of a printed decimal, the sign is left out."""

    def volumes(self) -> list[arb]:
        """The sums of weights that suit the element and the measure, at the working precision."""

    def own_rows(self, nodes: Fractions, weights: Fractions, bits: int) -> OwnRows:
        """Other values for the table's `nodes` and `weights`, as the source would write them."""

    def exact_rows(self) -> ExactRows | None:
        """None if the coordinate system has no exact map."""

    def printed(self) -> Counter[Decimal]:
        """Each decimal, with the number of cells that depend on it."""

    def floats_with(self, old: Decimal, new: Decimal) -> tuple[Floats, Floats]:
        """The nodes and the undivided weights, had `new` been printed for `old`."""

    def table_with(self, old: Decimal, new: Decimal) -> "Table":
        """The same as a table."""


@dataclass(frozen=True, kw_only=True)
class Table:
    """Weighted nodes as they were printed: neither merged nor moved onto the domain.

    A node has the dim + 1 stored coordinates of its domain; see `certgen.core.domains`.
    """

    domain: str
    dim: int
    gamma: Gamma
    nodes: Sequence[tuple[Fraction, ...]]
    weights: Sequence[Fraction]  # Divided by weight_sum. Equal, if the table has none.
    weight_sum: Fraction  # Of the printed weights; 1 if the table has none.
    has_weights: bool
    reading: str
    printed_digits: int | None  # None if every number looks exact.
    node_rounding: float  # One unit in the last printed place, in the units of `nodes`.
    weight_rounding: tuple[float, ...]  # The same for each of `weights`.
    row_rounding: tuple[float, ...]  # The coarsest last place that each row itself prints.
    lines: tuple[int, ...] | None = None  # Where each row begins in a text file.
    name: str | None = None
    stated_degree: int | None = None
    other_gamma: str | None = None  # Says so, if it is a better rule for another gamma.
    other_reading: str | None = None  # Another reading that is as good a rule, with its flags.
    is_guess: bool = False  # The flags allowed other readings, and this one has little support.
    provenance: Provenance | None = None  # Only a table from a program has one.
    origin: Origin | None = field(default=None, compare=False, repr=False)

    @property
    def region(self) -> Domain:
        return region_of(self.domain, self.dim, self.gamma)

    @cached_property
    def float_nodes(self) -> Floats:
        return np.array(self.nodes, dtype=float)

    @cached_property
    def float_weights(self) -> Floats:
        return np.array(self.weights, dtype=float)

    @cached_property
    def has_equal_weights(self) -> bool:
        first = self.weights[0]
        return all(weight == first for weight in self.weights)

    @cached_property
    def defects(self) -> Floats:
        """How far the norm of each row is from 1."""
        if isinstance(self.nodes, RationalArray):
            rows, one = self.nodes.numerators, self.nodes.denominator
        else:
            rows, one = np.array(self.nodes, dtype=object), 1
        if block := self.region.block:
            return np.asarray(abs(rows[:, :block].sum(axis=1) - one) / one, dtype=float)
        excess = np.asarray(abs((rows * rows).sum(axis=1) - one**2) / one**2, dtype=float)
        return np.asarray(excess / (1 + np.linalg.norm(self.float_nodes, axis=1)))

    def place(self, row: int) -> str:
        """How to point a reader to the row with this index."""
        line = f" (line {self.lines[row]})" if self.lines else ""
        return f"row {row + 1}{line}"
