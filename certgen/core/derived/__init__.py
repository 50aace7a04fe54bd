"""Rules that are derived from other rules, with one module for each operation.

A module has the name of the certificate's `operation` (or, for `array`, of its key), by which
`read_rule` finds it. It defines a subclass of `ExactRule` and the function
`read(problem, entry, rules, metadata)`, where `entry` is the certificate's `derived` or `array`.
"""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from math import prod
from typing import Any, ClassVar

from certgen.core.domains.elements import Element
from certgen.core.exact_rule import CompactRow, ExactRule
from certgen.core.listing import node_on
from certgen.core.problem import Problem
from certgen.core.writing import Json, head_document, metadata_document

# In the compact form, a factor with at most this many nodes has a row for each.
MAX_NODES_LISTED = 200


@dataclass(frozen=True)
class DerivedRule(ExactRule):
    """The result of one operation on `rules`, which are positive and inside their domains.

    These inner rules are called its factors. Unless a subclass says otherwise, there is one node
    for each way to choose a node from every factor.
    """

    problem: Problem
    rules: tuple[ExactRule, ...]
    metadata: Mapping[str, Any] = field(default_factory=dict, compare=False, kw_only=True)

    operation: ClassVar[str]

    @property
    def parameters(self) -> dict[str, Json]:
        """The members of `derived` other than `operation` and `rules`."""
        return {}

    @property
    @abstractmethod
    def description(self) -> str:
        """Sentences that tell a reader how factor 1, factor 2 and so on give the nodes."""

    def document(self) -> dict[str, Json]:
        inner = [
            {key: value for key, value in rule.document().items() if key != "identity"}
            for rule in self.rules
        ]
        head = head_document(self.problem, 3, self.node_count, at_most=self.at_most)
        derived = {"operation": self.operation, **self.parameters, "rules": inner}
        return head | {"derived": derived} | metadata_document(self.metadata)

    @property
    def node_count(self) -> int:
        return prod(rule.node_count for rule in self.rules)

    @property
    def row_count(self) -> int:
        return prod(rule.row_count for rule in self.rules)

    @property
    def at_most(self) -> bool:
        return any(rule.at_most for rule in self.rules)

    @property
    def is_interior(self) -> bool:
        return all(rule.is_interior for rule in self.rules)

    def compact_rows(self) -> Iterator[CompactRow]:
        """Yield the rows of every factor, each in the default coordinates of its own domain."""
        for number, rule in enumerate(self.rules, 1):
            element = Element.named(rule.problem.region)
            for row in rule.node_rows() if _is_listed(rule) else rule.compact_rows():
                if row.factor:
                    yield row._replace(factor=f"{number}.{row.factor}")
                else:
                    yield row._replace(factor=str(number), node=node_on(element, row.node))

    @property
    def explanation(self) -> str:
        sentences = [self.description]
        for number, rule in enumerate(self.rules, 1):
            if _is_listed(rule):
                continue
            if rule.explanation:
                opening = f"Factor {number} has factors of its own, from {number}.1 on."
                sentences.append(f"{opening} {rule.explanation}")
            else:
                sentences.append(f"A row of factor {number} is one node of an orbit.")
        return " ".join(sentences)


def _is_listed(rule: ExactRule) -> bool:
    return rule.node_count <= MAX_NODES_LISTED
