"""The keywords that `audit`, `certify` and `assert_quadrature` share with the commands' flags."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from certgen.core.gammas import read_gammas
from certgen.tables.measure.claims import Claims, parse_claims
from certgen.tables.read.options import ReadOptions


def claims_and_options(
    keywords: Mapping[str, Any], gamma_name: str = "gamma"
) -> tuple[Claims, ReadOptions]:
    """Sort keywords into claims and ways to read a table, and check them. Others are ignored.

    A public function passes its `locals()`, and a command the `vars` of its arguments.
    `gamma_name` is what an error calls gamma.
    """
    claims, options = (
        {field.name: keywords[field.name] for field in fields(record) if field.name in keywords}
        for record in (Claims, ReadOptions)
    )
    if options["gamma"] is not None:
        options["gamma"] = read_gammas(options["gamma"], None, gamma_name)
    return parse_claims(**claims), ReadOptions(**options)
