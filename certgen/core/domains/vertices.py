"""The affine map from a cell's unit element to a cell whose vertices come in any order.

The first listed vertex (on the pyramid, the first of the base) is the origin. Its neighbours along
edges, in their listed order, give the axes; the prism's vertical edge and the apex come last.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from certgen.core.domains.domain import Domain
from certgen.errors import InputError

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

# A vertex may miss its place by this share of the cell's size, and by its own rounding error.
MISFIT, ROUNDING = 1e-12, 16 * float(np.finfo(float).eps)


def frame_indices(region: Domain, vertices: Floats) -> Indices:
    """Return the indices of the vertices that are the images of e_1, ..., e_dim and the origin.

    `vertices` has the shape (..., region.vertex_count, m) with m >= dim, and the result has the
    shape (..., dim + 1). On the simplex it is 0, 1, ..., dim. If the vertices of a cube, a prism or
    a pyramid are flat or no affine image of it, InputError is raised.

    >>> from certgen.core.domains import region_of
    >>> frame_indices(region_of("cube", 2), np.array([[0.0, 0], [2, 0], [3, 1], [1, 1]])).tolist()
    [1, 3, 0]
    """
    cells = vertices.reshape(-1, *vertices.shape[-2:])
    frames = np.tile(np.arange(region.n), (len(cells), 1))
    waiting = np.arange(0 if region.is_simplex else len(cells))
    # The cells of a mesh mostly share one order, so each order found is tried on all the rest.
    while len(waiting):
        frame, positions = _order_of(region, cells[waiting[0]])
        edges = cells[waiting] - cells[waiting, frame[-1]][:, None]
        misfits = abs(positions @ edges[:, frame[:-1]] - edges).max(axis=(1, 2))
        allowed = MISFIT * abs(edges).max(axis=(1, 2))
        fits = misfits <= allowed + ROUNDING * abs(cells[waiting]).max(axis=(1, 2))
        if not fits[0]:
            raise _not_affine(region)
        frames[waiting[fits]] = frame
        waiting = waiting[~fits]
    return frames.reshape(*vertices.shape[:-2], region.n)


def _order_of(region: Domain, cell: Floats) -> tuple[Indices, Floats]:
    """Return `frame_indices` for one cell, and the unit coordinates of each listed vertex."""
    unit, wanted = _unit_cell(region)
    basis = _affine_basis(region, cell)
    leverages = (basis * basis).sum(axis=1)
    tolerance = 0.1 / len(cell)
    origin = int(np.argmax(abs(leverages - wanted[0]) < tolerance))
    with_origin, frame = basis @ basis[origin], [origin]
    for axis in np.eye(region.dim):
        is_candidate = abs(with_origin - wanted[(unit == axis).all(axis=1)]) < tolerance
        is_candidate[frame] = False
        if not is_candidate.any():
            raise _not_affine(region)
        frame.append(int(is_candidate.argmax()))
    edges = basis - basis[origin]
    positions = np.rint(edges @ np.linalg.pinv(edges[frame[1:]]))
    if sorted(positions.tolist()) != sorted(unit.tolist()):
        raise _not_affine(region)
    return np.roll(frame, -1), positions


@lru_cache(maxsize=8)
def _unit_cell(region: Domain) -> tuple[Floats, Floats]:
    """Return the unit element's vertices, origin first, and a number that identifies each type.

    That number is the inner product of the vertex's row of `_affine_basis` with the origin's row.
    """
    unit = np.array(region.vertices, dtype=float) @ np.array(region.unit_axes, dtype=float).T
    basis = _affine_basis(region, unit)
    return unit, basis @ basis[0]


def _affine_basis(region: Domain, cell: Floats) -> Floats:
    """Return an orthonormal basis of the centred coordinates, with a row for each vertex.

    An affine map keeps the inner products of the rows, and they tell edges from diagonals.
    """
    edges = cell - cell[0]
    basis, sizes, _ = np.linalg.svd(edges - edges.mean(axis=0), full_matrices=False)
    if sizes[region.dim - 1] <= ROUNDING * sizes[0]:
        raise InputError(f"the vertices lie in one hyperplane, so they span no {region.noun}")
    return np.asarray(basis[:, : region.dim])


def _not_affine(region: Domain) -> InputError:
    return InputError(
        f"the vertices are no affine image of {region.title}: in any order, edges that should be "
        "parallel and of equal length are not. Only an affine map keeps the degree of a rule"
    )
