"""Charts of nodes against degree and against dimension, beside other counts and the bound."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from math import log10
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from certgen.catalogue.published_counts import published_count
from certgen.core.bounds import best_lower_bound
from certgen.core.certificate import Certificate
from certgen.core.domains import region_of
from certgen.core.problem import Problem
from certgen.outputs.plots.figures import COLOURS, INK, figure_bytes

Counts = Mapping[tuple[str, int, int], int]  # by domain, dimension and degree
Series = dict[int, int]  # by dimension, or by degree

DIMENSIONS_WORTH_A_CHART = 4
MAX_CHARTS = 18
DIMENSIONS_BY_DEGREE = (2, 3)
MAX_NODES_ON_A_LINEAR_SCALE = 3000
INCHES = (3.9, 2.9)


class Chart(NamedTuple):
    file: str
    title: str
    svg: bytes


def comparable(certificate: Certificate) -> tuple[str, int, int] | None:
    """Domain, dimension and degree, if the rule is positive, inside and for the usual measure."""
    problem = certificate.problem
    if problem.has_usual_measure and certificate.is_positive_and_inside:
        return problem.domain, problem.dim, problem.degree
    return None


def degree_charts(rules: Sequence[Certificate]) -> list[Chart]:
    """A chart for each domain of dimension 2 or 3 that has a rule."""
    counts = sorted((key, rule.nodes) for rule in rules if (key := comparable(rule)))
    result = []
    for domain, dim in sorted({key[:2] for key, _ in counts if key[1] in DIMENSIONS_BY_DEGREE}):
        ours = {key[2]: nodes for key, nodes in reversed(counts) if key[:2] == (domain, dim)}
        svg = figure_bytes(partial(_draw_by_degree, domain, dim, ours), INCHES, "svg")
        noun = region_of(domain, dim).noun.replace("^2", "²").replace("^3", "³")
        result.append(Chart(f"charts/{domain}-d{dim}.svg", noun[0].upper() + noun[1:], svg))
    return result


def dimension_charts(rules: Sequence[Certificate], paper: Counts) -> list[Chart]:
    """A chart for each domain and degree that has several dimensions, or rules in the paper."""
    keyed = [(key, rule.nodes) for rule in rules if (key := comparable(rule))]
    ours = _series((key, nodes) for key, nodes in keyed if not region_of(*key[:2]).fixed_dim)
    theirs = _series(paper.items())
    chosen = [key for key in ours if key in theirs or len(ours[key]) >= DIMENSIONS_WORTH_A_CHART]
    result = []
    fullest = sorted(chosen or ours, key=lambda key: (key not in theirs, -len(ours[key]), key))
    for domain, degree in sorted(fullest[:MAX_CHARTS]):
        draw = partial(
            _draw_by_dimension,
            domain,
            degree,
            ours[domain, degree],
            theirs.get((domain, degree), {}),
        )
        title = f"{domain.capitalize()}, degree {degree}"
        svg = figure_bytes(draw, INCHES, "svg")
        result.append(Chart(f"charts/{domain}-{degree}.svg", title, svg))
    return result


def _series(counts: Iterable[tuple[tuple[str, int, int], int]]) -> dict[tuple[str, int], Series]:
    """The least count at each dimension."""
    series: dict[tuple[str, int], Series] = defaultdict(dict)
    for (domain, dim, degree), count in sorted(counts):
        series[domain, degree].setdefault(dim, count)
    return dict(series)


def _draw_by_degree(domain: str, dim: int, ours: Series, axes: Axes) -> None:
    degrees = range(max(0, min(ours) - 1), max(ours) + 2)
    problems = {t: Problem(domain, dim, t) for t in degrees}
    published = {t: count.nodes for t in degrees if (count := published_count(problems[t]))}
    bound = {t: best_lower_bound(problem)[0] for t, problem in problems.items()}
    is_linear = max(ours.values()) <= MAX_NODES_ON_A_LINEAR_SCALE
    _draw(axes, "degree", ours, ("published", published), bound, float if is_linear else log10)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))


def _draw_by_dimension(domain: str, degree: int, ours: Series, theirs: Series, axes: Axes) -> None:
    first, last = min([*ours, *theirs]), max([*ours, *theirs])
    dims = range(max(1, first - 1), last + 2)
    bound = {dim: best_lower_bound(Problem(domain, dim, degree))[0] for dim in dims}
    _draw(axes, "dimension", ours, ("Sawa and Xu", theirs), bound, log10)
    if last > 50:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(FuncFormatter(lambda dim, _: f"{dim:g}"))
    else:
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))


def _draw(
    axes: Axes,
    across: str,
    ours: Series,
    others: tuple[str, Series],
    bound: Series,
    scale: Callable[[int], float],
) -> None:
    def plot(label: str, series: Series, **style: Any) -> None:
        # The logarithm is taken here, since a count may be too large for a double.
        if series:
            axes.plot(list(series), list(map(scale, series.values())), label=label, **style)

    plot(*others, color=COLOURS[1], marker="s", markersize=4.5, linewidth=0, mfc="w")
    plot("fewest here", ours, color=COLOURS[0], marker="o", markersize=3, linewidth=0)
    plot("lower bound", bound, color=INK, linewidth=0.9, zorder=1)
    if scale is log10:
        _mark_counts(axes)
    else:
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.set(xlabel=across, ylabel="nodes")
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
