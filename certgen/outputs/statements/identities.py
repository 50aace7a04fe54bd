"""The identity of a sphere rule: orbit by orbit for a reader, or term by term for SymPy."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from certgen.errors import GaveUpError
from certgen.model.draft import PointOrbit
from certgen.model.identity import derive_identity, nodes_per_term
from certgen.model.listing import rational_root, root_index
from certgen.model.numbers import Box, Field, Number, rational_text
from certgen.model.shells import Shell, listed_size
from certgen.outputs.statements.orbit_table import MOST_RUNS, runs
from certgen.outputs.statements.spelling import Speller, needs_theta
from certgen.outputs.statements.statement import Statement

LONGEST_RUN = 5
MOST_WRITTEN_COEFFICIENTS = 2_000_000
BOX_DIGITS = 50


class Term(NamedTuple):
    """The coefficient times the sum of <r, x>^(2t) over a shell, or one of each pair +-r in it."""

    shell: Shell
    coefficient: Number
    values: list[Number]  # of r; squares where the shell stores squares


class IdentityStatement:
    def __init__(self, statement: Statement, left: int, terms: list[Term], speller: Speller):
        self.statement, self.left, self.terms, self.speller = statement, left, terms, speller
        self.notation, self.problem = statement.notation, statement.problem
        self.merged = nodes_per_term(statement.draft)
        self.length = statement.certificate.nodes // self.merged

    @property
    def left_side(self) -> str:
        notation, n = self.notation, self.problem.n
        squares = [notation.power.format(notation.var("x", i), 2) for i in range(1, n + 1)]
        if n > LONGEST_RUN:
            squares[1:-1] = [notation.signs["cdots"]]
        power = notation.power.format(f"({' + '.join(squares)})", self.problem.t)
        return self._times(Number.of(self.left), power)

    @property
    def right_side(self) -> list[str]:
        """One sum a shell, each with the "=" or the sign before it."""
        signs, lines = self.notation.signs, list[str]()
        for shell, coefficient, values in self.terms:
            negative = coefficient.sign() < 0
            power = self.notation.power.format(f"({self._form(shell, values)})", 2 * self.problem.t)
            over = self.notation.sum_over.format(self.speller.count(shell.size // self.merged))
            text = self._times(-coefficient if negative else coefficient, f"{over} {power}")
            if lines:
                lines.append(f"{signs['-' if negative else '+']} {text}")
            else:
                lines.append(f"= {signs['-'] * negative}{text}")
        return lines

    @property
    def legend(self) -> str:
        over = self.notation.sum_over.format(self.notation.var("m"))
        return (
            f"Each {self.statement.math(over)} runs over the "
            f"{self.statement.math(self.notation.var('m'))} linear forms of an orbit"
            + (", one of each opposite pair." if self.merged == 2 else ".")
        )

    @property
    def embedding(self) -> str:
        """The corollary, where there is one."""
        certificate, notation, t = self.statement.certificate, self.notation, self.problem.t
        if not (certificate.verdict.positive and t):
            return ""

        def space(p: int, dimension: int) -> str:
            letter = notation.subscript.format(notation.var("ell"), p)
            return self.statement.math(notation.power.format(letter, self.speller.count(dimension)))

        source, target = space(2, self.problem.n), space(2 * t, self.length)
        return f"Hence {source} embeds isometrically in {target}."

    @property
    def definitions(self) -> list[str]:
        """What the orbits and the symbols of an exact identity stand for."""
        statement, system = self.statement, self.statement.draft.system
        lines = [statement.structures] if statement.structures else []
        if isinstance(system, Field) and needs_theta(system):
            lines.append(statement.theta(system, self.speller))
        if not isinstance(system, Box):
            return lines
        lines.append(statement.numbers)
        for k in range(1, len(system.center) + 1):
            value = self.speller.digits(statement.listing.real(system.unknown(k)))
            unknown = self.notation.var("u", k)
            lines.append(statement.math(f"{unknown} {self.notation.signs['=~']} {value}"))
        return lines

    def _times(self, coefficient: Number, text: str) -> str:
        if coefficient.rational == 1:
            return text
        return self.speller.number(coefficient, factor=True) + self.notation.signs["next"] + text

    def _form(self, shell: Shell, values: list[Number]) -> str:
        notation, terms, start = self.notation, list[tuple[str, str]](), 1
        listed = runs(shell)
        shown = listed if self.speller.longest is None else listed[:MOST_RUNS]
        for k, times in shown:
            if k:
                sign, factor = self._factor(shell, values[abs(k) - 1] * (1 if k > 0 else -1))
                run = [factor + notation.var("x", i) for i in range(start, start + times)]
                if times > LONGEST_RUN:
                    run[1:-1] = [notation.signs["cdots"]]
                terms += [(sign, text) for text in run]
            start += times
        if len(shown) < len(listed):
            terms.append(("+", notation.signs["cdots"]))
        if shell.stores_squares:
            terms[0] = ("+", terms[0][1])
        return notation.signed_sum(terms)

    def _factor(self, shell: Shell, value: Number) -> tuple[str, str]:
        """The sign before a variable, and its coefficient."""
        sign, spell = "+-", self.speller.root
        if not shell.stores_squares:
            sign, spell = "-" if value.sign() < 0 else "+", self.speller.number
            value = -value if sign == "-" else value
        if value.rational == 1:
            return sign, ""
        return sign, spell(value, factor=True) + self.notation.signs["*"]


def identity_of(statement: Statement, *, exact: bool) -> IdentityStatement | None:
    """The certificate's own identity, or else the one that follows from its rule."""
    draft = statement.draft
    identity = statement.certificate.identity or derive_identity(draft)
    if identity is None:
        return None
    sizes = [listed_size(draft, index) for index in range(len(draft.orbits))]
    terms = []
    for shell in statement.listing.shells:
        index, t = shell.orbit, draft.problem.t
        coefficient = identity.coefficients[index] * (shell.share * sizes[index])
        scale = identity.scales[index]
        if isinstance(draft.orbits[index], PointOrbit):
            root = rational_root(scale)
            coefficient, scale = coefficient * (1 if root else scale**t), root or Fraction(1)
        terms.append(Term(shell, coefficient, [value * scale for value in shell.values]))
    speller = replace(statement.speller, longest=None) if exact else statement.speller
    return IdentityStatement(statement, identity.left, terms, speller)


def text_lines(identity: IdentityStatement) -> Iterator[str]:
    yield identity.left_side
    yield from (f"  {line}" for line in identity.right_side)
    yield ""
    yield from filter(None, [identity.legend, identity.embedding, *identity.definitions])


def sympy_lines(identity: IdentityStatement) -> Iterator[str]:
    """One expression for `sympify`. The numbers of a box come as decimals."""
    n, t = identity.problem.n, identity.problem.t
    if identity.length * n > MOST_WRITTEN_COEFFICIENTS:
        raise GaveUpError(
            f"the identity has {rational_text(identity.length)} terms, too many to list; "
            "--format text gives it orbit by orbit"
        )
    spelt = []
    for shell, coefficient, values in identity.terms:
        factors = [_sympy_factor(identity, value, shell.stores_squares) for value in values]
        spelt.append((shell, _sympy_factor(identity, coefficient, False), factors))
    squares = " + ".join(f"x{i}**2" for i in range(1, n + 1))
    yield f"Eq({rational_text(identity.left)}*({squares})**{t}, Add("
    for shell, factor, factors in spelt:
        for pattern in shell.patterns():
            if identity.merged == 1 or next(filter(None, pattern)) > 0:
                form = identity.notation.signed_sum(
                    ("+" if k > 0 else "-", f"{factors[abs(k) - 1]}x{i}")
                    for i, k in enumerate(pattern, 1)
                    if k
                )
                yield f"    {factor}({form})**{2 * t},"
    yield "), evaluate=False)"


def _sympy_factor(identity: IdentityStatement, number: Number, is_square: bool) -> str:
    """The number, or its root, with a "*" after it; nothing for 1."""
    if is_square and (root := rational_root(number.rational)) is not None:
        number, is_square = Number.of(root), False
    if number.rational == 1:
        return ""
    system = number.system
    if isinstance(system, Box):
        text = f"Float('{identity.statement.listing.real(number).digits(BOX_DIGITS)}')"
    else:
        theta = _sympy_theta(system) if system else ""
        text = " + ".join(
            (rational_text(c) if c.denominator == 1 else f"Rational('{rational_text(c)}')")
            + (f"*{theta}**{k}".removesuffix("**1") if k else "")
            for k, c in number.terms
        )
    if is_square:
        return f"sqrt({text})*"
    return f"{text}*" if len(number.terms) == 1 and text[0] != "-" else f"({text})*"


@lru_cache(maxsize=1)
def _sympy_theta(field: Field) -> str:
    terms = (f"{rational_text(c)}*z**{k}" for k, c in enumerate(field.polynomial) if c)
    return f"rootof({' + '.join(terms)}, {root_index(field)})"
