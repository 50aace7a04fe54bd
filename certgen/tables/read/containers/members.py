"""Finding the rules in nested objects and lists, whatever container they came from."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from certgen.core.checking import HEAD
from certgen.core.numerals import Numeral
from certgen.errors import InputError
from certgen.tables.read.arrays import Numerals
from certgen.tables.read.columns import with_counts
from certgen.tables.read.expressions.constants import at_line
from certgen.tables.read.expressions.tokens import NotUnderstoodError
from certgen.tables.read.named import NamedArray, named_arrays, sheets_of_arrays
from certgen.tables.read.orbit_rows import PrintedOrbit, label_type, sheet_of_orbits
from certgen.tables.read.roles import AXIS, COUNT, NODES, WEIGHT, column_role, role_of
from certgen.tables.read.sheet import Header, Sheet, is_whole, read_stated
from certgen.tables.read.text.layout import NoRowsError, parse_text

_INHERITED = ("domain", "region", "element", "gamma")
_ABOUT_THE_RULE = re.compile(
    r"gamma|.*(errors?|residuals?|tolerance|sum|version|doi|references?|comments?)|__.*__"
)
_SCALE = re.compile(r".*(scale|scaling|factor|multiplier|divisor|denominator)s?")
_SHIFT = re.compile(r".*(offset|shift)")
_DECIMAL = re.compile(r"-?\d*\.0*[1-9]\d*(e[-+]?\d+)?")
_BLOCK = re.compile(r"(?m)^[ \t]*-?\d*\.\d.*\n[ \t]*-?[\d.]")  # Of rows, in one string.
_SIZE = re.compile(r"(n|n_?|num_?|number_of_)?(points|nodes|pts)|n|count|size")


def find_rules(document: Any, container: str) -> list[Sheet]:
    """Every rule in a parsed document. `container` names its format in error messages."""
    sheets = list(_RuleFinder().rules(document, "", {}))
    if not sheets:
        raise InputError(f'the {container} has no rows of numbers and no "nodes" with "weights"')
    return sheets


def lowered(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A dictionary with lowercase keys. Raises InputError if a key appears twice."""
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key.strip().lower() in members:
            raise InputError(f"the key {key[:40]!r} appears twice in one object")
        members[key.strip().lower()] = value
    return members


class _RuleFinder:
    def __init__(self) -> None:
        self.numerals = Numerals()

    def rules(self, value: Any, path: str, facts: dict[str, Any]) -> Iterator[Sheet]:
        if isinstance(value, dict):
            yield from self._in_object(value, path, facts)
        elif _is_list(value) and self._is_records(value):
            yield replace(self._from_records(value, facts), name=path or None)
        elif self._is_numbers(value):
            arrays = list(named_arrays("", value, path or "the list", self.numerals))
            yield from (
                _named_by_path(path, sheet)
                for sheet in sheets_of_arrays(arrays, read_stated(facts))
            )
        elif _is_list(value):
            sheets = [
                sheet
                for index, member in enumerate(value, start=1)
                for sheet in self.rules(member, f"{path}/{index}".lstrip("/"), facts)
            ]
            yield from _perhaps_joined(sheets, path)

    def _in_object(
        self, members: dict[str, Any], path: str, outer: dict[str, Any]
    ) -> Iterator[Sheet]:
        if str(members.get("format")) == HEAD["format"]:
            raise InputError("this is a certificate, not a table; check it with certcheck")
        facts = {key: outer[key] for key in _INHERITED if key in outer} | members
        # Beside alpha and beta, gamma is a coordinate.
        if "beta" in members and _is_list(members.get("gamma")):
            del facts["gamma"]
        if orbits := self._orbits_by_type(members, path):
            yield replace(orbits, name=path or None)
            return
        arrays: list[NamedArray] = []
        headers, inner = [], []
        notes: tuple[str, ...] = ()
        for key, value in members.items():
            place = _key_place(path, key)
            kind = role_of(key).kind
            if key in facts and _ABOUT_THE_RULE.fullmatch(key):
                continue
            if isinstance(value, dict) or (_is_list(value) and self._is_records(value)):
                inner.append(key)
            elif _is_list(value):
                is_rule = kind in (NODES, WEIGHT) and not any(isinstance(x, dict) for x in value)
                if is_rule or self._is_numbers(value):
                    arrays += named_arrays(key, value, place, self.numerals)
                else:
                    inner.append(key)
            elif (_SCALE.fullmatch(key) or _SIZE.fullmatch(key) or kind == WEIGHT) and (
                number := self._number(value)
            ) is not None:
                if _SCALE.fullmatch(key) and number != 1:
                    raise InputError(f"{place}: cannot follow a scaling; apply it to the numbers")
                if _SIZE.fullmatch(key) and is_whole(number):
                    headers.append(Header(place, (int(number),)))
                elif kind == WEIGHT:
                    arrays.append(NamedArray(key, [[number]], place))
            elif isinstance(value, str) and _BLOCK.search(value):
                with at_line(place), suppress(NoRowsError):
                    yield _named_by_path(path, parse_text(value))
            elif _SHIFT.fullmatch(key) and self._number(value):
                raise InputError(f"{place}: cannot follow a shift; apply it to the numbers")
            elif _DECIMAL.fullmatch(str(value)) and key not in _INHERITED:
                notes += (f"{place} skipped",)
        if not all(a.kind is None and a.is_list and all(map(is_whole, a.numbers)) for a in arrays):
            sheets = sheets_of_arrays(arrays, read_stated(facts))
            for sheet in sheets:
                sheet = replace(_with_own_facts(sheet, members), notes=sheet.notes + notes[:3])
                yield _named_by_path(
                    path, replace(sheet, headers=tuple(headers) * (len(sheets) == 1))
                )
        if arrays or not {"claims", "claim", "proof"} & members.keys():
            for key in inner:
                is_own = role_of(key).kind == NODES or key == "orbits"
                is_same_rule = is_own and not isinstance(members[key], dict)
                below = path if is_same_rule else f"{path}/{key}".lstrip("/")
                passed = facts if is_own else {k: facts[k] for k in _INHERITED if k in facts}
                yield from self.rules(members[key], below, passed)

    def _orbits_by_type(self, members: dict[str, Any], path: str) -> Sheet | None:
        """From {"S3": [w], "S21": [[a, w], ...]}. An orbit is a row, or else a column."""
        types = [label_type(key) for key in members]
        if not types or not all(types) or not all(map(self._is_numbers, members.values())):
            return None
        by_rows: list[PrintedOrbit] = []
        by_columns: list[PrintedOrbit] = []
        for (key, value), found in zip(members.items(), filter(None, types), strict=True):
            place = _key_place(path, key)
            rows = self.numerals.rows(value if _is_list(value[0]) else [value], key)
            by_rows += [PrintedOrbit(place, *found, row) for row in rows]
            by_columns += [PrintedOrbit(place, *found, row) for row in zip(*rows, strict=True)]
        return sheet_of_orbits([by_rows, by_columns])

    def _number(self, value: Any) -> Numeral | None:
        if (
            isinstance(value, dict | bool)
            or _is_list(value)
            or not re.search(r"\d|pi|π", str(value))
        ):
            return None
        try:
            return self.numerals.read(value, "a value")
        except NotUnderstoodError:
            return None

    def _is_numbers(self, value: Any) -> bool:
        """Whether a list, however deep, begins with a row that has a number."""
        while _is_list(value) and len(value) and _is_list(value[0]):
            value = value[0]
        return _is_list(value) and any(self._number(entry) is not None for entry in value)

    def _is_records(self, value: Any) -> bool:
        first = value[0] if len(value) else None
        return (
            isinstance(first, dict)
            and any(
                role_of(key).kind in (WEIGHT, AXIS)
                and key != "gamma"
                and self._number(entry) is not None
                for key, entry in first.items()
            )
            and not any(
                _is_list(entry) and len(entry) and _is_list(entry[0]) for entry in first.values()
            )
        )

    def _from_records(self, records: list[Any], facts: dict[str, Any]) -> Sheet:
        """A node or an orbit an object: {"x": 0.5, "y": 0.5, "w": 1}, {"point": [...], "w": 1}."""
        if not all(isinstance(record, dict) for record in records):
            raise InputError("the objects that describe the nodes differ in their keys")
        rows, weights, counts, types = zip(
            *map(self._record, records, range(1, len(records) + 1)), strict=True
        )
        if (
            all(types)
            and all(weights)
            and any(len(row) < len(t[1]) for row, t in zip(rows, types, strict=True))
        ):
            orbits = [
                PrintedOrbit(f"object {i + 1}", domain, sizes, [*rows[i], *weights[i]])
                for i, (domain, sizes) in enumerate(types)
            ]
            return sheet_of_orbits([orbits], ("last",))
        if any(record.keys() != records[0].keys() for record in records):
            raise InputError("the objects that describe the nodes differ in their keys")
        sheet = Sheet(self.numerals.rows(list(rows), "nodes"), stated=read_stated(facts))
        if len(weights[0]) > 1:
            raise InputError("an object that describes a node has more than one weight")
        sheet = replace(sheet, weights=[w for weight in weights for w in weight] or None)
        return (
            with_counts(sheet, [count[0] for count in counts], "the objects")
            if counts[0]
            else sheet
        )

    def _record(
        self, record: dict[str, Any], index: int
    ) -> tuple[list[Numeral], list[Numeral], list[Numeral], Any]:
        found: dict[str, list[Numeral]] = {AXIS: [], WEIGHT: [], COUNT: []}
        orbit_type = None
        # Sorted as x, y, z and x2, x10, because the order of members means nothing.
        for key in sorted(record, key=lambda key: (len(key), key)):
            value, role = record[key], column_role(key) or AXIS
            if _is_list(value):
                found[role if role in found else AXIS] += [
                    self.numerals.read(x, f"object {index}") for x in value
                ]
            elif role in found:
                found[role].append(self.numerals.read(value, f"object {index}"))
            else:
                orbit_type = orbit_type or label_type(str(value))
        return found[AXIS], found[WEIGHT], found[COUNT], orbit_type


def _perhaps_joined(sheets: list[Sheet], path: str) -> list[Sheet]:
    """Join lists of nodes that may be the orbits of one rule, and keep them as its parts."""
    if len(sheets) < 2 or not all(s.rows and s.weights and not s.stated.degree for s in sheets):
        return sheets
    weights = [sheet.weights or [] for sheet in sheets]
    are_orbits = all(len(listed) == 1 for listed in weights) or re.search("orbit|group", path)
    if not are_orbits or len({sheet.width for sheet in sheets}) > 1:
        return sheets
    rows = [row for sheet in sheets for row in sheet.rows]
    each = [
        weight
        for sheet, listed in zip(sheets, weights, strict=True)
        for weight in (list(listed) * len(sheet.rows) if len(listed) == 1 else listed)
    ]
    if len(each) != len(rows) or any(sheet.counts or sheet.headers for sheet in sheets):
        return sheets
    note = f"{len(sheets)} lists of nodes joined"
    stated = sheets[0].stated
    return [Sheet(rows, weights=each, stated=stated, notes=(note,), parts=tuple(sheets))]


def _key_place(path: str, key: str) -> str:
    return f"the key {f'{path}/{key}'.lstrip('/')[:60]!r}"


def _is_list(value: Any) -> bool:
    return isinstance(value, list) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _with_own_facts(sheet: Sheet, members: dict[str, Any]) -> Sheet:
    """Where arrays are named a_nodes and b_nodes, the facts are a_degree and b_degree."""
    own = {
        fact: value
        for key, value in members.items()
        for stem, _, fact in [key.rpartition("_")]
        if stem and role_of(stem + "_nodes").stem == sheet.name
    }
    return (
        replace(sheet, stated=replace(read_stated(members | own), vertices=sheet.stated.vertices))
        if own
        else sheet
    )


def _named_by_path(path: str, sheet: Sheet) -> Sheet:
    return replace(sheet, name="/".join(filter(None, [path, sheet.name])) or None)
