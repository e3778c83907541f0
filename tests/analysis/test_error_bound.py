import math
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from flint import arb
from support import Decimals, Fractions, to_mp

import exactpade as ep

EXP_NODES = ep.nodes.equispaced(4, "0.1", "0.8")
LOG, TANGENT = "log(1+t)/t", "tan(4*t)/(4*t)"
FUNCTIONS = {
    "exp(t)": mpmath.exp,
    "cos(t)": mpmath.cos,
    LOG: lambda t: mpmath.log1p(t) / t if t else 1,
    TANGENT: lambda t: mpmath.tan(4 * t) / (4 * t) if t else 1,
    "sqrt(1+t)": lambda t: mpmath.sqrt(1 + t),
    "exp(sin(t)/t)": lambda t: mpmath.exp(mpmath.sinc(t)),
    "1 + (1-cos(t))/t^2": lambda t: 1 + mpmath.sinc(t / 2) ** 2 / 2,
    "gamma(2+t)": lambda t: mpmath.gamma(2 + t),
    "(2+t)^t + atan(t)": lambda t: (2 + t) ** t + mpmath.atan(t),
    "exp(I*t)": lambda t: mpmath.expj(t),
}


def stored(r):
    """The function that r's own numbers define, in mpmath."""
    if isinstance(r, ep.BarycentricFunction):
        columns = [[to_mp(x) for x in part] for part in (r.weights, r.values, r.nodes)]
        terms = list(zip(*columns, strict=True))

        def value(t):
            t += mpmath.mpf(10) ** -70  # off the nodes
            return sum(w * y / (t - x) for w, y, x in terms) / sum(w / (t - x) for w, _, x in terms)

        return value
    top, bottom = ([to_mp(c) for c in part] for part in (r.numerator, r.denominator))
    center = to_mp(r.center)
    return lambda t: mpmath.fdiv(
        *(sum(c * (t - center) ** n for n, c in enumerate(p)) for p in (top, bottom))
    )


def true_error(r, f, a, b=None, samples=101):
    with mpmath.workdps(90):
        held, function = stored(r), FUNCTIONS.get(f, f)
        grid = [to_mp(a)] if b is None else mpmath.linspace(to_mp(a), to_mp(b), samples)
        return max(abs(function(t) - held(t)) for t in grid)


@pytest.mark.parametrize("form", [ep.rational, ep.barycentric])
def test_both_bounds_hold_in_every_arithmetic(form, arithmetic):
    r = form("exp(t)", EXP_NODES, **arithmetic)
    reference = form("exp(t)", EXP_NODES, digits=40) if r.report.certified else r
    for where in [(0, 1), ("0.4", "0.6"), (-1,), ("1/2",)]:
        true, given = true_error(reference, "exp(t)", *where), where if len(where) == 2 else where[0]
        assert true <= ep.error_bound(r, "exp(t)", given) <= 1.03 * true + 1e-14
        assert true <= ep.error_bound(r, "exp(t)", given, method="paper") <= 100 * true


@pytest.mark.parametrize(("degree", "largest"), [(10, 1.04e-7), (20, 2.96e-15)])
def test_the_known_largest_errors(degree, largest):
    r = ep.rational(LOG, ep.nodes.chebyshev(degree, "-0.9", "1.2"), digits=20)
    assert 0.995 * largest <= ep.error_bound(r, LOG, ("-0.9", "1.2")) <= 1.02 * largest


def test_property_4_by_hand():
    # f = t⁴ + t + 1 gives D = 1 − t/2, so g = f·D − N has g'''/3! = 4t − 5t², and ω = t²(t − 1).
    r = ep.rational("t^4 + t + 1", [1])
    assert r.denominator == (1, sympy.Rational(-1, 2))
    expected = 1 * (1 / 8) / (3 / 4)
    assert expected <= ep.error_bound(r, None, "1/2", method="paper") <= 1.02 * expected


def test_the_derivative_is_bounded_back_to_the_centre():
    f, function = "exp(-8*t)", lambda t: mpmath.exp(-8 * t)
    r = ep.rational(f, [2, 3], digits=30)
    assert ep.error_bound(r, f, ("2.2", "2.8"), method="paper") >= true_error(r, function, "2.2", "2.8")


@pytest.mark.filterwarnings("ignore::exactpade.errors.AccuracyWarning")
@pytest.mark.parametrize("seed", range(9))
def test_never_below_the_true_error(seed):
    chance = random.Random(seed)
    f = [name for name in FUNCTIONS if name != TANGENT][seed]
    nodes = [Fraction(n, 10) for n in chance.sample([*range(-6, 0), *range(1, 15)], chance.randint(2, 4))]
    form = chance.choice([ep.rational, ep.barycentric])
    r = form(f, nodes, backend=chance.choice(["float64", "mp:12", "mp:30"]))
    a = Fraction(chance.randint(-6, 2), 10)
    b = a + Fraction(chance.randint(1, 9), 10)
    if ep.spurious_poles(r, "1", (a, b)):
        with pytest.raises(ep.NotApplicableError, match="r has a pole"):
            ep.error_bound(r, f, (a, b))
        return
    true = true_error(r, f, a, b)
    assert true <= ep.error_bound(r, f, (a, b), rounding=False) <= 1.05 * true
    assert true <= ep.error_bound(r, f, (a, b), method="paper")


@pytest.mark.parametrize("method", ["local", "paper"])
def test_rounded_coefficients_miss_the_nodes(method):
    r = ep.rational("exp(t)", ["1/4", "1/2"], backend="mp:6")
    true = true_error(r, "exp(t)", "1/2")
    assert 0 < true <= ep.error_bound(r, "exp(t)", "1/2", method=method, rounding=False) <= 1.001 * true


@pytest.mark.parametrize("form", [ep.rational, ep.barycentric, ep.chebyshev])
def test_the_rounding_of_the_evaluation_is_covered(form):
    f = "(3 + t)/(7 + t + t^2)"
    r = form(f, [-0.7, 0.3, 0.9] if form is ep.barycentric else [0.3, 0.9], backend="float64")
    grid = np.linspace(-1, 1, 400)
    with mpmath.workdps(40):
        seen = max(abs((3 + t) / (7 + t + t**2) - y) for t, y in zip(map(to_mp, grid), r(grid), strict=True))
    assert seen <= ep.error_bound(r, f, (-1, 1)) < 1e-12


def test_known_poles_between_the_nodes():
    r = ep.rational(TANGENT, ["0.2", "0.6"], poles=["pi/8"], digits=30)
    true = true_error(r, TANGENT, "0.45", "0.7")
    assert true <= ep.error_bound(r, TANGENT, ("0.45", "0.7")) <= 1.03 * true
    assert true <= ep.error_bound(r, TANGENT, ("0.45", "0.7"), method="paper") < math.inf


def test_poles_of_f_that_r_was_not_given():
    f, function = "exp(t)/(1 - t)^2", lambda t: mpmath.exp(t) / (1 - t) ** 2
    r = ep.rational(f, ["1/2", "3/2", 2], digits=30)
    with pytest.raises(ep.NotApplicableError, match=r"near t = 1\.0.*poles="):
        ep.error_bound(r, f, "1/4", method="paper")
    true = true_error(r, function, "1/4")
    assert true <= ep.error_bound(r, f, "1/4", method="paper", poles=[1, 1]) <= 1000 * true


@pytest.mark.parametrize(
    "options", [{"degree": 2}, {"degree": 6}, {"order": 0}, {"center": "1/2"}, {"reciprocal": True}]
)
def test_other_fits(options):
    r = ep.rational("exp(t)", EXP_NODES, digits=30, **options)
    true = true_error(r, "exp(t)", 0, 1)
    assert true <= ep.error_bound(r, "exp(t)", (0, 1)) <= 1.03 * true
    assert true <= ep.error_bound(r, "exp(t)", (0, 1), method="paper")


@pytest.mark.parametrize(
    ("f", "where", "largest"),
    [
        ("abs(t - 1/3)", (0, "1/2"), 1 / 3),
        ("1 - sqrt(t)", (0, 1), 1),
        ("sin(t)/(t - pi)", (3, 4), 1),
        ("exp(-10^8*(t - 0.123)^2)", (-1, 1), 1),  # too narrow for any sample to see
        ("log(-1 + I*t) + 3*I", (-1, 1), math.pi + 3),  # which jumps across the cut
        ("0", (0, 1), 0),
    ],
)
def test_awkward_functions(f, where, largest):
    assert largest <= ep.error_bound(ep.RationalFunction([0], [1]), f, where) <= 1.02 * largest


def test_an_exact_fit_has_next_to_no_error():
    f = "(1 + t)/(2 + t^2)"
    r = ep.rational(f, [1, 2])
    assert ep.error_bound(r, f, (-1, 3)) < 1e-55
    assert ep.error_bound(r, f, (-1, 3), method="paper") < 1e-15


def test_complex_points_and_nodes():
    r = ep.rational("exp(t)", ep.nodes.roots_of_unity(4), digits=30)
    true = true_error(r, "exp(t)", 0.5j)
    assert true <= ep.error_bound(r, sympy.exp(sympy.Symbol("x")), 0.5j) <= 1.001 * true
    with pytest.raises(ep.NotApplicableError, match="to be real"):
        ep.error_bound(r, "exp(t)", 0.5, method="paper")


def test_a_ball_is_an_interval():
    assert 2 <= ep.error_bound(ep.RationalFunction([0], [1]), "t", arb(1, 1)) <= 2.03


@pytest.mark.parametrize("backend", [Fractions(), Decimals()])
def test_users_own_backends(backend):
    r = ep.rational("sqrt(1+t)", [3, 8], backend=backend)
    true = 6 / 23  # R(−1), where f is 0
    assert true <= ep.error_bound(r, "sqrt(1+t)", (-1, 8)) <= 1.02 * true


def test_refusals():
    r = ep.rational("cos(t)", ep.nodes.equispaced(5, "-pi/2", "pi/8"))
    with pytest.raises(ep.NotApplicableError, match=r"near t = -2\.86437: r has a pole"):
        ep.error_bound(r, "cos(t)", (-3, 0))
    with pytest.raises(ep.NotApplicableError, match=r"near t = 1\.41421: f has"):
        ep.error_bound(r, "1/(2 - t^2)", (0, 2))
    for f in ([1, 0, -0.5], lambda t: math.cos(float(t))):
        with pytest.raises(ep.NotApplicableError, match="needs a formula"):
            ep.error_bound(r, f, 1)
    with pytest.raises(ep.InputError, match="method"):
        ep.error_bound(r, None, 1, method="best")


@pytest.mark.parametrize("where", [(1, 0), (0, 1j), (0, 1, 2), (0, math.inf), math.nan, None])
def test_bad_places(where):
    with pytest.raises(ep.InputError, match="where"):
        ep.error_bound(ep.pade("exp(t)", 1), "exp(t)", where)
