"""Exported nodes and weights, read by the programs that they are for."""

import csv
import hashlib
import json
import re
from fractions import Fraction as F
from math import factorial, pi
from pathlib import Path

import numpy as np
import pytest

from tests.outputs import samples
from tests.outputs.samples import LISTABLE, each, exponents, moment, unit_integral

ON_THE_UNIT_ELEMENT = ("--element", "unit", "--weight-sum", "volume")


def table(text):
    return np.loadtxt(text.splitlines(), delimiter=",", skiprows=1, ndmin=2)


@each(LISTABLE)
def test_forty_digits_give_the_moments_to_forty_digits(certgen, sample):
    problem = sample().problem
    _, *rows = csv.reader(certgen("export", sample, "--digits", 40).out.splitlines())
    numbers = [list(map(F, row)) for row in rows]
    every = list(exponents(problem))
    for alpha in every[:: len(every) // 6 + 1]:
        mean = sum(
            row[-1] * np.prod([x**a for x, a in zip(row, alpha, strict=False)]) for row in numbers
        )
        assert abs(mean - moment(problem, alpha)) < F(1, 10**38)


def test_the_header_names_the_coordinates(certgen):
    assert certgen("export", samples.radon).out.startswith("lambda1,lambda2,lambda3,weight\n")
    assert certgen("export", samples.radon, "--element", "unit").out.startswith("x1,x2,weight\n")
    assert certgen("export", samples.icosahedron).out.startswith("x1,x2,x3,weight\n")


def test_the_weights_sum_to_the_volume(certgen):
    def total(sample, *flags):
        return table(certgen("export", sample, "--weight-sum", "volume", *flags).out)[:, -1].sum()

    assert total(samples.rational) == pytest.approx(1 / 24, rel=1e-15)
    assert total(samples.box, "--element", "biunit") == pytest.approx(4 / 3, rel=1e-15)
    assert total(samples.chebyshev, "--element", "biunit") == pytest.approx(2 * pi, rel=1e-15)
    assert total(samples.hurwitz) == pytest.approx(2 * pi**2, rel=1e-15)


def test_the_biunit_triangle(certgen):
    flags = ("--element", "biunit", "--weight-sum", "volume")
    x, y, w = table(certgen("export", samples.radon, *flags).out).T
    assert w @ ((x + 1) ** 3 * (y + 1) ** 2) == pytest.approx(float(2**7 * unit_integral(3, 2)))


@each([samples.radon, samples.e8, samples.family])
def test_all_formats_hold_the_same_doubles_and_name_the_certificate(certgen, sample):
    expected = table(certgen("export", sample).out)
    digest = hashlib.sha256(samples.certificate(sample).raw).hexdigest()
    document = json.loads(certgen("export", sample, "--format", "json").out)
    assert " ".join(document) == "domain dim gamma degree element sha256 nodes weights"
    certgen("export", sample, "-o", "rule.npz")
    for loaded in (document, np.load("rule.npz")):
        assert np.array_equal(np.column_stack([loaded["nodes"], loaded["weights"]]), expected)
        assert loaded["sha256"] == digest
    for language in ("c", "fortran", "julia"):
        assert digest in certgen("export", sample, "--format", language).out

    # Julia stores by columns, so each column of its matrix is a node.
    julia = certgen("export", sample, "--format", "julia").out
    nodes, weights = (json.loads(f"[{body}]") for body in re.findall(r"(?s)64\[(.*?),\n]", julia))
    assert (nodes, weights) == (expected[:, :-1].ravel().tolist(), expected[:, -1].tolist())
    assert f"], {expected.shape[1] - 1}, {len(expected)})" in julia


@pytest.mark.parametrize("suffix", ["csv", "json", "npz"])
@pytest.mark.parametrize(
    ("sample", "flags"),
    [
        (samples.radon, ()),
        (samples.radon, ON_THE_UNIT_ELEMENT),
        (samples.rational, ("--element", "biunit")),
        (samples.negative, ("--element", "biunit", "--weight-sum", "volume")),
        (samples.outside, ("--element", "unit")),
        (samples.chebyshev, ()),
        (samples.icosahedron, ("--weight-sum", "volume")),
        (samples.e8, ()),
    ],
)
def test_audit_reads_an_export_back(certgen, sample, flags, suffix):
    problem = sample().problem
    certgen("export", sample, *flags, "-o", f"table.{suffix}")
    gamma = ("--gamma", problem.gamma) if suffix == "csv" else ()
    report = json.loads(certgen("audit", f"table.{suffix}", "--json", *gamma).out)
    found = [report[key] for key in ("domain", "dim", "degree", "nodes")]
    assert found == [problem.domain, problem.dim, problem.degree, samples.certificate(sample).nodes]


@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_audit_does_not_take_the_compact_form_for_a_rule(certgen, suffix):
    certgen("export", samples.radon, "--compact", "-o", f"table.{suffix}")
    certgen("audit", f"table.{suffix}", code=2)


def test_gcc_integrates_a_polynomial_of_full_degree(certgen, tool, tmp_path):
    certgen("export", samples.awkward, *ON_THE_UNIT_ELEMENT, "--name", "radon", "-o", "radon.h")
    Path("main.c").write_text(
        """#include <math.h>
        #include <stdio.h>
        #include "radon.h"
        int main(void) {
            double sum = 0;
            for (int k = 0; k < radon_count; k++)
                sum += radon_weights[k] * pow(radon_nodes[k][0], 3) * pow(radon_nodes[k][1], 2);
            printf("%.17g", sum);
        }"""
    )
    tool("gcc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "main.c", "-lm")
    assert float(tool(tmp_path / "a.out")) == pytest.approx(float(unit_integral(3, 2)), rel=1e-14)


def wide():
    """A node has more coordinates than one Fortran statement has lines."""
    return samples.simplex(600, 1, samples.orbit(1, [(F(1, 601), 601)]))


@pytest.mark.parametrize(
    ("sample", "flags", "expected"),
    [
        (samples.awkward, ON_THE_UNIT_ELEMENT, unit_integral(3, 2)),
        (samples.negative, ("--digits", 40, *ON_THE_UNIT_ELEMENT), unit_integral(3, 0)),
        (wide, ("--digits", 40), F(1, 601)),
    ],
)
def test_gfortran_integrates_a_polynomial_of_full_degree(
    certgen, tool, tmp_path, sample, flags, expected
):
    name, degree = "r" * 48, sample().problem.degree
    certgen("export", sample, *flags, "--name", name, "-o", "rule.f90")
    Path("main.f90").write_text(
        f"""program main
        use {name}_cubature, &
            x => {name}_nodes, &
            w => {name}_weights
        print *, sum(w * x(1, :)**{min(degree, 3)} * x(2, :)**{max(degree - 3, 0)})
        end program"""
    )
    tool("gfortran", "-std=f2008", "-pedantic", "-Werror", "rule.f90", "main.f90")
    assert float(tool(tmp_path / "a.out")) == pytest.approx(float(expected), rel=1e-14)


def test_scikit_fem_takes_it_as_a_quadrature(certgen):
    skfem = pytest.importorskip("skfem")
    certgen("export", samples.radon, *ON_THE_UNIT_ELEMENT, "-o", "rule.npz")
    rule = np.load("rule.npz")
    quadrature = (rule["nodes"].T, rule["weights"])
    basis = skfem.Basis(skfem.MeshTri(), skfem.ElementTriP1(), quadrature=quadrature)
    integral = skfem.Functional(lambda w: w.x[0] ** 3 * w.x[1] ** 2).assemble(basis)
    assert integral == pytest.approx(1 / 12, rel=1e-14)


@each([samples.hurwitz, samples.mixed, samples.sign_array, samples.icosahedron])
def test_the_compact_form_has_one_true_node_an_orbit(certgen, sample):
    every = certgen("export", sample).out.splitlines()
    _, *rows = csv.reader(certgen("export", sample, "--compact").out.splitlines())
    assert all(",".join(row[:-2]) in every for row in rows)
    assert sum(int(row[-2]) for row in rows) == len(every) - 1
    assert sum(int(row[-2]) * float(row[-3]) for row in rows) == pytest.approx(1)
    orbits = json.loads(certgen("export", sample, "--compact", "--format", "json").out)["orbits"]
    assert [orbit["count"] for orbit in orbits] == [row[-2] for row in rows]


def test_too_many_nodes_are_refused_with_their_number(certgen):
    def large():
        return samples.simplex(19, 1, samples.orbit(F(1, 210), [(k, 1) for k in range(1, 21)]))

    refusal = certgen("export", large, "-o", "rule.csv", code=3).err
    assert f"{factorial(20)} nodes" in refusal
    assert not Path("rule.csv").exists()
    assert f",{factorial(20)}," in certgen("export", large, "--compact").out
    assert "7 nodes" in certgen("export", samples.radon, "--max-nodes", 6, code=3).err


@pytest.mark.parametrize("name", ["rule.npz", "rule.h"])
def test_a_double_that_would_underflow_is_refused(certgen, name):
    assert "range of a double" in certgen("export", samples.lengthy, "-o", name, code=3).err
    assert not Path(name).exists()


@pytest.mark.parametrize(
    "flags",
    [
        ("--digits", "0"),
        ("--digits", "-3"),
        ("--digits", "5", "--format", "npz"),
        ("--digits", "41", "--format", "c"),
        ("--compact", "--format", "fortran"),
        ("--element", "unit"),
        ("--name", "a; b", "--format", "c"),
        ("--author", "Someone"),
        ("--max-nodes", "0"),
        ("-o", "hurwitz.json"),
    ],
)
def test_a_senseless_flag_is_named(certgen, flags):
    outcome = certgen("export", samples.hurwitz, *flags, code=2)
    assert flags[0] in outcome.err
    assert outcome.out == ""


def test_an_unknown_ending_needs_a_format(certgen, tmp_path):
    assert "--format" in certgen("export", samples.radon, "-o", "rule.npy", code=2).err
    assert not (tmp_path / "rule.npy").exists()
    certgen("export", samples.radon, "--format", "csv", "-o", "rule.npy")
    assert (tmp_path / "rule.npy").read_text().startswith("lambda1,")
