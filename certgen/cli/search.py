"""`certgen search`: look numerically for a rule with few nodes, and prove it."""

import argparse
import sys
import time
from collections.abc import Callable
from contextlib import closing

from tqdm import tqdm

from certgen.catalogue.index import answering, read_index
from certgen.catalogue.neighbours import neighbouring_rules
from certgen.catalogue.standing import Standing
from certgen.cli.problem_flags import add_problem_arguments
from certgen.cli.terminal import say
from certgen.constructions import Request
from certgen.constructions.requests import read_problem, whole
from certgen.core.certificate import Certificate
from certgen.core.files import require_writable, write_text
from certgen.core.processes import worker_count
from certgen.core.wording import counted
from certgen.errors import GaveUpError, InputError
from certgen.search.campaign import Campaign
from certgen.search.coordinator import Coordinator
from certgen.search.group_names import ANY, FULL, chosen_groups
from certgen.search.memory import BestRuleFile, SavedSearch
from certgen.search.workers import Cluster, Processes

MAX_JOBS = 1024
# About a second of work. A killed search loses at most this much for each worker.
WORK_PER_TASK = 700_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    add = parser.add_argument
    add(
        "--group",
        default=FULL,
        metavar="G",
        help="the rule's symmetry: full (the default), any (try many groups), none, "
        "or a group's name or generators",
    )
    add("--symmetric", action="store_true", help="accept only fully symmetric rules")
    add("--interior", action="store_true", help="accept no node on the boundary")
    add("--fresh", action="store_true", help="do not start from the catalogue's rules")
    add(
        "--jobs",
        type=int,
        metavar="N",
        help="the number of processes (default: one for each core; at most 61 on Windows)",
    )
    add(
        "--scheduler",
        metavar="ADDRESS",
        help="run on the Dask cluster with this scheduler; use a trusted network only",
    )
    add("--time", type=float, default=60, metavar="SECONDS", help="how long to search (default 60)")
    add("--seed", type=int, default=0, help="the seed of the random choices (default 0)")
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="the file that holds the best rule so far; a later run resumes from it",
    )


def run(arguments: argparse.Namespace) -> int:
    request, group = _read_request(arguments)
    jobs = _read_jobs(arguments)
    if not 0 < arguments.time < float("inf"):
        raise InputError("--time must be a positive number of seconds")
    path = arguments.output
    output = BestRuleFile(path, request.is_answered_by) if require_writable(path) else None
    groups = chosen_groups(request.asked, group)
    with closing(
        Cluster(arguments.scheduler) if arguments.scheduler else Processes(jobs)
    ) as workers:
        campaign = Campaign(
            request.asked,
            groups,
            task_work=WORK_PER_TASK,
            seed=arguments.seed,
            starts=() if arguments.fresh else neighbouring_rules(request.asked),
        )
        coordinator = Coordinator(
            campaign,
            workers,
            output.update(None) if output else None,
            request.is_answered_by,
            _resume(path, campaign) if output else lambda: None,
        )
        try:
            had_workers = _run_with_progress(coordinator, arguments.time, output)
        finally:
            if output:
                coordinator.best = output.update(coordinator.best)
            elif coordinator.best:
                write_text(path, coordinator.best.raw.decode())
            if coordinator.best:
                say(_comparison_with_catalogue(coordinator.best, request))
                for label, text in Standing.of(coordinator.best).facts:
                    say(f"{label}: {text}")
    if coordinator.best is None and arguments.scheduler and not had_workers:
        raise GaveUpError("the search proved no rule, because the cluster had no workers")
    if coordinator.best is None:
        raise GaveUpError("the search proved no rule; give it more --time, or use `generate`")
    return 0


def _read_request(arguments: argparse.Namespace) -> tuple[Request, str]:
    asked = read_problem(arguments.domain, arguments.dim, arguments.degree, arguments.gamma)
    if asked.t < 2:
        raise InputError("at this --degree `certgen generate` already gives the fewest nodes")
    if arguments.symmetric and arguments.group not in (FULL, ANY):
        raise InputError(f"--symmetric means --group {FULL}, so it excludes any other group")
    request = Request(asked, symmetric=arguments.symmetric, interior=arguments.interior)
    return request, FULL if arguments.symmetric else arguments.group


def _read_jobs(arguments: argparse.Namespace) -> int:
    if arguments.jobs is None:
        return worker_count()
    if arguments.scheduler:
        raise InputError("--jobs is for this machine; with --scheduler, start more workers")
    if whole(arguments.jobs, "--jobs", 1) > MAX_JOBS:
        raise InputError(f"--jobs must be at most {MAX_JOBS}")
    if (jobs := worker_count(arguments.jobs)) < arguments.jobs:
        say(f"this system allows at most {jobs} processes in a pool, so --jobs is {jobs}")
    return jobs


def _resume(path: str, campaign: Campaign) -> Callable[[], None]:
    """Load the state of an earlier run, and return the function that saves the state."""
    saved, warned = SavedSearch(path, campaign), False
    if saved.resume():
        say(f"going on from an earlier search, under {_groups_tried(campaign)}")

    def save_state() -> None:
        nonlocal warned
        try:
            saved.save()
        except (OSError, InputError) as error:
            if not warned:
                say(f"the state of the search is not saved, only its best rule: {error}")
            warned = True

    return save_state


def _run_with_progress(
    coordinator: Coordinator, seconds: float, output: BestRuleFile | None
) -> bool:
    """Run the search, and return whether it ever had a worker."""
    layout = "searching {percentage:3.0f}% |{bar}| {n:.0f}/{total:.0f} s{postfix}"
    pause = 0.2 if sys.stderr.isatty() else 5
    start, had_workers, is_waiting = time.monotonic(), False, False
    with tqdm(total=seconds, bar_format=layout, mininterval=pause, miniters=0, leave=False) as bar:
        for workers in coordinator.run(seconds):
            if not (workers or is_waiting):
                bar.write("certgen: the cluster has no workers; waiting for one", sys.stderr)
            had_workers, is_waiting = had_workers or workers > 0, workers == 0
            if output:
                coordinator.best = output.update(coordinator.best)
            best, ranked = coordinator.best, coordinator.campaign.ranked()
            notes = [_groups_tried(coordinator.campaign)]
            notes += [f"found {ranked[0].nodes} nodes"] if ranked else []
            notes += [f"proved {best.nodes}"] if best else []
            bar.set_postfix_str(", ".join(notes), refresh=False)
            bar.update(min(time.monotonic() - start, seconds) - bar.n)
    return had_workers


def _groups_tried(campaign: Campaign) -> str:
    return counted(len({state.group for state in campaign.states.values() if state.work}), "group")


def _comparison_with_catalogue(best: Certificate, request: Request) -> str:
    text = f"the best rule has {best.nodes} nodes"
    rivals = answering(read_index(), request.asked, request.wanted)
    if not rivals:
        return f"{text}; the catalogue has none to compare"
    verdict = "fewer than" if best.nodes < rivals[0].nodes else "no fewer than"
    return f"{text}, {verdict} the catalogue's {rivals[0].nodes}"
