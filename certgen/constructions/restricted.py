"""A rule of a higher dimension with coordinates dropped. The catalogue supplies that rule."""

from fractions import Fraction

from certgen.constructions import Proposal, Recipe
from certgen.core.certificate import Certificate
from certgen.core.draft import Draft
from certgen.core.numbers import Box
from certgen.core.problem import Problem
from certgen.core.reading import from_document
from certgen.core.restriction import restricted_metadata, restricted_rule
from certgen.core.shells import count_nodes
from certgen.core.writing import to_document
from certgen.numerics.refining import RECIPE_DIGITS, pinned, prove
from certgen.numerics.unknowns import with_unknowns

# The rule gains orbits and so unknowns. The surplus ones may move this much when they are pinned.
ERROR, LEEWAY = Fraction(1, 10**16), Fraction(1, 10**7)
STATED = ("domain", "dim", "gamma", "degree", "field", "box", "group", "orbits", "metadata")


def proposal_from(higher: Draft, dim: int) -> Proposal:
    lower = restricted_rule(higher, dim)
    if isinstance(higher.system, Box):
        lower = pinned(with_unknowns(lower, RECIPE_DIGITS), ERROR, leeway=LEEWAY)
    document = to_document(lower.described(**restricted_metadata(higher.metadata, dim + 1)))
    recipe = {key: document[key] for key in STATED if key in document}
    return Proposal(count_nodes(lower), lower.problem, recipe)


def build(problem: Problem, recipe: Recipe) -> Certificate:
    return prove(from_document(recipe)[0])
