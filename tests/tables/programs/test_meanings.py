"""Functions, subscripts and operators whose meaning depends on their form or on the language.

Each line of `tests/support/meanings/` sets three weights; ¶ is a line end. After a + the reader
must find what the real compiler or interpreter prints. After a ? it may skip the table instead.
"""

from pathlib import Path

import pytest

from certgen.tables.read.provenance import SkippedTable
from certgen.tables.read.source.reading import read_program
from tests.support import random_programs
from tests.support.random_programs import TOOLS, is_installed, outcome, real_numbers

FOLDER = Path(random_programs.__file__).with_name("meanings")
NODES = "x = [.5, .5, 0.]\ny = [0., .5, .5]\n"
C_NODES = "double x[] = {.5, .5, 0}, y[] = {0, .5, .5};\n"
FRAMES = {
    "python": (
        "import numpy as np\n" + NODES,
        "for i in range(3): print(x[i], y[i], float(w[i]))\n",
    ),
    "julia": (NODES, 'for i in 1:3\nprintln(x[i], " ", y[i], " ", Float64(w[i]))\nend\n'),
    "cpp": (
        "int main() {\n" + C_NODES,
        'for (int i = 0; i < 3; i++) printf("%.17g %.17g %.17g\\n", x[i], y[i], w[i]);\n'
        "return 0; }\n",
    ),
    "fortran": (
        "program main\ninteger i, end\n"
        "real(8) :: x(3) = [.5d0, .5d0, 0d0], y(3) = [0d0, .5d0, .5d0], w(3), p(2, 2)\n"
        "real(8) :: a(4) = [.25d0, .125d0, .5d0, .75d0]\n",
        "do i = 1, 3\nprint *, x(i), y(i), w(i)\nend do\nend program\n",
    ),
}


@pytest.mark.parametrize("language", FRAMES)
def test_the_reader_agrees_with_the_language(tmp_path, language):
    if not is_installed(language):
        pytest.skip(f"{TOOLS[language]} is not installed")
    lines = (FOLDER / f"{language}.txt").read_text(encoding="utf-8").splitlines()
    before, after = FRAMES[language]
    texts = [before + line[2:].replace("¶", "\n") + "\n" + after for line in lines]
    for line, text, real in zip(lines, texts, real_numbers(language, texts, tmp_path), strict=True):
        assert real, line
        allowed = ["exact", "assumed"] + ["skipped"] * (line[0] == "?")
        assert outcome(language, text, real) in allowed, line


# The programs below are not run. In each, the weights end as 1/4, 1/8, 1/8.
EQUAL, CHANGE = "double w[3] = {.125, .125, .125};\n", "\nint main() { q[0] = .25; }"
FROM_Q = "\ndouble w[] = {q[0], .125, .125}; }"
VECTORS = "void f() { std::vector<double> x = {.5, .5, 0}, y = {0, .5, .5}, w(3, .125);\n"
SKIPPED = [
    (".c", C_NODES + EQUAL + 'extern double q[3] __attribute__((alias("w")));' + CHANGE),
    (".c", C_NODES + 'extern double q[3] __attribute__((alias("w")));\n' + EQUAL + CHANGE),
    (".c", C_NODES + EQUAL + 'extern double q[3] __asm__("w");' + CHANGE),
    (".c", C_NODES + EQUAL + "extern double q[3];\n#pragma weak q = w" + CHANGE),
    (".cpp", C_NODES + EQUAL + '[[gnu::alias("w")]] extern double q[3];' + CHANGE),
    (".cpp", VECTORS + "auto q = std::move(w); q[0] = .25; }"),
    (".cpp", VECTORS + "w[0] = .25; return lay_out(std::move(y)); }"),
    (".cpp", VECTORS + "w[0] = .25; return lay_out(std::move(w)); }"),
    (".cpp", "#include <cmath>\n" + C_NODES + "double w[] = {.25 + abs(-.5), .125, .125};"),
    (".cpp", C_NODES + "int main() { auto q = Eigen::VectorXd::Constant(2, .25);" + FROM_Q),
    (
        ".cpp",
        C_NODES + "int main() { Eigen::MatrixXd p(2, 2); p << 1, 2, 3, 4;\n"
        "double w[] = {1. / p.size(), .125, .125}; }",
    ),
    (
        ".cpp",
        C_NODES + "using V = std::vector<double>;\n"
        "V operator+(V a, V b) { for (double v : b) a.push_back(v); return a; }\n"
        "int main() { V a = {.25}, q = a + a;" + FROM_Q,
    ),
    (".py", NODES + "w = [.25 + 1/6, .125, .125]\nprint w\n"),
    (".m", NODES + "w = [.25 .125 .125];\nw = w([true true true]);"),
]
FOLLOWED = [
    (".cpp", "auto" + VECTORS[4:] + "w[0] = .25; return {std::move(x), y, std::move(w)}; }"),
    (".cpp", VECTORS + "auto weights = std::move(w); weights[0] = .25; }"),
    (".cpp", VECTORS + "w[0] = .25; return Rule(std::move(x), std::move(y), std::move(w)); }"),
    (
        ".cpp",
        "struct R { std::vector<double> x_, y_, weights_;\n" + VECTORS + "w[0] = .25;\n"
        "x_ = std::move(x); y_ = std::move(y); weights_ = std::move(w); } };",
    ),
    (".cpp", "using namespace std;\n" + C_NODES + "double w[] = {abs(-.25), .125, .125};"),
    (".py", NODES + "w = [1./4, 1/8., .125]\nprint w\n"),
    (".py", "from __future__ import division\n" + NODES + "w = [1/4, 1/8, .125]\nprint w\n"),
    (".m", NODES + "n = size(x);\nw = ones(n) / 8;\nw(1) = .25;"),
    (".m", NODES + "[m, n] = size(x);\nw = ones(m, n) / 8;\nw(1) = .25;"),
    (".m", NODES + "w = [.125 .125 .25];\nk = 3;\nfor v = w\nw(k) = v;\nk = k - 1;\nend"),
    (".m", NODES + "q = repmat([.25 .125], 1, 1, 2);\nw = [q(1, 1, 1), q(1, 2, 1), q(1, 2, 2)];"),
]


@pytest.mark.parametrize(("suffix", "text"), SKIPPED)
def test_the_table_is_skipped_with_a_reason(suffix, text):
    found = read_program(text, suffix)
    assert found
    assert all(isinstance(table, SkippedTable) and table.reason for table in found)


@pytest.mark.parametrize(("suffix", "text"), FOLLOWED)
def test_the_weights_are_those_of_the_program(suffix, text):
    [(sheet, _)] = read_program(text, suffix)
    assert sheet.weights == [0.25, 0.125, 0.125]
