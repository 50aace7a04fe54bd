"""Export nodes and weights as CSV, JSON or NPZ."""

import json
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain
from typing import BinaryIO

import numpy as np

from certgen.core.columns import Rounding
from certgen.core.exact_rule import CompactRow
from certgen.core.listing import node_on
from certgen.core.numbers import rational_text
from certgen.core.rounding import Real
from certgen.core.wide import Array, Wide
from certgen.errors import InputError
from certgen.outputs.export.library import Library
from certgen.outputs.export.tabulation import Tabulation
from certgen.outputs.publishing.zips import zip_entry

CsvRows = tuple[list[str], Iterable[Sequence[str]]]  # a header and rows


def csv_lines(library: Library, *, compact: bool = False) -> Iterator[str]:
    """Yield the lines of a CSV file. Several rules are told apart by a first column, `degree`."""
    if len(library.series) > 1 or any(s.choices != list(s.members) for s in library.series):
        raise InputError(
            "one CSV file holds rules of different degrees for one domain and measure; "
            "--format json holds any rules"
        )
    tables = [(_compact if compact else _full)(table) for _, table in library.members]
    if any(columns != tables[0][0] for columns, _ in tables):
        raise InputError("these compact forms have different columns; give --format json")
    yield ",".join(["degree"] * len(library.series) + tables[0][0])
    for member, (_, rows) in zip(library.members, tables, strict=True):
        first = f"{member.degree}," * len(library.series)
        yield from (first + ",".join(row) for row in rows)


def json_lines(library: Library, *, compact: bool = False) -> Iterator[str]:
    """Yield the lines of a JSON file. Several rules form a list under `rules`."""
    bodies = [
        _compact_members(table) if compact else _full_members(table) for _, table in library.members
    ]
    for index, ((_, table), body) in enumerate(zip(library.members, bodies, strict=True)):
        yield "}, {" if index else '{"rules": [{' if library.series else "{"
        yield from (f'  "{name}": {json.dumps(fact)},' for name, fact in table.facts.items())
        yield from body
    yield "}]}" if library.series else "}"


def write_npz(library: Library, stream: BinaryIO) -> None:
    """Write an NPZ file. Several rules get prefixes such as d5_.

    The arrays are streamed, since `numpy.savez` would hold them in memory.
    """
    for _, table in library.members:
        table.require_in_range()
    doubles = Rounding(Real.double, Wide.doubles, float)
    with zipfile.ZipFile(stream, "w") as archive:
        for name, table in library.members:
            prefix = f"{name}_".removeprefix(f"{library.name}_")
            nodes, weights = table.node_blocks(doubles), table.weight_blocks(doubles)
            _write_array(archive, f"{prefix}nodes", (table.count, table.width), nodes)
            _write_array(archive, f"{prefix}weights", (table.count,), weights)
            for key, fact in table.facts.items():
                with archive.open(zip_entry(f"{prefix}{key}.npy"), "w") as member:
                    np.save(member, np.array(fact))


def _write_array(
    archive: zipfile.ZipFile, name: str, shape: tuple[int, ...], blocks: Iterable[Array]
) -> None:
    with archive.open(zip_entry(f"{name}.npy"), "w", force_zip64=True) as member:
        header = {"descr": "<f8", "fortran_order": False, "shape": shape}
        np.lib.format.write_array_header_1_0(member, header)
        for block in blocks:
            member.write(block.astype("<f8").tobytes())


def _full(table: Tabulation) -> CsvRows:
    rows = table.rows()
    first = next(rows)  # so that a number that cannot be written is met before any output
    return [*table.element.column_names, "weight"], chain([first], rows)


def _full_members(table: Tabulation) -> Iterator[str]:
    next(table.rows())  # as in `_full`
    nodes = _with_commas(f"    [{', '.join(node)}]" for node in table.nodes())
    weights = _with_commas(f"    {weight}" for weight in table.weights())
    return chain(['  "nodes": ['], nodes, ['  ],\n  "weights": ['], weights, ["  ]"])


def _compact_rows(table: Tabulation) -> list[tuple[CompactRow, list[str], str]]:
    """Return each compact row with its node and weight as text.

    The weights of the first factor are scaled to the sum that the layout asks for.
    """
    rows, decimal = [], cache(table.decimal)
    for row in table.rule.compact_rows():
        node = row.node if row.factor else node_on(table.element, row.node, inside=table.inside)
        is_first = set(row.factor.split(".")) <= {"", "1"}
        weight = row.weight * table.weight_sum if is_first else row.weight
        rows.append((row, list(map(decimal, node)), decimal(weight)))
    return rows


def _compact(table: Tabulation) -> CsvRows:
    """Return the header and rows of the compact form. Short nodes are padded with empty cells."""
    rows = _compact_rows(table)
    if names := table.rule.factor_columns:
        return ["factor", *names, "weight"], [[row.factor, *node, w] for row, node, w in rows]
    width = max(len(node) for _, node, _ in rows)
    cells = [
        [row.factor, *node, *[""] * (width - len(node)), w, rational_text(row.size), row.symmetry]
        for row, node, w in rows
    ]
    last = ["weight", "count", "symmetry"]
    if table.rule.explanation:
        return ["factor", *(f"c{i}" for i in range(1, width + 1)), *last], cells
    return [*table.element.column_names, *last], [row[1:] for row in cells]


def _compact_members(table: Tabulation) -> Iterable[str]:
    if table.rule.factor_columns:
        columns, cells = _compact(table)
        objects = [", ".join(map('"{}": {}'.format, columns, row)) for row in cells]
    else:
        objects = [
            f'"factor": "{row.factor}", '
            * bool(row.factor)
            + f'"node": [{", ".join(node)}], "weight": {weight}, '
            f'"count": "{rational_text(row.size)}", "symmetry": "{row.symmetry}"'
            for row, node, weight in _compact_rows(table)
        ]
    key = "factors" if table.rule.explanation else "orbits"
    return [f'  "{key}": [', *_with_commas(f"    {{{text}}}" for text in objects), "  ]"]


def _with_commas(lines: Iterable[str]) -> Iterator[str]:
    rest = iter(lines)
    previous = next(rest)
    for line in rest:
        yield previous + ","
        previous = line
    yield previous
