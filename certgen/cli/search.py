"""`certgen search`: look numerically for a fully symmetric rule with few nodes."""

import argparse
import os
import sys
import time
from collections.abc import Iterator
from contextlib import closing, suppress

from tqdm import tqdm

from certgen.catalogue.index import answering, read_index
from certgen.cli.problem_flags import add_problem_arguments
from certgen.constructions import Request
from certgen.errors import CertgenError, GaveUpError, InputError
from certgen.files import require_writable, write_text
from certgen.model.draft import Problem
from certgen.model.sealing import Certificate
from certgen.problems import read_problem, require_within_reach, whole
from certgen.rule import certificate_of, load
from certgen.solve.parallel_search import search_in_parallel

MOST_JOBS = 1024


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    add = parser.add_argument
    add("--jobs", type=int, metavar="N", help="processes; by default one for each core")
    add("--time", type=float, default=60, metavar="SECONDS", help="when to stop (default 60)")
    add("--seed", type=int, default=0, help="another seed tries other rules (default 0)")
    add("-o", "--output", metavar="FILE", help="holds the best rule so far, over several runs too")


def run(arguments: argparse.Namespace) -> int:
    problem = _read_problem(arguments)
    jobs = os.cpu_count() or 1 if arguments.jobs is None else whole(arguments.jobs, "--jobs", 1)
    if jobs > MOST_JOBS:
        raise InputError(f"--jobs must be at most {MOST_JOBS}")
    if not 0 < arguments.time < float("inf"):
        raise InputError("--time must be a positive number of seconds")
    path = arguments.output
    is_file = require_writable(path)
    best = _earlier_result(path, problem) if is_file else None
    try:
        for better in _improvements(problem, best, jobs, arguments.time, arguments.seed):
            best = better
            if is_file:
                write_text(path, best.raw.decode())
    finally:
        if best and not is_file:
            write_text(path, best.raw.decode())
        if best:
            print(f"certgen: {_standing(best, problem)}", file=sys.stderr)
    if best is None:
        raise GaveUpError("the search proved no rule; give it more --time, or use `generate`")
    return 0


def _read_problem(arguments: argparse.Namespace) -> Problem:
    asked = read_problem(arguments.domain, arguments.dim, arguments.degree, arguments.gamma)
    require_within_reach(asked)
    problem = Request(asked).problem
    if problem.t < 2:
        raise InputError("at this --degree `certgen generate` already gives the fewest nodes")
    return problem


def _earlier_result(path: str, problem: Problem) -> Certificate | None:
    with suppress(CertgenError):
        found = certificate_of(load(path))
        if found.draft.problem == problem and found.verdict.positive and found.verdict.inside:
            return found
    return None


def _improvements(
    problem: Problem, best: Certificate | None, jobs: int, seconds: float, seed: int
) -> Iterator[Certificate]:
    layout = "searching {percentage:3.0f}% |{bar}| {n:.0f}/{total:.0f} s{postfix}"
    pause = 0.2 if sys.stderr.isatty() else 5
    bar = tqdm(total=seconds, bar_format=layout, mininterval=pause, miniters=0, leave=False)
    start = time.monotonic()
    with bar, closing(search_in_parallel(problem, jobs, seconds, seed)) as results:
        for found in results:
            if found and (best is None or found.nodes < best.nodes):
                best = found
                yield found
            bar.set_postfix_str(f"best {best.nodes} nodes" if best else "", refresh=False)
            bar.update(min(time.monotonic() - start, seconds) - bar.n)


def _standing(best: Certificate, problem: Problem) -> str:
    text = f"the best rule has {best.nodes} nodes"
    rivals = answering(read_index(), problem)
    if not rivals:
        return f"{text}; the catalogue has none to compare"
    verdict = "fewer than" if best.nodes < rivals[0].nodes else "no fewer than"
    return f"{text}, {verdict} the catalogue's {rivals[0].nodes}"
