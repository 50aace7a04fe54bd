"""`certgen audit --against`: printed tables beside their certificates."""

import io
import json
import re
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

from certgen import audit, certify, generate, save
from certgen.outputs.export.tabulation import Layout
from certgen.outputs.typesetting.latex import theorem_lines
from certgen.rule import certificate_of
from tests.support import samples
from tests.support.samples import each

ROW = re.compile(r"(?m)^\d+ & 0\.\d+ .*\\\\\n")
EVERY = [*samples.EVERY, *samples.VERSION_2, *samples.VERSION_3]
OUT_OF_RANGE = (samples.vast, samples.vast_product, samples.lengthy)


def changed(number):
    """The same decimal with its last digit changed by 3."""
    return number[:-1] + str(int(number[-1]) + (3 if number[-1] < "7" else -3))


def findings(certgen, text, *flags, against="rule.json"):
    Path("changed.txt").write_text(text)
    report = certgen("audit", "changed.txt", "--against", against, "--json", *flags, code=1)
    return [(f["code"], f["rows"], f["message"]) for f in json.loads(report.out)["findings"]]


def rows_of(nodes, weights, digits=12):
    return "".join(
        " ".join(f"{x:.{digits}f}" for x in (*node, w)) + "\n"
        for node, w in zip(nodes, weights, strict=True)
    )


def test_a_papers_table_is_accepted_in_any_order_and_each_fault_is_named(tmp_path):
    rule, path = generate("tetrahedron", degree=14), tmp_path / "rule.tex"
    printed = "\n".join(theorem_lines(certificate_of(rule), Layout()))
    rows = ROW.findall(printed)

    def faults(text):
        path.write_text(text)
        return [(f.code, f.rows, f.message) for f in audit(path, against=rule).findings]

    backwards = reversed(rows)
    assert faults(ROW.sub(lambda _: next(backwards), printed)) == []
    for index, column in ((0, 1), (20, 3), (len(rows) - 1, 5)):
        row, right = rows[index], rows[index].split()[2 * column]
        line = printed.splitlines(keepends=True).index(row) + 1
        ((code, numbers, message),) = faults(
            printed.replace(row, row.replace(right, changed(right), 1))
        )
        assert (code, numbers) == ("row-differs", (index + 1,))
        assert message.startswith(f"row {index + 1} (line {line}): ")
        assert message.endswith(f"is {changed(right)}, but should be {right} (from digit 16 on)")
    row = rows[10]
    for instead in ("", f"% {row}"):
        ((code, _, message),) = faults(printed.replace(row, instead))
        assert (code, "orbit 11 " in message) == ("row-missing", True)
    assert faults(printed.replace(row, row + row))[0][:2] == ("row-extra", (12,))
    assert "number of nodes is 1" in faults(printed.replace(row, "1" + row))[0][2]


@each([sample for sample in EVERY if sample not in OUT_OF_RANGE])
def test_every_kind_of_rule_is_read_back_and_a_changed_digit_is_seen(certgen, sample):
    for flags in (("--format", "latex", "--digits", 20), ("--compact", "--digits", 20)):
        text = certgen("export", sample, *flags).out
        Path("table.txt").write_text(text)
        certgen("audit", "table.txt", "--against", sample)
        *_, last = re.finditer(r"\d\.\d{19,}", text)
        text = text[: last.start()] + changed(last[0]) + text[last.end() :]
        assert [code for code, *_ in findings(certgen, text, against=sample)] == ["row-differs"]


@each([samples.radon, samples.conical, *(s for s in samples.VERSION_3 if "cube" in s.__name__)])
@pytest.mark.parametrize("element", ["unit", "biunit"])
def test_each_element_is_recognised(certgen, sample, element):
    volume = ("--weight-sum", "volume")
    for flags in (("--format", "latex"), ("--compact", *volume), volume):
        certgen("export", sample, "--element", element, *flags, "-o", "table.csv")
        certgen("audit", "table.csv", "--against", sample)


def test_a_cell_of_the_users_own_must_be_given(certgen):
    Path("cell.txt").write_text("0 0\n4 1\n1 3\n")
    certgen("export", samples.radon, "--element", "cell.txt", "-o", "rule.tex")
    certgen("audit", "rule.tex", "--against", samples.radon, "--element", "cell.txt")
    certgen("audit", "rule.tex", "--against", samples.radon, code=1)


@pytest.mark.parametrize(
    ("domain", "degree", "move"),
    [
        ("triangle", 7, lambda x: x[:, [1, 0, 2]]),
        ("tetrahedron", 4, lambda x: 2 * x[:, [3, 0, 2]] - 1),
        ("square", 6, lambda x: np.column_stack([1 - x[:, 1], x[:, 0]])),
        ("prism", 4, lambda x: np.column_stack([1 - x[:, 0] - x[:, 1], x[:, 1], 1 - x[:, 2]])),
        ("pyramid", 4, lambda x: np.column_stack([1 - x[:, 2] - x[:, 1], x[:, 0], x[:, 2]])),
    ],
)
def test_a_symmetry_of_the_cell_is_found_even_if_the_table_is_damaged(
    certgen, domain, degree, move
):
    save(rule := generate(domain, degree=degree), "rule.json")
    text = rows_of(move(rule.nodes)[::-1], rule.weights[::-1])
    Path("table.txt").write_text(text)
    certgen("audit", "table.txt", "--against", "rule.json")
    first, *others = text.splitlines(keepends=True)
    ((code, _, message),) = findings(certgen, "".join(others))
    number = first.split()[0]
    assert (code, f"({float(number):.6g}, " in message) == ("row-missing", True)
    wrong = findings(certgen, text.replace(number, changed(number), 1))
    assert [found[:2] for found in wrong] == [("row-differs", [1])]


def test_a_permutation_that_changes_the_measure_is_no_symmetry():
    rule = generate("triangle", degree=4, gamma=[0, 0, 2])
    assert audit(rule.nodes[:, [1, 0, 2]].round(10), weights=rule.weights, against=rule)
    assert not audit(rule.nodes[:, [2, 1, 0]].round(10), weights=rule.weights, against=rule)


@pytest.mark.usefixtures("short_search")
def test_a_rotation_is_no_symmetry_of_a_weight_function_on_the_sphere():
    rule = generate("sphere", 2, 5, gamma=0)
    turn = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]
    assert not audit((rule.nodes @ turn).round(10), weights=rule.weights, against=rule)


@pytest.mark.parametrize(("domain", "dim"), [("sphere", 2), ("gaussian", 3)])
def test_a_rotation_is_a_symmetry_of_the_sphere_and_the_gaussian(certgen, domain, dim):
    save(rule := generate(domain, dim, 7), "rule.json")
    turn = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]
    Path("table.txt").write_text(text := rows_of(rule.nodes @ turn, rule.weights))
    assert "rotation" in certgen("audit", "table.txt", "--against", "rule.json").out
    row = text.splitlines()[4]
    number = row.split()[1]
    for wrong in (changed(number), str(Decimal(number) + Decimal("1e-7"))):
        found = findings(certgen, text.replace(row, row.replace(number, wrong, 1)))
        assert [each[:2] for each in found] == [("row-differs", [5])]


def test_dunavants_orbits_are_radons_rule(certgen):
    text = (
        "weight alpha beta gamma\n"
        "0.225000000000000 0.333333333333333 0.333333333333333 0.333333333333333\n"
        "0.132394152788506 0.059715871789770 0.470142064105115 0.470142064105115\n"
        "0.125939180544827 0.797426985353087 0.101286507323456 0.101286507323456\n"
    )
    Path("table.txt").write_text(text)
    certgen("audit", "table.txt", "--against", samples.radon)
    found = findings(certgen, text.replace("827 ", "828 "), against=samples.radon)
    assert [each[:2] for each in found] == [("row-differs", [3])]
    assert findings(certgen, text.replace("0.225000000000000", "0.2"), against=samples.radon)


def test_digits_that_only_a_double_has_are_accepted_up_to_17(certgen):
    save(rule := generate("triangle", degree=7), "rule.json")
    table = np.column_stack([rule.nodes, rule.weights])
    np.savetxt("17.txt", table, "%.16e")
    np.savetxt("25.txt", table, "%.24e")
    np.save("table.npy", table)
    assert "nearest doubles" in certgen("audit", "17.txt", "--against", "rule.json").out
    certgen("audit", "table.npy", "--against", "rule.json")
    certgen("audit", "25.txt", "--against", "rule.json", code=1)


def test_an_unusual_sum_of_weights_must_be_claimed(certgen):
    save(rule := generate("triangle", degree=7), "rule.json")
    text = rows_of(rule.nodes, 3 * rule.weights)
    assert findings(certgen, text)[0][0] == "weight-sum"
    certgen("audit", "changed.txt", "--against", "rule.json", "--weight-sum", 3)


def test_another_rule_or_domain_is_a_miss(certgen):
    for other, flags in (
        (samples.rational, ()),
        (samples.hurwitz, ()),
        (samples.hurwitz, ("--compact",)),
        (samples.conical, ("--format", "latex")),
    ):
        assert findings(certgen, certgen("export", other, *flags).out, against=samples.radon)


def test_a_rule_whose_halves_are_rules_is_read_whole(certgen):
    def halves():
        return samples.conforming("linear")

    certgen("export", halves, "-o", "table.csv")
    certgen("audit", "table.csv", "--against", halves)


@pytest.mark.parametrize("separator", [", ", ";", "\t"])
def test_a_compact_csv_may_have_a_title_and_other_separators(certgen, separator):
    text = certgen("export", samples.radon, "--compact").out.replace("weight", "Weight")
    Path("table.csv").write_text("Radon's rule\n\n" + text.replace(",", separator))
    certgen("audit", "table.csv", "--against", samples.radon)


def test_our_latex_without_its_certificate_is_refused_with_advice(certgen):
    certgen("export", samples.radon, "-o", "rule.tex")
    assert "--against" in certgen("audit", "rule.tex", code=2).err


def test_one_rule_of_several_is_chosen_and_a_pipe_is_read(certgen, monkeypatch):
    text = certgen("export", samples.hurwitz, samples.radon, "--format", "latex").out
    for flags, code in (((), 2), (("--rule", 1), 1), (("--rule", 2), 0), (("--rule", 3), 2)):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        certgen("audit", "-", "--against", samples.radon, *flags, code=code)


@pytest.mark.parametrize(
    ("old", "new", "flags", "cause"),
    [
        ("0.2250", "O.2250", (), "is not a number"),
        ("1 & 0.2250", "1 & 1 & 0.2250", (), "cells"),
        ("Nodes & Weight", "Nodes & W", (), "Weight"),
        ("\\hline\\end{tabular}}\n\\end{table*}", "", (), "never ends"),
        ("", "", ("--degree", 5), "no claim"),
        ("", "", ("--weights", "first"), "--weights"),
        ("", "", ("-o", "radon.json"), "radon.json"),
    ],
)
def test_bad_input_is_refused_with_its_cause(certgen, old, new, flags, cause):
    text = certgen("export", samples.radon, "--format", "latex").out
    Path("rule.tex").write_text(text.replace(old, new))
    assert cause in certgen("audit", "rule.tex", "--against", samples.radon, *flags, code=2).err


def test_a_symmetry_is_named_by_the_coordinates_that_it_changes(tmp_path):
    # Radon's rule on the square is kept by both reflections, but not by an exchange of x and y.
    r, s, t = np.sqrt([14 / 15, 1 / 3, 3 / 5])
    nodes = np.array([[0, 0], [r, 0], [-r, 0], [s, t], [s, -t], [-s, t], [-s, -t]])
    weights = [8 / 7, *[20 / 63] * 2, *[5 / 9] * 4]
    rule, path = certify(nodes, weights=weights, degree=5).rule, tmp_path / "table.txt"
    path.write_text(rows_of(nodes[:, ::-1], weights))
    report = audit(path, against=rule)
    assert report
    assert re.search(r"sends the certificate's \(x1, x2\) to \(-?x2, -?x1\)", str(report))
