"""A table's error at each degree, beside what rounding alone would cause."""

import math
from dataclasses import dataclass, replace

import numpy as np

from certgen.core import progress
from certgen.errors import GaveUpError
from certgen.numerics.arithmetic import DOUBLE, Arithmetic
from certgen.numerics.basis import Basis
from certgen.tables.table import Floats, Table

MAX_DIGITS = 280
EXACT_TABLE_DIGITS = 50
DOUBLE_DIGITS = 17
# Work is counted in products of basis values: what is aimed at, and what is refused.
EASY_WORK, MAX_WORK = 3e7, 2e9
EASY_LONG_WORK, MAX_LONG_WORK = 2e6, 3e7
# The standard deviation of a rounding error, in units of the last place.
ROUNDING_SPREAD = 1 / math.sqrt(12)
SYSTEMATIC_SHARE = 0.2
_STEP = 1e-8
# Nodes drawn with the same seed would be parallel to their steps, so it is an unusual one.
_SEED = 0xC0BA7


@dataclass(frozen=True)
class Profile:
    """Three arrays, indexed by degree."""

    errors: Floats
    sensitivity: Floats  # The error from random changes of size 1 in nodes and relative weights.
    noise: Floats  # The error to expect from rounding at the last printed place.
    arithmetic: Arithmetic = DOUBLE

    @property
    def backward_errors(self) -> Floats:
        """How wrong the table's numbers must be to cause each error."""
        return self.errors / self.sensitivity

    def backward_error(self, degree: int) -> float:
        """The same for all degrees up to this one together."""
        span = slice(1, degree + 1)
        return math.hypot(*self.errors[span]) / math.hypot(*self.sensitivity[span]) if degree else 0


def double_profile(table: Table, degree: int) -> Profile:
    """The profile up to a degree, in double precision."""
    nodes, weights = table.float_nodes, table.float_weights
    basis = Basis(table.domain, table.dim, table.gamma, degree).narrowed(len(nodes), EASY_WORK)
    if basis.work(len(nodes)) > MAX_WORK:
        raise GaveUpError(f"measuring {len(nodes)} nodes to degree {degree} is past the limit")
    moved = nodes + _STEP * _directions(table)
    sums: list[Floats] = [np.zeros(1)] * (degree + 1)
    sizes = np.zeros((degree + 1, len(nodes)))
    slopes = np.zeros((degree + 1, len(nodes)))
    with DOUBLE.active():
        for batch in basis.batches(len(nodes)):
            progress.report(f"measuring to degree {degree}: node {batch.start + 1} of {len(nodes)}")
            pairs = zip(basis.values(nodes[batch]), basis.values(moved[batch]), strict=True)
            for k, (values, moved_values) in enumerate(pairs):
                sums[k] = sums[k] + values @ weights[batch]
                sizes[k, batch] = np.linalg.norm(values, axis=0)
                slopes[k, batch] = np.linalg.norm(moved_values - values, axis=0) / _STEP
        errors = np.array([0, *map(np.linalg.norm, sums[1:])])
        # Across the domain, a homogeneous polynomial of degree k changes by k times its value.
        slopes = np.hypot(slopes, sizes * np.arange(degree + 1)[:, None])
        from_nodes = np.linalg.norm(slopes * weights, axis=1)
        sensitivity = np.hypot(from_nodes, np.linalg.norm(sizes * weights, axis=1))
        # Random errors cancel in a long table, but those of the arithmetic itself do not.
        sensitivity = np.maximum(sensitivity, SYSTEMATIC_SHARE * sizes @ abs(weights))
        # Equal weights round alike, and the division by their sum undoes it.
        weight_rounding = np.array(table.weight_rounding) * (not table.has_equal_weights)
        from_weights = np.hypot.reduce(sizes * weight_rounding, axis=1)
        noise = ROUNDING_SPREAD * np.hypot(table.node_rounding * from_nodes, from_weights)
    # A wild node can overflow; its degree has then failed, whatever the rounding.
    finite = np.isfinite(errors + sensitivity + noise)
    return Profile(
        errors=np.where(finite, errors, 1e300),
        sensitivity=np.where(finite, np.maximum(sensitivity, 1e-3), 1),
        noise=np.where(finite, noise, 0),
    )


def _directions(table: Table) -> Floats:
    """For each node, a random step along the domain, of size about 1 in each coordinate."""
    nodes = table.float_nodes
    steps = np.random.default_rng(_SEED).normal(size=nodes.shape)
    block = table.region.block
    normals = np.ones_like(nodes) * (np.arange(table.dim + 1) < block) if block else nodes
    normals = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), _STEP)
    steps -= normals * (steps * normals).sum(axis=1, keepdims=True)
    directions: Floats = math.sqrt(table.dim) * steps / np.linalg.norm(steps, axis=1, keepdims=True)
    return directions


def profile_to_all_digits(table: Table, profile: Profile, least_digits: int = 0) -> Profile:
    """Measure again, to all the table's digits, the errors that double precision cannot see."""
    digits = max(table.printed_digits or EXACT_TABLE_DIGITS, least_digits)
    visible = np.flatnonzero(profile.backward_errors > 100 * DOUBLE.resolution)
    degree = int(visible[0]) - 1 if len(visible) else len(profile.errors) - 1
    if digits <= DOUBLE_DIGITS:
        return profile
    arithmetic = Arithmetic(min(digits + 2, MAX_DIGITS))
    basis = Basis(table.domain, table.dim, table.gamma, degree, arithmetic)
    count = len(table.nodes)
    basis = basis.narrowed(count, EASY_LONG_WORK)
    if basis.work(count) > MAX_LONG_WORK:
        return profile
    errors = profile.errors.copy()
    with arithmetic.active():
        nodes, weights = arithmetic.array(table.nodes), arithmetic.array(table.weights)
        errors[: degree + 1] = basis.errors(nodes, weights)
    return replace(profile, errors=errors, arithmetic=arithmetic)
