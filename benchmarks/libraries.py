"""A new process that gets a rule's nodes and weights: from the catalogue, and from modepy."""

import os
import resource
import subprocess
import sys
from tempfile import TemporaryDirectory

from benchmarks.measuring import figure, print_table

REPEATS = 7
# modepy has no rule on the sphere, so there its smallest rule on the triangle is the yardstick.
CASES = [
    ("triangle, degree 5", "'simplex', 2, 5", "XiaoGimbutasSimplexQuadrature(5, 2)"),
    ("triangle, degree 20", "'simplex', 2, 20", "XiaoGimbutasSimplexQuadrature(20, 2)"),
    ("triangle, degree 50", "'simplex', 2, 50", "XiaoGimbutasSimplexQuadrature(50, 2)"),
    ("tetrahedron, degree 15", "'simplex', 3, 15", "XiaoGimbutasSimplexQuadrature(15, 3)"),
    ("tetrahedron, degree 20", "'simplex', 3, 20", "JaskowiecSukumarQuadrature(19, 3)"),
    ("S^2, degree 43", "'sphere', 2, 43", "XiaoGimbutasSimplexQuadrature(1, 2)"),
    ("S^2, degree 131", "'sphere', 2, 131", "XiaoGimbutasSimplexQuadrature(1, 2)"),
]


def report() -> None:
    with TemporaryDirectory() as cache:
        # Both sides run from cached byte code, as pip leaves it.
        environment = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
        rows = []
        for name, request, theirs in CASES:
            scripts = (
                f"import certgen; r = certgen.generate({request}); r.nodes; r.weights",
                f"import modepy; r = modepy.{theirs}; r.nodes; r.weights",
            )
            runs = [[_cpu_seconds(s, environment) for s in scripts] for _ in range(REPEATS)]
            ours, modepy = map(min, zip(*runs, strict=True))
            rows.append((name, *map(figure, (1000 * ours, 1000 * modepy, ours / modepy))))
    print_table(("Rule", "certgen, ms", "modepy, ms", "Ratio"), rows)


def _cpu_seconds(script: str, environment: dict[str, str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, "-c", script], env=environment, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
