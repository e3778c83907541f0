import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from support import Decimals, Fractions, assert_close

import exactpade as ep

T = sympy.Symbol("t")
EXPRESSIONS = [
    lambda r, s: r + s,
    lambda r, s: 2 - r * s,
    lambda r, s: -(r**-2) / s,
    lambda r, s: r / (1 + r * s),
    lambda r, s: 3 / r - (+s) ** 3 * Fraction(1, 4),
    lambda r, s: (r * s) / s + r,
    lambda r, s: (r + s) - (r + s) + r**0,
]


@pytest.mark.parametrize("expression", EXPRESSIONS)
def test_operators_give_the_function_in_lowest_terms(expression, arithmetic):
    r = ep.RationalFunction([1, 2], [1, 0, 3], **arithmetic)
    s = ep.RationalFunction([3, 0, 1], [1, 1], center=2, **arithmetic)
    expected = sympy.cancel(expression((1 + 2 * T) / (1 + 3 * T**2), (3 + (T - 2) ** 2) / (T - 1)))
    found = expression(r, s)
    assert_close(found("1/3"), expected.subs(T, sympy.Rational(1, 3)), arithmetic)
    assert found.degree == tuple(sympy.degree(part, T) for part in sympy.fraction(expected))
    assert pickle.loads(pickle.dumps(found)) == found


@pytest.mark.parametrize("options", [{"digits": 30}, {"backend": "ball:30"}, {"backend": "float64"}], ids=str)
@pytest.mark.filterwarnings("ignore:no digit")
def test_shared_factors_of_irrational_results_cancel_without_a_warning(options):
    r = ep.rational("exp(t)", ep.nodes.chebyshev(9, 1, 3), **options)
    found = [r + r, r * r + r, r / r, r - r, r / (1 + r), r.derivative() / r, r.derivative().derivative()]
    assert [x.degree[1] for x in found] == [9, 18, 0, 0, 9, 18, 27]
    assert [term.power for term in (r**2).partial_fractions().terms] == [1, 2] * 9


def test_proven_digits_survive_any_cancellation():
    close, closer = ep.pade("exp(pi*t)", 20, digits=25), ep.pade("exp(pi*t)", 30, digits=40)
    difference = close - closer
    with mpmath.workdps(200):
        series = [mpmath.pi**n / mpmath.factorial(n) for n in range(61)]
        at_one = [sum(p) / sum(q) for p, q in (mpmath.pade(series, k, k) for k in (20, 30))]
        assert abs(at_one[0] - at_one[1]) < 1e-35
        assert_close(difference(1), at_one[0] - at_one[1], digits=25)
    assert (difference.report.digits, difference.report.certified) == (25, True)


def test_the_result_is_in_the_weaker_arithmetic():
    exact, proven, ball, floats = (
        ep.pade("exp(t)", 1, **options)
        for options in ({}, {"digits": 20}, {"backend": "ball:30"}, {"backend": "float64"})
    )
    found = [exact * "pi", exact + proven, proven * 0.1, proven * ball, ball + floats, np.float64(2) * exact]
    names = [repr(r).rpartition(", ")[2] for r in [*found, mpmath.mpf(2) * exact]]
    assert names == ["exact>", "digits=20>", "digits=20>", "ball:30>", "float64>", "float64>", "mp:15>"]
    assert not (proven + floats).report.certified
    assert (exact * sympy.Symbol("a")).numerator[0] == sympy.Symbol("a")


@pytest.mark.parametrize("backend", [Fractions(), Decimals()])
def test_a_users_backend_has_arithmetic_too(backend):
    r = ep.pade("exp(t)", 1, backend=backend)
    assert float((r * r - 1)(1)) == 8


def test_derivatives_are_functions(arithmetic):
    r = ep.barycentric("(1+t)/(2+t+t^2)", [1, 2, 3], **arithmetic)
    for n in range(4):
        assert_close(r.derivative(n=n)(2), ((1 + T) / (2 + T + T**2)).diff(T, n).subs(T, 2), arithmetic)
    assert ep.RationalFunction([3, 1], [1], **arithmetic).derivative(n=10_000) == 0


def test_the_derivative_of_a_fourier_result(arithmetic):
    kernel = ep.fourier([1, "1/2", "1/4"], [], [0], [2], degree=1, conjugate=[0], **arithmetic)
    expected = (1 - sympy.cos(T) / 2) / (sympy.Rational(5, 4) - sympy.cos(T))
    assert kernel.derivative(n=2)(1.0) == pytest.approx(float(expected.diff(T, 2).subs(T, 1)), rel=1e-13)


@pytest.mark.parametrize(
    ("attempt", "error", "message"),
    [
        (lambda r: r / 0, ZeroDivisionError, "division by zero"),
        (lambda r: 1 / (r - r), ep.InputError, "division by zero"),
        (lambda r: (r - r) ** -1, ep.InputError, "negative powers"),
        (lambda r: r**0.5, ep.InputError, "not an integer"),
        (lambda r: r ** (10**9), ep.LimitError, "exponent"),
        (lambda r: r**3000, ep.LimitError, "degree"),
        (lambda r: r.derivative(n=5000), ep.LimitError, "degree"),
        (lambda r: r * T, ep.InputError, "own variable"),
        (lambda r: r * sympy.Symbol("a"), ep.InputError, "needs exact"),
        (lambda r: r + float("nan"), ep.InputError, "finite"),
        (lambda r: r + None, TypeError, "unsupported"),
        (lambda r: np.ones(2) * r, TypeError, "unsupported"),
    ],
)
def test_what_is_refused(attempt, error, message):
    with pytest.raises(error, match=message):
        attempt(ep.pade("exp(t)", 2, digits=15))


def test_results_are_equal_if_they_are_one_function():
    same = [
        ep.RationalFunction([1], [1, 1]),
        ep.RationalFunction([2, 2], [2, 4, 2], digits=20),
        ep.RationalFunction(["1/2"], [1, "1/2"], center=1, backend="ball:20"),
        ep.RationalFunction([1.0], [1.0, 1.0]),
        ep.barycentric("1/(1+t)", [1, 3]),
        ep.RationalFunction(["pi"], ["pi", "pi"], digits=15),
    ]
    assert len(set(same)) == 1
    assert len({same[0], same[1] + "1e-200", -same[0], ep.pade("exp(t)", 1)}) == 4
    assert ep.pade("exp(t)", 2) != ep.pade("exp(t)", 2, backend="float64")  # 1/12 is no float
    assert same[0] not in (None, "1/(1+t)", 1, float("nan"))
    assert {2: "found"}[ep.RationalFunction([4], [2])] == "found"


@pytest.mark.parametrize("options", [{"digits": 20}, {"backend": "ball:40"}], ids=str)
@pytest.mark.parametrize("fit", [ep.rational, ep.barycentric, ep.chebyshev])
def test_copies_of_an_irrational_fit_are_proven_equal(fit, options):
    r, copy = (fit("sqrt(2+t)", ep.nodes.chebyshev(6, "0.1", 1), **options) for _ in range(2))
    assert r == copy == pickle.loads(pickle.dumps(r)) == r.reduced()
    assert r * r + r == copy * (1 + copy) != r * r
    assert r / 3 + r.derivative() == (copy.derivative() * 3 + r) * "1/3"
    assert (r - copy).degree == (0, 0)
    assert r - copy == 0


@pytest.mark.parametrize("fit", [ep.rational, ep.barycentric, ep.chebyshev])
def test_arithmetic_on_rounded_results_keeps_its_identities(fit):
    r = fit("exp(t)", [0.1, 0.5, 0.9])
    assert r == r * 1 == (r + 1) - 1 == (r / 3) * 3 != r + 1e-300
    assert len({r, r + 0, pickle.loads(pickle.dumps(1 / (1 / r)))}) == 1


def test_an_equality_that_is_not_proven_is_warned_of():
    def line(slope):
        return ep.RationalFunction([1, slope], [1], digits=15)

    assert line("sqrt(2)*sqrt(3)") == line("sqrt(6)") != line("sqrt(6) + 1e-900")
    with pytest.warns(ep.AccuracyWarning, match="taken as equal"):
        assert line("gamma(1/3)*gamma(2/3)") == line("2*pi/sqrt(3)")
    nodes = ep.nodes.equispaced(9, 1, 2)
    with pytest.warns(ep.AccuracyWarning, match="taken as equal"):
        assert ep.rational("exp(t)", nodes) == ep.rational("exp(t)", nodes[::-1])


@pytest.mark.parametrize("number", [0, -7, 0.1, 1e-300, 2.5 + 1j, Fraction(1, 3), Fraction(-22, 7001)])
def test_a_constant_hashes_like_its_number(number):
    for options in ({"backend": "exact"}, {"digits": 15}):
        assert number in {ep.RationalFunction([number], [1], **options)}


def test_results_with_parameters_or_uncertain_data_can_be_compared():
    def with_parameter(a):
        return ep.pade(sympy.Lambda(T, sympy.exp(a * T)), 1)

    def uncertain(middle):
        return ep.RationalFunction([mpmath.iv.mpf([middle, middle + 1e-12])], [1, 1], digits=5)

    a, b = sympy.symbols("a b")
    assert (
        len(
            {
                with_parameter(a),
                with_parameter(a),
                with_parameter(b),
                uncertain(1),
                uncertain(1),
                uncertain(2),
            }
        )
        == 4
    )


def test_arithmetic_can_be_saved(arithmetic, tmp_path):
    r = ep.rational("sqrt(1+x)", [1, 2], **arithmetic)
    made = (r * r + 1).derivative()
    ep.save(made, tmp_path / "r.json")
    loaded = ep.load(tmp_path / "r.json")
    assert (loaded, str(loaded)) == (made, str(made))
    assert (loaded * made).degree == tuple(2 * n for n in made.degree)


@pytest.mark.parametrize("backend", ["float64", "mp:16"])
@pytest.mark.parametrize("distance", [2.0**-7, 2.0**-40])
def test_a_rounded_power_keeps_its_digits_near_a_root(backend, distance):
    r, t = ep.RationalFunction([1], [1, -1], backend=backend), 1 - distance
    assert (r**20)(t) == pytest.approx(distance**-20, rel=1e-14)
    assert (-(r**-20))(t) == pytest.approx(-(distance**20), rel=1e-14, abs=0)
    assert (1j * r**20)(t) == pytest.approx(1j * distance**-20, rel=1e-14)
    assert r.derivative(n=12)(t) == pytest.approx(479001600 * distance**-13, rel=1e-14)
