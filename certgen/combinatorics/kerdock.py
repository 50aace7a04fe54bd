"""Kerdock's codes: sign patterns of strength 5, half as many as a linear code needs.

They are the Gray images of extended cyclic codes over Z/4 (Hammons, Kumar, Calderbank, Sloane and
Sole, 1994). The one of length 16 is that of Nordstrom and Robinson.
"""

from functools import cache
from itertools import product

from certgen.combinatorics.families import SignArray

# For each length, a divisor of x^(length/2 - 1) - 1 modulo 4 that is primitive modulo 2, without
# its leading 1 and with the constant first. The next code would take 17 MB of a certificate.
RECURRENCES = {16: (3, 1, 2), 64: (3, 2, 3, 0, 0)}
GRAY = ("00", "01", "11", "10")


@cache
def kerdock_signs(length: int) -> SignArray | None:
    """Return the shortest Kerdock code that covers this length, cut to it.

    >>> kerdock_signs(16).size
    256
    """
    whole = min((known for known in RECURRENCES if known >= length), default=None)
    if whole is None:
        return None
    recurrence, rows = RECURRENCES[whole], []
    for start in product(range(4), repeat=len(recurrence)):
        word = list(start)
        while len(word) < whole // 2 - 1:
            last = word[-len(recurrence) :]
            word.append(-sum(c * x for c, x in zip(recurrence, last, strict=True)) % 4)
        rows += ["".join(GRAY[(x + shift) % 4] for x in (0, *word)) for shift in range(4)]
    return SignArray(tuple(rows)).cut(length)
