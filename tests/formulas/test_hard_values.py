import math

import mpmath
import numpy as np
import pytest
from support import assert_close

import exactpade as ep
from exactpade.formulas.expressions import number
from exactpade.formulas.numbers import Numbers
from exactpade.problem.sources import source_of

BACKENDS = [ep.Float64(), ep.Multiprecision(30), ep.Ball(30)]


def value(f, node, backend):
    with backend.context():
        return backend.export(source_of(f, number(0)).values(Numbers.of([node], "nodes"), backend)[0])


def series(f, center, terms, backend):
    with backend.context():
        found = source_of(f, number(0)).series(Numbers.of([center], "center")[0], terms, backend)
        return [backend.export(c) for c in found]


@pytest.mark.parametrize("backend", BACKENDS, ids=str)
@pytest.mark.parametrize(
    ("f", "node", "expected"),
    [
        ("log(exp(i*pi)) + t", 1, "1 + I*pi"),
        ("t", "log(exp(i*pi))", "I*pi"),
        ("exp(t)*sqrt(1+t^4)", ep.nodes.roots_of_unity(8, 2)[1], "exp(sqrt(2)*(1+I))*sqrt(15)*I"),
        ("t^(1/3)", "8*exp(i*pi)", "1 + sqrt(3)*I"),
        ("atanh(t)", "2*exp(2*pi*i)", "log(3)/2 - I*pi/2"),
        ("atan(t)", "2*exp(i*pi/2)", "pi/2 + I*log(3)/2"),
        ("log(t)", "exp(i*(pi + 1e-100))", "-I*pi"),
    ],
)
def test_a_point_on_a_branch_cut_gets_the_principal_value(f, node, expected, backend):
    assert_close(value(f, node, backend), expected, digits=15)
    assert_close(series(f, node, 1, backend), [expected], digits=15)


@pytest.mark.parametrize("f", ["erfc(t)", "1 - erf(t)"])
def test_a_tiny_value_is_not_zero(f):
    with mpmath.workdps(40):
        assert_close(value(f, 52, ep.Multiprecision(30)), mpmath.erfc(52))
        assert_close(series(f, 52, 2, ep.Multiprecision(30))[0], mpmath.erfc(52))
    assert value(f, 52, ep.Float64()) == 0


@pytest.mark.parametrize("backend", BACKENDS, ids=str)
def test_a_huge_argument(backend):
    with mpmath.workdps(2050):
        expected = [mpmath.sin(10**2000), mpmath.cos(10**2000)]
    assert_close(series("sin(10^2000+t)", 0, 2, backend), expected, digits=15)
    assert_close(value("sin(t)", "10^2000", backend), expected[0], digits=15)


def test_a_true_zero_is_zero_and_an_unproven_one_warns():
    backend = ep.Multiprecision(30)
    assert value("sin(t)", "pi", backend) == 0
    assert series("cos(t)", "pi/2", 20, backend)[::2] == [0] * 10
    with pytest.warns(ep.AccuracyWarning, match="cannot be told from 0"):
        assert value("gamma(t)*gamma(1-t)*sin(pi*t) - pi", "1/5", backend) == 0


@pytest.mark.parametrize("backend", [*BACKENDS, ep.Exact()], ids=str)
def test_a_limit_is_the_value_at_a_node(backend):
    assert_close([value(f, 0, backend) for f in ("t*log(t)", "t^t", "exp(-1/t^2)")], [0, 1, 0])
    for f in ("abs(t)/t", "exp(-1/t)", "sin(1/t)", "log(t)"):
        with pytest.raises(ep.InputError, match="no finite value"):
            value(f, 0, backend)


@pytest.mark.parametrize("exponent", ["10^400", "10^100000"])
def test_a_huge_power_is_refused(exponent, arithmetic):
    with pytest.raises(ep.LimitError):
        ep.rational(f"(1+t)^({exponent})", [1, 2], **arithmetic)


def test_a_high_power_has_its_binomial_series():
    assert series("(1+t)^(10^30)", 0, 3, ep.Exact()) == [1, 10**30, math.comb(10**30, 2)]
    assert series("(exp(t)-e)^(10^30)", 1, 3, ep.Ball(30)) == [0, 0, 0]


@pytest.mark.parametrize(
    "f",
    [
        "(exp(t) - 1 - t)/t^2",
        "log(1+t)/t",
        "sqrt(1-t^2) + acosh(t) + asin(3t)",
        "exp(-40*t^2)*t^(1/3)",
        "erf(t)/tan(t + 1/10)",
        "atan(i*t/3) + (t+i)^t",
        "3",
    ],
)
@pytest.mark.parametrize("turn", [1, 1 + 0j, 0.6 + 0.8j])
def test_floats_are_the_rounded_values(f, turn):
    points = np.array([-2.5, -0.9, -1e-9, 0, 1e-300, 1e-5, 0.3, 1, 2]) * turn
    source = source_of(f, number(0))
    expected = source.values(Numbers.of(points, "nodes"), ep.Float64())
    assert source.floats(points) == pytest.approx(expected, rel=1e-14, abs=0)


def test_chebyshev_coefficients_with_a_huge_argument():
    with mpmath.workdps(2050):
        sine, cosine = mpmath.sin(10**2000), mpmath.cos(10**2000)
    r = ep.chebyshev("sin(10^2000+t)", [], degree=(1, 0), backend="float64")
    expected = [sine * mpmath.besselj(0, 1), 2 * cosine * mpmath.besselj(1, 1)]
    assert_close(r.chebyshev_numerator, expected, digits=14)


def test_limits_of_special_functions_at_their_singularity():
    cases = {"t*k1(t)": 1, "t*y1(t)": "-2/pi", "t^2*besselk(2,t)": 2, "t*e1(t)": 0, "ci(t)/log(t)": 1}
    assert_close([value(f, 0, ep.Float64()) for f in cases], list(cases.values()), digits=15)
    with pytest.raises(ep.InputError, match="no finite value"):
        value("sqrt(t)*k1(t)", 0, ep.Float64())


def test_the_precision_rises_as_far_as_the_formula_is_cheap():
    with mpmath.workdps(40):
        assert_close(value("1 - erf(t)", 200, ep.Multiprecision(30)), mpmath.erfc(200))
    with pytest.raises(ep.PrecisionError, match="too large"):
        value("sin(10^20000*t) + zeta(t)", 2, ep.Float64())


@pytest.mark.parametrize("t", [40, 243, 400, "1000/3"])
def test_functions_whose_series_cancel(t):
    with mpmath.workdps(170):
        x = mpmath.mpmathify(t)
        assert_close(
            value("besselk(1/3,t)", t, ep.Ball(160)), mpmath.besselk(mpmath.mpf(1) / 3, x), digits=155
        )
        assert_close(value("e1(t)", t, ep.Ball(160)), mpmath.e1(x), digits=155)


@pytest.mark.parametrize("f", [math.exp, mpmath.exp])
def test_floats_of_a_sampled_callable(f):
    points = np.linspace(-3, 3, 7)
    assert source_of(f, number(0)).floats(points) == pytest.approx(np.exp(points), rel=1e-15)
    with pytest.raises(ep.InputError, match="at the node 0"):
        source_of(lambda t: f(t) / t, number(1)).floats(points)


@pytest.mark.parametrize("backend", [*BACKENDS, ep.Exact()], ids=str)
def test_the_modulus_of_a_complex_function_along_the_real_line(backend):
    assert_close(series("abs(exp(i*t) + 2)", 0, 3, backend), [3, 0, "-1/3"], digits=15)  # sqrt(5 + 4 cos t)
    assert_close(series("abs(t^2/(1 + i*t))", 0, 5, backend), [0, 0, 1, 0, "-1/2"], digits=15)
    for f, center in (("abs(t*(1 + i*t))", 0), ("abs(t)", "1+i")):
        with pytest.raises(ep.InputError, match="not differentiable"):
            series(f, center, 2, backend)
