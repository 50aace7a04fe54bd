"""From the arrays of one scope to tables, each with its provenance, or to reasons for skipping."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from certgen.core.numerals import TELLING_DIGITS, Numeral, significant_digits
from certgen.errors import InputError
from certgen.tables.read.arrays import Numerals
from certgen.tables.read.expressions.constants import bounded
from certgen.tables.read.named import NamedArray, depth, named_arrays, rule_groups, sheets_of_group
from certgen.tables.read.orbit_rows import PrintedOrbit, sheet_of_orbits
from certgen.tables.read.provenance import LineNote, Provenance, line_ranges
from certgen.tables.read.roles import AXIS, NODES, VERTICES, WEIGHT
from certgen.tables.read.sheet import Sheet, Stated, read_stated
from certgen.tables.read.source.assumed_calls import OrbitCall
from certgen.tables.read.source.evaluation import reason_of
from certgen.tables.read.source.memory import Scope, Value
from certgen.tables.read.source.scalars import (
    Scalar,
    Traced,
    Unknown,
    ancestry,
    shortest_decimal,
)
from certgen.tables.read.source.selection import Variable

# Rounding may move a result of double precision this far before the stored value is reported.
ROUNDING_TOLERANCE = 1e-13
# Authors print a few more digits than a type holds, to be sure of the last one.
SPARE_DIGITS = 5

Literal = tuple[int, Fraction]  # A line, and a number on it without its sign.


@dataclass(eq=False)
class ProgramTable:
    """A table, or with a `problem` what would have been one."""

    name: str
    variables: list[Variable]
    nodes: list[Traced]
    weights: list[Traced]
    sheet: Sheet | None = None
    problem: LineNote | None = None
    assumptions: list[LineNote] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.sources = ancestry([*self.nodes, *self.weights])
        self.literals = literals_in(self.sources)
        self.line = min((x.line for x in (*self.nodes, *self.weights) if x.line), default=1)
        unknown = [x for x in (*self.nodes, *self.weights) if isinstance(x, Unknown)]
        faults = [
            LineNote(x.line, x.fault) for x in self.sources if isinstance(x, Scalar) and x.fault
        ]
        causes = [LineNote(x.line, x.reason) for x in unknown if not x.is_blank] or faults
        causes = causes or [LineNote(x.line, x.reason) for x in unknown]
        self.problem = min(causes, default=self.problem)

    @property
    def numbers(self) -> Any:
        sheet = self.sheet
        return sheet and (tuple(map(tuple, sheet.rows)), tuple(sheet.weights or ()))

    def provenance(self, language: str) -> Provenance:
        notes = {x.assumption for x in self.sources if x.assumption} | set(self.assumptions)
        notes |= {note for variable in self.variables for note in variable.assumptions}
        numbers = [
            x
            for entry in (*self.nodes, *self.weights)
            for x in (entry.parents if isinstance(entry, OrbitCall) else [entry])
        ]
        losses = {loss for x in numbers if isinstance(x, Scalar) and (loss := _loss(x))}
        nodes, weights = (
            tuple(sorted({x.line for x in ancestry(entries) if x.line}))
            for entries in (self.nodes, self.weights or self.nodes)
        )
        return Provenance(language, nodes, weights, _merged(notes), _merged(losses))


def literals_in(values: set[Traced]) -> set[Literal]:
    return {(x.line, abs(Fraction(x.exact))) for x in values if isinstance(x, Scalar) and x.literal}


def _merged(notes: set[LineNote]) -> tuple[LineNote, ...]:
    """One note for each message, on its first line."""
    lines: dict[str, list[int]] = {}
    for note in sorted(notes):
        lines.setdefault(note.message, []).append(note.line)
    return tuple(
        LineNote(first, message + (f" (also on {line_ranges(rest)})" if rest else ""))
        for message, (first, *rest) in lines.items()
    )


def _is_coarse(number: Scalar) -> bool:
    """Whether it has fewer right digits than double precision, or than its own type."""
    return bool(number.narrowest) and number.narrowest[0].bits < max(53, number.format.bits)  # type: ignore[index]


def _has_cancelled(number: Scalar) -> bool:
    error = abs(number.stored - Fraction(number.exact))
    return error > Fraction(ROUNDING_TOLERANCE) * max(Fraction(1), abs(number.stored))


def _loss(number: Scalar) -> LineNote | None:
    if not number.narrowest:
        return None
    format, line = number.narrowest
    digits = int(format.bits * 0.30103)
    kept = f"a number is rounded to {format.name} here, which keeps about {digits + 1} digits"
    if _is_coarse(number):
        is_widened = format.bits < number.format.bits
        return LineNote(line, kept + f", and later stored in {number.format.name}" * is_widened)
    if _has_cancelled(number):
        return LineNote(number.line, f"this formula loses digits in {format.name}")
    if significant_digits(number.exact) > digits + SPARE_DIGITS + 1:
        return LineNote(line, f"{kept}; the audit measures all the digits that are written")
    return None


class _Numbers(Numerals):
    """Gives each value its numeral, and remembers which value each numeral came from."""

    def __init__(self) -> None:
        self.origin: dict[int, tuple[Numeral, Traced]] = {}

    def read(self, entry: Any, place: str) -> Numeral:
        if not isinstance(entry, Traced):
            raise InputError("the rows differ in length")
        numeral: Numeral = Fraction(1, 3)
        if isinstance(entry, Scalar):
            is_stored = entry.narrowest and (_is_coarse(entry) or _has_cancelled(entry))
            numeral = bounded(shortest_decimal(entry) if is_stored else entry.exact)
        if id(numeral) in self.origin:  # Each needs an identity of its own.
            numeral = _copy_of(numeral)
        self.origin[id(numeral)] = numeral, entry
        return numeral

    def values(self, arrays: list[NamedArray]) -> list[Traced]:
        return [self.origin[id(x)][1] for array in arrays for x in array.numbers]


def _copy_of(numeral: Numeral) -> Numeral:
    if isinstance(numeral, Decimal):
        return Decimal(str(numeral))
    copy = type(numeral)(numeral.numerator, numeral.denominator)
    getattr(copy, "__dict__", {}).update(getattr(numeral, "__dict__", {}))
    return copy


def tables_of(variables: list[Variable], scope: Scope, language: str) -> Iterator[ProgramTable]:
    numbers, arrays, owner = _Numbers(), list[NamedArray](), dict[str, Variable]()
    is_stack = any(
        v.role.kind != WEIGHT and v.name[-1:].isdigit() and depth(v.value) == 2 for v in variables
    )
    orbits = [v for v in variables if isinstance(v.entries[0], OrbitCall)]
    for variable in orbits:
        unknown_arrays = [v for v in variables if not v.is_known and not v.role.stem]
        yield _orbit_table(variable, unknown_arrays, numbers)
    for index, variable in enumerate(
        v for v in variables if v not in orbits and (v.is_known or not orbits)
    ):
        value, place = variable.value, f"line {variable.entries[0].line}{' ' * index}"
        if not variable.is_known and variable.role.kind != WEIGHT and not depth(value):
            value = [value] if variable.role.kind == AXIS else [[value] * 2] * 2
        if (
            language == "Fortran"
            and depth(value) == 2
            and {len(row) for row in value if depth(row)} == {len(value)}
        ):
            value = np.array(value, dtype=object).T.tolist()
        parts = [(variable.name, value)]
        if (
            is_stack
            and variable.role.kind == WEIGHT
            and depth(value) == 2
            and not variable.name[-1:].isdigit()
        ):
            parts = [(f"{variable.name} {k}", row) for k, row in enumerate(value, start=1)]
        owner[place] = variable
        try:
            arrays += [
                a
                for name, part in parts
                for a in named_arrays(name, part if depth(part) else [part], place, numbers)
            ]
        except InputError as error:
            lost = Unknown(
                line=variable.entries[0].line, reason=reason_of(error), parents=variable.entries
            )
            arrays.append(
                NamedArray(
                    variable.name, [[numbers.read(lost, "")]], place, variable.role.kind != WEIGHT
                )
            )
    arrays = [a for a in arrays if a.kind != VERTICES or owner[a.place].is_known]
    if any(a.kind == WEIGHT for a in arrays) and any(a.kind in (NODES, AXIS) for a in arrays):
        arrays = [a for a in arrays if a.kind or not a.is_list or _is_telling(numbers.values([a]))]
    facts = {name.lower().rpartition("_")[2]: slot.value for name, slot in _members(scope)}
    given = {
        key: getattr(facts.get(key), "stored", facts.get(key))
        for key in ("degree", "domain", "element")
    }
    stated = read_stated(
        {key: fact for key, fact in given.items() if isinstance(fact, str | Fraction)}
    )
    groups = list(rule_groups(arrays))
    for stem, group in groups:
        yield from _tables_of_group(
            stem,
            group,
            arrays,
            stated if len(groups) == 1 else replace(stated, degree=None),
            numbers,
            owner,
        )


def _members(scope: Scope) -> list[tuple[str, Value]]:
    inner = [
        slot.value.slots.items()
        for slot in scope.slots.values()
        if isinstance(slot.value, Scope) and slot.value.kind == "record"
    ]
    return [*scope.slots.items(), *(pair for pairs in inner for pair in pairs)]


def _is_telling(values: list[Traced]) -> bool:
    exact = (x.exact for x in ancestry(values) if isinstance(x, Scalar) and x.literal)
    return sum(significant_digits(number) > TELLING_DIGITS for number in exact) > 1


def _tables_of_group(
    stem: str | None,
    group: list[NamedArray],
    arrays: list[NamedArray],
    stated: Stated,
    numbers: _Numbers,
    owner: dict[str, Variable],
) -> Iterator[ProgramTable]:
    nodes = [array for array in group if array.kind != WEIGHT]
    weights = [array for array in group if array.kind == WEIGHT]
    variables = list({owner[array.place]: None for array in group})
    table = ProgramTable(stem or "", variables, numbers.values(nodes), numbers.values(weights))
    if table.problem or not nodes:
        table.problem = table.problem or LineNote(
            table.line, f"there are no nodes for {group[0].name[:40]!r}"
        )
        yield table
        return
    try:
        for array in weights:
            _check_count(array, nodes, is_single=not depth(owner[array.place].value))
        for sheet in sheets_of_group(stem, group, arrays, stated):
            own = [array for array in weights if array.name == sheet.name] or weights
            yield replace(table, name=sheet.name or "", weights=numbers.values(own), sheet=sheet)
    except InputError as error:
        place, _, reason = str(error).partition(": ")
        line = int(place[5:]) if place.startswith("line ") else table.line
        yield replace(
            table, problem=LineNote(line, reason if place.startswith("line ") else str(error))
        )


def _check_count(weights: NamedArray, nodes: list[NamedArray], *, is_single: bool) -> None:
    """A list of weights has one for each node; only a flat list of coordinates leaves that open."""
    count, first = len(weights.numbers), nodes[0]
    fits = {len(first.rows), len(first.rows[0])} if not first.is_list else {len(first.numbers)}
    is_flat = len(nodes) == 1 and first.is_list and (count > 1 or len(first.numbers) < 6)
    if count not in fits and not is_flat and not is_single:
        raise InputError(f"{weights.place}: there are {max(fits)} nodes for {count} weights")


def _orbit_table(
    variable: Variable, unknown_arrays: list[Variable], numbers: _Numbers
) -> ProgramTable:
    unknown = [entry for other in unknown_arrays for entry in other.entries]
    table = ProgramTable(variable.role.stem, [variable], list(variable.entries), unknown)
    try:
        rows = [
            PrintedOrbit(
                call.line, call.domain, call.counts, [numbers.read(x, "") for x in call.parents]
            )
            for call in variable.value
        ]
        return table if table.problem else replace(table, sheet=sheet_of_orbits([rows]))
    except InputError as error:
        return replace(table, problem=LineNote(table.line, reason_of(error)))
