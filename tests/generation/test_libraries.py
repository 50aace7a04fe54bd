"""The catalogue never has more nodes than a positive rule of modepy or SciPy."""

from contextlib import suppress
from itertools import count, permutations

import modepy
import numpy as np
import pytest
from scipy.integrate import lebedev_rule
from scipy.spatial import KDTree

from certgen.catalogue.index import answering, read_index
from certgen.model.draft import Problem, default_gamma
from certgen.model.kinds import Kind

FAMILIES = [
    (modepy.XiaoGimbutasSimplexQuadrature, 2),
    (modepy.XiaoGimbutasSimplexQuadrature, 3),
    (modepy.JaskowiecSukumarQuadrature, 3),
    (modepy.VioreanuRokhlinSimplexQuadrature, 2),
    (modepy.VioreanuRokhlinSimplexQuadrature, 3),
]


@pytest.fixture(scope="module")
def entries():
    return read_index()


def assert_no_fewer_nodes(entries, domain, degree, nodes, weights):
    """Neither among all rules, nor among those with the properties that this one has."""
    n, tree = nodes.shape[1], KDTree(np.column_stack([nodes, weights]))
    images = [nodes[:, order] for order in permutations(range(n))]
    images += [nodes * [-1, 1, 1]] if domain == "sphere" else []
    symmetric = all(tree.query(np.column_stack([x, weights]))[0].max() < 1e-9 for x in images)
    interior = domain == "sphere" or bool(nodes.min() > 1e-12)
    problem = Problem(domain, n - 1, degree, default_gamma(domain))
    for kind in (Kind(), Kind(symmetric=symmetric, interior=interior)):
        assert answering(entries, problem, kind)[0].nodes <= len(nodes), (problem, kind)


@pytest.mark.parametrize(("family", "dim"), FAMILIES)
def test_modepy(entries, family, dim):
    with suppress(modepy.QuadratureRuleUnavailable):
        for order in count(1):
            rule = family(order, dim)
            inner = (rule.nodes.T + 1) / 2
            nodes = np.column_stack([inner, 1 - inner.sum(axis=1)])
            if (rule.weights > 0).all():
                assert_no_fewer_nodes(entries, "simplex", rule.exact_to, nodes, rule.weights)
    assert order > 10


def test_scipy(entries):
    positive = 0
    for degree in range(3, 200, 2):
        with suppress(NotImplementedError):
            nodes, weights = lebedev_rule(degree)
            if (weights > 0).all():
                assert_no_fewer_nodes(entries, "sphere", degree, nodes.T, weights)
                positive += 1
    assert positive >= 29
