"""Each limit stops what exceeds it and nothing else. tools/measure_limits.py has the timings."""

import io
import json
from contextlib import suppress
from fractions import Fraction

import pytest

from checker import check
from checker.errors import Rejection
from checker.kernel.numbers import Rationals
from checker.kernel.orbits import OrbitRule
from checker.kernel.proof import prove
from checker.limits import DEFAULT_LIMITS, Limits
from checker.parts.box import Box
from tests.support.documents import SUITE, TWINS, WAIVERS, document, twin, verdict_of
from tools import large_certificates


def stopped_by(verdict, limit):
    return verdict.reason == "limit-exceeded" and f"--limit {limit}=N" in verdict.message


@pytest.mark.parametrize(
    ("limit", "build"),
    [case[1:] for case in large_certificates.PAST_A_LIMIT],
    ids=[case[0] for case in large_certificates.PAST_A_LIMIT],
)
def test_a_large_job_is_refused_before_any_proof(limit, build, monkeypatch):
    monkeypatch.setattr(Rationals, "prove", None)
    monkeypatch.setattr(Box, "prove", None)
    assert stopped_by(verdict_of(build()), limit)


def test_every_limit_has_a_large_job():
    assert {limit for _, limit, _ in large_certificates.PAST_A_LIMIT} == set(DEFAULT_LIMITS)


def test_a_limit_allows_exactly_what_it_says():
    long_number = twin("simpson", metadata={"a": 1234567})
    for limit, rule, needed in [
        ("bytes", twin("twenty"), len(json.dumps(twin("twenty")))),
        ("items", twin("four"), 18 + 6 + 2),  # commas, lists, and signs between terms
        ("nesting", twin("twenty"), 5),
        ("dim", twin("twenty"), 4),
        ("degree", twin("radon"), 5),
        ("digits", long_number, 7),
        ("digits", twin("radon"), 3),
        ("digits", twin("box-linear"), 12),
        ("field-degree", twin("reducible"), 3),
        ("design-steps", twin("fano"), 7 * (7 + 10) * 2),
        ("design-steps", twin("fano-listed"), 7 * (7 + 10)),
        ("group-order", twin("matrices-icosahedron"), 60),
        ("degree", twin("product-gauss", degree=2), 3),
        ("nodes", twin("lebedev"), 14),
        ("nodes", twin("hexacode"), 64),
    ]:
        assert verdict_of(rule, limits={limit: needed}), limit
        assert stopped_by(verdict_of(rule, limits={limit: needed - 1}), limit), limit


def test_a_common_denominator_is_limited():
    assert stopped_by(
        verdict_of(large_certificates.full(2, 1, orbits=20), limits={"digits": 3}), "digits"
    )


def test_a_design_cut_short_by_its_limit_is_never_used():
    for most in range(0, 238, 17):
        assert stopped_by(verdict_of(twin("fano"), limits={"design-steps": most}), "design-steps")


def test_a_large_group_is_listed_no_further_than_the_claim():
    rule = large_certificates.group(12, 1) | {"nodes": "5"}
    assert verdict_of(rule).message == "the orbits list more than 5 nodes"


def test_a_stream_is_read_no_further_than_the_limit():
    stream = io.BytesIO(bytes(1_000_000))
    assert stopped_by(check(stream, limits={"bytes": 1000}), "bytes")
    assert stream.tell() < 100_000


def test_a_stream_is_read_to_its_end():
    raw = json.dumps(twin("twenty")).encode() + b" " * 100_000
    assert check(io.BytesIO(raw))
    assert check(io.BytesIO(raw + b"x")).reason == "not-json"


def test_an_unknown_limit_is_an_error():
    with pytest.raises(ValueError, match="unknown limit 'time'"):
        check(b"{}", limits={"time": 1})


def rational_rule(n, degree, orbits, size):
    """Shaped like the generator's: small integer values, and weights over one long denominator."""
    listed = [
        {
            "weight": f"1{'0' * size}/{large_certificates.digits(size + 9)}",
            "values": [[str(900 + k), 1], [str(90 + k), 2], ["7", 5], ["1", n - 8]],
        }
        for k in range(orbits)
    ]
    return document("simplex", n - 1, degree, 1, listed)


def leech_sized():
    starts = [[4, 4] + [0] * 22, [2] * 8 + [0] * 16, [-3] + [1] * 23]
    points = [{"weight": "1/33554432", "point": list(map(str, start))} for start in starts]
    return document("sphere", 23, 11, 196_560, points, group=[large_certificates.cycle(24)] * 5)


@pytest.mark.parametrize(
    "build",
    [
        lambda: rational_rule(1001, 5, 7, 200),
        lambda: rational_rule(101, 12, 77, 3000),
        leech_sized,
        lambda: large_certificates.code(171, 2, 2, 18, 4),
        lambda: large_certificates.plain_box(53, 495),
        lambda: large_certificates.box(398, 340),
    ],
    ids=["d=1000", "d=100", "Leech", "4^9 words", "1485 unknowns", "200 long unknowns"],
)
def test_a_large_job_of_the_generator_is_within_the_limits(build, monkeypatch):
    monkeypatch.setattr(OrbitRule, "prove", lambda rule: rule.charge())
    limits = Limits({})
    prove(build(), limits)
    assert 0 < limits.work <= DEFAULT_LIMITS["work"]


def test_work_and_memory_are_charged_for_every_kind():
    for name in TWINS:
        for limit in ("work", "memory"):
            assert stopped_by(verdict_of(twin(name), limits={limit: 0}, **WAIVERS), limit), name


def test_charges_add_up_but_for_memory_that_passes():
    limits = Limits({"work": 10, "memory": 100})
    for _ in range(5):
        limits.charge(2, 10, temporary=50)
    assert (limits.work, limits.memory) == (10, 50)
    for charge, name in [({"work": 0, "temporary": 51}, "memory"), ({"work": 1}, "work")]:
        with pytest.raises(Rejection, match=f"--limit {name}=N"):
            limits.charge(**charge)


def test_equations_are_counted_before_any_is_evaluated(monkeypatch):
    """There are billions of monomials in the last, and the count stops at one too many."""
    monkeypatch.setattr(Box, "prove", None)
    wide = large_certificates.box(2, 1400) | {"degree": 400}
    for rule in (wide, large_certificates.group_box(6, 22), large_certificates.group_box(40, 12)):
        assert verdict_of(rule).reason == "box-not-square"


def test_coordinates_with_one_hash_are_never_compared(monkeypatch):
    comparisons, equal = [], Fraction.__eq__
    monkeypatch.setattr(Fraction, "__eq__", lambda a, b: comparisons.append(1) or equal(a, b))
    assert verdict_of(large_certificates.colliding_point(300)).reason == "bad-norm"
    assert len(comparisons) < 300 * 10


def test_each_retry_of_krawczyks_test_is_charged():
    singular = twin("matrices-box-mclaren", monomials=[[14, 0, 0]] * 4)
    works = []
    for rule in (twin("matrices-box-mclaren"), singular):
        limits = Limits({})
        with suppress(Rejection):
            prove(rule, limits, **WAIVERS)
        works.append(limits.work)
    assert works[0] < works[1]


@pytest.mark.parametrize("degree", [6, 7])
def test_a_large_job_under_the_mathieu_group_is_proved(degree):
    path = SUITE.parents[2] / "shared" / "faults" / f"time-overestimated-m24-degree{degree}.json"
    if not path.exists():
        pytest.skip("needs the shared files")
    assert check(path).nodes == {6: 29_441, 7: 76_503}[degree]
