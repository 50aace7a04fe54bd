"""The public way from a table to a checked rule."""

import os
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from certgen.core.files import PathLike, require_writable, write_text
from certgen.core.gammas import GivenGamma
from certgen.errors import InputError
from certgen.rule import Rule
from certgen.tables.auditing import examine
from certgen.tables.certify.exact import certify_as_it_stands
from certgen.tables.certify.matching import match_rows
from certgen.tables.certify.own_rows import bits_needed, csv_text, own_rows
from certgen.tables.certify.refine import refine
from certgen.tables.keywords import claims_and_options
from certgen.tables.measure.claims import Claims
from certgen.tables.measure.report import Report
from certgen.tables.measure.weight_sum import SumOfWeights
from certgen.tables.read.options import ReadOptions
from certgen.tables.read.reader import Source, read_table


@dataclass(frozen=True)
class Certified:
    """The result of `certify`: a proved rule, and the user's table with that rule's numbers.

    Attributes
    ----------
    rule : Rule
        The exact rule, whose certificate the checker has accepted. `certgen.save` writes it.
    distance : float
        The largest change from the table to the rule, in a stored coordinate (barycentric on the
        simplex) or in a weight once the weights sum to 1.
    report : Report
        The audit of the table as it was given.
    nodes, weights : numpy.ndarray
        The table's own rows with the rule's numbers: in the same order and coordinates, and with
        the same scale of the weights. A table that has a row for each orbit keeps that form. The
        arrays are read-only, and hold doubles, or `decimal.Decimal` if `digits` was given.

    Examples
    --------
    >>> certified = certify([0.57735, -0.57735], weights=[1, 1], element="biunit", digits=20)
    >>> certified.rule.degree, str(certified.nodes[1, 0]), str(certified.weights[1])
    (3, '-0.57735026918962576451', '1.0000000000000000000')
    """

    rule: Rule
    distance: float
    report: Report
    nodes: NDArray[Any] = field(compare=False, repr=False)
    weights: NDArray[Any] = field(compare=False, repr=False)


def certify(
    source: Source,
    *,
    credit: str | None = None,
    refined: PathLike | None = None,
    digits: int | None = None,
    degree: int | None = None,
    weight_sum: str | float | Fraction | None = None,
    min_digits: int | None = None,
    positive: bool = False,
    inside: bool = False,
    interior: bool = False,
    symmetric: bool = False,
    weights: Source | None = None,
    element: Source | None = None,
    domain: str | None = None,
    angles: str | None = None,
    angle_unit: str | None = None,
    gamma: GivenGamma | None = None,
    columns: int | None = None,
    rule: int | None = None,
    expand: str | None = None,
) -> Certified:
    """Find the exact rule that a table of rounded numbers stands for, and prove it.

    Exact numbers, SymPy's included, and a typed identity are proved as they stand. A tensor product
    or a collapsed product is proved factor by factor. The certificate states the degree that the
    table reaches, which may be higher than `degree`.

    Parameters
    ----------
    source : path or array_like
        A file in any format of docs/tables.md, or an array with a node in each row or column.
    credit : str, optional
        The rule's authors, for the certificate's metadata.
    refined : path, optional
        A file to which the result's `nodes` and `weights` are written, as CSV with a header.
    digits : int, optional
        The significant digits of `nodes`, `weights` and that file. The default is double precision.
    degree, weight_sum, min_digits, positive, inside, interior, symmetric
        Claims about the table, as for `audit`. A table that misses one is not certified.
    weights, element, domain, angles, angle_unit, gamma, columns, rule, expand
        How to read the table, as for `audit`.

    Returns
    -------
    Certified
        The rule, its distance from the table, the audit's report, and the refined table.

    Raises
    ------
    NoRuleError
        If the table misses a claim, or looks damaged and no `degree` is given.
    InputError
        If the table is unreadable, or has more than one plausible reading.
    GaveUpError
        If no exact rule near the table can be proved, or the work is past a limit.

    Examples
    --------
    Six digits of Gauss's two-point rule give the exact rule.

    >>> certified = certify([[0.211325, 0.5], [0.788675, 0.5]], element="unit", weights="last")
    >>> certified.rule.degree, certified.nodes[:, 0].tolist()
    (3, [0.2113248654051871, 0.7886751345948129])
    """
    claims, options = claims_and_options(locals())
    if refined is not None:
        require_other_file(refined, [source, weights, element])
    certified, text = certify_source(source, options, claims, credit, digits)
    if refined is not None:
        write_text(refined, text)
    return certified


def require_other_file(refined: PathLike, others: list[Source | None]) -> None:
    """Refuse, before any work, a place for the refined table that is unusable or is in use."""
    require_writable(refined)
    for other in others:
        if isinstance(other, str | os.PathLike) and other != "-":
            both_exist = os.path.exists(other) and os.path.exists(refined)
            is_link = both_exist and os.path.samefile(other, refined)
            if is_link or os.path.realpath(other) == os.path.realpath(refined):
                raise InputError(f"--refined would overwrite {other}; choose another file")


def certify_source(
    source: Source, options: ReadOptions, claims: Claims, credit: str | None, digits: int | None
) -> tuple[Certified, str]:
    """The result, and its `nodes` and `weights` as CSV."""
    bits = bits_needed(digits)
    metadata = {"credit": credit} if credit else {}
    if isinstance(source, str | os.PathLike) and source != "-":
        metadata["source"] = Path(source).name
    table = read_table(source, options)
    if table.origin is None:
        raise TypeError("a table that was read knows its origin")
    audit = examine(table, claims)
    if certificate := certify_as_it_stands(table, audit, claims.degree, metadata):
        matching, distance = None, 0.0
    else:
        refinement = refine(table, audit, claims.degree, metadata)
        certificate, matching = refinement.certificate, refinement.matching
        distance = matching.distance
    if matching is None or matching.bits < bits:
        matching = match_rows(table, audit.symmetry, certificate, bits)
    total = SumOfWeights(table, audit.measured, matching.bits).meant(claims.weight_sum)
    rows = own_rows(table.origin, matching, total, digits)
    certified = Certified(Rule(certificate), distance, audit.report, rows.nodes, rows.weights)
    return certified, csv_text(rows)
