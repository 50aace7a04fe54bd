"""CPU time and peak memory, of a function or of a command, each in a process of its own."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

REPEATS = 5
# Longer work is measured once.
REPEATED_SECONDS = 1.0

Work = Callable[[], object]


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cpu_seconds(work: Work, most: int = 600, warm_up: Sequence[Work] = ()) -> float | None:
    """The least of a few runs, each forked so that no cache serves it; None past `most`.

    `warm_up` runs first and is not timed: the page faults after a fork take milliseconds.
    """
    times: list[float] = []
    while len(times) < REPEATS and sum(times) < REPEATED_SECONDS:
        inbox, outbox = multiprocessing.Pipe(duplex=False)
        arguments = (work, most, warm_up, outbox)
        child = multiprocessing.get_context("fork").Process(target=_time, args=arguments)
        child.start()
        outbox.close()
        child.join()
        if child.exitcode and child.exitcode > 0:
            raise RuntimeError("the measured work failed")
        if child.exitcode:
            return None
        times.append(inbox.recv())
    return min(times)


def _time(work: Work, most: int, warm_up: Sequence[Work], outbox: Connection) -> None:
    for other in warm_up:
        other()
    # A limit on CPU time would make Linux count it in whole ticks.
    signal.alarm(most)
    start = time.process_time()
    work()
    outbox.send(time.process_time() - start)


def command_cost(line: str, repeats: int = 1) -> Cost:
    """CPU time with start-up, and peak resident memory, of a certgen or certcheck line."""
    name, *words = line.split()
    program = [str(Path(sys.executable).with_name(name)), *words]
    return min(_run(program) for _ in range(repeats))


def _run(program: list[str]) -> Cost:
    # A child inherits its parent's peak memory, so a small parent is put in between.
    done = subprocess.run(
        [sys.executable, "-S", "-c", _LAUNCHER, *program], capture_output=True, text=True
    )
    code, seconds, kilobytes = done.stdout.split()
    if int(code):
        raise RuntimeError(f"{' '.join(program[1:])}: {done.stderr.strip()[-300:]}")
    return Cost(float(seconds), int(kilobytes) / 1000)


_LAUNCHER = f"""
import os, sys
silent = [(os.POSIX_SPAWN_OPEN, 1, {os.devnull!r}, os.O_WRONLY, 0)]
child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=silent)
_, code, usage = os.wait4(child, 0)
print(code, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


def figure(value: float | None) -> str:
    """Three significant digits."""
    return "" if value is None else f"{float(f'{value:.3g}'):,.10g}"


def print_table(titles: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("| " + " | ".join(titles) + " |")
    print("|---" + "|--:" * (len(titles) - 1) + "|")
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
