"""What `export --format coq` writes and refuses. None of this needs Coq."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from certgen.outputs.coq.folder import library_files
from tests.support import samples

CATALOGUE = Path(__file__).parents[3] / "certificates"
# vm_cast_no_check is allowed: it spares the tactic a check that the kernel then makes.
ESCAPES = re.compile(
    r"\b(Admitted|admit|give_up|Abort|Axioms?|Parameters?|Conjecture|Unset|bypass_check|"
    r"(?!vm_cast_)\w*no_check|native_compute|Declare|Load)\b|-type-in-type|-impredicative|-vo[sk]\b"
)


def contents(folder):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def export(certgen, sample, folder="proof", code=0):
    return certgen("export", sample, "--format", "coq", "-o", folder, code=code)


def test_only_two_files_depend_on_the_rule(certgen, monkeypatch):
    monkeypatch.setenv("PATH", "")
    export(certgen, samples.radon, "a")
    export(certgen, samples.hurwitz, "b")
    a, b = contents("a"), contents("b")
    assert {"Makefile", "Statement.v", "proofs/Certify.v"} < a.keys() == b.keys()
    assert {name for name in a if a[name] != b[name]} == {"Rule.v", "Hints.v"}


@pytest.mark.parametrize("sample", [samples.box, samples.e8, samples.conical])
def test_nothing_is_assumed_or_switched_off(certgen, sample):
    export(certgen, sample)
    files = contents("proof")
    del files["check_assumptions.sh"]  # it reads the heading "Axioms:"
    assert [name for name, text in files.items() if ESCAPES.search(text.decode())] == []


def test_the_definitions_stand_apart_from_all_proofs():
    text = library_files()["Statement.v"].decode()
    assert not re.search(r"\b(Proof|Lemma|Theorem|Ltac|Notation|Certgen)\b", text)


def test_the_theorem_holds_the_numbers_of_the_certificate(certgen):
    export(certgen, samples.radon)
    text = Path("proof/Rule.v").read_text()
    assert "cubature Simplex (repeat (0)%Q 3) 5 7 rule" in text
    assert "-15 + theta^2 = 0" in text
    assert "9/40" in text
    assert re.findall(r"Import (\w+)", text) == ["Statement"]


@pytest.mark.parametrize(
    ("sample", "theorems"),
    [
        (samples.radon, ["cubature_rule", "integral"]),
        (samples.hurwitz, ["cubature_rule", "identity"]),
        (samples.chebyshev, ["cubature_rule"]),
        (samples.two_gammas, ["cubature_rule"]),
    ],
)
def test_only_the_uniform_measures_get_a_second_theorem(certgen, sample, theorems):
    export(certgen, sample)
    assert re.findall(r"^Theorem (\w+)", Path("proof/Rule.v").read_text(), re.M) == theorems


def test_free_text_is_not_written(certgen):
    def plain():
        return samples.radon()

    def described():
        return samples.radon().described(construction='*) Axiom no : False. (* "', credit="\n.")

    export(certgen, plain, "a")
    export(certgen, described, "b")
    a, b = ({n: re.sub(rb"[0-9a-f]{64}", b"", t) for n, t in contents(f).items()} for f in "ab")
    assert a == b


@pytest.mark.parametrize(
    ("sample", "missing"),
    [
        (samples.negative, "negative weights"),
        (samples.outside, "nodes outside"),
        (samples.mclaren, "Molien's count"),
        (CATALOGUE / "sphere" / "sphere-d23-degree9.json", "lists no node"),
        (CATALOGUE / "sphere" / "sphere-d63-degree5.json", "each set of coordinates"),
    ],
)
def test_what_is_not_covered_exits_3_and_writes_nothing(certgen, sample, missing):
    assert missing in export(certgen, sample, code=3).err
    assert [name for name in os.listdir() if not name.endswith(".json")] == []


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["--format", "coq"], "-o FOLDER"),
        (["--format", "coq", "-o", "-"], "-o FOLDER"),
        (["-o", "Rule.v"], "-o FOLDER"),
        (["--format", "coq", "-o", "proof", "--digits", "30"], "not for coq"),
        ([samples.hurwitz, "--format", "coq", "-o", "proof"], "one certificate"),
        (["--format", "coq", "-o", "missing/proof"], "cannot write"),
    ],
)
def test_requests_that_make_no_sense(certgen, words, complaint):
    assert complaint in certgen("export", samples.radon, *words, code=2).err
    assert [name for name in os.listdir() if not name.endswith(".json")] == []


def test_an_earlier_proof_is_replaced_but_no_file_of_the_user(certgen):
    export(certgen, samples.radon)
    Path("proof/Rule.vo").write_text("compiled for Radon's rule")
    export(certgen, samples.hurwitz)
    assert not Path("proof/Rule.vo").exists()
    Path("proof/Mine.v").write_text("my own work")
    before = contents("proof")
    assert "Mine.v" in export(certgen, samples.radon, code=2).err
    export(certgen, samples.negative, code=3)
    assert contents("proof") == before


def test_make_clean_leaves_what_was_exported(certgen, compiled_library):
    export(certgen, samples.radon)
    exported = contents("proof")
    for name, content in contents(compiled_library).items():
        if name not in exported:
            Path("proof", name).write_bytes(content)
    assert "Statement.vo" in contents("proof")
    subprocess.run(["make", "clean"], cwd="proof", check=True, capture_output=True)
    assert contents("proof") == exported
