"""Balanced families of blocks: every set of s <= t points is covered equally often."""

from collections import Counter
from itertools import combinations, compress
from math import comb
from typing import NamedTuple

from .errors import Rejection
from .forms import shown
from .limits import Limits
from .permutations import orbit_of, read_generators
from .syntax import Json

# Each block, as n bytes 0 or 1, with its multiplicity.
Blocks = Counter[bytes]

IS_ZERO = bytes([1] + [0] * 255)


class Code(NamedTuple):
    """The span of the rows over Z/prime. A coordinate is `width` digits in a row."""

    prime: int
    width: int
    rows: list[bytes]


class BlockReader:
    """Spreads base blocks by their group. The size is not known before, so the steps are capped."""

    def __init__(self, n: int, limits: Limits) -> None:
        self.n, self.limits, self.steps = n, limits, 0

    def read(self, design: Json, name: str) -> Blocks:
        moves = read_generators(design["generators"], self.n, signed=False)
        steps_a_block = (self.n + 10) * (len(moves) + 1)
        blocks: Blocks = Counter()
        for number, base in enumerate(design["blocks"], 1):
            points = set(base["points"])
            if base["points"] != sorted(points) or max(points) > self.n or len(points) == self.n:
                raise Rejection(
                    "bad-block",
                    f"{name}: block {number} must be a rising list of some of 1..{self.n}, not all",
                )
            start = tuple(int(point in points) for point in range(1, self.n + 1))
            members = orbit_of(start, moves, self.limits.most["design-steps"] // steps_a_block)
            self.steps += len(members) * steps_a_block
            self.limits.require("design-steps", self.steps)
            for member in members:
                blocks[bytes(member)] += base["multiplicity"]
        return blocks


def read_code(design: Json, n: int, name: str) -> Code:
    prime, width = design["prime"], design["width"]
    rows = [bytes(map(int, row)) for row in design["span"]]
    if prime not in (2, 3, 5, 7) or any(max(row) >= prime for row in rows):
        raise Rejection("bad-block", f"{name}: the prime must be 2, 3, 5 or 7, above every digit")
    if any(len(row) != n * width for row in rows):
        raise Rejection("wrong-length", f"{name}: each row needs {shown(n * width)} digits")
    return Code(prime, width, rows)


def balanced_blocks(design: Blocks | Code, n: int, t: int, name: str) -> Blocks:
    """The blocks, once they are proved balanced."""
    if isinstance(design, Code):
        return _zero_patterns(design, n, min(t, n), name)
    for s in range(1, min(t, n) + 1):
        _require_equal_cover(design, n, s, name)
    return design


def _require_equal_cover(blocks: Blocks, n: int, s: int, name: str) -> None:
    points = range(1, n + 1)
    cover: Counter[tuple[int, ...]] = Counter()
    for block, multiplicity in blocks.items():
        for subset in combinations(compress(points, block), s):
            cover[subset] += multiplicity
    if not cover:
        return
    first, times = next(iter(cover.items()))
    for subset in combinations(points, s):
        if cover[subset] != times:
            raise Rejection(
                "design-unbalanced",
                f"{name}: the blocks cover {list(first)} {shown(times)} times, "
                f"but {list(subset)} {shown(cover[subset])} times",
            )


def _zero_patterns(code: Code, n: int, strength: int, name: str) -> Blocks:
    patterns = Counter(_zero_pattern(word, code.width) for word in _words(code))
    # At least 1 / q^s of the words vanish on s coordinates, and exactly that share if and only if
    # these are independent. So one count decides all the sets of coordinates at once.
    vanishing = sum(count * comb(block.count(1), strength) for block, count in patterns.items())
    q = code.prime**code.width
    if vanishing * q**strength != patterns.total() * comb(n, strength):
        raise Rejection("code-too-weak", f"{name}: the code has strength less than {strength}")
    # The empty and the full block cover all sets of one size alike, so the rest is balanced too.
    blocks = Counter({block: count for block, count in patterns.items() if 0 < block.count(1) < n})
    if not blocks:
        raise Rejection("bad-block", f"{name}: the code gives no block")
    return blocks


def _words(code: Code) -> list[bytes]:
    """Words are added as integers with one byte a digit, so that no sum carries."""
    length = len(code.rows[0])
    reduced = bytes(digit % code.prime for digit in range(256))
    words = [bytes(length)]
    for row in code.rows:
        step = int.from_bytes(row)
        words = [
            (start + times * step).to_bytes(length).translate(reduced)
            for start in map(int.from_bytes, words)
            for times in range(code.prime)
        ]
    return words


def _zero_pattern(word: bytes, width: int) -> bytes:
    any_digit = 0
    for place in range(width):
        any_digit |= int.from_bytes(word[place::width])
    return any_digit.to_bytes(len(word) // width).translate(IS_ZERO)
