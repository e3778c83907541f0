"""Results and their numbers as text, and in NumPy."""

import copy
import pickle
import random

import mpmath
import numpy as np
import pytest
import sympy

import exactpade as ep

NINETEEN_SEVENTHS = "2.7142857142857142857142857142857142857142857142857"


@pytest.mark.parametrize("options", [{"digits": 50}, {"backend": "mp:50"}], ids=str)
def test_numbers_print_with_the_digits_that_were_asked_for(options):
    r = ep.pade("exp(t)", 2, **options)
    value, pole = r(1), r.poles()[1]
    assert isinstance(value, mpmath.mpf)
    assert isinstance(pole, mpmath.mpc)
    assert str(value) == f"{value}" == NINETEEN_SEVENTHS
    assert repr((value,)) == f"(mpf('{NINETEEN_SEVENTHS}'),)"
    assert f"{value:.40f}" == NINETEEN_SEVENTHS[:41] + "3"
    assert f"{pole:.25g}" == "3+1.732050807568877293527446j"
    assert str(pole.imag).startswith("1.732050807568877293527446341505872366942805")
    assert f"{ep.pade('exp(t)', 1, **options)(2):.3f}" == "inf"
    for number in (value, pole):
        assert repr(pickle.loads(pickle.dumps(number))) == repr(copy.deepcopy(number)) == repr(number)
    assert str(value + 0) == "2.71428571428571"


def test_formats_are_those_of_floats():
    draws, identity = random.Random(0), ep.RationalFunction([0, 1], [1], digits=20)
    specs = ["e", ".0e", ".3E", "f", ".0f", "#.0f", ".30f", "g", ".1g", "#.8g", ".12G", ".2%", "+.3f", " .3g"]
    specs += [">20.4f", "*^20.4e", "<12.3g", "020.5f", "=+15.2f", ",.2f", "_.0f", "z.1f"]
    for x in [0.0, 0.5, -2.5, 9.9999999, 1e-5, -1e300] + [
        draws.gauss(0, 10 ** draws.randint(-6, 9)) for _ in range(20)
    ]:
        number = identity(mpmath.mpf(x))
        for spec in specs:
            assert format(number, spec) == format(x, spec) or (spec == ".2%" and abs(x) > 1e15), (x, spec)
    assert f"{identity('1 - 2*i'):>14.2f}" == f"{1 - 2j:>14.2f}"
    assert f"{identity('3e-100000'):.2e}" == "3.00e-100000"
    assert f"{ep.RationalFunction([1], [3], digits=5000)(0):.5000f}" == "0." + "3" * 5000
    with pytest.raises(ep.InputError, match="not a format"):
        format(number, "d")


def test_a_format_applies_to_each_coefficient(arithmetic):
    r = ep.pade("exp(t)", 2, **arithmetic)
    assert format(r, ".3g") == "(1 + 0.5*t + 0.0833*t**2)/(1 - 0.5*t + 0.0833*t**2)"
    assert f"{r}" == f"{r:s}" == str(r)
    shifted = ep.RationalFunction(["1+i/3"], [1, "-2/3"], center="1/3", **arithmetic)
    assert f"{shifted:>40.2f}" == "(1.00 + 0.33j)/(1 - 0.67*(t - 0.33))".rjust(40)


def test_text_has_the_users_variable_and_exports_have_t():
    r, x = ep.pade("exp(x)", 1), sympy.Symbol("x")
    assert str(r) == "(1 + 1/2*x)/(1 - 1/2*x)"
    assert str(1 / (r - 1)) == "(1 - 1/2*x)/x"
    assert "x" in repr(r.derivative())
    assert r"\frac{1}{2} \omega" in ep.pade("exp(omega)", 1)._repr_latex_()
    assert r.to_sympy().free_symbols == {sympy.Symbol("t")}
    assert sympy.cancel(r(x) - (2 + x) / (2 - x)) == 0


def test_a_symbol_gives_an_expression(arithmetic):
    r, x = ep.pade("exp(t)", 1, **arithmetic), sympy.Symbol("x")
    assert float(r(x**2).subs(x, 1)) == pytest.approx(3)
    assert float(r.derivative(x).subs(x, 1)) == pytest.approx(4)


def test_numpy_sees_imaginary_parts(arithmetic):
    r = ep.RationalFunction([2, -2, 1], [5, 2, 1], **arithmetic)
    assert np.imag(r.poles()) == pytest.approx([-2, 2])
    assert np.imag(r.poles()[1:]) == pytest.approx([2])
    assert np.real(r.zeros()) == pytest.approx([1, 1])
    assert np.abs(r.poles()) == pytest.approx([5**0.5] * 2)
    assert np.angle(r.zeros()) == pytest.approx([-np.pi / 4, np.pi / 4])
    assert np.imag(r.residues()) == pytest.approx([0.25, -0.25])
    found = r([["i", 0]])  # (1 − 2i)/(4 + 2i) and 2/5
    assert np.imag(found).astype(float) == pytest.approx(np.array([[-0.5, 0]]))
    assert np.real(2 * found).astype(float) == pytest.approx(np.array([[0, 0.8]]))
    assert complex(found.sum()) == pytest.approx(0.4 - 0.5j)
    assert np.imag(ep.RationalFunction(["i"], [1], **arithmetic).numerator).astype(float) == [1]


def test_sequences_are_still_tuples_of_their_numbers():
    poles = ep.RationalFunction([1], [2, -3, 1]).poles()
    assert (poles, repr(poles), pickle.loads(pickle.dumps(poles))) == ((1, 2), "(1, 2)", (1, 2))
    assert np.array(poles).dtype == np.concatenate([poles, poles]).dtype == object
    assert (np.sum(poles), list(np.arange(2) * poles)) == (3, [0, 2])


def test_every_fit_has_its_nodes_and_values(arithmetic):
    r = ep.rational(None, [1, 2, 2, 3, 4], [5, 3, 3, 4, 9], order=0, degree=(1, 0), **arithmetic)
    assert ([complex(x) for x in r.nodes], [complex(x) for x in r.values]) == ([1, 2, 3, 4], [5, 3, 4, 9])
    assert len(ep.pade("exp(t)", 1, **arithmetic).nodes) == len((r + 1).values) == 0


def test_polynomial_objects_are_read_as_the_polynomials_that_they_are():
    r = ep.RationalFunction(np.poly1d([2, 0, 1]), np.polynomial.Chebyshev([0, 0, 1], domain=[0, 4]), center=1)
    assert r(5.0) == pytest.approx(51 / 3.5)
