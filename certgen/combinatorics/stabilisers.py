"""The subgroup that keeps a pattern, found by random products that send it to one place."""

import random
from collections.abc import Iterator, Sequence
from itertools import islice

from certgen.combinatorics.permutations import Pattern, Permutation, action, compose, inverse

WARM_UP = 100


def random_elements(generators: Sequence[Permutation]) -> Iterator[Permutation]:
    """Product replacement. Only `random()` is promised to repeat in every Python."""
    dice = random.Random(0)
    pool = list(generators) * 4
    element = pool[0]
    while True:
        i = int(dice.random() * len(pool))
        j = (i + 1 + int(dice.random() * (len(pool) - 1))) % len(pool)
        pool[i] = compose(pool[i], pool[j])
        element = compose(element, pool[i])
        yield element


def stabiliser(
    generators: Sequence[Permutation], pattern: Pattern, marks: Pattern, count: int = 3
) -> list[Permutation]:
    """Random elements that keep the pattern, and the marks but for signs.

    They may generate less than the whole stabiliser, which only makes its orbits smaller.
    """
    found: list[Permutation] = []
    reached: dict[tuple[Pattern, Pattern], Permutation] = {}
    for element in islice(random_elements(generators), WARM_UP, None):
        move = action(element)
        earlier = reached.setdefault((move(pattern), tuple(map(abs, move(marks)))), element)
        if earlier is not element:
            found.append(compose(element, inverse(earlier)))
        if len(found) == count:
            break
    return found


def restricted(generator: Permutation, kept: Sequence[int]) -> Permutation:
    """A generator's action on coordinates (from 0) that it permutes among themselves."""
    place = {old + 1: new for new, old in enumerate(kept, 1)}
    return tuple(place[generator[i]] if generator[i] > 0 else -place[-generator[i]] for i in kept)
