"""The rule with the fewest nodes for a request: stored, searched for, derived, or a product."""

from bisect import bisect_left
from collections.abc import Collection
from dataclasses import replace
from functools import cache, partial

from certgen.catalogue.index import Entry, answering, read_index
from certgen.constructions import Request
from certgen.constructions.plans import Factors, Plan
from certgen.constructions.products import most_degree, product_for, product_size
from certgen.constructions.requests import has_moderate_gamma, orbit_reach
from certgen.core.bounds import lower_bound
from certgen.core.certificate import Certificate, RejectedDraftError, write_and_check
from certgen.core.problem import Problem
from certgen.core.properties import Properties
from certgen.core.wording import nodes_text
from certgen.errors import GaveUpError

# Here the catalogue holds the libraries' rules and those of long searches, with any properties.
WELL_SEARCHED = {
    *(("simplex", 2), ("simplex", 3), ("sphere", 2)),
    *(("cube", 2), ("cube", 3), ("prism", 3), ("pyramid", 3)),
}
# The catalogue's smaller rules, and those of lower dimensions, are not compared with derived rules.
MIN_DIM_TO_DERIVE, MIN_NODES_TO_DERIVE = 23, 2000


def best_certificate(request: Request, fresh: bool) -> Certificate:
    """The checked rule with the fewest nodes. With `fresh`, the catalogue is not used."""
    refused: set[int] = set()
    while True:
        plan = _best(request, fresh, refused)
        try:
            made = plan.make()
            return made if isinstance(made, Certificate) else write_and_check(made)
        except RejectedDraftError as rejected:
            # The inner rules of a derived rule share the checker's limits, and may pass them.
            if rejected.verdict.reason != "limit-exceeded" or plan.nodes in refused:
                raise
            refused.add(plan.nodes)


def highest_degree_within(request: Request, fresh: bool, most_nodes: int) -> int:
    """The highest degree, up to the request's, whose rule has at most this many nodes.

    The result is at least 1, where a rule has at most 2 (dim + 1) nodes.
    """

    def is_too_large(degree: int) -> bool:
        lower = replace(request, asked=replace(request.asked, degree=degree))
        return not _has_rule_within(lower, fresh, most_nodes)

    return 1 + bisect_left(range(2, request.asked.degree + 1), True, key=is_too_large)


def _has_rule_within(request: Request, fresh: bool, most_nodes: int) -> bool:
    asked = request.asked
    if lower_bound(asked) > most_nodes:
        return False
    if asked.domain == "gaussian" and asked.dim > 1 and not request.rational:
        # Planning a Gaussian rule would make the sphere's rule, however large it is.
        sphere = replace(request, asked=Problem("sphere", asked.dim - 1, asked.degree | 1))
        radii = (asked.degree + 2) // 4
        return _has_rule_within(sphere, fresh, (most_nodes - 1) // radii)
    try:
        return _best(request, fresh, enough=most_nodes).nodes <= most_nodes
    except GaveUpError:
        return False


def _best(
    request: Request, fresh: bool, refused: Collection[int] = (), enough: int | None = None
) -> Plan:
    """With `enough`, any rule with at most that many nodes will do, and no larger one is sought."""
    asked, wanted = request.asked, request.wanted
    entries = [] if fresh else read_index(dim=asked.dim)
    known = next(iter(answering(entries, asked, wanted)), None)
    product = _product(request, fresh)
    # On the simplex and the sphere, orbits are preferred to any rational product, and to any other
    # rule with as many nodes, because format version 1 can state them.
    best = None if asked.has_gamma and request.rational else product
    if known and best and best.nodes < known.nodes:
        known = None
    to_beat = best.nodes + asked.has_gamma if best else None
    if known:
        best, to_beat = Plan(known.nodes, known.certificate), known.nodes
    is_settled = to_beat == lower_bound(asked) or (known and _is_settled(request, known, entries))
    best = best or product
    if best and asked.has_gamma and _may_be_derived(asked, best, known):
        bound = min(best.nodes, enough + 1) if enough else best.nodes
        if derived := _derived(request, fresh, bound, refused):
            best, to_beat = derived, derived.nodes + 1
    if enough:
        is_settled = is_settled or (best and best.nodes <= enough)
        to_beat = enough + 1
    needs_search = not is_settled and _is_within_reach(request)
    if needs_search and (built := _constructed(replace(request, to_beat=to_beat), fresh)):
        return Plan(built.nodes, lambda: built)
    if best is None:
        raise GaveUpError(_refusal(request, entries, fresh))
    return best


def _may_be_derived(problem: Problem, best: Plan, known: Entry | None) -> bool:
    if known:
        return problem.dim >= MIN_DIM_TO_DERIVE and known.nodes > MIN_NODES_TO_DERIVE
    return problem.t > 1 and best.nodes > lower_bound(problem)


# The next functions import what they need, so that a rule of the catalogue comes quickly.


def _product(request: Request, fresh: bool) -> Plan | None:
    problem, wanted = request.asked, request.wanted
    if problem.has_gamma:
        nodes = product_size(problem, wanted)
        return Plan(nodes, partial(product_for, problem, wanted)) if nodes else None
    from certgen.constructions.cell_products import plan_product

    return plan_product(problem, wanted, _factors(fresh))


def _derived(request: Request, fresh: bool, to_beat: int, refused: Collection[int]) -> Plan | None:
    from certgen.catalogue.deriving import plan_derived

    return plan_derived(request.asked, request.wanted, to_beat, _factors(fresh), refused)


def _factors(fresh: bool) -> Factors:
    def best(problem: Problem, wanted: Properties) -> Plan:
        return _best(Request(problem, **wanted._asdict()), fresh)

    return Factors(best, cache(partial(_stored_factors, fresh=fresh)))


def _stored_factors(problem: Problem, wanted: Properties, fresh: bool) -> dict[int, Plan]:
    if fresh or problem.dim <= 2:
        return {}
    from certgen.catalogue.stored import stored_rules

    return stored_rules(read_index(), problem, wanted)


def _constructed(request: Request, fresh: bool) -> Certificate | None:
    # Imported here, since SciPy takes several times as long as a catalogue rule.
    from certgen.catalogue.choosing import best_rule
    from certgen.catalogue.restricting import from_above

    built = best_rule(request)
    if not fresh and request.asked.has_gamma:
        fewest = built.certificate.nodes if built else request.to_beat
        built = from_above(read_index(), replace(request, to_beat=fewest)) or built
    return built.certificate if built else None


def _is_settled(request: Request, known: Entry, entries: list[Entry]) -> bool:
    """Whether the catalogue's rule makes a search unnecessary."""
    asked = request.asked
    rivals = answering(entries, asked, request.wanted._replace(rational=False))
    if known.nodes > rivals[0].nodes:
        return False
    if (asked.domain, asked.dim) in WELL_SEARCHED and asked.t > 1:
        return True
    return any(e.problem.degree == request.problem.degree and not e.is_from_paper for e in rivals)


def _is_within_reach(request: Request) -> bool:
    """On a domain without a gamma, each construction applies its own limits."""
    asked = request.asked
    return not asked.has_gamma or (has_moderate_gamma(asked) and asked.degree <= orbit_reach(asked))


def _refusal(request: Request, entries: list[Entry], fresh: bool) -> str:
    """What stands in the way, and what would give a rule."""
    asked, wanted = request.asked, request.wanted
    by_orbits = asked.has_gamma and asked.has_one_gamma and has_moderate_gamma(asked)
    reaches = [e.problem.degree for e in answering(entries, replace(asked, degree=0), wanted)]
    reaches += [orbit_reach(asked)] * by_orbits
    if not asked.has_gamma or product_size(replace(asked, degree=0), wanted):
        reaches.append(most_degree(asked.dim, wanted.rational))
    flags = [name for name in wanted.names if name != "interior"]
    rule = " ".join([*flags, "rule"])
    if not reaches:
        text = f"no construction gives a {rule} for this --gamma: gamma + 1 must lie in [1e-6, 1e6]"
    elif asked.degree <= max(reaches):
        text = f"no construction found a positive {rule} of this degree"
    else:
        text = f"--degree is past the limit, which is {max(reaches)} in this dimension"
        text += f", where no construction gives a {rule} of a higher degree" * bool(flags)
    for dropped in ([name] for name in flags) if len(flags) < 2 else (flags[:1], flags[1:], flags):
        fewer = wanted._replace(**dict.fromkeys(dropped, False))
        if product := _product(replace(request, **fewer._asdict()), fresh):
            without = " and ".join(f"--{name}" for name in dropped)
            return f"{text}; without {without}, a product of {nodes_text(product.nodes)} answers"
    return text
