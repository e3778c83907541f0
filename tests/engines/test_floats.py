"""Values at many floats are the nearest floats, however they were proven."""

import operator
from fractions import Fraction

import numpy as np
import pytest

import exactpade as ep
from exactpade.backends.double_balls import DoubleBall, DoubleBalls
from exactpade.nodes import chebyshev


def one_by_one(r, points):
    return np.array([r(x) for x in points])


def products(a, b):
    """a·b − b·b, by the backend's matrix product if they are its elements."""
    if isinstance(a, Fraction):
        return a * b - b * b
    return DoubleBalls().matmul(np.array([[a, -b]]), np.array([[b], [b]]))[0, 0]


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv, products])
@pytest.mark.parametrize("scale", [1.0, 1e-150, 1e-305])
def test_each_operation_encloses_the_exact_result(operation, scale):
    random, count = np.random.default_rng(1), 150
    first = random.normal(size=count) * scale
    second = first * np.where(random.random(count) < 0.5, 1 + 2.0**-50, random.normal(size=count))
    balls = [
        DoubleBall(x, x * random.normal(size=count) * 2.0**-56, abs(x) * random.choice([0, 1e-25], count))
        for x in (first, second)
    ]
    with np.errstate(all="ignore"):
        found = operation(*balls)

    def edge(ball, at, side):
        return Fraction(ball.high[at]) + Fraction(ball.low[at]) + side * Fraction(ball.radius[at])

    for at in np.flatnonzero(np.isfinite(found.radius)):
        for sides in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            exact = operation(*(edge(ball, at, side) for ball, side in zip(balls, sides, strict=True)))
            assert abs(exact - edge(found, at, 0)) <= Fraction(found.radius[at]) * Fraction(65537, 65536)
    assert scale != 1 or (found.radius < 1e-20).all()


@pytest.mark.parametrize("build", [ep.rational, ep.barycentric, ep.chebyshev])
@pytest.mark.parametrize("f", ["exp(t)", "exp(i*t)"])
@pytest.mark.parametrize("turn", [1, 1 + 0.5j])
def test_an_array_gets_what_each_of_its_points_gets(build, f, turn):
    r, points = build(f, chebyshev(4, -1, 1), digits=15), np.linspace(-1, 1, 65) * turn
    assert np.array_equal(r(points), one_by_one(r, points))


def test_cancellation_beyond_two_floats_goes_to_balls():
    exact = ep.pade("log(1+t)/t", 70)
    top, bottom = ([Fraction(c.p, c.q) for c in part[::-1]] for part in (exact.numerator, exact.denominator))
    points = np.linspace(-0.99, 1, 64)
    expected = [float(np.polyval(top, Fraction(x)) / np.polyval(bottom, Fraction(x))) for x in points[::7]]
    assert list(ep.pade("log(1+t)/t", 70, digits=15)(points)[::7]) == expected


@pytest.mark.parametrize("options", [{"digits": 15}, {}, {"backend": "mp:50"}], ids=str)
def test_nodes_poles_zeros_and_the_ends_of_the_range_in_one_array(options):
    odd = [0.0, 1.0, 2.0, 3.0, 1e300, 1e-310, np.inf, np.nan]
    points = np.append(odd, np.linspace(4, 5, 64))
    quotient = ep.RationalFunction([0, 1], [1, -1], **options)
    assert np.array_equal(quotient(points)[:8], [0, np.inf, -2, -1.5, -1, 1e-310, -1, np.nan], equal_nan=True)
    through = ep.barycentric(None, [0, 2, 3], [5, "1/3", 7], weights="polynomial", **options)
    assert list(through(points[points < 6])[[0, 2, 3]]) == [5, 1 / 3, 7]
    assert np.array_equal(ep.RationalFunction([3], [1], **options)(points[8:]), np.full(64, 3.0))


@pytest.mark.parametrize("degree", [(11, 11), (3, 22), (40, 0)])
@pytest.mark.parametrize(("center", "unit", "direction"), [(0, 1, 1), (0.25, 1j, 1), (0.5, 1, 1 + 0.5j)])
def test_a_long_array_of_floats_keeps_the_error_bound_of_horners_rule(degree, center, unit, direction):
    random = np.random.default_rng(2)
    top, bottom = (np.append(1, unit * random.normal(size=n)) for n in degree)
    points = direction * np.linspace(-1.3, 1.3, 50_001)
    found = ep.RationalFunction(top, bottom, center=center)(points)[::250]
    true = ep.RationalFunction(top, bottom, center=center, digits=15)(points[::250])
    x, polyval = points[::250] - center, np.polynomial.polynomial.polyval
    condition = sum(polyval(abs(x), abs(part)) / abs(polyval(x, part)) for part in (top, bottom))
    assert (abs(found / true - 1) <= condition * 2 * max(degree) * 2.0**-53).all()


@pytest.mark.parametrize(
    ("top", "bottom", "point"),
    [
        ([0] * 7 + [1e300] + [0] * 6 + [1], [1], 1e-50),  # a power underflows
        ([0] * 12 + [2], [1] + [0] * 11 + [1], 1e200),  # a power overflows
        ([1e308], [1, 0, 0, 1e300] + [0] * 8 + [1], 1e3),  # only a term overflows
        ([1], [1] + [0] * 11 + [-1], 1),  # a pole
    ],
)
def test_a_long_array_of_floats_copes_with_the_ends_of_their_range(top, bottom, point):
    points = np.append(np.linspace(0.1, 0.2, 50_000), point)
    true = ep.RationalFunction(top, bottom, digits=15)(points[-2:])
    assert ep.RationalFunction(top, bottom, backend="float64")(points)[-2:] == pytest.approx(true, 1e-14, 0)


@pytest.mark.parametrize("fit", [ep.rational, ep.barycentric, ep.chebyshev])
def test_derivatives_at_many_floats_are_those_at_each(fit, arithmetic):
    r = fit([1, "1/2", "1/5", 0, 0, 0, 0], ["-1/2", "1/4", "3/4"], [1, 2, 3], **arithmetic)
    points = np.linspace(-0.5, 0.75, 501)
    for n in (1, 3):
        at_each = [r.derivative(x, n) for x in points[::100]]
        assert list(r.derivative(points, n)[::100]) == pytest.approx(at_each, rel=2e-16, abs=1e-40)
    simple = ep.RationalFunction([0, 1], [0, 1, 2], **arithmetic)
    assert list(simple.derivative(points)[[0, 200, 400]]) == [np.inf, -2, -0.5]


@pytest.mark.parametrize(
    "options", [{}, {"weights": "floater-hormann:2"}, {"poles": ["3/4"], "center": "1/8"}]
)
def test_a_barycentric_result_at_very_many_floats_gives_the_nearest(options):
    r = ep.barycentric("log(2+t)", [-1, "-1/2", "1/4", "1/2", 1], digits=15, **options)
    points = np.linspace(-1, 1, 2**13 + 1)[:-1] + 2.0**-12
    assert list(r(points)[127::128]) == list(one_by_one(r, points[127::128]))
