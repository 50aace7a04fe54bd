import json
import os
import signal
from pathlib import Path
from types import SimpleNamespace

import pytest

import certgen as library
import checker
from certgen.core import processes
from certgen.search.coordinator import Coordinator
from tests.support.searches import nodes_on_disk, searching, wait_until


def test_an_interruption_keeps_the_best_rule(tmp_path):
    """Witherden and Vincent's fully symmetric rule of degree 7 on the triangle has 15 nodes."""
    path = tmp_path / "rule.json"
    with searching(f"simplex --dim 2 --degree 7 --jobs 2 --fresh -o {path}") as process:
        wait_until(lambda: nodes_on_disk(path) == 15, process)
        os.killpg(process.pid, signal.SIGINT)
        messages = process.communicate()[1]
    assert process.returncode == 130
    assert "searching" in messages
    assert "Traceback" not in messages
    assert os.listdir(tmp_path) == ["rule.json"]
    assert nodes_on_disk(path) == 15
    assert all("design" not in orbit for orbit in json.loads(path.read_text())["orbits"])


def test_after_a_kill_the_walks_go_on(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    path = tmp_path / "rule.json"
    line = f"simplex --dim 3 --degree 9 --group any --jobs 1 --fresh -o {path}"

    def states():
        files = tmp_path.glob("state/certgen/[!.]*")
        return {one["group"]: one for f in files for one in json.loads(f.read_text())["states"]}

    with searching(line) as process:
        wait_until(path.exists, process)
        process.kill()
        process.communicate()  # returns only once the workers have closed the pipe too
    before, nodes = states(), nodes_on_disk(path)
    with searching(line) as process:
        wait_until(lambda: states() != before, process)
        process.kill()
        assert "going on from an earlier search" in process.communicate()[1]
    after = states()
    assert nodes_on_disk(path) <= nodes
    assert all(after[group]["work"] >= state["work"] for group, state in before.items())
    assert all(after[group]["nodes"] <= state["nodes"] for group, state in before.items())


def test_it_ends_when_no_group_can_gain(certgen):
    """McLaren's icosahedral rule has 72 nodes at degree 14."""
    certgen("search sphere --dim 2 --degree 14 --group I --fresh --time 86400 -o rule.json")
    verdict = checker.check("rule.json")
    assert (verdict.nodes, verdict.degree, verdict.positive) == (72, 14, True)


def test_a_second_run_keeps_a_better_rule(certgen):
    certgen("generate simplex --dim 22 --degree 4 -o rule.json")
    before = Path("rule.json").read_bytes()
    messages = certgen("search simplex --dim 22 --degree 4 --time 1e-30 --jobs 1 -o rule.json").err
    assert Path("rule.json").read_bytes() == before
    assert "no fewer than the catalogue's 277" in messages


@pytest.mark.parametrize("after_the_proof", [False, True])
def test_a_better_rule_that_is_written_meanwhile_is_kept(certgen, monkeypatch, after_the_proof):
    """At degree 6 on the triangle, a fully symmetric rule needs 12 nodes, and another has 11."""
    better, run = bytes(library.generate("simplex", 2, 6)), Coordinator.run

    def run_beside_a_rival(self, seconds):
        for step in run(self, seconds):
            yield step
            if self.best or not after_the_proof:
                Path("rule.json").write_bytes(better)
                return

    monkeypatch.setattr(Coordinator, "run", run_beside_a_rival)
    line = "search simplex --dim 2 --degree 6 --fresh --jobs 1 --time 86400 -o rule.json"
    said = certgen(line).err
    assert "the best rule has 11 nodes" in said
    assert "published: 11 nodes" in said
    assert Path("rule.json").read_bytes() == better


def test_windows_gets_at_most_61_workers(certgen, monkeypatch):
    monkeypatch.setattr(processes, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(128), raising=False)
    assert processes.worker_count() == 61
    line = "search simplex --dim 2 --degree 6 --jobs 100 --time 1e-30"
    assert "--jobs is 61" in certgen(line, 3).err


@pytest.mark.parametrize(
    ("flags", "code", "words"),
    [
        ("--degree 4 --time 0", 2, "--time"),
        ("--degree 4 --time nan", 2, "--time"),
        ("--degree 4 --jobs 0", 2, "--jobs"),
        ("--degree 1", 2, "--degree"),
        ("--degree 4 --group Ih", 2, "--group must be"),
        ("--degree 4 --group 2,1,3", 2, "no permutation of 1 to 4"),
        ("--degree 4 --group none --symmetric", 2, "--symmetric"),
        ("--degree 4 --gamma 0,0,0,1", 2, "--group any"),
        ("--degree 4 --gamma 0,0,0,1 --group 4,2,3,1", 2, "unequal gamma"),
        ("--degree 4 --jobs 2 --scheduler tcp://127.0.0.1:1", 2, "--jobs"),
        ("--degree 20 --group none", 3, "1,771 equations"),
        ("--degree 4 --time 1e-30", 3, "proved no rule"),
    ],
)
def test_refusals(certgen, flags, code, words):
    assert words in certgen(f"search simplex --dim 3 {flags} -o rule.json", code).err
    assert os.listdir() == []


def test_a_rule_of_another_dimension_in_the_output_file_is_no_answer(certgen):
    """Degree 7 takes 4 nodes on the interval, and on the square Moeller's bound of 12."""
    certgen("generate cube --dim 1 --degree 7 -o rule.json")
    messages = certgen("search square --degree 7 --time 86400 --jobs 1 -o rule.json").err
    verdict = checker.check("rule.json")
    assert (verdict.domain, verdict.dim, verdict.nodes) == ("cube", 2, 12)
    assert "no fewer than the catalogue's 12" in messages
