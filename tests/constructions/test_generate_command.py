import json
import os
from pathlib import Path

import pytest

import checker
from certgen import GaveUpError, InputError, generate
from certgen.cli.main import main
from certgen.constructions import construction

pytestmark = pytest.mark.usefixtures("short_search")


@pytest.mark.parametrize(
    ("flags", "code", "words"),
    [
        ("simplex --dim 3 --degree 4 --gamma -1", 2, "--gamma"),
        ("simplex --dim 3 --degree 4 --gamma one", 2, "--gamma"),
        ("simplex --dim 3 --degree 4 --gamma 1/0", 2, "zero"),
        ("simplex --dim 0 --degree 4", 2, "--dim"),
        ("sphere --dim 3 --degree -1", 2, "--degree"),
        ("simplex --dim 3 --degree 4 --p 2", 2, "--p needs --method"),
        ("simplex --dim 3 --degree 4 --design blocks.txt", 2, "--design needs --reduce"),
        ("simplex --dim 3 --degree 4 --reduce --design none.txt", 2, "none.txt"),
        ("simplex --dim 4 --degree 4 --method sawa-xu --orbits 6,1,2 --p 4", 2, "--orbits"),
        ("simplex --dim 4 --degree 4 --method sawa-xu --orbits 5,1,2,4 --p 5", 2, "--p"),
        ("simplex --dim 4 --degree 4 --method sawa-xu --orbits 5,1,2,4 --p 4 --a 1", 2, "--a"),
        ("simplex --dim 4 --degree 4 --method sawa-xu --orbits 5,1,2,4 --p 4 --a 2", 1, "negative"),
        ("simplex --dim 2001 --degree 2", 3, "--dim is past the limit"),
        ("simplex --dim 3 --degree 202", 3, "which is 201"),
        ("simplex --dim 40 --degree 42", 3, "which is 41"),
        ("sphere --dim 101 --degree 26", 3, "which is 25"),
        ("simplex --dim 3 --degree 4 --gamma 1e-30", 3, "20 digits"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(certgen, flags, code, words):
    assert words in certgen(f"generate {flags} -o rule.json", code).err
    assert os.listdir() == []


@pytest.mark.parametrize("path", [".", "missing/rule.json"])
def test_an_unwritable_file(certgen, path):
    assert "cannot write" in certgen(f"generate simplex --dim 2 --degree 2 -o {path}", 2).err


def test_every_spelling_of_gamma_gives_the_same_bytes(certgen):
    spellings = ["--gamma -1/2", "--gamma=-1/2", "--gamma -0.5", "--gamma=-.50"]
    texts = {certgen(f"generate simplex --dim 3 --degree 1 {flag}").out for flag in spellings}
    assert [json.loads(text)["gamma"] for text in texts] == ["-1/2"]


@pytest.mark.parametrize("domain", ["simplex", "sphere"])
@pytest.mark.parametrize(
    ("dim", "degree", "gamma", "rational"),
    [
        (1, 0, "0", True),
        (1, 6, "3", True),
        (2, 2, "-1/2", True),
        (5, 7, "-999999/1000000", False),
        (4, 6, "999999", True),
        (300, 5, "0", True),
        pytest.param(1000, 5, "0", True, marks=pytest.mark.slow),
    ],
)
def test_extreme_requests_are_answered(certgen, domain, dim, degree, gamma, rational):
    flags = f"--dim {dim} --degree {degree} --gamma {gamma}" + " --rational" * rational
    certgen(f"generate {domain} {flags} --fresh -o rule.json")
    verdict = checker.check("rule.json")
    assert (verdict.status, verdict.domain, verdict.dim) == ("valid", domain, dim)
    assert verdict.gamma == gamma
    assert verdict.degree >= degree
    assert verdict.rational or not rational


def test_the_search_takes_orbits_with_more_nodes_than_a_float_holds():
    rule = generate("simplex", 1200, 6)
    assert rule.degree == 6 and rule.node_count <= 4**1200


@pytest.mark.parametrize("degree", [8, pytest.param(10, marks=pytest.mark.slow)])
def test_dimension_100_at_a_high_degree(degree):
    rule = generate("simplex", 100, degree)
    assert (rule.positive, rule.inside, rule.degree) == (True, True, degree)


def test_a_proposal_that_fails_gives_way_to_the_next(monkeypatch):
    def fail(problem, recipe):
        raise GaveUpError("no box")

    monkeypatch.setattr(construction("gauss"), "build", fail)
    assert "product" in generate("simplex", 1, 6, fresh=True).metadata["construction"]
    monkeypatch.setattr(construction("symmetric"), "build", fail)
    assert "array" in generate("simplex", 30, 3, fresh=True).metadata["construction"]
    rule = generate("simplex", 30, 3, fresh=True, symmetric=True)
    assert "rational" in rule.metadata["construction"]


def test_the_catalogue_answers_unless_fresh(certgen, monkeypatch):
    listed = certgen("list --domain simplex --dim 22 --degree 4 --json").out.splitlines()
    best = json.loads(listed[0])
    monkeypatch.setattr("certgen.catalogue.choosing.best_rule", lambda request: None)
    assert certgen("generate simplex --dim 22 --degree 4").out == Path(best["path"]).read_text()
    assert '"array"' in certgen("generate simplex --dim 22 --degree 4 --fresh").out


def test_list_gives_the_ratio_to_the_bound(certgen):
    title, row, *_ = certgen("list --domain simplex --dim 22 --degree 4").out.splitlines()
    cells = dict(zip(title.split(), row.split(), strict=True))
    assert (cells["nodes"], cells["bound"], cells["ratio"]) == ("277", "276", "1.00")
    assert cells["interior"] == "yes"
    assert certgen("list --dim 999 --json").out == ""


@pytest.mark.parametrize(
    "arguments", [("disk", 2, 2), ("simplex", 2.0, 2), ("simplex", 2, "2"), ("simplex", True, 2)]
)
def test_the_function_refuses_wrong_types(arguments):
    with pytest.raises(InputError):
        generate(*arguments)


@pytest.mark.parametrize("flag", ["--design", "--array"])
def test_the_certificate_does_not_replace_an_input(tmp_path, capsys, flag):
    path = tmp_path / "input.txt"
    path.write_text("1 2")
    request = ["generate", "simplex", "--dim", "2", "--degree", "2", "--reduce"]
    assert main([*request, flag, str(path), "-o", str(path)]) == 2
    assert "would overwrite" in capsys.readouterr().err
    assert path.read_text() == "1 2"
