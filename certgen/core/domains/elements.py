"""Reference elements: the Cartesian coordinates in which a user reads or writes nodes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from operator import mul
from typing import Any

import numpy as np
from flint import fmpq_mat
from numpy.typing import NDArray

from certgen.core.domains.domain import Domain
from certgen.core.domains.vertices import frame_indices
from certgen.core.numbers import rational_text, to_fmpq, to_fraction
from certgen.errors import InputError

# The names that `--element` takes.
ELEMENT_NAMES = ("barycentric", "unit", "biunit")
LONGEST_VERTEX_TEXT = 600

RationalRows = tuple[tuple[Fraction, ...], ...]


@dataclass(frozen=True)
class Element:
    """A linear map from a domain's normalised stored coordinates to the columns of a table.

    Make one with `named` or `from_vertices`. `name` is one of `region.element_names`, or
    "vertices". On the unit simplex x_i is barycentric coordinate i, so the origin is the last
    vertex. On every cell, biunit = 2 unit - 1.

    >>> from certgen.core.domains import region_of
    >>> element = Element.named(region_of("pyramid", 3), "unit")
    >>> element.from_stored(np.array([[0.5, 0.5, 0.25, -0.5]])).tolist(), element.volume
    ([[0.375, 0.0, 0.5]], Fraction(1, 3))
    """

    region: Domain
    name: str
    vertices: RationalRows = ()  # as the user listed them
    frame: RationalRows = ()  # those that are the images of e_1, ..., e_dim and of the origin

    @staticmethod
    def named(region: Domain, name: str | None = None) -> Element:
        """Return the element with this name, or the default. An unknown name raises InputError."""
        if name is not None and name not in region.element_names:
            _require_cell(region)
            names = ", ".join(region.element_names)
            raise InputError(
                f"on {region.title}, --element must be {names} or a file of vertices, not {name!r}"
            )
        return Element(region, name or region.element_names[0])

    @staticmethod
    def from_vertices(region: Domain, vertices: Iterable[Iterable[Fraction | int]]) -> Element:
        """Return the affine image of a cell that has these vertices. InputError if there is none.

        Vertex i of a simplex has barycentric coordinate i. On the other cells any order will do:
        see `frame_indices`.
        """
        _require_cell(region)
        rows = tuple(tuple(map(Fraction, vertex)) for vertex in vertices)
        if len(rows) != region.vertex_count:
            raise InputError(
                f"--element gives {len(rows)} vertices, but {region.title} has "
                f"{region.vertex_count}"
            )
        if any(len(row) != region.dim for row in rows):
            raise InputError(f"each vertex of {region.title} needs {region.dim} coordinates")
        edges = np.array(rows) - np.array(rows[0])
        scaled = edges / np.array([size or 1 for size in abs(edges).max(axis=0)])
        frame = tuple(rows[i] for i in frame_indices(region, scaled.astype(float)))
        element = Element(region, "vertices", rows, frame)
        if not element.stretch:
            raise InputError(f"the vertices lie in one hyperplane, so they span no {region.noun}")
        return element

    @property
    def is_stored(self) -> bool:
        """Whether the columns are the stored coordinates themselves."""
        return self.name in ("barycentric", "sphere")

    @property
    def width(self) -> int:
        """The number of columns."""
        return self.region.n if self.is_stored else self.region.dim

    @property
    def column_names(self) -> list[str]:
        letter = "lambda" if self.name == "barycentric" else "x"
        return [f"{letter}{i}" for i in range(1, self.width + 1)]

    @cached_property
    def axes(self) -> RationalRows:
        """For each column, its coefficient for each normalised stored coordinate."""
        region = self.region
        if self.is_stored or not region.is_cell:
            columns = range(region.n - self.width + 1, region.n + 1)
            return tuple(tuple(map(Fraction, region.form(i))) for i in columns)
        unit, norm = region.unit_axes, self._norm
        if self.name == "unit":
            return unit
        if self.name == "biunit":
            return tuple(tuple(2 * c - h for c, h in zip(axis, norm, strict=True)) for axis in unit)
        rest = [h - sum(column) for h, *column in zip(norm, *unit, strict=True)]
        return _rows(_matrix(self.frame).transpose() * _matrix([*unit, rest]))

    @cached_property
    def forms(self) -> tuple[tuple[Fraction, dict[int, Fraction]], ...]:
        """The sparse form of `axes`: for each column, a constant and the non-zero coefficients."""
        region = self.region
        if self.is_stored or not region.is_cell:
            first = region.n - self.width
            return tuple((Fraction(0), {i: Fraction(1)}) for i in range(first, region.n))
        if region.is_simplex and not self.frame:  # a simplex may have thousands of columns
            shift, slope = (0, 1) if self.name == "unit" else (-1, 2)
            return tuple((Fraction(shift), {i: Fraction(slope)}) for i in range(region.dim))
        forms = []
        for axis in self.axes:
            # The block sums to 1, so its commonest coefficient can become the constant.
            counts = Counter(axis[: region.block])
            constant = max(counts, key=lambda c: (counts[c], c == 0))
            terms = enumerate(c - constant * h for c, h in zip(axis, self._norm, strict=True))
            forms.append((constant, {i: c for i, c in terms if c}))
        return tuple(forms)

    @cached_property
    def inverse(self) -> RationalRows:
        """For each stored coordinate, its constant term and its coefficient for each column."""
        if self.is_stored:
            return tuple((Fraction(0), *axis) for axis in self.axes)
        return _rows(_matrix([self._norm, *self.axes]).inv())

    @cached_property
    def stretch(self) -> Fraction:
        """The ratio of this element's volume to that of the unit element."""
        if self.frame:
            return abs(to_fraction(_matrix((Fraction(1), *vertex) for vertex in self.frame).det()))
        return Fraction(2**self.region.dim if self.name == "biunit" else 1)

    @property
    def volume(self) -> Fraction:
        """The volume of the cell, without any weight function. It is 1 if the domain is no cell."""
        return self.stretch * self.region.unit_volume

    @property
    def corners(self) -> RationalRows:
        """The coordinates on this element of each of `region.vertices`."""
        return tuple(
            tuple(sum(map(mul, axis, vertex), Fraction(0)) for axis in self.axes)
            for vertex in self.region.vertices
        )

    def from_stored(self, nodes: NDArray[Any]) -> NDArray[Any]:
        """Map rows of normalised stored coordinates, as floats or Fractions, to this element."""
        if self.is_stored:
            return nodes
        if not self.region.is_cell:
            return nodes[..., 1:]
        return np.asarray(nodes @ np.array(self.axes, dtype=nodes.dtype).T)

    def to_stored(self, rows: NDArray[Any]) -> NDArray[Any]:
        """Map rows of this element's coordinates to stored coordinates."""
        if self.is_stored:
            return rows
        inverse = np.array(self.inverse, dtype=rows.dtype).T
        return np.asarray(rows @ inverse[1:] + inverse[0])

    def description(self, *, inside: bool) -> str:
        """Describe the columns in a sentence. `inside` says that no node is outside the domain."""
        region = self.region
        if self.vertices:
            return f"A node is Cartesian, for the {region.name} with {_listed(self.vertices)}."
        if not region.is_cell:
            return (
                f"A node is {'a unit vector' if self.is_stored else 'its Cartesian coordinates'}."
            )
        if self.is_stored:
            return "A node is its barycentric coordinates."
        if region.is_centrally_symmetric:
            least = 0 if self.name == "unit" else -1
            return f"A node is Cartesian, for the {self.name} cube [{least}, 1]^{region.dim}."
        if not region.is_simplex:
            return f"A node is Cartesian, for the {region.name} with {_listed(self.corners)}."
        if not inside:
            formula = "lambda_i" if self.name == "unit" else "2 lambda_i - 1"
            return f"A node is its {self.name} coordinates x_i = {formula}, for i up to dim."
        low, most = ("0", "1") if self.name == "unit" else ("-1", "2 - dim")
        return f"A node is a point of the {self.name} simplex: x_i >= {low} and sum x_i <= {most}."

    @property
    def _norm(self) -> tuple[Fraction, ...]:
        return tuple(Fraction(i < self.region.block) for i in range(self.region.n))


def _require_cell(region: Domain) -> None:
    if not region.is_cell:
        raise InputError(
            "--element is for the simplex, the cube, the prism and the pyramid; "
            f"this rule is on {region.title}"
        )


def _listed(vertices: RationalRows) -> str:
    text = ", ".join(f"({', '.join(map(rational_text, vertex))})" for vertex in vertices)
    return f"the vertices {text if len(text) <= LONGEST_VERTEX_TEXT else 'that were given'}"


def _matrix(rows: Iterable[Iterable[Fraction]]) -> fmpq_mat:
    return fmpq_mat([list(map(to_fmpq, row)) for row in rows])


def _rows(matrix: fmpq_mat) -> RationalRows:
    return tuple(tuple(map(to_fraction, row)) for row in matrix.table())
