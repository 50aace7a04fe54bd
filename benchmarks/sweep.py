"""A seeded sweep of requests that ignore the catalogue."""

import random
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from os import cpu_count
from statistics import median

from benchmarks.measuring import Cost, command_cost, figure, print_table

REQUESTS = 200
GAMMAS = ("-99/100", "-3/4", "-1/2", "-1/3", "0", "1/7", "1/2", "1", "5/2", "12", "300")
# A range of dimensions, and the highest index there.
RANGES = ((1, 1, 60), (2, 3, 16), (4, 8, 10), (9, 24, 10), (25, 100, 10), (101, 2000, 8))


def requests() -> Iterator[str]:
    dice = random.Random(1)
    for _ in range(REQUESTS):
        domain, (low, high, index) = dice.choice(("simplex", "sphere")), dice.choice(RANGES)
        degree = dice.randint(0, 2 * index + 1 if domain == "sphere" else index)
        gamma = f" --gamma {dice.choice(GAMMAS)}" if dice.random() < 0.7 else ""
        rational = " --rational" if dice.random() < 0.3 else ""
        yield f"{domain} --dim {dice.randint(low, high)} --degree {degree}{gamma}{rational}"


def report() -> None:
    with ThreadPoolExecutor(cpu_count()) as pool:
        costs = [cost for cost in pool.map(_answer, requests()) if cost]
    seconds, megabytes = zip(*costs, strict=True)
    figures = map(figure, (median(seconds), max(seconds), max(megabytes)))
    titles = ("Requests", "Failures", "Median, s", "Longest, s", "Most MB")
    print_table(titles, [(REQUESTS, REQUESTS - len(costs), *figures)])


def _answer(request: str) -> Cost | None:
    try:
        cost = command_cost(f"certgen generate {request} --fresh")
    except RuntimeError as error:
        print(error, file=sys.stderr)
        return None
    print(f"{cost.seconds:5.1f} s {cost.megabytes:5.0f} MB  {request}", file=sys.stderr)
    return cost
