"""The ways to read a table as a given rule, the likeliest first."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
from flint import ctx

from certgen.core.certificate import Certificate
from certgen.core.decoding import decode, read_bytes
from certgen.core.domains.elements import ELEMENT_NAMES, Element
from certgen.core.listing import volume
from certgen.core.numbers import midpoint, to_fraction
from certgen.errors import InputError
from certgen.tables.against.compact import read_compact
from certgen.tables.against.pairing import Pairing, PrintedNodes, pair_factors, pair_nodes
from certgen.tables.against.printed import Places, PrintedRow
from certgen.tables.measure.claims import WeightSum
from certgen.tables.read.geometry import on_element
from certgen.tables.read.interpretation import Reading
from certgen.tables.read.options import ELEMENTS_ON, ReadOptions
from certgen.tables.read.reader import Source, read_table, read_vertices
from certgen.tables.read.several import WHOLE_FILE
from certgen.tables.table import Table

Sums = Callable[[int], list[Fraction]]


class OtherDomainError(Exception):
    """The table can be read, but not on the rule's domain. The text says what it is."""


def pairings(
    source: Source, certificate: Certificate, options: ReadOptions, claimed: WeightSum | None
) -> Iterator[tuple[Pairing, Places]]:
    """At least one pairing of the table's rows with the rule's."""
    rows = _compact_rows(source, options)
    if rows is None:
        for table in _tables(source, certificate, options):
            printed = _printed_nodes(table, claimed)
            places = Places.of(printed.rows)
            yield pair_nodes(printed, certificate, places), places
        return
    places, elements = Places.of(rows), _elements(certificate, options)
    if any(row.factor for row in rows):
        sums = _allowed(_volumes(certificate, elements), claimed)(places.bits)
        yield pair_factors(rows, certificate, places, sums), places
        return
    width = int(np.bincount([len(row.node) for row in rows]).argmax())
    if odd := [row for row in rows if len(row.node) != width]:
        raise InputError(f"{odd[0].place} has {len(odd[0].node)} coordinates, not {width}")
    if not (elements := [element for element in elements if element.width == width]):
        raise OtherDomainError(f"its nodes have {width} coordinates")
    for element in elements:
        name = "Cartesian" if element.name in ("sphere", "gaussian") else element.name
        words = "coordinates on the given cell" if element.vertices else f"{name} coordinates"
        geometry, index = on_element(element, words, ""), np.arange(len(rows))
        printed = PrintedNodes(
            description=f"{words}; a row for each {'orbit' if rows[0].count_cell else 'node'}",
            rows=rows,
            geometry=geometry,
            nodes=geometry.convert(np.array([row.node for row in rows], dtype=float)),
            weights=np.array([row.weight for row in rows], dtype=float),
            row_of=index,
            own=index,
            shares=[1] * len(rows),
            sums=_allowed(_volumes(certificate, [element]), claimed),
        )
        yield pair_nodes(printed, certificate, places), places


def _compact_rows(source: Source, options: ReadOptions) -> list[PrintedRow] | None:
    if not isinstance(source, str | os.PathLike):
        return None
    try:
        text = decode(read_bytes(source))
    except InputError:
        return None  # The general reader knows binary files, and names what else is wrong.
    if (rules := read_compact(text)) is None:
        return None
    for name in ("weights", "angles", "angle_unit", "columns", "expand"):
        if getattr(options, name) is not None:
            flag = f"--{name.replace('_', '-')}"
            raise InputError(f"this table's headings say what its columns are; drop {flag}")
    if len(rules) > 1 and not options.rule:
        raise InputError(f"the file holds {len(rules)} rules; choose one with --rule N")
    number = options.rule or 1
    if rules and number > len(rules):
        raise InputError(f"there is no rule {number}: the last is {len(rules)}")
    if not (rules and rules[number - 1]):
        raise InputError("the table has no rows")
    return rules[number - 1]


def _elements(certificate: Certificate, options: ReadOptions) -> list[Element]:
    region, given = certificate.problem.region, options.element
    if given is None:
        return [Element.named(region, name) for name in region.element_names]
    if isinstance(given, str) and (given in ELEMENT_NAMES or not os.path.exists(given)):
        return [Element.named(region, given)]
    return [Element.from_vertices(region, read_vertices(given))]


def _volumes(certificate: Certificate, elements: Sequence[Element]) -> Sums:
    unit = volume(certificate.problem)
    return lambda bits: [to_fraction(unit.binary(bits)) * each.stretch for each in elements]


def _allowed(volumes: Sums, claimed: WeightSum | None) -> Sums:
    """The weights sum to 1 or to the volume, unless another sum is claimed."""

    def sums(bits: int) -> list[Fraction]:
        usual = [Fraction(1), *(total for total in volumes(bits) if 1e-300 < total < 1e300)]
        if claimed is None:
            return usual
        return [s for s in usual if abs(s - claimed.value) <= claimed.rounding] or [claimed.value]

    return sums


def _tables(source: Source, certificate: Certificate, options: ReadOptions) -> Iterator[Table]:
    """A damaged table may not show how to read it, so each convention is tried after that."""
    problem = certificate.problem
    told = replace(options, domain=problem.domain, dim=problem.dim, gamma=problem.gamma)
    elements = ELEMENTS_ON[problem.domain] if options.element is None else ()
    places = ("last", "first") if options.weights is None else ()
    conventions = product(elements or [options.element], places or [options.weights])
    has_table = False
    for each in (told, *(replace(told, element=e, weights=w) for e, w in conventions)):
        table = _attempt(source, each)
        if table is None and options.rule is None:
            # The reader may take the parts of one rule for several rules.
            whole = _attempt(source, replace(each, rule=WHOLE_FILE))
            table = whole if whole and len(whole.nodes) <= certificate.nodes else None
        if table and table.region == problem.region:
            has_table = True
            yield table
    if not has_table:
        raise OtherDomainError(f"it is read as {read_table(source, options).reading}")


def _attempt(source: Source, options: ReadOptions) -> Table | None:
    try:
        return read_table(source, options)
    except InputError:
        return None


def _printed_nodes(table: Table, claimed: WeightSum | None) -> PrintedNodes:
    reading = table.origin
    if not isinstance(reading, Reading):
        raise InputError("this table does not keep its printed digits, so it cannot be compared")
    sheet, images = reading.columns.sheet, reading.images
    nodes, weights = reading.floats()
    count = len(sheet.rows)
    row_of = images.rows if images else np.arange(count)
    shares = np.bincount(row_of).tolist() if reading.shares_weights else [1] * count
    lines = [f" (line {line})" for line in sheet.lines] if sheet.lines else [""] * count
    # A table without weights says that they are equal.
    cells = sheet.weights or [Fraction(share, len(nodes)) for share in shares]

    def volumes(bits: int) -> list[Fraction]:
        with ctx.workprec(bits + 32):
            return list(map(midpoint, reading.volumes())) if sheet.weights else []

    return PrintedNodes(
        description=table.reading,
        rows=[
            PrintedRow(f"row {i}{line}", node, weight)
            for i, (line, node, weight) in enumerate(zip(lines, sheet.rows, cells, strict=True), 1)
        ],
        geometry=reading.geometry,
        nodes=nodes,
        weights=weights,
        row_of=row_of,
        own=reading.printed_node_indices(),
        shares=shares,
        sums=_allowed(volumes, claimed),
        exact_nodes=table.nodes,
    )
