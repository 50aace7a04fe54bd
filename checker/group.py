"""Orbits of a group of signed permutations, listed node by node."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from math import factorial
from operator import mul

from .certificate import Certificate, Orbit
from .errors import Rejection
from .exact import Equation, Rationals, Value, powers
from .forms import Form, constant, scaled, shown
from .measure import Measure, monomial_name
from .monomials import FIRST, Listing, monomials
from .permutations import Move, Vector, negated, orbit_of


class GroupOrbit:
    def __init__(self, orbit: Orbit, certificate: Certificate, numbers: Rationals, room: int):
        self.orbit = orbit
        forms: list[Form] = []
        index: dict[Form, int] = {(): 0}
        for form in orbit.distinct:
            if form not in index:
                index[form] = FIRST + len(forms)
                if certificate.on_sphere:
                    index[scaled(form, -1)] = -index[form]
                forms.append(form)
        start = tuple(index[form] for form in orbit.values)
        members = orbit_of(start, certificate.group, room)
        if len(members) > room:
            claimed = shown(certificate.nodes)
            raise Rejection("node-count-mismatch", f"the orbits list more than {claimed} nodes")
        self.listing = Listing(Counter(members), forms, squared=False)
        self.antipodal = negated(start) in self.listing.nodes
        self.values = {k: numbers.value(form) for form, k in index.items()}
        self.point = [self.values[k] for k in start]
        self.norm = sum(map(mul, self.point, self.point) if certificate.on_sphere else self.point)
        if numbers.sign(self.norm, f"the norm of {orbit.name}") <= 0:
            raise Rejection("bad-norm", f"the norm of {orbit.name} is not positive")


class GroupRule:
    def __init__(self, certificate: Certificate, numbers: Rationals) -> None:
        self.certificate, self.numbers = certificate, numbers
        self.measure = Measure(certificate)
        self.orbits: list[GroupOrbit] = []
        self.sizes: list[int] = []
        room = certificate.nodes
        for orbit in certificate.orbits:
            self.orbits.append(GroupOrbit(orbit, certificate, numbers, room))
            self.sizes.append(len(self.orbits[-1].listing.nodes))
            room -= self.sizes[-1]
        self.antipodal = not certificate.on_sphere or all(o.antipodal for o in self.orbits)
        self.degrees = homogeneous_degrees(certificate, self.antipodal)

    def equations(self, numbers: Rationals) -> Iterator[Equation]:
        if not self.antipodal:
            yield from self._unit_norms(numbers)
        for degree in self.degrees:
            if self.certificate.center:
                yield from self._monomial_equations(degree, numbers)
            else:
                name = f"the weighted sum of the squared moment errors of degree {degree}"
                yield Equation(name, self._squared_error(degree), 0)

    def _unit_norms(self, numbers: Rationals) -> Iterator[Equation]:
        """Two degrees must hold at once, so no weight can absorb the scale of its node."""
        for orbit in self.certificate.orbits:
            point = [numbers.value(form) for form in orbit.values]
            equation = Equation(f"the squared norm of {orbit.name}", sum(map(mul, point, point)), 1)
            if self.certificate.center and None in map(constant, orbit.values):
                yield equation
            else:
                numbers.require(equation, "bad-norm")

    def _monomial_equations(self, degree: int, numbers: Rationals) -> Iterator[Equation]:
        weights = [numbers.value(o.orbit.weight) for o in self.orbits]
        tables = [o.listing.power_tables(numbers, degree) for o in self.orbits]
        for alpha in _monomial_classes(degree, self.certificate.n, self.certificate.group):
            means = (o.listing.mean(alpha, t) for o, t in zip(self.orbits, tables, strict=True))
            total = sum(map(mul, weights, means))
            yield Equation(monomial_name(alpha), total, self.measure.moment(alpha))

    def _squared_error(self, degree: int) -> Value:
        """The mean of <x, y>^degree, with x and y both drawn from the rule minus the measure."""
        series = [self.measure.factors[k] / factorial(k) for k in range(degree + 1)]
        divisor = self.measure.divisors[degree]
        squares = [list(map(mul, series, self.measure.factors))] * self.certificate.n
        total = _top_coefficient(squares) * (factorial(degree) / divisor**2)

        by_size = sorted(self.orbits, key=lambda orbit: len(orbit.listing.nodes))
        weights = [self.numbers.value(o.orbit.weight) for o in by_size]
        for j, orbit in enumerate(by_size):
            factors = [list(map(mul, series, powers(x, degree))) for x in orbit.point]
            row = _top_coefficient(factors) * (-2 * factorial(degree) / divisor)
            # By invariance one side of each pair of orbits needs its representative only.
            points = [tuple(map(orbit.values.__getitem__, node)) for node in orbit.listing.nodes]
            for k in range(j, len(by_size)):
                pairs = sum(sum(map(mul, by_size[k].point, point)) ** degree for point in points)
                row = row + weights[k] * pairs * Fraction(1 if k == j else 2, len(points))
            total = total + weights[j] * row
        return total

    def count_nodes(self) -> int:
        ratios = [(self._size_of(o, k), o.norm) for o in self.orbits for k in o.values]
        stream = iter(self.numbers.labels(ratios))
        seen: set[Vector] = set()
        for orbit, size in zip(self.orbits, self.sizes, strict=True):
            labels = {k: next(stream) for k in orbit.values}
            before = len(seen)
            seen.update(tuple(map(labels.__getitem__, node)) for node in orbit.listing.nodes)
            if len(seen) != before + size:
                raise Rejection("repeated-node", f"{orbit.orbit.name} may repeat a node")
        return len(seen)

    def _size_of(self, orbit: GroupOrbit, k: int) -> Value:
        """A coordinate x, or x |x| on the sphere: divided by the norm, it is free of the scale."""
        x = orbit.values[k]
        return x * x * self.numbers.sign(x) if self.certificate.on_sphere else x


def homogeneous_degrees(certificate: Certificate, antipodal: bool) -> list[int]:
    """The degrees of the monomials whose moments imply all the others."""
    if not certificate.on_sphere:
        return [certificate.degree]
    if antipodal:
        return [2 * certificate.t]
    return [degree for degree in (certificate.degree, certificate.degree - 1) if degree >= 0]


def _top_coefficient(factors: list[list[Value]]) -> Value:
    """The last coefficient of a product of power series that are cut off at one length."""
    product = factors[0]
    for factor in factors[1:]:
        product = [sum(map(mul, product, factor[k::-1])) for k in range(len(factor))]
    return product[-1]


def _monomial_classes(degree: int, n: int, group: list[Move]) -> Iterator[Vector]:
    """One monomial of each orbit, but for those that the group takes to their own negative."""
    seen: set[Vector] = set()
    for alpha in monomials(degree, n):
        if alpha in seen:
            continue
        seen.add(alpha)
        signs, queue, cancels = {alpha: 1}, [alpha], False
        for beta in queue:
            for move in group:
                moved = move(beta)
                image = tuple(map(abs, moved))
                sign = -signs[beta] if sum(a for a in moved if a < 0) % 2 else signs[beta]
                cancels |= signs.setdefault(image, sign) != sign
                if image not in seen:
                    seen.add(image)
                    queue.append(image)
        if not cancels:
            yield alpha
