"""A rule's numbers on a chosen element, rounded once a shell and streamed a node at a time."""

import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from certgen.errors import GaveUpError, InputError
from certgen.model.listing import Listing, signed_table, volume
from certgen.model.numbers import rational_text
from certgen.model.rounding import Real
from certgen.model.sealing import Certificate
from certgen.model.shells import Shell
from certgen.progress import report

ELEMENTS = ("barycentric", "unit", "biunit")
DEFAULT_DIGITS = 20
MOST_BYTES = 2 * 10**9
NODES_BETWEEN_REPORTS = 1 << 12

Entry = TypeVar("Entry")


class RoundedShell(NamedTuple, Generic[Entry]):
    shell: Shell
    table: list[Entry]  # what each index of a pattern stands for
    weight: Entry


@dataclass(frozen=True)
class Layout:
    """How the user wants the numbers. The default element is the one of the certificate."""

    element: str | None = None
    sum_to_volume: bool = False
    digits: int | None = None


class Tabulation:
    def __init__(self, certificate: Certificate, layout: Layout) -> None:
        self.certificate, self.layout = certificate, layout
        self.problem = certificate.draft.problem
        if self.problem.on_sphere and layout.element:
            raise InputError("--element is for the simplex; this rule is on the sphere")
        self.element = "sphere" if self.problem.on_sphere else layout.element or "barycentric"
        self.width = self.problem.dim if self.element in ("unit", "biunit") else self.problem.n

    @property
    def columns(self) -> list[str]:
        letter = "lambda" if self.element == "barycentric" else "x"
        return [f"{letter}{i}" for i in range(1, self.width + 1)]

    @property
    def facts(self) -> dict[str, str | int]:
        """What a file says of itself, where its format has room."""
        return {
            "domain": self.problem.domain,
            "dim": self.problem.dim,
            "gamma": rational_text(self.problem.gamma),
            "degree": self.problem.degree,
            "element": self.element,
            "sha256": str(self.certificate.verdict.sha256),
        }

    def require_listable(self, most_nodes: int | None) -> None:
        """By default a file may take about MOST_BYTES."""
        if most_nodes is None:
            digits = self.layout.digits or DEFAULT_DIGITS
            most_nodes = MOST_BYTES // ((self.width + 1) * (digits + 4))
        if self.certificate.nodes > most_nodes:
            raise GaveUpError(
                f"the rule has {rational_text(self.certificate.nodes)} nodes, too many to write: "
                f"the limit is {most_nodes} (--max-nodes); --compact writes one row an orbit"
            )

    def rounded(self, convert: Callable[[Real], Entry]) -> list[RoundedShell[Entry]]:
        """All the work that can fail, so that it precedes the first byte of output."""
        listing, factor = Listing(self.certificate.draft), Real.of(1)
        stretch, shift = (2, -1) if self.element == "biunit" else (1, 0)
        if self.layout.sum_to_volume:
            factor = volume(self.problem).affine(stretch**self.problem.dim, 0)
        result = []
        for shell in listing.shells:
            table, weight = listing.values(shell)
            if self.problem.on_sphere:
                table = signed_table(Real.of(0), table, lambda x: x.affine(-1, 0))
            else:
                table = [x.affine(stretch, shift) for x in (Real.of(0), *table)]
            result.append(RoundedShell(shell, list(map(convert, table)), convert(weight * factor)))
        return result

    def decimal(self, value: Real) -> str:
        """The digits asked for; else enough of them to read back as the nearest double."""
        if self.layout.digits is not None:
            return str(value.digits(self.layout.digits))
        nearest = value.double()
        for count in range(DEFAULT_DIGITS, 2 * DEFAULT_DIGITS):
            if float(text := str(value.digits(count))) == nearest:
                break
        return text

    def rows(self, shells: list[RoundedShell[Entry]]) -> Iterator[tuple[list[Entry], Entry]]:
        """The coordinates and the weight of each node."""
        done = 0
        for shell, table, weight in shells:
            for pattern in shell.patterns():
                yield [table[k] for k in pattern[: self.width]], weight
                done += 1
                if done % NODES_BETWEEN_REPORTS == 0:
                    report(f"writing node {done:,} of {self.certificate.nodes:,}")


def normal_double(value: Real) -> float:
    """The nearest double, which must hold all its 53 bits."""
    double = value.double()
    if not sys.float_info.min <= abs(double) < math.inf and value.digits(3).units:
        raise GaveUpError(
            f"{value.digits(3)} is out of the range of a double; --format csv or json can hold it"
        )
    return double
