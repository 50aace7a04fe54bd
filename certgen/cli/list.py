"""`certgen list`: the catalogue."""

import argparse
import json

from certgen.catalogue.index import Entry, read_index
from certgen.core.bounds import lower_bound
from certgen.core.domains import DOMAIN_NAMES, resolve
from certgen.core.files import write_lines
from certgen.core.problem import gamma_text

FLAGS = ("interior", "rational", "symmetric")
TITLES = ("domain", "dim", "degree", "nodes", "bound", "ratio", *FLAGS, "file")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--domain",
        choices=DOMAIN_NAMES,
        metavar="NAME",
        help="only the rules on this domain, named as for generate",
    )
    parser.add_argument("--dim", type=int, metavar="D", help="only the rules of this dimension")
    parser.add_argument(
        "--degree", type=int, metavar="T", help="only the rules of exactly this degree"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object for each rule")
    parser.add_argument("-o", "--output", metavar="FILE", help="write the list to a file")


def run(arguments: argparse.Namespace) -> int:
    domain, dim = None, arguments.dim
    if arguments.domain:
        domain, dim = resolve(arguments.domain, dim)
    entries = [
        entry
        for entry in read_index(dim=dim)
        if domain in (None, entry.problem.domain)
        and arguments.degree in (None, entry.problem.degree)
    ]
    lines = [_as_json(entry) for entry in entries] if arguments.json else _as_table(entries)
    write_lines(arguments.output, lines)
    return 0


def _as_json(entry: Entry) -> str:
    bound = lower_bound(entry.problem)
    return json.dumps(
        {
            "file": entry.file,
            **vars(entry.problem),
            "gamma": gamma_text(entry.problem.gamma) or None,
            "nodes": str(entry.nodes),
            "lower_bound": str(bound),
            "ratio": entry.nodes / bound,
            **{flag: getattr(entry, flag) for flag in FLAGS},
            "construction": entry.construction,
            "path": str(entry.path),
        }
    )


def _as_table(entries: list[Entry]) -> list[str]:
    if not entries:
        return ["The catalogue has no such rule; `certgen generate` makes one."]
    rows: list[tuple[str, ...]] = [TITLES]
    for entry in entries:
        problem, bound = entry.problem, lower_bound(entry.problem)
        numbers = map(str, (problem.dim, problem.degree, entry.nodes, bound))
        flags = ("yes" if getattr(entry, flag) else "no" for flag in FLAGS)
        rows.append((problem.domain, *numbers, f"{entry.nodes / bound:.2f}", *flags, entry.file))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join([*map(str.rjust, row[:-1], widths), row[-1]]) for row in rows]
