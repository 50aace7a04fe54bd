"""What `certgen export` writes, read back."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import certgen
from certgen.cli.main import main
from certgen.tables.auditing import audit_table
from certgen.tables.read.reader import read_table, read_tables
from tests.support import samples
from tests.support.classical_rules import lines, radon

FORMATS = ["csv", "json", "npz", "c", "fortran", "julia", "python"]


def exported(folder, sample, *flags):
    certificate, table = folder / "rule.json", folder / "exported"
    certificate.write_bytes(samples.certificate(sample).raw)
    assert main(["export", str(certificate), "-o", str(table), *flags]) == 0
    return table


def verdict(report):
    """Without the fields that depend on how many digits were written, and where."""
    blank = {"digits": 0, "printed_digits": 0, "node_error": 0, "reading": "", "weight_sum": 0}
    blank |= {"source": None, "node_lines": (), "weight_lines": (), "assumptions": ()}
    return replace(report, errors=round(report.errors[-1], 6), **blank)


@pytest.mark.parametrize("element", ["barycentric", "unit", "biunit"])
@pytest.mark.parametrize("format", FORMATS)
def test_an_export_gives_the_report_of_the_clean_table(tmp_path, saved, format, element):
    table = exported(tmp_path, samples.radon, "--format", format, "--element", element)
    assert verdict(certgen.audit(table)) == verdict(certgen.audit(saved(lines(radon()))))


@pytest.mark.parametrize("format", ["c", "fortran", "julia", "python"])
@pytest.mark.parametrize("domain", ["square", "prism", "pyramid", "gaussian --dim 2"])
def test_source_code_on_the_other_domains(tmp_path, domain, format):
    flags = ["--degree", "3", "--format", format, "-o", str(tmp_path / "rule")]
    assert main(["export", *domain.split(), *flags]) == 0
    report = certgen.audit(tmp_path / "rule", degree=3)
    assert (report.domain, report.status) == (domain.split()[0].replace("square", "cube"), "met")


def weighted_circle():
    """x^2 and y^2 both have mean 1/2 for any density that treats them alike."""
    return samples.sphere(1, 3, samples.orbit(1, [(Fraction(1, 2), 2)]), gamma=Fraction(1, 4))


@pytest.mark.parametrize("format", FORMATS[1:])
@samples.each([samples.mixed, samples.family, samples.chebyshev, weighted_circle])
def test_the_weights_and_the_measure_come_back(tmp_path, sample, format):
    table = read_table(exported(tmp_path, sample, "--format", format))
    rule = certgen.load(tmp_path / "rule.json")
    assert (table.domain, table.gamma) == (rule.domain, rule.gamma)
    np.testing.assert_allclose(table.float_nodes, rule.nodes, atol=1e-15)
    np.testing.assert_allclose(table.float_weights, rule.weights, atol=1e-15)


@pytest.mark.parametrize("format", ["csv", "json"])
def test_a_compact_export_is_not_taken_for_the_nodes(tmp_path, format):
    with pytest.raises(certgen.InputError, match="without --compact"):
        certgen.audit(exported(tmp_path, samples.negative, "--format", format, "--compact"))


def test_source_that_lost_a_weight_is_refused(tmp_path):
    table = exported(tmp_path, samples.negative, "--format", "c", "--element", "unit")
    table.write_text("".join(s for s in table.read_text().splitlines(True) if "-0.5625" not in s))
    with pytest.raises(certgen.InputError, match="has 4 entries, but 3 numbers are listed"):
        certgen.audit(table)


VALID = Path(__file__).parents[1] / "conformance" / "valid"


def assert_reads_back(tables, paths, tolerance):
    rules = [certgen.load(path) for path in paths]
    assert [(t.domain, t.dim, t.gamma) for t in tables] == [
        (r.domain, r.dim, r.gamma) for r in rules
    ]
    for table, rule in zip(tables, rules, strict=True):
        np.testing.assert_allclose(table.float_weights, rule.weights, atol=tolerance)
        np.testing.assert_allclose(np.sort(table.float_nodes), np.sort(rule.nodes), atol=tolerance)
        assert table.stated_degree == rule.degree == audit_table(table).degree


@pytest.mark.parametrize("precision", ["single", "extended", "quad"])
@pytest.mark.parametrize("format", ["c", "fortran", "julia"])
def test_other_precisions(tmp_path, format, precision):
    table = exported(tmp_path, samples.radon, "--format", format, "--precision", precision)
    assert_reads_back(read_tables(table), [tmp_path / "rule.json"], 1e-7)


@pytest.mark.parametrize("format", FORMATS[1:])
def test_several_rules_with_their_own_measures(tmp_path, format):
    paths = [
        str(VALID / f"{name}.json") for name in ("product-gammas", "gammas-sphere", "product-gauss")
    ]
    assert main(["export", *paths, "--format", format, "-o", str(tmp_path / "rules")]) == 0
    assert_reads_back(read_tables(tmp_path / "rules"), paths, 1e-15)


@pytest.mark.parametrize("format", ["c", "fortran", "julia", "python"])
def test_several_rules_in_source_code_keep_their_domains(tmp_path, format):
    paths = [tmp_path / "simplex.json", tmp_path / "sphere.json"]
    for path in paths:
        assert main(["generate", path.stem, "--dim", "2", "--degree", "3", "-o", str(path)]) == 0
    table = tmp_path / "rules"
    assert main(["export", *map(str, paths), "--format", format, "-o", str(table)]) == 0
    assert_reads_back(read_tables(table), paths, 1e-15)


@pytest.mark.parametrize("format", FORMATS)
def test_a_range_of_degrees(tmp_path, format):
    flags = ["--dim", "2", "--degree", "1-5", "--element", "unit", "--format", format]
    assert main(["export", "simplex", *flags, "-o", str(tmp_path / "rules")]) == 0
    reports = [audit_table(table) for table in read_tables(tmp_path / "rules")]
    assert [(r.dim, r.degree >= t) for t, r in enumerate(reports, start=1)] == [(2, True)] * 5


@pytest.fixture(scope="module")
def gamma_rule():
    return certgen.generate("simplex", dim=2, degree=5, gamma="0,1,-1/2")


@pytest.mark.parametrize("element", ["unit", "vertices"])
@pytest.mark.parametrize("format", FORMATS)
def test_a_gamma_for_each_coordinate_on_any_element(tmp_path, saved, gamma_rule, format, element):
    (tmp_path / "rule.json").write_bytes(bytes(gamma_rule))
    element = saved("2 1\n7 2\n3 9\n") if element == "vertices" else element
    flags = ["--element", element, "--format", format, "-o", str(tmp_path / "rules")]
    assert main(["export", str(tmp_path / "rule.json"), *flags]) == 0
    given = {"gamma": "0,1,-1/2", "element": element} if format == "csv" else {}
    report = certgen.audit(tmp_path / "rules", **given)
    assert (report.gamma, report.degree) == ("0,1,-1/2", 5)


@pytest.mark.parametrize("format", ["csv", "json"])
def test_a_compact_product_is_refused(tmp_path, format):
    flags = ["--compact", "--format", format, "-o", str(tmp_path / "rule")]
    assert main(["export", str(VALID / "product-gauss.json"), *flags]) == 0
    with pytest.raises(certgen.InputError, match="without --compact"):
        certgen.audit(tmp_path / "rule")
