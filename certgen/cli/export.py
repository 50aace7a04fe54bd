"""`certgen export`: write nodes and weights, or a statement for a paper."""

import argparse
from collections.abc import Iterable
from pathlib import Path

from certgen.cli.certificate_flags import (
    add_certificate_arguments,
    read_certificate,
    require_no_terminal,
    write_lines,
)
from certgen.cli.citation_flags import add_citation_arguments, read_citation
from certgen.errors import GaveUpError, InputError
from certgen.files import open_output
from certgen.outputs.export import data, source
from certgen.outputs.export.tabulation import DEFAULT_DIGITS, ELEMENTS, Layout, Tabulation
from certgen.outputs.typesetting import latex

MOST_DIGITS = 1_000_000
SUFFIXES = {
    "csv": (".csv", ".txt", ".dat", ""),
    "json": (".json",),
    "npz": (".npz",),
    "c": (".c", ".h", ".hpp"),
    "fortran": (".f90",),
    "julia": (".jl",),
    "latex": (".tex",),
    "bibtex": (".bib",),
}
TABLES = {"csv": data.csv_lines, "json": data.json_lines}
COMPACT_TABLES = {"csv": data.compact_csv_lines, "json": data.compact_json_lines}
SOURCES = {"c": source.c_lines, "fortran": source.fortran_lines, "julia": source.julia_lines}
NUMBERS = (*TABLES, "npz", *SOURCES)

# A flag that a format would ignore is refused.
FORMATS_OF: dict[str, Iterable[str]] = {
    "element": NUMBERS,
    "weight_sum": NUMBERS,
    "max_nodes": NUMBERS,
    "digits": (*TABLES, *SOURCES),
    "compact": COMPACT_TABLES,
    "name": SOURCES,
    "standalone": ("latex",),
    "people": ("bibtex",),
    "doi": ("bibtex",),
    "date": ("bibtex",),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_certificate_arguments(parser)
    parser.add_argument("--format", choices=SUFFIXES, help="default: as -o ends; csv without -o")
    add = parser.add_argument_group("nodes and weights").add_argument
    add("--digits", type=int, metavar="N", help=f"significant digits (default {DEFAULT_DIGITS})")
    add("--element", choices=ELEMENTS, help="of a simplex rule (default barycentric)")
    add("--weight-sum", choices=("1", "volume"), help="default 1")
    add("--compact", action="store_const", const=True, help="one row an orbit (csv, json)")
    add("--max-nodes", type=int, metavar="N", help="refuse a larger rule (default: about 2 GB)")
    add("--name", help="the prefix of the names in c, fortran and julia (default rule)")
    paper = parser.add_argument_group("latex and bibtex")
    paper.add_argument("--standalone", action="store_const", const=True, help="a whole document")
    add_citation_arguments(paper, orcid=False, date="gives the year")


def run(arguments: argparse.Namespace) -> int:
    chosen, output = _format(arguments), arguments.output
    citation = read_citation(arguments)
    certificate = read_certificate(arguments)
    if chosen == "bibtex":
        write_lines(output, latex.bibtex_lines(certificate, citation))
    elif chosen == "latex":
        lines = latex.theorem_lines(certificate)
        write_lines(output, latex.document_lines(lines) if arguments.standalone else lines)
    else:
        layout = Layout(arguments.element, arguments.weight_sum == "volume", arguments.digits)
        _write_numbers(Tabulation(certificate, layout), chosen, arguments)
    return 0


def _write_numbers(tabulation: Tabulation, chosen: str, arguments: argparse.Namespace) -> None:
    if arguments.compact:
        write_lines(arguments.output, COMPACT_TABLES[chosen](tabulation))
        return
    tabulation.require_listable(arguments.max_nodes)
    if chosen in TABLES:
        write_lines(arguments.output, TABLES[chosen](tabulation))
    elif chosen in SOURCES:
        write_lines(arguments.output, SOURCES[chosen](tabulation, arguments.name or "rule"))
    else:
        require_no_terminal(arguments.output, "NPZ")
        with open_output(arguments.output) as stream:
            data.write_npz(tabulation, stream)


def _format(arguments: argparse.Namespace) -> str:
    """The format, once the other flags are known to make sense for it."""
    suffix = Path(arguments.output or "").suffix.lower()
    named = (name for name, suffixes in SUFFIXES.items() if suffix in suffixes)
    chosen: str | None = arguments.format or next(named, None)
    if chosen is None:
        raise InputError(f"no format ends in {suffix}; give --format {'|'.join(SUFFIXES)}")
    for name, formats in FORMATS_OF.items():
        if getattr(arguments, name) is not None and chosen not in formats:
            flag = "author" if name == "people" else name.replace("_", "-")
            raise InputError(f"--{flag} is for --format {', '.join(formats)}, not for {chosen}")
    for name in ("digits", "max_nodes"):
        if getattr(arguments, name) is not None and getattr(arguments, name) < 1:
            raise InputError(f"--{name.replace('_', '-')} must be at least 1")
    if chosen in SOURCES and (arguments.digits or 0) > source.MOST_DIGITS:
        raise InputError(f"--digits is at most {source.MOST_DIGITS} in source, which holds doubles")
    if (arguments.digits or 0) > MOST_DIGITS:
        raise GaveUpError(f"--digits is past the limit of {MOST_DIGITS:,}")
    if arguments.name is not None:
        source.require_identifier(arguments.name)
    return chosen
