"""`certgen certify`: turn a table of decimals into a certificate."""

import argparse
import sys

from certgen.catalogue.standing import Standing
from certgen.cli.table_flags import add_table_arguments, read_table_arguments
from certgen.core.files import open_output, write_text
from certgen.core.wording import counted
from certgen.errors import InputError
from certgen.rule import certificate_of
from certgen.tables.certify.certify import Certified, certify_source, require_other_file
from certgen.tables.certify.refine import describe_numbers
from certgen.tables.measure.report import labelled_lines


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_table_arguments(parser)
    parser.add_argument("--credit", metavar="TEXT", help="the rule's authors, for the metadata")
    parser.add_argument(
        "-o", "--output", metavar="FILE", default="-", help="write the certificate to a file"
    )
    parser.add_argument(
        "--refined",
        metavar="FILE",
        help="also write the table's own rows, in its order, coordinates and scale, with the "
        "numbers of the exact rule, as CSV",
    )
    parser.add_argument(
        "--digits",
        type=int,
        metavar="N",
        help="the significant digits for --refined (default: those of a double)",
    )


def run(arguments: argparse.Namespace) -> int:
    claims, options = read_table_arguments(arguments)
    refined = arguments.refined
    if refined is None and arguments.digits is not None:
        raise InputError("--digits is for --refined; a certificate is exact")
    if refined == arguments.output == "-":
        raise InputError("--refined - needs -o FILE, since the certificate goes to standard output")
    if refined is not None:
        others = [arguments.table, arguments.weights, arguments.element, arguments.output]
        require_other_file(refined, others)
    # Opened first, so that a bad path does not cost the whole computation.
    with open_output(arguments.output) as stream:
        certified, table = certify_source(
            arguments.table, options, claims, arguments.credit, arguments.digits
        )
        if refined is not None:
            write_text(refined, table)
        stream.write(bytes(certified.rule))
    facts = Standing.of(certificate_of(certified.rule)).facts
    summary = labelled_lines([*_proof_facts(certified), *facts])
    print(certified.report, summary, sep="\n", file=sys.stderr)
    return 0


def _proof_facts(certified: Certified) -> list[tuple[str, str]]:
    rule = certified.rule
    numbers = describe_numbers(certificate_of(rule))
    short = "" if rule.degree == certified.report.degree else " only"
    return [
        ("proved", f"degree {rule.degree}{short} on {counted(rule.node_count, 'node')}; {numbers}"),
        ("distance", f"{certified.distance:.2g}, the largest change of a coordinate or a weight"),
    ]
