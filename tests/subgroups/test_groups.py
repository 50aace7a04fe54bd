from math import comb

import numpy as np
import pytest

from certgen.combinatorics.subgroups import generated, random_subgroups

SYMMETRIC_4 = [(2, 1, 3, 4), (2, 3, 4, 1)]
OCTAHEDRAL = [(2, 1, 3), (2, 3, 1), (-1, 2, 3)]
FROBENIUS_21 = [(2, 3, 4, 5, 6, 7, 1), (1, 3, 5, 7, 2, 4, 6)]


@pytest.mark.parametrize(
    ("generators", "order"), [(SYMMETRIC_4, 24), (OCTAHEDRAL, 48), (FROBENIUS_21, 21)]
)
def test_a_group_is_listed_only_within_the_limit(generators, order):
    assert generated(generators, order).order == order
    assert generated(generators, order - 1) is None


def test_invariants_are_counted():
    partitions_into_four_parts = [1, 2, 3, 5, 6, 9]
    symmetric = generated(SYMMETRIC_4, 24)
    assert [symmetric.invariants(k) for k in range(1, 7)] == partitions_into_four_parts
    # The cube's invariants are generated in degrees 2, 4 and 6.
    octahedral = generated(OCTAHEDRAL, 48)
    assert [octahedral.invariants(k) for k in range(1, 9)] == [0, 1, 0, 2, 0, 3, 0, 4]
    assert generated([(1, 2, 3, 4)], 1).invariants(5) == comb(8, 3)


@pytest.mark.parametrize(
    ("generators", "dimension"), [([(-1, -2, -3)], 3), ([(2, 3, 1)], 1), (OCTAHEDRAL, 0)]
)
def test_commuting_rotations(generators, dimension):
    assert generated(generators, 48).commuting_rotations() == dimension


def test_the_cube_has_the_orbits_of_lebedev():
    group = generated(OCTAHEDRAL, 48)
    patterns = [group.fixed_pattern([i, j]) for i in range(48) for j in range(i + 1)]
    kinds = {(group.orbit_size(p), len(set(np.abs(p)) - {0})) for p in patterns if p.any()}
    assert kinds == {(6, 1), (8, 1), (12, 1), (24, 2), (48, 3)}


def test_every_kind_of_subgroup_on_four_points_is_drawn():
    orders = sorted(group.order for group in random_subgroups(4, 24, 500))
    assert orders == [1, 2, 2, 3, 4, 4, 4, 6, 8, 12, 24]


def test_antipodal_groups_hold_the_antipode():
    groups = list(random_subgroups(5, 100, 40, signed=True, antipodal=True))
    assert groups
    assert all([-1, -2, -3, -4, -5] in group.elements.tolist() for group in groups)
