"""A checked rule, as a program uses it."""

from certgen.model.sealing import Certificate


class Rule:
    """A cubature rule whose certificate the checker accepted."""

    def __init__(self, certificate: Certificate) -> None:
        self._certificate = certificate


def certificate_of(rule: Rule) -> Certificate:
    """The way in for certgen's own modules; it is no part of the public API."""
    return rule._certificate
