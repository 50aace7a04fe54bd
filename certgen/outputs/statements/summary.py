"""A certificate described for the terminal."""

import textwrap
from collections.abc import Iterator

from certgen.core.certificate import Certificate
from certgen.core.numbers import Box, Field
from certgen.core.problem import gamma_text
from certgen.core.wording import count_text
from certgen.outputs.statements.identities import identity_of
from certgen.outputs.statements.notation import PLAIN
from certgen.outputs.statements.orbit_table import OrbitRow
from certgen.outputs.statements.statement import Statement

WIDTH = 100


def summary_lines(certificate: Certificate) -> Iterator[str]:
    statement, verdict = Statement(certificate, PLAIN), certificate.verdict
    identity = identity_of(statement, exact=False)
    headings = OrbitRow(*map(str.lower, statement.headings))
    rows = [(row.size, row.weight, row.symmetry, row.node) for row in (headings, *statement.orbits)]
    gamma = gamma_text(statement.problem.gamma)
    facts = [
        ("measure", statement.measure + f" (gamma = {gamma})" * bool(gamma)),
        ("nodes", count_text(certificate.nodes, at_most=certificate.at_most)),
        ("lower bound", f"{statement.bound} ({statement.comparison.bound_name})"),
        ("ratio", "at most " * certificate.at_most + statement.ratio),
        *statement.comparison.facts,
        ("positive", "yes" if verdict.positive else "NO: some weights are negative"),
        ("interior", _interior(certificate)),
        ("symmetric", "yes" if certificate.properties.symmetric else "not shown"),
        ("numbers", number_kind(certificate)),
        ("sha256", statement.sha256),
    ]
    yield f"{statement.title}\n"
    yield from (f"  {name:<12} {text}" for name, text in facts)
    yield ""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for size, weight, symmetry, node in rows:
        yield f"  {size:>{widths[0]}}  {weight:<{widths[1]}}  {symmetry:<{widths[2]}}  {node}"
    yield ""
    yield textwrap.fill(f"{statement.legend} {statement.numbers}".strip(), WIDTH)
    if identity and identity.embedding:
        yield f"`certgen identity` prints its identity. {identity.embedding}"
    if statement.notes:
        yield "\nMetadata, which no proof reads:"
        yield from (f"  {key}: {text}" for key, text in statement.notes)


def number_kind(certificate: Certificate) -> str:
    """What kind of numbers the nodes and weights are."""
    if not certificate.has_orbits:
        return "rational" if certificate.verdict.rational else "algebraic, from its factors"
    system = certificate.draft.system
    if isinstance(system, Box):
        return f"algebraic, in a box with {len(system.center)} unknowns"
    if isinstance(system, Field):
        return f"algebraic, in a field of degree {system.degree}"
    if certificate.verdict.rational or not certificate.problem.on_sphere:
        return "rational"
    return "rational weights and squared coordinates"


def _interior(certificate: Certificate) -> str:
    region = certificate.problem.region
    if not region.is_cell:
        return "yes: the domain has no boundary"
    if certificate.verdict.interior:
        return "yes"
    if certificate.at_most:
        return "not shown"
    if certificate.verdict.inside:
        return "no: some nodes lie on the boundary"
    return f"NO: some nodes lie outside {region.title}"
