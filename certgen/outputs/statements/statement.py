"""What a certificate proves, in words and formulas of any notation."""

import textwrap
from fractions import Fraction
from itertools import groupby

from certgen.catalogue.standing import Standing
from certgen.core.certificate import Certificate
from certgen.core.numbers import rational_text
from certgen.core.orbit_rule import OrbitRule
from certgen.core.rounding import Real
from certgen.core.wording import count_text
from certgen.outputs.statements.factor_description import FactorDescription
from certgen.outputs.statements.notation import Notation
from certgen.outputs.statements.orbit_description import OrbitDescription
from certgen.outputs.statements.orbit_table import OrbitRow, spelt_runs
from certgen.outputs.statements.user_text import credits_of, metadata_text

CREDIT_KEYS = ("construction", "credit", "source")
UNBROKEN_DIGITS = 24


class Statement:
    """A certificate's claims in one notation.

    Sentences have their formulas marked as mathematics. `bound`, `ratio` and the entries of the
    table are bare formulas, which the caller must mark.
    """

    def __init__(self, certificate: Certificate, notation: Notation) -> None:
        self.certificate, self.notation = certificate, notation
        self.rule, self.problem = certificate.rule, certificate.problem
        self.sha256 = certificate.sha256
        self.description = (
            OrbitDescription(self.rule, notation)
            if isinstance(self.rule, OrbitRule)
            else FactorDescription(self.rule, notation)
        )
        self.speller, self.math = self.description.speller, notation.math.format
        self.comparison = Standing.of(certificate)
        self.space = notation.sentence(self.problem.region.space)

    @property
    def title(self) -> str:
        nodes, at_most = self.certificate.nodes, self.certificate.at_most
        *_, count = count_text(nodes, at_most=at_most).split()
        if "e" in count:
            about = self.notation.signs["~"] * (not at_most)
            count = about + self.notation.ten_to.format(*count.split("e"))
        return f"Degree {self.problem.degree} on {self.space} with {self._nodes(count)}"

    def _nodes(self, count: str) -> str:
        plural = "s" * (self.certificate.nodes > 1)
        return f"{'at most ' * self.certificate.at_most}{self.math(count)} node{plural}"

    @property
    def measure(self) -> str:
        notation, x = self.notation, self.notation.var("x", "i")
        on_sphere = self.problem.on_sphere
        if self.problem.has_usual_measure:
            return self.problem.region.usual_measure
        base = f"|{x}|" if on_sphere else "{" + x + "}" if notation.stacks else x
        exponents = [2 * g + 1 if on_sphere else g for g in self.problem.gammas]
        exponent, listed = self.speller.number(exponents[0], factor=True), ""
        if not self.problem.has_one_gamma:
            exponent, runs = notation.var("e", "i"), groupby(exponents)
            values = [(e, len(list(run))) for e, run in runs]
            entries = spelt_runs(values, self.speller.number, notation)
            listed = f" with {self.math(notation.var('e') + ' = ' + entries)}"
        power = notation.power.format(base, exponent)
        return f"the density {self.math(notation.signs['prod'] + power)}{listed}"

    @property
    def quality(self) -> str:
        verdict = self.certificate.verdict
        weights = "Every weight is positive" if verdict.positive else "Some weights are negative"
        if not self.problem.region.is_cell:
            return f"{weights}."
        if verdict.interior:
            return f"{weights}, and every node is interior."
        if self.certificate.at_most:  # Such a rule may be interior without that being shown.
            return f"{weights}, and every node lies in {self.space}."
        if verdict.inside:
            return f"{weights}, and every node lies in {self.space}, some on its boundary."
        return f"{weights}, and some nodes lie outside {self.space}."

    @property
    def theorem(self) -> str:
        return self.theorem_for("below")

    def theorem_for(self, place: str) -> str:
        """The theorem, where `place` says where the reader finds the nodes."""
        f = self.math(self.notation.var("f"))
        digits = textwrap.wrap(rational_text(self.certificate.nodes), UNBROKEN_DIGITS)
        nodes = self._nodes(self.notation.signs["break"].join(digits))
        which = f"the nodes {place}, which are {nodes}" if self.certificate.at_most else None
        return (
            f"For every polynomial {f} of degree at most {self.problem.degree}, the mean of {f} "
            f"over {self.space}, for {self.measure}, equals its weighted sum over "
            f"{which or f'the {nodes} {place}'}. {self.quality}"
        )

    @property
    def bound(self) -> str:
        return self.speller.count(self.comparison.bound)

    @property
    def ratio(self) -> str:
        """The number of nodes over the lower bound, to three digits."""
        ratio = Fraction(self.certificate.nodes, self.comparison.bound)
        if Fraction(199, 2) <= ratio < 10**6:
            return str(round(ratio))
        return self.speller.digits(Real.of(ratio), 4 if 1 < ratio < Fraction(101, 100) else 3)

    @property
    def standing(self) -> str:
        """How the number of nodes compares with the lower bound."""
        name = self.notation.escape(self.comparison.bound_name)
        if self.comparison.is_minimal:
            minimal = f"The rule is minimal: {self.comparison.minimality}."
            return f"This attains the lower bound of {name}. {minimal}"
        return (
            f"The number of nodes is {'at most about ' * self.certificate.at_most}"
            f"{self.math(self.ratio)} times the lower bound of {name}, "
            f"which is {self.math(self.bound)}."
        )

    @property
    def is_product(self) -> bool:
        """Whether the table lists factors and not orbits."""
        return isinstance(self.description, FactorDescription)

    @property
    def headings(self) -> OrbitRow:
        return self.description.headings

    @property
    def orbits(self) -> list[OrbitRow]:
        """The rows of the table: orbits, or the nodes of factors."""
        return self.description.rows

    @property
    def legend(self) -> str:
        """How to read the table."""
        return self.description.legend

    @property
    def numbers(self) -> str:
        """What the reader must know of the field or the box, if anything."""
        return self.description.numbers

    @property
    def notes(self) -> list[tuple[str, str]]:
        """All of the metadata, escaped."""
        escape = self.notation.escape
        return [
            (escape(metadata_text(key)), escape(metadata_text(value)))
            for key, value in self.certificate.metadata.items()
        ]

    @property
    def credits(self) -> list[tuple[str, str]]:
        """The metadata that says where the rule comes from, escaped and of bounded length."""
        credits = credits_of(self.certificate.metadata, CREDIT_KEYS)
        return [(key, self.notation.escape(text)) for key, text in credits]
