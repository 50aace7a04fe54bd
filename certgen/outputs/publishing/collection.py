"""Many certificates, each checked, under names that are safe on every file system."""

import os
import re
import sys
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath

from certgen.core.certificate import Certificate, accept, read_certificate_bytes
from certgen.core.checking import files_of
from certgen.errors import InputError, NoRuleError
from certgen.outputs.publishing.parallel import mapped

LONGEST_NAME = 80
DEEPEST_FOLDER = 4
RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com[0-9]|lpt[0-9])(\.|$)", re.IGNORECASE)

Collection = dict[str, Certificate]


@dataclass(frozen=True)
class Leniency:
    """The options of certcheck that decide which certificates are accepted."""

    allow_negative: bool = False
    allow_outside: bool = False
    limits: Mapping[str, int] = field(default_factory=dict)

    def accept(self, named: tuple[str, bytes]) -> Certificate:
        """Check one certificate, given as its name and its bytes."""
        name, raw = named
        certificate = accept(raw, name, self.limits)
        if not (certificate.verdict.positive or self.allow_negative):
            raise NoRuleError(f"{name}: some weights are negative; --allow-negative accepts that")
        if not (certificate.verdict.inside or self.allow_outside):
            raise NoRuleError(f"{name}: some nodes lie outside; --allow-outside accepts that")
        return certificate

    def accept_all(self, named: Sequence[tuple[str, bytes]]) -> list[Certificate]:
        """Check many certificates, on all cores."""
        with mapped(self.accept, named, "checking certificates") as certificates:
            return list(certificates)

    def flags_for(self, certificates: Sequence[Certificate]) -> list[str]:
        """The flags that certcheck needs to accept these certificates."""
        flags = [f"--limit {name}={most}" for name, most in sorted(self.limits.items())]
        if not all(certificate.verdict.positive for certificate in certificates):
            flags.append("--allow-negative")
        if not all(certificate.verdict.inside for certificate in certificates):
            flags.append("--allow-outside")
        return flags


def collect(paths: Sequence[str], leniency: Leniency) -> Collection:
    """Check the certificates at `paths`: files, folders or "-". Their order does not matter."""
    found = dict(sorted(entry for path in paths for entry in _files(path)))
    raws = [
        read_certificate_bytes(sys.stdin.buffer if path == "-" else path, leniency.limits)
        for path in found
    ]
    certificates = leniency.accept_all(list(zip(found, raws, strict=True)))
    named = zip(map(safe_name, found.values()), certificates, strict=True)
    collection: Collection = {}
    for name, certificate in sorted(named, key=lambda pair: (pair[0], pair[1].raw)):
        while collection.setdefault(name, certificate).raw != certificate.raw:
            name = f"{name.removesuffix('.json')}-{certificate.sha256[:8]}.json"
    return dict(sorted(collection.items()))


def safe_name(path: PurePath) -> str:
    """Return a certificate's path in lower-case letters, digits, "-", "_" and inner dots.

    No folder has a dot in its name.
    """

    def part(text: str, kept: str) -> str:
        letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
        text = re.sub(f"[^a-z0-9{kept}]+", "-", "".join(letters).lower())
        text = re.sub(r"\.+", ".", text)[:LONGEST_NAME].strip(".-") or "rule"
        return f"_{text}" if RESERVED_ON_WINDOWS.match(text) else text

    folders = [part(folder, "_-") for folder in path.parent.parts[-DEEPEST_FOLDER:]]
    stem = path.stem if path.suffix.lower() == ".json" else path.name
    return "/".join([*folders, f"{part(stem, '._-')}.json"])


def _files(path: str) -> Iterator[tuple[str, PurePath]]:
    """Yield each file that a path stands for, with its name relative to that path."""
    for file, problem in files_of(path):
        if problem:
            raise InputError(f"{file}: {problem}")
        yield (
            file,
            PurePath(os.path.basename(path) if file == path else os.path.relpath(file, path)),
        )
