"""The rows of a table of orbits."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple, TypeVar

from certgen.core.numbers import Box, Number, integer_scale
from certgen.core.orbit_rule import OrbitRule, symmetry
from certgen.core.problem import Problem
from certgen.core.shells import Shell
from certgen.outputs.statements.notation import Notation
from certgen.outputs.statements.spelling import Speller

LONGEST_RUN = 4
MAX_RUNS = 32
MAX_BITS_TO_NORMALISE = 4000

Entry = TypeVar("Entry")


class OrbitRow(NamedTuple):
    """Nodes with one weight: one of them, how many there are, and how the others arise."""

    node: str
    weight: str
    size: str
    symmetry: str


def orbit_row(shell: Shell, rule: OrbitRule, speller: Speller) -> OrbitRow:
    coordinates, weight = rule.values(shell)
    weight_text, exact = speller.decimal(weight), None
    if is_cheap_to_normalise(shell):
        exact = _exact_node(shell, speller)
        if speller.fits(number := shell.exact_weight):
            weight_text = speller.number(number)

    def coordinate(k: int) -> str:
        sign = 1 if k > 0 else -1
        if exact is None:
            return speller.decimal(coordinates[abs(k) - 1].affine(sign, 0))
        spell = speller.root if shell.stores_squares else speller.number
        return spell(exact[0][abs(k) - 1] * sign)

    node = spelt_runs(runs(shell), lambda k: coordinate(k) if k else "0", speller.notation)
    if exact and exact[1].rational != 1:
        length = speller.root(exact[1], factor=True)
        node += f"/{length}"
    return OrbitRow(node, weight_text, speller.count(shell.size), symmetry(shell))


def spelt_runs(
    listed: Sequence[tuple[Entry, int]], spell: Callable[[Entry], str], notation: Notation
) -> str:
    """A vector in brackets, given each entry with how often it stands in a row."""
    parts = []
    for entry, times in listed[:MAX_RUNS]:
        text = spell(entry)
        parts += [notation.repeated.format(text, times)] if times > LONGEST_RUN else [text] * times
    if len(listed) > MAX_RUNS:
        parts.append(notation.signs["..."])
    return f"({notation.signs[','].join(parts)})"


def runs(shell: Shell) -> list[tuple[int, int]]:
    """One node of a shell up to its symmetry: indices, with how often each stands in a row."""
    if shell.draft.group is None:
        zeros = shell.draft.problem.n - sum(shell.counts)
        return [*enumerate(shell.counts, 1), *([(0, zeros)] if zeros else [])]
    pattern = next(iter(shell.patterns()))[first_shown(shell.draft.problem) :]
    return [(k, len(list(run))) for k, run in groupby(pattern)]


def first_shown(problem: Problem) -> int:
    """The index of the first stored coordinate in a table. A block of one is always 1."""
    return int(problem.region.block == 1)


def has_long_run(shell: Shell) -> bool:
    return any(times > LONGEST_RUN for _, times in runs(shell))


def _exact_node(shell: Shell, speller: Speller) -> tuple[list[Number], Number] | None:
    """The values, scaled to integers or to norm 1, with their norm; None if one is long."""
    values, norm = list(shell.values), shell.exact_norm
    if shell.draft.problem.on_sphere and all(value.rational is not None for value in values):
        scale = integer_scale(values)
        values, norm = [value * scale for value in values], norm * scale**shell.norm_power
    elif shell.norm_power == 1:
        values, norm = [value / norm for value in values], Number.of(1)
    return (values, norm) if all(map(speller.fits, (*values, norm))) else None


def is_cheap_to_normalise(shell: Shell) -> bool:
    if any(isinstance(value.system, Box) for value in shell.values):
        return False
    field = shell.draft.number_field
    coefficients = [c for value in shell.values for _, c in value.terms]
    coefficients += map(Fraction, field.polynomial) if field else []
    bits = sum(c.numerator.bit_length() + c.denominator.bit_length() for c in coefficients)
    return bits <= MAX_BITS_TO_NORMALISE
