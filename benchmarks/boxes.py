"""The checker against that of the first release, on a box of about 300 unknowns."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import modepy

import certgen
from benchmarks.measuring import figure, print_table

ROOT = Path(__file__).resolve().parents[1]
FIRST_RELEASE = "013d6d1"


def report() -> None:
    table = modepy.XiaoGimbutasSimplexQuadrature(10, 3)
    rule = certgen.certify(table.nodes.T, weights=table.weights).rule
    with tempfile.TemporaryDirectory() as scratch:
        archive = ["git", "-C", str(ROOT), "archive", FIRST_RELEASE, "checker"]
        subprocess.run(["tar", "-xC", scratch], input=subprocess.check_output(archive), check=True)
        path = Path(scratch) / "rule.json"
        path.write_bytes(bytes(rule))
        old, new = _seconds(Path(scratch), path), _seconds(ROOT, path)
    row = ("modepy's tetrahedron of degree 10", figure(old), figure(new), figure(old / new))
    print_table(("286 unknowns", f"{FIRST_RELEASE}, s", "Now, s", "Ratio"), [row])


def _seconds(folder: Path, certificate: Path) -> float:
    """The CPU time of the checker in that folder, which must accept the certificate."""
    command = [sys.executable, "-ES", "-m", "checker", str(certificate)]
    before = sum(os.times()[2:4])
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return sum(os.times()[2:4]) - before
