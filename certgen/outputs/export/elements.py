"""The value of `--element`: a name, or a file of vertices."""

import os

from certgen.core.domains import Domain
from certgen.core.domains.elements import ELEMENT_NAMES, Element, RationalRows
from certgen.errors import InputError

# A name, vertices, or None for the domain's default. One choice may serve several domains.
ElementChoice = str | RationalRows | None


def read_element(text: str) -> ElementChoice:
    if text in ELEMENT_NAMES:
        return text
    if not os.path.exists(text):
        raise InputError(
            f"--element must be {', '.join(ELEMENT_NAMES)} or a file of vertices, not {text!r}"
        )
    from certgen.tables.read.reader import read_vertices  # It imports SciPy, which is slow.

    return tuple(map(tuple, read_vertices(text)))


def element_for(region: Domain, choice: ElementChoice) -> Element:
    if isinstance(choice, tuple):
        return Element.from_vertices(region, choice)
    return Element.named(region, choice)
