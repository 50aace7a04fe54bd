"""Choosing among the readings of a sheet, by how nearly each one is a cubature rule."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from certgen import progress
from certgen.errors import InputError
from certgen.tables.measuring.basis import Basis
from certgen.tables.reading.geometry import Geometry
from certgen.tables.reading.readings import Reading
from certgen.tables.table import EQUATIONS, Floats

# These only sort sense from nonsense; a wrong reading errs by about 1. No verdict uses them.
NEARLY_EXACT = 0.02
FAR_OFF = 1.0
TRIAL_DEGREE = 4
TRIAL_WORK = 1e7
CLEAR_LEAD = 3.0
WILD = 100.0
# What it counts for that the rows meet an equation, or that the weights have a usual sum.
COINCIDENCE = 10.0


@dataclass(frozen=True)
class _Trial:
    reading: Reading
    nodes: Floats
    weights: Floats
    degree: int
    doubt: float


def choose_reading(readings: list[Reading]) -> Reading:
    """The one plausible reading. Two plausible ones, or none, are an error."""
    if len(readings) == 1:
        geometry = readings[0].geometry
        if geometry.has_equation and not _meets_equation(readings[0].columns.coordinates, geometry):
            equation = EQUATIONS[geometry.domain]
            raise InputError(f"these are not {geometry.description}: many rows do not {equation}")
        return readings[0]
    if not readings:
        raise InputError("the number of columns fits no reading that the flags allow")
    with np.errstate(all="ignore"):
        trials = [trial for reading in readings if (trial := _try_leniently(reading))]
    if not trials:
        raise InputError(
            "no reading makes these numbers a rule on a simplex or a sphere; say what they are "
            "with --element or --domain, and with --weights last, first or none"
        )
    highest = max(trial.degree for trial in trials)
    if highest >= 2:
        trials = [trial for trial in trials if trial.degree == highest]
    best, *others = sorted(trials, key=lambda trial: trial.doubt)
    rivals = [
        trial
        for trial in others
        if (highest >= 2 or trial.doubt < CLEAR_LEAD * best.doubt) and not _same_rule(trial, best)
    ]
    if rivals:
        listed = [
            f"  {trial.reading.description}: {trial.reading.flags}" for trial in [best, *rivals[:3]]
        ]
        heading = "more than one reading is plausible; choose with the flags shown"
        raise InputError("\n".join([heading, *listed]))
    return best.reading


def _try_leniently(reading: Reading) -> _Trial | None:
    nodes = reading.geometry.convert(reading.columns.coordinates)
    weights = reading.columns.weights
    trial = _try(reading, nodes, weights)
    tame = _tame_rows(nodes, weights)
    return trial if trial or tame.all() else _try(reading, nodes[tame], weights[tame])


def _try(reading: Reading, nodes: Floats, weights: Floats) -> _Trial | None:
    """How well a reading does, or None if it is implausible."""
    geometry = reading.geometry
    total = weights.sum()
    if abs(total) <= 1e-12 * abs(weights).sum():
        return None
    weights = weights / total
    if not _meets_equation(nodes, geometry):
        return None
    first_error = _errors(reading, nodes, weights, 1)[0]
    if not first_error < FAR_OFF:
        return None
    degree = 0
    if first_error < NEARLY_EXACT:
        errors = _errors(reading, nodes, weights, TRIAL_DEGREE)
        degree = int(np.cumprod(errors < NEARLY_EXACT).sum())
    on_simplex = geometry.domain == "simplex"
    mostly_outside = on_simplex and np.mean(nodes.min(axis=1) < -NEARLY_EXACT) > 0.5
    if mostly_outside and degree < 2:
        return None
    doubt = max(first_error, NEARLY_EXACT)
    if geometry.has_equation:
        doubt /= COINCIDENCE
    has_usual_sum = np.isclose(total, [1, geometry.volume], rtol=NEARLY_EXACT, atol=0).any()
    if reading.columns.sheet.weights is not None and has_usual_sum:
        doubt /= COINCIDENCE
    return _Trial(reading, nodes, weights, degree, doubt)


def _tame_rows(nodes: Floats, weights: Floats) -> NDArray[np.bool_]:
    """All rows but a single wild one: a lost decimal point must not hide the right reading."""
    tame = np.ones(len(nodes), dtype=bool)
    for sizes in (abs(nodes).max(axis=1), abs(weights)):
        if len(sizes) > 3 and sizes.max() > WILD * np.sort(sizes)[-2]:
            tame[sizes.argmax()] = False
    return tame


def _meets_equation(nodes: Floats, geometry: Geometry) -> bool:
    sizes = nodes.sum(axis=1) if geometry.domain == "simplex" else np.linalg.norm(nodes, axis=1)
    return bool(np.mean(abs(sizes - 1) < NEARLY_EXACT) > 0.7)


def _errors(reading: Reading, nodes: Floats, weights: Floats, degree: int) -> Floats:
    """The error at each degree from 1."""
    progress.report(f"trying {reading.geometry.description}")
    basis = Basis(reading.geometry.domain, reading.geometry.dim, reading.gamma, degree)
    basis = basis.narrowed(len(nodes), TRIAL_WORK)
    return basis.errors(nodes, weights)[1:]


def _same_rule(one: _Trial, other: _Trial) -> bool:
    """Whether two readings differ only in the order of the coordinates."""
    return (
        one.reading.geometry.domain == other.reading.geometry.domain
        and one.nodes.shape == other.nodes.shape
        and one.reading.columns.weights.sum() == other.reading.columns.weights.sum()
        and np.allclose(one.weights, other.weights, rtol=0, atol=1e-14)
        and np.allclose(sorted(one.nodes.T.tolist()), sorted(other.nodes.T.tolist()), 0, 1e-14)
    )
