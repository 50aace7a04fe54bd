"""A table as a draft: one row for each orbit, with its zeros and its equal values made exact."""

from collections.abc import Sequence
from fractions import Fraction

from certgen.model.draft import Draft, FullOrbit, Orbit, PointOrbit, Problem
from certgen.model.numbers import Number
from certgen.tables.measuring.symmetry import Symmetry
from certgen.tables.table import Table


def merged_weights(table: Table, symmetry: Symmetry) -> dict[int, Fraction]:
    """The weight of each distinct node, under the index of its first row."""
    return {rows[0]: Fraction(sum(table.weights[row] for row in rows)) for rows in symmetry.merged}


def table_draft(table: Table, symmetry: Symmetry, degree: int) -> Draft:
    """The table's own numbers in the shape of a rule. Nodes without weight are left out."""
    problem = Problem(table.domain, table.dim, degree, table.gamma)
    weights = merged_weights(table, symmetry)
    # Neither the order of the orbits nor the row that stands for one depends on the file's order.
    chosen = sorted(
        (len(rows), max(table.nodes[row] for row in rows), sum(weights[row] for row in rows))
        for rows in symmetry.orbits
    )
    orbits: list[Orbit] = []
    for _, printed, weight in chosen:
        if weight == 0:
            continue
        node = _snapped(printed, symmetry.tolerance, signed=problem.on_sphere)
        if symmetry.full:
            orbits.append(
                FullOrbit.of(weight, ((x * x if problem.on_sphere else x, 1) for x in node))
            )
        else:
            orbits.append(PointOrbit(Number.of(weight), tuple(map(Number.of, node))))
    return Draft(problem, tuple(orbits), None if symmetry.full else symmetry.generators)


def _snapped(node: Sequence[Fraction], tolerance: float, *, signed: bool) -> list[Fraction]:
    """Coordinates within the tolerance of 0 become 0, and a run of close ones becomes its mean."""
    sizes = [Fraction(0) if abs(x) <= tolerance else abs(x) if signed else x for x in node]
    runs: list[list[Fraction]] = []
    for size in sorted(sizes):
        if runs and size - runs[-1][-1] <= tolerance:
            runs[-1].append(size)
        else:
            runs.append([size])
    means = [Fraction(sum(run), len(run)) for run in runs]
    snapped = {size: mean for run, mean in zip(runs, means, strict=True) for size in run}
    return [
        -snapped[size] if signed and x < 0 else snapped[size]
        for x, size in zip(node, sizes, strict=True)
    ]
