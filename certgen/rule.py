"""A checked rule, as a program uses it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping
from copy import deepcopy
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from certgen.core.certificate import Certificate, accept, read_certificate_bytes
from certgen.core.columns import Rounding
from certgen.core.domains.elements import Element
from certgen.core.embedding import embedding_matrix, half_power
from certgen.core.files import PathLike, open_output
from certgen.core.integration import Quadrature
from certgen.core.listing import nearest_doubles
from certgen.core.problem import Gamma, Problem, gamma_text
from certgen.errors import GaveUpError, InputError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from certgen.core.listing import Chunk
    from certgen.core.rounding import Expr
    from certgen.core.wide import Array

__all__ = ["Rule", "load", "save"]

MAX_COORDINATES = 10**8
MAX_EXACT_COORDINATES = 10**7


class Rule:
    """A cubature rule whose certificate the checker accepted.

    Get one from `generate`, `load` or `certify`. A rule cannot be changed. It can be pickled, and
    `bytes(rule)` is its certificate. Two rules are equal if their certificates are.

    Examples
    --------
    >>> import certgen
    >>> rule = certgen.generate("simplex", 2, 5)
    >>> rule
    <Rule: simplex, dim 2, degree 5, gamma 0, 7 nodes>
    >>> rule.domain, rule.dim, rule.degree, rule.gamma, rule.node_count, rule.at_most
    ('simplex', 2, 5, Fraction(0, 1), 7, False)
    >>> rule.positive, rule.inside, rule.interior, rule.rational
    (True, True, True, False)
    >>> len(rule.sha256), "construction" in rule.metadata
    (64, True)
    """

    def __init__(self, certificate: Certificate) -> None:
        self._certificate = certificate

    @property
    def domain(self) -> str:
        """One of "simplex", "sphere", "cube", "prism", "pyramid" and "gaussian"."""
        return self._problem.domain

    @property
    def dim(self) -> int:
        """The dimension of the domain: 2 for the triangle, and for the sphere in R^3."""
        return self._problem.dim

    @property
    def degree(self) -> int:
        """Every polynomial of at most this total degree is integrated exactly."""
        return self._problem.degree

    @property
    def gamma(self) -> Gamma:
        """The exponent of the weight function, or None on a domain that has no such parameter.

        The weight function is prod x_i^gamma on the simplex, and prod |x_i|^(2 gamma + 1) on the
        sphere. Gamma is a Fraction or, if the coordinates differ, a tuple with one for each.
        """
        return self._problem.gamma

    @property
    def node_count(self) -> int:
        """The number of distinct nodes, or with `at_most` an upper bound. Nothing is listed."""
        return self._certificate.nodes

    @property
    def at_most(self) -> bool:
        """Whether `node_count` is only an upper bound.

        If so, `nodes` may have fewer rows than that, and some of its rows may be equal.
        """
        return self._certificate.at_most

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
        """Whether every node is shown to lie in the domain and off its boundary."""
        return bool(self._certificate.verdict.interior)

    @property
    def rational(self) -> bool:
        """Whether the certificate shows that all weights and nodes are rational.

        On the sphere, each node is then a multiple of a rational vector. False means "not shown":
        a field, a box or a product may define rational numbers without writing them as such.
        """
        return bool(self._certificate.verdict.rational)

    @property
    def sha256(self) -> str:
        """The SHA-256 hash of the certificate's bytes, in hexadecimal."""
        return self._certificate.sha256

    @property
    def metadata(self) -> dict[str, Any]:
        """A copy of the certificate's free text, such as its credit. No proof reads it."""
        return deepcopy(dict(self._certificate.metadata))

    @property
    def nodes(self) -> Array:
        """The nodes as a read-only array of the nearest doubles, with a row for each.

        A row has dim + 1 barycentric coordinates on the simplex, and is a unit vector on the
        sphere. Otherwise it has dim Cartesian coordinates, on a cell those of the unit element:
        [0, 1]^dim; the unit triangle times [0, 1]; or the base [0, 1]^2 with the apex (0, 0, 1).

        Raises
        ------
        GaveUpError
            If there are over 10^8 coordinates, or one is out of the range of a double.

        Examples
        --------
        >>> import certgen
        >>> certgen.generate("simplex", 1, 3).nodes.round(4).tolist()
        [[0.7887, 0.2113], [0.2113, 0.7887]]
        """
        quadrature, nodes_fit, _ = self._doubles
        if not nodes_fit:
            raise _out_of_range("coordinate", "exact_nodes()")
        return quadrature.nodes

    @property
    def weights(self) -> Array:
        """The weights, which sum to 1, as a read-only array of the nearest doubles.

        Raises
        ------
        GaveUpError
            If the rule is too large to list, or a weight is out of the range of a double.

        Examples
        --------
        >>> import certgen
        >>> certgen.generate("simplex", 1, 3).weights.tolist()
        [0.5, 0.5]
        """
        quadrature, _, weights_fit = self._doubles
        if not weights_fit:
            raise _out_of_range("weight", "exact_weights()")
        return quadrature.weights

    def exact_nodes(self) -> list[tuple[Expr, ...]]:
        """Return the rows of `nodes` as SymPy numbers.

        Returns
        -------
        list of tuple
            The unknowns of a box certificate appear as u(1), u(2), ..., which `sympy.N`
            evaluates to any precision.

        Raises
        ------
        GaveUpError
            If there are over 10^7 coordinates.

        Examples
        --------
        >>> import certgen
        >>> certgen.generate("simplex", 2, 1).exact_nodes()
        [(1/3, 1/3, 1/3)]
        """
        return [node for node, _ in self._exact]

    def exact_weights(self) -> list[Expr]:
        """Return the entries of `weights` as SymPy numbers.

        Returns
        -------
        list
            One number for each row of `exact_nodes`.

        Raises
        ------
        GaveUpError
            If there are over 10^7 coordinates.

        Examples
        --------
        >>> import certgen
        >>> certgen.generate("simplex", 2, 2).exact_weights()
        [1/3, 1/3, 1/3]
        """
        return [weight for _, weight in self._exact]

    def embedding(self, p: int | None = None) -> Array:
        """Return the matrix of an isometric embedding of l_2^n in l_p^N.

        Here n is dim + 1.

        Parameters
        ----------
        p : int, optional
            An even number from 2 up to the degree. By default it is the highest.

        Returns
        -------
        ndarray of shape (N, n)
            The matrix A for which the p-norm of A x is the Euclidean norm of x. It has a row for
            each node, except that nodes which are opposite or equal share one row.

        Raises
        ------
        InputError
            Unless the rule is positive, of degree 2 or more, for the sphere's surface measure;
            or if `p` is odd or above the degree.
        GaveUpError
            If the rule is too large to list.

        Examples
        --------
        >>> import certgen, numpy as np
        >>> A = certgen.generate("sphere", 2, 5).embedding()
        >>> A.shape, round(float(np.linalg.norm(A @ [2, 3, 6], 4)), 12)
        ((6, 3), 7.0)
        >>> A = certgen.generate("sphere", 3, 11).embedding(8)
        >>> A.shape, round(float(np.linalg.norm(A @ [1, 2, 2, 4], 8)), 12)
        ((60, 4), 5.0)
        """
        t = self._problem.t
        if not (self._problem.has_surface_measure and self.positive and t):
            raise InputError(
                "only a positive rule of degree 2 or more for the sphere's surface measure "
                "gives an embedding"
            )
        t = t if p is None else half_power(p, "p", t)
        return embedding_matrix(self.nodes, self.weights, t)

    def integrate(
        self,
        f: Callable[[Array], ArrayLike],
        vertices: ArrayLike | None = None,
        *,
        mean: bool = False,
    ) -> Any:
        """Integrate a function, times the weight function, over the domain or over given cells.

        Parameters
        ----------
        f : callable
            It gets all points in one array, with the coordinates along the last axis. It returns
            a number for each point, an array for each point with the components last, or one
            constant. It is called once, unless it returns arrays and two axes are as long as the
            number of nodes; then further calls check which of them runs over the nodes.
        vertices : array_like of shape (..., k, m), optional
            The k vertices of one cell in R^m, or of each cell of a batch. On the simplex, vertex i
            belongs to barycentric coordinate i. On the other cells they may come in any order,
            and must be an affine image of the cell. By default the domain is the unit element
            in R^dim, the unit sphere in R^(dim + 1), or R^dim for the Gaussian.
        mean : bool, optional
            Divide by the integral of the weight function. For the Gaussian that integral is 1.

        Returns
        -------
        float or ndarray
            The axes of the batch come first, and then those of the components of f.

        Raises
        ------
        InputError
            If the vertices do not fit the domain, or f does not give a value for each point.
        GaveUpError
            If the rule is too large to list, or the volume is out of the range of a double.

        Examples
        --------
        >>> import certgen
        >>> rule = certgen.generate("simplex", 2, 5)
        >>> round(float(rule.integrate(lambda x: x[..., 0] ** 2, [[0, 0], [2, 0], [0, 3]])), 12)
        2.0
        """
        return self._doubles[0].integrate(f, vertices, mean)

    def mapped(
        self, vertices: ArrayLike | None = None, *, mean: bool = False
    ) -> tuple[Array, Array]:
        """Return the points and weights that `integrate` uses.

        They are the rows of `certgen export --weight-sum volume`, with the same vertices as
        `--element`. Without vertices, a cell is the element `unit`.

        Parameters
        ----------
        vertices : array_like of shape (..., k, m), optional
            As for `integrate`.
        mean : bool, optional
            Make the weights of each cell sum to 1.

        Returns
        -------
        points : ndarray of shape (..., N, m)
        weights : ndarray of shape (..., N)
            N is the number of rows of `nodes`.

        Raises
        ------
        InputError
            If the vertices do not fit the domain.
        GaveUpError
            If the rule is too large to list, or a number is out of the range of a double.

        Examples
        --------
        >>> import certgen
        >>> points, weights = certgen.generate("simplex", 2, 1).mapped([[0, 0], [3, 0], [0, 6]])
        >>> points.round(12).tolist(), weights.tolist()
        ([[1.0, 2.0]], [9.0])
        """
        return Quadrature(self._problem, self.nodes, self.weights).mapped(vertices, mean)

    def __bytes__(self) -> bytes:
        """The certificate, as `save` writes it."""
        return self._certificate.raw

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rule) and self.sha256 == other.sha256

    def __hash__(self) -> int:
        return hash(self.sha256)

    def __reduce__(self) -> tuple[type[Rule], tuple[Certificate]]:
        return Rule, (self._certificate,)

    def __repr__(self) -> str:
        gamma = f"gamma {gamma_text(self.gamma)}, " * self._problem.has_gamma
        return (
            f"<Rule: {self.domain}, dim {self.dim}, degree {self.degree}, "
            f"{gamma}{self._certificate.nodes_text}>"
        )

    @property
    def _problem(self) -> Problem:
        return self._certificate.problem

    @cached_property
    def _element(self) -> Element:
        return Element.named(self._problem.region)

    def _chunks(self, max_coordinates: int) -> Iterator[Chunk]:
        most = max_coordinates // self._problem.n
        if self.node_count > most:
            raise GaveUpError(
                f"the rule has {self._certificate.nodes_text}, and at most {most} can be "
                "listed; `certgen export --compact` states it by orbits or by factors"
            )
        return (chunk.on(self._element) for chunk in self._certificate.rule.chunks())

    @cached_property
    def _doubles(self) -> tuple[Quadrature, bool, bool]:
        """The nearest doubles, and whether they hold all coordinates and all weights."""
        chunks = self._chunks(MAX_COORDINATES)
        arrays = nearest_doubles(chunks, self._certificate.rule.row_count, self._element.width)
        fits = [bool(np.isfinite(array).all()) for array in arrays]
        for array in arrays:
            array[np.isnan(array)] = 0
            array.flags.writeable = False
        return Quadrature(self._problem, *arrays), fits[0], fits[1]

    @cached_property
    def _exact(self) -> list[tuple[tuple[Expr, ...], Expr]]:
        rows: list[tuple[tuple[Expr, ...], Expr]] = []
        to_sympy = Rounding(lambda number: number.expression())
        for chunk in self._chunks(MAX_EXACT_COORDINATES):
            nodes = map(tuple, chunk.rounded_nodes(to_sympy))
            rows += zip(nodes, chunk.weights.rounded(to_sympy), strict=True)
        return rows


def _out_of_range(noun: str, exact: str) -> GaveUpError:
    return GaveUpError(
        f"a {noun} of this rule is out of the range of a double; {exact} and "
        "`certgen export --format csv` can hold it"
    )


def load(path: PathLike, *, limits: Mapping[str, int] | None = None) -> Rule:
    """Read a certificate, and have the checker prove it.

    Negative weights and nodes outside the domain are accepted if the certificate declares them.

    Parameters
    ----------
    path : str or os.PathLike
        The certificate's file.
    limits : mapping of str to int, optional
        Limits of the checker to change, by the names that `certcheck --limit` takes.

    Returns
    -------
    Rule

    Raises
    ------
    InputError
        If the file cannot be read, or is not a well-formed certificate.
    NoRuleError
        If the certificate's claim is false.
    GaveUpError
        If the proof is past a limit of the checker.

    Examples
    --------
    >>> import certgen, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "rule.json")
    ...     certgen.save(certgen.generate("simplex", 2, 5), path)
    ...     certgen.load(path).node_count
    7
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"load takes a path, not a {type(path).__name__}")
    return Rule(accept(read_certificate_bytes(path, limits), os.fspath(path), limits))


def save(rule: Rule, path: PathLike) -> None:
    """Write a rule's certificate: exactly the bytes that were checked, whole or not at all.

    Parameters
    ----------
    rule : Rule
    path : str or os.PathLike
        The file to write or replace; "-" is standard output.

    Raises
    ------
    CertgenError
        If the file cannot be written.

    Examples
    --------
    >>> import certgen, pathlib, tempfile
    >>> rule = certgen.generate("sphere", 2, 5)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     certgen.save(rule, path := pathlib.Path(folder, "rule.json"))
    ...     path.read_bytes() == bytes(rule)
    True
    """
    if not isinstance(rule, Rule):
        raise TypeError(f"save takes a Rule and then a path, not a {type(rule).__name__}")
    with open_output(path) as stream:
        stream.write(bytes(rule))


def certificate_of(rule: Rule) -> Certificate:
    """Return the rule's certificate. This is for certgen's own modules, and is not public."""
    return rule._certificate
