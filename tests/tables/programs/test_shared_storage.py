"""Programs that change their weights through another name, or use a rare form of a function.

In each, the weights end as 1/4, 1/8, 1/8. The reader must find just those, or skip the table.
"""

import pytest

from certgen.tables.read.provenance import SkippedTable
from certgen.tables.read.source.reading import read_program

NODES = {
    ".cpp": "double x[] = {.5, .5, 0}, y[] = {0, .5, .5};\n",
    ".f90": "real(8) :: x(3) = [.5d0, .5d0, 0d0], y(3) = [0d0, .5d0, .5d0]\n",
    ".py": "import numpy as np\nx = [0.5, 0.5, 0.0]\ny = [0.0, 0.5, 0.5]\n",
    ".jl": "x = [0.5, 0.5, 0.0]\ny = [0.0, 0.5, 0.5]\n",
}
ARRAY = "double w[] = {.125, .125, .125};\n"
VECTOR = "std::vector<double> w = {.125, .125, .125};\n"
MEMBERS = "{ double w[3]; double b[3]; }"
THROUGH_MEMBER = "q.w[0] = q.w[1] = q.w[2] = .125; q.b[0] = .25;"
FROM_MEMBER = "q.a = .125; q.b = .25; double w[] = {q.a, .125, .125};"
TARGET = "real(8), target :: w(3) = .125d0\n"
NUMPY, JULIA = "w = np.full(3, .125)\n", "w = fill(.125, 3)\n"


def cpp(declarations, statements):
    return ".cpp", f"{declarations}\nint main() {{ {statements} }}\n"


SKIPPED = [
    cpp(f"union {MEMBERS} u = {{{{.125, .125, .125}}}};", "u.b[0] = .25;"),
    cpp(f"union U {MEMBERS}; U q;", THROUGH_MEMBER),
    cpp(f"union U {MEMBERS}; union U q;", THROUGH_MEMBER),
    cpp(f"typedef union {MEMBERS} U; U q;", THROUGH_MEMBER),
    cpp(f"struct R {{ union {MEMBERS}; }} q;", THROUGH_MEMBER),
    cpp("union FromAHeader q;", THROUGH_MEMBER),
    cpp("", f"union {MEMBERS}; {THROUGH_MEMBER.replace('q.', '')}"),
    cpp("union U { double a, b; } q;", FROM_MEMBER),
    cpp("union U { struct { double a; }; double b; } q;", FROM_MEMBER),
    cpp("union FromAHeader q;", FROM_MEMBER),
    cpp(ARRAY + "union { double *a, *b; } q;", "q.a = w; q.b[0] = .25;"),
    cpp("struct R { double w[3]; } q = {{.125, .125, .125}};", "((double *)&q)[0] = .25;"),
    cpp("struct R { double b, a; } q;", FROM_MEMBER.replace("q.b =", "(&q.b)[1] =")),
    cpp(ARRAY + "struct R { double &a; };", "R q{w[0]}; q.a = .25;"),
    cpp(ARRAY + "struct R { double *a; R(double *b) : a(b) {} };", "R q(w); q.a[0] = .25;"),
    cpp(
        VECTOR + "struct R { double *a; R(std::vector<double> &b) : a(b.data()) {} };",
        "R q(w); q.a[0] = .25;",
    ),
    cpp(ARRAY, "auto *p = reinterpret_cast<double *>(w); p[0] = .25;"),
    cpp(ARRAY, "std::span<double> q(w); q[0] = .25;"),
    cpp(ARRAY, "std::span<double> q{w, 3}; q[0] = .25;"),
    cpp(VECTOR, "std::span<double> q = w; auto p = q; p[0] = .25;"),
    cpp(VECTOR + "void f(std::span<double> a) { a[0] = .25; }", "f(w);"),
    cpp(VECTOR, "ArrayView<double> q(w); q[0] = .25;"),
    cpp(ARRAY, "Eigen::Map<Eigen::Vector3d> q(w); q(0) = .25;"),
    cpp(VECTOR, "std::vector<double>::iterator q = w.begin(); *q = .25;"),
    cpp(ARRAY, "auto q = std::tie(w[0], w[1]); std::get<0>(q) = .25;"),
    cpp(ARRAY, "std::pair<double &, double &> q{w[0], w[1]}; q.first = .25;"),
    cpp(ARRAY, "auto q = std::ref(w[0]); w[0] = .125; q.get() = .25;"),
    cpp(VECTOR, "auto &q = static_cast<std::vector<double> &>(w); q[0] = .25;"),
    cpp(ARRAY, "double &q = (w[0] = .125); q = .25;"),
    (".f90", TARGET + "real(8), pointer :: q(:) => w\nq(1) = .25d0\nend\n"),
    (".f90", "real(8) :: w(3), q(3)\npointer (p, q)\np = loc(w)\nw = .125d0\nq(1) = .25d0\nend\n"),
    (".py", NUMPY + "q = np.float64(w)\nq[0] = .25\n"),
    (".py", NUMPY + "q = make_list()\nq.append(w)\nq[0][0] = .25\n"),
    (".py", "w = np.array([[.25, .125], [.125, .5]]).flatten('F')[:3]\n"),
    (".py", "w = np.append([.25], [.125, .125], 0)\n"),
    (".py", "w = np.repeat([.25, .125], 2, 0)[1:]\n"),
    (".py", "q = np.full((2, 3), .125)\nk = (1, 0)\nq[k] = .25\nw = q[1]\n"),
    (".jl", "w = [BigFloat(0.25, 100), .125, .125]\n"),
]
FOLLOWED = [
    cpp(ARRAY + "union { int a; float b; } q;", "q.a = 1; w[0] = .25;"),
    cpp(ARRAY + "struct R { double *a; };", "R q{w}; q.a[0] = .25;"),
    cpp(VECTOR, "w[0] = .25; std::span<const double> q(w);"),
    cpp(ARRAY + "#define A", "\n#if 0\n#elifdef A\nw[0] = .25;\n#else\nw[1] = 1;\n#endif\n"),
    (".f90", TARGET + "w(1) = .25d0\nend\n"),
    (".py", NUMPY + "q = w[...]\nq[0] = .25\n"),
    (".py", "w = np.array([[1, 2, .25], [3, 4, .125], [5, 6, .125]])[..., 2]\n"),
    (".py", "w = np.array([.75, .375, .375])\nw /= w.size\n"),
    (".jl", JULIA + "q = +w\nq[1] = .25\n"),
    (".jl", JULIA + "q = permutedims(w)\nq[1] = .25\n"),
    (".jl", JULIA + "q = AbstractVector{Float64}(w)\nq[1] = .25\n"),
]


@pytest.mark.parametrize(("suffix", "text"), SKIPPED)
def test_the_table_is_skipped_with_a_reason(suffix, text):
    found = read_program(NODES[suffix] + text, suffix)
    assert found
    assert all(isinstance(table, SkippedTable) and table.reason for table in found)


@pytest.mark.parametrize(("suffix", "text"), FOLLOWED)
def test_the_weights_are_those_of_the_program(suffix, text):
    [(sheet, _)] = read_program(NODES[suffix] + text, suffix)
    assert sheet.weights == [0.25, 0.125, 0.125]
