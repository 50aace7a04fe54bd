"""Full orbits and balanced families: one equation for each partition, and no orbit listed."""

from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from math import comb, factorial, perm, prod

from .certificate import Certificate, Orbit
from .designs import IS_ZERO, Blocks, balanced_blocks
from .errors import Rejection
from .exact import Equation, Rationals, Value, powers
from .measure import Measure, monomial_name
from .monomials import count_partitions, partitions
from .signs import Signs, proved_signs

Partition = tuple[int, ...]
Counts = tuple[int, ...]

ALL = b"all"


class SymmetricOrbit:
    """An orbit with its blocks proved balanced and its signs proved strong enough."""

    def __init__(self, orbit: Orbit, certificate: Certificate, numbers: Rationals) -> None:
        self.orbit, self.n, self.t = orbit, certificate.n, certificate.t
        self.values = [numbers.value(form) for form in orbit.values]
        self.value_signs = [numbers.sign(value) for value in self.values]

        # For each way to fill a node with the values: how many arrangements, and with repeats.
        self.distinct: Counter[Counts] = Counter()
        self.repeated: Counter[Counts] = Counter()
        self.blocks: Blocks = Counter()
        if orbit.design is None:
            self.distinct[tuple(orbit.counts)] = multinomial(orbit.counts)
            self.repeated = self.distinct
        else:
            self.blocks = balanced_blocks(orbit.design, self.n, self.t, orbit.name)
            for block, multiplicity in self.blocks.items():
                counts = (block.count(1), block.count(0))
                self.distinct[counts] += 1
                self.repeated[counts] += multiplicity

        self.norms = {counts: self._norm(counts, numbers) for counts in self.distinct}
        self.signs = Signs(0)
        if certificate.on_sphere:
            longest = max(map(self.support, self.distinct))
            self.signs = proved_signs(orbit.signs, longest, self.t, orbit.name)
        self.size = self.repeated.total() * self.signs.size

    def _norm(self, counts: Counts, numbers: Rationals) -> Value:
        norm = sum(count * value for count, value in zip(counts, self.values, strict=True))
        if numbers.sign(norm, f"the norm of {self.orbit.name}") <= 0:
            raise Rejection("bad-norm", f"{self.orbit.name} has a node whose norm is not positive")
        return norm

    def support(self, counts: Counts) -> int:
        return sum(count for count, sign in zip(counts, self.value_signs, strict=True) if sign)

    def sums(self) -> Callable[[Partition], Value]:
        """For (a, b, ...): the orbit's mean of the sum of x_i^a x_j^b ... over distinct indices."""
        tables = [powers(value, self.t) for value in self.values]
        if self.orbit.design is None:
            return _full_sums(tables, self.orbit.counts)
        # The chance that a block holds s given points.
        cover = [
            Fraction(sum(m * comb(k, s) for (k, _), m in self.repeated.items()), comb(self.n, s))
            / self.repeated.total()
            for s in range(min(self.t, self.n) + 1)
        ]
        return lambda p: _family_mean(p, tables[0], tables[1], cover) * perm(self.n, len(p))


class SymmetricRule:
    antipodal = True

    def __init__(self, certificate: Certificate, numbers: Rationals) -> None:
        self.certificate, self.numbers = certificate, numbers
        self.orbits = [SymmetricOrbit(orbit, certificate, numbers) for orbit in certificate.orbits]
        self.sizes = [orbit.size for orbit in self.orbits]

    def count_equations(self) -> int:
        return count_partitions(self.certificate.t, self.certificate.n)[-1]

    def equations(self) -> Iterator[Equation]:
        certificate = self.certificate
        wanted = list(partitions(certificate.t, certificate.n, certificate.t))
        totals: list[Value] = [0] * len(wanted)
        for orbit in self.orbits:
            weight, sums = self.numbers.value(orbit.orbit.weight), orbit.sums()
            totals = [total + weight * sums(p) for total, p in zip(totals, wanted, strict=True)]
        measure = Measure(certificate)
        for partition, total in zip(wanted, totals, strict=True):
            alpha = tuple(2 * a for a in partition) if certificate.on_sphere else partition
            mean = total * Fraction(1, perm(certificate.n, len(partition)))
            yield Equation(f"the moment of {monomial_name(alpha)}", mean, measure.moment(alpha))

    def count_nodes(self) -> int:
        """Prove that no point is met twice, then add up the sizes."""
        fillings = [(orbit, counts) for orbit in self.orbits for counts in orbit.distinct]
        ratios = [(value, o.norms[counts]) for o, counts in fillings for value in o.values]
        stream = iter(self.numbers.labels(ratios))
        # The blocks taken so far of each multiset of coordinates; a full orbit takes them ALL.
        taken: dict[frozenset[tuple[int, int]], set[bytes]] = {}
        total = 0
        for orbit, counts in fillings:
            labels = [next(stream) for _ in counts]
            earlier = taken.setdefault(frozenset(zip(labels, counts, strict=True)), set())
            blocks = {block for block in orbit.blocks if block.count(1) == counts[0]}
            if blocks and labels[0] < labels[1]:
                blocks = {block.translate(IS_ZERO) for block in blocks}
            clash = (ALL in earlier or earlier & blocks) if blocks else earlier
            if clash or len(set(labels)) < len(labels):
                raise Rejection("repeated-node", f"{orbit.orbit.name} may repeat a node")
            earlier.update(blocks or [ALL])
            on_sphere = self.certificate.on_sphere
            patterns = orbit.signs.distinct(orbit.support(counts)) if on_sphere else 1
            total += orbit.distinct[counts] * patterns
        return total


def multinomial(counts: list[int] | tuple[int, ...]) -> int:
    return factorial(sum(counts)) // prod(map(factorial, counts))


def _full_sums(tables: list[list[Value]], counts: list[int]) -> Callable[[Partition], Value]:
    power_sums = [
        sum(count * power for count, power in zip(counts, column, strict=True))
        for column in zip(*tables, strict=True)
    ]

    @cache
    def over_distinct_indices(partition: Partition) -> Value:
        """Let the last index run freely, then take off the terms where it meets another."""
        if not partition:
            return 1
        *rest, last = partition
        meeting: Value = 0
        for i, part in enumerate(rest):
            merged = sorted([*rest[:i], part + last, *rest[i + 1 :]], reverse=True)
            meeting = meeting + over_distinct_indices(tuple(merged))
        return power_sums[last] * over_distinct_indices(tuple(rest)) + -1 * meeting

    return over_distinct_indices


def _family_mean(
    partition: Partition, on: list[Value], off: list[Value], cover: list[Fraction]
) -> Value:
    """Write x_i^a = off^a + z_i (on^a - off^a), with z_i = 1 on the block, and multiply out."""
    by_count: list[Value] = [1]
    for a in partition:
        gap = on[a] + -1 * off[a]
        pairs = zip([*by_count, 0], [0, *by_count], strict=True)
        by_count = [without * off[a] + within * gap for without, within in pairs]
    return sum(coefficient * cover[s] for s, coefficient in enumerate(by_count))
