"""Where the tasks of a search run: in processes of this machine, or on a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from typing import Any, Protocol, TypeVar

from threadpoolctl import threadpool_limits

from certgen.errors import GaveUpError, InputError

Result = TypeVar("Result")

CONNECTION_SECONDS = 8


class Workers(Protocol):
    def slots(self) -> int:
        """How many tasks can run at once, just now."""

    def submit(self, work: Callable[..., Result], *arguments: Any) -> Future[Result]: ...

    def close(self) -> None:
        """Give up the tasks that still run."""


class Processes:
    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._pool = self._new_pool()

    def slots(self) -> int:
        return self._jobs

    def submit(self, work: Callable[..., Result], *arguments: Any) -> Future[Result]:
        with _deaf_to_interrupts():
            try:
                return self._pool.submit(_on_one_thread, work, *arguments)
            except BrokenProcessPool:
                self._pool = self._new_pool()
                return self._pool.submit(_on_one_thread, work, *arguments)

    def close(self) -> None:
        for process in multiprocessing.active_children():
            process.kill()
        self._pool.shutdown(cancel_futures=True)

    def _new_pool(self) -> ProcessPoolExecutor:
        context = multiprocessing.get_context("spawn")
        return ProcessPoolExecutor(self._jobs, context, initializer=_end_with_parent)


class Cluster:
    """Dask runs a task again if its worker dies."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask: in a clone, pip install '.[dask]'") from None
        # Dask would log a traceback for each failure that is reported here in one line.
        for name in ("distributed", "tornado", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        self._address = address
        try:
            self._client: Any = _promptly(
                lambda: Client(address, timeout=CONNECTION_SECONDS, set_as_default=False)
            )
        except (ValueError, TypeError) as error:
            raise InputError(f"--scheduler must be like tcp://HOST:8786: {error}") from None
        except Exception:
            raise GaveUpError(f"no Dask scheduler answers at {address}") from None
        self._executor = self._client.get_executor(pure=False)

    def slots(self) -> int:
        try:
            threads = _promptly(self._client.nthreads)
        except Exception:
            raise GaveUpError(f"the Dask scheduler at {self._address} no longer answers") from None
        return int(sum(threads.values()))

    def submit(self, work: Callable[..., Result], *arguments: Any) -> Future[Result]:
        future: Future[Result] = self._executor.submit(_on_one_thread, work, *arguments)
        return future

    def close(self) -> None:
        with suppress(Exception):
            _promptly(self._client.close)


def _promptly(call: Callable[[], Result]) -> Result:
    """Dask's own time limits do not cover a peer that accepts a connection and stays silent."""
    answer: Future[Result] = Future()

    def ask() -> None:
        try:
            answer.set_result(call())
        except BaseException as error:
            answer.set_exception(error)

    threading.Thread(target=ask, daemon=True).start()
    return answer.result(CONNECTION_SECONDS)


_ONE_TASK = threading.Lock()


def _on_one_thread(work: Callable[..., Result], *arguments: Any) -> Result:
    """FLINT's precision belongs to the whole process, so its tasks take turns."""
    with _ONE_TASK, threadpool_limits(1):
        return work(*arguments)


def _end_with_parent() -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """Ctrl-C reaches the whole process group, and a worker would answer with a traceback.

    A new process inherits the blocked signal; here it is only put off.
    """
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
