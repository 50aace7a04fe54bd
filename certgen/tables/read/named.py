"""Sorting the named arrays of a program or a container into rules, with a sheet for each rule.

The arrays of one rule have names that agree but for their role, as tri6_points and tri6_weights do.
An array that belongs to no rule is an error, unless it holds vertices or labels.
"""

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
class NamedArray:
    """A matrix of numbers with its name. A list is one row or one column."""

    name: str
    rows: list[list[Numeral]]
    place: str  # Where it stands, such as "line 3", for error messages.
    is_nodes: bool = False  # If true, it holds nodes whatever its name says.

    @cached_property
    def numbers(self) -> list[Numeral]:
        return [value for row in self.rows for value in row]

    @property
    def is_list(self) -> bool:
        return len(self.rows) == 1 or len(self.rows[0]) == 1

    @cached_property
    def kind(self) -> str | None:
        """The role that its name gives it, if its shape allows that."""
        kind = NODES if self.is_nodes else role_of(self.name).kind
        if self.is_list or kind == VERTICES:
            return kind
        return NODES if kind in (NODES, AXIS) else None


def named_arrays(name: str, value: Any, place: str, numerals: Numerals) -> Iterator[NamedArray]:
    """The arrays in a value. A number, a list or a matrix is one; deeper lists hold several."""
    levels = depth(value)
    is_ragged = levels == 2 and len({len(_flattened(entry)) for entry in value}) > 1
    if levels <= 2 and not (is_ragged and role_of(name).kind == WEIGHT):
        yield NamedArray(name, numerals.rows(value, name or "array"), place)
    elif sorted(map(depth, value)) == [1, 2]:  # (nodes, weights)
        for entry in value:
            kind = "weights" if depth(entry) == 1 else "nodes"
            yield NamedArray(f"{name} {kind}".strip(), numerals.rows(entry, kind), place)
    elif _is_node_list(value):
        yield NamedArray(
            name, numerals.rows([_flattened(entry) for entry in value], name or "array"), place
        )
    else:
        for index, entry in enumerate(value, start=1):
            yield from named_arrays(f"{name} {index}".strip(), entry, place, numerals)


def depth(value: Any) -> int:
    """How deeply lists are nested in a value: 0 for a number, 1 for a list, 2 for a matrix."""
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.ndim
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim):
        return 1 + max(map(depth, value), default=0)
    return 0


def _is_node_list(value: Any) -> bool:
    """Whether each entry is like ((x, y), w)."""
    return all(
        depth(entry) == 2 and (len(entry) == 1 or any(len(_flattened(part)) == 1 for part in entry))
        for entry in value
    )


def _flattened(value: Any) -> list[Any]:
    return [leaf for entry in value for leaf in _flattened(entry)] if depth(value) else [value]


def sheets_of_arrays(arrays: Sequence[NamedArray], stated: Stated) -> list[Sheet]:
    """A sheet for each rule in the arrays. If there is only one, it has no name."""
    sheets = [
        sheet
        for stem, group in rule_groups(arrays)
        for sheet in sheets_of_group(stem, group, arrays, stated)
    ]
    return [replace(sheets[0], name=None)] if len(sheets) == 1 else sheets


def rule_groups(arrays: Sequence[NamedArray]) -> list[tuple[str | None, list[NamedArray]]]:
    """The name and the arrays of each rule. Arrays that fit no rule come under the name None."""
    # With no other nodes in the file, the vertices are the nodes, as those of an icosahedron are.
    if all(array.kind in (VERTICES, WEIGHT) for array in arrays):
        arrays = [replace(a, is_nodes=True) if a.kind == VERTICES else a for a in arrays]
    if any(array.kind in (NODES, AXIS) for array in arrays):
        arrays = [part for array in arrays for part in _split_embedded_weights(array)]
    groups: dict[str, list[NamedArray]] = {}
    for array in arrays:
        if array.kind != VERTICES and not (len(arrays) > 1 and _is_labels(array)):
            groups.setdefault(role_of(array.name).stem, []).append(array)
    complete = {stem: group for stem, group in groups.items() if _has_nodes_and_weights(group)}
    rest = [array for stem, group in groups.items() if stem not in complete for array in group]
    if len(complete) == 1 and all(a.kind in (WEIGHT, COUNT) and a.numbers[1:] for a in rest):
        complete, rest = {stem: group + rest for stem, group in complete.items()}, []
    places = {array.place: index for index, array in enumerate(arrays)}
    found = [*complete.items(), *_groups_by_shape(rest)]
    return sorted(found, key=lambda pair: places[pair[1][0].place])


def sheets_of_group(
    stem: str | None, group: list[NamedArray], arrays: Sequence[NamedArray], stated: Stated
) -> Iterator[Sheet]:
    """The sheets of one group that `rule_groups(arrays)` gave: one for each list of weights."""
    if stem is None:
        last = [array for array in group if array.kind not in (WEIGHT, COUNT)][-1]
        raise InputError(f"{last.place}: cannot tell which rule {last.name[:40]!r} belongs to")
    is_polyhedron = any(array.is_nodes for array in group)
    vertices = {role_of(a.name).stem: a for a in arrays if a.kind == VERTICES and not is_polyhedron}
    element = vertices.get(stem) or next(iter(vertices.values()), None)
    labels = [array for array in arrays if len(arrays) > 1 and _is_labels(array)]
    are_all_unnamed = len(arrays) > 1 and not any(a.kind for a in arrays)
    is_stray = len(arrays) > len(group) and not any(a.kind in (NODES, WEIGHT) for a in group)
    stray = f"{group[0].place.strip()}: {group[0].name[:40]!r} is no rule, and no part of one"
    for sheet in _sheets(group):
        sheet = _without_padding(sheet) if len(arrays) > len(group) else sheet
        yield replace(
            sheet,
            name=sheet.name or stem or None,
            stated=replace(stated, vertices=element.rows if element else stated.vertices),
            notes=(*sheet.notes, *(f"{label.name} holds labels" for label in labels[:3])),
            stray=stray if are_all_unnamed or is_stray else None,
        )


def _without_padding(sheet: Sheet) -> Sheet:
    """Drop the last rows if they are zero. They pad a short rule in an array of several."""
    count = len(sheet.rows)
    if not sheet.weights or len(sheet.weights) != count:
        return sheet
    while count > 1 and not sheet.weights[count - 1] and not any(sheet.rows[count - 1]):
        count -= 1
    if count == len(sheet.rows):
        return sheet
    return replace(selected(sheet, range(count)), notes=(*sheet.notes, "rows of zeros left out"))


def _split_embedded_weights(array: NamedArray) -> list[NamedArray]:
    """Split a matrix of weights that has two rows or columns into those of an embedded pair."""
    if (
        array.is_list
        or role_of(array.name).kind != WEIGHT
        or 2 not in (len(array.rows), len(array.rows[0]))
    ):
        return [array]
    lists = array.rows if len(array.rows) == 2 else map(list, zip(*array.rows, strict=True))
    return [
        NamedArray(f"{array.name} {which}", [row], array.place)
        for which, row in zip(("first", "second"), lists, strict=True)
    ]


def _is_labels(array: NamedArray) -> bool:
    """Whether it has no role and holds only counts or indices, such as the degrees of rules."""
    numbers = array.numbers
    return array.kind is None and all(is_whole(x) and x >= 0 for x in numbers) and max(numbers) > 1


def _has_nodes_and_weights(group: list[NamedArray]) -> bool:
    kinds = {array.kind for array in group}
    return WEIGHT in kinds and bool(kinds - {WEIGHT, COUNT})


def _groups_by_shape(arrays: list[NamedArray]) -> list[tuple[str | None, list[NamedArray]]]:
    """Group arrays by their order and shapes, since their names do not show which go together."""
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


def _unnamed_weights(one: NamedArray, other: NamedArray) -> NamedArray | None:
    """Which of two arrays holds the weights of the other, if their shapes show that.

    Names that differ only in a number, as rule1 and rule2 do, are those of two rules.
    """
    shorter, longer = sorted((one, other), key=lambda a: (not a.is_list, len(a.numbers)))
    count, size = len(shorter.numbers), len(longer.numbers)
    names = {re.sub(r"\d", "", array.name) for array in (one, other)}
    are_numbered = len(names) == 1 and not one.name.startswith("value ")
    if are_numbered or shorter.kind or not shorter.is_list:
        return None
    return shorter if not longer.is_list or (count < size and size % count == 0) else None


def _sheets(group: list[NamedArray]) -> Iterator[Sheet]:
    weights = [array for array in group if array.kind == WEIGHT]
    # A single weight that a list repeats is a constant, and no second rule.
    listed = [value for array in weights if array.numbers[1:] for value in array.numbers]
    weights = [array for array in weights if array.numbers[1:] or array.numbers[0] not in listed]
    for array in weights:
        if listed and not array.numbers[1:]:
            raise _no_nodes_for(array)
    counts = [array for array in group if array.kind == COUNT]
    nodes = [array for array in group if array.kind not in (WEIGHT, COUNT)]
    if not nodes and (len(group) > 1 or counts):
        raise _no_nodes_for(group[-1])
    if not nodes:  # A file of weights.
        yield Sheet([], weights=weights[0].numbers, fault=_no_nodes_for(weights[0]))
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


def _no_nodes_for(array: NamedArray) -> InputError:
    return InputError(f"{array.place}: there are no nodes for {array.name[:40]!r}")


def _side_by_side(columns: list[NamedArray]) -> list[list[Numeral]]:
    """The nodes whose coordinates stand in separate lists, such as x, y and z."""
    words = [role_of(column.name).word for column in columns]
    # A container may list its members in any order, so x, y, z and x1, x2 are sorted by name.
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
