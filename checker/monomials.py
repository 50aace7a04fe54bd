"""Single monomials over listed nodes."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations_with_replacement, groupby
from math import prod
from operator import itemgetter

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


def partitions(total: int, most_parts: int, largest: int) -> Iterator[Vector]:
    if total == 0:
        yield ()
        return
    for first in range(min(total, largest), 0, -1):
        if first * most_parts >= total:
            for rest in partitions(total - first, most_parts - 1, first):
                yield (first, *rest)


def count_partitions(highest: int, most_parts: int) -> list[int]:
    """For each total from 0 to `highest`."""
    counts = [1] + [0] * highest
    for part in range(1, min(highest, most_parts) + 1):
        for total in range(part, highest + 1):
            counts[total] += counts[total - part]
    return counts


class Listing:
    """Nodes with multiplicities. A coordinate is 0, or +-k for +-forms[k - FIRST]."""

    def __init__(self, nodes: Counter[Vector], forms: list[Form], *, squared: bool) -> None:
        self.nodes, self.forms, self.squared = nodes, forms, squared
        self.share = Fraction(1, nodes.total())
        ordered = sorted(nodes, key=nodes.__getitem__)
        self.by_multiplicity = [(m, list(same)) for m, same in groupby(ordered, nodes.__getitem__)]

    def power_tables(self, numbers: Rationals, degree: int) -> dict[int, list[Value]]:
        return {k: powers(numbers.value(form), degree) for k, form in enumerate(self.forms, FIRST)}

    def mean(self, alpha: Vector, tables: dict[int, list[Value]]) -> Value:
        if self.squared and any(a % 2 for a in alpha):
            # The forms are squares, so an odd power is a square root: its terms must cancel.
            if self._terms(alpha):
                raise Rejection("moment-mismatch", f"{monomial_name(alpha)} does not cancel")
            return 0
        terms = self._terms(alpha)
        step = 2 if self.squared else 1
        values = (prod([tables[k][a // step] for k, a in term]) * times for term, times in terms)
        return sum(values) * self.share

    def _terms(self, alpha: Vector) -> list[tuple[tuple[tuple[int, int], ...], int]]:
        """The sum of x^alpha over the nodes, as a polynomial in the forms."""
        places = [i for i, a in enumerate(alpha) if a]
        if not places:
            return [((), self.nodes.total())]
        pick = itemgetter(*places, places[0])  # one place alone would give no tuple
        terms: dict[tuple[tuple[int, int], ...], int] = {}
        for multiplicity, nodes in self.by_multiplicity:
            for factors, count in Counter(map(pick, nodes)).items():
                if 0 not in factors:
                    times, exponents = (
                        count * multiplicity,
                        dict.fromkeys(sorted(map(abs, factors)), 0),
                    )
                    for k, i in zip(factors, places, strict=False):
                        exponents[abs(k)] += alpha[i]
                        if k < 0 and alpha[i] % 2:
                            times = -times
                    term = tuple(exponents.items())
                    terms[term] = terms.get(term, 0) + times
        return [(term, times) for term, times in terms.items() if times]
