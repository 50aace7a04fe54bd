"""Sheets from arrays: in memory, or saved by NumPy."""

import io
import zipfile
import zlib
from dataclasses import fields, replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from certgen.decoding import MAX_BYTES
from certgen.errors import GaveUpError, InputError
from certgen.numerals import Numeral, parse_numeral
from certgen.tables.reading.sheet import Sheet, Stated, check_size, read_stated

NUMPY_SIGNATURES = (b"PK\x03\x04", b"\x93NUMPY")


def sheet_from_arrays(nodes: ArrayLike, weights: ArrayLike | None = None) -> Sheet:
    rows = _rows(nodes, "nodes")
    return Sheet(rows, weights=None if weights is None else weight_list(weights))


def weight_list(weights: ArrayLike) -> list[Numeral]:
    rows = _rows(weights, "weights")
    if len(rows) > 1 and len(rows[0]) > 1:
        raise InputError("the weights must be one list of numbers")
    return [value for row in rows for value in row]


def _rows(numbers: ArrayLike, name: str) -> list[list[Numeral]]:
    # An array keeps its type, so that a float32 shows only the digits that it has.
    array = numbers if isinstance(numbers, np.ndarray) else np.array(numbers, dtype=object)
    check_size(array.size)
    if array.size == 0 or array.ndim not in (1, 2):
        raise InputError(f"the {name} must be a list of numbers or of rows, and not empty")
    array = np.asarray(array).reshape(len(array), -1)
    return [
        [_numeral(entry, f"row {index} of the {name}") for entry in row]
        for index, row in enumerate(array, start=1)
    ]


def _numeral(entry: object, place: str) -> Numeral:
    if isinstance(entry, list | tuple | np.ndarray):
        raise InputError(f"{place}: the rows differ in length")
    value = parse_numeral(str(entry).strip())
    if value is None:
        raise InputError(f"{place}: {str(entry)[:40]!r} is not a number")
    return entry if isinstance(entry, Fraction | Decimal) else value


def parse_numpy(content: bytes) -> Sheet:
    """An NPY array, or an NPZ archive with `nodes` and perhaps `weights`."""
    try:
        if content.startswith(b"PK"):
            _check_unpacked_size(content)
        loaded = np.load(io.BytesIO(content), allow_pickle=False)
        if isinstance(loaded, np.ndarray):
            return sheet_from_arrays(loaded)
        names = [name for name in ("nodes", "points") if name in loaded]
        if not names:
            raise InputError("the archive has no array `nodes`; save a spreadsheet as CSV")
        facts = {
            fact.name: str(loaded[fact.name]) for fact in fields(Stated) if fact.name in loaded
        }
        sheet = sheet_from_arrays(loaded[names[0]], loaded.get("weights"))
        return replace(sheet, stated=read_stated(facts))
    except InputError:
        raise
    except (ValueError, OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(f"not a readable NumPy file: {error}") from error


def _check_unpacked_size(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise GaveUpError(f"the archive unpacks to over the limit of {MAX_BYTES >> 20} MiB")
