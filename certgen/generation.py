"""`certgen.generate`: from the catalogue, from the constructions, or by the paper's method."""

from collections.abc import Sequence
from dataclasses import replace

from certgen.catalogue.index import answering, read_index
from certgen.constructions import Request
from certgen.errors import GaveUpError, InputError
from certgen.files import PathLike
from certgen.gammas import Exact
from certgen.model.draft import Draft, Problem
from certgen.model.sealing import Certificate, seal
from certgen.numerals import exact_value
from certgen.paper import victoir
from certgen.paper.method import sawa_xu
from certgen.problems import read_problem, require_within_reach, whole
from certgen.rule import Rule

METHODS = ("best", "sawa-xu")


def generate(
    domain: str,
    dim: int,
    degree: int,
    *,
    gamma: Exact | None = None,
    rational: bool = False,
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
    """A checked positive rule of at least this degree. The keywords are the command's flags.

    >>> generate("simplex", 22, 4).node_count
    277
    """
    problem = read_problem(domain, dim, degree, gamma)
    if method not in METHODS:
        raise InputError(f"--method must be {' or '.join(METHODS)}, not {method!r}")
    if (designs or arrays) and not reduce:
        raise InputError(f"{'--design' if designs else '--array'} needs --reduce")
    if method == "best":
        for flag, value in {"orbits": orbits, "p": p, "a": a, "vanish": vanish}.items():
            if value is not None:
                raise InputError(f"--{flag} needs --method sawa-xu")
        certificate = _best(Request(problem, rational), fresh)
        if not reduce:
            return Rule(certificate)
        draft = certificate.draft
    else:
        draft = sawa_xu(
            problem,
            orbits=None if orbits is None else tuple(whole(k, "--orbits", 1) for k in orbits),
            p=None if p is None else whole(p, "--p", 0),
            a=None if a is None else exact_value(a, "--a"),
            vanish=None if vanish is None else whole(vanish, "--vanish", 1),
            rational=rational,
            reduced=reduce,
        )
    return Rule(seal(_reduced(draft, problem, designs, arrays) if reduce else draft))


def _reduced(
    draft: Draft, problem: Problem, designs: Sequence[PathLike], arrays: Sequence[PathLike]
) -> Draft:
    return victoir.reduce(
        draft,
        designs=[victoir.read_design_file(path, problem.n) for path in designs],
        arrays=[victoir.read_array_file(path) for path in arrays],
    )


def _best(request: Request, fresh: bool) -> Certificate:
    entries = [] if fresh else answering(read_index(), request.asked)
    known = next((entry for entry in entries if entry.rational or not request.rational), None)
    # A long search has filled these places, so a short one is not worth the wait.
    if known and known.nodes == entries[0].nodes:
        degrees = {entry.problem.degree for entry in entries if entry.is_from_search}
        if request.problem.degree in degrees:
            return known.certificate()

    # Imported here, since SciPy would double the time of the paths above.
    from certgen.catalogue.choosing import best_rule
    from certgen.catalogue.restricting import from_above

    if known is None:
        require_within_reach(request.problem)
    built = best_rule(Request(request.asked, request.rational, to_beat=known and known.nodes))
    if not fresh:
        fewest = built.certificate.nodes if built else known and known.nodes
        built = from_above(read_index(), replace(request, to_beat=fewest)) or built
    if built:
        return built.certificate
    if known:
        return known.certificate()
    raise GaveUpError("no construction found a positive rule; please report this request")
