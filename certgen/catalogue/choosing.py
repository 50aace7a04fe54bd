"""Asking every construction, and building the proposal with the fewest nodes."""

import heapq
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, repeat
from typing import NamedTuple

from threadpoolctl import threadpool_limits

from certgen.constructions import Proposal, Request, construction, construction_names
from certgen.core.bounds import lower_bound
from certgen.core.certificate import Certificate
from certgen.errors import GaveUpError


class Built(NamedTuple):
    construction: str
    proposal: Proposal
    certificate: Certificate


def best_rule(request: Request) -> Built | None:
    """None if no construction proves a rule with fewer nodes than `request.to_beat`."""
    waiting = [name for name in construction_names() if _applies(name, request)]
    # Threads would only slow these small matrices, and make the floats depend on the cores.
    with threadpool_limits(1):
        while offers := _offers(request, waiting):
            for name, proposal in heapq.merge(*offers, key=lambda offer: offer[1].nodes):
                if request.to_beat and proposal.nodes >= request.to_beat:
                    return None
                with suppress(GaveUpError):
                    certificate = construction(name).build(proposal.problem, proposal.recipe)
                    if request.is_answered_by(certificate):
                        return Built(name, proposal, certificate)
    return None


def _applies(name: str, request: Request) -> bool:
    module, asked = construction(name), request.asked
    if not asked.has_gamma:
        return getattr(module, "TAKES_ANY_DOMAIN", False)
    return asked.has_one_gamma or getattr(module, "TAKES_GAMMA_LIST", False)


def _offers(request: Request, waiting: list[str]) -> list[Iterator[tuple[str, Proposal]]]:
    """The proposals of each construction that has any, which is then removed from `waiting`.

    One that proposed nothing, because it could not beat another, may be asked again.
    """
    offers: list[Iterator[tuple[str, Proposal]]] = []
    for name in list(waiting):
        if request.to_beat == lower_bound(request.asked):
            break
        proposals = construction(name).propose(request)
        if first := next(proposals, None):
            waiting.remove(name)
            offers.append(zip(repeat(name), chain([first], proposals)))
            request = replace(request, to_beat=min(first.nodes, request.to_beat or first.nodes))
    return offers
