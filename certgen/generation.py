"""`certgen.generate`: validate a request and pass it to the chosen method."""

from collections.abc import Sequence

from certgen.catalogue.serving import best_certificate
from certgen.constructions import Request
from certgen.constructions.requests import read_problem, whole
from certgen.core.certificate import write_and_check
from certgen.core.draft import Draft
from certgen.core.files import PathLike
from certgen.core.gammas import Exact, GivenGamma
from certgen.core.numerals import exact_value
from certgen.errors import GaveUpError, InputError, NoRuleError
from certgen.rule import Rule

METHODS = ("best", "sawa-xu")


def generate(
    domain: str,
    dim: int | None = None,
    degree: int | None = None,
    *,
    gamma: GivenGamma | None = None,
    rational: bool = False,
    symmetric: bool = False,
    interior: bool = False,
    fresh: bool = False,
    method: str = "best",
    orbits: Sequence[int] | None = None,
    p: int | None = None,
    a: Exact | None = None,
    vanish: int | None = None,
    reduce: bool = False,
    designs: Sequence[PathLike] = (),
    arrays: Sequence[PathLike] = (),
) -> Rule:
    """Make a proved cubature rule with positive weights and no node outside the domain.

    The keywords are the flags of `certgen generate`.

    Parameters
    ----------
    domain : str
        "simplex", "sphere", "cube", "prism", "pyramid" or "gaussian" (the standard normal
        distribution). The names "interval", "triangle", "tetrahedron", "square", "quadrilateral",
        "hexahedron" and "wedge" also fix the dimension.
    dim : int, optional
        The d of the simplex T^d, the sphere S^d, the cube [0, 1]^d or the space R^d. It may be
        left out where the domain's name fixes it.
    degree : int
        The rule integrates every polynomial of this total degree exactly. Its own degree may be
        higher.
    gamma : number or sequence of numbers, optional
        The weight function is prod x_i^gamma_i on the simplex (default 0) and
        prod |x_i|^(2 gamma_i + 1) on the sphere (default -1/2, the surface measure). Give one
        rational above -1, or one for each of the d + 1 coordinates. Text such as "1/3" is read
        exactly. The other domains have no gamma.
    rational : bool, default False
        Ask for rational weights and nodes. On the sphere, the nodes are multiples of rational
        vectors.
    symmetric : bool, default False
        Ask for a rule that every symmetry of the cell keeps. On the sphere and for the Gaussian,
        these are the permutations of the coordinates and the changes of their signs.
    interior : bool, default False
        Ask for a rule with no node on the boundary of the cell.
    fresh : bool, default False
        Construct the rule now, and ignore the catalogue. It may then have more nodes.
    method : {"best", "sawa-xu"}, default "best"
        "best" gives the fewest nodes that the catalogue or a short search offers. "sawa-xu" uses
        the construction of Sawa and Xu's paper, on the simplex or the sphere. That method searches
        for whichever of the next four parameters are left out.
    orbits : sequence of int, optional
        The paper's k_j: each simple orbit has k_j equal coordinates, and the others are 0.
    p : int, optional
        The number of ones in the paper's special orbit, that of (a, 1, ..., 1, 0, ..., 0).
    a : number, optional
        The special coordinate of that orbit, a rational.
    vanish : int, optional
        Choose `a` so that the simple orbit with this number, counted from 1, has weight 0.
    reduce : bool, default False
        Apply Victoir's reduction, on the simplex or the sphere: replace orbits by block designs
        and changes of sign by orthogonal arrays. It saves nodes and gives up symmetry.
    designs : sequence of paths, optional
        Files of further block designs for `reduce`, with one block on each line.
    arrays : sequence of paths, optional
        Files of further orthogonal arrays for `reduce`, with one pattern of signs on each line.

    Returns
    -------
    Rule
        The rule with its certificate. Its weights sum to 1.

    Raises
    ------
    InputError
        If an argument is malformed, or does not apply to this domain or method.
    NoRuleError
        If no such rule exists, such as a symmetric one for unequal gammas.
    GaveUpError
        If the request is past a limit, or no construction finds a rule.

    Examples
    --------
    >>> generate("triangle", degree=5).node_count
    7
    >>> generate("simplex", 22, 4).node_count
    277
    """
    problem = read_problem(domain, dim, degree, gamma)
    if method not in METHODS:
        raise InputError(f"--method must be {' or '.join(METHODS)}, not {method!r}")
    if (designs or arrays) and not reduce:
        raise InputError(f"{'--design' if designs else '--array'} needs --reduce")
    if not problem.has_gamma and (reduce or method != "best"):
        raise InputError(
            f"{'--reduce' if method == 'best' else '--method sawa-xu'} is for the simplex and the "
            f"sphere, not for {problem.region.title}"
        )
    if symmetric and reduce:
        raise InputError("--reduce gives up the symmetry that --symmetric asks for; drop one")
    if symmetric and problem.t > 0 and not problem.has_one_gamma:
        raise NoRuleError(
            "no symmetric rule exists: it would give every coordinate the same mean"
            f"{' square' * problem.on_sphere}, and under unequal gammas they differ; "
            "drop --symmetric, or give one gamma"
        )
    if method == "best":
        for flag, value in {"orbits": orbits, "p": p, "a": a, "vanish": vanish}.items():
            if value is not None:
                raise InputError(f"--{flag} needs --method sawa-xu")
        request = Request(
            problem, bool(rational), symmetric=bool(symmetric), interior=bool(interior)
        )
        certificate = best_certificate(request, fresh)
        if reduce:
            # Without orbits there is nothing to reduce, but the files are still checked.
            given = certificate.draft if certificate.has_orbits else Draft(problem, ())
            if (draft := _reduced(given, designs, arrays)) != given:
                certificate = write_and_check(draft)
        return Rule(certificate)

    # The paper's modules are imported where they are used, to keep the catalogue's answers quick.
    from certgen.paper.method import sawa_xu

    if not problem.has_one_gamma:
        raise GaveUpError("--method sawa-xu takes one gamma; the default method takes a list")
    draft = sawa_xu(
        problem,
        orbits=None if orbits is None else tuple(whole(k, "--orbits", 1) for k in orbits),
        p=None if p is None else whole(p, "--p", 0),
        a=None if a is None else exact_value(a, "--a"),
        vanish=None if vanish is None else whole(vanish, "--vanish", 1),
        rational=rational,
        reduced=reduce,
    )
    rule = Rule(write_and_check(_reduced(draft, designs, arrays) if reduce else draft))
    if interior and not rule.interior:
        is_determined = None not in (orbits, p) and (a, vanish) != (None, None)
        raise (NoRuleError if is_determined else GaveUpError)(
            f"the rule of {draft.metadata['construction']} has nodes on the boundary, as every "
            "simple orbit but the centroid has; the default method gives an interior rule"
        )
    return rule


def _reduced(draft: Draft, designs: Sequence[PathLike], arrays: Sequence[PathLike]) -> Draft:
    from certgen.paper import user_files, victoir

    return victoir.reduce(
        draft,
        designs=[user_files.read_design_file(path, draft.problem.n) for path in designs],
        arrays=[user_files.read_array_file(path) for path in arrays],
    )
