"""The catalogue beside the fewest nodes that we found published."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import pytest

from certgen.catalogue.comparison import SYMMETRIC, comparison_page
from certgen.catalogue.index import ANY, answering, read_index
from certgen.catalogue.places import COVERED_DEGREES
from certgen.catalogue.published_counts import published_count
from certgen.core.problem import Problem
from certgen.core.properties import Properties

SHARED = Path(__file__).parents[3] / "shared"
needs_survey = pytest.mark.skipif(not SHARED.exists(), reason="the survey is not here")


def covered(*domains):
    return [
        Problem(domain, dim, degree)
        for (domain, dim), highest in COVERED_DEGREES.items()
        for degree in range(2, highest + 1)
        if domain in domains
    ]


def test_each_low_degree_has_a_rule_within_a_tenth_and_most_have_no_more():
    entries, ratios = read_index(), []
    for problem in covered("simplex", "sphere"):
        ours = min(entry.nodes for entry in entries if entry.problem == problem)
        ratios.append(ours / published_count(problem).nodes)
    assert max(ratios) <= 1.1
    assert sum(ratio <= 1 for ratio in ratios) >= 3 / 5 * len(ratios)


@pytest.mark.parametrize("kind", [ANY, SYMMETRIC])
def test_each_degree_on_a_cell_is_within_a_tenth_and_most_have_no_more(kind):
    entries = read_index()
    ratios = [
        answering(entries, problem, kind)[0].nodes / published_count(problem, kind).nodes
        for problem in covered("cube", "prism", "pyramid")
    ]
    assert max(ratios) <= 1.1
    assert sum(ratio <= 1 for ratio in ratios) >= len(ratios) / 2


def test_symmetric_interior_rules_in_four_to_six_dimensions_are_within_a_tenth():
    entries = read_index()
    for problem in covered("simplex"):
        if problem.dim >= 4:
            ours = answering(entries, problem, SYMMETRIC)[0].nodes
            published = published_count(problem, SYMMETRIC)
            assert published is None or ours <= 1.1 * published.nodes, problem


def test_a_count_names_its_source_and_a_higher_degree():
    count = published_count(Problem("sphere", 2, 40))
    assert count.nodes == 590
    assert count.source == "Lebedev and Laikov (wavefunction91/IntegratorXX), at degree 41"
    assert published_count(Problem("sphere", 23, 3)) is None
    assert published_count(Problem("simplex", 2, 5, Fraction(1))) is None


def test_a_symmetric_count_is_that_of_a_symmetric_rule():
    # Stroud's T2:3-1 has 4 positive nodes; the least symmetric positive rule has 6.
    problem = Problem("simplex", 2, 3)
    assert [published_count(problem, kind).nodes for kind in (ANY, SYMMETRIC)] == [4, 6]


def test_the_rules_that_we_could_not_open_are_named_wherever_they_matter():
    for dim in range(2, 7):
        caveat = published_count(Problem("simplex", dim, 4)).caveat
        assert ("Chuluunbaatar" in caveat) == (dim >= 4)
    head, *sections = comparison_page(read_index()).split("\n## ")
    warned = [text.partition("\n")[0] for text in sections if "could not open" in text]
    assert "could not open" in head
    assert warned == ["Simplex T^4", "Simplex T^5", "Simplex T^6"]


@needs_survey
def test_the_counts_are_those_of_the_survey():
    counts = {}
    for name in ("known.csv", "known-more.csv", "known-cells.csv"):  # a later file corrects
        for row in csv.DictReader((SHARED / name).read_text().splitlines()):
            problem = Problem(row["domain"], int(row["dim"]), int(row["degree"]))
            counts[problem, Properties(symmetric=row["kind"] == "symmetric")] = int(row["nodes"])
    for (problem, kind), nodes in counts.items():
        if problem.degree > 1:
            assert published_count(problem, kind).nodes == nodes, (problem, kind)


@needs_survey
def test_no_published_table_of_the_survey_has_fewer_nodes():
    entries = read_index()
    for table in json.loads((SHARED / "tables/records/sources.json").read_text())["tables"]:
        problem = Problem(table["domain"], table["dim"], table["degree"])
        kind = Properties(table["symmetric"], table["interior"])
        assert answering(entries, problem, kind)[0].nodes <= table["nodes"], table["file"]
