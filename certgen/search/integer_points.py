"""From a rule in floats to one with integer points, whose weights solve linear equations.

That takes one orbit for each equation. The smallest orbits that complete the rank are added with a
small weight, the other orbits are fitted again, and then all values are rounded.
"""

from copy import copy
from itertools import groupby, product

import numpy as np

from certgen.errors import GaveUpError
from certgen.search.chart import unit
from certgen.search.fitting import Fit
from certgen.search.space import Floats, TrialRule, count_nodes
from certgen.search.value_space import ValueSpace

SAMPLES = 3000
# An orbit adds to the rank if this share of its column lies outside the others' span.
INDEPENDENT = 1e-3
# The weights to try for an added orbit, and the grids to round to. Earlier ones give fewer digits.
SHARES = (3e-2, 1e-2, 3e-3, 1e-3, 1e-4, 1e-5)
GRIDS = tuple(round(10 ** (k / 2)) for k in range(3, 15))
ROUNDINGS, FITTED = 20, 1e-9


def integer_orbits(space: ValueSpace, rule: TrialRule) -> list[tuple[int, list[int]]]:
    """Round a simplex rule to integer points; return each orbit's type and its cells' values."""
    random = np.random.default_rng(0)
    added = _completing(space, rule, random)
    shifted, moved = copy(space), []
    for share in SHARES:
        shifted.moments = space.moments - share * space.values(added.types, added.points).sum(
            axis=1
        )
        if (fit := Fit(shifted, rule, FITTED, lift=False)).error <= FITTED:
            moved.append(fit.orbits + added)
    for grid, orbits, _ in product(GRIDS, moved, range(ROUNDINGS)):
        values, counts = space.cell_values(orbits.types, orbits.points), space.counts[orbits.types]
        rounded = np.maximum(np.floor(values * grid + random.random(values.shape)), 1)
        columns = space.values(orbits.types, unit(np.sqrt(rounded * counts)))
        rows = [
            row[cells > 0].astype(int).tolist() for row, cells in zip(rounded, counts, strict=True)
        ]
        are_apart = all(len(set(row)) == len(row) for row in rows)
        if are_apart and np.linalg.lstsq(columns, space.moments)[0].min() > space.noise**0.5:
            return list(zip(orbits.types.tolist(), rows, strict=True))
    raise GaveUpError("no integer points near this rule carry positive weights")


def _completing(space: ValueSpace, rule: TrialRule, random: np.random.Generator) -> TrialRule:
    types, points = space.spread(random, SAMPLES, count_nodes(space, rule))
    span = np.linalg.qr(space.values(rule.types, rule.points))[0]
    outside: Floats = space.values(types, points)
    outside -= span @ (span.T @ outside)
    sizes, chosen = [space.types[orbit_type].nodes for orbit_type in types.tolist()], []
    for _, alike in groupby(sorted(range(len(sizes)), key=sizes.__getitem__), sizes.__getitem__):
        rows = list(alike)
        while (lengths := np.linalg.norm(outside[:, rows], axis=0)).max() > INDEPENDENT:
            chosen.append(rows[int(lengths.argmax())])
            direction = unit(outside[:, chosen[-1]])
            outside -= np.outer(direction, direction @ outside)
    if len(rule) + len(chosen) != len(space.moments):
        raise GaveUpError("the orbits do not span the equations")
    return TrialRule(types, points, np.zeros(len(types)))[chosen]
