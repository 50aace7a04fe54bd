"""Looking for the one printed number that explains a table's error, wherever it stands.

Each number is varied in turn. The few whose effect on the moments looks most like the table's
error are solved for by the Gauss-Newton method, and the corrected table is measured again.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Context, Decimal

import numpy as np

from certgen.core.numerals import TELLING_DIGITS, own_last_place, significant_digits
from certgen.errors import CertgenError
from certgen.numerics.arithmetic import DOUBLE, Arithmetic
from certgen.numerics.basis import Basis
from certgen.tables.measure.degree import Measurement, loses_digits, measure
from certgen.tables.measure.profile import EASY_LONG_WORK, EASY_WORK, MAX_DIGITS, MAX_LONG_WORK
from certgen.tables.table import Floats, Indices, Origin, Table

MAX_CANDIDATES = 600
TRIED = 3
# Symmetry can leave no equation in several degrees, so the search looks this far past a miss.
DEGREES_AHEAD, HIGHEST_DEGREE = 6, 20
# A number is tried if varying it can remove all but this share of the error.
LEFT_OVER = 0.5
MAX_STEPS = 40
# The correction must make the table this many times more accurate.
GAIN = 300
# If it also raises a sound table's degree by less than this, one equation may have been enough.
SURE_RISE, SURE_RISE_IF_CENTRALLY_SYMMETRIC = 3, 6
# Below this degree there are so few equations that one number can meet them by chance.
SURE_DEGREE = 4
# A correction that is one slip of the pen away, in this many digits, is not found by chance.
SURE_DIGITS = 8
SLIP_MARGIN = 10  # On the error of an estimate, since the rounding of other numbers moves it.
# An outlier is this many units of its last place off, and causes this many times the other errors.
# A unit counts as no less than the error that a few operations on doubles leave.
OUTLIER_UNITS, OUTLIER_GAIN, DOUBLE_UNIT = 30, 4, 3e-16
MAX_OUTLIER_CANDIDATES, OUTLIER_WORK = 2000, 3e5
_STEP = Decimal("1e-7")
_LONG = Context(prec=320)


@dataclass(frozen=True)
class Typo:
    printed: Decimal  # Without its sign.
    right: Decimal
    rows: tuple[int, ...]  # The indices of the nodes that it changes.
    repaired: Measurement


@dataclass(frozen=True)
class Outlier:
    """A printed number that is far less accurate than the others, though the degree holds."""

    printed: Decimal  # Without its sign.
    right: Decimal
    rows: tuple[int, ...]
    gain: float  # How many times the right value shrinks the errors.

    @property
    def error(self) -> float:
        return float(abs(self.right - self.printed))


def find_outlier(table: Table, measured: Measurement, min_digits: int | None) -> Outlier | None:
    """The number that causes nearly all of the errors, where they pass for wrong last digits.

    A number with fewer digits than the others may be rounded at its own last place, unless more
    digits are claimed.
    """
    if table.origin is None or measured.degree == 0 or table.printed_digits is None:
        return None
    count, degree = len(table.nodes), min(measured.degree, HIGHEST_DEGREE)
    # The error of a node with a small weight drowns in the rounding of double precision.
    is_fine = measured.backward_error < 1e-12
    arithmetic = Arithmetic(min(table.printed_digits + 2, MAX_DIGITS)) if is_fine else DOUBLE
    search = _TypoSearch(table, table.origin, degree, arithmetic)
    search.basis = search.basis.narrowed(count, OUTLIER_WORK)
    if search.basis.work(count) > EASY_LONG_WORK:
        return None
    with np.errstate(all="ignore"):
        return search.outlier(10.0 ** -min(min_digits, MAX_DIGITS) if min_digits else math.inf)


def find_typo(table: Table, measured: Measurement, suspect_row: int | None) -> Typo | None:
    """The one wrong number, if there is one. Without a suspect row, it must occur repeatedly."""
    origin = table.origin
    is_damaged = (
        measured.degree == 0
        or measured.strict_degree < measured.degree
        or loses_digits(table, measured)
    )
    if origin is None or not (
        is_damaged or measured.degree <= DEGREES_AHEAD or suspect_row is not None
    ):
        return None
    error = float(measured.profile.backward_errors[measured.strict_degree + 1])
    miss = measured.strict_degree + 1
    top = min(max(miss + DEGREES_AHEAD, measured.degree), HIGHEST_DEGREE)
    arithmetic = (
        DOUBLE if error > 1e-10 and measured.backward_error > 1e-10 else measured.profile.arithmetic
    )
    with np.errstate(all="ignore"):
        search = _TypoSearch(table, origin, top, arithmetic)
        first, first_degree = None, 0
        for printed, degree in search.likeliest(miss, suspect_row):
            if first and degree != first_degree:
                continue
            try:
                typo = search.corrected(printed, degree)
            except (CertgenError, ArithmeticError):
                continue
            if typo and _is_convincing(table, measured, typo, is_damaged):
                # Of two weights either can restore their ratio, but only one was mistyped.
                if typo.right in set(_slips(printed)):
                    return typo
                first, first_degree = first or typo, degree
    return first


def _is_convincing(table: Table, measured: Measurement, typo: Typo, is_damaged: bool) -> bool:
    repaired = typo.repaired
    if repaired.degree < max(2, measured.degree) or not repaired.decided:
        return False
    reached = min(repaired.degree, len(measured.profile.errors) - 1)
    if measured.profile.backward_error(reached) < GAIN * repaired.backward_error:
        return False
    digits = min(significant_digits(typo.printed), repaired.digits or 0)
    is_slip = digits >= SURE_DIGITS and typo.right in set(_slips(typo.printed))
    is_repaired = is_damaged and repaired.degree >= SURE_DEGREE
    rise = SURE_RISE_IF_CENTRALLY_SYMMETRIC if table.region.is_centrally_symmetric else SURE_RISE
    return is_repaired or is_slip or repaired.degree - measured.degree >= rise


class _TypoSearch:
    def __init__(self, table: Table, origin: Origin, top: int, arithmetic: Arithmetic) -> None:
        self.table, self.origin, self.arithmetic = table, origin, arithmetic
        count = len(table.nodes)
        basis = Basis(table.domain, table.dim, table.gamma, top)
        self.basis = basis.narrowed(
            8 * count, EASY_WORK if arithmetic == DOUBLE else EASY_LONG_WORK
        )

    def likeliest(self, miss: int, suspect_row: int | None) -> list[tuple[Decimal, int]]:
        """The best candidates, each with the degree up to which it can explain the error."""
        table = self.table
        occurrences = self.origin.printed()
        repeated = [value for value, count in occurrences.items() if count > 1]
        candidates = (
            list(occurrences) if suspect_row is not None or len(occurrences) < 50 else repeated
        )
        budget = MAX_LONG_WORK * (10 if self.arithmetic == DOUBLE else 1)
        if len(candidates) > MAX_CANDIDATES:
            candidates = repeated
        if (
            not 0 < len(candidates) <= MAX_CANDIDATES
            or self.basis.work(8 * len(table.nodes)) > budget
        ):
            return []
        residual, ends = self._residual(table, self.basis.degree)
        slopes = self._slopes([(value, value) for value in candidates], self.basis.degree)
        scored = []
        for value, slope in zip(candidates, slopes, strict=True):
            across, own, whole = (
                np.cumsum(a * b)[ends[miss:] - 1]
                for a, b in ((slope, residual), (slope, slope), (residual, residual))
            )
            left = np.sqrt(np.nan_to_num(abs(1 - across**2 / (own * whole)), nan=1, posinf=1))
            fitting = int(np.cumprod(left < LEFT_OVER).sum())
            if fitting:
                scored.append(
                    (float(np.log(left[:fitting] + 1e-6).sum()), value, miss + fitting - 1)
                )
        best = sorted(scored)[:TRIED]
        # Past the rule's degree nothing fits, so a failed fit is tried again with fewer degrees.
        return [
            (value, degree)
            for fewer in range(DEGREES_AHEAD)
            for _, value, top in (best if fewer < TRIED else best[:1])
            if (degree := top - fewer) >= max(miss, 2 if fewer < TRIED else SURE_DEGREE)
        ]

    def corrected(self, printed: Decimal, degree: int) -> Typo | None:
        value, residual = printed, self._residual(self.table, degree)[0]
        first_error = math.hypot(*residual)
        for _ in range(MAX_STEPS):
            slope = self._slopes([(printed, value)], degree)[0]
            step = float(slope @ residual / (slope @ slope))
            if not math.hypot(*(residual - step * slope)) < LEFT_OVER * math.hypot(*residual):
                break
            value = _LONG.subtract(value, Decimal(step))
            residual, last = (
                self._residual(self.origin.table_with(printed, value), degree)[0],
                residual,
            )
            if not math.hypot(*residual) < math.hypot(*last):
                break
        unit = own_last_place(printed) or 10.0**-TELLING_DIGITS
        if (
            not GAIN * math.hypot(*residual) < first_error
            or abs(value - printed) <= 2 * unit
            or not value
        ):
            return None
        estimate = measure(self._with_digits(printed, value))
        right = _likeliest_spelling(
            printed, value, estimate.node_error / max(float(np.linalg.norm(slope)), 1e-3)
        )
        return Typo(printed, right, self._rows_with(printed), estimate)

    def outlier(self, claimed_unit: float) -> Outlier | None:
        values = list(self.origin.printed())
        if not 0 < len(values) <= MAX_OUTLIER_CANDIDATES:
            return None
        residual = self._residual(self.table, self.basis.degree)[0]
        size = math.hypot(*residual)
        slopes = np.array(self._slopes([(value, value) for value in values], self.basis.degree))
        steps = slopes @ residual / (slopes * slopes).sum(axis=1)
        left = np.linalg.norm((residual - steps[:, None] * slopes) / size, axis=1)
        # Slopes come from differences of doubles, so they are right to a few digits only.
        left = np.maximum(np.nan_to_num(left, nan=1), 1e-4)
        for index in np.flatnonzero(left * OUTLIER_GAIN <= 2):
            # Removing a whole weight removes the errors of its nodes, which says nothing.
            if 100 * abs(steps[index]) > values[index] and not self._moves_nodes(values[index]):
                left[index] = 1
        if left.min() * OUTLIER_GAIN > 1:
            return None
        # With few equations several numbers fit. None is blamed if rounding explains one of them.
        fitting = np.flatnonzero(left <= 2 * left.min()).tolist()
        units = {index: self._unit(values[index], claimed_unit) for index in fitting}
        best = min(fitting, key=lambda index: abs(steps[index]) / units[index])
        printed = values[best]
        if abs(steps[best]) < OUTLIER_UNITS * units[best]:
            return None
        right = _LONG.subtract(printed, Decimal(steps[best]))
        right = right.quantize(Decimal(f"{units[best] / 3:.0e}"), context=_LONG)
        return Outlier(printed, right, self._rows_with(printed), float(1 / left[best]))

    def _unit(self, value: Decimal, claimed_unit: float) -> float:
        digits = self.table.printed_digits or 0
        finest = DOUBLE_UNIT if digits <= 20 else 10.0**-digits
        own = min(own_last_place(value), claimed_unit * max(1, float(value)))
        return max(own, 10.0**-digits, finest * max(1, float(value)))

    def _moves_nodes(self, printed: Decimal) -> bool:
        old, new = (self.origin.floats_with(printed, x)[0] for x in (printed, printed + _STEP))
        return bool((old != new).any())

    def _rows_with(self, printed: Decimal) -> tuple[int, ...]:
        old, new = (self.origin.floats_with(printed, x) for x in (printed, printed + _STEP))
        return tuple(np.flatnonzero((old[0] != new[0]).any(axis=1) | (old[1] != new[1])).tolist())

    def _with_digits(self, printed: Decimal, value: Decimal) -> Table:
        digits = max(self.table.printed_digits or 0, significant_digits(printed))
        return self.origin.table_with(printed, Context(prec=digits).plus(value))

    def _residual(self, table: Table, degree: int) -> tuple[Floats, Indices]:
        """The defects of the rows and the errors of the moments, and where each degree ends."""
        basis = Basis(
            table.domain, table.dim, table.gamma, degree, self.arithmetic, self.basis.width
        )
        with self.arithmetic.active():
            nodes, weights = (
                self.arithmetic.array(table.nodes),
                self.arithmetic.array(table.weights),
            )
            parts = [self._defects(nodes), *basis.integrals(nodes, weights)[1:]]
        return np.concatenate(parts).astype(float), np.cumsum([len(part) for part in parts])

    def _defects(self, nodes: Floats) -> Floats:
        block = self.table.region.block
        terms = nodes[:, :block] if block else nodes * nodes
        return np.asarray((terms.sum(axis=1) - 1) / len(nodes))

    def _slopes(self, pairs: list[tuple[Decimal, Decimal]], degree: int) -> list[Floats]:
        """How the residual changes with each printed number, where that has the given value."""
        table = self.table
        basis = Basis(table.domain, table.dim, table.gamma, degree, width=self.basis.width)
        nodes, weights, owners, defects = [], [], [], []
        for index, (printed, value) in enumerate(pairs):
            ends = [self.origin.floats_with(printed, value + step) for step in (_STEP, -_STEP)]
            changed = (ends[0][0] != ends[1][0]).any(axis=1) | (ends[0][1] != ends[1][1])
            for sign, (all_nodes, all_weights) in zip((1, -1), ends, strict=True):
                nodes.append(all_nodes[changed])
                weights.append(
                    sign * all_weights[changed] / (ends[0][1].sum() + ends[1][1].sum()) * 2
                )
            owners += [index] * (2 * int(changed.sum()))
            defects.append(self._defects(ends[0][0]) - self._defects(ends[1][0]))
        joined, signed, owner = np.vstack(nodes), np.concatenate(weights), np.array(owners)
        moments = sum(
            (np.arange(len(pairs))[:, None] == owner[batch])
            @ (np.vstack(basis.values(joined[batch])[1:]) * signed[batch]).T
            for batch in basis.batches(max(1, len(joined)))
        )
        return list(np.hstack([defects, moments]) / float(2 * _STEP))


def _likeliest_spelling(printed: Decimal, estimate: Decimal, error: float) -> Decimal:
    """A number one slip from the printed one if that is within the error; else the estimate."""
    nearest = min(_slips(printed), key=lambda slip: abs(_LONG.subtract(slip, estimate)))
    reach = SLIP_MARGIN * error
    if abs(_LONG.subtract(nearest, estimate)) <= reach < abs(estimate - printed):
        return nearest
    places = max(int(printed.as_tuple().exponent), math.floor(math.log10(error)) - 1)
    return estimate.quantize(Decimal(1).scaleb(places), context=_LONG)


def _slips(printed: Decimal) -> Iterator[Decimal]:
    """What was meant if a digit is wrong, exchanged, lost or surplus, or the sign or scale is."""
    digits = "".join(map(str, printed.as_tuple().digits))
    size = printed.adjusted() + 1
    yield printed.copy_negate()
    yield from (Decimal(f"0.{digits}e{size + shift}") for shift in (-2, -1, 1, 2))
    for index in range(len(digits)):
        head, own, tail = digits[:index], digits[index], digits[index + 1 :]
        middles = [*"0123456789", "", *(digit + own for digit in "0123456789")]
        spellings = [head + middle + tail for middle in middles] + [
            head + tail[:1] + own + tail[1:]
        ]
        yield from (Decimal(f"0.{spelling or 0}e{size}") for spelling in spellings)
