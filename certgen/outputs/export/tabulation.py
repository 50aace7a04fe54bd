"""A rule's numbers on a chosen element, rounded once a shell and streamed a node at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Generic, NamedTuple, TypeVar

from certgen.errors import GaveUpError
from certgen.model.draft import gamma_text
from certgen.model.listing import Listing, signed_table, volume
from certgen.model.numbers import rational_text
from certgen.model.rounding import Real, combination
from certgen.model.sealing import Certificate
from certgen.model.shells import Shell
from certgen.outputs.export.elements import Element, element_for
from certgen.outputs.export.precision import DOUBLE, SPARE_DIGITS, Precision
from certgen.progress import report

DEFAULT_DIGITS = DOUBLE.digits + SPARE_DIGITS
MOST_BYTES = 2 * 10**9
NODES_BETWEEN_REPORTS = 1 << 12
REMEMBERED_COORDINATES = 1 << 14

Entry = TypeVar("Entry")
Fact = str | int | bool | list[list[str]]


class RoundedShell(NamedTuple, Generic[Entry]):
    shell: Shell
    node: Callable[[tuple[int, ...]], list[Entry]]  # the coordinates for a pattern
    weight: Entry


@dataclass(frozen=True)
class Layout:
    """How the user wants the numbers. The default element is the one of the certificate."""

    element: Element | None = None
    sum_to_volume: bool = False
    digits: int | None = None
    precision: Precision | None = None


class Tabulation:
    def __init__(self, certificate: Certificate, layout: Layout) -> None:
        self.certificate, self.layout = certificate, layout
        self.problem, self.count = certificate.draft.problem, certificate.nodes
        self.element = element_for(self.problem, layout.element)
        self.width = self.element.width(self.problem)
        self.precision = layout.precision or DOUBLE

    @property
    def columns(self) -> list[str]:
        letter = "lambda" if self.element.name == "barycentric" else "x"
        return [f"{letter}{i}" for i in range(1, self.width + 1)]

    @property
    def facts(self) -> dict[str, Fact]:
        """What a file says of itself, where its format has room."""
        verdict = self.certificate.verdict
        facts: dict[str, Fact] = {
            "domain": self.problem.domain,
            "dim": self.problem.dim,
            "gamma": gamma_text(self.problem.gamma),
            "degree": self.problem.degree,
            "element": self.element.name,
        }
        if self.element.vertices:
            facts["vertices"] = [list(map(rational_text, v)) for v in self.element.vertices]
        flaws = {"positive": verdict.positive, "inside": verdict.inside}
        facts |= {name: False for name, holds in flaws.items() if not holds}
        return facts | {"sha256": str(verdict.sha256)}

    def require_listable(self, most_nodes: int | None) -> None:
        """By default a rule may take about MOST_BYTES."""
        if most_nodes is None:
            digits = self.layout.digits or self.precision.digits + SPARE_DIGITS
            most_nodes = MOST_BYTES // ((self.width + 1) * (digits + 4))
        if self.count > most_nodes:
            raise GaveUpError(
                f"the rule has {rational_text(self.count)} nodes, too many to write: "
                f"the limit is {most_nodes} (--max-nodes); --compact writes one row an orbit"
            )

    def decimal(self, value: Real) -> str:
        """The digits asked for; else enough of them to read back as the nearest binary number."""
        digits, asked = self.layout.digits, self.layout.precision
        if digits is None or (asked and digits >= asked.digits):
            return self.precision.decimal(value, digits)
        return str(value.digits(digits))

    def numbers(self, convert: Callable[[Real], Entry]) -> "Numbers[Entry]":
        """The work that can fail is done here, so that it precedes the first byte of output."""
        shells = []
        for shell in self._listing.shells:
            coordinates, weight = self._listing.values(shell)
            node = self._node(coordinates, convert)
            shells.append(RoundedShell(shell, node, convert(weight * self._weight_sum)))
        return Numbers(shells, self.count)

    @cached_property
    def _listing(self) -> Listing:
        return Listing(self.certificate.draft)

    @cached_property
    def _weight_sum(self) -> Real:
        if not self.layout.sum_to_volume:
            return Real.of(1)
        return volume(self.problem) * Real.of(self.element.stretch(self.problem.dim))

    def _node(
        self, values: list[Real], convert: Callable[[Real], Entry]
    ) -> Callable[[tuple[int, ...]], list[Entry]]:
        if self.element.vertices:
            return self._cartesian_node(values, convert)
        if self.problem.on_sphere:
            exact = signed_table(Real.of(0), values, lambda x: x.affine(-1, 0))
        else:
            stretch, shift = (2, -1) if self.element.name == "biunit" else (1, 0)
            exact = [x.affine(stretch, shift) for x in (Real.of(0), *values)]
        table, width = list(map(convert, exact)), self.width
        return lambda pattern: [table[k] for k in pattern[:width]]

    def _cartesian_node(
        self, values: list[Real], convert: Callable[[Real], Entry]
    ) -> Callable[[tuple[int, ...]], list[Entry]]:
        positive = bool(self.certificate.verdict.inside) and all(x.nonzero for x in values)
        axes = list(zip(*self.element.vertices, strict=True))

        @lru_cache(REMEMBERED_COORDINATES)
        def coordinate(factors: tuple[Fraction, ...]) -> Entry:
            return convert(combination(list(zip(factors, values, strict=True)), positive=positive))

        def node(pattern: tuple[int, ...]) -> list[Entry]:
            row = []
            for axis in axes:
                factors = [Fraction(0)] * (len(values) + 1)
                for k, entry in zip(pattern, axis, strict=True):
                    factors[k] += entry
                row.append(coordinate(tuple(factors[1:])))
            return row

        return node


@dataclass(frozen=True)
class Numbers(Generic[Entry]):
    """Rounded nodes and weights, which can be read any number of times."""

    shells: list[RoundedShell[Entry]]
    count: int

    def rows(self) -> Iterator[tuple[list[Entry], Entry]]:
        """The coordinates and the weight of each node."""
        done = 0
        for shell, node, weight in self.shells:
            for pattern in shell.patterns():
                yield node(pattern), weight
                done += 1
                if done % NODES_BETWEEN_REPORTS == 0:
                    report(f"writing node {done:,} of {self.count:,}")

    def nodes(self) -> Iterator[list[Entry]]:
        return (node for node, _ in self.rows())

    def weights(self) -> Iterator[Entry]:
        return (weight for shell, _, weight in self.shells for _ in range(shell.size))
