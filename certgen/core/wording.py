"""Counts and polynomials as they are written in messages."""

from collections.abc import Sequence

from certgen.core.numbers import rational_text
from certgen.core.rounding import Real

MIN_VAST_COUNT = 10**12


def count_text(count: int, *, at_most: bool = False) -> str:
    """Write a count for a message: in full below 10^12, and otherwise to two digits.

    With `at_most` the text says that the count is an upper bound, and it is rounded up.

    >>> count_text(4096), count_text(3**60), count_text(3**60, at_most=True)
    ('4096', '4.2e28', 'at most 4.3e28')
    """
    text = rational_text(count)
    if count >= MIN_VAST_COUNT:
        units, exponent = Real.of(count).digits(2)
        digits = str(units + (at_most and units * 10**exponent < count))
        text = f"{digits[0]}.{digits[1]}e{exponent + len(digits) - 1}"
    return "at most " * at_most + text


def nodes_text(count: int, *, at_most: bool = False) -> str:
    """Write a number of nodes as `count_text` does, followed by "node" or "nodes".

    >>> nodes_text(1), nodes_text(12, at_most=True)
    ('1 node', 'at most 12 nodes')
    """
    return f"{count_text(count, at_most=at_most)} node{'s' * (count != 1)}"


def counted(count: int, noun: str) -> str:
    """Write a count with its noun, such as "1 group" or "3 groups"."""
    return f"{count} {noun}{'s' * (count != 1)}"


def polynomial_text(coefficients: Sequence[int], letter: str) -> str:
    """Write a polynomial, given with its constant first, for `ExactRule.explanation`.

    >>> polynomial_text((1, -6, 1), "a")
    'a^{2} - 6*a + 1'
    """
    text = ""
    for k, coefficient in reversed(list(enumerate(coefficients))):
        if coefficient:
            size, power = rational_text(abs(coefficient)), f"{letter}^{{{k}}}" if k > 1 else letter
            term = size if k == 0 else power if size == "1" else f"{size}*{power}"
            text += f" - {term}" if coefficient < 0 else f" + {term}"
    return "-" * text.startswith(" - ") + text[3:]
