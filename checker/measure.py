"""The moments of the measure."""

from fractions import Fraction
from math import prod

from .certificate import Certificate


class Measure:
    """The mean of x^alpha is prod_i factors[alpha_i] / divisors[|alpha|]."""

    def __init__(self, certificate: Certificate) -> None:
        shape = certificate.gamma + 1
        self.factors, self.divisors = [Fraction(1)], [Fraction(1)]
        for k in range(certificate.t):
            factor = self.factors[-1] * (shape + k)
            divisor = self.divisors[-1] * (certificate.n * shape + k)
            # On the sphere, x^2 plays the part of x, and odd powers have mean zero.
            self.factors += [Fraction(0), factor] if certificate.on_sphere else [factor]
            self.divisors += [Fraction(1), divisor] if certificate.on_sphere else [divisor]
        if certificate.on_sphere:
            self.factors.append(Fraction(0))
            self.divisors.append(Fraction(1))

    def moment(self, alpha: tuple[int, ...]) -> Fraction:
        return prod(self.factors[a] for a in alpha if a) / self.divisors[sum(alpha)]


def monomial_name(alpha: tuple[int, ...]) -> str:
    factors = [f"x{i}^{a}" if a > 1 else f"x{i}" for i, a in enumerate(alpha, 1) if a]
    return " ".join(factors) or "1"
