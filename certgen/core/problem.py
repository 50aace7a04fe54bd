"""The domain, measure and degree for which a rule is made."""

from dataclasses import dataclass
from fractions import Fraction

from certgen.core.domains import Domain, domain_class, region_of
from certgen.core.domains.domain import Gamma as Gamma
from certgen.core.numbers import rational_text, rising_factorial
from certgen.errors import InputError

SURFACE_GAMMA = Fraction(-1, 2)


def default_gamma(domain: str) -> Fraction | None:
    """Return the gamma of the volume or surface measure; None if the domain has no gamma."""
    return domain_class(domain).default_gamma


def gamma_text(gamma: Gamma) -> str:
    """Write gamma as `--gamma` takes it, such as "-1/2" or "0,1,-1/2". None gives ""."""
    if gamma is None:
        return ""
    return ",".join(map(rational_text, gamma if isinstance(gamma, tuple) else (gamma,)))


@dataclass(frozen=True)
class Problem:
    """What a rule is asked to integrate: the polynomials of a total degree on a domain.

    `domain` is one of `certgen.core.domains.DOMAINS`. If `gamma` is left out, the measure is the
    usual one. After that it is None only on a domain without a gamma, and a tuple only if its
    entries differ.

    >>> Problem("prism", 3, 5).region.title, Problem("sphere", 2, 5).gamma
    ('the prism', Fraction(-1, 2))
    """

    domain: str
    dim: int
    degree: int
    gamma: Gamma = None

    def __post_init__(self) -> None:
        if self.gamma is None:
            object.__setattr__(self, "gamma", default_gamma(self.domain))
        if default_gamma(self.domain) is None:
            region_of(self.domain, self.dim, self.gamma)  # refuses a gamma or a wrong dimension
        if isinstance(self.gamma, tuple):
            if len(self.gamma) != self.n:
                raise InputError(
                    f"gamma needs one value or {self.n}, one for each coordinate, "
                    f"not {len(self.gamma)}"
                )
            if len(set(self.gamma)) == 1:
                object.__setattr__(self, "gamma", self.gamma[0])

    @property
    def region(self) -> Domain:
        """The `Domain` object with this problem's measure. The field `domain` is only its name."""
        return region_of(self.domain, self.dim, self.gamma)

    @property
    def gammas(self) -> tuple[Fraction, ...]:
        """The gamma of each coordinate; empty on a domain without a gamma."""
        if self.gamma is None:
            return ()
        return self.gamma if isinstance(self.gamma, tuple) else (self.gamma,) * self.n

    @property
    def has_gamma(self) -> bool:
        """Whether the measure has a gamma, which is so on the simplex and the sphere."""
        return self.gamma is not None

    @property
    def has_one_gamma(self) -> bool:
        """Whether the measure has the domain's full symmetry. True on a domain without a gamma."""
        return not isinstance(self.gamma, tuple)

    @property
    def common_gamma(self) -> Fraction:
        """The gamma that all coordinates share. InputError if they differ, or if there is none."""
        if self.gamma is None:
            raise InputError(f"this is for the simplex and the sphere, not {self.region.title}")
        if isinstance(self.gamma, tuple):
            raise InputError("this needs the same gamma for every coordinate")
        return self.gamma

    @property
    def on_sphere(self) -> bool:
        return self.domain == "sphere"

    @property
    def has_usual_measure(self) -> bool:
        """Whether gamma is the domain's default, or the domain has none."""
        return self.gamma == default_gamma(self.domain)

    @property
    def has_surface_measure(self) -> bool:
        return self.on_sphere and self.has_usual_measure

    @property
    def n(self) -> int:
        """The number of stored coordinates."""
        return self.dim + 1

    @property
    def t(self) -> int:
        """The index: the degree or, on the sphere, the degree in the squared coordinates."""
        return self.degree // 2 if self.on_sphere else self.degree


def moment_denominator(problem: Problem, k: int) -> Fraction:
    """Return (A)_k, the denominator of the Dirichlet moments of degree k. A is sum(gamma_i + 1).

    >>> moment_denominator(Problem("simplex", 2, 2), 2)
    Fraction(12, 1)
    """
    return rising_factorial(sum(problem.gammas, Fraction(problem.n)), k)
