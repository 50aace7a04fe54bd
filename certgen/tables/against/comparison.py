"""Whether a printed table is a certificate's rule, rounded to the printed digits."""

import os
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from statistics import median

from certgen.core.certificate import Certificate
from certgen.core.decoding import read_bytes
from certgen.core.files import PathLike
from certgen.core.wording import counted
from certgen.errors import InputError
from certgen.rule import Rule, certificate_of, load
from certgen.tables.against.pairing import Pairing
from certgen.tables.against.printed import ExactRow, Places, as_doubles
from certgen.tables.against.readings import OtherDomainError, pairings
from certgen.tables.measure.claims import Claims
from certgen.tables.measure.profile import DOUBLE_DIGITS
from certgen.tables.measure.report import Finding, labelled_lines
from certgen.tables.read.options import ReadOptions
from certgen.tables.read.reader import Source

MAX_FINDINGS_SHOWN = 30


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """How a table compares with a proved rule. It is true if they agree; `str` gives its text.

    Only the rows are compared. A caption, or a theorem beside the table, is not read.

    Attributes
    ----------
    rule : str
        The domain, degree and number of nodes of the proved rule.
    sha256 : str
        The hash of its certificate.
    reading : str
        How the table's numbers were read, and under which symmetry they were compared.
    rows : int
        The number of rows in the table, or 0 if it is on another domain.
    printed_digits : int or None
        The digits of its longest decimal, or None if it has none.
    status : str
        "met" if the table is the rule, rounded; otherwise "missed".
    findings : tuple of Finding
        The differences. Their codes are "row-differs", "row-extra", "row-missing", "weight-sum"
        and "other-domain". Their rows are those of the table, so a missing row has none.

    Examples
    --------
    >>> import certgen
    >>> gauss = certgen.generate("interval", degree=3)
    >>> bool(compare([[0.2113, 0.5], [0.7887, 0.5]], gauss))
    True
    >>> compare([[0.2113, 0.5], [0.7884, 0.5]], gauss).findings[0].message
    'row 2: x1 is 0.7884, but should be 0.7887 (from digit 4 on)'
    """

    rule: str
    sha256: str
    reading: str
    rows: int
    printed_digits: int | None
    status: str
    findings: tuple[Finding, ...]

    def __bool__(self) -> bool:
        return self.status == "met"

    def __str__(self) -> str:
        hidden = len(self.findings) - MAX_FINDINGS_SHOWN
        digits = f", with up to {self.printed_digits} digits" * bool(self.printed_digits)
        verdict = "the rows are this rule, rounded" if self else "the rows are not this rule"
        fields = [
            ("against", self.rule),
            ("sha256", self.sha256),
            ("read as", self.reading),
            ("compared", f"{counted(self.rows, 'row')}{digits}; no caption or theorem"),
            *(("finding", finding.message) for finding in self.findings[:MAX_FINDINGS_SHOWN]),
            ("finding", f"and {hidden} more, which --json lists" * (hidden > 0)),
            ("claim", f"{self.status}: {verdict}"),
        ]
        return labelled_lines(fields)


def compare(
    source: Source,
    against: Rule | PathLike,
    options: ReadOptions | None = None,
    claims: Claims | None = None,
) -> Comparison:
    """Compare a table with a rule or a certificate's file. This is `audit(against=...)`."""
    options, claims = options or ReadOptions(), claims or Claims()
    if replace(claims, weight_sum=None) != Claims():
        raise InputError(
            "--against takes no claim but --weight-sum: the certificate proves the degree and the "
            "other properties, which `certgen show` prints"
        )
    if claims.weight_sum and not claims.weight_sum.value:
        raise InputError("--weight-sum cannot be 0")
    certificate = certificate_of(against if isinstance(against, Rule) else load(against))
    if options.gamma is not None or options.domain not in (None, certificate.problem.domain):
        raise InputError("--against takes the domain and gamma from the certificate; drop the flag")
    if not isinstance(source, str | os.PathLike) or (os.path.isfile(source) and source != "-"):
        return _compare(source, certificate, options, claims)
    # The table is read several times, which a pipe does not allow.
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, "input")).write_bytes(read_bytes(source))
        return _compare(copy, certificate, options, claims)


def _compare(
    source: Source, certificate: Certificate, options: ReadOptions, claims: Claims
) -> Comparison:
    problem = certificate.problem

    def result(reading: str, rows: int, digits: int, findings: list[Finding]) -> Comparison:
        return Comparison(
            rule=f"degree {problem.degree} on {problem.region.title}, {certificate.nodes_text}",
            sha256=str(certificate.verdict.sha256),
            reading=reading,
            rows=rows,
            printed_digits=digits or None,
            status="missed" if findings else "met",
            findings=tuple(findings),
        )

    tried = []
    try:
        for pairing, places in pairings(source, certificate, options, claims.weight_sum):
            findings = list(_findings(pairing, places, pairing.exact))
            if findings and places.digits <= DOUBLE_DIGITS:
                doubles = [row and as_doubles(row) for row in pairing.exact]
                if len(others := list(_findings(pairing, places, doubles))) < len(findings):
                    words = f"{pairing.description}; the nearest doubles, rounded"
                    findings, pairing = others, replace(pairing, description=words)
            total = f"weights that sum to {float(pairing.weight_sum):.15g}"
            reading = "; ".join(filter(None, [pairing.description, total, pairing.motion]))
            tried.append(result(reading, len(pairing.rows), places.digits, findings))
            if not findings or 2 * len(findings) < len(pairing.rows):
                break
    except OtherDomainError as error:
        message = f"the table is not on {problem.region.title}: {error}"
        return result("", 0, 0, [Finding("other-domain", message)])
    return min(tried, key=lambda comparison: len(comparison.findings))


def _findings(pairing: Pairing, places: Places, exact: list[ExactRow | None]) -> Iterator[Finding]:
    differences = []
    for number, (row, right) in enumerate(zip(pairing.rows, exact, strict=True), 1):
        if right is None:
            message = f"{row.place} is not in the rule, or repeats another row"
            differences.append(Finding("row-extra", message, (number,)))
        elif wrong := "; ".join(places.differences(row, right, pairing.names, pairing.slack)):
            differences.append(Finding("row-differs", f"{row.place}: {wrong}", (number,)))
    ratios = [
        float(Fraction(row.weight) / right.weight)
        for row, right in zip(pairing.rows, exact, strict=True)
        if right and right.weight
    ]
    if differences and len(ratios) > 1 and max(ratios) - min(ratios) < 1e-3 * abs(ratios[0] - 1):
        total = median(ratios) * float(pairing.weight_sum)
        message = f"the weights sum to about {total:.6g}; if that is meant, give --weight-sum"
        yield Finding("weight-sum", message)
    for name, right in pairing.missing:
        yield Finding("row-missing", f"no row gives {name} of the certificate, {right}")
    yield from differences
