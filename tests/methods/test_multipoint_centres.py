"""Infinity as a node or the centre, and a pole at the centre, in `rational` and `pade`."""

import math

import mpmath
import numpy as np
import pytest
import sympy
from random_problems import Draws, quietly, t
from support import assert_close

import exactpade as ep


@pytest.mark.parametrize("infinity", ["inf", "oo", math.inf, sympy.oo, mpmath.inf])
def test_infinity_is_a_node(infinity):
    r = ep.rational("tanh(t)", [1, infinity], digits=30)
    with mpmath.workdps(40):  # (t + b·t²)/(1 + b·t + b·t²)
        b = (1 - mpmath.tanh(1)) / (2 * mpmath.tanh(1) - 1)
    assert_close([*r.numerator, *r.denominator, r("inf")], [0, 1, b, 1, b, b, 1])


def test_infinity_among_floats_keeps_floats():
    r = ep.rational(None, np.array([np.inf, 0, 1]), np.array([4.0, 1, 2]))
    assert isinstance(r.numerator, np.ndarray)
    assert [*r.numerator, *r.denominator] == pytest.approx([1, 2, 1, 0.5])


def test_each_infinity_has_its_own_limit(arithmetic):
    assert_close(ep.rational("atan(t)", [-1, "-inf"], **arithmetic)("inf"), "-pi/2", arithmetic)


def test_least_squares_keeps_the_limit(arithmetic):
    r = ep.rational("t/sqrt(1+t^2)", ["3/4", "4/3", "12/5", "15/8", "inf"], degree=2, **arithmetic)
    assert_close(r("inf"), 1, arithmetic)


def test_a_limit_that_adds_no_condition():
    r = ep.rational("exp(-t)", [1, 2, 3, "inf"], degree=(2, 3))
    assert r.denominator == ep.rational("exp(-t)", [1, 2, 3], degree=(2, 3)).denominator
    assert "adds no condition" in r.report.notes[0]
    twice = ep.rational("1/(1+t^2)", ["-inf", 1, "inf"])
    assert "nodes[2] repeats nodes[0]" in twice.report.notes[0]


@pytest.mark.parametrize(
    "options", [{"poles": [-2]}, {"zeros": [0, -3]}, {"poles": [-2], "reciprocal": True}]
)
def test_a_limit_with_known_factors(options):
    f = "t*(3+t)/(2+t)/sqrt(1+t^2)" if "zeros" in options else "(1+3*t)/(2+t)*t/sqrt(1+t^2) + 2"
    r = ep.rational(f, [1, 2, "inf"], center=0 if "zeros" in options else 3, digits=30, **options)
    assert_close(r([1, 2, "inf"]), [sympy.limit(sympy.sympify(f), t, x) for x in (1, 2, sympy.oo)])


def test_pade_at_infinity(arithmetic):
    r = ep.pade("atan(t)", 2, center="inf", **arithmetic)  # π/2 − 3t/(1 + 3t²)
    assert_close(r(2), "pi/2 - 6/13", arithmetic)
    assert r.report.order == 5


def test_moments_give_gauss_quadrature():
    r = ep.pade([2, 0, "2/3", 0, "2/5", 0], (2, 3), center="inf", digits=30)
    assert_close([*r.poles(), *r.residues()], ["-sqrt(3/5)", 0, "sqrt(3/5)", "5/9", "8/9", "5/9"])


@pytest.mark.parametrize("seed", range(30))
def test_pade_at_infinity_is_pade_in_the_reciprocal(seed):
    draws = Draws(seed)
    p, q = draws.randint(0, 3), draws.randint(0, 3)
    series = draws.numbers(p + q + 1)
    ours, theirs = quietly(ep.pade, series, (p, q), center="inf"), quietly(ep.pade, series, (p, q))
    for x in (sympy.Integer(97), sympy.Rational(-89, 7)):
        assert sympy.expand(ours(x) - x ** (p - q) * theirs(1 / x)) == 0
    assert ours.report.order == theirs.report.order


def test_rational_about_infinity():
    r = ep.rational("sqrt(1+t^2)", [0, "3/4"], center="inf")
    assert (r.degree, list(r([0, "3/4"]))) == ((3, 2), [1, sympy.Rational(5, 4)])
    assert sympy.series(r.to_sympy(), t, sympy.oo, 3).removeO() == t + 1 / (2 * t)
    assert r == ep.multipoint("sqrt(1+t^2)", {"inf": 4, 0: 1, "3/4": 1}, growth=1)


def test_growth_lowers_the_type_as_a_pole_does():
    assert str(ep.pade("sqrt(1+t^2)", 3, center="inf")) == "(3*t + 4*t**3)/(1 + 4*t**2)"


def test_a_pole_at_the_centre(arithmetic):
    r = ep.pade("exp(-2*s)/s", (2, 3), **arithmetic)
    assert_close([*r.numerator, *r.denominator], [1, -1, "1/3", 0, 1, 1, "1/3"], arithmetic)
    assert r.report.order == 5


def test_the_degree_counts_the_pole():
    assert ep.pade("exp(-2*s)/s", (9, 10)).degree == (9, 10)
    r = ep.pade("1/(t*sin(t))", (4, 6))
    assert (r.degree, r.report.residual) == ((4, 6), 0)
    assert sympy.series(r.to_sympy() * t * sympy.sin(t), t, 0, 10).removeO() == 1


def test_a_pole_at_an_irrational_centre_with_nodes():
    r = ep.rational("1/sin(t)", [2, 4], center="pi", degree=(2, 3), digits=30)
    assert_close(r([2, 4]), ["1/sin(2)", "1/sin(4)"])
    assert_close(r("pi + 1e-20"), "-10**20", digits=29)
    assert ep.verify(r).ok


@pytest.mark.parametrize(
    ("build", "arguments", "options", "message"),
    [
        (ep.rational, ("sin(t)", [1, "inf"]), {}, "oscillates"),
        (ep.rational, ("tanh(t)", ["inf", 1, "-inf"]), {}, r"nodes\[0\] and nodes\[2\]: f has two different"),
        (ep.rational, ("tanh(t)", [1, "inf"]), {"degree": (2, 3)}, r"tends to 0 .* take \(3, 3\)"),
        (ep.rational, ("tanh(t)", [1, "inf"]), {"degree": (3, 2)}, "unbounded"),
        (ep.rational, ("tanh(t)", [1, "inf"]), {"order": 2}, "4 conditions .* 3 or 5 would fit"),
        (ep.rational, ([1, 2, 3], [1, "inf"]), {}, "values: they are required"),
        (ep.rational, (None, ["inf", 1, 1], [0, 1, 2]), {}, r"nodes\[1\] and nodes\[2\] are the same"),
        (ep.rational, ("tanh(t)", ["inf", 1, "x+"]), {}, r"nodes\[2\]"),
        (ep.rational, ([1, 2], [1, "inf"], [3, 4]), {"center": "inf"}, "two different values"),
        (ep.rational, ("1/t", [0, 1]), {}, "where f has a pole"),
        (ep.rational, (math.erf, [1, "inf"]), {}, "can only be sampled"),
        (ep.pade, ([1, 2], 1), {"center": "inf"}, "needs 3 terms, but 2"),
        (ep.pade, ("log(1+t)/t", 1), {"center": "inf"}, "log"),
        (ep.pade, ("t^3+1", 1), {"center": "inf"}, "at least 3"),
        (ep.pade, ("1/(t*sin(t))", (4, 1)), {}, "at least 2"),
        (ep.pade, ("exp(1/t)", 2), {}, "no Taylor series"),
        (ep.barycentric, ("tanh(t)", [1, "inf"]), {}, "not a finite number"),
    ],
)
def test_bad_input(build, arguments, options, message):
    with pytest.raises(ep.InputError, match=message):
        build(*arguments, **options)
