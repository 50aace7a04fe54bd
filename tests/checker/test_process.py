"""certcheck as a process: on a bare Python, and when its surroundings fail."""

import ast
import json
import os
import shutil
import signal
import subprocess
import sys
from decimal import Decimal
from math import factorial
from pathlib import Path

import pytest

import checker
from certgen.outputs.publishing.checker_kit import PROGRAM, checker_kit
from tests.support.documents import SUITE
from tools import large_certificates

PACKAGE = Path(checker.__file__).parent
CERTCHECK = [sys.executable, "-m", "checker"]
TWENTY = str(SUITE / "valid" / "twenty.json")


@pytest.fixture(autouse=True)
def _beside_the_package(monkeypatch):
    monkeypatch.chdir(PACKAGE.parent)


def test_it_needs_the_standard_library_alone_and_has_no_assert():
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            assert not isinstance(node, ast.Assert), path
            if isinstance(node, ast.Import | ast.ImportFrom) and not getattr(node, "level", 0):
                module = getattr(node, "module", node.names[0].name)
                assert module.split(".")[0] in {*sys.stdlib_module_names, "checker"}, path


def test_a_copy_runs_without_site_packages_and_optimised(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "checker")
    bad = SUITE / "edited" / "weight-changed.json"
    command = [sys.executable, "-ES", "-OO", "-m", "checker", "--json", TWENTY, bad]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert [json.loads(line)["status"] for line in done.stdout.splitlines()] == ["valid", "invalid"]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk():
    with open("/dev/full", "w") as full:
        done = subprocess.run([*CERTCHECK, TWENTY], stdout=full, stderr=subprocess.PIPE)
        silent = subprocess.run([*CERTCHECK, TWENTY], stdout=full, stderr=full)
    assert done.stderr == b"certcheck: [Errno 28] No space left on device\n"
    assert (done.returncode, silent.returncode) == (3, 3)


@pytest.mark.parametrize("files", [1, 4])
def test_a_closed_pipe(files):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*CERTCHECK, *[TWENTY] * files], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (3, b"")


@pytest.mark.parametrize("slow_files", [1, 4])
def test_ctrl_c_stops_every_worker(slow_files, tmp_path):
    slow = tmp_path / "slow.json"
    slow.write_text(json.dumps(large_certificates.full(40, 40)))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        [*CERTCHECK, TWENTY, *[slow] * slow_files],
        start_new_session=True,
        **pipes,
    ) as process:
        assert process.stdout.readline().endswith(b": valid\n")
        os.killpg(process.pid, signal.SIGINT)
        # The pipes close only when the workers have gone too.
        output, errors = process.communicate(timeout=60)
    assert (process.returncode, errors) == (130, b"")
    assert b"slow.json" not in output


def test_a_node_count_of_any_length_is_printed():
    values = [[str(k), 1] for k in range(1, 2002)]
    rule = large_certificates.full(2001, 1) | {
        "nodes": str(Decimal(factorial(2001))),
        "orbits": [{"weight": f"1/{2001 * 1001}", "values": values}],
    }
    done = subprocess.run(
        [*CERTCHECK, "--json", "-"], input=json.dumps(rule).encode(), capture_output=True
    )
    assert json.loads(done.stdout)["nodes"] == rule["nodes"]


def old_pythons():
    """Ours, posing as 3.9, and a real one where OLD_PYTHON or the search path has it."""
    posing = (
        "import runpy, sys; sys.version_info = (3, 9, 0); del sys.argv[0]\n"
        "if sys.argv[0] == '-m': runpy.run_module(sys.argv[1], run_name='__main__')\n"
        "else: runpy.run_path(sys.argv[0], run_name='__main__')"
    )
    real = os.environ.get("OLD_PYTHON") or shutil.which("python3.9")
    # A version manager puts a stub on the path, which fails unless that version is selected.
    runs = real and subprocess.run([real, "-V"], capture_output=True).returncode == 0
    return [[sys.executable, "-c", posing], *([[real]] if runs else [])]


@pytest.mark.parametrize("python", old_pythons())
def test_an_old_python_is_told_what_is_needed(python, tmp_path):
    (tmp_path / PROGRAM).write_bytes(checker_kit()[PROGRAM])
    for program in (["-m", "checker"], [tmp_path / PROGRAM]):
        done = subprocess.run([*python, *program, TWENTY], capture_output=True, text=True)
        assert (done.returncode, done.stdout) == (3, "")
        assert done.stderr.startswith("certcheck needs Python 3.11 or later; this is 3.")
