"""Families of blocks and of sign patterns, in the forms that a certificate carries."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import nmod_mat

from certgen.combinatorics.permutations import Permutation, orbit

# Each distinct block, as one byte 0 or 1 for each point, with its multiplicity.
Blocks = Counter[bytes]


@dataclass(frozen=True)
class BlockDesign:
    """The images of base blocks under a group. A base block is (points from 1, multiplicity)."""

    points: int
    generators: tuple[Permutation, ...]
    base: tuple[tuple[tuple[int, ...], int], ...]

    @cached_property
    def blocks(self) -> Blocks:
        blocks: Blocks = Counter()
        for members, multiplicity in self.base:
            start = tuple(int(point in members) for point in range(1, self.points + 1))
            for block in orbit(start, self.generators):
                blocks[bytes(block)] += multiplicity
        return blocks

    @cached_property
    def sizes(self) -> dict[int, tuple[int, int]]:
        return _sizes(self.blocks)


@dataclass(frozen=True)
class CodeDesign:
    """The zero patterns of a code over (Z/prime)^width, except the empty and the full one."""

    points: int
    prime: int
    width: int
    span: tuple[str, ...]

    @cached_property
    def blocks(self) -> Blocks:
        words = np.zeros((1, self.points * self.width), dtype=np.uint8)
        for text in self.span:
            row = np.array([int(digit) for digit in text], dtype=np.uint8)
            words = np.concatenate([(words + k * row) % self.prime for k in range(self.prime)])
        nonzero = np.zeros((len(words), self.points), dtype=np.bool_)
        for place in range(self.width):
            nonzero |= words[:, place :: self.width] != 0
        proper = nonzero.any(axis=1) & ~nonzero.all(axis=1)
        return Counter(map(bytes, (~nonzero[proper]).astype(np.uint8)))

    @cached_property
    def sizes(self) -> dict[int, tuple[int, int]]:
        return _sizes(self.blocks)


Design = BlockDesign | CodeDesign


def _sizes(blocks: Blocks) -> dict[int, tuple[int, int]]:
    """Map each block size to the number of distinct blocks and their total multiplicity."""
    sizes: dict[int, tuple[int, int]] = {}
    for block, multiplicity in blocks.items():
        distinct, total = sizes.get(block.count(1), (0, 0))
        sizes[block.count(1)] = (distinct + 1, total + multiplicity)
    return dict(sorted(sizes.items()))


@dataclass(frozen=True)
class SignCode:
    """Sign patterns spanned by binary rows. Digit i is 1 if the i-th non-zero value is negated."""

    span: tuple[str, ...]

    @property
    def size(self) -> int:
        return 1 << len(self.span)

    def basis(self, support: int) -> list[int]:
        """Return a basis of the code cut to its first `support` digits."""
        matrix = nmod_mat([[int(digit) for digit in row[:support]] for row in self.span], 2)
        echelon, rank = matrix.rref()
        return [int("".join(map(str, row)), 2) for row in echelon.tolist()[:rank]]

    def cut(self, length: int) -> "SignCode":
        """Return the code on its first `length` digits, spanned by independent rows."""
        return SignCode(tuple(f"{row:0{length}b}" for row in self.basis(length)))


@dataclass(frozen=True)
class SignArray:
    """Sign patterns listed as binary rows, in which 1 stands for a minus sign."""

    rows: tuple[str, ...]

    @property
    def size(self) -> int:
        return len(self.rows)

    def cut(self, length: int) -> "SignArray":
        return SignArray(tuple(row[:length] for row in self.rows))


Signs = SignCode | SignArray
