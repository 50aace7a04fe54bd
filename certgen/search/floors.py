"""The fewest nodes with which a rule can have as many unknowns as equations."""

from math import comb, inf

import numpy as np

from certgen.search.group_space import GroupSpace
from certgen.search.space import Space

SAMPLES_PER_EQUATION, SPARE_SAMPLES = 4, 50
RANK_GAP = 1e-10


def fewest_nodes(space: Space) -> float:
    """Return a lower bound on the nodes of a rule with as many unknowns as equations.

    A smaller rule would solve an overdetermined system, which no box can prove.
    """
    if not isinstance(space, GroupSpace):
        return 0
    needed = len(space.moments) + space.free_rotations
    # least[u] is the fewest nodes of orbits on mirrors and axes that have u unknowns together.
    least = np.full(min(needed, _special_equations(space) + space.free_rotations) + 1, inf)
    least[0] = 0
    for nodes, frame in space.types[1:]:
        freedom = frame.shape[1]
        # Unknowns beyond the dimension of the polynomials on the subspace are of no use.
        useful = comb(space.problem.degree + freedom - 1, freedom - 1)
        useful += freedom == 1 and space.problem.on_sphere and not space.is_antipodal
        left, batch = -(-min(useful, needed) // freedom), 1
        while left:
            batch = min(batch, left)
            fewer = np.maximum(np.arange(len(least)) - batch * freedom, 0)
            least = np.minimum(least, least[fewer] + batch * nodes)
            left, batch = left - batch, 2 * batch
    general = np.ceil((needed - np.arange(len(least))) / space.problem.n)
    return float((least + general * space.group.order).min())


def _special_equations(space: GroupSpace) -> int:
    """Estimate the rank of the invariants on the mirrors and axes, by sampling.

    The remaining equations can be met only by orbits of general points.
    """
    count = SAMPLES_PER_EQUATION * len(space.moments) + SPARE_SAMPLES
    types, points = space.sample(np.random.default_rng(0), count)
    if not types.any():
        return 0
    columns = space.values(types[types > 0], points[types > 0])
    return int(np.linalg.matrix_rank(columns / np.linalg.norm(columns, axis=0), RANK_GAP))
