"""Choosing the reading of a sheet: first on the simplex and the sphere, then on other domains."""

from contextlib import suppress
from dataclasses import replace

from certgen.errors import InputError
from certgen.tables.read.candidates import Readings
from certgen.tables.read.interpretation import Reading
from certgen.tables.read.other_gamma import find_other_gamma
from certgen.tables.read.ranking import (
    AmbiguousReadingError,
    best_reading,
    convention,
    has_one_wrong_row,
    is_convincing,
    with_flags,
)
from certgen.tables.read.trials import TRIAL_DEGREE, Trial, try_reading


def choose_reading(readings: Readings, like: Reading | None = None) -> Reading:
    """The one plausible reading. Two plausible ones, or none, are an InputError.

    `like` is the reading of another rule in the same file. It settles a tie, and serves for a
    rule that is too damaged to show its own reading.
    """
    preferred, others = readings, readings.later()
    if like and _read_as(like, others):
        preferred, others = others, preferred
    chosen, trial = _attempt(preferred, like)
    if trial and (trial.degree == TRIAL_DEGREE or _is_sound(trial)):
        return trial.reading
    second, rival = _attempt(others, like)
    if trial and is_convincing(trial) and not trial.reading.images:
        if rival and rival.sums_to_volume and rival.tight_degree >= trial.tight_degree:
            return replace(trial.reading, other_reading=with_flags(rival.reading))
        return trial.reading
    degree = trial.degree if trial else 1
    if isinstance(second, AmbiguousReadingError) and second.degree > degree:
        raise second
    if rival and _is_better(rival, trial) and not _is_for_other_gamma(preferred, rival):
        chosen, trial = second, rival
    if like and not (trial and trial.degree):
        chosen = _read_as(like, preferred) or chosen
    if isinstance(chosen, InputError):
        if readings.options.element is not None and str(chosen).startswith("no reading"):
            hint = "the table may be on another element; leave out --element to have it found"
            raise InputError(f"{chosen}\n{hint}") from chosen
        raise chosen
    return replace(chosen, is_guess=len(preferred.plain()) + len(others.plain()) > 1)


def _attempt(readings: Readings, like: Reading | None) -> tuple[Reading | InputError, Trial | None]:
    try:
        reading = best_reading(readings, like)
    except InputError as error:
        return error, None
    return reading, try_reading(reading)


def _read_as(like: Reading, readings: Readings) -> Reading | None:
    """The plain reading that has the same coordinates and the same place for the weights."""
    with suppress(InputError):
        return next((r for r in readings.plain() if convention(r) == convention(like)), None)
    return None


def _is_sound(trial: Trial) -> bool:
    """Whether the nodes, as listed, are a rule inside the domain with a usual sum of weights."""
    is_listed = trial.reading.images is None and trial.tight_degree > 0
    return is_listed and trial.is_on_domain and not trial.outside_share and trial.has_usual_sum()


def _is_better(rival: Trial, trial: Trial | None) -> bool:
    """Whether a reading has the evidence to replace the preferred one, or the lack of one."""
    reached = rival.tight_degree, rival.degree
    to_beat = (trial.tight_degree, trial.degree) if trial else (0, 0)
    if reached < to_beat:
        return False
    geometry = rival.reading.geometry
    if rival.degree >= 2:
        is_inside = trial and trial.tight_degree and not trial.outside_share
        is_certain = rival.has_usual_sum() or rival.degree == TRIAL_DEGREE
        return reached > to_beat and (is_certain or not is_inside)
    # Any points whose mean is 0 have degree 1 for the Gaussian.
    if rival.degree == 0 or geometry.domain == "gaussian":
        return has_one_wrong_row([rival]) and not (trial and has_one_wrong_row([trial]))
    if trial and trial.degree:
        is_supported = trial.has_usual_sum() or trial.reading.geometry.has_equation
        return rival.sums_to_volume and not is_supported
    # Symmetry can put the mean at the centre of a cube, but hardly at the centroid of a pyramid.
    has_its_centroid = rival.tight_degree and not geometry.region.is_centrally_symmetric
    return bool(rival.sums_to_volume or has_its_centroid)


def _is_for_other_gamma(readings: Readings, rival: Trial) -> bool:
    """Chebyshev's weight, for one, has the same moments as exp(-x^2) up to degree 3."""
    with suppress(InputError):
        return (
            rival.degree < TRIAL_DEGREE
            and not rival.sums_to_volume
            and bool(find_other_gamma(readings.plain()))
        )
    return False
