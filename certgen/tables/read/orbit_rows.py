"""Rows that give an orbit by a label or a size, and by its free parameters only."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import permutations

from certgen.core.numerals import Numeral
from certgen.core.shells import multinomial
from certgen.errors import InputError
from certgen.tables.read.expressions.arithmetic import apply, negate, square_root, total
from certgen.tables.read.expressions.constants import at_line
from certgen.tables.read.sheet import Sheet, Stated
from certgen.tables.read.text.cells import Line

# An orbit's type is how often each of its distinct values occurs. On the sphere the values are
# squares, and the coordinates that the type leaves out are 0.
Counts = tuple[int, ...]

LEBEDEV: dict[str, Counts] = {
    "a1": (1,),
    "a2": (2,),
    "a3": (3,),
    "b": (2, 1),
    "c": (1, 1),
    "d": (1, 1, 1),
}
# For 3, 4 and 5 coordinates: each type that its size and its number of parameters single out.
PARTITIONS: dict[int, list[Counts]] = {
    3: [(3,), (2, 1), (1, 1, 1)],
    4: [(4,), (3, 1), (2, 2), (2, 1, 1), (1, 1, 1, 1)],
    5: [(5,), (4, 1), (3, 2), (3, 1, 1), (2, 2, 1), (2, 1, 1, 1), (1, 1, 1, 1, 1)],
}
# How far printed values may be from their equation, and still say which of them is repeated.
SUM_TOLERANCE = 1e-3
MAX_C_ORBITS = 12

_PARTITION = re.compile(r"s_?\(?([1-9]{1,9})\)?", re.I)
_LEBEDEV = re.compile(r"(a_?[123])|([bcd])_?(?:\d{1,3}|k)?", re.I)


@dataclass(frozen=True)
class PrintedOrbit:
    place: int | str  # A line, or else words.
    domain: str
    counts: Counts
    values: Sequence[Numeral]  # The parameters, with the weight before or after them.


def label_type(label: str) -> tuple[str, Counts] | None:
    """The domain and the type that S21 or b_1 stands for."""
    if partition := _PARTITION.fullmatch(label):
        counts = tuple(map(int, partition[1]))
        return ("simplex", counts) if sum(counts) > 1 else None
    lebedev = _LEBEDEV.fullmatch(label)
    if lebedev is None:
        return None
    return "sphere", LEBEDEV[(lebedev[1] or lebedev[2]).lower().replace("_", "")]


def orbit_label(line: Line) -> tuple[str, Counts] | None:
    """The domain and the orbit type that a label in this line names, if any."""
    # Further on in a line, b = 0.5 is a parameter.
    keys = [
        key for key in line.keys if len(key) > 1 or re.match(rf"\W*{re.escape(key)}\b", line.text)
    ]
    return next(filter(None, map(label_type, line.words + keys)), None)


def has_multiplicities(lines: list[Line]) -> bool:
    """Whether rows of unequal length each begin with the size or the code of an orbit."""
    return len({len(line.values) for line in lines}) > 1 and bool(_numbered_rows(lines))


def orbit_sheet(lines: list[Line]) -> Sheet | None:
    """The sheet of rows that give orbits by their parameters; None if these are other rows."""
    lines = _with_continuations(lines)
    sizes = {len(line.values) for line in lines}
    labels = [orbit_label(line) for line in lines]
    if all(labels):
        rows = [
            _labelled_row(line, *label) for line, label in zip(lines, labels, strict=True) if label
        ]
        choices = [rows]
        # Rows may list every node, each with the label of its orbit or with any letter.
        if len(sizes) == 1 and any(_spare_values(row) > 1 for row in rows):
            choices = []
    else:
        choices = _numbered_rows(lines) if all(line.is_numeric for line in lines) else []
    if not choices or any(line.either_sign for line in lines):
        return None
    if len(sizes) > 1:
        return sheet_of_orbits(choices)
    plain = Sheet([line.values for line in lines], [line.number for line in lines])
    # S31 names the tetrahedron, whatever else the rows may be.
    dims = {sum(label[1]) - 1 if label and label[0] == "simplex" else None for label in labels}
    if len(dims) == 1 and None not in dims:
        plain = replace(plain, stated=Stated("simplex", dim=dims.pop()))
    try:
        orbits = sheet_of_orbits(choices)
    except InputError:
        return None
    return replace(plain, alternatives=(replace(orbits, alternatives=()), *orbits.alternatives))


def _spare_values(row: PrintedOrbit) -> int:
    """How many non-zero numbers a row has besides its free parameters and its weight."""
    return sum(map(bool, row.values)) - len(row.counts)


def _with_continuations(lines: list[Line]) -> list[Line]:
    """Papers print the further parameters of an orbit below its first, and its weight last."""
    joined: list[Line] = []
    for line in lines:
        label = orbit_label(joined[-1]) if joined and len(line.values) == 1 else None
        if label and line.is_numeric and 1 < len(joined[-1].values) < len(label[1]):
            *parameters, weight = joined[-1].values
            joined[-1] = replace(joined[-1], values=[*parameters, *line.values, weight])
        else:
            joined.append(line)
    return joined if all(map(orbit_label, joined)) else lines


def _labelled_row(line: Line, domain: str, counts: Counts) -> PrintedOrbit:
    """The row without the size of its orbit, where it repeats that."""
    values, size = line.values, orbit_size(domain, counts)
    if len(values) > len(counts) and line.integers and values[0] == size:
        values = values[1:]
    elif len(values) > len(counts) and values[-1] == size > 1:
        values = values[:-1]
    return PrintedOrbit(line.number, domain, counts, values)


def orbit_size(domain: str, counts: Counts) -> int:
    """The number of nodes in an orbit of this type."""
    if domain != "sphere":
        return multinomial(counts)
    return multinomial((*counts, 3 - sum(counts))) << sum(counts)


def _numbered_rows(lines: list[Line]) -> list[list[PrintedOrbit]]:
    """Each way in which the first number of every row can name a type."""
    if not lines or not all(line.integers and len(line.values) > 1 for line in lines):
        return []
    numberings = [
        ("simplex", {orbit_size("simplex", c): c for c in types}) for types in PARTITIONS.values()
    ]
    # Lebedev and Laikov number their six types from 1.
    numberings.append(("sphere", dict(enumerate(LEBEDEV.values(), start=1))))
    choices = _lebedev_sizes(lines)
    for domain, types in numberings:
        if all(line.values[0] in types for line in lines):
            rows = [
                PrintedOrbit(line.number, domain, types[int(line.values[0])], line.values[1:])
                for line in lines
            ]
            spare = set(map(_spare_values, rows))
            if spare == {0} or (spare == {1} and len({len(row.counts) for row in rows}) > 1):
                choices.append(rows)
    return choices


def _lebedev_sizes(lines: list[Line]) -> list[list[PrintedOrbit]]:
    """The types b and c both have 24 nodes, and tables list all b before the first c."""
    by_size = {orbit_size("sphere", counts): counts for counts in LEBEDEV.values()}
    if not all(
        line.values[0] in by_size and len(line.values) == len(by_size[int(line.values[0])]) + 1
        for line in lines
    ):
        return []
    starts = [line.number for line in lines if line.values[0] == 24]
    return [
        [
            PrintedOrbit(
                line.number,
                "sphere",
                LEBEDEV["b"]
                if line.values[0] == 24 and line.number < first_c
                else by_size[int(line.values[0])],
                line.values[1:],
            )
            for line in lines
        ]
        for first_c in [*starts, math.inf][-MAX_C_ORBITS - 1 :]
    ]


def unlabelled_orbits(lines: list[Line]) -> Sheet | None:
    """On the triangle, the number of parameters alone tells the type."""
    sizes = [len(line.values) for line in lines]
    if sizes != sorted(sizes) or len(set(sizes)) < 2 or sizes[-1] > 3 or sizes[1] == 1:
        return None
    types = [PARTITIONS[3][size - 1] for size in sizes]
    pairs = zip(lines, types, strict=True)
    return sheet_of_orbits([[PrintedOrbit(x.number, "simplex", c, x.values) for x, c in pairs]])


def sheet_of_orbits(
    choices: list[list[PrintedOrbit]], places: Sequence[str] = ("last", "first")
) -> Sheet:
    """A sheet of whole nodes, with an alternative for each other convention that fits."""
    sheets: list[Sheet] = []
    errors = []
    for rows in choices:
        for place in places:
            for gives_unrepeated in (False, True):
                try:
                    sheet = _sheet(rows, place, gives_unrepeated)
                except InputError as error:
                    errors.append(error)
                    continue
                if all((sheet.rows, sheet.weights) != (s.rows, s.weights) for s in sheets):
                    sheets.append(sheet)
    if not sheets:
        raise errors[0]
    return replace(sheets[0], alternatives=tuple(sheets[1:]))


def _sheet(rows: list[PrintedOrbit], place: str, gives_unrepeated: bool) -> Sheet:
    """With `gives_unrepeated`, the parameter of the orbit of (a, a, b) is b and not a."""
    domain = rows[0].domain
    width = 3 if domain == "sphere" else sum(rows[0].counts)
    nodes, weights = [], []
    for row in rows:
        with at_line(row.place):
            if row.domain != domain or (domain == "simplex" and sum(row.counts) != width):
                raise InputError("this orbit belongs to another domain than the first")
            weight, *parameters = (
                row.values if place == "first" else (row.values[-1], *row.values[:-1])
            )
            nodes.append(_node(row, parameters, width, gives_unrepeated))
            weights.append(weight)
    on_sphere = domain == "sphere"
    note = f"each row the type and the parameters of an orbit, with its weight {place}"
    return Sheet(
        nodes,
        [row.place for row in rows if isinstance(row.place, int)] or None,
        weights,
        stated=Stated(
            domain,
            element=None if on_sphere else "barycentric",
            expand="signed-permutations" if on_sphere else "permutations",
        ),
        notes=(note + "; the parameter is the value that is not repeated" * gives_unrepeated,),
        counts=[orbit_size(domain, row.counts) for row in rows],
        weights_place=place,
    )


def _node(
    row: PrintedOrbit, parameters: list[Numeral], width: int, gives_unrepeated: bool
) -> list[Numeral]:
    on_sphere = row.domain == "sphere"
    norm_term: Callable[[Numeral], Numeral] = partial(_norm_term, on_sphere=on_sphere)
    counts = row.counts[::-1] if gives_unrepeated and len(row.counts) == 2 else row.counts
    if len(parameters) == width and _has_norm_one(parameters, (1,) * width, norm_term):
        return parameters
    while len(parameters) >= len(counts) and parameters[-1] == 0:
        parameters = parameters[:-1]  # Padding.
    if len(parameters) == len(counts) - 1:
        used = total(
            [
                apply("*", Fraction(c), norm_term(x))
                for c, x in zip(counts, parameters, strict=False)
            ]
        )
        rest = apply("/", apply("+", Fraction(1), negate(used)), Fraction(counts[-1]))
        parameters = [*parameters, square_root(rest) if on_sphere else rest]
    elif len(parameters) == len(counts) and len(counts) <= max(PARTITIONS):
        counts = next(
            (c for c in permutations(counts) if _has_norm_one(parameters, c, norm_term)), ()
        )
    elif len(parameters) == width - 1 and not on_sphere:
        return [*parameters, apply("+", Fraction(1), negate(total(parameters)))]
    if len(parameters) != len(counts):
        raise InputError(
            f"an orbit of this type needs a weight and {len(row.counts) - 1} parameters"
        )
    node = [x for x, count in zip(parameters, counts, strict=True) for _ in range(count)]
    return node + [Fraction(0)] * (width - len(node))


def _norm_term(value: Numeral, on_sphere: bool) -> Numeral:
    return apply("*", value, value) if on_sphere else value


def _has_norm_one(
    values: list[Numeral], counts: Counts, norm_term: Callable[[Numeral], Numeral]
) -> bool:
    return (
        abs(sum(c * float(norm_term(x)) for c, x in zip(counts, values, strict=True)) - 1)
        < SUM_TOLERANCE
    )
