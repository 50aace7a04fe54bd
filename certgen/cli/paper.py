"""`certgen paper`: decide the claims of Sawa and Xu's paper."""

import argparse
import json
from dataclasses import asdict

from certgen.core.files import write_lines


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object for each claim")
    parser.add_argument("-o", "--output", metavar="FILE", help="write the report to a file")


def run(arguments: argparse.Namespace) -> int:
    from certgen.paper.audit import audit_paper  # SymPy would slow --help

    findings = audit_paper()
    if arguments.json:
        lines = [json.dumps(asdict(finding)) for finding in findings]
    else:
        wrong = sum(not finding.confirmed for finding in findings)
        total = f"{len(findings)} claims: {len(findings) - wrong} confirmed, {wrong} wrong"
        lines = [*map(str, findings), total]
    write_lines(arguments.output, lines)
    return 0
