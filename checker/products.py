"""Products of rules on the segment, proved factor by factor with nothing listed."""

from fractions import Fraction
from functools import reduce
from itertools import accumulate
from math import lcm
from operator import mul

from .certificate import Certificate, Factor
from .errors import Rejection
from .forms import shown
from .limits import Limits
from .polynomials import Polynomial, height, product, sign_at, sign_changes, sturm_chain


class ProvedFactor:
    """The nodes are the roots of `nodes`. The weights are the residues of `weights / nodes`."""

    def __init__(self, factor: Factor, limits: Limits) -> None:
        p = reduce(product, factor.polynomials)
        self.nodes = p = p if p[-1] > 0 else [-c for c in p]
        m = len(p) - 1
        # Orthogonality cannot go on to k = m, so a higher degree fails by then.
        last = min(factor.degree - m, m)
        moments = _scaled_moments(factor.gammas, m + max(last, 0))
        for k in range(last + 1):
            if sum(map(mul, p, moments[k:])):
                message = f"{factor.name} does not integrate a^{m + k}, but claims that degree"
                raise Rejection("moment-mismatch", message)
        self.weights = [sum(map(mul, p[k + 1 :], moments)) for k in range(m)]
        self.mass = moments[0]

        chain: list[Polynomial] = []
        for member in sturm_chain(p, self.weights):
            if member[-1] < 0 or len(member) + len(chain) != m + 1:
                break
            limits.charge(chain_step(len(member), height(member)))
            chain.append(member)
        if len(chain) != m + 1:
            message = (
                f"{factor.name} has a repeated or complex node, or a weight that is not positive"
            )
            raise Rejection("bad-factor", message)
        self.at_zero, self.at_one = sign_at(p, 0) == 0, sign_at(p, 1) == 0
        # The sign changes at x count the roots above x.
        if sign_changes(chain, 0) + self.at_zero != m or sign_changes(chain, 1) != 0:
            raise Rejection("node-outside", f"{factor.name} has a node outside [0, 1]")
        self.between = m - self.at_zero - self.at_one


def chain_step(length: int, bits: int) -> int:
    """The work of one remainder."""
    return (length + 3) * (2 + bits**2 // 400_000)


def prove_factors(certificate: Certificate) -> list[ProvedFactor]:
    _require_fitting(certificate)
    return [ProvedFactor(factor, certificate.limits) for factor in certificate.factors]


def _require_fitting(certificate: Certificate) -> None:
    """Factor i is the law of x_i / (x_i + ... + x_n), and these shares are independent."""
    later = list(accumulate(gamma + 1 for gamma in reversed(certificate.gammas)))[::-1]
    for i, factor in enumerate(certificate.factors):
        gammas = [certificate.gammas[i], later[i + 1] - 1]
        if factor.gammas != gammas:
            found, needed = (", ".join(map(shown, pair)) for pair in (factor.gammas, gammas))
            message = f"{factor.name} has the gammas {found}, but needs {needed}"
            raise Rejection("factor-mismatch", message)
        if factor.degree < certificate.t:
            message = f"{factor.name} has degree {factor.degree}, but needs {certificate.t}"
            raise Rejection("factor-mismatch", message)


def count_nodes(factors: list[ProvedFactor], *, on_sphere: bool) -> int:
    """After a node at 1 all later coordinates are 0, and a coordinate 0 has one sign."""
    count = signs = 2 if on_sphere else 1
    for factor in reversed(factors):
        count = (factor.between * signs + factor.at_zero) * count + factor.at_one * signs
    return count


def _scaled_moments(gammas: list[Fraction], highest: int) -> list[int]:
    """The means of 1, a, ..., a^highest, all times one positive integer."""
    first, total = gammas[0] + 1, gammas[0] + gammas[1] + 2
    moments = [Fraction(1)]
    for k in range(highest):
        moments.append(moments[-1] * ((first + k) / (total + k)))
    common = lcm(*(moment.denominator for moment in moments))
    return [common // moment.denominator * moment.numerator for moment in moments]
