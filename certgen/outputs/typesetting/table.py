"""A rule's table for a journal: one row for each orbit, in aligned columns of decimals.

`certgen.tables.against.compact` reads it back, so the two files change together.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice

from certgen.core.exact_rule import CompactRow
from certgen.core.listing import node_on
from certgen.core.rounding import Real
from certgen.errors import GaveUpError
from certgen.outputs.export.elements import element_for
from certgen.outputs.export.tabulation import Layout
from certgen.outputs.statements.spelling import SHOWN_DIGITS
from certgen.outputs.statements.statement import Statement
from certgen.outputs.typesetting.expansion import column_symbols, expansion_text

MAX_DIGITS = 50
MAX_FACTOR_ROWS = 2000
MAX_NAMED_COLUMNS = 8  # In a longer node, equal neighbours are written once.
MAX_EXACT_COUNT = 10**12
CHARACTERS_IN_A_LINE = 120
# A tabular cannot break across pages, so a long table is several floats.
LINES_ON_A_PAGE = range(40, 46)
MAX_WAITING_FLOATS = 12

# Only TeX knows the size of the page, so it tries smaller type until the table fits.
FIT = r"""\providecommand{\certgenfit}[1]{\par\smallskip{\upshape\def\arraystretch{1}%
  \def\attempt##1{\setbox0\hbox{##1\tabcolsep=.45em#1}}%
  \def\scaled##1{\ifdim\wd0>\linewidth
    \attempt{\scriptsize\font\certgenfont=cmr10 at##1pt\certgenfont}\fi}%
  \attempt\footnotesize
  \ifdim\ht0>.43\textheight\attempt\scriptsize\fi\ifdim\wd0>\linewidth\attempt\scriptsize\fi
  \scaled7\scaled{6.5}\scaled6\scaled{5.5}\scaled5\scaled{4.5}%
  \hbox to\linewidth{\hfil\box0\hfil}}}"""
RULE = r"\hline\noalign{\vskip2pt}"

Cells = list[str]


class JournalTable:
    """The rows are orbits, or the nodes of factors. On a chosen element a product is listed."""

    def __init__(self, statement: Statement, layout: Layout) -> None:
        self.statement, self.digits = statement, layout.digits or SHOWN_DIGITS
        self.element = element_for(statement.problem.region, layout.element)
        rows = statement.rule.compact_rows()
        if statement.is_product:
            rows = self._single_nodes() if layout.element else islice(rows, MAX_FACTOR_ROWS + 1)
        self.rows = list(rows)
        self.has_factors = any(row.factor for row in self.rows)
        self.is_cut = self.has_factors and len(self.rows) > MAX_FACTOR_ROWS
        del self.rows[MAX_FACTOR_ROWS if self.is_cut else len(self.rows) :]
        self.has_names = not self.has_factors and self.element.width <= MAX_NAMED_COLUMNS

    def lines(self, label: str) -> Iterator[str]:
        """The floats. The first has the caption and the label."""
        headings, rows = self._cells()
        pages = _pages(rows)
        columns = "r" * headings.index("Weight") + "l" * (len(headings) - headings.index("Weight"))
        place = "p" if len(pages) > 1 else "tp"
        for number, page in enumerate(pages, 1):
            yield rf"\begin{{table*}}[{place}]"
            if number == 1:
                yield rf"\caption[{{{self.statement.title}}}]{{\sloppy {self._caption()}}}"
                yield rf"\label{{{label}}}"
            else:
                yield rf"\centerline{{Table~\ref{{{label}}}, continued.}}"
            yield rf"\certgenfit{{\begin{{tabular}}{{@{{}}{columns}@{{}}}}{RULE}"
            yield " & ".join(headings) + rf" \\ {RULE}"
            yield from (" & ".join(line) + r" \\" for line in page)
            yield r"\hline\end{tabular}}"
            yield r"\end{table*}" + r"\clearpage" * (number % MAX_WAITING_FLOATS == 0)

    def _caption(self) -> str:
        statement = self.statement
        sentences = [f"{statement.title}, for {statement.measure}, to {self.digits} digits."]
        if self.has_factors:
            sentences.append("The rows are nodes of factors, which combine as the text says.")
        else:
            sentences.append(expansion_text(statement, self.element, self.rows))
        if not self.has_names:
            sentences.append(r"An entry $a\,[{\times}k]$ stands for $k$ coordinates equal to $a$.")
        if self.is_cut:
            sentences.append(f"Only the first {MAX_FACTOR_ROWS} rows are shown.")
        return "\n".join(sentences)

    def _cells(self) -> tuple[Cells, list[list[Cells]]]:
        """The headings, and the lines of each row. A node that is too long goes on below."""
        rows = self.rows
        leading: dict[str, Cells] = {}
        if self.has_factors:
            leading["Factor"] = [row.factor for row in rows]
        if len({row.symmetry for row in rows}) > 1 and not self.has_factors:
            leading["Symmetry"] = [row.symmetry for row in rows]
        if any(row.size > 1 for row in rows):
            leading["Nodes"] = [_count(row.size) for row in rows]
        leading["Weight"] = _aligned([[_decimal(row.weight, self.digits) for row in rows]])[0]
        nodes = _aligned([self._node(row) for row in rows])
        room = CHARACTERS_IN_A_LINE - sum(max(map(_width, cells)) for cells in leading.values())
        fitting = max(1, room // max(_width(cell) for node in nodes for cell in node))
        length = max(map(len, nodes))
        across = -(-length // -(-length // fitting))  # Lines of nearly equal length.
        names = ["Node", *[""] * (across - 1)]
        if self.has_names:
            symbols = column_symbols(self.element)
            names = [f"${', '.join(symbols[i::across])}$" for i in range(across)]
        blank = [""] * len(leading)
        return [*leading, *names], [
            [[*(blank if i else first), *node[i : i + across]] for i in range(0, len(node), across)]
            for *first, node in zip(*leading.values(), nodes, strict=True)
        ]

    def _node(self, row: CompactRow) -> Cells:
        inside = bool(self.statement.certificate.verdict.inside)
        node = row.node if row.factor else node_on(self.element, row.node, inside=inside)
        cells = [_decimal(x, self.digits) for x in node]
        if self.has_names:
            return cells
        runs = ((cell, len(list(run))) for cell, run in groupby(cells))
        return [cell + rf"\,[$\times${times}]" * (times > 1) for cell, times in runs]

    def _single_nodes(self) -> Iterator[CompactRow]:
        certificate = self.statement.certificate
        if certificate.nodes > MAX_FACTOR_ROWS:
            raise GaveUpError(
                f"with --element the table lists every node of a product, and this rule has "
                f"{certificate.nodes_text}, past the limit of {MAX_FACTOR_ROWS}; without "
                "--element it lists the factors"
            )
        return certificate.rule.node_rows()


def _decimal(value: Real, digits: int) -> str:
    rounded = value.digits(digits)
    mantissa, power = rounded.parts() if rounded.units else ("0", 0)
    return mantissa.replace("-", "$-$") + rf"$\cdot10^{{{power}}}$" * bool(power)


def _count(size: int) -> str:
    return str(size) if size < MAX_EXACT_COUNT else _decimal(Real.of(size), 6)


def _aligned(rows: Sequence[Cells]) -> list[Cells]:
    """If any number has a minus sign, the others leave room for one."""
    if not any(cell.startswith("$-$") for row in rows for cell in row):
        return list(rows)
    return [[r"\phantom{$-$}" * (not cell.startswith("$-$")) + cell for cell in r] for r in rows]


def _width(cell: str) -> int:
    """About how many digits would be as wide as the cell and the space after it."""
    for markup in (r"\phantom", r"\cdot", r"\times", r"\,", *"${}^"):
        cell = cell.replace(markup, "")
    return len(cell) + 1


def _pages(rows: list[list[Cells]]) -> list[list[Cells]]:
    """The lines on each page: equally many, if the pages are still full then."""
    total, most = sum(map(len, rows)), LINES_ON_A_PAGE[-1]
    count = -(-total // most)
    if total // count in LINES_ON_A_PAGE:
        most = -(-total // count)
    pages: list[list[Cells]] = [[]]
    for row in rows:
        for index, line in enumerate(row):
            needed = len(row) if index == 0 and len(row) <= most else 1
            if len(pages[-1]) + needed > most:
                pages.append([])
            pages[-1].append(line)
    return pages
