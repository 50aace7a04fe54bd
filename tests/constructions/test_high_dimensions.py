"""The counts that high dimensions must reach, in the catalogue and from `generate`."""

from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

from certgen import generate
from certgen.catalogue.index import answering, read_index
from certgen.combinatorics.balanced import balanced_families
from certgen.combinatorics.permutations import orbit
from certgen.combinatorics.short_orbits import ShortOrbits
from certgen.combinatorics.stabilisers import group_order
from certgen.combinatorics.transitive_groups import transitive_group
from certgen.constructions import Request, symmetric
from certgen.core.problem import Problem, default_gamma
from certgen.search.symmetric_space import SymmetricSpace

TARGETS = [
    ("simplex", 23, 6, 30_000),
    ("simplex", 23, 7, 77_000),
    ("simplex", 32, 6, 125_000),
    ("simplex", 32, 7, 475_000),
    ("sphere", 33, 9, 52_663_424),
    ("sphere", 36, 9, 105_645_018),
    ("sphere", 44, 9, 10**10),
]
CLASSICAL = [
    ("sphere", 5, 4, 27),
    ("sphere", 21, 4, 275),
    ("sphere", 15, 5, 288),
    ("sphere", 21, 5, 2 * 275),
    ("sphere", 22, 5, 552),
    ("sphere", 63, 5, 4224),
]


@pytest.mark.parametrize(("domain", "dim", "degree", "most"), TARGETS + CLASSICAL)
def test_the_catalogue_reaches(domain, dim, degree, most):
    problem = Problem(domain, dim, degree, default_gamma(domain))
    assert answering(read_index(), problem)[0].nodes <= most


@pytest.mark.slow
@pytest.mark.parametrize(
    ("domain", "dim", "degree", "most"),
    [
        ("simplex", 200, 4, 2e9),
        ("simplex", 100, 6, 2.1e12),
        ("simplex", 26, 6, 125_000),
        ("sphere", 100, 5, 17_200),
        ("sphere", 50, 7, 1.3e6),
        ("sphere", 100, 7, 1.5e7),
        ("sphere", 44, 9, 2e9),
        ("sphere", 50, 9, 2e9),
        ("sphere", 100, 9, 4.2e12),
        ("sphere", 50, 11, 1e11),
    ],
)
def test_generate_reaches(domain, dim, degree, most):
    assert generate(domain, dim, degree).node_count <= most


@pytest.mark.parametrize(
    ("n", "order"),
    [(10, 1440), (11, 7920), (12, 95040), (16, 322560), (23, 10200960), (26, 2 * 244823040)],
)
def test_the_groups_have_their_known_orders(n, order):
    assert group_order(transitive_group(n).generators) == order


def test_the_short_orbits_of_m24():
    """Points, pairs, ordered pairs, octads, triples and ordered pairs of dodecads."""
    group = transitive_group(24)
    partitions = ShortOrbits(group, 24).partitions(most_cells=4, longest=3000)
    lengths = [len(orbit(cells, group.generators)) for cells in partitions]
    assert sorted(lengths) == [1, 24, 276, 552, 759, 2024, 2576]


def test_the_ternary_and_the_quaternary_family_share_no_block():
    families = balanced_families(28, 4)
    ternary = families["the [41,33,5] code over GF(3)"]
    assert ternary.blocks.keys().isdisjoint(families["the [43,36,5] code over GF(4)"].blocks)


@pytest.mark.usefixtures("short_search")
def test_a_symmetric_request_gets_no_family_and_no_sign_code():
    request = Request(Problem("sphere", 11, 7, Fraction(-1, 4)), symmetric=True)
    proposal = next(symmetric.propose(request))
    assert symmetric.build(proposal.problem, proposal.recipe).properties.symmetric


def test_orbits_that_share_a_node_are_not_combined():
    """With zeros off its blocks, a family that has a block of one point holds that axis."""
    space = SymmetricSpace(Problem("sphere", 14, 9, Fraction(-1, 2)))
    rigid = {k: shape for k, shape in enumerate(space.shapes) if shape.freedom == 1}
    axes = next(k for k, shape in rigid.items() if shape.size == 2 * 15)
    families = {k: shape.design for k, shape in rigid.items() if shape.design and shape.zero == 1}
    holds = {k: any(sum(block) == 1 for block in d.blocks) for k, d in families.items()}
    assert set(holds.values()) == {True, False}
    for orbit_type, has_an_axis in holds.items():
        assert space.clashing(np.array([axes, orbit_type])) == ([axes] if has_an_axis else None)


@pytest.mark.slow
@pytest.mark.parametrize("gamma", ["-1/2", "-2/5", "-1/4", "-1/10", "0"])
def test_fresh_rules_of_degree_nine_have_no_cliffs(gamma):
    counts = [generate("sphere", d, 9, gamma=gamma, fresh=True).node_count for d in range(24, 37)]
    assert max(counts) < 10**10
    assert all(lower <= 2 * higher for lower, higher in pairwise(counts))


@pytest.mark.slow
def test_a_fresh_rule_below_m23_is_its_restriction():
    counts = [generate("simplex", d, 6, gamma="1/2", fresh=True).node_count for d in (20, 22, 23)]
    assert counts == sorted(counts) and counts[-1] <= 30_000
