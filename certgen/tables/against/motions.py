"""Finding the symmetry of the domain that takes a rule's nodes to those of a table.

Each search is in doubles, has a limit on its work, and tolerates some wrong or missing rows. Points
are rows of stored coordinates, followed by the weight times a factor.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from flint import arb_mat, ctx
from scipy.linalg import orthogonal_procrustes, qr

from certgen.combinatorics.permutations import Permutation
from certgen.core.domains import Domain
from certgen.core.numbers import midpoint, to_fmpq
from certgen.tables.table import Floats, Fractions, Indices

MAX_COORDINATES = 300
MAX_PAIRS = 2_000_000
MAX_SAMPLE = 2000
MAX_WORK = 10**8
STEP_WORK = 2000  # What one step costs besides its numbers.


def signed_permutations(
    region: Domain, printed: Floats, rule: Floats, tolerance: float
) -> Iterator[Permutation]:
    """Symmetries that put ever more of the printed points on points of the rule.

    Entry j is +-(i + 1) if column j of the table is +- coordinate i of the rule.
    """
    if (n := region.n) > MAX_COORDINATES:
        return
    sample = min(MAX_SAMPLE, max(MAX_PAIRS // len(rule), 4))
    printed = printed[:: -(-len(printed) // sample)]
    # A symmetry exchanges coordinates of one kind, with the same second moment.
    kinds = [(i < region.block, region.moment([2 * (j == i) for j in range(n)])) for i in range(n)]
    best = work = 0

    def extend(chosen: Permutation, rows: Indices, nodes: Indices) -> Iterator[Permutation]:
        nonlocal best, work
        if (column := len(chosen)) == n:
            best = len(np.unique(rows))
            yield chosen
            return
        options = []
        for i in set(range(n)) - {abs(k) - 1 for k in chosen}:
            for sign in ((1,) if i < region.block else (1, -1)) * (kinds[i] == kinds[column]):
                fits = abs(printed[rows, column] - sign * rule[nodes, i]) <= tolerance
                work += len(rows) + STEP_WORK
                options.append((np.count_nonzero(np.bincount(rows[fits])), sign * (i + 1), fits))
        for count, k, fits in sorted(options, key=lambda option: -option[0]):
            if count > best and (work < MAX_WORK or not best):
                yield from extend((*chosen, k), rows[fits], nodes[fits])

    yield from extend((), *np.nonzero(abs(printed[:, -1:] - rule[:, -1]) <= tolerance))


def rotations(region: Domain, printed: Floats, rule: Floats, tolerance: float) -> Iterator[Floats]:
    """Orthogonal matrices, for the signed coordinates, that take some nodes to a printed basis."""
    theirs, ours = printed[:, region.block : -1], rule[:, region.block : -1]
    size, work = theirs.shape[1], 0
    slack = 2 * size * tolerance * max(1, abs(ours).max())
    squares = (ours * ours).sum(axis=1)

    def extend(basis: Indices, chosen: list[int]) -> Iterator[Floats]:
        nonlocal work
        if len(chosen) == size:
            work += 20 * len(printed) * size + 20 * STEP_WORK
            yield np.asarray(orthogonal_procrustes(ours[chosen], theirs[basis])[0], dtype=float)
            return
        row, work = basis[len(chosen)], work + len(rule) * size + 4 * STEP_WORK
        products = theirs[basis[: len(chosen)]] @ theirs[row]
        fits = (abs(ours @ ours[chosen].T - products) <= slack).all(axis=1)
        fits &= abs(squares - theirs[row] @ theirs[row]) <= slack
        for node in np.flatnonzero(fits & (abs(rule[:, -1] - printed[row, -1]) <= tolerance)):
            if work < MAX_WORK:
                yield from extend(basis, [*chosen, int(node)])

    rest = np.arange(len(printed))
    for _ in range(2):  # The first basis may hold a wrong row.
        if len(rest) >= size:
            basis, work = rest[qr(theirs[rest].T, pivoting=True)[-1][:size]], 0
            yield from extend(basis, [])
            rest = np.setdiff1d(rest, basis)


def fitted_rotation(ours: Fractions, theirs: Fractions, bits: int) -> Fractions:
    """The orthogonal Q for which ours Q is nearest to theirs, leaving out rows that are far off."""
    with ctx.workprec(2 * bits):
        first = _polar_factor(ours.T @ theirs)
        errors = abs(ours @ first - theirs).max(axis=1)
        near = errors <= 4 * sorted(errors)[len(errors) // 2]
        if np.linalg.matrix_rank(ours[near].astype(float)) < ours.shape[1]:
            return first
        return _polar_factor(ours[near].T @ theirs[near])


def _polar_factor(matrix: Fractions) -> Fractions:
    """Newton's iteration, which doubles the digits at each step once the scale is near 1."""
    scale = Fraction(float(np.linalg.norm(matrix.astype(float), 2)))
    factor = arb_mat([[to_fmpq(x / scale) for x in row] for row in matrix])
    for _ in range(2 * ctx.prec.bit_length() + 10):
        factor = ((factor + factor.inv().transpose()) / 2).mid()
    return np.array([list(map(midpoint, row)) for row in factor.tolist()])
