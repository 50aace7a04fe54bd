"""The smallest isometric embeddings of l_2^n in l_p^N that we have, and the manual's page of them.

`python -m certgen.outputs.embeddings > docs/embeddings.md` writes the page.
"""

from collections.abc import Iterator
from contextlib import suppress

from certgen.catalogue.index import answering, read_index
from certgen.core.bounds import best_lower_bound
from certgen.core.certificate import Certificate
from certgen.core.files import write_lines
from certgen.core.problem import Problem
from certgen.core.properties import Properties
from certgen.errors import GaveUpError
from certgen.generation import generate
from certgen.rule import certificate_of

PAGE_DIMENSIONS = (3, 4, 5, 6, 7, 8, 12, 16, 23, 24)
PAGE_POWERS = (4, 6, 8, 10)
PAGE_HEAD = """\
# Isometric embeddings

An N by n matrix A with ‖Ax‖ₚ = ‖x‖₂ for all x embeds l₂ⁿ isometrically in lₚᴺ. For an even p, the
rows of such a matrix are multiples of the nodes of a positive rule of degree p on the sphere in Rⁿ.
Opposite nodes share a row.

```sh
certgen embedding --n 4 --p 6 -o matrix.csv
```

This writes the matrix with the fewest rows that we have, as CSV without a header. Its entries are
doubles, each within a few units in the last place. With `--rational`, each row is a rational
vector times the p-th root of a rational number. For the exact numbers, run `certgen identity` on
the rule. In Python, `Rule.embedding(p)` gives the matrix of any such rule.

In the table, **ours** is the N of that command. **Sawa and Xu** is the least N that a positive rule
of their paper gives, among those in the catalogue; see [the corrections](errata.md). No embedding
has fewer rows than the **bound**, which is C(n + p/2 - 1, n - 1), or for n = 4 and p = 10 comes
from Delsarte's linear program. Other authors' embeddings are not compared here.
`python -m certgen.outputs.embeddings` writes this page.

| n | p | Ours | Sawa and Xu | Bound | |
|--:|--:|--:|--:|--:|---|"""


def row_count(certificate: Certificate) -> int:
    """The most rows that the embedding of a sphere rule has."""
    return certificate.nodes // (2 if certificate.rule.is_antipodal else 1)


def least_rows(n: int, p: int) -> int:
    """A lower bound on N: the rows and their opposites are a positive rule of degree p + 1."""
    return -(-best_lower_bound(Problem("sphere", n - 1, p + 1))[0] // 2)


def smallest_embedding(n: int, p: int, *, rational: bool = False) -> Certificate:
    """The rule on the sphere in R^n, for n >= 2, that gives the fewest rows for an even p."""
    problem = Problem("sphere", n - 1, p)
    best = certificate_of(generate("sphere", n - 1, p + 1, rational=rational))
    # A rule with more nodes has fewer rows if it is antipodal and the smallest rule is not.
    for entry in answering(read_index(dim=n - 1), problem, Properties(rational=rational)):
        if entry.nodes // 2 < row_count(best) > least_rows(n, p):
            best = min(best, entry.certificate(), key=row_count)
    if best_lower_bound(problem)[0] < row_count(best):
        with suppress(GaveUpError):
            even = certificate_of(generate("sphere", n - 1, p, rational=rational))
            best = min(best, even, key=row_count)
    return best


def page_lines() -> Iterator[str]:
    """The lines of docs/embeddings.md."""
    yield PAGE_HEAD
    for n in PAGE_DIMENSIONS:
        for p in PAGE_POWERS:
            yield page_row(n, p)


def page_row(n: int, p: int) -> str:
    """One row of the page's table."""
    best, bound = smallest_embedding(n, p), least_rows(n, p)
    entries = answering(read_index(dim=n - 1), Problem("sphere", n - 1, p))
    # The paper's rules keep every change of signs, so they are antipodal.
    paper = [e.nodes // 2 for e in entries if e.is_from_paper and e.problem.degree <= p + 1]
    ours = f"{'at most ' * best.at_most}{row_count(best):,}"
    theirs = f"{min(paper):,}" if paper else ""
    remark = "minimal" * (row_count(best) == bound)
    return f"| {n} | {p} | {ours} | {theirs} | {bound:,} | {remark} |"


if __name__ == "__main__":
    write_lines(None, page_lines())
