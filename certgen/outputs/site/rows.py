"""What the table of the index shows of a rule, and what its filters look at."""

import re
from fractions import Fraction
from itertools import groupby
from math import log10
from typing import NamedTuple

from markupsafe import Markup

from certgen.catalogue.published_counts import PublishedCount, published_count
from certgen.core.domains import ALIASES
from certgen.core.problem import Problem
from certgen.core.rounding import Real
from certgen.outputs.site.charts import Counts, comparable
from certgen.outputs.statements.notation import HTML
from certgen.outputs.statements.orbit_table import spelt_runs
from certgen.outputs.statements.spelling import Speller
from certgen.outputs.statements.statement import Statement
from certgen.outputs.statements.user_text import credits_of

MAX_SHOWN_LETTERS = 120
MIN_ROUNDED_COUNT = 10**7


class IndexNumber(NamedTuple):
    """A number of the table, with a key that sorts as it does and fits in a double."""

    text: str
    key: float


class IndexRow(NamedTuple):
    stem: str  # the certificate's path without its ending
    problem: Problem
    domain: Markup
    domain_names: list[str]  # the name in the certificate, and then the everyday ones
    gamma: Markup | None  # None for the domain's usual measure
    nodes: IndexNumber
    at_most: bool
    is_minimal: bool
    bound: IndexNumber
    ratio: IndexNumber
    published: PublishedCount | None
    paper: IndexNumber | None
    qualities: dict[str, bool]
    origin: list[str]  # the construction and the credit, shortened
    caveat: str  # why a count under the published one may be no gain
    words: str  # all that the search looks at

    @property
    def published_by(self) -> str:
        return re.sub(r" \(.*\)", "", self.published.source) if self.published else ""


def index_row(statement: Statement, stem: str, paper_counts: Counts) -> IndexRow:
    """The row of one rule. Other people's counts stand only beside a rule of their kind."""
    certificate, problem, speller = statement.certificate, statement.problem, statement.speller
    verdict, key = certificate.verdict, comparable(certificate)
    paper = paper_counts.get(key) if key else None
    published = published_count(problem) if key else None
    nodes, bound = certificate.nodes, statement.comparison.bound
    aliases = [
        name for name, meaning in ALIASES.items() if meaning == (problem.domain, problem.dim)
    ]
    credits = dict(credits_of(certificate.metadata, ("construction", "credit", "source")))
    words = [problem.domain, problem.region.noun, *aliases, *credits.values(), stem]
    return IndexRow(
        stem=stem,
        problem=problem,
        domain=Markup(re.sub(r"\^(\d+)", r"<sup>\1</sup>", problem.region.noun)),
        domain_names=[problem.domain, *aliases],
        gamma=_unusual_gamma(problem, speller),
        nodes=_count(nodes, speller),
        at_most=certificate.at_most,
        is_minimal=nodes == bound,
        bound=_count(bound, speller),
        ratio=_ratio(nodes, bound, speller),
        published=published,
        paper=_count(paper, speller) if paper else None,
        qualities={
            "positive": bool(verdict.positive),
            "inside": bool(verdict.inside),
            "interior": bool(verdict.interior),
            "rational": bool(verdict.rational),
            "symmetric": certificate.properties.symmetric,
        },
        origin=[_shortened(credits[key]) for key in ("Construction", "Credit") if key in credits],
        caveat=published.caveat if published and nodes < published.nodes else "",
        words=" ".join([*words, published.source if published else ""]),
    )


def _unusual_gamma(problem: Problem, speller: Speller) -> Markup | None:
    if problem.has_usual_measure:
        return None
    if problem.has_one_gamma:
        return Markup(speller.number(problem.gammas[0]))
    runs = [(value, len(list(run))) for value, run in groupby(problem.gammas)]
    return Markup(spelt_runs(runs, speller.number, HTML))


def _count(count: int, speller: Speller) -> IndexNumber:
    """Short enough for one line. The rule's own page has every digit."""
    text = str(count) if count < MIN_ROUNDED_COUNT else speller.decimal(Real.of(count), 3)
    return IndexNumber(Markup(text), log10(count))


def _ratio(nodes: int, bound: int, speller: Speller) -> IndexNumber:
    ratio = Fraction(nodes, bound)
    text = f"{float(ratio):.2f}" if ratio < 100 else _count(round(ratio), speller).text
    return IndexNumber(text, log10(nodes) - log10(bound))


def _shortened(text: str) -> str:
    return text[:MAX_SHOWN_LETTERS] + "\N{HORIZONTAL ELLIPSIS}" * (len(text) > MAX_SHOWN_LETTERS)
