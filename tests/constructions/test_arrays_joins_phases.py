"""Arrays, joins, phases and restrictions: their counts, and the moments of their listed nodes."""

import json
import re
from fractions import Fraction as F
from math import comb

import numpy as np
import pytest

from certgen import generate
from certgen.catalogue.index import read_index
from certgen.catalogue.serving import highest_degree_within
from certgen.constructions import Request
from certgen.core import checking
from certgen.core.problem import Problem
from certgen.rule import certificate_of
from tests.support.samples import moment

slow = pytest.mark.slow


def gammas(dim, least):
    """All different, with the hardest one in the middle."""
    return [F(least) + F((i - dim // 2) % (dim + 1), 7) for i in range(dim + 1)]


def assert_moments(rule):
    """Random monomials of the highest degree, with few variables and with many."""
    problem, random = certificate_of(rule).problem, np.random.default_rng(0)
    assert rule.weights.min() > 0 and rule.weights.sum() == pytest.approx(1)
    assert (rule.nodes ** (1 + problem.on_sphere)).sum(axis=1) == pytest.approx(1)
    for count in [*range(1, problem.degree + 1)] * 6:
        chosen = random.choice(random.choice(problem.n, count), problem.t)
        if problem.on_sphere:
            chosen = np.append(chosen, chosen if count % 2 else random.choice(chosen, problem.t))
        expected = float(moment(problem, np.bincount(chosen, minlength=problem.n).tolist()))
        found = rule.weights @ rule.nodes[:, chosen].prod(axis=1)
        assert found == pytest.approx(expected, rel=1e-11, abs=1e-17)


@pytest.mark.parametrize(
    ("dim", "degree", "least", "most"),
    [
        (16, 3, 0, 5 * 17),
        (128, 3, 10**9, 5 * 129),
        (50, 3, "-1/2", 6700),
        (20, 4, 0, 280_000),
        (50, 4, 0, 7_900_000),
        (20, 5, "1/2", 6_500_000),
        pytest.param(2000, 3, 0, 5 * 2001, marks=slow),
    ],
)
def test_an_array_serves_any_gammas(dim, degree, least, most):
    rule = generate("simplex", dim, degree, gamma=gammas(dim, least))
    assert rule.at_most and rule.node_count <= most
    if rule.node_count < 10_000 and dim < 200:
        assert_moments(rule)


@pytest.mark.parametrize(("dim", "degree", "least"), [(40, 3, 0), (40, 3, "-1/2"), (15, 4, 3)])
def test_an_array_can_be_interior(dim, degree, least):
    rule = generate("simplex", dim, degree, gamma=gammas(dim, least), interior=True)
    assert rule.at_most and rule.interior and rule.node_count < (degree // 2 + 1) ** dim
    if rule.node_count < 10_000:
        assert rule.nodes.min() > 0
        assert_moments(rule)


def test_one_gamma_that_differs_costs_a_factor_of_three():
    rule = generate("simplex", 20, 5, gamma=[0] * 7 + ["5/2"] + [0] * 13)
    assert not rule.at_most and rule.node_count <= 3 * generate("simplex", 19, 5).node_count
    assert_moments(rule)


def test_stored_rules_are_joined_past_their_dimension():
    rule = generate("simplex", 28, 5)
    assert rule.node_count <= 3 * generate("simplex", 27, 5).node_count
    assert_moments(rule)


def test_a_join_that_is_past_the_checkers_limits_gives_way(monkeypatch):
    check = checking.check

    def strict(raw, **options):
        return check(raw, **options, limits={"work": 1} if b'"join"' in raw else None)

    monkeypatch.setattr(checking, "check", strict)
    assert certificate_of(generate("simplex", 28, 5)).has_orbits


@pytest.mark.parametrize(("dim", "degree", "most"), [(23, 5, 900), (30, 5, 1800), (15, 7, 8000)])
def test_the_nodes_of_a_rule_by_phases_have_the_moments(dim, degree, most, monkeypatch):
    monkeypatch.setattr("certgen.catalogue.choosing.best_rule", lambda request: None)
    rule = generate("sphere", dim, degree, fresh=True)
    assert rule.at_most and rule.node_count <= most
    assert_moments(rule)


def test_the_gaussian_gains_from_phases():
    rule = generate("gaussian", 24, 5)
    assert rule.at_most and rule.node_count <= 901
    assert rule.weights @ (rule.nodes[:, [0, 23]] ** [[[4, 0]], [[2, 2]]]).prod(
        2
    ).T == pytest.approx([3, 1])


@slow
def test_every_sphere_entry_of_an_odd_degree_can_be_restricted():
    entries = (e for e in read_index() if e.problem.on_sphere and e.problem.degree % 2)
    assert all(e.certificate().rule.is_antipodal for e in entries if e.problem.dim > 2)


def test_generate_says_when_a_rule_is_too_large_to_list(certgen):
    weights = ",".join(map(str, gammas(50, 0)))
    said = certgen(f"generate simplex --dim 50 --degree 7 --gamma {weights}")
    assert json.loads(said.out)["at_most"]
    assert re.search(r"with at most \d\.\de1\d nodes it is too large to list", said.err)
    assert f"Tchakaloff's theorem there is a rule with at most {comb(57, 7)} nodes" in said.err
    assert said.err.endswith("the highest degree that can be listed is 3\n")
    request = f"generate simplex --dim 50 --gamma {weights} --degree"
    assert "too large" not in certgen(f"{request} 3 -o 3.json").err
    assert certgen(f"{request} 4 -o 4.json").err.endswith("degree that can be listed is 3\n")
    certgen("export 3.json -o 3.npz")
    assert "too many to write" in certgen("export 4.json -o 4.npz", code=3).err


@pytest.mark.parametrize(
    ("problem", "degree"),
    [
        (Problem("sphere", 23, 11), 11),  # the 196,560 shortest vectors of the Leech lattice
        (Problem("cube", 19, 9), 3),  # 2^19 < 10^6
    ],
)
def test_the_highest_listable_degree_reaches_that_of_a_known_rule(problem, degree):
    assert highest_degree_within(Request(problem), False, 10**6) >= degree


def test_the_warning_of_the_papers_method_does_not_stop_at_its_degree(certgen):
    """The default method lists degree 11 here, so 9 is not the highest."""
    said = certgen("generate sphere --dim 20 --degree 9 --method sawa-xu").err
    assert "can be listed with the default method is at least 9\n" in said
