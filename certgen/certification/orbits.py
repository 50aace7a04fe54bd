"""A table as a draft: one row for each orbit, with its zeros and its equal values made exact."""

from fractions import Fraction

from certgen.model.draft import Draft, Problem
from certgen.solve.near import snapped_draft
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
    kept = [(node, weight) for _, node, weight in chosen if weight]
    group = None if symmetry.full else symmetry.generators
    return snapped_draft(problem, group, kept, symmetry.tolerance)
