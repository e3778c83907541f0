"""The spellings in which the constructions are called."""

import itertools
import math
import warnings
from fractions import Fraction

import numpy as np
import pytest
import sympy

import exactpade as ep
from exactpade.results.internals import recipe_of

EXP = [f"1/{math.factorial(n)}" for n in range(8)]
PADE_2_1 = "(1 + 2/3*t + 1/6*t**2)/(1 - 1/3*t)"


@pytest.mark.parametrize(
    "degree", [(2, 1), ((2, 1),), ("2/1",), ("[2/1]",), (" 2, 1 ",), (np.array([2, 1]),)]
)
def test_a_degree_in_any_spelling(degree):
    assert str(ep.pade(EXP, *degree)) == PADE_2_1


def test_text_is_a_degree_wherever_one_is_taken():
    assert ep.rational("exp(t)", [1], degree="2/1").degree == (2, 1)
    assert ep.chebyshev("exp(t)", ["1/2"], degree="2/1").degree == (2, 1)
    assert ep.fourier([1, "1/2", "1/5", "1/9"], None, [1], [2], degree="2/1", digits=15).degree == (2, 1)
    assert ep.pade_type(EXP, [1, "-1/5"], degree="2").degree == (2, 1)


@pytest.mark.parametrize(
    "degree", [("2/",), ("1.5",), ("[2/1",), ("-1/2",), ((2, 1), 1), (None, 1), (2, 0.5), ({1, 2},)]
)
def test_a_bad_degree_is_refused(degree):
    with pytest.raises(ep.InputError, match="degree"):
        ep.pade(EXP, *degree)


def test_the_degree_of_pade_comes_from_the_count():
    assert str(ep.pade(EXP[:4])) == str(ep.pade(iter(EXP[:4]))) == PADE_2_1
    assert (ep.pade(EXP[:5]).degree, ep.pade([0, *EXP[:4]], zeros=[0]).degree) == ((2, 2), (3, 1))
    for endless in ("exp(t)", itertools.repeat(1)):
        with pytest.raises(ep.InputError, match="degree: it is required"):
            ep.pade(endless)
    with pytest.raises(ep.InputError, match="needs 1 Taylor coefficient"):
        ep.pade([])


def test_values_alone_need_no_order():
    assert str(ep.rational(None, [1, 2, 4], [2, "3/2", "5/4"])) == "(1 + t)/t"
    with pytest.raises(ep.InputError, match="f: it may be None only"):
        ep.rational(None, [1, 2], [1, 2], order=1)


def test_unused_coefficients_are_noted():
    (note,) = ep.rational(EXP[:6], [1], ["e"]).report.notes
    assert "only 2 of the 6" in note and "order=6" in note
    assert (
        ep.rational(EXP[:6], [1], ["e"], order=6).report.notes
        == ep.rational(EXP[:2], [1], ["e"]).report.notes
        == ()
    )


def test_a_given_denominator_may_be_a_numpy_polynomial():
    for denominator in (np.poly1d([-1, 2]), np.polynomial.Polynomial([2, -1])):
        assert ep.pade_type(EXP, denominator)(1.0) == pytest.approx(3)


@pytest.mark.parametrize("build", [ep.rational, ep.barycentric, ep.chebyshev])
def test_too_many_nodes_are_refused_before_all_are_read(build):
    with pytest.raises(ep.LimitError, match="the degree for 10001 nodes"):
        build("exp(t)", [*range(1, 10_001), "not a number"])


def test_repeated_nodes_do_not_count_towards_that_limit():
    assert ep.rational("sqrt(1+t)", [3, 8] * 5000).degree == (2, 2)


@pytest.mark.parametrize("unit", [1, 1 + 2j])
@pytest.mark.parametrize(("p", "q"), [(10, 10), (0, 3), (4, 1)])
def test_plain_floats_give_the_same_as_with_an_option(unit, p, q):
    series = unit * np.array([1 / math.factorial(n) for n in range(25)])
    plain, general = ep.pade(series, p, q), ep.pade(series, p, q, poles=[])
    assert list(plain.numerator) == list(general.numerator)
    assert list(plain.denominator) == list(general.denominator)
    assert repr(plain.report) == repr(general.report)


def test_the_shortcut_equals_the_general_route_on_random_series():
    rng = np.random.default_rng(0)
    for _ in range(150):
        p, q = map(int, rng.integers(0, 9, size=2))
        series = rng.choice([1, 0.1, 30]) ** np.arange(17) + rng.choice([1, 1e-4, 1e-11]) * rng.normal(
            size=17
        )
        series = series * rng.choice([1, 1, 1, 0, -2], size=17) if rng.random() < 0.3 else series
        found = []
        for options in ({}, {"poles": []}):
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                r = ep.pade(series, p, q, **options)
            said = [str(warning.message) for warning in caught]
            found.append((list(r.numerator), list(r.denominator), r.report.rank, r.report.notes, said))
        assert found[0] == found[1]


def test_weights_are_asked_for_where_there_is_no_series():
    with pytest.raises(ep.InputError, match="weights="):
        ep.barycentric(None, [1, 2], [3, 4])


def test_the_memory_limit_counts_only_a_matrix_that_is_built():
    recipe = recipe_of(ep.rational("exp(t)", range(1, 41), digits=5))
    assert recipe.held_entries(quickly=True) < recipe.held_entries(quickly=False) == 40 * 40
    with pytest.raises(ep.LimitError, match="GiB"):
        ep.pade("exp(t)", 2000, backend="mp:5000")


def test_a_sympy_series_brings_its_centre():
    series = sympy.log(x := sympy.Symbol("x")).series(x, 1, 3)
    assert ep.pade(series, 1)(2) == ep.rational(series, [], degree=1, order=3)(2) == Fraction(2, 3)
    assert ep.barycentric(series, [2, 3], [1, 2], order=1)(1) == 0


def test_a_best_approximation_that_is_no_interpolant_asks_for_data_to_be_verified_against():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ep.ExactPadeWarning)
        r = ep.minimax("abs(t)/t", (-1, 2), 1)
    with pytest.raises(ep.InputError, match="no record of a fit"):
        ep.verify(r)
