import functools

import mpmath
import numpy as np
import pytest
import sympy
from flint import acb, arb
from support import assert_close, to_mp

import exactpade as ep
from exactpade.backends.special import ball_apply
from exactpade.formulas.expansion import taylor
from exactpade.formulas.expressions import ball, number
from exactpade.formulas.parser import parse
from exactpade.problem.sources import Formula, source_of

T = sympy.Symbol("t")
FUNCTIONS = {
    **{
        f"{name}({order}, t)": lambda t, name=name, order=order: getattr(mpmath, name)(to_mp(order), t)
        for name in ("besselj", "bessely", "besseli", "besselk")
        for order in ("0", "-3", "1/3", "-5/2")
    },
    "expint(3, t)": lambda t: mpmath.expint(3, t),
    **{f"{name}(t)": getattr(mpmath, name) for name in ("ei", "e1", "si", "ci", "ellipk", "ellipe", "erfc")},
}


def series(f, terms, **options):
    return ep.pade(f, (terms - 1, 0), **options).series(terms)


@pytest.mark.parametrize("f", FUNCTIONS)
@pytest.mark.parametrize("center", ["3/10", "-2+i"])
def test_series_against_numerical_derivatives(f, center):
    with mpmath.workdps(25):
        expected = mpmath.taylor(FUNCTIONS[f], to_mp(center.replace("i", "I")), 3, chop=False)
    assert_close(series(f, 4, center=center, digits=20), expected, digits=19)
    assert_close(series(f, 4, center=center, backend="exact"), expected, digits=19)


@pytest.mark.parametrize(
    ("f", "expected"),
    [
        ("besselj(0, t)", "1 0 -1/4 0 1/64"),
        ("2*j1(t)/t", "1 0 -1/8 0 1/192"),
        ("BesselI[2, t]", "0 0 1/8 0 1/96"),
        ("besselj(1, 2*sqrt(t))/sqrt(t)", "1 -1/2 1/12"),
        ("besselj(1/2, t)/sqrt(t)*sqrt(pi/2)", "1 0 -1/6 0 1/120"),
        ("besseli(4/3, t)/besseli(1/3, t)", "0 3/8 0 -27/896"),
        ("gamma(2/3)*t^(1/3)*besselj(-1/3, 2t)", "1 0 -3/2"),
        ("t^(1/3)*t^(2/3) + sqrt(4t)*sqrt(t)", "0 3 0"),
        ("si(t)", "0 1 0 -1/18"),
        ("ellipk(m)", "pi/2 pi/8 9*pi/128"),
        ("ellipe(k^2)*2/pi", "1 0 -1/4 0 -3/64"),
        (sympy.besselj(0, T) + sympy.elliptic_k(T), "1+pi/2 pi/8"),
    ],
)
def test_series_at_zero(f, expected, arithmetic):
    assert_close(series(f, len(expected.split()), **arithmetic), expected.split(), arithmetic)


@pytest.mark.parametrize(
    "f", ["bessely(0, t)", "besselk(1, t)", "besselj(1/3, t)/(-t)^(1/3)", "ei(t)", "ellipk(1-t)"]
)
def test_no_series_at_a_branch_point(f, arithmetic):
    with pytest.raises(ep.InputError, match="branch point"):
        ep.pade(f, 1, **arithmetic)


@pytest.mark.parametrize(
    ("f", "message"),
    [("besselj(t)", "order and an argument"), ("besselj(t, 1)", "order"), ("expint(1/2, t)", "whole number")],
)
def test_bad_orders(f, message):
    with pytest.raises(ep.InputError, match=message):
        ep.pade(f, 1)


@pytest.mark.parametrize("f", FUNCTIONS)
def test_a_wide_ball_encloses_and_stays_useful(f):
    backend = ep.Ball(20)
    for middle in (0.2, 0.6) if f.startswith("ellip") else (0.7, 25):
        with backend.context(), mpmath.workdps(25):
            wide = taylor(parse(f), ball(arb(middle, 0.001)), 3, backend)
            box = ball_apply(
                next(n.op for n in parse(f).walk() if n.op != "mul"), acb(arb(middle, 0.01), arb(0, 0.01))
            )
            for end in (middle - 0.00099, middle + 0.00099):
                narrow = taylor(parse(f), ball(arb(end)), 3, backend)
                assert all(a.overlaps(b) for a, b in zip(wide, narrow, strict=True))
            corner = abs(FUNCTIONS[f](mpmath.mpc(middle + 0.0099, 0.0099)))
            assert abs(box).overlaps(arb(str(corner)))
            assert wide[0].rad() < sum(map(abs, narrow)) / 10


def test_scipy_functions_are_traced():
    special = pytest.importorskip("scipy.special")
    names = (
        "j0 j1 y0 y1 i0 i1 k0 k1 i0e k1e expi exp1 ellipk ellipe ellipkm1 erfc erfcx dawsn ndtr expit zeta"
    )
    for f in [
        *(getattr(special, name) for name in names.split()),
        *(functools.partial(getattr(special, name), 2) for name in ["jv", "yn", "iv", "kv", "expn"]),
        lambda t: special.sici(t)[0],
        lambda t: special.airy(t)[2],
        np.i0,
        special.lambertw,
    ]:
        source = source_of(f, number(0))
        assert isinstance(source, Formula), f
        assert source.floats(np.array([0.4]))[0] == pytest.approx(f(0.4), rel=1e-13)


def test_an_irrational_order_from_sympy_is_sampled():
    r = ep.pade(sympy.besselj(sympy.sqrt(2), T), 1, center=1)
    assert not r.report.certified and r(1.0) == pytest.approx(float(mpmath.besselj(2**0.5, 1)))


@pytest.mark.parametrize("f", ["besselk(1/3, t)", "ei(-t)", "ellipe(-t)"])
def test_chebyshev_coefficients_are_proven(f):
    assert ep.chebyshev(f, ["1.2", "2.5"], interval=(1, 3)).report.certified


@pytest.mark.parametrize("options", [{"backend": "exact"}, {"digits": 20}])
def test_saving(options, tmp_path):
    r = ep.rational("besselj(0, t) + bessely(1/3, 1+t) + e1(2+t) + ellipk(t/2)", [], degree=(1, 0), **options)
    ep.save(r, tmp_path / "r.json")
    assert ep.load(tmp_path / "r.json").numerator == r.numerator
