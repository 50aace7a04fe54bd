"""Choosing a within one form, and saying why no choice gives a positive rule."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import groupby

from certgen.core.numbers import Number
from certgen.core.rounding import rational_root
from certgen.paper.equations import monomial_text
from certgen.paper.form import Form, Range, Solution

LONGEST_EXACT_TEXT = 40


@dataclass(frozen=True)
class Choice:
    """The conditions on the parameter a. `sparse` prefers an a that makes a weight zero."""

    a: Fraction | None = None
    rational: bool = False
    sparse: bool = False

    def positive_solutions(self, form: Form) -> list[Solution]:
        """Return the form's positive rules. Among those of one size, the simplest is first."""
        if self.a is not None:
            given = Number.of(self.a)
            return [form.solution(given)] if form.admits(given) and form.is_positive(given) else []
        ends = [a for a in reversed(form.critical) if self._allows(form, a) and form.is_positive(a)]
        ends.sort(key=lambda a: a.rational is None)
        if ends and self.sparse:
            return list(map(form.solution, ends))
        square = self.rational and form.problem.on_sphere
        inside = [piece.simplest(square=square) for piece in form.ranges()]
        inside.sort(key=lambda a: (a.denominator, a.numerator))
        positive = [a for a in map(Number.of, inside) if form.is_positive(a)]
        return list(map(form.solution, positive[:1] or ends))

    def _allows(self, form: Form, a: Number) -> bool:
        if not self.rational:
            return True
        return (rational_root(a.rational) if form.problem.on_sphere else a.rational) is not None

    def obstacle(self, form: Form) -> str:
        """Explain in words why `positive_solutions` is empty."""
        given = None if self.a is None else Number.of(self.a)
        if given and form.admits(given):
            return self._at(form, given)
        if not given and form.is_free:
            return _negative_ranges(form)
        if not given and form.critical:
            return "; ".join(self._at(form, a) for a in form.critical)
        equation = monomial_text(form.failing_equation(given), squared=form.problem.on_sphere)
        where = f"at a = {number_text(given)}" if given else "for every a > 0"
        reason = f"{where} the equation for the moment of {equation} fails"
        if form.critical:
            reason += f"; the equations need a = {' or '.join(map(number_text, form.critical))}"
        return reason

    def _at(self, form: Form, a: Number) -> str:
        if form.is_positive(a):
            kind = "the square of a rational" if form.problem.on_sphere else "rational"
            return f"a = {number_text(a)} is not {kind}, as --rational asks"
        return f"at a = {number_text(a)} {negative_weights(form.solution(a))}"


def number_text(number: Number) -> str:
    """Write a number exactly if it is a short rational, and otherwise to six digits."""
    if number.rational is not None and len(str(number)) <= LONGEST_EXACT_TEXT:
        return str(number)
    value = number.approximation()
    return f"about {Decimal(value.numerator) / value.denominator:.6g}"


def negative_weights(solution: Solution) -> str:
    named = zip(_names(solution.form), solution.weights, strict=True)
    return " and ".join(
        f"the weight of {name} is negative ({number_text(weight)})"
        for name, weight in named
        if weight.sign() < 0
    )


def _names(form: Form) -> list[str]:
    return [*(f"the orbit k = {k}" for k in form.orbits), "the special orbit"]


def _negative_ranges(form: Form) -> str:
    """Describe, for each interval of a, one weight that is negative throughout it."""
    culprits: list[tuple[str, Range]] = []
    for piece in form.ranges():
        weights = form.solution(Number.of(piece.simplest())).weights
        negative = [name for name, w in zip(_names(form), weights, strict=True) if w.sign() < 0]
        kept = culprits and culprits[-1][0] in negative
        culprits.append((culprits[-1][0] if kept else negative[-1], piece))
    if len({name for name, _ in culprits}) == 1:
        return f"the weight of {culprits[0][0]} is negative for every a > 0"
    stretches = []
    for name, group in groupby(culprits, key=lambda culprit: culprit[0]):
        high = [piece.high for _, piece in group][-1]
        stretches.append(f"{name} {f'up to {number_text(high)}' if high else 'beyond'}")
    return "as a rises from 0, a weight is always negative: that of " + ", of ".join(stretches)
