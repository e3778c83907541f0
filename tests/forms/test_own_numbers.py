"""What is derived from a rounded barycentric or Chebyshev form has the digits of that form."""

import warnings
from itertools import pairwise

import mpmath
import numpy as np
import pytest
import scipy.integrate
import scipy.optimize

import exactpade as ep
from exactpade.nodes import chebyshev


def sine(count, start=0.0, **options):
    x = np.linspace(0, 10, count)
    return ep.barycentric(None, start + x, np.sin(np.pi * x), weights="floater-hormann:3", **options)


def real(roots):
    return np.real(roots)[np.imag(roots) == 0]


@pytest.mark.parametrize(
    "options", [{}, {"backend": "mp:20"}, {"digits": 15}, {"backend": "ball:20"}], ids=str
)
def test_floater_and_hormanns_interpolant_has_no_real_pole(options):
    poles = sine(30, **options).poles()
    assert (len(poles), len(real(poles))) == (26, 0)


@pytest.mark.parametrize(("count", "start"), [(100, 0.0), (40, 1000.0)])
def test_zeros_and_integrals_are_those_of_the_values(count, start):
    r = sine(count, start)
    zeros = [x for x in real(r.zeros()) if 0.5 < x - start < 9.5]
    brackets = [(start + n - 0.4, start + n + 0.4) for n in range(1, 10)]
    assert zeros == pytest.approx(
        [scipy.optimize.brentq(r, *ends, xtol=1e-14) for ends in brackets], abs=1e-11
    )
    edges = np.linspace(start, start + 9.5, 60)
    pieces = [scipy.integrate.fixed_quad(r, a, b, n=20)[0] for a, b in pairwise(edges)]
    assert r.integral(start, start + 9.5) == pytest.approx(sum(pieces), abs=1e-11)


def test_functions_that_are_made_from_it_keep_its_digits():
    r, t = sine(30), np.linspace(0.1, 9.9, 7)
    assert (r * r + 1)(t) == pytest.approx(r(t) ** 2 + 1, abs=1e-13)
    assert r.derivative()(t) == pytest.approx(r.derivative(t), abs=1e-12)


def test_a_double_pole_is_still_one_pole():
    assert list(ep.barycentric("1/(1+t)^2", [1.0, 2.0, 3.0]).residues()) == pytest.approx([0, 1])


@pytest.mark.parametrize("method", ["poles", "residues", "partial_fractions"])
def test_close_poles_that_rounding_merges_are_warned_of(method):
    for denominator in ([1.0, -0.2, 0.01], ["1+1e-12", "-2-1e-12", 1]):
        with pytest.warns(ep.AccuracyWarning, match="given as one multiple root"):
            getattr(ep.RationalFunction([1], denominator, backend="float64"), method)()


@pytest.mark.parametrize(
    "build",
    [
        lambda: ep.RationalFunction([1], ["0.01", "-0.2", 1], backend="float64"),
        lambda: ep.RationalFunction([1.0], [-0.1, 1.0]) ** 2,
        lambda: ep.rational("exp(t)", [1.0, 2.0], poles=[0.1, 0.1]),
        lambda: ep.pade("1/(t-1/10)^2", (0, 2), backend="mp:30"),
    ],
)
def test_a_multiple_pole_that_the_data_bear_out_needs_no_warning(build):
    first, second = build().poles()[:2]
    assert first == second == pytest.approx(0.1, rel=1e-14)


def test_roots_that_are_lost_in_rounding_are_warned_of():
    r = ep.barycentric("exp(t)", ep.nodes.roots_of_unity(40), weights="polynomial", backend="float64")
    assert len(r.poles()) == 0
    with pytest.warns(ep.AccuracyWarning, match="zeros far from the nodes may be wrong or missing"):
        r.zeros()
    parabola = ep.barycentric("t^2-2", ep.nodes.equispaced(12, 0, 1), weights="polynomial", backend="float64")
    assert list(parabola.zeros()) == pytest.approx([-(2**0.5), 2**0.5])


def test_a_long_chebyshev_sum_has_its_zeros():
    series = [0.0] * 120 + [1.0]  # T_120
    r = ep.chebyshev(series, [], [], degree=(120, 0))
    assert list(r.zeros()) == pytest.approx(-np.cos(np.pi * (np.arange(120) + 0.5) / 120), abs=1e-14)
    assert r.integral(-1, 1) == pytest.approx(2 / (1 - 120**2), rel=1e-13)


@pytest.mark.parametrize(
    "build",
    [
        lambda: ep.pade("log(1+t)/t", 40, digits=15),
        lambda: ep.rational("log(1+t)/t", chebyshev(30, "-0.9", "1.2"), digits=15),
        lambda: sine(30),
    ],
)
@pytest.mark.parametrize("method", ["to_numpy", "to_sympy"])
def test_an_export_that_rounding_spoils_says_so(build, method):
    with pytest.warns(ep.AccuracyWarning, match=f"{method}: the rounded coefficients give"):
        getattr(build(), method)()


def test_coefficients_beyond_the_range_of_floats_are_warned_of():
    for coefficient in ("1e400", "1e-400"):
        with pytest.warns(ep.AccuracyWarning, match="to_numpy"):
            ep.RationalFunction([0, 0, coefficient], [1, "1e-200"]).to_numpy()


def test_a_sound_export_is_silent(arithmetic):
    with warnings.catch_warnings(action="error"):
        for build in (ep.rational, ep.barycentric, ep.chebyshev):
            r = build([1, "1/2", "1/5", 0, 0, 0, 0], ["-1/2", "1/4", "3/4"], [1, 2, 3], **arithmetic)
            top, bottom = r.to_numpy()
            assert top(0.1) / bottom(0.1) == pytest.approx(r(0.1), rel=1e-13)
            assert mpmath.almosteq(float(r.to_sympy("x").subs("x", 0.1)), r(0.1), 1e-13)
