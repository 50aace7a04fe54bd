"""`integrate` beside a sum by hand, an export beside NumPy's, and the site beside its proofs."""

import tracemalloc
from collections.abc import Iterator
from contextlib import chdir
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.commands import CATALOGUE
from benchmarks.measuring import Work, command_cost, cpu_seconds, figure, print_table
from certgen import Rule, generate, save
from certgen.cli.main import main
from certgen.core.wide import Array

TRIANGLES = 10**6
EXPORTED = [("simplex", 3, 101), ("sphere", 3, 81), ("cube", 3, 101), ("pyramid", 3, 101)]


def report_integrate() -> None:
    titles = ("Triangles", "integrate, s", "By hand, s", "Ratio", "MB", "By hand, MB")
    with threadpool_limits(1):
        print_table(titles, _integrate_rows())


def _integrate_rows() -> Iterator[tuple[str, ...]]:
    for degree, space in ((2, 2), (5, 2), (2, 3)):
        rule = generate("simplex", 2, degree)
        triangles = np.random.default_rng(0).random((TRIANGLES, 3, space))
        jobs: list[Work] = [
            partial(rule.integrate, _f, triangles),
            partial(_by_hand, rule, triangles),
        ]
        np.testing.assert_allclose(np.asarray(jobs[0]()), np.asarray(jobs[1]()), atol=1e-15)
        ours, theirs = (cpu_seconds(job) or np.inf for job in jobs)
        values = (ours, theirs, ours / theirs, *map(_peak_megabytes, jobs))
        yield f"in R^{space}, {rule.node_count} nodes", *map(figure, values)


def _f(x: Array) -> Array:
    return np.exp(x[..., 0]) * x[..., 1]


def _by_hand(rule: Rule, triangles: Array) -> Array:
    u, v = triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]
    if triangles.shape[-1] == 2:
        areas = np.abs(u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0]) / 2
    else:
        areas = np.linalg.norm(np.cross(u, v), axis=-1) / 2
    integrals: Array = areas * (_f(rule.nodes @ triangles) @ rule.weights)
    return integrals


def _peak_megabytes(job: Work) -> float:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def report_export() -> None:
    titles = ("Product", "Nodes", "CSV export, s", "`numpy.savetxt`, s", "Ratio")
    with TemporaryDirectory() as folder, chdir(folder), threadpool_limits(1):
        print_table(titles, _export_rows())


def _export_rows() -> Iterator[tuple[str, ...]]:
    """The export includes the proof of the certificate and the search for its roots."""
    for domain, dim, degree in EXPORTED:
        save(rule := generate(domain, dim, degree), "rule.json")
        rows = np.column_stack([rule.nodes, rule.weights])
        jobs: list[Work] = [_export_afresh, partial(np.savetxt, "numpy.csv", rows, delimiter=",")]
        ours, theirs = (cpu_seconds(job) or np.inf for job in jobs)
        np.testing.assert_array_equal(np.loadtxt("rule.csv", delimiter=",", skiprows=1), rows)
        figures = map(figure, (ours, theirs, ours / theirs))
        yield f"{domain}, degree {degree}", str(rule.node_count), *figures


def _export_afresh() -> None:
    _ = generate("triangle", degree=1).nodes  # another rule, since the latest is remembered
    main(["export", "rule.json", "-o", "rule.csv"])


def report_site() -> None:
    with TemporaryDirectory() as folder, chdir(folder):
        site = command_cost(f"certgen site {CATALOGUE} -o site").seconds
        proofs = command_cost(f"certcheck {CATALOGUE}").seconds
        size = sum(path.stat().st_size for path in Path("site").rglob("*") if path.is_file())
    figures = map(figure, (site, proofs, site / proofs, size / 1e6))
    titles = ("Certificates", "`site`, s", "`certcheck`, s", "Ratio", "MB written")
    print_table(titles, [(len(list(CATALOGUE.rglob("*.json"))), *figures)])
