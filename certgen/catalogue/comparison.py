"""The page of the manual that compares the catalogue with published counts and lower bounds."""

from collections.abc import Iterator
from itertools import groupby
from textwrap import fill

from certgen.catalogue.index import ANY, Entry, answering
from certgen.catalogue.published_counts import PublishedCount, published_count
from certgen.core.bounds import lower_bound
from certgen.core.domains import DOMAINS
from certgen.core.problem import Problem
from certgen.core.properties import Properties
from certgen.paper.entries import paper_counts

INTRODUCTION = """\
# Node counts

`python -m certgen.catalogue compare` writes this page from the catalogue.

- **Nodes** is the catalogue's best rule for the usual measure. A star marks a rule with nodes on
  the boundary. **Symmetric** is its best with `--symmetric --interior`.
- **Published** is the fewest nodes that we found in print or in a public library for a positive
  rule, and **Published symmetric** the fewest for a fully symmetric one. The number in brackets
  is the [source](#sources). That is no complete survey, so no count is claimed as a record.
- **Paper** is the least true count that Sawa and Xu's parameters give, after the
  [errata](errata.md).
- **Bound** is the lower bound that `certgen list` prints. No rule has fewer nodes, but few rules
  can have so few.
- A rule made by other authors is solved again and proved here, and its certificate cites them.
  [The notice](../certificates/published/NOTICE.md) lists the sources and their licences.
- The catalogue has only a few small Gaussian rules. `generate` derives the others from rules on
  the sphere.
"""
TITLES = ("Nodes", "Published", "Symmetric", "Published symmetric", "Paper", "Bound", "Made from")
SYMMETRIC = Properties(symmetric=True, interior=True)
# Up to this dimension the catalogue has many degrees, so each dimension gets a table. Above it,
# each degree gets one.
MAX_LOW_DIM = {"simplex": 6, "sphere": 3, "cube": 3, "prism": 3, "pyramid": 3}
NEAR = 1.1
WIDTH = 100


def comparison_page(entries: list[Entry]) -> str:
    """The text of docs/comparison.md for these entries."""
    problems = sorted({e.problem for e in entries if not e.is_from_paper}, key=_position)
    published = [published_count(p, wanted) for p in problems for wanted in (ANY, SYMMETRIC)]
    sources = sorted({_source(count) for count in published if count}, key=str.lower)
    lines, paper = [INTRODUCTION, *_summary(entries, problems)], paper_counts()
    lines += _caveats(problems)
    for (_, title, first), members in groupby(problems, key=_table):
        rows = list(members)
        lines += ["", f"## {title}", *_caveats(rows), ""]
        lines += [_line(first, *TITLES), "|--:" * len(TITLES) + "|---|"]
        for problem in rows:
            in_paper = paper.get((problem.domain, problem.dim, problem.degree))
            key = problem.dim if first == "d" else problem.degree
            lines.append(_line(key, *_cells(entries, problem, in_paper, sources)))
    lines += ["", "## Sources", ""]
    lines += ["The brackets say where we found the tables; owner/name is a GitHub repository.", ""]
    lines += [f"{number}. {source}" for number, source in enumerate(sources, 1)]
    return "\n".join(lines) + "\n"


def _summary(entries: list[Entry], problems: list[Problem]) -> Iterator[str]:
    """A table that counts the rows in which ours is lower, the same or higher."""
    yield _line(
        "Kind",
        "Rows with both counts",
        "Ours is lower",
        "The same",
        "Up to a tenth higher",
        "Higher still",
    )
    yield "|---|" + "--:|" * 5
    for name, wanted in (("Any", ANY), ("Symmetric", SYMMETRIC)):
        ratios = [
            ours[0].nodes / published.nodes
            for problem in problems
            if (ours := answering(entries, problem, wanted))
            and (published := published_count(problem, wanted))
        ]
        fewer, same = sum(ratio < 1 for ratio in ratios), ratios.count(1)
        far = sum(ratio > NEAR for ratio in ratios)
        yield _line(name, len(ratios), fewer, same, len(ratios) - fewer - same - far, far)


def _caveats(problems: list[Problem]) -> list[str]:
    """A paragraph for each caveat that the published counts of these problems carry."""
    texts = {count.caveat for count in map(published_count, problems) if count and count.caveat}
    return [line for text in sorted(texts) for line in ("", fill(text, WIDTH))]


def _table(problem: Problem) -> tuple[tuple[bool, int, int], str, str]:
    """The position of a problem's table on the page, its title, and its first column's title."""
    order = DOMAINS.index(problem.domain)
    if problem.dim <= MAX_LOW_DIM.get(problem.domain, 0):
        noun = problem.region.noun
        return (False, order, problem.dim), noun[0].upper() + noun[1:], "Degree"
    title = f"{problem.domain.capitalize()}, degree {problem.degree}"
    return (True, order, problem.degree), title, "d"


def _position(problem: Problem) -> tuple[tuple[bool, int, int], int, int]:
    return _table(problem)[0], problem.dim, problem.degree


def _cells(
    entries: list[Entry], problem: Problem, in_paper: int | None, sources: list[str]
) -> Iterator[str]:
    for wanted in (ANY, SYMMETRIC):
        ours, count = answering(entries, problem, wanted), published_count(problem, wanted)
        yield _link(ours[0]) if ours else ""
        yield f"{count.nodes:,} ([{sources.index(_source(count)) + 1}](#sources))" if count else ""
    yield f"{in_paper:,}" if in_paper else ""
    yield f"{lower_bound(problem):,}"
    yield _origin(answering(entries, problem)[0])


def _source(count: PublishedCount) -> str:
    return count.source.partition(", at degree")[0]


def _link(entry: Entry) -> str:
    return f"[{entry.nodes:,}](../certificates/{entry.file})" + "\\*" * (not entry.interior)


def _line(*cells: object) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def _origin(entry: Entry) -> str:
    folder, _, name = entry.file.partition("/")
    if folder != "published":
        return entry.construction
    *others, last = name.partition(f"-{entry.problem.domain}-")[0].title().split("-")
    if last == "Al":
        return f"published by {others[0]} et al."
    return f"published by {', '.join(others)} and {last}" if others else f"published by {last}"
