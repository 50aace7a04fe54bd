"""Recognising tensor products and collapsed products, so that each factor is proved by itself."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import prod

from flint import fmpq_poly

from certgen.core.derived.join import Join
from certgen.core.derived.product import CartesianProduct
from certgen.core.derived.radial import RadialProduct
from certgen.core.exact_rule import ExactRule
from certgen.core.numbers import to_fmpq, to_fraction
from certgen.core.problem import Gamma, Problem
from certgen.core.product.conical import ConicalProduct
from certgen.core.product.factors import Exponents, Factor
from certgen.errors import GaveUpError
from certgen.numerics.factors import jacobi
from certgen.numerics.hermite import radial_polynomial
from certgen.numerics.recognition import simplest_between
from certgen.tables.certify.factoring import PointSet
from certgen.tables.measure.degree import measure
from certgen.tables.table import Table

Product = ConicalProduct | CartesianProduct | Join | RadialProduct

UNIFORM = Fraction(0), Fraction(0)
# The density of a pyramid's height z is proportional to (1 - z)^2.
HEIGHT = Fraction(0), Fraction(2)


@dataclass(frozen=True)
class ProductFinder:
    """Finds the product beside a table. Nothing is proved here: the checker must accept it.

    `refine` gives the exact rule of a degree beside the table of a factor that is no product, and
    takes the error of that table's numbers.
    """

    table: Table
    degree: int
    refine: Callable[[Table, int, float], ExactRule]

    def product(self, nodes: PointSet, domain: str, gamma: Gamma = None) -> Product | None:
        """None unless the nodes, in the stored coordinates of this domain, are a product."""
        problem = Problem(domain, nodes.points.shape[1] - 1, self.degree, gamma)
        if problem.on_sphere or min(nodes.weights) < 0:
            return None
        if problem.dim == 1:
            return self._hermite(nodes) if domain == "gaussian" else None
        if domain == "simplex":
            return self._collapsed(nodes, problem)
        find = {"prism": self._of_prism, "pyramid": self._of_pyramid}.get(domain, self._of_axes)
        rules = find(nodes, domain)
        return CartesianProduct(problem, tuple(rules)) if rules else None

    def _of_axes(self, nodes: PointSet, domain: str) -> list[ExactRule]:
        """The cube and the Gaussian split between any two coordinates."""
        columns = list(range(nodes.points.shape[1]))
        for cut in columns[2:]:
            if parts := nodes.split(columns[:cut], [0, *columns[cut:]]):
                first, rest = parts
                later = self._of_axes(rest, domain) or [self._axes_rule(rest, domain)]
                return [self._axes_rule(first, domain), *later]
        return []

    def _axes_rule(self, nodes: PointSet, domain: str) -> ExactRule:
        if nodes.points.shape[1] > 2 or domain == "gaussian":
            return self._any_rule(nodes, domain)
        x = nodes.points[:, 1]
        return self._interval_rule(nodes.with_points((1 + x) / 2, (1 - x) / 2), UNIFORM)

    def _of_prism(self, nodes: PointSet, _: str) -> list[ExactRule]:
        if not (parts := nodes.split([0, 1, 2], [3])):
            return []
        triangle, heights = parts
        interval = self._axes_rule(heights.with_points(1, heights.points), "cube")
        return [self._any_rule(triangle, "simplex"), interval]

    def _of_pyramid(self, nodes: PointSet, _: str) -> list[ExactRule]:
        if not (parts := nodes.split([0, 1], [2, 3], nodes.points[:, 1])):
            return []
        heights, base = parts
        square = self._any_rule(base.with_points(1, base.points), "cube")
        return [square, self._interval_rule(heights, HEIGHT)]

    def _collapsed(self, nodes: PointSet, problem: Problem) -> Product | None:
        """Vertices are split off one by one. What is left is a rule on the face of the others."""
        gammas, face = problem.gammas, list(range(problem.n))
        order: list[int] = []
        factors: list[Factor] = []
        while len(face) > 1 and (step := self._next_factor(nodes, [gammas[i] for i in face])):
            place, factor, nodes = step
            order.append(face.pop(place))
            factors.append(factor)
        if not factors:
            return None
        blocks = (*((i + 1,) for i in order), tuple(i + 1 for i in face))
        outer_gammas = (*(gammas[i] for i in order), Fraction(sum(gammas[i] + 1 for i in face) - 1))
        outer = Problem("simplex", len(order), self.degree, outer_gammas)
        conical = ConicalProduct(outer, tuple(factors))
        if len(face) > 1:
            on_face = self._refined(nodes, "simplex", tuple(gammas[i] for i in face))
            return Join(problem, (conical, on_face), blocks)
        return conical if order == list(range(problem.dim)) else Join(problem, (conical,), blocks)

    def _next_factor(
        self, nodes: PointSet, gammas: list[Fraction]
    ) -> tuple[int, Factor, PointSet] | None:
        """A coordinate that splits off, its factor, and the rule on the opposite face."""
        for place, gamma in enumerate(gammas):
            others = [i for i in range(len(gammas)) if i != place]
            rests = nodes.points[:, others].sum(axis=1)
            parts = (nodes, nodes) if len(others) == 1 else nodes.split([place], others, rests)
            if parts:
                a = parts[0].points[:, 0]
                exponents = gamma, Fraction(sum(gammas[i] + 1 for i in others) - 1)
                if factor := self._factor(parts[0].with_points(a, 1 - a), exponents):
                    return place, factor, parts[1]
            if len(others) == 1:
                break
        return None

    def _any_rule(self, nodes: PointSet, domain: str) -> ExactRule:
        return self.product(nodes, domain) or self._refined(nodes, domain)

    def _interval_rule(self, nodes: PointSet, gamma: Exponents) -> ExactRule:
        if factor := self._factor(nodes, gamma):
            return ConicalProduct(Problem("simplex", 1, factor.degree, gamma), (factor,))
        return self._refined(nodes, "simplex", gamma)

    def _refined(self, nodes: PointSet, domain: str, gamma: Gamma = None) -> ExactRule:
        """At the factor's own degree if that can be proved, since it fixes more numbers."""
        table = self._table(nodes, domain, gamma)
        if (own := measure(table).degree) > self.degree:
            with suppress(GaveUpError):
                return self.refine(table, own, nodes.error)
        return self.refine(table, self.degree, nodes.error)

    def _table(self, nodes: PointSet, domain: str, gamma: Gamma = None) -> Table:
        problem = Problem(domain, nodes.points.shape[1] - 1, self.degree, gamma)
        return nodes.as_table(self.table, domain, problem.gamma)

    def _factor(self, nodes: PointSet, gamma: Exponents) -> Factor | None:
        """The interpolatory rule on [0, 1] whose nodes are the roots of a rational polynomial.

        The nodes inside are those of Gauss's rule, once the density has a factor for each end that
        is a node. For each degree that they fall short, one more orthogonal polynomial enters.
        """
        values, error = nodes.points[:, 0].tolist(), Fraction(nodes.error)
        inner = [a for a in values if error < a < 1 - error]
        zero, one = (any(abs(a - end) <= error for a in values) for end in (0, 1))
        highest = 2 * len(inner) + zero + one - 1
        degree = min(measure(self._table(nodes, "simplex", gamma)).degree, highest)
        if len(inner) + zero + one < len(values) or degree < max(self.degree, len(values) - 1):
            return None
        tilted = gamma[0] + zero, gamma[1] + one
        polynomial = jacobi(tilted, len(inner))
        printed = prod((fmpq_poly([-to_fmpq(a), 1]) for a in inner), start=fmpq_poly(1))
        for k in range(1, highest - degree + 1):
            coefficient = to_fraction((printed - polynomial)[len(inner) - k])
            # Each monic polynomial is about 4 times as large as the one of the next higher degree.
            reach = error / 4 ** (k - 1)
            simple = simplest_between(coefficient - reach, coefficient + reach)
            polynomial += to_fmpq(simple) * jacobi(tilted, len(inner) - k)
        parts = [tuple(map(int, part.coeffs())) for part, _ in polynomial.numer().factor()[1]]
        return Factor(gamma, degree, (*[(0, 1)] * zero, *sorted(parts), *[(-1, 1)] * one))

    def _hermite(self, nodes: PointSet) -> RadialProduct | None:
        """Gauss's rule for the normal density, if the nodes have its degree."""
        count = len(nodes.points)
        if measure(self._table(nodes, "gaussian")).degree < 2 * count - 1:
            return None
        problem = Problem("gaussian", 1, 2 * count - 1)
        return RadialProduct(problem, (), radial_polynomial(1, count - 1))
