"""Cells that repeat the one above: a ditto mark, or a weight that is printed once for its orbit."""

import re

from certgen.tables.reading.roles import WEIGHT, column_role

_DITTO = re.compile(r"''|[\"〃”„″]")
_HAS_DITTO = re.compile(rf"(?<![^\s|&])(?:{_DITTO.pattern})(?![^\s|&])")
_DECIMAL = re.compile(r"[./]\d|frac")


def with_repeats(lines: list[str]) -> list[str]:
    filled: list[str] = []
    above: list[str] = []
    weight: int | None = None
    for line in lines:
        mark = "&" if "&" in line else "|" if "|" in line else None
        cells = [cell.strip(" \t;") for cell in line.split(mark)]
        if not _DECIMAL.search(line):
            named = [i for i, cell in enumerate(cells) if mark and _names_weight(cell)]
            if re.search(r"[^\W\d]", line):
                weight, above = named[0] if len(named) == 1 else None, []
        elif len(cells) == len(above) and sum(map(bool, cells)) > 1:
            is_ditto = bool(_HAS_DITTO.search(line))
            repeated = [
                upper
                if (i == weight and not cell) or (is_ditto and _DITTO.fullmatch(cell))
                else cell
                for i, (cell, upper) in enumerate(zip(cells, above, strict=True))
            ]
            line = line if repeated == cells else f" {mark or ''} ".join(repeated)
            above = repeated
        else:
            above = cells
        filled.append(line)
    return filled


def _names_weight(cell: str) -> bool:
    return column_role(re.sub(r"[\\{}`*]", "", cell)) == WEIGHT
