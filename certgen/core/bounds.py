"""How few nodes a rule can possibly have."""

from math import comb

from certgen.core.problem import Problem

MOELLER = "Möller"
DELSARTE = "Delsarte's linear program"
# Delsarte's bound for positive rules for the surface measure, by (dim, degree). Each comes from a
# polynomial that tests/catalogue/test_standing.py states and checks in exact arithmetic.
LINEAR_PROGRAM_BOUNDS = {(2, 4): 10, (3, 11): 120}


def lower_bound(problem: Problem) -> int:
    """Return a lower bound on the nodes of any rule for this problem, whatever the gamma.

    It is Delsarte, Goethals and Seidel's bound on the sphere, Moeller's at an odd degree on the
    cube and for the Gaussian, and Stroud's otherwise. `best_lower_bound` is sometimes higher.

    >>> lower_bound(Problem("simplex", 22, 4)), lower_bound(Problem("sphere", 23, 11))
    (276, 196560)
    >>> lower_bound(Problem("cube", 2, 5)), lower_bound(Problem("gaussian", 7, 5))
    (7, 57)
    """
    d, half = problem.dim, problem.degree // 2
    if problem.on_sphere:
        return comb(d + half, d) + (
            comb(d + half, d) if problem.degree % 2 else comb(d + half - 1, d)
        )
    if _is_odd_and_symmetric(problem):
        # Twice the polynomials of degree <= half with its parity; the centre is its own opposite.
        return 2 * sum(comb(d - 1 + k, k) for k in range(half % 2, half + 1, 2)) - (1 - half % 2)
    return comb(d + half, d)


def bound_name(problem: Problem) -> str:
    """Return the names of the authors of the bound that `lower_bound` gives."""
    if problem.on_sphere:
        return "Delsarte, Goethals and Seidel"
    return MOELLER if _is_odd_and_symmetric(problem) else "Stroud"


def best_lower_bound(problem: Problem, *, positive: bool = True) -> tuple[int, str]:
    """Return the highest known lower bound on the number of nodes, and its name.

    At the odd degree 2k - 1 on the triangle, Moeller's bound exceeds Stroud's by k // 2, for all
    gammas. Delsarte's linear program bounds only rules with positive weights; without `positive`
    it is not used.

    References
    ----------
    H. M. Moeller, Kubaturformeln mit minimaler Knotenzahl, Numer. Math. 25 (1976), 185-200.

    Examples
    --------
    >>> best_lower_bound(Problem("simplex", 2, 5))[0]
    7
    >>> [best_lower_bound(Problem("sphere", 3, 11), positive=p)[0] for p in (True, False)]
    [120, 112]
    """
    least, place = lower_bound(problem), (problem.dim, problem.degree)
    if positive and problem.has_surface_measure and place in LINEAR_PROGRAM_BOUNDS:
        return LINEAR_PROGRAM_BOUNDS[place], DELSARTE
    if (
        (problem.domain, problem.dim) == ("simplex", 2)
        and problem.degree % 2
        and problem.degree > 1
    ):
        return least + (problem.degree + 1) // 4, MOELLER
    return least, bound_name(problem)


def _is_odd_and_symmetric(problem: Problem) -> bool:
    return problem.degree % 2 == 1 and problem.region.is_centrally_symmetric


def tchakaloff_bound(problem: Problem) -> int:
    """Return the dimension of the polynomials. Some positive rule has at most that many nodes.

    >>> tchakaloff_bound(Problem("simplex", 2, 5)), tchakaloff_bound(Problem("sphere", 2, 5))
    (21, 36)
    """
    d, degree = problem.dim, problem.degree
    return comb(d + degree, d) + (comb(d + degree - 1, d) if problem.on_sphere else 0)
