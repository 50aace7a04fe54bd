"""What `check` takes, and what it says."""

import hashlib
import io
import json
from math import factorial

import pytest

from checker import Verdict, check
from tests.support.documents import SUITE, WAIVERS, document, twin, verdict_of

TWENTY = SUITE / "valid" / "twenty.json"


def test_bytes_a_path_and_a_stream_give_one_verdict():
    raw = TWENTY.read_bytes()
    expected = Verdict(
        status="valid",
        domain="simplex",
        dim=4,
        gamma="0",
        degree=4,
        nodes=20,
        at_most=False,
        positive=True,
        inside=True,
        interior=False,
        rational=True,
        sha256=hashlib.sha256(raw).hexdigest(),
        message="A rule with 20 distinct nodes integrates every polynomial of degree <= 4 exactly "
        "on the simplex T^4, for the uniform measure, scaled to mass 1.\n"
        "Every weight is positive, and every node is inside.",
    )
    for source in (raw, TWENTY, str(TWENTY), io.BytesIO(raw)):
        assert check(source) == expected


def test_a_rejection_repeats_no_claim():
    raw = json.dumps(twin("twenty", nodes="21")).encode()
    assert check(raw) == Verdict(
        status="invalid",
        reason="node-count-mismatch",
        sha256=hashlib.sha256(raw).hexdigest(),
        message="there are 20 nodes, but the claim is 21",
    )


@pytest.mark.parametrize("raw", [b"[]", b"null", b"3", b'"format"', b"{}"])
def test_other_json_is_no_certificate(raw):
    assert check(raw).reason == "bad-structure"


def test_what_cannot_be_read_says_why(tmp_path):
    for source, why in (
        (tmp_path, "Is a directory"),
        ("a\0b", "embedded null byte"),
        ({}, "this is no path, bytes or binary stream"),
        (io.StringIO("{}"), "this is no path, bytes or binary stream"),
    ):
        verdict = check(source)
        assert (verdict.status, verdict.reason, verdict.message) == ("malformed", "unreadable", why)
        assert verdict.sha256 is None


def test_a_fault_in_the_checker_is_undecided(monkeypatch):
    monkeypatch.setattr("checker.verdict.prove", lambda *_, **__: 1 // 0)
    verdict = check(TWENTY)
    assert (verdict.status, verdict.reason) == ("undecided", "internal-error")
    assert "ZeroDivisionError" in verdict.message
    assert verdict.sha256 == hashlib.sha256(TWENTY.read_bytes()).hexdigest()


def test_interior_and_rational():
    for name, interior, rational in [
        ("hammer-stroud", True, True),
        ("four", True, False),
        ("four-outside", False, False),
        ("hidden-zero", False, False),
        ("box-four", True, False),
        ("radau", False, True),
        ("kite", True, True),
        ("hurwitz", True, True),
        ("irrational-forms", True, False),
    ]:
        verdict = verdict_of(twin(name), **WAIVERS)
        assert (verdict.interior, verdict.rational) == (interior, rational), name


def test_forms_are_rational_when_all_ratios_of_squares_are_squares():
    for a, b, weight, rational in [(8, 2, 10, True), (1, 2, 3, False), (18, 8, 26, True)]:
        orbits = [{"weight": f"1/{weight}", "squares": [[str(a), 1], [str(b), 1]]}]
        assert verdict_of(document("sphere", 1, 3, 8, orbits)).rational is rational


def test_the_theorem_of_a_sphere_rule():
    assert verdict_of(twin("hurwitz")).message.split("\n") == [
        "A rule with 144 distinct nodes integrates every polynomial of degree <= 9 exactly on the "
        "sphere S^3, for the surface measure, scaled to mass 1.",
        "Every weight is positive, and every node is on the sphere.",
        "5040 (x_1^2 + ... + x_4^2)^4 = sum of 72 terms c <r, x>^8.",
        "Orbit by orbit, c = 6, 6, 60, 1.",
        "There r is sqrt(s) times a vector of signed square roots of the stored squares; "
        "orbit by orbit, s = 4, 4, 2, 6.",
        "So l_2^4 embeds isometrically in l_8^72.",
    ]


def test_under_a_group_the_scale_is_of_a_listed_point():
    """x^2 + y^2 + z^2 = (1/4) ((2x)^2 + (2y)^2 + (2z)^2)."""
    identity = {"left": "1", "terms": [{"coefficient": "1/4", "scale": "4"}]}
    axes = [{"weight": "1", "point": ["1", "0", "0"]}]
    rule = document("sphere", 2, 3, 6, axes, group=[[2, 3, 1], [-1, 2, 3]], identity=identity)
    sentence = "There r is sqrt(s) times a listed point; orbit by orbit, s = 4."
    assert sentence in verdict_of(rule).message.split("\n")


def test_the_theorem_says_what_is_unusual():
    for name, part in [
        ("hammer-stroud", "\nSome weights are NEGATIVE, and every node is interior."),
        ("four-outside", "\nEvery weight is positive, and some nodes are OUTSIDE."),
        ("gamma", "on the triangle, for prod x_i^(1/2), scaled"),
        ("sphere-gamma", "S^2, for prod |x_i|^(2 (0) + 1), scaled"),
        ("box-four", "\nIts unknowns are the one solution in a box of radius 1e-20."),
        ("octagon", "\nSo l_2^2 embeds isometrically in l_2^4."),
    ]:
        assert part in verdict_of(twin(name), **WAIVERS).message


def test_the_theorem_lists_no_coefficients_that_would_be_wrong():
    for name in ("sign-array", "mixed-blocks", "icosahedron"):
        assert "Orbit by orbit" not in verdict_of(twin(name)).message


def test_the_theorem_counts_terms_exactly():
    nodes = factorial(30) * 2**30
    orbits = [{"weight": "1/465", "squares": [[str(k), 1] for k in range(1, 31)]}]
    identity = {"left": str(nodes * 31 // 4), "terms": [{"coefficient": "1", "scale": "1"}]}
    verdict = verdict_of(document("sphere", 29, 3, nodes, orbits, identity=identity))
    assert f"sum of {nodes // 2} terms" in verdict.message


def test_the_theorem_claims_no_embedding_without_grounds():
    def circle(degree, weights, coefficients, **more):
        first, second = twin("octagon")["orbits"]
        orbits = [first | {"weight": weights[0]}, second | {"weight": weights[1]}]
        identity = {"left": "4", "terms": [{"coefficient": c, "scale": "1"} for c in coefficients]}
        rule = twin("octagon", degree=degree, orbits=orbits, identity=identity, **more)
        return verdict_of(rule, **WAIVERS)

    negative = circle(3, ["-1", "1"], ["-4", "4"], positive=False)
    constant = circle(1, ["1/2", "1/2"], ["1", "1"])
    for verdict in (negative, constant):
        assert verdict and "embeds" not in verdict.message


def test_a_rejection_names_the_item_and_both_values():
    for name, message in [
        ("gamma-changed", "the moment of x1^4 is 1/70, but should be 3/323"),
        ("gamma-changed-on-sphere", "the moment of x1^4 is 1/6, but should be 1/5"),
        ("weight-changed-slightly", "should be 1/4; the difference is ~-1.6666666666666666667E-41"),
        ("identity-coefficient", "coefficient for orbit 3 is 61, but should be 60"),
        ("conjugate-negative-weight", "orbit 2 is negative: -7 + (16/3) theta^1"),
        ("box-weight-negative", "the weight of orbit 1 is negative: ~-3.59"),
        ("block-changed", "orbit 2: the blocks cover [1] 3 times, but [6] 4 times"),
        ("count-true", "certificate.orbits[0].values[0][1] must be an integer, at least 1"),
        ("claim-unread", "unknown field 'interior'"),
    ]:
        assert message in check(SUITE / "edited" / f"{name}.json").message


def test_unit_scales_go_unmentioned():
    assert "square root" not in verdict_of(twin("liouville")).message


def test_a_verdict_with_a_vast_count_can_be_printed():
    assert "valid" in repr(Verdict(status="valid", nodes=10**5000))
