"""Pairing the rows of a table with the rows that a certificate gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import chain

import numpy as np
from scipy.spatial import KDTree

from certgen.combinatorics.permutations import Permutation
from certgen.core.certificate import Certificate
from certgen.core.columns import Rounding
from certgen.core.domains import Domain
from certgen.core.domains.elements import Element
from certgen.core.exact_rule import CompactRow
from certgen.core.listing import nearest_doubles, node_on
from certgen.core.numbers import to_fraction
from certgen.core.rounding import Real
from certgen.errors import GaveUpError
from certgen.tables.against.motions import fitted_rotation, rotations, signed_permutations
from certgen.tables.against.printed import ExactRow, Places, PrintedRow
from certgen.tables.read.geometry import Geometry
from certgen.tables.table import Floats, Fractions, Indices

MAX_LISTED_COORDINATES = 5_000_000
MAX_ROUNDS = 1000
LEAST_TOLERANCE, MOST_TOLERANCE = 1e-6, 0.02
NO_NODE = -1


@dataclass(frozen=True, kw_only=True)
class PrintedNodes:
    """One reading of a table's rows. It has more nodes than rows if the reader filled orbits in."""

    description: str
    rows: Sequence[PrintedRow]
    geometry: Geometry
    nodes: Floats  # in stored coordinates
    weights: Floats
    row_of: Indices  # for each node
    own: Indices  # for each row, the node that it prints
    shares: Sequence[int]  # for each row, among how many nodes its weight is shared
    sums: Callable[[int], list[Fraction]]  # the sums of weights that would suit it, to so many bits
    exact_nodes: Sequence[Sequence[Fraction]] | None = None  # With these it may be rotated.


@dataclass(frozen=True, kw_only=True)
class Pairing:
    """For each printed row the exact one, if there is one; and the exact rows that are left."""

    description: str
    rows: Sequence[PrintedRow]
    exact: list[ExactRow | None]
    missing: list[tuple[str, ExactRow]]
    names: Sequence[str]
    weight_sum: Fraction
    motion: str = ""
    slack: Fraction = field(default_factory=Fraction)


def pair_nodes(printed: PrintedNodes, certificate: Certificate, places: Places) -> Pairing:
    """Pair rows with nodes, or with orbits if the table counts their nodes."""
    listed = _Listed(certificate, by_orbits=printed.rows[0].count_cell is not None)
    region, bits = certificate.problem.region, places.bits
    total = _weight_sum(printed.weights, listed.weights, printed.sums(bits))
    top = abs(listed.weights).max() or 1
    theirs = np.column_stack([printed.nodes, printed.weights / float(total) / top])
    ours = np.column_stack([listed.nodes, listed.weights / top])
    rounding = float(places.coarsest) * printed.geometry.scale * region.n
    tolerance = min(max(rounding, LEAST_TOLERANCE), MOST_TOLERANCE)
    # The weights guide the search, but a small one may be printed to few digits.
    for points in (theirs, ours):
        points[:, -1] *= min(1, top * abs(float(total)))
    motion = _find_motion(region, theirs, ours, tolerance, may_turn=printed.exact_nodes is not None)
    moved = np.column_stack([_moved(listed.nodes, motion, region.block), ours[:, -1]])
    partners = pair_points(theirs, moved, listed.labels)
    paired = partners != NO_NODE
    left = np.setdiff1d(listed.labels, listed.labels[partners[paired]])
    wanted = np.concatenate([np.maximum(partners, 0), np.searchsorted(listed.labels, left)])
    nodes, weights = listed.exact(wanted, bits)
    slack, words = Fraction(0), ""
    if isinstance(motion, tuple):
        words = _motion_text(motion, region.coordinate_names)
    elif motion is not None:
        rows, block = np.flatnonzero(paired), region.block
        targets = np.array([(printed.exact_nodes or ())[row][block:] for row in rows.tolist()])
        motion = fitted_rotation(nodes[rows, block:], targets, bits)
        slack = places.coarsest or Fraction(1, 2 ** (bits // 2))
        words = (
            "after a rotation or reflection that is fitted to the table, for which a coordinate "
            f"may be off by a further {float(slack):.0e}"
        )
    shown = np.concatenate([printed.own, len(partners) + np.arange(len(left))])
    cells = [row.node for row in (*printed.rows, *[printed.rows[0]] * len(left))]
    coordinates = printed.geometry.restore(
        _moved(nodes[shown], motion, region.block),
        np.array([[Fraction(x) for x in node] for node in cells]),
        bits,
    )
    exact = [
        ExactRow(list(node), weights[k] * total * share, *listed.orbit_of(wanted[k]))
        for k, node, share in zip(
            shown, coordinates, [*printed.shares, *[1] * len(left)], strict=True
        )
    ]
    astray = set(printed.row_of[~paired].tolist())
    return Pairing(
        description=printed.description,
        rows=printed.rows,
        exact=[None if i in astray else row for i, row in enumerate(exact[: len(printed.rows)])],
        missing=[
            (f"{listed.noun} {label + 1}", row)
            for label, row in zip(left, exact[len(printed.rows) :], strict=True)
        ],
        names=printed.geometry.column_names,
        weight_sum=total,
        motion=words,
        slack=slack,
    )


def pair_factors(
    rows: Sequence[PrintedRow], certificate: Certificate, places: Places, sums: list[Fraction]
) -> Pairing:
    """Pair the rows of each factor with its nodes. The first factor carries the sum of weights."""
    value = partial(_fraction, bits=places.bits)
    element, compact = Element.named(certificate.problem.region), [*certificate.rule.compact_rows()]
    factors = {row.factor for row in compact} | {row.factor for row in rows}
    first = {name for name in factors if set(name.split(".")) <= {"", "1"}}
    total = _weight_sum(
        np.array([float(row.weight) for row in rows if row.factor in first]),
        np.array([row.weight.double() for row in compact if row.factor in first]),
        sums,
    )
    exact = [
        ExactRow(
            list(map(value, row.node if row.factor else node_on(element, row.node))),
            value(row.weight) * (total if row.factor in first else 1),
            row.size,
            row.symmetry,
        )
        for row in compact
    ]
    width = max([len(row.node) for row in exact] + [len(row.node) for row in rows])

    def points(own: Sequence[PrintedRow] | Sequence[ExactRow]) -> Floats:
        padded = [[*row.node, *[0] * (width - len(row.node)), row.weight] for row in own]
        return np.array(padded, dtype=float)

    partners = np.full(len(rows), NO_NODE)
    for name in factors:
        theirs = [i for i, row in enumerate(rows) if row.factor == name]
        ours = np.array([i for i, row in enumerate(compact) if row.factor == name])
        if theirs and len(ours):
            given = points([rows[i] for i in theirs])
            found = pair_points(given, points([exact[i] for i in ours]), np.arange(len(ours)))
            partners[theirs] = np.where(found == NO_NODE, NO_NODE, ours[found])
    left = np.setdiff1d(np.arange(len(exact)), partners)
    return Pairing(
        description="the nodes of the factors",
        rows=rows,
        exact=[None if k == NO_NODE else exact[k] for k in partners],
        missing=[(f"compact row {k + 1} (factor {compact[k].factor})", exact[k]) for k in left],
        names=[f"entry {i + 1}" for i in range(width)],
        weight_sum=total,
    )


def pair_points(theirs: Floats, ours: Floats, labels: Indices) -> Indices:
    """For each of their points one of ours, or NO_NODE. No label is used twice.

    The nearest pairs are made first. Two points are a pair only if they are near each other, or
    if all their entries but one are.
    """
    partners = np.full(len(theirs), NO_NODE)
    rows, free = np.arange(len(theirs)), np.arange(len(ours))
    for _ in range(MAX_ROUNDS):
        if not (len(rows) and len(free)):
            break
        distances, nearest = KDTree(ours[free]).query(theirs[rows], p=1)
        order = np.argsort(distances, kind="stable")
        rows, nearest = rows[order], free[np.minimum(nearest, len(free) - 1)][order]
        gaps = np.sort(abs(theirs[rows] - ours[nearest]), axis=1)
        is_alike = (gaps[:, -1] <= MOST_TOLERANCE) | (gaps[:, -2] <= 100 * LEAST_TOLERANCE)
        alike = np.flatnonzero(is_alike)
        if not len(alike):
            break
        won = alike[np.unique(labels[nearest[alike]], return_index=True)[1]]
        partners[rows[won]] = nearest[won]
        rows, free = np.delete(rows, won), free[~np.isin(labels[free], labels[nearest[won]])]
    return partners


class _Listed:
    """A rule's nodes in doubles, with a label for each node or for each orbit.

    Of a rule that is too large, only the node that its compact form gives for each orbit is listed.
    """

    def __init__(self, certificate: Certificate, *, by_orbits: bool) -> None:
        self.rule, n = certificate.rule, certificate.problem.n
        by_orbits = by_orbits and certificate.has_orbits
        self.orbits: list[CompactRow] = list(self.rule.compact_rows()) if by_orbits else []
        self.noun = "orbit" if by_orbits else "node"
        self.is_whole = certificate.nodes * n <= MAX_LISTED_COORDINATES
        if self.is_whole:
            arrays = nearest_doubles(self.rule.chunks(), self.rule.row_count, n)
            self.nodes, self.weights = map(np.nan_to_num, arrays)
        elif by_orbits:
            self.nodes = np.array([[x.double() for x in row.node] for row in self.orbits])
            self.weights = np.array([row.weight.double() for row in self.orbits])
        else:
            raise GaveUpError(
                f"the rule has {certificate.nodes_text}, too many to compare one by one; "
                "a table from `export --compact` or `export --format latex` can be compared"
            )
        self.labels = np.arange(len(self.nodes))
        if by_orbits and self.is_whole:
            self.labels = np.repeat(range(len(self.orbits)), [row.size for row in self.orbits])

    def orbit_of(self, index: int) -> tuple[int, str]:
        """The size and the symmetry of what a node's label stands for."""
        row = self.orbits[self.labels[index]] if self.orbits else None
        return (row.size, row.symmetry) if row else (1, "none")

    def exact(self, indices: Indices, bits: int) -> tuple[Fractions, Fractions]:
        """Some nodes and their weights, to so many bits."""
        value = partial(_fraction, bits=bits)
        table = np.empty((len(indices), self.nodes.shape[1] + 1), dtype=object)
        if not self.is_whole:
            rows = (self.orbits[i] for i in indices)
            table[:] = [list(map(value, (*row.node, row.weight))) for row in rows]
        rounding, start = Rounding(value), 0
        for chunk in self.rule.chunks() if self.is_whole else ():
            here = np.flatnonzero((start <= indices) & (indices < start + len(chunk)))
            if len(here):
                part = chunk[indices[here] - start]
                table[here, :-1] = part.rounded_nodes(rounding)
                table[here, -1] = part.weights.rounded(rounding)
            start += len(chunk)
        return table[:, :-1], table[:, -1]


def _find_motion(
    region: Domain, theirs: Floats, ours: Floats, tolerance: float, *, may_turn: bool
) -> Permutation | Floats | None:
    """The symmetry that brings most nodes near printed ones. None is the identity."""
    tree = KDTree(theirs)

    def score(motion: Permutation | Floats | None) -> int:
        moved = np.column_stack([_moved(ours[:, :-1], motion, region.block), ours[:, -1]])
        # A node that is near no row gets the index len(theirs).
        rows = np.asarray(tree.query(moved, p=np.inf, distance_upper_bound=4 * tolerance)[1])
        return len(np.unique(rows[rows < len(theirs)]))

    best: Permutation | Floats | None = None
    most, goal = score(None), min(len(theirs), len(ours))
    if most == goal:
        return None
    for motion in chain[Permutation | Floats](
        signed_permutations(region, theirs, ours, tolerance),
        rotations(region, theirs, ours, tolerance) if may_turn and region.is_isotropic else (),
    ):
        # Any rotation that was tried fits its own basis, which is no evidence.
        count = score(motion)
        if count > most and (isinstance(motion, tuple) or 2 * count > goal):
            best, most = motion, count
            if most == goal:
                break
    return best


def _motion_text(motion: Permutation, names: Sequence[str]) -> str:
    """A signed permutation, written with the coordinates that it changes."""
    images = ["-" * (k < 0) + names[abs(k) - 1] for k in motion]
    changed = [i for i, image in enumerate(images) if image != names[i]]
    before, after = (", ".join(row[i] for i in changed) for row in (names, images))
    return f"after the symmetry that sends the certificate's ({before}) to ({after})"


def _moved(nodes: Fractions, motion: Permutation | Fractions | None, block: int) -> Fractions:
    if motion is None:
        return nodes
    if isinstance(motion, tuple):
        return np.column_stack([nodes[:, k - 1] if k > 0 else -nodes[:, -k - 1] for k in motion])
    return np.column_stack([nodes[:, :block], nodes[:, block:] @ motion])


def _weight_sum(theirs: Floats, ours: Floats, sums: list[Fraction]) -> Fraction:
    """The sum under which their weights are nearest to ours. A few wrong ones do not matter."""
    if not len(theirs):
        return sums[0]
    tree = KDTree(np.log(abs(ours) + 1e-300)[:, None])

    def misfit(total: Fraction) -> float:
        gaps = tree.query(np.log(abs(theirs) / abs(float(total)) + 1e-300)[:, None])[0]
        return float(np.minimum(gaps, 0.1).sum())

    return min(sums, key=misfit)


def _fraction(value: Real, bits: int) -> Fraction:
    return to_fraction(value.binary(bits))
