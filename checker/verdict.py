"""Checking one certificate, and saying what came of it."""

import hashlib
import os
from collections.abc import Mapping
from decimal import Decimal
from types import SimpleNamespace
from typing import BinaryIO, SupportsBytes

from .certificate import Certificate
from .errors import STATUS_OF, Rejection
from .forms import constant, shown
from .limits import Limits
from .proof import Findings, prove
from .syntax import Json, read_document, refuse_zip

Source = SupportsBytes | str | os.PathLike[str] | BinaryIO

ROOTS = "a vector of signed square roots of the stored squares"


# Not a dataclass: importing that module would add a fifth to the start-up time.
class Verdict(SimpleNamespace):
    """True if and only if the certificate is valid. What was not proved is None."""

    status: str
    reason: str | None = None
    domain: str | None = None
    dim: int | None = None
    gamma: str | None = None
    degree: int | None = None
    nodes: int | None = None
    positive: bool | None = None
    inside: bool | None = None
    interior: bool | None = None
    rational: bool | None = None
    sha256: str | None = None
    message: str = ""  # the theorem, or what failed

    def __bool__(self) -> bool:
        return self.status == "valid"

    def __repr__(self) -> str:
        return f"<Verdict: {self.status}: {self.message}>"


def check(
    source: Source,
    *,
    expand: bool = False,
    allow_negative: bool = False,
    allow_outside: bool = False,
    limits: Mapping[str, int] | None = None,
) -> Verdict:
    """Check a certificate given as its bytes, a path or a binary stream.

    >>> check(b"{}").status
    'malformed'
    """
    bounds = Limits(limits or {})
    sha256 = None
    try:
        raw = _read(source, bounds)
        sha256 = hashlib.sha256(raw).hexdigest()
        document = read_document(raw, bounds)
        certificate = Certificate(document, bounds)
        findings = prove(
            certificate, expand=expand, allow_negative=allow_negative, allow_outside=allow_outside
        )
        claims = ("domain", "dim", "degree", "positive", "inside")
        return Verdict(
            status="valid",
            **{claim: document[claim] for claim in claims},
            gamma=_gamma(document),
            nodes=certificate.nodes,
            interior=findings.interior,
            rational=findings.rational,
            sha256=sha256,
            message=_theorem(document, certificate, findings),
        )
    except Rejection as rejection:
        return rejected(rejection.reason, rejection.message, sha256)
    except Exception as error:
        return rejected("internal-error", repr(error), sha256)


def rejected(reason: str, message: str, sha256: str | None = None) -> Verdict:
    return Verdict(status=STATUS_OF[reason], reason=reason, message=message, sha256=sha256)


def _read(source: Source, limits: Limits) -> bytes:
    try:
        if isinstance(source, str | os.PathLike):
            with open(source, "rb") as stream:
                return _read(stream, limits)
        if isinstance(source, SupportsBytes):
            return bytes(source)
        raw = bytearray()
        while piece := source.read(1 << 16):
            raw += piece
            if len(raw) > limits.most["bytes"]:
                refuse_zip(raw)
                limits.require("bytes", len(raw))
        return bytes(raw)
    except (OSError, ValueError) as error:
        raise Rejection("unreadable", getattr(error, "strerror", None) or str(error)) from None
    except (AttributeError, TypeError):
        raise Rejection("unreadable", "this is no path, bytes or binary stream") from None


def _gamma(document: Json) -> str:
    gamma = document["gamma"]
    return gamma if isinstance(gamma, str) else ",".join(gamma)


def _theorem(document: Json, certificate: Certificate, findings: Findings) -> str:
    n, t, gamma = certificate.n, certificate.t, _gamma(document)
    named = gamma if certificate.one_gamma else "gamma_i"
    if certificate.on_sphere:
        measure = "the surface measure" if gamma == "-1/2" else f"prod |x_i|^(2 ({named}) + 1)"
        domain, place = f"the sphere S^{n - 1}", "on the sphere"
    else:
        measure = "the uniform measure" if gamma == "0" else f"prod x_i^({named})"
        domain, place = f"the simplex T^{n - 1}", "interior" if findings.interior else "inside"
    if not certificate.one_gamma:
        measure += f" with gamma = ({gamma})"
    lines = [
        f"A rule with {document['nodes']} distinct nodes integrates every polynomial of degree "
        f"<= {certificate.degree} exactly on {domain}, for {measure}, scaled to mass 1.",
        ("Every weight is positive" if certificate.positive else "Some weights are NEGATIVE")
        + (f", and every node is {place}." if certificate.inside else ", and some nodes OUTSIDE."),
    ]
    if certificate.center:
        lines.append(
            f"Its unknowns are the one solution in a box of radius 1e-{certificate.digits}."
        )
    if certificate.identity:
        half = Decimal(certificate.nodes // 2)
        left = shown(certificate.identity.left)
        lines.append(f"{left} (x_1^2 + ... + x_{n}^2)^{t} = sum of {half} terms c <r, x>^{2 * t}.")
        values = [constant(form) for form in certificate.identity.coefficients]
        # Repeated nodes merge into one term, whose c is a multiple of the orbit's.
        if None not in values and len(values) <= 8 and not findings.repeats:
            lines.append(f"Orbit by orbit, c = {', '.join(map(shown, values))}.")
            if set(scales := certificate.identity.scales) != {1}:
                vector = "a listed point" if certificate.has_group else ROOTS
                lines.append(
                    f"There r is sqrt(s) times {vector}; "
                    f"orbit by orbit, s = {', '.join(map(shown, scales))}."
                )
        if certificate.positive and t > 0:
            lines.append(f"So l_2^{n} embeds isometrically in l_{2 * t}^{half}.")
    return "\n".join(lines)
