"""The cube, the prism, the pyramid, the Gaussian and derived rules, in every output."""

import csv
import json
import runpy
from fractions import Fraction as F
from itertools import product
from math import prod
from pathlib import Path

import numpy as np
import pytest
import sympy

from certgen import InputError, Rule, generate, load, save
from certgen.core.derived.product import CartesianProduct
from certgen.core.draft import Draft, PointOrbit
from certgen.core.numbers import Box, Number
from certgen.core.problem import Problem
from tests.support import samples
from tests.support.samples import VERSION_3, default_moment, each

UNIT_VERTICES = {
    "hexahedron": [(x, y, z) for z in (0, 1) for y in (0, 1) for x in (0, 1)],
    "prism": [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (0, 1))],
    "pyramid": [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1)],
}
SHEAR, SHIFT = sympy.Matrix([[2, 1, -1], [0, 3, 1], [1, -1, 2]]), sympy.Matrix([1, -2, 3])


def rows_of(text):
    return [list(map(F, row)) for row in csv.reader(text.splitlines()[1:])]


def weighted_sum(rows, alpha):
    return sum(row[-1] * prod(x**a for x, a in zip(row, alpha, strict=False)) for row in rows)


@each(VERSION_3)
def test_the_listed_nodes_have_the_moments_to_forty_digits(certgen, sample):
    problem, rows = sample().problem, rows_of(certgen("export", sample, "--digits", 40).out)
    certificate = samples.certificate(sample)
    assert len(rows) == certificate.rule.row_count <= certificate.nodes
    assert certificate.at_most or len({tuple(row[:-1]) for row in rows}) == certificate.nodes
    for alpha in product(range(problem.degree + 1), repeat=len(rows[0]) - 1):
        if sum(alpha) in (0, problem.degree - 1, problem.degree):
            assert abs(weighted_sum(rows, alpha) - default_moment(problem, alpha)) < F(1, 10**36)


@each(VERSION_3)
def test_every_format_holds_the_nearest_doubles(certgen, sample):
    nearest = np.array(rows_of(certgen("export", sample, "--digits", 40).out), float)
    certgen("export", sample, "-o", "rule.py")
    certgen("export", sample, "-o", "rule.npz")
    rule, source = load(f"{sample.__name__}.json"), runpy.run_path("rule.py")
    document = json.loads(certgen("export", sample, "--format", "json").out)
    assert ("gamma" in document) == (rule.gamma is not None)
    for name, expected in (("nodes", nearest[:, :-1]), ("weights", nearest[:, -1])):
        found = (source[f"rule_{name}"], np.load("rule.npz")[name], document[name])
        assert all(np.array_equal(x, expected) for x in (*found, getattr(rule, name)))
    exact = [*rule.exact_nodes()[-1], rule.exact_weights()[-1]]
    assert [float(sympy.N(x, 30)) for x in exact] == nearest[-1].tolist()


@pytest.mark.parametrize("cell", UNIT_VERTICES)
@pytest.mark.parametrize(("degree", "alpha"), [(5, (2, 1, 2)), (17, (0, 16, 1))])
@pytest.mark.usefixtures("short_search")
def test_a_sheared_cell_integrates_a_monomial_of_the_top_degree(certgen, cell, degree, alpha):
    x, y, z = sympy.symbols("x y z")
    x_top, y_top = {"hexahedron": (1, 1), "prism": (1 - y, 1), "pyramid": (1 - z, 1 - z)}[cell]
    integrand = sympy.Poly(abs(SHEAR.det()), x, y, z)
    for image, power in zip(SHEAR * sympy.Matrix([x, y, z]) + SHIFT, alpha, strict=True):
        integrand *= sympy.Poly(image, x, y, z) ** power
    for variable, top in ((x, x_top), (y, y_top), (z, 1)):
        primitive = integrand.integrate(variable).as_expr()
        integrand = sympy.Poly(primitive.subs(variable, top), x, y, z)
    exact = F(str(integrand.as_expr()))

    vertices = np.array([list(SHEAR * sympy.Matrix(v) + SHIFT) for v in UNIT_VERTICES[cell]], int)
    vertices = np.random.default_rng(degree).permutation(vertices)
    np.savetxt("cell.txt", vertices, "%d")
    save(rule := generate(cell, degree=degree), "rule.json")
    flags = ("--element", "cell.txt", "--weight-sum", "volume")
    rows = rows_of(certgen("export", "rule.json", *flags).out)
    assert abs(weighted_sum(rows, alpha) / exact - 1) < 1e-17
    assert np.column_stack(rule.mapped(vertices)) == pytest.approx(np.array(rows, float))
    integrals = rule.integrate(lambda p: (p**alpha).prod(axis=-1), [vertices, vertices[::-1]])
    assert integrals == pytest.approx([float(exact)] * 2, rel=1e-12)


@each([samples.square, samples.prism_product, samples.pyramid_in_a_box])
def test_biunit_is_twice_unit_less_one(certgen, sample):
    unit, biunit = (
        np.array(rows_of(certgen("export", sample, "--weight-sum=volume", flag).out), float)
        for flag in ("--element=unit", "--element=biunit")
    )
    rule = Rule(samples.certificate(sample))
    volume = {"cube": 1, "prism": 1 / 2, "pyramid": 1 / 3}[rule.domain]
    assert biunit[:, :-1] == pytest.approx(2 * unit[:, :-1] - 1)
    assert unit[:, -1].sum() == pytest.approx(volume) == rule.integrate(lambda x: 1)
    assert biunit[:, -1].sum() == pytest.approx(volume * 2**rule.dim)


def test_the_gaussian_gives_expectations():
    rule = Rule(samples.certificate(samples.radial))
    assert rule.integrate(lambda x: (x**2).sum(axis=-1) ** 2) == pytest.approx(15)
    assert (rule.gamma, repr(rule)) == (None, "<Rule: gaussian, dim 3, degree 5, 13 nodes>")
    with pytest.raises(InputError, match="takes no vertices"):
        rule.mapped(np.eye(4))


def test_an_unknown_that_is_zero_is_listed_as_zero(certgen):
    def midpoint():
        box = Box(10, (F(1), F(0)))
        orbit = PointOrbit(box.unknown(1), (Number.of(1), box.unknown(2)))
        return Draft(Problem("gaussian", 1, 1), (orbit,), ())

    assert rows_of(certgen("export", midpoint).out) == [[0, 1]]


@each(VERSION_3)
def test_every_rule_is_shown_drawn_and_written_in_short(certgen, sample):
    shown = certgen("show", sample).out
    assert "$" not in shown and ("gamma" in shown) == (sample().problem.gamma is not None)
    compact = json.loads(certgen("export", sample, "--compact", "--format=json").out)
    sums = {}
    for row in compact.get("orbits") or compact["factors"]:
        sums[row.get("factor")] = sums.get(row.get("factor"), 0) + row["weight"] * int(row["count"])
    assert list(sums.values()) == pytest.approx([1] * len(sums))
    can_be_drawn = sample().problem.dim in ((2,) if sample().problem.on_sphere else (2, 3))
    certgen("plot", sample, "--no-title", code=0 if can_be_drawn else 2)


def test_the_compact_form_of_a_prism_gives_its_nodes(certgen):
    rows = list(csv.DictReader(certgen("export", samples.prism_product, "--compact").out.split()))
    triangle, interval = ([row for row in rows if row["factor"] == k] for k in "12")
    built = [
        [*map(float, (a["c1"], a["c2"], b["c1"])), float(a["weight"]) * float(b["weight"])]
        for a, b in product(triangle, interval)
    ]
    listed = rows_of(certgen("export", samples.prism_product).out)
    assert np.array(built) == pytest.approx(np.array(listed, float))


@pytest.mark.parametrize(("domain", "dim", "degree"), [("prism", 3, 61), ("gaussian", 23, 7)])
def test_a_large_factor_is_itself_in_compact_form(certgen, domain, dim, degree):
    save(rule := generate(domain, dim, degree), "rule.json")
    counts, sums = {}, {}
    for row in csv.DictReader(certgen("export", "rule.json", "--compact").out.splitlines()):
        factor, count = row["factor"], int(row["count"])
        counts[factor] = counts.get(factor, 0) + count
        sums[factor] = sums.get(factor, 0) + count * float(row["weight"])
    assert list(counts) == (["1.1", "1.2", "2"] if domain == "prism" else ["1", "2"])
    assert prod(counts.values()) == rule.node_count
    assert list(sums.values()) == pytest.approx([1] * len(sums))


def test_text_for_people_has_everyday_names(certgen):
    assert certgen("show", samples.radon).out.startswith("Degree 5 on the triangle with 7 nodes")
    assert certgen("show", samples.square).out.startswith("Degree 3 on the square with 4 nodes")
    theorem = certgen("export", samples.radial, "--format", "latex").out
    assert "over the space $R^{3}$, for the standard normal distribution" in theorem


def test_an_upper_bound_is_never_printed_as_exact(certgen):
    sample = samples.pyramid_with_apex
    texts = [
        repr(Rule(samples.certificate(sample))),
        certgen("show", sample).out,
        certgen("export", sample, "--max-nodes", 2, code=3).err,
        *(certgen("export", sample, "--format", kind).out for kind in ("c", "latex", "bibtex")),
    ]
    for text in texts:
        assert (
            text.replace("$", "").count("at most 8 nodes")
            == text.replace("$", "").count("8 nodes")
            > 0
        )
    assert "nodes        at most 8\n" in texts[1]


def test_a_vast_count_is_short_in_messages_and_whole_in_the_theorem(certgen):
    def tensor():
        return CartesianProduct(
            Problem("cube", 60, 5), (samples.gauss_product("simplex", 5, 0, 0),) * 60
        )

    assert repr(Rule(samples.certificate(tensor))).endswith(" 4.2e28 nodes>")
    assert "4.2e28 nodes" in certgen("export", tensor, code=3).err
    assert str(3**60) not in certgen("show", tensor).out
    theorem = certgen("export", tensor, "--format", "latex").out
    assert str(3**60) in theorem.replace(r"\hfil\allowbreak\hfilneg ", "")


@pytest.mark.parametrize(
    ("sample", "arguments", "code", "words"),
    [
        (samples.square, ("identity",), 2, "only a rule on the sphere"),
        (samples.square, ("export", "--format", "coq", "-o", "proof"), 3, "for the square"),
        (samples.join, ("export", "--format", "coq", "-o", "proof"), 3, "derived rules"),
        (samples.square, ("export", "--element", "barycentric"), 2, "unit, biunit"),
        (samples.radial, ("export", "--element", "unit"), 2, "Gaussian"),
    ],
)
def test_what_does_not_apply_is_named(certgen, sample, arguments, code, words):
    assert words in certgen(arguments[0], sample, *arguments[1:], code=code).err
    assert not Path("proof").exists()


def test_one_file_holds_a_range_of_degrees_or_several_domains(certgen):
    certgen("export", "square", "--degree", "1-3", "--symmetric", "-o", "rules.py")
    assert len(runpy.run_path("rules.py")["rule_find"](3).nodes) == 4
    certgen("export", samples.square, samples.prism_product, "-o", "rules.npz")
    assert {"cube2_d3_nodes", "prism3_d5_nodes"} <= set(np.load("rules.npz"))
