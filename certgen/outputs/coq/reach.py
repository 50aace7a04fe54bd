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
from certgen.outputs.coq.symmetries import some_symmetries

MAX_SECONDS = 3600
# Coq holds the tables and the list of all monomials; past these they need gigabytes.
MAX_TABLE_ENTRIES = 1_000_000
MAX_EXPONENTS = 50_000_000

# CPU seconds, fitted to rules of the catalogue.
FOR_A_TABLE_ENTRY = 3e-4
FOR_A_STEP_ALONG_A_ROW = 2.5e-7
STEPS_TO_ADD_A_TERM = 10
ROWS_FOR_A_MONOMIAL = 30  # what it costs to decide whether to look at one
FOR_A_SIGN = 1.2e-6
FOR_A_SUM_OF_COLUMNS = 3e-4
FOR_A_PRODUCT_OF_BALLS = 2e-4
# Past so many nodes, a factor's numbers outgrow two machine words.
NODES_OF_A_SMALL_FACTOR = 10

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
    sizes = [factor.polynomial.degree() for factor in product.factors]
    steps = sum((2 * m) ** 3 * max(1, m // NODES_OF_A_SMALL_FACTOR) for m in sizes)
    return {SYSTEM: [(steps, FOR_A_PRODUCT_OF_BALLS)]}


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
    passes = min(monomials, 400) if some_symmetries(draft) else monomials
    along_rows = (passes * rows + ROWS_FOR_A_MONOMIAL * monomials) * (n + STEPS_TO_ADD_A_TERM)
    return {
        LISTING: [(rows * n, FOR_A_TABLE_ENTRY), (along_rows, FOR_A_STEP_ALONG_A_ROW)],
        SIGNS: [
            (sign_entries, FOR_A_TABLE_ENTRY),
            (sign_steps, FOR_A_SIGN),
            (column_sums, FOR_A_SUM_OF_COLUMNS),
        ],
        SYSTEM: [(unknowns**3 + terms, FOR_A_PRODUCT_OF_BALLS)],
    }


def _degrees(draft: Draft) -> list[int]:
    """Return the degrees of the monomials, in the stored numbers, that Degrees.v checks."""
    problem = draft.problem
    if not problem.on_sphere or draft.group is None:
        return [problem.t]
    if is_antipodal(draft):
        return [2 * problem.t]
    return [problem.degree, max(problem.degree - 1, 0)]
