"""Search the constacyclic codes for the longest of each field, rank and strength.

`python -m certgen.combinatorics.code_search` prints the lines of stored_codes.jsonl.
"""

import json
from collections.abc import Iterator
from dataclasses import asdict, replace
from itertools import islice
from math import comb

import numpy as np
from numpy.typing import NDArray

from certgen.combinatorics.linear_codes import (
    FIELDS,
    LinearCode,
    Polynomial,
    digits,
    element,
    polynomials,
)

STRENGTHS = range(3, 11)
MOST_WORDS = 600_000
# The checker holds every word of the code in memory.
MOST_DIGITS = 10**8
MOST_LENGTH = {2: 1024, 3: 365, 4: 260}
DIVISORS_TRIED = 400

Vectors = NDArray[np.int64]


def search(q: int) -> list[LinearCode]:
    prime, width = FIELDS[q]
    ring = polynomials(q)
    best: dict[tuple[int, int], LinearCode] = {}

    def is_wanted(rank: int, strength: int, length: int) -> bool:
        known = (c.length for (r, s), c in best.items() if r <= rank and s >= strength)
        half, odd = divmod(strength, 2)
        rao = q**odd * sum(comb(length - odd, k) * (q - 1) ** k for k in range(half + 1))
        return rao <= q**rank and length > max(rank + 3, *known, 0)

    for length in range(MOST_LENGTH.get(q, 130) - 1, 6, -1):
        words = min(MOST_WORDS, MOST_DIGITS // (length * width))
        most_rank = max(rank for rank in range(20) if q**rank <= words)
        for constant in range(1, q):
            _, factors = (ring.gen() ** length - element(q, constant)).factor()
            small = [f for f, times in factors if times == 1 and f.degree() <= most_rank]
            small.sort(key=lambda factor: (-factor.degree(), _coefficients(factor, prime)))
            for divisor in islice(_products(small, ring.one(), most_rank), DIVISORS_TRIED):
                for extended in (True, False)[divisor(1) != 0 :]:
                    coefficients = _coefficients(divisor, prime)
                    code = LinearCode(q, 0, length + extended, coefficients, extended)
                    wanted = [s for s in STRENGTHS if is_wanted(code.rank, s, code.length)]
                    if wanted and (strength := _strength(code, wanted[-1])) >= wanted[0]:
                        best[code.rank, strength] = replace(code, strength=strength)

    def is_beaten(code: LinearCode) -> bool:
        rivals = (c for (r, s), c in best.items() if r <= code.rank and s >= code.strength)
        return any(rival is not code and rival.length >= code.length for rival in rivals)

    return [code for _, code in sorted(best.items()) if not is_beaten(code)]


def _coefficients(polynomial: Polynomial, prime: int) -> tuple[int, ...]:
    return tuple(sum(d * prime**k for k, d in enumerate(digits(c))) for c in polynomial.coeffs())


def _products(factors: list[Polynomial], start: Polynomial, room: int) -> Iterator[Polynomial]:
    for index, factor in enumerate(factors):
        if factor.degree() <= room:
            yield start * factor
            yield from _products(factors[index + 1 :], start * factor, room - factor.degree())


def _strength(code: LinearCode, most: int) -> int:
    """The shift is transitive on the columns x^j, so a dependency may be taken to hold x^0."""
    prime, _ = FIELDS[code.q]
    base = 2 if prime == 2 else 16  # a digit of a sum must not carry
    scalars = [element(code.q, k) for k in range(1, code.q)]

    def packed(vector: Polynomial) -> int:
        places = (d for coefficient in vector.coeffs() for d in digits(coefficient))
        return sum(digit * base**k for k, digit in enumerate(places))

    others = code.columns()
    first = np.array([packed(others.pop(code.extended))])
    multiples = np.array([0, *(packed(column * s) for column in others for s in scalars)])
    sides = [np.array([0]), first]
    for size in range(2, most + 1):
        sides[size % 2] = _sums(sides[size % 2], multiples, prime)
        if np.isin(sides[0], sides[1]).any():
            return size - 1
    return most


def _sums(left: Vectors, right: Vectors, prime: int) -> Vectors:
    if prime == 2:
        return np.unique(left[:, None] ^ right)
    ones = int("1" * 15, 16)
    sums = left[:, None] + right
    return np.unique(sums - prime * ((sums + (8 - prime) * ones) >> 3 & ones))


if __name__ == "__main__":
    for order in FIELDS:
        for found in search(order):
            print(json.dumps(asdict(found)), flush=True)
