"""A draft as the text of a certificate."""

import json
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from certgen.combinatorics.families import BlockDesign, Design, SignCode
from certgen.core.draft import Draft, Family, FullOrbit, Orbit
from certgen.core.identity import derive_identity
from certgen.core.matrix_group import MatrixGroup
from certgen.core.numbers import Box, Field, rational_text
from certgen.core.problem import Problem
from certgen.core.shells import count_nodes, facet_signs, is_antipodal, listed_size

LINE_WIDTH = 100

Json = Any


def head_document(
    problem: Problem, version: int, nodes: int, *, at_most: bool = False
) -> dict[str, Json]:
    """Return the first members of a certificate, for a positive rule inside its domain."""
    return {
        "format": "certgen-certificate",
        "version": version,
        "domain": problem.domain,
        "dim": problem.dim,
        **({"gamma": gamma_document(problem.gamma)} if problem.gamma is not None else {}),
        "degree": problem.degree,
        "nodes": rational_text(nodes),
        **({"at_most": True} if at_most else {}),
        "positive": True,
        "inside": True,
    }


def metadata_document(metadata: Mapping[str, Json]) -> dict[str, Json]:
    return {"metadata": dict(sorted(metadata.items()))} if metadata else {}


def to_document(draft: Draft) -> dict[str, Json]:
    """Return the JSON of a certificate of orbits, in the lowest version that can state them."""
    problem, system = draft.problem, draft.system
    is_first = problem.has_one_gamma and not isinstance(draft.group, MatrixGroup)
    version = 3 if not problem.has_gamma else 1 if is_first else 2
    document: dict[str, Json] = head_document(problem, version, count_nodes(draft)) | {
        "positive": all(orbit.weight.sign() > 0 for orbit in draft.orbits),
        "inside": -1 not in facet_signs(draft),
    }
    if field := draft.number_field:
        document["field"] = field_document(field)
    if isinstance(system, Box):
        center = [decimal_text(c, system.digits) for c in system.center]
        document["box"] = {"digits": system.digits, "center": center}
    document |= group_document(draft)
    document["orbits"] = [_orbit(orbit, problem.on_sphere) for orbit in draft.orbits]
    if isinstance(draft.group, MatrixGroup):
        for index, entry in enumerate(document["orbits"]):
            entry["size"] = listed_size(draft, index)
    if is_antipodal(draft) and (identity := derive_identity(draft)):
        terms = zip(identity.coefficients, identity.scales, strict=True)
        document["identity"] = {
            "left": rational_text(identity.left),
            "terms": [{"coefficient": str(c), "scale": rational_text(s)} for c, s in terms],
        }
    return document | metadata_document(draft.metadata)


def to_text(document: Json) -> str:
    """Return indented JSON, in which a value that fits on one line is not broken."""
    return _layout(document, "") + "\n"


def decimal_text(value: Fraction, places: int) -> str:
    units = round(value * 10**places)
    digits = rational_text(abs(units)).rjust(places + 1, "0")
    return f"{'-' if units < 0 else ''}{digits[:-places]}.{digits[-places:]}"


def gamma_document(gamma: Fraction | tuple[Fraction, ...]) -> Json:
    return list(map(rational_text, gamma)) if isinstance(gamma, tuple) else rational_text(gamma)


def field_document(field: Field) -> dict[str, Json]:
    return {
        "polynomial": [rational_text(c) for c in field.polynomial],
        "interval": [rational_text(end) for end in field.interval],
    }


def group_document(draft: Draft) -> dict[str, Json]:
    """Return the members of a certificate that state the group."""
    if draft.group is None:
        return {}
    if not isinstance(draft.group, MatrixGroup):
        return {"group": [list(generator) for generator in draft.group]}
    matrices = [[list(map(str, row)) for row in matrix] for matrix in draft.group.generators]
    if not isinstance(draft.system, Box):
        return {"matrices": matrices}
    return {"matrices": matrices, "monomials": list(map(list, draft.monomials))}


def design_document(design: Design) -> dict[str, Json]:
    if isinstance(design, BlockDesign):
        return {
            "generators": [list(generator) for generator in design.generators],
            "blocks": [{"points": list(block), "multiplicity": m} for block, m in design.base],
        }
    return {"prime": design.prime, "width": design.width, "span": list(design.span)}


def _orbit(orbit: Orbit, on_sphere: bool) -> dict[str, Json]:
    entry: dict[str, Json] = {"weight": str(orbit.weight)}
    texts = [str(value) for value in orbit.values]
    key = "squares" if on_sphere else "values"
    if isinstance(orbit, FullOrbit):
        entry[key] = [list(pair) for pair in zip(texts, orbit.counts, strict=True)]
    elif isinstance(orbit, Family):
        entry |= {key: texts, "design": design_document(orbit.design)}
    else:
        return entry | {"point": texts}
    if isinstance(orbit.signs, SignCode):
        entry["signs"] = {"span": list(orbit.signs.span)}
    elif orbit.signs:
        entry["signs"] = {"rows": list(orbit.signs.rows)}
    return entry


def _layout(value: Json, indent: str) -> str:
    flat = json.dumps(value)
    inner = indent + "  "
    if len(indent) + len(flat) <= LINE_WIDTH:
        return flat
    if isinstance(value, dict):
        lines = [f"{inner}{json.dumps(key)}: {_layout(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and not all(isinstance(item, int) for item in value):
        return "[\n" + ",\n".join(inner + _layout(item, inner) for item in value) + f"\n{indent}]"
    return flat
