"""Putting what an audit measured into words."""

from collections.abc import Iterator, Sequence
from decimal import Context
from fractions import Fraction

import numpy as np

from certgen.core.wording import counted
from certgen.tables.measure.claims import WeightSum
from certgen.tables.measure.degree import Measurement, allowance, highest_degree, loses_digits
from certgen.tables.measure.profile import DOUBLE_DIGITS
from certgen.tables.measure.report import Finding
from certgen.tables.measure.suspect import Suspect
from certgen.tables.measure.symmetry import Symmetry
from certgen.tables.measure.typo import Outlier, Typo
from certgen.tables.measure.weight_sum import SumOfWeights
from certgen.tables.table import Table

ROWS_NAMED = 4


def about_rows(table: Table, code: str, what: str, rows: Sequence[int]) -> Iterator[Finding]:
    if rows:
        places = ", ".join(table.place(row) for row in rows[:ROWS_NAMED])
        more = f" and {len(rows) - ROWS_NAMED} more" if len(rows) > ROWS_NAMED else ""
        yield Finding(code, f"{what}: {places}{more}", tuple(row + 1 for row in rows))


def about_degree(table: Table, measured: Measurement, claim: int | None) -> Iterator[Finding]:
    following = measured.degree + 1
    if claim is not None and table.weight_sum < 0:
        message = "the weights have a negative sum, so not even a constant is integrated rightly"
        yield Finding("degree-missed", f"degree {claim} is missed: {message}")
    if not measured.decided:
        message = f"the digits cannot decide degree {following}: {_error_at(measured, following)}"
        yield Finding("undecided", message)
    elif claim is not None and claim > measured.claimable_degree:
        evidence = _error_at(measured, min(claim, following))
        if measured.degree == highest_degree(table) and not _is_clear(measured, following):
            evidence = f"that takes more than {counted(len(table.nodes), 'node')}"
        if claim < following:
            worst = int(measured.profile.backward_errors[: claim + 1].argmax())
            evidence = f"the table only comes near such a rule; {_error_at(measured, worst)}"
        yield Finding("degree-missed", f"degree {claim} is missed: {evidence}")
    elif (table.stated_degree or 0) >= following:
        evidence = _error_at(measured, following)
        yield Finding(
            "stated-degree-missed", f"the file states degree {table.stated_degree}, but {evidence}"
        )


def _is_clear(measured: Measurement, degree: int) -> bool:
    return bool(measured.profile.errors[degree] > allowance(measured.profile)[degree])


def _error_at(measured: Measurement, degree: int) -> str:
    return (
        f"the error at degree {degree} is {measured.profile.errors[degree]:.2g}, "
        f"where rounding explains up to {allowance(measured.profile)[degree]:.2g}"
    )


def about_reading(table: Table, *, is_unsupported: bool) -> Iterator[Finding]:
    if table.is_guess and is_unsupported:
        yield Finding(
            "reading-uncertain",
            "the reading is only a guess, since no reading makes these numbers a sound rule; "
            "say what they are with --domain, --element and --weights",
        )
    if table.other_reading:
        yield Finding("other-reading", f"the numbers are also a rule as {table.other_reading}")
    if table.other_gamma:
        yield Finding("other-gamma", table.other_gamma)
    for note in table.provenance.precision if table.provenance else ():
        yield Finding("stored-precision", str(note))


def about_digits(table: Table, measured: Measurement) -> Iterator[Finding]:
    printed, digits = table.printed_digits, measured.digits
    if digits is None:
        return
    measurable = measured.profile.arithmetic.digits or DOUBLE_DIGITS
    if measured.is_unconverged:
        errors = measured.profile.errors
        message = (
            f"the table is near a rule of degree {measured.degree}, but has not converged: "
            f"its error grows from {errors[measured.strict_degree + 1]:.2g} at degree "
            f"{measured.strict_degree + 1} to {errors[: measured.degree + 1].max():.2g}"
        )
        yield Finding("unconverged", message)
    if loses_digits(table, measured):
        message = f"degree {measured.degree} holds to about {digits} digits only"
        if measured.strict_degree < measured.degree:
            message += f"; to all the printed digits the degree is {measured.strict_degree}"
        yield Finding("digits-overstated", message)
    elif printed is not None and printed > measurable:
        message = f"the limits allow measuring only {digits} of the {printed} printed digits"
        yield Finding("digits-unmeasured", message)


def about_weight_sum(weights: SumOfWeights, claim: WeightSum | None) -> Iterator[Finding]:
    total = f"the weights sum to {_decimal(weights.total, 15)}"
    if claim is not None:
        if weights.gap_to_claim(claim) > weights.tolerance:
            gap = float(abs(weights.total - claim.value))
            message = f"{total}, not {_decimal(claim.value, 15)}: off by {gap:.2g}"
            yield Finding("weight-sum-missed", message)
    elif weights.is_near_miss:
        usual = weights.nearest_usual
        name = "1" if usual == 1 else f"the volume {_decimal(usual, 15)}"
        message = f"{total}, which is {float(abs(weights.total - usual)):.2g} from {name}"
        yield Finding("weight-sum-unusual", message)
    elif not weights.is_usual:
        volume = weights.usual[0]
        usual_sums = "not 1" if volume == 1 else f"neither 1 nor the volume {_decimal(volume, 15)}"
        yield Finding("weight-sum-unusual", f"{total}, which is {usual_sums}")


def about_suspect(table: Table, suspect: Suspect) -> Finding:
    digits = min(suspect.repaired.digits or 1, 40)
    error = suspect.repaired.node_error
    shown = suspect.node
    if table.origin and table.domain not in ("simplex", "sphere"):
        # The stored coordinates of the other domains mean nothing to a reader.
        nodes, weights = np.array([suspect.node] * len(table.nodes)), np.array(table.weights)
        shown = table.origin.own_rows(nodes, weights, 4 * digits + 64).nodes[0]
    coordinates = ", ".join(_decimal(x, digits) if abs(x) > error else "0" for x in shown)
    node = f"the {'barycentric ' if table.domain == 'simplex' else ''}node ({coordinates})"
    weight = f"the weight {_decimal(suspect.weight * table.weight_sum, digits)}"
    outcome = f"the table reaches degree {suspect.repaired.degree}"
    row = suspect.row
    if row is None:
        message = f"one row seems to be missing: with {node} and {weight} {outcome}"
        return Finding("missing-row", message)
    shift = max(abs(new - old) for new, old in zip(suspect.node, table.nodes[row], strict=True))
    changes = [node] if shift * abs(suspect.weight) > error else []
    if abs(suspect.weight - table.weights[row]) > error:
        changes.append(weight)
    repair = f"with {' and '.join(changes or [node, weight])}" if suspect.weight else "without it"
    # Equal rows are equally to blame.
    printed = table.nodes[row], table.weights[row]
    pairs = zip(table.nodes, table.weights, strict=True)
    twins = [index for index, pair in enumerate(pairs) if pair == printed]
    places = " or ".join(map(table.place, twins[:ROWS_NAMED]))
    message = f"{places} explains the error: {repair} {outcome}"
    return Finding("suspect-row", message, tuple(index + 1 for index in twins))


def about_typo(table: Table, typo: Typo) -> Finding:
    what = (
        f"{typo.printed:f} should be {typo.right:f}, and then the table reaches degree "
        f"{typo.repaired.degree}; it enters {counted(len(typo.rows), 'node')}"
    )
    return next(about_rows(table, "suspect-value", what, typo.rows))


def about_outlier(table: Table, outlier: Outlier) -> Finding:
    nodes = counted(len(outlier.rows), "node")
    what = (
        f"{outlier.printed:f} is off by about {outlier.error:.0e}: with {outlier.right:f} the "
        f"errors are {outlier.gain:.0f} times smaller; it enters {nodes}"
    )
    return next(about_rows(table, "suspect-value", what, outlier.rows))


def describe_symmetry(symmetry: Symmetry) -> str:
    if symmetry.full:
        # In high dimensions the order has hundreds of digits.
        return f"full (order {symmetry.order})" if symmetry.order < 10**12 else "full"
    if symmetry.icosahedral:
        group = f"icosahedral ({symmetry.order} signed permutations)"
    else:
        group = (
            f"a subgroup of order {symmetry.order}"
            if symmetry.order > 1
            else "no permutation of coordinates"
        )
    antipodal = ", antipodal" if symmetry.antipodal else ""
    return group + antipodal + ("" if symmetry.complete else ", or more: the search hit its limit")


def about_repeats(table: Table, symmetry: Symmetry) -> Iterator[Finding]:
    repeats = sorted(row for rows in symmetry.merged for row in rows[1:])
    what = f"only {counted(len(symmetry.merged), 'distinct node')}; repeating an earlier one"
    return about_rows(table, "repeated-nodes", what, repeats)


def _decimal(value: Fraction, digits: int) -> str:
    context = Context(prec=digits)
    rounded = context.normalize(context.divide(value.numerator, value.denominator))
    return f"{rounded:f}" if abs(rounded.adjusted()) < 7 else f"{rounded:e}"
