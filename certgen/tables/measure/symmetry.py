"""The signed permutations of the stored coordinates that keep a table's rule."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from certgen.combinatorics.permutations import Permutation
from certgen.core.domains import Domain, region_of
from certgen.tables.measure.subgroup import SubgroupSearch
from certgen.tables.table import Floats, Indices, Table

# Nodes are compared in double precision.
FINEST_TOLERANCE = 1e-13


@dataclass(frozen=True, kw_only=True)
class Symmetry:
    """A generator g maps x to the node with image[i] = sign(g[i]) * x[abs(g[i]) - 1]."""

    generators: tuple[Permutation, ...]
    order: int
    full: bool
    antipodal: bool
    icosahedral: bool  # In one of the two positions that have the axes as 2-fold axes.
    complete: bool  # False if the search ran out of steps, so that the group may be larger.
    tolerance: float  # Coordinates this close were taken for equal.
    merged: tuple[tuple[int, ...], ...]  # The row indices of each distinct node.
    orbits: tuple[tuple[int, ...], ...]  # A distinct node appears as its first row.


class WeightedNodes:
    """The distinct nodes of a table, each with the weight of all its rows."""

    def __init__(self, table: Table, merged: Sequence[Sequence[int]], tolerance: float) -> None:
        self.nodes = table.float_nodes[[rows[0] for rows in merged]]
        owners = np.repeat(np.arange(len(merged)), list(map(len, merged)))
        listed = table.float_weights[list(chain.from_iterable(merged))]
        self.weights = np.bincount(owners, listed).astype(float)
        self.tolerance = tolerance
        repeats = max(map(len, merged))
        self.weight_tolerance = tolerance * repeats * max(1.0, abs(self.weights).max())
        self._tree = KDTree(self.nodes)

    def nearest(self, points: Floats) -> Indices:
        return np.asarray(self._tree.query(points)[1], dtype=np.intp)

    def match(self, images: Floats) -> Indices | None:
        """The node that each image falls on, if that is a bijection which keeps the weights."""
        distances, found = self._tree.query(images, p=np.inf, distance_upper_bound=self.tolerance)
        targets = np.asarray(found, dtype=np.intp)
        if not np.isfinite(distances).all() or len(np.unique(targets)) < len(targets):
            return None
        if abs(self.weights[targets] - self.weights).max() > self.weight_tolerance:
            return None
        return targets

    def permuted(self, generator: Permutation) -> Indices | None:
        return self.match(self.nodes[:, np.abs(generator) - 1] * np.sign(generator))

    def is_kept_by(self, generator: Permutation) -> bool:
        return self.permuted(generator) is not None


def find_symmetry(table: Table, tolerance: float) -> Symmetry:
    """The largest group that maps the weighted nodes to themselves, once repeats are merged.

    It exchanges only coordinates of equal gamma.
    Coordinates, and weights that sum to 1, count as equal within the tolerance.
    """
    tolerance = max(tolerance, FINEST_TOLERANCE)
    merged = merged_rows(table.float_nodes, tolerance)
    rule = WeightedNodes(table, merged, tolerance)
    region = table.region
    n, block = region.n, region.block
    signed = block < n
    kinds = _kinds(region)
    usual = region_of(region.name, region.dim)  # Where the gammas differ, no symmetry is full.
    generators, order, complete = list(usual.generators), usual.group_order, True

    def is_symmetry(generator: Permutation) -> bool:
        keeps_kinds = (kinds[np.abs(generator) - 1] == kinds).all()
        keeps_block = all(source > 0 for source in generator[:block])
        return bool(keeps_kinds) and keeps_block and rule.is_kept_by(generator)

    if not all(map(is_symmetry, generators)):
        # Columns of different kinds get unlike labels, so that the search never pairs them.
        labels = rank_labels(rule.nodes, tolerance, signed)
        search = SubgroupSearch(
            labels * n + (np.sign(labels) if signed else 1) * kinds,
            rank_labels(rule.weights, rule.weight_tolerance, signed=False),
            signed,
            is_symmetry,
        )
        generators, order, complete = search.run()
    reflection = (*range(1, block + 1), *range(-block - 1, -n - 1, -1))
    moves = [move for move in map(rule.permuted, generators) if move is not None]
    return Symmetry(
        generators=tuple(generators),
        order=order,
        full=order == usual.group_order,
        antipodal=region.is_centrally_symmetric and rule.is_kept_by(reflection),
        icosahedral=block == 0 and n == 3 and not kinds.any() and _is_icosahedral(rule),
        complete=complete,
        tolerance=tolerance,
        merged=merged,
        orbits=tuple(tuple(merged[i][0] for i in orbit) for orbit in classes(len(merged), moves)),
    )


def _kinds(region: Domain) -> Indices:
    """A label for each coordinate. A symmetry of the measure may exchange those of one label."""
    kinds = np.zeros(region.n, dtype=np.intp)
    moves = [np.abs(generator) - 1 for generator in region.generators]
    for kind, members in enumerate(classes(region.n, moves)):
        kinds[list(members)] = kind
    return kinds


def merged_rows(nodes: Floats, tolerance: float) -> tuple[tuple[int, ...], ...]:
    # Exact repeats go first, since a tree of equal points is slow to search.
    distinct, first_rows, kinds = np.unique(nodes, axis=0, return_index=True, return_inverse=True)
    tree = KDTree(distinct)
    leaders = np.full(len(distinct), -1)
    distances, _ = tree.query(distinct, k=[2], p=np.inf, distance_upper_bound=tolerance)
    for kind in np.flatnonzero(np.isfinite(distances)):
        if leaders[kind] < 0:
            leaders[tree.query_ball_point(distinct[kind], tolerance, p=np.inf)] = kind
    leaders = np.where(leaders < 0, np.arange(len(distinct)), leaders)
    return classes(len(nodes), [first_rows[leaders[kinds.ravel()]]])


def classes(count: int, moves: list[Indices]) -> tuple[tuple[int, ...], ...]:
    """The classes of indices that the maps connect, in order of their first members."""
    sources = np.tile(np.arange(count), len(moves) + 1)
    targets = np.concatenate([np.arange(count), *moves])
    graph = coo_array((np.ones(len(sources)), (sources, targets)), shape=(count, count))
    members: dict[int, list[int]] = {}
    for index, label in enumerate(connected_components(graph, directed=False)[1].tolist()):
        members.setdefault(label, []).append(index)
    return tuple(map(tuple, members.values()))


def rank_labels(values: Floats, tolerance: float, signed: bool) -> NDArray[np.int64]:
    """Integers that agree wherever the values do; if signed, opposite for opposite values."""
    sizes = abs(values) if signed else values
    ordered = np.unique(np.append(sizes, 0))
    ranks = np.append(0, np.cumsum(np.diff(ordered) > tolerance))
    labels: NDArray[np.int64] = ranks[np.searchsorted(ordered, sizes)]
    return np.where(values < 0, -labels, labels) if signed else labels


def _is_icosahedral(rule: WeightedNodes) -> bool:
    golden = (1 + math.sqrt(5)) / 2
    fifth_turn = (
        np.array([[1, -golden, golden - 1], [golden, golden - 1, -1], [golden - 1, 1, golden]]) / 2
    )
    mirrored = fifth_turn[::-1, ::-1]
    if not (rule.is_kept_by((2, 3, 1)) and rule.is_kept_by((-1, -2, 3))):
        return False
    return any(rule.match(rule.nodes @ turn) is not None for turn in (fifth_turn, mirrored))
