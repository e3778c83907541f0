import itertools
import math
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import sympy
from support import assert_close

import exactpade as ep
from exactpade.formulas.coefficients import coefficients_of
from exactpade.formulas.scalars import sign_if_infinite, to_expr
from exactpade.problem.sources import all_terms, center_for, source_of

X = sympy.Symbol("x")
KINDS = ["Polynomial", "Chebyshev", "Legendre", "Laguerre", "Hermite", "HermiteE"]
POLYNOMIALS = [
    np.poly1d([3, 0, -2, 1]),
    np.poly1d([1j, 0.5]),
    *(getattr(np.polynomial, kind)([1, -2, 0.5, 3, 1]) for kind in KINDS),
    *(getattr(np.polynomial, kind)([1, -2, 0.5, 3], domain=[1, 4], window=[0, 2]) for kind in KINDS),
]


@pytest.mark.parametrize("polynomial", POLYNOMIALS)
@pytest.mark.parametrize("center", ["0", "sqrt(2)"])
def test_numpy_polynomials_are_the_functions_that_numpy_evaluates(polynomial, center):
    coefficients = coefficients_of(polynomial, "p", to_expr(center)).elements(ep.Float64())
    offset = 0.7 - float(sympy.sympify(center))
    assert np.polynomial.polynomial.polyval(offset, coefficients) == pytest.approx(polynomial(0.7), rel=1e-12)
    assert ep.pade(polynomial, (4, 0), center=center)(0.7) == pytest.approx(polynomial(0.7), rel=1e-12)


@pytest.mark.parametrize("polynomial", [sympy.Poly(X**2 + 3, X), flint.fmpz_poly([3, 0, 1])])
def test_polynomials_of_sympy_and_flint(polynomial):
    assert [c.value for c in coefficients_of(polynomial, "p", to_expr(1))] == [4, 2, 1]
    assert ep.pade(polynomial, (2, 0)).numerator == (3, 0, 1)


def test_a_sympy_series_is_its_coefficients():
    series = sympy.exp(X).series(X, 0, 5)
    assert ep.pade(series, 2).denominator == (1, sympy.Rational(-1, 2), sympy.Rational(1, 12))
    with pytest.raises(ep.InputError, match="7 Taylor coefficients, but 5"):
        ep.pade(series, 3)
    about_one = sympy.log(X).series(X, 1, 3)
    assert ep.pade(about_one, 1, center=1)(2) == ep.pade(about_one, 1)(2) == sympy.Rational(2, 3)
    with pytest.raises(ep.InputError, match="about 1"):
        ep.pade(about_one, 1, center=2)
    with pytest.raises(ep.InputError, match="whole power"):
        ep.pade(sympy.sqrt(X) + sympy.O(X**3), 1)
    with pytest.raises(ep.InputError, match="power series"):
        ep.chebyshev(series, [0.5], [1.6])


def test_an_endless_generator_is_read_only_as_far_as_needed():
    counter = itertools.count()
    r = ep.pade((Fraction(1, math.factorial(n)) for n in counter), 2)
    assert r(1) == sympy.Rational(19, 7) and next(counter) == 5
    assert source_of((1.0 / math.factorial(n) for n in itertools.count()), to_expr(0)).available_terms is None
    assert source_of(iter([1, 2, 3]), to_expr(0)).available_terms == 3


@pytest.mark.parametrize(
    ("f", "center", "order", "expected"),
    [
        ("exp(-2*s)/s", 0, 1, [1, -2, 2]),
        ("1/(x*sin(x))", 0, 2, [1, 0, "1/6"]),
        ("1/sin(t)", "pi", 1, [-1, 0, "-1/6"]),
        ("cot(sqrt(t))/sqrt(t)", 0, 1, [1, "-1/3", "-1/45"]),
        ("gamma(t)", 0, 1, [1, "-EulerGamma"]),
        ("1/sin(t) - 1/t", 0, 0, [0, "1/6"]),
        (sympy.cot(X).series(X, 0, 3), 0, 1, [1, 0, "-1/3"]),
        (lambda s: mpmath.exp(s) / (s - 1) ** 3, 1, 3, ["E", "E", "E/2"]),
    ],
)
def test_laurent_series(f, center, order, expected):
    center, backend = to_expr(center), ep.Ball(40)
    source = source_of(f, center)
    assert source.pole_order(center) == order
    with backend.context():
        assert_close(source.without_pole(center, order).series(center, len(expected), backend), expected)


def test_the_name_of_the_variable():
    cases = {"exp(x)": "x", "2": "t", sympy.sin(X): "x", sympy.sin(X).series(): "x", np.exp: "t", (1, 2): "t"}
    assert {f: source_of(f, to_expr(0)).variable_name for f in cases} == cases


def test_spellings_of_infinity():
    assert {sign_if_infinite(x) for x in ("inf", "+oo", "∞", np.inf, mpmath.inf, sympy.oo)} == {1}
    assert {sign_if_infinite(x) for x in ("-Infinity", -np.inf, -mpmath.inf, -sympy.oo)} == {-1}
    assert {sign_if_infinite(x) for x in ("info", 10**5000, 1.5, None, [np.inf], X + 1, 1j)} == {0}


def test_gmpy2_numbers():
    gmpy2 = pytest.importorskip("gmpy2")
    given = [gmpy2.mpfr(0), gmpy2.mpfr("-0.75"), gmpy2.mpc(0, 2), gmpy2.mpq(1, 4), gmpy2.mpz(3)]
    r = ep.RationalFunction(given, [1], backend="exact")
    assert r.numerator == (0, sympy.Rational(-3, 4), 2 * sympy.I, sympy.Rational(1, 4), 3)
    for bad in (gmpy2.mpfr("inf"), gmpy2.mpc("nan")):
        with pytest.raises(ep.InputError, match="not a finite number"):
            ep.RationalFunction([bad], [1])


def test_parity():
    cases = {"abs(t)": 0, "sqrt(abs(t))": 0, "t*abs(t)": 1, "abs(sin(t))/t": 1, "abs(t-1)": None}
    assert {f: source_of(f, to_expr(0)).parity for f in cases} == cases
    with pytest.raises(ep.InputError, match="no Taylor series"):  # it is abs(t), although even in the root
        ep.pade("abs(sqrt(t))^2", 1)


def test_a_series_gives_its_point_as_the_default_centre():
    assert center_for(sympy.log(X).series(X, 1, 3), 0) == 1
    assert center_for(sympy.atan(X).series(X, -sympy.oo, 3), 0) == -sympy.oo
    assert center_for(sympy.log(X).series(X, 1, 3), 2) == 2
    assert center_for(1 + X, 0) == center_for([1, 2], 0) == 0


def test_terms_that_are_all_used_must_end():
    assert len(all_terms(iter(range(999)), "c")) == 999 and len(all_terms(range(2000), "c")) == 2000
    with pytest.raises(ep.InputError, match="c may be endless"):
        all_terms(itertools.count(), "c")


def test_sympy_functions_are_known_by_more_than_their_names():
    assert ep.pade(sympy.sinc(X), 2).denominator == (1, 0, sympy.Rational(1, 20))
    for function in (sympy.Function("W"), type("W", (sympy.Function,), {})):
        with pytest.raises(ep.InputError, match="no numerical value for the function W"):
            ep.pade(function(X), 1)


def test_a_series_of_flint_is_its_coefficients():
    assert ep.pade(flint.fmpq_series([2, 0, -1], prec=4), (3, 0)).numerator[:3] == (2, 0, -1)
    assert source_of(flint.arb_series([1, 1], prec=4), to_expr(0)).available_terms == 4


@pytest.mark.parametrize("text", ["i", "-i", "2*i", "-1/2*i", "1 + i", "-1/3 - 2/5*i"])
def test_a_complex_number_is_shown_as_one_would_write_it(text):
    assert str(to_expr(text)) == text
