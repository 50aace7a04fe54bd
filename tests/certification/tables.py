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


def tilted_600_cell():
    """An 11-design on S^3, turned in one plane so that signed permutations explain little of it."""
    golden = (1 + 5**0.5) / 2
    even = [p for p in itertools.permutations(np.eye(4)) if np.linalg.det(p) > 0]
    seeds = [1, 0, 0, 0], [0.5] * 4, [golden / 2, 0.5, 0.5 / golden, 0]
    signs = list(itertools.product((1, -1), repeat=4))
    nodes = np.array(sorted({tuple(np.dot(p, v) * s) for v in seeds for p in even for s in signs}))
    nodes[:, :2] = nodes[:, :2] @ [[np.cos(0.1), np.sin(0.1)], [-np.sin(0.1), np.cos(0.1)]]
    return nodes


def printed(rows, places):
    return [[f"{value:.{places}f}" for value in row] for row in rows]
