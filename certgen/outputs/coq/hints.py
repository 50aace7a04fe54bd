"""Hints for Coq's proof: a precision, approximations of the symbols, and symmetries."""

from collections.abc import Iterable, Iterator
from math import ceil, log2

from flint import arb, ctx

from certgen.combinatorics.permutations import Permutation
from certgen.core.draft import Draft, Family, FullOrbit
from certgen.core.enclosure import symbol_balls
from certgen.core.numbers import Box, Number, Rational, midpoint, rational_text
from certgen.core.shells import multinomial
from certgen.outputs.coq.symmetries import some_symmetries
from certgen.outputs.coq.syntax import filled, row_term

# More bits cost time alone. With too few the proof fails, and nothing false is proved.
SPARE_BITS = 32
BITS_FOR_A_DEGREE = 2
FEWEST_JACOBIAN_BITS = 100
JACOBIAN_BITS_FOR_A_DEGREE = 3


def size_in_bits(numbers: Iterable[Rational]) -> int:
    return max((max(abs(q.numerator), q.denominator).bit_length() for q in numbers), default=0)


def hints_term(
    bits: int,
    slack: int,
    symbols: Iterable[arb],
    coarse: int,
    symmetries: Iterable[Permutation] = (),
) -> str:
    """Write the hints by which Coq computes in units of 2^-bits, with errors of 2^slack units."""
    units = (rational_text(round(midpoint(ball) * 2**bits)) for ball in symbols)
    center = filled([f"({whole})%bigZ" for whole in units], 2)
    group = filled(list(map(row_term, symmetries)), 2)
    return f"Hints {bits} {slack} {center} {coarse} {group}%Z"


def orbit_hints(draft: Draft) -> str:
    bits = jacobian_bits(draft.problem.t)
    return hints_term(*_precision_and_symbols(draft), bits, some_symmetries(draft))


def jacobian_bits(t: int) -> int:
    """Guess the bits that the Jacobian needs. If they are too few, Coq tries again with more."""
    return max(FEWEST_JACOBIAN_BITS, SPARE_BITS + JACOBIAN_BITS_FOR_A_DEGREE * t)


def _precision_and_symbols(draft: Draft) -> tuple[int, int, list[arb]]:
    """Return the bits of Coq's arithmetic, the slack, and enclosures of the symbols.

    The slack is the number of bits that ill conditioning of the equations may lose. The remaining
    bits are enough to decide the signs of the values and weights.
    """
    system, problem = draft.system, draft.problem
    size = size_in_bits(c for orbit in draft.orbits for v in orbit.values for _, c in v.terms)
    weights = max(_bits_for_sign(orbit.weight) for orbit in draft.orbits)
    shared = size_in_bits(_sizes(draft))  # what dividing a weight among the vectors loses
    if isinstance(system, Box):
        known = ceil(system.digits * log2(10))
        slack = SPARE_BITS + known + shared + BITS_FOR_A_DEGREE * problem.t
        bits = slack + SPARE_BITS + max(known, size + problem.n, weights)
        return bits, slack, symbol_balls(draft, bits + SPARE_BITS)[1:]
    accurate = 2 * SPARE_BITS + max(2 * size + problem.n, weights + shared)
    if system is None:
        return accurate, SPARE_BITS, []
    cancelled = system.degree * size_in_bits((*system.polynomial, *system.interval))
    slack = SPARE_BITS + 2 * cancelled
    bits = slack + accurate + 2 * cancelled
    with ctx.workprec(bits + slack):
        return bits, slack, [system.root()]


def _bits_for_sign(number: Number) -> int:
    """Estimate the bits that cancel between the number's largest coefficient and its value."""
    largest = max(ceil(abs(c)) for _, c in number.terms)
    return ceil(largest / abs(number.approximation())).bit_length()


def _sizes(draft: Draft) -> Iterator[int]:
    """Yield the sizes of the full orbits and families. A group's orbits are small enough."""
    for orbit in draft.orbits:
        if isinstance(orbit, FullOrbit):
            yield multinomial(orbit.counts)
        if isinstance(orbit, Family):
            yield orbit.design.blocks.total()
