"""Cubature rules that nobody has to trust. The public API is what `__all__` lists."""

import importlib
from typing import TYPE_CHECKING

from certgen.errors import CertgenError, GaveUpError, InputError, NoRuleError

if TYPE_CHECKING:
    from certgen.certification.certify import Certified, certify
    from certgen.checking import Verdict, check
    from certgen.generation import generate
    from certgen.rule import Rule, load, save
    from certgen.tables.audit import audit
    from certgen.tables.measuring.report import Finding, Report

__version__ = "1.1.0"
__all__ = [
    "CertgenError",
    "Certified",
    "Finding",
    "GaveUpError",
    "InputError",
    "NoRuleError",
    "Report",
    "Rule",
    "Verdict",
    "audit",
    "certify",
    "check",
    "generate",
    "load",
    "save",
]

# Each name is imported when it is first used, which keeps the command line quick to start.
_NAMES_IN = {
    "certgen.certification.certify": ("Certified", "certify"),
    "certgen.generation": ("generate",),
    "certgen.rule": ("Rule", "load", "save"),
    "certgen.tables.audit": ("audit",),
    "certgen.tables.measuring.report": ("Finding", "Report"),
    "certgen.checking": ("Verdict", "check"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_IN.items():
            if name in names:
                return getattr(importlib.import_module(module), name)
        raise AttributeError(f"module 'certgen' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
