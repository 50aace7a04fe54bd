"""Nodes against dimension, one chart a domain and degree, beside the paper and the bound."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import partial
from math import log10
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from certgen.checking import Verdict
from certgen.model.bounds import lower_bound
from certgen.model.draft import SURFACE_GAMMA, Problem
from certgen.outputs.plots.figures import COLOURS, INK, figure_bytes

Counts = Mapping[tuple[str, int, int], int]  # by domain, dimension and degree
Series = dict[int, int]  # by dimension

DIMENSIONS_WORTH_A_CHART = 4
MOST_CHARTS = 16


class Chart(NamedTuple):
    file: str
    title: str
    svg: bytes


def comparable(verdict: Verdict) -> tuple[str, int, int] | None:
    """The key of a rule of the paper's kind: positive, inside, and for the usual measure."""
    usual = "-1/2" if verdict.domain == "sphere" else "0"
    if verdict.gamma == usual and verdict.positive and verdict.inside:
        return str(verdict.domain), verdict.dim or 0, verdict.degree or 0
    return None


def charts(verdicts: Iterable[Verdict], paper: Counts) -> list[Chart]:
    """Of many domains and degrees, only those with several dimensions or with the paper's rules."""
    ours = _series((key, v.nodes or 0) for v in verdicts if (key := comparable(v)))
    theirs = _series(paper.items())
    chosen = [key for key in ours if key in theirs or len(ours[key]) >= DIMENSIONS_WORTH_A_CHART]
    result = []
    for domain, degree in sorted(chosen or ours)[:MOST_CHARTS]:
        draw = partial(
            _draw, domain, degree, ours[domain, degree], theirs.get((domain, degree), {})
        )
        title = f"{domain.capitalize()}, degree {degree}"
        svg = figure_bytes(draw, (3.9, 2.9), "svg")
        result.append(Chart(f"charts/{domain}-{degree}.svg", title, svg))
    return result


def _series(counts: Iterable[tuple[tuple[str, int, int], int]]) -> dict[tuple[str, int], Series]:
    """The least count at each dimension."""
    series: dict[tuple[str, int], Series] = defaultdict(dict)
    for (domain, dim, degree), count in sorted(counts):
        series[domain, degree].setdefault(dim, count)
    return dict(series)


def _draw(domain: str, degree: int, ours: Series, theirs: Series, axes: Axes) -> None:
    first, last = min([*ours, *theirs]), max([*ours, *theirs])
    dims = range(max(1, first - 1), last + 2)
    bound = {dim: lower_bound(Problem(domain, dim, degree, SURFACE_GAMMA)) for dim in dims}

    def plot(series: Series, label: str, **style: Any) -> None:
        # The logarithm is taken here, since a count may be too large for a double.
        if series:
            axes.plot(list(series), list(map(log10, series.values())), label=label, **style)

    plot(theirs, "Sawa and Xu", color=COLOURS[1], marker="s", markersize=4.5, linewidth=0, mfc="w")
    plot(ours, "fewest here", color=COLOURS[0], marker="o", markersize=3, linewidth=0)
    plot(bound, "lower bound", color=INK, linewidth=0.9, zorder=1)
    if last > 50:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(FuncFormatter(lambda dim, _: f"{dim:g}"))
    else:
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    _mark_counts(axes)
    axes.set(xlabel="dimension", ylabel="nodes")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", linewidth=0.4, color="#dddddd")
    spacing: dict[str, Any] = {"handlelength": 1, "handletextpad": 0.3, "columnspacing": 0.9}
    axes.legend(
        frameon=False,
        fontsize=8,
        ncols=3,
        loc="lower right",
        bbox_to_anchor=(1.03, 0.98),
        **spacing,
    )


def _mark_counts(axes: Axes) -> None:
    """Label the logarithms with powers of ten, or where they are few with 1, 2, 5, 10, ...."""
    low, high = axes.get_ylim()
    if high - low < 2.5 and high < 6:
        counts = [first * 10**power for power in range(6) for first in (1, 2, 5)]
        shown = [count for count in counts if low <= log10(count) <= high]
        axes.set_yticks(list(map(log10, shown)), list(map(str, shown)))
    else:
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda power, _: f"$10^{{{power:g}}}$"))
