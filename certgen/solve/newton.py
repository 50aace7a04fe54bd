"""Newton's method on the moment equations, in high precision. It finds; it proves nothing."""

from collections.abc import Sequence

from flint import arb, arb_mat, ctx

from certgen.errors import GaveUpError
from certgen.model.equations import Equations
from certgen.progress import report

MOST_STEPS = 40


def working_bits(bits: int) -> int:
    """The precision for a solution of `bits`; the normal equations square the condition."""
    return max(bits + 400, 800)


def converge(equations: Equations, start: Sequence[arb], bits: int) -> list[arb]:
    """A solution near `start`, good to about `bits`, even if the unknowns are too many or few."""
    with ctx.workprec(working_bits(bits)):
        point = [x.mid() for x in start]
        scaling = row_scaling(equations, equations.jacobian(point))
        history: list[arb] = []
        for _ in range(MOST_STEPS):
            residuals = (scaling * equations.residuals(point)).mid()
            history.append(_largest(residuals))
            report(f"Newton's method on {len(point)} unknowns: residual {history[-1].str(2)}")
            stalled = len(history) > 8 and not history[-1] < history[-7] / 2
            if stalled or not history[-1].is_finite():
                break
            jacobian = (scaling * equations.jacobian(point)).mid()
            step = _step(jacobian, residuals, history[-1] ** 2 / 2**40 + arb(2) ** -400)
            point = [(x - dx).mid() for x, dx in zip(point, step.entries(), strict=True)]
            if _largest(step) < arb(2) ** -bits and history[-1] < arb(2) ** -bits:
                return point
    raise GaveUpError("Newton's method finds no exact rule of this shape nearby")


def row_scaling(equations: Equations, jacobian: arb_mat) -> arb_mat:
    """A diagonal matrix that brings the equations to one size."""
    scaling = arb_mat(equations.size, equations.size)
    for i, row in enumerate(jacobian.tolist()):
        moment = equations.moments[i] if i < len(equations.moments) else 1
        size = max(abs(arb(entry)).mid() for entry in (*row, moment))
        scaling[i, i] = 1 if size.is_zero() else (1 / size).mid()
    return scaling


def _step(jacobian: arb_mat, residuals: arb_mat, damping: arb) -> arb_mat:
    """The shortest step. Damping that fades with the residual also copes with a loss of rank."""
    transposed = jacobian.transpose()
    normal = (jacobian * transposed).mid()
    for i in range(normal.nrows()):
        normal[i, i] += damping.mid()
    return (transposed * normal.solve(residuals, nonstop=True, algorithm="approx")).mid()


def _largest(column: arb_mat) -> arb:
    return max(abs(entry).mid() for entry in column.entries())
