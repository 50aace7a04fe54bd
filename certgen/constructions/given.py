"""A rule that was found elsewhere, proved again from its shape and 20 digits of its unknowns."""

from collections.abc import Iterator
from fractions import Fraction

from certgen.constructions import Proposal, Recipe, Request
from certgen.model.draft import Draft, Problem
from certgen.model.matrix_group import MatrixGroup
from certgen.model.numbers import Box, Field
from certgen.model.sealing import Certificate
from certgen.solve.settle import SKETCH_DIGITS, pinned, prove
from certgen.solve.sketch import from_sketch, to_sketch
from certgen.solve.unknowns import recentred, with_unknowns

ORDER = 0


def propose(request: Request) -> Iterator[Proposal]:
    """Such rules are reached through the catalogue only."""
    return iter(())


def build(problem: Problem, recipe: Recipe) -> Certificate:
    return prove(from_sketch(problem, recipe).described(**recipe["metadata"]))


def recipe_for(draft: Draft) -> Recipe:
    system = draft.system
    if isinstance(system, Box):
        draft = recentred(draft, system.center, SKETCH_DIGITS)
    elif isinstance(system, Field) and not isinstance(draft.group, MatrixGroup):
        draft = pinned(with_unknowns(draft, 40), Fraction(1, 10**35))
    return to_sketch(draft) | {"metadata": dict(draft.metadata)}
