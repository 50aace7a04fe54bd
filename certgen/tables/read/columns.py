"""Columns other than coordinates: weights, multiplicities, row numbers and names of rules."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, product
from typing import cast

from certgen.core.decimal_array import DecimalArray
from certgen.core.numerals import Numeral
from certgen.core.wording import counted
from certgen.errors import InputError
from certgen.tables.read.roles import AXIS, COUNT, LABEL, RULE, WEIGHT, column_role
from certgen.tables.read.sheet import Sheet, is_whole
from certgen.tables.read.text.cells import Line

MAX_LEADING_LABELS = 3

_COUNTS = re.compile(r"[pdn]|n_?[gpq]|deg(ree)?|order", re.I)
_COSINE_AND_AZIMUTH = re.compile(r"(mu|μ) (phi|[φϕ])|phi z|z [φϕ]")


def with_column_names(sheet: Sheet, above: list[Line], *, has_labels: bool) -> Sheet:
    """Apply the header above the rows, if it names their columns."""
    texts = [line for line in above if re.search(r"[^\W\d]", line.text or line.comment)]
    if not texts:
        return sheet
    header = next((line for line in reversed(texts) if line.text), texts[-1])
    names = _names(header.text or header.comment.rpartition(":")[2])
    names = [name for name in names if not (has_labels and column_role(name) == LABEL)]
    roles = [column_role(name) for name in names]
    # A title such as "Weights and nodes" names no columns, and a comment may be out of date.
    if None in roles or (not header.text and roles.count(WEIGHT) < 2):
        return sheet
    # The degree and the size of a rule may stand before its first row only.
    while len(names) > sheet.width and _COUNTS.fullmatch(names[0]):
        names, roles = names[1:], roles[1:]
    if len(names) > sheet.width and header.text and not has_labels:
        raise InputError(
            f"line {header.number} names {len(names)} columns, but the rows have {sheet.width}"
        )
    if len(names) == sheet.width - 1 and _counts_up(column(sheet, 0)):
        sheet = without_row_numbers(sheet)
    return named_columns(sheet, names) if len(names) == sheet.width else sheet


def _names(text: str) -> list[str]:
    text = re.sub(r"[\\{}\"'`*#%!/]|\(\w{1,8}\)", "", text)
    return re.findall(r"[^\s,;|&()\[\]]+", text)


def named_columns(sheet: Sheet, names: Sequence[str]) -> Sheet:
    """Take the weights, multiplicities and labels out of the rows, as the column names say."""
    roles = [column_role(name) or AXIS for name in names]
    # Beside x, y and z, a bare w may be a fourth coordinate.
    if sorted(name.lower() for name in names) == list("wxyz"):
        return sheet
    for index, role in enumerate(roles):
        if role not in (AXIS, WEIGHT) and not all(map(is_whole, column(sheet, index))):
            roles[index] = AXIS
    if roles.count(WEIGHT) > 2 and AXIS not in roles:
        return sheet
    kept = [index for index, role in enumerate(roles) if role == AXIS]
    if not kept:
        return sheet
    if len(kept) == 2 and _COSINE_AND_AZIMUTH.fullmatch(" ".join(sorted(names[i] for i in kept))):
        raise InputError("cannot read a cosine and an azimuth; give two angles, or x, y and z")
    result = replace(sheet, rows=only_columns(sheet, kept), is_headed=True)
    if sum(name.lower().startswith(("lambda", "λ")) for name in names) > 1 and _sum_to_one(result):
        result = replace(
            result, stated=replace(sheet.stated, domain="simplex", element="barycentric")
        )
    for index, role in enumerate(roles):
        if role == COUNT:
            result = with_counts(result, column(sheet, index), f"column {index + 1}")
        elif role not in (AXIS, WEIGHT):
            result = replace(result, notes=(*result.notes, f"column {index + 1} holds labels"))
    weighted = [
        replace(
            result,
            weights=column(sheet, index),
            name=names[index],
            notes=(*result.notes, f"weights in column {index + 1}, as the header says"),
        )
        for index, role in enumerate(roles)
        if role == WEIGHT
    ]
    if len(weighted) > 1:
        return Sheet([], parts=tuple(map(without_weightless, weighted)))
    result = replace(weighted[0], name=sheet.name) if weighted else result
    if RULE in roles:
        index = roles.index(RULE)
        parts = by_label(result, column(sheet, index), names[index])
        return Sheet([], parts=parts) if len(parts) > 1 else replace(parts[0], name=sheet.name)
    return result


def _sum_to_one(sheet: Sheet) -> bool:
    return any(abs(sum(map(float, row)) - 1) < 0.01 for row in sheet.rows)


def column(sheet: Sheet, index: int) -> Sequence[Numeral]:
    """The numbers of one column. Like the next two functions, it is quick on a long table."""
    rows = sheet.rows
    return (
        cast(DecimalArray, rows[:, index])
        if isinstance(rows, DecimalArray)
        else [row[index] for row in rows]
    )


def only_columns(sheet: Sheet, indices: Sequence[int]) -> Sequence[list[Numeral]]:
    """The rows with these columns alone."""
    if isinstance(sheet.rows, DecimalArray):
        return cast(DecimalArray, sheet.rows[:, list(indices)])
    return [[row[index] for index in indices] for row in sheet.rows]


def flattened(sheet: Sheet) -> Sequence[Numeral]:
    """The numbers of all rows, one row after the other."""
    rows = sheet.rows
    return rows.flattened() if isinstance(rows, DecimalArray) else [x for row in rows for x in row]


def without_column(sheet: Sheet, index: int, note: str | None = None) -> Sheet:
    """The sheet without one column, and with a note on why."""
    rows = only_columns(sheet, [other for other in range(sheet.width) if other != index])
    notes = (*sheet.notes, note) if note else sheet.notes
    return replace(sheet, rows=rows, notes=notes, parts=(), alternatives=(), numbered=None)


def with_counts(sheet: Sheet, counts: Sequence[Numeral], place: str) -> Sheet:
    """The sheet with the size of each row's orbit."""
    if not all(is_whole(count) and count > 0 for count in counts):
        raise InputError(f"the multiplicities in {place} must be whole numbers above 0")
    notes = (*sheet.notes, f"multiplicities in {place}")
    return replace(sheet, counts=[int(count) for count in counts], notes=notes)


def _counts_up(values: Sequence[Numeral]) -> bool:
    """Whether these are the row numbers, from 0 or from 1."""
    return len(values) > 2 and any(
        all(value == number for number, value in enumerate(values, start)) for start in (0, 1)
    )


def without_row_numbers(sheet: Sheet) -> Sheet:
    """Remove the first column if it counts up from 0 or 1."""
    if not sheet.rows or sheet.width < 2 or sheet.is_headed or not _counts_up(column(sheet, 0)):
        return sheet
    return replace(without_column(sheet, 0, "column 1 numbers the rows"), numbered=sheet)


def integer_columns(sheet: Sheet) -> list[int]:
    """The columns that can only be labels, multiplicities or unscaled weights."""
    ends = sorted({0, 1, 2, sheet.width - 2, sheet.width - 1} & set(range(sheet.width)))
    return [
        index
        for index in ends
        if all(is_whole(row[index]) and row[index] >= 0 for row in sheet.rows)
        and (max(column(sheet, index)) > 1 or min(column(sheet, index)) == 1 < len(sheet.rows))
    ]


def integer_meanings(sheet: Sheet) -> Iterator[Sheet]:
    """The sheet with its columns of integers as multiplicities or as labels."""
    yield from _meanings(sheet, integer_columns(sheet))
    # Some tables begin a row with 1 if it is a whole orbit, and with 0 if it is one node.
    is_flag = all(str(flag) in ("0", "1") for flag in column(sheet, 0))
    if is_flag and len(set(column(sheet, 0))) == 2 and not any(map(is_whole, column(sheet, -1))):
        yield from _meanings(sheet, [0])


def one_row_meanings(sheet: Sheet) -> Iterator[Sheet]:
    """Like `integer_meanings` for one row, where even 1 (but not 1.0) may be a label."""
    [row] = sheet.rows
    for first, last in product(range(MAX_LEADING_LABELS + 1), (len(row), len(row) - 1)):
        ends = [*range(first), *range(last, len(row))]
        if first < last and all(str(row[index]).isdigit() and row[index] for index in ends):
            yield from _meanings(sheet, ends)


def _meanings(sheet: Sheet, indices: list[int]) -> Iterator[Sheet]:
    if not indices or len(indices) == sheet.width or sheet.counts:
        return
    rows = only_columns(sheet, [index for index in range(sheet.width) if index not in indices])
    for count_column in (*indices, None):
        labels = [f"column {index + 1} holds labels" for index in indices if index != count_column]
        plain = replace(sheet, rows=rows, notes=(*sheet.notes, *labels), parts=())
        if count_column is None:
            yield plain
        elif min(column(sheet, count_column)) > 0:
            yield with_counts(plain, column(sheet, count_column), f"column {count_column + 1}")


def selected(sheet: Sheet, rows: Sequence[int]) -> Sheet:
    """The sheet with only these rows."""
    return replace(
        sheet,
        rows=[sheet.rows[row] for row in rows],
        lines=sheet.lines and [sheet.lines[row] for row in rows],
        weights=sheet.weights and [sheet.weights[row] for row in rows],
        counts=sheet.counts and [sheet.counts[row] for row in rows],
        numbered=None,
        alternatives=(),
        parts=(),
    )


def by_label(sheet: Sheet, labels: Sequence[Numeral], name: str) -> tuple[Sheet, ...]:
    """A part for each run of rows with one label."""
    parts = []
    for label, rows in groupby(range(len(labels)), key=labels.__getitem__):
        degree = int(label) if name.lower() in ("degree", "deg") else None
        part = selected(sheet, list(rows))
        parts.append(
            replace(
                part, name=f"{name} {label}", headers=(), stated=replace(part.stated, degree=degree)
            )
        )
    return tuple(parts)


def without_weightless(sheet: Sheet) -> Sheet:
    """Remove the nodes of weight 0 from one rule of an embedded pair."""
    used = [row for row, weight in enumerate(sheet.weights or []) if weight]
    unused = len(sheet.rows) - len(used)
    if not used or not unused or len(sheet.weights or []) != len(sheet.rows):
        return sheet
    note = f"{counted(unused, 'row')} of weight 0 left out"
    return replace(selected(sheet, used), notes=(*sheet.notes, note))
