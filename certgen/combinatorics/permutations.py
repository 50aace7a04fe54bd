"""Signed permutations. Generator g sends x to y, where y[i] = sign(g[i]) * x[|g[i]| - 1]."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

Permutation = tuple[int, ...]
Pattern = tuple[int, ...]


def action(generator: Permutation) -> Callable[[Pattern], Pattern]:
    pick = itemgetter(*(abs(g) - 1 for g in generator))
    flipped = [i for i, g in enumerate(generator) if g < 0]

    def act(pattern: Pattern) -> Pattern:
        image = list(pick(pattern))
        for i in flipped:
            image[i] = -image[i]
        return tuple(image)

    return act if flipped else pick


@lru_cache(maxsize=512)
def orbit(start: Pattern, generators: tuple[Permutation, ...]) -> tuple[Pattern, ...]:
    """Return the orbit of `start`, beginning with `start`, in a reproducible order."""
    actions = [action(generator) for generator in generators]
    found = {start: None}
    frontier = [start]
    while frontier:
        images = dict.fromkeys(act(pattern) for pattern in frontier for act in actions)
        frontier = [image for image in images if image not in found]
        found.update(dict.fromkeys(frontier))
    return tuple(found)


def compose(first: Permutation, then: Permutation) -> Permutation:
    return action(then)(first)


def inverse(generator: Permutation) -> Permutation:
    result = [0] * len(generator)
    for i, g in enumerate(generator, 1):
        result[abs(g) - 1] = i if g > 0 else -i
    return tuple(result)


def from_images(images: Sequence[int]) -> Permutation:
    """Return the permutation that moves the point i to images[i], counting from 0."""
    return inverse(tuple(image + 1 for image in images))


def symmetric_group(n: int) -> tuple[Permutation, Permutation]:
    """Return a transposition and a cycle, which generate all permutations of n >= 2 points."""
    return from_images([1, 0, *range(2, n)]), from_images([*range(1, n), 0])


def antipode(n: int) -> Permutation:
    """Return the map x -> -x on n coordinates."""
    return tuple(range(-1, -n - 1, -1))


def orbit_labels(images: Sequence[NDArray[np.integer]]) -> NDArray[np.int64]:
    """Number the orbits of a group on 0, 1, 2, ..., given the images under each generator."""
    from scipy.sparse import coo_array  # SciPy takes longer to import than most rules to read.
    from scipy.sparse.csgraph import connected_components

    size = len(images[0])
    edges = np.tile(np.arange(size), len(images)), np.concatenate(images)
    graph = coo_array((np.ones(len(edges[0]), dtype=bool), edges), shape=(size, size))
    return np.asarray(connected_components(graph, directed=False)[1], dtype=np.int64)
