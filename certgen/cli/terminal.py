"""What a command may write to the user's terminal."""

import sys

from certgen.core import checking
from certgen.errors import InputError


def say(message: str) -> None:
    """Write one line to standard error, with control characters escaped."""
    print(f"certgen: {checking.printable(message)}", file=sys.stderr)


def require_no_terminal(path: str | None, what: str) -> None:
    if path in (None, "-") and sys.stdout.isatty():
        raise InputError(f"{what} is not for a terminal; name a file with -o")
