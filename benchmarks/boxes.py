"""The checker and `certify` against those of the first release, on boxes of 200 to 300 unknowns."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import modepy
import numpy as np

import certgen
from benchmarks.measuring import figure, print_table

ROOT = Path(__file__).resolve().parents[1]
FIRST_RELEASE = "013d6d1"
# Measured too where the reference tables lie beside the checkout.
PENTATOPE = ROOT.parent / "shared/tables/as-written/pentatope60_no_symmetry.txt"


def report() -> None:
    table = modepy.XiaoGimbutasSimplexQuadrature(10, 3)
    rule = certgen.certify(table.nodes.T, weights=table.weights).rule
    with tempfile.TemporaryDirectory() as scratch:
        _unpack_first_release(scratch)
        path = Path(scratch) / "rule.json"
        path.write_bytes(bytes(rule))
        old, new = (_seconds(tree, "-ESm", "checker", path) for tree in (Path(scratch), ROOT))
    row = ("modepy's tetrahedron of degree 10", figure(old), figure(new), figure(old / new))
    print_table(("286 unknowns", "1.0.0, s", "This release, s", "Ratio"), [row])


def report_certify() -> None:
    table, rows = modepy.XiaoGimbutasSimplexQuadrature(9, 3), []
    with tempfile.TemporaryDirectory() as scratch:
        _unpack_first_release(scratch)
        tables = {"57 nodes on T^3, degree 9": Path(scratch) / "table.txt"}
        np.savetxt(Path(scratch) / "table.txt", np.column_stack([table.nodes.T, table.weights]))
        if PENTATOPE.exists():
            tables["60 nodes on T^4, degree 6"] = PENTATOPE
        for name, path in tables.items():
            line = ("-Em", "certgen", "certify", path, "-o", Path(scratch) / "rule.json")
            old, new = (_seconds(tree, *line) for tree in (Path(scratch), ROOT))
            rows.append((name, figure(old), figure(new), figure(old / new)))
    print_table(("Table without symmetry", "1.0.0, s", "This release, s", "Ratio"), rows)


def _unpack_first_release(folder: str) -> None:
    archive = ["git", "-C", str(ROOT), "archive", FIRST_RELEASE, "certgen", "checker", "schemas"]
    subprocess.run(["tar", "-xC", folder], input=subprocess.check_output(archive), check=True)


def _seconds(folder: Path, *arguments: str | Path) -> float:
    """The CPU time of Python on the packages in that folder. It must succeed."""
    command = [sys.executable, *map(str, arguments)]
    before = sum(os.times()[2:4])
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return sum(os.times()[2:4]) - before
