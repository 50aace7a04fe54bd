"""Long tables and hinted symmetries: Coq skips no equation that a false rule would break."""

import re
import subprocess
from itertools import product
from math import comb

import pytest

from certgen.core import resources
from certgen.core.certificate import accept
from certgen.outputs.coq.syntax import bracketed, row_term
from certgen.outputs.coq.theorem import rule_files

FANO = [[int((j - i) % 7 in (0, 1, 3)) for j in range(7)] for i in range(7)]
SHIFT, DOUBLE, EXCHANGE = [2, 3, 4, 5, 6, 7, 1], [1, 3, 5, 7, 2, 4, 6], [2, 1, 3, 4, 5, 6, 7]
NO_PERMUTATIONS = [[], [1] * 7, [0, *SHIFT[1:]], [8, *SHIFT[1:]], SHIFT[:6], [*SHIFT, 8]]


def table(rows):
    return bracketed(f"({m}, {row_term(row)})" for m, row in rows) + "%Z"


def check_equal(prover, pairs):
    goals = (f"Goal {a} = {b}. vm_compute. reflexivity. Qed.\n" for a, b in pairs)
    prover.write({"Values.v": "From Certgen Require Import Equations.\n" + "".join(goals)})
    words = ["coqc", "-R", ".", "Certgen", "Values.v"]
    done = subprocess.run(words, cwd=prover.folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def monomials_left(hinted, degree):
    """Count the monomials that Coq looks at for ten copies of Fano's plane."""
    orbits = f"(repeat (FListed (Int 1) [Int 1] {table((1, row) for row in FANO)}) 10)"
    group = f"(symmetries Simplex (repeat 0%Q 7) {orbits} {bracketed(map(row_term, hinted))}%Z)"
    return f"length (exponents (comes_first {group}) false 7 {degree} {degree} [])"


def test_products_of_symmetries_leave_one_monomial_of_each_orbit(prover):
    """By Burnside's lemma for the group of order 21. Wrong hints leave every monomial."""
    wrong = [EXCHANGE, [-k for k in SHIFT], *NO_PERMUTATIONS]
    cubics = comb(9, 3)
    check_equal(
        prover,
        [
            (monomials_left([SHIFT], 3), f"{cubics // 7}%nat"),
            (monomials_left([SHIFT, DOUBLE], 3), f"{(cubics + 14 * 3) // 21}%nat"),
            (monomials_left([*wrong, SHIFT], 3), f"{cubics // 7}%nat"),
            (monomials_left(wrong, 3), f"{cubics}%nat"),
        ],
    )


def test_a_monomial_is_summed_over_signs_zeros_and_multiplicities(prover):
    rows = [(m + 1, row) for m, row in enumerate(product((-2, 0, 1, 2), repeat=3))]
    values = {-2: -5, 0: 0, 1: 3, 2: 5}
    pairs = []
    for alpha in [(0, 0, 0), (1, 0, 2), (0, 3, 0), (2, 1, 1)]:
        a, b, c = alpha
        total = sum(m * values[x] ** a * values[y] ** b * values[z] ** c for m, (x, y, z) in rows)
        terms = f"(terms_of (read_monomial {row_term(alpha)}%nat {table(rows)}))"
        value = "fst t * 3 ^ Z.of_nat (nth 1 (snd t) O) * 5 ^ Z.of_nat (nth 2 (snd t) O)"
        pairs.append((f"count (fun t : term => {value})%Z {terms}", f"({total})%Z"))
    check_equal(prover, pairs)


@pytest.fixture(scope="module")
def long_table():
    """The 240 roots of E8, under a group of signed permutations."""
    path = resources.resource("certificates") / "sphere" / "sphere-d7-degree7.json"
    files = rule_files(accept(path.read_bytes(), path.name))
    assert "row8 1 " in files["Rule.v"]
    return files


def test_a_rule_with_a_long_table_is_proved(prover, long_table):
    run = prover.prove(long_table)
    assert run.succeeded, run.output


def test_the_symmetries_of_a_true_rule_do_not_prove_a_false_one(prover, long_table):
    """One sign changes in a row and in its negative, so the table is still antipodal."""
    text = long_table["Rule.v"]
    row = re.findall(r"row8 1((?: [pn]1){8})", text)[-1]
    flip = str.maketrans("pn", "np")
    for true in (row, row.translate(flip)):
        assert true in text
        text = text.replace(true, true[:-2] + true[-2:].translate(flip))
    assert "Symbols.Equations" in prover.prove({**long_table, "Rule.v": text}).output
