"""The identity of a sphere rule for a reader: a sum for each orbit, or one for a product."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace

from certgen.core.embedding import half_power
from certgen.core.identity import Identity, derive_identity, sphere_constant
from certgen.core.numbers import Box, Number
from certgen.core.shells import Shell
from certgen.outputs.statements.identity_terms import identity_terms
from certgen.outputs.statements.orbit_description import OrbitDescription
from certgen.outputs.statements.orbit_table import MAX_RUNS, runs
from certgen.outputs.statements.spelling import Speller, needs_theta
from certgen.outputs.statements.statement import Statement

LONGEST_RUN = 5


class IdentityStatement(ABC):
    """An identity left <x, x>^t = a sum of (2t)-th powers of linear forms."""

    def __init__(self, statement: Statement, left: int, speller: Speller, t: int) -> None:
        self.statement, self.left, self.speller, self.t = statement, left, speller, t
        self.notation, self.problem = statement.notation, statement.problem
        self.merged = 2 if statement.rule.is_antipodal else 1
        self.length = statement.certificate.nodes // self.merged

    @property
    def left_side(self) -> str:
        notation, n = self.notation, self.problem.n
        squares = [notation.power.format(notation.var("x", i), 2) for i in range(1, n + 1)]
        if n > LONGEST_RUN:
            squares[1:-1] = [notation.signs["cdots"]]
        power = notation.power.format(f"({' + '.join(squares)})", self.t)
        return self._times(Number.of(self.left), power)

    @property
    @abstractmethod
    def right_side(self) -> list[str]:
        """The sums, each with the "=" or the sign before it."""

    @property
    @abstractmethod
    def legend(self) -> str:
        """What the sums run over."""

    @property
    @abstractmethod
    def definitions(self) -> list[str]:
        """What the symbols of an exact identity stand for."""

    @property
    def embedding(self) -> str:
        """The corollary, where there is one."""
        certificate, notation, t = self.statement.certificate, self.notation, self.t
        if not (certificate.verdict.positive and t):
            return ""

        def space(p: int, dimension: int) -> str:
            letter = notation.subscript.format(notation.var("ell"), p)
            return self.statement.math(notation.power.format(letter, self.speller.count(dimension)))

        source, target = space(2, self.problem.n), space(2 * t, self.length)
        return f"Hence {source} embeds isometrically in {target}."

    def _times(self, coefficient: Number, text: str) -> str:
        if coefficient.rational == 1:
            return text
        return self.speller.number(coefficient, factor=True) + self.notation.signs["next"] + text


class OrbitIdentity(IdentityStatement):
    """One sum for each orbit."""

    def __init__(
        self,
        statement: Statement,
        orbits: OrbitDescription,
        identity: Identity,
        speller: Speller,
        t: int,
    ) -> None:
        left, self.terms = identity_terms(orbits.rule, identity, t)
        super().__init__(statement, left, speller, t)
        self.orbits = orbits

    @property
    def right_side(self) -> list[str]:
        signs, lines = self.notation.signs, list[str]()
        terms = {(term.shell.orbit, term.shell.patterns): term for term in self.terms}
        for shell in self.orbits.rule.compact_shells:
            _, coefficient, values, length_power = terms[shell.orbit, shell.patterns]
            negative = coefficient.sign() < 0
            power = self.notation.power.format(f"({self._form(shell, values)})", 2 * self.t)
            if length_power:
                power = f"{self.notation.power.format(self._length, length_power)} {power}"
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
        length = self.statement.math(self._length)
        has_lengths = any(term.length_power for term in self.terms)
        return (
            f"Each {self.statement.math(over)} runs over the "
            f"{self.statement.math(self.notation.var('m'))} linear forms of an orbit"
            + (", one of each opposite pair." if self.merged == 2 else ".")
            + f" Here {length} is the Euclidean norm of the form's coefficients." * has_lengths
        )

    @property
    def _length(self) -> str:
        return f"|{self.notation.var('r')}|"

    @property
    def definitions(self) -> list[str]:
        orbits, system = self.orbits, self.orbits.draft.system
        lines = [orbits.structures] if orbits.structures else []
        if orbits.field and (needs_theta(orbits.field) or isinstance(system, Box)):
            lines.append(orbits.theta(orbits.field, self.speller))
        if not isinstance(system, Box):
            return lines
        lines.append(orbits.box)
        for k in range(1, len(system.center) + 1):
            value = self.speller.digits(orbits.rule.real(system.unknown(k)))
            unknown = self.notation.var("u", k)
            lines.append(orbits.math(f"{unknown} {self.notation.signs['=~']} {value}"))
        return lines

    def _form(self, shell: Shell, values: list[Number]) -> str:
        notation, terms, start = self.notation, list[tuple[str, str]](), 1
        listed = runs(shell)
        shown = listed if self.speller.longest is None else listed[:MAX_RUNS]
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


class NodeIdentity(IdentityStatement):
    """One sum over all nodes, for a rule that is not made of orbits."""

    def __init__(self, statement: Statement, speller: Speller, t: int) -> None:
        super().__init__(statement, 1, speller, t)
        self.constant = self.merged / sphere_constant(self.problem.n, self.t)

    @property
    def right_side(self) -> list[str]:
        notation, n = self.notation, self.problem.n
        times, var = notation.signs["*"], notation.var
        terms = [var("r", i) + times + var("x", i) for i in range(1, n + 1)]
        if n > LONGEST_RUN:
            terms[1:-1] = [notation.signs["cdots"]]
        power = notation.power.format(f"({' + '.join(terms)})", 2 * self.t)
        at_most = notation.signs["<="] * self.statement.certificate.at_most
        over = notation.sum_over.format(at_most + self.speller.count(self.length))
        total = f"{over} {var('w')}{notation.signs['next']}{power}"
        return [f"= {self._times(Number.of(self.constant), total)}"]

    @property
    def legend(self) -> str:
        r, w = (self.statement.math(self.notation.var(letter)) for letter in "rw")
        pairs = ", one of each opposite pair" * (self.merged == 2)
        return f"The sum runs over the nodes {r} with their weights {w}{pairs}."

    @property
    def definitions(self) -> list[str]:
        rule = self.statement.rule
        return list(map(self.notation.sentence, [rule.explanation, *rule.definitions]))


def identity_of(
    statement: Statement, *, exact: bool, power: int | None = None
) -> IdentityStatement | None:
    """The identity of a rule for the sphere's surface measure; by default, of the highest power."""
    problem = statement.problem
    if not problem.has_surface_measure:
        return None
    t = problem.t if power is None else half_power(power, "--power", problem.t)
    speller = replace(statement.speller, longest=None) if exact else statement.speller
    if not isinstance(orbits := statement.description, OrbitDescription):
        return NodeIdentity(statement, speller, t)
    identity = orbits.rule.identity or derive_identity(orbits.draft)
    return OrbitIdentity(statement, orbits, identity, speller, t) if identity else None


def text_lines(identity: IdentityStatement) -> Iterator[str]:
    yield identity.left_side
    yield from (f"  {line}" for line in identity.right_side)
    yield ""
    yield from filter(None, [identity.legend, identity.embedding, *identity.definitions])
