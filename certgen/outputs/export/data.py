"""CSV, JSON and NPZ."""

import json
import zipfile
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import BinaryIO

import numpy as np

from certgen.errors import InputError
from certgen.model.numbers import rational_text
from certgen.outputs.export.library import Library
from certgen.outputs.export.precision import DOUBLE
from certgen.outputs.export.tabulation import Numbers, Tabulation
from certgen.outputs.publishing.zips import zip_entry
from certgen.outputs.statements.orbit_table import symmetry

NUMBERS_IN_A_BLOCK = 1 << 16


def csv_lines(library: Library, *, compact: bool = False) -> Iterator[str]:
    """Several rules are told apart by a first column, `degree`."""
    if len(library.series) > 1 or any(s.choices != list(s.members) for s in library.series):
        raise InputError(
            "one CSV file holds rules of different degrees for one domain and measure; "
            "--format json holds any rules"
        )
    rules = [(table, table.numbers(table.decimal)) for _, table in library.members]
    last = ["weight", "count", "symmetry"] if compact else ["weight"]
    yield ",".join(["degree"] * len(library.series) + rules[0][0].columns + last)
    for table, numbers in rules:
        first = [str(table.problem.degree)] * len(library.series)
        for node, *rest in _representatives(numbers) if compact else numbers.rows():
            yield ",".join([*first, *node, *rest])


def json_lines(library: Library, *, compact: bool = False) -> Iterator[str]:
    """Several rules are a list under `rules`."""
    rules = [(table, table.numbers(table.decimal)) for _, table in library.members]
    if not library.series:
        yield from chain("{", _json_members(*rules[0], compact), "}")
        return
    yield '{"rules": [{'
    for index, (table, numbers) in enumerate(rules):
        yield from ["}, {"] * (index > 0)
        yield from _json_members(table, numbers, compact)
    yield "}]}"


def write_npz(library: Library, stream: BinaryIO) -> None:
    """`numpy.savez` would hold the arrays in memory. Several rules get prefixes such as d5_."""
    rules = [
        (member, member.table.numbers(lambda value: DOUBLE.require_normal(value).double()))
        for member in library.members
    ]
    with zipfile.ZipFile(stream, "w") as archive:
        for (name, table), numbers in rules:
            prefix = f"{name}_".removeprefix(f"{library.name}_")
            coordinates = chain.from_iterable(numbers.nodes())
            _write_array(archive, f"{prefix}nodes", (table.count, table.width), coordinates)
            _write_array(archive, f"{prefix}weights", (table.count,), numbers.weights())
            for key, fact in table.facts.items():
                with archive.open(zip_entry(f"{prefix}{key}.npy"), "w") as member:
                    np.save(member, np.array(fact))


def _write_array(
    archive: zipfile.ZipFile, name: str, shape: tuple[int, ...], entries: Iterator[float]
) -> None:
    with archive.open(zip_entry(f"{name}.npy"), "w", force_zip64=True) as member:
        header = {"descr": "<f8", "fortran_order": False, "shape": shape}
        np.lib.format.write_array_header_1_0(member, header)
        while len(block := np.fromiter(islice(entries, NUMBERS_IN_A_BLOCK), "<f8")):
            member.write(block.tobytes())


def _representatives(numbers: Numbers[str]) -> Iterator[tuple[list[str], str, str, str]]:
    """One node of each shell, its weight, the number of nodes like it, and how they arise."""
    for shell, node, weight in numbers.shells:
        yield node(next(iter(shell.patterns()))), weight, rational_text(shell.size), symmetry(shell)


def _json_members(table: Tabulation, numbers: Numbers[str], compact: bool) -> Iterator[str]:
    yield from (f'  "{name}": {json.dumps(fact)},' for name, fact in table.facts.items())
    if compact:
        yield '  "orbits": ['
        yield from _with_commas(
            f'    {{"node": [{", ".join(node)}], "weight": {weight}, '
            f'"count": "{count}", "symmetry": "{kind}"}}'
            for node, weight, count, kind in _representatives(numbers)
        )
    else:
        yield '  "nodes": ['
        yield from _with_commas(f"    [{', '.join(node)}]" for node in numbers.nodes())
        yield '  ],\n  "weights": ['
        yield from _with_commas(f"    {weight}" for weight in numbers.weights())
    yield "  ]"


def _with_commas(lines: Iterable[str]) -> Iterator[str]:
    rest = iter(lines)
    previous = next(rest)
    for line in rest:
        yield previous + ","
        previous = line
    yield previous
