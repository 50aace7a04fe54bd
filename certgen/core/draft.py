"""The orbits of a rule as plain exact data, which constructions make and change.

A stored node v need not be normalised. It stands for v / |v| with its weight times |v|^t. The
norm |v| is the sum of the barycentric coordinates; on the sphere, the sum of the squares.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from certgen.combinatorics.families import Design, Signs
from certgen.combinatorics.permutations import Pattern, Permutation
from certgen.core.matrix_group import MatrixGroup
from certgen.core.numbers import Box, Field, Number, Rational, System
from certgen.core.problem import Problem

Group = tuple[Permutation, ...] | MatrixGroup


@dataclass(frozen=True)
class FullOrbit:
    """All permutations of a node that has values[i] in counts[i] places.

    On the sphere the values are the squares of the coordinates.
    """

    weight: Number
    values: tuple[Number, ...]
    counts: tuple[int, ...]
    signs: Signs | None = None

    @staticmethod
    def of(weight: Number | Rational, pairs: Iterable[tuple[Number | Rational, int]]) -> FullOrbit:
        """Build the orbit from (value, count) pairs, merging equal values, the largest first."""
        merged: Counter[Number] = Counter()
        for value, count in pairs:
            merged[Number.of(value)] += count
        values = tuple(sorted(+merged, key=Number.approximation, reverse=True))
        return FullOrbit(Number.of(weight), values, tuple(merged[value] for value in values))

    def normalised(self, t: int) -> FullOrbit:
        """Scale the nodes to norm 1, so that the weight is the orbit's share of the measure."""
        norm = sum((v * c for v, c in zip(self.values, self.counts, strict=True)), Number.of(0))
        values = tuple(value / norm for value in self.values)
        return replace(self, weight=self.weight * norm**t, values=values)


@dataclass(frozen=True)
class Family:
    """A node for each block of a design, with values[0] on the block and values[1] elsewhere.

    On the sphere the values are the squares of the coordinates.
    """

    weight: Number
    values: tuple[Number, ...]
    design: Design
    signs: Signs | None = None


@dataclass(frozen=True)
class PointOrbit:
    """The images of one point under the rule's group. Its values are the coordinates."""

    weight: Number
    values: tuple[Number, ...]

    def indexed(self, signed: bool) -> tuple[tuple[Number, ...], Pattern]:
        """Return the distinct non-zero values, and the point as indices from 1 into them.

        With `signed`, a value and its negative share one index, with opposite signs.
        """
        distinct: list[Number] = []
        index = {Number.of(0): 0}
        for value in self.values:
            if value not in index:
                distinct.append(value)
                index[value] = len(distinct)
                if signed:
                    index[-value] = -len(distinct)
        return tuple(distinct), tuple(index[value] for value in self.values)


Orbit = FullOrbit | Family | PointOrbit


@dataclass(frozen=True)
class Draft:
    """A rule as a list of orbits. `OrbitRule` lists its nodes, and `write_and_check` proves it.

    If there is a group, every orbit is a PointOrbit. Otherwise none is.
    """

    problem: Problem
    orbits: tuple[Orbit, ...]
    group: Group | None = None
    metadata: Mapping[str, Any] = field(default_factory=dict, compare=False)
    # The monomials whose moments fix a box, under a MatrixGroup.
    monomials: tuple[Pattern, ...] = field(default=(), compare=False)
    # The box also solves |v| = 1 for each point, so the rule is not treated as antipodal.
    solves_for_norms: bool = False

    @property
    def system(self) -> System:
        numbers = (number for orbit in self.orbits for number in (orbit.weight, *orbit.values))
        system: System = self.group.field if isinstance(self.group, MatrixGroup) else None
        for number in numbers:
            if isinstance(number.system, Box):
                return number.system
            system = system or number.system
        return system

    @property
    def number_field(self) -> Field | None:
        """The field of the numbers or, in a box, of the coefficients of its unknowns."""
        return system.field if isinstance(system := self.system, Box) else system

    def mapped(self, change: Callable[[Number], Number]) -> Draft:
        """Return the same orbits, with `change` applied to every weight and value."""
        orbits = (
            replace(orbit, weight=change(orbit.weight), values=tuple(map(change, orbit.values)))
            for orbit in self.orbits
        )
        return replace(self, orbits=tuple(orbits))

    def described(self, **metadata: str) -> Draft:
        return replace(self, metadata={**self.metadata, **metadata})
