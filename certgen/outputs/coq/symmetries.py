"""A few symmetries of a listed rule. Coq verifies them, and makes many more as their products."""

from random import Random

from certgen.combinatorics.families import BlockDesign, Design
from certgen.combinatorics.permutations import Permutation
from certgen.combinatorics.stabilisers import group_order
from certgen.core.draft import Draft, Family

# Each costs Coq a sort of the rows.
RANDOM_ELEMENTS = 2
STEPS_BETWEEN_SAMPLES = 100


def some_symmetries(draft: Draft) -> list[Permutation]:
    """Return a few elements of the rule's group that generate all it does to the places.

    The first are random, with a fixed seed: their short products spread over a large group, as
    those of its generators may not.
    """
    generators = generators_of(draft)
    element = identity = tuple(range(1, draft.problem.n + 1))
    chance, chosen = Random(0), list[Permutation]()
    for _ in range(RANDOM_ELEMENTS if generators else 0):
        for _ in range(STEPS_BETWEEN_SAMPLES):
            step = chance.choice([identity, *generators])
            element = tuple(element[k - 1] if k > 0 else -element[-k - 1] for k in step)
        chosen.append(element)
    for generator in generators:
        if _order_without_signs([*chosen, generator]) > _order_without_signs(chosen):
            chosen.append(generator)
    return [element for element in dict.fromkeys(chosen) if element != identity]


def _order_without_signs(generators: list[Permutation]) -> int:
    return group_order([tuple(map(abs, generator)) for generator in generators])


def generators_of(draft: Draft) -> list[Permutation]:
    if isinstance(draft.group, tuple):
        return list(draft.group)
    designs = [orbit.design for orbit in draft.orbits if isinstance(orbit, Family)]
    given = {g for design in designs if isinstance(design, BlockDesign) for g in design.generators}
    return [g for g in sorted(given) if all(_keeps(g, design) for design in designs)]


def _keeps(permutation: Permutation, design: Design) -> bool:
    if isinstance(design, BlockDesign) and permutation in design.generators:
        return True
    images = {bytes(block[k - 1] for k in permutation): m for block, m in design.blocks.items()}
    return images == design.blocks
