"""Write a rule's orbits, field and box in Coq, using the definitions of Statement.v."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from textwrap import fill

from certgen.combinatorics.families import SignCode, Signs
from certgen.core.draft import Draft, Family, FullOrbit, Orbit, PointOrbit
from certgen.core.numbers import Box, Field, Number, System, rational_text
from certgen.core.shells import is_antipodal, multinomial, point_images, sign_parts
from certgen.outputs.coq.hints import orbit_hints
from certgen.outputs.coq.syntax import (
    LINE_WIDTH,
    Description,
    bracketed,
    column,
    decimal,
    filled,
    row_term,
)

Row = tuple[int, Sequence[int]]  # a multiplicity, and signed indices from 1 into the values

# A longer table gets a name, and stands in pieces: Coq reads a list by recursion.
ROWS_IN_PLACE = 60
ROWS_IN_A_PIECE = 200


def describe_orbits(draft: Draft) -> Description:
    problem, tables = draft.problem, _Tables()
    stores_squares = problem.on_sphere and draft.group is None
    antipodal = draft.group is not None and is_antipodal(draft)
    entries = []
    for orbit in draft.orbits:
        entry = _orbit(draft, orbit, antipodal, tables)
        if stores_squares and not isinstance(orbit, PointOrbit):
            entry = f"({entry}, {_signs(orbit.signs, supports(orbit), tables)})"
        entries.append(entry)
    nodes = "roots_of" if stores_squares else f"nodes {problem.domain.title()}"
    return Description(
        tables.definitions(),
        f"{_symbols(draft.system)}consists_of rule ({nodes} {problem.t} {column(entries, 2)})",
        "Certify.certify_squares" if stores_squares else "Certify.certify_points",
        orbit_hints(draft),
    )


def supports(orbit: FullOrbit | Family) -> list[int]:
    """Return the possible numbers of non-zero coordinates of the orbit's vectors."""
    counts: list[Sequence[int]]
    if isinstance(orbit, FullOrbit):
        counts = [orbit.counts]
    else:
        counts = [(k, orbit.design.points - k) for k in orbit.design.sizes]
    return sorted({sum(k for k, v in zip(c, orbit.values, strict=True) if v) for c in counts})


class _Tables:
    """Writes tables of rows, and keeps the definitions of the long ones."""

    def __init__(self) -> None:
        self._entries: set[int] = set()
        self._lengths: set[int] = set()
        self._names: dict[str, str] = {}

    def term(self, rows: Sequence[Row]) -> str:
        if len(rows) <= ROWS_IN_PLACE:
            return filled([f"({times}, {row_term(row)})" for times, row in rows], 2) + "%Z"
        self._entries.update(*(row for _, row in rows))
        self._lengths.update(len(row) for _, row in rows)
        items = [
            " ".join([f"row{len(row)} {times}", *map(_entry_name, row)]) for times, row in rows
        ]
        starts = range(0, len(items), ROWS_IN_A_PIECE)
        pieces = (filled(items[k : k + ROWS_IN_A_PIECE], 2) for k in starts)
        names = [self._names.setdefault(piece, f"rows{len(self._names) + 1}") for piece in pieces]
        return names[0] if len(names) == 1 else f"(concat {filled(names, 2)})"

    def definitions(self) -> list[str]:
        if not self._names:
            return []
        words = [
            "(* Long tables are written with these names, which Coq reads faster than numbers. *)",
            *(f"Local Definition {_entry_name(k)} := ({k})%Z." for k in sorted(self._entries)),
        ]
        for length in sorted(self._lengths):
            entries = [f"k{i}" for i in range(1, length + 1)]
            head = f"Local Definition row{length} ({' '.join(['m', *entries])} : Z) :="
            words.append(
                fill(f"{head} (m, {bracketed(entries)}).", LINE_WIDTH, subsequent_indent="  ")
            )
        return [
            "\n".join(words),
            *(f"Definition {name} : list (Z * list Z) := {t}." for t, name in self._names.items()),
        ]


def _entry_name(k: int) -> str:
    return f"p{k}" if k > 0 else f"n{-k}" if k else "o"


def _symbols(system: System) -> str:
    if isinstance(system, Field):
        low, high = map(rational_text, system.interval)
        polynomial = Number.combine(enumerate(map(Fraction, system.polynomial)), system)
        return f"exists theta : R, ({low} < theta < {high} /\\ {polynomial} = 0) /\\\n"
    if isinstance(system, Box):
        radius = decimal(Fraction(1, 10**system.digits), system.digits)
        names = [f"u{j}" for j in range(1, len(system.center) + 1)]
        bounds = " /\\\n  ".join(
            f"Rabs ({name} {'+' if c < 0 else '-'} {decimal(abs(c), system.digits)}) <= {radius}"
            for name, c in zip(names, system.center, strict=True)
        )
        return f"exists {' '.join(names)} : R, (\n  {bounds}) /\\\n"
    return ""


def _orbit(draft: Draft, orbit: Orbit, antipodal: bool, tables: _Tables) -> str:
    if isinstance(orbit, FullOrbit):
        pairs = (f"({v}, {k}%nat)" for v, k in zip(orbit.values, orbit.counts, strict=True))
        return f"Arranged {_shared(orbit.weight, multinomial(orbit.counts))} {bracketed(pairs)}"
    rows: list[Row]
    if isinstance(orbit, Family):
        values = orbit.values
        index = [2 if values[1] else 0, 1 if values[0] else 0]
        rows = [(m, [index[z] for z in block]) for block, m in orbit.design.blocks.items()]
    else:
        values, points = point_images(draft, orbit)
        if antipodal:  # Degrees.v knows such a table by its second half.
            half = [point for point in points if next(filter(None, point)) > 0]
            points = (*half, *(tuple(-k for k in point) for point in half))
        rows = [(1, point) for point in points]
    weight = _shared(orbit.weight, sum(times for times, _ in rows))
    return f"Listed {weight} {bracketed(map(str, values))} {tables.term(rows)}"


def _shared(weight: Number, size: int) -> str:
    return f"({weight})" if size == 1 else f"(({weight}) / {rational_text(size)})"


def _signs(signs: Signs | None, lengths: Sequence[int], tables: _Tables) -> str:
    if signs is None:
        return "AllSigns"
    if isinstance(signs, SignCode):
        # Codes.v wants all minus signs first. In an echelon basis they can replace the first row.
        bases = [(n, [2**n - 1, *signs.basis(n)[1:]]) for n in lengths]
        return f"Code {filled([row_term(_signs_of(word, n)) for n, b in bases for word in b], 2)}%Z"
    parts = [(n, share, words) for n in lengths for share, _, words in sign_parts(signs, n)]
    total = lcm(*(share.denominator for _, share, _ in parts))
    rows: list[Row] = [
        (int(share * total), _signs_of(word, n)) for n, share, words in parts for word in words()
    ]
    return f"Signs {total} {tables.term(rows)}"


def _signs_of(word: int, length: int) -> list[int]:
    return [-1 if digit == "1" else 1 for digit in f"{word:0{length}b}"]
