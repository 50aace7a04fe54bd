"""The page of the manual that sets the catalogue beside the paper and the lower bounds."""

from itertools import groupby

from certgen.catalogue.index import Entry, answering
from certgen.model.bounds import lower_bound
from certgen.model.draft import Problem
from certgen.paper.entries import paper_counts

INTRODUCTION = """\
# Node counts

`python -m certgen.catalogue compare` writes this page from the catalogue.

- **Nodes** is what `certgen generate` answers for the default gamma. A star marks a rule with
  nodes on the boundary of the simplex.
- **Paper** is the least true count that Sawa and Xu's parameters give, after the
  [errata](errata.md).
- **Bound** is Stroud's on the simplex, and Delsarte, Goethals and Seidel's on the sphere. No rule
  has fewer nodes, but few rules can have so few.
- A published rule is the work of the authors named; we proved it, and its certificate cites them.

No count here is claimed as a record.
"""
HEADER = """\
| d | Nodes | Paper | Bound | Nodes / bound | Made from |
|--:|--:|--:|--:|--:|---|"""


def comparison_page(entries: list[Entry]) -> str:
    problems = {entry.problem for entry in entries if not entry.is_from_paper}
    lines, paper = [INTRODUCTION.rstrip()], paper_counts()
    ordered = sorted(problems, key=lambda p: (p.domain, p.degree, p.dim))
    for (domain, degree), group in groupby(ordered, key=lambda p: (p.domain, p.degree)):
        lines += ["", f"## {domain.capitalize()}, degree {degree}", "", HEADER]
        for problem in group:
            best = answering(entries, problem)[0]
            lines.append(_row(problem, best, paper.get((domain, problem.dim, degree))))
    return "\n".join(lines) + "\n"


def _row(problem: Problem, best: Entry, in_paper: int | None) -> str:
    bound = lower_bound(problem)
    nodes = f"[{best.nodes:,}](../certificates/{best.file})" + "\\*" * (not best.interior)
    paper = f"{in_paper:,}" if in_paper else ""
    cells = (
        problem.dim,
        nodes,
        paper,
        f"{bound:,}",
        f"{best.nodes / bound:,.2f}",
        _origin(best),
    )
    return "| " + " | ".join(map(str, cells)) + " |"


def _origin(entry: Entry) -> str:
    folder, _, name = entry.file.partition("/")
    if folder != "published":
        return entry.construction
    authors = name.partition(f"-{entry.problem.domain}-")[0]
    return f"published by {' and '.join(authors.title().split('-'))}"
