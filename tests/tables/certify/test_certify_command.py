"""`certgen certify` as a user runs it."""

import csv
import json
from pathlib import Path

import mpmath
import pytest

import certgen
from certgen.cli.main import main
from tests.support.certified_tables import gauss, printed, schlaefli, turned
from tests.support.classical_rules import lines, radon
from tests.support.shared_tables import SHARED, shared_cases
from tests.support.table_files import CLEAN, LAYOUTS


@pytest.fixture
def output(tmp_path):
    return tmp_path / "rule.json"


@pytest.mark.parametrize("verdict", shared_cases(), ids=lambda verdict: verdict["file"])
def test_real_tables(verdict, output):
    code = main(["certify", str(SHARED / verdict["file"]), "-o", str(output), *verdict["flags"]])
    assert (code, output.exists()) == (verdict["exit"], verdict["exit"] == 0)
    if code == 0:
        claims, expected = json.loads(output.read_text()), verdict["expect"]
        assert (claims["degree"], int(claims["nodes"])) == (expected["degree"], expected["nodes"])
        assert claims["positive"] == (expected["negative_weights"] == 0)
        assert claims["inside"] == (expected.get("outside", 0) == 0)


@pytest.fixture(scope="module")
def clean_rule(tmp_path_factory):
    path = tmp_path_factory.mktemp("clean") / "table.txt"
    path.write_text(CLEAN)
    return certgen.certify(path).rule


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_certificate(saved, clean_rule, layout):
    assert certgen.certify(saved(LAYOUTS[layout])).rule == clean_rule


def test_15_digits_become_100(saved, output, capsys):
    """Gauss's 20 points, against the roots of Legendre's polynomial."""
    table = saved(lines(printed(gauss(20), 15)))
    assert main(["certify", table, "--element", "biunit", "-o", str(output)]) == 0
    assert "box" in json.loads(output.read_text())
    assert main(["export", str(output), "--digits", "100", "--element", "biunit"]) == 0
    rows = list(csv.reader(capsys.readouterr().out.splitlines()))[1:]
    assert len(rows) == 20
    with mpmath.workdps(130):
        for node, weight in (map(mpmath.mpf, row) for row in rows):
            start = (float(node), float(node) + 1e-9)
            root = mpmath.findroot(lambda x: mpmath.legendre(20, x), start)
            exact = (1 - root**2) / (21 * mpmath.legendre(21, root)) ** 2
            assert abs(node / root - 1) < 5e-100
            assert abs(weight / exact - 1) < 5e-100


def test_the_certificate_and_the_messages_go_apart(saved, capfd):
    assert main(["certify", saved(CLEAN, "radon.txt"), "--credit", "J. Radon"]) == 0
    out, err = capfd.readouterr()
    assert certgen.check(out.encode())
    metadata = json.loads(out)["metadata"]
    assert (metadata["credit"], metadata["source"]) == ("J. Radon", "radon.txt")
    assert "degree 5 on 7 nodes; a field of degree 2" in err
    assert "\ndistance " in err


@pytest.mark.parametrize(
    ("rows", "flags", "code"),
    [
        (radon(), ["--degree", "6"], 1),
        (radon(), ["--columns", "5"], 2),
        (turned(schlaefli()), ["--weights", "none"], 3),
    ],
)
def test_a_failure_leaves_the_output_alone(saved, output, rows, flags, code):
    output.write_text("earlier")
    assert main(["certify", saved(lines(rows)), "-o", str(output), *flags]) == code
    assert output.read_text() == "earlier"
    assert sorted(path.name for path in output.parent.iterdir()) == ["rule.json", "table.txt"]


def test_the_table_is_not_overwritten(saved):
    table = saved(CLEAN)
    assert main(["certify", table, "-o", table]) == 2
    assert Path(table).read_text() == CLEAN
