"""The fewest nodes that we found in print or in a public library, for comparison with ours."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from certgen.catalogue.index import ANY
from certgen.core.problem import Problem
from certgen.core.properties import Properties

# Above this dimension the counts of successive degrees are too far apart to stand for each other.
MAX_DIM_FOR_HIGHER_DEGREE = 3
UNSEEN_TABLES = {("simplex", 4), ("simplex", 5), ("simplex", 6)}
UNSEEN_TABLES_CAVEAT = (
    "The published counts for T⁴ to T⁶ leave out the rules of Chuluunbaatar et al. (2022), whose "
    "table we could not open and which may have fewer nodes than ours."
)


class PublishedCount(NamedTuple):
    """A published number of nodes.

    Attributes
    ----------
    nodes : int
        The number of nodes.
    source : str
        The authors, and where we found their tables. If the rule has a higher degree than was
        asked for, that degree follows.
    caveat : str
        A sentence that must go with any claim to have fewer nodes. It is usually empty.
    """

    nodes: int
    source: str
    caveat: str = ""


def published_count(problem: Problem, wanted: Properties = ANY) -> PublishedCount | None:
    """Look up the smallest positive rule that we found published.

    Parameters
    ----------
    problem : Problem
        The domain, dimension and degree. In up to three dimensions, a rule of a higher degree
        counts too.
    wanted : Properties, optional
        With `wanted.symmetric`, only fully symmetric rules count. The other properties are ignored.

    Returns
    -------
    PublishedCount or None
        None if we know of no count, as for any gamma but the default.

    Examples
    --------
    >>> published_count(Problem("cube", 2, 5)).nodes
    7
    >>> published_count(Problem("cube", 2, 4), Properties(symmetric=True)).source
    'Witherden and Vincent (PyFR/PyFR), at degree 5'
    """
    if not problem.has_usual_measure or problem.degree < 2:
        return None
    takes_higher = problem.dim <= MAX_DIM_FOR_HIGHER_DEGREE
    counts = [
        (nodes, degree, name, _source_text(source))
        for source in _sources()
        for name in (["symmetric"] if wanted.symmetric else ["any", "symmetric"])
        for degree, nodes in source.get(name, {}).get(problem.domain, {}).get(str(problem.dim), [])
        if degree == problem.degree or (takes_higher and degree > problem.degree)
    ]
    if not counts:
        return None
    nodes, degree, _, text = min(counts)
    if degree > problem.degree:
        text += f", at degree {degree}"
    is_incomplete = (problem.domain, problem.dim) in UNSEEN_TABLES
    return PublishedCount(nodes, text, UNSEEN_TABLES_CAVEAT if is_incomplete else "")


def _source_text(source: dict[str, Any]) -> str:
    place = f" ({source['place']})" if "place" in source else ""
    return f"{source['authors']}{place}"


@cache
def _sources() -> list[dict[str, Any]]:
    text = Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")
    return list(tomllib.loads(text)["source"])
