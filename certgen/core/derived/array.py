"""A simplex rule from an orthogonal array, with a table of values for each gamma."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from certgen.combinatorics.families import CodeDesign
from certgen.combinatorics.orthogonal_arrays import BchCode, OrthogonalArray
from certgen.core.columns import ValueTable, constant_column
from certgen.core.exact_rule import CompactRow, ExactRule
from certgen.core.listing import Chunk, normalised, row_ranges
from certgen.core.numbers import rational_text, read_rational, rising_factorial
from certgen.core.problem import Problem, moment_denominator
from certgen.core.rounding import Real
from certgen.core.value_tables import RepeatedRoots, ValueList, power_mean
from certgen.core.wide import Indices
from certgen.core.wording import count_text, polynomial_text
from certgen.core.writing import Json, design_document, head_document, metadata_document

MAX_TABLES_DEFINED = 10


@dataclass(frozen=True)
class ArrayRule(ExactRule):
    """The rows of an array of strength t, with each symbol replaced by a value, and the vertices.

    There is a table for each distinct gamma, in order of first appearance. Its power means are the
    moments of the Gamma(gamma + 1) distribution below the order t. At the order t the mean may fall
    short, and the weight of a vertex makes up the difference.
    """

    problem: Problem
    array: OrthogonalArray
    tables: tuple[ValueList, ...]
    metadata: Mapping[str, Any] = field(default_factory=dict, compare=False)

    @property
    def node_count(self) -> int:
        return self.array.size + len(self._vertex_weights)

    @property
    def at_most(self) -> bool:
        return True

    @cached_property
    def row_count(self) -> int:
        """The number of listed nodes. A row of the array whose values are all 0 gives none."""
        if not all(map(_has_zero, self.tables)):
            return self.node_count
        is_zero = (
            np.logical_and.reduce([x.wide.is_zero for x in vectors.coordinates])
            for vectors in self._vectors()
        )
        return self.node_count - sum(int(mask.sum()) for mask in is_zero)

    def document(self) -> dict[str, Json]:
        code = self.array.code
        if isinstance(code, BchCode):
            stated = {"prime": code.prime, "modulus": [*code.modulus], "strength": code.strength}
        else:
            stated = design_document(code)
        tables = [
            [{"polynomial": list(map(rational_text, p)), "repeat": repeat} for p, repeat in table]
            for table in self.tables
        ]
        head = head_document(self.problem, 3, self.node_count, at_most=True)
        body = {"array": {"code": stated, "tables": tables}}
        return head | body | metadata_document(self.metadata)

    def chunks(self) -> Iterator[Chunk]:
        for vectors in self._vectors():
            yield from normalised(vectors, self.problem)
        places, bits = np.array(list(self._vertex_weights)), ValueTable([Real.of(0), Real.of(1)])
        weights = ValueTable(list(map(Real.of, self._vertex_weights.values())))
        for rows in row_ranges(len(places), self.problem):
            axes = [bits[(places[rows] == i).astype(np.intp)] for i in range(self.problem.n)]
            yield Chunk(axes, weights[rows])

    def _vectors(self) -> Iterator[Chunk]:
        """Yield the rows of the array as vectors of values, not yet divided by their sums."""
        weight = 1 / (self.array.size * moment_denominator(self.problem, self.problem.t))
        tables = [self._values[number] for number in self._table_numbers]
        for numbers in row_ranges(self.array.size, self.problem):
            columns = [
                values[np.searchsorted(ends, symbols, side="right")]
                for (values, ends), symbols in zip(tables, self.array.rows(numbers).T, strict=True)
            ]
            yield Chunk(columns, constant_column(weight, len(numbers)))

    def compact_rows(self) -> Iterator[CompactRow]:
        share = Real.of(Fraction(1, self.array.symbols))
        for number, table in enumerate(self.tables, 1):
            for part in table:
                for root in part.roots():
                    yield CompactRow(str(number), [root], share, part.repeat, "repeats")

    @property
    def is_interior(self) -> bool:
        return not self._vertex_weights and not any(map(_has_zero, self.tables))

    @property
    def explanation(self) -> str:
        t, array = self.problem.t, self.array
        return (
            f"The certificate states an orthogonal array with {count_text(array.size)} rows over "
            f"{array.symbols} symbols. There is a factor for each distinct gamma, in order of "
            "appearance, which gives a value to each symbol in turn. So a row gives a vector $v$, "
            f"whose sum is $s$, and the node $v / s$ with a weight proportional to $s^{{{t}}}$. "
            f"Vertex $i$ has the weight that makes the mean of $x_i^{{{t}}}$ exact."
        )

    @property
    def definitions(self) -> list[str]:
        if len(self.tables) > MAX_TABLES_DEFINED:
            return ["The certificate gives the polynomials whose roots are the values."]
        roots = (
            " and of ".join(f"${polynomial_text(part.polynomial, 'v')}$" for part in table)
            for table in self.tables
        )
        return [f"The values of factor {k} are the roots of {r}." for k, r in enumerate(roots, 1)]

    @cached_property
    def _table_numbers(self) -> list[int]:
        """For each coordinate, the index of the table for its gamma."""
        numbers: dict[Fraction, int] = {}
        return [numbers.setdefault(gamma, len(numbers)) for gamma in self.problem.gammas]

    @cached_property
    def _values(self) -> list[tuple[ValueTable, Indices]]:
        """For each table, its distinct values and the running total of their repeats."""
        found = []
        for table in self.tables:
            pairs = [(root, part.repeat) for part in table for root in part.roots()]
            roots, repeats = zip(*pairs, strict=True)
            found.append((ValueTable(roots), np.cumsum(repeats)))
        return found

    @cached_property
    def _vertex_weights(self) -> dict[int, Fraction]:
        """The weight of each vertex that is a node, by the index of its coordinate."""
        t, gammas = self.problem.t, dict.fromkeys(self.problem.gammas)
        total = moment_denominator(self.problem, t)
        weights = [
            (rising_factorial(gamma + 1, t) - power_mean(table, t)) / total
            for gamma, table in zip(gammas, self.tables, strict=True)
        ]
        return {i: weights[k] for i, k in enumerate(self._table_numbers) if weights[k]}


def read(problem: Problem, entry: Json, rules: tuple[ExactRule, ...], metadata: Json) -> ExactRule:
    stated, n = entry["code"], problem.n
    code = (
        CodeDesign(n, stated["prime"], stated["width"], tuple(stated["span"]))
        if "span" in stated
        else BchCode(n, stated["prime"], tuple(stated["modulus"]), stated["strength"])
    )
    tables = tuple(tuple(map(_read_roots, table)) for table in entry["tables"])
    return ArrayRule(problem, OrthogonalArray(code), tables, metadata)


def _read_roots(entry: Json) -> RepeatedRoots:
    return RepeatedRoots(tuple(int(read_rational(c)) for c in entry["polynomial"]), entry["repeat"])


def _has_zero(table: ValueList) -> bool:
    return any(part.polynomial[0] == 0 for part in table)
