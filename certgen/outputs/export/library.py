"""The rules that go into one file, each under its name, and grouped for the look-up by degree."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from certgen.core.certificate import Certificate
from certgen.errors import InputError
from certgen.outputs.export.precision import DOUBLE
from certgen.outputs.export.tabulation import Layout, Tabulation

DEFAULT_NAME = "rule"
DOMAIN_LETTERS = {"simplex": "t", "sphere": "s"}


class Member(NamedTuple):
    prefix: str  # such as rule_d5 or rule_t2_d5; the library's name if it has one rule only
    table: Tabulation

    @property
    def degree(self) -> int:
        return self.table.problem.degree


@dataclass(frozen=True)
class Series:
    """Rules for one domain and measure, by rising degree and then by their number of nodes."""

    prefix: str
    members: tuple[Member, ...]

    @property
    def choices(self) -> list[Member]:
        """The rules that the look-up by degree chooses from: the smallest of each degree."""
        return list({member.degree: member for member in reversed(self.members)}.values())[::-1]


class Library:
    """The rules that go into one exported file.

    With `several`, names include the degree and the file has a look-up, even for a single rule.
    """

    def __init__(
        self, certificates: Sequence[Certificate], layout: Layout, name: str, *, several: bool
    ) -> None:
        self.name, self.layout, self.precision = name, layout, layout.precision or DOUBLE
        tables = [Tabulation(c, layout) for c in {c.raw: c for c in certificates}.values()]
        self.series = list(_series(name, tables)) if several else []
        members = [member for series in self.series for member in series.members]
        self.members = members or [Member(name, tables[0])]

    @property
    def fingerprint(self) -> str:
        """A hash that two files share only if they define the same names in the same way."""
        hashes = [(m.prefix, m.table.certificate.sha256) for m in self.members]
        element = self.members[0].table.facts
        layout = (self.layout.sum_to_volume, self.layout.digits, self.precision.name)
        return hashlib.sha256(repr((hashes, element, layout)).encode()).hexdigest()[:16]


def require_identifier(name: str) -> None:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,47}", name):
        raise InputError("--name takes a letter and then up to 47 letters, digits or underscores")


def _series(name: str, tables: list[Tabulation]) -> Iterator[Series]:
    alike: dict[tuple[object, ...], list[Tabulation]] = {}
    for table in tables:
        problem = table.problem
        alike.setdefault((problem.domain, problem.dim, problem.gamma), []).append(table)
    used: Counter[str] = Counter()

    def unique(prefix: str) -> str:
        used[prefix] += 1
        return prefix if used[prefix] == 1 else f"{prefix}_{used[prefix]}"

    for group in alike.values():
        problem = group[0].problem
        space = f"{DOMAIN_LETTERS.get(problem.domain, problem.domain)}{problem.dim}"
        prefix = name if len(alike) == 1 else unique(f"{name}_{space}")
        group.sort(key=lambda table: (table.problem.degree, table.certificate.nodes))
        members = (Member(unique(f"{prefix}_d{table.problem.degree}"), table) for table in group)
        yield Series(prefix, tuple(members))
