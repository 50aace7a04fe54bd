"""`--symmetric`, `--interior` and a gamma for each coordinate, in `generate`."""

import json
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from certgen import InputError, Rule, check, generate
from certgen.catalogue.index import read_index
from certgen.constructions.requests import MAX_SIZES
from certgen.core.checking import DEFAULT_LIMITS

pytestmark = pytest.mark.usefixtures("short_search")
MAX_LISTED = 400


def looks_symmetric(rule):
    """A swap, a cycle and a change of sign generate the group. Equal numbers give equal doubles."""

    def table(nodes):
        return Counter(map(tuple, np.c_[nodes, rule.weights].tolist()))

    x, n = rule.nodes, rule.dim + 1
    images = [x[:, [1, 0, *range(2, n)]], np.roll(x, 1, axis=1)]
    images += [x * [-1, *[1] * (n - 1)]] * (rule.domain == "sphere")
    return all(table(image) == table(x) for image in images)


@pytest.mark.parametrize(
    ("domain", "dim", "degree", "keywords"),
    [
        ("simplex", 2, 7, {}),
        ("simplex", 3, 4, {"interior": True}),
        ("simplex", 1, 150, {}),
        ("simplex", 1, 6, {"rational": True, "interior": True}),
        ("simplex", 3, 2, {"fresh": True, "gamma": "1/2", "interior": True}),
        ("simplex", 6, 4, {"rational": True}),
        ("simplex", 4, 5, {"rational": True, "interior": True, "gamma": "-9/10"}),
        ("simplex", 4, 4, {"method": "sawa-xu"}),
        ("simplex", 2, 0, {"gamma": "0,1,2"}),
        ("sphere", 2, 1, {"gamma": "0,1,2"}),
        ("sphere", 3, 1, {}),
        ("sphere", 3, 2, {}),
        ("sphere", 1, 5, {}),
        ("sphere", 1, 9, {"gamma": "1e7"}),
        ("sphere", 2, 5, {"interior": True}),
        ("sphere", 4, 5, {"fresh": True}),
        ("sphere", 6, 5, {"rational": True}),
    ],
)
def test_a_symmetric_rule_is_symmetric(domain, dim, degree, keywords):
    rule = generate(domain, dim, degree, symmetric=True, **keywords)
    assert looks_symmetric(rule)
    assert check(rule) and rule.degree >= degree
    assert rule.rational or not keywords.get("rational")
    assert domain == "sphere" or not keywords.get("interior") or rule.nodes.min() > 0


@pytest.mark.parametrize(
    ("dim", "degree", "keywords"),
    [(2, 120, {}), (4, 4, {"rational": True}), (3, 2, {"gamma": "0,0,1,1"}), (8, 4, {"reduce": 1})],
)
def test_an_interior_rule_has_no_zero(dim, degree, keywords):
    assert generate("simplex", dim, degree, interior=True, **keywords).nodes.min() > 0


def test_the_index_says_which_rules_are_symmetric(certgen):
    entries = [e for e in read_index() if e.nodes <= MAX_LISTED and e.problem.has_gamma][::3]
    assert {entry.symmetric for entry in entries} == {True, False}
    for entry in entries:
        assert looks_symmetric(Rule(entry.certificate())) == entry.symmetric, entry.file
    radon = json.loads(
        certgen("list --domain simplex --dim 2 --degree 5 --json").out.split("\n")[0]
    )
    assert (radon["nodes"], radon["symmetric"]) == ("7", True)


@pytest.mark.parametrize(
    ("flags", "code", "words"),
    [
        ("simplex --dim 2 --degree 3 --gamma=0,1", 2, "list of 3"),
        ("simplex --dim 2 --degree 3 --gamma=0,0,0,0", 2, "wrong length"),
        ("simplex --dim 2 --degree 3 --gamma=0,-1,0", 2, "entry 2 of --gamma must be above -1"),
        ("sphere --dim 2 --degree 3 --gamma=0,,1", 2, "entry 2 of --gamma must be a number"),
        ("simplex --dim 2 --degree 1 --gamma=0,1,2 --symmetric", 1, "no symmetric rule exists"),
        ("simplex --dim 5 --degree 30 --symmetric", 3, "without --symmetric, a product"),
        ("simplex --dim 2 --degree 3 --symmetric --gamma 1e9", 3, "without --symmetric"),
        ("simplex --dim 2 --degree 150 --rational", 3, "without --rational"),
        ("simplex --dim 2 --degree 150 --rational --symmetric", 3, "--symmetric and --rational"),
        ("simplex --dim 9 --degree 4 --symmetric --reduce", 2, "gives up the symmetry"),
        ("simplex --dim 2 --degree 4 --gamma=0,1,2 --method sawa-xu", 3, "one gamma"),
        ("simplex --dim 4 --degree 4 --method sawa-xu --interior", 3, "the default method"),
    ],
)
def test_a_refusal_says_what_would_give_a_rule(certgen, flags, code, words):
    assert words in certgen(f"generate {flags}", code).err


def test_a_list_of_gammas_in_every_spelling(certgen):
    spellings = ["-1/2,0,1", " -0.5, 0, 1.0", [-0.5, 0, "1"], np.array([-0.5, 0, 1])]
    (rule,) = {generate("simplex", 2, 1, gamma=gamma) for gamma in spellings}
    assert rule.gamma == (Fraction(-1, 2), 0, 1) and check(rule).gamma == "-1/2,0,1"
    assert rule.nodes.tolist() == [[1 / 7, 2 / 7, 4 / 7]]
    assert (
        certgen("generate simplex --dim 2 --degree 1 --gamma -1/2,0,1").out == bytes(rule).decode()
    )
    assert generate("simplex", 2, 5, gamma="0,0,0") == generate("simplex", 2, 5)


@pytest.mark.parametrize(
    "gamma", [[], [0], {0, 1, 2}, b"012", [[0, 1, 2]], [0, None, 1], "nan,0,0"]
)
def test_what_is_no_list_of_gammas(gamma):
    with pytest.raises(InputError, match="--gamma"):
        generate("simplex", 2, 1, gamma=gamma)


def test_a_request_is_held_to_the_checkers_limits():
    assert MAX_SIZES.items() <= DEFAULT_LIMITS.items()
