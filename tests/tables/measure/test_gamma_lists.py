"""A gamma for each coordinate, against the Dirichlet measure's own formulas."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from scipy.special import roots_sh_jacobi

import certgen
from certgen.cli.main import main
from certgen.numerics.basis import Basis
from tests.support.classical_rules import lines

GAMMAS = (Fraction(0), Fraction(1), Fraction(-1, 2))


def conical(count, gammas=GAMMAS):
    """The product of Gauss-Jacobi rules, of degree 2 count - 1."""
    a, b, c = (float(gamma) + 1 for gamma in gammas)
    (s, u), (t, v) = (roots_sh_jacobi(count, p + q - 1, p) for p, q in ((a, b + c), (b, c)))
    nodes = np.array([[x, (1 - x) * y, (1 - x) * (1 - y)] for x in s for y in t])
    return nodes, np.outer(u, v).ravel() / (u.sum() * v.sum())


def on_sphere(nodes, weights):
    signs = list(itertools.product([1, -1], repeat=3))
    return np.vstack([np.sqrt(nodes) * each for each in signs]), np.tile(weights, 8) / 8


@pytest.mark.parametrize("domain", ["simplex", "sphere"])
def test_the_basis_is_orthonormal(domain):
    nodes, weights = conical(5) if domain == "simplex" else on_sphere(*conical(5))
    values = np.vstack(Basis(domain, 2, GAMMAS, 4).values(nodes))
    np.testing.assert_allclose(values * weights @ values.T, np.eye(len(values)), atol=1e-12)


@pytest.mark.parametrize("columns", [2, 3])
def test_the_list_follows_the_columns(columns):
    nodes, weights = conical(3)
    rows = np.column_stack([nodes[:, :columns], weights])
    report = certgen.audit(rows, gamma=[0, 1, -0.5])
    assert (report.degree, report.gamma) == (5, "0,1,-1/2")
    element = "unit" if columns == 2 else "barycentric"
    assert certgen.audit(rows, gamma="1,0,-1/2", element=element, weights="last").degree == 0


def test_on_the_sphere():
    nodes, weights = on_sphere(*conical(2))
    assert certgen.audit(nodes, weights=weights, gamma="0,1,-1/2").degree == 7


def test_equal_entries_are_one_gamma():
    nodes, weights = conical(2, [1, 1, 1])
    assert certgen.audit(nodes, weights=weights, gamma="1,1,1").gamma == "1"


def test_a_slip_is_traced():
    nodes, weights = conical(3)
    weights[4] += 1e-3
    assert certgen.audit(nodes, weights=weights, gamma=GAMMAS).suspect_row == 5


def test_certify(saved, tmp_path):
    nodes, weights = conical(2)
    path, output = saved(lines(np.column_stack([nodes[:, :2], weights]))), tmp_path / "rule.json"
    assert main(["certify", path, "--gamma=0,1,-1/2", "-o", str(output)]) == 0
    rule = certgen.load(output)
    assert (rule.gamma, rule.degree, rule.node_count) == (GAMMAS, 3, 4)


def test_only_coordinates_of_equal_gamma_are_exchanged():
    gammas = [1, 1, 0]
    nodes, weights = conical(2, gammas)
    nodes, weights = np.vstack([nodes, nodes[:, [1, 0, 2]]]), np.tile(weights, 2)
    certified = certgen.certify(nodes, weights=weights, gamma=gammas)
    assert (certified.rule.degree, certified.report.orbits) == (3, 4)


@pytest.mark.parametrize(("command", "columns"), [("audit", 2), ("certify", 3)])
@pytest.mark.parametrize(
    ("gamma", "cause"),
    [
        ("0,1", "length"),
        ("0,0", "length"),
        ("0,1,-1/2,0", "length"),
        ("0,1,2,3,4,5", "length"),
        ("0,-1,0", "above -1"),
        ("0,x,0", "entry 2"),
    ],
)
def test_a_bad_list_exits_2(saved, capsys, command, columns, gamma, cause):
    nodes, weights = conical(3)
    path = saved(lines(np.column_stack([nodes[:, :columns], weights])))
    assert main([command, path, f"--gamma={gamma}"]) == 2
    assert cause in capsys.readouterr().err


def said(path, capsys, *flags):
    main(["audit", path, *flags])
    return "".join(capsys.readouterr())


@pytest.mark.parametrize("columns", [2, 3])
@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--gamma=1,0,-1/2"], "wrong order"),
        (["--gamma=-1/2,0,1"], "wrong order"),
        (["--gamma=2,1,0"], "another gamma than 2,1,0"),
        ([], "another gamma than 0"),
        (["--weights=last", "--domain=simplex"], "another gamma than 0"),
    ],
)
def test_the_right_gamma_is_named(saved, capsys, columns, flags, cause):
    nodes, weights = conical(2)
    text = said(saved(lines(np.column_stack([nodes[:, :columns], weights]))), capsys, *flags)
    assert f"{cause}: with --gamma=0,1,-1/2 " in text
    assert "length" not in text


def test_one_other_gamma_is_named(saved, capsys):
    for nodes, weights in (conical(2, [1, 1, 1]), on_sphere(*conical(2, [1, 1, 1]))):
        assert "--gamma=1 " in said(saved(lines(np.column_stack([nodes, weights]))), capsys)


def test_a_rule_of_low_degree_is_not_blamed_on_gamma(saved, capsys):
    assert "--gamma" not in said(saved("1/2 1/4 1/6\n1/4 1/2 1/6\n1/4 1/4 1/6\n"), capsys)
