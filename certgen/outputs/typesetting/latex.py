"""A rule for a paper: LaTeX that needs no package, and a BibTeX entry."""

import re
from collections.abc import Iterable, Iterator

from certgen.model.sealing import Certificate
from certgen.outputs.publishing.citation import Citation
from certgen.outputs.statements.identities import IdentityStatement, identity_of
from certgen.outputs.statements.notation import LATEX
from certgen.outputs.statements.orbit_table import OrbitRow
from certgen.outputs.statements.statement import Statement
from certgen.outputs.statements.user_text import latex_text

# A tabular cannot break across pages, so a long table is several.
CHARACTERS_IN_A_LINE = 19
LINES_IN_A_TABLE = 18
LONGEST_SOURCE_LINE = 2000


def theorem_lines(certificate: Certificate) -> Iterator[str]:
    statement = Statement(certificate, LATEX)
    identity = identity_of(statement, exact=False)
    tables = list(_tables(statement.orbits))
    yield f"% Written by certgen from the certificate with SHA-256\n% {statement.sha256}"
    yield r"\ifcsname theorem\endcsname\else\newtheorem{theorem}{Theorem}\fi"
    yield r"\begin{theorem}\sloppy"
    yield statement.theorem
    yield from tables
    if identity:
        yield "The rule gives the identity"
        yield from _display(identity)
        yield from filter(None, [identity.legend, identity.embedding])
    yield from filter(None, [statement.numbers])
    yield "\\end{theorem}"
    yield r"\noindent"
    yield statement.legend
    yield statement.standing
    yield from (f"{key}: {text.removesuffix('.')}." for key, text in statement.credits)
    yield "The proof is the certificate with SHA-256 hash"
    yield rf"\begin{{center}}\small\texttt{{{statement.sha256}}}\end{{center}}"


def identity_lines(identity: IdentityStatement) -> Iterator[str]:
    yield from _display(identity)
    yield from filter(None, [identity.legend, identity.embedding])
    yield from (_short_lines(line) + r"\par" for line in identity.definitions)


def document_lines(body: Iterable[str]) -> Iterator[str]:
    lines = list(body)
    yield "\\documentclass{article}\n\\begin{document}"
    yield from lines
    yield "\\end{document}"


def bibtex_lines(certificate: Certificate, citation: Citation) -> Iterator[str]:
    statement = Statement(certificate, LATEX)
    key = f"certgen-{statement.sha256[:8]}"
    credits = (f"{name}: {text.removesuffix('.')}" for name, text in statement.credits)
    halves = rf"{statement.sha256[:32]}\allowbreak{{}}{statement.sha256[32:]}"
    fields = {
        "author": " and ".join(_bibtex_name(author.name) for author in citation.authors),
        "key": "" if citation.authors else key,
        "title": f"{{Cubature rule: {statement.title}, for {statement.measure}}}",
        "howpublished": rf"Certificate for certcheck, SHA-256 \texttt{{{halves}}}",
        "year": str(citation.day.year) if citation.day else "",
        "doi": citation.doi or "",
        "note": ". ".join(credits),
        "sha256": statement.sha256,
    }
    yield f"@misc{{{key},"
    yield from (f"  {name} = {{{text}}}," for name, text in fields.items() if text)
    yield "}"


def _bibtex_name(name: str) -> str:
    """Braces keep BibTeX from reading one name as several, or as too many parts."""
    text = latex_text(name)
    is_plain = name.count(",") < 2 and not re.search(r"(?i)\band\b|^others$|^,|,$", name)
    return text if is_plain else f"{{{text}}}"


def _display(identity: IdentityStatement) -> Iterator[str]:
    """A paragraph for each line, so that TeX may break both the lines and the page."""
    yield r"\begin{flushleft}\leftskip=4em\parindent=-2em\parskip=4pt"
    yield _short_lines(rf"\leavevmode${identity.left_side}$\par\nopagebreak")
    for line in identity.right_side:
        yield _short_lines(rf"\leavevmode\quad${{}}{line}$\par")
    yield r"\end{flushleft}"


def _tables(rows: list[OrbitRow]) -> Iterator[str]:
    tables, used = [list[str]()], 0
    for row in rows:
        height = max(1, len(re.sub(r"\\[a-z]+|[{} ]", "", row.node)) // CHARACTERS_IN_A_LINE)
        if tables[-1] and used + height > LINES_IN_A_TABLE:
            tables.append([])
            used = 0
        used += height
        symmetry = row.symmetry.replace("permutations", "perm.").replace(" and", ",")
        tables[-1].append(
            rf"\raggedright ${row.node}$ & ${row.weight}$ & ${row.size}$ & {symmetry} \\"
        )
    for table in tables:
        yield r"\begin{center}\upshape\footnotesize\renewcommand{\arraystretch}{1.5}\tabcolsep=4pt"
        yield r"\begin{tabular}{@{}p{0.33\linewidth}lrl@{}}"
        yield r"\hline Node & Weight & Nodes & Symmetry \\ \hline"
        yield from table
        yield "\\hline\n\\end{tabular}\n\\end{center}"


def _short_lines(text: str) -> str:
    """TeX reads only so much of one line. In a formula a line may end after any digit."""
    return re.sub(rf"(.{{{LONGEST_SOURCE_LINE},}}?[0-9])", "\\1%\n", text)
