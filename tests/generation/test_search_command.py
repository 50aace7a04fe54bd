import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import checker


def nodes_on_disk(path):
    return checker.check(path).nodes if path.exists() else None


def test_an_interruption_keeps_the_best_rule(tmp_path):
    """Witherden and Vincent's fully symmetric rule of degree 6 on the triangle has 12 nodes."""
    path = tmp_path / "rule.json"
    line = f"search simplex --dim 2 --degree 6 --jobs 2 --time 300 --seed 1 -o {path}"
    process = subprocess.Popen(
        [sys.executable, "-m", "certgen", *line.split()],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )
    while process.poll() is None and nodes_on_disk(path) != 12:
        time.sleep(0.1)
    os.killpg(process.pid, signal.SIGINT)
    messages = process.communicate()[1]
    assert process.returncode == 130
    assert "searching" in messages
    assert "Traceback" not in messages
    assert os.listdir(tmp_path) == ["rule.json"]
    assert nodes_on_disk(path) == 12
    assert all("design" not in orbit for orbit in json.loads(path.read_text())["orbits"])


def test_a_second_run_keeps_a_better_rule(certgen):
    certgen("generate simplex --dim 22 --degree 4 -o rule.json")
    before = Path("rule.json").read_bytes()
    messages = certgen("search simplex --dim 22 --degree 4 --time 1.5 --jobs 1 -o rule.json").err
    assert Path("rule.json").read_bytes() == before
    assert "no fewer than the catalogue's 277" in messages


@pytest.mark.parametrize(
    ("flags", "code", "words"),
    [
        ("--degree 4 --time 0", 2, "--time"),
        ("--degree 4 --time nan", 2, "--time"),
        ("--degree 4 --jobs 0", 2, "--jobs"),
        ("--degree 1", 2, "--degree"),
        ("--degree 4 --time 0.001", 3, "proved no rule"),
    ],
)
def test_refusals(certgen, flags, code, words):
    assert words in certgen(f"search simplex --dim 3 {flags} -o rule.json", code).err
    assert os.listdir() == []
