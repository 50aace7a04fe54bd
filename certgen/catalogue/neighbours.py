"""The catalogue's rules of nearly the same degree as a problem, as starts for a search."""

from certgen.catalogue.index import read_index
from certgen.core.domains.elements import Element
from certgen.core.problem import Problem
from certgen.core.wide import Array
from certgen.rule import Rule

MAX_NODES = 5000


def neighbouring_rules(problem: Problem) -> list[tuple[Array, Array]]:
    """The nodes, in stored coordinates, and the weights of each such rule.

    Rules of at least the problem's degree come first, since they solve it as they stand.
    """
    region = problem.region
    # With central symmetry, a symmetric rule has an odd degree, so the next one is two away.
    reach = 2 if region.is_centrally_symmetric else 1
    near = [
        entry
        for entry in read_index(dim=problem.dim)
        if entry.problem.region == region
        and abs(entry.problem.degree - problem.degree) <= reach
        and entry.nodes <= MAX_NODES
    ]
    near.sort(key=lambda entry: (entry.problem.degree < problem.degree, entry.nodes))
    element = Element.named(region, None)
    rules = (Rule(entry.certificate()) for entry in near)
    return [(element.to_stored(rule.nodes), rule.weights) for rule in rules]
