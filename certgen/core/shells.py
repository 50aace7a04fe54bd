"""The nodes of a draft, in shells: sets of nodes with one weight and one multiset of coordinates.

A shell's distinct values are computed once. Each node is then a pattern of indices into them.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from itertools import count as count_from
from math import factorial, prod

from flint import arb

from certgen.combinatorics import permutations
from certgen.combinatorics.families import Design, SignArray, Signs
from certgen.combinatorics.permutations import Pattern
from certgen.core.draft import Draft, Family, FullOrbit, Orbit, PointOrbit
from certgen.core.matrix_group import MatrixGroup
from certgen.core.numbers import Box, Number, to_fmpq
from certgen.core.rounding import rational_root

Patterns = Callable[[], Iterable[Pattern]]


@dataclass(frozen=True)
class Shell:
    """Nodes of one orbit with the same weight and, up to order and sign, the same coordinates.

    In a pattern, k stands for the k-th value, -k for its negative, and 0 for zero.
    """

    draft: Draft
    orbit: int  # index into draft.orbits
    values: tuple[Number, ...]  # as stored: not zero, not normalised
    counts: tuple[int, ...]  # how often each value stands in a node
    share: Fraction  # of the orbit's weight, for one node
    size: int
    patterns: Patterns

    @property
    def weight(self) -> Number:
        """The stored weight of one node."""
        return self.draft.orbits[self.orbit].weight * self.share

    @property
    def stores_squares(self) -> bool:
        return self.draft.problem.on_sphere and self.draft.group is None

    @property
    def norm_power(self) -> int:
        """The power, 1 or 2, of the stored values whose sum is a node's norm."""
        return 2 if self.draft.problem.on_sphere and self.draft.group is not None else 1

    @cached_property
    def norm_counts(self) -> tuple[int, ...]:
        """The coefficient of each value in the norm, which leaves out the signed coordinates."""
        problem = self.draft.problem
        if problem.has_gamma:
            return self.counts
        block = Counter(next(iter(self.patterns()))[: problem.region.block])
        return tuple(block[k] - block[-k] for k in range(1, len(self.values) + 1))

    @cached_property
    def exact_norm(self) -> Number:
        """The norm of the stored node. In a box it exists only where it is affine."""
        powers = (value if self.norm_power == 1 else value * value for value in self.values)
        return sum((p * c for p, c in zip(powers, self.norm_counts, strict=True)), Number.of(0))

    @property
    def exact_weight(self) -> Number:
        """The weight of one normalised node, if the norm has no unknown."""
        return self.weight * self.exact_norm**self.draft.problem.t

    def rational_coordinate(self, k: int) -> Fraction | None:
        """Return the normalised coordinate for values[k], if it is rational as it is written."""
        value = self.values[k]
        if self.norm_power == 2 and any(isinstance(v.system, Box) for v in self.values):
            return None
        top, norm = value if self.norm_power == 1 else value * value, self.exact_norm
        # A rational quotient is that of the first terms; testing it spares a division in the field.
        ratio = top.terms[0][1] / norm.terms[0][1]
        if top - norm * ratio:
            return None
        if not self.draft.problem.on_sphere:
            return ratio
        root = rational_root(ratio)
        return None if root is None else root * value.sign()

    def balls(self, symbols: Sequence[arb]) -> tuple[list[arb], arb]:
        """Return enclosures of the shell's normalised values, and of one node's weight."""
        values = [value.ball(symbols) for value in self.values]
        powers = values if self.norm_power == 1 else [value**2 for value in values]
        norm = sum(c * power for power, c in zip(powers, self.norm_counts, strict=True))
        weight = self.draft.orbits[self.orbit].weight.ball(symbols) * to_fmpq(self.share)
        if self.stores_squares:
            coordinates = [(value / norm).sqrt() for value in values]
        else:
            length = arb(norm).sqrt() if self.draft.problem.on_sphere else norm
            coordinates = [value / length for value in values]
        return coordinates, weight * norm**self.draft.problem.t


def shells(draft: Draft) -> list[Shell]:
    return [shell for index in range(len(draft.orbits)) for shell in orbit_shells(draft, index)]


def count_nodes(draft: Draft) -> int:
    return sum(shell.size for shell in shells(draft))


def facet_signs(draft: Draft) -> set[int]:
    """Return the signs of the facets' forms at the nodes: 1 inside, 0 on a facet, -1 outside."""
    region = draft.problem.region
    if region.is_simplex:
        margins = {value for orbit in draft.orbits for value in orbit.values}
    else:
        # The group permutes the facets, so one point of each orbit is enough.
        forms = [[(i, c) for i, c in enumerate(facet) if c] for facet in region.facets]
        margins = {
            sum((orbit.values[i] * c for i, c in form), Number.of(0))
            for orbit in draft.orbits
            for form in forms
        }
    return {margin.sign() for margin in margins}


def is_antipodal(draft: Draft) -> bool:
    """Return whether a sphere rule is shown to hold -x with each node x."""
    if not draft.problem.on_sphere or draft.solves_for_norms:
        return False
    for orbit in draft.orbits:
        if isinstance(orbit, PointOrbit):
            _, members = point_images(draft, orbit)
            if tuple(-k for k in members[0]) not in members:
                return False
    return True


def listed_size(draft: Draft, index: int) -> int:
    """Count an orbit's nodes, each with its multiplicity."""
    orbit = draft.orbits[index]
    parts = orbit_shells(draft, index)
    if isinstance(orbit, PointOrbit):
        return sum(shell.size for shell in parts)
    if isinstance(orbit, Family):
        unsigned = orbit.design.blocks.total()
    else:
        unsigned = multinomial(orbit.counts)
    if not draft.problem.on_sphere:
        return unsigned
    longest = max(sum(shell.counts) for shell in parts)
    return unsigned * (orbit.signs.size if orbit.signs else 1 << longest)


def multinomial(counts: Sequence[int]) -> int:
    return factorial(sum(counts)) // prod(map(factorial, counts))


def orbit_shells(draft: Draft, index: int) -> list[Shell]:
    orbit = draft.orbits[index]
    if isinstance(orbit, PointOrbit):
        return _point_shells(draft, index, *point_images(draft, orbit))

    values = tuple(value for value in orbit.values if value)
    result = []
    for all_counts, share, size, patterns in _unsigned_parts(orbit):
        counts = tuple(c for value, c in zip(orbit.values, all_counts, strict=True) if value)
        if not draft.problem.on_sphere:
            result.append(Shell(draft, index, values, counts, share, size, patterns))
            continue
        for part, number, words in sign_parts(orbit.signs, sum(counts)):
            signed = partial(_with_signs, patterns, words)
            result.append(Shell(draft, index, values, counts, share * part, size * number, signed))
    return result


def point_images(draft: Draft, orbit: PointOrbit) -> tuple[tuple[Number, ...], tuple[Pattern, ...]]:
    """Return the distinct values in an orbit, and its points as patterns, the stored one first."""
    if isinstance(draft.group, MatrixGroup):
        return draft.group.images(orbit.values)
    values, start = orbit.indexed(signed=not draft.problem.region.is_simplex)
    return values, permutations.orbit(start, draft.group or ())


def _point_shells(
    draft: Draft, index: int, values: Sequence[Number], members: Sequence[Pattern]
) -> list[Shell]:
    """Split the orbit of a point into shells. Permutations give one, and matrices may give more."""
    by_sizes = {tuple(sorted(map(abs, members[0]))): members}
    if isinstance(draft.group, MatrixGroup):
        sorted_out: dict[Pattern, list[Pattern]] = {}
        for member in members:
            sorted_out.setdefault(tuple(sorted(map(abs, member))), []).append(member)
        by_sizes = dict(sorted_out)
    result = []
    for sizes, patterns in by_sizes.items():
        counts = Counter(k for k in sizes if k)
        if len(by_sizes) > 1:
            local = {0: 0} | {s * k: s * i for i, k in enumerate(counts, 1) for s in (1, -1)}
            patterns = [tuple(local[k] for k in pattern) for pattern in patterns]
        own, share = tuple(values[k - 1] for k in counts), Fraction(1, len(members))
        listed = partial(tuple, patterns)
        result.append(
            Shell(draft, index, own, tuple(counts.values()), share, len(patterns), listed)
        )
    return result


def _indices(orbit: Orbit) -> list[int]:
    index = count_from(1)
    return [next(index) if value else 0 for value in orbit.values]


def _unsigned_parts(
    orbit: FullOrbit | Family,
) -> Iterator[tuple[tuple[int, ...], Fraction, int, Patterns]]:
    """Yield each unsigned shell's counts, share of weight for one node, size and patterns."""
    indices = _indices(orbit)
    if isinstance(orbit, FullOrbit):
        size = multinomial(orbit.counts)
        yield orbit.counts, Fraction(1, size), size, partial(arrangements, indices, orbit.counts)
        return
    design = orbit.design
    total = design.blocks.total()
    kinds = Counter((block.count(1), times) for block, times in design.blocks.items())
    for (k, times), size in sorted(kinds.items()):
        patterns = partial(_block_patterns, design, k, times, indices)
        yield (k, design.points - k), Fraction(times, total), size, patterns


def arrangements(indices: Sequence[int], counts: Sequence[int]) -> Iterator[Pattern]:
    """Yield all arrangements in which indices[i] occurs counts[i] times, in lexicographic order."""
    ranks = [rank for rank, count in enumerate(counts) for _ in range(count)]
    while True:
        yield tuple(map(indices.__getitem__, ranks))
        i = len(ranks) - 2
        while i >= 0 and ranks[i] >= ranks[i + 1]:
            i -= 1
        if i < 0:
            return
        ranks[i + 1 :] = ranks[:i:-1]
        j = bisect_right(ranks, ranks[i], i + 1)
        ranks[i], ranks[j] = ranks[j], ranks[i]


def _block_patterns(design: Design, k: int, times: int, indices: list[int]) -> Iterator[Pattern]:
    table = bytes([indices[1], indices[0]]).ljust(256, b"\0")
    for block, multiplicity in design.blocks.items():
        if multiplicity == times and block.count(1) == k:
            yield tuple(block.translate(table))


def sign_parts(
    signs: Signs | None, support: int
) -> Iterator[tuple[Fraction, int, Callable[[], Iterable[int]]]]:
    """Group the sign patterns by their share of weight; yield that, their number, and them."""
    if signs is None:
        yield Fraction(1, 1 << support), 1 << support, partial(range, 1 << support)
    elif isinstance(signs, SignArray):
        rows = Counter(int(row[:support], 2) for row in signs.rows)
        for times in sorted(set(rows.values())):
            words = [word for word, count in rows.items() if count == times]
            yield Fraction(times, signs.size), len(words), words.copy
    else:
        basis = signs.basis(support)
        yield Fraction(1, 1 << len(basis)), 1 << len(basis), partial(_span, basis)


def _span(basis: list[int]) -> Iterator[int]:
    word = 0
    yield word
    for step in range(1, 1 << len(basis)):  # in Gray-code order, one row a step
        word ^= basis[(step & -step).bit_length() - 1]
        yield word


def _with_signs(patterns: Patterns, words: Callable[[], Iterable[int]]) -> Iterator[Pattern]:
    for pattern in patterns():
        bit, masks = 1 << sum(map(bool, pattern)), []
        for k in pattern:
            bit >>= bool(k)
            masks.append(bit)
        for word in words():
            yield tuple(-k if word & mask else k for k, mask in zip(pattern, masks, strict=True))
