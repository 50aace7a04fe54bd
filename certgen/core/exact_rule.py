"""The interface that every kind of exact rule has.

The kinds are `OrbitRule`, `ConicalProduct`, and a class in each module of `certgen.core.derived`.
Certificates, `Rule` and all outputs reach a rule's nodes through this interface alone.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from certgen.core.listing import Chunk
from certgen.core.problem import Problem
from certgen.core.rounding import Real


class CompactRow(NamedTuple):
    """A row of a rule's compact form: one node of an orbit, or one node of a factor."""

    factor: str  # empty for an orbit of the rule itself; "2.1" is factor 1 of factor 2
    node: Sequence[Real]  # normalised stored coordinates if `factor` is empty; else as explained
    weight: Real  # of one node
    size: int = 1  # how many nodes the row stands for
    symmetry: str = "none"  # what gives the others


class ExactRule(ABC):
    """A rule with exact nodes and weights, in the form in which a certificate states it.

    It is not proved until its `document` has passed the checker; see `write_and_check`.
    """

    problem: Problem
    metadata: Mapping[str, Any]  # free text, which no proof reads

    # Counting

    @property
    @abstractmethod
    def node_count(self) -> int:
        """The number of distinct nodes, or with `at_most` an upper bound on it."""

    @property
    def at_most(self) -> bool:
        """Whether `node_count` is only an upper bound."""
        return False

    @property
    def row_count(self) -> int:
        """How many nodes `chunks` lists. With `at_most` it may be less than `node_count`."""
        return self.node_count

    # Writing

    @abstractmethod
    def document(self) -> dict[str, Any]:
        """Return the certificate's JSON, in the lowest format version that can state the rule."""

    # Listing

    @abstractmethod
    def chunks(self) -> Iterator[Chunk]:
        """Yield all nodes, in normalised stored coordinates and a fixed order.

        The weights sum to 1.
        """

    @abstractmethod
    def compact_rows(self) -> Iterator[CompactRow]:
        """Yield the rule's compact form, which has few rows however many nodes the rule has."""

    def node_rows(self) -> Iterator[CompactRow]:
        """Yield a row for every node, in the order of `chunks`."""
        for chunk in self.chunks():
            for i in range(len(chunk)):
                node = [column.entry(i) for column in chunk.coordinates]
                yield CompactRow("", node, chunk.weights.entry(i))

    # Properties. True is certain for a checked rule, and False means that it is not shown.

    @property
    def is_interior(self) -> bool:
        """Whether no node is on the boundary. It must agree with the checker's verdict."""
        return False

    @property
    def is_symmetric(self) -> bool:
        """Whether every symmetry of the domain keeps the rule."""
        return False

    @property
    def is_antipodal(self) -> bool:
        """Whether it is a sphere rule in which -x has the same weight as x."""
        return False

    # Words for a reader. Formulas stand between $ signs, with ^ and _ as in TeX.

    @property
    def explanation(self) -> str:
        """How the factors in `compact_rows` give the nodes. Empty if its rows are orbits."""
        return ""

    @property
    def definitions(self) -> list[str]:
        """Sentences that define the numbers of the factors exactly."""
        return []

    @property
    def factor_columns(self) -> tuple[str, ...]:
        """The column names of `compact_rows` if each row is one node of a factor, or else ()."""
        return ()

    @property
    def algebraic_degree(self) -> int | None:
        """The highest degree of the algebraic numbers that define its factors, if it is known."""
        return None
