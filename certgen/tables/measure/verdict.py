"""Checking the claims, other than the degree and the sum of weights."""

from collections.abc import Iterator, Sequence

from certgen.tables.measure.claims import Claims
from certgen.tables.measure.degree import Measurement, digits_of
from certgen.tables.measure.report import Finding, Report
from certgen.tables.measure.weight_sum import SumOfWeights
from certgen.tables.table import Table

# The findings that miss a claim, and those that leave one open.
MISSES = (
    "degree-missed",
    "weight-sum-missed",
    "digits-missed",
    "positive-missed",
    "inside-missed",
    "interior-missed",
    "symmetric-missed",
)
UNDECIDED_DIGITS = "digits-undecided"
# For each claim, the findings that contradict it.
_CONTRADICTIONS = {
    "positive": ("negative-weights", "zero-weights"),
    "inside": ("outside", "off-domain"),
    "interior": ("outside", "off-domain", "boundary"),
}


def missed_properties(claims: Claims, found: Sequence[Finding]) -> Iterator[Finding]:
    for name, codes in _CONTRADICTIONS.items():
        reasons = [finding for finding in found if finding.code in codes]
        if reasons and getattr(claims, name):
            rows = tuple(sorted({row for finding in reasons for row in finding.rows}))
            counts = " and ".join(finding.message.partition(":")[0] for finding in reasons)
            yield Finding(f"{name}-missed", f"the claim '{name}' is missed by {counts}", rows)


def missed_digits(
    table: Table, measured: Measurement, claims: Claims, weights: SumOfWeights, worst_error: float
) -> Iterator[Finding]:
    """`worst_error` is that of a number which was singled out, and 0 if none was."""
    if not claims.min_digits:
        return
    # Equal weights may all be wrong alike, and then only their sum shows it.
    sum_error = float(weights.gap(weights.nearest_usual)) if weights.is_usual else 0
    if claims.weight_sum:
        sum_error = float(min(weights.gap_to_claim(claims.weight_sum), weights.tolerance))
    sum_error = sum_error * abs(table.float_weights).max() / abs(table.float_weights).sum()
    digits = measured.digits or 0
    if measured.shows_no_error and measured.degree:
        digits = digits_of(measured.backward_error)  # Short decimals such as 0.5625 are exact.
    error = max(worst_error, sum_error)
    known = digits_of(error) if error else claims.min_digits
    claim = f"{claims.min_digits} right digits are claimed"
    if measured.degree == 0:
        yield Finding("digits-missed", f"{claim}, but not even degree 1 is reached")
    elif known < claims.min_digits or (digits < claims.min_digits and not measured.shows_no_error):
        yield Finding("digits-missed", f"{claim}, but only about {min(digits, known)} are")
    elif digits < claims.min_digits:
        yield Finding(UNDECIDED_DIGITS, f"{claim}, but the limits allow measuring only {digits}")


def status_of(claims: Claims, report: Report) -> str:
    codes = {finding.code for finding in report.findings}
    if claims == Claims():
        return "no-claim"
    if codes.intersection(MISSES):
        return "missed"
    return (
        "undecided" if (claims.degree or 0) > report.degree or UNDECIDED_DIGITS in codes else "met"
    )
