import json
from pathlib import Path

import pytest
import sympy

from certgen.cli.main import main
from certgen.paper import audit
from certgen.paper.audit_formulas import decide_formula
from certgen.paper.audit_identities import decide_identity
from certgen.paper.audit_rules import decide_rule
from certgen.paper.claims import called_positive, read_claims
from certgen.paper.errata import errata_page


@pytest.fixture(scope="module")
def findings():
    return audit.audit_paper()


def find(findings, section, words):
    (found,) = (f for f in findings if f.section == section and f.subject.endswith(words))
    return found


def test_known_errors(findings):
    count = find(findings, "4.1.1", "T^3, orbits 4,1,2,3, p = 3, weight 2 zero: nodes")
    assert (count.status, count.printed, count.computed) == ("wrong", "19", "15")
    row = find(findings, "4.3, Table 1", "orbits 16,1,2,6, p = 15, weight 3 zero")
    assert row.status == "wrong"
    assert "k = 16 is negative" in row.computed
    identity = find(findings, "5.3, Remark 5.1 (ii)", "coefficients")
    assert (identity.status, identity.computed) == ("wrong", "59, 104, 8, 2, 1")


def test_the_corrected_weights_sum_to_one(findings):
    weights = find(findings, "6", "p = 11: weights")
    assert sum(map(sympy.Rational, weights.printed.split(", "))) != 1
    assert sum(map(sympy.Rational, weights.computed.split(", "))) == 1


def test_the_corrected_coefficient_gives_the_printed_weight(findings):
    """The rule with d = 5 and a = 4 has lambda_4 = 3^4 A_4 = 15/56."""
    right = sympy.sympify(find(findings, "4.1.1", "A_4").computed)
    assert 3**4 * right.subs({"d": 5, "a": 4}) == sympy.Rational(15, 56)


def test_every_parameter_set_table_row_and_identity_is_decided(findings):
    subjects = {finding.subject.partition(":")[0] for finding in findings}
    assert {str(parameters) for parameters in called_positive()} <= subjects
    rows = {(f.section, f.subject.partition(":")[0]) for f in findings if f.kind != "design"}
    tables = [section for section, _ in rows if "Table" in section]
    assert [tables.count(f"4.3, Table {number}") for number in (1, 2, 3)] == [5, 6, 1]
    assert sum(finding.subject.endswith("coefficients") for finding in findings) == 4


def test_verdicts_follow_the_data():
    claims = read_claims()
    rule = claims["rule"][0]
    assert [f.status for f in decide_rule({**rule, "nodes": 15})] == ["confirmed"]
    assert [f.status for f in decide_rule({**rule, "a": "6"})] == ["wrong", "wrong"]

    hurwitz = claims["identity"][0]
    assert next(decide_identity(hurwitz)).confirmed
    assert next(decide_identity({**hurwitz, "left": 10080})).computed == "12, 120, 2, 12"
    assert "no coefficients" in next(decide_identity({**hurwitz, "power": 6})).computed

    root = next(c for c in claims["formula"] if c["section"] == "5.1.1")
    assert decide_formula(root).confirmed
    for change in ("- sqrt", "+ 1 + sqrt"):
        changed = {**root, "printed": root["printed"].replace("+ sqrt", change)}
        assert not decide_formula(changed).confirmed

    example = next(c for c in claims["rule"] if "cyclic_blocks" in c)
    *_, design = decide_rule({**example, "cyclic_blocks": example["cyclic_blocks"][1:]})
    assert "no 4-design" in design.computed


def test_the_command(findings, monkeypatch, capsys):
    monkeypatch.setattr(audit, "audit_paper", lambda: findings)
    assert main(["paper", "--json"]) == 0
    objects = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert list(objects[0]) == ["section", "kind", "subject", "printed", "computed", "status"]
    wrong = sum(entry["status"] == "wrong" for entry in objects)
    assert main(["paper"]) == 0
    text = capsys.readouterr().out
    assert text.count("  right: ") == wrong > 12
    assert text.endswith(f"{len(objects) - wrong} confirmed, {wrong} wrong\n")


def test_the_errata_page_is_current(findings):
    page = Path(__file__).parents[2] / "docs" / "errata.md"
    assert page.read_text("utf-8") == errata_page(findings)
