"""The paper's method against SymPy's `solve` on the same moment equations."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from math import perm, prod
from typing import Any

import sympy
from sympy.utilities.iterables import partitions

from benchmarks.measuring import cpu_seconds, figure, print_table
from certgen.model.draft import Problem, default_gamma
from certgen.paper.method import sawa_xu

# Domain, dim, degree, orbits, p, and how a is fixed.
SYSTEMS: list[tuple[str, int, int, tuple[int, ...], int, dict[str, Any]]] = [
    ("simplex", 4, 4, (5, 1, 2, 4), 4, {"a": Fraction(6)}),
    ("simplex", 10, 4, (11, 1, 2, 5), 10, {"a": Fraction(5)}),
    ("sphere", 4, 9, (5, 1, 2, 3), 4, {"vanish": 2}),
    ("sphere", 44, 9, (45, 1, 2, 13), 44, {"vanish": 3}),
    ("simplex", 17, 4, (18, 1, 2, 8), 17, {"vanish": 2}),
    ("sphere", 3, 11, (4, 1, 2, 3), 2, {}),
    ("simplex", 11, 5, (12, 1, 2, 3, 6), 11, {}),
]


def report() -> None:
    print_table(("System", "certgen, ms", "SymPy, ms", "Ratio"), _rows())


def _rows() -> Iterator[tuple[str, ...]]:
    for domain, dim, degree, orbits, p, choice in SYSTEMS:
        problem = Problem(domain, dim, degree, default_gamma(domain))
        kept = [k for j, k in enumerate(orbits, 1) if j != choice.get("vanish")]
        equations = _equations(problem, kept, p, sympy.sympify(choice.get("a", "a")))
        ours = cpu_seconds(partial(sawa_xu, problem, orbits=orbits, p=p, **choice)) or 0
        theirs = cpu_seconds(partial(_solve, equations), 60)
        flags = "".join(f", {name} = {value}" for name, value in choice.items())
        name = f"{domain}, d = {dim}, degree {degree}{flags}"
        times = (figure(1000 * theirs), figure(theirs / ours)) if theirs else ("over a minute", "")
        yield name, figure(1000 * ours), *times


def _equations(problem: Problem, orbits: list[int], p: int, a: Any) -> list[Any]:
    """One for each monomial, with unnormalised nodes, so that they are polynomials."""
    n, shape = problem.n, sympy.Rational(problem.gamma) + 1
    *weights, special = sympy.symbols(f"w:{len(orbits) + 1}")
    equations = []
    for partition in partitions(problem.t, m=n):
        parts = [part for part, times in partition.items() for _ in range(times)]
        s = len(parts)
        simple = sum(w * perm(k, s) for w, k in zip(weights, orbits, strict=True))
        means = simple + special * (perm(p, s) + perm(p, s - 1) * sum(a**e for e in parts))
        moment = prod(sympy.rf(shape, e) for e in parts) / sympy.rf(n * shape, problem.t)
        equations.append(sympy.expand(means / perm(n, s) - moment))
    return equations


def _solve(equations: list[Any]) -> None:
    if not sympy.solve(equations, dict=True):
        raise ValueError("SymPy found no solution")
