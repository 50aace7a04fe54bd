"""Certify the rules that four libraries ship, and write the page that sums up the outcomes."""

import argparse
import platform
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from itertools import groupby, product
from pathlib import Path

import basix
import modepy
import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import lebedev_rule
from skfem import refdom  # type: ignore[import-untyped]
from skfem.quadrature import get_quadrature  # type: ignore[import-untyped]

from certgen.catalogue.maintenance import keep
from certgen.constructions.given import recipe_for
from certgen.core.files import write_text
from certgen.errors import CertgenError
from certgen.tables.auditing import audit_table, examine
from certgen.tables.certify.refine import describe_numbers, refine
from certgen.tables.measure.claims import Claims
from certgen.tables.read.options import ReadOptions
from certgen.tables.read.reader import table_from_arrays
from certgen.tables.table import Table

XIAO_GIMBUTAS = (
    "H. Xiao and Z. Gimbutas, A numerical algorithm for the construction of efficient quadrature "
    "rules in two and higher dimensions, Computers & Mathematics with Applications 59 (2010), "
    "663-676"
)
JASKOWIEC_SUKUMAR = (
    "J. Jaskowiec and N. Sukumar, High-order symmetric cubature rules for tetrahedra and pyramids, "
    "International Journal for Numerical Methods in Engineering 122 (2021), 148-171"
)
LEBEDEV_LAIKOV = (
    "V. I. Lebedev and D. N. Laikov, A quadrature formula for the sphere of the 131st algebraic "
    "order of accuracy, Doklady Mathematics 59 (1999), 477-481"
)
INTRODUCTION = """\
# Libraries' rules, certified

`certgen.certify` was given {total} tables of {versions},
each with the degree that its library states. It certified {proved}, all within the default limits
of `certcheck`. This command writes the page, in {minutes:.0f} minutes of one core
({machine}, Python {python}):

```console
$ python tools/library_rules.py FOLDER -o docs/libraries.md
```

It prints a line for each table, and leaves the certificates in the folder. With
`--catalogue certificates` it also offers the positive rules of modepy and SciPy to the catalogue,
with their authors' credit. [tables.md](tables.md) describes the method.

"Distance" is the largest change of a coordinate, or of a weight once the weights sum to 1.
"Seconds" is the CPU time for the slowest table: the audit, Newton's method and the checker's proof.

| Library | Rules | Cell | Stated degrees | Tables | Certified | Distance | Seconds |
|---|---|---|---|---|---|---|---|"""
SKFEM_CELLS = {
    "interval": refdom.RefLine,
    "triangle": refdom.RefTri,
    "tetrahedron": refdom.RefTet,
    "quadrilateral": refdom.RefQuad,
    "hexahedron": refdom.RefHex,
    "wedge": refdom.RefWedge,
}
HIGHEST_DEGREE = 15  # For basix and scikit-fem, which make products of any degree.


@dataclass(frozen=True)
class Series:
    library: str
    name: str
    cell: str
    element: str | None
    credit: str | None = None


@dataclass(frozen=True)
class Outcome:
    series: Series
    degree: int
    seconds: float
    distance: float = 0
    refusal: str | None = None


# The degree that the library states, the nodes as rows, and the weights.
Stated = tuple[int, ArrayLike, ArrayLike]


def all_series() -> Iterator[tuple[Series, Iterable[Stated]]]:
    xiao, jaskowiec = modepy.XiaoGimbutasSimplexQuadrature, modepy.JaskowiecSukumarQuadrature
    for name, credit, make, dim, orders in (
        ("Xiao-Gimbutas", XIAO_GIMBUTAS, xiao, 2, range(1, 51)),
        ("Xiao-Gimbutas", XIAO_GIMBUTAS, xiao, 3, range(1, 16)),
        ("Jaskowiec-Sukumar", JASKOWIEC_SUKUMAR, jaskowiec, 3, range(20)),
    ):
        rules = {order: make(order, dim) for order in orders}
        series = Series("modepy", name, "triangle" if dim == 2 else "tetrahedron", "biunit", credit)
        yield series, [(order, rule.nodes.T, rule.weights) for order, rule in rules.items()]
    lebedev = {order: lebedev_rule(order) for order in (*range(3, 32, 2), *range(35, 132, 6))}
    series = Series("SciPy", "Lebedev-Laikov", "sphere", None, LEBEDEV_LAIKOV)
    yield series, [(order, nodes.T, weights) for order, (nodes, weights) in lebedev.items()]
    for cell in [*list(SKFEM_CELLS)[:-1], "prism", "pyramid"]:
        yield Series("basix", "every family", cell, "unit"), distinct(basix_tables(cell))
    for cell in SKFEM_CELLS:
        yield Series("scikit-fem", "all", cell, "unit"), distinct(skfem_tables(cell))


def basix_tables(cell: str) -> Iterator[Stated]:
    for degree, family in product(range(HIGHEST_DEGREE + 1), basix.QuadratureType):
        with suppress(RuntimeError):  # The family has no such rule.
            yield degree, *basix.make_quadrature(basix.CellType[cell], degree, family)


def skfem_tables(cell: str) -> Iterator[Stated]:
    for degree in range(HIGHEST_DEGREE + 1):
        with suppress(NotImplementedError):
            nodes, weights = get_quadrature(SKFEM_CELLS[cell], degree)
            yield degree, nodes.T, weights


def distinct(tables: Iterable[Stated]) -> Iterable[Stated]:
    """A table that is given for several degrees counts once, with the last."""
    return {np.column_stack(table[1:]).tobytes(): table for table in tables}.values()


def certified(series: Series, stated: Stated, folder: Path, catalogue: Path | None) -> Outcome:
    (degree, nodes, weights), start = stated, time.process_time()
    table = table_from_arrays(
        nodes, weights, ReadOptions(domain=series.cell, element=series.element)
    )
    title = f"{series.library}-{series.cell}-degree{degree}-n{len(table.nodes)}"
    metadata = {"source": series.library} | ({"credit": series.credit} if series.credit else {})
    try:
        refined = refine(table, examine(table, Claims(degree)), degree, metadata)
    except CertgenError as error:
        print(title, " ".join(str(error).split()), sep=": ", file=sys.stderr)
        return Outcome(
            series, degree, time.process_time() - start, refusal=shortfall(table, degree)
        )
    seconds, certificate = time.process_time() - start, refined.certificate
    distance = refined.matching.distance
    proof = f"degree {certificate.verdict.degree}; {describe_numbers(certificate)}"
    print(f"{title}: {proof}; {distance:.0e}; {seconds:.1f} s", file=sys.stderr)
    (folder / f"{title}-{str(certificate.verdict.sha256)[:8]}.json").write_bytes(certificate.raw)
    is_usable = certificate.verdict.positive and certificate.verdict.inside
    if catalogue and series.credit and refined.solved and is_usable:
        keep(catalogue, certificate, "given", recipe_for(refined.solved), series.name.lower())
    return Outcome(series, degree, seconds, distance)


def shortfall(table: Table, degree: int) -> str:
    report = audit_table(table)
    if report.degree >= degree:
        return "sound, but no exact rule nearby was proved"
    if report.outside:
        total = f"{report.weight_sum:.3g}"
        return f"degree {report.degree}, nodes outside, and weights that sum to {total}"
    return f"the degree is {degree - report.degree} less than stated"


def page(outcomes: list[Outcome]) -> str:
    packages = {"modepy": "modepy", "SciPy": "scipy", "basix": "fenics-basix"}
    versions = ", ".join(f"{name} {version(package)}" for name, package in packages.items())
    lines = [
        INTRODUCTION.format(
            total=len(outcomes),
            proved=sum(outcome.refusal is None for outcome in outcomes),
            minutes=sum(outcome.seconds for outcome in outcomes) / 60,
            versions=f"{versions} and scikit-fem {version('scikit-fem')}",
            machine=platform.machine(),
            python=platform.python_version(),
        )
    ]
    refusals = []
    for series, group in groupby(outcomes, key=lambda outcome: outcome.series):
        members = list(group)
        proved = [outcome for outcome in members if outcome.refusal is None]
        cells = [
            series.library,
            series.name,
            series.cell,
            degrees(members),
            len(members),
            len(proved),
        ]
        cells.append(f"{max(o.distance for o in proved):.0e}" if proved else "")
        cells.append(f"{max(o.seconds for o in proved):.1f}" if proved else "")
        lines.append(f"| {' | '.join(map(str, cells))} |")
        for refusal, alike in groupby(members, key=lambda outcome: outcome.refusal):
            if refusal:
                stated = f"stated degrees {degrees(list(alike))}"
                refusals.append(f"- {series.library}, {series.cell}, {stated}: {refusal}.")
    credits = dict.fromkeys(f"- {o.series.credit}." for o in outcomes if o.series.credit)
    return "\n".join([*lines, "\n## Not certified\n", *refusals, "\n## Authors\n", *credits, ""])


def degrees(outcomes: list[Outcome]) -> str:
    return f"{min(o.degree for o in outcomes)} to {max(o.degree for o in outcomes)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the certificates go")
    parser.add_argument("-o", "--output", metavar="FILE", help="write the page to a file")
    parser.add_argument("--catalogue", type=Path, help="the folder of a catalogue to improve")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    outcomes = [
        certified(series, stated, arguments.folder, arguments.catalogue)
        for series, tables in all_series()
        for stated in tables
    ]
    write_text(arguments.output, page(outcomes))


if __name__ == "__main__":
    main()
