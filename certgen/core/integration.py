"""Map a rule in doubles to given cells, and integrate a user's function with it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import TYPE_CHECKING, Any

import numpy as np

from certgen.core.domains.vertices import frame_indices
from certgen.core.listing import volume
from certgen.core.problem import Problem
from certgen.core.wide import Array
from certgen.core.wording import count_text
from certgen.errors import GaveUpError, InputError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

Integrand = Callable[[Array], "ArrayLike"]

# Up to these sizes one large sparse matrix product is faster than many small ones.
MAX_SPACE_FOR_ONE_PRODUCT = 4
MAX_ENTRIES_FOR_ONE_PRODUCT = 1 << 16


@dataclass(frozen=True)
class Quadrature:
    """Nodes on the domain's default element, and weights that sum to 1."""

    problem: Problem
    nodes: Array
    weights: Array

    def mapped(self, vertices: ArrayLike | None, mean: bool) -> tuple[Array, Array]:
        corners = self._corners(vertices)
        points = self._points(corners)
        if mean:
            return points, np.broadcast_to(self.weights, points.shape[:-1]).copy()
        with np.errstate(over="ignore", invalid="ignore"):
            weights = np.multiply.outer(self._mass() * _stretch(corners), self.weights)
        if not np.isfinite(weights).all() or (not weights.all() and _lost(weights, corners)):
            raise GaveUpError("a scaled weight is out of the range of a double; pass mean=True")
        return points, weights

    def integrate(self, f: Integrand, vertices: ArrayLike | None, mean: bool) -> Any:
        corners = self._corners(vertices)
        points = self._points(corners)
        values, node_axis = _values(f, points), points.ndim - 2
        del points
        means = np.moveaxis(values, node_axis, -1) @ self.weights
        if mean:
            return means
        volumes = self._mass() * _stretch(corners)
        return means * volumes.reshape(volumes.shape + (1,) * (values.ndim - node_axis - 1))

    def _mass(self) -> float:
        mass = volume(self.problem).double()
        if not np.finfo(float).tiny <= mass < np.inf:
            raise GaveUpError("the volume is out of the range of a double; pass mean=True")
        return mass

    def _points(self, corners: Array | None) -> Array:
        nodes, is_barycentric = self.nodes, self.problem.region.is_simplex
        if corners is None:
            return nodes[:, :-1] if is_barycentric else nodes
        if not is_barycentric:
            nodes = np.column_stack([nodes, 1 - nodes.sum(axis=1)])
        *batch, n, space = corners.shape
        if space > MAX_SPACE_FOR_ONE_PRODUCT or nodes.size * space**2 > MAX_ENTRIES_FOR_ONE_PRODUCT:
            return nodes @ corners
        flat = corners.reshape(-1, n * space) @ np.kron(nodes.T, np.eye(space))
        return flat.reshape(*batch, len(nodes), space)

    def _corners(self, vertices: ArrayLike | None) -> Array | None:
        """Validate the vertices, and return each cell's images of e_1, ..., e_dim and 0."""
        if vertices is None:
            return None
        region = self.problem.region
        if not region.is_cell:
            raise InputError(f"a rule for {region.title} takes no vertices")
        if isinstance(vertices, str):
            raise InputError(
                f"give the vertices as an array with a row for each, not the name {vertices!r}; "
                "without vertices, the unit element is used"
            )
        try:
            corners = np.asarray(vertices, dtype=np.float64)
        except (TypeError, ValueError) as error:
            raise InputError(f"the vertices are no array of real numbers: {error}") from None
        count = region.vertex_count
        if corners.ndim < 2 or corners.shape[-2] != count or corners.shape[-1] < region.dim:
            raise InputError(
                f"the vertices must have shape (..., {count_text(count)}, m) with "
                f"m >= {region.dim}, one row for each vertex, but have {corners.shape}"
            )
        if not np.isfinite(corners).all():
            raise InputError("the vertices must be finite")
        if region.is_simplex:
            return corners
        return np.take_along_axis(corners, frame_indices(region, corners)[..., None], axis=-2)


def _lost(weights: Array, corners: Array | None) -> bool:
    """Return whether a weight has underflowed to 0 on a cell that is not flat."""
    if corners is None:
        return True
    suspects = corners[(weights == 0).any(axis=-1)]
    edges = suspects - suspects[:, :1]
    # A power of two rounds nothing, so a flat simplex stays flat.
    _, exponents = np.frexp(np.abs(edges).max(axis=(1, 2), keepdims=True))
    return bool(_stretch(np.ldexp(edges, -exponents)).any())


def _stretch(corners: Array | None) -> Array:
    """Return the volume of each cell over that of the unit element."""
    if corners is None:
        return np.array(1.0)
    dim, space = corners.shape[-2] - 1, corners.shape[-1]
    if (dim, space) not in ((2, 2), (2, 3), (3, 3)):
        edges = np.swapaxes(corners[..., 1:, :] - corners[..., :1, :], -1, -2)
        heights = np.diagonal(np.linalg.qr(edges, mode="r"), axis1=-2, axis2=-1)
        return np.asarray(np.abs(heights).prod(axis=-1))

    def edge(vertex: int, axis: int) -> Array:
        return corners[..., vertex, axis] - corners[..., 0, axis]

    def minor(i: int, j: int) -> Array:
        return edge(1, i) * edge(2, j) - edge(1, j) * edge(2, i)

    if space == 2:
        return np.asarray(np.abs(minor(0, 1)))
    normal = minor(1, 2), minor(2, 0), minor(0, 1)
    if dim == 2:
        return np.asarray(np.hypot(np.hypot(normal[0], normal[1]), normal[2]))
    return np.asarray(np.abs(sum(part * edge(3, axis) for axis, part in enumerate(normal))))


def _values(f: Integrand, points: Array) -> Array:
    """Call f, and check that the leading axes of its result run over the points."""
    result = f(points)
    values, shape = np.asarray(result), points.shape[:-1]
    # Only a Python number is a constant. A NumPy scalar comes from a sum without its axis.
    if type(result) in (int, float, complex):
        return np.broadcast_to(values, shape)
    wanted = f"f must give one value for each point, so a shape that begins with {shape}"
    advice = (
        "coordinate i is x[..., i], a sum needs axis=-1, and components go last: "
        "np.stack([f(x), g(x)], axis=-1)"
    )
    if values.shape[: len(shape)] != shape:
        raise InputError(f"{wanted}, but gave {values.shape}; {advice}")
    nodes = shape[-1]
    # One value for each point is never ambiguous. Components are, if they may have come first.
    is_ambiguous = nodes > 1 and values.shape != shape and values.shape.count(nodes) > 1
    if not is_ambiguous:
        return values
    values = values.copy()  # f may write each result into the same array
    if not _follows_the_nodes(f, points, values):
        raise InputError(
            f"{wanted}; it gave {values.shape}, but its axis {len(shape) - 1} does not run over "
            f"the {nodes} nodes; {advice}"
        )
    return values


def _follows_the_nodes(f: Integrand, points: Array, values: Array) -> bool:
    """Return whether the nodes' axis of `values` runs over the nodes, by calling f again."""
    axis, nodes = points.ndim - 2, points.shape[-2]
    length = next(k for k in count(2) if k not in (*points.shape, *values.shape))
    sample = points[(slice(1),) * axis].take(np.arange(length) % nodes, axis=axis)
    try:
        shape = np.shape(f(sample))
    except Exception:  # f may hold arrays that fit the true shape alone
        shape = ()
    if length in shape:
        return shape.index(length) == axis

    def keeps(stays: NDArray[np.bool_]) -> bool:
        """Return whether the values at these nodes stay the same when the other nodes move."""
        moved = np.where(stays[:, np.newaxis], points, np.roll(points, 1, axis=axis))
        before, after = (np.compress(stays, v, axis=axis) for v in (values, np.asarray(f(moved))))
        return bool(((before == after) | (before != before)).all())

    # A random f, or one that can be called only once, cannot be tested and is accepted.
    is_first = np.arange(nodes) == 0
    try:
        return (keeps(is_first) and keeps(~is_first)) or not keeps(np.ones_like(is_first))
    except Exception:
        return True
