"""Simplex rules under the group PGammaL(2, q), which has few invariants on q + 1 points.

A recipe gives points that small subgroups fix, and 20 digits of their values. Newton's method
refines them, and a box proves the rule.
"""

from dataclasses import replace

from certgen.combinatorics.projective_groups import projective_group
from certgen.constructions import Recipe
from certgen.core.certificate import Certificate
from certgen.core.problem import Problem
from certgen.numerics.recipes import from_recipe
from certgen.numerics.refining import prove


def build(problem: Problem, recipe: Recipe) -> Certificate:
    draft = replace(from_recipe(problem, recipe), group=projective_group(problem.dim))
    return prove(draft.described(construction=f"orbits of PGammaL(2,{problem.dim})"))
