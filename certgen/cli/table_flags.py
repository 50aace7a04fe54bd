"""The flags that say how to read a table and what is claimed of it."""

import argparse

from certgen.core.domains import DOMAIN_NAMES
from certgen.core.files import require_apart
from certgen.tables.keywords import claims_and_options
from certgen.tables.measure.claims import Claims
from certgen.tables.read.options import (
    ANGLE_ORDERS,
    ANGLE_UNITS,
    ELEMENTS,
    EXPANSIONS,
    ReadOptions,
)

PROPERTIES = {
    "positive": "every weight is positive, and none is zero",
    "inside": "every node is in the domain or on its boundary",
    "interior": "every node is in the domain and off its boundary",
    "symmetric": "the rule is fully symmetric",
}


def add_table_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "table",
        metavar="TABLE",
        help="text, source code, JSON, YAML, TOML, xlsx, MAT or NumPy; - is standard input",
    )
    claims = parser.add_argument_group("claims (the exit code is 1 if one is missed)")
    claims.add_argument(
        "--degree",
        type=int,
        metavar="T",
        help="the rule has at least this degree, to the table's own precision",
    )
    claims.add_argument(
        "--weight-sum", metavar="S", help="the weights have this sum, such as 1, 1/6 or 4pi"
    )
    claims.add_argument(
        "--min-digits",
        type=int,
        metavar="N",
        help="nodes and weights have at least this many correct digits",
    )
    for name, meaning in PROPERTIES.items():
        claims.add_argument(f"--{name}", action="store_true", help=meaning)
    reading = parser.add_argument_group(
        "how to read the table (by default, found from its numbers)"
    )
    reading.add_argument(
        "--domain", choices=DOMAIN_NAMES, metavar="NAME", help=f"one of {', '.join(DOMAIN_NAMES)}"
    )
    reading.add_argument(
        "--element",
        help=f"{', '.join(ELEMENTS)}, or a file of vertices; gaussian is the standard normal "
        "density, and hermite the weight exp(-|x|^2)",
    )
    reading.add_argument(
        "--weights",
        help="the column of the weights (last or first), none for equal weights, or a file of them",
    )
    reading.add_argument(
        "--angles",
        choices=(*ANGLE_ORDERS, "none"),
        metavar="ORDER",
        help=f"the order of two angles on the sphere: {', '.join(ANGLE_ORDERS)}; or none",
    )
    reading.add_argument("--angle-unit", choices=ANGLE_UNITS, help="the unit of those angles")
    reading.add_argument(
        "--columns",
        type=int,
        metavar="N",
        help="how many numbers each node has, including its weight",
    )
    reading.add_argument(
        "--rule",
        type=int,
        metavar="N",
        help="which rule of the file to read, counted from 1; 0 reads the whole file as one rule",
    )
    reading.add_argument(
        "--expand",
        choices=(*EXPANSIONS, "none"),
        metavar="KIND",
        help=f"what each row stands for besides itself: {', '.join(EXPANSIONS)}; or none",
    )
    reading.add_argument(
        "--gamma",
        metavar="G",
        help="the weight function is prod x_i^G on the simplex (default 0) "
        "and prod |x_i|^(2G+1) on the sphere (default -1/2); "
        "a list such as 0,1,-1/2 has a G for each coordinate",
    )


def read_table_arguments(arguments: argparse.Namespace) -> tuple[Claims, ReadOptions]:
    require_apart(arguments.output, [arguments.table, arguments.weights, arguments.element])
    return claims_and_options(vars(arguments), "--gamma")
