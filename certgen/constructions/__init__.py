"""The ways to make a rule.

A module that defines `propose` is a `Construction`, and is found automatically. One that defines
only `build` serves the catalogue's recipes. The modules for products, joins, arrays and phases
return a `Plan` instead, and `certgen.catalogue` calls them.
"""

import importlib
import pkgutil
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Protocol, cast

from certgen.core.certificate import Certificate
from certgen.core.problem import Problem
from certgen.core.properties import Properties

# Plain JSON data, from which `build` gives the same bytes on every machine.
Recipe = dict[str, Any]


@dataclass(frozen=True)
class Request:
    """The problem that the user asked for, and the properties that the rule must have."""

    asked: Problem
    rational: bool = False
    effort: int = 1  # a factor on the work of a search
    to_beat: int | None = None  # the fewest nodes proposed so far
    symmetric: bool = False  # every permutation, and on the sphere every change of signs, keeps it
    interior: bool = False

    @property
    def wanted(self) -> Properties:
        return Properties(self.symmetric, self.interior and not self.asked.on_sphere, self.rational)

    @property
    def problem(self) -> Problem:
        """The problem that a symmetric rule solves. A sphere's degree is rounded up to odd."""
        return replace(self.asked, degree=self.asked.degree | self.asked.on_sphere)

    def is_answered_by(self, certificate: Certificate) -> bool:
        """Return whether this is a positive rule for the problem, with the wanted properties."""
        return (
            certificate.problem.region == self.asked.region
            and certificate.problem.degree >= self.asked.degree
            and certificate.is_positive_and_inside
            and certificate.properties.has(self.wanted)
        )


@dataclass(frozen=True)
class Proposal:
    """A rule that seems to exist: its size, the problem that it solves, and how to build it."""

    nodes: int
    problem: Problem
    recipe: Recipe


class Construction(Protocol):
    """What a module of this folder must define to be a construction.

    It is asked only about the simplex and the sphere with one gamma, unless it sets
    `TAKES_GAMMA_LIST = True` for unequal gammas or `TAKES_ANY_DOMAIN = True` for other domains.
    """

    ORDER: int  # the quick ones are asked first, so that a search knows what it must beat

    def propose(self, request: Request) -> Iterator[Proposal]:
        """Yield the rules that seem to exist, smallest first. Floating point may be used here."""

    def build(self, problem: Problem, recipe: Recipe) -> Certificate:
        """Build and check the rule, with the same bytes on every machine, or raise GaveUpError."""


def construction(name: str) -> Construction:
    return cast(Construction, importlib.import_module(f"{__name__}.{name}"))


def construction_names() -> list[str]:
    names = [module.name for module in pkgutil.iter_modules(__path__)]
    names = [name for name in names if hasattr(construction(name), "propose")]
    return sorted(names, key=lambda name: (construction(name).ORDER, name))
