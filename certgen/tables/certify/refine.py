"""Refining a table to an exact rule, and making sure that the rule is still the table's."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from certgen.core.certificate import Certificate, RejectedDraftError, write_and_check
from certgen.core.draft import Draft
from certgen.core.exact_rule import ExactRule
from certgen.core.numbers import Box
from certgen.core.rounding import bits_for
from certgen.core.wording import counted
from certgen.errors import GaveUpError
from certgen.numerics.refining import pinned, prove
from certgen.numerics.unknowns import box_of, with_unknowns
from certgen.tables.auditing import Audit
from certgen.tables.certify.admission import degrees_to_try
from certgen.tables.certify.factoring import PointSet
from certgen.tables.certify.matching import DOUBLE_BITS, Matching, match_rows
from certgen.tables.certify.orbits import table_draft, without_coincidences
from certgen.tables.certify.products import ProductFinder
from certgen.tables.certify.rotations import matrix_draft
from certgen.tables.measure.symmetry import Symmetry, find_symmetry
from certgen.tables.table import Table

CONSTRUCTION = "refined from a table of decimals"
GUARD_DIGITS = 5
# With no more unknowns, an attempt that fails costs a second or two.
CHEAP_UNKNOWNS = 60
# Farther than this, however coarse the table, a rule is no longer the same one.
LARGEST_DISTANCE = 0.01


class Refinement(NamedTuple):
    solved: Draft | None  # `prove` rebuilds the certificate from it. A product has none.
    certificate: Certificate
    matching: Matching


def refine(table: Table, audit: Audit, claim: int | None, metadata: dict[str, str]) -> Refinement:
    """Certify the table at the degree that it reaches or, failing that, at the one claimed."""
    *higher, lowest = degrees_to_try(audit, claim)
    metadata = {"construction": CONSTRUCTION, **metadata}
    refiner = _Refiner(table, audit.symmetry, audit.report.node_error, metadata)
    for degree in higher:
        with suppress(GaveUpError):
            return refiner.at_degree(degree)
    try:
        return refiner.at_degree(lowest)
    except GaveUpError as error:
        hint = "\na lower --degree may still be provable" * (lowest > 1)
        raise GaveUpError(f"cannot prove degree {lowest}: {error}{hint}") from error


def describe_numbers(certificate: Certificate) -> str:
    if not certificate.has_orbits:
        return "a product, factor by factor"
    system = certificate.draft.system
    if isinstance(system, Box):
        return f"a box of {counted(len(system.center), 'unknown')}"
    return f"a field of degree {len(system.polynomial) - 1}" if system else "rational numbers"


def _refined_factor(table: Table, degree: int, error: float) -> ExactRule:
    refiner = _Refiner(table, find_symmetry(table, error), error, {})
    return refiner.as_orbits(degree).certificate.rule


@dataclass(frozen=True)
class _Refiner:
    table: Table
    symmetry: Symmetry
    error: float  # A bound for the error of a coordinate.
    metadata: dict[str, str]

    @property
    def places(self) -> int:
        """The right decimal places: a whole number, so that noise does not reach pinned numbers."""
        return round(-math.log10(self.error))

    @property
    def allowed_distance(self) -> float:
        """An ill-conditioned rule may cost the table half of its right digits, but no more."""
        return min(max(math.sqrt(self.error), self.symmetry.tolerance), LARGEST_DISTANCE)

    def at_degree(self, degree: int) -> Refinement:
        with suppress(GaveUpError):
            if proved := self.as_product(degree):
                return proved
        try:
            return self.as_orbits(degree)
        except GaveUpError:
            with suppress(GaveUpError):
                if proved := self._with_more_unknowns(degree):
                    return proved
            # Where the equations are singular, the numbers are less accurate than the errors
            # suggest. That can hide the very symmetry under which the equations are regular.
            loose = find_symmetry(self.table, self.allowed_distance)
            if loose.order <= self.symmetry.order or loose.merged != self.symmetry.merged:
                raise
            return replace(self, symmetry=loose).as_orbits(degree)

    def as_product(self, degree: int) -> Refinement | None:
        table = self.table
        nodes = PointSet.of(table, self.symmetry, self.error)
        finder = ProductFinder(table, degree, _refined_factor)
        product = finder.product(nodes, table.domain, table.gamma)
        # A certificate of orbits counts its nodes exactly, which such a product could not.
        if product is None or product.at_most:
            return None
        return self._matched(write_and_check(replace(product, metadata=self.metadata)), None)

    def as_orbits(self, degree: int) -> Refinement:
        """Signed permutations give format version 1, so they come first where they are cheap."""
        table, symmetry = self.table, self.symmetry
        draft = table_draft(table, symmetry, degree).described(**self.metadata)
        if table.printed_digits is None and _is_exact(draft):
            return self._proved(draft)
        guess = with_unknowns(draft, self.places + GUARD_DIGITS + degree)

        def under_permutations() -> Refinement:
            return self._proved(pinned(guess, Fraction(10) ** -self.places))

        failure = None
        if len(box_of(guess).center) <= CHEAP_UNKNOWNS:
            try:
                return under_permutations()
            except GaveUpError as error:
                failure = error
        try:
            if solved := matrix_draft(table, symmetry, draft, self.places):
                return self._proved(solved)
        except GaveUpError:
            if failure:
                raise
        if failure:
            raise failure
        return under_permutations()

    def _with_more_unknowns(self, degree: int) -> Refinement | None:
        """Coordinates that are equal by coincidence may leave too few unknowns for a box."""
        error = Fraction(10) ** -self.places
        draft = table_draft(self.table, self.symmetry, degree).described(**self.metadata)
        parted = without_coincidences(draft, self.symmetry.order, error / 1000)
        if parted is None:
            return None
        return self._proved(
            pinned(with_unknowns(parted, self.places + GUARD_DIGITS + degree), error)
        )

    def _proved(self, solved: Draft) -> Refinement:
        return self._matched(prove(solved), solved)

    def _matched(self, certificate: Certificate, solved: Draft | None) -> Refinement:
        bits = max(bits_for(self.places + GUARD_DIGITS), DOUBLE_BITS)
        matching = match_rows(self.table, self.symmetry, certificate, bits)
        if matching.distance > (allowed := self.allowed_distance):
            raise GaveUpError(
                f"the exact rule nearby is {matching.distance:.2g} from the table, whose digits "
                f"allow {allowed:.2g}, so it may be another rule"
            )
        return Refinement(solved, certificate, matching)


def _is_exact(draft: Draft) -> bool:
    try:
        write_and_check(draft)
    except RejectedDraftError:
        return False
    return True
