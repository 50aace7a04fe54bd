"""The precision of Coq's enclosures, and the symbols to that precision."""

from collections.abc import Iterable
from math import ceil, log2

from flint import arb, ctx

from certgen.model.draft import Draft
from certgen.model.enclosure import symbol_balls
from certgen.model.numbers import Box, Rational, midpoint, rational_text
from certgen.outputs.coq.syntax import filled

# More bits cost time alone. With too few the proof fails, and nothing false is proved.
SPARE_BITS = 32
BITS_FOR_A_DEGREE = 2


def size_in_bits(numbers: Iterable[Rational]) -> int:
    return max((max(abs(q.numerator), q.denominator).bit_length() for q in numbers), default=0)


def hints_term(bits: int, slack: int, symbols: Iterable[arb]) -> str:
    """Coq computes in units of 2^-bits, and proves each symbol to 2^slack of them."""
    center = [rational_text(round(midpoint(ball) * 2**bits)) for ball in symbols]
    return f"Hints {bits} {slack} {filled(center, 2)}%Z"


def orbit_hints(draft: Draft) -> str:
    """The slack pays for the condition of the equations, and the other bits decide the signs."""
    system, problem = draft.system, draft.problem
    numbers = (number for orbit in draft.orbits for number in (orbit.weight, *orbit.values))
    size = size_in_bits(c for number in numbers for _, c in number.terms)
    if isinstance(system, Box):
        known = ceil(system.digits * log2(10))
        slack = SPARE_BITS + known + BITS_FOR_A_DEGREE * problem.t
        bits = slack + SPARE_BITS + known + max(0, size + problem.n - known)
        return hints_term(bits, slack, symbol_balls(draft, bits + SPARE_BITS)[1:])
    accurate = 2 * (SPARE_BITS + size) + problem.n
    if system is None:
        return hints_term(accurate, SPARE_BITS, [])
    cancelled = system.degree * size_in_bits((*system.polynomial, *system.interval))
    slack = SPARE_BITS + 2 * cancelled
    bits = slack + accurate + 2 * cancelled
    with ctx.workprec(bits + slack):
        return hints_term(bits, slack, [system.root()])
