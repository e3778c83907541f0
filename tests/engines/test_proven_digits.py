"""``digits=`` and the report's count of digits, against mpmath at a much higher precision."""

import math

import flint
import mpmath
import pytest
from support import agreement, assert_close, reference_fit, to_mp

import exactpade as ep
from exactpade.nodes import chebyshev, equispaced

LOG = "log(1+t)/t"


def log_reference(nodes):
    k = len(nodes)
    with mpmath.workdps(150 + 6 * k):
        points = [to_mp(x) for x in nodes]
        series = [mpmath.mpf(-1) ** n / (n + 1) for n in range(k + 1)]
        return reference_fit(series, points, [mpmath.log1p(t) / t for t in points], k, k)


@pytest.mark.parametrize("k", [3, 12, 30])
def test_coefficients_values_and_roots_have_the_digits(k):
    nodes = chebyshev(k, "-0.9", "1.2")
    r, (top, bottom) = ep.rational(LOG, nodes, digits=50), log_reference(nodes)
    assert (r.report.digits, r.report.certified) == (50, True)
    assert_close([*r.numerator, *r.denominator], top + bottom, digits=50)
    with mpmath.workdps(150):

        def at(polynomial, t):
            return sum(c * t**n for n, c in enumerate(polynomial))

        assert_close(r("-0.99"), at(top, to_mp("-0.99")) / at(bottom, to_mp("-0.99")), digits=50)
        for polynomial, roots in ((bottom, r.poles()), (top, r.zeros())):
            assert len(roots) == k
            for root in roots:  # a change of sign brackets a true root
                assert (
                    at(polynomial, root * (1 - to_mp("1e-50"))) * at(polynomial, root * (1 + to_mp("1e-50")))
                    < 0
                )


@pytest.mark.parametrize(("f", "degree"), [(LOG, (9, 9)), ("exp(i*t)", (7, 4)), ("atan(1+t)", (2, 8))])
def test_the_recurrence_agrees_with_the_dense_solve(f, degree):
    nodes = chebyshev(degree[1], "-0.5", 2)
    dense = ep.rational(f, nodes, degree=degree, backend="ball:120")
    assert_close(ep.rational(f, nodes, degree=degree, digits=60).denominator, dense.denominator, digits=60)


def test_a_tiny_coefficient_has_its_digits_too():
    r = ep.pade("exp(t*1e-200*pi)", 2, digits=30)
    assert_close(r.denominator, [1, "-pi/2/10**200", "pi**2/12/10**400"], digits=30)


def test_a_value_beside_a_zero_has_its_digits():
    assert_close(ep.pade("exp(pi*t)", 1, digits=20)("-2/pi + 1e-80"), "pi/10**80/(4 - pi/10**80)", digits=20)


def test_coefficients_that_are_zero_by_symmetry():
    r = ep.rational("cos(t)", [-2, -1, 1, 2], digits=30)
    assert r.numerator[1::2] == r.denominator[1::2] == (0, 0)
    assert r.report.zero_bound < mpmath.mpf("1e-1000")
    assert_close(r(2), "cos(2)", digits=30)


def test_a_singular_system_goes_to_exact_arithmetic_or_is_refused():
    assert ep.rational("1/(1+t)", [1, 2, 3], digits=30).denominator == (1, 1)
    uncertain = [flint.arb(1, "1e-30")] * 5
    with pytest.raises(ep.PrecisionError, match="lower degree"):
        ep.pade(uncertain, 2, digits=10)


def test_balls_yield_the_digits_they_support():
    series = [flint.arb(flint.fmpq(1, math.factorial(n)), "1e-12") for n in range(5)]
    with pytest.warns(ep.AccuracyWarning, match="support only"):
        r = ep.pade(series, 2, digits=30)
    assert 7 <= r.report.digits <= 11
    assert_close(r.denominator, [1, "-1/2", "1/12"], digits=r.report.digits)


@pytest.mark.filterwarnings("ignore::exactpade.AccuracyWarning")
@pytest.mark.parametrize("backend", ["float64", "mp:25", "mp:60"])
@pytest.mark.parametrize("k", [2, 5, 8, 14])
def test_the_estimate_of_a_rounded_arithmetic_is_honest(backend, k):
    nodes = equispaced(k, "-0.9", "1.3")
    r, (top, bottom) = ep.rational(LOG, nodes, backend=backend), log_reference(nodes)
    true = min(map(agreement, [*r.numerator, *r.denominator], top + bottom))
    assert not r.report.certified
    assert max(true, 0) - 1.5 <= r.report.digits <= max(true, 0) + 0.2


def test_worthless_coefficients_are_warned_of():
    with pytest.warns(ep.AccuracyWarning, match="digits="):
        ep.rational(LOG, chebyshev(20, "-0.9", "1.2"), backend="float64")


def test_the_residual_is_tight_although_the_coefficients_cancel_at_the_nodes():
    r = ep.rational(LOG, chebyshev(100, "-0.9", "1.2"), digits=15)
    assert r.report.residual < 1e-15  # the true one is 0


def test_the_residual_of_ball_data_stops_at_what_the_data_allow():
    with pytest.warns(ep.AccuracyWarning):
        r = ep.rational([1, 1], [1], [flint.arb(3, "1e-10")], digits=30)
    assert 1e-11 < r.report.residual < 1e-7


@pytest.mark.parametrize("dps", [15, 50])
def test_a_proven_function_keeps_up_with_mpmath_at_its_numbers(dps):
    r = ep.pade("exp(t+1)", 2)  # e·(12 + 6t + t²)/(12 − 6t + t²)
    with mpmath.workdps(dps):
        assert abs(r(mpmath.mpf(1)) - 19 * mpmath.e / 7) < 10.0 ** (1 - dps)
        assert abs(mpmath.diff(r, 1) - 132 * mpmath.e / 49) < 10.0 ** (2 - dps)
        assert str(r(mpmath.mpf(1))) == "7.37819353438884"
