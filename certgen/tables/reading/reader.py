"""From a file or from arrays to tables."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction

from numpy.typing import ArrayLike

from certgen.decoding import decode, read_bytes
from certgen.errors import CertgenError, InputError
from certgen.files import PathLike
from certgen.tables.reading.arrays import NUMPY_SIGNATURES, parse_numpy, sheet_from_arrays
from certgen.tables.reading.geometry import Geometry, given_element
from certgen.tables.reading.interpret import choose_reading
from certgen.tables.reading.json_layout import parse_json
from certgen.tables.reading.options import ELEMENTS, WEIGHT_PLACES, ReadOptions
from certgen.tables.reading.readings import possible_readings
from certgen.tables.reading.sheet import Sheet
from certgen.tables.reading.source_layout import parse_source
from certgen.tables.reading.text_layout import parse_text
from certgen.tables.table import Table

Source = PathLike | ArrayLike

COMPACT_EXPORT = re.compile(r'weight\W{1,4}count\W{1,4}symmetry|"count": ?"\d+",\s*"symmetry"')


def read_tables(source: Source, options: ReadOptions | None = None) -> list[Table]:
    """The rules in a file, or the one rule in an array."""
    options = options or ReadOptions()
    sheets = _sheets(source)
    element = _given_element(options.element)
    if options.weights is not None and not _is_one_of(options.weights, WEIGHT_PLACES):
        weights = _only_sheet(options.weights, "weights")
        sheets = [_with_weights(sheet, weights) for sheet in sheets]
        options = replace(options, weights=None)
    if options.rule is not None:
        if options.rule > len(sheets):
            raise InputError(f"there is no rule {options.rule}: the last is {len(sheets)}")
        sheets = [sheets[options.rule - 1]]
    tables = []
    for sheet in sheets:
        with _naming(source, sheet.name):
            readings = possible_readings(sheet, _completed(options, sheet), element)
            tables.append(choose_reading(list(readings)).table())
    return tables


def read_table(source: Source, options: ReadOptions | None = None) -> Table:
    """The only rule of a source, or the one that `options.rule` picks."""
    tables = read_tables(source, options)
    if len(tables) > 1:
        raise InputError(f"the file holds {len(tables)} rules; choose one with --rule N")
    return tables[0]


def table_from_arrays(
    nodes: ArrayLike, weights: ArrayLike | None = None, options: ReadOptions | None = None
) -> Table:
    """A table from a node a row or a node a column. Without `weights` they are equal."""
    options = options or ReadOptions()
    return read_table(nodes, replace(options, weights="none" if weights is None else weights))


def _sheets(source: Source) -> list[Sheet]:
    if not isinstance(source, str | os.PathLike):
        return [sheet_from_arrays(source)]
    content = read_bytes(source)
    with _naming(source):
        if content.startswith(NUMPY_SIGNATURES):
            return [parse_numpy(content)]
        text = decode(content)
        if COMPACT_EXPORT.search(text):
            raise InputError(
                "this lists one node of each orbit, and a table must list every node; "
                "export it without --compact"
            )
        return parse_json(text) or [parse_source(text) or parse_text(text)]


@contextmanager
def _naming(source: Source, rule: str | None = None) -> Iterator[None]:
    """Begin each error with the file and the rule that it is about."""
    try:
        yield
    except CertgenError as error:
        if not isinstance(source, str | os.PathLike):
            raise
        place = os.fspath(source) + (f", rule {rule}" if rule else "")
        raise type(error)(f"{place}: {error}") from error


def _is_one_of(value: object, words: tuple[str, ...]) -> bool:
    return isinstance(value, str) and value in words


def _only_sheet(source: Source, content: str) -> Sheet:
    sheets = _sheets(source)
    if len(sheets) > 1:
        raise InputError(f"the file of {content} holds {len(sheets)} tables, not one")
    return sheets[0]


def _given_element(element: Source | None) -> Geometry | None:
    if element is None or _is_one_of(element, ELEMENTS):
        return None
    if isinstance(element, str) and not os.path.exists(element):
        raise InputError(
            f"--element must be {', '.join(ELEMENTS)} or a file of vertices, not {element!r}"
        )
    rows = _only_sheet(element, "vertices").rows
    return given_element([[Fraction(value) for value in row] for row in rows])


def _with_weights(sheet: Sheet, weights: Sheet) -> Sheet:
    if sheet.weights is not None:
        raise InputError("the table has weights of its own, so it needs no --weights")
    if weights.weights is None and weights.width > 1 and len(weights.rows) > 1:
        raise InputError(f"the weights must be one list, not {weights.width} columns")
    values = weights.weights or [value for row in weights.rows for value in row]
    return replace(sheet, weights=values, notes=(*sheet.notes, "weights given separately"))


def _completed(options: ReadOptions, sheet: Sheet) -> ReadOptions:
    """The options, with what the file states filled in where they are silent."""
    stated = sheet.stated
    if sheet.weights is not None and _is_one_of(options.weights, ("none",)):
        raise InputError("the table names its weights, which contradicts --weights none")
    if options.gamma is None:
        options = replace(options, gamma=stated.gamma)
    if options.element is None and not options.wants_angles:
        options = replace(options, domain=options.domain or stated.domain)
        if options.domain != "sphere":
            options = replace(options, element=stated.element)
    return options
