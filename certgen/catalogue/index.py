"""The table of contents of the catalogue. It only points: each certificate is checked on use."""

import csv
import io
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from certgen.model.draft import Problem
from certgen.model.sealing import Certificate, accept
from certgen.resources import resource

INDEX = "index.csv"
COLUMNS = (
    "file",
    "domain",
    "dim",
    "degree",
    "gamma",
    "nodes",
    "interior",
    "rational",
    "construction",
)


class Entry(NamedTuple):
    file: str
    problem: Problem
    nodes: int
    interior: bool
    rational: bool
    construction: str

    @staticmethod
    def of(file: str, certificate: Certificate) -> "Entry":
        draft, verdict = certificate.draft, certificate.verdict
        flags = bool(verdict.interior), bool(verdict.rational)
        return Entry(file, draft.problem, certificate.nodes, *flags, draft.metadata["construction"])

    @property
    def is_from_paper(self) -> bool:
        return self.file.startswith("paper/")

    @property
    def is_from_search(self) -> bool:
        return self.file.startswith(f"{self.problem.domain}/")

    @property
    def path(self) -> Path:
        return resource("certificates") / self.file

    def certificate(self) -> Certificate:
        return accept(self.path.read_bytes(), self.file)


def read_index(folder: Path | None = None) -> list[Entry]:
    text = ((folder or resource("certificates")) / INDEX).read_text(encoding="utf-8")
    return [
        Entry(
            row["file"],
            Problem(row["domain"], int(row["dim"]), int(row["degree"]), Fraction(row["gamma"])),
            int(row["nodes"]),
            row["interior"] == "true",
            row["rational"] == "true",
            row["construction"],
        )
        for row in csv.DictReader(io.StringIO(text))
    ]


def index_text(entries: Iterable[Entry]) -> str:
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(COLUMNS)
    for file, problem, nodes, interior, rational, construction in sorted(entries, key=_place):
        flags = (str(flag).lower() for flag in (interior, rational))
        writer.writerow([file, *vars(problem).values(), nodes, *flags, construction])
    return stream.getvalue()


def answering(entries: Iterable[Entry], problem: Problem) -> list[Entry]:
    """The entries of the degree asked or higher, the fewest nodes first."""
    wanted = (problem.domain, problem.dim, problem.gamma)
    found = [e for e in entries if (e.problem.domain, e.problem.dim, e.problem.gamma) == wanted]
    found = [entry for entry in found if entry.problem.degree >= problem.degree]
    return sorted(found, key=lambda e: (e.nodes, e.problem.degree, not e.interior, e.is_from_paper))


def _place(entry: Entry) -> tuple[str, int, int, int, str]:
    problem = entry.problem
    return problem.domain, problem.degree, problem.dim, entry.nodes, entry.file
