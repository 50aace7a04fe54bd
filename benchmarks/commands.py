"""Whole commands: how they start, and how they grow with ten times the work."""

from collections.abc import Iterator
from contextlib import chdir
from tempfile import TemporaryDirectory

from benchmarks.measuring import command_cost, figure, print_table
from certgen.core.certificate import write_and_check
from certgen.core.enclosure import symbol_balls
from certgen.core.numbers import midpoint
from certgen.core.resources import resource
from certgen.numerics.unknowns import recentred
from certgen.rule import Rule, certificate_of, load, save

CATALOGUE = resource("certificates").resolve()
LARGE = "--dim 44 --degree 9 --method sawa-xu --orbits 45,1,2,13 --p 44 --vanish 3"
BOX = "simplex/simplex-d6-degree7.json"


def report_start() -> None:
    lines = {
        "`certcheck`, 7 nodes": (f"certcheck {CATALOGUE}/simplex/simplex-d2-degree5.json", 10),
        "`certgen --help`": ("certgen --help", 10),
        "`certgen generate`, 2.2e15 nodes on S^44": (
            f"certgen generate sphere {LARGE} -o a.json",
            5,
        ),
        "`certcheck` of that rule": ("certcheck a.json", 5),
        "`certcheck`, 196,514 nodes on S^22": (f"certcheck {_sphere(22)}", 1),
    }
    with TemporaryDirectory() as folder, chdir(folder):
        rows = ((name, *map(figure, command_cost(*line))) for name, line in lines.items())
        print_table(("Command", "Seconds", "MB"), rows)


def report_growth() -> None:
    titles = ("Job", "Seconds", "At ten times", "Ratio", "MB", "At ten times", "Ratio")
    with TemporaryDirectory() as folder, chdir(folder):
        print_table(titles, _growth_rows())


def _growth_rows() -> Iterator[tuple[str, ...]]:
    draft = certificate_of(load(CATALOGUE / BOX)).draft
    center = [midpoint(ball) for ball in symbol_balls(draft, 4000)[1:]]
    for digits in (100, 1000):
        save(Rule(write_and_check(recentred(draft, center, digits))), f"box{digits}.json")
    generate = "certgen generate simplex --dim {0} --degree 8 --rational -o d{0}.json"
    jobs: list[tuple[str, str, object, object]] = [
        ("generate, degree 8, d = 200", generate, 200, 2000),
        ("check those rules", "certcheck d{}.json", 200, 2000),
        ("check a box of 100 digits", "certcheck box{}.json", 100, 1000),
        ("export 1,000 digits", f"certgen export {CATALOGUE / BOX} --digits {{}}", 1000, 10_000),
        ("check 12,456 listed nodes (120,706)", "certcheck {}", _sphere(9), _sphere(16)),
        ("export those nodes", "certgen export {}", _sphere(9), _sphere(16)),
    ]
    for name, line, *sizes in jobs:
        small, large = (command_cost(line.format(size), 2) for size in sizes)
        pairs = zip(small, large, strict=True)
        yield name, *(figure(value) for a, b in pairs for value in (a, b, b / a))


def _sphere(dim: int) -> str:
    return f"{CATALOGUE}/sphere/sphere-d{dim}-degree11.json"
