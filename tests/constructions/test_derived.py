"""Products on the cells and rules for the Gaussian, as `generate` gives them."""

import json

import numpy as np
import pytest
from numpy.polynomial import hermite_e, legendre

from certgen import GaveUpError, check, generate
from tests.support.samples import default_moment


def assert_moments(rule, *exponents):
    problem = rule._certificate.problem
    for alpha in exponents:
        total = rule.weights @ (rule.nodes**alpha).prod(axis=1)
        assert total == pytest.approx(float(default_moment(problem, alpha)), rel=1e-12, abs=1e-30)


@pytest.mark.parametrize("domain", ["cube", "prism", "pyramid", "gaussian"])
def test_a_product_answers_at_degree_201(domain):
    rule = generate(domain, 3, 201)
    assert check(rule).degree == 201 and rule.node_count <= 101**3 and rule.interior
    with pytest.raises(GaveUpError, match="limit, which is 201"):
        generate(domain, 3, 202)


@pytest.mark.parametrize("domain", ["cube", "prism", "pyramid", "gaussian"])
def test_a_product_of_many_chunks_has_the_moments(domain):
    rule = generate(domain, 3, 67)
    assert len(np.unique(rule.nodes, axis=0)) == rule.node_count > 2**14
    assert_moments(rule, (0, 0, 0), (66, 0, 0), (2, 30, 34), (0, 2, 64))


@pytest.mark.parametrize("degree", [3, 4, 9, 201])
def test_dimension_1_has_the_rules_of_gauss(degree):
    for domain, gauss in (("gaussian", hermite_e.hermegauss), ("cube", legendre.leggauss)):
        rule, (x, w) = generate(domain, 1, degree), gauss(degree // 2 + 1)
        order = np.argsort(rule.nodes[:, 0])
        assert rule.nodes[order, 0] == pytest.approx((x + 1) / 2 if domain == "cube" else x)
        assert rule.weights[order] == pytest.approx(w / w.sum(), rel=1e-9, abs=0)


@pytest.mark.parametrize("dim", [2, 3, 7, 23])
def test_a_gaussian_rule_is_as_small_as_the_rule_on_the_sphere_allows(dim):
    five, seven = (generate("sphere", dim - 1, degree).node_count for degree in (5, 7))
    assert generate("gaussian", dim, 3).node_count == 2 * dim
    assert generate("gaussian", dim, 5).node_count <= five + 1
    rule = generate("gaussian", dim, 7)
    assert rule.node_count <= 2 * seven
    assert_moments(rule, (6, *[0] * (dim - 1)), (*[0] * (dim - 2), 2, 4))


def test_factors_come_from_the_catalogue_with_their_credit():
    triangle, prism = (generate(name, degree=28, symmetric=True) for name in ("triangle", "prism"))
    assert prism.node_count == triangle.node_count * 15 < 15**3
    assert prism.metadata["credit"] == triangle.metadata["credit"]


def test_a_fresh_product_takes_no_factor_from_the_catalogue():
    triangle = generate("triangle", degree=30)
    assert generate("prism", degree=30, fresh=True).node_count > triangle.node_count * 16


@pytest.mark.parametrize(
    ("domain", "dim"), [("cube", 4), ("prism", 3), ("pyramid", 3), ("gaussian", 2)]
)
@pytest.mark.parametrize("degree", [0, 5])
@pytest.mark.usefixtures("short_search")
def test_a_rule_can_be_rational_and_symmetric(domain, dim, degree):
    rule = generate(domain, dim, degree, rational=True, symmetric=True)
    nodes = dict(zip(rule.exact_nodes(), rule.exact_weights(), strict=True))
    assert rule.rational and all(x.is_Rational for node in nodes for x in (*node, nodes[node]))
    assert {(y, x, *rest): w for (x, y, *rest), w in nodes.items()} == nodes
    alpha = (0, degree // 2 * 2, *[0] * (dim - 2))
    exact = default_moment(rule._certificate.problem, alpha)
    assert sum(w * node[1] ** alpha[1] for node, w in nodes.items()) == exact


def test_a_symmetric_prism_is_refused_only_past_the_symmetric_triangles():
    rule = generate("prism", degree=25, symmetric=True, interior=True)
    x, y, z = rule.nodes.T
    assert min(x.min(), y.min(), z.min(), 1 - (x + y).max(), 1 - z.max()) > 0
    assert np.sort(x) == pytest.approx(np.sort(1 - x - y))
    with pytest.raises(GaveUpError, match="without --symmetric, a product of 1030301 nodes"):
        generate("prism", degree=201, symmetric=True)


@pytest.mark.parametrize(
    ("request_", "version"),
    [
        (("triangle", 2, 5), 1),
        (("sphere", 2, 5), 1),
        (("triangle", 2, 120), 2),
        (("cube", 9, 1), 3),
    ],
)
def test_the_lowest_version_that_can_state_a_rule_is_written(request_, version):
    assert json.loads(bytes(generate(*request_)))["version"] == version


def test_a_cube_of_a_high_dimension_stays_within_the_checkers_limits():
    rule = generate("cube", 800, 13)
    assert rule.node_count <= 7**800
