"""Whether a table is sound enough to be certified, and at which degrees."""

from collections.abc import Iterable

from certgen.errors import GaveUpError, NoRuleError
from certgen.tables.auditing import Audit
from certgen.tables.measure.report import Finding
from certgen.tables.measure.verdict import MISSES, UNDECIDED_DIGITS

# The findings that may say why a degree is missed.
REASONS = ("reading-uncertain", "weight-sum-unusual", "outside")


def degrees_to_try(audit: Audit, claim: int | None) -> list[int]:
    """The degree reached, then a lower one that was claimed. A wrong table raises NoRuleError."""
    report = audit.report
    if report.status == "missed":
        message = _listed("the table misses its claim", audit, (*MISSES, *REASONS))
        if audit.measured.claimable_degree < (claim or 0) <= report.degree:
            message += "\nleave out --degree to have the rule nearby solved for and certified"
        raise NoRuleError(message)
    if report.status == "undecided":
        raise GaveUpError(_listed("the claim is not shown", audit, ("undecided", UNDECIDED_DIGITS)))
    if report.weight_sum < 0:
        raise NoRuleError("the weights have a negative sum, so the table is no cubature rule")
    if claim is not None:
        return sorted({report.degree, claim}, reverse=True)
    if report.degree == 0:
        raise NoRuleError(_listed("the table does not even reach degree 1", audit, REASONS))
    if audit.damage:
        raise NoRuleError(
            _listed("the table looks damaged", audit, ())
            + f"\nmend it, or pass --degree {report.degree} to certify it as it stands"
        )
    return [report.degree]


def _listed(headline: str, audit: Audit, codes: Iterable[str]) -> str:
    def is_reason(finding: Finding) -> bool:
        return finding.code in codes or finding in audit.damage

    reasons = filter(is_reason, audit.report.findings)
    return "\n".join([headline, *(f"  {finding.message}" for finding in reasons)])
