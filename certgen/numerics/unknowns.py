"""Turning the approximate numbers of a draft into the unknowns of a box."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from operator import mul

from certgen.combinatorics.permutations import orbit as orbit_of
from certgen.core.domains import Domain
from certgen.core.draft import Draft, Family, FullOrbit, Orbit
from certgen.core.numbers import Box, Number
from certgen.core.shells import is_antipodal

UNFINISHED = Box(0, ())
# A weight that absorbs a smaller factor would need more digits of the box.
MIN_ABSORBED = Fraction(1, 10**4)


def with_unknowns(draft: Draft, digits: int) -> Draft:
    """Replace each weight and free value by an unknown. Zeros stay zero, and equal values equal."""
    center: list[Fraction] = []

    def unknown(number: Number, factor: Fraction) -> Number:
        center.append(number.approximation(4 * digits + 64) * factor)
        return UNFINISHED.unknown(len(center))

    problem = draft.problem
    on_rays = draft.group is not None and problem.on_sphere
    antipodal = on_rays and is_antipodal(draft)
    orbits = []
    for orbit in draft.orbits:
        if not problem.has_gamma:
            values, scale = _cell_point(problem.region, orbit.values, unknown, 4 * digits + 64)
            weight = unknown(orbit.weight, scale**problem.t)
            orbits.append(replace(orbit, weight=weight, values=values))
            continue
        counts = _counts(orbit, fold_signs=on_rays)
        largest = max(counts, key=lambda value: abs(value.approximation()))
        if on_rays:
            size = largest.approximation(4 * digits + 64)
            fixed = fixed_coordinate(size, problem.t) if antipodal else Fraction(1)
            scale = size / fixed if antipodal else Fraction(1)
            is_axis = sum(counts.values()) == 1
            changed = {largest: Number.of(fixed)} if antipodal or is_axis else {}
            changed |= {v: unknown(v, 1 / scale) for v in counts if v not in changed}
            changed |= {-value: -number for value, number in changed.items()}
            absorbed = scale ** (2 * problem.t)
        else:
            norm = sum((value * count for value, count in counts.items()), Number.of(0))
            scale = norm.approximation(4 * digits + 64)
            changed = {v: unknown(v, 1 / scale) for v in counts if v != largest}
            rest = sum((changed[v] * counts[v] for v in changed), Number.of(0))
            changed[largest] = (1 - rest) / counts[largest]
            absorbed = scale**problem.t
        values = tuple(changed.get(value, value) for value in orbit.values)
        orbits.append(replace(orbit, weight=unknown(orbit.weight, absorbed), values=values))
    return recentred(replace(draft, orbits=tuple(orbits)), center, digits)


def _cell_point(
    region: Domain,
    point: Sequence[Number],
    unknown: Callable[[Number, Fraction], Number],
    bits: int,
) -> tuple[tuple[Number, ...], Fraction]:
    """Return a point normalised and in unknowns that keep it on its facets, and its old norm."""
    zero, block = Number.of(0), point[: region.block]
    scale = sum(block, zero).approximation(bits)
    # Equal values share an unknown only in places that a symmetry can exchange.
    places = (min(orbit_of(region.form(i + 1), region.generators)) for i in range(region.block))
    keys = list(zip(block, places, strict=True))
    counts = Counter(key for key in keys if key[0])
    largest = max(counts, key=lambda key: key[0].approximation())
    changed = {key: unknown(key[0], 1 / scale) for key in counts if key != largest}
    changed[largest] = (1 - sum((changed[k] * counts[k] for k in changed), zero)) / counts[largest]
    values = [changed.get(key, zero) for key in keys]

    sizes = {zero: zero}
    if form := region.signed_bound:
        sizes[sum(map(mul, block, form), zero)] = sum(map(mul, values, form), zero)
    for value in point[region.block :]:
        if (size := value * value.sign()) not in sizes:
            sizes[size] = unknown(size, 1 / scale)
        values.append(sizes[size] * value.sign())
    return tuple(values), scale


def fixed_coordinate(size: Fraction, t: int) -> Fraction:
    """Choose the value at which an antipodal orbit's largest coordinate is fixed.

    The point is scaled to match, and its weight absorbs the scale.
    """
    return Fraction(1) if size ** (2 * t) > MIN_ABSORBED else round(size, 2) or size


def recentred(draft: Draft, center: Sequence[Fraction], digits: int) -> Draft:
    """Return the draft with a new center for its box, rounded to `digits` places."""
    rounded = tuple(Fraction(round(c * 10**digits), 10**digits) for c in center)
    box = Box(digits, rounded, box_of(draft).field)
    return draft.mapped(
        lambda number: replace(number, system=box) if isinstance(number.system, Box) else number
    )


def substituted(draft: Draft, known: Mapping[int, Number]) -> Draft:
    """Return the draft with the unknown u_k replaced by known[k], and the others numbered anew."""
    box = box_of(draft)
    kept = [k for k in range(1, len(box.center) + 1) if k not in known]
    smaller = replace(box, center=tuple(box.center[k - 1] for k in kept))
    images = {0: Number.of(1), **known, **{k: smaller.unknown(i) for i, k in enumerate(kept, 1)}}
    return draft.mapped(
        lambda number: sum((images[k] * c for k, c in number.by_unknown().items()), Number.of(0))
    )


def box_of(draft: Draft) -> Box:
    """Return the draft's box, or an empty one if it has no unknowns."""
    return draft.system if isinstance(draft.system, Box) else UNFINISHED


def _counts(orbit: Orbit, *, fold_signs: bool) -> Counter[Number]:
    """Count how often each non-zero value occurs in a typical node."""
    counts: Counter[Number] = Counter()
    if isinstance(orbit, FullOrbit):
        times: Sequence[int] = orbit.counts
    elif isinstance(orbit, Family):
        size = max(orbit.design.sizes, key=lambda k: orbit.design.sizes[k][1])
        times = (size, orbit.design.points - size)
    else:
        times = [1] * len(orbit.values)
    for value, count in zip(orbit.values, times, strict=True):
        if value:
            counts[value * value.sign() if fold_signs else value] += count
    return counts
