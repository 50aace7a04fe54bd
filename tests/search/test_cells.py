"""The search on the cube, the prism, the pyramid and the Gaussian."""

from itertools import product

import numpy as np
import pytest

from certgen.core.problem import Problem
from certgen.errors import InputError
from certgen.search.chart import NodeChart
from certgen.search.fitting import MOBILITY, Fit
from certgen.search.group_names import chosen_groups, named_group
from certgen.search.space import TrialRule, count_nodes, wavelength
from certgen.search.tasks import GroupState, Task, advance, space_of

CELLS = ["cube", "prism", "pyramid"]


@pytest.mark.parametrize("name", CELLS)
def test_every_point_of_the_chart_is_a_node_inside(name):
    problem = Problem(name, 3, 4)
    chart, region = NodeChart.of(problem), problem.region
    nodes = chart.nodes_at(chart.normalised(np.random.default_rng(0).normal(size=(200, 4))))
    assert np.allclose(region.norms(nodes), 1)
    assert region.margins(nodes).min() > -1e-15
    assert np.allclose(chart.nodes_at(chart.points_at(nodes)), nodes)


@pytest.mark.parametrize("name", [*CELLS, "gaussian"])
def test_slopes_match_differences(name):
    space = space_of(Problem(name, 3, 4), "none")
    point, step = space.chart.normalised(np.array([[0.5, 0.6, 0.3, -0.2]])), 1e-7 * np.eye(4)
    ahead, behind = (
        space.values(np.zeros(4, int), space.chart.normalised(point + s)) for s in (step, -step)
    )
    fit = Fit(space, TrialRule(np.zeros(1, int), point, np.ones(1)), goal=np.inf, lift=False)
    slopes = fit.jacobian()[:, 1:] / (MOBILITY * wavelength(space.problem))
    assert np.abs(slopes - (ahead - behind) / 2e-7).max() < 1e-5 * np.abs(slopes).max()


@pytest.mark.parametrize(
    ("name", "dim", "classes"),
    [("cube", 2, 8), ("cube", 3, 33), ("prism", 3, 10), ("pyramid", 3, 8)],
)
def test_every_conjugacy_class_of_subgroups_is_tried(name, dim, classes):
    """The dihedral groups of order 8 and 12 have 8 and 10 classes, and the cube's group 33."""
    assert len(chosen_groups(Problem(name, dim, 4), "any")) == classes


@pytest.mark.parametrize("dim", [3, 4])
def test_an_odd_degree_on_the_cube_keeps_to_antipodal_groups(dim):
    problem = Problem("cube", dim, 3)
    for name in chosen_groups(problem, "any"):
        assert np.diag([1] + [-1] * dim).tolist() in named_group(problem, name).elements.tolist()


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("cube", [1, 6, 8, 12, 24, 24, 48]),
        ("prism", [1, 2, 3, 6, 6, 12]),
        ("pyramid", [1, 4, 4, 8]),
    ],
)
def test_the_orbit_types_of_witherden_and_vincent(name, sizes):
    assert sorted(each.nodes for each in space_of(Problem(name, 3, 4), "full").types) == sizes


@pytest.mark.parametrize(
    ("name", "group"),
    [
        ("cube", "2,1,3,4"),
        ("cube", "-1,2,3,4"),
        ("gaussian", "2,1,3,4"),
        ("prism", "1,2,4,3"),
        ("pyramid", "2,1,3,4"),
    ],
)
def test_a_permutation_that_is_no_symmetry_is_refused(name, group):
    with pytest.raises(InputError, match="is no symmetry of the"):
        chosen_groups(Problem(name, 3, 4), group)


# Möller's bound on the square and for the Gaussian; Witherden and Vincent's counts otherwise.
KNOWN = [
    (Problem("cube", 2, 9), "1,-3,2", 17),
    (Problem("cube", 3, 5), "full", 14),
    (Problem("prism", 3, 4), "full", 11),
    (Problem("pyramid", 3, 4), "full", 10),
    (Problem("gaussian", 2, 5), "1,-2,-3", 7),
]


@pytest.mark.parametrize(("problem", "group", "nodes"), KNOWN, ids=str)
def test_the_search_finds_the_known_rules(problem, group, nodes):
    state = advance(Task(problem, GroupState(group), seed=0, work=3e5))
    assert state.nodes == nodes
    space, region = space_of(problem, group), problem.region
    images = space.chart.nodes_at(state.best.points) @ space.group.elements
    assert (region.margins(images) > 0).all()
    for alpha in product(range(problem.degree + 1), repeat=problem.n):
        if sum(alpha) == problem.degree:
            mean = (images**alpha).prod(axis=2).mean(axis=0) @ state.best.roots**2
            assert mean == pytest.approx(float(region.moment(alpha)), abs=1e-11)


def test_a_rule_on_a_cell_is_a_start():
    line, weights = np.polynomial.legendre.leggauss(3)
    nodes = np.array([(1, *point) for point in product(line, line)])
    space = space_of(Problem("cube", 2, 5), "full")
    orbits = space.orbits_near(nodes, np.outer(weights, weights).ravel() / 4)
    assert (len(orbits), count_nodes(space, orbits)) == (3, 9)
    assert Fit(space, orbits, goal=np.inf, lift=False).error < 1e-13
