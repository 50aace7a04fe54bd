"""`certgen embedding`: write the matrix of an isometric embedding of l_2^n in l_p^N."""

import argparse

from certgen.cli.terminal import say
from certgen.constructions.requests import MAX_SIZES, whole
from certgen.core.embedding import half_power
from certgen.core.files import require_writable, write_lines
from certgen.core.wording import count_text
from certgen.errors import GaveUpError
from certgen.outputs.embeddings import least_rows, smallest_embedding
from certgen.rule import MAX_COORDINATES, Rule


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--n", type=int, required=True, metavar="N", help="the dimension of the Euclidean space")
    add("--p", type=int, required=True, metavar="P", help="the even exponent of the other space")
    add(
        "--rational",
        action="store_true",
        help="each row is a rational vector times the P-th root of a rational number",
    )
    add("-o", "--output", metavar="FILE", help="write the matrix to a file, as CSV with no header")


def run(arguments: argparse.Namespace) -> int:
    n, p = whole(arguments.n, "--n", 1), 2 * half_power(arguments.p, "--p")
    require_writable(arguments.output)
    rows, bound = [[1.0]], 1
    if n > 1:
        # The rule has the dimension n - 1 and the degree p + 1.
        most_n, most_p = MAX_SIZES["dim"] + 1, (MAX_SIZES["degree"] - 1) // 2 * 2
        if n > most_n or p > most_p:
            raise GaveUpError(f"the limits are --n {most_n} and --p {most_p}")
        bound, most = least_rows(n, p), MAX_COORDINATES // n
        if bound > most:
            raise GaveUpError(
                f"every embedding of l_2^{n} in l_{p}^N needs too many rows: the lower bound is "
                f"{count_text(bound)}, and at most {most} can be listed"
            )
        certificate = smallest_embedding(n, p, rational=arguments.rational)
        if certificate.nodes > most:
            raise GaveUpError(
                f"our smallest embedding of l_2^{n} in l_{p}^N comes from a rule with "
                f"{certificate.nodes_text}, and at most {most} can be listed"
            )
        rows = Rule(certificate).embedding(p).tolist()
    write_lines(arguments.output, (",".join(map(repr, row)) for row in rows))
    standing = "this is minimal" if len(rows) == bound else f"the lower bound is {bound}"
    say(f"l_2^{n} embeds in l_{p}^{len(rows)}; {standing}")
    return 0
