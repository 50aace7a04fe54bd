"""`certgen plot`: draw a rule in two or three dimensions."""

import argparse
from pathlib import Path

from certgen.cli.certificate_flags import add_certificate_arguments, read_certificate
from certgen.cli.terminal import require_no_terminal
from certgen.core.files import open_output
from certgen.errors import InputError
from certgen.outputs.plots.picture import picture_bytes
from certgen.outputs.statements.notation import LATEX
from certgen.outputs.statements.statement import Statement

FORMATS = ("svg", "png", "pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_certificate_arguments(parser)
    parser.add_argument(
        "--format", choices=FORMATS, help="by default the ending of -o decides, or else svg"
    )
    parser.add_argument("--no-title", action="store_true", help="leave out the heading")


def run(arguments: argparse.Namespace) -> int:
    ending = arguments.format or Path(arguments.output or "").suffix.lower()[1:] or "svg"
    if ending not in FORMATS:
        raise InputError(f"-o must end in .svg, .png or .pdf, not in .{ending}; or give --format")
    require_no_terminal(arguments.output, "a picture")
    certificate = read_certificate(arguments)
    title = None if arguments.no_title else Statement(certificate, LATEX).title
    picture = picture_bytes(certificate, ending, title)
    with open_output(arguments.output) as stream:
        stream.write(picture)
    return 0
