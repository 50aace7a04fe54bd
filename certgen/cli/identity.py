"""`certgen identity`: print the identity that a sphere rule gives."""

import argparse

from certgen.cli.certificate_flags import add_certificate_arguments, read_certificate
from certgen.cli.terminal import say
from certgen.core.files import write_lines
from certgen.errors import InputError
from certgen.outputs.statements.identities import identity_of, text_lines
from certgen.outputs.statements.notation import LATEX, PLAIN
from certgen.outputs.statements.statement import Statement
from certgen.outputs.statements.sympy_identity import ROUNDED_DIGITS, is_rounded, sympy_lines
from certgen.outputs.typesetting.latex import identity_lines

FORMATS = {
    "text": (PLAIN, text_lines),
    "latex": (LATEX, identity_lines),
    "sympy": (PLAIN, sympy_lines),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_certificate_arguments(parser)
    parser.add_argument(
        "--format",
        choices=FORMATS,
        help="text (the default) and latex (chosen by -o *.tex) write one sum for each orbit; "
        "sympy writes every term",
    )
    parser.add_argument(
        "--power",
        type=int,
        metavar="P",
        help="the even power of the linear forms (default: the highest that the degree allows)",
    )


def run(arguments: argparse.Namespace) -> int:
    certificate = read_certificate(arguments)
    by_ending = "latex" if (arguments.output or "").lower().endswith(".tex") else "text"
    notation, lines = FORMATS[arguments.format or by_ending]
    statement = Statement(certificate, notation)
    identity = identity_of(statement, exact=True, power=arguments.power)
    if identity is None:
        raise InputError(
            "this rule has no identity: only a rule on the sphere, for the surface measure "
            "(gamma = -1/2), gives one"
        )
    write_lines(arguments.output, lines(identity))
    if arguments.format == "sympy" and is_rounded(identity):
        say(f"the irrational numbers are rounded to {ROUNDED_DIGITS} digits")
    return 0
