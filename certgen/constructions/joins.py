"""Joins of symmetric rules on blocks of coordinates that have one gamma."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from math import prod

from certgen.constructions.plans import MAX_NODES_WITH_STORED_RULES, Factors, Plan, combined_plan
from certgen.constructions.products import product_for, product_size
from certgen.core.bounds import lower_bound
from certgen.core.derived.join import Join
from certgen.core.problem import Problem
from certgen.core.properties import Properties
from certgen.errors import GaveUpError

Block = tuple[int, ...]

# Each block needs a search or a proof of its own, and these limits bound their time.
MAX_SEARCHED_BLOCKS, MAX_STORED_BLOCKS, MAX_STORED_NODES = 6, 3, 500_000


def plan_join(problem: Problem, wanted: Properties, to_beat: int, factors: Factors) -> Plan | None:
    """Plan the smallest join, if it has fewer nodes than `to_beat`."""
    if problem.on_sphere or wanted.symmetric or problem.t < 3 or problem.dim < 3:
        return None
    if problem.has_one_gamma:
        return _of_stored_rules(problem, wanted, min(to_beat, MAX_NODES_WITH_STORED_RULES), factors)
    best, best_factor = None, cache(factors.best)
    for blocks in _by_gamma(problem):
        parts = _parts(problem, blocks)
        plans: list[Plan] = []
        try:
            while len(plans) < len(parts) and _least_nodes(parts, plans) < to_beat:
                plans.append(best_factor(parts[len(plans)], wanted))
        except GaveUpError:
            continue
        if _least_nodes(parts, plans) < to_beat:
            best = _join(problem, blocks, plans)
            to_beat = best.nodes
    return best


def _least_nodes(parts: Sequence[Problem], plans: Sequence[Plan]) -> int:
    """Return a lower bound on the size of the join, given the plans of its first rules."""
    return prod(plan.nodes for plan in plans) * prod(map(lower_bound, parts[len(plans) :]))


def _by_gamma(problem: Problem) -> Iterator[list[Block]]:
    """Yield partitions whose blocks are the largest sets of equal gamma, and single coordinates."""
    ordered = sorted(problem.region.gamma_classes, key=len, reverse=True)
    for count in range(min(sum(len(block) > 2 for block in ordered), MAX_SEARCHED_BLOCKS), 0, -1):
        yield [*ordered[:count], *((i,) for block in ordered[count:] for i in block)]


def _of_stored_rules(
    problem: Problem, wanted: Properties, to_beat: int, factors: Factors
) -> Plan | None:
    """Plan a join of stored rules for one gamma. Coordinates left over are blocks of one."""
    plans = factors.stored(problem, wanted).items()
    stored = {dim + 1: plan for dim, plan in plans if 1 < dim < problem.dim}
    if not stored or not product_size(problem, wanted):
        return None
    outer_nodes = cache(lambda blocks: product_size(replace(problem, dim=blocks - 1), wanted) or 0)
    best: tuple[int, ...] = ()
    waiting: list[tuple[int, ...]] = [(size,) for size in stored]
    while waiting:
        sizes = waiting.pop()
        counts, singles = [stored[size].nodes for size in sizes], problem.n - sum(sizes)
        if prod(counts) * 2 >= to_beat or sum(counts) > MAX_STORED_NODES:
            continue
        if (nodes := prod(counts) * outer_nodes(len(sizes) + singles)) < to_beat:
            best, to_beat = sizes, nodes
        if len(sizes) < MAX_STORED_BLOCKS:
            waiting += [(*sizes, size) for size in stored if size <= min(sizes[-1], singles)]
    if not best:
        return None
    points = iter(range(1, problem.n + 1))
    blocks = [tuple(next(points) for _ in range(size)) for size in best]
    blocks += [(i,) for i in points]
    outer = Plan(outer_nodes(len(blocks)), lambda: product_for(_parts(problem, blocks)[0], wanted))
    return _join(problem, blocks, [outer, *(stored[size] for size in best)])


def _parts(problem: Problem, blocks: Sequence[Block]) -> list[Problem]:
    """Return the problem for the blocks' sums, and one for each block of several coordinates."""
    every = problem.gammas
    gammas = [tuple(every[i - 1] for i in block) for block in blocks]
    sums = tuple(sum(own, Fraction(len(own) - 1)) for own in gammas)
    needed = [sums, *(own for own in gammas if len(own) > 1)]
    return [replace(problem, dim=len(own) - 1, gamma=own) for own in needed]


def _join(problem: Problem, blocks: Sequence[Block], plans: Sequence[Plan]) -> Plan:
    return combined_plan(problem, plans, partial(Join, blocks=tuple(blocks)), "a join of rules")
