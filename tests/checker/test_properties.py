"""Seeded property tests. CHECKER_EXAMPLES=20000 makes a long run."""

import json
import os
from collections import Counter

import pytest
from hypothesis import HealthCheck, event, given, settings
from jsonschema import Draft202012Validator

from certgen.core.certificate import SCHEMA, accept, write_and_check
from certgen.core.resources import resource
from tests.support.brute_force import falsehood
from tests.support.documents import CASES, SUITE, TWINS, WAIVERS, twin, verdict_of
from tests.support.edits import SMALL, plausibly_edited, wildly_edited

VALIDATORS = [
    Draft202012Validator(json.loads(resource(SCHEMA.format(k)).read_bytes())) for k in (1, 2, 3)
]
seeded = settings(
    max_examples=int(os.environ.get("CHECKER_EXAMPLES", 700)),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)


def fits_a_schema(document):
    return any(validator.is_valid(document) for validator in VALIDATORS)


@pytest.mark.parametrize("name", [*SMALL, "hurwitz", "steiner", "matrices-box-mclaren"])
def test_the_twins_are_true(name):
    assert falsehood(twin(name)) is None


@pytest.mark.parametrize(
    ("name", "claim"),
    [
        ("weight-changed-slightly", "degree"),
        ("block-changed", "degree"),
        ("sign-code-weak", "nodes"),
        ("box-moved-far", "degree"),
        ("orbit-twice-hidden", "nodes"),
        ("conjugate-negative-weight", "positive"),
        ("conjugate-node-outside", "inside"),
        ("identity-in-field", "identity"),
        ("gammas-reversed", "degree"),
        ("factor-wrong-gammas", "degree"),
        ("factor-negative-weight", "positive"),
        ("factor-node-above-one", "inside"),
        ("product-coinciding-nodes-counted", "nodes"),
        ("matrices-degree-raised", "degree"),
        ("molien-smaller-group", "nodes"),
        ("cube-outside-undeclared", "inside"),
        ("prism-node-above", "inside"),
        ("prism-height-changed", "degree"),
        ("pyramid-z-and-s-exchanged", "degree"),
        ("gaussian-degree-raised", "degree"),
        ("pyramid-uniform-interval", "degree"),
        ("pyramid-apex-counted-as-exact", "nodes"),
        ("join-block-reordered", "degree"),
        ("join-boundary-counted-as-exact", "nodes"),
        ("radial-radius-changed", "degree"),
        ("restriction-of-the-last-coordinates", "degree"),
        ("phases-equal-sums", "degree"),
        ("array-listed-too-weak", "degree"),
        ("table-wrong-mean-square", "degree"),
    ],
)
def test_brute_force_sees_a_false_claim(name, claim):
    assert falsehood(json.loads((SUITE / "edited" / f"{name}.json").read_bytes())) == claim


def test_what_is_accepted_after_an_edit_is_true_and_survives_saving():
    statuses = Counter()

    @seeded
    @given(plausibly_edited())
    def judge(document):
        verdict = verdict_of(document, **WAIVERS)
        event(verdict.reason or "valid")
        statuses[verdict.status] += 1
        assert verdict.reason != "internal-error"
        if verdict:
            assert falsehood(document) is None
            assert_survives_saving(document)

    judge()
    assert min(statuses["valid"], statuses["invalid"]) > statuses.total() / 30


@seeded
@given(wildly_edited())
def test_the_schema_and_the_checker_agree_on_what_is_well_formed(document):
    verdict = verdict_of(document, **WAIVERS)
    assert verdict.reason != "internal-error"
    assert fits_a_schema(document) == (verdict.status != "malformed")


def test_the_schema_agrees_with_the_suite():
    """But for 1.0 and 3e0, which JSON Schema takes for integers."""
    json_layer = {"unreadable", "not-json", "duplicate-key", "limit-exceeded"}
    differing = {
        case["file"]
        for case in CASES
        if case["reason"] not in json_layer
        and fits_a_schema(json.loads((SUITE / case["file"]).read_bytes()))
        == (case["status"] == "malformed")
    }
    floats = ("version-float", "dim-float", "degree-exponent")
    assert differing == {f"edited/{name}.json" for name in floats}


@pytest.mark.parametrize("name", TWINS)
def test_every_kind_of_rule_survives_saving_and_loading(name):
    assert_survives_saving(twin(name))


def assert_survives_saving(document):
    """The writer derives an identity of its own, and may move to a smaller field."""
    saved = write_and_check(accept(json.dumps(document).encode(), "edited").rule)
    written = json.loads(saved.raw)
    bodies = ("orbits", "matrices", "factors", "derived", "array")
    for key in document.keys() - {"version", "identity", "field", *bodies}:
        assert written[key] == document[key]
    if any(written.get(key) != document.get(key) for key in bodies):
        assert "orbits" not in document or written.get("field") != document["field"]
        assert falsehood(written) is None
    assert write_and_check(accept(saved.raw, "saved").rule).raw == saved.raw
