"""The work and memory that a proof will take, bounded before it starts. No proof rests on this.

A unit of work is about a microsecond.
"""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from itertools import groupby
from math import comb, lcm

from .box import precision
from .certificate import Certificate, Orbit
from .designs import Code
from .forms import Form, constant
from .group import homogeneous_degrees


class Estimate:
    def __init__(self, certificate: Certificate) -> None:
        self.certificate, self.limits = certificate, certificate.limits
        self.work = self.memory = 0
        self.power = certificate.degree if certificate.has_group else certificate.t
        self.field_degree = max(len(certificate.polynomial) - 1, 1)

        orbits = certificate.orbits
        self.field_bits = self._bits(certificate.polynomial) * (self.field_degree - 1)
        self.measure_bits = self._bits([certificate.gamma, Fraction(certificate.n * self.power)])
        self.center_bits = int(max(map(abs, certificate.center), default=0)).bit_length()
        self.value_bits = self._form_bits(form for orbit in orbits for form in orbit.distinct)
        # A mean over blocks divides by their number, so that counts as part of the weight.
        shares = [Fraction(1, o.design.total()) for o in orbits if isinstance(o.design, Counter)]
        weight_bits = self._form_bits(orbit.weight for orbit in orbits) + self._bits(shares)
        self.total_bits = weight_bits + self._power_bits(self.value_bits)

    def require_within_limits(self, *, expand: bool) -> None:
        certificate = self.certificate
        self._add_signs_of_numbers()
        if certificate.has_group:
            self._add_group()
        else:
            self._add_symmetric()
        if certificate.center:
            size, bits = len(certificate.center), precision(certificate.digits)
            self._add(size**3 * (1 + bits**2 // 10**6), 4 * size**2 * (40 + bits // 7))
        if certificate.identity:
            for scale in certificate.identity.scales:
                self._add_arithmetic(5, self.total_bits + certificate.t * self._bits([scale]))
        if expand:
            monomials = self._add_monomials(self._add_listing(certificate.nodes))
            self._add_sturm_chains(monomials, self.total_bits)  # if the polynomial is reducible

    def _add(self, work: int, memory: int = 0) -> None:
        self.work += work
        self.memory += memory
        self.limits.require("work", self.work)
        self.limits.require("memory", self.memory)

    def _add_arithmetic(self, operations: int, bits: int) -> None:
        """Fractions are slow through their gcds, which are quadratic."""
        if self.certificate.center:
            bits += precision(self.certificate.digits)
            self._add(operations * (10 + bits**2 // 10**6))
        else:
            self._add(operations * self.field_degree**2 * (2 + bits**2 // 10**6))

    def _bits(self, rationals: list[Fraction]) -> int:
        """A bound on the size of any sum of these."""
        common = 1
        for denominator, _ in groupby(sorted(value.denominator for value in rationals)):
            common = lcm(common, denominator)
            self.limits.require("digits", common.bit_length() // 8)
        top = max((abs(value.numerator) // value.denominator for value in rationals), default=0)
        return common.bit_length() + max(top, 1).bit_length()

    def _form_bits(self, forms: Iterable[Form]) -> int:
        return self._bits([c for form in forms for _, c in form]) + self.center_bits

    def _power_bits(self, bits: int) -> int:
        return (self.power + 2) * (bits + self.field_bits + self.measure_bits)

    def _add_signs_of_numbers(self) -> None:
        certificate = self.certificate
        count = sum(
            len(o.distinct if certificate.has_group else o.values) * _fillings(o, certificate.n) + 1
            for o in certificate.orbits
        )
        comparisons = count * count.bit_length()
        self._add_arithmetic(3 * comparisons, 4 * self.value_bits)
        self._add_sturm_chains(comparisons, 4 * self.value_bits)
        self._add_sturm_chains(count, self.total_bits)

    def _add_sturm_chains(self, count: int, bits: int) -> None:
        """A chain makes numbers grow with the degree of the field."""
        if self.certificate.polynomial:
            ends = self._bits(self.certificate.interval)
            self._add_arithmetic(count, self.field_degree * (bits + self.field_bits + ends))

    def _add_symmetric(self) -> None:
        certificate, t = self.certificate, self.certificate.t
        parts = min(t, certificate.n)
        counts = [1] + [0] * t  # partitions of each number into at most `parts` parts
        shorter = 0  # those with fewer parts, through which a full orbit's means are reached
        for part in range(1, parts + 1):
            shorter = sum(counts)
            for total in range(part, t + 1):
                counts[total] += counts[total - part]
        reached = counts[t] + shorter
        self._add(0, reached * (300 + self.field_degree * self.total_bits // 4))
        self._add_arithmetic(counts[t] * (parts + 3 * len(certificate.orbits)), self.total_bits)
        for orbit in certificate.orbits:
            steps = reached * (parts + 1) if orbit.design is None else counts[t] * parts**2
            steps += 2 * t * len(orbit.values)
            bits = self._power_bits(self._form_bits(orbit.distinct))
            self._add_arithmetic(steps * self._slopes(orbit), bits)
            self._add(certificate.n**2 // 1000)
            self._add_design(orbit)
            self._add_sign_patterns(orbit)

    def _slopes(self, orbit: Orbit) -> int:
        """How many times dearer the derivatives make a step in a box."""
        if not self.certificate.center:
            return 1
        return 1 + len({k for form in (orbit.weight, *orbit.distinct) for k, _ in form}) // 4

    def _add_design(self, orbit: Orbit) -> None:
        n, t = self.certificate.n, min(self.certificate.t, self.certificate.n)
        if isinstance(orbit.design, Code):
            words = orbit.design.prime ** len(orbit.design.rows)
            self.limits.require("nodes", words)
            length = n * orbit.design.width
            work = 10 + orbit.design.width + length // 20 + n * n // 1000
            self._add(words * work, words * (300 + 2 * length + 2 * n))
        elif orbit.design:
            sizes = [block.count(1) for block in orbit.design]
            subsets = sum(sizes.count(k) * _subsets(k, t) for k in set(sizes))
            bits = orbit.design.total().bit_length()
            self._add_arithmetic(t * (n + self.power**2), bits + self.total_bits)
            self._add(
                subsets * (1 + bits // 3000), min(subsets, _subsets(n, t)) * (200 + bits // 7)
            )

    def _add_sign_patterns(self, orbit: Orbit) -> None:
        t = self.certificate.t
        for kind, rows in orbit.signs.items():
            length = min(len(rows[0]), self.certificate.n)
            sums = _subsets(length, t if kind == "span" else 2 * t)
            supports = _fillings(orbit, self.certificate.n)
            work = sums * (1 + t * (100 + len(rows) // 30) // 400) + supports * len(rows) * length
            self._add(work, sums * (150 + len(rows) // 4) if kind == "span" else 0)

    def _add_listing(self, nodes: int) -> int:
        self.limits.require("nodes", nodes)
        n, generators = self.certificate.n, len(self.certificate.group)
        self._add(nodes * (n + 10) * (generators + 4) // 10, nodes * (300 + 32 * n))
        return nodes

    def _add_group(self) -> None:
        certificate = self.certificate
        nodes, orbits = self._add_listing(certificate.nodes), len(certificate.orbits)
        self._add(sum(len(orbit.distinct) ** 2 for orbit in certificate.orbits))
        if certificate.center:
            self._add(0, self._add_monomials(nodes) * (200 + 8 * certificate.n))
            return
        self._add_arithmetic(orbits * certificate.n * (self.power + 2) ** 2, self.total_bits)
        self._add_arithmetic(3 * orbits**2, 2 * self.total_bits)
        values = [constant(form) for orbit in certificate.orbits for form in orbit.distinct]
        products = orbits * nodes // 2 + nodes
        if all(type(value) is int for value in values) and self.value_bits < 30:
            # Small integers are quick.
            one_power = (self.power * self.value_bits) ** 2 // 4000
            self._add(products * (certificate.n + 10 + one_power) // 10)
        else:
            bits = 2 * self._power_bits(self.value_bits)
            self._add_arithmetic(2 * products * (certificate.n + self.power), bits)
            self._add(0, nodes * self.field_degree * (200 + self.value_bits))

    def _add_monomials(self, nodes: int) -> int:
        """Every monomial over every node. Returns how many monomials there are."""
        certificate, n = self.certificate, self.certificate.n
        degrees = homogeneous_degrees(certificate, antipodal=not certificate.has_group)
        count = sum(comb(degree + n - 1, degree) for degree in degrees)
        steps = n + certificate.degree
        self._add(count * steps * (1 + len(certificate.group)))
        repeat_bits = max(map(_repeat_bits, certificate.orbits))
        self._add(count * nodes * (n + 10 + repeat_bits // 100) // 30, nodes * repeat_bits // 2)
        factors = min(n, certificate.degree)
        terms = sum(min(nodes, len(o.distinct) ** factors) for o in certificate.orbits)
        bits = self._power_bits(max(self._form_bits(o.distinct) for o in certificate.orbits))
        slopes = max(map(self._slopes, certificate.orbits))
        self._add_arithmetic(count * min(terms, nodes) * (factors + 1) * slopes // 2, bits)
        self._add_arithmetic(count * len(certificate.orbits), self.total_bits)
        return count


def _fillings(orbit: Orbit, n: int) -> int:
    """A bound on the different norms, or supports, in an orbit."""
    return 2 if orbit.design is None else n


def _repeat_bits(orbit: Orbit) -> int:
    """The size of the number of times that a node is listed."""
    blocks = orbit.design.total() if isinstance(orbit.design, Counter) else 1
    return blocks.bit_length() + len(orbit.signs.get("span", []))


def _subsets(size: int, most: int) -> int:
    """The sets of at most `most` out of `size`; beyond 64 the count is past every limit."""
    return sum(comb(size, s) for s in range(min(most, 64) + 1))
