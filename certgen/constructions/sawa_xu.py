"""The paper's method with Victoir's reduction. It still gives some of the least rational rules."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from certgen.constructions import Proposal, Recipe, Request
from certgen.core.certificate import Certificate, write_and_check
from certgen.core.draft import Draft
from certgen.core.problem import Problem
from certgen.core.shells import count_nodes
from certgen.errors import CertgenError
from certgen.paper.method import sawa_xu
from certgen.paper.victoir import reduce

ORDER = 2
MAX_DIM = 24


def propose(request: Request) -> Iterator[Proposal]:
    """Propose a rational rule of the paper's form. `symmetric` finds the irrational ones."""
    problem, recipe = request.problem, {"rational": True, "reduce": not request.symmetric}
    if request.wanted.interior:  # the simple orbits lie on the boundary
        return
    if request.rational and problem.t in (4, 5) and problem.dim <= MAX_DIM:
        with suppress(CertgenError):
            yield Proposal(count_nodes(_draft(problem, recipe)), problem, recipe)


def build(problem: Problem, recipe: Recipe) -> Certificate:
    return write_and_check(_draft(problem, recipe))


def _draft(problem: Problem, recipe: Recipe) -> Draft:
    draft = sawa_xu(
        problem,
        orbits=tuple(recipe["orbits"]) if "orbits" in recipe else None,
        p=recipe.get("p"),
        a=Fraction(recipe["a"]) if recipe.get("a") else None,
        vanish=recipe.get("vanish"),
        rational=recipe.get("rational", False),
        reduced=recipe["reduce"],
    )
    return reduce(draft) if recipe["reduce"] else draft
