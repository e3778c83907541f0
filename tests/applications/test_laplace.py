import math
import warnings
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from flint import arb
from support import Decimals, Fractions, assert_close, to_mp

import exactpade as ep
from exactpade.applications.laplace import closed_form, invert

METHODS = ["auto", "series", "partial-fractions"]
NODES = [1 / (Fraction(1, 10) + Fraction(n, 2)) ** 2 for n in range(5)]
S = sympy.Symbol("s")
PAIRS = [
    ([1], [2, 1], sympy.exp(-2 * S)),
    ([1], [1, 0, 1], sympy.sin(S)),
    ([1], [1, 0, 2, 0, 1], (sympy.sin(S) - S * sympy.cos(S)) / 2),
    ([2], [1, 3, 3, 1], S**2 * sympy.exp(-S)),
    ([6, 0, 1], [0, 0, 0, 0, 1], S**3 + S),
    ([1, 1], [-2, 1, 1], (2 * sympy.exp(S) + sympy.exp(-2 * S)) / 3),
    ([1], [-1j, 1], sympy.exp(sympy.I * S)),
    ([0], [1], sympy.Integer(0)),
]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("top", "bottom", "inverse"), PAIRS)
def test_known_pairs(top, bottom, inverse, method, arithmetic):
    times = [0, Fraction(1, 1000), 3, 100]
    found = invert(ep.RationalFunction(top, bottom, **arithmetic), times, method=method)
    assert_close(found, [inverse.subs(S, time) for time in times], arithmetic, float_digits=15)


@pytest.mark.parametrize(("top", "bottom", "inverse"), PAIRS)
def test_closed_forms(top, bottom, inverse):
    r = ep.RationalFunction(top, bottom, backend="exact")
    assert sympy.expand(closed_form(r) - inverse) == 0
    assert sympy.expand(invert(r, S) - inverse) == 0
    rounded = closed_form(ep.RationalFunction(top, bottom, digits=30))
    assert_close(rounded.subs(S, 2), inverse.subs(S, 2), digits=28)


@pytest.mark.parametrize("method", METHODS[1:])
def test_the_papers_example(method, arithmetic):
    times = np.array([1.0, 5, 10])
    found = invert(ep.rational("log(1+t)", NODES, **arithmetic), times, power=-2, method=method)
    errors = found - 2 * (1 - np.cos(times)) / times
    assert errors == pytest.approx([5.6e-15, -2.0e-8, 1.0e-4], rel=0.05, abs=1e-15)


def test_the_barycentric_form_has_c_0_only_to_within_rounding(arithmetic):
    found = invert(ep.barycentric("log(1+t)", NODES, **arithmetic), 1.0, power=-2)
    assert found == pytest.approx(2 * (1 - math.cos(1)), abs=1e-8)


@pytest.mark.parametrize(
    ("f", "nodes", "options"),
    [
        ("log(1+t)", NODES, {"power": -2, "scale": 9}),
        ("log(1+t^2)", [1, 2, 3, 4, 5, 6], {"power": -1, "scale": 3}),
    ],
)
def test_changes_of_variable(f, nodes, options):
    found = invert(ep.rational(f, nodes, digits=20), 0.25, **options)
    assert found == pytest.approx(2 * (1 - math.cos(0.75)) / 0.25, rel=1e-4)


def test_a_positive_power_and_another_centre(arithmetic):
    r = ep.RationalFunction([1], [3, 1], center=2, **arithmetic)  # 1/(t + 1)
    assert_close(invert(r, 3, power=2, scale=4), "sin(3/2)/2", arithmetic)


def test_against_talbots_method():
    r = ep.rational("1/sqrt(1 + t^2)", [1, 2, 3, 4, 5], degree=(4, 5), digits=40)
    with mpmath.workdps(40):
        top, bottom = r.numerator, r.denominator
        expected = mpmath.invertlaplace(
            lambda p: mpmath.fdiv(*(sum(c * p**n for n, c in enumerate(x)) for x in (top, bottom))), 2
        )
    assert_close([invert(r, 2, method=method) for method in METHODS], [expected] * 3, digits=25)


def test_a_fixed_number_of_terms(arithmetic):
    r = ep.RationalFunction([1], [1, 0, 1], **arithmetic)
    assert_close([invert(r, 2, terms=n) for n in (1, 2, 3, 4, 6)], [0, 2, 2, "2/3", "14/15"], arithmetic)


@pytest.mark.parametrize("method", METHODS)
def test_nearly_double_poles(method):
    gap = sympy.Rational(1, 10**60)
    r = ep.RationalFunction([1], [1 + gap, 2 + gap, 1], digits=50)
    assert_close(invert(r, 20, method=method), sympy.exp(-20) * (1 - sympy.exp(-20 * gap)) / gap, digits=50)


@pytest.mark.parametrize("gap", [4, 16, 40, 300])
@pytest.mark.parametrize("offsets", [(0, 1), (0, 1, 3), (0, 0, 1), (sympy.I, -sympy.I), (0, sympy.I)])
def test_closed_forms_keep_their_digits_at_close_poles(offsets, gap):
    p = sympy.Symbol("p")
    bottom = sympy.Poly(math.prod(p + 1 + x / sympy.Integer(10) ** gap for x in offsets), p)
    with warnings.catch_warnings(record=True, action="always") as caught:
        inverse = closed_form(ep.RationalFunction([1], bottom.all_coeffs()[::-1], digits=15))
    if not any("lambdify" in str(w.message) for w in caught):
        assert sympy.lambdify(S, inverse)(1.0) == pytest.approx(complex(inverse.subs(S, 1)), rel=1e-9)
    with mpmath.workdps(30):
        # The inverse of 1/bottom is the corner of the exponential of a bidiagonal matrix of its poles.
        matrix = mpmath.diag([to_mp(-1 - x / sympy.Integer(10) ** gap) for x in offsets])
        for row in range(len(offsets) - 1):
            matrix[row, row + 1] = 1
        for time in (1, 7):
            assert_close(
                inverse.subs(S, time).evalf(20, maxn=1000),
                mpmath.expm(matrix * time)[0, matrix.cols - 1],
                digits=13,
            )


def test_an_exact_closed_form_warns_of_cancellation_too():
    r = ep.RationalFunction([1], ["1+1e-12", 0, "2+1e-12", 0, 1], backend="exact")
    for inverse in (closed_form, lambda r: invert(r, S)):
        with pytest.warns(ep.AccuracyWarning, match="loses about 1[234] of"):
            inverse(r)


def test_a_parameter_is_not_taken_for_the_time():
    r, x = ep.RationalFunction([1], [S, 1]), sympy.Symbol("x")
    assert closed_form(r, x) == sympy.exp(-S * x)
    with pytest.raises(ep.InputError, match="parameter named s"):
        closed_form(r)


def test_a_closed_form_from_uncertain_data_says_how_far_they_go():
    r = ep.RationalFunction([1], [arb(2, 1e-10), 3, 1], digits=20)
    with pytest.warns(ep.AccuracyWarning, match="data support only"):
        inverse = closed_form(r)
    assert float(inverse.subs(S, 1)) == pytest.approx(math.exp(-1) - math.exp(-2), abs=1e-7)


def test_the_closed_form_of_two_close_poles_can_be_evaluated_in_floats():
    inverse = closed_form(ep.RationalFunction([1], ["1+1e-16", "2+1e-16", 1], digits=15))
    assert sympy.lambdify(S, inverse)(1.0) == pytest.approx(math.exp(-1), rel=1e-14)


@pytest.mark.parametrize("fit", [ep.rational, ep.barycentric])
def test_the_papers_example_has_a_closed_form_in_exact_arithmetic(fit):
    r = fit("log(1+t)", NODES, backend="exact")
    inverse = closed_form(r, power=-2)
    assert float(inverse.subs(S, 1)) == pytest.approx(2 * (1 - math.cos(1)), abs=1e-8)
    assert_close(inverse.subs(S, 3), invert(fit("log(1+t)", NODES, digits=40), 3, power=-2), digits=28)


@pytest.mark.parametrize("method", METHODS)
def test_balls_enclose(method):
    r = ep.RationalFunction([1], [arb(2, 1e-10), 1], backend="ball:30")
    found = invert(r, 3, method=method)
    assert all(found.contains(math.exp(-3 * (2 + shift))) for shift in (-0.9e-10, 0.9e-10))
    assert found.rad() < 1e-5


def test_balls_enclose_at_poles_that_they_cannot_separate():
    r = ep.RationalFunction([1], [arb(1, 1e-12), 2, 1], backend="ball:30")
    found = invert(r, 20, method="partial-fractions")
    with mpmath.workdps(30):
        split = mpmath.mpf("0.99e-6")
        for wave in (mpmath.sin, mpmath.sinh):  # the poles are −1 ± i·split, or −1 ± split
            assert found.contains(arb(mpmath.exp(-20) * wave(20 * split) / split))
    assert found.rad() < 1e-3 * found


def test_shapes_and_kinds():
    r = ep.RationalFunction([1], [1, 0, 1])
    grid = np.linspace(0, 40, 6).reshape(2, 3)
    assert invert(r, grid) == pytest.approx(np.sin(grid), rel=1e-15)
    assert invert(r, []).shape == (0,)
    assert math.isnan(invert(r, math.nan))
    assert isinstance(invert(r, 1.0), float)
    assert invert(r, 100) == sympy.sin(100)
    assert invert(r, 1e300) == pytest.approx(math.sin(1e300), rel=1e-15)
    assert_close(invert(r, 100, digits=100), "sin(100)", digits=100)
    with mpmath.workdps(60):
        assert_close(invert(r, mpmath.mpf(1)), "sin(1)", digits=60)


def test_a_true_zero_gives_no_warning():
    assert invert(ep.RationalFunction([0, 1], [1, 2, 1]), 1.0) == 0  # (1 − s)·exp(−s)


def test_poles_beyond_square_roots():
    r = ep.RationalFunction([1], [1, 1, 0, 1])
    with mpmath.workdps(40):
        expected = mpmath.odefun(lambda s, y: [y[1], y[2], -y[1] - y[0]], 0, [0, 0, 1])(1)[0]
        assert_close([invert(r, 1), to_mp(closed_form(r).subs(S, 1).evalf(35))], [expected] * 2)


def test_parameters():
    a = sympy.Symbol("a")
    assert invert(ep.RationalFunction([1], [a, 1]), 2) == sympy.exp(-2 * a)
    assert sympy.expand(invert(ep.RationalFunction([1], [a, 1]), S, terms=2)) == 1 - a * S
    with pytest.raises(ep.NotApplicableError, match="free symbols"):
        invert(ep.RationalFunction([1], [a, 1]), 2.0)


@pytest.mark.parametrize("backend", [Fractions(), Decimals()])
def test_users_own_backends(backend):
    assert float(invert(ep.RationalFunction([1], [1, 0, 1], backend=backend), 100)) == pytest.approx(
        math.sin(100)
    )


@pytest.mark.parametrize(
    ("top", "bottom", "power"),
    [([1, 1], [2, 1], 1), ([1], [1], 1), ([0, 0, 1], [1, 1], 1), (["1e-30", 1], [1, 1], -2)],
)
def test_an_improper_transform_is_refused(top, bottom, power, arithmetic):
    with pytest.raises(ep.InputError, match="improper"):
        invert(ep.RationalFunction(top, bottom, **arithmetic), 1, power=power)


@pytest.mark.parametrize(
    ("options", "argument"),
    [
        ({"times": -1.0}, "times"),
        ({"times": [1, "-1/2"]}, "times"),
        ({"times": 1j}, "times"),
        ({"times": math.inf}, "times"),
        ({"times": 1e9, "method": "series"}, "times"),
        ({"power": 0}, "power"),
        ({"power": 0.5}, "power"),
        ({"power": 10**9}, "degree"),
        ({"scale": 0}, "scale"),
        ({"method": "talbot"}, "method"),
        ({"terms": 0}, "terms"),
        ({"terms": 3, "method": "partial-fractions"}, "terms"),
    ],
)
def test_bad_input(options, argument):
    with pytest.raises(ep.InputError, match=argument):
        invert(ep.RationalFunction([1], [2, 1]), **{"times": 1.0} | options)
