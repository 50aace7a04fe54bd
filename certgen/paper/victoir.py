"""Victoir's reduction: an orbit shrinks to the blocks of a design, its signs to an array's rows.

The mean of each monomial up to the degree stays as it was, so no weight and no value changes.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import comb

from certgen.combinatorics.design_library import smallest_design
from certgen.combinatorics.design_operations import complement
from certgen.combinatorics.families import BlockDesign, SignCode, Signs
from certgen.combinatorics.sign_codes import smallest_sign_code
from certgen.core.checking import Rejection, balanced_blocks, proved_signs
from certgen.core.draft import Draft, Family, FullOrbit, PointOrbit
from certgen.core.problem import Problem
from certgen.core.shells import count_nodes, orbit_shells
from certgen.errors import GaveUpError, InputError

# The checker proves strength and balance by listing sets of columns or of points. This many for
# one rule take it a few seconds.
MAX_LISTED_SETS = 3_000_000
CREDIT = "N. Victoir (the reduction)"

Symmetric = FullOrbit | Family


def reduce(
    draft: Draft, *, designs: Sequence[BlockDesign] = (), arrays: Sequence[Signs] = ()
) -> Draft:
    """Return the rule with each orbit reduced to fewer nodes, where that is possible.

    `designs` and `arrays` go before the library's, and are refused unless they fit and are sound.
    """
    problem = draft.problem
    orbits = [orbit for orbit in draft.orbits if not isinstance(orbit, PointOrbit)]
    for number, design in enumerate(designs, 1):
        _check_design(design, problem, orbits, _flag("--design", number, designs))
    orbits = [_on_design(orbit, problem, designs) for orbit in orbits]
    for number, array in enumerate(arrays, 1):
        _check_array(array, problem, orbits, _flag("--array", number, arrays))
    if problem.on_sphere:
        orbits = _with_fewer_signs(orbits, problem, arrays)
    if draft.group is not None or tuple(orbits) == draft.orbits:
        return draft
    return replace(draft, orbits=tuple(orbits)).described(
        construction=_joined(draft.metadata.get("construction"), "after Victoir's reduction"),
        credit=_joined(draft.metadata.get("credit"), CREDIT),
    )


def _on_design(orbit: Symmetric, problem: Problem, designs: Sequence[BlockDesign]) -> Symmetric:
    size = _block_size(orbit)
    if size is None:
        return orbit
    own = [d for design in designs for d in (design, complement(design)) if set(d.sizes) == {size}]
    if own:
        return Family(
            orbit.weight, orbit.values, min(own, key=lambda d: len(d.blocks)), orbit.signs
        )
    design = smallest_design(problem.n, size, max(problem.t, 1))
    if design is None or (
        isinstance(orbit, Family) and orbit.design.sizes[size][0] <= len(design.blocks)
    ):
        return orbit
    return Family(orbit.weight, orbit.values, design, orbit.signs)


def _with_fewer_signs(
    orbits: list[Symmetric], problem: Problem, arrays: Sequence[Signs]
) -> list[Symmetric]:
    """Replace each orbit's sign changes by the rows of an orthogonal array, if that is smaller.

    The largest orbits are served first, since the checker's work is limited by MAX_LISTED_SETS.
    """
    result, budget = list(orbits), MAX_LISTED_SETS
    for index in sorted(range(len(orbits)), key=lambda i: -_nodes(problem, orbits[i])):
        orbit, support = orbits[index], _support(problem, orbits[index])
        options = [replace(orbit, signs=array) for array in arrays if _length(array) == support]
        if not options:
            cut = [array.cut(support) for array in arrays if _length(array) > support]
            if _sets(support, problem.t) <= budget:
                cut += filter(None, [smallest_sign_code(support, 2 * problem.t)])
            options = [orbit, *(replace(orbit, signs=signs) for signs in cut)]
        result[index] = min(options, key=lambda option: _nodes(problem, option))
        if result[index].signs:
            budget -= _sets(support, problem.t)
    return result


def _check_design(
    design: BlockDesign, problem: Problem, orbits: list[Symmetric], flag: str
) -> None:
    sizes = sorted({size for size in map(_block_size, orbits) if size})
    size, *others = design.sizes
    if design.points != problem.n or others:
        raise InputError(f"{flag}: the blocks must be of one size, on {problem.n} points")
    if size not in sizes and problem.n - size not in sizes:
        usable = ", ".join(map(str, sizes)) or "none"
        raise InputError(f"{flag}: no orbit has blocks of size {size}; the rule's sizes: {usable}")
    _require_listable(len(design.blocks) * _sets(max(size, problem.n - size), problem.t), flag)
    try:
        balanced_blocks(design.blocks, problem.n, problem.t, f"{flag} is no {problem.t}-design")
    except Rejection as rejection:
        raise InputError(f"{rejection.message} ({rejection.reason})") from None


def _check_array(array: Signs, problem: Problem, orbits: list[Symmetric], flag: str) -> None:
    if not problem.on_sphere:
        raise InputError(f"{flag} gives signs, and a rule on the simplex has none")
    length, supports = _length(array), sorted({_support(problem, orbit) for orbit in orbits})
    if not any(2 * problem.t < support <= length or support == length for support in supports):
        raise InputError(
            f"{flag}: {length} columns fit no orbit that can gain; the numbers of non-zero "
            f"coordinates are {', '.join(map(str, supports)) or 'not fixed by any symmetric orbit'}"
        )
    if isinstance(array, SignCode):
        written, depth = {"span": list(array.span)}, problem.t
    else:
        written, depth = {"rows": list(array.rows)}, 2 * problem.t
    _require_listable(_sets(length, depth), flag)
    try:
        proved_signs(written, length, problem.t, flag)
    except Rejection as rejection:
        raise InputError(f"{rejection.message} ({rejection.reason})") from None


def _require_listable(sets: int, flag: str) -> None:
    if sets > 10 * MAX_LISTED_SETS:
        raise GaveUpError(f"{flag} is too large: its proof would list {sets:,} sets")


def _block_size(orbit: Symmetric) -> int | None:
    """Return how often the first of two values occurs in each node, or None if it is not fixed."""
    if isinstance(orbit, FullOrbit):
        return orbit.counts[0] if len(orbit.values) == 2 else None
    size, *others = orbit.design.sizes
    return None if others else size


def _nodes(problem: Problem, orbit: Symmetric) -> int:
    return count_nodes(Draft(problem, (orbit,)))


def _support(problem: Problem, orbit: Symmetric) -> int:
    return max(sum(shell.counts) for shell in orbit_shells(Draft(problem, (orbit,)), 0))


def _length(signs: Signs) -> int:
    return len((signs.span if isinstance(signs, SignCode) else signs.rows)[0])


def _sets(size: int, most: int) -> int:
    return sum(comb(size, s) for s in range(most + 1))


def _flag(name: str, number: int, given: Sequence[object]) -> str:
    return name if len(given) == 1 else f"{name} number {number}"


def _joined(text: object, addition: str) -> str:
    return addition if not text else str(text) if addition in str(text) else f"{text}; {addition}"
