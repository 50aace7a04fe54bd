"""Coq proves true rules and refuses false ones, and the theorems say something."""

import json
import re
import subprocess
from fractions import Fraction
from itertools import combinations
from math import factorial
from pathlib import Path

import pytest

from certgen import generate
from certgen.core.certificate import accept, write_and_check
from certgen.core.draft import FullOrbit
from certgen.core.numbers import Number
from certgen.outputs.coq.folder import library_files
from certgen.outputs.coq.syntax import row_term
from certgen.outputs.coq.theorem import rule_files
from certgen.rule import certificate_of
from tests.support import samples
from tools import coq_catalogue

VALID = Path(__file__).parents[2] / "conformance" / "valid"
# The mean of x^2 y^3 over the triangle is 2! 2! 3! / 7!, and the centroid has the weight 9/40.
ABOUT_RADON = """
From Coq Require Import Lra.
From Certgen Require Import Statement Rule.

Goal exists rule, length rule = 7%nat /\\ In (9/40, [1/3; 1/3; 1/3]) rule /\\
  weighted_sum rule (monomial [2; 3; 0]%nat) = 1 / 210.
Proof.
  destruct cubature_rule as (rule & (theta & _ & Nodes) & C). exists rule. repeat split.
  - apply Nat2Z.inj, C.
  - apply Nodes. eexists _, _, _. split; [now left|]. split; [split; reflexivity|].
    simpl. split; [field | repeat (apply (f_equal2 cons); [field|]); reflexivity].
  - rewrite (exact_to_degree _ _ _ _ _ C) by auto. simpl. unfold Q2R. simpl. field.
Qed.
"""


def files_of(name):
    return rule_files(accept((VALID / f"{name}.json").read_bytes(), name))


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def test_radons_rule_its_assumptions_and_a_consequence(prover):
    prover.write(files_of("radon"))
    run = prover.make()
    assert run.succeeded, run.output
    assert "Coq.Reals.ClassicalDedekindReals.sig_forall_dec" in run.output.split()
    (prover.folder / "About.v").write_text(ABOUT_RADON)
    words = ["coqc", "-R", ".", "Certgen", "About.v"]
    done = subprocess.run(words, cwd=prover.folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


AXIOM = "Module Classical_Prop. Axiom classic : False. End Classical_Prop."
LOOP = "Unset Guard Checking. Fixpoint loop (n : nat) : False := loop n."


@pytest.mark.parametrize(
    ("cheat", "proof", "name"),
    [
        (AXIOM, "Classical_Prop.classic", "Certgen.Hints.Classical_Prop.classic"),
        slow(LOOP, "(loop 0)", "Certgen.Hints.loop"),
    ],
)
def test_make_fails_on_an_assumption_of_another_file(prover, cheat, proof, name):
    """Hints.v redefines the tactic, so that Coq accepts Radon's rule at degree 6."""
    files = files_of("radon")
    redefinition = f"Ltac Certify.certify_points h ::= destruct {proof}."
    hints = f"{files['Hints.v']}From Certgen Require Certify.\n{cheat}\n{redefinition}\n"
    first_theorem = files["Rule.v"].partition("Qed.")[0] + "Qed.\n"
    prover.write({"Hints.v": hints, "Rule.v": first_theorem.replace(" 5 7 rule", " 6 7 rule")})
    run = prover.make()
    assert not run.succeeded
    assert name in run.output.partition("they rest on these assumptions")[2].split()


def test_only_the_standard_library_may_be_assumed():
    names = library_files()["allowed_assumptions.txt"].decode().splitlines()
    assert {name.split(".")[0] for name in names} == {"Coq"}


@pytest.mark.slow
def test_the_size_of_a_full_orbit_does_not_matter(prover):
    """The 100! arrangements of 1, ..., 100 have their mean at the centroid."""
    values = tuple(map(Number.of, range(100, 0, -1)))
    orbit = FullOrbit(Number.of(Fraction(1, 5050)), values, (1,) * 100)
    files = rule_files(write_and_check(samples.simplex(99, 1, orbit)))
    assert f" 1 {factorial(100)} rule" in files["Rule.v"]
    run = prover.prove(files)
    assert run.succeeded, run.output


def test_equations_may_differ_greatly_in_size(prover):
    """This Jacobi polynomial has coefficients of over 100 bits, and the moments are below 1."""
    rule = generate("simplex", 1, 11, gamma=[Fraction(1, 1000003), 0])
    files = rule_files(certificate_of(rule))
    assert re.search(r"\d{30}", files["Rule.v"].partition("at_roots")[2])
    run = prover.prove(files)
    assert run.succeeded, run.output


def is_covered(path):
    document = json.loads(path.read_bytes())
    matrix_box = "matrices" in document and "box" in document
    is_defined = document["domain"] in ("simplex", "sphere") and not {"derived", "array"} & {
        *document
    }
    return is_defined and document["positive"] and document["inside"] and not matrix_box


QUICK = ["icosahedron", "cut-signs", "box-gatermann", "product-sphere"]
OTHERS = sorted({p.stem for p in VALID.glob("*.json") if is_covered(p)} - {"radon", *QUICK})


@pytest.mark.parametrize("name", [*QUICK, *map(slow, OTHERS)])
def test_each_kind_of_certificate_is_proved(prover, name):
    run = prover.prove(files_of(name))
    assert run.succeeded, run.output


@pytest.mark.parametrize(
    ("name", "true", "false", "check"),
    [
        ("icosahedron", "3/10 - 1/10", "4/10 - 1/10", "Equations"),
        slow("icosahedron", "[1; 1/2 + 1/2", "[1; 1/3 + 1/2", "Equations"),
        ("icosahedron", " 5 12 rule", " 6 12 rule", "Equations"),
        slow("icosahedron", " 5 12 rule", " 5 13 rule", "NodeCount"),
        slow("icosahedron", "2 < theta < 3", "3 < theta < 4", "Bounds"),
        slow("radon", "9/40", "9/41", "Equations"),
        ("radon", "3/7 + 2/21", "3/7 + 2/22", "Equations"),
        slow("radon", " 5 7 rule", " 6 7 rule", "Equations"),
        ("radon", " 5 7 rule", " 5 8 rule", "NodeCount"),
        slow("radon", "(0)%Q", "(1)%Q", "Equations"),
        ("box-gatermann", "0.15910216894461750857", "0.15910216894461750867", "Bounds"),
        slow("box-gatermann", "0.06238226509", "0.06238226508", "Bounds"),
        slow("box-gatermann", " 7 12 rule", " 8 12 rule", "Equations"),
        slow("box-gatermann", " 7 12 rule", " 7 13 rule", "NodeCount"),
        slow("box-gatermann", "1 - u2 - u3]", "2 - u2 - u3]", "Equations"),
        slow("product-gammas", "[-2; 7]", "[-3; 7]", "Equations"),
        slow("product-gammas", " 1 1 rule", " 2 1 rule", "Equations"),
        slow("product-gammas", " 1 1 rule", " 1 2 rule", "NodeCount"),
        slow("product-gammas", "[0; 1; -1/2]", "[0; -1/2; 1]", "Equations"),
        slow("cut-signs", "[-1;-1;-1;-1]", "[-1;-1;-1;1]", "SignBalance"),
        slow("sign-array", "(1, [-1;", "(1, [1;", "SignBalance"),
        # These keep every moment, so each is stopped by one check alone.
        slow("fano", "(7/16) [", "(7/32) [(1/7, 7%nat)]; Arranged (7/32) [", "Distinctness"),
        slow("fano", "(7/16) [", "(-1) [(1/7, 7%nat)]; Arranged (23/16) [", "WeightsOrNodes"),
    ],
)
def test_a_false_statement_is_refused(prover, name, true, false, check):
    files = files_of(name)
    assert true in files["Rule.v"]
    run = prover.prove({**files, "Rule.v": files["Rule.v"].replace(true, false)})
    assert not run.succeeded
    assert f"Symbols.{check}" in run.output


@pytest.mark.slow
def test_hinted_symmetries_hide_no_false_equation(prover):
    """One line of Fano's plane is moved, and the hints claim every exchange as a symmetry."""
    files = files_of("fano")
    moved = files["Rule.v"].replace("[0;0;0;1;1;0;1]", "[0;0;0;1;1;1;0]")
    swaps = ({i: j, j: i} for i, j in combinations(range(1, 8), 2))
    everything = "; ".join(row_term(swap.get(k, k) for k in range(1, 8)) for swap in swaps)
    hints = re.sub(r"\[[^][]*(\[[^][]*\][^][]*)*\]%Z\.", f"[{everything}]%Z.", files["Hints.v"])
    assert everything in hints
    assert moved != files["Rule.v"]
    assert "Symbols.Equations" in prover.prove({"Rule.v": moved, "Hints.v": hints}).output


@pytest.mark.slow
def test_a_false_identity_is_refused(prover):
    files = files_of("icosahedron")
    run = prover.prove({**files, "Rule.v": files["Rule.v"].replace("1 / 5 *", "1 / 6 *")})
    assert 'Unable to unify "true" with "false"' in run.output


@pytest.mark.slow
@pytest.mark.parametrize(
    "request_",
    [
        "simplex --dim 4 --degree 4 --method sawa-xu --orbits 5,1,2,4 --p 4 --vanish 2",
        "simplex --dim 2 --degree 5",
        "sphere --dim 3 --degree 11",
        "sphere --dim 3 --degree 9 --method sawa-xu --orbits 4,1,2,3 --p 2 --a 4",
        "simplex --dim 2 --degree 10",
        "simplex --dim 3 --degree 6",
        "simplex --dim 12 --degree 6 --gamma 1/3 --rational",
        "sphere --dim 44 --degree 9 --method sawa-xu",
        "simplex --dim 3 --degree 9 --gamma=1,0,0,-1/2",
    ],
)
def test_from_a_request_to_a_theorem(certgen, prover, request_):
    certgen("generate", *request_.split(), "-o", "rule.json")
    certgen("export", "rule.json", "--format", "coq", "-o", "proof")
    prover.write({name: Path("proof", name).read_text() for name in ("Rule.v", "Hints.v")})
    run = prover.make()
    print(f"{request_}: {run.seconds:.1f} s, {run.megabytes} MB")
    assert run.succeeded, run.output


def test_the_catalogue_tool_tells_the_outcomes_apart(prover, capsys):
    paths = [
        str(VALID / f"{name}.json") for name in ("hurwitz", "midpoints", "matrices-box-mclaren")
    ]
    assert coq_catalogue.main([*paths, "--seconds", "0.01", "--folder", str(prover.folder)]) == 0
    out = capsys.readouterr().out
    assert "midpoints.json: proved" in out
    assert "hurwitz.json: covered, but not run" in out
    assert "matrices-box-mclaren.json: not covered: a box under a group of matrices" in out
