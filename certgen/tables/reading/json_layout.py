"""Finding the rules in a JSON document."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from certgen.checking import HEAD
from certgen.errors import InputError
from certgen.numerals import parse_numeral
from certgen.tables.reading.arrays import sheet_from_arrays
from certgen.tables.reading.sheet import Sheet, read_stated

_NODE_KEYS = ("nodes", "points", "coordinates", "coords", "abscissas", "xyz")
_WEIGHT_KEYS = ("weights", "weight", "w")
_COMMENT_OR_FENCE = re.compile(r"^[ \t]*(//|#|```).*", re.M)
_AXES = ("x", "y", "z")


def parse_json(text: str) -> list[Sheet] | None:
    """Every rule in a document or in JSON lines; None if the text is not meant as JSON."""
    text = _COMMENT_OR_FENCE.sub("", text)
    if not text.lstrip().startswith(("{", "[")):
        if re.search(r'"\s*:\s*\[', text):
            raise InputError("this looks like JSON, but other text stands before it")
        return None
    try:
        documents = _documents(text)
        if len(documents) > 1 and all(map(_is_numbers, documents)):
            return None
        sheets = list(_find(documents[0] if len(documents) == 1 else documents, ""))
    except json.JSONDecodeError as error:
        if re.search(r'"\s*:', text):
            raise InputError(f"line {error.lineno}: not valid JSON: {error.msg}") from error
        return None  # Rows in brackets, as source code has them.
    except RecursionError as error:
        raise InputError("the JSON is nested too deeply to be a table") from error
    if not sheets:
        raise InputError('the JSON has no rows of numbers and no object with "nodes" and "weights"')
    return sheets


def _documents(text: str) -> list[Any]:
    # Numbers stay text, so that none of their digits is lost.
    decoder = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_object
    )
    documents = []
    position = 0
    next_word = re.compile(r"\S")
    while start := next_word.search(text, position):
        document, position = decoder.raw_decode(text, start.start())
        documents.append(document)
    return documents


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key.strip().lower() in members:
            raise InputError(f"the key {key[:40]!r} appears twice in one object")
        members[key.strip().lower()] = value
    return members


def _find(value: Any, path: str) -> Iterator[Sheet]:
    if isinstance(value, dict):
        if value.get("format") == HEAD["format"]:
            raise InputError("this is a certificate, not a table; check it with certcheck")
        sheet = _from_object(value)
        if sheet is not None:
            yield replace(sheet, name=path or None, stated=read_stated(value))
        elif not {"claims", "claim", "proof"} & value.keys():
            for key, member in value.items():
                yield from _find(member, f"{path}/{key}" if path else key)
    elif isinstance(value, list) and value:
        if _is_numbers(value[0]) or (not path and _is_numbers(value)):
            yield replace(sheet_from_arrays(value), name=path or None)
        elif _is_node_record(value[0]):
            yield replace(_from_records(value), name=path or None)
        else:
            for index, member in enumerate(value, start=1):
                yield from _find(member, f"{path}/{index}" if path else str(index))


def _is_number(value: Any) -> bool:
    return isinstance(value, str) and parse_numeral(value.strip()) is not None


def _is_numbers(value: Any) -> bool:
    return isinstance(value, list) and any(map(_is_number, value))


def _first(members: dict[str, Any], keys: tuple[str, ...]) -> Any:
    return next((members[key] for key in keys if key in members), None)


def _from_object(members: dict[str, Any]) -> Sheet | None:
    nodes = _first(members, _NODE_KEYS)
    if not isinstance(nodes, list):
        columns = [members[axis] for axis in _AXES if isinstance(members.get(axis), list)]
        if not columns:
            return None
        if len(set(map(len, columns))) > 1:
            raise InputError("the lists of coordinates differ in length")
        nodes = columns[0] if len(columns) == 1 else list(zip(*columns, strict=True))
    if nodes and _is_node_record(nodes[0]):
        return _from_records(nodes)
    return sheet_from_arrays(nodes, _first(members, _WEIGHT_KEYS))


def _is_node_record(value: Any) -> bool:
    return isinstance(value, dict) and _is_number(_first(value, (*_WEIGHT_KEYS, "x", "x1")))


def _from_records(records: list[Any]) -> Sheet:
    """A node an object: {"x": 0.5, "y": 0.5, "w": 1} or {"point": [0.5, 0.5], "weight": 1}."""
    keys = records[0].keys()
    if not all(isinstance(record, dict) and record.keys() == keys for record in records):
        raise InputError("the objects that describe the nodes differ in their keys")
    weight_key = next((key for key in _WEIGHT_KEYS if key in keys), None)
    # Sorted as x, y, z and x2, x10, because the order of JSON members means nothing.
    node_keys = sorted(keys - {weight_key, "id", "index"}, key=lambda key: (len(key), key))
    rows = [[record[key] for key in node_keys] for record in records]
    if len(node_keys) == 1:
        rows = [row[0] for row in rows]
    weights = None if weight_key is None else [record[weight_key] for record in records]
    return sheet_from_arrays(rows, weights)
