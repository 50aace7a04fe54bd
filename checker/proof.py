"""The whole proof, step by step. `prove` returns only if every claim holds."""

from fractions import Fraction
from math import isqrt
from typing import NamedTuple

from .box import Box, precision
from .certificate import Certificate
from .errors import Rejection
from .estimate import Estimate
from .exact import Field, Rationals
from .expand import check_expanded
from .forms import shown
from .group import GroupRule
from .identity import prove_identity
from .symmetric import SymmetricRule


class Findings(NamedTuple):
    """What was proved beyond the claims."""

    interior: bool
    rational: bool
    repeats: bool  # whether some orbit lists a node more than once


def prove(
    certificate: Certificate, *, expand: bool, allow_negative: bool, allow_outside: bool
) -> Findings:
    Estimate(certificate).require_within_limits(expand=expand)
    numbers = _numbers(certificate)
    _prove_weights(certificate, numbers, allow_negative)
    interior = _prove_values(certificate, numbers, allow_outside)

    rule = (GroupRule if certificate.has_group else SymmetricRule)(certificate, numbers)
    numbers.prove(rule.equations)
    nodes = rule.count_nodes()
    if nodes != certificate.nodes:
        message = f"there are {shown(nodes)} nodes, but the claim is {shown(certificate.nodes)}"
        raise Rejection("node-count-mismatch", message)

    if certificate.identity:
        if not (certificate.on_sphere and certificate.gamma == Fraction(-1, 2) and rule.antipodal):
            message = "only an antipodal rule for the surface measure gives an identity"
            raise Rejection("identity-mismatch", message)
        prove_identity(certificate.identity, certificate, rule.sizes, numbers)
    if expand:
        check_expanded(rule)
    return Findings(interior, _is_rational(certificate), sum(rule.sizes) > nodes)


def _numbers(certificate: Certificate) -> Rationals:
    if certificate.polynomial:
        return Field(certificate.polynomial, certificate.interval)
    if certificate.center:
        radius = Fraction(1, 10**certificate.digits)
        return Box(certificate.center, radius, precision(certificate.digits))
    return Rationals()


def _prove_weights(certificate: Certificate, numbers: Rationals, allow_negative: bool) -> None:
    positive = True
    for orbit in certificate.orbits:
        weight, name = numbers.value(orbit.weight), f"the weight of {orbit.name}"
        sign = numbers.sign(weight, name)
        if sign == 0:
            raise Rejection("zero-weight", f"{name} is zero")
        if sign < 0 and (certificate.positive or not allow_negative):
            hint = "" if certificate.positive else "; --allow-negative accepts that"
            raise Rejection("negative-weight", f"{name} is negative: {shown(weight)}{hint}")
        positive = positive and sign > 0
    if positive != certificate.positive:
        raise Rejection("false-claim", '"positive" is false, but every weight is positive')


def _prove_values(certificate: Certificate, numbers: Rationals, allow_outside: bool) -> bool:
    """Whether every node is interior. A node divided by its norm cannot leave the sphere."""
    least = 1
    for orbit in certificate.orbits:
        for form in orbit.distinct:
            value, name = numbers.value(form), f"a value of {orbit.name}"
            sign = numbers.sign(value, name)
            if not certificate.on_sphere:
                least = min(least, sign)
            elif sign < 0 and not certificate.has_group:
                raise Rejection("negative-square", f"{name} is a negative square: {shown(value)}")
            if least < 0 and (certificate.inside or not allow_outside):
                hint = "" if certificate.inside else "; --allow-outside accepts that"
                raise Rejection("node-outside", f"{name} is negative: {shown(value)}{hint}")
    if (least >= 0) != certificate.inside:
        raise Rejection("false-claim", '"inside" is false, but every node is in the domain')
    return least > 0


def _is_rational(certificate: Certificate) -> bool:
    """On the sphere, each node must also be a multiple of a rational vector."""
    if certificate.polynomial or certificate.center:
        return False
    if certificate.on_sphere and not certificate.has_group:
        for orbit in certificate.orbits:
            first, *others = (form[0][1] for form in orbit.values if form)
            for ratio in (other / first for other in others):
                if any(isqrt(part) ** 2 != part for part in ratio.as_integer_ratio()):
                    return False
    return True
