"""The result of an audit, as data and as text."""

from collections.abc import Iterable
from dataclasses import dataclass

from certgen.core.checking import printable
from certgen.core.domains import region_of
from certgen.core.wording import counted


@dataclass(frozen=True)
class Finding:
    """Something that an audit found worth knowing about a table.

    Attributes
    ----------
    code : str
        The kind of finding, such as "negative-weights". Codes do not change between releases;
        docs/tables.md lists them.
    message : str
        A sentence for people, whose wording may change.
    rows : tuple of int
        The rows that it concerns, counted from 1. It is empty if it concerns the whole table.

    Examples
    --------
    >>> import certgen
    >>> report = certgen.audit([[0], [0.5], [1]], weights=["1/6", "2/3", "1/6"])
    >>> [(finding.code, finding.rows) for finding in report.findings]
    [('boundary', (1, 3))]
    """

    code: str
    message: str
    rows: tuple[int, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Report:
    """What an audit measured. It is false if a claim is missed or undecided; `str` gives its text.

    Attributes
    ----------
    name : str or None
        The name or the place of the rule, in a file that holds several.
    reading : str
        How the numbers were read: the coordinates, the weights, and any nodes that were filled in.
    domain, dim : str, int
        "simplex", "sphere", "cube", "prism", "pyramid" or "gaussian", and its dimension.
    gamma : str or None
        The exponent of the weight function, or None on a domain that has none.
    nodes, distinct_nodes : int
        The number of nodes, before and after repeated ones are merged.
    degree : int
        The total degree that the table reaches.
    decided : bool
        False if the table has too few digits to tell whether it reaches the next degree.
    digits, printed_digits : int or None
        The digits that are right (None at degree 0), and those printed (None for exact numbers).
    node_error : float
        An estimated bound for the error of a coordinate. It is the tolerance for repeated nodes,
        the boundary and symmetry.
    errors : tuple of float
        For each degree from 0 to `degree` + 1, the norm of the errors on an orthonormal basis.
    weight_sum : float
        The sum of the weights as they are written, or 1 if the table has none.
    negative_weights, outside, boundary : int
        How many rows have a negative weight, lie outside the domain, and lie on its boundary.
    symmetry, orbits : str, int
        The group of the domain's symmetries that keep the table, and the number of its orbits.
    suspect_row : int or None
        The row that explains the errors, counted from 1.
    status : str
        "met", "missed", "undecided" or "no-claim".
    findings : tuple of Finding
        Every fault and peculiarity, with the reason for each missed claim.
    source : str or None
        For a table from a program, its language and its lines in words.
    node_lines, weight_lines : tuple of int
        For a table from a program, the lines that gave its nodes and its weights.
    assumptions : tuple of str
        What had to be assumed about the program, each with its line.

    Examples
    --------
    >>> import certgen
    >>> report = certgen.audit([[0], [0.5], [1]], weights=["1/6", "2/3", "1/6"], degree=4)
    >>> report.degree, report.status, bool(report)
    (3, 'missed', False)
    """

    name: str | None
    reading: str
    domain: str
    dim: int
    gamma: str | None
    nodes: int
    distinct_nodes: int
    degree: int
    decided: bool
    digits: int | None
    printed_digits: int | None
    node_error: float
    errors: tuple[float, ...]
    weight_sum: float
    negative_weights: int
    outside: int
    boundary: int
    symmetry: str
    orbits: int
    suspect_row: int | None
    status: str
    findings: tuple[Finding, ...]
    source: str | None = None
    node_lines: tuple[int, ...] = ()
    weight_lines: tuple[int, ...] = ()
    assumptions: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        """As for a Verdict, so that `assert audit(...)` tests the claims."""
        return self.status in ("met", "no-claim")

    def __str__(self) -> str:
        region = region_of(self.domain, self.dim)
        is_uncertain = any(finding.code == "reading-uncertain" for finding in self.findings)
        fields = [
            ("rule", self.name),
            ("source", self.source),
            *(("assumed", assumption) for assumption in self.assumptions),
            ("read as", "perhaps " * is_uncertain + self.reading),
            ("domain", region.noun + (f", gamma = {self.gamma}" if self.gamma else "")),
            ("nodes", self._nodes(has_boundary=region.is_cell)),
            ("degree", self._degree()),
            ("digits", self._digits()),
            ("weights", f"sum to {self.weight_sum:.15g}; {self.negative_weights} negative"),
            ("symmetry", f"{self.symmetry}; {counted(self.orbits, 'orbit')}"),
            *(("finding", finding.message) for finding in self.findings),
            ("claim", None if self.status == "no-claim" else self.status),
        ]
        return labelled_lines(fields)

    def _nodes(self, *, has_boundary: bool) -> str:
        distinct = f" ({self.distinct_nodes} distinct)" if self.distinct_nodes < self.nodes else ""
        boundary = f", {self.boundary} on the boundary" if has_boundary else ""
        return f"{self.nodes}{distinct}; {self.outside} outside{boundary}"

    def _degree(self) -> str:
        if not self.decided:
            return f"{self.degree}, or more: the digits cannot decide"
        return f"{self.degree}; the error at degree {self.degree + 1} is {self.errors[-1]:.2g}"

    def _digits(self) -> str:
        if self.digits is None:
            return "not measured, because no degree is reached"
        if self.printed_digits is None:
            return f"the numbers look exact; checked to {self.digits} digits"
        return f"about {self.digits} right, of {self.printed_digits} printed"


def labelled_lines(fields: Iterable[tuple[str, str | None]]) -> str:
    """The layout of a report: a line for each label that has a text."""
    return "\n".join(f"{label:9} {printable(text)}" for label, text in fields if text)
