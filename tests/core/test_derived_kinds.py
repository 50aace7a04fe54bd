"""Restrictions, phases and arrays are read, written and listed as the spec describes them."""

import json
from pathlib import Path

import numpy as np
import pytest

from certgen import load
from certgen.core import listing
from certgen.rule import certificate_of
from tests.support.samples import exponents, moment

VALID = Path(__file__).parents[1] / "conformance" / "valid"
FILES = sorted(p for kind in ("restriction", "phases", "array") for p in VALID.glob(f"{kind}*"))
each_file = pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)


@each_file
def test_a_rule_writes_the_certificate_that_it_was_read_from(path):
    certificate, document = certificate_of(load(path)), json.loads(path.read_bytes())
    written = certificate.rule.document()
    for stated in (document, written):
        stated.get("derived", {}).pop("rules", None)
    assert written == document
    assert (
        certificate.problem.on_sphere
        or certificate.rule.is_interior == certificate.properties.interior
    )


@each_file
@pytest.mark.parametrize("rows_in_a_chunk", [1, 7, 8192])
def test_the_listed_nodes_have_dirichlets_moments(path, rows_in_a_chunk, monkeypatch):
    monkeypatch.setattr(listing, "MAX_ROWS_IN_A_CHUNK", rows_in_a_chunk)
    rule = certificate_of(load(path)).rule
    problem, chunks = rule.problem, list(rule.chunks())
    assert max(map(len, chunks)) <= rows_in_a_chunk
    assert sum(map(len, chunks)) == rule.row_count <= rule.node_count
    nodes, weights = listing.nearest_doubles(chunks, rule.row_count, problem.n)
    assert weights.min() > 0
    assert (nodes ** (1 + problem.on_sphere)).sum(axis=1) == pytest.approx(1)
    for alpha in exponents(problem):
        found = weights @ np.prod(nodes**alpha, axis=1)
        assert found == pytest.approx(float(moment(problem, alpha)), abs=1e-15)
