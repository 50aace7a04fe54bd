"""The payload of a deposit."""

import html
import re
from collections.abc import Container
from typing import Any

from certgen import __version__
from certgen.core.certificate import Certificate
from certgen.core.numbers import rational_text
from certgen.core.problem import gamma_text
from certgen.core.wording import counted
from certgen.outputs.deposit.bag import zipped_bag
from certgen.outputs.deposit.metadata import Record, citation_file, crate_file, datacite_file
from certgen.outputs.deposit.tables import csv_tables, table_path
from certgen.outputs.publishing.checker_kit import (
    PROGRAM,
    SCHEMA_NAMES,
    check_command,
    checker_kit,
    own_license,
)
from certgen.outputs.publishing.citation import OWN_LICENSE, license_url
from certgen.outputs.publishing.collection import Collection, Leniency
from certgen.outputs.statements.user_text import credits_of

MAX_DOMAINS_NAMED = 8
CONTENTS = {
    PROGRAM: "The checker, as one Python program (a zip of its source)",
    "spec.md": "The definition of a certificate, and why the checks are a proof",
    **{name: f"The JSON Schema of format version {v}" for v, name in SCHEMA_NAMES.items()},
    "README.md": "What the deposit holds, and how to verify it",
    "LICENSE": "The terms of use",
    "CITATION.cff": "How to cite the deposit",
    "datacite.json": "The DataCite metadata",
}
TABLES_TEXT = """\
A table has a header and a row for each node, with the weight last. The numbers are rounded to 20
digits. The weights sum to 1, so the rule gives the mean; for the integral, multiply by the volume.
Columns `lambda1`, ... are barycentric coordinates, and columns `x1`, ... are Cartesian. A cube is
[0, 1]^d. The prism is the triangle (0, 0), (1, 0), (0, 1) times [0, 1]. The pyramid has the base
[0, 1]^2 and the apex (0, 0, 1). The Gaussian is the standard normal distribution.

Where the number of nodes is only "at most", rows may coincide and may be fewer than that number.

The checker proves the certificates, not the tables. `certgen export` makes a table again from its
certificate, at any precision.
"""


def deposit_bytes(collection: Collection, record: Record, leniency: Leniency) -> bytes:
    """Return the zip of a deposit. The same arguments give the same bytes."""
    kit, credited, tables = checker_kit(), _credited(collection), csv_tables(collection)
    abstract = " ".join([_abstract(collection), *map(_credit_sentence, credited.items())])
    files = {
        **{f"certificates/{name}": certificate.raw for name, certificate in collection.items()},
        **{table_path(name): table for name, table in tables.items()},
        **kit,
        "README.md": _readme(collection, tables, record, leniency).encode(),
        "LICENSE": _license(record, sorted(kit)),
        "CITATION.cff": citation_file(record, abstract),
        "datacite.json": datacite_file(record, abstract),
    }
    about: dict[str, dict[str, Any]] = {name: {"name": text} for name, text in CONTENTS.items()}
    for name in kit:
        about[name]["license"] = {"@id": license_url(OWN_LICENSE)}
    for name, certificate in collection.items():
        theorem = " ".join(certificate.verdict.message.split())
        about[f"certificates/{name}"] = {"name": name, "description": theorem}
    for name in tables:
        about[table_path(name)] = {"name": f"The nodes and weights of {name}, rounded"}
    for credit, names in credited.items():
        for name in names:
            about[f"certificates/{name}"]["description"] += f" {credit}"
    files["ro-crate-metadata.json"] = crate_file(record, abstract, files, about)

    info = {"External-Description": record.title, "Bag-Software-Agent": f"certgen {__version__}"}
    if record.doi:
        info["External-Identifier"] = f"doi:{record.doi}"
    return zipped_bag(files, info, record.day)


def _abstract(collection: Collection) -> str:
    problems = [certificate.problem for certificate in collection.values()]
    titles = sorted({problem.region.title for problem in problems})
    if len(titles) > MAX_DOMAINS_NAMED:
        titles = sorted({f"the {problem.domain}" for problem in problems})
    domains = " and ".join(filter(None, [", ".join(titles[:-1]), titles[-1]]))
    rules = "One cubature rule" if len(collection) == 1 else f"{len(collection)} cubature rules"
    return (
        f"{rules} for {domains}. A rule is a JSON certificate with exact "
        "nodes and weights. The checker that comes with it proves its degree and its number of "
        "nodes, and needs only Python."
    )


def _credited(collection: Collection) -> dict[str, list[str]]:
    """Map each credit in the certificates' metadata to the certificates that give it."""
    credited: dict[str, list[str]] = {}
    for name, certificate in collection.items():
        parts = credits_of(certificate.metadata, ("credit", "source"))
        if credit := " ".join(f"{key}: {text.removesuffix('.')}." for key, text in parts):
            credited.setdefault(credit, []).append(name)
    return credited


def _credit_sentence(entry: tuple[str, list[str]]) -> str:
    credit, names = entry
    others = len(names) - 1
    more = f" and {counted(others, 'other')}" if others else ""
    return f"For {names[0]}{more}: {credit}"


def _credit_section(collection: Collection) -> list[str]:
    items = [
        f"- {_markdown(credit)} For {', '.join(f'`{name}`' for name in names)}."
        for credit, names in _credited(collection).items()
    ]
    return ["## Credit\n", *items, ""] if items else []


def _readme(
    collection: Collection, tabled: Container[str], record: Record, leniency: Leniency
) -> str:
    flags = leniency.flags_for(list(collection.values()))
    byline = [*(author.name for author in record.authors), record.day.isoformat()]
    if record.doi:
        byline.append(f"doi:{record.doi}")
    if record.url:
        byline.append(record.url)
    lines = [
        f"# {_markdown(record.title)}\n",
        f"By {_markdown('; '.join(byline))}\n",
        f"{_abstract(collection)}\n",
        *_credit_section(collection),
        "## Verify\n",
        "In this folder, with Python 3.11 or later and no other software:\n",
        f"    {check_command(flags, 'certificates')}\n",
        "It prints the theorem of each certificate, and exits 0 only if it proved them all.",
        "That runs the checker of this deposit. To rely on a checker of your own, install certgen",
        "and give it the zip or its folder; it then checks the manifests of the BagIt bag too:\n",
        f"    {' '.join(['certgen archive --verify', *flags, 'deposit.zip'])}\n",
        "## Files\n",
        "| File | Contents |\n|---|---|",
        "| `certificates/` | The rules, with exact numbers |",
        "| `tables/` | The nodes and weights of each rule that is small enough to list, as CSV |",
        *(f"| `{name}` | {text} |" for name, text in CONTENTS.items()),
        "| `ro-crate-metadata.json` | The RO-Crate metadata |\n",
        "## Tables\n",
        TABLES_TEXT,
        "## Rules\n",
        "| Certificate | Domain | Dimension | Degree | Gamma | Nodes | Positive | Inside | Table |",
        "|---|---|--:|--:|--:|--:|---|---|---|",
        *(_row(name, certificate, name in tabled) for name, certificate in collection.items()),
    ]
    return "\n".join(lines) + "\n"


def _row(name: str, certificate: Certificate, has_table: bool) -> str:
    verdict, problem = certificate.verdict, certificate.problem
    cells = [f"`{name}`", problem.region.noun, problem.dim, problem.degree]
    cells.append(gamma_text(problem.gamma))
    cells.append("at most " * certificate.at_most + rational_text(certificate.nodes))
    cells += ["yes" if claim else "no" for claim in (verdict.positive, verdict.inside, has_table)]
    return f"| {' | '.join(map(str, cells))} |"


def _license(record: Record, own_files: list[str]) -> bytes:
    text = (
        f"The certificates, tables and metadata are under the licence {record.license}:\n"
        f"{license_url(record.license)}\n\n"
        f"{', '.join(own_files)} come from certgen, under these terms:\n\n"
    )
    return text.encode() + own_license()


def _markdown(text: str) -> str:
    """Escape text for Markdown. A "<" becomes an entity, since not every dialect can escape it."""
    text = re.sub(r"[\\`*_{}\[\]#|~$]", r"\\\g<0>", text)
    return html.escape(text, quote=False)
