"""Each construction alone, integrated over its exported nodes without the checker."""

import json
from fractions import Fraction
from math import comb, cos, pi
from pathlib import Path

import numpy as np
import pytest

from certgen import Rule, generate
from certgen.constructions import Request, construction, construction_names
from certgen.constructions.given import recipe_for
from certgen.core.problem import Problem
from tests.support.moments import assert_exact

# The most nodes allowed come from the classical rules, the sizes of the designs, and
# Tchakaloff's bound.
CASES = [
    ("low_degree", "simplex", 7, 1, "2/3", False, 1),
    ("low_degree", "sphere", 4, 1, "-1/2", False, 2),
    ("low_degree", "sphere", 4, 3, "5", True, 10),
    ("regular_simplex", "sphere", 6, 2, "1/3", False, 8),
    ("gauss", "simplex", 1, 21, "-3/4", False, 11),
    ("gauss", "sphere", 1, 11, "2", False, 12),
    ("gauss", "sphere", 1, 13, "-1/2", False, 14),
    ("polytopes", "sphere", 2, 9, "-1/2", False, 12 + 20),
    ("polytopes", "sphere", 3, 11, "-1/2", False, 120),
    ("lattices", "sphere", 7, 11, "-1/2", True, 240 + 2160),
    ("lattices", "sphere", 6, 5, "-1/2", False, 56),
    ("lattices", "sphere", 8, 11, "-1/2", False, 6434),
    ("lattices", "sphere", 7, 7, "-1/4", False, 240 + 2160),
    ("symmetric", "simplex", 3, 5, "0", False, 14),
    ("symmetric", "simplex", 2, 8, "1/2", False, 18),
    ("symmetric", "simplex", 19, 4, "0", False, 253 + 20 + 1),
    ("symmetric", "simplex", 26, 4, "1/10", False, 1093 + 27 + 1),
    ("symmetric", "simplex", 18, 3, "0", False, 38 + 19 + 1),
    ("symmetric", "sphere", 15, 5, "-1/2", False, 256 + 32),
    ("transitive", "simplex", 9, 6, "1/2", False, comb(9 + 6, 6)),
    ("transitive", "simplex", 11, 6, "0", True, comb(11 + 6, 6)),
    ("tight_designs", "sphere", 5, 4, "-1/2", False, 27),
    ("tight_designs", "sphere", 20, 4, "-1/2", False, 2 * 275),
    ("subgroups", "simplex", 3, 4, "0", False, 11),
    ("subgroups", "sphere", 2, 4, "-1/2", False, 10),
    ("sawa_xu", "simplex", 10, 4, "0", True, 89),
    ("rational", "simplex", 4, 6, "-9/10", True, None),
    ("rational", "sphere", 3, 9, "7/2", True, None),
    ("rational", "simplex", 2, 22, "0", True, None),
]


def exported(certgen, certificate):
    Path("rule.json").write_bytes(certificate.raw)
    return certgen("export rule.json --format csv --digits 17").out


def test_every_construction_has_a_case():
    assert {case[0] for case in CASES} == set(construction_names())


@pytest.mark.parametrize(("name", "domain", "dim", "degree", "gamma", "rational", "most"), CASES)
@pytest.mark.usefixtures("short_search")
def test_exported_nodes_integrate_monomials(
    certgen, name, domain, dim, degree, gamma, rational, most
):
    module = construction(name)
    proposal = next(
        module.propose(Request(Problem(domain, dim, degree, Fraction(gamma)), rational))
    )
    certificate = module.build(proposal.problem, json.loads(json.dumps(proposal.recipe)))
    nodes = assert_exact(exported(certgen, certificate), domain, degree, Fraction(gamma))
    assert nodes == certificate.nodes <= (most or proposal.nodes)
    assert certificate.verdict.rational or not rational


@pytest.mark.slow
@pytest.mark.parametrize(
    ("dim", "gamma", "rational", "most"), [(9, "1/2", False, 1061), (11, "0", True, 2839)]
)
def test_a_whole_search_under_a_transitive_group_keeps_its_count(dim, gamma, rational, most):
    request = Request(Problem("simplex", dim, 6, Fraction(gamma)), rational)
    assert next(construction("transitive").propose(request)).nodes <= most


@pytest.mark.parametrize("request_", [("simplex", 2, 5), ("simplex", 3, 5), ("sphere", 2, 11)])
def test_a_given_rule_is_proved_again(certgen, request_):
    draft = generate(*request_)._certificate.draft
    again = construction("given").build(draft.problem, recipe_for(draft))
    problem = draft.problem
    assert_exact(exported(certgen, again), problem.domain, problem.degree, problem.gamma)
    assert Rule(again).metadata == draft.metadata


def test_gauss_gives_chebyshev_nodes():
    rule = generate("simplex", 1, 17, gamma="-1/2")
    expected = sorted((1 + cos((2 * k + 1) * pi / 18)) / 2 for k in range(9))
    assert np.allclose(sorted(rule.nodes[:, 0]), expected, rtol=0, atol=1e-15)
    assert np.allclose(rule.weights, 1 / 9, rtol=0, atol=1e-16)
