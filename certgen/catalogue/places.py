"""Which rules the catalogue keeps, and the names of their files."""

from collections.abc import Iterable
from functools import cache

from certgen.catalogue.index import Entry, answering
from certgen.core.problem import Problem, gamma_text

# For a domain and a dimension: the degree up to which every degree has a rule of its own.
COVERED_DEGREES = {
    ("simplex", 2): 50,
    ("simplex", 3): 20,
    ("simplex", 4): 12,
    ("simplex", 5): 9,
    ("simplex", 6): 8,
    ("sphere", 2): 65,
    ("sphere", 3): 23,
    ("cube", 2): 30,
    ("cube", 3): 15,
    ("prism", 3): 15,
    ("pyramid", 3): 15,
}


@cache
def covered_problems() -> tuple[Problem, ...]:
    """The problems for which the catalogue is meant to hold a rule of exactly that degree."""
    sizes = [("simplex", d, degree) for degree in range(2, 8) for d in range(2, 31)]
    sizes += [("simplex", 1, degree) for degree in (3, 5, 7)]  # Gauss's rules have odd degrees
    sizes += [("simplex", d, 4) for d in (40, 42, 84, 100)]
    sizes += [("sphere", d, degree) for degree in (2, 3, 5, 7, 9, 11) for d in range(1, 24)]
    sizes += [("sphere", d, 9) for d in range(24, 45)]
    for (domain, d), highest in COVERED_DEGREES.items():
        sizes += [(domain, d, degree) for degree in range(2, highest + 1)]
    for degree, highest_dim in ((4, 19), (6, 9), (8, 5), (10, 4)):
        sizes += [("sphere", d, degree) for d in range(2, highest_dim + 1)]
    return tuple(Problem(*size) for size in dict.fromkeys(sizes))


def superseding(entry: Entry, others: Iterable[Entry]) -> Entry | None:
    """Find an entry that has all the properties of `entry`, at least its degree, and no more nodes.

    The result is None if `entry` must be kept. The rules of Sawa and Xu's paper are always kept,
    and so is the smallest rule for each of the `covered_problems`.
    """
    rivals = [e for e in answering(others, entry.problem) if e.nodes <= entry.nodes]
    same_degree = [e for e in rivals if e.problem == entry.problem and not e.is_from_paper]
    if entry.is_from_paper or (entry.problem in covered_problems() and not same_degree):
        return None
    return next((rival for rival in rivals if rival.properties.has(entry.properties)), None)


def stem_for(problem: Problem, authors: str | None) -> str:
    """The file name of the smallest rule for a problem, without ".json".

    >>> stem_for(Problem("prism", 3, 6), None)
    'prism/prism-d3-degree6'
    >>> stem_for(Problem("simplex", 2, 9), "xiao-gimbutas")
    'published/xiao-gimbutas-simplex-d2-degree9'
    """
    name = f"{problem.domain}-d{problem.dim}-degree{problem.degree}"
    if not problem.has_usual_measure:
        name += f"-gamma{gamma_text(problem.gamma)}".replace("/", "over").replace(",", "_")
    return f"published/{authors}-{name}" if authors else f"{problem.domain}/{name}"


def file_for(stem: str, entry: Entry, is_smallest: bool) -> str:
    """The file name of an entry. Any rule but the smallest is named after its properties."""
    has_boundary = entry.problem.region.is_cell
    named = entry.properties._replace(interior=entry.interior and has_boundary)
    return "-".join([stem, *([] if is_smallest else named.names)]) + ".json"
