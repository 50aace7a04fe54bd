"""Write a conical product in Coq, using the definitions of Statement.v."""

from flint import arb, ctx

from certgen.core.numbers import rational_text
from certgen.core.product.conical import ConicalProduct
from certgen.core.product.factors import Factor
from certgen.core.product.roots import factor_nodes
from certgen.outputs.coq.hints import SPARE_BITS, hints_term, size_in_bits
from certgen.outputs.coq.syntax import Description, column, filled, rationals

# The weights solve a Vandermonde system, whose condition grows by about so many bits a node.
BITS_FOR_A_NODE = 3


def describe_product(product: ConicalProduct) -> Description:
    factors = (
        f"({rationals(f.gamma)}, {filled(list(map(rational_text, _coefficients(f))), 2)}%Z)"
        for f in product.factors
    )
    return Description(
        (),
        f"exists factors, Forall2 at_roots {column(factors, 2)} factors /\\\n"
        f"consists_of rule (product_nodes {product.problem.domain.title()} factors)",
        "Products.certify_product",
        column(map(_factor_hint, product.factors), 2),
    )


def factor_slack(factor: Factor) -> int:
    """Return the number of bits that ill conditioning of the factor's equations may lose."""
    nodes = int(factor.polynomial.degree())
    return SPARE_BITS + size_in_bits(_coefficients(factor)) + BITS_FOR_A_NODE * nodes


def _coefficients(factor: Factor) -> list[int]:
    return [int(c) for c in factor.polynomial.coeffs()]


def _factor_hint(factor: Factor) -> str:
    """Write Coq's hints for one factor, with a symbol for each weight and each inner node."""
    nodes, symbols, pairs = factor_nodes(factor), list[arb](), []
    slack = factor_slack(factor)
    bits = 2 * slack + SPARE_BITS
    with ctx.workprec(2 * bits):
        for node in nodes:
            weight = f"Symbol {len(symbols)}"
            symbols.append(node.weight.ball())
            if (end := node.value.rational()) in (0, 1):
                pairs.append(f"({weight}, Int {end})")
            else:
                pairs.append(f"({weight}, Symbol {len(symbols)})")
                symbols.append(node.value.ball())
    return f"({hints_term(bits, slack, symbols, slack)}, {filled(pairs, 2)})"
