"""Fitting many symmetric trial rules to the moments at once, in floats."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from certgen.model.draft import Problem
from certgen.model.invariants import invariants
from certgen.solve.linear import Floats
from certgen.solve.shapes import Shape

# After each run of steps, only this share of the trials goes on, the most promising first.
SCHEDULE = ((10, 0.4), (12, 0.35), (20, 0.4), (40, 0.0))


class Placed(NamedTuple):
    """An orbit of a trial rule. Its pull is its weight times the length of its features."""

    shape: Shape
    values: tuple[float, ...]
    pull: float


Trial = tuple[Placed, ...]


class Features:
    """The invariants in floats, in a basis that is near orthonormal for the measure."""

    def __init__(self, problem: Problem) -> None:
        self.n, self.t = problem.n, problem.t
        basis = invariants(problem.n, problem.t, problem.gamma)
        self.products = products = basis.products
        index = {product: i for i, product in enumerate(products)}
        self.orders = np.arange(2, min(self.n, self.t) + 1)
        self.parents = [index[product[:-1]] for product in products]
        self.spare_degree = np.array([self.t - sum(product) for product in products])
        # The derivative of a product by q_k is its exponent times the product with one q_k less.
        self.exponents = np.array([[p.count(k) for p in products] for k in self.orders])
        self.lowered = np.array(
            [[index[_without(p, int(k))] for p in products] for k in self.orders], dtype=np.intp
        )

        self.whitening = np.eye(len(products))
        random = np.random.default_rng(0)
        shapes = np.repeat([float(problem.gamma) + 1, max(float(problem.gamma) + 1, 0.5)], 750)
        samples = random.gamma(shapes[:, None], size=(len(shapes), self.n)) + 1e-300
        samples /= samples.mean(axis=1, keepdims=True)
        features = self.at(samples, np.ones_like(samples), slopes=False)[0]
        scales = np.sqrt((features**2).mean(axis=0))
        _, singular, rotation = np.linalg.svd(features / scales, full_matrices=False)
        self.whitening = (rotation / scales).T / singular * np.sqrt(len(samples))
        self.tolerance = max(1e-11, 1e-15 * singular[0] / singular[-1])
        self.is_usable = self.tolerance < 1e-6
        moments = [
            float(m / self.n ** len(p)) for m, p in zip(basis.moments, products, strict=True)
        ]
        self.target: Floats = np.array(moments) @ self.whitening

    def at(self, values: Floats, counts: Floats, *, slopes: bool = True) -> tuple[Floats, Floats]:
        """For rows of values and counts: features (row, m) and their slopes (row, value, m)."""
        shares = counts / self.n
        mean = (shares * values).sum(axis=1)
        centred = values - mean[:, None]
        powers, sums = [centred], [np.zeros_like(mean)]
        for _ in self.orders:
            powers.append(powers[-1] * centred)
            sums.append((shares * powers[-1]).sum(axis=1))
        plain = np.ones((len(self.products), len(values)))
        for i, product in enumerate(self.products[1:], 1):
            plain[i] = plain[self.parents[i]] * sums[product[-1] - 1]
        lift = np.vander(mean, self.t + 1, increasing=True)[:, self.spare_degree]
        features = plain.T * lift
        if not slopes:
            return features @ self.whitening, np.empty(0)
        by_sums = np.stack([powers[k - 2] - sums[k - 2][:, None] for k in self.orders], axis=2)
        through_sums = (by_sums * self.orders) @ (plain.T[:, self.lowered] * self.exponents)
        through_mean = features * self.spare_degree / mean[:, None]
        gradient = (through_sums * lift[:, None] + through_mean[:, None]) * shares[:, :, None]
        whitened = gradient.reshape(-1, len(self.products)) @ self.whitening
        return features @ self.whitening, whitened.reshape(gradient.shape)

    def of_shape(self, shape: Shape, values: Floats) -> Floats:
        """The features of a shape for each row of values."""
        total = np.zeros((len(values), len(self.products)))
        for share, counts in zip(*shape.rows, strict=True):
            total += share * self.at(values, np.broadcast_to(counts, values.shape), slopes=False)[0]
        return total


@dataclass
class _Batch:
    """Trials padded to one size. Values and pulls are squares of `roots`, so never negative."""

    roots: Floats  # (trial, orbit, 1 + value): the pull, then the values
    shares: Floats  # (trial, orbit, row)
    counts: Floats  # (trial, orbit, row, value)


def fit(features: Features, trials: Sequence[Trial]) -> list[Trial]:
    """The trials that the Levenberg-Marquardt method brings to the target, as it leaves them."""
    batch, alive = _pad(trials), np.arange(len(trials))
    damping = np.full(len(trials), 0.03)
    fitted = []
    with np.errstate(all="ignore"):
        residual, jacobian = _linearise(features, batch)
        for steps, share in SCHEDULE:
            for _ in range(steps):
                _improve(features, batch, residual, jacobian, damping)
            errors = np.linalg.norm(residual, axis=1)
            done = errors < features.tolerance
            fitted += [_unpad(trials[alive[i]], batch.roots[i]) for i in np.flatnonzero(done)]
            order = np.flatnonzero(~done)[np.argsort(errors[~done], kind="stable")]
            kept = order[: int(np.ceil(share * len(alive)))]
            if len(kept) == 0:
                break
            batch = _Batch(batch.roots[kept], batch.shares[kept], batch.counts[kept])
            alive, damping = alive[kept], damping[kept]
            residual, jacobian = residual[kept], jacobian[kept]
    return fitted


def _improve(
    features: Features, batch: _Batch, residual: Floats, jacobian: Floats, damping: Floats
) -> None:
    """One step for every trial, kept where it helps. Updates its arguments in place."""
    scales = 1 / np.sqrt((jacobian**2).sum(axis=2, keepdims=True) + 1e-2)
    scaled = jacobian * scales
    errors = np.linalg.norm(residual, axis=1)
    ridge = np.maximum(damping * errors, 1e-14)[:, None, None] * np.eye(residual.shape[1])
    dual = np.linalg.solve(scaled.transpose(0, 2, 1) @ scaled + ridge, residual[:, :, None])
    step = (scales * (scaled @ dual)).reshape(batch.roots.shape)
    moved = _Batch(batch.roots - step, batch.shares, batch.counts)
    new_residual, new_jacobian = _linearise(features, moved)
    better = np.linalg.norm(new_residual, axis=1) < errors
    batch.roots[better] = moved.roots[better]
    residual[better], jacobian[better] = new_residual[better], new_jacobian[better]
    damping *= np.where(better, 0.3, 6.0)


def _linearise(features: Features, batch: _Batch) -> tuple[Floats, Floats]:
    """Residuals (trial, m) and Jacobians (trial, unknown, m)."""
    trials = len(batch.roots)
    used = batch.shares[:, :, 0] > 0
    roots, shares, counts = batch.roots[used], batch.shares[used], batch.counts[used]
    values = roots[:, 1:] ** 2
    column, slopes = features.at(values, counts[:, 0])
    if shares.shape[1] > 1:
        column *= shares[:, :1]
        slopes *= shares[:, :1, None]
        for row in range(1, shares.shape[1]):
            mixed = np.flatnonzero(shares[:, row])
            more, more_slopes = features.at(values[mixed], counts[mixed, row])
            column[mixed] += shares[mixed, row, None] * more
            slopes[mixed] += shares[mixed, row, None, None] * more_slopes

    length = np.linalg.norm(column, axis=1, keepdims=True)
    unit, pull = column / length, roots[:, :1] ** 2
    slopes -= (slopes @ unit[:, :, None]) * unit[:, None]
    slopes *= (2 * roots[:, 1:] * pull / length)[:, :, None]
    jacobian = np.zeros((*batch.roots.shape, column.shape[1]))
    jacobian[used] = np.concatenate([(2 * roots[:, :1] * unit)[:, None], slopes], axis=1)
    parts = np.zeros((*used.shape, column.shape[1]))
    parts[used] = pull * unit
    residual = np.nan_to_num(parts.sum(axis=1) - features.target, nan=1e9, posinf=1e9, neginf=1e9)
    return residual, np.nan_to_num(jacobian, copy=False).reshape(trials, -1, column.shape[1])


def _pad(trials: Sequence[Trial]) -> _Batch:
    shapes = {placed.shape for trial in trials for placed in trial}
    width = max(len(shape.counts) for shape in shapes)
    rows = max(len(shape.rows[0]) for shape in shapes)
    size = (len(trials), max(map(len, trials)))
    batch = _Batch(
        np.zeros((*size, 1 + width)), np.zeros((*size, rows)), np.zeros((*size, rows, width))
    )
    for i, trial in enumerate(trials):
        for j, (shape, values, pull) in enumerate(trial):
            shares, counts = shape.rows
            batch.roots[i, j, : 1 + len(values)] = (pull, *values)
            batch.shares[i, j, : len(shares)] = shares
            batch.counts[i, j, : len(shares), : len(values)] = counts
    np.sqrt(batch.roots, out=batch.roots)
    return batch


def _unpad(trial: Trial, roots: Floats) -> Trial:
    placed = []
    for (shape, _, _), (pull, *values) in zip(trial, (roots**2).tolist(), strict=False):
        mean = sum(v * c for v, c in zip(values, shape.counts, strict=False)) / shape.problem.n
        placed.append(Placed(shape, tuple(v / mean for v in values[: len(shape.counts)]), pull))
    return tuple(placed)


def _without(product: tuple[int, ...], k: int) -> tuple[int, ...]:
    if k not in product:
        return ()
    return product[: product.index(k)] + product[product.index(k) + 1 :]
