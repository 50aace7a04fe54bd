"""A rule gives one in each lower dimension, so no count falls as the dimension rises."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from certgen import generate
from certgen.catalogue.index import answering, read_index
from certgen.catalogue.stored import stored_rules
from certgen.constructions import restricted
from certgen.core.problem import Problem, default_gamma
from certgen.core.properties import Properties
from certgen.core.reading import from_document, parse_document
from certgen.core.restriction import can_restrict
from tests.support.moments import assert_exact

VALID = Path(__file__).parents[1] / "conformance" / "valid"
RANGES = {
    **{("simplex", degree): 30 for degree in range(2, 8)},
    **{("sphere", degree): 23 for degree in (3, 5, 7, 11)},
    ("sphere", 9): 44,
}


def read(name):
    return from_document(parse_document((VALID / f"{name}.json").read_bytes()))[0]


@pytest.mark.parametrize(
    ("name", "dropped"),
    [
        ("twenty", 2),  # full orbits with zeros
        ("radon", 1),  # in a field
        ("box-six", 1),
        ("box-fano", 1),
        ("steiner", 3),
        ("hexacode", 2),  # the zero patterns of a code
        ("e8-hamming", 1),  # a family with zeros, and a sign code
        ("sign-array", 1),
        ("sphere-gamma", 1),
        ("icosahedron", 1),  # a group with signs
        ("box-gatermann", 1),
    ],
)
def test_a_restricted_rule_is_exact_and_no_larger(certgen, name, dropped):
    higher = read(name).described(construction=name)
    nodes = int(parse_document((VALID / f"{name}.json").read_bytes())["nodes"])
    proposal = restricted.proposal_from(higher, higher.problem.dim - dropped)
    problem = proposal.problem
    assert problem == replace(higher.problem, dim=higher.problem.dim - dropped)
    Path("rule.json").write_bytes(restricted.build(problem, proposal.recipe).raw)
    table = certgen("export rule.json --format csv --digits 17").out
    assert assert_exact(table, problem.domain, problem.degree, problem.gamma) <= nodes


def test_a_rule_that_is_not_antipodal_is_not_restricted():
    assert not can_restrict(read("tetrahedron"))


def test_no_count_of_the_catalogue_falls_as_the_dimension_or_the_degree_rises():
    """Even degrees on the sphere are exempt: S^21 has 275 nodes at degree 4, and S^20 has not."""
    entries = read_index()
    for (domain, degree), most in RANGES.items():
        own = {
            e.problem.dim
            for e in entries
            if (e.problem.domain, e.problem.degree) == (domain, degree)
        }
        assert own >= set(range(2, most + 1)), (domain, degree)
    fewest = {}
    for problem in {entry.problem for entry in entries}:
        if (
            problem.gamma == default_gamma(problem.domain)
            and problem.degree | problem.on_sphere == problem.degree
        ):
            fewest[problem] = answering(entries, problem)[0].nodes
    falls = [
        (low, high)
        for low, nodes in fewest.items()
        for high, fewer in fewest.items()
        if fewer < nodes
        and low.domain == high.domain
        and low.dim <= high.dim
        and low.degree <= high.degree
    ]
    # The rules under a projective group have no entries below them, and are restricted on request.
    assert {(high.domain, high.dim) for _, high in falls} <= {("simplex", 32)}
    for low, high in falls:
        assert stored_rules(entries, low, Properties())[low.dim].nodes <= fewest[high]


def test_a_request_outside_the_catalogue_is_bounded_by_an_entry_above(monkeypatch):
    monkeypatch.setattr("certgen.catalogue.choosing.best_rule", lambda request: None)
    (above, *_) = answering(read_index(), Problem("simplex", 40, 4, Fraction(0)))
    rule = generate("simplex", 38, 4)
    assert rule.dim == 38 and rule.node_count <= above.nodes
