"""Sawa and Xu's method: simple orbits and one special orbit, at index 4 or 5."""

from dataclasses import replace
from fractions import Fraction
from math import comb

from certgen.core.checking import DEFAULT_LIMITS
from certgen.core.draft import Draft
from certgen.core.numbers import rational_text
from certgen.core.problem import Problem
from certgen.core.rounding import rational_root
from certgen.errors import GaveUpError, InputError, NoRuleError
from certgen.paper.choice import Choice
from certgen.paper.form import Form, Solution
from certgen.paper.search import MAX_FORMS, family_candidates, listed_candidates, smallest_solution
from certgen.paper.theorems import index_six_reason, simple_orbits_reason

CREDIT = "M. Sawa and Y. Xu, On positive cubature rules on the simplex and isometric embeddings"


def sawa_xu(
    problem: Problem,
    *,
    orbits: tuple[int, ...] | None = None,
    p: int | None = None,
    a: Fraction | None = None,
    vanish: int | None = None,
    rational: bool = False,
    reduced: bool = False,
) -> Draft:
    """Return the fully symmetric positive rule with these parameters, searching for any omitted.

    With `orbits` and neither `a` nor `vanish`, a free a is the simplest rational that keeps every
    weight positive. With `reduced`, a search counts nodes as they are after Victoir's reduction.

    >>> problem = Problem("simplex", 4, 4, Fraction(0))
    >>> [str(o.weight) for o in sawa_xu(problem, orbits=(5, 1, 2, 4), p=4, vanish=2).orbits]
    ['2/21', '32/63', '25/63']
    """
    _check_problem(problem)
    _check_orbits(problem, orbits, p, vanish)
    _check_a(problem, a, vanish, rational)
    problem = _at_index(problem, p)
    sizes = range(1, problem.n) if p is None else range(p, p + 1)
    choice = Choice(a, rational, sparse=orbits is None)
    if orbits is None:
        found = _search_families(problem, sizes, choice, reduced)
        return _draft(found, parameters_text(found.form.orbits, found.form.p))
    kept = kept_orbits(orbits, vanish)
    if comb(len(kept), problem.t) > MAX_FORMS:
        raise GaveUpError(f"--orbits lists too many to choose from; {problem.t} are enough")
    candidates = listed_candidates(problem, kept, sizes)
    if solution := smallest_solution(problem, candidates, choice, reduced=reduced):
        return _draft(solution, parameters_text(orbits, solution.form.p, vanish))
    if len(candidates) > MAX_FORMS:
        raise GaveUpError(f"the {MAX_FORMS} smallest choices give no positive rule; give --p")
    form = Form(problem, candidates[-1][0], sizes[-1])
    shown = parameters_text(orbits, form.p, vanish)
    if form.orbits != kept:
        shown = parameters_text(form.orbits, form.p)
    scope = "" if len(candidates) == 1 else " for any choice; for example"
    raise NoRuleError(f"no positive rule{scope} with {shown}: {choice.obstacle(form)}")


def kept_orbits(orbits: tuple[int, ...], vanish: int | None) -> tuple[int, ...]:
    """Return the distinct orbits without number `vanish`, whose weight is to be zero."""
    return tuple(k for k in dict.fromkeys(orbits) if vanish is None or k != orbits[vanish - 1])


def parameters_text(orbits: tuple[int, ...], p: int, vanish: int | None = None) -> str:
    text = f"orbits {','.join(map(str, orbits)) or 'none'}, p = {p}"
    return text if vanish is None else f"{text}, weight {vanish} zero"


def _draft(solution: Solution, parameters: str) -> Draft:
    a = "theta" if solution.a.system else solution.a
    return Draft(solution.form.problem, solution.full_orbits()).described(
        construction=f"Sawa and Xu's method with {parameters}, a = {a}", credit=CREDIT
    )


def _search_families(problem: Problem, sizes: range, choice: Choice, reduced: bool) -> Solution:
    candidates = family_candidates(problem, sizes, choice.a)
    found = smallest_solution(problem, candidates, choice, reduced=reduced)
    if found:
        return found
    wanted = f"{'rational ' * choice.rational}positive rule of degree {problem.degree}"
    if len(candidates) > MAX_FORMS:
        raise GaveUpError(f"the {MAX_FORMS} smallest forms of the paper's give no {wanted}")
    raise NoRuleError(
        f"the search of the paper's families found no {wanted} for d = {problem.dim}; "
        "--orbits and --p show which weight is negative, and the default method has a rule"
    )


def _at_index(problem: Problem, p: int | None) -> Problem:
    """Raise the problem to the index that the method solves; NoRuleError if none is possible."""
    if p == 0:
        start = "" if problem.t >= 4 else "the method starts at index 4, and "
        raise NoRuleError(start + simple_orbits_reason(problem))
    if problem.t >= 6 and problem.dim >= 2:
        raise NoRuleError(index_six_reason(problem))
    if problem.t >= 8:
        raise NoRuleError(
            "for d = 1 the paper's form has at most five nodes, two of them the ends, "
            "so it has no rule of index 8 or more"
        )
    t = max(problem.t, 4)
    return replace(problem, degree=2 * t + 1 if problem.on_sphere else t)


def _check_problem(problem: Problem) -> None:
    if problem.common_gamma <= -1:
        raise InputError(f"--gamma must be above -1, not {rational_text(problem.common_gamma)}")
    if problem.dim < 1:
        raise InputError(f"--dim must be at least 1, not {problem.dim}")
    if problem.dim > DEFAULT_LIMITS["dim"]:
        raise GaveUpError(f"--dim is past the checker's limit of {DEFAULT_LIMITS['dim']}")


def _check_orbits(
    problem: Problem, orbits: tuple[int, ...] | None, p: int | None, vanish: int | None
) -> None:
    for k in orbits or ():
        if not 1 <= k <= problem.n:
            raise InputError(f"--orbits: each k must be from 1 to d + 1 = {problem.n}, not {k}")
    if p is not None and not 0 <= p <= problem.dim:
        raise InputError(f"--p must be from 0 to d = {problem.dim}, not {p}")
    if vanish is not None and not orbits:
        raise InputError("--vanish counts along --orbits, which is missing")
    if vanish is not None and orbits and not 1 <= vanish <= len(orbits):
        raise InputError(f"--vanish must be from 1 to {len(orbits)}, a place in --orbits")


def _check_a(problem: Problem, a: Fraction | None, vanish: int | None, rational: bool) -> None:
    if a is None:
        return
    if a <= 0 or a == 1:
        raise InputError(f"--a must be positive and other than 1, not {rational_text(a)}")
    if vanish is not None:
        raise InputError("--a and --vanish both fix a: give one of them")
    if rational and problem.on_sphere and rational_root(a) is None:
        raise InputError("--rational on the sphere needs --a to be the square of a rational")
