"""The smallest array, join, restriction or rule by phases, on the simplex and the sphere."""

from collections.abc import Collection

from certgen.constructions.arrays import plan_array
from certgen.constructions.joins import plan_join
from certgen.constructions.phases import plan_phases
from certgen.constructions.plans import Factors, Plan
from certgen.core.problem import Problem
from certgen.core.properties import Properties


def plan_derived(
    problem: Problem, wanted: Properties, to_beat: int, factors: Factors, refused: Collection[int]
) -> Plan | None:
    """The plan with the fewest nodes below `to_beat`, but none with a count in `refused`.

    Those that need no search are asked first, so that the others know what they must beat.
    """
    best = None
    for planner in (_plan_restriction, plan_array, plan_join, plan_phases):
        plan = planner(problem, wanted, to_beat, factors)
        if plan and plan.nodes not in refused:
            best, to_beat = plan, plan.nodes
    return best


def _plan_restriction(
    problem: Problem, wanted: Properties, to_beat: int, factors: Factors
) -> Plan | None:
    plan = factors.stored(problem, wanted).get(problem.dim) if problem.has_one_gamma else None
    return plan if plan and plan.nodes < to_beat else None
