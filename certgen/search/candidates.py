"""The orbits that a search may add to a rule, chosen by matching pursuit."""

import numpy as np

from certgen.search.space import (
    Floats,
    Space,
    TrialRule,
    count_nodes,
    count_unknowns,
    freedoms,
    relative_sizes,
)

MIN_SAMPLES, SAMPLES_PER_EQUATION = 300, 3
# The standard deviation of the log-normal factor on each candidate's gain.
GAIN_NOISE = 0.3
# A gain is divided by the candidate's nodes to a random power up to this.
MAX_SIZE_POWER = 0.8
# Ratios of orbit sizes are capped at this, or large orbits would never be chosen.
MAX_SIZE_RATIO = 100.0
MIN_GAIN = 0.01
# Two orbits count as equal if the cosine between their vectors of moments is this near to 1.
SAME_ORBIT = 1e-10


class Candidates:
    def __init__(self, space: Space, random: np.random.Generator) -> None:
        self.space, self.random = space, random
        count = max(MIN_SAMPLES, SAMPLES_PER_EQUATION * len(space.moments))
        types, points = space.sample(random, count)
        self.orbits = TrialRule(types, points, np.zeros(len(types)))
        self._nodes = np.array([space.types[k].nodes for k in types.tolist()], dtype=object)
        self._sizes = relative_sizes(space, types, MAX_SIZE_RATIO)
        self._freedoms = freedoms(space, types)
        columns = space.values(types, points)
        self._lengths = np.linalg.norm(columns, axis=0)
        self._directions = columns / self._lengths

    def filled(
        self, orbits: TrialRule, residual: Floats, nodes: float, unknowns: float
    ) -> TrialRule:
        """Add the candidates that reduce the error most for their size, up to either limit."""
        sizes, space = self._sizes, self.space
        preference = self.random.lognormal(
            0, GAIN_NOISE, len(sizes)
        ) / sizes ** self.random.uniform(0, MAX_SIZE_POWER)
        rigid = orbits[freedoms(space, orbits.types) == 1]
        if len(rigid):
            columns = space.values(rigid.types, rigid.points)
            overlaps = (columns / np.linalg.norm(columns, axis=0)).T @ self._directions
            preference[overlaps.max(axis=0) > 1 - SAME_ORBIT] = 0
        spent = count_nodes(space, orbits)
        unknowns -= count_unknowns(space, orbits)
        rows, shares = [], []
        while unknowns > 0 and (allowed := (self._nodes + spent <= nodes) & (preference > 0)).any():
            gains = -residual @ self._directions
            row = int(np.where(allowed, gains * preference, -np.inf).argmax())
            # Take half the optimal weight, to leave some for the orbits that follow.
            step = max(gains[row], MIN_GAIN) / 2
            residual = residual + step * self._directions[:, row]
            rows.append(row)
            shares.append(step / self._lengths[row])
            preference[row] = 0
            spent, unknowns = spent + self._nodes[row], unknowns - self._freedoms[row]
        added = self.orbits[np.array(rows, dtype=np.int64)]
        return orbits + TrialRule(added.types, added.points, np.sqrt(shares))


def has_duplicate_orbits(values: Floats) -> bool:
    """Return whether two of these orbits, given by their vectors of moments, are equal."""
    directions = values / np.linalg.norm(values, axis=0)
    return bool((np.triu(directions.T @ directions, 1) > 1 - SAME_ORBIT).any())
