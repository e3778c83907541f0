import pickle

import mpmath
import numpy as np
import pytest
import sympy
from support import assert_close, to_mp

import exactpade as ep

T = sympy.Symbol("t")
FORMULA = (T**4 + 1) / ((T - 2) ** 2 * (T + 3))


@pytest.fixture
def r(arithmetic):
    return ep.RationalFunction([1, 0, 0, 0, 1], [12, -8, -1, 1], **arithmetic)


def test_shapes_are_kept_and_floats_stay_floats(r):
    t = np.linspace(0, 1, 6).reshape(1, 2, 3)
    assert r(t).dtype == float
    assert r(t) == pytest.approx((t**4 + 1) / ((t - 2) ** 2 * (t + 3)), rel=1e-14)
    assert r(1j) == pytest.approx(2 / ((1j - 2) ** 2 * (1j + 3)), rel=1e-14)
    assert r([[1, "1/2"]]).shape == (1, 2)
    assert r(np.zeros((0, 2))).shape == (0, 2)
    assert np.isnan(r(np.array([np.nan, 1.0]))[0])


def test_derivatives_and_series(r, arithmetic):
    assert_close(
        [r.derivative(1, n) for n in range(4)], [FORMULA.diff(T, n).subs(T, 1) for n in range(4)], arithmetic
    )
    assert_close(
        r.series(6), [FORMULA.diff(T, n).subs(T, 0) / sympy.factorial(n) for n in range(6)], arithmetic
    )


def test_partial_fractions(r, arithmetic):
    # By hand: 82/25 at -3; 17/5 and (32·5 − 17)/25 at 2.
    assert_close(r.poles(), [-3, 2, 2], arithmetic)
    assert_close(r.residues(), ["82/25", "143/25", "17/5"], arithmetic)
    polynomial, terms = r.partial_fractions()
    assert_close(polynomial, [1, 1], arithmetic)
    assert [term.power for term in terms] == [1, 1, 2]


def test_integrals(r, arithmetic):
    with mpmath.workdps(40):
        expected = mpmath.quad(sympy.lambdify(T, FORMULA, "mpmath"), [-1, 0, 1])
    assert_close(r.integral(-1, 1), expected, arithmetic)
    assert_close(ep.RationalFunction([1], [1, 0, 1], **arithmetic).integral("-inf", "inf"), "pi", arithmetic)
    with pytest.raises(ep.ExactPadeError, match="pole"):
        r.integral(0, 3)


def test_barycentric_derivatives_at_a_node(arithmetic):
    r = ep.barycentric("(1+t)/(2+t+t^2)", [1, 2, 3], **arithmetic)
    exact = (1 + T) / (2 + T + T**2)
    assert r.degree == (1, 2)
    assert_close(
        [r.derivative(2, n) for n in range(4)],
        [exact.diff(T, n).subs(T, 2) for n in range(4)],
        arithmetic,
    )


def test_the_even_pade_denominator_of_exp_has_no_real_root(arithmetic):
    k = 8 if arithmetic == {"backend": "float64"} else 30
    poles = ep.pade("exp(t)", k, **arithmetic).poles()
    assert len(poles) == k
    assert all(abs(complex(pole).imag) > 1 for pole in poles)


@pytest.mark.parametrize("options", [{"backend": "float64"}, {"backend": "mp:30"}, {}, {"digits": 300}])
def test_a_triple_root_is_one_root_three_times(options):
    assert list(ep.RationalFunction([1], [1, -3, 3, -1], **options).poles()) == [1, 1, 1]


def test_a_triple_root_of_irrational_coefficients():
    poles = ep.RationalFunction([1], ["pi", "-3*pi", "3*pi", "-pi"], digits=100).poles()
    assert_close(poles, [1, 1, 1], digits=100)


def test_reduced(arithmetic):
    r = ep.RationalFunction([2, -3, 1], [3, -4, 1], **arithmetic).reduced()
    assert_close([*r.numerator, *r.denominator], ["2/3", "-1/3", 1, "-1/3"], arithmetic)
    doublet = ep.RationalFunction(["1.000001", -1], [1, -1], **arithmetic)
    assert (doublet.reduced().degree, doublet.reduced(1e-5).degree) == ((1, 1), (0, 0))


def test_conversions_respect_the_centre(arithmetic):
    r = ep.pade("1/(t*(t+1))", (0, 2), center=1, **arithmetic)
    top, bottom = r.to_numpy()
    assert top(3) / bottom(3) == pytest.approx(1 / 12)
    assert_close(r.to_sympy().subs(T, 3), "1/12", arithmetic)


def test_results_are_immutable_and_pickle(arithmetic):
    for form in (ep.rational, ep.barycentric):
        r = form("sqrt(1+t)", [3, 8, 15], **arithmetic)
        with pytest.raises(AttributeError, match="immutable"):
            r.numerator = ()
        with pytest.raises((TypeError, ValueError)):
            r.numerator[0] = 2
        copy = pickle.loads(pickle.dumps(r))
        assert (str(copy), repr(copy.report), to_mp(copy(2))) == (str(r), repr(r.report), to_mp(r(2)))


def test_printing():
    r = ep.pade("exp(t)", 1, center=0)
    assert str(r) == "(1 + 1/2*t)/(1 - 1/2*t)"
    assert r._repr_latex_() == r"$\displaystyle \frac{1 + \frac{1}{2} t}{1 - \frac{1}{2} t}$"
    huge = ep.RationalFunction([10**10000 + 1], [1])
    assert str(huge) == "1" + "0" * 9999 + "1"
