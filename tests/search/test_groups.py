from fractions import Fraction
from math import comb

import pytest

import certgen
from certgen.combinatorics.subgroups import generated, random_subgroups
from certgen.core.problem import Problem, default_gamma
from certgen.search.floors import fewest_nodes
from certgen.search.group_names import chosen_groups, named_group
from certgen.search.space import count_nodes
from certgen.search.tasks import GroupState, Task, advance, space_of

SYMMETRIC_4 = [(2, 1, 3, 4), (2, 3, 4, 1)]
OCTAHEDRAL = [(2, 1, 3), (2, 3, 1), (-1, 2, 3)]
FROBENIUS_21 = [(2, 3, 4, 5, 6, 7, 1), (1, 3, 5, 7, 2, 4, 6)]


def on(domain, dim, degree=5):
    return Problem(domain, dim, degree, default_gamma(domain))


@pytest.mark.parametrize(
    ("generators", "order"), [(SYMMETRIC_4, 24), (OCTAHEDRAL, 48), (FROBENIUS_21, 21)]
)
def test_a_group_is_listed_only_within_the_limit(generators, order):
    assert generated(generators, order).order == order
    assert generated(generators, order - 1) is None


def test_invariants_are_counted():
    # On the sphere, the cube's invariants are generated in degrees 4 and 6.
    sphere = on("sphere", 2, 12)
    assert named_group(sphere, "full").invariants(sphere)[::2] == [1, 0, 1, 1, 1, 1, 2]
    simplex = on("simplex", 3, 6)
    assert sum(named_group(simplex, "full").invariants(simplex)) == 9  # partitions into 4 parts
    assert sum(named_group(simplex, "none").invariants(simplex)) == comb(9, 3)


@pytest.mark.parametrize(("name", "dimension"), [("-1,-2,-3", 3), ("C5", 1), ("Oh", 0)])
def test_commuting_rotations(name, dimension):
    assert named_group(on("sphere", 2), name).commuting_rotations() == dimension


@pytest.mark.parametrize(
    ("name", "order"), [("TxC5", 120), ("IxC2", 240), ("OxT", 576), ("T:C9", 72), ("O:C4", 96)]
)
def test_the_orders_of_conway_and_smith(name, order):
    assert named_group(on("sphere", 3), name).order == order


@pytest.mark.parametrize(
    ("problem", "name", "types"),
    [
        (on("sphere", 2), "full", [(6, 1), (8, 1), (12, 1), (24, 2), (24, 2), (48, 3)]),
        (on("sphere", 2), "I", [(12, 1), (20, 1), (30, 1), (60, 3)]),
        (on("simplex", 3), "full", [(1, 1), (4, 2), (6, 2), (12, 3), (24, 4)]),
    ],
)
def test_the_classical_kinds_of_orbit(problem, name, types):
    found = space_of(problem, name).types
    assert sorted((orbit_type.nodes, orbit_type.frame.shape[1]) for orbit_type in found) == types


def test_the_floor_is_mclarens_count():
    assert fewest_nodes(space_of(on("sphere", 2, 14), "I")) == 72


def test_a_rule_is_a_start_under_its_subgroups_only():
    rule = certgen.generate("sphere", 2, 7, symmetric=True)
    space = space_of(on("sphere", 2, 7), "T")
    assert count_nodes(space, space.orbits_near(rule.nodes, rule.weights)) == rule.node_count
    assert space_of(on("sphere", 2, 7), "C5").orbits_near(rule.nodes, rule.weights) is None


def test_any_keeps_to_the_groups_of_the_measure():
    problem = Problem("simplex", 2, 5, (Fraction(0), Fraction(1), Fraction(2)))
    assert chosen_groups(problem, "any") == ["none"]


def test_every_kind_of_subgroup_on_four_points_is_drawn():
    orders = sorted(group.order for group in random_subgroups(4, 24, 500))
    assert orders == [1, 2, 2, 3, 4, 4, 4, 6, 8, 12, 24]


def test_antipodal_groups_hold_the_antipode():
    groups = list(random_subgroups(5, 100, 40, signed=True, antipodal=True))
    assert groups
    assert all([-1, -2, -3, -4, -5] in group.elements.tolist() for group in groups)


@pytest.mark.slow
def test_a_thousand_equations():
    """The unknowns of 342 nodes, less 3 for the rotations, just fall short of the 1,024."""
    state = advance(Task(on("sphere", 2, 31), GroupState("none"), seed=0, work=4e7))
    assert 342 < state.nodes < 1.1 * 342
