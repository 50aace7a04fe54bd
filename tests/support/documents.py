"""Certificates as Python objects, for tests to build and change."""

import json
from pathlib import Path

from checker import check
from tools.large_certificates import document

__all__ = ["CASES", "SUITE", "TWINS", "WAIVERS", "document", "twin", "verdict_of"]

SUITE = Path(__file__).parents[1] / "conformance"
CASES = json.loads((SUITE / "manifest.json").read_bytes())
WAIVERS = {"allow_negative": True, "allow_outside": True}
TWINS = sorted(path.stem for path in (SUITE / "valid").glob("*.json"))


def twin(name, **changes):
    """A valid certificate of the conformance suite, with some top-level keys replaced."""
    return json.loads((SUITE / "valid" / f"{name}.json").read_bytes()) | changes


def verdict_of(document, **options):
    return check(json.dumps(document).encode(), **options)
