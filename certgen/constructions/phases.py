"""Sphere rules by phases, on a simplex rule that is chosen for its cost after the phases."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import comb

from certgen.combinatorics.sidon_sets import sidon_modulus, sidon_set
from certgen.constructions.plans import Factors, Plan, combined_metadata
from certgen.core.bounds import lower_bound
from certgen.core.derived.phases import Phases, PhaseSet, count_supports
from certgen.core.derived.restriction import Restriction
from certgen.core.draft import Draft, FullOrbit
from certgen.core.exact_rule import ExactRule
from certgen.core.orbit_rule import OrbitRule
from certgen.core.problem import Problem
from certgen.core.progress import report
from certgen.core.properties import Properties
from certgen.errors import GaveUpError

# The checker sorts all sums of a set, and the set takes about sqrt(modulus) steps to make.
MAX_SUMS, MAX_MODULUS = 6_000_000, 10**10
# From the degree 6 on, every simplex rule needs nodes with three values, which no family has.
MAX_DEGREE_OF_FAMILIES = 5


def plan_phases(
    problem: Problem, wanted: Properties, to_beat: int, factors: Factors
) -> Plan | None:
    """Plan the smallest rule by phases, if it has fewer nodes than `to_beat`.

    A sphere of even dimension gets the restriction of the rule on the next one.
    """
    m, t = problem.dim // 2 + 1, problem.t
    if not problem.has_surface_measure or wanted.symmetric or wanted.rational:
        return None
    if m < 3 or t < 2 or comb(m + t - 1, t) > MAX_SUMS or sidon_modulus(m, t) > MAX_MODULUS:
        return None
    simplex, turns = Problem("simplex", m - 1, t), 2 * t + 2
    if t == 2:
        return _with_phases(problem, _centroid_and_vertices(simplex), to_beat)
    best, least = None, turns * lower_bound(simplex)
    if t <= MAX_DEGREE_OF_FAMILIES and least * sidon_modulus(m // 2, t) < to_beat:
        from certgen.search.small_supports import cheapest_rule  # It imports SciPy, which is slow.

        draft = cheapest_rule(simplex, lambda support: turns * sidon_modulus(support, t), to_beat)
        if draft and (best := _with_phases(problem, OrbitRule(draft), to_beat)):
            to_beat = best.nodes
    # The simplex rule with the fewest nodes may win, though all of them have full support.
    if least * sidon_modulus(m, t) < to_beat:
        with suppress(GaveUpError):
            fewest = factors.best(simplex, Properties())
            if turns * fewest.nodes * sidon_modulus(m, t) < to_beat:
                return _with_phases(problem, fewest.rule(), to_beat)
    return best


def _with_phases(problem: Problem, inner: ExactRule, to_beat: int) -> Plan | None:
    t, supports = problem.t, count_supports(inner)
    nodes = (2 * t + 2) * sum(count * sidon_modulus(s, t) for s, count in supports.items())

    def make() -> ExactRule:
        report("making the sets of phases")
        largest = {sidon_modulus(support, t): support for support in sorted(supports)}
        sets = tuple(PhaseSet(modulus, sidon_set(size, t)) for modulus, size in largest.items())
        reached = replace(problem, degree=2 * t + 1)
        metadata = combined_metadata("phases on a rule", [inner])
        rule = Phases(replace(reached, dim=problem.dim | 1), (inner,), sets, metadata=metadata)
        if rule.problem == reached:
            return rule
        text = f"{metadata['construction']}, restricted to {problem.n} coordinates"
        return Restriction(reached, (rule,), metadata=metadata | {"construction": text})

    return Plan(nodes, make) if nodes < to_beat else None


def _centroid_and_vertices(simplex: Problem) -> ExactRule:
    m = simplex.n
    centroid = FullOrbit.of(Fraction(m, m + 1), [(Fraction(1, m), m)])
    vertices = FullOrbit.of(Fraction(1, m + 1), [(1, 1), (0, m - 1)])
    draft = Draft(simplex, (centroid, vertices))
    return OrbitRule(draft.described(construction="the centroid and the vertices"))
