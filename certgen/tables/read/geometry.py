"""The coordinate systems that tables use, each with its map to the stored coordinates and back.

`convert` takes float64 rows, to try a reading out, or rows of Fractions, to make the table.
Except for angles it also takes rows of `Exact`, and then it rounds nothing.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np
from flint import arb, ctx, fmpq
from numpy.typing import NDArray

from certgen.core.domains import Domain, region_of
from certgen.core.domains.elements import Element
from certgen.core.numbers import midpoint, to_fmpq
from certgen.errors import InputError
from certgen.tables.read.expressions.arithmetic import Exact, square_root
from certgen.tables.table import Floats

Rows = NDArray[Any]
# A constant, and a coefficient for each of some columns.
AffineForm = tuple[Fraction, dict[int, Fraction]]

ORDER_SLACK = 1e-3
NEARLY_ON = 0.02


@dataclass(frozen=True, kw_only=True)
class Geometry:
    """What the columns of a table mean.

    `restore` undoes `convert`. It takes rows of Fractions, the rows as they were printed (which
    choose among equivalent angles), and the number of bits to which roots and angles are needed.
    """

    region: Domain
    description: str
    flags: str  # The flags that select it.
    column_names: tuple[str, ...]
    convert: Callable[[Rows], Rows]
    restore: Callable[[Rows, Rows, int], Rows]
    volume_ball: Callable[[], arb]  # At the working precision.
    scale: float = 1.0  # How much `convert` magnifies a rounding error.
    has_equation: bool = False  # The columns are redundant, so a fit is no accident.
    is_affine: bool = True
    is_normalised: bool = False  # A sum of 1 is as natural for the weights as the volume is.
    vertices: Sequence[Sequence[Fraction]] = ()  # If the user gave them.

    @property
    def domain(self) -> str:
        return self.region.name

    @property
    def dim(self) -> int:
        return self.region.dim

    @cached_property
    def volume(self) -> float:
        return min(float(self.volume_ball()), 1e300)


def meets_equation(nodes: Floats, geometry: Geometry) -> bool:
    """Whether the rows sum to 1, or have length 1, but for a few rows or one repeated typo."""
    sizes = geometry.region.norms(nodes)
    is_near = abs(sizes - 1) < NEARLY_ON
    if np.mean(is_near) > 0.7:
        return True
    if abs(sizes - 1).max() >= 1:
        return False
    is_on = abs(sizes - 1) < 1e-5
    return bool(is_on.any() and len(nodes) > 2 and len(np.unique(sizes[~is_near].round(4))) == 1)


def on_element(element: Element, description: str, flags: str) -> Geometry:
    """The columns that an export writes on this element."""
    region = element.region
    inverse: Sequence[AffineForm]
    if element.is_stored:
        inverse, scale = element.forms, 1.0
    else:
        inverse = _inverse_forms(element)
        largest = max(abs(c) for _, terms in inverse for c in terms.values())
        if largest > 10**100:
            raise InputError("the vertices are too close to one hyperplane")
        # The coordinate that is left out collects the rounding of all the others.
        collects = region.block == region.n and not element.vertices
        scale = float(largest) * (math.sqrt(region.dim / 2) if collects else 1)
    return Geometry(
        region=region,
        description=description,
        flags=flags,
        column_names=tuple(element.column_names),
        convert=(lambda rows: rows) if element.is_stored else partial(_mapped, inverse),
        restore=lambda nodes, *_: _mapped(element.forms, nodes),
        volume_ball=lambda: arb(to_fmpq(element.volume)),
        scale=scale,
        has_equation=element.is_stored,
    )


def _inverse_forms(element: Element) -> Sequence[AffineForm]:
    """Each stored coordinate in terms of the columns. A simplex may have a thousand of them."""
    if element.vertices or any(len(terms) != 1 for _, terms in element.forms):
        return [(row[0], {j: c for j, c in enumerate(row[1:]) if c}) for row in element.inverse]
    forms = {
        index: (-constant / slope, {column: 1 / slope})
        for column, (constant, terms) in enumerate(element.forms)
        for index, slope in terms.items()
    }
    # The one stored coordinate that no column gives makes the block sum to 1.
    block = [form for index, form in forms.items() if index < element.region.block]
    rest = (
        Fraction(1) - sum(constant for constant, _ in block),
        {column: -slope for _, terms in block for column, slope in terms.items()},
    )
    return [forms.get(index, rest) for index in range(element.region.n)]


def _mapped(forms: Sequence[AffineForm], rows: Rows) -> Rows:
    number = (lambda x: x) if rows.dtype == object else float
    columns = []
    for constant, terms in forms:
        parts = [rows[:, j] if c == 1 else rows[:, j] * number(c) for j, c in terms.items()]
        first, *others = parts or [rows[:, 0] * 0]
        total = sum(others, first)
        columns.append(total + number(constant) if constant else total)
    return np.stack(columns).T  # Stored by columns, so that sums along short rows are quick.


def named_element(region: Domain, name: str) -> Geometry:
    """One of the elements that exports have too: barycentric, unit or biunit."""
    element = Element.named(region, name)
    if element.is_stored:
        geometry = on_element(element, f"{name} coordinates on {region.title}", f"--element {name}")
        return replace(geometry, is_normalised=True)
    domain = "" if region.name == "simplex" else f"--domain {region.name} "
    return on_element(
        element, f"coordinates on the {name} {region.noun}", f"{domain}--element {name}"
    )


def given_element(vertices: Sequence[Sequence[Fraction]], domain: str | None = None) -> Geometry:
    """The cell with these vertices. Their number tells which, unless `domain` does."""
    dim, count = len(vertices[0]), len(vertices)
    cells = {2**dim: "cube", dim + 1: "simplex"} | ({6: "prism", 5: "pyramid"} if dim == 3 else {})
    if domain is None and count not in cells:
        counts = ", ".join(f"a {name} has {size}" for size, name in sorted(cells.items())[1:])
        others = f"; {counts}" if 1 < dim < 20 else ""
        raise InputError(
            f"a simplex with {dim} coordinates has {dim + 1} vertices, not {count}{others}"
        )
    element = Element.from_vertices(region_of(domain or cells[count], dim), vertices)
    return replace(on_element(element, "coordinates on the given vertices", ""), vertices=vertices)


def ordered_simplex(coordinates: Floats) -> Geometry:
    """1 >= x >= y >= z >= 0, or the same with rising columns."""
    region = region_of("simplex", coordinates.shape[1])
    step = 1 if coordinates[:, 0].mean() >= coordinates[:, -1].mean() else -1

    def convert(rows: Rows) -> Rows:
        rows = rows[:, ::step]
        return np.column_stack([1 - rows[:, 0], rows[:, :-1] - rows[:, 1:], rows[:, -1]])

    return Geometry(
        region=region,
        description=f"coordinates on the ordered {region.noun}",
        flags="--element ordered",
        column_names=_cartesian_names(region.dim),
        convert=convert,
        restore=lambda nodes, *_: np.cumsum(nodes[:, :0:-1], axis=1)[:, ::-step],
        volume_ball=lambda: arb(to_fmpq(region.unit_volume)),
    )


def is_ordered(rows: Floats) -> bool:
    """Whether nearly all rows fall from left to right, or nearly all rise."""
    steps = np.diff(rows, axis=1)
    shares = [np.mean((sign * steps > -ORDER_SLACK).all(axis=1)) for sign in (1, -1)]
    return bool(steps.size and abs(steps).max() > 0 and max(shares) >= 0.8)


def equilateral_simplex(dim: int, bits: int) -> Geometry:
    """Edge 2, centred at 0: on axis k the first k vertices stand at -h and the next at k h."""
    region = region_of("simplex", dim)

    def halved_vertices(rows: Rows, bits: int) -> Rows:
        columns = np.zeros((dim, dim + 1), dtype=rows.dtype)
        for k in range(1, dim + 1):
            half_height = _root(Fraction(1, 2 * k * (k + 1)), rows, bits)
            columns[k - 1, :k] = -1 * half_height
            columns[k - 1, k] = k * half_height
        return columns

    def convert(rows: Rows) -> Rows:
        centroid = np.array(Fraction(1, dim + 1), dtype=rows.dtype)
        return np.asarray(rows @ halved_vertices(rows, bits) + centroid)

    return Geometry(
        region=region,
        description=f"coordinates on the equilateral {region.noun}",
        flags="--element equilateral",
        column_names=_cartesian_names(dim),
        convert=convert,
        restore=lambda nodes, _, bits: 2 * nodes @ halved_vertices(nodes, bits).T,
        volume_ball=lambda: arb(2**dim * (dim + 1)).sqrt() * to_fmpq(region.unit_volume),
        scale=0.6,
    )


def standard_gaussian(dim: int) -> Geometry:
    geometry = on_element(
        Element.named(region_of("gaussian", dim)),
        f"coordinates for the standard normal density on R^{dim}",
        "--element gaussian",
    )
    return replace(geometry, volume_ball=lambda: (2 * arb.pi()).sqrt() ** dim, is_normalised=True)


def hermite_gaussian(dim: int, bits: int) -> Geometry:
    """For the weight exp(-|x|^2), whose variance is 1/2."""
    standard, two = standard_gaussian(dim), Fraction(2)
    return replace(
        standard,
        description=f"coordinates for the weight exp(-|x|^2) on R^{dim}",
        flags="--element hermite",
        convert=lambda rows: standard.convert(rows * _root(two, rows, bits)),
        restore=lambda nodes, _, bits: nodes[:, 1:] / _root(two, nodes, bits),
        volume_ball=lambda: arb.pi().sqrt() ** dim,
        scale=math.sqrt(2),
        is_normalised=False,
    )


def padded(geometry: Geometry, zeros: int) -> Geometry:
    """With columns of zeros after the coordinates, as in libraries that keep points in R^3."""
    dim = geometry.dim

    def restore(nodes: Rows, printed: Rows, bits: int) -> Rows:
        return np.column_stack([geometry.restore(nodes, printed[:, :dim], bits), printed[:, dim:]])

    columns = "a column" if zeros == 1 else f"{zeros} columns"
    return replace(
        geometry,
        description=f"{geometry.description}, padded with {columns} of zeros",
        column_names=_cartesian_names(dim + zeros),
        convert=lambda rows: geometry.convert(rows[:, :dim]),
        restore=restore,
    )


def _root(square: Fraction, rows: Rows, bits: int) -> Any:
    """A square root, as the kind of number that the rows hold."""
    if isinstance(rows.flat[0], Exact):
        return Exact(square_root(square))
    root = Fraction(math.isqrt(int(4**bits * square)), 2**bits)
    return root if rows.dtype == object else float(root)


def _cartesian_names(count: int) -> tuple[str, ...]:
    return tuple(f"x{i}" for i in range(1, count + 1))


def cartesian_sphere(columns: int) -> Geometry:
    region = region_of("sphere", columns - 1)
    geometry = on_element(
        Element.named(region), f"coordinates on {region.title}", "--domain sphere --angles none"
    )
    return replace(
        geometry,
        volume_ball=lambda: 2 * arb.pi().sqrt() ** columns / arb(fmpq(columns, 2)).gamma(),
    )


def sphere_angles(order: str, unit: str, bits: int) -> Geometry:
    first, second = order.split("-")
    azimuth, other = (0, 1) if first == "azimuth" else (1, 0)

    def convert(rows: Rows) -> Rows:
        if rows.dtype == object:
            pairs = np.array([[_sine_and_cosine(x, unit, bits) for x in row] for row in rows])
            sines, cosines = pairs[:, :, 0], pairs[:, :, 1]
        else:
            radians = np.radians(rows) if unit == "degrees" else rows
            sines, cosines = np.sin(radians), np.cos(radians)
        radius, height = sines[:, other], cosines[:, other]
        if "latitude" in order:
            radius, height = height, radius
        return np.column_stack([radius * cosines[:, azimuth], radius * sines[:, azimuth], height])

    def restore(nodes: Rows, printed: Rows, bits: int) -> Rows:
        angles = printed.copy()
        with ctx.workprec(bits):
            for node, row in zip(nodes, angles, strict=True):
                row[[azimuth, other]] = _nearest_angles(node, row[azimuth], row[other], order, unit)
        return angles

    return Geometry(
        region=region_of("sphere", 2),
        description=f"{first} and {second} angles in {unit} on the sphere S^2",
        flags=f"--angles {order} --angle-unit {unit}",
        column_names=(first, second),
        convert=convert,
        restore=restore,
        volume_ball=lambda: 4 * arb.pi(),
        scale=math.pi / 180 if unit == "degrees" else 1.0,
        is_affine=False,
    )


def _nearest_angles(
    node: Sequence[Fraction], azimuth: Fraction, other: Fraction, order: str, unit: str
) -> tuple[Fraction, Fraction]:
    """Of all pairs of angles that give the node, the one that is nearest to the printed pair."""
    x, y, z = (arb(to_fmpq(value)) for value in node)
    half_turn = Fraction(180) if unit == "degrees" else midpoint(arb.pi())

    def nearest(sine: arb, cosine: arb, printed: Fraction) -> Fraction:
        angle = midpoint(arb.atan2(sine, cosine) / arb.pi()) * half_turn
        return angle + 2 * half_turn * round((printed - angle) / (2 * half_turn))

    pairs = []
    for sign in (1, -1):
        radius = sign * (x * x + y * y).sqrt()
        sine, cosine = (z, radius) if "latitude" in order else (radius, z)
        around = nearest(sign * y, sign * x, azimuth) if any(node[:2]) else azimuth
        pairs.append((around, nearest(sine, cosine, other)))
    return min(pairs, key=lambda pair: abs(pair[0] - azimuth) + abs(pair[1] - other))


def angles_in_range(rows: Floats, order: str, unit: str) -> bool:
    """Whether nearly all the angles lie where this convention puts them."""
    half_turns = rows / (180 if unit == "degrees" else math.pi)
    azimuth, other = half_turns.T if order.startswith("azimuth") else half_turns.T[::-1]
    middle = 0 if "latitude" in order else 0.5
    return bool(np.mean((abs(other - middle) < 0.501) & (abs(azimuth) < 2.001)) >= 0.9)


def _sine_and_cosine(angle: Fraction, unit: str, bits: int) -> tuple[Fraction, Fraction]:
    with ctx.workprec(bits):
        ratio = to_fmpq(angle)
        sine, cosine = (
            arb.sin_cos_pi_fmpq(ratio / 180) if unit == "degrees" else arb(ratio).sin_cos()
        )
        return midpoint(sine), midpoint(cosine)
