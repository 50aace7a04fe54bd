"""The moments of the measure."""

from fractions import Fraction
from math import prod

from .certificate import Certificate


class Measure:
    """The mean of x^alpha is prod_i factors[i][alpha_i] / divisors[|alpha|]."""

    def __init__(self, certificate: Certificate) -> None:
        self.certificate, shapes = certificate, [gamma + 1 for gamma in certificate.gammas]
        if certificate.one_gamma:
            self.factors = [self._rising(shapes[0], odd=0)] * certificate.n
        else:
            self.factors = [self._rising(shape, odd=0) for shape in shapes]
        self.divisors = self._rising(sum(shapes, Fraction(0)), odd=1)

    def _rising(self, shape: Fraction, odd: int) -> list[Fraction]:
        """On the sphere, x^2 plays the part of x, and odd powers have mean zero."""
        rising = [Fraction(1)]
        for k in range(self.certificate.t):
            rising.append(rising[-1] * (shape + k))
        if self.certificate.on_sphere:
            return [entry for even in rising for entry in (even, Fraction(odd))]
        return rising

    def moment(self, alpha: tuple[int, ...]) -> Fraction:
        """The exponents that `alpha` leaves out at its end are 0."""
        return (
            prod(self.factors[i][a] for i, a in enumerate(alpha) if a) / self.divisors[sum(alpha)]
        )


def monomial_name(alpha: tuple[int, ...]) -> str:
    factors = [f"x{i}^{a}" if a > 1 else f"x{i}" for i, a in enumerate(alpha, 1) if a]
    return " ".join(factors) or "1"
