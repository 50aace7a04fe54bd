"""Small programs that would cost a naive reader all its time or memory."""

import pytest

from certgen.errors import CertgenError
from certgen.tables.read.reader import read_tables
from certgen.tables.read.source import memory

DOUBLING = "a0 = [0.5]\n" + "".join(f"a{k + 1} = a{k} + a{k}\n" for k in range(60))
NESTING = "a0 = [0.5]\n" + "".join(f"a{k + 1} = [a{k}, a{k}]\n" for k in range(60))
CALLS = "def f0(x):\n    return x\n" + "".join(
    f"def f{k + 1}(x):\n    return {' + '.join([f'f{k}(x)'] * 30)}\n" for k in range(7)
)
PROCEDURES = "double w[1];\nvoid f0(double x) { w[0] = x; }\n" + "".join(
    f"void f{k + 1}(double x) {{ {f'f{k}(x); ' * 30}}}\n" for k in range(7)
)
MACROS = "#define A0 0.5, 0.5\n" + "".join(f"#define A{k + 1} A{k}, A{k}\n" for k in range(60))
BOMBS = {
    "power.py": lambda: "w = [9**9**9]\n",
    "squares.c": lambda: "double w[1] = {0.5}; double a = 1.1234;\n" + "a = a * a;\n" * 80,
    "brackets.c": lambda: "double w[] = " + "{" * 10_000 + "1" + "}" * 10_000 + ";\n",
    "doubling.py": lambda: DOUBLING,
    "nesting.py": lambda: NESTING,
    "calls.py": lambda: CALLS + "w = [f7(0.5)]\n",
    "loop.py": lambda: "w = [0.5]\nfor i in range(10**9):\n    w[0] *= 1\n",
    "loops.py": lambda: "w = [0.5" + " for i in range(9)" * 15 + "]\n",
    "loops.f90": lambda: "real :: w(1) = 0.5\n" + "do i = 1, 9\n" * 30 + "w(1) = 0.5\n",
    "long-loop.c": lambda: "double w[1]; for (int i = 0; i < 9999; i++) {" + "w[0] = .5;" * 9999,
    "permutations.py": lambda: "w = [0.5 for p in permutations(range(99))]\n",
    "product.py": lambda: "w = [0.5 for p in product([1, -1], repeat=10**9)]\n",
    "recursion.py": lambda: "def f(x):\n" + "    f(x)\n" * 30 + "f(0.5)\n",
    "procedures.c": lambda: PROCEDURES + "void g() { f7(0.5); }\n",
    "macros.c": lambda: MACROS + "double w[] = {A60};\n",
    "macro-arguments.c": lambda: f"#define F(x) x,x,x\ndouble w[] = {{{'F(' * 30}.5{')' * 30}}};",
    "eye.m": lambda: "x = 0.5 * eye(100000);\n",
    "repeat.py": lambda: "w = [0.5] * 10**9\n",
    "zeros.m": lambda: "w = zeros(100000); x = [0.5];\n",
    "index.m": lambda: "w(999999999) = 0.5;\n",
    "repeat.f": lambda: "      REAL W(7)\n      DATA W /999999999*0.5/\n",
}


@pytest.mark.parametrize("name", BOMBS)
def test_bombs_are_refused(saved, monkeypatch, name):
    monkeypatch.setattr(memory, "FREE_STEPS", 2000)  # Each would pass any limit.
    with pytest.raises(CertgenError):
        read_tables(saved(BOMBS[name](), name))


FUZZED = {
    "a parameter without a name": "double w[1];\nvoid f(= 1) { w[0] = 0.5; }\nvoid g() { f(0.5); }",
    "an array without axes": "import numpy as np\nw = np.array(0.5)\nx = [[0.25, 0.25]]\n",
    "a spread subscript": "import numpy as np\nx = [[0.25, 0.25]]\nw = x[*x]\n",
    "huge orbits": "1 0.33 0.33 0.33 0.1125\n3 0.06 0.47 0.47 0.0662\n3 0.8 0.1 0.1 0.063",
    "no typo": "6 1 0 0 0.0666666666\n8 0.57735026902692 0.5773502692 0.577350 0.075\n",
}


@pytest.mark.parametrize("name", FUZZED)
def test_what_the_fuzzer_found_is_read_or_refused(saved, name):
    try:
        assert read_tables(saved(FUZZED[name]))
    except CertgenError as error:
        assert "table.txt" in str(error)
