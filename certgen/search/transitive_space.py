"""The space of simplex rules that a highly transitive group keeps.

Such a group has few invariants, and short orbits of points with three to five values. A full
orbit with three values is long, and from degree 6 on no rule can do without such points.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations, combinations_with_replacement, islice
from math import comb

import numpy as np
from numpy.typing import NDArray

from certgen.combinatorics.permutations import Pattern
from certgen.combinatorics.point_sets import DirectionSet
from certgen.combinatorics.short_orbits import ShortOrbits
from certgen.combinatorics.transitive_groups import GROUPS, transitive_group
from certgen.core.draft import Draft, PointOrbit
from certgen.core.equations import monomial_moment
from certgen.core.monomials import monomial_classes
from certgen.core.numbers import Number
from certgen.core.problem import Problem
from certgen.search.space import Floats, Integers, Numbers
from certgen.search.value_space import ValueSpace

MAX_CELLS, MAX_TYPES = 5, 300
# The longest orbit, as a share of the nodes that a rule without symmetry is expected to need.
# In a low dimension, a longer one costs little.
LONGEST_SHARE, ALWAYS_SHORT = 0.7, 4000
WHITENING_SAMPLES, WHITENING_ROUNDS = 4000, 3


class TransitiveSpace(ValueSpace):
    """The simplex rules that are invariant under a highly transitive group.

    The invariants are the means of monomials over an orbit, which are forms in its values.
    """

    def __init__(self, problem: Problem) -> None:
        n, t = problem.n, problem.t
        group = transitive_group(n)
        self.generators, self._orbits = group.generators, ShortOrbits(group, n)
        # Points beside those of the Mathieu group multiply the length of most orbits.
        beside = max(1, n - GROUPS[n][1])
        longest = max(ALWAYS_SHORT, int(LONGEST_SHARE * beside * expected_nodes(problem)))
        self.partitions = list(islice(self._orbits.partitions(MAX_CELLS, longest), MAX_TYPES))
        marks = (self._orbits.canonical(np.array(cells))[0] for cells in self.partitions)
        self._type_of = {mark: orbit_type for orbit_type, mark in enumerate(marks)}
        self._shrinkings = cache(self._smaller)

        monomials = monomial_classes(n, t, self.generators)
        members = [
            DirectionSet.generated(np.array([[cells]]), self.generators)
            .points[:, 0]
            .astype(np.int8)
            for cells in self.partitions
        ]
        self._forms = [_forms(monomials, nodes) for nodes in members]
        counts = [np.bincount(cells).tolist() for cells in self.partitions]
        super().__init__(problem, list(map(len, members)), counts)
        self._terms = _terms(self.counts.shape[1], t).T

        moments = np.array([float(monomial_moment(problem, alpha) * n**t) for alpha in monomials])
        types, points = self.spread(np.random.default_rng(0), WHITENING_SAMPLES, float("inf"))
        samples = self.means(types, self.cell_values(types, points))
        # Outliers would dominate the basis, so each round scales the samples to length 1.
        samples /= np.linalg.norm(samples / moments, axis=1, keepdims=True)
        for _ in range(WHITENING_ROUNDS):
            self.whiten(samples, moments)
            samples /= np.linalg.norm(samples @ self._whitening, axis=1, keepdims=True)

    def means(self, types: Integers, values: Numbers) -> Numbers:
        terms = values[:, self._terms[0]]
        for factors in self._terms[1:]:
            terms *= values[:, factors]
        means = np.empty((len(types), self._forms[0].shape[1]), dtype=values.dtype)
        for orbit_type in set(types.tolist()):
            rows, form = types == orbit_type, self._forms[orbit_type]
            means[rows] = terms[rows, : len(form)] @ form
        return means

    def shrinkings(self, orbit_type: int) -> Sequence[tuple[int, Floats]]:
        return self._shrinkings(orbit_type)

    def draft(self, orbits: Sequence[tuple[int, Fraction, list[Fraction]]]) -> Draft:
        placed = (
            PointOrbit(
                Number.of(weight), tuple(Number.of(values[c]) for c in self.partitions[orbit_type])
            )
            for orbit_type, weight, values in orbits
        )
        return Draft(self.problem, tuple(placed), self.generators)

    def _smaller(self, orbit_type: int) -> list[tuple[int, Floats]]:
        cells, width, found = np.array(self.partitions[orbit_type]), self.counts.shape[1], []
        for kept, joined in combinations(range(cells.max() + 1), 2):
            coarser = np.unique(np.where(cells == joined, kept, cells), return_inverse=True)[1]
            mark, renamed = self._orbits.canonical(coarser)
            if mark in self._type_of:
                matrix = np.zeros((width, width))
                matrix[renamed, cells] = 1
                found.append((self._type_of[mark], matrix))
        return found


def expected_nodes(problem: Problem) -> float:
    """Return the size at which a rule without symmetry has as many unknowns as equations."""
    return comb(problem.dim + problem.t, problem.t) / problem.n


@cache
def _terms(width: int, degree: int) -> Integers:
    """List the monomials in `width` values as rows of factors, those in the first values first."""
    rows = sorted(combinations_with_replacement(range(width), degree), key=lambda row: row[::-1])
    return np.array(rows)


def _forms(monomials: Sequence[Pattern], nodes: NDArray[np.int8]) -> Floats:
    """Return a column for each monomial: its mean over the nodes, as a form in the values."""
    degree, width = sum(monomials[0]), int(nodes.max()) + 1
    digits = (degree + 1) ** np.arange(width, dtype=np.int32)
    keys, columns = digits[_terms(width, degree)].sum(axis=1), digits[nodes.T]
    forms = []
    for alpha in monomials:
        exponents = sum(power * columns[i] for i, power in enumerate(alpha) if power)
        forms.append(np.bincount(exponents, minlength=keys.max() + 1)[keys] / len(nodes))
    return np.array(forms).T.copy()
