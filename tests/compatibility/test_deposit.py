"""A deposit of the first release, frozen. Never edit it: every release must verify it."""

import hashlib
import json
import subprocess
import sys
import zipfile
from pathlib import Path

from certgen.cli.main import main

DEPOSIT = Path(__file__).parent / "deposit-1.zip"
SHA256 = "f08e3e7a0ef0c7987e719fc5fbeb9679dae2bda937203bd2951694029730daca"


def test_the_file_has_not_changed():
    assert hashlib.sha256(DEPOSIT.read_bytes()).hexdigest() == SHA256


def test_the_installed_checker_verifies_it(capfd):
    assert main(["archive", "--verify", str(DEPOSIT)]) == 0
    assert "5 certificates proved" in capfd.readouterr().out


def test_its_own_checker_runs_on_a_bare_python(tmp_path):
    with zipfile.ZipFile(DEPOSIT) as archive:
        archive.extractall(tmp_path)
    command = [sys.executable, "-I", "-S", "certcheck.pyz", "--json", "certificates"]
    out = subprocess.check_output(command, cwd=tmp_path / "deposit" / "data")
    assert [json.loads(line)["status"] for line in out.splitlines()] == ["valid"] * 5
