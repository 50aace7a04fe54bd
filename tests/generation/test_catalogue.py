import csv
import shutil
from pathlib import Path

import pytest

from certgen import InputError, generate, save
from certgen.catalogue import maintenance
from certgen.catalogue.comparison import comparison_page
from certgen.catalogue.index import INDEX, Entry, answering, index_text, read_index
from certgen.catalogue.recipes import RECIPES, all_recipes, stored_recipes
from certgen.model.draft import Problem, default_gamma

ROOT = Path(__file__).parents[2]
FOLDER = ROOT / "certificates"
TARGETS = ROOT.parent / "shared" / "targets.csv"
PARTS = 24


def fewest(domain, dim, degree):
    return answering(read_index(FOLDER), Problem(domain, dim, degree, default_gamma(domain)))[
        0
    ].nodes


@pytest.mark.parametrize("part", range(PARTS))
def test_recipes_give_the_same_bytes(part):
    """Building a certificate has it checked, so this also proves the whole catalogue."""
    index = {entry.file: entry for entry in read_index(FOLDER)}
    for listed in all_recipes(FOLDER)[part::PARTS]:
        certificate = listed.build()
        assert certificate.raw == (FOLDER / listed.file).read_bytes(), listed.file
        assert certificate.verdict.positive and certificate.verdict.inside
        assert Entry.of(listed.file, certificate) == index[listed.file]


def test_files_recipes_and_index_agree():
    files = sorted(path.relative_to(FOLDER).as_posix() for path in FOLDER.rglob("*.json"))
    assert files == sorted(listed.file for listed in all_recipes(FOLDER))
    assert files == sorted(entry.file for entry in read_index(FOLDER))
    assert index_text(read_index(FOLDER)) == (FOLDER / INDEX).read_text()
    assert sum(path.stat().st_size for path in FOLDER.rglob("*")) < 20_000_000


def test_a_name_says_what_the_rule_is():
    for entry in read_index(FOLDER):
        problem = entry.problem
        assert f"{problem.domain}-d{problem.dim}-degree{problem.degree}" in entry.file


def test_the_promised_range_is_covered():
    held = {(e.problem.domain, e.problem.dim, e.problem.degree) for e in read_index(FOLDER)}
    for d in range(1, 31):
        for degree in range(2, 8):
            assert ("simplex", d, degree | (d == 1)) in held
    for d in range(1, 24):
        for degree in range(3, 12, 2):
            assert ("sphere", d, degree) in held


@pytest.mark.parametrize(
    ("domain", "dim", "degree", "nodes"),
    [
        ("simplex", 2, 5, 7),  # Radon
        ("sphere", 2, 5, 12),  # the icosahedron
        ("sphere", 3, 11, 120),  # the 600-cell
        ("sphere", 6, 5, 56),  # the tight designs
        ("sphere", 7, 7, 240),
        ("sphere", 22, 7, 4600),
        ("sphere", 23, 11, 196560),
    ],
)
def test_rules_that_are_known_to_be_least(domain, dim, degree, nodes):
    assert fewest(domain, dim, degree) == nodes


@pytest.mark.skipif(not TARGETS.exists(), reason="the table of targets is not here")
def test_every_target_is_reached():
    for row in csv.DictReader(TARGETS.read_text().splitlines()):
        assert fewest(row["domain"], int(row["dim"]), int(row["degree"])) <= int(row["must_reach"])


def test_the_page_of_counts_is_current():
    assert comparison_page(read_index(FOLDER)) == (ROOT / "docs" / "comparison.md").read_text()


def test_a_catalogue_is_filled_and_rebuilt(tmp_path, monkeypatch, capsys):
    folder = tmp_path / "catalogue"
    folder.mkdir()
    (folder / INDEX).write_text(index_text([]))
    (folder / RECIPES).write_text("")
    monkeypatch.setattr("certgen.catalogue.recipes.paper_recipes", list)
    problem = Problem("simplex", 2, 5, default_gamma("simplex"))
    save(generate("simplex", 2, 5, method="sawa-xu"), tmp_path / "larger.json")

    maintenance.add(folder, tmp_path / "larger.json", None)
    assert read_index(folder)[0].nodes >= 7
    maintenance.improve(folder, [problem], effort=1, jobs=1)
    maintenance.add(folder, tmp_path / "larger.json", "someone")
    assert "has no more nodes" in capsys.readouterr().err
    maintenance.prune(folder)
    smallest, rational = read_index(folder)
    assert (smallest.file, smallest.nodes) == ("simplex/simplex-d2-degree5.json", 7)
    assert rational.file == "simplex/simplex-d2-degree5-symmetric-rational.json"
    assert {listed.file for listed in stored_recipes(folder)} == {smallest.file, rational.file}

    before = {path: path.read_bytes() for path in folder.rglob("*.*")}
    shutil.move(folder / smallest.file, folder / "simplex" / "stray.json")
    maintenance.rebuild(folder, jobs=1)
    assert {path: path.read_bytes() for path in folder.rglob("*.*")} == before
    with pytest.raises(InputError, match="positive"):
        maintenance.add(folder, ROOT / "tests/conformance/valid/hammer-stroud.json", None)
