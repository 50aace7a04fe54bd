"""The sums of a sphere rule's identity, with each linear form in its simplest multiple."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from certgen.core.draft import PointOrbit
from certgen.core.identity import Identity, sphere_constant
from certgen.core.numbers import Box, Number, integer_scale
from certgen.core.orbit_rule import OrbitRule
from certgen.core.rounding import rational_root
from certgen.core.shells import Shell, listed_size
from certgen.outputs.statements.orbit_table import is_cheap_to_normalise


class Term(NamedTuple):
    """The coefficient times the sum of |r|^length_power <r, x>^(2t) over a shell.

    In an antipodal rule the sum has one of each pair +-r.
    """

    shell: Shell
    coefficient: Number
    values: list[Number]  # of r; squares where the shell stores squares
    length_power: int = 0  # It is 0 wherever the coefficient can hold that factor.


def identity_terms(rule: OrbitRule, identity: Identity, t: int) -> tuple[int, list[Term]]:
    """The factor of <x, x>^t on the left, and the sums on the right.

    The rule's own t is the highest. An identity that needs no change keeps its stated factor.
    """
    stated = list(_stated_terms(rule, identity))
    terms = [
        _lowered(term, t)
        for _, orbit in groupby(stated, lambda term: term.shell.orbit)
        for term in _simplest(list(orbit))
    ]
    if terms == stated or isinstance(rule.draft.system, Box):
        return identity.left, terms
    factor = integer_scale([Number.of(identity.left), *(term.coefficient for term in terms)])
    scaled = [term._replace(coefficient=term.coefficient * factor) for term in terms]
    return int(identity.left * factor), scaled


def _stated_terms(rule: OrbitRule, identity: Identity) -> Iterator[Term]:
    draft = rule.draft
    for index, shells in groupby(rule.shells, lambda shell: shell.orbit):
        parts, scale = list(shells), identity.scales[index]
        if isinstance(draft.orbits[index], PointOrbit):
            root, size = rational_root(scale), Fraction(sum(shell.size for shell in parts))
            size, scale = size * (1 if root else scale**draft.problem.t), root or Fraction(1)
        else:
            size = Fraction(listed_size(draft, index))
        for shell in parts:
            coefficient = identity.coefficients[index] * (shell.share * size)
            yield Term(shell, coefficient, [value * scale for value in shell.values])


def _simplest(orbit: list[Term]) -> list[Term]:
    """An orbit's terms, with irrational forms divided by the entry that leaves them shortest."""
    shell, values = orbit[0].shell, orbit[0].values
    if all(value.rational is not None for value in values) or not is_cheap_to_normalise(shell):
        return orbit
    inverses = [Number.of(1), *(value.sign() / value for value in values)]
    factors = [each * integer_scale([value * each for value in values]) for each in inverses]
    factor = min(factors, key=lambda each: _length([value * each for value in values]))
    undo = factor ** -(shell.norm_power * shell.draft.problem.t)
    return [Term(s, c * undo, [value * factor for value in entries]) for s, c, entries, _ in orbit]


def _lowered(term: Term, t: int) -> Term:
    """The term for a lower power. The rule is exact for <v, x>^(2t) with v = r / |r|."""
    shell, problem = term.shell, term.shell.draft.problem
    if not (steps := problem.t - t):
        return term
    ratio = sphere_constant(problem.n, problem.t) / sphere_constant(problem.n, t)
    if any(isinstance(value.system, Box) for value in term.values):
        return term._replace(coefficient=term.coefficient * ratio, length_power=2 * steps)
    pairs = zip(term.values, shell.counts, strict=True)
    square = sum((value**shell.norm_power * count for value, count in pairs), Number.of(0))
    return term._replace(coefficient=term.coefficient * ratio * square**steps)


def _length(numbers: Sequence[Number]) -> tuple[int, int]:
    """How many irrational parts these numbers have, and then how many bits."""
    parts = [part for number in numbers for part in number.terms]
    return sum(k > 0 for k, _ in parts), sum(c.numerator.bit_length() for _, c in parts)
