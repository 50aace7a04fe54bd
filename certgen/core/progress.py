"""Progress of long work, on standard error. The library is silent; the command line opts in."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

QUIET_SECONDS = 2.0

_next_report: ContextVar[float | None] = ContextVar("next_report", default=None)


@contextmanager
def showing_progress() -> Iterator[None]:
    """Let `report` write its messages while the block runs."""
    token = _next_report.set(time.monotonic() + QUIET_SECONDS)
    try:
        yield
    finally:
        _next_report.reset(token)


def report(message: str) -> None:
    """Say what is going on, at most once in QUIET_SECONDS, so that quick work stays quiet."""
    due = _next_report.get()
    if due is not None and time.monotonic() >= due:
        print(f"certgen: {message}", file=sys.stderr, flush=True)
        _next_report.set(time.monotonic() + QUIET_SECONDS)
