"""Rigorous enclosures of a draft's symbols, as narrow as one asks."""

from math import ceil, log2

from flint import arb, arb_mat, ctx

from certgen.errors import GaveUpError
from certgen.model.draft import Draft
from certgen.model.equations import Equations
from certgen.model.numbers import Box, Field, to_fmpq
from certgen.progress import report


def symbol_balls(draft: Draft, bits: int) -> list[arb]:
    """Enclosures of 1 and of the powers of theta or the unknowns, with radii near 2^-bits."""
    system = draft.system
    if isinstance(system, Field):
        with ctx.workprec(bits):
            return system.symbols()
    return [arb(1), *(_solution(draft, system, bits) if system else [])]


def _solution(draft: Draft, box: Box, bits: int) -> list[arb]:
    """The checker proved that the box holds one solution, so any found inside it is that one."""
    known = ceil(box.digits * log2(10))
    guard = 3 * known + 64  # what the condition of the Jacobian may cost
    with ctx.workprec(max(bits, 2 * known) + guard):
        radius = arb(10) ** -box.digits
        center = [arb(to_fmpq(c)) for c in box.center]
        if bits < known:
            return [c + radius * arb(0, 1) for c in center]

        equations, point = Equations(draft), [c.mid() for c in center]
        narrow = arb(2) ** -max(bits, 2 * known)
        for done in range(bits.bit_length() + 16):
            report(f"refining {len(point)} unknowns to {bits} bits")
            step = _newton_step(equations, point, point, "approx", guard + (known << done))
            point = [(x - dx).mid() for x, dx in zip(point, step, strict=True)]
            if all(abs(dx.mid()) < narrow for dx in step):
                break

        # The interval Newton test: the narrow box holds a solution if the step stays inside it.
        balls = [x + narrow * arb(0, 1) for x in point]
        step = _newton_step(equations, point, balls, "precond", guard + 2 * known)
        inside = all(abs(x - c) < radius for x, c in zip(balls, center, strict=True))
        if not inside or not all(abs(dx) < narrow for dx in step):
            raise GaveUpError("the box of this certificate could not be narrowed")
        return balls


def _newton_step(
    equations: Equations, point: list[arb], over: list[arb], algorithm: str, bits: int
) -> list[arb]:
    """Only the residuals need the full precision; the step is found to `bits`."""
    residuals = equations.residuals(point)
    with ctx.workprec(min(bits, ctx.prec)):
        jacobian: arb_mat = equations.jacobian(over)
        return list(jacobian.solve(residuals, nonstop=True, algorithm=algorithm).entries())
