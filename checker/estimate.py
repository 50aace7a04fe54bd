"""The work and memory of each stage, charged before it starts. No proof rests on this.

A unit of work is about a microsecond. Stages whose length shows only as they run charge for
themselves: Sturm chains, the classes of monomials, a group of matrices, and Krawczyk's retries.
"""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from itertools import groupby
from math import comb, isqrt, lcm

from . import krawczyk
from .box import precision
from .certificate import Certificate, Orbit
from .designs import Code
from .forms import Form
from .group import ORBITS_A_MONOMIAL, GroupRule, homogeneous_degrees
from .limits import Limits
from .monomials import count_partitions
from .polynomials import height
from .products import chain_step


class Estimate:
    def __init__(self, certificate: Certificate) -> None:
        self.certificate, self.limits = certificate, certificate.limits
        self.charge, self.e = certificate.limits.charge, certificate.field_degree
        self.power = certificate.degree if certificate.has_group else certificate.t
        self.places = precision(certificate.digits) if certificate.center else 0

        orbits = certificate.orbits
        self.field_bits = _growth(certificate.polynomial) * (self.e - 1)
        self.measure_bits = _bits([*certificate.gammas, certificate.n * self.power], self.limits)
        self.center_bits = int(max(map(abs, certificate.center), default=0)).bit_length()
        entries = [form for matrix in certificate.matrices for row in matrix for form in row]
        self.matrix_bits = self._form_bits(entries) if entries else 0
        self.value_bits = [self._form_bits(o.distinct) + self.matrix_bits for o in orbits]
        all_bits = self._form_bits(form for o in orbits for form in o.distinct) + self.matrix_bits
        # A mean over blocks divides by their number, so that counts as part of the weight.
        shares = [Fraction(1, o.design.total()) for o in orbits if isinstance(o.design, Counter)]
        weight_bits = self._form_bits(o.weight for o in orbits) + _bits(shares, self.limits)
        self.total_bits = weight_bits + self._power_bits(all_bits)

    def charge_proof(self, *, expand: bool) -> None:
        """All that the file itself tells."""
        certificate, n = self.certificate, self.certificate.n
        self._signs(sum(len(o.distinct) * (n if o.design else 2) + 1 for o in certificate.orbits))
        tables = 1 if certificate.one_gamma else n
        bits = self.power * self.measure_bits
        self.charge(
            tables * self.power * (5 + bits // 300), tables * self.power * (150 + bits // 7)
        )
        if certificate.has_group:
            self._listing()
            entries = len(certificate.matrices) * n * n * (n + self.e)
            self._exact(entries, 2 * self.matrix_bits + self.field_bits)
            if self._surely_squared():
                self._squared_error()
        else:
            self._symmetric()
        if size := len(certificate.center):
            radius = Fraction(1, 10**certificate.digits)
            work, memory = krawczyk.cost(size, krawczyk.first_precision(radius))
            self.charge(work, size * (size + 4 * self.e) * (90 + self.places // 7), passing=memory)
        for scale in certificate.identity.scales if certificate.identity else []:
            self._exact(5, self.total_bits + certificate.t * _bits([scale], self.limits))
        if expand:
            self._listing()
            degrees = homogeneous_degrees(certificate, antipodal=not certificate.has_group)
            count = sum(comb(degree + n - 1, degree) for degree in degrees)
            for orbit in certificate.orbits:
                nodes = certificate.nodes // len(certificate.orbits) + 1
                self._means(count, orbit, nodes, len(orbit.distinct) * (orbit.size or 1))
            repeat_bits = max(map(_repeat_bits, certificate.orbits))
            self.charge(count * certificate.nodes * repeat_bits // 3000)
            self.charge(count * (n + self.power), certificate.nodes * repeat_bits // 2)

    def charge_listed(self, rule: GroupRule) -> None:
        """What is known once the orbits are listed and the equations counted."""
        if rule.matrices:
            self._signs(sum(len(orbit.values) for orbit in rule.orbits))
        if rule.monomials is not None:
            for orbit, size in zip(rule.orbits, rule.sizes, strict=True):
                self._means(len(rule.monomials), orbit.orbit, size, len(orbit.forms))
        elif not self._surely_squared():
            self._squared_error()

    def _surely_squared(self) -> bool:
        """Without generators every monomial is a class, so the route is known before listing."""
        certificate = self.certificate
        (degree,) = homogeneous_degrees(certificate, antipodal=True)
        many = comb(degree + certificate.n - 1, degree) * ORBITS_A_MONOMIAL > len(
            certificate.orbits
        )
        return many and not certificate.generators and not certificate.center

    def _exact(self, operations: int, bits: int) -> None:
        """Fractions are slow through their gcds, which are quadratic."""
        self.charge(operations * (2 * self.e + (self.e**2 * (10**5 + bits**2)) // 10**6))

    def _accumulate(self, count: int, bits: int, orbit: Orbit) -> None:
        """Weighting an orbit's means, and adding them to the totals, which may be far longer."""
        bits += self._form_bits([orbit.weight])
        mean_bits = isqrt(bits * self.total_bits) if self.e == 1 else self.total_bits
        self._arithmetic(3 * count, mean_bits, orbit)

    def _arithmetic(self, operations: int, bits: int, orbit: Orbit, kept: int = 0) -> None:
        """Operations on an orbit's numbers, of which some results are kept."""
        if not self.places:
            self._exact(operations, bits)
            self.charge(0, kept * (150 + self.e * bits // 4))
            return
        unknowns = len({k // self.e for form in orbit.distinct for k, _ in form})
        whole = max((abs(c) for form in orbit.distinct for _, c in form), default=0)
        bits = self.places + self.power * (self.center_bits + int(whole).bit_length())
        self.charge(operations * (4 + unknowns) * (10**6 + 2 * bits**2) // 10**6)
        self.charge(0, kept * (400 + (3 + unknowns) * (60 + bits // 7)))

    def _form_bits(self, forms: Iterable[Form]) -> int:
        return _bits([c for form in forms for _, c in form], self.limits) + self.center_bits

    def _power_bits(self, bits: int) -> int:
        return (self.power + 2) * (bits + self.field_bits + self.measure_bits)

    def _signs(self, count: int) -> None:
        """The signs of that many values, and sorting them."""
        if self.places:
            self.charge(count * (40 + (self.places + max(self.value_bits)) ** 2 // 30_000))
            return
        self._exact(3 * count * count.bit_length(), 4 * max(self.value_bits))

    def _symmetric(self) -> None:
        certificate, t = self.certificate, self.certificate.t
        parts = min(t, certificate.n)
        equations = count_partitions(t, parts)[-1]
        # A full orbit's means are reached through partitions with fewer parts.
        reached = equations + min(sum(count_partitions(t, parts - 1)), equations * 2**parts // 3)
        for orbit in certificate.orbits:
            self.charge(certificate.n**2 // 1000)
            self._design(orbit)
            self._sign_patterns(orbit)
        if self.places and equations != len(certificate.center):
            return  # the count will reject it
        self.charge(0, reached * (300 + self.e * (self.places or self.total_bits) // 4))
        self._exact(equations * parts, self.total_bits)
        for orbit in certificate.orbits:
            steps = reached * (parts + 1) if orbit.design is None else equations * parts**2
            bits = self._power_bits(self._form_bits(orbit.distinct))
            self._arithmetic(steps + 2 * t * len(orbit.values), bits, orbit)
            self._accumulate(equations, bits, orbit)

    def _design(self, orbit: Orbit) -> None:
        n, t = self.certificate.n, min(self.certificate.t, self.certificate.n)
        if isinstance(orbit.design, Code):
            words = orbit.design.prime ** len(orbit.design.rows)
            self.limits.require("nodes", words)
            length = n * orbit.design.width
            work = 10 + orbit.design.width + length // 20 + n * n // 1000
            self.charge(words * work, words * (300 + 2 * length + 2 * n))
        elif orbit.design:
            sizes = [block.count(1) for block in orbit.design]
            subsets = sum(sizes.count(k) * _subsets(k, t) for k in set(sizes))
            bits = orbit.design.total().bit_length()
            self._exact(t * (n + self.power**2), bits + self.total_bits)
            kept = min(subsets, _subsets(n, t))
            self.charge(subsets * (1 + bits // 3000), kept * (200 + bits // 7))

    def _sign_patterns(self, orbit: Orbit) -> None:
        n, t = self.certificate.n, self.certificate.t
        for kind, rows in orbit.signs.items():
            length = min(len(rows[0]), n)
            sums = _subsets(length, t if kind == "span" else 2 * t)
            work = sums * (1 + t * (100 + len(rows) // 30) // 400)
            work += (n if orbit.design else 2) * len(rows) * length
            self.charge(work, sums * (150 + len(rows) // 4) if kind == "span" else 0)

    def _listing(self) -> None:
        n, nodes = self.certificate.n, self.certificate.nodes
        self.limits.require("nodes", nodes)
        moves = len(self.certificate.group)
        self.charge(nodes * (n + 10) * (moves + 4) // 30, nodes * (300 + 32 * n))

    def _squared_error(self) -> None:
        certificate, n = self.certificate, self.certificate.n
        sizes = self.value_bits
        for bits in sizes:
            # In a product of series the factors are short on average; on the sphere half are 0.
            short = self._power_bits(bits) // (4 + 4 * certificate.on_sphere)
            self._exact(2 * n * (self.power + 2) ** 2, short)
        bits, products = max(sizes), (len(sizes) + 2) * certificate.nodes // 2
        self._exact(3 * len(sizes) ** 2, isqrt(2 * self._power_bits(bits) * self.total_bits))
        if self.e == 1:
            one = n * (1 + bits**2 // 100_000) + 10 + (self.power * bits) ** 2 // 50_000
            self.charge(products * one // 10)
        else:
            self._exact(2 * products * n, 2 * bits + self.field_bits)
            self._exact(4 * products, self._power_bits(bits))

    def _means(self, count: int, orbit: Orbit, nodes: int, values: int) -> None:
        """That many monomials over one orbit."""
        factors = min(self.certificate.n, self.certificate.degree)
        picked = min(nodes, (values * (1 + self.certificate.on_sphere) + 1) ** factors)
        terms = min(picked, comb(values + self.certificate.degree, values))
        steps = (
            6 + self.certificate.n // 20 + nodes * (factors + 6) // 40 + picked * (factors + 4) // 3
        )
        self.charge(count * steps)
        bits = self._power_bits(self._form_bits(orbit.distinct) + self.matrix_bits)
        kept = values * self.power
        self._arithmetic(count * terms * min(factors, values) + kept, bits, orbit, kept)
        self._accumulate(count, bits, orbit)


def charge_product(certificate: Certificate, *, expand: bool) -> None:
    """The moments of each factor. Its chain, of which only the start is known, pays as it goes."""
    limits, t = certificate.limits, certificate.t
    measure_bits = _bits([*certificate.gammas, certificate.n * (t + 1)], limits)
    for factor in certificate.factors:
        m = sum(len(p) - 1 for p in factor.polynomials)
        bits = sum(height(p) + 1 for p in factor.polynomials)
        count = max(m, min(factor.degree, 2 * m)) + 1
        moment_bits = count * (_bits(factor.gammas, limits) + count.bit_length())
        work = m * count * (10**5 + bits * moment_bits // 2) // 10**6
        limits.charge(
            work + chain_step(count, moment_bits), passing=m * m * (bits + moment_bits) // 8
        )
        if expand:
            limits.charge(
                (t + 1) ** 2 * (5 + (bits + moment_bits) ** 2 // 10**6), t * t * moment_bits // 8
            )
    if expand:
        one = certificate.n * (12 + (t * measure_bits) ** 2 // 10**6)
        limits.charge(comb(t + certificate.n - 1, t) * one)


def _bits(rationals: Iterable[Fraction | int], limits: Limits) -> int:
    """A bound on the size of any sum of these."""
    common, values = 1, list(rationals)
    for denominator, _ in groupby(sorted(value.denominator for value in values)):
        common = lcm(common, denominator)
        limits.require("digits", common.bit_length() // 8)
    top = max((abs(value.numerator) // value.denominator for value in values), default=0)
    return common.bit_length() + max(top, 1).bit_length()


def _growth(polynomial: list[int]) -> int:
    """The bits that a number gains with each factor theta."""
    lead, *lower = [abs(c).bit_length() for c in reversed(polynomial)] or [0]
    return lead + max((bits // k for k, bits in enumerate(lower, 1)), default=0)


def _repeat_bits(orbit: Orbit) -> int:
    """The size of the number of times that a node is listed."""
    blocks = orbit.design.total() if isinstance(orbit.design, Counter) else 1
    return blocks.bit_length() + len(orbit.signs.get("span", []))


def _subsets(size: int, most: int) -> int:
    """The sets of at most `most` out of `size`; beyond 64 the count is past every limit."""
    return sum(comb(size, s) for s in range(min(most, 64) + 1))
