"""The values that one coordinate of an array takes, given as the roots of polynomials."""

from fractions import Fraction
from typing import NamedTuple

from flint import fmpq_poly

from certgen.core.product.roots import interpolatory_nodes, scaled_below_one
from certgen.core.rounding import Real


class RepeatedRoots(NamedTuple):
    """Each root of a polynomial, `repeat` times. The roots are real, simple and >= 0."""

    polynomial: tuple[int, ...]  # from the constant up
    repeat: int

    @property
    def size(self) -> int:
        return (len(self.polynomial) - 1) * self.repeat

    def roots(self) -> list[Real]:
        """Return the roots in increasing order."""
        scale, scaled = scaled_below_one(self.polynomial)
        values = [node.value for node in interpolatory_nodes((scaled,), fmpq_poly([1]))]
        return [value.affine(scale, 0) for value in sorted(values, key=lambda x: x.binary(128))]

    def power_sum(self, k: int) -> Fraction:
        """Return the sum of the k-th powers of the values, for k >= 1, by Newton's identities."""
        leading, *lower = map(Fraction, reversed(self.polynomial))
        sums: list[Fraction] = []
        for j in range(k):
            own = (j + 1) * lower[j] if j < len(lower) else 0
            known = (c * s for c, s in zip(lower, reversed(sums), strict=False))
            sums.append(-sum(known, own) / leading)
        return sums[-1] * self.repeat


ValueList = tuple[RepeatedRoots, ...]


def power_mean(table: ValueList, k: int) -> Fraction:
    """Return the mean of the k-th powers of all values, for k >= 1.

    >>> power_mean((RepeatedRoots((2, -4, 1), 1),), 3)  # 2 - sqrt(2) and 2 + sqrt(2)
    Fraction(20, 1)
    """
    return sum((part.power_sum(k) for part in table), Fraction(0)) / sum(p.size for p in table)
