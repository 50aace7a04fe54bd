"""An assertion for the test suites of libraries that ship quadrature tables."""

from dataclasses import replace
from fractions import Fraction

from numpy.typing import ArrayLike

from certgen.core.gammas import GivenGamma
from certgen.errors import GaveUpError, InputError
from certgen.tables.auditing import audit_table
from certgen.tables.keywords import claims_and_options
from certgen.tables.read.reader import Source, table_from_arrays

__all__ = ["assert_quadrature"]


def assert_quadrature(
    points: ArrayLike,
    weights: ArrayLike | None,
    degree: int,
    *,
    element: Source | None = None,
    domain: str | None = None,
    gamma: GivenGamma | None = None,
    weight_sum: str | float | Fraction | None = None,
    min_digits: int = 14,
    positive: bool = True,
    inside: bool = True,
    interior: bool = False,
    symmetric: bool = False,
) -> None:
    """Raise AssertionError unless the points and weights are a quadrature rule of this degree.

    The test is strict by default. The nodes must lie on the element, the weights must be positive
    and sum to its volume, and both must be right to double precision. Keywords relax these claims
    or add others.

    Parameters
    ----------
    points : array_like
        A node in each row, or in each column.
    weights : array_like or None
        A weight for each node. None means equal weights.
    degree : int
        Every polynomial of this total degree must be integrated exactly.
    element : str, path or array_like, optional
        The reference element, as for `certgen.audit`: "unit", "biunit", another name, or its
        vertices. If it is left out, any element that the audit knows will do.
    domain : str, optional
        The kind of domain, such as "triangle", "hexahedron", "sphere" or "gaussian". If it is left
        out, it is found from the numbers, which a rule of degree 1 may be too small to show.
    gamma : number, str or sequence, optional
        The exponents of a weight function on the simplex or the sphere, as for `certgen.audit`.
    weight_sum : str, float or Fraction, optional
        The sum of the weights, such as 1 or "4pi", if it is not the volume. With barycentric
        coordinates and for the standard normal density, 1 is accepted anyway.
    min_digits : int, default 14
        The right digits that nodes and weights must have. The default allows for the rounding of a
        few operations on doubles. Single precision has about 6.
    positive : bool, default True
        Whether every weight must be positive.
    inside : bool, default True
        Whether every node must lie in the element or on its boundary.
    interior : bool, default False
        Whether every node must lie off the boundary too.
    symmetric : bool, default False
        Whether the rule must be fully symmetric.

    Raises
    ------
    AssertionError
        If a claim is missed or cannot be decided; its message is the audit's report. Also if the
        arrays cannot be read as a rule at all.
    InputError
        If a keyword makes no sense.

    Examples
    --------
    >>> import numpy as np
    >>> points, weights = np.polynomial.legendre.leggauss(5)
    >>> assert_quadrature(points, weights, degree=9, element="biunit")
    >>> assert_quadrature(points, weights.round(8), degree=9, element="biunit", min_digits=7)
    >>> assert_quadrature(points, weights, degree=10, element="biunit")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    AssertionError: the table is not the quadrature rule that it should be
    ...
    """
    __tracebackhide__ = True  # pytest then shows the caller's line.
    if degree is None:
        raise InputError("assert_quadrature needs the degree that the rule should have")
    claims, options = claims_and_options({**locals(), "expand": "none"})
    try:
        table = table_from_arrays(points, weights, options)
        report = audit_table(table, replace(claims, sums_to_volume=weight_sum is None))
    except (InputError, GaveUpError) as error:
        raise AssertionError(f"the table cannot be measured: {error}") from error
    if not report:
        raise AssertionError(f"the table is not the quadrature rule that it should be\n{report}")
