"""Large and hostile certificates, each built from a few parameters. Most are false."""

import random
from math import comb, factorial

from tests.checking.documents import document, twin

# Python hashes an integer by its remainder modulo this.
MODULUS = 2**61 - 1


def digits(count, seed=0):
    """A number with that many digits, as text. It ends in 1."""
    return "1" + "".join(random.Random(seed).choices("0123456789", k=count - 2)) + "1"


def cycle(n):
    return [*range(2, n + 1), 1]


def symmetric_group(n):
    return [cycle(n), [2, 1, *range(3, n + 1)]]


def full(n, degree, orbits=1, size=3):
    """Full orbits whose values and weights all have different denominators."""
    listed = [
        {
            "weight": f"1/{digits(size, -1 - k)}",
            "values": [[f"1/{digits(size, k + orbits + 1)}", 1], [f"{2 * k + 1}/2", n - 1]],
        }
        for k in range(orbits)
    ]
    return document("simplex", n - 1, degree, n * orbits, listed)


def field(e, size, degree, orbits=1, ends=2):
    """A dense polynomial that rises through one root in (0, 1), and dense positive numbers."""

    def number(seed):
        symbols = ["", "*theta", *(f"*theta^{k}" for k in range(2, e))]
        return " + ".join(digits(size, seed * e + k) + s for k, s in enumerate(symbols))

    polynomial = ["-1", *(digits(size, -k) for k in range(1, e + 1))]
    listed = [
        {"weight": number(3 * k + 1), "values": [[number(3 * k + 2), 1], [number(3 * k + 3), 3]]}
        for k in range(orbits)
    ]
    root = {"polynomial": polynomial, "interval": ["0", f"{digits(ends)}1/{digits(ends)}0"]}
    return document("simplex", 3, degree, 4 * orbits, listed, field=root)


def box(degree, places, whole=1):
    """A square system on the segment, with one unknown node and weight for each orbit."""
    size = (degree // 2 + 1) // 2 * 2
    front = "0" if whole == 1 else digits(whole)
    center = [f"{front}.{k % 9 + 1}{digits(places - 1, k)}" for k in range(size)]
    listed = [
        {"weight": f"u{k}", "values": [[f"u{k + 1}", 1], ["1", 1]]} for k in range(1, size, 2)
    ]
    return document("simplex", 1, degree, size, listed, box={"digits": places, "center": center})


def group(n, degree, factor=1, denominator=""):
    """One point with n different coordinates, under all permutations."""
    point = [f"{factor * (7 * 3**k + 7 * k + 1)}{denominator}" for k in range(n)]
    listed = [{"weight": "1", "point": point}]
    return document("simplex", n - 1, degree, factorial(n), listed, group=symmetric_group(n))


def group_box(n, degree):
    """The same, with every coordinate unknown."""
    listed = [{"weight": "1", "point": [f"u{k}" for k in range(1, n + 1)]}]
    unknowns = {"digits": 20, "center": [f"0.{digits(20, k)}" for k in range(n)]}
    more = {"box": unknowns, "group": [cycle(n)]}
    return document("simplex", n - 1, degree, n, listed, **more)


def plain_list(n, degree, count, denominator=""):
    listed = [
        {"weight": "1", "point": [f"{7 * (k * n + i) + 1}{denominator}" for i in range(n)]}
        for k in range(count)
    ]
    return document("simplex", n - 1, degree, count, listed, group=[])


def plain_box(degree, nodes):
    points = [
        {"weight": f"u{k}", "point": [f"u{k + 1}", f"u{k + 2}", f"1 - u{k + 1} - u{k + 2}"]}
        for k in range(1, 3 * nodes, 3)
    ]
    box = {"digits": 60, "center": [f"0.{digits(60, k)}" for k in range(3 * nodes)]}
    return document("simplex", 2, degree, nodes, points, box=box, group=[])


def two_values_and_negatives(half):
    """Half of this orbit would share one hash if its coordinates were numbered -1 and -2."""
    n, listed = 2 * half, [{"weight": "1", "point": ["1"] * half + ["2"] * half}]
    generators = [*symmetric_group(n), [-i for i in range(1, n + 1)]]
    return document("sphere", n - 1, 3, 2 * comb(n, half), listed, group=generators)


def colliding_values(count):
    listed = [
        {"weight": str(k * MODULUS), "values": [[str(k * MODULUS), 1], ["1", 1]]}
        for k in range(1, count + 1)
    ]
    return document("simplex", 1, 500, 2 * count, listed)


def sign_code(n, t, spacing=1):
    """All sign patterns, from unit rows. At a spacing of 61 the sums of columns share hashes."""
    units = ["0" * i + "1" + "0" * (n - 1 - i) for i in range(n)]
    rows = [row for unit in units for row in [unit] + ["0" * n] * (spacing - 1)]
    listed = [{"weight": "1", "squares": [["1", n]], "signs": {"span": rows}}]
    return document("sphere", n - 1, 2 * t, 2**n, listed)


def sign_array(n, t):
    listed = [
        {
            "weight": "1",
            "squares": [["1", n]],
            "signs": {"rows": [f"{w:0{n}b}" for w in range(2**n)]},
        }
    ]
    return document("sphere", n - 1, 2 * t, 2**n, listed)


def blocks(n, k, t, orbits=1, size=2):
    """All sets of k points, in each orbit with another multiplicity of `size` digits."""
    listed = [
        {
            "weight": "1",
            "values": [str(j + 2), "1"],
            "design": {
                "generators": symmetric_group(n),
                "blocks": [{"points": [*range(1, k + 1)], "multiplicity": int(digits(size, j))}],
            },
        }
        for j in range(orbits)
    ]
    return document("simplex", n - 1, t, orbits * comb(n, k), listed)


def code(n, prime, width, rows, t):
    draw = random.Random(0)
    span = ["".join(draw.choices("0123456"[:prime], k=n * width)) for _ in range(rows)]
    design = {"prime": prime, "width": width, "span": span}
    listed = [{"weight": "1", "values": ["1", "0"], "design": design}]
    return document("simplex", n - 1, t, 1, listed)


def nested(depth):
    return twin("simpson", metadata={"a": nested(depth - 1)["metadata"]} if depth > 2 else {})


# For each limit, files that exceed it by default. Each is a name, the limit, and how to build it.
PAST_A_LIMIT = [
    ("long text", "bytes", lambda: twin("simpson", metadata={"a": "x" * 4_000_000})),
    ("long list", "items", lambda: twin("simpson", metadata={"a": [0] * 100_000})),
    ("deep metadata", "nesting", lambda: nested(33)),
    ("high dimension", "dim", lambda: full(2002, 1)),
    ("high degree", "degree", lambda: full(2, 501)),
    ("long fraction", "digits", lambda: full(2, 1, size=10_001)),
    ("many denominators", "digits", lambda: full(2, 1, orbits=190, size=10_000)),
    ("large field", "field-degree", lambda: field(33, 2, 1)),
    ("many blocks", "design-steps", lambda: blocks(60, 30, 1)),
    ("large group", "nodes", lambda: group(12, 1)),
    ("many words", "nodes", lambda: code(50, 7, 1, 40, 1)),
    ("long words", "memory", lambda: code(100, 2, 2, 20, 1)),
    ("many partitions", "memory", lambda: full(2000, 500)),
    ("long powers", "work", lambda: full(2, 100, size=5000)),
    ("many orbits", "work", lambda: full(9, 30, orbits=11_000)),
    ("long plain list", "work", lambda: plain_list(2, 2, 24_000, "/7")),
    ("wide plain list", "work", lambda: plain_list(100, 50, 970, "/7")),
    ("long Sturm chains", "work", lambda: field(32, 1000, 1)),
    ("vast centers", "work", lambda: box(38, 10, whole=9000)),
    ("many places", "work", lambda: box(498, 9000)),
    ("many monomials", "work", lambda: group_box(40, 12)),
    ("strong signs", "work", lambda: sign_code(200, 12)),
    ("large blocks", "work", lambda: blocks(60, 59, 12)),
    ("vast multiplicities", "digits", lambda: blocks(10, 1, 10, orbits=300, size=4000)),
    ("colliding hashes", "work", lambda: colliding_values(11_000)),
]
