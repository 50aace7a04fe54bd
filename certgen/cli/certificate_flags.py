"""The flags of the commands that read certificates."""

import argparse
import sys

from certgen.core.certificate import Certificate, accept, read_certificate_bytes
from certgen.core.checking import read_limit
from certgen.core.files import require_apart
from certgen.outputs.publishing.collection import Leniency


def add_certificate_arguments(parser: argparse.ArgumentParser, *, several: bool = False) -> None:
    parser.add_argument(
        "certificate",
        nargs="+" if several else None,
        metavar="CERTIFICATE",
        help="the file of a certificate, or - for standard input",
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="where to write (default: standard output)"
    )
    _add_limit_argument(parser)


def add_collection_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "paths",
        nargs="+",
        metavar="PATH",
        help="a certificate, a folder of certificates, or - for standard input",
    )
    add("--allow-negative", action="store_true", help="accept negative weights")
    add("--allow-outside", action="store_true", help="accept nodes outside the domain")
    _add_limit_argument(parser)


def _add_limit_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--limit",
        action="append",
        default=[],
        type=read_limit,
        metavar="NAME=N",
        help="change a limit of the checker; certcheck --help lists the limits",
    )


def read_certificate(arguments: argparse.Namespace, path: str | None = None) -> Certificate:
    path, limits = arguments.certificate if path is None else path, dict(arguments.limit)
    if path == "-":
        return accept(read_certificate_bytes(sys.stdin.buffer, limits), "standard input", limits)
    require_apart(arguments.output, [path])
    return accept(read_certificate_bytes(path, limits), path, limits)


def read_leniency(arguments: argparse.Namespace) -> Leniency:
    return Leniency(arguments.allow_negative, arguments.allow_outside, dict(arguments.limit))
