"""What `certgen export` writes, read back."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import certgen
from certgen.cli.main import main
from certgen.tables.reading.reader import read_table
from tests.outputs import samples
from tests.tables.rules import lines, radon

FORMATS = ["csv", "json", "npz", "c", "fortran", "julia"]


def exported(folder, sample, *flags):
    certificate, table = folder / "rule.json", folder / "exported"
    certificate.write_bytes(samples.certificate(sample).raw)
    assert main(["export", str(certificate), "-o", str(table), *flags]) == 0
    return table


def verdict(report):
    """Without the fields that depend on how many digits were written, and where."""
    blank = {"digits": 0, "printed_digits": 0, "node_error": 0, "reading": "", "weight_sum": 0}
    return replace(report, errors=round(report.errors[-1], 6), **blank)


@pytest.mark.parametrize("element", ["barycentric", "unit", "biunit"])
@pytest.mark.parametrize("format", FORMATS)
def test_an_export_gives_the_report_of_the_clean_table(tmp_path, saved, format, element):
    table = exported(tmp_path, samples.radon, "--format", format, "--element", element)
    assert verdict(certgen.audit(table)) == verdict(certgen.audit(saved(lines(radon()))))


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
