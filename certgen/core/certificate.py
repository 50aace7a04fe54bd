"""Checked certificates. Every rule passes the checker here before anything else uses it."""

from __future__ import annotations

import importlib
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import TYPE_CHECKING, Any, BinaryIO

from certgen.core import checking
from certgen.core.draft import Draft
from certgen.core.exact_rule import ExactRule
from certgen.core.files import PathLike
from certgen.core.orbit_rule import OrbitRule
from certgen.core.problem import Problem
from certgen.core.progress import report
from certgen.core.properties import Properties
from certgen.core.reading import from_document, parse_document, read_head
from certgen.core.resources import resource
from certgen.core.wording import nodes_text
from certgen.core.writing import Json, to_document, to_text
from certgen.errors import CertgenError, GaveUpError, InputError, NoRuleError

if TYPE_CHECKING:
    from certgen.core.checking import Verdict

SCHEMA = "schemas/certificate-{}.schema.json"
ERROR_OF: dict[str, type[CertgenError]] = {
    "invalid": NoRuleError,
    "malformed": InputError,
    "undecided": GaveUpError,
}


class RejectedDraftError(GaveUpError):
    """The checker did not accept what the generator made."""

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(verdict)
        self.verdict = verdict

    def __str__(self) -> str:
        return (
            f"the checker did not accept the rule ({self.verdict.reason}): {self.verdict.message}"
        )


@dataclass(frozen=True)
class Certificate:
    """The bytes of a certificate that the checker accepted, and what they say."""

    raw: bytes
    verdict: Verdict

    @cached_property
    def _head(self) -> tuple[Problem, Mapping[str, Any]]:
        document = parse_document(self.raw)
        return read_head(document), document.get("metadata", {})

    @property
    def problem(self) -> Problem:
        return self._head[0]

    @property
    def metadata(self) -> Mapping[str, Any]:
        return self._head[1]

    @property
    def rule(self) -> ExactRule:
        """The rule, of whatever kind."""
        return _rule_in(self.raw)

    @property
    def has_orbits(self) -> bool:
        return isinstance(self.rule, OrbitRule)

    @cached_property
    def draft(self) -> Draft:
        """The rule as a list of orbits. A rule of another kind raises InputError."""
        if not isinstance(rule := self.rule, OrbitRule):
            raise InputError("this needs a rule of orbits, and not a product or a derived rule")
        return rule.draft

    @property
    def nodes(self) -> int:
        """The number of distinct nodes, or with `at_most` an upper bound on it."""
        return self.verdict.nodes or 0

    @property
    def at_most(self) -> bool:
        return bool(self.verdict.at_most)

    @property
    def is_positive_and_inside(self) -> bool:
        return bool(self.verdict.positive and self.verdict.inside)

    @property
    def sha256(self) -> str:
        return str(self.verdict.sha256)

    @property
    def nodes_text(self) -> str:
        """The count for a message, such as "7 nodes" or "at most 2.9e28 nodes"."""
        return nodes_text(self.nodes, at_most=self.at_most)

    def __reduce__(self) -> tuple[type[Certificate], tuple[bytes, Verdict]]:
        return Certificate, (self.raw, self.verdict)

    @cached_property
    def properties(self) -> Properties:
        verdict = self.verdict
        return Properties(self.rule.is_symmetric, bool(verdict.interior), bool(verdict.rational))


def read_rule(document: Json) -> ExactRule:
    """Return the rule in a certificate that the checker accepts."""
    if "orbits" in document:
        return OrbitRule(*from_document(document))
    # The other kinds are imported on demand, so that a catalogue rule is read quickly.
    if "factors" in document:
        from certgen.core.product.conical import ConicalProduct

        return ConicalProduct.read(document)
    key = "derived" if "derived" in document else "array"
    entry = document[key]
    # Equal inner rules become one object, whose numbers are then found once.
    documents = entry.get("rules", [])
    firsts = [documents.index(inner) for inner in documents]
    rules = {first: read_rule(documents[first]) for first in set(firsts)}
    module = importlib.import_module(f"certgen.core.derived.{entry.get('operation', key)}")
    inner_rules, metadata = tuple(map(rules.__getitem__, firsts)), document.get("metadata", {})
    rule: ExactRule = module.read(read_head(document), entry, inner_rules, metadata)
    return rule


@lru_cache(maxsize=1)
def _rule_in(raw: bytes) -> ExactRule:
    """Read a rule, caching the last so that a page, its picture and its downloads share it."""
    return read_rule(parse_document(raw))


def write_and_check(rule: Draft | ExactRule) -> Certificate:
    """Write a rule's certificate and have it checked. RejectedDraftError if it is not accepted."""
    report("checking the certificate")
    document = to_document(rule) if isinstance(rule, Draft) else rule.document()
    _validator(document["version"]).validate(document)
    raw = to_text(document).encode()
    verdict = checking.check(raw, allow_negative=True, allow_outside=True)
    if not verdict:
        raise RejectedDraftError(verdict)
    return Certificate(raw, verdict)


def read_certificate_bytes(source: PathLike | BinaryIO, limits: Mapping[str, int] | None) -> bytes:
    """Read a file. Of an oversized one, read just enough for the checker to refuse it."""
    if isinstance(source, str | os.PathLike):
        try:
            with open(source, "rb") as stream:
                return read_certificate_bytes(stream, limits)
        except OSError as error:
            raise InputError(f"cannot read {source}: {error.strerror or error}") from error
    most = {**checking.DEFAULT_LIMITS, **(limits or {})}["bytes"]
    raw = bytearray()
    while len(raw) <= most and (piece := source.read(1 << 16)):
        raw += piece
    return bytes(raw)


def accept(raw: bytes, name: str, limits: Mapping[str, int] | None = None) -> Certificate:
    """Check a certificate from elsewhere. It may declare negative weights or outside nodes."""
    verdict = checking.check(raw, allow_negative=True, allow_outside=True, limits=limits)
    if not verdict:
        error = ERROR_OF[verdict.status]
        message = f"{name}: {verdict.status} ({verdict.reason}): {verdict.message}"
        # A damaged certificate begins with a brace, and the checker has its own advice for a zip.
        if verdict.reason == "not-json" and raw and not raw.lstrip().startswith((b"{", b"PK")):
            message += "; if this is a table, `certgen certify` makes a certificate from it"
        raise error(message)
    return Certificate(raw, verdict)


@cache
def _validator(version: int) -> Any:
    from jsonschema import Draft202012Validator

    return Draft202012Validator(json.loads(resource(SCHEMA.format(version)).read_bytes()))
