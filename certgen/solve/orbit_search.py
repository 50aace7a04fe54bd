"""A stochastic search for a symmetric rule with few nodes: replace some orbits, then refit."""

import random
from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction
from math import exp, sqrt

import numpy as np

from certgen.errors import GaveUpError
from certgen.model.bounds import lower_bound
from certgen.model.draft import Draft, Problem
from certgen.progress import report
from certgen.solve.fitting import Features, Placed, Trial, fit
from certgen.solve.selection import cheap_supports
from certgen.solve.settle import pinned
from certgen.solve.shapes import Shape, useful_shapes
from certgen.solve.unknowns import with_unknowns

POPULATION = 40
GENERATIONS = 12
SAMPLED_COLUMNS = 12_000
NEGLIGIBLE = 1e-5

# Rows of values for each shape.
Pool = dict[Shape, list[tuple[float, ...]]]


def count(trial: Trial) -> int:
    return sum(placed.shape.size for placed in trial)


class OrbitSearch:
    def __init__(self, problem: Problem, seed: int = 0, *, fully_symmetric: bool = False) -> None:
        self.problem, self.features = problem, Features(problem)
        self.equations = len(self.features.target)
        self.shapes = useful_shapes(problem, fully_symmetric=fully_symmetric)
        self.shapes.sort(key=lambda shape: shape.size)
        self.sizes = [shape.size for shape in self.shapes]
        self.random = random.Random(seed)
        self.population: list[Trial] = []  # the fewest nodes first
        self._simplified: list[Trial] = []
        self._known = {(s.counts, s.zero, id(s.design)): s for s in self.shapes}

    def start(self) -> bool:
        """Find first rules among sampled orbits, where only the weights are unknown."""
        if not self.features.is_usable:
            return False
        trials = self.combine(self.sample())[:6]
        if trials:
            self._admit(fit(self.features, trials))
        return bool(self.population or self._simplified)

    def sample(self) -> Pool:
        each = max(12, SAMPLED_COLUMNS // len(self.shapes))
        return {
            shape: [
                self.random_values(shape)
                for _ in range(min(each, 1 + 20 * self.equations * (shape.freedom - 1)))
            ]
            for shape in self.shapes
        }

    def combine(self, pool: Pool) -> list[Trial]:
        """Choices from the pool that need nothing but weights, the fewest nodes first."""
        orbits = [(shape, values) for shape, rows in pool.items() for values in rows]
        blocks = [self.features.of_shape(s, np.array(rows, float)) for s, rows in pool.items()]
        matrix = np.concatenate(blocks).T
        matrix /= np.linalg.norm(matrix, axis=0)
        trials = []
        for support in cheap_supports(matrix, self.features.target, [s.size for s, _ in orbits]):
            pulls = np.linalg.lstsq(matrix[:, support], self.features.target)[0]
            placed = zip(support, np.abs(pulls), strict=True)
            trials.append(tuple(Placed(*orbits[i], float(pull)) for i, pull in placed))
        return trials

    def step(self) -> None:
        """One generation."""
        trials = max(8, min(150, 30_000 // self.equations**2))
        children = [self._child() for _ in range(trials if self.population else 0)]
        batch = self._simplified + [child for child in children if child]
        self._simplified = []
        if batch:
            self._admit(fit(self.features, batch))

    def random_values(self, shape: Shape) -> tuple[float, ...]:
        """Values with mean 1: often with about the variance of the measure, else with any."""
        n, counts = self.problem.n, shape.counts
        if shape.zero is None and len(counts) > 1 and self.random.random() < 0.6:
            raw = [self.random.gauss(0, 1) / count**0.35 for count in counts]
            mean = sum(r * c for r, c in zip(raw, counts, strict=True)) / n
            spread = sqrt(sum(c * (r - mean) ** 2 for r, c in zip(raw, counts, strict=True)) / n)
            wanted = sqrt((n - 1) / (n * float(self.problem.gamma + 1) + 1))
            factor = wanted * exp(self.random.gauss(0, self.random.choice((0.2, 0.7)))) / spread
            values = [max(abs(1 + factor * (r - mean)), 1e-3) for r in raw]
        else:
            values = [exp(self.random.gauss(0, 1.6)) for _ in counts]
        if shape.zero is not None:
            values[shape.zero] = 0.0
        mean = sum(v * c for v, c in zip(values, counts, strict=True)) / n
        return tuple(value / mean for value in values)

    def run(self, effort: int) -> None:
        """A fixed amount of work, so that the outcome does not depend on the clock."""
        for generation in range(GENERATIONS * effort):
            if self.population:
                if count(self.population[0]) == lower_bound(self.problem):
                    return
                report(f"searching orbits: {count(self.population[0])} nodes at step {generation}")
            self.step()

    def sketches(self) -> Iterator[Draft]:
        """The best rules found, each with as many unknowns as its equations fix."""
        for trial in self.population[:8]:
            guess = with_unknowns(self.draft(trial), 18)
            for leeway in (Fraction(1, 30), Fraction(1, 3000), Fraction(1, 10**7)):
                try:
                    sketch = pinned(guess, Fraction(1, 10**10), leeway=leeway)
                except GaveUpError:
                    continue
                if _looks_positive(sketch):
                    yield sketch
                    break

    def draft(self, trial: Trial) -> Draft:
        orbits = []
        for shape, values, pull in sorted(trial, key=lambda p: (p.shape.size, p.values)):
            length = np.linalg.norm(self.features.of_shape(shape, np.array([values])))
            stored = [Fraction(value) / self.problem.n for value in values]
            orbits.append(shape.orbit(Fraction(pull / float(length)), stored))
        return Draft(self.problem, tuple(orbits))

    def _admit(self, trials: list[Trial]) -> None:
        by_shapes = {}
        for trial in self.population + trials:
            simpler = self._simplify(trial)
            if simpler != trial:
                self._simplified.append(simpler)
            else:
                by_shapes[tuple(sorted(id(placed.shape) for placed in trial))] = trial
        self._simplified = sorted(self._simplified, key=count)[:POPULATION]
        self.population = sorted(by_shapes.values(), key=count)[:POPULATION]

    def _simplify(self, trial: Trial) -> Trial:
        """Drop orbits that fade, and merge values and orbits that meet."""
        merged: dict[tuple[int, tuple[tuple[int, float], ...]], Placed] = {}
        for placed in map(self._merge_values, trial):
            shape, values, pull = placed
            pairs = tuple(sorted(zip(shape.counts, (round(v, 4) for v in values), strict=True)))
            key = (id(shape.design), pairs)
            if pull > NEGLIGIBLE**2:
                merged[key] = (
                    placed._replace(pull=pull + merged[key].pull) if key in merged else placed
                )
        return tuple(merged.values())

    def _merge_values(self, placed: Placed) -> Placed:
        shape, values, pull = placed
        groups: list[tuple[int, float]] = []
        for value, times in sorted(zip(values, shape.counts, strict=True)):
            if groups and value - groups[-1][1] < NEGLIGIBLE:
                groups[-1] = (groups[-1][0] + times, groups[-1][1])
            else:
                groups.append((times, value if value > NEGLIGIBLE**1.5 else 0.0))
        if len(groups) == len(values) and (groups[0][1] > 0 or shape.zero is not None):
            return placed
        design = shape.design if len(groups) > 1 else None
        if design:
            groups = [
                (c, 0.0 if v == min(values) else v)
                for c, v in zip(shape.counts, values, strict=True)
            ]
        else:
            groups.sort(reverse=True)
        counts, values = (tuple(column) for column in zip(*groups, strict=True))
        zero = values.index(0.0) if 0.0 in values else None
        key = (counts, zero, id(design))
        return Placed(
            self._known.setdefault(key, Shape(self.problem, counts, zero, design, shape.all_signs)),
            values,
            pull,
        )

    def _child(self) -> Trial:
        """A parent with some orbits replaced, at a count that would improve the population."""
        dice = self.random
        parent = self.population[int(len(self.population) * dice.random() ** 3)]
        rival = self.population[0] if dice.random() < 0.6 else dice.choice(self.population)
        budget = count(rival) - 1
        kept = sorted(parent, key=lambda placed: placed.shape.size)
        removed = [kept.pop()] if dice.random() < 0.3 else []
        wanted = dice.choice((1, 1, 2, 2, 3, len(parent)))
        while kept and (len(removed) < wanted or count(tuple(kept)) > budget):
            removed.append(kept.pop(dice.randrange(len(kept))))

        room = budget - count(tuple(kept))
        freedom = sum(placed.shape.freedom for placed in kept)
        needed = self.equations + dice.choice((0, 0, 0, 1, 2))
        for _ in range(2 * self.equations):
            fitting = bisect_right(self.sizes, room)
            if freedom >= needed or fitting == 0:
                break
            shape = self.shapes[min(fitting - 1, int(fitting * dice.betavariate(0.6, 0.6)))]
            if shape.freedom == 1 and any(placed.shape is shape for placed in kept):
                continue
            kept.append(self._successor(shape, removed.pop(0) if removed else None))
            room, freedom = room - shape.size, freedom + shape.freedom
        # A rule with too few unknowns exists by luck only, but the best ones often do.
        return tuple(kept) if freedom >= self.equations - (dice.random() < 0.1) else ()

    def _successor(self, shape: Shape, former: Placed | None) -> Placed:
        if former is None:
            return Placed(
                shape, self.random_values(shape), 0.3 * self.random.random() / self.equations
            )
        alike = (len(shape.counts), shape.zero) == (len(former.values), former.shape.zero)
        inherits = alike and self.random.random() < 0.5
        return Placed(shape, former.values if inherits else self.random_values(shape), former.pull)


def _looks_positive(sketch: Draft) -> bool:
    numbers = (number for orbit in sketch.orbits for number in (orbit.weight, *orbit.values))
    return all(number.sign() > 0 for number in numbers if number)
