"""The designs that `python -m certgen.combinatorics.design_search` found, one a line."""

import json
from pathlib import Path

from certgen.combinatorics.families import BlockDesign

Parameters = tuple[int, int, int]  # points, block size, strength

STORE = Path(__file__).with_name("stored_designs.jsonl")


def read_designs(path: Path = STORE) -> dict[Parameters, BlockDesign]:
    designs = {}
    for entry in map(json.loads, path.read_text().splitlines()):
        generators = tuple(map(tuple, entry["generators"]))
        base = tuple((tuple(block), multiplicity) for block, multiplicity in entry["base"])
        parameters = (entry["points"], entry["size"], entry["strength"])
        designs[parameters] = BlockDesign(entry["points"], generators, base)
    return designs


def designs_text(designs: dict[Parameters, BlockDesign]) -> str:
    entries = (
        {
            "points": points,
            "size": size,
            "strength": strength,
            "blocks": len(design.blocks),
            "generators": design.generators,
            "base": design.base,
        }
        for (points, size, strength), design in sorted(designs.items())
    )
    return "".join(json.dumps(entry) + "\n" for entry in entries)
