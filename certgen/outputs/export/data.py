"""CSV, JSON and NPZ."""

import json
import zipfile
from collections.abc import Iterable, Iterator
from itertools import repeat
from typing import IO, BinaryIO

import numpy as np

from certgen.model.listing import pattern_blocks
from certgen.model.numbers import rational_text
from certgen.outputs.export.tabulation import Tabulation, normal_double
from certgen.outputs.publishing.zips import zip_entry
from certgen.outputs.statements.orbit_table import symmetry
from certgen.progress import report


def csv_lines(tabulation: Tabulation) -> Iterator[str]:
    shells = tabulation.rounded(tabulation.decimal)
    yield ",".join([*tabulation.columns, "weight"])
    for coordinates, weight in tabulation.rows(shells):
        yield ",".join([*coordinates, weight])


def json_lines(tabulation: Tabulation) -> Iterator[str]:
    shells = tabulation.rounded(tabulation.decimal)
    yield from _json_head(tabulation)
    yield '  "nodes": ['
    yield from _with_commas(f"    [{', '.join(node)}]" for node, _ in tabulation.rows(shells))
    yield '  ],\n  "weights": ['
    yield from _with_commas(f"    {w}" for shell, _, w in shells for _ in range(shell.size))
    yield "  ]\n}"


def compact_csv_lines(tabulation: Tabulation) -> Iterator[str]:
    orbits = _representatives(tabulation)
    yield ",".join([*tabulation.columns, "weight", "count", "symmetry"])
    for node, *rest in orbits:
        yield ",".join([*node, *map(str, rest)])


def compact_json_lines(tabulation: Tabulation) -> Iterator[str]:
    orbits = _representatives(tabulation)
    yield from _json_head(tabulation)
    yield '  "orbits": ['
    yield from _with_commas(
        f'    {{"node": [{", ".join(node)}], "weight": {weight}, '
        f'"count": "{count}", "symmetry": "{kind}"}}'
        for node, weight, count, kind in orbits
    )
    yield "  ]\n}"


def write_npz(tabulation: Tabulation, stream: BinaryIO) -> None:
    """`numpy.savez` would hold the arrays in memory."""
    shells = tabulation.rounded(normal_double)
    count, width = tabulation.certificate.nodes, tabulation.width
    with zipfile.ZipFile(stream, "w") as archive:
        with archive.open(zip_entry("nodes.npy"), "w", force_zip64=True) as member:
            _npy_header(member, (count, width))
            for number, (shell, table, _) in enumerate(shells, 1):
                for block in pattern_blocks(shell):
                    report(f"writing orbit {number} of {len(shells)}")
                    member.write(np.array(table, "<f8")[block[:, :width]].tobytes())
        with archive.open(zip_entry("weights.npy"), "w", force_zip64=True) as member:
            _npy_header(member, (count,))
            for shell, _, weight in shells:
                blocks, rest = divmod(shell.size, 1 << 16)
                for size in (*repeat(1 << 16, blocks), rest):
                    member.write(np.full(size, weight, "<f8").tobytes())
        for name, fact in tabulation.facts.items():
            with archive.open(zip_entry(f"{name}.npy"), "w") as member:
                np.save(member, np.array(fact))


def _npy_header(member: IO[bytes], shape: tuple[int, ...]) -> None:
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(member, header)


def _representatives(tabulation: Tabulation) -> list[tuple[list[str], str, str, str]]:
    """One node of each shell, its weight, the number of nodes like it, and how they arise."""
    return [
        (
            [table[k] for k in next(iter(shell.patterns()))[: tabulation.width]],
            weight,
            rational_text(shell.size),
            symmetry(shell),
        )
        for shell, table, weight in tabulation.rounded(tabulation.decimal)
    ]


def _json_head(tabulation: Tabulation) -> Iterator[str]:
    yield "{"
    for name, fact in tabulation.facts.items():
        yield f'  "{name}": {json.dumps(fact)},'


def _with_commas(lines: Iterable[str]) -> Iterator[str]:
    rest = iter(lines)
    previous = next(rest)
    for line in rest:
        yield previous + ","
        previous = line
    yield previous
