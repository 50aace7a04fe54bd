"""A rule on the sphere of C^m: a simplex rule for the squared moduli, and a set of phases."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import NamedTuple

import numpy as np
from flint import arb

from certgen.core.columns import ComputedColumn, ExactColumn, ValueTable
from certgen.core.derived import DerivedRule
from certgen.core.exact_rule import ExactRule
from certgen.core.listing import Chunk, row_ranges
from certgen.core.numbers import to_fmpq
from certgen.core.orbit_rule import OrbitRule
from certgen.core.problem import Problem
from certgen.core.rounding import Expr, Real
from certgen.core.wide import Indices, Wide
from certgen.core.writing import Json

MAX_EXPONENTS_NAMED = 60
# By Niven's theorem, cos(2 pi p / q) in lowest terms is rational only for these q.
TWICE_COSINE = {1: 2, 2: -2, 3: -1, 4: 0, 6: 1}


class PhaseSet(NamedTuple):
    """A Sidon set: all sums of t exponents, with repetition, differ modulo the modulus."""

    modulus: int
    exponents: tuple[int, ...]


@dataclass(frozen=True)
class Phases(DerivedRule):
    """Degree 2t + 1 on S^(2m - 1) from a uniform rule of degree t on T^(m - 1).

    A node u with s coordinates other than 0 takes the first set with at least s exponents g_r. With
    its modulus N, the r-th of those coordinates gives z = sqrt(u) exp(2 pi i (k g_r / N + l / L)),
    for all k < N and l < L = 2t + 2.
    """

    sets: tuple[PhaseSet, ...]

    operation = "phases"

    @property
    def parameters(self) -> dict[str, Json]:
        return {"sets": [{"modulus": n, "exponents": list(g)} for n, g in self.sets]}

    @property
    def node_count(self) -> int:
        supports = count_supports(self.rules[0]).items()
        return self._turns * sum(count * self._set_for(s).modulus for s, count in supports)

    @property
    def row_count(self) -> int:
        """An inner rule that lists fewer rows than nodes gives each row equally many phases."""
        return self.node_count * self.rules[0].row_count // self.rules[0].node_count

    @property
    def at_most(self) -> bool:
        return True

    @property
    def is_antipodal(self) -> bool:
        return True

    @property
    def is_interior(self) -> bool:
        return True

    @property
    def _turns(self) -> int:
        """L, the number of phases by which all coordinates are turned together."""
        return 2 * self.problem.t + 2

    def _set_for(self, support: int) -> PhaseSet:
        return next(each for each in self.sets if len(each.exponents) >= support)

    def chunks(self) -> Iterator[Chunk]:
        (inner,) = self.rules
        circles: dict[int, tuple[ValueTable, ValueTable]] = {}
        for chunk in inner.chunks():
            roots = Chunk(list(map(_square_roots, chunk.coordinates)), chunk.weights)
            in_support = np.column_stack([~u.wide.is_zero for u in chunk.coordinates])
            if not isinstance(inner, OrbitRule):
                in_support[:] = True
            ranks, supports = in_support.cumsum(axis=1) - 1, in_support.sum(axis=1)
            for support in np.unique(supports).tolist():
                phases, rows = self._set_for(support), np.flatnonzero(supports == support)
                if (order := lcm(phases.modulus, self._turns)) not in circles:
                    circles[order] = _circle(order)
                yield from self._turned(roots[rows], ranks[rows], phases, circles[order])

    def _turned(
        self, moduli: Chunk, ranks: Indices, phases: PhaseSet, circle: Sequence[ValueTable]
    ) -> Iterator[Chunk]:
        """Yield each node with all its phases. `ranks` numbers its non-zero coordinates from 0."""
        modulus, turns, order = phases.modulus, self._turns, len(circle[0].values)
        exponents = np.array([g % modulus for g in phases.exponents])[ranks]
        weights = moduli.weights.affine(Fraction(1, modulus * turns))
        for rows in row_ranges(len(moduli) * modulus * turns, self.problem):
            node, k, turn = np.unravel_index(rows, (len(moduli), modulus, turns))
            coordinates = []
            for size, g in zip(moduli.coordinates, exponents.T, strict=True):
                angle = k * g[node] % modulus * (order // modulus) + turn * (order // turns)
                coordinates += [size[node] * table[angle % order] for table in circle]
            yield Chunk(coordinates, weights[node])

    @property
    def description(self) -> str:
        return (
            "Read two neighbouring coordinates as one complex number. A node $u$ of factor 1 with "
            "$s$ coordinates other than 0 takes the first set with at least $s$ exponents $g_r$, "
            "whose modulus is $N$. The $r$-th such coordinate gives the complex number with the "
            f"squared modulus $u$ and the angle $k g_r / N + l / {self._turns}$ of a full turn. "
            f"The points for all $k < N$ and $l < {self._turns}$ share the node's weight equally."
        ) + " Here every coordinate counts, even if it is 0." * (
            not isinstance(self.rules[0], OrbitRule)
        )

    @property
    def definitions(self) -> list[str]:
        if sum(len(each.exponents) for each in self.sets) > MAX_EXPONENTS_NAMED:
            return ["The certificate gives the sets of exponents."]
        return [
            f"Set {number} has the modulus {modulus} and the exponents "
            f"{', '.join(map(str, exponents))}."
            for number, (modulus, exponents) in enumerate(self.sets, 1)
        ]


def read(problem: Problem, entry: Json, rules: tuple[ExactRule, ...], metadata: Json) -> ExactRule:
    sets = tuple(PhaseSet(each["modulus"], tuple(each["exponents"])) for each in entry["sets"])
    return Phases(problem, rules, sets, metadata=metadata)


def count_supports(rule: ExactRule) -> Counter[int]:
    """Count the nodes by their number of non-zero coordinates, which only orbits reveal."""
    if not isinstance(rule, OrbitRule):
        return Counter({rule.problem.n: rule.node_count})
    supports: Counter[int] = Counter()
    for shell in rule.shells:
        supports[sum(shell.counts)] += shell.size
    return supports


def _square_roots(column: ExactColumn) -> ExactColumn:
    """Return the square roots. Zeros are kept exact, since the enclosure of sqrt fails at 0."""
    roots, is_zero = column.sqrt(), column.wide.is_zero
    parts = (roots.wide.high, roots.wide.low, roots.wide.radius)
    return ComputedColumn(Wide(*(np.where(is_zero, 0.0, part) for part in parts)), roots.entry)


def _circle(order: int) -> tuple[ValueTable, ValueTable]:
    """Return the cosines and the sines of 2 pi j / order, for all j < order."""
    angles = [Fraction(j, order) for j in range(order)]
    sines = [_cosine(angle - Fraction(1, 4)) for angle in angles]
    return ValueTable(list(map(_cosine, angles))), ValueTable(sines)


def _cosine(turns: Fraction) -> Real:
    if turns.denominator in TWICE_COSINE:
        return Real.of(Fraction(TWICE_COSINE[turns.denominator], 2))

    def expression() -> Expr:
        import sympy  # It takes longer to import than most rules take to make.

        return sympy.cos(2 * sympy.pi * sympy.Rational(turns))

    return Real(lambda: arb.cos_pi_fmpq(to_fmpq(2 * turns)), lambda: None, False, True, expression)
