"""The whole proof, step by step. `prove` returns only if every claim holds."""

from fractions import Fraction
from math import isqrt
from typing import NamedTuple

from .box import Box, precision, require_square
from .certificate import Certificate
from .errors import Rejection
from .estimate import Estimate, charge_product
from .exact import Field, Rationals
from .expand import check_expanded, check_expanded_product
from .forms import shown
from .group import GroupRule
from .identity import prove_identity
from .products import count_nodes, prove_factors
from .symmetric import SymmetricRule


class Findings(NamedTuple):
    """What was proved beyond the claims."""

    interior: bool
    rational: bool
    repeats: bool  # whether some orbit lists a node more than once


def prove(
    certificate: Certificate, *, expand: bool, allow_negative: bool, allow_outside: bool
) -> Findings:
    if certificate.factors:
        return _prove_product(certificate, expand=expand)
    estimate = Estimate(certificate)
    estimate.charge_proof(expand=expand)
    numbers = _numbers(certificate)
    _prove_weights(certificate, numbers, allow_negative)
    interior = _prove_values(certificate, numbers, allow_outside)

    rule = (GroupRule if certificate.has_group else SymmetricRule)(certificate, numbers)
    if certificate.center:
        require_square(rule.count_equations(), len(certificate.center))
    if isinstance(rule, GroupRule):
        estimate.charge_listed(rule)
    numbers.prove(rule.equations())
    nodes = rule.count_nodes()
    _require_count(certificate, nodes)

    if certificate.identity:
        if not (certificate.surface and rule.antipodal):
            message = "only an antipodal rule for the surface measure gives an identity"
            raise Rejection("identity-mismatch", message)
        prove_identity(certificate.identity, certificate, rule.sizes, numbers)
    if expand:
        check_expanded(rule)
    return Findings(interior, _is_rational(certificate), sum(rule.sizes) > nodes)


def _prove_product(certificate: Certificate, *, expand: bool) -> Findings:
    charge_product(certificate, expand=expand)
    factors = prove_factors(certificate)
    if not (certificate.positive and certificate.inside):
        message = 'a product is positive and inside, but "positive" or "inside" is false'
        raise Rejection("false-claim", message)
    _require_count(certificate, count_nodes(factors, on_sphere=certificate.on_sphere))
    if expand:
        check_expanded_product(certificate, factors)
    interior = certificate.on_sphere or not any(f.at_zero or f.at_one for f in factors)
    polynomials = [p for factor in certificate.factors for p in factor.polynomials]
    rational = all(len(p) == 2 for p in polynomials)
    if rational and certificate.on_sphere:
        roots = [Fraction(-p[0], p[1]) for p in polynomials]
        rational = all(_is_square(a) and _is_square(1 - a) for a in roots)
    return Findings(interior, rational, repeats=False)


def _require_count(certificate: Certificate, nodes: int) -> None:
    if nodes != certificate.nodes:
        message = f"there are {shown(nodes)} nodes, but the claim is {shown(certificate.nodes)}"
        raise Rejection("node-count-mismatch", message)


def _numbers(certificate: Certificate) -> Rationals:
    polynomial = certificate.polynomial
    exact = (
        Field(polynomial, certificate.interval, certificate.limits) if polynomial else Rationals()
    )
    if not certificate.center:
        return exact
    radius, bits = Fraction(1, 10**certificate.digits), precision(certificate.digits)
    return Box(certificate.center, radius, bits, exact, certificate.limits)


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
            if not all(_is_square(other / first) for other in others):
                return False
    return True


def _is_square(value: Fraction) -> bool:
    return all(isqrt(part) ** 2 == part for part in value.as_integer_ratio())
