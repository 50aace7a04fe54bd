"""Rules of lower dimensions from the catalogue's entries, by restriction.

This keeps a lower dimension from getting more nodes than a higher one.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from certgen.catalogue.choosing import Built
from certgen.catalogue.index import Entry, answering
from certgen.constructions import Request, restricted
from certgen.core.numbers import Box
from certgen.core.reading import from_document, parse_document
from certgen.core.resources import resource
from certgen.core.restriction import can_restrict
from certgen.errors import GaveUpError

ATTEMPTS = 3
# On more points, the stabiliser in a group leaves too many equations for a box.
MAX_POINTS = 27


def from_above(
    entries: Iterable[Entry], request: Request, folder: Path | None = None
) -> Built | None:
    """Restrict the smallest entry of a higher dimension, if it has under `to_beat` nodes."""
    asked, problem = request.asked, request.problem
    lowered = [
        entry._replace(problem=replace(entry.problem, dim=asked.dim))
        for entry in entries
        if entry.problem.domain == asked.domain
        and entry.problem.dim > asked.dim
        and entry.problem.has_gamma
        and entry.problem.has_one_gamma
        and (request.to_beat is None or entry.nodes < request.to_beat)
    ]
    for entry in answering(lowered, problem, request.wanted)[:ATTEMPTS]:
        # The entry needs no proof here, since its restriction gets one.
        raw = ((folder or resource("certificates")) / entry.file).read_bytes()
        higher = from_document(parse_document(raw))[0]
        is_slow = higher.group and isinstance(higher.system, Box) and higher.problem.n > MAX_POINTS
        if can_restrict(higher) and not is_slow:
            with suppress(GaveUpError):
                proposal = restricted.proposal_from(higher, asked.dim)
                certificate = restricted.build(proposal.problem, proposal.recipe)
                if request.is_answered_by(certificate):
                    return Built("restricted", proposal, certificate)
    return None
