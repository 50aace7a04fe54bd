"""Reading back the C, Fortran and Julia that `certgen export` writes."""

import re
from dataclasses import replace

from certgen.errors import InputError
from certgen.numerals import exact_value
from certgen.tables.reading.arrays import sheet_from_arrays
from certgen.tables.reading.sheet import Sheet, check_size, read_stated

_COMMENT = re.compile(r"^[ \t]*(?://|!|#(?= ))(.*)", re.M)
# What follows the name of an array in C, in Julia and in Fortran, with the numbers in a group.
_FILLINGS = (
    r"(?:\[\w+\]){1,2} = \{([^;]*);",
    r" = (?:reshape\()?Float64\[([^\]]*)\]",
    r"\([\d:, ]+\) /([^/]*)/",
)
_FACTS = {
    "degree": r"Degree (\d+) on",
    "domain": r"on the (simplex|sphere)",
    "exponent": r"for the density prod \|?x_i\|?\^\(?(-?[\d/]+)",
    "element": r"A node is (?:its|a point of the) (\w+)",
}


def parse_source(text: str) -> Sheet | None:
    """The arrays NAME_nodes and NAME_weights; None if the text fills neither."""
    code = _COMMENT.sub("", text) if "_weights" in text else ""
    nodes, weights = _entries(code, "nodes"), _entries(code, "weights")
    if not nodes and not weights:
        return None
    if not nodes or not weights or len(nodes) % len(weights):
        raise InputError(f"the source lists {len(nodes)} coordinates for {len(weights)} weights")
    width = len(nodes) // len(weights)
    rows = [nodes[start : start + width] for start in range(0, len(nodes), width)]
    comment = " ".join(" ".join(_COMMENT.findall(text)).split())
    facts = {name: found[1] for name, fact in _FACTS.items() if (found := re.search(fact, comment))}
    if "exponent" in facts:
        exponent = exact_value(facts["exponent"], "the exponent of the density")
        facts["gamma"] = (exponent - 1) / 2 if facts.get("domain") == "sphere" else exponent
    return replace(sheet_from_arrays(rows, weights), stated=read_stated(facts))


def _entries(code: str, array: str) -> list[str]:
    entries: list[str] = []
    for filling in _FILLINGS:
        for numbers in re.findall(f"_{array}{filling}", code):
            for times, entry in re.findall(r"(?:(\d{1,9})\*)?([^\s,&{}]+)", numbers):
                check_size(len(entries) + int(times or 1))
                entries += [entry] * int(times or 1)
    return entries
