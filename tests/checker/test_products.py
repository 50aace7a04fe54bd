"""Products, against their nodes listed one by one."""

import json
import random
from collections import Counter
from fractions import Fraction

import pytest

from checker import check
from tests.support.brute_force import falsehood
from tests.support.documents import SUITE, twin, verdict_of
from tools import large_certificates

NODES = [[0, 1], [-1, 1], [1, -2], [-1, 4], [-3, 4], [-9, 25], [-9, 8], [1, 8]]
PAIRS = [[1, -6, 6], [1, -8, 8], [-1, 5, -5], [1, -1, 1]]


def random_product(draw):
    """Any nodes, with the gammas that the factors need."""
    domain, dim, degree = draw.choice(["simplex", "sphere"]), draw.randint(1, 2), draw.randint(0, 3)
    gammas = [Fraction(draw.choice([0, 0, -1, 1]), 2) for _ in range(dim + 1)]
    factors = [
        {
            "gamma": [str(gammas[i]), str(sum(g + 1 for g in gammas[i + 1 :]) - 1)],
            "degree": degree // 2 if domain == "sphere" else degree,
            "polynomials": [
                list(map(str, p)) for p in draw.choices(NODES + PAIRS, k=draw.randint(1, 3))
            ],
        }
        for i in range(dim)
    ]
    gamma = list(map(str, gammas)) if len(set(gammas)) > 1 else str(gammas[0])
    return twin(
        "product-gauss", domain=domain, dim=dim, degree=degree, gamma=gamma, factors=factors
    )


def test_a_random_product_is_accepted_only_if_true_and_on_the_segment_always_then():
    draw, reasons = random.Random(0), Counter()
    for _ in range(300):
        rule = random_product(draw) | {"nodes": "999"}
        if (verdict := verdict_of(rule)).reason == "node-count-mismatch":
            rule["nodes"] = verdict.message.split()[2]
            assert verdict_of(rule, expand=True) and falsehood(rule) is None, rule
        elif rule["dim"] == 1 and rule["domain"] == "simplex":
            nodes = sum(len(p) - 1 for p in rule["factors"][0]["polynomials"])
            assert falsehood(rule | {"nodes": str(nodes)}), rule
        reasons[verdict.reason] += 1
    assert set(reasons) == {"node-count-mismatch", "moment-mismatch", "bad-factor", "node-outside"}
    assert min(reasons.values()) >= 10


@pytest.mark.parametrize(("dim", "degree", "size"), [(1, 0, 0), (4, 5, 0), (2, 9, 20)])
def test_strouds_product_has_its_degree_and_no_higher(dim, degree, size):
    rule = large_certificates.conical(dim, degree, size)
    verdict = verdict_of(rule, expand=True)
    assert (verdict.nodes, verdict.interior) == ((degree // 2 + 1) ** dim, True)
    rule["factors"][-1]["degree"] = degree // 2 * 2 + 2
    assert verdict_of(rule).reason == "moment-mismatch"


def one_factor(domain, *polynomials):
    gamma = "0" if domain == "simplex" else "-1/2"
    listed = [list(map(str, p)) for p in polynomials]
    factors = [{"gamma": [gamma, gamma], "degree": 0, "polynomials": listed}]
    return twin("product-trapezium", domain=domain, gamma=gamma, degree=0, factors=factors)


@pytest.mark.parametrize(
    ("rule", "nodes", "interior", "rational"),
    [
        (one_factor("simplex", [-1, 3]), 1, True, True),
        (one_factor("simplex", [0, 1]), 1, False, True),
        (one_factor("simplex", [-1, 1]), 1, False, True),
        (one_factor("simplex", [0, 1], [-3, 4]), 2, False, True),
        (one_factor("simplex", [1, -6, 6]), 2, True, False),
        (one_factor("sphere", [-9, 25]), 4, True, True),
        (one_factor("sphere", [0, 1], [-1, 1]), 4, True, True),
        (one_factor("sphere", [-1, 4]), 4, True, False),
        (one_factor("sphere", [-3, 4]), 4, True, False),
    ],
)
def test_what_is_reported_beyond_the_claims(rule, nodes, interior, rational):
    verdict = verdict_of(rule | {"nodes": str(nodes)})
    assert (verdict.interior, verdict.rational) == (interior, rational)


def test_gammas_are_reported_in_order():
    verdict = verdict_of(twin("product-gammas"))
    assert verdict.gamma == "0,1,-1/2"
    assert "triangle, for prod x_i^(gamma_i) with gamma = (0,1,-1/2), scaled" in verdict.message


def test_expanding_finds_factors_with_the_wrong_gammas(monkeypatch):
    monkeypatch.setattr("checker.parts.factors._require_fitting", lambda *_: None)
    for name in ("factor-wrong-gammas", "product-degree-raised", "product-sphere-degree-raised"):
        path = SUITE / "edited" / f"{name}.json"
        assert check(path) and check(path, expand=True).reason == "moment-mismatch"
        assert falsehood(json.loads(path.read_bytes())) == "degree"


def test_a_product_with_too_many_monomials_is_proved_but_not_expanded():
    rule = large_certificates.conical(30, 12)
    assert verdict_of(rule).nodes == 7**30
    assert verdict_of(rule, expand=True).reason == "limit-exceeded"
