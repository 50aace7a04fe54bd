"""Source for C, Fortran and Julia. Each holds doubles."""

import re
import textwrap
from collections.abc import Iterator

from certgen.errors import InputError
from certgen.model.rounding import Real
from certgen.outputs.export.tabulation import Tabulation, normal_double
from certgen.outputs.statements.notation import PLAIN
from certgen.outputs.statements.statement import Statement
from certgen.outputs.statements.user_text import ascii_text

MOST_DIGITS = 40
COMMENT_WIDTH = 92
FORTRAN_WIDTH = 120
FORTRAN_NUMBERS_IN_A_STATEMENT = 200  # the standard allows 255 continuation lines

ELEMENT_TEXT = {
    "barycentric": "A node is its barycentric coordinates.",
    "unit": "A node is a point of the unit simplex: x_i >= 0 and sum x_i <= 1.",
    "biunit": "A node is a point of the biunit simplex: x_i >= -1 and sum x_i <= 2 - dim.",
    "sphere": "A node is a unit vector.",
}


def require_identifier(name: str) -> None:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,47}", name):
        raise InputError("--name takes a letter and then up to 47 letters, digits or underscores")


def c_lines(tabulation: Tabulation, name: str) -> Iterator[str]:
    shells = tabulation.rounded(lambda value: _literal(tabulation, value))
    count, width, macro = tabulation.certificate.nodes, tabulation.width, name.upper()
    yield from _comment(tabulation, "//")
    yield f"\n#ifndef {macro}_CUBATURE_H\n#define {macro}_CUBATURE_H\n"
    yield f"enum {{ {name}_count = {count}, {name}_width = {width} }};\n"
    yield f"static const double {name}_nodes[{name}_count][{name}_width] = {{"
    for node, _ in tabulation.rows(shells):
        yield f"    {{{', '.join(node)}}},"
    yield f"}};\n\nstatic const double {name}_weights[{name}_count] = {{"
    for shell, _, weight in shells:
        yield from (f"    {weight}," for _ in range(shell.size))
    yield "};\n\n#endif"


def fortran_lines(tabulation: Tabulation, name: str) -> Iterator[str]:
    """DATA statements, since an array constructor may span only so many lines."""
    shells = tabulation.rounded(lambda value: f"{_literal(tabulation, value)}_wp")
    count, width = tabulation.certificate.nodes, tabulation.width
    yield from _comment(tabulation, "!")
    yield f"\nmodule {name}_cubature\n  implicit none"
    yield "  integer, parameter, private :: wp = kind(1.0d0)"
    yield f"  integer, parameter :: {name}_count = {count}\n"
    yield f"  integer, parameter :: {name}_width = {width}"
    yield f"  real(wp), protected :: {name}_nodes({width}, {count})"
    yield f"  real(wp), protected :: {name}_weights({count})\n"
    for column, (node, _) in enumerate(tabulation.rows(shells), 1):
        for start in range(0, width, FORTRAN_NUMBERS_IN_A_STATEMENT):
            part = node[start : start + FORTRAN_NUMBERS_IN_A_STATEMENT]
            target = f"{name}_nodes({start + 1}:{start + len(part)}, {column})"
            yield _fortran_data(target, part)
    start = 0
    for shell, _, weight in shells:
        target = f"{name}_weights({start + 1}:{start + shell.size})"
        yield _fortran_data(target, [f"{shell.size}*{weight}"])
        start += shell.size
    yield f"end module {name}_cubature"


def julia_lines(tabulation: Tabulation, name: str) -> Iterator[str]:
    shells = tabulation.rounded(lambda value: _literal(tabulation, value))
    yield from _comment(tabulation, "#")
    yield f"\nconst {name}_nodes = reshape(Float64["
    for node, _ in tabulation.rows(shells):
        yield f"    {', '.join(node)},"
    yield f"], {tabulation.width}, {tabulation.certificate.nodes})\n"
    yield f"const {name}_weights = Float64["
    for shell, _, weight in shells:
        yield from (f"    {weight}," for _ in range(shell.size))
    yield "]"


def _literal(tabulation: Tabulation, value: Real) -> str:
    normal_double(value)
    text = tabulation.decimal(value)
    return text if "." in text or "e" in text else f"{text}.0"


def _fortran_data(target: str, numbers: list[str]) -> str:
    lines = [f"  data {target} /"]
    for text in [*(f"{number}," for number in numbers[:-1]), f"{numbers[-1]} /"]:
        if len(lines[-1]) + len(text) > FORTRAN_WIDTH:
            lines.append("   ")
        lines[-1] += f" {text}"
    return " &\n".join(lines)


def _comment(tabulation: Tabulation, mark: str) -> Iterator[str]:
    statement = Statement(tabulation.certificate, PLAIN)
    total = "the integral of the density" if tabulation.layout.sum_to_volume else "1"
    paragraphs = [
        f"{statement.title}, for {statement.measure}.",
        f"{statement.quality} {ELEMENT_TEXT[tabulation.element]} The weights sum to {total}.",
        *(f"{key}: {text}" for key, text in statement.credits),
        "Written by certgen from the certificate with SHA-256",
        statement.sha256,
    ]
    for paragraph in paragraphs:
        for line in textwrap.wrap(ascii_text(paragraph), COMMENT_WIDTH):
            # In C a backslash at the end of a line, or its trigraph, would swallow the next one.
            line = re.sub(r"\?(?=\?)", "? ", line)
            yield f"{mark} {line}" + (" ." if line.endswith("\\") else "")
