"""The simplex with a Dirichlet measure, and the sphere, whose squared coordinates have one."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from math import factorial, prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certgen.combinatorics.permutations import Permutation
from certgen.core.domains.domain import Domain, Form, dirichlet_moment
from certgen.core.domains.orthogonal import Gegenbauer, Jacobi, OrthogonalFamily


class Simplex(Domain):
    """The simplex in barycentric coordinates, with the weight function prod x_i^gamma_i."""

    name = "simplex"
    default_gamma = Fraction(0)
    element_names = ("barycentric", "unit", "biunit")
    node_phrase = "in barycentric coordinates"

    @property
    def block(self) -> int:
        return self.n

    @property
    def noun(self) -> str:
        everyday = {1: "interval", 2: "triangle", 3: "tetrahedron"}
        return everyday.get(self.dim, f"simplex T^{self.dim}")

    @property
    def coordinate_names(self) -> tuple[str, ...]:
        return tuple(f"lambda{i}" for i in range(1, self.n + 1))

    def moment(self, alpha: Sequence[int]) -> Fraction:
        return dirichlet_moment([gamma + 1 for gamma in self.gammas], alpha)

    @property
    def families(self) -> tuple[OrthogonalFamily, ...]:
        shapes = _beta_parameters(self)
        return tuple(Jacobi(i, (i,) if i > 1 else (0, 1), *shapes[i]) for i in range(1, self.n))

    @property
    def generators(self) -> tuple[Permutation, ...]:
        return tuple(g for part in self.gamma_classes for g in self._exchanges(part))

    @property
    def group_order(self) -> int:
        return prod(factorial(len(part)) for part in self.gamma_classes)

    @property
    def facets(self) -> tuple[Form, ...]:
        return tuple(self.form(i) for i in range(1, self.n + 1))

    @property
    def vertices(self) -> tuple[Form, ...]:
        return self.facets

    @property
    def vertex_count(self) -> int:
        return self.n

    @property
    def unit_axes(self) -> tuple[tuple[Fraction, ...], ...]:
        return tuple(tuple(map(Fraction, form)) for form in self.facets[:-1])

    @property
    def unit_volume(self) -> Fraction:
        return Fraction(1, factorial(self.dim))

    def margins(self, points: NDArray[Any]) -> NDArray[Any]:
        return points


class Sphere(Domain):
    """The unit sphere, with the weight function prod |x_i|^(2 gamma_i + 1)."""

    name = "sphere"
    usual_measure = "the surface measure"
    default_gamma = Fraction(-1, 2)
    element_names = ("sphere",)
    is_cell = False
    block = 0
    node_phrase = "unit vectors"

    @property
    def noun(self) -> str:
        return f"sphere S^{self.dim}"

    @property
    def coordinate_names(self) -> tuple[str, ...]:
        return tuple(f"x{i}" for i in range(1, self.n + 1))

    def moment(self, alpha: Sequence[int]) -> Fraction:
        if any(a % 2 for a in alpha):
            return Fraction(0)
        return dirichlet_moment([gamma + 1 for gamma in self.gammas], [a // 2 for a in alpha])

    @property
    def families(self) -> tuple[OrthogonalFamily, ...]:
        return tuple(Gegenbauer(i, (i,), *pair) for i, pair in enumerate(_beta_parameters(self)))

    @property
    def generators(self) -> tuple[Permutation, ...]:
        return tuple(g for part in self.gamma_classes for g in self._signed_exchanges(part))

    @property
    def group_order(self) -> int:
        return prod(factorial(len(part)) for part in self.gamma_classes) << self.n

    @property
    def is_isotropic(self) -> bool:
        return set(self.gammas) == {self.default_gamma}

    def norms(self, points: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(np.sqrt((points * points).sum(axis=-1)))


def _beta_parameters(domain: Domain) -> list[tuple[Fraction, Fraction]]:
    """Return, for each coordinate, its gamma + 1 and the sum of gamma + 1 over earlier ones."""
    shapes = [gamma + 1 for gamma in domain.gammas]
    return list(zip(shapes, accumulate(shapes, initial=Fraction(0)), strict=False))
