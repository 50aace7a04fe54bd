"""Filling, merging and verifying a small catalogue, and what `generate` trusts of it."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from certgen import InputError, NoRuleError, generate, load, save
from certgen.catalogue import maintenance
from certgen.catalogue.index import INDEX, index_text, read_index
from certgen.catalogue.recipes import RECIPES
from certgen.catalogue.verifying import changed_entries, verify
from certgen.constructions.requests import read_problem
from certgen.core.resources import resource

RADON = "simplex/simplex-d2-degree5.json"
RATIONAL = "simplex/simplex-d2-degree5-symmetric-rational.json"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The paper's rational rule of degree 5 on the triangle, and then Radon's smaller one."""
    folder = tmp_path / "certificates"
    folder.mkdir()
    (folder / INDEX).write_text(index_text([]))
    (folder / RECIPES).write_text("")
    monkeypatch.setattr("certgen.catalogue.recipes.paper_recipes", list)
    for number, rule in enumerate(
        [generate("simplex", 2, 5, method=m) for m in ("sawa-xu", "best")]
    ):
        save(rule, tmp_path / f"{number}.json")
        assert maintenance.add(folder, tmp_path / f"{number}.json", None).file == RADON
    return folder


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*.*") if ".git" not in path.parts}


def test_a_larger_rule_stays_only_for_a_property(folder, tmp_path, capsys):
    assert [entry.file for entry in read_index(folder)] == [RADON, RATIONAL]
    assert maintenance.add(folder, tmp_path / "0.json", "someone") is None
    assert "has no more nodes" in capsys.readouterr().err
    with pytest.raises(InputError, match="positive"):
        maintenance.add(
            folder, Path(__file__).parents[1] / "conformance/valid/hammer-stroud.json", None
        )


def test_improve_keeps_the_best_of_each_kind(folder):
    maintenance.improve(folder, [read_problem("sphere", 3, 2, None)], effort=1, jobs=1)
    found = [(e.nodes, e.symmetric) for e in read_index(folder) if e.problem.on_sphere]
    assert found == [(5, False), (8, True)]  # the regular simplex and the cross-polytope


def test_prune_keeps_a_rule_for_each_covered_degree(folder, tmp_path):
    for dim, degree in ((2, 4), (2, 1), (2, 2)):
        save(generate("simplex", dim, degree, rational=True), tmp_path / "rule.json")
        maintenance.add(folder, tmp_path / "rule.json", None)
    save(generate("simplex", 2, 4, method="sawa-xu", orbits=(3, 1, 2), p=2), tmp_path / "rule.json")
    maintenance.add(folder, tmp_path / "rule.json", "someone")
    maintenance.prune(folder)
    assert {entry.problem.degree for entry in read_index(folder)} == {1, 2, 4, 5}
    assert verify(folder, 1).startswith("all")


def test_rebuild_and_tidy_give_the_same_bytes_again(folder):
    before = contents(folder)
    shutil.move(folder / RADON, folder / "simplex" / "stray.json")
    with pytest.raises(InputError, match="no recipe builds simplex/stray"):
        maintenance.tidy(folder)
    maintenance.rebuild(folder, jobs=1)
    assert contents(folder) == before

    # A merge by union leaves stale lines beside the new ones.
    old = read_index(folder)[0].sha256
    for name, skipped in ((INDEX, 1), (RECIPES, 0)):
        lines = (folder / name).read_text().splitlines(keepends=True)
        stale = [line.replace(old, "0" * 64) for line in lines[skipped:]]
        (folder / name).write_text("".join(lines + stale))
    maintenance.tidy(folder)
    assert contents(folder) == before


@pytest.mark.skipif(not shutil.which("git"), reason="git is missing")
def test_verify_finds_what_has_changed(folder):
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init", "-q"], ["add", "."], [*author, "commit", "-qm", "catalogue"]):
        subprocess.run(["git", *words], cwd=folder, check=True)
    assert changed_entries(folder, "HEAD") == []
    assert len(changed_entries(folder, "no-such-commit")) == 2
    assert verify(folder, 1, "HEAD", 100).endswith("2 are rebuilt")

    index = (folder / INDEX).read_text()
    (folder / INDEX).write_text(index.replace(",5,0,7,", ",5,0,6,"))
    with pytest.raises(NoRuleError, match="its row in the index"):
        verify(folder, 1, "HEAD")
    (folder / INDEX).write_text(index)
    (folder / RADON).write_text((folder / RADON).read_text().replace('"degree": 5', '"degree": 6'))
    with pytest.raises(NoRuleError, match="moment-mismatch"):
        verify(folder, 1, "HEAD")
    with pytest.raises(NoRuleError, match="other bytes"):
        verify(folder, 1)


def test_a_changed_file_is_not_trusted(folder, monkeypatch):
    monkeypatch.setattr("certgen.catalogue.index.resource", lambda name: folder)
    text = (folder / RADON).read_text()
    assert bytes(generate("simplex", 2, 5)) == text.encode()
    (folder / RADON).write_text(text + "\n")
    assert generate("simplex", 2, 5) == load(folder / RADON)
    (folder / RADON).write_text(text.replace('"9/40"', '"9/41"'))
    with pytest.raises(NoRuleError, match="invalid"):
        generate("simplex", 2, 5)
    (folder / RADON).write_text(text.replace('"degree": 5', '"degree": 4'))
    with pytest.raises(InputError, match="another rule than its index says"):
        generate("simplex", 2, 5)
    (folder / RADON).unlink()
    with pytest.raises(InputError, match="cannot be read"):
        generate("simplex", 2, 5)


@pytest.mark.parametrize("step", [5, pytest.param(1, marks=pytest.mark.slow)])
def test_a_catalogue_rule_needs_no_proof_no_search_and_no_newton_step(step):
    script = f"""
import sys, certgen
from certgen.catalogue.index import read_index
for entry in (read_index(dim=2) + read_index(dim=3))[::{step}]:
    if not entry.is_from_paper:
        rule = certgen.Rule(entry.certificate())
        assert len(rule.nodes) == len(rule.weights) == rule.node_count
for request in (("simplex", 2, 50), ("simplex", 3, 20), ("sphere", 2, 130), ("sphere", 2, 13)):
    for symmetric in (False, True):
        assert certgen.generate(*request, symmetric=symmetric).degree >= request[2]
slow = {{"checker", "scipy", "sympy", "jsonschema", "certgen.core.newton.narrowing"}}
assert not slow & sys.modules.keys()
"""
    subprocess.run([sys.executable, "-c", script], cwd=resource("certificates").parent, check=True)
