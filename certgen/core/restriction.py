"""A rule in a lower dimension from one in a higher, with no more nodes.

A form of degree t in the first m coordinates has the same mean in both dimensions, but for a factor
that does not depend on the form. So it is enough to drop the other coordinates: a stored node need
not be normalised. On the sphere this holds for antipodal rules, which have one degree to meet.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from math import comb, prod
from typing import Any

from certgen.combinatorics import permutations
from certgen.combinatorics.apart import apart
from certgen.combinatorics.families import (
    BlockDesign,
    CodeDesign,
    Design,
    SignArray,
    SignCode,
    Signs,
)
from certgen.combinatorics.permutations import Pattern, Permutation, antipode
from certgen.combinatorics.restriction import restriction
from certgen.combinatorics.stabilisers import few_generators, on_fewer_points
from certgen.core.draft import Draft, Family, FullOrbit, Orbit, PointOrbit
from certgen.core.matrix_group import MatrixGroup
from certgen.core.numbers import Box, Number
from certgen.core.problem import Problem, moment_denominator
from certgen.core.shells import is_antipodal

ZERO = Number.of(0)


def can_restrict(draft: Draft) -> bool:
    problem = draft.problem
    if not problem.has_gamma or isinstance(draft.group, MatrixGroup):
        return False
    return problem.has_one_gamma and (not problem.on_sphere or is_antipodal(draft))


def weight_factor(higher: Problem, lower: Problem) -> Fraction:
    """Return the factor on every weight that makes up for the dropped coordinates."""
    return moment_denominator(higher, lower.t) / moment_denominator(lower, lower.t)


def restricted_metadata(metadata: Mapping[str, Any], n: int) -> dict[str, Any]:
    """Return a rule's metadata for its restriction to n coordinates."""
    origin = metadata["construction"].partition(", restricted ")[0]
    return {**metadata, "construction": f"{origin}, restricted to {n} coordinates"}


def restricted_rule(draft: Draft, dim: int) -> Draft:
    """Restrict a rule to the dimension `dim`.

    A box is replaced by its center, so that the result is only near a rule. Otherwise it is exact.
    """
    if isinstance(draft.system, Box):
        draft = draft.mapped(lambda number: Number.of(number.approximation()))
    problem = replace(draft.problem, dim=dim)
    factor = weight_factor(draft.problem, problem)
    if isinstance(draft.group, MatrixGroup):
        raise ValueError("orbits under a group of matrices have no restriction")
    if draft.group is None:
        lower = _symmetric(draft, problem)
    else:
        lower = _under_group(draft, draft.group, problem)
    return replace(lower, orbits=tuple(replace(o, weight=o.weight * factor) for o in lower.orbits))


def _symmetric(draft: Draft, problem: Problem) -> Draft:
    merged: dict[object, tuple[Orbit, Number]] = {}
    for orbit in draft.orbits:
        parts = (
            _family_parts(orbit, problem.n)
            if isinstance(orbit, Family)
            else _full_parts(orbit, problem.n)
            if isinstance(orbit, FullOrbit)
            else ()
        )
        for part in parts:
            if any(part.values):
                scale = max(part.values, key=Number.approximation)
                layout = part.design if isinstance(part, Family) else part.counts
                key = (layout, tuple(value / scale for value in part.values))
                _merge(merged, key, part, scale, problem.t)
    return Draft(problem, tuple(_kept_apart(orbit for orbit, _ in merged.values())))


def _kept_apart(orbits: Iterable[Orbit]) -> Iterator[Orbit]:
    """Permute the points of each family from a code, so that it shares no node with the last.

    On fewer points, two families with zeros may come to share a block, and so a node.
    """
    earlier = None
    for orbit in orbits:
        if isinstance(orbit, Family) and not all(orbit.values):
            if earlier and isinstance(orbit.design, CodeDesign):
                orbit = replace(orbit, design=apart(orbit.design, earlier))
            earlier = orbit.design
        yield orbit


def _merge(
    merged: dict[object, tuple[Orbit, Number]], key: object, orbit: Orbit, scale: Number, power: int
) -> None:
    """Add an orbit to `merged`, or add its rescaled weight to the orbit that has its key."""
    if key in merged:
        first, its_scale = merged[key]
        weight = first.weight + orbit.weight * (scale / its_scale) ** power
        orbit, scale = replace(first, weight=weight), its_scale
    merged[key] = (orbit, scale)


def _full_parts(orbit: FullOrbit, n: int) -> Iterator[FullOrbit]:
    for counts in _draws(orbit.counts, n):
        ways = prod(map(comb, orbit.counts, counts))
        weight = orbit.weight * Fraction(ways, comb(sum(orbit.counts), n))
        support = sum(count for value, count in zip(orbit.values, counts, strict=True) if value)
        part = FullOrbit.of(weight, zip(orbit.values, counts, strict=True))
        yield replace(part, signs=_cut(orbit.signs, support))


def _draws(counts: tuple[int, ...], n: int) -> Iterator[tuple[int, ...]]:
    """Yield each way to keep n coordinates, as the number that is kept of each value."""
    if not counts:
        yield ()
        return
    for first in range(max(0, n - sum(counts[1:])), min(counts[0], n) + 1):
        yield from ((first, *rest) for rest in _draws(counts[1:], n - first))


def _family_parts(family: Family, n: int) -> Iterator[FullOrbit | Family]:
    """Restrict a family to n points. Blocks that become full or empty give the centroid."""
    whole = family.design
    design: Design = (
        restriction(whole, n)
        if isinstance(whole, BlockDesign)
        else replace(whole, points=n, span=tuple(row[: n * whole.width] for row in whole.span))
    )
    total, proper = whole.blocks.total(), design.blocks.total()
    # Each point lies in equally many blocks, which tells how many have turned full.
    full = _cover(whole) - _cover(design)
    for value, blocks in zip(family.values, (full, total - proper - full), strict=True):
        if blocks:
            weight = family.weight * Fraction(blocks, total)
            yield FullOrbit(weight, (value,), (n,), _cut(family.signs, n) if value else None)
    if proper:
        on, off = map(bool, family.values)
        support = max(on * size + off * (n - size) for size in design.sizes)
        weight = family.weight * Fraction(proper, total)
        yield Family(weight, family.values, design, _cut(family.signs, support))


def _cover(design: Design) -> int:
    return sum(times for block, times in design.blocks.items() if block[0])


def _cut(signs: Signs | None, length: int) -> Signs | None:
    """Cut the sign patterns to `length` digits; return None if every pattern then occurs."""
    if signs is None or length == 0:
        return None
    cut = signs.cut(length)
    patterns = len(set(cut.rows)) if isinstance(cut, SignArray) else cut.size
    return cut if patterns < 1 << length else None
    basis = signs.basis(length)
    return SignCode(tuple(f"{row:0{length}b}" for row in basis)) if len(basis) < length else None


def _under_group(
    draft: Draft, group: tuple[permutations.Permutation, ...], problem: Problem
) -> Draft:
    kept, subgroup = on_fewer_points(group, draft.problem.n, problem.n)
    if problem.on_sphere:
        subgroup = few_generators([*subgroup, antipode(problem.n)])
    merged: dict[object, tuple[Orbit, Number]] = {}
    labels = {ZERO: 0}
    for orbit in draft.orbits:
        values, start = PointOrbit(orbit.weight, orbit.values).indexed(problem.on_sphere)
        signed = {0: ZERO} | {s * k: v * s for k, v in enumerate(values, 1) for s in (1, -1)}
        shadows = Counter(tuple(node[i] for i in kept) for node in permutations.orbit(start, group))
        for members in _split(shadows, subgroup):
            point = tuple(signed[k] for k in members[0])
            scale = max((value * value.sign() for value in set(point)), key=Number.approximation)
            present = {s * k for k in members[0] for s in (1, -1)}
            label = {k: labels.setdefault(signed[k] / scale, len(labels)) for k in sorted(present)}
            key = min(tuple(map(label.__getitem__, member)) for member in members)
            share = Fraction(sum(map(shadows.__getitem__, members)), shadows.total())
            power = problem.t * (1 + problem.on_sphere)
            _merge(merged, key, PointOrbit(orbit.weight * share, point), scale, power)
    return Draft(problem, tuple(orbit for orbit, _ in merged.values()), subgroup)


def _split(
    patterns: Counter[Pattern], group: tuple[Permutation, ...]
) -> Iterator[tuple[Pattern, ...]]:
    """Yield the group's orbits on the patterns, except that of the zero vector."""
    seen: set[Pattern] = set()
    for pattern in patterns:
        if pattern not in seen and any(pattern):
            members = permutations.orbit(pattern, group)
            seen.update(members)
            yield members
