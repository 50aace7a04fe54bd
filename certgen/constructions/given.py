"""Prove a rule that was found elsewhere, from its orbit types and 20 digits of its unknowns."""

from fractions import Fraction

from certgen.constructions import Recipe
from certgen.core.certificate import Certificate
from certgen.core.draft import Draft
from certgen.core.matrix_group import MatrixGroup
from certgen.core.numbers import Box, Field
from certgen.core.problem import Problem
from certgen.numerics.recipes import from_recipe, to_recipe
from certgen.numerics.refining import RECIPE_DIGITS, pinned, prove
from certgen.numerics.unknowns import recentred, with_unknowns


def build(problem: Problem, recipe: Recipe) -> Certificate:
    return prove(from_recipe(problem, recipe).described(**recipe["metadata"]))


def recipe_for(draft: Draft) -> Recipe:
    system = draft.system
    if isinstance(system, Box):
        draft = recentred(draft, system.center, RECIPE_DIGITS)
    elif isinstance(system, Field) and not isinstance(draft.group, MatrixGroup):
        draft = pinned(with_unknowns(draft, 40), Fraction(1, 10**35))
    return to_recipe(draft) | {"metadata": dict(draft.metadata)}
