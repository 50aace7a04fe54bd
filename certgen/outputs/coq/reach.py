"""Which rules the Coq library can prove, and roughly how long each takes."""

from math import comb

from certgen.combinatorics.families import SignCode
from certgen.core.certificate import Certificate
from certgen.core.draft import Draft, Family, FullOrbit, PointOrbit
from certgen.core.exact_rule import ExactRule
from certgen.core.invariants import count_equations
from certgen.core.matrix_group import MatrixGroup
from certgen.core.numbers import Box
from certgen.core.orbit_rule import OrbitRule
from certgen.core.product.conical import ConicalProduct
from certgen.core.shells import is_antipodal, multinomial, sign_parts
from certgen.errors import GaveUpError
from certgen.outputs.coq.orbits import supports
from certgen.outputs.coq.products import factor_slack
from certgen.outputs.coq.symmetries import generators_of

MAX_SECONDS = 3600
# Coq holds the tables, and without symmetries the list of all monomials; past these they need
# gigabytes.
MAX_TABLE_ENTRIES = 1_000_000
MAX_EXPONENTS = 50_000_000

# CPU seconds, fitted to rules of the catalogue.
FOR_A_TABLE_ENTRY = 1e-4
FOR_A_MONOMIAL_AT_A_ROW = 2.5e-7
FOR_A_SIGN = 6e-7
FOR_A_SUM_OF_COLUMNS = 4e-5
FOR_A_STEP_OF_ELIMINATION = 4e-6  # with numbers of about ORDINARY_BITS bits
ORDINARY_BITS = 125
FOR_A_DEGREE_OF_A_DERIVATIVE = 3e-5
FOR_A_DEGREE_OF_A_TERM = 3e-6

LISTING = "a large design or group"
SIGNS = "a large array of signs"
SYSTEM = "a large system of equations"
MISSING = {
    LISTING: "a proof that uses the design's balance or the group, and lists no node",
    SIGNS: "a proof that does not try each set of coordinates",
    SYSTEM: "faster linear algebra",
}


class NotCoveredError(GaveUpError):
    def __init__(self, kind: str, why: str) -> None:
        super().__init__(kind, why)
        self.kind, self.why = kind, why

    def __str__(self) -> str:
        return f"the Coq export does not cover {self.kind}: {self.why}"


def require_covered(certificate: Certificate) -> None:
    estimated_seconds(certificate.rule, certificate.nodes)
    if not certificate.verdict.positive:
        raise NotCoveredError("negative weights", "its theorem says that all weights are positive")
    if not certificate.verdict.inside:
        raise NotCoveredError("nodes outside the simplex", "its theorem says that all are inside")


def estimated_seconds(rule: ExactRule, nodes: int) -> float:
    """Estimate Coq's time for Rule.v; raise `NotCoveredError` if Coq cannot prove the rule."""
    if not rule.problem.has_gamma:
        raise NotCoveredError(
            f"rules for {rule.problem.region.title}",
            "the library defines only the simplex and the sphere",
        )
    if isinstance(rule, ConicalProduct):
        steps = _product_steps(rule)
    elif not isinstance(rule, OrbitRule):
        raise NotCoveredError(
            "derived rules and arrays", "the library proves only orbits and conical products"
        )
    elif isinstance(rule.draft.group, MatrixGroup) and isinstance(rule.draft.system, Box):
        raise NotCoveredError(
            "a box under a group of matrices",
            "the library lacks Molien's count, by which the box's equations give all the others",
        )
    else:
        steps = _orbit_steps(rule.draft, nodes)
    # The counts may be past the range of a float.
    seconds = {kind: sum(min(n, 10**30) * each for n, each in part) for kind, part in steps.items()}
    if sum(seconds.values()) > MAX_SECONDS:
        raise _too_large(max(seconds, key=seconds.__getitem__), "Coq would take over an hour")
    return sum(seconds.values())


Steps = dict[str, list[tuple[int, float]]]


def _too_large(kind: str, why: str) -> NotCoveredError:
    return NotCoveredError(kind, f"{why}, since the library lacks {MISSING[kind]}")


def _product_steps(product: ConicalProduct) -> Steps:
    steps = sum(
        (2 * factor.polynomial.degree()) ** 3 * max(1, factor_slack(factor) // ORDINARY_BITS) ** 2
        for factor in product.factors
    )
    return {SYSTEM: [(steps, FOR_A_STEP_OF_ELIMINATION)]}


def _orbit_steps(draft: Draft, nodes: int) -> Steps:
    n, t, degree = draft.problem.n, draft.problem.t, draft.problem.degree
    rows = 0 if draft.group is None else nodes
    placements = sign_entries = sign_steps = column_sums = 0
    for orbit in draft.orbits:
        if isinstance(orbit, PointOrbit):
            continue
        if isinstance(orbit, Family):
            rows += len(orbit.design.blocks)
        if isinstance(orbit, FullOrbit):
            placements += min(len(orbit.values) ** min(n, t), multinomial(orbit.counts))
        for length in supports(orbit) if orbit.signs else ():
            if isinstance(orbit.signs, SignCode):
                column_sums += sum(comb(length, k) for k in range(t + 1))
                continue
            words = sum(count for _, count, _ in sign_parts(orbit.signs, length))
            sign_entries += words * length
            sign_steps += words * sum(comb(length, k) for k in range(degree + 1))
    if rows * n > MAX_TABLE_ENTRIES:
        raise _too_large(LISTING, f"Coq would need a table of {rows:,} vectors")
    monomials = sum(comb(n + k - 1, k) for k in _degrees(draft)) if rows else 0
    if monomials * n > MAX_EXPONENTS:
        raise _too_large(LISTING, f"Coq would need a list of {monomials:,} monomials")
    if (held := max(sign_entries, column_sums)) > MAX_TABLE_ENTRIES:
        raise _too_large(SIGNS, f"Coq would need a table of {held:,} entries")
    unknowns = len(draft.system.center) if isinstance(draft.system, Box) else 0
    terms = unknowns * rows * t + (count_equations(n, t) * placements * t if placements else 0)
    # With symmetries, a monomial costs about as much for each orbit as it otherwise does for a row.
    sums = monomials * (len(draft.orbits) + n if generators_of(draft) else rows)
    return {
        LISTING: [(rows * n, FOR_A_TABLE_ENTRY), (sums, FOR_A_MONOMIAL_AT_A_ROW)],
        SIGNS: [
            (sign_entries, FOR_A_TABLE_ENTRY),
            (sign_steps, FOR_A_SIGN),
            (column_sums, FOR_A_SUM_OF_COLUMNS),
        ],
        SYSTEM: [
            (unknowns**3, FOR_A_STEP_OF_ELIMINATION),
            (unknowns**2 * t, FOR_A_DEGREE_OF_A_DERIVATIVE),
            (terms, FOR_A_DEGREE_OF_A_TERM),
        ],
    }


def _degrees(draft: Draft) -> list[int]:
    """Return the degrees of the monomials, in the stored numbers, that Degrees.v checks."""
    problem = draft.problem
    if not problem.on_sphere or draft.group is None:
        return [problem.t]
    if is_antipodal(draft):
        return [2 * problem.t]
    return [problem.degree, max(problem.degree - 1, 0)]
