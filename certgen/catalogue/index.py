"""The index of the catalogue. A certificate is proved before it gets a row."""

import csv
import hashlib
import io
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from certgen.core.certificate import Certificate, accept
from certgen.core.gammas import read_gammas
from certgen.core.problem import Problem, gamma_text
from certgen.core.properties import Properties
from certgen.core.resources import resource
from certgen.errors import InputError

if TYPE_CHECKING:
    from certgen.core.checking import Verdict

INDEX = "index.csv"
COLUMNS = (
    *("file", "domain", "dim", "degree", "gamma", "nodes"),
    *("interior", "rational", "construction", "symmetric", "sha256"),
)
ANY = Properties()
_gammas = cache(read_gammas)


class Entry(NamedTuple):
    """One row of the index. `file` is relative to the catalogue's folder."""

    file: str
    problem: Problem
    nodes: int
    interior: bool
    rational: bool
    construction: str
    symmetric: bool
    sha256: str

    @staticmethod
    def of(file: str, certificate: Certificate) -> "Entry":
        """The row for a proved certificate."""
        return Entry(
            file,
            certificate.problem,
            certificate.nodes,
            construction=certificate.metadata["construction"],
            sha256=certificate.sha256,
            **certificate.properties._asdict(),
        )

    @property
    def properties(self) -> Properties:
        return Properties(self.symmetric, self.interior, self.rational)

    @property
    def is_from_paper(self) -> bool:
        return self.file.startswith("paper/")

    @property
    def is_our_own(self) -> bool:
        """Whether it is neither from Sawa and Xu's paper nor by other authors."""
        return self.file.startswith(f"{self.problem.domain}/")

    @property
    def path(self) -> Path:
        return resource("certificates") / self.file

    def certificate(self) -> Certificate:
        """Read the file. It is proved again only if its hash differs from the one in the index."""
        try:
            raw = self.path.read_bytes()
        except OSError as error:
            raise _damaged(self.file, f"cannot be read ({error.strerror})") from None
        if hashlib.sha256(raw).hexdigest() == self.sha256:
            return Certificate(raw, self._verdict())
        proved = accept(raw, self.file)
        is_same = proved.problem == self.problem and proved.nodes == self.nodes
        if is_same and proved.is_positive_and_inside and proved.properties == self.properties:
            return proved
        raise _damaged(self.file, "holds another rule than its index says")

    def _verdict(self) -> "Verdict":
        """The checker's verdict, from the index.

        This only imitates the class `Verdict`, because importing the checker is slow.
        """
        fields = SimpleNamespace(
            status="valid",
            reason=None,
            **vars(self.problem) | {"gamma": gamma_text(self.problem.gamma) or None},
            nodes=self.nodes,
            at_most=False,
            positive=True,
            inside=True,
            interior=self.interior,
            rational=self.rational,
            sha256=self.sha256,
            message="This certificate was proved before it entered the catalogue.",
        )
        return cast("Verdict", fields)


def read_index(folder: Path | None = None, dim: int | None = None) -> list[Entry]:
    """Read all entries, or those of one dimension. The default folder is the installed one."""
    text = ((folder or resource("certificates")) / INDEX).read_text(encoding="utf-8")
    titles, *rows = csv.reader(io.StringIO(text))
    chosen = (row for row in rows if dim is None or row[titles.index("dim")] == str(dim))
    return [_entry(dict(zip(titles, row, strict=True))) for row in chosen]


def index_text(entries: Iterable[Entry]) -> str:
    """The text of the index file, with its rows in a fixed order."""
    stream = io.StringIO()
    writer = csv.DictWriter(stream, COLUMNS, lineterminator="\n", extrasaction="ignore")
    writer.writeheader()
    for entry in sorted(entries, key=_position):
        flags = {name: str(held).lower() for name, held in entry.properties._asdict().items()}
        problem = vars(entry.problem) | {"gamma": gamma_text(entry.problem.gamma)}
        writer.writerow(entry._asdict() | problem | flags)
    return stream.getvalue()


def answering(entries: Iterable[Entry], problem: Problem, wanted: Properties = ANY) -> list[Entry]:
    """Return the entries with these properties and at least this degree, the smallest first."""
    measure = (problem.domain, problem.dim, problem.gamma)
    found = [e for e in entries if (e.problem.domain, e.problem.dim, e.problem.gamma) == measure]
    found = [e for e in found if e.problem.degree >= problem.degree and e.properties.has(wanted)]
    return sorted(found, key=_preference)


def problem_from(row: Mapping[str, Any]) -> Problem:
    """Read the problem from a row of the index or from a recipe. An empty gamma means none."""
    dim = int(row["dim"])
    gamma = _gammas(row["gamma"], dim + 1) if row["gamma"] else None
    return Problem(row["domain"], dim, int(row["degree"]), gamma)


def _damaged(file: str, fault: str) -> InputError:
    return InputError(f"the catalogue's {file} {fault}; install certgen again, or use --fresh")


def _entry(row: dict[str, str]) -> Entry:
    return Entry(
        row["file"],
        problem_from(row),
        int(row["nodes"]),
        construction=row["construction"],
        sha256=row["sha256"],
        **{name: row[name] == "true" for name in Properties._fields},
    )


def _preference(e: Entry) -> tuple[int, int, int, bool, bool, bool, bool]:
    return (
        e.nodes,
        e.problem.t,
        -e.problem.degree,  # on the sphere, the odd degree has the same identity
        not e.interior,
        not e.symmetric,
        not e.rational,
        e.is_from_paper,
    )


def _position(entry: Entry) -> tuple[str, int, int, int, str]:
    problem = entry.problem
    return problem.domain, problem.degree, problem.dim, entry.nodes, entry.file
