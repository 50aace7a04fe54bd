"""The checker in PARI/GP and ours give the same verdicts on full-orbit certificates."""

import json
import shutil
from pathlib import Path

import pytest

import checker
from tests.second_checker.launch import second_verdicts

ROOT = Path(__file__).parents[2]
SUITE = ROOT / "tests" / "conformance"
CASES = json.loads((SUITE / "manifest.json").read_bytes())

pytestmark = pytest.mark.skipif(
    shutil.which("gp") is None, reason="PARI/GP is not installed (Debian: apt install pari-gp)"
)


def out_of_scope(verdict):
    return verdict.get("message", "").startswith("out of scope")


def summary(verdict):
    return tuple(verdict.get(key) for key in ("status", "reason", "interior", "rational"))


def our_summary(path, flags=()):
    verdict = checker.check(
        path, allow_negative="--allow-negative" in flags, allow_outside="--allow-outside" in flags
    )
    facts = (verdict.interior, verdict.rational) if verdict.status == "valid" else (None, None)
    return (verdict.status, verdict.reason, *facts)


def has_exact_full_orbits(certificate):
    keys = set(certificate).union(*certificate.get("orbits", []))
    return certificate["version"] == 1 and not keys & {"box", "group", "design", "signs"}


@pytest.fixture(scope="module")
def suite():
    jobs = [(SUITE / case["file"], case["flags"]) for case in CASES]
    return list(zip(CASES, second_verdicts(jobs), strict=True))


def test_the_suite_gets_the_verdicts_of_its_manifest(suite):
    decided = [(case, verdict) for case, verdict in suite if not out_of_scope(verdict)]
    wrong = [
        (case["file"], verdict)
        for case, verdict in decided
        if (verdict["status"], verdict["reason"]) != (case["status"], case["reason"])
        and verdict["status"] not in case.get("also", [])
    ]
    assert wrong == []
    assert len(decided) >= 180


def test_only_cases_that_need_other_features_are_out_of_scope(suite):
    skipped = [case for case, verdict in suite if out_of_scope(verdict)]
    assert [case["file"] for case in skipped if set(case["uses"]) <= {"field"}] == []
    assert {case["status"] for case in skipped} >= {"valid", "invalid"}


def test_both_checkers_agree_on_the_suite(suite):
    # Where a case allows a second status, each checker's own limits decide.
    theirs = {
        (case["file"], *case["flags"]): summary(verdict)
        for case, verdict in suite
        if not out_of_scope(verdict) and "also" not in case
    }
    assert theirs == {job: our_summary(SUITE / job[0], job[1:]) for job in theirs}


def test_both_checkers_prove_the_catalogue():
    paths = [
        path
        for path in sorted((ROOT / "certificates").rglob("*.json"))
        if b'"certgen-certificate"' in (raw := path.read_bytes())
        and has_exact_full_orbits(json.loads(raw))
    ]
    verdicts = second_verdicts([(path, []) for path in paths])
    theirs = {path: summary(verdict) for path, verdict in zip(paths, verdicts, strict=True)}
    assert theirs == {path: our_summary(path) for path in paths}
    assert {verdict["status"] for verdict in verdicts} == {"valid"}
    assert len(paths) >= 100
