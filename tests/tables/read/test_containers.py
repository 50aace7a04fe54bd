"""Tables in workbooks and MAT files."""

import numpy as np
import pytest

from certgen.errors import CertgenError, InputError
from certgen.tables.auditing import audit
from certgen.tables.read.containers.binary import parse_binary
from certgen.tables.read.reader import read_tables
from tests.support.table_files import mat, workbook
from tests.support.table_samples import ROWS, TRIPLE, radicals

NUMBERS = np.array(ROWS, dtype=float)


def test_a_workbook(saved):
    formulas = [[f"={cell}" for cell in row] for row in radicals("SQRT(15)")]
    titled = [["Radon's rule"], [], [None, "x", "y", "weight"], *([None, *row] for row in ROWS)]
    content = workbook(
        [["Notes of 2026"]], np.array(TRIPLE, dtype=float).tolist(), titled, formulas
    )
    tables = read_tables(saved(content))
    assert [len(table.nodes) for table in tables] == [3, 7, 7]
    assert (tables[1].lines[0], tables[2].printed_digits) == (4, None)
    with pytest.raises(InputError, match="line 8 has 2 numbers"):
        read_tables(saved(workbook([*ROWS, [0.1, None, 0.1]])))


def test_a_merged_weight_holds_for_its_rows(saved):
    rows = [row if index in (0, 1, 4) else row[:2] for index, row in enumerate(ROWS)]
    report = audit(saved(workbook([["x", "y", "weight"], *rows])))
    assert (report.nodes, report.degree) == (7, 5)


def test_weights_on_a_worksheet_of_their_own(saved):
    report = audit(saved(workbook([row[:2] for row in ROWS], [row[2:] for row in ROWS])))
    assert (report.nodes, report.degree) == (7, 5)


@pytest.mark.parametrize(
    "variables",
    [
        {"xw": NUMBERS},
        {"P": NUMBERS[:, :2].T, "W": NUMBERS[:, 2], "degree": 5},
        {"rule": {"x": NUMBERS[:, 0], "y": NUMBERS[:, 1], "w": NUMBERS[:, 2], "name": "Radon"}},
    ],
    ids=["one matrix", "named", "a structure"],
)
@pytest.mark.parametrize("compressed", [False, True])
def test_mat_files(saved, variables, compressed):
    assert audit(saved(mat(variables, do_compression=compressed))).degree == 5


def test_no_damaged_byte_of_a_mat_file_crashes_the_reader():
    content = mat({"r": {"w": [0.5], "x": [[1 / 3, 1 / 3]]}})
    refused = 0
    for position in range(128, len(content)):
        try:
            parse_binary(content[:position] + b"\xf7" + content[position + 1 :])
        except CertgenError:
            refused += 1
    assert refused > len(content) // 4
