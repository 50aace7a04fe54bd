"""How nearly one reading of a sheet is a cubature rule."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, chain

import numpy as np
from numpy.typing import NDArray

from certgen.core import progress
from certgen.core.domains import Domain, region_of
from certgen.numerics.basis import Basis, SelectedPolynomials, basis_indices
from certgen.tables.read.geometry import meets_equation
from certgen.tables.read.interpretation import Reading
from certgen.tables.table import Floats

# These only tell readings apart; a wrong reading errs by about 1. No report uses them.
NEARLY_EXACT = 0.02
FAR_OFF = 1.0
TRIAL_DEGREE = 4
TRIAL_WORK = 1e7
# A small table may have hundreds of readings, so the polynomials for them are prepared once.
SMALL_DIM, SMALL_NODES = 6, 1000
# A number this many times larger than all others of its kind has lost its decimal point.
OUTSIZED = 100.0
# The doubt falls this many times if the rows meet an equation, or the weights have a usual sum.
COINCIDENCE = 10.0
# An error below this, or below this many units of the last place, is not small by chance.
TIGHT, TIGHT_UNITS = 1e-4, 30


@dataclass(frozen=True)
class Trial:
    """A reading in doubles, with weights that sum to 1. `total` is their sum as printed."""

    reading: Reading
    nodes: Floats
    weights: Floats
    total: float
    errors: Floats  # From degree 1.

    @property
    def degree(self) -> int:
        """The degree that it roughly reaches, as a table with a typo may."""
        return int(np.cumprod(self.errors < NEARLY_EXACT).sum())

    @property
    def tight_degree(self) -> int:
        """The degree that it reaches to four digits, or to the digits that it has."""
        digits = self.reading.columns.digits
        allowed = max(TIGHT, TIGHT_UNITS * 10.0**-digits if digits else 0)
        return int(np.cumprod(self.errors < min(allowed, NEARLY_EXACT)).sum())

    @property
    def is_on_domain(self) -> bool:
        return bool(abs(self.reading.geometry.region.norms(self.nodes) - 1).max() < NEARLY_EXACT)

    @property
    def outside_share(self) -> float:
        """The share of the nodes that lie clearly outside the cell."""
        margins = self.reading.geometry.region.margins(self.nodes)
        return float(np.mean((margins < -NEARLY_EXACT).any(axis=1)))

    @property
    def sums_to_volume(self) -> bool:
        return self.has_usual_sum() and abs(self.total - self.reading.geometry.volume) < (
            NEARLY_EXACT * self.total
        )

    def has_usual_sum(self, tolerance: float = NEARLY_EXACT) -> bool:
        usual = [1, self.reading.geometry.volume]
        is_usual = np.isclose(self.total, usual, rtol=tolerance, atol=0).any()
        return self.reading.columns.sheet.weights is not None and bool(is_usual)

    @property
    def doubt(self) -> float:
        """The error at degree 1, made smaller by other evidence for the reading."""
        geometry = self.reading.geometry
        # The cells that libraries use often share their centroid, and differ in their volume.
        is_later = geometry.domain not in ("simplex", "sphere")
        coincidences = (
            geometry.has_equation + self.has_usual_sum() + (is_later and self.sums_to_volume)
        )
        return max(float(self.errors[0]), NEARLY_EXACT) / COINCIDENCE**coincidences

    def is_same_rule(self, other: "Trial") -> bool:
        """Whether the two differ only in the order of the coordinates."""
        return (
            self.reading.geometry.domain == other.reading.geometry.domain
            and self.nodes.shape == other.nodes.shape
            and self.total == other.total
            and np.allclose(self.weights, other.weights, rtol=0, atol=1e-14)
            and np.allclose(sorted(self.nodes.T.tolist()), sorted(other.nodes.T.tolist()), 0, 1e-14)
        )


def try_reading(reading: Reading) -> Trial | None:
    """How well a reading does, or None if it is implausible."""
    with np.errstate(all="ignore"):
        nodes, weights = reading.floats()
        if trial := _try(reading, nodes, weights):
            return trial
        ordinary = _ordinary_rows(nodes, weights)
        return None if ordinary.all() else _try(reading, nodes[ordinary], weights[ordinary])


def _try(reading: Reading, nodes: Floats, weights: Floats) -> Trial | None:
    total = float(weights.sum())
    if abs(total) <= 1e-12 * abs(weights).sum() or not meets_equation(nodes, reading.geometry):
        return None
    weights = weights / total
    errors = moment_errors(reading, nodes, weights, 1)
    if not errors[0] < FAR_OFF:
        return None
    if errors[0] < NEARLY_EXACT:
        errors = moment_errors(reading, nodes, weights, TRIAL_DEGREE)
    trial = Trial(reading, nodes, weights, total, errors)
    return None if trial.degree < 2 and trial.outside_share > 0.5 else trial


def _ordinary_rows(nodes: Floats, weights: Floats) -> NDArray[np.bool_]:
    """All rows but a single outsized one: a lost decimal point must not hide the right reading."""
    ordinary = np.ones(len(nodes), dtype=bool)
    for sizes in (abs(nodes).max(axis=1), abs(weights)):
        if len(sizes) > 3 and sizes.max() > OUTSIZED * np.partition(sizes, -2)[-2]:
            ordinary[sizes.argmax()] = False
    return ordinary


def moment_errors(reading: Reading, nodes: Floats, weights: Floats, degree: int) -> Floats:
    """The error at each degree from 1."""
    geometry, gamma, count = reading.geometry, reading.gamma, len(nodes)
    progress.report(f"trying {geometry.description}")
    if not fits_gamma(reading):
        gamma = geometry.region.default_gamma
    if degree == 1:  # A linear function needs only the centroid.
        nodes, weights = (weights @ nodes)[None], np.ones(1)
    if geometry.dim <= SMALL_DIM and len(nodes) <= SMALL_NODES:
        region = region_of(geometry.domain, geometry.dim, gamma)
        polynomials, starts = _prepared_basis(region, degree)
        sums = polynomials.unscaled(nodes) @ weights * polynomials.scales
        return np.sqrt(np.add.reduceat(sums * sums, starts))
    basis = Basis(geometry.domain, geometry.dim, gamma, degree)
    return basis.narrowed(count, TRIAL_WORK).errors(nodes, weights)[1:]


@lru_cache(maxsize=64)
def _prepared_basis(region: Domain, degree: int) -> tuple[SelectedPolynomials, list[int]]:
    """The orthonormal polynomials from degree 1 on, and the index at which each degree starts."""
    by_degree = [basis_indices(region, k) for k in range(1, degree + 1)]
    starts = list(accumulate(map(len, by_degree[:-1]), initial=0))
    return SelectedPolynomials(region, list(chain(*by_degree))), starts


def fits_gamma(reading: Reading) -> bool:
    return not isinstance(reading.gamma, tuple) or len(reading.gamma) == reading.geometry.dim + 1
