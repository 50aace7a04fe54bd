"""From the named arrays of a program or a container to sheets. No array is left over."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from certgen.core.numerals import Numeral
from certgen.errors import InputError
from certgen.tables.read.arrays import Numerals
from certgen.tables.read.columns import (
    selected,
    with_counts,
    without_row_numbers,
    without_weightless,
)
from certgen.tables.read.roles import AXIS, COUNT, NODES, VERTICES, WEIGHT, role_of
from certgen.tables.read.sheet import Sheet, Stated, is_whole


@dataclass(frozen=True)
class Named:
    name: str
    rows: list[list[Numeral]]
    place: str  # How an error points to it.
    is_nodes: bool = False  # Whatever its name says.

    @cached_property
    def numbers(self) -> list[Numeral]:
        return [value for row in self.rows for value in row]

    @property
    def is_list(self) -> bool:
        return len(self.rows) == 1 or len(self.rows[0]) == 1

    @cached_property
    def kind(self) -> str | None:
        kind = NODES if self.is_nodes else role_of(self.name).kind
        if self.is_list or kind == VERTICES:
            return kind
        return NODES if kind in (NODES, AXIS) else None


def named_arrays(name: str, value: Any, place: str, numerals: Numerals) -> Iterator[Named]:
    """A number, a list or rows as one array; a list of such arrays as one for each."""
    depth = _depth(value)
    is_ragged = depth == 2 and len({len(flat(entry)) for entry in value}) > 1
    if depth <= 2 and not (is_ragged and role_of(name).kind == WEIGHT):
        yield Named(name, numerals.rows(value, name or "array"), place)
    elif sorted(map(_depth, value)) == [1, 2]:  # (nodes, weights)
        for entry in value:
            kind = "weights" if _depth(entry) == 1 else "nodes"
            yield Named(f"{name} {kind}".strip(), numerals.rows(entry, kind), place)
    elif _is_node_list(value):
        yield Named(name, numerals.rows([flat(entry) for entry in value], name or "array"), place)
    else:
        for index, entry in enumerate(value, start=1):
            yield from named_arrays(f"{name} {index}".strip(), entry, place, numerals)


def _depth(value: Any) -> int:
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.ndim
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim):
        return 1 + max(map(_depth, value), default=0)
    return 0


def _is_node_list(value: Any) -> bool:
    """Whether each entry is like ((x, y), w)."""
    return all(
        _depth(entry) == 2 and (len(entry) == 1 or any(len(flat(part)) == 1 for part in entry))
        for entry in value
    )


def flat(value: Any) -> list[Any]:
    return [leaf for entry in value for leaf in flat(entry)] if _depth(value) else [value]


def assemble(arrays: Sequence[Named], stated: Stated) -> list[Sheet]:
    """The rules in the arrays. Those of one rule share the rest of their names, or are alone."""
    sheets = [
        sheet
        for stem, group in rule_groups(arrays)
        for sheet in sheets_of_group(stem, group, arrays, stated)
    ]
    return [replace(sheets[0], name=None)] if len(sheets) == 1 else sheets


def rule_groups(arrays: Sequence[Named]) -> list[tuple[str | None, list[Named]]]:
    """The arrays of each rule, with its name. The name None is for those that cannot be paired."""
    if all(array.kind in (VERTICES, WEIGHT) for array in arrays):  # Those of a polyhedron.
        arrays = [replace(a, is_nodes=True) if a.kind == VERTICES else a for a in arrays]
    if any(array.kind in (NODES, AXIS) for array in arrays):
        arrays = [part for array in arrays for part in _weight_columns(array)]
    groups: dict[str, list[Named]] = {}
    for array in arrays:
        if array.kind != VERTICES and not (len(arrays) > 1 and _is_labels(array)):
            groups.setdefault(role_of(array.name).stem, []).append(array)
    complete = {stem: group for stem, group in groups.items() if _is_complete(group)}
    rest = [array for stem, group in groups.items() if stem not in complete for array in group]
    if len(complete) == 1 and all(a.kind in (WEIGHT, COUNT) and a.numbers[1:] for a in rest):
        complete, rest = {stem: group + rest for stem, group in complete.items()}, []
    places = {array.place: index for index, array in enumerate(arrays)}
    found = [*complete.items(), *_leftover_groups(rest)]
    return sorted(found, key=lambda pair: places[pair[1][0].place])


def sheets_of_group(
    stem: str | None, group: list[Named], arrays: Sequence[Named], stated: Stated
) -> Iterator[Sheet]:
    """The rule of one of the `rule_groups` of these arrays, or its embedded pair."""
    if stem is None:
        last = [array for array in group if array.kind not in (WEIGHT, COUNT)][-1]
        raise InputError(f"{last.place}: cannot tell which rule {last.name[:40]!r} belongs to")
    is_polyhedron = any(array.is_nodes for array in group)
    vertices = {role_of(a.name).stem: a for a in arrays if a.kind == VERTICES and not is_polyhedron}
    element = vertices.get(stem) or next(iter(vertices.values()), None)
    labels = [array for array in arrays if len(arrays) > 1 and _is_labels(array)]
    is_unnamed = (not any(a.kind for a in arrays) and len(arrays) > 1) or (
        len(arrays) > len(group) and not any(a.kind in (NODES, WEIGHT) for a in group)
    )
    stray = f"{group[0].place.strip()}: {group[0].name[:40]!r} is no rule, and no part of one"
    for sheet in _sheets(group):
        sheet = _without_padding(sheet) if len(arrays) > len(group) else sheet
        yield replace(
            sheet,
            name=sheet.name or stem or None,
            stated=replace(stated, vertices=element.rows if element else stated.vertices),
            notes=(*sheet.notes, *(f"{label.name} holds labels" for label in labels[:3])),
            stray=stray if is_unnamed else None,
        )


def _without_padding(sheet: Sheet) -> Sheet:
    """Rules of several sizes in one array are filled up with zeros."""
    count = len(sheet.rows)
    if not sheet.weights or len(sheet.weights) != count:
        return sheet
    while count > 1 and not sheet.weights[count - 1] and not any(sheet.rows[count - 1]):
        count -= 1
    if count == len(sheet.rows):
        return sheet
    return replace(selected(sheet, range(count)), notes=(*sheet.notes, "rows of zeros left out"))


def _weight_columns(array: Named) -> list[Named]:
    """The two lists of an embedded pair, where one array holds both."""
    if (
        array.is_list
        or role_of(array.name).kind != WEIGHT
        or 2 not in (len(array.rows), len(array.rows[0]))
    ):
        return [array]
    lists = array.rows if len(array.rows) == 2 else map(list, zip(*array.rows, strict=True))
    return [
        Named(f"{array.name} {which}", [row], array.place)
        for which, row in zip(("first", "second"), lists, strict=True)
    ]


def _is_labels(array: Named) -> bool:
    numbers = array.numbers
    return array.kind is None and all(is_whole(x) and x >= 0 for x in numbers) and max(numbers) > 1


def _is_complete(group: list[Named]) -> bool:
    kinds = {array.kind for array in group}
    return WEIGHT in kinds and bool(kinds - {WEIGHT, COUNT})


def _leftover_groups(arrays: list[Named]) -> list[tuple[str | None, list[Named]]]:
    """Arrays whose names do not tie them together, grouped by their order and shapes."""
    weights = [array for array in arrays if array.kind == WEIGHT]
    others = [array for array in arrays if array.kind not in (WEIGHT, COUNT)]
    lists = [array for array in others if array.is_list]
    if not weights and len(others) == 2 and (shorter := _unnamed_weights(*others)):
        return [("", [replace(a, name="weights") if a is shorter else a for a in arrays])]
    are_columns = len(lists) == len(others) and len({len(a.numbers) for a in lists}) == 1
    if len(others) <= 1 or (are_columns and not any(a.kind == NODES for a in others)):
        return [("", arrays)] if arrays else []
    axes = {role_of(array.name) for array in lists if array.kind == AXIS}
    has_columns = len({role.stem for role in axes}) < len(axes)  # x and y are not two rules.
    is_paired = len(weights) + len(others) == len(arrays) and len(weights) in (0, len(others))
    if is_paired and not has_columns:
        return [(a.name, [a, *weights[i : i + 1]]) for i, a in enumerate(others)]
    return [(None, arrays)]


def _unnamed_weights(one: Named, other: Named) -> Named | None:
    """Of two arrays the smaller list, unless they are numbered like two rules."""
    shorter, longer = sorted((one, other), key=lambda a: (not a.is_list, len(a.numbers)))
    count, size = len(shorter.numbers), len(longer.numbers)
    names = {re.sub(r"\d", "", array.name) for array in (one, other)}
    are_numbered = len(names) == 1 and not one.name.startswith("value ")
    if are_numbered or shorter.kind or not shorter.is_list:
        return None
    return shorter if not longer.is_list or (count < size and size % count == 0) else None


def _sheets(group: list[Named]) -> Iterator[Sheet]:
    weights = [array for array in group if array.kind == WEIGHT]
    # A single weight that a list repeats is a constant, and no second rule.
    listed = [value for array in weights if array.numbers[1:] for value in array.numbers]
    weights = [array for array in weights if array.numbers[1:] or array.numbers[0] not in listed]
    for array in weights:
        if listed and not array.numbers[1:]:
            raise InputError(f"{array.place}: there are no nodes for {array.name[:40]!r}")
    counts = [array for array in group if array.kind == COUNT]
    nodes = [array for array in group if array.kind not in (WEIGHT, COUNT)]
    if not nodes and (len(group) > 1 or counts):
        raise InputError(f"{group[-1].place}: there are no nodes for {group[-1].name[:40]!r}")
    if not nodes:  # A file of weights.
        yield Sheet(
            [],
            weights=weights[0].numbers,
            fault=InputError(
                f"{weights[0].place}: there are no nodes for {weights[0].name[:40]!r}"
            ),
        )
        return
    note = f"from {', '.join(array.name for array in nodes)}"
    sheet = Sheet(nodes[0].rows if len(nodes) == 1 else _side_by_side(nodes))
    if len(nodes) == 1 and sheet.width > 1:
        sheet = without_row_numbers(sheet)
    if len(counts) > 1 or any(len(count.numbers) != len(sheet.rows) for count in counts):
        raise InputError(f"{counts[-1].place}: there must be one multiplicity for each row")
    for count in counts:
        sheet = with_counts(sheet, count.numbers, count.name)
    if not weights:
        yield replace(sheet, notes=(note, *sheet.notes)) if nodes[0].name else sheet
    for array in weights:
        size, count_of_weights = len(sheet.rows) * sheet.width, len(array.numbers)
        if size % count_of_weights:
            raise InputError(
                f"{array.place}: there are {size} coordinates for {count_of_weights} weights"
            )
        weighted = replace(
            sheet, weights=array.numbers, notes=(f"{note} and {array.name}", *sheet.notes)
        )
        yield (
            replace(without_weightless(weighted), name=array.name) if len(weights) > 1 else weighted
        )


def _side_by_side(columns: list[Named]) -> list[list[Numeral]]:
    words = [role_of(column.name).word for column in columns]
    # The order of a container's members means nothing.
    if set(words) <= set("xyz") or len(set(words)) == 1:
        columns = sorted(
            columns, key=lambda c: (role_of(c.name).word, *map(int, re.findall(r"\d{1,9}", c.name)))
        )
    for column in columns:
        if not column.is_list:
            raise InputError(
                f"{column.place}: cannot tell what {column.name[:40]!r} is, beside the other arrays"
            )
        if len(column.numbers) != len(columns[0].numbers):
            raise InputError(f"{column.place}: the lists of coordinates differ in length")
    return [list(row) for row in zip(*(column.numbers for column in columns), strict=True)]
