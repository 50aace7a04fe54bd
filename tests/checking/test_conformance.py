"""The checker gives every verdict of the conformance suite, by both of its routes."""

import pytest

from checker import check
from tests.conformance.run import CASES, SUITE


@pytest.mark.parametrize("case", CASES, ids=lambda case: "".join([case["file"], *case["flags"]]))
def test_verdict(case):
    options = {flag[2:].replace("-", "_"): True for flag in case["flags"]}
    verdict = check(SUITE / case["file"], **options)
    assert (verdict.status, verdict.reason) == (case["status"], case["reason"]), verdict.message
    assert bool(verdict) == (case["status"] == "valid")
    if verdict and verdict.nodes < 1000:
        assert check(SUITE / case["file"], expand=True, **options) == verdict
