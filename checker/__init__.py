"""An independent checker for certgen's certificates, on the standard library alone."""

import sys

# Before any other import, and in a syntax that every Python reads: a traceback would exit with 1,
# which means "invalid".
if sys.version_info < (3, 11):  # noqa: UP036
    sys.stderr.write(
        "certcheck needs Python 3.11 or later; this is " + sys.version.split()[0] + "\n"
    )
    raise SystemExit(3)

from .verdict import Verdict, check

__all__ = ["Verdict", "check"]
