"""`certgen audit`: report what a table of decimals really is."""

import argparse
import json
import sys
from dataclasses import asdict

from certgen.cli.table_flags import add_table_arguments, read_table_arguments
from certgen.core.checking import printable
from certgen.core.files import require_apart, write_text
from certgen.errors import GaveUpError, NoRuleError
from certgen.tables.against.comparison import compare
from certgen.tables.auditing import audit_table
from certgen.tables.measure.claims import Claims
from certgen.tables.read.options import ReadOptions
from certgen.tables.read.provenance import SURE_WAY
from certgen.tables.read.reader import read_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_table_arguments(parser)
    parser.add_argument(
        "--against",
        metavar="CERTIFICATE",
        help="claim that the table is this rule, rounded to its printed digits, in any order of "
        "rows and under any symmetry of the domain; a miss exits 1 and names the rows",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object for each rule")
    parser.add_argument("-o", "--output", metavar="FILE", help="write the report to a file")


def run(arguments: argparse.Namespace) -> int:
    claims, options = read_table_arguments(arguments)
    if arguments.against is not None:
        return _run_against(arguments, claims, options)
    tables, skipped = read_file(arguments.table, options)
    reports = [audit_table(table, claims) for table in tables]
    notes = [printable(str(table)) for table in skipped]
    remark = "\n".join([*notes, SURE_WAY])
    if arguments.json:
        # Every line is a report, so that a program can read each in the same way.
        more = {"skipped": list(map(asdict, skipped))} if skipped else {}
        text = "\n".join(json.dumps(asdict(report) | more) for report in reports)
    else:
        text = "\n\n".join([*map(str, reports), *([remark] if skipped else [])])
    write_text(arguments.output, text + "\n")
    if skipped and (arguments.json or arguments.output not in (None, "-")):
        print(remark, file=sys.stderr)
    statuses = {report.status for report in reports}
    if "missed" in statuses:
        return NoRuleError.exit_code
    is_open = "undecided" in statuses or (skipped and claims != Claims())
    return GaveUpError.exit_code if is_open else 0


def _run_against(arguments: argparse.Namespace, claims: Claims, options: ReadOptions) -> int:
    require_apart(arguments.output, [arguments.against])
    comparison = compare(arguments.table, arguments.against, options, claims)
    text = json.dumps(asdict(comparison)) if arguments.json else str(comparison)
    write_text(arguments.output, text + "\n")
    return 0 if comparison else NoRuleError.exit_code
