"""The tables that basix, scikit-fem and modepy ship, on every cell."""

import json
from contextlib import suppress
from functools import cache

import basix
import modepy
import numpy as np
import pytest
from scipy.spatial import KDTree
from skfem.quadrature import get_quadrature

from certgen import audit, certify
from certgen.testing import assert_quadrature
from tests.support.classical_rules import codes
from tools.library_rules import SKFEM_CELLS

BASIX_CELLS = [*list(SKFEM_CELLS)[:-1], "prism", "pyramid"]
DEGREES = range(16)
A_DEGREE_SHORT = [("skfem", "tetrahedron", order) for order in range(5, 10)]


@cache
def table(family, cell, degree):
    if family == "skfem":
        points, weights = get_quadrature(SKFEM_CELLS[cell], degree)
        return points.T, weights
    return basix.make_quadrature(basix.CellType[cell], degree, basix.QuadratureType[family])


def distinct_tables():
    """Each table once, under the highest degree for which its library gives it."""
    families = [(kind.name, cell) for kind in basix.QuadratureType for cell in BASIX_CELLS]
    keys = {}
    for family, cell in [*families, *(("skfem", cell) for cell in SKFEM_CELLS)]:
        for degree in DEGREES:
            with suppress(RuntimeError):  # The library has no such rule.
                content = b"".join(array.tobytes() for array in table(family, cell, degree))
                keys[family == "skfem", cell, content] = family, cell, degree
    return list(keys.values())


def cases(keys, is_quick):
    marks = {True: (), False: pytest.mark.slow}
    return [pytest.param(*key, marks=marks[is_quick(*key)]) for key in keys]


def size(*key):
    return len(table(*key)[1])


TABLES = distinct_tables()
WEDGES = [key for key in TABLES if key[1] == "wedge"]
SOUND = [key for key in TABLES if key not in WEDGES + A_DEGREE_SHORT]


@pytest.mark.parametrize(("family", "cell", "degree"), cases(SOUND, lambda *key: size(*key) < 30))
def test_a_sound_table_passes(family, cell, degree):
    points, weights = table(family, cell, degree)
    # One node does not show its cell: (1/2, 1/2) is also the middle of the interval.
    domain = cell if len(weights) == 1 else None
    positive = bool(weights.min() > 0)
    assert_quadrature(points, weights, degree, element="unit", domain=domain, positive=positive)


@pytest.mark.parametrize(
    ("family", "cell", "degree"),
    cases(SOUND, lambda *key: key[0] != "skfem" and key[2] == 3),
)
def test_a_sound_table_is_certified(family, cell, degree):
    points, weights = table(family, cell, degree)
    certified = certify(points, weights=weights, degree=degree, domain=cell)
    assert certified.rule.degree >= degree
    assert abs(certified.nodes - points).max() < 1e-11
    assert abs(certified.weights - weights).max() < 1e-11


@pytest.mark.parametrize(("family", "cell", "order"), A_DEGREE_SHORT)
def test_five_tetrahedron_rules_of_scikit_fem_are_a_degree_short(family, cell, order):
    points, weights = table(family, cell, order)
    with pytest.raises(AssertionError, match=f"degree {order} is missed"):
        assert_quadrature(points, weights, order, element="unit", positive=False)
    assert certify(points, weights=weights).rule.degree == order - 1


@pytest.mark.parametrize(("family", "cell", "degree"), cases(WEDGES, lambda *key: size(*key) < 40))
@pytest.mark.parametrize("flags", [{}, {"domain": "wedge", "element": "unit"}], ids=["", "told"])
def test_the_wedge_rule_of_scikit_fem_misses_its_claim(family, cell, degree, flags):
    points, weights = table(family, cell, degree)
    report = audit(points, weights=weights, degree=degree, **flags)
    assert (report.domain, report.status) == ("prism", "missed")
    assert {"degree-missed", "outside", "weight-sum-unusual"} <= codes(report)
    assert report.weight_sum == pytest.approx(1 / 4)
    assert ("reading-uncertain" in codes(report)) == (not flags)


MODEPY = [
    *(("XiaoGimbutasSimplexQuadrature", 2, order) for order in range(1, 51)),
    *(("XiaoGimbutasSimplexQuadrature", 3, order) for order in range(1, 16)),
    *(("JaskowiecSukumarQuadrature", 3, order) for order in range(20)),
    *(("VioreanuRokhlinSimplexQuadrature", 2, order) for order in range(21)),
    *(("VioreanuRokhlinSimplexQuadrature", 3, order) for order in range(10)),
    *(("GrundmannMoellerSimplexQuadrature", dim, s) for dim in (1, 2, 3) for s in range(6)),
]


@pytest.mark.parametrize(("name", "dim", "order"), cases(MODEPY, lambda *key: key[2] in (1, 4)))
def test_the_tables_of_modepy_pass(name, dim, order):
    rule = getattr(modepy, name)(order, dim)
    positive = bool(rule.weights.min() > 0)
    assert_quadrature(rule.nodes, rule.weights, rule.exact_to, element="biunit", positive=positive)


def test_a_wrong_coordinate_cannot_pass_for_a_shorter_number():
    """-0.6 + 1e-11 is -0.59999999999, which looks as if it were rounded to 11 digits."""
    rule = modepy.GrundmannMoellerSimplexQuadrature(5, 2)
    nodes, lightest = rule.nodes.copy(), abs(rule.weights).argmin()
    assert_quadrature(nodes, rule.weights, 11, element="biunit", positive=False)
    nodes[0, lightest] += 1e-11
    with pytest.raises(AssertionError, match=rf"is off by about 1e-11.*row {lightest + 1}\b"):
        assert_quadrature(nodes, rule.weights, 11, element="biunit", positive=False)


@pytest.mark.parametrize("degree", [7, pytest.param(30, marks=pytest.mark.slow)])
def test_a_collapsed_product_of_basix_comes_back_in_its_own_frame(degree):
    points, weights = table("gauss_jacobi", "tetrahedron", degree)
    rule = certify(points, weights=weights, element="unit").rule
    assert (rule.degree, rule.node_count) == (degree | 1, len(weights))
    assert "factors" in json.loads(bytes(rule))["derived"]["rules"][0]
    back, back_weights = rule.mapped()
    gaps, partners = KDTree(back).query(points)
    assert gaps.max() < 1e-14
    np.testing.assert_allclose(back_weights[partners], weights, rtol=1e-12)
