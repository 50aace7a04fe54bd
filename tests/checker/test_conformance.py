"""The checker gives every verdict of the conformance suite."""

import pytest

from checker import check
from tests.support.documents import CASES, SUITE


@pytest.mark.parametrize("section", sorted({case["section"] for case in CASES}))
def test_the_cases_of_a_section(section):
    for case in CASES:
        if case["section"] == section:
            options = {flag[2:].replace("-", "_"): True for flag in case["flags"]}
            verdict = check(SUITE / case["file"], **options)
            assert (verdict.status, verdict.reason) == (case["status"], case["reason"]), case
            assert bool(verdict) == (case["status"] == "valid")
            assert verdict.message
