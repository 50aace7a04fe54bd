"""The identity of a sphere rule term by term, as one expression for SymPy."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

from certgen.core.columns import Rounding
from certgen.core.numbers import Box, Field, Number, rational_text
from certgen.core.rounding import Real, rational_root
from certgen.core.wording import count_text
from certgen.errors import GaveUpError
from certgen.outputs.statements.identities import IdentityStatement, NodeIdentity, OrbitIdentity
from certgen.outputs.statements.identity_terms import Term
from certgen.outputs.statements.notation import PLAIN

MAX_WRITTEN_COEFFICIENTS = 2_000_000
ROUNDED_DIGITS = 50
# Past these, SymPy can do nothing with the exact numbers of a product in any useful time.
MAX_EXACT_DEGREE, MAX_EXACT_TERMS = 4, 1000

Terms = Iterable[tuple[str, Iterable[tuple[str, str]]]]  # a factor, and a form's signed terms


def sympy_lines(identity: IdentityStatement) -> Iterator[str]:
    """One expression for `sympify`."""
    n, t = identity.problem.n, identity.t
    if identity.length * n > MAX_WRITTEN_COEFFICIENTS:
        count = count_text(identity.length, at_most=identity.statement.certificate.at_most)
        raise GaveUpError(
            f"the identity has {count} terms, too many to list; --format text gives it in short"
        )
    terms: Terms = ()
    if isinstance(identity, OrbitIdentity):
        terms = _orbit_terms(identity)
    elif isinstance(identity, NodeIdentity):
        terms = _node_terms(identity)
    squares = " + ".join(f"x{i}**2" for i in range(1, n + 1))
    yield f"Eq({rational_text(identity.left)}*({squares})**{t}, Add("
    yield from (f"    {factor}({PLAIN.signed_sum(form)})**{2 * t}," for factor, form in terms)
    yield "), evaluate=False)"


def is_rounded(identity: IdentityStatement) -> bool:
    """Whether its numbers come as decimals."""
    if isinstance(identity, OrbitIdentity):
        return isinstance(identity.orbits.draft.system, Box)
    degree = identity.statement.rule.algebraic_degree or MAX_EXACT_DEGREE + 1
    return degree > 1 and (degree > MAX_EXACT_DEGREE or identity.length > MAX_EXACT_TERMS)


def _orbit_terms(identity: OrbitIdentity) -> Terms:
    spelt = [
        (
            term.shell,
            _factor(identity, term.coefficient, False) + _length_factor(identity, term),
            [_factor(identity, value, term.shell.stores_squares) for value in term.values],
        )
        for term in identity.terms
    ]
    return (
        (
            factor,
            [
                ("+" if k > 0 else "-", f"{factors[abs(k) - 1]}x{i}")
                for i, k in enumerate(pattern, 1)
                if k
            ],
        )
        for shell, factor, factors in spelt
        for pattern in shell.patterns()
        if identity.merged == 1 or next(filter(None, pattern)) > 0
    )


def _length_factor(identity: OrbitIdentity, term: Term) -> str:
    """The term's power of the length of its form, with a "*" after it; nothing for the power 0."""
    if not term.length_power:
        return ""
    squares = (
        f"{count}*{_decimal(identity.speller.real(value))}**{term.shell.norm_power}"
        for value, count in zip(term.values, term.shell.counts, strict=True)
    )
    return f"({' + '.join(squares)})**{term.length_power // 2}*"


def _node_terms(identity: NodeIdentity) -> Terms:
    constant = f"Rational('{rational_text(identity.constant)}')"
    spelling = Rounding(_decimal if is_rounded(identity) else lambda x: str(x.expression()))
    signs = Rounding(lambda x: x.digits(1).units)
    for chunk in identity.statement.rule.chunks():
        rows = (chunk.rounded_nodes(signs).tolist(), chunk.rounded_nodes(spelling).tolist())
        for leading, node, weight in zip(*rows, chunk.weights.rounded(spelling), strict=True):
            if identity.merged == 1 or next(filter(None, leading)) > 0:
                form = [("+", f"({x})*x{i + 1}") for i, x in enumerate(node) if leading[i]]
                yield f"{constant}*({weight})*", form


def _decimal(value: Real) -> str:
    return f"Float('{value.digits(ROUNDED_DIGITS)}')"


def _factor(identity: OrbitIdentity, number: Number, is_square: bool) -> str:
    """The number, or its root, with a "*" after it; nothing for 1."""
    if is_square and (root := rational_root(number.rational)) is not None:
        number, is_square = Number.of(root), False
    if number.rational == 1:
        return ""
    system = number.system
    if isinstance(system, Box):
        text = _decimal(identity.speller.real(number))
    else:
        theta = _theta(system) if system else ""
        text = " + ".join(
            (rational_text(c) if c.denominator == 1 else f"Rational('{rational_text(c)}')")
            + (f"*{theta}**{k}".removesuffix("**1") if k else "")
            for k, c in number.terms
        )
    if is_square:
        return f"sqrt({text})*"
    return f"{text}*" if len(number.terms) == 1 and text[0] != "-" else f"({text})*"


@lru_cache(maxsize=1)
def _theta(field: Field) -> str:
    terms = (f"{rational_text(c)}*z**{k}" for k, c in enumerate(field.polynomial) if c)
    return f"rootof({' + '.join(terms)}, {field.root_index()})"
