"""Orbits of a group of signed permutations or of matrices, listed node by node."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from math import factorial, lcm
from operator import mul

from .certificate import Certificate, Orbit
from .classes import monomial_classes
from .errors import Rejection
from .exact import Equation, Rationals, Value, powers
from .forms import Form, scaled, shown, spelling
from .limits import Limits
from .matrices import MatrixGroup
from .measure import Measure, monomial_name
from .monomials import FIRST, Listing
from .permutations import Vector, negated, orbit_of

# The squared error takes a step for each pair of orbits, a monomial a longer one for each orbit.
ORBITS_A_MONOMIAL = 5


class GroupOrbit:
    def __init__(self, orbit: Orbit, rule: "GroupRule", room: int) -> None:
        certificate, numbers = rule.certificate, rule.numbers
        self.orbit, self.on_sphere = orbit, certificate.on_sphere
        self.forms: list[Form] = []
        self.indices = {spelling(()): 0}
        start = tuple(map(self._index, orbit.values))
        if rule.matrices:
            images = rule.matrices.images(orbit.values)
            members = [tuple(map(self._index, image)) for image in images]
            if len(members) != orbit.size:
                message = f"{orbit.name} has {len(members)} points, not {shown(orbit.size)}"
                raise Rejection("orbit-size-mismatch", message)
        else:
            members = orbit_of(start, certificate.group, room)
        if len(members) > room:
            claimed = shown(certificate.nodes)
            raise Rejection("node-count-mismatch", f"the orbits list more than {claimed} nodes")
        self.listing = Listing(Counter(members), self.forms, squared=False)
        self.antipodal = negated(start) in self.listing.nodes
        self.values = {0: 0} | dict(enumerate(map(numbers.value, self.forms), FIRST))
        if self.on_sphere:
            self.values |= {-k: -1 * value for k, value in self.values.items()}
        self.point = [self.values[k] for k in start]
        self.norm = sum(map(mul, self.point, self.point) if self.on_sphere else self.point)
        if numbers.sign(self.norm, f"the norm of {orbit.name}") <= 0:
            raise Rejection("bad-norm", f"the norm of {orbit.name} is not positive")

    def _index(self, form: Form) -> int:
        if (text := spelling(form)) not in self.indices:
            self.indices[text] = FIRST + len(self.forms)
            if self.on_sphere:
                self.indices[spelling(scaled(form, -1))] = -self.indices[text]
            self.forms.append(form)
        return self.indices[text]


class GroupRule:
    def __init__(self, certificate: Certificate, numbers: Rationals) -> None:
        self.certificate, self.numbers = certificate, numbers
        self.measure = Measure(certificate)
        self.matrices = MatrixGroup(certificate, numbers.exact()) if certificate.matrices else None
        self.orbits: list[GroupOrbit] = []
        self.sizes: list[int] = []
        room = certificate.nodes
        for orbit in certificate.orbits:
            self.orbits.append(GroupOrbit(orbit, self, room))
            self.sizes.append(len(self.orbits[-1].listing.nodes))
            room -= self.sizes[-1]
        self.antipodal = not certificate.on_sphere or all(o.antipodal for o in self.orbits)
        self.degrees = homogeneous_degrees(certificate, self.antipodal)

        # Two degrees must hold at once, so no weight can absorb the scale of its node.
        self.unknown_norms: list[Orbit] = []
        for orbit in [] if self.antipodal else certificate.orbits:
            if certificate.has_unknown(orbit.values):
                self.unknown_norms.append(orbit)
            else:
                numbers.exact().require(_unit_norm(orbit, numbers.exact()), "bad-norm")
        self.monomials = self._monomials()

    def _monomials(self) -> list[Vector] | None:
        """Monomials whose moments imply all others, or None if the squared error is cheaper."""
        certificate = self.certificate
        if self.matrices and certificate.center:
            counts = Counter(hex(sum(alpha)) for alpha in certificate.monomials)
            if not counts.keys() <= set(map(hex, self.degrees)):
                degrees = " or ".join(map(str, self.degrees))
                raise Rejection("wrong-length", f"each monomial must have degree {degrees}")
            for degree in self.degrees:
                self.matrices.require_enough(counts[hex(degree)], degree)
            return certificate.monomials
        if certificate.center:  # one class too many is enough to reject a box
            return self._classes(len(certificate.center) + 1, certificate.limits)
        enough = len(self.orbits) // ORBITS_A_MONOMIAL
        # The search for classes must not cost more than the squared error that it would save.
        most = certificate.limits.most
        budget = Limits(
            most | {"work": min(len(self.orbits) * sum(self.sizes), most["work"] // 10)}
        )
        try:
            found = self._classes(enough, budget)
        except Rejection:
            return None
        return found if len(found) < enough else None

    def _classes(self, most: int, limits: Limits) -> list[Vector]:
        n, generators = self.certificate.n, self.certificate.generators
        classes = (a for k in self.degrees for a in monomial_classes(k, n, generators, limits))
        return list(islice(classes, most))

    def count_equations(self) -> int:
        return len(self.unknown_norms) + len(self.monomials or [])

    def equations(self) -> Iterator[Equation]:
        numbers = self.numbers
        for orbit in self.unknown_norms:
            yield _unit_norm(orbit, numbers)
        if self.monomials is None:
            for degree in self.degrees:
                name = f"the weighted sum of the squared moment errors of degree {degree}"
                yield Equation(name, self._squared_error(degree), 0)
            return
        weights = [numbers.value(o.orbit.weight) for o in self.orbits]
        tables = [o.listing.power_tables(numbers, max(self.degrees)) for o in self.orbits]
        for alpha in self.monomials:
            means = (o.listing.mean(alpha, t) for o, t in zip(self.orbits, tables, strict=True))
            name = f"the moment of {monomial_name(alpha)}"
            yield Equation(name, sum(map(mul, weights, means)), self.measure.moment(alpha))

    def _squared_error(self, degree: int) -> Value:
        """The mean of <x, y>^degree, with x and y both drawn from the rule minus the measure."""
        factors = self.measure.factors
        series = [[f[k] / factorial(k) for k in range(degree + 1)] for f in factors]
        divisor = self.measure.divisors[degree]
        squares = [list(map(mul, s, f)) for s, f in zip(series, factors, strict=True)]
        total = _top_coefficient(squares) * (factorial(degree) / divisor**2)

        by_size = sorted(self.orbits, key=lambda orbit: len(orbit.listing.nodes))
        weights = [self.numbers.value(o.orbit.weight) for o in by_size]
        cleared = [_cleared(orbit.point) for orbit in by_size]
        for j, orbit in enumerate(by_size):
            pairs = zip(series, orbit.point, strict=True)
            terms = [list(map(mul, s, powers(x, degree))) for s, x in pairs]
            row = _top_coefficient(terms) * (-2 * factorial(degree) / divisor)
            # By invariance one side of each pair of orbits needs its representative only.
            values, scale = _cleared(list(orbit.values.values()))
            table = dict(zip(orbit.values, values, strict=True))
            points = [tuple(map(table.__getitem__, node)) for node in orbit.listing.nodes]
            for k, (other, other_scale) in enumerate(cleared[j:], j):
                inner = sum(sum(map(mul, other, point)) ** degree for point in points)
                share = Fraction(1 if k == j else 2, len(points) * (scale * other_scale) ** degree)
                row = row + weights[k] * (inner * share)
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
        if self.certificate.on_sphere:
            return x * x * self.numbers.sign(x, f"a coordinate in {orbit.orbit.name}")
        return x


def _unit_norm(orbit: Orbit, numbers: Rationals) -> Equation:
    point = [numbers.value(form) for form in orbit.values]
    return Equation(f"the squared norm of {orbit.name}", sum(map(mul, point, point)), 1)


def homogeneous_degrees(certificate: Certificate, antipodal: bool) -> list[int]:
    """The degrees of the monomials whose moments imply all the others."""
    if not certificate.on_sphere:
        return [certificate.degree]
    if antipodal:
        return [2 * certificate.t]
    return [degree for degree in (certificate.degree, certificate.degree - 1) if degree >= 0]


def _cleared(values: list[Value]) -> tuple[list[Value], int]:
    """The values times a scale that makes integers of the fractions, which is far quicker."""
    scale = lcm(*(value.denominator for value in values if isinstance(value, Fraction)))
    return [int(v * scale) if isinstance(v, Fraction) else v * scale for v in values], scale


def _top_coefficient(factors: list[list[Value]]) -> Value:
    """The last coefficient of a product of power series that are cut off at one length."""
    product = factors[0]
    for factor in factors[1:]:
        product = [sum(map(mul, product, factor[k::-1])) for k in range(len(factor))]
    return product[-1]
