"""An independent checker for certgen's certificates, on the standard library alone."""

from .verdict import Verdict, check

__all__ = ["Verdict", "check"]
