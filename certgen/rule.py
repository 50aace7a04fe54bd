"""A checked rule, as a program uses it."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from copy import deepcopy
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np

from certgen.checking import DEFAULT_LIMITS
from certgen.errors import GaveUpError, InputError
from certgen.files import PathLike, open_output
from certgen.model.draft import SURFACE_GAMMA, Problem
from certgen.model.identity import nodes_per_term, sphere_constant
from certgen.model.listing import Listing, signed_table, volume
from certgen.model.numbers import rational_text
from certgen.model.sealing import Certificate, accept
from certgen.model.shells import Shell

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from certgen.model.listing import Array
    from certgen.model.symbolic import Expr

__all__ = ["Rule", "load", "save"]

MOST_COORDINATES = 10**8
MOST_EXACT_COORDINATES = 10**7


class Rule:
    """A cubature rule whose certificate the checker accepted.

    A node has dim + 1 coordinates, barycentric on the simplex. The weights sum to 1.
    """

    def __init__(self, certificate: Certificate) -> None:
        self._certificate = certificate

    @property
    def domain(self) -> str:
        """Either "simplex" or "sphere"."""
        return self._problem.domain

    @property
    def dim(self) -> int:
        """The d of T^d or S^d."""
        return self._problem.dim

    @property
    def degree(self) -> int:
        """Every polynomial up to this degree is integrated exactly."""
        return self._problem.degree

    @property
    def gamma(self) -> Fraction:
        """The density is prod x_i^gamma, or on the sphere prod |x_i|^(2 gamma + 1)."""
        return self._problem.gamma

    @property
    def node_count(self) -> int:
        """The number of distinct nodes, known without listing them."""
        return self._certificate.nodes

    @property
    def positive(self) -> bool:
        """Whether every weight is positive."""
        return bool(self._certificate.verdict.positive)

    @property
    def inside(self) -> bool:
        """Whether every node lies in the closed domain."""
        return bool(self._certificate.verdict.inside)

    @property
    def interior(self) -> bool:
        """Whether every node lies in the domain and off its boundary."""
        return bool(self._certificate.verdict.interior)

    @property
    def rational(self) -> bool:
        """Whether weights and nodes are rational; on the sphere, the nodes up to a factor."""
        return bool(self._certificate.verdict.rational)

    @property
    def sha256(self) -> str:
        """The hash of the certificate's bytes."""
        return str(self._certificate.verdict.sha256)

    @property
    def metadata(self) -> dict[str, Any]:
        """A copy of the certificate's free text, which no proof reads."""
        return deepcopy(dict(self._certificate.draft.metadata))

    @property
    def nodes(self) -> Array:
        """A read-only array of shape (node_count, dim + 1)."""
        return self._arrays[0]

    @property
    def weights(self) -> Array:
        """A read-only array of shape (node_count,)."""
        return self._arrays[1]

    def exact_nodes(self) -> list[tuple[Expr, ...]]:
        """The rows of `nodes` as SymPy numbers."""
        nodes = []
        for shell, coordinates, _ in self._exact:
            signed = signed_table(coordinates[0], coordinates[1:], lambda x: -x)
            nodes += [tuple(signed[k] for k in pattern) for pattern in shell.patterns()]
        return nodes

    def exact_weights(self) -> list[Expr]:
        """The entries of `weights` as SymPy numbers."""
        return [weight for shell, _, weight in self._exact for _ in range(shell.size)]

    def embedding(self) -> Array:
        """The matrix A with |A x|_2t = |x|_2, where 2t is the degree rounded down to be even.

        It has a row for each node; of an antipodal rule, for each opposite pair.
        """
        n, t = self._problem.n, self._problem.t
        if not (self._problem.on_sphere and self.gamma == SURFACE_GAMMA and self.positive and t):
            raise InputError(
                "only a positive rule of degree 2 or more for the sphere's surface measure "
                "gives an embedding"
            )
        merged = nodes_per_term(self._certificate.draft)
        leading = self.nodes[np.arange(self.node_count), np.argmax(self.nodes != 0, axis=1)]
        lengths = (merged * self.weights / float(sphere_constant(n, t))) ** (1 / (2 * t))
        matrix: Array = (self.nodes * lengths[:, np.newaxis])[(leading > 0) | (merged == 1)]
        return matrix

    def integrate(
        self,
        f: Callable[[Array], ArrayLike],
        vertices: ArrayLike | None = None,
        *,
        mean: bool = False,
    ) -> Any:
        """The integral of f times the density; with `mean`, divided by that of the density.

        f is called once, on points with their coordinates along the last axis, and returns a
        number or an array for each point. Without `vertices` the domain is the unit sphere in
        R^(dim + 1), or the unit simplex in R^dim. `vertices` has shape (dim + 1, m) for one
        simplex in R^m, or (..., dim + 1, m) for a batch.
        """
        points = self.nodes if self._problem.on_sphere else self.nodes[:, :-1]
        stretch = np.float64(1)
        if vertices is not None:
            corners = self._corners(vertices)
            edges = np.swapaxes(corners[..., 1:, :] - corners[..., :1, :], -1, -2)
            heights = np.diagonal(np.linalg.qr(edges, mode="r"), axis1=-2, axis2=-1)
            points, stretch = self.nodes @ corners, np.abs(heights).prod(axis=-1)

        result = f(points)
        values, shape = np.asarray(result), points.shape[:-1]
        # A lone NumPy number is no constant: it comes from a sum or a norm that lacks its axis.
        if type(result) in (int, float, complex):
            values = np.broadcast_to(values, shape)
        if values.shape[: len(shape)] != shape:
            raise InputError(
                f"f must give one value for each point, so a shape that begins with {shape}, but "
                f"gave {values.shape}; coordinate i is x[..., i], and a sum needs axis=-1"
            )
        means = np.moveaxis(values, len(shape) - 1, -1) @ self.weights
        if mean:
            return means
        mass = volume(self._problem).double()
        if not np.finfo(float).tiny <= mass < np.inf:
            raise GaveUpError("the volume is out of the range of a double; pass mean=True")
        value_axes = (1,) * (values.ndim - len(shape))
        return means * (mass * stretch).reshape(stretch.shape + value_axes)

    def __bytes__(self) -> bytes:
        """The certificate, as `save` writes it."""
        return self._certificate.raw

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rule) and self.sha256 == other.sha256

    def __hash__(self) -> int:
        return hash(self.sha256)

    def __reduce__(self) -> tuple[type[Rule], tuple[Certificate]]:
        return Rule, (Certificate(self._certificate.raw, self._certificate.verdict),)

    def __repr__(self) -> str:
        return (
            f"<Rule: {self.domain}, dim {self.dim}, degree {self.degree}, "
            f"gamma {rational_text(self.gamma)}, {rational_text(self.node_count)} nodes>"
        )

    @property
    def _problem(self) -> Problem:
        return self._certificate.draft.problem

    def _corners(self, vertices: ArrayLike) -> Array:
        if self._problem.on_sphere:
            raise InputError("a rule on the sphere takes no vertices")
        try:
            corners = np.asarray(vertices, dtype=np.float64)
        except (TypeError, ValueError) as error:
            raise InputError(f"the vertices are no array of real numbers: {error}") from None
        if corners.ndim < 2 or corners.shape[-2] != self.dim + 1 or corners.shape[-1] < self.dim:
            raise InputError(
                f"the vertices must have shape (..., {self.dim + 1}, m) with m >= {self.dim}, "
                f"one row a vertex, but have {corners.shape}"
            )
        if not np.isfinite(corners).all():
            raise InputError("the vertices must be finite")
        return corners

    def _listing(self, most_coordinates: int) -> Listing:
        most = most_coordinates // self._problem.n
        if self.node_count > most:
            raise GaveUpError(
                f"the rule has {rational_text(self.node_count)} nodes, and at most {most} can be "
                "listed; `certgen export --compact` writes one row an orbit"
            )
        return Listing(self._certificate.draft)

    @cached_property
    def _arrays(self) -> tuple[Array, Array]:
        nodes, weights = self._listing(MOST_COORDINATES).arrays()
        nodes.flags.writeable = weights.flags.writeable = False
        return nodes, weights

    @cached_property
    def _exact(self) -> list[tuple[Shell, list[Expr], Expr]]:
        # SymPy takes longer to import than most rules take to make.
        from certgen.model.symbolic import sympy_symbols, sympy_values

        shells = self._listing(MOST_EXACT_COORDINATES).shells
        symbols = sympy_symbols(self._certificate.draft)
        return [(shell, *sympy_values(shell, symbols)) for shell in shells]


def load(path: PathLike, *, limits: Mapping[str, int] | None = None) -> Rule:
    """Read a certificate and have it checked. `limits` are those of `checker.check`."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"load takes a path, not a {type(path).__name__}")
    return Rule(accept(read_bytes(path, limits), os.fspath(path), limits))


def save(rule: Rule, path: PathLike) -> None:
    """Write the very bytes that were checked, whole or not at all."""
    if not isinstance(rule, Rule):
        raise TypeError(f"save takes a Rule and then a path, not a {type(rule).__name__}")
    with open_output(path) as stream:
        stream.write(bytes(rule))


# What follows serves certgen's own modules, and is no part of the public API.


def certificate_of(rule: Rule) -> Certificate:
    return rule._certificate


def read_bytes(source: PathLike | BinaryIO, limits: Mapping[str, int] | None) -> bytes:
    """A file's bytes; of an oversized one, just enough for the checker to refuse it."""
    if isinstance(source, str | os.PathLike):
        try:
            with open(source, "rb") as stream:
                return read_bytes(stream, limits)
        except OSError as error:
            raise InputError(f"cannot read {source}: {error.strerror or error}") from error
    most = {**DEFAULT_LIMITS, **(limits or {})}["bytes"]
    raw = bytearray()
    while len(raw) <= most and (piece := source.read(1 << 16)):
        raw += piece
    return bytes(raw)
