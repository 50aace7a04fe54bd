"""The identity  left (x_1^2 + ... + x_n^2)^t = sum_k c_k <r_k, x>^(2t)."""

from fractions import Fraction

from .certificate import Certificate, Identity
from .errors import Rejection
from .exact import Rationals
from .forms import scaled, shown
from .measure import Measure


def prove_identity(
    identity: Identity, certificate: Certificate, sizes: list[int], numbers: Rationals
) -> None:
    """Each coefficient of the identity is a proved moment equation times a constant.

    The coefficient of x^alpha in sum_k w_k <y_k, x>^(2t) is the moment of y^alpha times a
    multinomial, and for the surface measure that is c_t times its coefficient in <x, x>^t.
    So it remains to show that the terms are left / c_t times those of the rule.
    """
    t = certificate.t
    c_t = Measure(certificate).moment((2 * t,))
    terms = zip(certificate.orbits, identity.coefficients, identity.scales, sizes, strict=True)
    for orbit, claimed, scale, size in terms:
        derived = scaled(orbit.weight, identity.left / (c_t * Fraction(size, 2) * scale**t))
        if claimed != derived:
            raise Rejection(
                "identity-mismatch",
                f"the identity's coefficient for {orbit.name} is {shown(numbers.value(claimed))}, "
                f"but should be {shown(numbers.value(derived))}",
            )
