"""The groups that a search may use: their names, and which are worth trying for a problem."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial
from math import comb, lcm

from flint import fmpz

from certgen.combinatorics import quaternion_groups
from certgen.combinatorics.permutations import Permutation, action
from certgen.combinatorics.subgroups import generated
from certgen.core.domains import Domain, region_of
from certgen.core.invariants import count_equations
from certgen.core.matrix_group import MatrixGroup
from certgen.core.numbers import Number
from certgen.core.point_groups import cos_sin, golden_ratio, point_group
from certgen.core.problem import Problem
from certgen.errors import GaveUpError, InputError
from certgen.search.groups import ListedGroup
from certgen.search.subgroup_classes import subgroup_generators

ANY, FULL, NONE = "any", "full", "none"
MAX_EQUATIONS, MAX_POLYNOMIALS, MAX_ORDER, MAX_DIM = 1500, 40_000, 15_000, 30
# Above this order, the search uses power sums in place of the elements of the full group.
MAX_FULL_ORDER, MAX_UNLISTED_EQUATIONS = 720, 77
# `any` draws this many groups of permutations.
DRAWS = 600
# The checker's work grows with the square of the degree of the matrices' field.
MAX_FIELD_DEGREE = 6
AXIAL_GROUPS = ("D5", "D6", "D7", "D8", "D9", "S10", "S14", "S18", "C8h", "C10h", "D5d")
# With FEW_EQUATIONS, a search is half as likely to get down to as many unknowns as equations.
# With COSTLY_EQUATIONS, each of its steps takes twice as long.
FEW_EQUATIONS, COSTLY_EQUATIONS = 3, 300


def chosen_groups(problem: Problem, choice: str) -> list[str]:
    """Return the names of the groups that `--group` selects. Raises InputError or GaveUpError."""
    if choice == FULL and not problem.has_one_gamma:
        raise InputError(f"no rule for unequal gammas is fully symmetric; use --group {ANY}")
    if not is_listed(problem, choice):
        _require_few(count_equations(problem.n, problem.t), MAX_UNLISTED_EQUATIONS)
        return [choice]
    if not can_list(problem):
        raise GaveUpError(
            f"a listed group is past the limit of {MAX_POLYNOMIALS:,} polynomials "
            f"and --dim {MAX_DIM}"
        )
    if choice != ANY:
        _require_few(sum(named_group(problem, choice).invariants(problem)), MAX_EQUATIONS)
        return [choice]
    names = list(promising_groups(problem, MAX_EQUATIONS))
    with suppress(InputError, GaveUpError):
        names += [name for name in chosen_groups(problem, FULL) if name not in names]
    if not names:
        raise GaveUpError(f"every group leaves more than the limit of {MAX_EQUATIONS} equations")
    return names


def is_listed(problem: Problem, name: str) -> bool:
    """Return whether the search lists the elements of this group."""
    return name != FULL or not problem.has_gamma or _full_order(problem) <= MAX_FULL_ORDER


def can_list(problem: Problem) -> bool:
    return problem.dim <= MAX_DIM and count_polynomials(problem) <= MAX_POLYNOMIALS


def count_polynomials(problem: Problem) -> int:
    """Count the equations without symmetry, except x -> -x where an odd degree calls for it."""
    dim, degree = problem.dim, problem.degree
    if problem.on_sphere:
        return sum(comb(dim + degree - k, dim) for k in range(degree % 2, 2))
    if _needs_antipode(problem):
        return sum(comb(dim - 1 + k, k) for k in range(0, degree, 2))
    return comb(dim + degree, dim)


def _needs_antipode(problem: Problem) -> bool:
    return problem.region.is_centrally_symmetric and problem.degree % 2 == 1


def promising_groups(
    problem: Problem,
    most_equations: int,
    *,
    draws: int = DRAWS,
    most_field_degree: int = MAX_FIELD_DEGREE,
) -> dict[str, int]:
    """Map the names of groups to their numbers of equations, the most promising group first.

    On a centrally symmetric domain, an odd degree gets the antipodal groups and an even one all.
    """
    antipodal, sized = _needs_antipode(problem), []
    drawn = subgroup_generators(region_of(problem.domain, problem.dim), antipodal, draws)
    others = [*[NONE] * (not antipodal), *_matrix_names(problem, most_field_degree)]
    for name in (*map(_group_text, drawn), *others):
        with suppress(InputError, GaveUpError):
            group = named_group(problem, name)
            equations = sum(group.invariants(problem))
            if equations <= most_equations and (
                not antipodal or group.is_antipodal(problem.region)
            ):
                is_full = group.order == _full_order(problem) and not name[0].isalpha()
                sized.append((FULL if is_full else name, group.order, equations))
    # A group with reflections has more equations for its order, and so needs more nodes.
    safe = sorted(sized, key=lambda s: s[1] * (s[2] + FEW_EQUATIONS) * (s[2] + COSTLY_EQUATIONS))
    # A large group is quick to try, and sometimes has a very small rule.
    quick = sorted(sized, key=lambda s: s[1] * s[2] ** 2)
    return {
        name: equations for pair in zip(safe, quick, strict=True) for name, _, equations in pair
    }


def named_group(problem: Problem, name: str) -> ListedGroup:
    """Return the named group; InputError if it is unknown or does not preserve the measure."""
    group = _group(Problem(problem.domain, problem.dim, 0), name)
    if isinstance(group.exact, MatrixGroup) and not problem.has_surface_measure:
        raise InputError(f"--group {name} keeps the surface measure only, whose gamma is -1/2")
    for generator in group.exact if isinstance(group.exact, tuple) and problem.has_gamma else ():
        if tuple(problem.gammas[abs(i) - 1] for i in generator) != problem.gammas:
            raise InputError(f"--group {name} exchanges coordinates of unequal gamma")
    return group


@lru_cache(maxsize=512)
def _group(problem: Problem, name: str) -> ListedGroup:
    n, signed = problem.n, not problem.region.is_simplex
    if name == FULL:
        group = _listed(list(problem.region.generators))
        return replace(group, exact=None) if problem.has_gamma else group
    if name == NONE:
        return _listed([tuple(range(1, n + 1))])
    if re.fullmatch(r"-?[0-9]{1,4}([,;]-?[0-9]{1,4})+", name):
        generators = [tuple(map(int, part.split(","))) for part in name.split(";")]
        for generator in generators:
            if sorted(map(abs, generator) if signed else generator) != [*range(1, n + 1)]:
                noun = "signed permutation" if signed else "permutation"
                text = _group_text([generator])
                raise InputError(f"--group: {text} is no {noun} of 1 to {n}")
            if not problem.has_gamma:
                _require_symmetry(problem.region, generator)
        return _listed(generators)
    matrices = _matrix_group(problem, name)
    if (permutations := matrices.permutations()) is not None:
        return _listed(list(permutations) or [tuple(range(1, n + 1))])
    return ListedGroup(matrices.elements, matrices)


def _require_symmetry(region: Domain, generator: Permutation) -> None:
    move, norm = action(generator), region.form(*range(1, region.block + 1))
    if move(norm) != norm or set(map(move, region.facets)) != set(region.facets):
        raise InputError(
            f"--group: {_group_text([generator])} is no symmetry of {region.title}, whose "
            f"coordinates are {', '.join(region.coordinate_names)}; its symmetries are "
            f"generated by '{_group_text(region.generators)}'"
        )


def _listed(generators: list[Permutation]) -> ListedGroup:
    if group := generated(generators, MAX_ORDER):
        return ListedGroup.of_permutations(group)
    raise GaveUpError(f"the group is past the limit of {MAX_ORDER:,} elements; try --group {ANY}")


def _matrix_group(problem: Problem, name: str) -> MatrixGroup:
    if problem.on_sphere and problem.dim == 2 and name[:1].isupper():
        return point_group(name)
    if problem.on_sphere and problem.dim == 3 and name in quaternion_groups.names():
        cosine = partial(_cosine, quaternion_groups.conductor(name))
        return MatrixGroup.of(*quaternion_groups.generators(name, cosine))
    if not problem.has_gamma:
        raise InputError(
            f"on {problem.region.title}, --group must be {FULL}, {ANY}, {NONE} or generators such "
            f"as '{_group_text(problem.region.generators)}'; not {name!r}"
        )
    raise InputError(
        f"--group must be {FULL}, {ANY}, {NONE}, generators such as '2,3,1;2,1,3', "
        f"a group of S^2 such as Ih or D5, or one of S^3 such as IxC2; not {name!r}"
    )


def _cosine(conductor: int, turn: Fraction) -> Number:
    if turn.denominator in (1, 2, 4):
        return Number.of((1, 0, -1, 0)[int(4 * turn) % 4])
    if conductor == 5:
        return (golden_ratio() - 1) / 2
    parts = lcm(conductor, 4)
    return cos_sin(int(turn * parts), parts)[0]


def _matrix_names(problem: Problem, most_field_degree: int) -> Iterator[str]:
    if problem.has_surface_measure and problem.dim == 2:
        yield from ("I", "Ih", *AXIAL_GROUPS[: len(AXIAL_GROUPS) * (most_field_degree > 2)])
    if problem.has_surface_measure and problem.dim == 3:
        for name in quaternion_groups.names():
            if fmpz(quaternion_groups.conductor(name)).euler_phi() <= 2 * most_field_degree:
                yield name


def _group_text(generators: Sequence[Permutation]) -> str:
    return ";".join(",".join(map(str, generator)) for generator in generators)


def _full_order(problem: Problem) -> int:
    return region_of(problem.domain, problem.dim).group_order


def _require_few(equations: int, most: int) -> None:
    if equations > most:
        raise GaveUpError(f"{equations:,} equations are past the search's limit of {most:,}")
