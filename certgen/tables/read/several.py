"""Deciding whether a sheet holds one rule or several, and reading each."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, product

import numpy as np

from certgen.errors import GaveUpError, InputError
from certgen.tables.measure.degree import measure
from certgen.tables.read.candidates import Readings
from certgen.tables.read.choosing import choose_reading
from certgen.tables.read.columns import (
    by_label,
    column,
    integer_columns,
    selected,
    without_column,
    without_weightless,
)
from certgen.tables.read.expansions import CYCLIC_EXPANSIONS
from certgen.tables.read.geometry import Geometry
from certgen.tables.read.interpretation import Reading
from certgen.tables.read.options import ReadOptions
from certgen.tables.read.sheet import Sheet
from certgen.tables.read.trials import NEARLY_EXACT, TIGHT, Trial, try_reading
from certgen.tables.table import Table

MAX_GUESSED_RULES = MAX_GUESSED_ORBITS = 200
MAX_PAIRED_ROWS = 20_000
UNREADABLE = -1
WHOLE_FILE = 0  # The value of --rule that forbids dividing a file.


@dataclass
class Candidate:
    """A sheet taken as one rule. Each costly step is done once, and only when it is needed.

    `like` is the reading of another rule in the same file, which settles ties.
    """

    sheet: Sheet
    options: ReadOptions
    element: Geometry | None
    like: Reading | None = None

    @cached_property
    def _outcome(self) -> Reading | InputError:
        if not self.sheet.rows:
            return self.sheet.fault or InputError("there are several rules")
        try:
            return choose_reading(Readings(self.sheet, self.options, self.element), self.like)
        except InputError as error:
            return error

    @cached_property
    def trial(self) -> Trial | None:
        return None if isinstance(self._outcome, InputError) else try_reading(self._outcome)

    @cached_property
    def _table(self) -> Table:
        if isinstance(self._outcome, InputError):
            raise self._outcome
        return self._outcome.table()

    @cached_property
    def degree(self) -> int:
        with suppress(InputError, GaveUpError):
            return measure(self._table).degree
        return UNREADABLE

    def table(self) -> Table:
        """The table. Raises InputError if it is ambiguous, or its header does not fit it."""
        sheet, trial = self.sheet, self.trial
        self._refuse_cyclic_orbits()
        if sheet.stray and not (trial and _is_clearly_a_rule(trial)):
            raise InputError(sheet.stray)
        table = self._table
        sibling_domain = self.like and (self.like.geometry.domain, self.like.geometry.dim)
        is_sure = trial and trial.tight_degree >= min(2, len(table.nodes))
        if sibling_domain and sibling_domain != (table.domain, table.dim) and not is_sure:
            raise InputError(f"{sheet.place(0)}: these rows are no rule like the others")
        sizes = {len(table.nodes), len(sheet.rows), len(sheet.rows) * sheet.width}
        shapes = {table.dim, table.dim + 1, table.dim + 2}
        for place, integers in ((header.place, set(header.integers)) for header in sheet.headers):
            # A header may give the degree, or a lower one, and no count.
            if not (integers & sizes or integers <= shapes or max(integers) <= self.degree):
                listed = " ".join(map(str, sorted(integers, reverse=True)[:5]))
                raise InputError(
                    f"{place}: {listed} is neither the number of nodes, which is "
                    f"{len(table.nodes)}, nor a degree that they reach"
                )
        return table

    def _refuse_cyclic_orbits(self) -> None:
        """The full orbits of a rule with cyclic symmetry are a rule too, with more nodes."""
        sheet, trial = self.sheet, self.trial
        images = trial.reading.images if trial else None
        is_decided = self.options.expand or sheet.stated.expand or "cycles" in sheet.stated.hints
        if is_decided or not 0 < len(sheet.rows) <= MAX_GUESSED_ORBITS:
            return
        if trial and trial.tight_degree >= 2 and not images:
            return
        for expansion, free_degree in CYCLIC_EXPANSIONS.items():
            cyclic = replace(self, options=replace(self.options, expand=expansion), like=None)
            other = cyclic.trial
            # Where the rows are not filled in at all, it takes more to call them orbits.
            if not other or other.tight_degree <= max(free_degree, 1 if images else 2):
                continue
            region = other.reading.geometry.region
            if trial and trial.tight_degree and trial.reading.geometry.region != region:
                continue  # The rows are a rule on another domain.
            if (trial and len(other.nodes) == len(trial.nodes)) or cyclic.degree < self.degree:
                continue
            rival = f"--expand {images.expansion if images else 'none'}"
            raise InputError(
                f"these rows may be cyclic orbits, which give {len(other.nodes)} nodes of degree "
                f"{cyclic.degree}; say what a row stands for with --expand {expansion} or {rival}"
            )

    def rules(self) -> list["Candidate"]:
        """The separate rules in this sheet, or the sheet itself if it is one rule."""
        if self.options.rule == WHOLE_FILE:
            return [self]
        for parts in self._divisions():
            *rest, largest = sorted(parts, key=lambda part: _size(part.sheet))
            if self._is_divided(largest, rest):
                for part in rest:
                    part.like = largest.trial.reading if largest.trial else None
                return [rule for part in parts for rule in part.rules()]
        return self._embedded_pair() or [self]

    def _part(self, sheet: Sheet) -> "Candidate":
        return Candidate(sheet, self.options, self.element, self.like)

    def _divisions(self) -> Iterator[list["Candidate"]]:
        """The ways to divide the sheet: at titles, by a column of labels, by sums of weights."""
        sheet = self.sheet
        if sheet.parts:
            yield list(map(self._part, sheet.parts))
        if not sheet.rows or sheet.width < 2:
            return
        is_of_orbits = sheet.stated.expand or sheet.counts
        if sheet.width > 2 and not is_of_orbits and 0 in integer_columns(sheet):
            labels = list(column(sheet, 0))
            if labels == sorted(labels) and 1 < len(set(labels)) <= min(
                len(labels) - 1, MAX_GUESSED_RULES
            ):
                rest = without_column(sheet, 0, "column 1 names the rule")
                yield list(map(self._part, by_label(rest, labels, "label")))
        if sheet.lines and not sheet.parts and (ends := self._rule_ends(-1)):
            # With negative weights, the running sum may come back to where a rule ended.
            parts = self._cut(self._rule_ends(0))
            if not all(map(_is_rule, parts)):
                parts = self._cut(ends)
            is_even = len({len(part.sheet.rows) for part in parts}) == 1
            is_filled_in = self.trial and self.trial.reading.images
            # So many single rules pass through these sums that each part must be a rule by itself.
            needs_proof = is_even or is_filled_in or sheet.width == 2
            if not needs_proof or self._are_separate_rules(parts):
                yield parts

    def _are_separate_rules(self, parts: list["Candidate"]) -> bool:
        """Raises InputError if the parts are rules, and their union is as good a one."""
        whole = self.trial
        if not whole or not all(_is_rule(part) and _is_alike(part, self) for part in parts):
            return False
        highest = max(part.degree for part in parts)
        if self.degree > highest:
            return False
        if self.degree == highest and whole.has_usual_sum(TIGHT) and self.options.rule is None:
            raise InputError(
                f"these rows are one rule of degree {highest}, or {len(parts)} rules of which the "
                f"second begins at {parts[1].sheet.place(0)}; choose one of those with --rule N, "
                f"or all the rows with --rule {WHOLE_FILE}"
            )
        return True

    def _cut(self, ends: list[int]) -> list["Candidate"]:
        sheet = self.sheet
        if self.trial and (sheet.alternatives or sheet.stated.expand):
            sheet = self.trial.reading.columns.sheet
        return [
            self._part(
                replace(selected(sheet, range(a, b)), name=f"at {sheet.place(a)}", headers=())
            )
            for a, b in pairwise([0, *ends])
        ]

    def _rule_ends(self, which: int) -> list[int]:
        """Where rules end that follow each other with nothing between them.

        A rule ends at the first (0) or the last (-1) row where the weights reach a usual sum.
        """
        trial = self.trial
        if trial is None or trial.reading.columns.sheet.weights is None:
            return []
        images, weights = trial.reading.images, trial.weights
        if images and len(images.rows) == len(weights):
            weights = np.bincount(images.rows, weights).astype(float)
        for usual in (trial.reading.geometry.volume, 1.0):
            count = trial.total / usual if usual > 0 else 0
            if 1.5 < count <= MAX_GUESSED_RULES and abs(count - round(count)) < TIGHT:
                sums = np.cumsum(weights) * count
                ends = [np.flatnonzero(abs(sums - k) < TIGHT) for k in range(1, round(count) + 1)]
                rows = [int(found[which]) + 1 for found in ends if len(found)]
                is_complete = len(rows) == len(ends) and len(weights) == len(self.sheet.rows)
                if is_complete and rows == sorted(rows):
                    return rows
        return []

    def _is_divided(self, largest: "Candidate", rest: list["Candidate"]) -> bool:
        """Whether the parts are separate rules, and not the orbits of one rule.

        Joining orbits raises the degree, and joining rules does not.
        """
        sheet = self.sheet
        if not sheet.rows and sheet.fault is None:
            return True
        degrees = {part.sheet.stated.degree for part in (largest, *rest)}
        if None not in degrees and len(degrees) > 1:
            return True
        if not largest.sheet.rows:
            return largest.sheet.fault is None or len(largest.rules()) > 1
        trial = largest.trial
        if trial is None or not trial.degree:
            return False
        for part in rest:
            part.like = trial.reading
        if sheet.fault:
            return all(
                part.trial and (part.trial.degree or part.trial.has_usual_sum())
                for part in rest
                if part.sheet.rows
            )
        # The rows of one orbit fill themselves in, and would pass for a rule.
        whole = self.trial
        is_whole_rule = whole and whole.tight_degree >= 2 and not whole.reading.images
        if trial.reading.images and (trial.degree < 2 or is_whole_rule):
            return False
        # Whatever the other parts are, they bring the sums of whole rules and spoil this one.
        count = whole.total / trial.total if whole and trial.has_usual_sum(TIGHT) else 0
        if count > 1.5 and abs(count - round(count)) < TIGHT and self.degree < largest.degree:
            return True
        sums = (part.trial.total if part.trial else 0.0 for part in rest)
        matches = (
            sum(abs(total / trial.total - 1) < NEARLY_EXACT for total in sums)
            if trial.degree > 1 or trial.has_usual_sum()
            else 0
        )
        return 2 * matches >= len(rest) and self.degree <= largest.degree

    def _embedded_pair(self) -> list["Candidate"]:
        """Two rules on the same nodes, if two columns without names are their weights."""
        sheet = self.sheet
        if not sheet.rows or sheet.width < 3 or sheet.weights or self.options.columns:
            return []
        if len(sheet.rows) > MAX_PAIRED_ROWS:
            return []
        if self.options.weights == "none" or (self.trial and self.trial.tight_degree):
            return []
        places = {"last": (sheet.width - 2, sheet.width - 1), "first": (0, 1)}
        expansions = ["none", None] if len(sheet.rows) <= MAX_GUESSED_ORBITS else ["none"]
        for expand, (place, columns) in product(expansions, places.items()):
            nodes = without_column(without_column(sheet, columns[1]), columns[0])
            nodes = replace(nodes, stated=replace(nodes.stated, expand=expand))
            pair = [
                self._part(
                    without_weightless(
                        replace(
                            nodes,
                            weights=column(sheet, index),
                            name=f"weights in column {index + 1}",
                            headers=(),
                            notes=(*nodes.notes, f"weights in column {index + 1}, one of two"),
                        )
                    )
                )
                for index in columns
                if self.options.weights in (None, place)
            ]
            trials = [part.trial for part in pair if part.trial and part.trial.tight_degree]
            # Filled in, any rows reach a low degree; so their weights must have a rule's sum.
            trials = [trial for trial in trials if expand or trial.has_usual_sum(TIGHT)]
            is_one_element = len({trial.reading.geometry.description for trial in trials}) == 1
            if len(trials) == 2 and is_one_element and max(t.tight_degree for t in trials) >= 2:
                return pair
        return []


def _is_rule(part: Candidate) -> bool:
    return bool(part.trial and part.trial.tight_degree)


def _is_alike(part: Candidate, whole: Candidate) -> bool:
    """Whether a part is read like the whole. Any one orbit is a rule of degree 1, and is not."""
    if not part.trial or not whole.trial:
        return False
    own, other = part.trial.reading, whole.trial.reading
    return (
        own.geometry.description == other.geometry.description
        and (own.images is None) == (other.images is None)
        and (own.images is None or part.trial.tight_degree >= 2)
    )


def _is_clearly_a_rule(trial: Trial) -> bool:
    """A single orbit without weights does not count, since almost any numbers give one."""
    is_bare_orbit = trial.reading.images and trial.reading.columns.sheet.weights is None
    return (trial.degree > 1 and not is_bare_orbit) or trial.has_usual_sum(TIGHT)


def _size(sheet: Sheet) -> int:
    return len(sheet.rows) or sum(map(_size, sheet.parts))
