"""What every domain of integration provides.

A node is stored as n = dim + 1 homogeneous coordinates. The first `block` of them are barycentric:
they are not negative, and their sum is the node's norm. The others may have either sign. The
sphere has no block, and its norm is the Euclidean length. A node is normalised if its norm is 1.
"""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import factorial, lcm, prod
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from certgen.combinatorics.permutations import Permutation
from certgen.core.domains.orthogonal import OrthogonalFamily

# One exponent for all coordinates, one for each, or None on a domain that has no such parameter.
Gamma = Fraction | tuple[Fraction, ...] | None
# A linear form, as its coefficient for each stored coordinate.
Form = tuple[int, ...]


@dataclass(frozen=True)
class Domain(ABC):
    """A domain with its probability measure. `gammas` is empty if it has no such parameter."""

    dim: int
    gammas: tuple[Fraction, ...] = ()

    name: ClassVar[str]
    usual_measure: ClassVar[str] = "the uniform measure"
    default_gamma: ClassVar[Fraction | None] = None
    fixed_dim: ClassVar[int | None] = None
    # The named coordinate systems (see `Element`). The first is the default for output.
    element_names: ClassVar[tuple[str, ...]]
    # Whether it is a polytope, so that it has vertices, facets and affine images.
    is_cell: ClassVar[bool] = True

    @property
    def n(self) -> int:
        """The number of stored coordinates."""
        return self.dim + 1

    @property
    def gamma_classes(self) -> list[tuple[int, ...]]:
        """The coordinates, numbered from 1, grouped by their gamma."""
        classes: dict[Fraction, list[int]] = {}
        for i, gamma in enumerate(self.gammas, 1):
            classes.setdefault(gamma, []).append(i)
        return list(map(tuple, classes.values()))

    @property
    @abstractmethod
    def block(self) -> int:
        """The number of barycentric coordinates, which come first."""

    @property
    @abstractmethod
    def noun(self) -> str:
        """The domain's name in messages, without an article, such as "triangle"."""

    @property
    def title(self) -> str:
        """The domain's name with its article, such as "the triangle"."""
        return f"the {self.noun}"

    @property
    def space(self) -> str:
        """The domain's name in a theorem, with mathematics between dollar signs."""
        return re.sub(r"\w\^\d+", r"$\g<0>$", self.title)

    @property
    @abstractmethod
    def node_phrase(self) -> str:
        """The words that complete "Nodes are ...", without any constant stored coordinate."""

    @property
    @abstractmethod
    def coordinate_names(self) -> tuple[str, ...]:
        """A name for each stored coordinate."""

    @abstractmethod
    def moment(self, alpha: Sequence[int]) -> Fraction:
        """Return the mean of x^alpha, where x is a node in normalised stored coordinates."""

    @property
    @abstractmethod
    def families(self) -> tuple[OrthogonalFamily, ...]:
        """The polynomials in one variable whose products are the orthonormal basis."""

    @property
    @abstractmethod
    def generators(self) -> tuple[Permutation, ...]:
        """Generators of all signed permutations of the stored coordinates that keep the measure."""

    @property
    @abstractmethod
    def group_order(self) -> int:
        """The order of the group that `generators` generate."""

    @property
    def facets(self) -> tuple[Form, ...]:
        """A linear form for each facet. All are >= 0 in the domain, and > 0 in its interior."""
        return ()

    @property
    def vertices(self) -> tuple[Form, ...]:
        """The stored coordinates of each vertex of a cell."""
        return ()

    @property
    def vertex_count(self) -> int:
        return len(self.vertices)

    @property
    def edges(self) -> list[tuple[int, int]]:
        """The pairs of indices into `vertices` that an edge joins."""
        on_facet = (self.margins(np.array(self.vertices).reshape(-1, self.n)) == 0).astype(int)
        pairs = np.argwhere(np.triu(on_facet @ on_facet.T >= self.dim - 1, 1))
        return [(first, second) for first, second in pairs.tolist()]

    @property
    def unit_axes(self) -> tuple[tuple[Fraction, ...], ...]:
        """Each Cartesian coordinate of a cell's unit element, as a form in the stored ones."""
        return ()

    @property
    def unit_volume(self) -> Fraction:
        """The volume of a cell's unit element, without any weight function."""
        return Fraction(1)

    @property
    def is_simplex(self) -> bool:
        """Whether all stored coordinates are barycentric, so that none has a sign."""
        return self.block == self.n

    @property
    def is_centrally_symmetric(self) -> bool:
        """Whether changing the sign of every Cartesian coordinate keeps the measure."""
        return self.block <= 1

    @property
    def is_isotropic(self) -> bool:
        """Whether every rotation of the signed coordinates keeps the measure."""
        return False

    @property
    def signed_bound(self) -> Form | None:
        """The linear form b for which every signed coordinate x has |x| <= b, or None."""
        return None

    def norms(self, points: NDArray[Any]) -> NDArray[Any]:
        """Return the norm of each point; the last axis holds the stored coordinates."""
        return np.asarray(points[..., : self.block].sum(axis=-1))

    def normalised(self, points: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(points / self.norms(points)[..., None])

    def margins(self, points: NDArray[Any]) -> NDArray[Any]:
        """Return the value of each facet's form at each point, along the last axis."""
        forms = np.array(self.facets, dtype=points.dtype).reshape(-1, self.n)
        return np.asarray(points @ forms.T)

    def form(self, *signed_coordinates: int) -> Form:
        """Return the linear form that adds each coordinate i > 0, and subtracts it for -i."""
        chosen = set(signed_coordinates)
        return tuple((i in chosen) - (-i in chosen) for i in range(1, self.n + 1))

    def _exchanges(self, coordinates: Sequence[int]) -> tuple[Permutation, ...]:
        """Return generators of all permutations of some coordinates, numbered from 1."""
        swap = dict(pairwise([*coordinates[:2], *coordinates[:1]]))
        cycle = dict(pairwise([*coordinates, *coordinates[:1]]))
        moves = [swap, cycle][: len(coordinates) - 1]
        return tuple(tuple(move.get(i, i) for i in range(1, self.n + 1)) for move in moves)

    def _signed_exchanges(self, coordinates: Sequence[int]) -> tuple[Permutation, ...]:
        """Return generators of all permutations and changes of sign of some coordinates."""
        flip = tuple(-i if i == coordinates[0] else i for i in range(1, self.n + 1))
        return (*self._exchanges(coordinates), flip)


class CartesianDomain(Domain):
    """A domain in R^dim with the cube's symmetries. A node x / h is stored as (h, x_1, ...)."""

    block = 1

    @property
    def coordinate_names(self) -> tuple[str, ...]:
        return ("h", *(f"x{i}" for i in range(1, self.n)))

    @property
    def generators(self) -> tuple[Permutation, ...]:
        return self._signed_exchanges(range(2, self.n + 1))

    @property
    def group_order(self) -> int:
        return factorial(self.dim) << self.dim


def dirichlet_moment(shapes: Sequence[Fraction | int], alpha: Sequence[int]) -> Fraction:
    """Return the mean of a monomial under the Dirichlet distribution with these parameters."""
    # With a common denominator, which cancels, all the factors are integers.
    common = lcm(*(shape.denominator for shape in shapes))
    scaled = [shape.numerator * (common // shape.denominator) for shape in shapes]

    def rising(start: int, count: int) -> int:
        return prod(range(start, start + count * common, common))

    top = prod(rising(start, a) for start, a in zip(scaled, alpha, strict=True) if a)
    return Fraction(top, rising(sum(scaled), sum(alpha)))
