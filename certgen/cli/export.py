"""`certgen export`: write nodes and weights, a statement for a paper, or a Coq proof."""

import argparse
import re
from collections.abc import Iterable, Sequence

from certgen.cli.certificate_flags import add_certificate_arguments, read_certificate
from certgen.cli.citation_flags import add_citation_arguments, read_citation
from certgen.cli.degree_range import add_range_arguments, generate_range
from certgen.cli.endings import EXPORTS, LINKED_C, ending_of, export_format
from certgen.cli.terminal import require_no_terminal, say
from certgen.core.certificate import Certificate
from certgen.core.domains.elements import ELEMENT_NAMES
from certgen.core.files import open_output, require_apart, write_lines
from certgen.errors import GaveUpError, InputError
from certgen.outputs.coq.folder import write_coq
from certgen.outputs.export import c, data, fortran, julia, python, source
from certgen.outputs.export.elements import read_element
from certgen.outputs.export.library import DEFAULT_NAME, Library, require_identifier
from certgen.outputs.export.precision import PRECISIONS
from certgen.outputs.export.tabulation import DEFAULT_DIGITS, Layout
from certgen.outputs.publishing.citation import Citation
from certgen.outputs.statements.latex_text import unbuilt_letters
from certgen.outputs.statements.spelling import SHOWN_DIGITS
from certgen.outputs.typesetting import bibtex, latex
from certgen.outputs.typesetting.table import MAX_DIGITS as MAX_LATEX_DIGITS

MAX_DIGITS = 1_000_000
DEFAULT_ELEMENT = "by default barycentric on the simplex, and unit on the other cells"
TABLES = {"csv": data.csv_lines, "json": data.json_lines}
SOURCES = {
    "c": c.header_lines,
    "fortran": fortran.module_lines,
    "julia": julia.julia_lines,
    "python": python.python_lines,
}
NUMBERS = (*TABLES, "npz", *SOURCES)
TYPED = ("c", "fortran", "julia")

# A flag that a format would ignore is refused.
FORMATS_OF: dict[str, Iterable[str]] = {
    "element": (*NUMBERS, "latex"),
    "weight_sum": NUMBERS,
    "max_nodes": NUMBERS,
    "digits": (*TABLES, *SOURCES, "latex"),
    "precision": TYPED,
    "compact": TABLES,
    "name": SOURCES,
    "standalone": ("latex",),
    "label": ("latex",),
    "people": ("bibtex",),
    "doi": ("latex", "bibtex"),
    "url": ("bibtex",),
    "date": ("bibtex",),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_certificate_arguments(parser, several=True)
    parser.add_argument(
        "--format",
        choices=EXPORTS,
        help="by default the ending of -o decides, and without -o it is csv",
    )
    add = parser.add_argument_group("nodes and weights").add_argument
    digits = f"the significant digits (default {DEFAULT_DIGITS}, and {SHOWN_DIGITS} in latex)"
    add("--digits", type=int, metavar="N", help=digits)
    add(
        "--precision",
        choices=PRECISIONS,
        help=f"the floating-point type in {', '.join(TYPED)} (default double)",
    )
    add("--element", help=f"{', '.join(ELEMENT_NAMES)} or a file of vertices; {DEFAULT_ELEMENT}")
    add(
        "--weight-sum",
        choices=("1", "volume"),
        help="make the weights sum to 1 (the default) or to the element's volume",
    )
    add(
        "--compact",
        action="store_const",
        const=True,
        help="write only the orbits or the factors, in csv or json",
    )
    add(
        "--max-nodes",
        type=int,
        metavar="N",
        help="refuse a rule with more nodes (default: as many as fill about 2 GB)",
    )
    add("--name", help=f"the prefix of the names in source code (default {DEFAULT_NAME})")
    add_range_arguments(parser)
    paper = parser.add_argument_group("latex and bibtex")
    paper.add_argument(
        "--standalone", action="store_const", const=True, help="write a whole LaTeX document"
    )
    paper.add_argument(
        "--label", help="the theorem's label (default thm:certgen- and part of the hash)"
    )
    add_citation_arguments(
        paper, orcid=False, date="the date of publication, of which the year is cited"
    )


def run(arguments: argparse.Namespace) -> int:
    chosen, citation, layout = _format(arguments), read_citation(arguments), _layout(arguments)
    certificates = generate_range(arguments) or [
        read_certificate(arguments, path) for path in arguments.certificate
    ]
    if chosen in NUMBERS:
        several = len(certificates) > 1
        library = Library(certificates, layout, arguments.name or DEFAULT_NAME, several=several)
        _write_numbers(library, chosen, arguments)
        _warn_of_numbers(library, chosen)
    elif chosen == "coq":
        if len(certificates) > 1:
            raise InputError("--format coq takes one certificate; export each to its own folder")
        write_coq(certificates[0], arguments.output)
    else:
        _write_for_a_paper(certificates, citation, layout, chosen, arguments)
    return 0


def _layout(arguments: argparse.Namespace) -> Layout:
    if arguments.element not in ELEMENT_NAMES:
        require_apart(arguments.output, [arguments.element])
    element = None if arguments.element is None else read_element(arguments.element)
    volume = arguments.weight_sum == "volume"
    return Layout(element, volume, arguments.digits, PRECISIONS.get(arguments.precision))


def _write_numbers(library: Library, chosen: str, arguments: argparse.Namespace) -> None:
    output = arguments.output
    for member in () if arguments.compact else library.members:
        member.table.require_listable(arguments.max_nodes)
    if chosen in TABLES:
        write_lines(output, TABLES[chosen](library, compact=bool(arguments.compact)))
    elif chosen == "c" and ending_of(output) in LINKED_C:
        write_lines(output, c.unit_lines(library))
    elif chosen in SOURCES:
        write_lines(output, SOURCES[chosen](library))
    else:
        require_no_terminal(output, "NPZ")
        with open_output(output) as stream:
            data.write_npz(library, stream)


def _warn_of_numbers(library: Library, chosen: str) -> None:
    for name, table in library.members:
        rule, verdict = name if library.series else "this rule", table.certificate.verdict
        if not verdict.positive:
            say(f"some weights of {rule} are negative")
        if not verdict.inside:
            say(f"some nodes of {rule} lie outside {table.problem.region.title}")
    digits, precision = library.layout.digits or 0, library.precision
    if chosen in SOURCES and digits > precision.digits:
        wider = [name for name, other in PRECISIONS.items() if other.digits >= digits]
        advice = "no --precision holds them all, but --format csv does"
        if wider:
            advice = f"--precision {wider[0]} holds them, in {', '.join(TYPED)}"
        say(
            f"{precision.noun} holds at most {precision.digits} of the {digits} digits, and the "
            f"others are lost; {advice}"
        )


def _write_for_a_paper(
    given: Sequence[Certificate],
    citation: Citation,
    layout: Layout,
    chosen: str,
    arguments: argparse.Namespace,
) -> None:
    certificates = {certificate.raw: certificate for certificate in given}.values()
    lines: list[str] = []
    for number, certificate in enumerate(certificates, 1):
        if chosen == "bibtex":
            lines += bibtex.bibtex_lines(certificate, citation)
        else:
            label = arguments.label and arguments.label + f"-{number}" * (len(certificates) > 1)
            lines += latex.theorem_lines(certificate, layout, citation.doi, label)
    write_lines(arguments.output, latex.document_lines(lines) if arguments.standalone else lines)
    if letters := unbuilt_letters("".join(lines)):
        say(
            f"the letters {letters[:20]} need a font that has them, as with LuaLaTeX or babel; "
            "without one, each is printed as its code point"
        )


def _format(arguments: argparse.Namespace) -> str:
    """The format, once the other flags are known to make sense for it."""
    chosen: str | None = arguments.format or export_format(arguments.output)
    if chosen is None:
        ending = ending_of(arguments.output)
        raise InputError(f"no format ends in {ending}; give --format {'|'.join(EXPORTS)}")
    if chosen == "coq" and (arguments.output in (None, "-") or ending_of(arguments.output) == ".v"):
        raise InputError("a Coq proof is a folder of files; give --format coq -o FOLDER")
    for name, formats in FORMATS_OF.items():
        value = getattr(arguments, name)
        is_true_anyway = (name, value) == ("precision", "double") and chosen in ("python", "npz")
        if value is not None and chosen not in formats and not is_true_anyway:
            flag = value[0][0] if name == "people" else f"--{name.replace('_', '-')}"
            raise InputError(f"{flag} is for --format {', '.join(formats)}, not for {chosen}")
    for name in ("digits", "max_nodes"):
        if getattr(arguments, name) is not None and getattr(arguments, name) < 1:
            raise InputError(f"--{name.replace('_', '-')} must be at least 1")
    if chosen in SOURCES and (arguments.digits or 0) > source.MAX_DIGITS:
        raise InputError(
            f"--digits is at most {source.MAX_DIGITS} in source code, where the widest "
            f"--precision holds {PRECISIONS['quad'].digits}; --format csv holds more"
        )
    if chosen == "latex" and (arguments.digits or 0) > MAX_LATEX_DIGITS:
        raise InputError(
            f"--digits is at most {MAX_LATEX_DIGITS} in LaTeX; --format csv holds more"
        )
    if (arguments.digits or 0) > MAX_DIGITS:
        raise GaveUpError(f"--digits is past the limit of {MAX_DIGITS:,}")
    if arguments.name is not None:
        require_identifier(arguments.name)
    if arguments.label is not None and not re.fullmatch(r"[\w:.-]+", arguments.label, re.ASCII):
        raise InputError("--label takes letters, digits and the signs : . - _")
    return chosen
