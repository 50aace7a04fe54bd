"""A picture of a rule in two or three dimensions: a disc for each node, its area the weight."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from numpy.typing import NDArray

from certgen.core.certificate import Certificate
from certgen.core.domains import DOMAINS, Domain
from certgen.core.exact_rule import ExactRule
from certgen.core.listing import nearest_doubles
from certgen.core.wide import Array
from certgen.errors import GaveUpError, InputError
from certgen.outputs.plots.figures import COLOURS, INK, figure_bytes

DRAWABLE = {(domain, dim) for domain in DOMAINS for dim in (2, 3)} - {("sphere", 3)}
MAX_NODES = 20_000
FARTHEST_NODE = 1000
INCHES = 4.5
ALL_DISCS, LARGEST_DISC, SMALLEST_DISC = 9000.0, 700.0, 2.0  # in square points

# For each number of barycentric coordinates, the vertices of a regular simplex.
REGULAR: list[Array] = [
    np.zeros((0, 0)),
    np.zeros((1, 0)),
    np.array([[1.2], [-0.6]]),
    np.array([[-(0.75**0.5), -0.5], [0.75**0.5, -0.5], [0, 1]]),
    np.array(
        [[8**0.5, 0, -1], [-(2**0.5), 6**0.5, -1], [-(2**0.5), -(6**0.5), -1], [0, 0, 3]],
    ),
]


def picture_bytes(certificate: Certificate, ending: str, title: str | None = None) -> bytes:
    """Return the picture as a png, svg or pdf file."""
    problem, region = certificate.problem, certificate.problem.region
    if (problem.domain, problem.dim) not in DRAWABLE:
        raise InputError(
            "only rules in two or three dimensions can be drawn, such as on the triangle, the "
            f"cube or S^2; this one is for {region.title}"
        )
    if certificate.nodes > MAX_NODES:
        raise GaveUpError(
            f"the rule has {certificate.nodes_text}, and at most {MAX_NODES} can be drawn"
        )
    rule = certificate.rule
    nodes, weights = map(np.nan_to_num, nearest_doubles(rule.chunks(), rule.row_count, problem.n))
    if np.abs(nodes).max() > FARTHEST_NODE or np.abs(weights).max() == np.finfo(float).max:
        raise GaveUpError("a node lies too far outside the domain, or weighs too much, to draw")
    colours = to_rgba_array(COLOURS)[_table_rows(rule) % len(COLOURS)]
    view = _view(region)
    points = nodes @ view

    def draw(axes: Axes) -> None:
        if region.is_cell:
            _edges(axes, region, view)
        elif problem.on_sphere:
            _sphere(axes)
            colours[:, 3] = np.where(points[:, 2] < 0, 0.18, 1)
        else:
            _coordinate_axes(axes, view[1:] * max(1, np.abs(nodes[:, 1:]).max()))
        if problem.dim == 3:
            reach = np.abs((np.array(region.vertices) if region.is_cell else nodes) @ view).max()
            colours[:, 3] = np.interp(points[:, 2], (-2 * reach / 3, reach / 3), (0.4, 1))
        _discs(axes, points, weights, colours, 0.6 if problem.dim == 3 else 1)
        axes.set_aspect("equal")
        axes.set_axis_off()
        axes.margins(0.07)
        if title:
            axes.set_title(title, fontsize=11)

    height = INCHES * (0.9 if problem.n == region.block == 3 else 1)
    return figure_bytes(draw, (INCHES, height), ending, has_text=bool(title))


def _table_rows(rule: ExactRule) -> NDArray[np.int_]:
    """Return each node's row in the table of orbits, or 0 if the table lists factors."""
    sizes = [rule.row_count] if rule.explanation else [row.size for row in rule.compact_rows()]
    return np.repeat(np.arange(len(sizes)), sizes)


def _view(region: Domain) -> Array:
    """Return the matrix from stored coordinates to the viewer's right, up and depth."""
    regular, signed = REGULAR[region.block], region.n - region.block
    shape, width = np.zeros((region.n, 3)), regular.shape[1]
    shape[: region.block, :width] = regular
    shape[region.block :, width : width + signed] = np.eye(signed)
    if width + signed == 2:
        return shape
    # A lone barycentric axis is a height, and points up.
    return _seen(np.roll(shape, -1, axis=1) if width == 1 else shape)


def _seen(points: Array) -> Array:
    """Return the viewer's right, up and depth, from a direction where no symmetry hides a node."""
    turn, tilt = np.radians(24), np.radians(17)
    right = np.array([-np.sin(turn), np.cos(turn), 0])
    eye = np.array([np.cos(turn) * np.cos(tilt), np.sin(turn) * np.cos(tilt), np.sin(tilt)])
    seen: Array = points @ np.array([right, np.cross(eye, right), eye]).T
    return seen


def _edges(axes: Axes, region: Domain, view: Array) -> None:
    """Draw the cell's edges, with the hidden ones dotted.

    An edge is hidden if a short step from it towards the eye leads into the cell.
    """
    vertices, step = np.array(region.vertices, float), np.zeros(region.n)
    if region.dim == 3:
        with_norm = np.column_stack([view, region.norms(np.eye(region.n))])
        step = np.linalg.solve(with_norm.T, [0, 0, 1e-3, 0])
    for edge in region.edges:
        ends = vertices[list(edge)]
        hidden = (region.margins(ends.mean(axis=0) + step) > 0).all()
        x, y, _ = (ends @ view).T
        axes.plot(x, y, color=INK, linewidth=0.8, linestyle=":" if hidden else "-", zorder=1)


def _coordinate_axes(axes: Axes, ends: Array) -> None:
    for x, y, _ in ends:
        axes.plot([-x, x], [-y, y], color=INK, linewidth=0.4, zorder=1)


def _sphere(axes: Axes) -> None:
    """Draw the sphere's outline, and the great circles in the three coordinate planes."""
    angles = np.linspace(0, 2 * np.pi, 181)
    circle = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    axes.plot(circle[:, 0], circle[:, 1], color=INK, linewidth=0.8, zorder=1)
    for shift in range(3):
        x, y, depth = _seen(np.roll(circle, shift, axis=1)).T
        axes.plot(x, y, color=INK, linewidth=0.4, alpha=0.15, zorder=1)
        axes.plot(x, np.where(depth < 0, np.nan, y), color=INK, linewidth=0.4, zorder=1)


def _discs(axes: Axes, points: Array, weights: Array, colours: Array, scale: float) -> None:
    """Draw a disc for each node, from back to front. A negative weight is drawn as a ring."""
    shares = np.abs(weights) / np.abs(weights).max()
    areas = np.maximum(scale * shares * min(ALL_DISCS / shares.sum(), LARGEST_DISC), SMALLEST_DISC)
    order = np.argsort(points[:, 2].round(9), kind="stable")
    negative = (weights < 0)[:, np.newaxis]
    axes.scatter(
        points[order, 0],
        points[order, 1],
        s=areas[order],
        facecolors=np.where(negative, (1, 1, 1, 0), colours)[order],
        edgecolors=np.where(negative, colours, (1, 1, 1, 0))[order].tolist(),
        linewidths=1.5,
        zorder=2,
        clip_on=False,
    )
