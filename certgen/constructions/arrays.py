"""Orthogonal arrays with a table of values for each gamma: simplex rules in any dimension."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from flint import fmpz

from certgen.combinatorics.families import CodeDesign
from certgen.combinatorics.finite_fields import coefficients, next_prime, primitive_polynomial
from certgen.combinatorics.linear_codes import stored_codes
from certgen.combinatorics.orthogonal_arrays import BchCode, OrthogonalArray, bch_rank
from certgen.constructions.plans import Factors, Plan
from certgen.core.derived.array import ArrayRule
from certgen.core.problem import Problem
from certgen.core.progress import report
from certgen.core.properties import Properties
from certgen.core.value_tables import ValueList
from certgen.numerics.power_means import least_symbols, value_table

MAX_DEGREE = 13
# The checker proves a prime by trial division, and floats cannot place more values.
MAX_SYMBOLS = 10**9
MAX_ATTEMPTS = 10


class _Candidate(NamedTuple):
    rows: int
    symbols: int
    name: str
    code: Callable[[], BchCode | CodeDesign]


def plan_array(problem: Problem, wanted: Properties, to_beat: int, factors: Factors) -> Plan | None:
    """Plan the smallest array for which tables are found, if it has fewer nodes than `to_beat`."""
    if problem.on_sphere or wanted.symmetric or wanted.rational or not 3 <= problem.t <= MAX_DEGREE:
        return None
    # A table of the next degree has the exact t-th mean, so that no vertex is needed.
    order, vertices = (problem.t + 1, 0) if wanted.interior else (problem.t, problem.n)
    least = least_symbols(min(problem.gammas) + 1, order)
    for attempt in range(MAX_ATTEMPTS):
        candidate = min(_candidates(problem.n, min(problem.t, problem.n), least), key=_size)
        if candidate.rows + vertices >= to_beat or candidate.symbols > MAX_SYMBOLS:
            break
        if tables := _tables(problem, order, candidate.symbols, wanted.interior):
            metadata = {"construction": f"an orthogonal array from {candidate.name}"}
            make = partial(ArrayRule, problem, OrthogonalArray(candidate.code()), tables, metadata)
            return Plan(make().node_count, make)
        # The bound is nearly sharp, so the steps start small.
        least = candidate.symbols + 1 + (candidate.symbols << attempt) // 256
    return None


def _tables(problem: Problem, order: int, symbols: int, positive: bool) -> tuple[ValueList, ...]:
    """Return a table for each distinct gamma, or () if one fails. The hardest is tried first."""
    tables: dict[Fraction, ValueList] = {}
    gammas = dict.fromkeys(problem.gammas)
    for gamma in sorted(gammas):
        report(f"making table {len(tables) + 1} of {len(gammas)}, with {symbols} values")
        if not (table := value_table(gamma + 1, order, symbols, positive=positive)):
            return ()
        tables[gamma] = table
    return tuple(tables[gamma] for gamma in gammas)


def _candidates(n: int, strength: int, least: int) -> Iterator[_Candidate]:
    """Yield arrays with at least `least` symbols, first BCH codes, which need no listing."""
    for m in range(1, n.bit_length() + 1):
        p = next_prime(max(least, int(fmpz(n - 1).root(m)) + 1))
        name = f"a {'BCH' if m > 1 else 'Reed-Solomon'} code over GF({p})"
        code = partial(_bch_code, n, p, m, strength)
        yield _Candidate(p ** bch_rank(p, m, strength), p, name, code)
    for c in stored_codes():
        if c.q >= least and c.length >= n and c.strength >= strength:
            yield _Candidate(c.q**c.rank, c.q, f"a code over GF({c.q})", partial(c.design, n))


def _size(candidate: _Candidate) -> int:
    return candidate.rows


def _bch_code(n: int, prime: int, m: int, strength: int) -> BchCode:
    modulus = coefficients(primitive_polynomial(prime, m)) if m > 1 else (0, 1)
    return BchCode(n, prime, modulus, strength)
