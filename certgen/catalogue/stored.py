"""The catalogue as a source of inner rules. An entry serves all lower dimensions by restriction."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from certgen.catalogue.index import Entry, answering
from certgen.constructions.plans import Plan
from certgen.core.derived.restriction import Restriction
from certgen.core.exact_rule import ExactRule
from certgen.core.problem import Problem
from certgen.core.properties import Properties
from certgen.core.restriction import restricted_metadata


def stored_rules(entries: Iterable[Entry], problem: Problem, wanted: Properties) -> dict[int, Plan]:
    """For each dimension up to the problem's, the smallest entry or restriction of an entry."""
    by_dim: dict[int, list[Entry]] = {}
    for entry in entries:
        if entry.problem.domain == problem.domain and entry.problem.degree >= problem.degree:
            by_dim.setdefault(entry.problem.dim, []).append(entry)
    can_restrict = problem.has_gamma and problem.t > 0 and not wanted.symmetric
    plans, above = {}, None
    for dim in range(max(by_dim, default=0), 0, -1):
        own = answering(by_dim[dim], replace(problem, dim=dim), wanted)[:1] if dim in by_dim else []
        if own and not (above and above.nodes < own[0].nodes):
            plans[dim] = Plan(own[0].nodes, own[0].certificate)
        elif above:
            plans[dim] = Plan(above.nodes, partial(_restricted, above, dim))
        if own and can_restrict:
            above = _better_source(above, own[0])
    return {dim: plan for dim, plan in plans.items() if dim <= problem.dim}


def _better_source(source: Entry | None, entry: Entry) -> Entry | None:
    """On the sphere it must be antipodal, as all entries of an odd degree are."""
    is_usable = not entry.problem.on_sphere or entry.problem.degree % 2
    return entry if is_usable and not (source and source.nodes < entry.nodes) else source


def _restricted(entry: Entry, dim: int) -> ExactRule:
    higher = entry.certificate().rule
    metadata = restricted_metadata(higher.metadata, dim + 1)
    return Restriction(replace(entry.problem, dim=dim), (higher,), metadata=metadata)
