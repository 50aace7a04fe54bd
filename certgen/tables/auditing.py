"""Measuring what a table really is, and checking the claims made for it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, overload

import numpy as np

from certgen.core.files import PathLike
from certgen.core.gammas import GivenGamma
from certgen.core.problem import gamma_text
from certgen.core.wording import counted
from certgen.rule import Rule
from certgen.tables.against.comparison import Comparison, compare
from certgen.tables.keywords import claims_and_options
from certgen.tables.measure import findings, verdict
from certgen.tables.measure.claims import Claims, WeightSum
from certgen.tables.measure.degree import Measurement, digits_of, measure, with_known_accuracy
from certgen.tables.measure.profile import DOUBLE_DIGITS
from certgen.tables.measure.report import Finding, Report
from certgen.tables.measure.suspect import Suspect, find_suspect
from certgen.tables.measure.symmetry import Symmetry, find_symmetry
from certgen.tables.measure.typo import Outlier, Typo, find_outlier, find_typo
from certgen.tables.measure.weight_sum import SumOfWeights
from certgen.tables.read.provenance import line_ranges
from certgen.tables.read.reader import Source, read_table
from certgen.tables.table import EQUATIONS, Table

# A row this many times worse than the rest is mistyped; its error is no rounding.
MISTYPED_GAIN = 1000
# Double precision shows this many right digits.
DOUBLE_SHOWS = 15
VOLUME_BITS = 1200


@dataclass(frozen=True)
class Audit:
    """A report, with what `certify` needs besides."""

    report: Report
    measured: Measurement
    symmetry: Symmetry
    damage: tuple[Finding, ...]  # Signs that the table was meant to be another rule than it is.


@overload
def audit(source: Source, *, against: Rule | PathLike, **keywords: Any) -> Comparison: ...
@overload
def audit(source: Source, *, against: None = None, **keywords: Any) -> Report: ...
def audit(  # type: ignore[misc]  # The overloads abbreviate the keywords.
    source: Source,
    *,
    weights: Source | None = None,
    degree: int | None = None,
    weight_sum: str | float | Fraction | None = None,
    min_digits: int | None = None,
    positive: bool = False,
    inside: bool = False,
    interior: bool = False,
    symmetric: bool = False,
    domain: str | None = None,
    element: Source | None = None,
    gamma: GivenGamma | None = None,
    angles: str | None = None,
    angle_unit: str | None = None,
    columns: int | None = None,
    rule: int | None = None,
    expand: str | None = None,
    against: Rule | PathLike | None = None,
) -> Report | Comparison:
    """Measure the cubature rule in a file or an array: its degree, digits, signs and symmetry.

    This is a numerical measurement; `certify` gives a proof. The keywords from `degree` to
    `symmetric` are claims. A missed claim raises nothing, but makes the report false. The other
    keywords say how to read the table, and what is left out is found from the numbers.

    Parameters
    ----------
    source : path or array_like
        A file in any format of docs/tables.md, or an array with a node in each row or column.
    weights : {"last", "first", "none"}, path or array_like, optional
        The column that holds the weights, or the weights themselves. "none" means equal weights.
    degree : int, optional
        Claims that every polynomial of this total degree is integrated exactly, to the table's own
        precision and once the weights are divided by their sum. That sum must be positive.
    weight_sum : str, float or Fraction, optional
        Claims the sum of the weights, such as 1, "1/6" or "4pi".
    min_digits : int, optional
        Claims that the nodes and weights have at least this many right digits.
    positive : bool
        Claims that every weight is positive.
    inside : bool
        Claims that every node lies in the domain or on its boundary.
    interior : bool
        Claims that every node lies in the domain and off its boundary.
    symmetric : bool
        Claims that the rule is fully symmetric, in the sense of `generate`.
    domain : str, optional
        "simplex", "sphere", "cube", "prism", "pyramid" or "gaussian"; or an everyday name such as
        "triangle" or "hexahedron", which fixes the dimension too.
    element : str, path or array_like, optional
        "unit" or "biunit"; on the simplex also "barycentric", "equilateral" or "ordered"; or the
        vertices of the cell, one in each row. "gaussian" means the standard normal density, and
        "hermite" the weight exp(-|x|^2).
    gamma : number, str or sequence, optional
        The weight function is prod x_i^gamma on the simplex (default 0), and
        prod |x_i|^(2 gamma + 1) on the sphere (default -1/2). A list has one for each coordinate.
    angles : str, optional
        The order of two angles on S^2: "polar-azimuth", "azimuth-polar", "latitude-azimuth" or
        "azimuth-latitude". "none" means Cartesian coordinates.
    angle_unit : {"degrees", "radians"}, optional
        The unit of those angles.
    columns : int, optional
        How many numbers the file has for each node, its weight included.
    rule : int, optional
        Which rule of a file to read, counted from 1. With 0 the whole file is one rule.
    expand : str, optional
        What each row stands for besides itself: "permutations", "cycles", "antipodes", "signs",
        "signed-permutations", "signed-cycles" or "none".
    against : Rule or path, optional
        A proved rule, or its certificate. Claims that the table is that rule rounded to its
        printed digits, in any order of rows and under any symmetry of the domain. The table may
        also be our own LaTeX or compact CSV. Only `weight_sum` can be claimed besides.

    Returns
    -------
    Report
        The measurements and findings. Print it to read them. With `against` nothing is measured,
        and the result is not a `Report`. It prints and has a truth value as a report does, and has
        the attributes `reading`, `printed_digits`, `status` and `findings` of one. It also has
        `rows`, the number of rows compared; `rule`, the proved rule in words; and its `sha256`.

    Raises
    ------
    InputError
        If the table is unreadable, or has more than one plausible reading.
    GaveUpError
        If the table is past a limit.

    See Also
    --------
    certgen.testing.assert_quadrature : The same measurement as a strict test.

    Examples
    --------
    The midpoints of a triangle's edges have degree 2, and are not interior.

    >>> nodes, weights = [[0.5, 0], [0.5, 0.5], [0, 0.5]], ["1/6", "1/6", "1/6"]
    >>> report = audit(nodes, weights=weights, degree=2, positive=True)
    >>> report.domain, report.degree, report.status
    ('simplex', 2, 'met')
    >>> audit(nodes, weights=weights, interior=True).status
    'missed'
    """
    claims, options = claims_and_options(locals())
    if against is not None:
        return compare(source, against, options, claims)
    return audit_table(read_table(source, options), claims)


def audit_table(table: Table, claims: Claims | None = None) -> Report:
    """The report on a table that has been read."""
    return examine(table, claims or Claims()).report


def examine(table: Table, claims: Claims) -> Audit:
    measured, suspect, typo = _measure_and_explain(table, claims)
    outlier = None if suspect or typo else find_outlier(table, measured, claims.min_digits)
    if outlier:
        measured = _allowing_for(outlier, measured)
    symmetry = find_symmetry(table, measured.node_error)
    weights = SumOfWeights(table, measured, VOLUME_BITS)
    if claims.sums_to_volume and table.has_weights:
        claims = replace(claims, weight_sum=WeightSum(min(weights.volumes, key=weights.gap), 0))
    of_rows = list(_about_signs_and_places(table, measured.node_error))
    rows = {finding.code: finding.rows for finding in of_rows}
    is_odd = measured.degree == 1 and "outside" in rows and not weights.is_usual
    repairs = [
        *([findings.about_suspect(table, suspect)] if suspect else []),
        *([findings.about_typo(table, typo)] if typo else []),
    ]
    of_sum = list(findings.about_weight_sum(weights, claims.weight_sum))
    found = [
        *findings.about_degree(table, measured, claims.degree),
        *findings.about_reading(
            table, is_unsupported=(measured.degree == 0 or is_odd) and not repairs
        ),
        *repairs,
        *([findings.about_outlier(table, outlier)] if outlier else []),
        *of_sum,
        *findings.about_digits(table, measured),
        *verdict.missed_digits(
            table, measured, claims, weights, _worst_error(table, suspect, typo, outlier)
        ),
        *findings.about_repeats(table, symmetry),
        *of_rows,
        *verdict.missed_properties(claims, of_rows),
    ]
    if claims.symmetric and not symmetry.full:
        message = "the claim 'symmetric' is missed: the rule has only some of the symmetries"
        found.append(Finding("symmetric-missed", f"{message} of {table.region.title}"))
    report = Report(
        name=table.name,
        reading=table.reading,
        domain=table.domain,
        dim=table.dim,
        gamma=gamma_text(table.gamma) or None,
        nodes=len(table.nodes),
        distinct_nodes=len(symmetry.merged),
        degree=measured.degree,
        decided=measured.decided,
        digits=measured.digits,
        printed_digits=table.printed_digits,
        node_error=_rounded(measured.node_error),
        errors=tuple(map(_rounded, measured.profile.errors[: measured.degree + 2])),
        weight_sum=float(table.weight_sum),
        negative_weights=len(rows.get("negative-weights", ())),
        outside=len({*rows.get("outside", ()), *rows.get("off-domain", ())}),
        boundary=len(rows.get("boundary", ())),
        symmetry=findings.describe_symmetry(symmetry),
        orbits=len(symmetry.orbits),
        suspect_row=None if suspect is None or suspect.row is None else suspect.row + 1,
        status="",
        findings=tuple(found),
    )
    report = replace(_with_source(report, table), status=verdict.status_of(claims, report))
    damage = (
        *(finding for finding in found if finding.code in ("stated-degree-missed", "off-domain")),
        *repairs,
        *(of_sum if weights.is_near_miss else ()),
    )
    return Audit(report, measured, symmetry, damage)


def _measure_and_explain(
    table: Table, claims: Claims
) -> tuple[Measurement, Suspect | None, Typo | None]:
    wanted = claims.min_digits or 0
    measured = measure(table, max(wanted, DOUBLE_DIGITS + 1) if wanted > DOUBLE_SHOWS else 0)
    claim = table.stated_degree if claims.degree is None else claims.degree
    suspect = find_suspect(table, measured, claim)
    typo = find_typo(table, measured, suspect.row if suspect else None)
    if suspect and typo and (len(typo.rows) > 1 or suspect.row not in typo.rows):
        is_better = typo.repaired.degree >= suspect.repaired.degree
        suspect, typo = (None, typo) if is_better else (suspect, None)
    if suspect and suspect.gain >= MISTYPED_GAIN:
        measured = with_known_accuracy(table, measured, suspect.repaired.backward_error)
    elif typo and not suspect:
        measured = with_known_accuracy(table, measured, typo.repaired.backward_error)
    return measured, suspect, typo


def _allowing_for(outlier: Outlier, measured: Measurement) -> Measurement:
    """A table has no more right digits than its worst number."""
    return replace(
        measured,
        digits=min(measured.digits or 0, digits_of(outlier.error)),
        node_error=max(measured.node_error, 3 * outlier.error),
    )


def _worst_error(
    table: Table, suspect: Suspect | None, typo: Typo | None, outlier: Outlier | None
) -> float:
    """The error of the row or the number that was singled out; 0 if none was."""
    if suspect and suspect.row is not None:
        old = (*table.nodes[suspect.row], table.weights[suspect.row])
        return float(
            max(abs(a - b) for a, b in zip(old, (*suspect.node, suspect.weight), strict=True))
        )
    number = typo or outlier
    return float(abs(number.right - number.printed)) if number else 0


def _about_signs_and_places(table: Table, tolerance: float) -> Iterator[Finding]:
    signs = np.sign(table.float_weights) * (1 if table.weight_sum > 0 else -1)
    lowest = table.region.margins(table.float_nodes).min(axis=1, initial=np.inf)
    for code, noun, rest, is_chosen in (
        ("negative-weights", "negative weight", "", signs < 0),
        ("zero-weights", "zero weight", "", signs == 0),
        (
            "off-domain",
            "node",
            f" whose coordinates do not {EQUATIONS.get(table.domain)}",
            table.defects > (table.dim + 1) * tolerance,
        ),
        ("outside", "node", " outside", lowest < -tolerance),
        ("boundary", "node", " on the boundary", abs(lowest) <= tolerance),
    ):
        rows = np.flatnonzero(is_chosen).tolist()
        yield from findings.about_rows(table, code, counted(len(rows), noun) + rest, rows)


def _with_source(report: Report, table: Table) -> Report:
    program = table.provenance
    if program is None:
        return report
    parts = (("nodes", program.node_lines), ("weights", program.weight_lines))
    places = [f"{what} from {line_ranges(lines)}" for what, lines in parts if lines]
    count = len(program.assumptions)
    how = f"followed under {counted(count, 'assumption')}" if count else "followed exactly"
    return replace(
        report,
        source="; ".join([f"{program.language}, {how}", *places]),
        node_lines=program.node_lines,
        weight_lines=program.weight_lines,
        assumptions=tuple(map(str, program.assumptions)),
    )


def _rounded(estimate: float) -> float:
    return float(f"{estimate:.2g}")
