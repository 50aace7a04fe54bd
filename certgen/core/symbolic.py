"""A draft's nodes and weights as SymPy numbers."""

from functools import cache

import sympy

from certgen.core.draft import Draft
from certgen.core.enclosure import symbol_balls
from certgen.core.numbers import Box, Field, Number, midpoint
from certgen.core.rounding import Expr
from certgen.core.shells import Shell


def sympy_values(shell: Shell, symbols: list[Expr]) -> tuple[list[Expr], Expr]:
    """Return a shell's normalised coordinates and one node's weight, as SymPy numbers."""

    def convert(number: Number) -> Expr:
        return sympy.Add(*(sympy.Rational(c) * symbols[k] for k, c in number.terms))

    problem, weight = shell.draft.problem, shell.weight
    values = [convert(value) for value in shell.values]
    if isinstance(shell.draft.system, Box):
        norm = sum(c * v**shell.norm_power for v, c in zip(values, shell.norm_counts, strict=True))
        ratios, node_weight = [v / norm for v in values], convert(weight) * norm**problem.t
    else:
        # Dividing in the field leaves plain polynomials in theta.
        exact = shell.exact_norm
        norm, node_weight = convert(exact), convert(weight * exact**problem.t)
        ratios = [convert(value / exact) for value in shell.values]
    if shell.stores_squares:
        ratios = [sympy.sqrt(ratio) for ratio in ratios]
    elif problem.on_sphere:
        ratios = [value / sympy.sqrt(norm) for value in values]
    return ratios, node_weight


def sympy_symbols(draft: Draft) -> list[Expr]:
    """Return the symbols of a draft's numbers in SymPy: powers of theta times 1 or an unknown."""
    system = draft.system
    if not isinstance(system, Box):
        return _powers_of_theta(system)

    balls = cache(lambda bits: symbol_balls(draft, bits))

    def evaluate(unknown: Expr, precision: int) -> Expr:
        # Powers of two let nearby precisions share one refinement.
        bits = 1 << (precision + 16).bit_length()
        ball = balls(bits)[int(unknown.args[0]) * system.width]
        if ball.rel_accuracy_bits() < precision:
            ball = balls(4 * bits)[int(unknown.args[0]) * system.width]
        return sympy.Float(sympy.Rational(midpoint(ball)), precision=precision)

    # A class of its own for each box, so that SymPy never confuses the unknowns of two rules.
    members = {"_eval_evalf": evaluate, "is_real": True, "is_commutative": True}
    unknown = type("u", (sympy.Function,), members)
    indices = range(1, len(system.center) + 1)
    unknowns = [sympy.S.One, *(unknown(k, evaluate=False) for k in indices)]
    powers = _powers_of_theta(system.field)
    return [u * power for u in unknowns for power in powers]


def _powers_of_theta(field: Field | None) -> list[Expr]:
    if field is None:
        return [sympy.S.One]
    polynomial = sympy.Poly(field.polynomial[::-1], sympy.Symbol("x"))
    theta = sympy.rootof(polynomial, field.root_index(), radicals=True)
    return [theta**k for k in range(field.degree)]
