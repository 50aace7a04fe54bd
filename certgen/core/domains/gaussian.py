"""The whole space with the standard normal distribution."""

from collections.abc import Sequence
from fractions import Fraction
from math import prod

from certgen.core.domains.domain import CartesianDomain
from certgen.core.domains.orthogonal import Hermite, OrthogonalFamily


class Gaussian(CartesianDomain):
    """R^dim with the standard normal distribution."""

    name = "gaussian"
    usual_measure = "the standard normal distribution"
    element_names = ("gaussian",)
    is_cell = False
    is_isotropic = True

    @property
    def noun(self) -> str:
        return f"Gaussian on R^{self.dim}"

    @property
    def space(self) -> str:
        return f"the space $R^{self.dim}$"

    @property
    def node_phrase(self) -> str:
        return f"points of $R^{self.dim}$"

    def moment(self, alpha: Sequence[int]) -> Fraction:
        return Fraction(prod(0 if a % 2 else prod(range(1, a, 2)) for a in alpha[1:]))

    @property
    def families(self) -> tuple[OrthogonalFamily, ...]:
        return tuple(Hermite(i, () if i > 1 else (0,)) for i in range(1, self.n))
