"""What `generate` accepts and refuses before it makes a rule, and the lower bounds."""

from fractions import Fraction

import numpy as np
import pytest
from scipy.special import roots_jacobi

from certgen import InputError, generate
from certgen.constructions import Request, rational
from certgen.core.bounds import best_lower_bound, lower_bound
from certgen.core.problem import Problem
from certgen.numerics.basis import Basis


def test_an_everyday_name_fixes_the_dimension():
    rule = generate("tetrahedron", degree=2)
    assert (rule.domain, rule.dim, rule.node_count) == ("simplex", 3, 4)
    assert generate("triangle", 2, 2).node_count == 3


@pytest.mark.parametrize(
    ("arguments", "keywords", "cause"),
    [
        (("triangle", 8), {}, "the degree is missing"),
        (("triangle", 3, 8), {}, "the triangle has dimension 2, not 3"),
        (("prism", 2, 8), {}, "the prism has dimension 3, not 2"),
        (("cube",), {"degree": 3}, "--dim is missing"),
        (("disk", 2, 3), {}, "must be one of simplex, sphere, cube"),
        ((["cube"], 2, 3), {}, "must be one of"),
        (("square",), {"degree": 3, "gamma": 0}, "the square has no such parameter"),
        (("gaussian", 2, 3), {"gamma": "1,2"}, "has no such parameter"),
        (("wedge",), {"degree": 3, "reduce": True}, "--reduce is for .* not for the prism"),
        (("cube", 3, 3), {"method": "sawa-xu"}, "sawa-xu is for .* not for the cube"),
    ],
)
def test_what_does_not_apply_is_refused(arguments, keywords, cause):
    with pytest.raises(InputError, match=cause):
        generate(*arguments, **keywords)


def test_a_large_gamma_has_a_symmetric_rule_at_the_highest_degree():
    request = Request(Problem("simplex", 2, 27, Fraction(1000)), symmetric=True)
    proposal = next(rational.propose(request))
    certificate = rational.build(proposal.problem, proposal.recipe)
    assert certificate.properties.symmetric
    assert certificate.verdict.positive
    assert certificate.verdict.degree == 27


def test_moellers_bound_is_met_by_the_known_minimal_rules():
    # Rules with these many nodes are in Stroud's book (1971) and in Möller's paper (1976).
    assert [lower_bound(Problem("cube", 2, t)) for t in (1, 3, 5, 7, 9, 11)] == [
        1,
        4,
        7,
        12,
        17,
        24,
    ]
    assert [lower_bound(Problem("cube", 3, t)) for t in (3, 5, 7)] == [6, 13, 26]
    assert [best_lower_bound(Problem("simplex", 2, t))[0] for t in range(1, 8)] == [
        *(1, 3, 4, 6, 7, 10, 12)
    ]
    assert lower_bound(Problem("simplex", 2, 5)) == 6
    assert lower_bound(Problem("pyramid", 3, 5)) == 10


@pytest.mark.parametrize("gammas", [(0, 0, 0), (Fraction(-1, 2),) * 3, (3, Fraction(-9, 10), 1)])
@pytest.mark.parametrize("k", [2, 3, 4, 5])
def test_the_bound_on_the_triangle_is_half_the_rank_of_a_commutator(gammas, k):
    """Möller's theorem, for multiplication by x and y on the polynomials of degree below k."""
    a, b, c = map(float, gammas)
    (u, p), (v, q) = roots_jacobi(k + 1, b + c + 1, a), roots_jacobi(k + 1, c, b)
    u, v = (grid.ravel() for grid in np.meshgrid((u + 1) / 2, (v + 1) / 2, indexing="ij"))
    nodes = np.column_stack([u, (1 - u) * v, (1 - u) * (1 - v)])
    weights = np.outer(p / p.sum(), q / q.sum()).ravel()
    values = np.vstack(Basis("simplex", 2, gammas, k - 1).values(nodes))
    x, y = (values * weights * column @ values.T for column in nodes.T[:2])
    expected = len(values) + np.linalg.matrix_rank(x @ y - y @ x, 1e-10) // 2
    assert best_lower_bound(Problem("simplex", 2, 2 * k - 1, gammas))[0] == expected
