import json
from fractions import Fraction
from itertools import combinations, product

import pytest

from certgen.core.certificate import write_and_check
from certgen.core.draft import Draft, FullOrbit, PointOrbit
from certgen.core.numbers import Box, Number
from certgen.core.problem import Problem
from certgen.core.shells import count_nodes
from certgen.errors import InputError
from certgen.paper.method import sawa_xu
from certgen.paper.user_files import read_array_file, read_design_file
from certgen.paper.victoir import reduce
from checker import check
from tests.support.paper_witness import assert_is_positive_rule, listed_rule

ELEVEN = "simplex --dim 10 --degree 4 --orbits 11,1,2,5 --p 10 --a 5 --reduce"
TEN_SQUARES = "sphere --dim 9 --degree 9 --orbits 10,1,2,4 --p 9 --a 9 --reduce"

# S(4,5,11), from the starters of the paper's Example 4.1.
STARTERS = [(0, 1, 2, 3, 9), (0, 1, 2, 4, 7), (0, 1, 2, 5, 6)]
STARTERS += [(0, 1, 3, 4, 8), (0, 1, 3, 5, 7), (0, 1, 4, 6, 9)]
BLOCKS = [sorted((x + shift) % 11 + 1 for x in block) for block in STARTERS for shift in range(11)]
EVEN_WORDS = [word for word in product((0, 1), repeat=10) if sum(word) % 2 == 0]


def text_of(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "own.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.mark.parametrize(
    ("line", "most"),
    [
        ("--dim 10 --degree 4 --orbits 11,1,2,5 --p 10 --vanish 3", 89),
        ("--dim 11 --degree 4 --orbits 12,1,2,6 --p 11 --vanish 2", 211),
        ("--dim 12 --degree 4 --orbits 13,1,2,6 --p 12 --vanish 2", 586),
        ("--dim 13 --degree 4 --orbits 14,1,3,7 --p 13 --vanish 2", 951),
        ("--dim 14 --degree 4 --orbits 15,1,2,7 --p 14 --vanish 2", 901),
        ("--dim 16 --degree 4 --orbits 17,1,3,8 --p 16 --vanish 2", 1208),
        ("--dim 17 --degree 4 --orbits 18,1,2,8 --p 17 --vanish 2", 1090),
        ("--dim 11 --degree 5 --orbits 12,1,2,3,6 --p 11", 222),
        ("--dim 16 --degree 4", 1208),
    ],
)
def test_the_papers_tables(generate, line, most):
    code, raw = generate(f"simplex {line} --reduce")
    assert code == 0
    assert check(raw).nodes <= most
    assert_is_positive_rule(raw, check(raw).nodes)


def test_the_sphere_in_fifteen_variables(generate):
    _, raw = generate("sphere --dim 14 --degree 9 --orbits 15,1,2,5 --p 14 --vanish 3 --reduce")
    assert len(listed_rule(raw)[1]) == check(raw).nodes <= 148_574


def test_fewer_signs_integrate_every_monomial(generate):
    _, raw = generate(TEN_SQUARES)
    assert_is_positive_rule(raw, 11 * 2**9 + 20 + 4 * 45 + 16 * 210)


def test_what_does_not_gain_is_left():
    small = sawa_xu(Problem("simplex", 4, 4, Fraction(0)))
    reduced = reduce(sawa_xu(Problem("sphere", 12, 9, Fraction(-1, 2))))
    point = PointOrbit(Number.of(1), (Number.of(1), Number.of(1)))
    listed = Draft(Problem("simplex", 1, 1, Fraction(0)), (point,), group=())
    for draft in (small, reduced, listed):
        assert reduce(draft) is draft


def test_a_rule_in_a_box_is_reduced():
    exact = sawa_xu(Problem("simplex", 10, 4, Fraction(0)), orbits=(11, 1, 5), p=10)
    *simple, special = exact.orbits
    box = Box(20, tuple(n.rational for n in (*(o.weight for o in exact.orbits), special.values[0])))
    orbits = [FullOrbit(box.unknown(k), o.values, o.counts) for k, o in enumerate(simple, 1)]
    orbits.append(FullOrbit(box.unknown(4), (box.unknown(5), special.values[1]), special.counts))
    assert write_and_check(reduce(Draft(exact.problem, tuple(orbits)))).nodes == 89


def test_signs_stop_where_the_checker_would():
    problem = Problem("sphere", 400, 9, Fraction(-1, 2))
    draft = Draft(problem, (FullOrbit.of(1, [(1, 401)]),))
    assert count_nodes(reduce(draft)) == 2**401


def test_the_checker_rejects_a_changed_block_and_a_weak_code(generate, saved):
    document = json.loads(generate(ELEVEN, "--design", saved(text_of(BLOCKS)))[1])
    document["orbits"][2]["design"]["blocks"][0]["points"] = [1, 2, 3, 4, 5]
    assert check(json.dumps(document).encode()).reason == "design-unbalanced"
    document = json.loads(generate(TEN_SQUARES)[1])
    document["orbits"][0]["signs"]["span"].pop()
    assert check(json.dumps(document).encode()).reason == "code-too-weak"


@pytest.mark.parametrize(
    ("blocks", "nodes"),
    [
        (BLOCKS, 89),
        ([sorted(set(range(1, 12)) - set(block)) for block in BLOCKS], 89),
        ([*BLOCKS, *combinations(range(1, 12), 5)], 485),
    ],
    ids=["Steiner", "complements", "weighted"],
)
def test_own_design(generate, saved, blocks, nodes):
    assert_is_positive_rule(generate(ELEVEN, "--design", saved(text_of(blocks)))[1], nodes)


MARKS = [[int(x in block) for x in range(1, 12)] for block in BLOCKS]
DESIGN_LAYOUTS = {
    "from zero": text_of([x - 1 for x in block] for block in BLOCKS),
    "brackets": "# a comment\n" + ",\n".join(map(str, BLOCKS)),
    "spreadsheet": ("S(4,5,11)\r\na;b;c;d;e\r\n" + text_of(BLOCKS, ";")).encode("utf-16"),
    "fenced": "```\n" + text_of(BLOCKS).replace("1", "\N{FULLWIDTH DIGIT ONE}") + "```\n",
    "floats": text_of([f"{x:.18e}" for x in block] for block in BLOCKS),
    "incidence rows": text_of(MARKS, ""),
    "incidence columns": text_of(zip(*MARKS, strict=True)),
}


@pytest.mark.parametrize("layout", DESIGN_LAYOUTS)
def test_design_layouts(saved, layout):
    design = read_design_file(saved(DESIGN_LAYOUTS[layout]), 11)
    assert design.base == tuple((tuple(block), 1) for block in sorted(BLOCKS))


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (text_of([[1, 2, 3, 4, 5], *BLOCKS[1:]]), "is no 4-design"),
        (text_of(combinations(range(1, 12), 3)), "no orbit has blocks of size 3"),
        (text_of([*BLOCKS, [1, 2, 3]]), "line 67: 3 entries"),
        (text_of([*BLOCKS, [1, 2, 3, 4, 12]]), "line 67: 12 is not among"),
        (text_of([*BLOCKS, [1, 2, 3, 4, 4]]), "line 67: the point 4 stands twice"),
        (text_of([*BLOCKS, [1, 2, 3, 4, "x"]]), "line 67: 'x' is not a whole number"),
        (text_of([[1, 2, 3, 4, "n/a"], *BLOCKS]), "line 1: 'n/a' is not a whole number"),
        ("0110\n1001\n", "needs 11 rows or columns"),
        ("# nothing\n", "holds no row"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "no plain text file"),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_a_wrong_design_is_refused(generate, saved, content, reason):
    code, message = generate(ELEVEN, "--design", saved(content))
    assert code == 2
    assert reason in message


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (text_of(EVEN_WORDS, ""), "span"),
        (text_of(([1 - 2 * x for x in word] for word in EVEN_WORDS), ","), "span"),
        (text_of((["+-"[x] for x in (1 - w[0], *w[1:])] for w in EVEN_WORDS), ""), "rows"),
    ],
    ids=["bits", "signs", "coset"],
)
def test_own_array(generate, saved, content, kind):
    _, raw = generate(TEN_SQUARES, "--array", saved(content))
    assert list(json.loads(raw)["orbits"][0]["signs"]) == [kind]
    assert check(raw).nodes == 11 * 2**9 + 20 + 4 * 45 + 16 * 210


@pytest.mark.parametrize(
    ("line", "rows", "reason"),
    [
        (TEN_SQUARES, [w for w in EVEN_WORDS if w[0] == w[1]], "code-too-weak"),
        (TEN_SQUARES, EVEN_WORDS[1:-1], "code-too-weak"),
        (TEN_SQUARES, EVEN_WORDS[1:], "not-antipodal"),
        (TEN_SQUARES, list(product((0, 1), repeat=5)), "5 columns fit no orbit"),
        (TEN_SQUARES, [*EVEN_WORDS, [2] * 10], "line 513: 2 is neither 0 nor 1"),
        (ELEVEN, EVEN_WORDS, "the simplex has none"),
    ],
)
def test_a_wrong_array_is_refused(generate, saved, line, rows, reason):
    code, message = generate(line, "--array", saved(text_of(rows)))
    assert code == 2
    assert reason in message


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"cannot read .*absent"):
        read_array_file(tmp_path / "absent")
