"""Product rules: their counts, their limits, and their nodes against outside witnesses."""

import pickle
from fractions import Fraction
from itertools import product as tuples
from math import prod

import numpy as np
import pytest
import sympy
from scipy.special import roots_jacobi

from certgen import GaveUpError, Rule, check, generate, load, save
from certgen.constructions.products import product_for, product_size
from certgen.constructions.requests import read_problem
from certgen.core.certificate import write_and_check
from certgen.core.listing import nearest_doubles
from certgen.core.product.conical import ConicalProduct
from certgen.core.product.factors import Factor
from certgen.core.properties import Properties
from tests.support.moments import assert_exact


def product_rule(domain, dim, degree, gamma=None, **kind):
    return Rule(
        write_and_check(product_for(read_problem(domain, dim, degree, gamma), Properties(**kind)))
    )


def promised(domain, dim, degree):
    return (1 + (domain == "sphere")) * (degree // 2 + 1) ** dim


@pytest.mark.parametrize("domain", ["simplex", "sphere"])
def test_no_product_is_larger_than_promised(domain):
    for dim, degree in [*tuples((1, 2, 3), range(201)), *tuples((4, 17, 100), range(41))]:
        for kind in (Properties(), Properties(interior=True)):
            nodes = product_size(read_problem(domain, dim, degree, None), kind)
            assert 0 < nodes <= promised(domain, dim, degree)


@pytest.mark.parametrize(
    ("domain", "dim", "degree", "gamma"),
    [
        ("simplex", 2, 120, None),
        ("simplex", 10, 21, None),
        ("sphere", 3, 61, None),
        ("simplex", 3, 200, "7/3"),
        ("sphere", 3, 200, None),
        ("simplex", 100, 40, "-1/2"),
        ("sphere", 100, 40, None),
        ("simplex", 3, 4, "1e7"),
    ],
)
def test_any_degree_and_any_gamma_are_served(domain, dim, degree, gamma):
    rule = generate(domain, dim, degree, gamma=gamma)
    verdict = check(rule)
    assert verdict and verdict.degree >= degree and (verdict.domain, verdict.dim) == (domain, dim)
    assert verdict.nodes <= promised(domain, dim, degree)


@pytest.mark.parametrize(
    ("domain", "degree", "gammas", "kind"),
    [
        ("simplex", 9, "1,0,0,-1/2", {}),
        ("simplex", 6, "0,1,-1/2", {}),
        ("simplex", 6, "0,1,-1/2", {"interior": True}),
        ("simplex", 2, "0,1,2,3,4,5", {}),
        ("simplex", 60, "0,0,0", {}),
        ("simplex", 7, "3,-9/10,1/2", {"rational": True}),
        ("simplex", 4, "3,-9/10,1/2", {"rational": True, "interior": True}),
        ("sphere", 1, "0,1,2", {}),
        ("sphere", 3, "0,1,2", {}),
        ("sphere", 9, "0,1,-1/2,2", {}),
        ("sphere", 11, "-1/2,-1/2,-1/2,-1/2", {}),
        ("sphere", 9, "0,5,-1/2", {"rational": True}),
    ],
)
def test_exported_products_have_the_moments_of_the_gamma_function(
    certgen, domain, degree, gammas, kind
):
    rule = product_rule(domain, gammas.count(","), degree, gammas, **kind)
    assert all(getattr(rule, name) for name in kind)
    save(rule, "rule.json")
    table = certgen("export rule.json --format csv --digits 17").out
    exponents = [Fraction(word) for word in gammas.split(",")]
    assert assert_exact(table, domain, rule.degree, exponents) == rule.node_count
    assert rule.degree >= degree


def test_a_factor_is_scipys_gauss_jacobi_rule():
    rule = product_rule("simplex", 1, 151, "2,-1/2")
    x, w = roots_jacobi(76, -0.5, 2)
    order = np.argsort(rule.nodes[:, 0])
    assert np.allclose(rule.nodes[order, 0], (1 + x) / 2, rtol=0, atol=1e-15)
    assert np.allclose(rule.weights[order], w / w.sum(), rtol=1e-10, atol=0)


@pytest.mark.parametrize(
    "request_", [("simplex", 3, 4, "0,1,2,-1/2"), ("sphere", 2, 11, "0,1,1/3"), ("sphere", 3, 5)]
)
def test_doubles_are_the_nearest_to_the_exact_numbers(request_):
    rule = product_rule(*request_)
    exact = [(*x, w) for x, w in zip(rule.exact_nodes(), rule.exact_weights(), strict=True)]
    digits = {x: Fraction(str(sympy.N(x, 45))) for row in exact for x in row}
    assert np.c_[rule.nodes, rule.weights].tolist() == [
        [float(digits[x]) for x in r] for r in exact
    ]


@pytest.mark.parametrize(
    "shares",
    [
        (Fraction(2**27 - 1, 2**28), Fraction(2**27 + 3, 2**28)),  # a tie between two doubles
        (1 - Fraction(1, 2**530), 1 - Fraction(3, 2**530)),  # a subnormal number
    ],
)
def test_doubtful_products_are_rounded_exactly(shares):
    gammas = (Fraction(0), Fraction(0))
    factors = tuple(Factor(gammas, 0, ((-a.numerator, a.denominator),)) for a in shares)
    product = ConicalProduct(read_problem("simplex", 2, 0, 0), factors)
    nodes, _ = nearest_doubles(product.chunks(), 1, 3)
    a, b = shares
    assert nodes.tolist() == [[float(a), float((1 - a) * b), float((1 - a) * (1 - b))]]


def test_blocks_join_up_and_crowded_roots_are_found():
    rule = product_rule("simplex", 3, 60, ["1e6", "-0.999", 0, 5])
    assert len(np.unique(rule.nodes, axis=0)) == rule.node_count == 1 + 30 * (1 + 30 * 31)
    shapes = np.array([1e6 + 1, 0.001, 1, 6])
    assert np.allclose(rule.weights @ rule.nodes, shapes / shapes.sum(), rtol=1e-12, atol=0)


def test_a_rational_product_is_exact_in_fractions():
    rule = generate("simplex", 2, 6, gamma=(0, 1, 2), rational=True)
    pairs = zip(rule.exact_nodes(), rule.exact_weights(), strict=True)
    mean = sum(w * x[0] ** 3 * x[1] * x[2] ** 2 for x, w in pairs)
    assert mean == sympy.Rational((1 * 2 * 3) * 2 * (3 * 4), prod(range(6, 12)))


def test_a_product_is_a_rule_like_any_other(tmp_path):
    rule = generate("sphere", 3, 61)
    x = np.array([1.0, 2, 2, 4])
    assert np.isclose(np.linalg.norm(rule.embedding() @ x, 60), 5, rtol=1e-13)
    assert rule.embedding().shape == (rule.node_count // 2, 4)
    assert np.isclose(rule.integrate(lambda x: 1), 2 * np.pi**2)
    save(rule, tmp_path / "rule.json")
    assert load(tmp_path / "rule.json") == rule == pickle.loads(pickle.dumps(rule))
    assert generate("sphere", 3, 61, reduce=True) == rule


def test_what_a_double_or_the_memory_cannot_hold_is_refused():
    with pytest.raises(GaveUpError, match="can be listed"):
        _ = generate("simplex", 10, 21).nodes
    with pytest.raises(GaveUpError, match="weight of this rule is out of the range"):
        _ = product_rule("simplex", 2, 221, "0,0,1e6").weights
