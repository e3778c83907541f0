"""Known poles and zeros, reciprocals, any order of contact, and chosen weights."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
import sympy
from scipy.interpolate import BarycentricInterpolator, FloaterHormannInterpolator
from support import assert_close

import exactpade as ep

T = sympy.Symbol("t")
TAN = "tan(4*t)/(4*t)"


def rationals(rng, count):
    return [sympy.Rational(rng.choice([-1, 1]) * rng.randint(1, 40), rng.randint(5, 9)) for _ in range(count)]


def hermite(series, nodes, values, p, q):
    """The rational function in T from all the linearised conditions at once, by SymPy."""
    a, b = sympy.symbols(f"a:{p + 1}"), (1, *sympy.symbols(f"b1:{q + 1}"))
    top, bottom = (sum(c * T**n for n, c in enumerate(part)) for part in (a, b))
    equations = [
        sum(series[n - j] * b[j] for j in range(min(n, q) + 1)) - (a[n] if n <= p else 0)
        for n in range(len(series))
    ] + [(top - f * bottom).subs(T, x) for x, f in zip(nodes, values, strict=True)]
    (solution,) = sympy.linsolve([sympy.expand(e) for e in equations], [*a, *b[1:]])
    return (top / bottom).subs(dict(zip([*a, *b[1:]], solution, strict=True)))


def series_of(f, terms):
    """Of a rational function, at 0."""
    top, bottom = (sympy.Poly(part, T) for part in sympy.fraction(sympy.together(f)))
    product = top * bottom.invert(sympy.Poly(T**terms, T))
    return [product.nth(n) for n in range(terms)]


# Known poles and zeros


def partial_interpolant(**options):
    nodes = ep.nodes.equispaced(8, -1, 1)
    return ep.rational(TAN, nodes, poles=["pi/8", "-pi/8"], zeros=["pi/4", "-pi/4"], **options)


@pytest.mark.parametrize("options", [{"backend": "mp:80"}, {"backend": "ball:80"}, {"digits": 30}])
def test_the_papers_partial_interpolant(options):
    assert_close(partial_interpolant(**options)("1.1"), "0.703709943979001135782087621767")


def test_it_is_too_ill_conditioned_for_floats_and_says_so():
    with pytest.warns(ep.AccuracyWarning):
        r = partial_interpolant(backend="float64")
    assert_close(r(1.1), "0.703709943979001135782087621767", digits=4)


@pytest.mark.parametrize("reciprocal", [False, True])
@pytest.mark.parametrize("form", ["rational", "barycentric", "pade"])
@pytest.mark.parametrize(
    ("poles", "zeros", "center"),
    [
        ([5], [], 0),
        ([5, 5], [-4, -4, -4], 0),
        ([4 + sympy.I], [3 * sympy.I, -3 * sympy.I], "1/2"),
        ([5], [1, 1, 7], 1),
    ],
)
def test_the_rest_is_fitted_to_f_without_its_known_factors(
    arithmetic, form, poles, zeros, center, reciprocal
):
    middle = sympy.Rational(center)
    factor = sympy.prod(T - z for z in zeros) / sympy.prod(T - p for p in poles)
    rest = (3 + T + T**4) / (7 - T**3 + 2 * T**5)
    fitted = (1 / rest if reciprocal else rest).subs(T, T + middle)
    offsets = {"rational": [-2, 2], "barycentric": [-2, 2, 3], "pade": []}[form]
    expected = hermite(
        series_of(fitted, 5 - len(offsets)), offsets, [fitted.subs(T, x) for x in offsets], 2, 2
    )
    expected = factor * (1 / expected if reciprocal else expected).subs(T, T - middle)
    where = 2 if form == "pade" else [middle + x for x in offsets]
    r = getattr(ep, form)(
        factor * rest, where, center=center, poles=poles, zeros=zeros, reciprocal=reciprocal, **arithmetic
    )
    points = [sympy.Rational(-1, 3), sympy.Rational(9, 4)]
    assert_close(r(points), [expected.subs(T, x) for x in points], arithmetic)
    assert r.degree == (2 + len(zeros), 2 + len(poles))
    assert r.report.order == 5 - len(offsets) + zeros.count(middle)
    assert r.denominator[0] == 1


@pytest.mark.parametrize("options", [{"digits": 30}, {"backend": "float64"}, {"backend": "mp:40"}])
@pytest.mark.parametrize("form", [ep.rational, ep.barycentric])
def test_known_roots_come_back_with_their_multiplicity(options, form):
    r = form("exp(t)*(t^2+4)/(t-pi)^2", [-1, 1, 2], poles=["pi", "pi"], zeros=["2i", "-2i"], **options)
    assert sum(abs(complex(pole) - math.pi) < 1e-12 for pole in r.poles()) == 2
    assert sum(abs(complex(zero) ** 2 + 4) < 1e-11 for zero in r.zeros()) == 2
    assert all(complex(c).imag == 0 for c in r.numerator)
    assert isinstance(r(0.5), float)


def test_a_known_zero_at_the_centre_from_coefficients(arithmetic):
    r = ep.rational([0, 0, 1, "1/2", "-1/8"], [3, 8], [18, 192], zeros=[0, 0], **arithmetic)  # t²·sqrt(1+t)
    assert_close(r.numerator, [0, 0, 1, "25/24", "1/6"], arithmetic)
    assert r.report.order == 5


@pytest.mark.parametrize("form", [ep.rational, ep.barycentric])
@pytest.mark.parametrize(
    ("f", "options", "message"),
    [
        ("exp(t)", {"poles": [2]}, r"nodes\[1\] lies on the known pole poles\[0\]"),
        ("exp(t)", {"zeros": [5, "sqrt(4)"]}, r"nodes\[1\] lies on the known zero zeros\[1\]"),
        ("exp(t)", {"poles": [0]}, "is the centre"),
        ("exp(t)", {"zeros": [0]}, "c_0 of f is not zero"),
        ("sin(t)", {"zeros": [0, 0]}, "c_1 of f is not zero"),
        ("exp(t)", {"poles": [3], "zeros": [3]}, "the same point"),
        ("sin(t)", {"reciprocal": True}, "zero at the centre"),
        ("exp(t)*(t-2)", {"reciprocal": True}, "zero at the node 2"),
    ],
)
def test_contradictions_are_refused(form, f, options, message):
    with pytest.raises(ep.InputError, match=message):
        form(f, [1, 2], **options)


# Reciprocals


def test_the_reciprocal_changes_the_fit_only_where_conditions_are_missing_or_too_many(arithmetic):
    same = ep.rational("sqrt(1+t)", [3, 8], reciprocal=True, **arithmetic)
    assert_close(same.denominator, [1, "13/24", "1/48"], arithmetic)
    r = ep.rational("1/sqrt(1+t)", [3, 8, 15], degree=2, reciprocal=True, **arithmetic)
    assert_close(r.numerator, [1, "3069539/6442572", "81469/6442572"], arithmetic)


def test_the_degree_is_that_of_the_result(arithmetic):
    r = ep.rational("sqrt(1+t)", [3, 8], degree=(2, 1), reciprocal=True, **arithmetic)
    assert (r.degree, r.report.order) == ((2, 1), 2)
    assert_close([*r([3, 8]), *r.series(2)], [2, 3, 1, "1/2"], arithmetic)


# Any order of contact


@pytest.mark.parametrize(("p", "q"), [(2, 2), (3, 1), (0, 3), (2, 0)])
def test_every_order_meets_all_its_conditions(arithmetic, p, q):
    rng = random.Random(10 * p + q)
    for order in range(p + q + 2):
        nodes = rng.sample([-3, -2, -1, 1, 2, 3], p + q + 1 - order)
        series, values = rationals(rng, order), rationals(rng, len(nodes))
        r = ep.rational(series or None, nodes, values, degree=(p, q), order=order, **arithmetic)
        assert_close(r("7/5"), hermite(series, nodes, values, p, q).subs(T, sympy.Rational(7, 5)), arithmetic)
        assert (r.degree, r.report.order, r.report.unattained) == ((p, q), order, ())


def test_twenty_eight_coefficients_and_two_values():
    series = [Fraction(1, math.factorial(n)) for n in range(28)]
    r = ep.rational(series, [1, -2], ["e", "exp(-2)"], order=28, digits=40)
    assert r.degree == (15, 14)
    assert_close([*r.series(28), *r([1, -2])], [*series, "E", "exp(-2)"], digits=39)


def test_the_highest_order_is_pade(arithmetic):
    r = ep.rational("exp(t)", [], degree=2, order=5, **arithmetic)
    assert_close([*r.numerator, *r.denominator], [1, "1/2", "1/12", 1, "-1/2", "1/12"], arithmetic)


def test_order_zero_is_plain_interpolation(arithmetic):
    r = ep.rational(None, range(1, 7), [-210, -35, 105, 231, 350, 465], order=0, degree=(2, 1), **arithmetic)
    assert_close([*r.numerator, *r.denominator], [-525, 0, 105, 1, 1], arithmetic)
    assert r.report.unattained == ()


def test_at_order_zero_the_centre_may_be_a_node_or_a_pole(arithmetic):
    assert_close(ep.rational("1/(1+t)", [0, 1], degree=(0, 1), order=0, **arithmetic)(3), "1/4", arithmetic)
    for f, nodes in ("(1+t)/t", [1, 2, 4]), ("(1+t)/t^2", [1, 2, 4, 8, 16]):
        r = ep.rational(f, nodes, order=0, **arithmetic)
        assert_close(r(3), sympy.sympify(f).subs(T, 3), arithmetic)
        assert r.denominator[0] == 0
    known = ep.rational("(2+t)/t", [1, 2], order=0, poles=[0], **arithmetic)
    assert_close(known(3), "5/3", arithmetic)


def test_at_order_zero_the_centre_changes_no_square_fit(arithmetic):
    a, b = (ep.rational("sqrt(t)", [1, 4, 9], order=0, center=c, **arithmetic) for c in (0, 4))
    expected = hermite([], [1, 4, 9], [1, 2, 3], 1, 1).subs(T, 16)
    assert_close([a(16), b(16)], [expected] * 2, arithmetic)


def test_least_squares_keeps_a_high_order_exactly(arithmetic):
    nodes, values = [3, 8, 15], [2, 3, 4]
    r = ep.rational("sqrt(1+t)", nodes, degree=2, order=4, **arithmetic)
    c = [1, sympy.Rational(1, 2), sympy.Rational(-1, 8), sympy.Rational(1, 16)]
    free = sympy.Symbol("b")
    b = [1, free, -(c[3] + c[2] * free) / c[1]]
    misses = [
        sum(x**n * (sum(c[n - j] * b[j] for j in range(n + 1)) - f * b[n]) for n in range(3))
        for x, f in zip(nodes, values, strict=True)
    ]
    (best,) = sympy.solve(sympy.diff(sum(miss**2 for miss in misses), free))
    assert_close(r.denominator, [sympy.sympify(x).subs(free, best) for x in b], arithmetic)
    assert_close(r.series(4), c, arithmetic)


def test_an_unattainable_node_at_order_zero(arithmetic):
    with pytest.warns(ep.UnattainedWarning):
        r = ep.rational(None, [1, 2, 3], [1, 1, 2], order=0, **arithmetic)
    assert_close([r(5), *r.report.unattained], [1, 3], arithmetic)


@pytest.mark.parametrize(
    ("f", "options", "message"),
    [
        ("exp(t)", {"degree": 1, "order": 4}, "at most p \\+ q \\+ 1 = 3"),
        ("exp(t)", {"order": -1}, "at least 0"),
        ([1, 2], {"order": 3}, "needs 3 Taylor coefficients"),
        (None, {"order": 1}, "may be None only"),
    ],
)
def test_an_impossible_order_is_refused(f, options, message):
    with pytest.raises(ep.InputError, match=message):
        ep.rational(f, [1], [2], **options)


# Chosen weights

NODES, VALUES = [3, -2, 0, 7, 1, 4, -5], [1, 4, -2, 3, 5, 9, 2]


def blend(d, t):
    """Floater and Hormann's definition, as a blend of local polynomials."""
    points = sorted(zip(NODES, VALUES, strict=True))
    runs = [points[at : at + d + 1] for at in range(len(points) - d)]
    shares = [(-1) ** at / sympy.prod(t - x for x, _ in run) for at, run in enumerate(runs)]
    return sum(s * sympy.interpolate(run, T).subs(T, t) for s, run in zip(shares, runs, strict=True)) / sum(
        shares
    )


@pytest.mark.parametrize(
    ("weights", "d"),
    [
        ("berrut", 0),
        ("floater-hormann:1", 1),
        ("floater-hormann", 3),
        ("Floater_Hormann:4", 4),
        ("polynomial", 6),
    ],
)
def test_named_weights_on_unsorted_nodes(arithmetic, weights, d):
    r = ep.barycentric(None, NODES, VALUES, weights=weights, **arithmetic)
    t = sympy.Rational(5, 2)
    assert_close([r(t), *r(NODES)], [blend(d, t), *VALUES], arithmetic)
    assert (r.weights[0], r.report.order) == (1, 0)


def test_polynomial_weights_give_a_polynomial(arithmetic):
    r = ep.barycentric("t^3 - t + 2", [1, 2, 4, 5], weights="polynomial", **arithmetic)
    assert_close([*r.weights, *r.numerator, *r.denominator], [1, -2, 2, -1, 2, -1, 0, 1, 1], arithmetic)


def test_shepards_weights_square_the_distances(arithmetic):
    r = ep.barycentric(None, NODES, VALUES, weights="shepard", **arithmetic)
    shares = [1 / (sympy.Rational(5, 2) - x) ** 2 for x in NODES]
    assert_close([r("5/2"), r.derivative(3)], [np.dot(shares, VALUES) / sum(shares), 0], arithmetic)


@pytest.mark.parametrize("weights", ["berrut", "shepard", "floater-hormann"])
def test_these_weights_leave_no_real_pole(weights):
    r = ep.barycentric(TAN, ep.nodes.equispaced(8, -1, 1), weights=weights, digits=20)
    assert len(r.poles()) >= 4
    assert all(abs(pole.imag) > 1e-3 for pole in r.poles())


def test_ones_own_weights_with_known_factors_and_reciprocals(arithmetic):
    weights = [2, -1, 3, "1/2", -4, 1, 7]
    shares = [sympy.Rational(w) / (sympy.Rational(5, 2) - x) for w, x in zip(weights, NODES, strict=True)]

    def plain(values):
        return np.dot(shares, values) / sum(shares)

    def fitted(**options):
        return ep.barycentric(None, NODES, VALUES, weights=weights, **options, **arithmetic)("5/2")

    assert_close(fitted(), plain(VALUES), arithmetic)
    assert_close(fitted(reciprocal=True), 1 / plain([sympy.Rational(1, f) for f in VALUES]), arithmetic)
    assert_close(
        fitted(poles=[2]), 2 * plain([f * (x - 2) for x, f in zip(NODES, VALUES, strict=True)]), arithmetic
    )


def test_polynomial_weights_on_the_roots_of_unity(arithmetic):
    r = ep.barycentric("t^3 + 2", ep.nodes.roots_of_unity(4), weights="polynomial", **arithmetic)
    assert_close([*r.weights, r(2)], [1, "I", -1, "-I", 10], arithmetic)


@pytest.mark.parametrize("half_width", [1e-30, 1, 1e30])
def test_many_nodes_at_any_scale_agree_with_scipy(half_width):
    x, t = np.cos(np.pi * np.arange(1500) / 1499), np.linspace(-0.99, 0.99, 7)
    f = 1 / (1 + 25 * x**2)
    for weights, theirs in (
        ("polynomial", BarycentricInterpolator(x, f, rng=0)),
        ("floater-hormann", FloaterHormannInterpolator(x[::-1], f[::-1])),
    ):
        r = ep.barycentric(None, x * half_width, f, weights=weights)
        np.testing.assert_allclose(r(t * half_width), theirs(t), rtol=1e-7)


def test_a_zero_weight_loses_its_node(arithmetic):
    with pytest.warns(ep.UnattainedWarning):
        r = ep.barycentric(None, [0, 1, 2], [0, 5, 2], weights=[1, 0, -1], **arithmetic)
    assert_close([r(1), *r.report.unattained], [1, 1], arithmetic)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": "lagrange"}, "weights: expected"),
        ({"weights": "floater-hormann:7"}, "at most 6 on 7 nodes"),
        ({"weights": [1, 2]}, "differ in length"),
        ({"weights": [0] * 7}, r"weights\[0\] is zero"),
        ({"weights": "berrut", "order": 2}, "not both"),
    ],
)
def test_bad_weights_are_refused(options, message):
    with pytest.raises(ep.InputError, match=message):
        ep.barycentric(None, NODES, VALUES, **options)
