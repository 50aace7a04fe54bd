"""Deciding the degree and the right digits from a table's errors."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
from numpy.typing import NDArray

from certgen.errors import GaveUpError
from certgen.tables.measure.profile import (
    DOUBLE_DIGITS,
    ROUNDING_SPREAD,
    Profile,
    double_profile,
    profile_to_all_digits,
)
from certgen.tables.table import Floats, Table

MAX_DEGREE = 400
# An error up to this many times the expected rounding noise is rounding.
NOISE_MARGIN = 6
# Rules miss their next degree by 0.1 to 10, so an error this large never counts as a pass.
LARGEST_PASS = 0.05
# With wrong last digits, the errors stay level up to the rule's degree and then jump. They may be
# this many times the noise, or as large as single precision leaves them.
LAST_DIGITS_MARGIN, LAST_DIGITS_JUMP = 100, 100
SINGLE_PRECISION, OVERSTATED_JUMP = 1e-6, 1000
# A search that stopped early leaves errors that grow this many times with the degree, up to this
# size, before such a jump. Wrong digits leave level errors, and a composite rule has no jump.
UNCONVERGED_GROWTH, UNCONVERGED_ERROR, UNCONVERGED_JUMP = 30, 2e-3, 100
# Errors that grow but stay below this are only wrong last digits.
CONVERGED = 1e-10
# The step that tells a miss from errors that merely creep out of the noise.
CLEAR_STEP = 10
# From a typical error to a bound for all the nodes.
NODE_MARGIN = 20
# Fewer wrong digits than this at the end of a number are ordinary.
NOTABLE_LOSS = 4


@dataclass(frozen=True)
class Measurement:
    degree: int
    decided: bool  # False if the digits cannot tell whether the next degree is reached.
    strict_degree: int  # The degree if every printed digit is taken at its word.
    backward_error: float  # The typical error of the table's numbers.
    digits: int | None  # None at degree 0, where no equation tests them.
    node_error: float
    profile: Profile
    is_unconverged: bool = False

    @property
    def claimable_degree(self) -> int:
        """The highest degree that can be claimed. To come near a rule is not to be one."""
        return min(self.degree, self.strict_degree) if self.is_unconverged else self.degree

    @property
    def shows_no_error(self) -> bool:
        """Whether the errors are as small as the arithmetic of the measurement can show."""
        return self.backward_error <= self.profile.arithmetic.resolution


def measure(table: Table, least_digits: int = 0) -> Measurement:
    """The degree that a table reaches, and how accurately.

    The errors are computed to as many digits as the table prints, and to `least_digits` at least.
    """
    measurement = _from_errors(table, least_digits)
    # For the Gaussian, the first errors of a rule with many nodes are too small for doubles.
    if measurement.degree > (highest := highest_degree(table)):
        strict = min(measurement.strict_degree, highest)
        return _measurement(table, measurement.profile, highest, strict, decided=True)
    return measurement


def highest_degree(table: Table) -> int:
    """Stroud's bound: no polynomial of half the degree can vanish at all the nodes."""
    if table.domain == "sphere":
        return MAX_DEGREE
    half = next(k for k in count(1) if math.comb(table.dim + k, k) > len(table.nodes))
    return 2 * half - 1


def _from_errors(table: Table, least_digits: int) -> Measurement:
    profile = double_profile(table, 4)
    while not _is_clear_miss(profile).any():
        top = len(profile.errors) - 1
        if top == MAX_DEGREE:
            raise GaveUpError(f"the table reaches degree {top}, the highest that can be measured")
        profile = _extended(table, profile)
    with suppress(GaveUpError):
        while _may_be_unconverged(profile):
            profile = _extended(table, profile)
    profile = profile_to_all_digits(table, profile, least_digits)
    strict = _last_passing(profile.errors <= np.minimum(allowance(profile), LARGEST_PASS))
    last_excusable = _last_passing(~_is_clear_miss(profile))
    jumps = [k for k in range(strict + 1, last_excusable + 1) if _jumps_after(profile, k)]
    near = _last_passing(profile.errors <= UNCONVERGED_ERROR)
    # Errors that stay level up to a lower degree and then jump are those of a rule of that degree.
    if set(jumps) <= {near} and _is_unconverged(profile, strict, near):
        measurement = _measurement(table, profile, near, strict, decided=True)
        if not jumps or measurement.backward_error > CONVERGED:
            return replace(measurement, is_unconverged=True)
    if jumps and _misses_one_degree(table, profile, [strict, *jumps][-2], jumps[-1]):
        jumps.pop()
    if jumps:
        return _measurement(table, profile, jumps[-1], strict, decided=True)
    is_miss = profile.errors[strict + 1] > 2 * allowance(profile)[strict + 1]
    decided = bool(is_miss and _step(profile, strict) >= CLEAR_STEP)
    return _measurement(table, profile, strict, strict, decided=decided)


def _misses_one_degree(table: Table, profile: Profile, lower: int, upper: int) -> bool:
    """Whether a single degree between the two has an error, and nothing else in the table has.

    Wrong digits would show in other degrees too, or in the norms of the nodes. This is a rule of
    the lower degree, from a family that passes near a better rule.
    """
    worst, *others = sorted(profile.backward_errors[: upper + 1], reverse=True)
    elsewhere = max(*others, float(np.median(table.defects)))
    return bool(lower >= 2 and worst > max(CONVERGED, OVERSTATED_JUMP * elsewhere))


def _is_unconverged(profile: Profile, strict: int, near: int) -> bool:
    """Whether the errors grow between the two degrees, and then jump to a clear miss."""
    return bool(
        strict < near < len(profile.errors) - 1
        and _growth(profile, strict, near) >= UNCONVERGED_GROWTH
        and _step(profile, near) >= UNCONVERGED_JUMP
        and profile.errors[near + 1] > LARGEST_PASS / 5
    )


def _extended(table: Table, profile: Profile) -> Profile:
    top = len(profile.errors) - 1
    return double_profile(table, min(top + max(2, top // 2), MAX_DEGREE))


def _may_be_unconverged(profile: Profile) -> bool:
    """Whether the errors are still small at the last degree measured, and have grown."""
    top = len(profile.errors) - 1
    if top == MAX_DEGREE or profile.errors.max() > UNCONVERGED_ERROR:
        return False
    strict = _last_passing(profile.errors <= allowance(profile))
    return top - strict <= 2 or _growth(profile, strict, top) >= math.sqrt(UNCONVERGED_GROWTH)


def _growth(profile: Profile, strict: int, degree: int) -> float:
    """How many times the errors up to a degree exceed the first that rounding does not explain."""
    backward = profile.backward_errors
    return float(backward[strict + 1 : degree + 1].max() / backward[strict + 1])


def with_known_accuracy(
    table: Table, measurement: Measurement, backward_error: float
) -> Measurement:
    """The measurement of a table whose numbers are known to be as accurate as this."""
    profile = measurement.profile
    allowed = NODE_MARGIN * backward_error * profile.sensitivity
    degree = min(measurement.degree, _last_passing(profile.errors <= allowed))
    return _measurement(table, profile, degree, measurement.strict_degree, decided=True)


def loses_digits(table: Table, measurement: Measurement) -> bool:
    """Whether notably fewer digits are right than are printed and could be measured."""
    measurable = measurement.profile.arithmetic.digits or DOUBLE_DIGITS
    expected = min(table.printed_digits or measurable - NOTABLE_LOSS, measurable)
    return measurement.digits is not None and measurement.digits <= expected - NOTABLE_LOSS


def digits_of(error: float) -> int:
    """The decimal places that an error of this size leaves right."""
    return max(0, math.floor(-math.log10(error)))


def allowance(profile: Profile) -> Floats:
    """The largest error at each degree that the printed digits excuse."""
    floor = ROUNDING_SPREAD * profile.arithmetic.resolution * profile.sensitivity
    return NOISE_MARGIN * np.maximum(profile.noise, floor)


def _last_passing(passes: NDArray[np.bool_]) -> int:
    """The last degree before the first failure."""
    return int(np.cumprod(passes[1:]).sum())


def _is_clear_miss(profile: Profile) -> NDArray[np.bool_]:
    """The degrees whose errors no wrong last digits could excuse."""
    excusable = np.maximum(
        LAST_DIGITS_MARGIN * profile.noise, SINGLE_PRECISION * profile.sensitivity
    )
    return profile.errors > np.minimum(excusable, LARGEST_PASS)


def _step(profile: Profile, degree: int) -> float:
    """How many times the next degree's error exceeds all those before it."""
    backward = profile.backward_errors
    floor = max(
        float(backward[: degree + 1].max()), ROUNDING_SPREAD * profile.arithmetic.resolution
    )
    return float(backward[degree + 1]) / floor


def _jumps_after(profile: Profile, degree: int) -> bool:
    span = slice(1, degree + 1)
    is_in_last_digits = (profile.errors[span] <= LAST_DIGITS_MARGIN * profile.noise[span]).all()
    return _step(profile, degree) >= (LAST_DIGITS_JUMP if is_in_last_digits else OVERSTATED_JUMP)


def _measurement(
    table: Table, profile: Profile, degree: int, strict_degree: int, *, decided: bool
) -> Measurement:
    resolution = profile.arithmetic.resolution
    # Symmetry can hide an error from every equation but the one that defines the domain.
    error = max(
        profile.backward_error(degree),
        float(np.median(table.defects)) / math.sqrt(table.dim + 1),
        ROUNDING_SPREAD * resolution,
    )
    digits = digits_of(error)
    return Measurement(
        degree=degree,
        decided=decided,
        strict_degree=strict_degree,
        backward_error=error,
        digits=min(digits, table.printed_digits or digits) if degree else None,
        node_error=max(NODE_MARGIN * error, math.sqrt(table.dim + 1) * table.node_rounding),
        profile=profile,
    )
