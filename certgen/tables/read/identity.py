"""A typed identity  c (x1^2 + ... + xn^2)^t = sum of powers of linear forms,  as a sphere rule."""

import math
import random
import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb, ctx

from certgen.core import progress
from certgen.core.identity import sphere_constant
from certgen.core.numbers import rational_text
from certgen.core.numerals import Numeral, most_digits
from certgen.core.shells import multinomial
from certgen.errors import InputError, NoRuleError
from certgen.tables.read.expressions.arithmetic import (
    BITS,
    apply,
    ball,
    is_irrational,
    negate,
    power,
    square_root,
    total,
)
from certgen.tables.read.expressions.constants import (
    Polynomial,
    at_line,
    constant,
    is_constant_name,
    polynomial,
)
from certgen.tables.read.expressions.grammar import Node, Parser
from certgen.tables.read.expressions.tokens import Token, tokenize
from certgen.tables.read.limits import check_size
from certgen.tables.read.sheet import Sheet, Stated
from certgen.tables.read.text.typography import without_markup

MAX_POWER = 400
# Decimals of this many digits are rounded, and the identity need hold only to half of them.
ROUNDED_DIGITS = 8

_POWER = r"\s*(?:(?:\^|\*\*)\s*\{?\d|[⁰¹²³⁴⁵⁶⁷⁸⁹])"
_SUM_OF_SQUARES = re.compile(r"[A-Za-z]_?\d*\s*(?:(?:\^|\*\*)\s*\{?2\}?|²)\s*\+")
_ROW = re.compile(r"^[ \t]*[-+]?[\d.]+[ \t,;]+[-+]?[\d.]|^[^=\n(^*]*=\s*[\w.]*\(?[\[{]", re.M)


class TypedTerm(NamedTuple):
    """coefficient * base^exponent, on the right side."""

    coefficient: Numeral
    base: Polynomial
    exponent: int
    line: int


class TypedIdentity(NamedTuple):
    """left <x, x>^t = sum c <r, x>^(2t)."""

    variables: list[str]
    t: int
    left: Numeral
    coefficients: list[Numeral]
    forms: list[list[Numeral]]


def parse_identity(text: str) -> list[Sheet] | None:
    """The rule of a true identity; None if the text is none. A false one raises NoRuleError."""
    if "=" not in text and "Eq(" not in text:
        return None
    text = without_markup(re.sub(r"(?m)(?:#|%|^```).*|&|\\\\|\\$|\\nonumber", "", text))
    if not (_SUM_OF_SQUARES.search(text) and re.search(rf"\){_POWER}", text)) or _ROW.search(text):
        return None
    if re.search(r"Σ|∑|\\sum|\bsum_|±", text):
        raise InputError(
            "an identity must list every term, as `certgen identity --format sympy` does"
        )
    left, right = _sides(text)
    terms = [list(_terms(left, Fraction(-1))), list(_terms(right, Fraction(1)))]
    identity = _identity(_with_squares_joined(*terms))
    _require_true(identity)
    return [_sheet(identity)]


def _sides(text: str) -> list[Node]:
    tokens = [token for token in tokenize(text.rstrip().rstrip(".;")) if token.kind != "newline"]
    parser = Parser(list(_subscripted(tokens)))
    left = parser.sum()
    if left.kind == "call" and left.parts[0].text == "Eq":
        sides = [
            part for part in left.parts[1:] if (part.kind, part.text) != ("keyword", "evaluate")
        ]
    else:
        if not parser.accept("=", "==", "≡"):
            raise parser.unexpected()
        sides = [left, parser.sum()]
    parser.expect("")
    if len(sides) != 2:
        raise InputError(f"line {left.line}: an identity has two sides")
    return sides


def _with_squares_joined(left: list[TypedTerm], right: list[TypedTerm]) -> list[TypedTerm]:
    """The first power of the sum of squares has no exponent, so it has come apart."""
    is_whole = any(len(monomial) == 2 for term in left + right for monomial in term.base)
    for side, other in () if is_whole else ((left, right), (right, left)):
        monomials = [monomial for term in side for monomial in term.base]
        is_squares = all(term.exponent == 2 and list(term.base.values()) == [1] for term in side)
        if (
            is_squares
            and side
            and {len(monomial) for monomial in monomials} == {1}
            and len(set(monomials)) == len(side)
        ):
            base = {
                2 * monomial: term.coefficient
                for monomial, term in zip(monomials, side, strict=True)
            }
            return [TypedTerm(Fraction(1), base, 1, side[0].line), *other]
    return left + right


def _subscripted(tokens: list[Token]) -> Iterator[Token]:
    """x_1 is x1."""
    return (t._replace(text=t.text.replace("_", "")) if t.kind == "name" else t for t in tokens)


def _has_variable(tree: Node) -> bool:
    if tree.kind == "call":
        return tree.parts[0].text == "Add" and any(map(_has_variable, tree.parts[1:]))
    if tree.kind == "name":
        return not is_constant_name(tree.text)
    return any(map(_has_variable, tree.parts))


def _terms(tree: Node, factor: Numeral) -> Iterator[TypedTerm]:
    with at_line(tree.line):
        if tree.kind == "sum" or (tree.kind == "call" and tree.parts[0].text == "Add"):
            for part in tree.parts[tree.kind == "call" :]:
                yield from _terms(part, factor)
        elif tree.kind == "negate":
            yield from _terms(tree.parts[0], negate(factor))
        elif not _has_variable(tree):
            if constant(tree):
                raise InputError("each term must be a power of a linear form, and not a number")
        elif tree.text in ("*", "/") and not _has_variable(tree.parts[1]):
            yield from _terms(tree.parts[0], apply(tree.text, factor, constant(tree.parts[1])))
        elif tree.text == "*" and not _has_variable(tree.parts[0]):
            yield from _terms(tree.parts[1], apply("*", factor, constant(tree.parts[0])))
        elif tree.text == "^":
            exponent = constant(tree.parts[1])
            if exponent not in range(1, MAX_POWER + 1):
                raise InputError(f"an exponent must be a whole number from 1 to {MAX_POWER}")
            base = {monomial: c for monomial, c in polynomial(tree.parts[0], 2).items() if c}
            yield TypedTerm(factor, base, int(exponent), tree.line)
        else:
            raise InputError("each term must be a number times a power of a linear form")


def _identity(terms: list[TypedTerm]) -> TypedIdentity:
    squares = [term for term in terms if {len(monomial) for monomial in term.base} == {2}]
    if len(squares) != 1:
        raise InputError("one side must be a power of the sum of squares, as (x1^2 + x2^2)^2 is")
    [(left, base, t, line)] = squares
    variables = [monomial[0] for monomial in base]
    if any(a != b for a, b in base) or len(set(base.values())) > 1 or len(base) < 2 or not left:
        raise InputError(
            f"line {line}: the squares of two or more variables must be summed with one factor"
        )
    if len({name.rstrip("0123456789") for name in variables}) == 1:
        variables.sort(key=lambda name: (len(name), name))
    check_size(2 * len(terms) * len(variables))
    coefficients, forms = [], []
    for term in terms:
        if term is squares[0] or not term.base or not term.coefficient:
            continue
        strange = [
            monomial for monomial in term.base if len(monomial) != 1 or monomial[0] not in variables
        ]
        if strange or term.exponent != 2 * t:
            raise InputError(
                f"line {term.line}: each term must be a linear form in {', '.join(variables[:8])}"
                f"{', ...' * (len(variables) > 8)} to the power {2 * t}"
            )
        coefficients.append(term.coefficient)
        forms.append([term.base.get((name,), Fraction(0)) for name in variables])
    left = negate(apply("*", left, power(next(iter(base.values())), Fraction(t))))
    if left < 0:
        left, coefficients = negate(left), list(map(negate, coefficients))
    return TypedIdentity(variables, t, left, coefficients, forms)


def _require_true(identity: TypedIdentity) -> None:
    """Fix one exponent after the other, keeping a part of the difference that is not zero.

    The other variables stand at random numbers meanwhile. This only finds faults: it is the
    checker that proves an identity.
    """
    n, t = len(identity.variables), identity.t
    digits = most_digits(
        [identity.left, *identity.coefficients, *(x for r in identity.forms for x in r)]
    )
    chance = random.Random(0)
    with ctx.workprec(BITS):
        tolerance = arb(10) ** -(digits // 2) if digits >= ROUNDED_DIGITS else arb(0)
        point = [arb(chance.getrandbits(64)) / 2**64 + 1 for _ in range(n)]
        forms = [list(map(ball, form)) for form in identity.forms]
        factors = list(map(ball, identity.coefficients))
        rests = [sum(map(arb.__mul__, form, point)) for form in forms]
        left, exponents = ball(identity.left), list[int]()
        for i in range(n):
            progress.report(f"comparing the two sides in {identity.variables[i]}")
            remaining, is_last = 2 * t - sum(exponents), i == n - 1
            rests = [
                arb(0) if is_last else rest - form[i] * point[i]
                for rest, form in zip(rests, forms, strict=True)
            ]
            square = sum((x * x for x in point[i + 1 :]), arb(0))
            for k in range(remaining, -1, -1):
                scaled = [
                    c * _power(form[i], k) * math.comb(remaining, k)
                    for c, form in zip(factors, forms, strict=True)
                ]
                parts = [
                    c * _power(rest, remaining - k) for c, rest in zip(scaled, rests, strict=True)
                ]
                own = left * math.comb(remaining // 2, k // 2) * (1 - k % 2)
                parts.append(-own * _power(square, (remaining - k) // 2))
                if abs(sum(parts)) > tolerance * sum(map(abs, parts)) + tolerance**2 * abs(left):
                    factors, left = scaled, own
                    exponents.append(k)
                    break
            else:
                return
    raise NoRuleError(_falsehood(identity, exponents))


def _power(base: Any, exponent: int) -> Any:
    """By squaring, since arb's own power of a ball around 0 may be undefined."""
    if exponent < 2:
        return base if exponent else arb(1)
    half = _power(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half


def _falsehood(identity: TypedIdentity, exponents: list[int]) -> str:
    terms = []
    for coefficient, form in zip(identity.coefficients, identity.forms, strict=True):
        for x, k in zip(form, exponents, strict=True):
            coefficient = apply("*", coefficient, power(x, Fraction(k))) if k else coefficient
        terms.append(coefficient)
    right = apply("*", Fraction(multinomial(exponents)), total(terms))
    is_even = not any(k % 2 for k in exponents)
    left = apply("*", identity.left, Fraction(multinomial([k // 2 for k in exponents]) * is_even))
    powers = zip(identity.variables, exponents, strict=True)
    monomial = "*".join(name if k == 1 else f"{name}^{k}" for name, k in powers if k)
    return (
        f"the identity is false: the coefficient of {monomial} is {_shown(left)} in the power of "
        f"the sum of squares, and {_shown(right)} in the sum of powers"
    )


def _shown(value: Numeral) -> str:
    text = rational_text(Fraction(value))
    if is_irrational(value) or len(text) > 40:
        with ctx.workprec(BITS):
            return str(ball(value).str(30, radius=False))
    return text


def _sheet(identity: TypedIdentity) -> Sheet:
    """Each form r gives the nodes r/|r| and -r/|r|, with weights in proportion to c |r|^(2t)."""
    n, t = len(identity.variables), identity.t
    mean = sphere_constant(n, t)
    scale = apply("/", mean / 2, identity.left)
    rows, directions, weights = [], [], []
    for index, (coefficient, form) in enumerate(
        zip(identity.coefficients, identity.forms, strict=True)
    ):
        progress.report(f"reading term {index + 1} of {len(identity.forms)}")
        square = total([apply("*", x, x) for x in form if x])
        length = square_root(square)
        node = {id(x): apply("/", x, length) for x in form if x}
        rows.append([node.get(id(x), x) for x in form])
        rows.append([negate(x) for x in rows[-1]])
        directions += [form, list(map(negate, form))]
        weights += [apply("*", apply("*", coefficient, scale), power(square, Fraction(t)))] * 2
    note = (
        f"an identity in {', '.join(identity.variables[:8])}{', ...' * (n > 8)}, each of "
        f"its {len(identity.forms)} linear forms an opposite pair of nodes"
    )
    stated = Stated(domain="sphere", degree=2 * t + 1)
    return Sheet(rows, weights=weights, stated=stated, notes=(note,), directions=directions)
