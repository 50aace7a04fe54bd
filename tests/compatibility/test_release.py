"""What release 1.0.0 gave and accepted: no count has risen, and its checker takes our rules."""

import csv
import json
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from certgen import generate, save
from certgen.catalogue.index import answering, read_index
from certgen.core.problem import Problem, default_gamma
from certgen.core.properties import Properties

HERE = Path(__file__).parent
QUICK_BYTES, QUICK_NODES = 2500, 300
# The old checker's estimate refuses some large rules that it can prove.
NO_LIMITS = ["--limit", f"work={10**18}", "--limit", f"memory={10**13}"]


@pytest.fixture
def old_checker(tmp_path):
    program = zipfile.ZipFile(HERE / "deposit-1.zip").extract(
        "deposit/data/certcheck.pyz", tmp_path
    )

    def accepts(paths, *flags):
        line = [sys.executable, "-I", program, "--json", *flags, *map(str, paths)]
        done = subprocess.run(line, capture_output=True, text=True)
        verdicts = [json.loads(line) for line in done.stdout.splitlines()]
        assert [verdict for verdict in verdicts if verdict["status"] != "valid"] == []
        assert len(verdicts) == len(paths) > 0

    return accepts


def uses_nothing_new(document):
    return isinstance(document.get("gamma"), str) and not {"factors", "matrices"} & document.keys()


def old_style_entries():
    return [e for e in read_index() if uses_nothing_new(json.loads(e.path.read_bytes()))]


def test_no_count_of_the_released_catalogue_has_risen():
    entries, risen = read_index(), []
    for row in csv.DictReader((HERE / "counts-1.csv").read_text().splitlines()):
        domain = row["domain"]
        problem = Problem(domain, int(row["dim"]), int(row["degree"]), default_gamma(domain))
        kind = Properties(interior=row["interior"] == "true", rational=row["rational"] == "true")
        if answering(entries, problem, kind)[0].nodes > int(row["nodes"]):
            risen.append(row)
    assert risen == []


def test_an_entry_that_uses_nothing_new_is_version_1(old_checker):
    entries = old_style_entries()
    assert {json.loads(entry.path.read_bytes())["version"] for entry in entries} == {1}
    small = [e for e in entries if e.nodes <= QUICK_NODES and e.path.stat().st_size <= QUICK_BYTES]
    old_checker([entry.path for entry in small[::8]])


def test_a_new_rule_that_uses_nothing_new_is_version_1(old_checker, tmp_path):
    rules = [
        generate("simplex", 1, 31, gamma="1/3"),
        generate("sphere", 1, 21, symmetric=True, gamma=2),
        generate("simplex", 4, 1, gamma=[2] * 5),
        generate("sphere", 5, 3, fresh=True),
        generate("simplex", 3, 2, rational=True, fresh=True),
        generate("simplex", 2, 5, symmetric=True, interior=True),
    ]
    for number, rule in enumerate(rules):
        save(rule, tmp_path / f"{number}.json")
    old_checker(sorted(tmp_path.glob("*.json")))


@pytest.mark.slow
def test_the_old_checker_accepts_every_entry_of_version_1(old_checker):
    old_checker([entry.path for entry in old_style_entries()], *NO_LIMITS)
