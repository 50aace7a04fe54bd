"""`certgen show`: describe a certificate."""

import argparse

from certgen.cli.certificate_flags import add_certificate_arguments, read_certificate
from certgen.core.files import write_lines
from certgen.outputs.statements.summary import summary_lines


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_certificate_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    write_lines(arguments.output, summary_lines(read_certificate(arguments)))
    return 0
