"""The join of rules on faces of a simplex."""

from collections.abc import Iterator
from dataclasses import dataclass

from certgen.core.columns import ExactColumn, column_product
from certgen.core.derived import DerivedRule
from certgen.core.exact_rule import ExactRule
from certgen.core.listing import Chunk, combinations_of
from certgen.core.problem import Problem
from certgen.core.writing import Json

MAX_COORDINATES_NAMED = 40


@dataclass(frozen=True)
class Join(DerivedRule):
    """A simplex rule from rules on faces. `blocks` partitions the coordinates, numbered from 1.

    The first rule has a coordinate for each block, which is the sum of that block. Its gamma + 1
    is the block's sum of gamma + 1. Each block of two or more coordinates has a further rule, which
    divides the sum among them. If all blocks have one coordinate, the join only reorders them.
    """

    blocks: tuple[tuple[int, ...], ...]

    operation = "join"

    @property
    def parameters(self) -> dict[str, Json]:
        return {"blocks": list(map(list, self.blocks))}

    @property
    def at_most(self) -> bool:
        """Whether nodes may coincide, as those of a block's rule do where its sum is 0."""
        return (len(self.rules) > 1 and not self.rules[0].is_interior) or super().at_most

    def chunks(self) -> Iterator[Chunk]:
        for parts in combinations_of((rule.chunks() for rule in self.rules), self.problem):
            columns: dict[int, ExactColumn] = {}
            faces = iter(parts[1:])
            for block, total in zip(self.blocks, parts[0].coordinates, strict=True):
                own = [total * x for x in next(faces).coordinates] if len(block) > 1 else [total]
                columns.update(zip(block, own, strict=True))
            weights = column_product([part.weights for part in parts])
            yield Chunk([columns[i] for i in sorted(columns)], weights)

    @property
    def is_symmetric(self) -> bool:
        return len(self.rules) == 1 and self.rules[0].is_symmetric

    @property
    def description(self) -> str:
        blocks = "that the certificate gives"
        if self.problem.n <= MAX_COORDINATES_NAMED:
            blocks = ", ".join(f"$({', '.join(map(str, block))})$" for block in self.blocks)
        text = (
            f"The barycentric coordinates are divided into the blocks {blocks}. A node of factor "
            "1 gives the sum of each block."
        )
        if len(self.rules) > 1:
            text += (
                " Each block of two or more coordinates has a further factor, in turn, and is its "
                "sum times a node of that factor. The weight is the product of the chosen weights."
            )
        return text


def read(problem: Problem, entry: Json, rules: tuple[ExactRule, ...], metadata: Json) -> ExactRule:
    return Join(problem, rules, tuple(map(tuple, entry["blocks"])), metadata=metadata)
