"""Plans of rules, whose sizes are compared before any of them is made."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from math import prod
from typing import NamedTuple

from certgen.core.certificate import Certificate
from certgen.core.exact_rule import ExactRule
from certgen.core.problem import Problem
from certgen.core.properties import Properties

# The checker proves each stored inner rule again, which is not worth its time past this count.
MAX_NODES_WITH_STORED_RULES = 10**12


class Plan(NamedTuple):
    """A rule whose size is known before the work of making it is done."""

    nodes: int
    make: Callable[[], Certificate | ExactRule]

    def rule(self) -> ExactRule:
        made = self.make()
        return made.rule if isinstance(made, Certificate) else made


class Factors(NamedTuple):
    """The sources of a derived rule's inner rules. `best` raises GaveUpError if it has none."""

    best: Callable[[Problem, Properties], Plan]
    # The rules that cost nothing, for this problem's domain in each dimension up to its own.
    stored: Callable[[Problem, Properties], dict[int, Plan]]


def combined_plan(
    problem: Problem, plans: Sequence[Plan], combine: Callable[..., ExactRule], construction: str
) -> Plan:
    """Plan a product or a join of the planned rules. `combine` makes it, as a `DerivedRule`."""

    def make() -> ExactRule:
        rules = tuple(map(cache(Plan.rule), plans))
        reached = replace(problem, degree=min(rule.problem.degree for rule in rules))
        return combine(reached, rules, metadata=combined_metadata(construction, rules))

    return Plan(prod(plan.nodes for plan in plans), make)


def combined_metadata(construction: str, rules: Sequence[ExactRule]) -> dict[str, str]:
    """Return metadata that names the inner rules, and carries their credits and sources."""
    names = (
        f"for {rule.problem.region.title} ({rule.metadata.get('construction', 'unnamed')})"
        for rule in rules
    )
    metadata = {"construction": f"{construction} {' and '.join(dict.fromkeys(names))}"}
    for key in ("credit", "source"):
        if texts := [str(rule.metadata[key]) for rule in rules if key in rule.metadata]:
            metadata[key] = "; ".join(dict.fromkeys(texts))
    return metadata
