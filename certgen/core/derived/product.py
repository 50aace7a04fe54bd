"""The product of rules: on the cube, the prism and the pyramid, and for the Gaussian."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from certgen.core.columns import ExactColumn, column_product, constant_column
from certgen.core.derived import DerivedRule
from certgen.core.exact_rule import ExactRule
from certgen.core.listing import Chunk, combinations_of
from certgen.core.problem import Problem
from certgen.core.writing import Json

NODE_DESCRIPTIONS = {
    "cube": "Their coordinates in turn, with only the first of an interval's two, are a point of "
    "the unit cube",
    "prism": "The first two coordinates of the first and the first of the second are a point of "
    "the unit prism",
    "pyramid": "With $(u, v)$ from the first and $(z, s)$ from the second, $(s u, s v, z)$ is a "
    "point of the unit pyramid",
    "gaussian": "Their coordinates in turn are a point",
}


@dataclass(frozen=True)
class CartesianProduct(DerivedRule):
    """A node for each choice of one node from every rule.

    The rules for a cube are cubes and intervals, and those for a Gaussian are Gaussians. A prism
    takes a triangle and an interval. A pyramid takes a square, and an interval with the gammas
    (0, 2) whose node (z, s) gives the height and shrinks the square. An interval is the simplex of
    dimension 1, and its node (a, b) stands for a - b in [-1, 1].
    """

    operation = "product"

    @property
    def at_most(self) -> bool:
        """Whether nodes may coincide, as all nodes of the square do at the pyramid's apex."""
        may_reach_apex = self.problem.domain == "pyramid" and not self.rules[1].is_interior
        return may_reach_apex or super().at_most

    def chunks(self) -> Iterator[Chunk]:
        for parts in combinations_of((rule.chunks() for rule in self.rules), self.problem):
            weights = column_product([part.weights for part in parts])
            yield Chunk(self._coordinates(parts), weights)

    def _coordinates(self, parts: list[Chunk]) -> list[ExactColumn]:
        if self.problem.domain == "pyramid":
            square, (z, s) = parts[0], parts[1].coordinates
            return [z, s, *(s * x for x in square.coordinates[1:])]
        if self.problem.domain == "prism":
            return [*parts[0].coordinates, *_signed(self.rules[1], parts[1])]
        signed = (x for pair in zip(self.rules, parts, strict=True) for x in _signed(*pair))
        return [constant_column(1, len(parts[0])), *signed]

    @property
    def is_symmetric(self) -> bool:
        first, *others = self.rules
        if self.problem.domain == "pyramid":
            return first.is_symmetric
        if self.problem.domain == "prism":
            return first.is_symmetric and others[0].is_symmetric
        if others and first.problem.dim > 1:
            return False
        return first.is_symmetric and all(
            rule is first or rule.document() == first.document() for rule in others
        )

    @property
    def description(self) -> str:
        return (
            f"Choose a node of each factor. {NODE_DESCRIPTIONS[self.problem.domain]}, and the "
            "product of their weights is its weight."
        )


def read(problem: Problem, entry: Json, rules: tuple[ExactRule, ...], metadata: Json) -> ExactRule:
    return CartesianProduct(problem, rules, metadata=metadata)


def _signed(rule: ExactRule, part: Chunk) -> Sequence[ExactColumn]:
    """Return a factor's Cartesian coordinates, with an interval mapped to [-1, 1]."""
    if rule.problem.domain == "simplex":
        return [part.coordinates[0].affine(2, -1)]
    return part.coordinates[1:]
