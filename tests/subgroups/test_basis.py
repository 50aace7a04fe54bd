from fractions import Fraction

import numpy as np
import pytest
from scipy.special import roots_jacobi

from certgen.combinatorics.subgroups import generated
from certgen.model.draft import Problem
from certgen.solve.subgroup_basis import InvariantBasis, Monomials

CASES = [
    ("simplex", 6, Fraction(0), [(2, 3, 1)]),
    ("simplex", 12, Fraction(500), [(2, 1, 3)]),
    ("sphere", 9, Fraction(-1, 2), [(2, 3, 1), (-1, -2, -3)]),
    ("sphere", 6, Fraction(3, 2), [(2, -1, -3)]),
]


def gauss_product(problem):
    """Unit vectors and weights that integrate twice the degree."""
    gamma = float(problem.gamma)
    u, p = roots_jacobi(problem.degree + 1, 2 * gamma + 1, gamma)
    v, q = roots_jacobi(problem.degree + 1, gamma, gamma)
    u, v = (grid.ravel() for grid in np.meshgrid((u + 1) / 2, (v + 1) / 2, indexing="ij"))
    points = np.sqrt(np.column_stack([u, (1 - u) * v, (1 - u) * (1 - v)]))
    weights = np.outer(p / p.sum(), q / q.sum()).ravel()
    if problem.on_sphere:
        points = np.vstack([points * (1 - 2 * np.array(signs)) for signs in np.ndindex(2, 2, 2)])
        weights = np.tile(weights / 8, 8)
    return points, weights


@pytest.fixture(params=CASES, ids=str)
def basis(request):
    domain, degree, gamma, generators = request.param
    return InvariantBasis(Monomials(Problem(domain, 2, degree, gamma)), generated(generators, 48))


def values_at(basis, points):
    return basis.values(basis.monomials.values(points))


def test_the_basis_is_orthonormal_and_knows_its_moments(basis):
    points, weights = gauss_product(basis.problem)
    values = values_at(basis, points)
    assert (values * weights) @ values.T == pytest.approx(np.eye(basis.size), abs=1e-6)
    assert values @ weights == pytest.approx(basis.moments, abs=1e-8)


def test_the_basis_is_constant_on_an_orbit(basis):
    values = values_at(basis, basis.group.images(np.sqrt([0.3, 0.34, 0.36])))
    assert np.ptp(values, axis=1).max() < 1e-9 * np.abs(values).max()


@pytest.mark.parametrize("squares", [(0.3, 0.34, 0.36), (0, 0.4, 0.6)])
def test_slopes_match_differences(basis, squares):
    point, step = np.sqrt([squares]), 1e-7 * np.eye(3)
    differences = (values_at(basis, point + step) - values_at(basis, point - step)) / 2e-7
    slopes = basis.slopes(basis.monomials.values(point), point, np.zeros(3, int), np.arange(3))
    assert np.abs(slopes - differences).max() < 1e-5 * np.abs(slopes).max()
