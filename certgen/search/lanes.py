"""A walk under one group as plain data, and one stretch of work on it.

A stretch is a pure function of its task, so it may run in any process, or run twice.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache
from math import comb, inf
from zlib import crc32

import numpy as np

from certgen.model.draft import Problem
from certgen.search.group_space import GroupSpace
from certgen.search.groups import named_group
from certgen.search.space import Floats, Orbits, Space
from certgen.search.walk import Walk

# The nodes and weights of a rule for this problem or one nearby.
Start = tuple[Floats, Floats]


@dataclass(frozen=True)
class Lane:
    group: str
    best: Orbits | None = None
    nodes: float = inf  # of the best
    current: Orbits | None = None
    failures: int = 0
    work: float = 0  # in about microseconds, by a formula and not by a clock
    floor: float = 0  # with fewer nodes, a rule would have fewer unknowns than equations


@dataclass(frozen=True)
class Task:
    problem: Problem
    interior: bool
    lane: Lane
    seed: int
    work: float
    starts: tuple[Start, ...] = ()


@lru_cache(maxsize=24)
def space_of(problem: Problem, group: str, interior: bool) -> Space:
    return GroupSpace(problem, named_group(problem, group))


def advance(task: Task) -> Lane:
    lane = task.lane
    space = space_of(task.problem, lane.group, task.interior)
    walk = Walk(space, (task.seed % 2**63, crc32(lane.group.encode()), int(lane.work)))
    walk.best, walk.nodes = lane.best, lane.nodes
    if lane.current is not None:
        walk.start_from(lane.current)
        walk.failures = lane.failures
    elif isinstance(space, GroupSpace):
        near = (space.orbits_near(*start) for start in task.starts)
        if orbits := next(filter(None, near), None):
            walk.start_from(orbits)

    floor, cost = lane.floor or fewest_nodes(space), step_work(space)
    walk.advance()
    while walk.steps * cost < task.work and walk.nodes > floor:
        walk.advance()
    work = lane.work + walk.steps * cost + (0 if lane.work else SETUP_STEPS * cost)
    state = {"best": walk.best, "current": walk.current}
    return replace(lane, nodes=walk.nodes, failures=walk.failures, work=work, floor=floor, **state)


SETUP_STEPS = 40


def step_work(space: Space) -> float:
    """One step of a fit: the calls, the polynomials at each unknown, and the linear system."""
    problem, equations = space.problem, len(space.moments)
    polynomials = space.polynomials if isinstance(space, GroupSpace) else 10 * equations
    return 300 + 15 * problem.degree + equations * polynomials / 100 + equations**3 / 6000


def fewest_nodes(space: Space) -> float:
    """The least nodes whose orbits have as many unknowns as the space has equations."""
    needed = len(space.moments) + space.free_rotations
    least = np.full(needed + 1, inf)
    least[0] = 0
    for nodes, frame in space.kinds:
        freedom = frame.shape[1]
        # A subspace has only so many polynomials for its orbits to integrate.
        useful = comb(space.problem.degree + freedom - 1, freedom - 1) + 1
        left, batch = -(-min(useful, needed) // freedom), 1
        while left:
            batch = min(batch, left)
            fewer = np.maximum(np.arange(needed + 1) - batch * freedom, 0)
            least = np.minimum(least, least[fewer] + float(batch * nodes))
            left, batch = left - batch, 2 * batch
    return float(least[-1])
