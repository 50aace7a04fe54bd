"""The naive route agrees with the proof, and rejects on its own what the proof would have."""

import json
from collections import Counter

import pytest

from checker import check
from checker.kernel.full_orbits import SymmetricRule
from checker.kernel.numbers import Rationals
from checker.parts.group import GroupRule
from checker.parts.identity import Identity
from checker.parts.signs import SignArray, SignCode
from tests.support.documents import SUITE, TWINS, WAIVERS, twin, verdict_of

SLOW = ["e8", "e8-hamming", "steiner", "hurwitz", "box-gatermann", "golay", "heptagon", "radon"]


def expanded(name):
    return check(SUITE / "edited" / f"{name}.json", expand=True)


def test_it_accepts_the_small_twins():
    for name in sorted(set(TWINS) - {*SLOW, "factorial"}):
        assert verdict_of(twin(name), expand=True, **WAIVERS), name


@pytest.mark.parametrize("name", SLOW)
def test_it_accepts_a_large_twin(name):
    assert verdict_of(twin(name), expand=True) == verdict_of(twin(name))


def test_it_finds_a_wrong_moment(monkeypatch):
    monkeypatch.setattr(Rationals, "prove", lambda *_: None)
    names = "weight-changed-slightly node-rescaled family-weight-changed point-changed"
    for name in [*names.split(), "odd-degree-below-fails", "gamma-changed-on-sphere"]:
        assert check(SUITE / "edited" / f"{name}.json")
        assert expanded(name).reason == "moment-mismatch", name


def test_it_finds_an_unbalanced_design(monkeypatch):
    monkeypatch.setattr("checker.parts.design._require_equal_cover", lambda *_: None)
    assert expanded("block-changed").reason == "moment-mismatch"


def test_it_finds_signs_that_do_not_cancel(monkeypatch):
    monkeypatch.setattr("checker.parts.signs._column_sums", lambda *_: [])
    document = json.loads((SUITE / "edited" / "sign-code-weak.json").read_bytes())
    verdict = verdict_of(document | {"nodes": "12"}, expand=True)
    assert (verdict.reason, verdict.message) == ("moment-mismatch", "x1 x2 does not cancel")


def test_it_counts_the_nodes(monkeypatch):
    def claimed(rule):
        return Counter({1: rule.claim.nodes})

    monkeypatch.setattr(SymmetricRule, "count_nodes", claimed)
    monkeypatch.setattr(GroupRule, "count_nodes", claimed)
    for name in ("count-high-twenty", "count-low-twenty", "count-high-lebedev"):
        assert expanded(name).reason == "node-count-mismatch"


def test_it_multiplies_the_identity_out(monkeypatch):
    monkeypatch.setattr(Identity, "prove", lambda _: [])
    for name in ("identity-in-field", "identity-in-box", "identity-ignoring-repeats"):
        assert expanded(name).reason == "identity-mismatch"


def test_it_lists_the_words_of_a_sign_code_with_their_repeats():
    code = SignCode(["1111", "0011", "0101", "0110"], 1, "")
    assert code.listed(2) == {"00": 4, "01": 4, "10": 4, "11": 4}


def test_a_sign_array_needs_no_more_strength_than_2t():
    even = [row for row in map("{:06b}".format, range(64)) if row.count("1") % 2 == 0]
    assert SignArray(even, 2, "").distinct(6) == 32


def test_it_gives_up_on_an_orbit_too_large_to_list():
    assert verdict_of(twin("factorial"), expand=True).reason == "limit-exceeded"
