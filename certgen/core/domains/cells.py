"""The cube, the prism and the pyramid, each with the uniform measure."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from math import prod

from certgen.combinatorics.permutations import Permutation
from certgen.core.domains.domain import CartesianDomain, Domain, Form, dirichlet_moment
from certgen.core.domains.orthogonal import Jacobi, Legendre, OrthogonalFamily

Axes = tuple[tuple[Fraction, ...], ...]


class Cube(CartesianDomain):
    """The cube [-1, 1]^dim. A node is stored as (h, x_1, ..., x_dim) with |x_i| <= h.

    The unit element is [0, 1]^dim.
    """

    name = "cube"
    element_names = ("unit", "biunit")

    @property
    def noun(self) -> str:
        return {2: "square", 3: "cube"}.get(self.dim, f"{self.dim}-dimensional cube")

    @property
    def node_phrase(self) -> str:
        return f"points of $[-1, 1]^{self.dim}$"

    def moment(self, alpha: Sequence[int]) -> Fraction:
        return _interval_moment(alpha[1:])

    @property
    def signed_bound(self) -> Form:
        return self.form(1)

    @property
    def families(self) -> tuple[OrthogonalFamily, ...]:
        return tuple(Legendre(i, () if i > 1 else (0,)) for i in range(1, self.n))

    @property
    def facets(self) -> tuple[Form, ...]:
        return tuple(self.form(1, sign * i) for i in range(2, self.n + 1) for sign in (1, -1))

    @property
    def vertices(self) -> tuple[Form, ...]:
        return tuple((1, *signs[::-1]) for signs in product((-1, 1), repeat=self.dim))

    @property
    def vertex_count(self) -> int:
        return 1 << self.dim

    @property
    def unit_axes(self) -> Axes:
        return _halved(*self.facets[::2])


class Prism(Domain):
    """The prism. A node is stored as a triangle's barycentric coordinates and z in [-1, 1].

    The unit element is the unit triangle times [0, 1].
    """

    name = "prism"
    fixed_dim = 3
    element_names = ("unit", "biunit")
    noun = "prism"
    block = 3
    coordinate_names = ("lambda1", "lambda2", "lambda3", "z")
    node_phrase = (
        "$(lambda_1, lambda_2, lambda_3, z)$, barycentric on the triangle and with $z$ in $[-1, 1]$"
    )
    facets = ((1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (1, 1, 1, 1), (1, 1, 1, -1))
    group_order = 12
    unit_volume = Fraction(1, 2)

    def moment(self, alpha: Sequence[int]) -> Fraction:
        return dirichlet_moment((1, 1, 1), alpha[:3]) * _interval_moment(alpha[3:])

    @property
    def signed_bound(self) -> Form:
        return self.form(1, 2, 3)

    @property
    def families(self) -> tuple[OrthogonalFamily, ...]:
        one = Fraction(1)
        return (Jacobi(1, (0, 1), one, one), Jacobi(2, (2,), one, 2 * one), Legendre(3, ()))

    @property
    def generators(self) -> tuple[Permutation, ...]:
        return (*self._exchanges((1, 2, 3)), *self._signed_exchanges((4,)))

    @property
    def vertices(self) -> tuple[Form, ...]:
        return tuple((*corner, z) for z in (-1, 1) for corner in ((0, 0, 1), (1, 0, 0), (0, 1, 0)))

    @property
    def unit_axes(self) -> Axes:
        return _halved((2, 0, 0, 0), (0, 2, 0, 0), (1, 1, 1, 1))


class Pyramid(Domain):
    """The pyramid. A node is stored as (z, s, x, y) with s = 1 - z and |x|, |y| <= s.

    The unit element has the base [0, 1]^2 and the apex (0, 0, 1).
    """

    name = "pyramid"
    fixed_dim = 3
    element_names = ("unit", "biunit")
    noun = "pyramid"
    block = 2
    coordinate_names = ("z", "s", "x", "y")
    node_phrase = "$(z, s, x, y)$, with $s = 1 - z$ and with $x$ and $y$ in $[-s, s]$"
    facets = ((1, 0, 0, 0), (0, 1, 1, 0), (0, 1, -1, 0), (0, 1, 0, 1), (0, 1, 0, -1))
    group_order = 8
    unit_volume = Fraction(1, 3)

    def moment(self, alpha: Sequence[int]) -> Fraction:
        # The height has the density 3 s^2, and (x, y) / s is uniform on the square.
        return dirichlet_moment((1, 3), (alpha[0], sum(alpha[1:]))) * _interval_moment(alpha[2:])

    @property
    def signed_bound(self) -> Form:
        return self.form(2)

    @property
    def families(self) -> tuple[OrthogonalFamily, ...]:
        return (Legendre(2, (1,)), Legendre(3, ()), Jacobi(0, (0,), Fraction(1), Fraction(3)))

    @property
    def generators(self) -> tuple[Permutation, ...]:
        return self._signed_exchanges((3, 4))

    @property
    def vertices(self) -> tuple[Form, ...]:
        return (*((0, 1, x, y) for y in (-1, 1) for x in (-1, 1)), (1, 0, 0, 0))

    @property
    def unit_axes(self) -> Axes:
        return _halved((0, 1, 1, 0), (0, 1, 0, 1), (2, 0, 0, 0))


def _interval_moment(alpha: Sequence[int]) -> Fraction:
    """Return the mean of a monomial in independent variables that are uniform on [-1, 1]."""
    return Fraction(int(not any(a % 2 for a in alpha)), prod(a + 1 for a in alpha))


def _halved(*forms: Form) -> Axes:
    return tuple(tuple(Fraction(c, 2) for c in form) for form in forms)
