"""Tables from libraries and from formulas, as rows of coordinates and a weight."""

import itertools

import numpy as np
import pytest
from scipy.integrate import lebedev_rule
from scipy.special import roots_jacobi
from scipy.stats import special_ortho_group


def from_modepy(family, order, dim):
    rule = getattr(pytest.importorskip("modepy"), family)(order, dim)
    return np.column_stack([rule.nodes.T, rule.weights])


def xiao_gimbutas(order, dim=2):
    return from_modepy("XiaoGimbutasSimplexQuadrature", order, dim)


def lebedev(order):
    nodes, weights = lebedev_rule(order)
    return np.column_stack([nodes.T, weights])


def gauss(count, gamma=0):
    """On the biunit interval, of degree 2 count - 1."""
    return np.column_stack(roots_jacobi(count, gamma, gamma))


def turned(nodes):
    return nodes @ special_ortho_group.rvs(nodes.shape[1], random_state=1)


def cell24():
    """A 5-design on S^3."""
    return np.array([*itertools.product((0.5, -0.5), repeat=4), *np.eye(4), *-np.eye(4)])


def printed(rows, places):
    return [[f"{value:.{places}f}" for value in row] for row in rows]
