"""A rule of orbits for a reader: its table, its symmetry, and how its numbers are defined."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from string import digits

from certgen.combinatorics.permutations import Permutation
from certgen.core.matrix_group import MatrixGroup
from certgen.core.numbers import Box, Field, Number
from certgen.core.orbit_rule import OrbitRule, symmetry
from certgen.core.rounding import Real
from certgen.core.wording import counted
from certgen.outputs.statements.notation import Notation
from certgen.outputs.statements.orbit_table import OrbitRow, first_shown, has_long_run, orbit_row
from certgen.outputs.statements.spelling import Speller, needs_theta

MAX_GENERATOR_ENTRIES = 50
MAX_FIXED_NAMED = 12


class OrbitDescription:
    headings = OrbitRow("Node", "Weight", "Nodes", "Symmetry")

    def __init__(self, rule: OrbitRule, notation: Notation) -> None:
        self.rule, self.draft, self.problem = rule, rule.draft, rule.problem
        self.field = rule.draft.number_field
        self.notation, self.math = notation, notation.math.format
        self.speller = Speller(notation, self._real)

    def _real(self, number: Number) -> Real:
        """An exact number for the speller, which asks only for numbers that are not 0."""
        if number.rational is None:
            return self.rule.real(number, nonzero=True)
        return Real.of(number.rational)

    @cached_property
    def rows(self) -> list[OrbitRow]:
        return [orbit_row(shell, self.rule, self.speller) for shell in self.rule.compact_shells]

    @property
    def numbers(self) -> str:
        """Sentences that define theta or the unknowns of the box; empty if there are none."""
        theta = self.field and needs_theta(self.field) and self.theta(self.field, self.speller)
        return f"{self.box} {theta or ''}".strip()

    @property
    def box(self) -> str:
        system, notation = self.draft.system, self.notation
        if not isinstance(system, Box):
            return ""
        radius = notation.power.format(10, f"{notation.signs['-']}{system.digits}")
        count, fixed = len(system.center), list(self._fixed_numbers())
        text = f"The certificate writes the numbers in terms of {counted(count, 'unknown')}"
        if len(fixed) > MAX_FIXED_NAMED:
            fixed[MAX_FIXED_NAMED:] = [f"numbers of {len(fixed) - MAX_FIXED_NAMED} more orbits"]
        if fixed:
            text += f", and it fixes {'; '.join(fixed)}"
        equations = "the moment equations"
        if self.problem.on_sphere and not self.rule.is_antipodal:
            equations += " and the unit length of the nodes"
        return (
            f"{text}. With all else as the certificate states it, {equations} determine the "
            f"unknowns uniquely within its box of radius {self.math(radius)}."
        )

    def _fixed_numbers(self) -> Iterator[str]:
        """For each orbit, its stored numbers that hold no unknown. Zeros are left out."""
        for index, orbit in enumerate(self.draft.orbits, 1):
            shown = orbit.values[first_shown(self.problem) :]
            fixed = {v: None for v in shown if v and not isinstance(v.system, Box)}
            names = [] if isinstance(orbit.weight.system, Box) else ["the stored weight"]
            if fixed:
                squared = self.problem.on_sphere and self.draft.group is None
                values = ", ".join(self.math(self.speller.number(value)) for value in fixed)
                noun = "squared " * squared + "coordinate" + "s" * (len(fixed) > 1)
                names.append(f"the stored {noun} {values}")
            if names:
                yield f"{' and '.join(names)} of orbit {index}"

    def theta(self, field: Field, speller: Speller) -> str:
        value = speller.digits(speller.real(field.theta))
        theta = self.math(f"{self.notation.var('theta')} {self.notation.signs['=~']} {value}")
        numbers = [*map(Number.of, field.polynomial), *map(Number.of, field.interval)]
        if not all(map(speller.fits, numbers)):
            degree = field.degree
            return f"Here {theta} is algebraic of degree {degree}, as the certificate defines it."
        terms = list(enumerate(field.polynomial))[::-1]
        low, high = (self.math(speller.number(end)) for end in field.interval)
        polynomial = self.math(speller.polynomial(terms, speller.theta_power))
        return f"Here {theta} is the root of {polynomial} between {low} and {high}."

    @property
    def legend(self) -> str:
        """How to read the table of orbits."""
        kind = self.notation.sentence(self.problem.region.node_phrase)
        text = f"Nodes are {kind}; a row gives one node of an orbit, and the weight of each."
        marker = self.notation.repeated.format(self.notation.var("a"), self.notation.var("k"))
        if any(map(has_long_run, self.rule.shells)):
            a, k = (self.math(self.notation.var(letter)) for letter in "ak")
            text += f" The entry {self.math(marker)} stands for {k} coordinates equal to {a}."
        return f"{text} {self.structures}".rstrip()

    @property
    def structures(self) -> str:
        """Where to find the symmetry, if it is less than all permutations and signs."""
        if isinstance(self.draft.group, MatrixGroup):
            return self._matrices(self.draft.group)
        kinds = " ".join(map(symmetry, self.rule.shells))
        named = [f"{kind}s" for kind in ("design", "sign code", "sign array") if kind in kinds]
        if self.draft.group:
            if set(self.draft.group) == {tuple(range(1, self.problem.n + 1))}:
                return "The group is trivial, so each row is one node."
            if len(self.draft.group) * self.problem.n <= MAX_GENERATOR_ENTRIES:
                return self._generators(self.draft.group)
            named.append("generators of the group")
        if not named:
            return ""
        return f"The certificate gives the {' and the '.join(named)} that make the orbits."

    def _generators(self, group: Sequence[Permutation]) -> str:
        notation, problem = self.notation, self.problem
        names = [notation.var("x", i) for i in range(1, problem.n + 1)]
        if not problem.has_gamma:
            letters = ((name, name.rstrip(digits)) for name in problem.region.coordinate_names)
            names = [notation.var(x, name.removeprefix(x) or None) for name, x in letters]

        def image(generator: Sequence[int]) -> str:
            entries = [notation.signs["-"] * (g < 0) + names[abs(g) - 1] for g in generator]
            return self.math(f"({notation.signs[','].join(entries[first_shown(problem) :])})")

        x = self.math(notation.var("x")) if problem.has_gamma else image(range(1, problem.n + 1))
        return f"The group is generated by sending {x} to {' and to '.join(map(image, group))}."

    def _matrices(self, group: MatrixGroup) -> str:
        opening = f"The group has order {group.order}, and is generated by the"
        entries = [entry for matrix in group.generators for row in matrix for entry in row]
        if len(entries) > MAX_GENERATOR_ENTRIES or not all(map(self.speller.fits, entries)):
            return f"{opening} orthogonal matrices that the certificate gives."

        def row_text(row: Sequence[Number]) -> str:
            return self.math(f"({self.notation.signs[','].join(map(self.speller.number, row))})")

        matrices = (", ".join(map(row_text, matrix)) for matrix in group.generators)
        return f"{opening} matrix with the rows {' and the one with the rows '.join(matrices)}."
