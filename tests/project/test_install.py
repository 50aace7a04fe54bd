"""The package works in a new environment outside the checkout, from a wheel and from git."""

import subprocess
import sys
import venv
from pathlib import Path

import numpy
import pytest

ROOT = Path(__file__).parents[2]
QUIETLY = ("--quiet", "--no-deps", "--no-build-isolation", "--no-index")


def run(folder, *words):
    done = subprocess.run(list(map(str, words)), cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_commands(source, tmp_path):
    if source == "git" and not (ROOT / ".git").exists():
        pytest.skip("this is no git checkout")
    origin = f"git+{ROOT.as_uri()}" if source == "git" else ROOT
    run(tmp_path, sys.executable, "-m", "pip", "wheel", *QUIETLY, origin)
    (wheel,) = tmp_path.glob("certgen-*.whl")

    home = tmp_path / "environment"
    venv.create(home)
    python = home / "bin" / "python"
    run(
        tmp_path,
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        "--no-compile",
        *QUIETLY,
        wheel,
    )
    # The dependencies are borrowed, to save a download; the new environment's own come first.
    (packages,) = home.glob("lib/python*/site-packages")
    (packages / "borrowed.pth").write_text(str(Path(numpy.__file__).parents[1]))

    data = {path.name for path in (ROOT / "certgen" / "combinatorics").glob("*.jsonl")}
    assert {path.name for path in (packages / "certgen").rglob("stored_*.jsonl")} == data != set()

    certgen = home / "bin" / "certgen"
    assert str(home) in run(tmp_path, certgen, "list", "--dim", 22, "--json")
    for flags in ("--dim 22 --degree 4", "--dim 10 --degree 4 --method sawa-xu --reduce"):
        run(tmp_path, certgen, "generate", "simplex", *flags.split(), "-o", "rule.json")
        assert "valid" in run(tmp_path, home / "bin" / "certcheck", "rule.json")
    run(tmp_path, certgen, "export", "rule.json", "--format", "coq", "-o", "proof")
    assert all((tmp_path / "proof" / name).exists() for name in ("Makefile", "proofs/Certify.v"))
    run(tmp_path, certgen, "archive", "rule.json", "-o", "a.zip", "--title", "T", "--author", "A")
