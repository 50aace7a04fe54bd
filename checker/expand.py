"""The second, naive route: every monomial over every node, and the identity multiplied out."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, combinations, pairwise
from math import prod
from operator import mul, sub

from .certificate import Certificate
from .errors import Rejection
from .exact import Equation, Rationals
from .group import GroupRule, homogeneous_degrees
from .measure import Measure, monomial_name
from .monomials import FIRST, Listing, monomials
from .permutations import Vector
from .products import ProvedFactor
from .symmetric import SymmetricOrbit, SymmetricRule, multinomial


def check_expanded(rule: SymmetricRule | GroupRule) -> None:
    certificate, numbers, identity = rule.certificate, rule.numbers, rule.certificate.identity
    if isinstance(rule, GroupRule):
        listings = [orbit.listing for orbit in rule.orbits]
    else:
        listings = [_listing(orbit, certificate.on_sphere) for orbit in rule.orbits]
    listed = sum(len(listing.nodes) for listing in listings)
    if listed != certificate.nodes:
        raise Rejection("node-count-mismatch", f"{listed} nodes were listed")

    measure = Measure(certificate)
    weights = [numbers.value(orbit.weight) for orbit in certificate.orbits]
    highest = certificate.degree if certificate.has_group else certificate.t
    tables = [listing.power_tables(numbers, highest) for listing in listings]
    factors = []
    if identity:
        for c, scale, listing in zip(identity.coefficients, identity.scales, listings, strict=True):
            pairs = Fraction(listing.nodes.total(), 2)
            factors.append(numbers.value(c) * (scale**certificate.t * pairs))

    for degree in homogeneous_degrees(certificate, rule.antipodal):
        for alpha in monomials(degree, certificate.n):
            name = monomial_name(alpha)
            means = [each.mean(alpha, table) for each, table in zip(listings, tables, strict=True)]
            moment = sum(map(mul, weights, means))
            equation = Equation(f"the moment of {name}", moment, measure.moment(alpha))
            numbers.require(equation, "moment-mismatch")
            if identity:
                right = multinomial(alpha) * sum(map(mul, factors, means))
                is_square = all(a % 2 == 0 for a in alpha)
                left = identity.left * multinomial([a // 2 for a in alpha]) if is_square else 0
                equation = Equation(f"the identity's coefficient of {name}", right, left)
                numbers.require(equation, "identity-mismatch")


def check_expanded_product(certificate: Certificate, factors: list[ProvedFactor]) -> None:
    """Every monomial of degree t in the stored coordinates, from the factors' own weights."""
    t, measure = certificate.t, Measure(certificate)
    tables = [_mixed_sums(factor, t) for factor in factors]
    for alpha in monomials(t, certificate.n):
        later = list(accumulate(alpha, sub, initial=t))[1:]
        moment = prod(table[b][a] for table, a, b in zip(tables, alpha, later, strict=False))
        exponents = tuple(2 * a for a in alpha) if certificate.on_sphere else alpha
        name = f"the moment of {monomial_name(exponents)}"
        Rationals().require(Equation(name, moment, measure.moment(exponents)), "moment-mismatch")


def _mixed_sums(factor: ProvedFactor, t: int) -> list[list[Fraction]]:
    """Entry [j][i] is the sum of w a^i (1 - a)^j. The sums of w a^i are the series of R / P."""
    lead, *lower = reversed(factor.nodes)
    sums: list[Fraction] = []
    for top in [*reversed(factor.weights), *[0] * t][: t + 1]:
        sums.append((Fraction(top, factor.mass) - sum(map(mul, lower, reversed(sums)))) / lead)
    table = [sums]
    for _ in range(t):
        table.append([a - b for a, b in pairwise(table[-1])])
    return table


def _listing(orbit: SymmetricOrbit, on_sphere: bool) -> Listing:
    indices = [k if sign else 0 for k, sign in enumerate(orbit.value_signs, FIRST)]
    nodes: Counter[Vector] = Counter()
    for block, multiplicity in orbit.blocks.items():
        nodes[tuple(indices[0] if inside else indices[1] for inside in block)] = multiplicity
    if orbit.orbit.design is None:
        nodes.update(_arrangements(list(zip(indices, orbit.orbit.counts, strict=True)), orbit.n))
    if on_sphere:
        patterns = {s: orbit.signs.listed(s) for s in map(orbit.support, orbit.distinct)}
        unsigned, nodes = nodes, Counter()
        for node, multiplicity in unsigned.items():
            for pattern, times in patterns[orbit.n - node.count(0)].items():
                digits = iter(pattern)
                signed = tuple(-k if k and next(digits) == "1" else k for k in node)
                nodes[signed] = multiplicity * times
    return Listing(nodes, orbit.orbit.values, squared=on_sphere)


def _arrangements(multiset: list[tuple[int, int]], n: int) -> Iterator[Vector]:
    if not multiset:
        yield ()
        return
    (value, count), *others = multiset
    for rest in _arrangements(others, n - count):
        for places in combinations(range(n), count):
            node = list(rest)
            for place in places:
                node.insert(place, value)
            yield tuple(node)
