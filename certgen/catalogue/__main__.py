"""`python -m certgen.catalogue`: the maintainers' command, run at the top of a checkout."""

import argparse
import re
import sys
from pathlib import Path

from certgen.catalogue.comparison import comparison_page
from certgen.catalogue.index import read_index
from certgen.catalogue.maintenance import (
    PROPERTY_SETS,
    add,
    improve,
    prune,
    rebuild,
    restrict,
    tidy,
)
from certgen.catalogue.places import covered_problems
from certgen.catalogue.verifying import verify
from certgen.errors import CertgenError


def main() -> None:
    """Run the subcommand that the command line names."""
    arguments = _parser().parse_args()
    folder = arguments.folder
    if arguments.command == "rebuild":
        rebuild(folder, arguments.jobs)
    elif arguments.command == "improve":
        chosen = [
            problem
            for problem in covered_problems()
            if re.fullmatch(arguments.only, f"{problem.domain} {problem.dim} {problem.degree}")
        ]
        improve(folder, chosen, arguments.effort, arguments.jobs, arguments.kind or PROPERTY_SETS)
    elif arguments.command == "verify":
        print(verify(folder, arguments.jobs, arguments.since, arguments.seconds))
    elif arguments.command == "tidy":
        tidy(folder)
    elif arguments.command == "restrict":
        restrict(folder)
    elif arguments.command == "prune":
        prune(folder)
    elif arguments.command == "add":
        for path in arguments.certificates:
            add(folder, path, arguments.authors)
    else:
        print(comparison_page(read_index(folder)), end="")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m certgen.catalogue")
    parser.add_argument("--folder", type=Path, default=Path("certificates"))
    parser.add_argument("--jobs", type=int, help="processes; by default one for each core")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("rebuild", help="write every certificate again from its recipe")
    commands.add_parser("compare", help="print docs/comparison.md")
    commands.add_parser("tidy", help="after a merge, sort the index and the recipes")
    commands.add_parser(
        "restrict", help="restrict rules of higher dimensions that have fewer nodes"
    )
    commands.add_parser("prune", help="remove the rules that no request gets any more")
    again = commands.add_parser("verify", help="prove and rebuild every entry, and write nothing")
    again.add_argument("--since", metavar="COMMIT", help="prove only what has changed since then")
    again.add_argument("--seconds", type=float, default=0, help="with --since, to rebuild others")
    search = commands.add_parser("improve", help="search again, and keep what is smaller")
    search.add_argument("--effort", type=int, default=4, help="a factor on the work of `generate`")
    search.add_argument("--only", default=".*", help="a pattern for 'DOMAIN DIM DEGREE'")
    search.add_argument(
        "--kind", action="append", choices=PROPERTY_SETS, help="by default all four"
    )
    adding = commands.add_parser("add", help="add certificates that improve the catalogue")
    adding.add_argument("certificates", nargs="+", type=Path)
    adding.add_argument("--authors", type=_name, help="for published rules, such as xiao-gimbutas")
    return parser


def _name(text: str) -> str:
    if not re.fullmatch("[a-z]+(-[a-z]+)*", text):
        raise argparse.ArgumentTypeError("use small letters and hyphens")
    return text


if __name__ == "__main__":
    try:
        main()
    except (CertgenError, OSError) as error:
        sys.exit(f"certgen.catalogue: {error}")
