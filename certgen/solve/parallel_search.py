"""Independent orbit searches on several cores, each proving what it finds."""

import multiprocessing
import os
import random
import signal
import time
from collections.abc import Generator
from contextlib import suppress
from multiprocessing.connection import Connection, wait

from threadpoolctl import threadpool_limits

from certgen.errors import GaveUpError
from certgen.model.draft import Problem
from certgen.model.sealing import Certificate
from certgen.solve.orbit_search import OrbitSearch, count
from certgen.solve.settle import prove

TICK_SECONDS = 0.25
# A search starts afresh after this many generations without a gain.
PATIENCE = 60
CONSTRUCTION = "fully symmetric orbits, found by a numerical search"


def search_in_parallel(
    problem: Problem, jobs: int, seconds: float, seed: int
) -> Generator[Certificate | None, None, None]:
    """Each positive rule as it is proved, and None at every tick between them."""
    context, workers, inboxes = multiprocessing.get_context("spawn"), [], []
    deadline = time.monotonic() + seconds
    try:
        for job in range(jobs):
            inbox, outbox = context.Pipe(duplex=False)
            arguments = (problem, f"{seed} {job}", outbox, os.getpid())
            worker = context.Process(target=_work, args=arguments, daemon=True)
            _start_deaf_to_interrupts(worker)
            outbox.close()
            workers.append(worker)
            inboxes.append(inbox)
        while inboxes and (left := deadline - time.monotonic()) > 0:
            ready = wait(inboxes, min(left, TICK_SECONDS))
            for inbox in [inbox for inbox in inboxes if inbox in ready]:
                try:
                    yield inbox.recv()
                except EOFError:
                    inboxes.remove(inbox)
            yield None
    finally:
        for worker in workers:
            worker.kill()
            worker.join()


def _start_deaf_to_interrupts(worker: multiprocessing.process.BaseProcess) -> None:
    """Ctrl-C reaches the whole process group, and a worker would answer with a traceback."""
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        worker.start()
    finally:
        signal.signal(signal.SIGINT, previous)


def _work(problem: Problem, seed: str, outbox: Connection, parent: int) -> None:
    dice, best = random.Random(seed), float("inf")
    with threadpool_limits(1), suppress(BrokenPipeError):
        while os.getppid() == parent:
            search = OrbitSearch(problem, dice.getrandbits(64), fully_symmetric=True)
            if not search.features.is_usable:
                return
            idle, reached = 0 if search.start() else PATIENCE, float("inf")
            while idle < PATIENCE and os.getppid() == parent:
                search.step()
                idle += 1
                if search.population and count(search.population[0]) < reached:
                    idle, reached = 0, count(search.population[0])
                    if reached < best and (found := _proved(search)):
                        best = min(best, found.nodes)
                        outbox.send(Certificate(found.raw, found.verdict))


def _proved(search: OrbitSearch) -> Certificate | None:
    for sketch in search.sketches():
        with suppress(GaveUpError):
            certificate = prove(sketch.described(construction=CONSTRUCTION))
            if certificate.verdict.positive and certificate.verdict.inside:
                return certificate
    return None
