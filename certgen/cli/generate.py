"""`certgen generate`: make a positive rule and write its certificate."""

import argparse
from dataclasses import replace

from certgen.catalogue.serving import highest_degree_within
from certgen.cli.problem_flags import add_problem_arguments
from certgen.cli.terminal import say
from certgen.constructions import Request
from certgen.constructions.requests import read_problem
from certgen.core.bounds import tchakaloff_bound
from certgen.core.domains.elements import Element
from certgen.core.files import require_apart, require_writable
from certgen.core.wording import count_text, nodes_text
from certgen.generation import METHODS, generate
from certgen.rule import Rule, certificate_of, save

# So many nodes can be listed in every dimension.
ALWAYS_LISTED = 10_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    add = parser.add_argument
    add(
        "--rational",
        action="store_true",
        help="ask for rational weights and nodes; on the sphere, multiples of rational vectors",
    )
    add("--symmetric", action="store_true", help="ask for a fully symmetric rule")
    add("--interior", action="store_true", help="ask for a rule with no node on the boundary")
    add("--fresh", action="store_true", help="construct the rule, ignoring the catalogue")
    add(
        "--method",
        choices=METHODS,
        default="best",
        help="best (the default) gives the fewest nodes; sawa-xu uses the method of that paper",
    )
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="where to write the certificate (default: standard output)",
    )

    add = parser.add_argument_group(
        "parameters of Sawa and Xu's method (those left out are searched for)"
    ).add_argument
    add(
        "--orbits",
        type=_integers,
        metavar="K,K,...",
        help="the number of non-zero coordinates in each simple orbit, from 1 to d + 1",
    )
    add(
        "--p",
        type=int,
        help="the number of ones in the special orbit (a, 1, ..., 1, 0, ..., 0), from 1 to d",
    )
    add("--a", help="its first coordinate, a positive rational other than 1")
    add(
        "--vanish",
        type=int,
        metavar="J",
        help="choose --a so that the J-th simple orbit has weight 0",
    )

    add = parser.add_argument_group("Victoir's reduction").add_argument
    add(
        "--reduce",
        action="store_true",
        help="save nodes with block designs and orthogonal arrays; not with --symmetric",
    )
    add(
        "--design",
        action="append",
        default=[],
        metavar="FILE",
        help="also use this design, which has a block on each line",
    )
    add(
        "--array",
        action="append",
        default=[],
        metavar="FILE",
        help="also use this array, which has a pattern of signs on each line",
    )


def run(arguments: argparse.Namespace) -> int:
    require_writable(arguments.output)
    require_apart(arguments.output, [*arguments.design, *arguments.array])
    rule = generate(
        arguments.domain,
        arguments.dim,
        arguments.degree,
        gamma=arguments.gamma,
        rational=arguments.rational,
        symmetric=arguments.symmetric,
        interior=arguments.interior,
        fresh=arguments.fresh,
        method=arguments.method,
        orbits=arguments.orbits,
        p=arguments.p,
        a=arguments.a,
        vanish=arguments.vanish,
        reduce=arguments.reduce,
        designs=arguments.design,
        arrays=arguments.array,
    )
    save(rule, arguments.output or "-")
    if rule.node_count > ALWAYS_LISTED:
        _warn_if_too_large(rule, arguments)
    return 0


def _warn_if_too_large(rule: Rule, arguments: argparse.Namespace) -> None:
    from certgen.outputs.export.tabulation import most_listed_nodes  # Most rules do not need it.

    problem = read_problem(arguments.domain, arguments.dim, arguments.degree, arguments.gamma)
    most = most_listed_nodes(Element.named(problem.region).width)
    if rule.node_count <= most:
        return
    say(
        f"the rule is proved, but with {certificate_of(rule).nodes_text} it is too large to list; "
        f"the limit here is {count_text(most)}. By Tchakaloff's theorem there is a rule with "
        f"{nodes_text(tchakaloff_bound(problem), at_most=True)}."
    )
    is_default = arguments.method == "best"
    highest = replace(problem, degree=problem.degree - is_default)
    request = Request(
        highest, arguments.rational, symmetric=arguments.symmetric, interior=arguments.interior
    )
    degree = highest_degree_within(request, arguments.fresh, most)
    method = "" if is_default else " with the default method"
    # Higher degrees than the request's were not tried.
    at_least = "at least " if degree == problem.degree else ""
    say(f"the highest degree that can be listed{method} is {at_least}{degree}")


def _integers(text: str) -> list[int]:
    try:
        return [int(word) for word in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError("give whole numbers with commas, as in 5,1,2,4") from None
