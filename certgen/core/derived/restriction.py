"""A rule of a higher dimension, with its last coordinates left out."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from certgen.core.derived import DerivedRule
from certgen.core.exact_rule import ExactRule
from certgen.core.listing import Chunk, normalised
from certgen.core.problem import Problem
from certgen.core.restriction import weight_factor
from certgen.core.writing import Json


@dataclass(frozen=True)
class Restriction(DerivedRule):
    """The first n coordinates of a simplex rule or an antipodal sphere rule, normalised again.

    Nodes may coincide, so the count is an upper bound. `certgen.core.restriction` gives an exact
    count where the result can be written in orbits.
    """

    operation = "restriction"

    @property
    def at_most(self) -> bool:
        return True

    @property
    def row_count(self) -> int:
        keeps_all = not self.problem.on_sphere and self.rules[0].is_interior
        return self.rules[0].row_count if keeps_all else self._rows_listed

    @cached_property
    def _rows_listed(self) -> int:
        return sum(map(len, self.chunks()))

    def chunks(self) -> Iterator[Chunk]:
        problem, (higher,) = self.problem, self.rules
        factor = weight_factor(higher.problem, problem)
        for chunk in higher.chunks():
            kept = Chunk(chunk.coordinates[: problem.n], chunk.weights.affine(factor))
            yield from normalised(kept, problem)

    @property
    def is_antipodal(self) -> bool:
        return self.problem.on_sphere

    @property
    def description(self) -> str:
        problem = self.problem
        norm = "length" if problem.on_sphere else "sum"
        return (
            f"Keep the first {problem.n} coordinates of a node of factor 1, and divide them by "
            f"their {norm} $s$. The weight is proportional to the node's weight times "
            f"$s^{{{problem.t * (1 + problem.on_sphere)}}}$. A node with $s = 0$ is left out."
        )


def read(problem: Problem, entry: Json, rules: tuple[ExactRule, ...], metadata: Json) -> ExactRule:
    return Restriction(problem, rules, metadata=metadata)
