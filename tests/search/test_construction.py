import json
from fractions import Fraction
from functools import cache
from itertools import product

import numpy as np
import pytest
from scipy.special import gammaln
from threadpoolctl import threadpool_limits

from certgen.constructions import Request, subgroups
from certgen.core.problem import Problem
from certgen.rule import Rule

# The most nodes allowed: the known counts 4 and 11, and else about a quarter more than would give
# as many unknowns as equations.
CASES = [
    (Problem("simplex", 2, 3, Fraction(0)), 4),
    (Problem("simplex", 3, 4, Fraction(0)), 11),
    (Problem("simplex", 2, 12, Fraction(7, 3)), 38),
    (Problem("simplex", 2, 6, Fraction(-9, 10)), 12),
    (Problem("sphere", 3, 7, Fraction(-1, 2)), 52),
    (Problem("sphere", 2, 6, Fraction(1)), 21),
    (Problem("simplex", 2, 6, (Fraction(0), Fraction(1), Fraction(-1, 2))), 12),
]


def first_proposal(request):
    with threadpool_limits(1):
        return next(subgroups.propose(request), None)


@cache
def found(problem):
    proposal = first_proposal(Request(problem))
    return proposal, subgroups.build(proposal.problem, proposal.recipe)


def dirichlet_mean(alpha, problem):
    if problem.on_sphere and (alpha % 2).any():
        return 0
    shape, powers = np.array(problem.gammas, float) + 1, alpha / (2 if problem.on_sphere else 1)
    total = shape.sum()
    logs = gammaln(shape + powers) - gammaln(shape)
    return np.exp(logs.sum() + gammaln(total) - gammaln(total + powers.sum()))


@pytest.mark.parametrize(("problem", "most"), CASES, ids=str)
def test_a_small_positive_rule_integrates_every_monomial(problem, most):
    proposal, certificate = found(problem)
    rule = Rule(certificate)
    assert len(np.unique(rule.nodes.round(9), axis=0)) == proposal.nodes <= most
    assert rule.weights.min() > 0
    assert problem.on_sphere or rule.nodes.min() >= 0
    for alpha in map(np.array, product(range(problem.degree + 1), repeat=problem.n)):
        if alpha.sum() <= problem.degree:
            mean = dirichlet_mean(alpha, problem)
            total = rule.weights @ (rule.nodes**alpha).prod(axis=1)
            assert total == pytest.approx(mean, rel=1e-11, abs=0 if mean else 1e-15)


def test_a_recipe_is_plain_data_and_gives_the_same_bytes():
    proposal, certificate = found(CASES[1][0])
    recipe = json.loads(json.dumps(proposal.recipe))
    assert subgroups.build(proposal.problem, recipe).raw == certificate.raw
    assert Rule(certificate).metadata["construction"].endswith("found by a numerical search")


def test_a_symmetric_request_gets_full_orbits():
    """Witherden and Vincent's rule of degree 6 on the tetrahedron has 24 nodes."""
    proposal = first_proposal(Request(Problem("simplex", 3, 6, Fraction(0)), symmetric=True))
    certificate = subgroups.build(proposal.problem, proposal.recipe)
    assert (certificate.nodes, certificate.properties.symmetric) == (24, True)


def test_the_search_repeats():
    problem = CASES[0][0]
    assert first_proposal(Request(problem)) == found(problem)[0]


@pytest.mark.parametrize(
    "asked",
    [
        Request(Problem("simplex", 3, 4, Fraction(0)), rational=True),
        Request(Problem("simplex", 10, 4, Fraction(0)), to_beat=78),
        Request(Problem("simplex", 2, 3, Fraction(0)), to_beat=4),
        Request(Problem("simplex", 1, 9, Fraction(0))),
        Request(Problem("simplex", 1000, 5, Fraction(0)), effort=100),
        Request(Problem("simplex", 2, 65, Fraction(0))),
        Request(Problem("sphere", 2, 0, Fraction(0))),
        Request(Problem("simplex", 2, 5, Fraction(10**400))),
        Request(Problem("sphere", 2, 5, Fraction(1, 10**400) - 1)),
    ],
)
def test_nothing_is_proposed_out_of_reach(asked):
    assert first_proposal(asked) is None
