"""How a rule's number of nodes compares with the lower bound and with the published rules."""

from dataclasses import dataclass

from certgen.catalogue.published_counts import PublishedCount, published_count
from certgen.core.bounds import DELSARTE, best_lower_bound
from certgen.core.certificate import Certificate
from certgen.core.properties import Properties


@dataclass(frozen=True)
class Standing:
    """What is known of the fewest nodes for a rule's own domain, measure and degree.

    Attributes
    ----------
    nodes : int
        The rule's number of nodes, or an upper bound on it.
    bound, bound_name : int, str
        The highest lower bound that applies to the rule, and whose it is.
    published : PublishedCount or None
        The smallest positive rule that we found published.
    published_symmetric : PublishedCount or None
        The same among fully symmetric rules, if the rule is one and that count is higher.

    Examples
    --------
    >>> import certgen
    >>> from certgen.rule import certificate_of
    >>> radon = Standing.of(certificate_of(certgen.generate("triangle", degree=5)))
    >>> radon.is_minimal, radon.bound_name, radon.published.nodes
    (True, 'Möller', 7)
    """

    nodes: int
    bound: int
    bound_name: str
    published: PublishedCount | None
    published_symmetric: PublishedCount | None

    @staticmethod
    def of(certificate: Certificate) -> "Standing":
        """Look up the bound and the published counts for a proved rule."""
        problem = certificate.problem
        bound, name = best_lower_bound(problem, positive=bool(certificate.verdict.positive))
        published = published_count(problem)
        symmetric = published_count(problem, Properties(symmetric=True))
        is_higher = published and symmetric and symmetric.nodes > published.nodes
        if not (is_higher and certificate.properties.symmetric):
            symmetric = None
        return Standing(certificate.nodes, bound, name, published, symmetric)

    @property
    def is_minimal(self) -> bool:
        """Whether the rule meets the bound. False means that it is not known to be minimal."""
        return self.nodes == self.bound

    @property
    def minimality(self) -> str:
        """What it means that the rule is minimal."""
        rules = "rule with positive weights" if self.bound_name == DELSARTE else "rule"
        return f"no {rules} of this degree for this measure has fewer nodes"

    @property
    def facts(self) -> list[tuple[str, str]]:
        """The lines of a report, each as a label of at most 9 letters and a text."""
        facts = []
        if self.is_minimal:
            facts.append(("minimal", f"{self.minimality} ({self.bound_name})"))
        counts = {"": self.published, " with full symmetry": self.published_symmetric}
        for symmetry, count in counts.items():
            if count:
                text = f"{count.nodes} nodes{symmetry}, the fewest that we found"
                facts.append(("published", f"{text}, in the tables of {count.source}"))
        caveats = {count.caveat for count in counts.values() if count and count.caveat}
        return facts + [("note", caveat) for caveat in sorted(caveats)]
