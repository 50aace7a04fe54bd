"""Single monomials over listed nodes."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations_with_replacement, compress
from math import prod

from .errors import Rejection
from .exact import Rationals, Value, powers
from .forms import Form
from .measure import monomial_name
from .permutations import Vector

# Not 1: Python gives -1 and -2 one hash, so a whole orbit could land in one slot of a set.
FIRST = 2


def monomials(degree: int, n: int) -> Iterator[Vector]:
    for variables in combinations_with_replacement(range(n), degree):
        alpha = [0] * n
        for variable in variables:
            alpha[variable] += 1
        yield tuple(alpha)


class Listing:
    """Nodes with multiplicities. A coordinate is 0, or +-k for +-forms[k - FIRST]."""

    def __init__(self, nodes: Counter[Vector], forms: list[Form], *, squared: bool) -> None:
        self.nodes, self.forms, self.squared = nodes, forms, squared

    def power_tables(self, numbers: Rationals, degree: int) -> dict[int, list[Value]]:
        return {k: powers(numbers.value(form), degree) for k, form in enumerate(self.forms, FIRST)}

    def mean(self, alpha: Vector, tables: dict[int, list[Value]]) -> Value:
        exponents = [a for a in alpha if a]
        signed: Counter[Vector] = Counter()
        for node, multiplicity in self.nodes.items():
            signed[tuple(compress(node, alpha))] += multiplicity
        terms: Counter[Vector] = Counter()
        for factors, multiplicity in signed.items():
            if 0 not in factors:
                flips = sum(a for k, a in zip(factors, exponents, strict=True) if k < 0)
                terms[tuple(map(abs, factors))] += -multiplicity if flips % 2 else multiplicity
        if self.squared:
            # The forms are squares, so an odd power is a square root: its terms must cancel.
            if any(a % 2 for a in exponents) and any(terms.values()):
                raise Rejection("moment-mismatch", f"{monomial_name(alpha)} does not cancel")
            exponents = [a // 2 for a in exponents]
        total = sum(
            times * prod(tables[k][a] for k, a in zip(factors, exponents, strict=True))
            for factors, times in terms.items()
            if times
        )
        return total * Fraction(1, self.nodes.total())
