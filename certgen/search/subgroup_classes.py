"""The subgroups of a cell's symmetry group under which a search is tried."""

from functools import lru_cache

import numpy as np

from certgen.combinatorics.permutations import Permutation
from certgen.combinatorics.subgroups import Subgroup, generated, random_subgroups
from certgen.core.domains import Domain

# Up to this order, which is the cube's, every class of subgroups is found.
MAX_ENUMERATED_ORDER = 48
MAX_DRAWN_ORDER = 1500


@lru_cache(maxsize=16)
def subgroup_generators(
    region: Domain, antipodal: bool, draws: int
) -> list[tuple[Permutation, ...]]:
    """Return generators of subgroups of order above 1, no two with the same cycle types.

    A small group on a domain without a gamma is searched through. Otherwise `draws` subgroups are
    drawn at random, and with `antipodal` each of them holds the central symmetry.
    """
    if not region.gammas and (full := generated(region.generators, MAX_ENUMERATED_ORDER)):
        return [group.generators for group in _classes(full)]
    # On a cube or a Gaussian the first coordinate stays fixed.
    fixed, signed = int(not region.gammas), not region.is_simplex
    groups = random_subgroups(
        region.n - fixed, MAX_DRAWN_ORDER, draws, signed=signed, antipodal=antipodal
    )
    return [
        tuple(
            (1,) * fixed + tuple(i + fixed if i > 0 else i - fixed for i in g)
            for g in group.generators
        )
        for group in groups
        if group.order > 1
    ]


def _classes(full: Subgroup) -> list[Subgroup]:
    """Return one subgroup for each list of cycle types, found by adding a generator at a time."""
    elements = list(map(tuple, full.elements.tolist()))
    found: dict[bytes, Subgroup] = {}
    waiting: list[tuple[Permutation, ...]] = [()]
    for generators in waiting:
        for element in elements[1:]:
            group = generated((*generators, element), full.order)
            if group and found.setdefault(_cycle_types(group), group) is group:
                waiting.append(group.generators)
    return list(found.values())


def _cycle_types(group: Subgroup) -> bytes:
    """Return the traces of the elements' powers, with and without their signs, in sorted order."""
    unsigned = Subgroup((), np.abs(group.elements))
    traces = np.vstack([group.traces(group.n), unsigned.traces(group.n)])
    return traces[:, np.lexsort(traces)].tobytes()
