"""Claims and `assert_quadrature`, on sound tables and on tables that were spoilt on purpose."""

import math
from decimal import Decimal
from functools import cache

import numpy as np
import pytest
from scipy.special import roots_hermite, roots_hermitenorm, roots_jacobi

from certgen import InputError, NoRuleError, audit, certify
from certgen.cli.main import main
from certgen.testing import assert_quadrature
from tests.support.certified_tables import lebedev, printed, turned, xiao_gimbutas
from tests.support.classical_rules import codes, icosahedron, lines, radon

MIDPOINTS = [["1/2", 0, "1/6"], ["1/2", "1/2", "1/6"], [0, "1/2", "1/6"]]
STRANG = [
    ["1/3", "1/3", "-0.28125"],
    *([*xy, "25/96"] for xy in ([0.2, 0.2], [0.2, 0.6], [0.6, 0.2])),
]
NEAR, FAR = (5 + math.sqrt(5)) / 20, (5 - 3 * math.sqrt(5)) / 20
OUTSIDE = np.column_stack([(NEAR + (FAR - NEAR) * np.eye(4))[:, :3], np.full(4, 1 / 24)])


def unit_rule(degree, dim=2):
    rows = xiao_gimbutas(degree, dim)
    return (rows[:, :-1] + 1) / 2, rows[:, -1] / 2**dim


def moved(array, index, step):
    array = array.copy()
    array[index] += step
    return array


SPOILT = {
    "five digits": lambda p, w: (p.round(5), w.round(5)),
    "single precision": lambda p, w: (p.astype(np.float32), w.astype(np.float32)),
    "single precision, widened": lambda p, w: (p.astype(np.float32).astype(float), w),
    "weights in single precision": lambda p, w: (p, w.astype(np.float32).astype(float)),
    "weights times 7": lambda p, w: (p, 7 * w),
    "weights that sum to 1": lambda p, w: (p, 2 * w),
    "weights scaled by 1 + 1e-12": lambda p, w: (p, w * (1 + 1e-12)),
    "negated weights": lambda p, w: (p, -w),
    "a coordinate off by 1e-11": lambda p, w: (moved(p, (w.argmin(), 0), 1e-11), w),
    "a coordinate off by 7e-14": lambda p, w: (moved(p, (w.argmax(), 1), 7e-14), w),
    "a weight off by 7e-14": lambda p, w: (p, moved(w, 3, 7e-14)),
    "another element": lambda p, w: (2 * p - 1, w),
    "a lost row": lambda p, w: (p[1:], w[1:]),
    "a lost weight": lambda p, w: (p, w[1:]),
    "not a number": lambda p, w: (moved(p, (0, 0), np.nan), w),
}


@pytest.mark.parametrize("fault", SPOILT)
def test_the_assertion_rejects_a_spoilt_table(fault):
    with pytest.raises(AssertionError):
        assert_quadrature(*SPOILT[fault](*unit_rule(10)), degree=10, element="unit")


def test_the_assertion_accepts_the_sound_table_and_what_its_keywords_allow():
    points, weights = unit_rule(10)
    assert_quadrature(points, weights, degree=10, element="unit", interior=True, symmetric=True)
    assert_quadrature(points.T, 2 * weights, 10, weight_sum=1)
    assert_quadrature(points.round(8), weights.round(9), 10, element="unit", min_digits=7)
    with pytest.raises(AssertionError, match="degree 11 is missed"):
        assert_quadrature(points, weights, degree=11, element="unit")


def test_equal_weights_that_are_wrong_alike_show_in_their_sum():
    points = np.array([[1, 1], [4, 1], [1, 4]]) / 6
    assert_quadrature(points, [1 / 6] * 3, 2, element="unit")
    with pytest.raises(AssertionError, match="14 right digits are claimed"):
        assert_quadrature(points, [0.1666667] * 3, 2, element="unit")


def test_the_assertion_knows_the_volume_for_each_weight_function():
    assert_quadrature(*roots_jacobi(4, 2, 0.5), 7, element="biunit", gamma=[0.5, 2])
    assert_quadrature(*roots_hermite(6), 11, element="hermite")
    assert_quadrature(*roots_hermitenorm(6), 11, domain="gaussian")
    assert_quadrature(lebedev(9)[:, :3], lebedev(9)[:, 3], 9, domain="sphere")
    assert_quadrature(icosahedron(), None, 5)
    with pytest.raises(AssertionError, match=r"not 1\.7724538509055"):
        assert_quadrature(roots_hermite(6)[0], roots_hermite(6)[1] * 2, 11, element="hermite")


def test_a_wrong_keyword_is_no_failed_assertion():
    with pytest.raises(InputError, match="--domain"):
        assert_quadrature(*unit_rule(2), 2, domain="ball")
    with pytest.raises(InputError, match="--element"):
        assert_quadrature(*unit_rule(2), 2, element="uint")


@pytest.mark.parametrize(
    ("rows", "met", "missed"),
    [
        (radon(), ["positive", "inside", "interior", "symmetric"], []),
        (MIDPOINTS, ["positive", "inside", "symmetric"], ["interior"]),
        (STRANG, ["interior"], ["positive"]),
        ([*MIDPOINTS, [0.25, 0.25, 0]], ["inside"], ["positive"]),
        (OUTSIDE, ["positive", "symmetric"], ["inside", "interior"]),
        (xiao_gimbutas(2, 3), ["positive", "interior"], ["symmetric"]),
    ],
)
def test_each_property_is_a_claim(saved, rows, met, missed):
    path = saved(lines(rows))
    assert main(["audit", path, *(f"--{name}" for name in met)]) == 0
    for name in missed:
        assert main(["audit", path, f"--{name}"]) == 1
        assert f"{name}-missed" in codes(audit(path, **{name: True}))
        with pytest.raises(NoRuleError, match=f"'{name}' is missed"):
            certify(path, **{name: True})


@pytest.mark.parametrize(
    ("rows", "claim", "status"),
    [
        (radon(8), 7, "met"),
        (radon(8), 9, "missed"),
        (radon(17), 16, "met"),
        (radon(17), 19, "missed"),
        (radon(40), 39, "met"),
        (printed(np.array(radon(), dtype=float), 40), 20, "missed"),
        (STRANG, 14, "met"),
        (STRANG, 100, "met"),
        (MIDPOINTS, 1000, "undecided"),
    ],
)
def test_min_digits(rows, claim, status):
    assert audit(rows, min_digits=claim).status == status


def test_weights_with_a_negative_sum_miss_any_degree():
    points, weights = unit_rule(10)
    for degree in (0, 10):
        report = audit(points, weights=-weights, degree=degree)
        assert (report.status, report.negative_weights) == ("missed", len(weights))
    with pytest.raises(NoRuleError, match="negative sum"):
        certify(points, weights=-weights)


@pytest.mark.parametrize(("factor", "is_unusual"), [(1, 0), (2, 0), (4, 1), (0.5, 1), (1.001, 1)])
def test_a_sum_that_is_neither_1_nor_the_volume(factor, is_unusual):
    points, weights = unit_rule(6)
    found = codes(audit(points, weights=factor * weights))
    assert found == ({"weight-sum-unusual"} if is_unusual else set())
    assert not codes(audit(points, weights=factor * weights, weight_sum=factor / 2))


@pytest.mark.parametrize("places", [6, 15])
def test_a_weight_that_all_nodes_share_is_not_blamed_for_their_errors(places):
    rows = np.column_stack([turned(icosahedron()), np.full(12, 1 / 12)])
    assert not codes(audit(printed(rows, places)))
    assert not codes(audit([[-1 / 3 + 2e-15, -1 / 3]], weights=[2 + 4e-15], element="biunit"))


def pyritohedral(shift, noise):
    """The orbit of (0, a, b) has degree 3, and degree 5 only where it is the icosahedron."""
    angle = math.atan((1 + math.sqrt(5)) / 2) + shift
    signed = [[0, s * math.cos(angle), t * math.sin(angle)] for s in (1, -1) for t in (1, -1)]
    nodes = turned(np.vstack([np.roll(signed, k, axis=1) for k in range(3)]))
    return np.column_stack([nodes, 1 / 12 + noise * np.random.default_rng(0).normal(size=12)])


@pytest.mark.parametrize(
    ("shift", "noise"), [(3e-4, 1e-13), (3e-4, 0), (1e-5, 1e-11), (1e-7, 1e-13), (1e-9, 0)]
)
def test_a_rule_near_a_better_one_has_its_own_degree(shift, noise):
    report = audit(pyritohedral(shift, noise), degree=5)
    assert (report.degree, report.status) == (3, "missed")


@cache
def to_sixteen_digits(degree):
    exact = certify(np.column_stack(unit_rule(degree)), digits=16)
    rows = np.column_stack([exact.nodes, exact.weights])
    assert not codes(audit(rows))
    return rows


@pytest.mark.parametrize(
    ("degree", "row", "column"),
    [(2, 0, 0), (2, 0, 2), (5, -1, 0), (5, -1, 2), (10, 0, 2), (10, -1, 0), (14, -1, 0)],
)
def test_a_value_that_is_wrong_in_the_fourteenth_place(degree, row, column):
    rows = to_sixteen_digits(degree).copy()
    rows[row, column] += Decimal("7e-14")
    report = audit(rows, degree=degree)
    assert [f.rows for f in report.findings if "suspect" in f.code] == [(row % len(rows) + 1,)]
    assert (report.status, audit(rows, min_digits=14).status) == ("met", "missed")
    assert certify(rows, degree=degree).distance < 2e-13
