"""A few symmetries of a listed rule. Coq verifies them, and makes many more as their products."""

from random import Random

from certgen.combinatorics.families import BlockDesign, Design
from certgen.combinatorics.permutations import Permutation
from certgen.core.draft import Draft, Family

# Each costs Coq a sort of the rows. Three random elements generate most of nearly any group.
HINTED = 3
SAMPLES = 20  # in a small group, many are alike
STEPS_BETWEEN_SAMPLES = 100


def some_symmetries(draft: Draft) -> list[Permutation]:
    """Return a few random elements of the rule's group.

    Short products of random elements spread over the group, as those of its generators may not.
    The seed is fixed.
    """
    generators = _generators(draft)
    element = identity = tuple(range(1, draft.problem.n + 1))
    chance, found = Random(0), dict[Permutation, None]()
    for _ in range(SAMPLES if generators else 0):
        for _ in range(STEPS_BETWEEN_SAMPLES):
            step = chance.choice([identity, *generators])
            element = tuple(element[k - 1] if k > 0 else -element[-k - 1] for k in step)
        found[element] = None
    return [element for element in found if element != identity][:HINTED]


def _generators(draft: Draft) -> list[Permutation]:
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
