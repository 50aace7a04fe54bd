"""The search's own Levenberg-Marquardt method beside SciPy's solver, in node elimination."""

import time
from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares
from threadpoolctl import threadpool_limits

from benchmarks.measuring import figure, print_table
from certgen.core.problem import Problem, default_gamma
from certgen.search.chart import unit
from certgen.search.fitting import COMPLEX_STEP, MAX_STEPS, Fit
from certgen.search.space import Floats, Space, TrialRule
from certgen.search.tasks import space_of
from certgen.search.walk import GOAL, Walk

CASES = [("simplex", 2, 20, "2,3,1"), ("simplex", 3, 9, "2,1,4,3"), ("sphere", 2, 30, "T")]
TRIALS = 12


def report() -> None:
    titles = ["Problem", "Equations", "Ours solves", "SciPy solves", "SciPy's time / ours"]
    with threadpool_limits(1):
        print_table(titles, (_row(*case) for case in CASES))


def _row(domain: str, dim: int, degree: int, group: str) -> list[object]:
    space = space_of(Problem(domain, dim, degree, default_gamma(domain)), group)
    walk = Walk(space, 0)
    while walk.current is None:
        walk.advance()
    rule = walk.current
    starts = [rule.without(row) for row in np.argsort(rule.roots)[:TRIALS]]
    ours, our_time = _run(lambda start: Fit(space, start, GOAL).error, starts)
    theirs, their_time = _run(lambda start: _by_scipy(space, start), starts)
    name = f"{domain} {dim}, degree {degree}"
    return [name, len(space.moments), ours, theirs, figure(their_time / our_time)]


def _run(solve: Callable[[TrialRule], float], starts: list[TrialRule]) -> tuple[str, float]:
    begun = time.process_time()
    solved = sum(solve(start) <= GOAL for start in starts)
    return f"{solved} of {len(starts)}", time.process_time() - begun


def _by_scipy(space: Space, start: TrialRule) -> float:
    """The same unknowns and slopes. Its method `lm` refuses more unknowns than equations."""
    frames = [space.types[orbit_type].frame for orbit_type in start.types.tolist()]
    owner = np.repeat(np.arange(len(start)), [frame.shape[1] for frame in frames])
    axes, count = np.hstack(frames).T, len(start)

    def points(x: Floats) -> Floats:
        sums = np.zeros_like(start.points)
        np.add.at(sums, owner, axes * x[count:, None])
        return sums

    def residual(x: Floats) -> Floats:
        values = space.values(start.types, unit(points(x)))
        return np.asarray(values @ x[:count] ** 2 - space.moments)

    def jacobian(x: Floats) -> Floats:
        stepped = unit(points(x)[owner] + 1j * COMPLEX_STEP * axes)
        values = space.values(start.types[owner], stepped)
        firsts = np.searchsorted(owner, np.arange(count))
        slopes = values.imag / COMPLEX_STEP * x[owner] ** 2
        return np.hstack([values.real[:, firsts] * 2 * x[:count], slopes])

    first = np.concatenate([start.roots, (start.points[owner] * axes).sum(axis=1)])
    result = least_squares(residual, first, jacobian, gtol=GOAL**1.25, max_nfev=MAX_STEPS)
    return float(np.linalg.norm(result.fun))
