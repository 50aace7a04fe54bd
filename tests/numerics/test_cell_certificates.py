"""From a rule in floats to a certificate, on the domains without a gamma."""

from itertools import product
from math import sqrt

import numpy as np
import pytest

from certgen.constructions import given, subgroups
from certgen.core.problem import Problem
from certgen.errors import GaveUpError
from certgen.numerics.near import draft_near
from certgen.numerics.refining import prove
from certgen.search.tasks import GroupState, Task, advance

LOBATTO = list(zip((-1, -sqrt(0.2), sqrt(0.2), 1), np.array([1, 5, 5, 1]) / 12, strict=True))
# A problem, a group (None for the full one), the orbits as (point, weight), and the node count.
ON_FACETS = {
    "face centres": (Problem("cube", 3, 3), None, [((1, 1, 0, 0), 1)], 6),
    "Lobatto without a group": (
        Problem("cube", 2, 5),
        (),
        [((1, x, y), v * w) for (x, v), (y, w) in product(LOBATTO, LOBATTO)],
        16,
    ),
    "edge midpoints times Simpson": (
        Problem("prism", 3, 2),
        None,
        [((0.5, 0.5, 0, -1), 1 / 3), ((0, 0.5, 0.5, 0), 2 / 3)],
        9,
    ),
    "apex and base": (
        Problem("pyramid", 3, 1),
        None,
        [((1, 0, 0, 0), 1 / 4), ((0, 1, -1, 1), 3 / 4)],
        5,
    ),
}


@pytest.mark.parametrize("case", ON_FACETS)
def test_nodes_on_facets_stay_on_them(case):
    problem, group, orbits, nodes = ON_FACETS[case]
    verdict = prove(draft_near(problem, group, *zip(*orbits, strict=True))).verdict
    assert (verdict.nodes, verdict.inside, verdict.interior) == (nodes, True, False)


def test_a_node_stays_on_a_slanted_facet_while_it_moves():
    """Gauss's rule for the height, times the midpoints of the square's sides and its centre."""
    points, weights = [], []
    for sign in (1, -1):
        z, weight = 1 / 3 - sign * sqrt(10) / 15, 1 / 2 + sign * sqrt(10) / 16
        points += [(z, 1 - z, 1 - z, 0), (z, 1 - z, 0, 0)]
        weights += [weight * 2 / 3, weight / 3]
    certificate = prove(draft_near(Problem("pyramid", 3, 3), None, points, weights))
    verdict = certificate.verdict
    assert (verdict.nodes, verdict.inside, verdict.interior) == (10, True, False)
    assert certificate.properties.symmetric


def test_a_rule_of_a_lower_degree_is_not_proved():
    with pytest.raises(GaveUpError):
        prove(draft_near(Problem("cube", 3, 5), None, [(1, 1, 0, 0)], [1]))


@pytest.mark.parametrize(
    ("problem", "group"),
    [
        (Problem("cube", 2, 8), "none"),
        (Problem("cube", 3, 7), "full"),
        (Problem("prism", 3, 5), "2,3,1,4"),
        (Problem("pyramid", 3, 5), "full"),
        (Problem("gaussian", 2, 7), "1,-2,-3"),
    ],
    ids=str,
)
def test_a_search_result_is_proved_and_rebuilt_from_its_recipe(problem, group):
    state = advance(Task(problem, GroupState(group), seed=0, work=1e5))
    proposal = subgroups.proposal_for(problem, state)
    certificate = subgroups.build(proposal.problem, proposal.recipe)
    verdict = certificate.verdict
    assert (verdict.nodes, verdict.positive, verdict.interior) == (state.nodes, True, True)
    assert certificate.properties.symmetric or group != "full"
    assert given.build(proposal.problem, given.recipe_for(certificate.draft)).nodes == state.nodes
