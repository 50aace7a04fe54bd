"""A rule for the Gaussian: a rule for the radius, times a rule on the sphere."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import prod

import numpy as np
from flint import fmpq, fmpz_poly

from certgen.core.columns import ValueTable, constant_column
from certgen.core.derived import DerivedRule
from certgen.core.exact_rule import CompactRow, ExactRule
from certgen.core.listing import Chunk, combinations_of
from certgen.core.numbers import rational_text, read_rational
from certgen.core.problem import Problem
from certgen.core.product.factors import weight_numerator
from certgen.core.product.roots import interpolatory_nodes, scaled_below_one
from certgen.core.rounding import Real
from certgen.core.writing import Json


@dataclass(frozen=True)
class RadialProduct(DerivedRule):
    """The nodes r v, for each node v of an antipodal rule on S^(dim - 1) and each radius r.

    The r^2 are the roots of `polynomial`, whose constant term comes first. They have the
    interpolatory weights for the chi-squared distribution. The root 0 gives one node. In
    dimension 1, `rules` is empty and v is 1 or -1.
    """

    polynomial: tuple[int, ...]

    operation = "radial"

    @property
    def parameters(self) -> dict[str, Json]:
        return {"polynomial": list(map(rational_text, self.polynomial))}

    @property
    def node_count(self) -> int:
        return self._count(self.rules[0].node_count if self.rules else 2)

    @property
    def row_count(self) -> int:
        return self._count(self.rules[0].row_count if self.rules else 2)

    def _count(self, directions: int) -> int:
        has_origin = self.polynomial[0] == 0
        return has_origin + (len(self.polynomial) - 1 - has_origin) * directions

    def chunks(self) -> Iterator[Chunk]:
        radii, first = self._radii, 0
        if radii.coordinates[0].entry(0).is_zero:
            origin = [constant_column(1, 1), *[constant_column(0, 1)] * self.problem.dim]
            yield Chunk(origin, radii.weights[np.arange(first := 1)])
        for directions in self.rules[0].chunks() if self.rules else [_both_directions()]:
            factors = [[radii[np.arange(first, len(radii))]], [directions]]
            for radius, direction in combinations_of(factors, self.problem):
                coordinates = (radius.coordinates[0] * x for x in direction.coordinates)
                weights = radius.weights * direction.weights
                yield Chunk([constant_column(1, len(radius)), *coordinates], weights)

    def compact_rows(self) -> Iterator[CompactRow]:
        yield from super().compact_rows()
        (radii,), weights = self._radii.coordinates, self._radii.weights
        for row in range(len(radii)):
            yield CompactRow(str(len(self.rules) + 1), [radii.entry(row)], weights.entry(row))

    @property
    def is_symmetric(self) -> bool:
        return all(rule.is_symmetric for rule in self.rules)

    @property
    def description(self) -> str:
        text = "A radius $r$ of factor 1 gives the nodes $r$ and $-r$, each with half its weight."
        if self.rules:
            text = (
                "A unit vector $v$ of factor 1 and a radius $r$ of factor 2 give the node $r v$, "
                "with the product of their weights."
            )
        return text + " The radius 0 gives one node, with its whole weight." * (
            self.polynomial[0] == 0
        )

    @cached_property
    def _radii(self) -> Chunk:
        """The rule for the radius, with its nodes in increasing order."""
        scale, scaled = scaled_below_one(self.polynomial)
        dim, size = self.problem.dim, len(scaled) - 1
        moments = [fmpq(prod(range(dim, dim + 2 * k, 2)), scale**k) for k in range(size)]
        nodes = interpolatory_nodes((scaled,), weight_numerator(fmpz_poly(list(scaled)), moments))
        nodes.sort(key=lambda node: node.value.binary(64))
        radii = ValueTable([node.value.affine(scale, 0).sqrt() for node in nodes])
        return Chunk([radii.column], ValueTable([node.weight for node in nodes]).column)


def read(problem: Problem, entry: Json, rules: tuple[ExactRule, ...], metadata: Json) -> ExactRule:
    polynomial = tuple(int(read_rational(c)) for c in entry["polynomial"])
    return RadialProduct(problem, rules, polynomial, metadata=metadata)


def _both_directions() -> Chunk:
    signs = ValueTable([Real.of(1), Real.of(-1)])
    return Chunk([signs.column], constant_column(Fraction(1, 2), 2))
