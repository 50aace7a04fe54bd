"""The orbit types of a listed group: one fixed subspace from each conjugacy class."""

import numpy as np

from certgen.search.chart import unit
from certgen.search.space import Floats, OrbitType

# Each subspace is intersected with the fixed spaces of this many elements: those of the largest
# trace, and a few random ones.
LARGE_CUTS, RANDOM_CUTS = 100, 20
MAX_TYPES = 80
ROUNDING = 1e-8


def orbit_types(elements: Floats) -> list[OrbitType]:
    """Return the orbit types, that of a general point first. A large group may have more."""
    random, (order, n, _) = np.random.default_rng(0), elements.shape
    by_trace = np.argsort(-np.trace(elements, axis1=1, axis2=2).round(6), kind="stable")
    others = random.permutation(by_trace[LARGE_CUTS:])[:RANDOM_CUTS]
    moves = elements[np.concatenate([by_trace[:LARGE_CUTS], others])] - np.eye(n)
    probes = elements @ unit(random.normal(size=(n,)))
    general = unit(random.normal(size=(n,)))
    types, keys, tried = [OrbitType(order, np.eye(n))], [1.0], set()
    for orbit_type in types:
        moved = moves @ orbit_type.frame
        squares, axes = np.linalg.eigh(moved.transpose(0, 2, 1) @ moved)
        kept = orbit_type.frame @ (axes * (squares < ROUNDING)[:, None, :])
        for projector in kept @ kept.transpose(0, 2, 1):
            point = projector @ general
            mark = round(float(point @ general), 10)
            if mark in tried or mark == 0 or len(types) >= MAX_TYPES:
                continue
            tried.add(mark)
            # Conjugate subspaces come equally near to the images of one vector.
            key = float(((probes @ projector) * probes).sum(axis=1).max())
            if min(abs(key - other) for other in keys) > ROUNDING**1.5:
                fixing = np.abs(elements @ point - point).max(axis=1) < ROUNDING
                keys.append(key)
                types.append(OrbitType(order // int(fixing.sum()), _frame(projector)))
    return types


def _frame(projector: Floats) -> Floats:
    """Return an orthonormal basis of the projector's range, by the Gram-Schmidt process.

    For a group of permutations, each vector marks a set of equal coordinates.
    """
    columns = []
    while (lengths := np.diag(projector)).max() > ROUNDING:
        columns.append(unit(projector[int(lengths.round(6).argmax())]))
        projector = projector - np.outer(columns[-1], columns[-1])
    frame = np.array(columns).T
    return np.where(np.abs(frame) < ROUNDING**1.5, 0, frame)
