"""Signs in a field, and enclosures in a box, against plain arithmetic."""

from fractions import Fraction as F
from itertools import product

import pytest

from checker.box import Ball, Box, Jet, _ball, _rough_inverse, precision
from checker.errors import Rejection
from checker.exact import Equation, Field
from checker.forms import shown
from checker.syntax import integer

BITS = 2
BALLS = [Ball(middle, radius) for middle in (-7, -2, 0, 5) for radius in (0, 1, 6)]


def ends(ball, bits=BITS):
    return [F(ball.middle + side * ball.radius, 2**bits) for side in (-1, 1)]


def holds(ball, value, bits=BITS):
    low, high = ends(ball, bits)
    return low <= value <= high


def form(*coefficients):
    return tuple((k, F(c)) for k, c in enumerate(coefficients) if c)


def reason_of(action):
    try:
        action()
    except Rejection as rejection:
        return rejection.reason
    return None


@pytest.mark.parametrize("root", [-2, 0, 1, 3])
def test_a_sign_is_that_at_the_root_itself(root):
    # -x (x + 2) (x - 1)^2 (x - 3)
    field = Field([F(c) for c in (0, 6, -11, 3, 3, -1)], [root - F(1, 2), root + F(2, 3)])
    for a, b, c in product((-3, 0, 1), (-1, 2), (-1, 0, 1)):
        value, exact = field.value(form(a, b, c)), a + b * root + c * root**2
        assert field.sign(value) == (exact > 0) - (exact < 0)
        assert field.may_equal(value**3 + 1, exact**3 + 1)


def test_a_sign_is_decided_however_near_zero():
    field = Field([F(-2), F(0), F(1)], [F(1), F(2)])
    assert field.sign(field.value(form(1, -1)) ** 99) == -1  # about -1e-38


def test_a_rational_is_enclosed():
    assert all(holds(_ball(F(k, 7), BITS), F(k, 7)) for k in range(-7, 8))


def test_sums_and_products_are_enclosed_with_their_derivatives():
    for a, b in product(BALLS, repeat=2):
        left, right = Jet(a, {0: b, 1: b}, BITS), Jet(b, {0: a, 2: a}, BITS)
        total, times = left + right, left * right
        assert left.ends() == ends(a)
        for x, dy, y, dx in product(ends(a), ends(a), ends(b), ends(b)):
            assert holds(total.ball, x + y) and holds(times.ball, x * y)
            assert holds(total.slopes[0], dx + dy) and holds(times.slopes[0], dx * y + x * dy)
            assert holds(total.slopes[1], dx) and holds(times.slopes[1], dx * y)
            assert holds(total.slopes[2], dy) and holds(times.slopes[2], x * dy)


def test_an_unknown_spans_its_side_of_the_box():
    for center, radius in product((F(k, 7) for k in range(-7, 8)), (F(1, 5), F(1, 2))):
        (unknown,) = Box([center], radius, BITS).unknowns
        assert holds(unknown.ball, center - radius) and holds(unknown.ball, center + radius)
        assert ends(unknown.slopes[0]) == [1, 1]


def test_an_enclosure_that_touches_zero_has_no_sign():
    box = Box([], F(1), BITS)
    assert [box.sign(Jet(Ball(middle, 2), {}, BITS)) for middle in (-3, 3)] == [-1, 1]
    for middle in (-2, 0, 2):
        jet = Jet(Ball(middle, 2), {}, BITS)
        assert reason_of(lambda jet=jet: box.sign(jet)) == "sign-unproved"


def test_only_disjoint_enclosures_are_unequal():
    box = Box([F(1)], F(1, 100), 40)
    (u,) = box.unknowns
    assert [box.may_equal(u, F(k, 100)) for k in (98, 99, 101, 102)] == [False, True, True, False]
    assert box.may_equal(Jet(Ball(3, 2), {}, 0), 0)  # [1, 5] less [-1, 1]


def test_enclosures_that_touch_through_others_share_a_label():
    wide, near, far = (Jet(ball, {}, 0) for ball in (Ball(10, 5), Ball(7, 1), Ball(16, 1)))
    # [5, 15], [6, 8], 9, [15, 17], then 18 and 4 apart, and 35 / [6, 8] reaching below 5.
    ratios = [(wide, 1), (near, 1), (9, 1), (far, 1), (36, 2), (4, 1), (35, near), (9, 2)]
    labels = Box([], F(1), 0).labels(ratios)
    assert labels[5] < labels[0] < labels[4]
    assert {labels[i] for i in (1, 2, 3, 6, 7)} == {labels[0]}


def krawczyk(center, radius, residuals, bits=60):
    def equations(numbers):
        return [Equation("", value, 0) for value in residuals(*numbers.unknowns)]

    return reason_of(lambda: Box([F(c) for c in center], F(radius), bits).prove(equations))


@pytest.mark.parametrize(
    ("center", "radius", "residuals", "reason"),
    [
        (["1.41"], "0.01", lambda u: [u * u + -2], None),
        (["1.40"], "0.01", lambda u: [u * u + -2], "box-unproved"),
        (["1.43"], "0.01", lambda u: [u * u + -2], "box-unproved"),
        # Newton's step stays in the box, but the root, at 1.4142, lies outside.
        (["1.5"], "0.085", lambda u: [u * u + -2], "box-unproved"),
        # The center is one of two roots.
        (["1"], "2", lambda u: [u * u + -1], "box-unproved"),
        # There is no real root.
        (["0.5"], "1", lambda u: [u * u + F(1, 100)], "box-unproved"),
        (["0"], "1", lambda u: [u * u], "box-unproved"),
        (["0", "0"], "1", lambda u, v: [v + F(1, 2), -1 * u + F(1, 2)], None),
        (["0", "0"], "1", lambda u, v: [u + v + -2, u + -1 * v + -2], "box-unproved"),
        (["0", "0"], "1", lambda u, v: [u + v + -2, u + -1 * v + 2], "box-unproved"),
        (["0", "0"], "1", lambda u, v: [u + v, 2 * u + 2 * v], "box-unproved"),
        (["0", "0"], "1", lambda u, v: [u + v], "box-not-square"),
        (["0"], "1", lambda u: [F(0)], "box-unproved"),
        (["0"], "1", lambda u: [u, u + 1], "box-not-square"),
    ],
)
def test_krawczyk(center, radius, residuals, reason):
    assert krawczyk(center, radius, residuals) == reason


def test_krawczyk_counts_the_uncertainty_of_the_residual():
    for radius, reason in ((2**59, None), (2**60, "box-unproved")):
        blur = Jet(Ball(0, radius), {}, 60)
        assert krawczyk(["0"], "1", lambda u, blur=blur: [u + blur]) == reason


def test_krawczyk_is_strict():
    """An exact jet whose Newton step ends on the edge of the box."""
    for step, reason in ((255, None), (256, "box-unproved")):
        exact = Jet(Ball(step, 0), {0: Ball(256, 0)}, 8)
        equations = [Equation("", exact, Jet(Ball(0, 0), {}, 8))]
        box = Box([F(0)], F(1), 8)
        box._residuals = lambda _, exact=exact: [exact]
        assert reason_of(lambda box=box, given=equations: box.prove(lambda _: given)) == reason


@pytest.mark.parametrize("wrong", [[[0, 0], [0, 0]], [[1, 0], [0, 0]], [[1, 2], [0, 1]]])
def test_krawczyk_does_not_trust_the_inverse(wrong, monkeypatch):
    scaled = [[entry << 60 for entry in row] for row in wrong]
    monkeypatch.setattr("checker.box._rough_inverse", lambda *_: scaled)
    assert krawczyk(["0", "0"], "1", lambda u, v: [u, v]) == "box-unproved"


def test_the_rough_inverse_pivots():
    matrix = [[0, 2, 0], [0, 4, 1], [-1, 0, 8]]
    inverse = _rough_inverse([[entry << 8 for entry in row] for row in matrix], 8)
    assert [[F(e, 256) for e in row] for row in inverse] == [
        [-16, 8, -1],
        [F(1, 2), 0, 0],
        [-2, 1, 0],
    ]


@pytest.mark.parametrize("entry", [2**16, -(2**16)])
def test_the_rough_inverse_lets_no_entry_grow(entry):
    assert reason_of(lambda: _rough_inverse([[256, entry], [0, 256]], 8)) == "box-unproved"
    assert _rough_inverse([[256, entry // 2], [0, 256]], 8) == [[256, -entry // 2], [0, 256]]


def test_the_precision_is_that_of_the_spec():
    assert [precision(digits) for digits in (1, 100)] == [71, 764]


@pytest.mark.parametrize("length", [1, 640, 641, 5001])
def test_integers_of_any_length_are_read(length):
    value = 7 * (10**length - 1) // 9 + 1
    text = "7" * (length - 1) + "8"
    assert (integer(text), integer(f"-{text}")) == (value, -value)


def test_long_numbers_are_shown_rounded_and_marked():
    assert shown(F(-(10**40) + 1, 7)) == f"-{'9' * 40}/7"
    assert shown(F(-(10**40), 3)) == "~-3.3333333333333333333E+39"
    assert shown(F(1, 10**40)) == "~1E-40"
