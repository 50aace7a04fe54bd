"""From bytes to a well-formed document. The shapes here say what the JSON Schema says."""

import json
import re
from typing import Any, NoReturn

from .errors import Rejection
from .limits import Limits

Json = Any

POSITIVE = "[1-9][0-9]*"
MAGNITUDE = f"{POSITIVE}(/{POSITIVE})?"
TERM = rf"({MAGNITUDE}|({MAGNITUDE}\*)?(theta(\^{POSITIVE})?|u{POSITIVE}))"
RATIONAL = f"0|-?{MAGNITUDE}"
NUMBER = f"0|-?{TERM}( [+-] {TERM})*"
MIXED_TERM = rf"({TERM}|({MAGNITUDE}\*)?theta(\^{POSITIVE})?\*u{POSITIVE})"
MIXED_NUMBER = f"0|-?{MIXED_TERM}( [+-] {MIXED_TERM})*"
INTEGER = f"0|-?{POSITIVE}"
VERSIONS = (1, 2)

# A shape is a type, a pattern, a least integer, a list [item], a tuple of fixed length,
# or a dict whose optional keys end in "?".
GENERATORS = [[int]]
BLOCK_DESIGN = {"generators": GENERATORS, "blocks": [{"points": [1], "multiplicity": 1}]}
CODE_DESIGN = {"prime": 2, "width": 1, "span": ["[0-9]+"]}
SIGN_ROWS = ["[01]+"]
HEAD = {
    "format": "certgen-certificate",
    "version": 1,
    "domain": "simplex|sphere",
    "dim": 1,
    "gamma": RATIONAL,
    "degree": 0,
    "nodes": POSITIVE,
    "positive": bool,
    "inside": bool,
    "field?": {"polynomial": [INTEGER], "interval": (RATIONAL, RATIONAL)},
    "box?": {"digits": 1, "center": [rf"-?(0|{POSITIVE})\.[0-9]+"]},
    "group?": GENERATORS,
    "orbits": [dict],
    "identity?": {"left": POSITIVE, "terms": [{"coefficient": NUMBER, "scale": MAGNITUDE}]},
    "metadata?": dict,
}
FACTOR = {"gamma": (RATIONAL, RATIONAL), "degree": 0, "polynomials": [[INTEGER]]}


def read_document(raw: bytes, limits: Limits) -> Json:
    refuse_zip(raw)
    document = _parse_json(raw, limits)
    if type(document) is not dict or document.get("format") != HEAD["format"]:
        _malformed("the file", f'an object with "format": "{HEAD["format"]}"')
    if type(document.get("version")) is int and document["version"] not in VERSIONS:
        raise Rejection("unknown-version", "this checker reads versions 1 and 2 only")
    _match(document, _head_shape(document), "certificate")
    if "field" in document and "box" in document and "matrices" not in document:
        _malformed("certificate", 'an object with at most one of "field" and "box"')
    for index, orbit in enumerate(document.get("orbits", [])):
        _match(orbit, _orbit_shape(document, orbit), f"certificate.orbits[{index}]")
    return document


def refuse_zip(start: bytes | bytearray) -> None:
    if start.startswith(b"PK\x03\x04"):
        message = (
            "this is a zip: give certcheck the unpacked folder, or run certgen archive --verify"
        )
        raise Rejection("not-json", message)


def integer(text: str) -> int:
    """`int` may refuse more than 640 digits, so a long text is read in halves."""
    if len(text) <= 640:
        return int(text)
    if text.startswith("-"):
        return -integer(text[1:])
    half = len(text) // 2
    return int(integer(text[:-half]) * 10**half + integer(text[-half:]))


def _parse_json(raw: bytes, limits: Limits) -> Json:
    def parse_int(text: str) -> int:
        limits.require("digits", len(text))
        return integer(text)

    limits.require("bytes", len(raw))
    try:
        text = raw.decode(json.detect_encoding(raw))
        limits.require("items", sum(map(text.count, (",", "[", " + ", " - "))))
        document = json.loads(
            text, object_pairs_hook=_unique_keys, parse_int=parse_int, parse_constant=_no_constant
        )
    except ValueError as error:
        raise Rejection("not-json", f"not JSON: {error}") from None
    except RecursionError:
        raise Rejection("limit-exceeded", "nested too deeply to be read") from None
    level, depth = [document], 0
    while containers := [item for item in level if type(item) in (list, dict)]:
        depth += 1
        limits.require("nesting", depth)
        level = [child for c in containers for child in (c.values() if type(c) is dict else c)]
    return document


def _unique_keys(pairs: list[tuple[str, Json]]) -> Json:
    members = {}
    for key, value in pairs:
        if key in members:
            raise Rejection("duplicate-key", f"the key {key[:40]!r} appears twice")
        members[key] = value
    return members


def _no_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is no JSON value")


def _head_shape(document: Json) -> Json:
    shape: Json = dict(HEAD)
    if document.get("version") != 2:
        return shape
    if type(document.get("gamma")) is list:
        shape["gamma"] = [RATIONAL]
    if "factors" in document:
        for key in ("field?", "box?", "group?", "orbits", "identity?"):
            del shape[key]
        shape["factors"] = [FACTOR]
    elif "matrices" in document:
        del shape["group?"]
        shape["matrices"] = [[[MIXED_NUMBER]]]
        terms = [{"coefficient": MIXED_NUMBER, "scale": MAGNITUDE}]
        shape["identity?"] = {"left": POSITIVE, "terms": terms}
        if "box" in document:
            shape["monomials"] = [[0]]
    return shape


def _orbit_shape(document: Json, orbit: Json) -> Json:
    if "matrices" in document:
        return {"weight": MIXED_NUMBER, "point": [MIXED_NUMBER], "size": 1}
    if "group" in document:
        return {"weight": NUMBER, "point": [NUMBER]}
    on_sphere = document["domain"] == "sphere"
    values = "squares" if on_sphere else "values"
    shape: Json = {"weight": NUMBER, values: [(NUMBER, 1)]}
    if "design" in orbit:
        shape[values] = (NUMBER, NUMBER)
        shape["design"] = CODE_DESIGN if _has(orbit["design"], "span") else BLOCK_DESIGN
    if on_sphere:
        shape["signs?"] = {"span" if _has(orbit.get("signs"), "span") else "rows": SIGN_ROWS}
    return shape


def _has(value: Json, key: str) -> bool:
    return type(value) is dict and key in value


def _match(value: Json, shape: Json, where: str) -> None:
    if isinstance(shape, type):
        if type(value) is not shape:
            _malformed(where, f"of type {shape.__name__}")
    elif isinstance(shape, str):
        if type(value) is not str or not re.fullmatch(shape, value):
            _malformed(where, "a string like " + ('"-3/7"' if "/" in shape else shape))
    elif isinstance(shape, int):
        if type(value) is not int or value < shape:
            _malformed(where, f"an integer, at least {shape}")
    elif isinstance(shape, dict):
        _match_object(value, shape, where)
    else:
        _match_list(value, shape, where)


def _match_object(value: Json, shape: Json, where: str) -> None:
    _match(value, dict, where)
    for key in sorted(value.keys() - {name.rstrip("?") for name in shape}):
        _malformed(where, f"an object without the unknown field {key[:40]!r}")
    for name, inner in shape.items():
        key = name.rstrip("?")
        if key in value:
            _match(value[key], inner, f"{where}.{key}")
        elif key == name:
            _malformed(where, f"an object with the field {key!r}")


def _match_list(value: Json, shape: Json, where: str) -> None:
    _match(value, list, where)
    if not value and shape is not GENERATORS:
        _malformed(where, "a list that is not empty")
    shapes = shape if isinstance(shape, tuple) else shape * len(value)
    if len(value) != len(shapes):
        _malformed(where, f"a list of length {len(shapes)}")
    for index, (item, inner) in enumerate(zip(value, shapes, strict=True)):
        _match(item, inner, f"{where}[{index}]")


def _malformed(where: str, expected: str) -> NoReturn:
    raise Rejection("bad-structure", f"{where} must be {expected}")
